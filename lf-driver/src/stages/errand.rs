//! Work that another thread of the pool does, while this one goes on.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// Tells whether an errand should stop where it is.
pub(crate) type IsRecalled<'r> = &'r (dyn Fn() -> bool + Sync);

/// Some state that has been sent away. Every load ends by recalling it, so no checkpoint holds one.
pub(crate) struct Errand<T>(Arc<(Mutex<Option<T>>, AtomicBool)>);

impl<T> Clone for Errand<T> {
    fn clone(&self) -> Self {
        Errand(self.0.clone())
    }
}

impl<T: Send + 'static> Errand<T> {
    /// The caller must run in a pool.
    pub fn start(state: T, work: fn(&mut T, IsRecalled<'_>)) -> Self {
        let errand = Errand(Arc::new((Mutex::new(Some(state)), AtomicBool::new(false))));
        let Errand(shared) = errand.clone();
        rayon::spawn(move || {
            let is_recalled = || shared.1.load(Ordering::Relaxed);
            shared.0.lock().expect("nothing else holds it").iter_mut().for_each(|state| work(state, &is_recalled));
        });
        errand
    }

    pub fn is_done(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    /// Takes the state back. This waits only if the work has begun, and only until it next asks whether to stop.
    pub fn recall(self) -> T {
        self.0.1.store(true, Ordering::Relaxed);
        self.0.0.lock().expect("the work has not panicked").take().expect("it is recalled once")
    }
}

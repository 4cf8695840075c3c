//! A session's threads. Where none can be started, as in a browser, all runs in turn.

use std::sync::{Arc, Mutex, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// A pool that is started when it is first needed. Clones share it.
#[derive(Clone, Default)]
pub(crate) struct Threads {
    jobs: usize,
    pool: Arc<OnceLock<Option<Mutex<ThreadPool>>>>,
}

impl Threads {
    /// So many threads, or for 0 one on each core.
    pub fn new(jobs: usize) -> Threads {
        Threads { jobs, pool: Arc::default() }
    }

    /// Runs `work` in the pool, if there is to be one. There [`has_threads`] holds. While the pool works for
    /// one clone, another works on its own thread, and so never waits behind a long check.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        let build = || {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let jobs = if self.jobs == 0 { cores } else { self.jobs.min(4 * cores) };
            (jobs > 1).then(|| ThreadPoolBuilder::new().num_threads(jobs).stack_size(8 << 20).build().ok())?
        };
        match self.pool.get_or_init(|| build().map(Mutex::new)).as_ref().and_then(|pool| pool.try_lock().ok()) {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// Whether rayon may be used here. Outside a pool it would start its global one, whatever `--jobs` says.
pub(crate) fn has_threads() -> bool {
    rayon::current_thread_index().is_some()
}

/// Runs the two side by side if there are threads, and otherwise in turn.
pub(crate) fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    if has_threads() { rayon::join(first, second) } else { (first(), second()) }
}

//! Runs a series of metered tasks ahead of their turns, on threads. Unstable.
//!
//! All tasks are first tried at once, under smaller limits. The caller then takes them in order, and a trial counts
//! only if the task would have ended the same way in its turn. Otherwise the caller runs the task itself. So neither a
//! result nor a count of work depends on the number of threads.
//!
//! ```
//! use lf_check::trials::{Attempt, Trials};
//! use lf_core::Meter;
//!
//! let (tasks, mut meter) = ([10, 20, 30], Meter::default());
//! let double = |meter: &mut Meter, task: u64| meter.charge(task).map(|()| 2 * task);
//! let mut trials = Trials::run(&meter, &tasks, |_| 1, |(), meter, _, &task| {
//!     double(meter, task).map_or(Attempt::Repeat, Attempt::Done)
//! });
//! let results = tasks.map(|task| trials.next(&mut meter, 1).map_or_else(|| double(&mut meter, task), Ok));
//! assert_eq!(results, [Ok(20), Ok(40), Ok(60)]);
//! ```

use lf_core::Meter;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

pub use pool::threads;

/// A trial gets this fraction of the work limit, so that an infeasible task is not paid for in full twice.
const TRIAL_SHARE: u64 = 4;

/// How the trial of one task ended.
#[derive(Debug)]
pub enum Attempt<T> {
    /// With a result that no limit had a part in.
    Done(T),
    /// Without one. The task must run again in its turn.
    Repeat,
    /// Without one, and the other trials are not worth finishing.
    CallOff,
}

/// The results of the trials, each with its work, in the order of the tasks.
#[derive(Clone, Debug)]
pub struct Trials<T>(VecDeque<Option<(T, u64)>>);

impl<T> Default for Trials<T> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T: Send> Trials<T> {
    /// No trials, for tasks that are done sooner than they are shared out.
    pub fn none() -> Self {
        Self::default()
    }

    /// How many of the next tasks have been tried.
    #[expect(clippy::len_without_is_empty, reason = "it serves as a position")]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds the trials of the tasks after those.
    pub fn append(&mut self, mut later: Self) {
        self.0.append(&mut later.0);
    }

    /// Tries the tasks that will draw on `meter`, unless there is only one [thread](threads).
    ///
    /// `attempt` gets working memory that its thread reuses, a meter that has begun a task of that `size`, and the
    /// task with its position. It must count all its work on that meter.
    pub fn run<Task: Sync, Scratch: Default>(
        meter: &Meter,
        tasks: &[Task],
        size: impl Fn(&Task) -> usize + Sync,
        attempt: impl Fn(&mut Scratch, &mut Meter, usize, &Task) -> Attempt<T> + Sync,
    ) -> Self {
        if threads() == 1 {
            return Self::none();
        }
        let mut limits = meter.limits().clone();
        limits.memory /= threads();
        limits.work /= TRIAL_SHARE;
        limits.cancel = limits.cancel.child();
        let (overdraft, reserve) = (AtomicU64::new(0), meter.reserve());
        let start = || (Scratch::default(), Meter::new(limits.clone()));
        let mut results = pool::map(tasks, start, |(scratch, meter), position, task| {
            if limits.cancel.is_raised() {
                return None;
            }
            meter.begin(size(task));
            let attempt = attempt(scratch, meter, position, task);
            let drawn = meter.overdraft();
            let is_overdrawn = drawn > 0 && overdraft.fetch_add(drawn, Ordering::Relaxed) > reserve;
            if is_overdrawn || matches!(attempt, Attempt::CallOff) {
                limits.cancel.raise();
            }
            if let Attempt::Done(result) = attempt { Some((result, meter.work())) } else { None }
        });
        while limits.cancel.is_raised() && results.pop_if(|result| result.is_none()).is_some() {}
        Self(results.into())
    }

    /// Begins the next task on `meter`. If its trial counts, charges its work and gives its result.
    pub fn next(&mut self, meter: &mut Meter, size: usize) -> Option<T> {
        meter.begin(size);
        let (result, work) = self.0.pop_front().flatten().filter(|&(_, work)| work <= meter.budget())?;
        meter.charge(work).is_ok().then_some(result)
    }
}

#[cfg(feature = "threads")]
mod pool {
    use rayon::prelude::*;
    use std::sync::atomic::{AtomicUsize, Ordering};

    /// The number of threads in the rayon pool that the caller runs in. Outside any pool it is 1.
    pub fn threads() -> usize {
        rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads())
    }

    /// A few tasks may cost most of the time, so each thread that is free takes the next one.
    pub fn map<Task: Sync, State, T: Send>(
        tasks: &[Task],
        start: impl Fn() -> State + Sync + Send,
        run: impl Fn(&mut State, usize, &Task) -> T + Sync,
    ) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&position| position < tasks.len());
        let work = |_| {
            let mut state = start();
            Vec::from_iter(std::iter::from_fn(take).map(|at| (at, run(&mut state, at, &tasks[at]))))
        };
        let shares: Vec<_> = (0..threads().min(tasks.len())).into_par_iter().with_max_len(1).map(work).collect();
        let mut results: Vec<Option<T>> = tasks.iter().map(|_| None).collect();
        shares.into_iter().flatten().for_each(|(position, result)| results[position] = Some(result));
        results.into_iter().flatten().collect()
    }
}

#[cfg(not(feature = "threads"))]
mod pool {
    /// The number of threads, which is 1 in this build.
    pub fn threads() -> usize {
        1
    }

    pub fn map<Task, State, T>(
        tasks: &[Task],
        start: impl Fn() -> State,
        run: impl Fn(&mut State, usize, &Task) -> T,
    ) -> Vec<T> {
        let mut state = start();
        tasks.iter().enumerate().map(|(position, task)| run(&mut state, position, task)).collect()
    }
}

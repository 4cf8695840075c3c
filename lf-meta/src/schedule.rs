//! The checks that have been put off, and how they are run.

use std::collections::VecDeque;
use std::mem::{Discriminant, discriminant};
use std::time::Duration;

use lf_check::Clock;
use lf_check::trials::{Attempt, Trials};
use lf_core::{Const, Limits, Meter};
use lf_syntax::Place;
use lf_unify::{Signature, Store, StoreBuffers};
use rustc_hash::FxHashSet;

use crate::check::Check;
use crate::findings::Findings;
use crate::tables::{Moment, Tables};

/// Checks of fewer bytes of clauses than this are done sooner than they are shared out.
pub(crate) const SMALLEST_SHARED_SIZE: usize = 16 << 10;

/// One check, as of its directive.
#[derive(Clone, Debug)]
pub struct Job {
    /// What is checked.
    pub check: Check,
    /// Of which family.
    pub family: Const,
    /// Where the directive names the family, or the name of the later constant.
    pub place: Place,
    /// The state of the tables that it sees.
    pub moment: Moment,
    /// The first constant that is declared after it.
    pub next: Const,
    /// The bytes of the clauses, by which it gets its own share of work.
    pub(crate) size: usize,
}

/// A check that has run.
#[derive(Clone, Debug)]
pub struct CheckReport {
    /// The check.
    pub job: Job,
    /// What it has found.
    pub findings: Findings,
    /// The steps that it took.
    pub work: u64,
    /// The time that it took, if there was a clock.
    pub time: Duration,
}

/// Checks that are under way. See [`Development::begin_checks`](crate::Development::begin_checks).
pub struct Batch {
    /// How many of the first waiting checks belong to it.
    pub(crate) left: usize,
    buffers: StoreBuffers,
    clock: Option<Clock>,
}

/// Tries checks ahead of their turns, on its own copy of the signature and the tables, while the originals grow. As with
/// any [`Trials`], no result depends on how far it gets.
#[derive(Default)]
pub struct Scout {
    signature: Signature,
    tables: Tables,
    meter: Meter,
    clock: Option<Clock>,
    jobs: Vec<Job>,
    trials: Trials<CheckReport>,
}

impl Scout {
    /// Tries the checks that it has been given, until it `is_recalled`.
    pub fn run(&mut self, is_recalled: &(dyn Fn() -> bool + Sync)) {
        let Scout { signature, tables, meter, clock, jobs, .. } = &*self;
        self.trials = try_all(jobs, signature, tables, meter, *clock, is_recalled);
    }
}

fn try_all(
    jobs: &[Job],
    signature: &Signature,
    tables: &Tables,
    meter: &Meter,
    clock: Option<Clock>,
    is_recalled: &(dyn Fn() -> bool + Sync),
) -> Trials<CheckReport> {
    let attempt = |buffers: &mut StoreBuffers, meter: &mut Meter, _, job: &Job| {
        if is_recalled() {
            return Attempt::CallOff;
        }
        let report = job.clone().run(signature, tables, meter, buffers, clock);
        if report.findings.limit.is_none() { Attempt::Done(report) } else { Attempt::Repeat }
    };
    Trials::run(meter, jobs, |job| job.size, attempt)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    pub waiting: VecDeque<Job>,
    /// The trials of the first waiting checks.
    trials: Trials<CheckReport>,
    /// The size of the checks that have been added since any were last begun or given to a scout.
    pub untried_size: usize,
    /// A directive that is repeated gets no second share of work.
    asked: FxHashSet<(Const, Discriminant<Check>)>,
    /// Holds the reserve of work that all checks share.
    meter: Meter,
}

impl Schedule {
    pub fn new(limits: Limits) -> Schedule {
        Schedule { meter: Meter::new(limits), ..Schedule::default() }
    }

    pub fn add(&mut self, mut job: Job) {
        if !matches!(job.check, Check::ModesOf(_)) && !self.asked.insert((job.family, discriminant(&job.check))) {
            job.size = 0;
        }
        self.untried_size += job.size;
        self.waiting.push_back(job);
    }

    pub fn is_worth_threads(&self, count: usize) -> bool {
        let untried = self.waiting.iter().take(count).skip(self.trials.len());
        untried.len() > 1 && untried.map(|job| job.size).sum::<usize>() >= SMALLEST_SHARED_SIZE
    }

    pub fn brief(&mut self, scout: &mut Scout, signature: &Signature, tables: &Tables, clock: Option<Clock>) {
        scout.signature.catch_up(signature);
        scout.tables.catch_up(tables);
        scout.jobs = self.waiting.range(self.trials.len()..).cloned().collect();
        (scout.meter, scout.clock, self.untried_size) = (self.meter.clone(), clock, 0);
    }

    pub fn debrief(&mut self, scout: &mut Scout) {
        self.trials.append(std::mem::take(&mut scout.trials));
    }

    pub fn begin(&mut self, signature: &Signature, tables: &Tables, count: usize, clock: Option<Clock>) -> Batch {
        let left = count.min(self.waiting.len());
        if self.is_worth_threads(left) {
            let jobs = &self.waiting.make_contiguous()[self.trials.len()..left];
            self.trials.append(try_all(jobs, signature, tables, &self.meter, clock, &|| false));
        }
        self.untried_size = 0;
        Batch { left, buffers: StoreBuffers::default(), clock }
    }

    pub fn next(&mut self, signature: &Signature, tables: &Tables, batch: &mut Batch) -> Option<CheckReport> {
        batch.left = batch.left.checked_sub(1)?;
        let job = self.waiting.pop_front()?;
        let trial = self.trials.next(&mut self.meter, job.size);
        Some(trial.unwrap_or_else(|| job.run(signature, tables, &mut self.meter, &mut batch.buffers, batch.clock)))
    }

    /// Gives up the rest of a batch.
    pub fn abandon(&mut self, batch: &mut Batch) -> impl Iterator<Item = Job> {
        self.trials = Trials::none();
        self.waiting.drain(..std::mem::take(&mut batch.left))
    }
}

impl Job {
    fn run(
        self,
        signature: &Signature,
        tables: &Tables,
        meter: &mut Meter,
        buffers: &mut StoreBuffers,
        clock: Option<Clock>,
    ) -> CheckReport {
        let now = || clock.map_or(Duration::ZERO, |clock| clock());
        let start = now();
        let mut store = Store::reusing(signature, meter.clone(), std::mem::take(buffers));
        let findings = self.check.run(&mut store, tables.at(signature, self.moment), self.family);
        (*meter, *buffers) = store.into_parts();
        CheckReport { job: self, findings, work: meter.work(), time: now().saturating_sub(start) }
    }
}

//! The runs of one list, which are lent to checks and questions in turn.
//!
//! Two are kept, so that a question need not wait for a check, and the memory stays below that of two checks. Only if
//! both are held for long is a third made, from the start of the list and for one use.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use lf_syntax::FileId;
use rustc_hash::FxHashMap;

use crate::project::{Point, Project};
use crate::run::{IdleRun, Run, STEP};
use crate::workspace::{Workspace, lock};

const MOST_RUNS: usize = 2;
/// For how many lists the runs are kept.
const KEPT_LISTS: usize = 8;
/// Copying a run takes less time than checking this part of its text.
const COPY_SHARE: usize = 16;
/// About how long the check of a byte takes. Nobody waits longer for a run than a new one would need.
const TIME_PER_BYTE: Duration = Duration::from_nanos(1000);

#[derive(Default)]
pub(crate) struct Runs {
    shelf: Mutex<Shelf>,
    returned: Condvar,
    /// Held while the files before some file are checked. Whoever else needs that waits, and does not repeat it.
    approaches: Mutex<FxHashMap<FileId, Arc<Mutex<()>>>>,
}

#[derive(Default)]
struct Shelf {
    idle: Vec<IdleRun>,
    lent: usize,
}

/// A run that goes back to its list when it is dropped: as spent, unless it is [paused](LentRun::pause).
pub(crate) struct LentRun {
    run: Option<Run>,
    owner: Arc<Runs>,
    is_paused: bool,
    is_extra: bool,
}

impl LentRun {
    /// Gives back a run that has done nothing but check.
    pub fn pause(mut self) {
        self.is_paused = !self.is_cancelled();
    }

    /// Has the other run replaced by a copy of this one, if it is far behind in these texts.
    fn bring_along(&self, project: &Project) {
        let here = project.bytes_before(self.at);
        let is_behind = |start: Option<Point>| {
            start.map_or(0, |start| project.bytes_before(start)) + STEP.max(here / COPY_SHARE) < here
        };
        if !is_behind(None) || is_behind(self.last_bookmark()) {
            return;
        }
        let mut shelf = lock(&self.owner.shelf);
        shelf.idle.retain(|other| !is_behind(other.start(project, project.end())));
        if shelf.lent + shelf.idle.len() < MOST_RUNS {
            shelf.idle.push(IdleRun::Spent(Box::new(Run::clone(self).spend())));
            self.owner.returned.notify_all();
        }
    }
}

impl Drop for LentRun {
    fn drop(&mut self) {
        if self.is_extra {
            return;
        }
        let idle = self.run.take().filter(|_| !std::thread::panicking()).map(|run| match self.is_paused {
            true => IdleRun::Paused(Box::new(run)),
            false => IdleRun::Spent(Box::new(run.spend())),
        });
        let mut shelf = lock(&self.owner.shelf);
        shelf.idle.extend(idle);
        shelf.lent -= 1;
        self.owner.returned.notify_all();
    }
}

impl Deref for LentRun {
    type Target = Run;

    fn deref(&self) -> &Run {
        self.run.as_ref().expect("it is there until it is dropped")
    }
}

impl DerefMut for LentRun {
    fn deref_mut(&mut self) -> &mut Run {
        self.run.as_mut().expect("it is there until it is dropped")
    }
}

impl Workspace {
    /// A run that has come to `point`, where the user is at work, or beyond it as far as `limit`. `None` if that was
    /// cancelled.
    pub(crate) fn approach(&self, project: &Project, point: Point, limit: Point) -> Option<LentRun> {
        let (runs, start) = (self.runs_of(project), Point::start_of(point.file));
        let approach = lock(&runs.approaches).entry(point.file).or_default().clone();
        let turn = lock(&approach);
        let mut run = self.borrow(runs, project, limit);
        run.stop_at(project, start)?;
        run.bring_along(project);
        drop(turn);
        run.stop_at(project, point)?;
        run.bring_along(project);
        (!run.is_cancelled()).then_some(run)
    }

    /// A list is known by the first text that is read for it.
    fn runs_of(&self, project: &Project) -> Arc<Runs> {
        let list = project.sources.iter().next().map_or(&*project.path, |(_, source)| source.path());
        let mut all = lock(&self.memory.runs);
        let runs = all.extract_if(.., |(known, _)| known == list).last().map(|(_, runs)| runs).unwrap_or_default();
        all.push((list.into(), runs.clone()));
        let excess = all.len().saturating_sub(KEPT_LISTS);
        all.drain(..excess);
        runs
    }

    /// Takes the run that costs least: in the way to `limit`, and in the work that it gives up by going back.
    fn borrow(&self, owner: Arc<Runs>, project: &Project, limit: Point) -> LentRun {
        let bytes = |point: Option<Point>| point.map_or(0, |point| project.bytes_before(point));
        let cost = |run: &IdleRun| {
            bytes(Some(limit)) + bytes(run.start(project, project.end())) - 2 * bytes(run.start(project, limit))
        };
        let mut shelf = lock(&owner.shelf);
        if shelf.lent == MOST_RUNS {
            let patience = TIME_PER_BYTE * u32::try_from(bytes(Some(limit))).unwrap_or(u32::MAX);
            let waited = owner.returned.wait_timeout_while(shelf, patience, |shelf| shelf.lent == MOST_RUNS);
            shelf = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
        let is_extra = shelf.lent == MOST_RUNS;
        let has_room = shelf.lent + shelf.idle.len() < MOST_RUNS;
        let best = shelf.idle.iter().map(cost).zip(0..).min().filter(|best| !has_room || best.0 <= bytes(Some(limit)));
        let idle = best.map(|(_, index)| shelf.idle.remove(index));
        if !is_extra {
            shelf.lent += 1;
        }
        drop(shelf);
        let mut lent = LentRun { run: None, owner, is_paused: false, is_extra };
        lent.run = idle.and_then(|run| run.resume(project, limit)).or_else(|| Some(Run::new(&self.blank, project)));
        lent
    }
}

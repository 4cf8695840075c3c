//! A session on its way through a list of files, with bookmarks that it can go back to.

use std::sync::Arc;

use lf_driver::bookmark::{Bookmark, Signatures};
use lf_driver::{Session, Sources};

use crate::project::{Point, Project};

/// The bytes that are checked between two chances of a bookmark.
pub(crate) const STEP: usize = 32 << 10;
/// On the way, a bookmark is made after this part of the list, but not sooner than after so many bytes.
const PARTS: usize = 4;
const LEAST_SPACING: usize = 128 << 10;
/// Making a bookmark takes about as long as checking this part of the text before it.
const BOOKMARK_SHARE: usize = 256;
/// How many bookmarks are kept at places where the user has been at work, besides the start of that file.
const NEAR_WORK: usize = 2;

#[derive(Clone)]
struct Mark {
    bookmark: Arc<Bookmark>,
    at: Point,
    is_near_work: bool,
}

/// A session that has checked all before `at`.
#[derive(Clone)]
pub(crate) struct Run {
    pub session: Session,
    pub at: Point,
    /// The bytes that have been checked since it was resumed.
    pub checked: usize,
    /// Whether its load has been finished, so that only verification can follow.
    pub is_finished: bool,
    /// States that the session has gone through, in order.
    marks: Vec<Mark>,
}

/// A run that nobody is using.
pub(crate) enum IdleRun {
    /// It can go on where it is.
    Paused(Box<Run>),
    /// It can only go back to a bookmark.
    Spent(Box<SpentRun>),
}

pub(crate) struct SpentRun {
    signatures: Signatures,
    sources: Sources,
    marks: Vec<Mark>,
}

impl Run {
    pub fn new(blank: &Session, project: &Project) -> Run {
        let mut session = blank.clone();
        session.set_sources(project.sources.clone());
        Run { session, at: Point::start_of(project.first), checked: 0, is_finished: false, marks: Vec::new() }
    }

    /// A session that was cancelled says so among its messages, and is spent.
    pub fn is_cancelled(&self) -> bool {
        self.session.options().limits.cancel.is_raised()
    }

    pub fn spend(mut self) -> SpentRun {
        let (signatures, sources) = (self.session.take_signatures(), self.session.sources().clone());
        SpentRun { signatures, sources, marks: self.marks }
    }

    /// Checks up to `goal`, or a little further. `None` if that was cancelled.
    pub fn advance(&mut self, project: &Project, goal: Point) -> Option<()> {
        let spacing = LEAST_SPACING.max(project.bytes_before(project.end()) / PARTS);
        while self.at < goal && !self.is_cancelled() {
            if self.unmarked(project) >= spacing {
                self.mark(false);
            }
            self.step(goal);
        }
        (!self.is_cancelled()).then_some(())
    }

    /// Goes on to a place where the user is at work, unless it is past that, and leaves a bookmark if that pays.
    pub fn stop_at(&mut self, project: &Project, stop: Point) -> Option<()> {
        if self.at <= stop {
            self.advance(project, stop)?;
            if self.unmarked(project) > project.bytes_before(self.at) / BOOKMARK_SHARE {
                self.mark(true);
            }
        }
        Some(())
    }

    pub fn last_bookmark(&self) -> Option<Point> {
        self.marks.last().map(|mark| mark.at)
    }

    /// The bytes since the last bookmark.
    fn unmarked(&self, project: &Project) -> usize {
        project.bytes_before(self.at) - self.last_bookmark().map_or(0, |at| project.bytes_before(at))
    }

    fn can_go_on(&self, project: &Project, limit: Point) -> bool {
        let sources = self.session.sources();
        self.at <= limit
            && if self.is_finished { project.is_same_as(sources) } else { project.agrees_before(sources, self.at) }
    }

    /// Checks at least one declaration, and leaves nothing put off.
    fn step(&mut self, goal: Point) {
        let Point { file, offset } = self.at;
        let until = if goal.file == file { goal.offset } else { usize::MAX }.min(offset + STEP);
        let reached = self.session.check_part(file, offset, until);
        let is_done = reached == self.session.sources()[file].text().len();
        self.at = if is_done { Point::end_of(file) } else { Point { file, offset: reached } };
        self.checked += reached - offset;
    }

    fn mark(&mut self, is_near_work: bool) {
        let Point { file, offset } = self.at;
        // A declaration without its period ends where it does because of what follows.
        let is_at_period = offset == 0 || self.session.sources()[file].text()[..offset].ends_with('.');
        if !is_at_period || self.is_finished {
            return;
        }
        self.marks.push(Mark { bookmark: Arc::new(self.session.bookmark()), at: self.at, is_near_work });
        // Without the last one before this file's text, an edit could cost the files before it.
        let anchor = self.marks.iter().map(|mark| mark.at).rfind(|&at| at <= Point::start_of(file));
        let may_go = |mark: &Mark| mark.is_near_work && Some(mark.at) != anchor;
        if self.marks.iter().filter(|mark| may_go(mark)).count() > NEAR_WORK
            && let Some(earliest) = self.marks.iter().position(may_go)
        {
            self.marks.remove(earliest);
        }
    }
}

impl IdleRun {
    /// The furthest point that is not after `limit`, from which it can go on in this project's texts.
    pub fn start(&self, project: &Project, limit: Point) -> Option<Point> {
        let (sources, marks, paused) = match self {
            IdleRun::Paused(run) => {
                (run.session.sources(), &run.marks, run.can_go_on(project, limit).then_some(run.at))
            }
            IdleRun::Spent(run) => (&run.sources, &run.marks, None),
        };
        let mut marked = marks.iter().rev().map(|mark| mark.at);
        paused.or_else(|| marked.find(|&at| at <= limit && project.agrees_before(sources, at)))
    }

    /// Goes on in this project's texts from its [start](IdleRun::start), if it has one.
    pub fn resume(self, project: &Project, limit: Point) -> Option<Run> {
        let at = self.start(project, limit)?;
        let mut run = match self {
            IdleRun::Paused(run) if run.can_go_on(project, limit) => Run { checked: 0, ..*run },
            IdleRun::Paused(run) => run.spend().back_to(at)?,
            IdleRun::Spent(run) => run.back_to(at)?,
        };
        run.session.set_sources(project.sources.clone());
        Some(run)
    }
}

impl SpentRun {
    fn back_to(mut self, at: Point) -> Option<Run> {
        self.marks.retain(|mark| mark.at <= at);
        let session = self.marks.last()?.bookmark.resume(self.signatures);
        Some(Run { session, at, checked: 0, is_finished: false, marks: self.marks })
    }
}

//! Checking a file, and then the rest of its list.

use std::path::Path;
use std::sync::Arc;

use lf_driver::{Diagnostic, Dialect, FileId, Session, Source, Sources, Summary};

use crate::project::{Point, Project};
use crate::workspace::{Workspace, lock};

/// For how many files the last report is kept.
const KEPT_REPORTS: usize = 64;

/// How far a check goes. Each goes on from the one before, so an editor can show their reports one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    /// To the end of the file.
    File,
    /// To the end of its list, with the warnings that only the whole can give.
    List,
    /// The proofs of the theorems are verified too. The messages are those of `lf check`.
    Verified,
}

impl Extent {
    /// The one that goes a stage further.
    pub fn next(self) -> Option<Extent> {
        [Extent::List, Extent::Verified].into_iter().find(|&further| further > self)
    }
}

/// What a check says of a file and of the others in its list.
#[derive(Clone)]
pub struct Report {
    /// The texts that were read.
    pub sources: Sources,
    /// The file itself, unless reading stopped before it.
    pub file: Option<FileId>,
    /// How far the check has gone, which may be further than was asked.
    pub extent: Extent,
    /// The messages on all of these texts.
    pub diagnostics: Vec<Diagnostic>,
    /// The verdict and the theorems, from [`Extent::List`] on. No theorem is proved before [`Extent::Verified`].
    pub summary: Option<Arc<Summary>>,
    /// The bytes that were checked for this report. The work on the rest was reused.
    pub checked: usize,
    end: Point,
}

impl Workspace {
    /// Checks a file or a list. `None` if that was cancelled; the next call takes up most of the work.
    pub fn check(&self, path: &Path, extent: Extent) -> Option<Report> {
        let project = self.project(path);
        let own = project.declaring_file().filter(|_| extent == Extent::File);
        let goal = own.map_or(project.end(), Point::end_of);
        let report = self.known(&project, goal, extent).or_else(|| self.check_anew(&project, goal, extent))?;
        let mut reports = lock(&self.memory.reports);
        let is_better = |old: &Report| old.extent > report.extent && project.agrees_before(&old.sources, goal);
        let better = reports.extract_if(.., |(path, _)| *path == project.path).last().filter(|(_, old)| is_better(old));
        reports.push(better.unwrap_or_else(|| (project.path.clone(), Arc::new(report.clone()))));
        let excess = reports.len().saturating_sub(KEPT_REPORTS);
        reports.drain(..excess);
        Some(report)
    }

    /// An earlier report that says what is asked. It may have been made for another file of the list.
    pub(crate) fn known(&self, project: &Project, goal: Point, extent: Extent) -> Option<Report> {
        let reports: Vec<Arc<Report>> = lock(&self.memory.reports).iter().map(|(_, report)| report.clone()).collect();
        let is_whole = |old: &Report| {
            let has_failures = project.unreadable.iter().all(|failure| old.diagnostics.contains(failure));
            old.extent > Extent::File && project.is_same_as(&old.sources) && has_failures
        };
        let serves = |old: &&Arc<Report>| match goal == project.end() {
            true => old.extent >= extent && is_whole(old),
            false => old.end >= goal && project.agrees_before(&old.sources, goal),
        };
        let best = reports.iter().filter(serves).max_by_key(|old| (is_whole(old), old.extent))?;
        let mut report = Report { file: project.file, checked: 0, ..(**best).clone() };
        if !is_whole(best) {
            report.diagnostics.retain(|message| message.place().is_none_or(|place| place.file < goal.file));
            (report.extent, report.end, report.summary) = (Extent::File, goal, None);
        }
        Some(report)
    }

    fn check_anew(&self, project: &Project, goal: Point, extent: Extent) -> Option<Report> {
        let mut run = self.approach(project, self.place_of_work(project), goal)?;
        run.advance(project, goal)?;
        if goal == project.end() && !std::mem::replace(&mut run.is_finished, true) {
            project.unreadable.iter().for_each(|failure| run.session.report(failure.clone()));
            run.session.finish_unverified();
        }
        let extent = if goal == project.end() { extent.max(Extent::List) } else { Extent::File };
        if extent == Extent::Verified {
            run.session.finish_load();
        }
        let report = Report {
            sources: project.sources.clone(),
            file: project.file,
            extent,
            diagnostics: run.session.diagnostics().to_vec(),
            summary: (extent > Extent::File).then(|| Arc::new(run.session.summary().clone())),
            checked: run.checked,
            end: goal,
        };
        if run.is_cancelled() {
            return None;
        }
        if extent != Extent::Verified {
            run.pause();
        }
        Some(report)
    }

    /// Shortly before the likely next edit, if the file has been edited, and otherwise its start.
    fn place_of_work(&self, project: &Project) -> Point {
        let Some(file) = project.declaring_file() else { return Point::start_of(project.first) };
        let reports = lock(&self.memory.reports);
        let last = reports.iter().find(|(path, _)| *path == project.path);
        let old = last.and_then(|(_, report)| Some(report.sources[report.file?].text()));
        let (source, new) = (&project.sources[file], project.sources[file].text());
        let edited = old.filter(|&old| old != new).unwrap_or_default().bytes().zip(new.bytes());
        Point { file, offset: stop_before(source, edited.take_while(|(old, new)| old == new).count()) }
    }
}

/// Where to ask a check to stop, so that it is likely to do so shortly before `offset`.
fn stop_before(source: &Source, offset: usize) -> usize {
    let before = &source.text().as_bytes()[..offset.min(source.text().len())];
    let period = before.windows(2).rposition(|pair| pair[0] == b'.' && pair[1].is_ascii_whitespace());
    // Explicit LF is checked to the end of a batch, which one declaration can make longer than the others.
    let overshoot = if source.dialect() == Dialect::Lf { 2 * Session::EXPLICIT_BATCH_BYTES } else { 0 };
    period.map_or(0, |period| period + 1).saturating_sub(overshoot)
}

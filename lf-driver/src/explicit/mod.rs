//! Loads files of explicit LF.
//!
//! Reading needs no verdict of the kernel, so one batch of declarations is read while the one before is checked.
//! Batches are cut by the text alone, so no message depends on the number of threads.

mod read;
mod unchecked;

use lf_check::{Fault, Level, Outcome};
use lf_core::{Const, Limit};
use lf_elab::{FileId, Place};
use lf_syntax::{Fixity, Symbol};
use rustc_hash::FxHashSet;

use crate::session::has_threads;
use crate::summary::Timing;
use crate::{Session, messages};
use read::{Batch, Item, Reader};
pub(crate) use unchecked::load_unchecked;

/// The mistakes that have been reported, so that what follows from them is not.
#[derive(Clone, Default)]
pub(crate) struct State {
    undeclared: FxHashSet<Symbol>,
    /// Constants that a syntax error has left in doubt. Declaring one again is no mistake.
    doubtful: FxHashSet<Const>,
}

/// Checks the batches from the boundary `from` to one at or after `until`, and gives that one.
pub(crate) fn load_part(session: &mut Session, file: FileId, from: usize, until: usize) -> usize {
    let source = session.sources[file].clone();
    let mut reader = Reader::new(file, source.text(), from);
    let mut batch = Batch::default();
    loop {
        let Session { names, checker, explicit, sources, .. } = &mut *session;
        let mut read = || reader.batch(names, explicit, sources);
        let mut check = || checker.declare_all(&batch.declarations);
        let (next, outcomes) = if let Some(end) = batch.end.filter(|&end| end >= until) {
            // An error is worded with the operators of the next batch too, so only a right batch can be the last.
            let outcomes = check();
            if outcomes.iter().all(|outcome| outcome.result.is_ok()) {
                settle(session, file, batch, outcomes);
                return end;
            }
            (read(), outcomes)
        } else if has_threads() {
            rayon::join(read, check)
        } else {
            (read(), check())
        };
        let is_stopped = !settle(session, file, batch, outcomes);
        if is_stopped {
            // The names of the next batch are declared, and the kernel's numbers must keep up with them.
            for _ in &next.declarations {
                let _ = session.checker.declare(&lf_check::Declaration::Failed { classifier: None });
            }
        }
        if is_stopped || next.items.is_empty() {
            return source.text().len();
        }
        batch = next;
        session.progress(Place { file, span: batch.start });
    }
}

/// Reports on a batch that the kernel has seen, and tells whether to go on.
fn settle(session: &mut Session, file: FileId, batch: Batch, outcomes: Vec<Outcome>) -> bool {
    let mut outcomes = outcomes.into_iter();
    for item in batch.items {
        match item {
            Item::Message(diagnostic) => session.report(*diagnostic),
            Item::Skipped => session.summary.skipped += 1,
            Item::Failed => drop(outcomes.next()),
            Item::Fixity(constant, fixity, span) => check_arity(session, constant, fixity, Place { file, span }),
            Item::Preference(constant, span) => {
                if session.checker.level(constant) == Some(Level::Object) {
                    session.report(messages::not_a_family(&session.names, constant, Place { file, span }));
                }
            }
            Item::Constant(written) => {
                let Outcome { result, work, time, .. } = outcomes.next().expect("each constant has an outcome");
                let place = Place { file, span: written.constant.name.span };
                session.record_timing(Timing { place, time, work });
                match result {
                    Ok(_) => session.summary.declarations += 1,
                    Err(rejection) if matches!(rejection.fault, Fault::DependsOnFailed(_)) => {
                        session.summary.skipped += 1;
                    }
                    Err(rejection) => {
                        session.report(messages::rejected_declaration(session, file, &written, &rejection));
                        if matches!(rejection.fault, Fault::Limit(Limit::Cancelled)) {
                            return false;
                        }
                    }
                }
            }
        }
    }
    true
}

fn check_arity(session: &mut Session, constant: Const, fixity: Fixity, place: Place) {
    let arity = session.checker.level(constant).map(|_| session.checker.arity(constant));
    if let Some(arity) = arity.filter(|&arity| arity < fixity.arity()) {
        session.report(messages::too_few_operands(&session.names, constant, fixity, arity, place));
    }
}

//! Loads files of explicit LF.
//!
//! Reading needs no verdict of the kernel, so one batch of declarations is read while the one before is checked.
//! Batches are cut by the text alone, so no message depends on the number of threads.

mod read;
mod reread;
mod unchecked;

use lf_check::{Fault, Level, Outcome};
use lf_core::{Const, Limit};
use lf_elab::{FileId, Place};
use lf_syntax::{Fixity, Parser, Span, Symbol};
use rustc_hash::FxHashSet;

use crate::summary::Timing;
use crate::{Session, messages, reading};
pub(crate) use read::BATCH_BYTES;
use read::{Batch, Item, Reader};
pub(crate) use unchecked::load_unchecked;

/// Nothing is read while a batch of more bytes is checked, lest two huge declarations fill the memory together.
const HUGE_BATCH: usize = 16 << 20;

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
    let (mut reader, mut parser) = (Reader::new(file), reading::parser(source.text(), from, &session.options));
    let mut batch = Batch { span: Span::new(from, from), ..Batch::default() };
    loop {
        session.progress(Place { file, span: batch.span });
        let Batch { items, declarations, span, end } = batch;
        let Session { names, checker, explicit, sources, .. } = &mut *session;
        let mut read = |parser: &mut Parser<'_>| reader.batch(parser, names, explicit, sources);
        let last = end.filter(|&end| end >= until);
        let (next, outcomes) = if last.is_some() || span.range().len() > HUGE_BATCH {
            // An error is worded with the operators of the next batch too, so only a right batch can be the last.
            let outcomes = checker.declare_all(&{ declarations });
            if let Some(end) = last.filter(|_| outcomes.iter().all(|outcome| outcome.result.is_ok())) {
                settle(session, &reader, items, outcomes);
                return end;
            }
            (read(&mut parser), outcomes)
        } else {
            // The declarations are freed on the thread that made them, or the two would contend for its heap.
            reading::read_beside(&mut parser, BATCH_BYTES, read, || checker.declare_all(&declarations))
        };
        let is_stopped = !settle(session, &reader, items, outcomes);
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
    }
}

/// Reports on a batch that the kernel has seen, and tells whether to go on.
fn settle(session: &mut Session, reader: &Reader, items: Vec<Item>, outcomes: Vec<Outcome>) -> bool {
    let place = |span| Place { file: reader.file, span };
    let mut outcomes = outcomes.into_iter();
    let mut outcome = || outcomes.next().expect("each declaration has an outcome");
    for item in items {
        match item {
            Item::Message(diagnostic) => session.report(*diagnostic),
            Item::Skipped => session.summary.skipped += 1,
            Item::Failed => drop(outcome()),
            Item::Fixity(constant, fixity, span) => check_arity(session, constant, fixity, place(span)),
            Item::Preference(constant, span) => {
                if session.checker.level(constant) == Some(Level::Object) {
                    session.report(messages::not_a_family(&session.names, constant, place(span)));
                }
            }
            Item::Constant(constant) => {
                let (Outcome { result, work, time, .. }, name) = (outcome(), session.names.entry(constant).place);
                session.record_timing(Timing { place: name, time, work });
                let Err(rejection) = result else {
                    session.summary.declarations += 1;
                    continue;
                };
                match rejection.fault {
                    Fault::DependsOnFailed(_) => session.summary.skipped += 1,
                    Fault::Limit(limit) => {
                        session.report(messages::rejection(session, &rejection, name));
                        if limit == Limit::Cancelled {
                            return false;
                        }
                    }
                    _ => {
                        let written = reader.former.reread(session, constant);
                        session.report(messages::rejected_declaration(session, name, written.as_ref(), &rejection));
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

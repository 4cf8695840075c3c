//! Loads files of explicit LF.
//!
//! Reading needs no verdict of the kernel, so one batch of declarations is read while the one before is checked.
//! Batches are cut by the text alone, so no message depends on the number of threads.

mod holes;
mod read;
mod reread;

use lf_check::{Checker, Declaration, Fault, Level, Outcome};
use lf_core::{Const, Limit};
use lf_elab::{FileId, Place};
use lf_syntax::{Fixity, Parser, Span, Symbol};
use lf_unify::Signature;
use rustc_hash::FxHashSet;

use super::Loading;
use crate::summary::Timing;
use crate::{threads, wording};
pub use read::BATCH_BYTES;
use read::{Batch, Item, Reader};

/// Nothing is read while a batch of more bytes is checked, lest two huge declarations fill the memory together.
const HUGE_BATCH: usize = 16 << 20;

/// What one file of explicit LF leaves to the next.
#[derive(Clone, Default)]
pub(crate) struct Explicit {
    reported: Reported,
    /// The constants before the last hole, as reconstruction needs them.
    imported: Signature,
    /// The declarations, if they are read for the verifier and kept from the kernel.
    pub unchecked: Option<Vec<Declaration>>,
}

/// The mistakes that have been reported, so that what follows from them is not.
#[derive(Clone, Default)]
struct Reported {
    undeclared: FxHashSet<Symbol>,
    /// Constants that a syntax error has left in doubt. Declaring one again is no mistake.
    doubtful: FxHashSet<Const>,
}

impl Explicit {
    /// Checks the batches from the boundary `from` to one at or after `until`, and gives that one.
    pub fn load_part(
        &mut self,
        loading: &mut Loading<'_>,
        checker: &mut Checker,
        file: FileId,
        from: usize,
        until: usize,
    ) -> usize {
        loading.names.reserve_product_words(true);
        let (sources, source) = (loading.sources, &loading.sources[file]);
        let (mut reader, mut parser) = (Reader::new(file), loading.options.parser(source.text(), from));
        if let Some(unchecked) = &mut self.unchecked {
            // Only syntax and scope can be found wrong.
            loop {
                let batch = reader.batch(&mut parser, loading.names, &mut self.reported, sources);
                if batch.items.is_empty() {
                    return source.text().len();
                }
                unchecked.extend(batch.declarations);
                for item in batch.items {
                    if let Item::Message(diagnostic) | Item::Holes(_, diagnostic) = item {
                        loading.report(*diagnostic);
                    }
                }
            }
        }
        let mut batch = Batch { span: Span::new(from, from), ..Batch::default() };
        loop {
            loading.reporter.progress(sources, Place { file, span: batch.span });
            let Batch { items, declarations, span, end } = batch;
            loading.names.lend_domains(checker);
            let mut read = |parser: &mut Parser<'_>| reader.batch(parser, loading.names, &mut self.reported, sources);
            let last = end.filter(|&end| end >= until);
            let (next, outcomes) = if last.is_some() || span.range().len() > HUGE_BATCH {
                // An error is worded with the operators of the next batch too, so only a right batch can be the last.
                let outcomes = checker.declare_all(&{ declarations });
                if let Some(end) = last.filter(|_| outcomes.iter().all(|outcome| outcome.result.is_ok())) {
                    report_outcomes(loading, checker, (&reader, &mut self.imported), items, outcomes);
                    return end;
                }
                (read(&mut parser), outcomes)
            } else {
                // The declarations are freed on the thread that made them, or the two would contend for its heap.
                threads::join(|| read(&mut parser), || checker.declare_all(&declarations))
            };
            let is_stopped = !report_outcomes(loading, checker, (&reader, &mut self.imported), items, outcomes);
            if is_stopped {
                // The names of the next batch are declared, and the kernel's numbers must keep up with them.
                for _ in &next.declarations {
                    let _ = checker.declare(&Declaration::Failed { classifier: None });
                }
            }
            if is_stopped || next.items.is_empty() {
                return source.text().len();
            }
            batch = next;
        }
    }
}

/// Reports on a batch that the kernel has seen, and tells whether to go on.
fn report_outcomes(
    loading: &mut Loading<'_>,
    checker: &Checker,
    (reader, imported): (&Reader, &mut Signature),
    items: Vec<Item>,
    outcomes: Vec<Outcome>,
) -> bool {
    let place = |span| Place { file: reader.file, span };
    let mut outcomes = outcomes.into_iter();
    let mut outcome = || outcomes.next().expect("each declaration has an outcome");
    for item in items {
        match item {
            Item::Message(diagnostic) => loading.report(*diagnostic),
            Item::Holes(own, otherwise) => holes::report(loading, checker, imported, own, *otherwise),
            Item::Skipped => loading.reporter.summary.skipped += 1,
            Item::Failed => drop(outcome()),
            Item::Fixity(constant, fixity, span) => check_arity(loading, checker, constant, fixity, place(span)),
            Item::Preference(constant, span) => {
                if checker.level(constant) == Some(Level::Object) {
                    loading.report(wording::not_a_family(loading.names, constant, place(span)));
                }
            }
            Item::Constant(constant) => {
                let (Outcome { result, work, time, .. }, name) = (outcome(), loading.names.entry(constant).place);
                loading.reporter.record_timing(Timing { place: name, time, work });
                let Err(rejection) = result else {
                    if !loading.names.is_domain_constant(constant) {
                        loading.reporter.summary.declarations += 1;
                    }
                    continue;
                };
                match rejection.fault {
                    Fault::DependsOnFailed(_) => loading.reporter.summary.skipped += 1,
                    Fault::Limit(limit) => {
                        loading.report(wording::rejection(loading.view(), &rejection, name));
                        if limit == Limit::Cancelled {
                            return false;
                        }
                    }
                    _ => {
                        let written = reader.former.reread(loading.names, loading.sources, constant);
                        loading.report(wording::rejected_declaration(
                            loading.view(),
                            name,
                            written.as_ref(),
                            &rejection,
                        ));
                    }
                }
            }
        }
    }
    true
}

fn check_arity(loading: &mut Loading<'_>, checker: &Checker, constant: Const, fixity: Fixity, place: Place) {
    let arity = checker.level(constant).map(|_| checker.arity(constant));
    if let Some(arity) = arity.filter(|&arity| arity < fixity.arity()) {
        loading.report(wording::too_few_operands(loading.names, constant, fixity, arity, place));
    }
}

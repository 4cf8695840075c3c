//! A query that stands in no file.

use std::cell::RefCell;
use std::ops::ControlFlow;

use lf_search::Observer;
use lf_syntax::{FileId, Place};
use lf_unify::Sort;

use super::Searcher;
use super::directives::{Refusal, query_goal};
use super::run::{End, Reply, SearchOutcome, SearchPlan, Written};
use crate::stages::elaborator::Elaborator;
use crate::wording::search::{self as words, Answer, Finding, Tracer};

/// Which goals a trace shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trace {
    /// All.
    All,
    /// Those of the family with this name.
    Family(String),
}

/// How to run a query.
#[derive(Clone, Debug, Default)]
pub struct QueryOptions {
    /// The number of answers at which to stop.
    pub solutions: Option<u64>,
    /// Whether answers show their proofs even if the goal gives them no name.
    pub proof: bool,
    /// The goals to trace.
    pub trace: Option<Trace>,
}

impl Searcher {
    /// Searches for proofs of the goal that is all of `file`.
    pub fn query(
        &mut self,
        elab: &mut Elaborator<'_>,
        file: FileId,
        request: &QueryOptions,
        listen: impl FnMut(Finding<'_>) -> ControlFlow<()>,
    ) {
        let (text, listen) = (elab.sources[file].text(), RefCell::new(listen));
        let traced = match &request.trace {
            Some(Trace::Family(name)) => {
                match elab.names.find(name).filter(|&it| elab.signature().entry(it).sort == Sort::Family) {
                    None => return elab.report(words::cannot_trace(elab.view(), name)),
                    family => family,
                }
            }
            _ => None,
        };
        let (symbols, scope) = elab.names.for_parsing();
        let (terms, query) = match lf_syntax::parse_query(text, symbols, scope) {
            Ok(parsed) => parsed,
            Err(error) => return elab.report(crate::wording::syntax(elab.sources, file, &error)),
        };
        if elab.meets_foreign_case("the query", text, Place { file, span: terms.span(query.goal) }) {
            return;
        }
        let (names, sources, program) = (&*elab.names, elab.sources, &mut self.program);
        let (place, steps) = (Place { file, span: terms.span(query.goal) }, elab.options.max_search);
        let result = elab.reconstructor.ask(names, &terms, |job| -> Result<_, Refusal> {
            let goal = &query_goal(job, &query)?;
            let proof = query.proof.map(|name| names.symbols().text(name.symbol)).or(request.proof.then_some("proof"));
            let plan = SearchPlan {
                names,
                line_of: &|place| sources.line(place),
                goal,
                steps,
                tries: request.solutions,
                needed: 1,
                proof,
            };
            // Whether anyone still listens is heard at the next answer.
            let write = |line: &str| _ = listen.borrow_mut()(Finding::Trace(line));
            let mut tracer = Tracer::new(plan.printer(&mut job.store)?, traced, &write);
            let observer = request.trace.as_ref().map(|_| &mut tracer as &mut dyn Observer);
            let mut written = Written::default();
            let audience = &mut |answer: Answer| match listen.borrow_mut()(Finding::Answer(&answer)) {
                ControlFlow::Break(()) => Reply::Enough,
                ControlFlow::Continue(()) => written.add(&answer, elab.options).map_or(Reply::Next, Reply::Overflow),
            };
            Ok(plan.run(&mut job.store, program, observer, Some(audience), |_| {})?)
        });
        match result {
            Err(refusal) => refusal.report(elab, place, &terms),
            Ok(SearchOutcome { end: End::Satisfied, .. }) => {}
            Ok(SearchOutcome { found: 0, end: End::Complete(stuck), .. }) => {
                elab.report(words::no_answer(elab.view(), stuck.as_ref(), place));
            }
            Ok(SearchOutcome { end: End::Complete(_), .. }) => _ = listen.borrow_mut()(Finding::NoMoreAnswers),
            Ok(SearchOutcome { found, end: End::Stopped(stop, situation), .. }) => {
                elab.report(words::stopped(elab.view(), stop, (found, steps), situation.as_ref(), place));
            }
        }
        if elab.reporter.summary.skipped > 0 {
            elab.report(words::goal_needs_a_failure(place));
        }
    }
}

//! `%solve` with its `%define`s, `%query` and `%deterministic`.

use std::time::Instant;

use lf_core::Limit;
use lf_elab::twelf::{Error, Goal, Reconstructed, Reconstruction, ReconstructionFault};
use lf_elab::{FileId, Place};
use lf_report::Diagnostic;
use lf_search::Stop;
use lf_syntax::directive::{Directive, Query, Solve};
use lf_syntax::{Declaration, DeclarationKind, Ident, Terms};
use lf_unify::OpenTerm;

use super::Searcher;
use super::run::{Audience, End, Reply, SearchOutcome, SearchPlan, Written};
use crate::stages::elaborator::Elaborator;
use crate::summary::Timing;
use crate::wording::limit;
use crate::wording::search::{self as words, Answer};

const CONSTRAINTS_SHOWN: usize = 5;
/// The most answers of one directive that become messages.
const ANSWERS_SHOWN: u64 = 1000;

/// Why a directive or a query has no outcome.
pub(super) enum Refusal {
    Reconstruction(Error),
    /// An answer is too large to be written out.
    Limit(Limit),
    /// The name of the proof is a variable of the goal too.
    ProofInGoal(Ident),
    /// The answer to a `%solve` holds only if these equations do.
    Constraints(Vec<String>),
}

impl From<Limit> for Refusal {
    fn from(reached: Limit) -> Self {
        Refusal::Limit(reached)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Refusal::Reconstruction(error)
    }
}

impl Refusal {
    /// `goal` is the place of the goal among `terms`.
    pub fn report(self, elab: &mut Elaborator<'_>, goal: Place, terms: &Terms) {
        match self {
            Refusal::Reconstruction(error) => elab.report_error(goal, terms, &error),
            Refusal::Limit(reached) => elab.report(limit(elab.options, reached, "writing out the answer", goal)),
            Refusal::ProofInGoal(name) => elab.report(words::proof_in_goal(elab.view(), name, goal)),
            Refusal::Constraints(equations) => elab.report(words::conditional_answer(equations, goal)),
        }
    }
}

/// The goal of a query.
pub(super) fn query_goal(job: &mut Reconstruction<'_>, query: &Query) -> Result<Goal, Refusal> {
    let goal = job.goal(query.goal, &[])?;
    match query.proof {
        Some(name) if goal.variables.iter().any(|&(variable, _)| variable == name.symbol) => {
            Err(Refusal::ProofInGoal(name))
        }
        _ => Ok(goal),
    }
}

impl Searcher {
    pub fn directive(&mut self, elab: &mut Elaborator<'_>, file: FileId, declaration: &Declaration) {
        let DeclarationKind::Directive(directive) = &declaration.kind else { return };
        let start = elab.options.timings.then(Instant::now);
        let (steps, span) = match directive {
            Directive::Solve(solve) => (self.run_solve(elab, file, declaration, solve), solve.name.span),
            Directive::Query(query) => {
                (self.run_query(elab, file, declaration, query), declaration.terms.span(query.goal))
            }
            Directive::Deterministic(families) => {
                for &name in families {
                    if let Some(family) = elab.lookup(file, name) {
                        self.program.make_deterministic(family);
                    }
                }
                return;
            }
            _ => unreachable!("no other directive is handed to the search"),
        };
        if let Some(start) = start {
            let work = elab.reconstructor.meter.work() + steps;
            elab.reporter.record_timing(Timing { place: Place { file, span }, time: start.elapsed(), work });
        }
    }

    /// Gives the steps that the search took.
    fn run_query(&mut self, elab: &mut Elaborator<'_>, file: FileId, declaration: &Declaration, query: &Query) -> u64 {
        let place = Place { file, span: declaration.terms.span(query.goal) };
        let steps = self.allowance(elab.options.max_search);
        // `None` is `*`, which is more than any number.
        let expected = query.expected.into_iter().chain(query.tries).min();
        let result = showing_answers(elab, place, |elab, audience| {
            let (names, sources, program) = (&*elab.names, elab.sources, &mut self.program);
            elab.reconstructor.reconstruct(names, &declaration.terms, |job| -> Result<_, Refusal> {
                let goal = &query_goal(job, query)?;
                if query.tries == Some(0) {
                    return Ok(None);
                }
                let proof = query.proof.map(|name| names.symbols().text(name.symbol));
                let plan = SearchPlan {
                    names,
                    line_of: &|place| sources.line(place),
                    goal,
                    steps,
                    tries: query.tries,
                    needed: expected.unwrap_or(u64::MAX),
                    proof,
                };
                Ok(Some(plan.run(&mut job.store, program, None, audience, |_| {})?))
            })
        });
        let taken = if let Ok(Some(outcome)) = &result { outcome.steps } else { 0 };
        match result {
            Err(refusal) => refusal.report(elab, place, &declaration.terms),
            Ok(None) => *elab.reporter.summary.tally("query with 0 tries not run", "queries with 0 tries not run") += 1,
            Ok(Some(SearchOutcome { found, end: End::Satisfied | End::Complete(_), .. }))
                if expected == Some(found) =>
            {
                *elab.reporter.summary.tally("query passed", "queries passed") += 1;
            }
            Ok(Some(outcome)) => {
                let diagnostic = match &outcome.end {
                    End::Stopped(stop, situation) if expected.is_none_or(|expected| outcome.found <= expected) => {
                        words::stopped(elab.view(), *stop, (outcome.found, steps), situation.as_ref(), place)
                    }
                    End::Complete(stuck) => {
                        words::wrong_count(elab.view(), query, expected, (outcome.found, true), stuck.as_ref(), place)
                    }
                    _ => words::wrong_count(elab.view(), query, expected, (outcome.found, false), None, place),
                };
                self.report_failure(elab, &outcome.end, diagnostic);
            }
        }
        taken
    }

    /// Gives the steps that the search took.
    fn run_solve(&mut self, elab: &mut Elaborator<'_>, file: FileId, declaration: &Declaration, solve: &Solve) -> u64 {
        let place = Place { file, span: declaration.terms.span(solve.goal) };
        let steps = self.allowance(elab.options.max_search);
        let result = showing_answers(elab, place, |elab, audience| {
            let (names, sources, program) = (&*elab.names, elab.sources, &mut self.program);
            elab.reconstructor.reconstruct(names, &declaration.terms, |job| -> Result<_, Refusal> {
                let goal = &job.goal(solve.goal, &solve.defines)?;
                let name = (!solve.name.is_anonymous()).then(|| names.symbols().text(solve.name.symbol));
                let plan = SearchPlan {
                    names,
                    line_of: &|place| sources.line(place),
                    goal,
                    steps,
                    tries: Some(1),
                    needed: 1,
                    proof: name,
                };
                let mut proof = None;
                let outcome =
                    plan.run(&mut job.store, program, None, audience, |search| proof = Some(search.proof()))?;
                let found = proof.transpose()?.map(|proof| definitions(job, &plan, proof)).transpose()?;
                Ok((outcome, found.unwrap_or_default()))
            })
        });
        let (taken, mut found) = (result.as_ref().map_or(0, |(outcome, _)| outcome.steps), Vec::new().into_iter());
        match result.map(|(outcome, definitions)| (outcome.end, definitions)) {
            Err(refusal) => refusal.report(elab, place, &declaration.terms),
            Ok((End::Satisfied, definitions)) => found = definitions.into_iter(),
            Ok((ref end @ End::Complete(ref stuck), _)) => {
                self.report_failure(elab, end, words::no_answer(elab.view(), stuck.as_ref(), place));
            }
            Ok((ref end @ End::Stopped(stop, ref situation), _)) => {
                self.report_failure(
                    elab,
                    end,
                    words::stopped(elab.view(), stop, (0, steps), situation.as_ref(), place),
                );
            }
        }
        for name in solve.defines.iter().map(|define| define.name).chain([solve.name]) {
            match found.next() {
                Some(definition) => elab.declare(file, name, declaration.span, definition),
                None => elab.declare_failed(file, name, declaration.span),
            };
        }
        taken
    }

    /// Reports a search that has not gone as it should, unless a clause that failed may be the cause.
    fn report_failure(&mut self, elab: &mut Elaborator<'_>, end: &End, diagnostic: Diagnostic) {
        if let End::Stopped(Stop::Exhausted | Stop::Limit(Limit::Memory), _) = end {
            self.exhausted += 1;
        }
        match self.missed_a_clause() {
            true => elab.reporter.summary.skipped += 1,
            false => elab.report(diagnostic),
        }
    }
}

/// Each `%define` and then the proof, with the unknowns that are left as implicit arguments.
fn definitions(
    job: &mut Reconstruction<'_>,
    plan: &SearchPlan<'_>,
    proof: OpenTerm,
) -> Result<Vec<Reconstructed>, Refusal> {
    let constraints = plan.printer(&mut job.store)?.constraints(&mut job.store, CONSTRAINTS_SHOWN)?;
    if !constraints.is_empty() {
        return Err(Refusal::Constraints(constraints));
    }
    let all = plan.goal.defines.iter().copied().chain([(plan.goal.ty, proof)]);
    let found = all.map(|(classifier, body)| job.found(classifier, body)).collect::<Result<_, _>>();
    found.map_err(
        |error| if let ReconstructionFault::Limit(reached) = error.0.fault { reached.into() } else { error.into() },
    )
}

/// Runs `search` with an audience if answers were asked for, and reports them at `place`.
fn showing_answers<T>(
    elab: &mut Elaborator<'_>,
    place: Place,
    search: impl FnOnce(&mut Elaborator<'_>, Option<Audience<'_>>) -> T,
) -> T {
    let (mut notes, mut written, mut is_full, options) = (Vec::new(), Written::default(), false, elab.options);
    let mut keep = |answer: Answer| {
        if answer.number > ANSWERS_SHOWN || is_full {
            notes.push(words::further_answers(answer.number - 1, place));
            return Reply::JustCount;
        }
        is_full = written.add(&answer, options).is_some();
        notes.push(answer.to_note().label(place, ""));
        Reply::Next
    };
    let audience: Option<Audience<'_>> = if elab.options.answers { Some(&mut keep) } else { None };
    let result = search(elab, audience);
    notes.into_iter().for_each(|note| elab.report(note));
    result
}

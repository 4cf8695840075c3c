//! Checking many declarations at once.
//!
//! A run of declarations enters the signature on trial, and each is checked against those before it. Results count
//! only up to the first that is not a plain success; that one and the rest are taken out again. So, by induction, an
//! accepted declaration rests on accepted ones alone, and has the verdict and the work that it has on one thread.
//! A check that runs ahead of an error may meet ill-typed terms: it is metered, and called off once the error is found.

use crate::checker::judge;
use crate::{Checker, Declaration, Outcome};
use lf_core::{Const, Meter};
use lf_equality::internal::{Machine, Scratch};
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering};

/// Fewer nodes than this are not worth sharing out.
const SMALLEST_RUN: usize = 2048;
/// A trial gets this fraction of the work limit, so that an infeasible declaration is not paid for in full twice.
const TRIAL_SHARE: u64 = 4;

impl Checker {
    /// Does what [`Checker::declare`] on each declaration in turn would do.
    ///
    /// Called on a thread of a rayon pool, it uses that pool; elsewhere it uses the calling thread alone.
    pub fn declare_all(&mut self, declarations: &[Declaration]) -> Vec<Outcome> {
        let threads = rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads());
        let mut outcomes = Vec::with_capacity(declarations.len());
        while outcomes.len() < declarations.len() {
            let rest = &declarations[outcomes.len()..];
            let run = if threads > 1 { rest.iter().take_while(|next| next.is_complete()).count() } else { 0 };
            let end = outcomes.len() + run.max(1);
            if run > 1 && rest[..run].iter().map(Declaration::size).sum::<usize>() >= SMALLEST_RUN {
                self.declare_on_trial(&rest[..run], threads, &mut outcomes);
            }
            for declaration in &declarations[outcomes.len()..end] {
                outcomes.push(self.declare_measured(declaration));
            }
        }
        outcomes
    }

    /// Adds a prefix of `run`, all of it accepted, to the signature and to `outcomes`.
    fn declare_on_trial(&mut self, run: &[Declaration], threads: usize, outcomes: &mut Vec<Outcome>) {
        let first = self.signature.len();
        for (classifier, body) in run.iter().map(Declaration::parts) {
            self.signature.push(classifier.expect("it is complete").root(), body.map(|body| body.root()));
        }
        self.digest.follow(&self.signature, &mut self.scratch);

        let mut accepted = 0;
        for (declaration, outcome) in run.iter().zip(self.try_all(first, run, threads)) {
            // The reserve of work is drawn on in order, as it is on one thread.
            self.meter.begin(declaration.size());
            let Some(outcome) = outcome.filter(|outcome| outcome.work <= self.meter.budget()) else { break };
            if self.meter.charge(outcome.work).is_err() {
                break;
            }
            outcomes.push(outcome);
            accepted += 1;
        }
        self.truncate(first + accepted);
    }

    /// The outcome of each declaration that succeeded before the trial was called off.
    fn try_all(&self, first: usize, run: &[Declaration], threads: usize) -> Vec<Option<Outcome>> {
        let mut limits = self.meter.limits().clone();
        limits.memory /= threads;
        limits.work /= TRIAL_SHARE;
        limits.cancel = limits.cancel.child();
        let (overdraft, reserve) = (AtomicU64::new(0), self.meter.reserve());
        let attempt = |(scratch, meter): &mut (Scratch, Meter), (index, declaration): (usize, &Declaration)| {
            if limits.cancel.is_raised() {
                return None;
            }
            meter.begin(declaration.size());
            let machine = Machine::new(&self.signature, &self.digest, scratch, meter);
            let outcome = judge(machine, Const((first + index) as u32), declaration).1;
            let drawn = meter.overdraft();
            if outcome.result.is_err() || (drawn > 0 && overdraft.fetch_add(drawn, Ordering::Relaxed) > reserve) {
                limits.cancel.raise();
            }
            outcome.result.is_ok().then_some(outcome)
        };
        run.par_iter().enumerate().map_init(|| (Scratch::default(), Meter::new(limits.clone())), attempt).collect()
    }
}

// A trial that achieves nothing changes no outcome, so only a look inside can tell.
#[cfg(test)]
mod tests {
    use super::*;
    use lf_core::Name;
    use lf_core::packed::{Tag, Term};

    #[test]
    fn a_trial_keeps_a_run_in_which_each_declaration_needs_the_last() {
        let mut checker = Checker::default();
        (0..2).for_each(|_| drop(checker.declare(&Declaration::Constant { classifier: Term::type_kind() })));
        let alias = |of| Declaration::Definition { classifier: Some(Term::type_kind()), body: Term::constant(of, []) };
        let mut outcomes = Vec::new();
        checker.declare_on_trial(&Vec::from_iter((1..20).map(Const).map(alias)), 2, &mut outcomes);
        assert_eq!((outcomes.len(), checker.signature.len()), (19, 21));
    }

    #[test]
    fn only_a_declaration_that_leaves_nothing_out_goes_on_trial() {
        let (full, bare) = (Term::type_kind, |body| Term::new(Tag::BareLam(Name::NONE), [body]));
        let is_complete = |classifier, body| Declaration::Definition { classifier, body }.is_complete();
        assert!(is_complete(Some(full()), full()));
        assert!(!is_complete(None, full()));
        assert!(!is_complete(Some(full()), bare(bare(full()))));
    }
}

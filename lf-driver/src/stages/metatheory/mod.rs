//! The stage for Twelf's metatheorem directives. It hosts a [`Development`], and reports what that returns.
//!
//! The result of a check is not taken until some other message is due or the load ends. Meanwhile a scout tries the
//! checks on the other threads.

mod directives;
mod findings;
mod prove;

use std::sync::Arc;

use lf_check::{Checker, trials};
use lf_core::Const;
use lf_meta::findings::Requirement;
use lf_meta::{Check, Development, Scout};
use lf_syntax::directive::CallPattern;
use lf_syntax::{Declaration, Place, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::elaborator::Elaborator;
use super::errand::Errand;
use crate::options::Options;
use crate::summary::{Theorem, Timing};
use crate::threads::Threads;
use crate::wording::metatheory as words;

/// What the directives so far have stated, and what has been said of them.
#[derive(Clone, Default)]
pub(crate) struct Metatheory {
    pub threads: Threads,
    scout: Option<Errand<Scout>>,
    pub development: Development,
    /// The missing directives that an error has accounted for.
    known_missing: FxHashSet<(Const, Requirement)>,
    /// Several checks may find one fault.
    said: FxHashSet<(Option<Place>, String)>,
    /// The constants before this one have been looked at for theorems without `%total`.
    looked_at: usize,
    /// What `%assert` has stated since the last `%prove`.
    asserted: Vec<(Const, CallPattern)>,
    /// Each `%theorem`, as it was read with the operators of its own time.
    formulas: FxHashMap<Const, Arc<Declaration>>,
    /// What the prover does not use: the theorems of `%establish`, and those that it has not proved.
    withheld: Vec<Const>,
}

impl Metatheory {
    pub fn new(options: &Options, threads: Threads) -> Metatheory {
        Metatheory {
            threads,
            development: Development::new(options.limits.clone(), options.allow_unsafe),
            ..Metatheory::default()
        }
    }

    /// Whether the lack of a directive has yet to be reported. From now on it has been.
    fn is_newly_missing(&mut self, family: Const, requirement: Requirement) -> bool {
        if requirement == Requirement::Totality {
            // One `%total` supplies both.
            self.known_missing.insert((family, Requirement::Order));
        }
        self.known_missing.insert((family, requirement))
    }

    fn view<'a>(&'a self, elab: &'a Elaborator<'_>) -> words::View<'a> {
        let Elaborator { options, sources, names, reconstructor, .. } = elab;
        words::View { options, sources, names, signature: &reconstructor.signature, development: &self.development }
    }

    /// Takes note that a constant of this family has failed.
    pub fn lose_clause(&mut self, target: Option<Const>) {
        self.development.lose_clause(target);
    }

    /// How many checks are waiting.
    pub fn pending(&self) -> usize {
        self.development.pending().len()
    }

    /// Holds a new constant to what has been frozen, and to its family's mode.
    pub fn admit(&mut self, elab: &mut Elaborator<'_>, constant: Const) {
        let named = *elab.names.entry(constant);
        let (signature, size) = (elab.signature(), named.declaration.range().len());
        if named.name != Symbol::ANONYMOUS
            && let Err(violation) = self.development.admit(signature, constant, named.place, size)
        {
            elab.report(words::freeze_violation(self.view(elab), violation, named.place));
        }
    }

    /// Has the new checks tried on other threads, unless those are still busy with the last.
    pub fn check_ahead(&mut self, elab: &Elaborator<'_>) {
        // A new scout first copies the signature, and any message ends it.
        let is_due = |scout: &Errand<Scout>| scout.is_done() && self.development.untried_size() > 0;
        let is_worth_a_copy = self.development.untried_size() > (16 << 10) + elab.signature().bytes() / 64;
        if trials::threads() > 1 && self.scout.as_ref().map_or(is_worth_a_copy, is_due) {
            let mut scout = self.recall_scout().unwrap_or_default();
            self.development.brief(&mut scout, elab.signature(), elab.options.clock());
            self.scout = Some(Errand::start(scout, Scout::run));
        }
    }

    pub fn recall_scout(&mut self) -> Option<Scout> {
        let mut scout = self.scout.take()?.recall();
        self.development.debrief(&mut scout);
        Some(scout)
    }

    /// Runs the first `count` of the checks that are waiting, and reports in the order of the text.
    pub fn check_pending(&mut self, elab: &mut Elaborator<'_>, count: usize) {
        if count == 0 {
            return;
        }
        self.recall_scout();
        let clock = elab.options.clock();
        let is_large = self.development.is_worth_threads(count);
        let mut begin = || self.development.begin_checks(elab.signature(), count, clock);
        let mut batch = if is_large { self.threads.install(begin) } else { begin() };
        let mut reports = Vec::new();
        loop {
            self.development.pending().take(1).for_each(|job| elab.reporter.progress(elab.sources, job.place));
            let Some(report) = self.development.next_check(elab.signature(), &mut batch) else { break };
            if !matches!(report.job.check, Check::ModesOf(_)) {
                elab.reporter.record_timing(Timing { place: report.job.place, time: report.time, work: report.work });
            }
            reports.extend(Some(report).filter(|report| report.findings.outcome() != lf_meta::Outcome::Holds));
        }
        reports.iter().for_each(|report| self.report_findings(elab, report));
    }

    /// Has the proofs of all that has passed its checks verified. None of those may be waiting.
    pub fn verify(&mut self, elab: &mut Elaborator<'_>, checker: &Checker) {
        let is_large = self.development.are_proofs_worth_threads();
        let mut verify = || self.development.verify(elab.signature(), checker);
        for claim in if is_large { self.threads.install(verify) } else { verify() } {
            elab.report(words::unverified(self.view(elab), &claim));
        }
    }

    /// Ends a load: brings the warnings and the summary up to date.
    pub fn finish(&mut self, elab: &mut Elaborator<'_>) {
        let first = std::mem::replace(&mut self.looked_at, elab.signature().len());
        let mut unproved = self.development.unproved(elab.signature(), first);
        unproved.retain(|family| !self.withheld.contains(family));
        for warning in words::theorems_without_total(self.view(elab), &unproved) {
            elab.report(warning);
        }
        let (development, names) = (&self.development, &*elab.names);
        let theorem = |(family, status)| Theorem {
            name: names.text(family).into(),
            family,
            place: names.entry(family).place,
            status,
        };
        elab.reporter.summary.theorems = development.theorems().into_iter().map(theorem).collect();
        elab.reporter.summary.metatheory = development.outcome();
    }
}

//! What each directive records, and which checks it asks for.

use std::sync::Arc;

use lf_core::Const;
use lf_syntax::Ident;
use lf_syntax::directive::{self as surface, CallPattern, Directive, Mode, ModeSpec};
use lf_unify::Sort;
use rustc_hash::FxHashMap;

use super::refusal::{Read, refuse};
use super::{Host, Reader, Reason, Subject, resolve};
use crate::check::Check;
use crate::findings::Requirement;
use crate::tables::{Comparison, Fact, Reduction, Termination, written_family};

impl<H: Host> Reader<'_, H> {
    pub(super) fn read(&mut self, directive: &Directive) -> Read {
        match directive {
            Directive::Mode(specs) => self.modes(specs),
            Directive::Unique(specs) => self.unique(specs),
            Directive::Covers(specs) => self.covers(specs),
            Directive::Worlds(blocks, patterns) => self.worlds(blocks, patterns),
            Directive::Terminates(termination) => self.terminates(termination),
            Directive::Total(termination) => self.total(termination),
            Directive::Reduces(reduction) => self.reduces(reduction),
            Directive::Freeze(names) => self.freeze_all(names),
            Directive::Thaw(names) => self.thaw(names),
            Directive::Subord(pairs) => self.subordinate(pairs),
            Directive::Theorem(theorem) => self.theorem(theorem),
            Directive::Assert(patterns) => self.assert(patterns),
            _ => Ok(()),
        }
    }

    fn modes(&mut self, specs: &[ModeSpec]) -> Read {
        let specs = self.mode_specs(specs, false)?;
        for (subject, _) in &specs {
            if self.facts().modes(subject.family).is_some() {
                self.require_thawed(*subject)?;
            }
        }
        self.state_each(&specs, Requirement::Mode, Fact::Modes, |_| Check::Modes);
        Ok(())
    }

    /// Keeps the mode that `new` replaces, if another may rest on it, and checks the assumptions of its family again.
    fn keep_present_mode(&mut self, subject: Subject, new: &[Mode]) {
        let (signature, tables) = (self.host.signature(), &mut self.development.tables);
        if !tables.keep_mode(signature, subject.family, new) {
            return;
        }
        for constant in self.development.assumers.of(signature, subject.family) {
            let signature = self.host.signature();
            let family = written_family(signature, signature.entry(constant).classifier);
            if let Some(family) = family.filter(|&family| self.facts().modes(family).is_some()) {
                self.check(Subject { family, ..subject }, Check::AssumptionsOf(constant));
            }
        }
    }

    fn theorem(&mut self, theorem: &surface::Theorem) -> Read {
        let Ok(family) = resolve(self.host, theorem.name, Sort::Family) else { return Ok(()) };
        let modes = crate::formula::modes_of(theorem);
        self.record(Subject { family, span: theorem.name.span }, Requirement::Mode, Fact::Modes(modes));
        Ok(())
    }

    fn unique(&mut self, specs: &[ModeSpec]) -> Read {
        let specs = self.mode_specs(specs, true)?;
        specs.iter().try_for_each(|&(subject, _)| self.require_coverable(subject))?;
        self.state_each(&specs, Requirement::Uniqueness, Fact::Unique, Check::Unique);
        Ok(())
    }

    /// Records all specs and checks them. A spec that a later one replaces is checked too, while it is in force.
    fn state_each(
        &mut self,
        specs: &[(Subject, Box<[Mode]>)],
        kind: Requirement,
        fact: fn(Box<[Mode]>) -> Fact,
        check: fn(Box<[Mode]>) -> Check,
    ) {
        let (mut rounds, mut counts) = (Vec::<Vec<_>>::new(), FxHashMap::<Const, usize>::default());
        for spec in specs {
            let round = counts.entry(spec.0.family).and_modify(|count| *count += 1).or_default();
            rounds.resize_with(rounds.len().max(*round + 1), Vec::new);
            rounds[*round].push(spec);
        }
        for round in rounds {
            if kind == Requirement::Mode {
                // Twice, since keeping one mode can be the reason to keep another.
                round.iter().chain(&round).for_each(|(subject, modes)| self.keep_present_mode(*subject, modes));
            }
            round.iter().for_each(|(subject, modes)| self.record(*subject, kind, fact(modes.clone())));
            round.iter().for_each(|(subject, modes)| self.check(*subject, check(modes.clone())));
        }
    }

    fn covers(&mut self, specs: &[ModeSpec]) -> Read {
        for (subject, modes) in self.mode_specs(specs, false)? {
            self.require_coverable(subject)?;
            self.note_claim(subject);
            self.check(subject, Check::Covers(modes));
        }
        Ok(())
    }

    /// A family with a `%covers` or an `%assert` is not one whose `%total` was forgotten.
    fn note_claim(&mut self, subject: Subject) {
        let place = self.place(subject.span);
        self.development.stated_at.entry((subject.family, Requirement::Totality)).or_insert(place);
        self.subjects.push(subject.family);
    }

    /// What splitting needs: a world, and every constant of every family that it meets.
    fn require_coverable(&mut self, subject: Subject) -> Read {
        let facts = self.facts();
        match self.development.tables.definition_within(subject.family) {
            _ if self.is_trusted => Ok(()),
            Some(defined) => refuse(subject.span, Reason::Defined(defined)),
            None if facts.world_of(subject.family).is_none() => {
                refuse(subject.span, Reason::Lacks(subject.family, Requirement::World))
            }
            None => Ok(()),
        }
    }

    fn require_thawed(&mut self, subject: Subject) -> Read {
        let target = self.host.signature().entry(subject.family).target;
        match target.filter(|&target| self.facts().is_frozen(target) && !self.is_spared(target)) {
            Some(frozen) => refuse(subject.span, Reason::TooLate(frozen)),
            None => Ok(()),
        }
    }

    /// Whether only a `%prove` has frozen the family, and nothing rests on its mode. Twelf's `%prove` freezes nothing, so
    /// such a family may still get its directives. A `%prove` is known by stating a world and totality at once.
    fn is_spared(&self, family: Const) -> bool {
        let facts = self.facts();
        let stated = |kind| self.development.stated_at(facts.frozen_by(family)?, kind);
        let by_prover = stated(Requirement::World).zip(stated(Requirement::Totality));
        by_prover.is_some_and(|(world, total)| world.file == total.file && world.span.join(total.span) == world.span)
            && facts.world_of(family).is_none()
            && facts.termination(family).is_none()
            && facts.reductions(family).len() == 0
    }

    fn worlds(&mut self, blocks: &[Ident], patterns: &[CallPattern]) -> Read {
        let names: Vec<Const> =
            blocks.iter().map(|&name| resolve(self.host, name, Sort::Block)).collect::<Read<_>>()?;
        let (blocks, subjects) = (self.development.tables.union(&names), self.call_patterns(patterns)?);
        subjects.iter().try_for_each(|&subject| self.require_thawed(subject))?;
        for &subject in &subjects {
            let whole = Subject { span: self.declaration.span, ..subject };
            self.record(whole, Requirement::World, Fact::World(blocks.clone()));
            self.freeze(subject.family);
        }
        subjects.iter().for_each(|&subject| self.check(subject, Check::Worlds));
        Ok(())
    }

    /// Records the order of a `%terminates` or `%total`.
    fn termination(&mut self, termination: &surface::Termination) -> Read<Vec<Subject>> {
        let subjects = self.call_patterns(&termination.patterns)?;
        let orders = self.orders(&termination.order, &termination.patterns, &subjects, true)?;
        let group: Arc<[Const]> = subjects.iter().map(|subject| subject.family).collect();
        for (rank, (&subject, order)) in subjects.iter().zip(orders).enumerate() {
            let stated = Subject { span: termination.order.span, ..subject };
            self.record(
                stated,
                Requirement::Order,
                Fact::Terminates(Termination { order, group: group.clone(), rank, is_trusted: self.is_trusted }),
            );
        }
        Ok(subjects)
    }

    fn terminates(&mut self, termination: &surface::Termination) -> Read {
        let subjects = self.termination(termination)?;
        self.check_frozen(subjects.into_iter().map(|subject| (subject, Check::Terminates)).collect());
        Ok(())
    }

    /// Twelf freezes only after this check has succeeded, which one that needs `%trustme` does not.
    fn check_frozen(&mut self, checks: Vec<(Subject, Check)>) {
        if !self.is_trusted {
            checks.iter().for_each(|(subject, _)| self.freeze(subject.family));
        }
        checks.into_iter().for_each(|(subject, check)| self.check(subject, check));
    }

    fn total(&mut self, termination: &surface::Termination) -> Read {
        let subjects = self.termination(termination)?;
        self.subjects.clear();
        for &subject in &subjects {
            self.record(subject, Requirement::Totality, Fact::Total);
            self.development.ledger.claim(subject.family);
        }
        if self.is_trusted {
            subjects.iter().for_each(|subject| self.development.ledger.waive(subject.family));
            subjects.iter().for_each(|&subject| self.check(subject, Check::Total));
            return Ok(());
        }
        for &subject in &subjects {
            self.require_coverable(subject)?;
            let modes = self.facts().modes(subject.family).unwrap_or_default();
            if let Some(position) = modes.iter().rposition(|&mode| mode == Mode::Unrestricted) {
                return refuse(subject.span, Reason::IndefiniteMode(subject.family, position));
            }
        }
        subjects.iter().for_each(|&subject| self.check(subject, Check::Total));
        Ok(())
    }

    fn reduces(&mut self, reduction: &surface::Reduction) -> Read {
        let surface::Reduction { smaller, relation, larger, patterns } = reduction;
        let (subjects, span) = (self.call_patterns(patterns)?, smaller.span.join(larger.span));
        let sides =
            (self.orders(smaller, patterns, &subjects, false)?, self.orders(larger, patterns, &subjects, false)?);
        let mut checks = Vec::new();
        for (&subject, (smaller, larger)) in subjects.iter().zip(sides.0.into_iter().zip(sides.1)) {
            if !smaller.has_shape_of(&larger) {
                return refuse(span, Reason::OrdersDiffer);
            }
            checks.push((subject, Check::Reduces(self.facts().reductions(subject.family).len())));
            let claim = Comparison { smaller, relation: *relation, larger };
            let fact = Fact::Reduces(Reduction { claim, is_trusted: self.is_trusted });
            self.record(Subject { span, ..subject }, Requirement::Reduction, fact);
        }
        self.check_frozen(checks);
        Ok(())
    }

    fn freeze_all(&mut self, names: &[Ident]) -> Read {
        self.targets(names)?.into_iter().for_each(|family| self.freeze(family));
        Ok(())
    }

    fn thaw(&mut self, names: &[Ident]) -> Read {
        self.subjects = self.targets(names)?;
        assert!(self.development.schedule.waiting.is_empty(), "the claims before a thaw are waived by it");
        for family in self.development.tables.thaw(&self.subjects) {
            self.development.frozen_at.remove(&family);
            self.development.proofs.waive_proof(family);
        }
        Ok(())
    }

    fn subordinate(&mut self, pairs: &[(Ident, Ident)]) -> Read {
        for &(lower, upper) in pairs {
            let families = self.targets(&[lower, upper])?;
            if let Err(violation) = self.development.tables.subordinate(families[0], families[1]) {
                return refuse(lower.span.join(upper.span), Reason::Frozen(violation));
            }
        }
        Ok(())
    }

    /// As in Twelf, this is an axiom for the theorem prover alone: `%total` cannot use it.
    fn assert(&mut self, patterns: &[CallPattern]) -> Read {
        for subject in self.call_patterns(patterns)? {
            if self.facts().modes(subject.family).is_none() {
                return refuse(subject.span, Reason::Lacks(subject.family, Requirement::Mode));
            }
            self.note_claim(subject);
        }
        Ok(())
    }
}

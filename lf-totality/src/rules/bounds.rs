//! Bounds: comparisons that hold of the arguments of all derivations, by induction on the derivation.

use lf_core::{Const, Metered};
use rustc_hash::FxHashMap;

use super::heights::Formula;
use crate::refusal::{Checked, require};
use crate::terms::Term;
use crate::{Bound, Claim, Proof, Refusal};

/// The bounds that have been established.
#[derive(Debug, Default)]
pub(crate) struct Bounds {
    by_family: FxHashMap<Const, Vec<Bound>>,
    /// Whether one is cited. Then all hold only where nothing is assumed of any family that has a `Reduces`.
    has_cited: bool,
}

impl Bounds {
    pub(crate) fn of(&self, family: Option<Const>) -> Vec<Bound> {
        family.and_then(|family| self.by_family.get(&family)).cloned().unwrap_or_default()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.by_family.is_empty()
    }
}

impl Proof<'_> {
    /// Every constant, and every assumption of the statement's world, keeps to the bounds if its arguments do.
    pub(crate) fn establish(&mut self, bounds: &[Bound]) -> Checked {
        let mut all = Bounds { has_cited: bounds.iter().any(|bound| bound.is_cited), ..Bounds::default() };
        for &bound in bounds {
            all.by_family.entry(self.theory.statement(bound.theorem).family).or_default().push(bound);
        }
        let (earlier, mark) = (std::mem::replace(&mut self.bounds, all), self.terms.mark());
        self.terms.forget_postponed();
        let checked = bounds.iter().try_for_each(|&bound| self.establish_one(bound));
        self.terms.undo(&mark);
        let is_relied_on = |bound: &&Bound| bound.is_cited || self.theory.is_axiom(bound.theorem);
        match checked {
            Ok(()) => self.cited.extend(bounds.iter().filter(is_relied_on).map(|bound| bound.theorem)),
            Err(_) => self.bounds = earlier,
        }
        checked
    }

    fn establish_one(&mut self, bound: Bound) -> Checked {
        let (statement, refusal) = (self.theory.statement(bound.theorem), Refusal::NotCitable(bound.theorem));
        let is_below = self.theory.is_below(statement.family, self.statement.family);
        require(is_below && matches!(statement.claim, Claim::Reduces { .. }), refusal)?;
        require(self.theory.is_citable(self.theorem, bound.theorem), refusal)?;
        self.meter().charge(1)?;
        if bound.is_cited {
            return require(
                bound.measure.is_none() && !self.statement.world.assumed.meets(&self.theory.reducing),
                refusal,
            );
        }
        if self.theory.is_axiom(bound.theorem) {
            return Ok(());
        }
        for &constant in self.theory.constants(statement.family) {
            require(self.keeps(self.theory.classifier(constant)?, bound, &[])?, Refusal::Unbounded(bound))?;
        }
        for id in self.theory.blocks_assuming(&self.statement.world, statement.family) {
            let block = self.theory.block(id);
            for parameter in self.terms.instance(id, &block.binders, block.some)? {
                require(self.keeps(self.terms.binder(parameter).ty, bound, &[])?, Refusal::Unbounded(bound))?;
            }
        }
        Ok(())
    }

    /// Whether, given `facts`, every application of a head of type `ty` keeps to `bound` if its arguments keep to all.
    fn keeps(&mut self, ty: Term, bound: Bound, facts: &[Formula]) -> Checked<bool> {
        if self.terms.family(ty) != Some(self.theory.statement(bound.theorem).family) {
            return Ok(true);
        }
        let (mark, (binders, atom), mut facts) = (self.terms.mark(), self.terms.telescope(ty), facts.to_vec());
        let first = self.terms.variables().len();
        let values = self.terms.unknowns(&binders)?;
        // In the order in which premises run, so that an assumption may rely on the premises before its own.
        for argument in self.terms.variables().skip(first).rev() {
            self.deeper(|this| this.learn(this.terms.binder(argument).ty, &mut facts))?;
        }
        let atom = self.terms.instantiate(atom, &values)?;
        let goal = self.bound_on(atom, bound)?;
        let keeps = self.entails(&facts, &goal)?;
        self.terms.undo(&mark);
        Ok(keeps)
    }

    /// Adds what the bounds say of an object of type `A₁ → … → Aₙ → a M̄`. They say nothing unless each `Aᵢ` keeps to
    /// them, since the object may use these assumptions.
    pub(crate) fn learn(&mut self, ty: Term, facts: &mut Vec<Formula>) -> Checked {
        let own = self.bounds.of(self.terms.family(ty));
        self.meter().charge(1 + own.len() as u64)?;
        if own.is_empty() {
            return Ok(());
        }
        let (assumptions, atom) = self.terms.telescope(ty);
        for assumption in assumptions {
            let Some(assumption) = self.terms.rename(assumption.ty, &[])? else { return Ok(()) };
            let family = self.terms.family(assumption);
            let number = family.and_then(|family| self.theory.families.number(family));
            if self.bounds.has_cited && number.is_none_or(|number| self.theory.reducing.contains(number)) {
                return Ok(());
            }
            for bound in self.bounds.of(family) {
                if !self.keeps(assumption, bound, facts)? {
                    return Ok(());
                }
            }
        }
        let Some(atom) = self.terms.rename(atom, &[])? else { return Ok(()) };
        for bound in own {
            facts.push(self.bound_on(atom, bound)?);
        }
        Ok(())
    }

    /// What `bound` says of the type `a M̄`.
    fn bound_on(&mut self, atom: Term, bound: Bound) -> Checked<Formula> {
        let statement = self.theory.statement(bound.theorem);
        let (Claim::Reduces { smaller, relation, larger }, Some((family, args))) =
            (&statement.claim, self.terms.conclusion(atom))
        else {
            return Err(Refusal::BadStep);
        };
        let args = self.terms.list(args);
        let (small, large) = (self.operands(family, smaller, &[], &args)?, self.operands(family, larger, &[], &args)?);
        self.comparison((smaller, &small), *relation, (larger, &large), &|small, relation, large| Formula::Compare {
            small,
            relation,
            large,
            measure: bound.measure.unwrap_or(small.family),
        })
    }
}

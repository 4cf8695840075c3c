//! Choosing the `%reduces` that a proof rests on, and the heights at which it needs them.

use lf_core::{Const, Metered};
use lf_totality::{Bound, Claim, Order, Refusal, Relation, Step, Term};
use rustc_hash::FxHashSet;

use super::builder::{Builder, Built, Failure};
use super::library::Kind;

impl Builder<'_, '_> {
    pub(super) fn prove_reduces(&mut self) -> Built {
        let Claim::Reduces { smaller, .. } = &self.statement.claim else { return Err(Failure::Uncovered) };
        let (family, own) = (self.statement.family, Bound::of(self.proof.theorem()));
        let premises = self.premise_families(family)?;
        if !self.cite_bounds(premises, Some(own))? {
            let measures = self.families(family, smaller)?;
            let mut bounds = self.relevant_bounds(vec![family], measures)?;
            bounds.retain(|&bound| bound != own);
            bounds.push(own);
            self.establish(bounds)?;
        }
        Ok(self.step(&Step::Conclude).map(drop)?)
    }

    /// Establishes what can be said of the results of the calls so far: by citing their `%reduces`, which costs little,
    /// or by proving them for this world, at the heights that the induction is on. False if they cannot be cited.
    pub(super) fn bound_results(&mut self, is_cited: bool) -> Built<bool> {
        let Claim::Total { order, .. } = &self.statement.claim else { return Err(Failure::Uncovered) };
        let called = self.called.iter().copied().collect();
        if is_cited {
            return self.cite_bounds(called, None);
        }
        let measures = self.families(self.statement.family, order)?;
        let bounds = self.relevant_bounds(called, measures)?;
        self.establish(bounds).map(|()| true)
    }

    /// Whether the bounds of `families` can be cited, and `own` proved from them.
    fn cite_bounds(&mut self, families: Vec<Const>, own: Option<Bound>) -> Built<bool> {
        let theorems = families.into_iter().flat_map(|family| self.citable(Kind::Reduces, family));
        let others = theorems.map(Bound::of).filter(|&bound| Some(bound) != own);
        match self.step(&Step::Bounds(others.map(|bound| Bound { is_cited: true, ..bound }).chain(own).collect())) {
            Err(Refusal::Limit(limit)) => Err(limit.into()),
            outcome => Ok(outcome.is_ok()),
        }
    }

    /// The families of the parts of the constants of `family`, and of its assumptions in the world, each once.
    fn premise_families(&mut self, family: Const) -> Built<Vec<Const>> {
        let constants = self.theory.constants(family).iter().map(|&constant| self.theory.classifier(constant));
        let mut types: Vec<Term> = constants.collect::<Result<_, _>>()?;
        for block in self.theory.blocks_assuming(&self.statement.world, family) {
            let assumptions = self.theory.block(block).binders.iter().map(|binder| binder.ty);
            types.extend(assumptions.filter(|&ty| self.proof.terms().family(ty) == Some(family)));
        }
        let (mut families, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(ty) = types.pop() {
            self.meter().charge(1)?;
            for binder in self.terms().telescope(ty).0 {
                families.extend(self.terms().family(binder.ty).filter(|&premise| seen.insert(premise)));
                types.push(binder.ty);
            }
        }
        Ok(families)
    }

    /// Establishes as many of `bounds` as hold together in this world.
    fn establish(&mut self, mut bounds: Vec<Bound>) -> Built {
        loop {
            match self.step(&Step::Bounds(bounds.clone())) {
                Err(Refusal::Unbounded(bound)) if bounds.contains(&bound) => bounds.retain(|&other| other != bound),
                outcome => return Ok(outcome.map(drop)?),
            }
        }
    }

    /// The families of the arguments that `order` names.
    fn families(&mut self, family: Const, order: &Order) -> Built<Vec<Const>> {
        let (kind, terms) = (self.theory.classifier(family)?, self.terms());
        let (binders, _) = terms.telescope(kind);
        Ok(order.positions().into_iter().filter_map(|position| terms.family(binders.get(position)?.ty)).collect())
    }

    /// The bounds on `families`, and on the premises that their own proofs may use.
    fn relevant_bounds(&mut self, mut families: Vec<Const>, mut measures: Vec<Const>) -> Built<Vec<Bound>> {
        let (mut theorems, mut next, mut seen) = (Vec::new(), 0, FxHashSet::from_iter(families.clone()));
        while let Some(&family) = families.get(next) {
            next += 1;
            let before = theorems.len();
            theorems.extend(self.citable(Kind::Reduces, family));
            if theorems.len() > before {
                families.extend(self.premise_families(family)?.into_iter().filter(|&premise| seen.insert(premise)));
            }
        }
        let mut bounds = Vec::new();
        // Each is of use by its own heights too: in a tuple, or because it may rule a case out.
        for &theorem in &theorems {
            let statement = self.theory.statement(theorem);
            match &statement.claim {
                Claim::Reduces { relation: Relation::Equal, .. } => {}
                Claim::Reduces { smaller, .. } => measures.extend(self.families(statement.family, smaller)?),
                _ => {}
            }
            bounds.push(Bound::of(theorem));
        }
        measures.sort_unstable();
        measures.dedup();
        for theorem in theorems {
            let statement = self.theory.statement(theorem);
            if let Claim::Reduces { smaller, relation: Relation::Less | Relation::LessOrEqual, .. } = &statement.claim {
                let own = self.families(statement.family, smaller)?;
                let is_within =
                    |&&it: &&Const| own != [it] && own.iter().any(|&family| self.theory.is_below(it, family));
                bounds.extend(
                    measures.iter().filter(is_within).map(|&it| Bound { measure: Some(it), ..Bound::of(theorem) }),
                );
            }
        }
        Ok(bounds)
    }
}

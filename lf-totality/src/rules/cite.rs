//! Call and Agree: using an earlier theorem, or the induction hypothesis.

use super::Obligation;
use super::heights::{Formula, Operand};
use crate::refusal::{Checked, require};
use crate::terms::{Binder, Head, Term};
use crate::{Application, Citation, Claim, Mode, Order, Outcome, Proof, Refusal, Relation, TheoremId};

impl Proof<'_> {
    /// Call: a `Total` gives outputs and a derivation for well-typed inputs.
    pub(crate) fn call(&mut self, citation: &Citation, arguments: &[Term]) -> Checked<Application> {
        let (theorem, locals) = (citation.theorem, &citation.locals[..]);
        let callee = self.theory.statement(theorem);
        let Claim::Total { order, modes } = &callee.claim else { return Err(Refusal::NotCitable(theorem)) };
        let is_inductive = self.admit(citation)?;
        let results = self.results_for(callee, locals, arguments)?;
        if is_inductive {
            let Claim::Total { order: own, modes: own_modes } = &self.statement.claim else {
                return Err(Refusal::NotCitable(theorem));
            };
            let is_on_inputs = |order: &Order, modes: &[Mode]| {
                order.positions().into_iter().all(|position| modes.get(position) == Some(&Mode::Input))
            };
            require(is_on_inputs(order, modes) && is_on_inputs(own, own_modes), Refusal::BadStatement)?;
            let smaller = self.operands(callee.family, order, locals, arguments)?;
            let larger = self.operands(self.statement.family, own, &[], &self.goal.arguments.clone())?;
            self.require_decrease(theorem, (order, &smaller), (own, &larger))?;
        }
        // The derivation's type has the inputs in it, so they are well typed if it is valid.
        let derivation = self.terms.as_unknown(results.derivation)?.ok_or(Refusal::IllTyped)?;
        self.obligations.push(Obligation::Variable(derivation));
        if locals.iter().any(|local| !self.matters_to(local.ty, callee.family)) {
            self.obligations.push(Obligation::Judgment(locals.to_vec(), None));
        }
        self.results.push(derivation);
        self.cited.insert(theorem);
        Ok(results)
    }

    /// Agree: by a `Unique`, two derivations with the same inputs have the same unique outputs.
    pub(crate) fn agree(&mut self, citation: &Citation, derivations: &[Application; 2]) -> Checked<Outcome> {
        let (theorem, locals) = (citation.theorem, &citation.locals[..]);
        let callee = self.theory.statement(theorem);
        let Claim::Unique { modes } = &callee.claim else { return Err(Refusal::NotCitable(theorem)) };
        let is_inductive = self.admit(citation)?;
        for Application { arguments, derivation } in derivations {
            require(arguments.len() == modes.len(), Refusal::BadStep)?;
            let ty = self.terms.app(Head::Const(callee.family), arguments);
            self.demand(locals, *derivation, ty);
        }
        self.discharge()?;
        let [first, second] = derivations;
        require(self.are_equal(modes, Mode::Input, &first.arguments, &second.arguments)?, Refusal::Unequal)?;
        if is_inductive {
            let own = self.goal.derivations.first().ok_or(Refusal::NotCitable(theorem))?.derivation;
            let smaller = self.derivation_operand(callee.family, locals, first.derivation);
            let (larger, order) = (self.derivation_operand(self.statement.family, &[], own), Order::Argument(0));
            self.require_decrease(theorem, (&order, &[smaller]), (&order, &[larger]))?;
        }
        self.cited.insert(theorem);
        for position in (0..modes.len()).filter(|&position| modes[position] == Mode::Unique) {
            if !self.terms.unify(second.arguments[position], first.arguments[position])? {
                return Ok(Outcome::Closed);
            }
        }
        Ok(Outcome::Open)
    }

    /// Confirms that the context, with the citation's assumptions, is in the theorem's world. Gives whether the
    /// theorem is an induction hypothesis.
    fn admit(&mut self, citation: &Citation) -> Checked<bool> {
        let Citation { theorem, locals, fit } = citation;
        require(self.theory.is_citable(self.theorem, *theorem), Refusal::NotCitable(*theorem))?;
        require(self.included.contains(theorem), Refusal::OutsideWorld(*theorem))?;
        self.fit(*theorem, locals, 0, fit)?;
        Ok(self.theory.are_mutual(self.theorem, *theorem))
    }

    fn derivation_operand(&mut self, family: lf_core::Const, locals: &[Binder], derivation: Term) -> Operand {
        let shape = self.terms.app(Head::Const(family), &[]);
        Operand { term: self.terms.lams(locals, derivation), ty: self.terms.pis(locals, shape), family }
    }

    /// The induction is on the order, and then on the theorem's place in its group.
    fn require_decrease(
        &mut self,
        theorem: TheoremId,
        smaller: (&Order, &[Operand]),
        larger: (&Order, &[Operand]),
    ) -> Checked {
        let (theory, relation) =
            (self.theory, if theorem < self.theorem { Relation::LessOrEqual } else { Relation::Less });
        // An object is ranked by the class of its family, and then by its height.
        let by_rank = |small: Operand, relation, large: Operand| match (
            theory.is_below(small.family, large.family),
            theory.is_below(large.family, small.family),
        ) {
            (true, true) => Formula::Compare { small, relation, large, measure: small.family },
            (true, false) => Formula::All(Vec::new()),
            (false, _) => Formula::Any(Vec::new()),
        };
        let goal = self.comparison(smaller, relation, larger, &by_rank)?;
        if !self.bounds.is_empty() && self.entails(&[], &goal)? {
            return Ok(());
        }
        let mut facts = Vec::new();
        for position in 0..if self.bounds.is_empty() { 0 } else { self.results.len() } {
            self.learn(self.terms.binder(self.results[position]).ty, &mut facts)?;
        }
        require(self.entails(&facts, &goal)?, Refusal::NoDecrease)
    }
}

//! Finds the comparisons that a clause must satisfy, and those that its premises provide.

use std::sync::Arc;

use lf_core::{Const, Name, packed};
use lf_syntax::directive::{Mode, Relation};
use lf_unify::{Args, Head, Meaning, OpenTerm, TermPacker, View};

use super::prove::follows;
use super::reliance::{Lemma, Reliance, Withheld};
use super::subterm::{Operand, Variable};
use super::{Comparison, Order};
use crate::calls::Calls;
use crate::findings::{Problem, Requirement};
use crate::inspection::{Checked, Clause, Inspection, Rules};
use crate::opening::Opening;
use crate::telescope::{Binder, Telescope};

/// A comparison that does not evidently hold.
#[derive(Clone, Debug)]
pub struct Unproved {
    /// The family of the recursive call or the head.
    pub family: Const,
    /// The family of the clause's head.
    pub caller: Const,
    /// The comparison.
    pub goal: Comparison<packed::Term>,
    /// What the `%reduces` of earlier premises provide.
    pub given: Vec<Comparison<packed::Term>>,
    /// The variables of these terms, outermost first.
    pub names: Vec<Name>,
    /// The positions of the explicit inputs that are smaller in the call.
    pub decreasing: Vec<usize>,
    /// The `%reduces` of an earlier premise that does not hold for this use.
    pub withheld: Option<Withheld>,
}

/// What is to be shown of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Its calls keep to the order of its directive.
    Termination,
    /// So do those that may lead back to their heads. The clause has been checked for its own directive before.
    Cycles,
    /// It keeps to this `%reduces`, and each of its assumptions to the latest of their own family.
    Reduction(Lemma),
    /// Its heads of the lemma's family keep to the lemma.
    Reuse(Lemma),
}

/// The state of the check of an order.
pub(super) struct Descent<'d> {
    clause: Clause,
    aim: Aim,
    reliance: &'d mut Reliance,
    calls: Option<&'d Calls>,
    scope: Opening,
    /// What each variable in scope stands for.
    kinds: Vec<Variable>,
    /// What the premises so far have established, and by which lemma.
    given: Vec<(Comparison<Operand>, Lemma)>,
}

impl<'d> Descent<'d> {
    pub(super) fn new(clause: Clause, aim: Aim, reliance: &'d mut Reliance, calls: Option<&'d Calls>) -> Self {
        Descent { clause, aim, reliance, calls, scope: Opening::default(), kinds: Vec::new(), given: Vec::new() }
    }

    fn extend(&mut self, binders: &[Binder], kind: Variable) {
        self.scope.extend(binders);
        self.kinds.resize(self.scope.len(), kind);
    }

    fn truncate(&mut self, count: usize) {
        self.scope.truncate(count);
        self.kinds.truncate(count);
    }
}

/// A family with its arguments. Once it has been [closed](Inspection::close), some are closed and the others useless.
#[derive(Clone, Copy)]
struct Call {
    family: Const,
    args: Args,
}

impl Rules for Inspection<'_, '_, Descent<'_>> {
    fn bind(&mut self, binder: Binder, is_assumption: bool) -> Checked {
        self.state.extend(&[binder], if is_assumption { Variable::Parameter } else { Variable::Unknown });
        Ok(())
    }

    fn clause(&mut self, ty: OpenTerm) -> Checked {
        let telescope = self.telescope(ty)?;
        let (outer, given, under) = (self.state.scope.len(), self.state.given.len(), telescope.binders.len());
        self.state.extend(&telescope.binders, Variable::Unknown);
        if let Some(head) = self.head(telescope.atom, under)? {
            let head = if self.is_compared(head, &telescope) { self.close(head, true)? } else { head };
            for (position, premise) in telescope.premises() {
                self.state.truncate(outer + position);
                self.in_domain(position, |this| this.premise(premise, head))?;
            }
            let count = self.facts.reductions(head.family).len();
            if count > 0 && !self.cursor.is_at_root() {
                self.state.reliance.note_assumption(head.family, self.state.clause);
            }
            match (self.state.aim, count.checked_sub(1)) {
                (Aim::Reduction(lemma) | Aim::Reuse(lemma), _) if lemma.family == head.family => {
                    self.require_reduction(lemma, head, under)?;
                }
                (Aim::Reduction(_), Some(number)) => {
                    self.require_reduction(Lemma { family: head.family, number, measure: None }, head, under)?;
                }
                (Aim::Reduction(_), None) => self.report(under, Problem::Lacks(head.family, Requirement::Reduction))?,
                _ => {}
            }
        }
        self.state.truncate(outer);
        self.state.given.truncate(given);
        Ok(())
    }
}

impl Inspection<'_, '_, Descent<'_>> {
    /// A `%reduces` is about all derivations, so it sees through a defined family, unless that hides premises.
    fn head(&mut self, mut atom: Option<(Const, Args)>, under: usize) -> Checked<Option<Call>> {
        if let (Aim::Reduction(_) | Aim::Reuse(_), Some((family, args))) = (self.state.aim, atom) {
            let written = self.store.make(View::App(Head::Const(family), args));
            let unfolded = self.store.whnf_unfolded(written)?;
            if let View::App(Head::Const(family), args) = self.store.view(unfolded) {
                atom = Some((family, args));
            }
        }
        self.call(atom, under)
    }

    /// Reports a defined family.
    fn call(&mut self, atom: Option<(Const, Args)>, under: usize) -> Checked<Option<Call>> {
        let Some((family, args)) = atom else { return Ok(None) };
        if self.store.signature().entry(family).meaning != Meaning::Declared {
            return self.report(under, Problem::Defined(family)).map(|()| None);
        }
        Ok(Some(Call { family, args }))
    }

    /// Whether anything may be compared with the head of this clause.
    fn is_compared(&self, head: Call, clause: &Telescope) -> bool {
        let is_recursive = |(_, premise)| {
            let callee = self.store.target(premise).and_then(|callee| self.facts.termination(callee));
            callee.is_some_and(|callee| self.facts.termination_in(head.family, &callee.group).is_some())
        };
        matches!(self.state.aim, Aim::Reduction(_) | Aim::Reuse(_)) || clause.premises().any(is_recursive)
    }

    /// Closes the arguments that an order or a `%reduces` names, and perhaps all explicit inputs. The type of a function
    /// needs the arguments before it too.
    fn close(&mut self, call: Call, with_inputs: bool) -> Checked<Call> {
        let (Call { family, args }, facts) = (call, self.facts);
        let mut is_needed = vec![false; args.len()];
        let reductions = facts.reductions(family).flat_map(|it| [&it.claim.smaller, &it.claim.larger]);
        for order in reductions.chain(facts.termination(family).map(|it| &it.order)) {
            order.leaves().into_iter().for_each(|&position| is_needed[position] = true);
        }
        let modes = facts.modes(family).filter(|_| with_inputs).unwrap_or_default();
        for position in self.store.signature().entry(family).implicit as usize..modes.len() {
            is_needed[position] |= modes[position] == Mode::Input;
        }
        let is_function =
            |&at: &usize| is_needed[at] && matches!(self.store.view(self.store.arg(args, at)), View::Lam { .. });
        let last_function = (0..args.len()).rfind(is_function).unwrap_or(0);
        let (Descent { scope, kinds, .. }, mut closed) = (&mut self.state, vec![OpenTerm::TYPE; args.len()]);
        for position in (0..args.len()).filter(|&position| is_needed[position] || position < last_function) {
            let arg = self.store.arg(args, position);
            scope.prepare(self.store, arg, kinds.len(), &mut |store, level, name, ty| {
                kinds[level].fresh(store, name, ty)
            })?;
            closed[position] = self.store.instantiate(arg, scope.values())?;
        }
        Ok(Call { family, args: self.store.make_args(&closed) })
    }

    fn premise(&mut self, ty: OpenTerm, head: Call) -> Checked {
        let telescope = self.telescope(ty)?;
        for (position, &binder) in telescope.binders.iter().enumerate() {
            if !binder.dependent {
                self.in_domain(position, |this| this.clause(binder.ty))?;
            }
            self.bind(binder, true)?;
        }
        let under = telescope.binders.len();
        let Some(call) = self.call(telescope.atom, under)? else { return Ok(()) };
        if matches!(self.state.aim, Aim::Termination | Aim::Cycles) {
            self.require_decrease(call, head, under)?;
        }
        // As in Twelf, what holds of a premise's own parameters is not used.
        if self.facts.reductions(call.family).len() > 0 && !telescope.binders.iter().any(|binder| binder.dependent) {
            let call = self.close(call, false)?;
            for (number, reduction) in self.facts.reductions(call.family).enumerate() {
                let comparison = self.instance(&reduction.claim, call)?;
                self.state.given.push((comparison, Lemma { family: call.family, number, measure: None }));
            }
        }
        Ok(())
    }

    fn select(&mut self, order: &Order<usize>, call: Call) -> Checked<Order<Operand>> {
        order.try_map(&mut |&position| Operand::argument(self.store, Head::Const(call.family), call.args, position))
    }

    fn compare(
        &mut self,
        (small_order, small): (&Order<usize>, Call),
        relation: Relation,
        (large_order, large): (&Order<usize>, Call),
    ) -> Checked<Comparison<Operand>> {
        Ok(Comparison { smaller: self.select(small_order, small)?, relation, larger: self.select(large_order, large)? })
    }

    /// What a `%reduces` of the family says of this call.
    fn instance(&mut self, claim: &Comparison<usize>, call: Call) -> Checked<Comparison<Operand>> {
        self.compare((&claim.smaller, call), claim.relation, (&claim.larger, call))
    }

    fn holds(&mut self, goal: &Comparison<Operand>, measure: Option<Const>) -> Checked<bool> {
        follows(self.store, self.facts, self.state.reliance, measure, &self.state.given, goal)
    }

    fn require_reduction(&mut self, lemma: Lemma, head: Call, under: usize) -> Checked {
        let reduction = self.facts.reductions(lemma.family).nth(lemma.number).expect("a lemma has been recorded");
        let goal = self.instance(&reduction.claim, head)?;
        if self.holds(&goal, lemma.measure)? {
            return Ok(());
        }
        let unproved = self.unproved(head.family, head.family, &goal)?;
        self.report(under, Problem::NoReduction(Box::new(unproved)))
    }

    /// Whether an assumption, or a later `%clause`, may let `call` lead back to `head`.
    fn is_on_cycle(&mut self, call: Call, head: Call) -> Checked<bool> {
        match self.state.calls {
            Some(calls) if self.facts.below_or_same(head.family, call.family) => {
                calls.leads(self.store, call.family, head.family)
            }
            _ => Ok(false),
        }
    }

    fn require_decrease(&mut self, call: Call, head: Call, under: usize) -> Checked {
        let (callee, caller) = match [call, head].map(|each| self.facts.termination(each.family)) {
            [Some(callee), Some(caller)] => (callee, caller),
            [None, _] => return self.report(under, Problem::Lacks(call.family, Requirement::Order)),
            [_, None] => return self.report(under, Problem::Lacks(head.family, Requirement::Order)),
        };
        let is_on_cycle = self.is_on_cycle(call, head)?;
        if is_on_cycle && !Arc::ptr_eq(&callee.group, &caller.group) {
            return self.report(under, Problem::Circular(call.family));
        }
        let together = self.facts.termination_in(head.family, &callee.group);
        let Some(together) = together.filter(|_| is_on_cycle || self.state.aim == Aim::Termination) else {
            return Ok(());
        };
        let closed = self.close(call, false)?;
        let goal = self.compare((&callee.order, closed), callee.demand_on(together), (&caller.order, head))?;
        if self.holds(&goal, None)? {
            return Ok(());
        }
        let decreasing = if call.family == head.family { self.decreasing(call, head)? } else { Vec::new() };
        let unproved = Unproved { decreasing, ..self.unproved(call.family, head.family, &goal)? };
        self.report(under, Problem::NoDecrease(Box::new(unproved)))
    }

    fn decreasing(&mut self, call: Call, head: Call) -> Checked<Vec<usize>> {
        let implicit = self.store.signature().entry(call.family).implicit as usize;
        let (call, modes) = (self.close(call, true)?, self.facts.modes(call.family).unwrap_or_default());
        let mut decreasing = Vec::new();
        for position in (implicit..modes.len()).filter(|&position| modes[position] == Mode::Input) {
            let order = Order::Subterm(position);
            let goal = self.compare((&order, call), Relation::Less, (&order, head))?;
            if self.holds(&goal, None)? {
                decreasing.push(position - implicit);
            }
        }
        Ok(decreasing)
    }

    fn unproved(&mut self, family: Const, caller: Const, goal: &Comparison<Operand>) -> Checked<Unproved> {
        let mut exhibit = TermPacker::new(Vec::new());
        let mut pack = |comparison: &Comparison<Operand>| -> Checked<Comparison<packed::Term>> {
            let mut side = |order: &Order<Operand>| order.try_map(&mut |leaf| exhibit.pack(self.store, leaf.term));
            let (smaller, larger) = (side(&comparison.smaller)?, side(&comparison.larger)?);
            Ok(Comparison { smaller, relation: comparison.relation, larger })
        };
        let Descent { given, reliance, .. } = &self.state;
        let withheld = given.iter().find_map(|&(_, lemma)| reliance.reason(lemma)).cloned();
        let (goal, given) =
            (pack(goal)?, given.iter().map(|(comparison, _)| pack(comparison)).collect::<Checked<_>>()?);
        Ok(Unproved { family, caller, goal, given, names: exhibit.names(), decreasing: Vec::new(), withheld })
    }
}

//! Proposes the steps of one proof. Nothing here is trusted: a mistake can only make the verifier refuse.

use std::collections::BTreeSet;
use std::rc::Rc;

use lf_core::{Const, Limit, Meter, Metered};
use lf_totality::{
    Case, Claim, Head, Mode, Outcome, Proof, Refusal, Statement, Step, Term, Terms, TheoremId, Theory, View,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::Clause;
use super::library::Library;
use super::matching::Found;
use crate::coverage::{Choice, Plan, Plans};

/// Why a claim that has passed its checks has no verified proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The verifier has refused a step.
    Refused(Refusal),
    /// No clause was found for a case.
    Uncovered,
    /// The outputs of a premise of this family were not matched.
    Unmatched(Const),
    /// There is no theorem to cite about this family.
    NoTheorem(Const),
    /// A context was not fitted to this family's world.
    Misfit(Const),
    /// No value was found for a variable that nothing determines.
    NoWitness,
    /// The proof was verified, but a later declaration has changed a family that it is about.
    Lapsed,
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Failure::Refused(refusal)
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Failure::Refused(Refusal::Limit(limit))
    }
}

impl Failure {
    /// The limit, if one was reached.
    pub fn limit(self) -> Option<Limit> {
        if let Failure::Refused(Refusal::Limit(limit)) = self { Some(limit) } else { None }
    }
}

pub(super) type Built<T = ()> = Result<T, Failure>;

/// Stands between the builder and [`Proof::apply`], to record or to change each step. A step may be refused and the
/// proof still go on.
pub type Relay<'r> = &'r mut dyn FnMut(&mut Proof<'_>, Step) -> Result<Outcome, Refusal>;

/// Tries to close the present case, perhaps by the clause that it is given. False if it does not apply.
pub(super) type Leaf<'l, 'b, 't> = &'l mut dyn FnMut(&mut Builder<'b, 't>, Option<Const>) -> Built<bool>;

pub(super) struct Builder<'b, 't> {
    pub proof: &'b mut Proof<'t>,
    pub theory: &'t Theory,
    pub statement: &'t Statement,
    pub library: &'b Library,
    pub plans: &'b Plans,
    pub relay: Option<Relay<'b>>,
    pub clauses: FxHashMap<Const, Rc<Clause>>,
    /// The theorems whose worlds are known to include the statement's.
    pub included: FxHashSet<TheoremId>,
    /// The families that have been called so far.
    pub called: BTreeSet<Const>,
    /// The variables of the running clause that may have got values, in that order.
    pub found: Found,
}

impl Metered for Builder<'_, '_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self.proof.meter()
    }
}

/// Takes `proof` to its end, by the choices of `plans`.
pub(super) fn build<'b>(
    proof: &'b mut Proof<'_>,
    library: &'b Library,
    plans: &'b Plans,
    relay: Option<Relay<'b>>,
) -> Built {
    let (theory, (clauses, included, called, found)) = (proof.theory(), Default::default());
    let statement = theory.statement(proof.theorem());
    let mut builder = Builder { proof, theory, statement, library, plans, relay, clauses, included, called, found };
    match statement.claim {
        Claim::Total { .. } | Claim::Covers { .. } => {
            let inputs = builder.proof.goal().arguments.clone();
            builder.follow(&plans.inputs, &inputs, Failure::Uncovered, &mut |this, hint| this.cover(&inputs, hint))
        }
        Claim::Unique { .. } => builder.prove_unique(),
        Claim::Reduces { .. } => builder.prove_reduces(),
    }
}

impl<'b, 't> Builder<'b, 't> {
    #[inline]
    pub fn terms(&mut self) -> &mut Terms<'t> {
        self.proof.terms()
    }

    pub fn step(&mut self, step: &Step) -> Result<Outcome, Refusal> {
        match &mut self.relay {
            Some(relay) => relay(self.proof, step.clone()),
            None => self.proof.apply(step),
        }
    }

    /// Splits the unknown at the head of `term`, and lets `each` close every case.
    pub fn split(&mut self, term: Term, mut each: impl FnMut(&mut Self, Case) -> Built) -> Built {
        let (unknown, outer) = (self.terms().as_unknown(term)?.ok_or(Failure::Uncovered)?, self.proof.cases().len());
        self.step(&Step::Split(unknown))?;
        while let Some(case) = { self.proof.cases().next_back().filter(|_| self.proof.cases().len() > outer) } {
            self.deeper(|this| each(this, case))?;
        }
        Ok(())
    }

    /// Closes the present case by splitting what `plan` does among `arguments`, and with `leaf` at the ends.
    pub fn follow(&mut self, plan: &Plan, arguments: &[Term], stuck: Failure, leaf: Leaf<'_, 'b, 't>) -> Built {
        if self.contract()? {
            return Ok(());
        }
        let (path, cases) = match plan {
            Plan::Split { path, cases } => (path, cases),
            &Plan::Clause(clause) => return if leaf(self, Some(clause))? { Ok(()) } else { Err(stuck) },
            Plan::Evident => return if leaf(self, None)? { Ok(()) } else { Err(stuck) },
        };
        let Some(term) = self.at(arguments, path)? else { return self.follow(&Plan::Evident, arguments, stuck, leaf) };
        // The verifier may know more of the case than the plan did, and may number its locals differently.
        let (library, mut locals) =
            (self.library, cases.iter().filter(|(choice, _)| matches!(choice, Choice::Local(_))));
        let mut go_on = |this: &mut Self, case: Case| {
            let find =
                |place| cases.binary_search_by_key(&place, |(choice, _)| choice.place()).ok().map(|at| &cases[at]);
            let planned = match case {
                Case::Constant(constant) => find((0, constant.0, 0)),
                Case::Local(_) => locals.next(),
                Case::Assumption(block, position) => find((2, library.block_name(block).0.0, position)),
            };
            this.follow(planned.map_or(&Plan::Evident, |(_, plan)| plan), arguments, stuck, leaf)
        };
        let case = match self.terms().view(term) {
            View::App(Head::Const(constant), _) => Case::Constant(constant),
            View::App(Head::Bound(index), _) => Case::Local(index),
            View::App(Head::Free(variable), _) if let Some((block, position, _)) = self.terms().parameter(variable) => {
                Case::Assumption(block, position)
            }
            _ => return self.split(term, go_on),
        };
        self.deeper(|this| go_on(this, case))
    }

    /// The atomic term at the end of a path.
    fn at(&mut self, arguments: &[Term], path: &[u32]) -> Built<Option<Term>> {
        let (terms, mut found) = (self.terms(), None);
        for &position in path {
            let next = match found.map(|term| terms.view(term)) {
                Some(View::App(_, args)) => terms.args(args).get(position as usize),
                Some(_) => None,
                None => arguments.get(position as usize),
            };
            let Some(&(mut term)) = next else { return Ok(None) };
            term = terms.resolve(term)?;
            while let View::Lam(_, body) = terms.view(term) {
                term = terms.resolve(body)?;
            }
            found = Some(term);
        }
        Ok(found.filter(|&term| term != Term::TYPE))
    }

    /// Closes a case of the inputs by the first clause or assumption that matches.
    fn cover(&mut self, inputs: &[Term], hint: Option<Const>) -> Built<bool> {
        if let Some(clause) = hint
            && self.try_clause(Head::Const(clause), inputs)?
        {
            return Ok(true);
        }
        let family = self.statement.family;
        for variable in self.terms().variables() {
            let terms = self.terms();
            if terms.parameter(variable).is_some()
                && terms.value(variable).is_none()
                && terms.family(terms.binder(variable).ty) == Some(family)
                && self.try_clause(Head::Free(variable), inputs)?
            {
                return Ok(true);
            }
        }
        for &clause in self.theory.constants(family).iter().chain(self.library.definitions(family)) {
            if self.try_clause(Head::Const(clause), inputs)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The positions of the inputs, or of the other arguments.
pub(super) fn positions(modes: &[Mode], are_inputs: bool) -> impl Iterator<Item = usize> + Clone + '_ {
    (0..modes.len()).filter(move |&position| (modes[position] == Mode::Input) == are_inputs)
}

//! The state of the reference checker, and its ways of writing a step down.

use lf_core::declarative::{Builder, Derivation, Judgment, Rule, Step, StepId};
use lf_core::terms::{Context, Expr, Store, Term};
use lf_core::{Meter, Metered};
use lf_equality::reference::{self, Run, Strategy};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::levels::Rules;

/// About how long the derivation of a declaration is, for making room.
const STEPS_PER_NODE: usize = 3;
const MOST_RESERVED_STEPS: usize = 1 << 16;

/// Something to derive in a context. Terms are keyed by [`Expr::id`], so that steps keep the user's names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    Infer(u32),
    Reduce(u32),
    Structural(reference::StepId),
    Directed(reference::StepId, Option<u32>),
}

impl Goal {
    pub fn infer(term: Term) -> Goal {
        Goal::Infer(Expr::from(term).id())
    }

    pub fn directed(step: reference::StepId, at: Option<Term>) -> Goal {
        Goal::Directed(step, at.map(|at| Expr::from(at).id()))
    }

    pub fn reduce(term: Term) -> Goal {
        Goal::Reduce(Expr::from(term).id())
    }
}

/// The reference checker, which writes down a derivation of all that it accepts.
///
/// As in the paper, each method presupposes a valid signature and context. [`Certifier::signature`] and
/// [`Certifier::context`] check them, and [`Certifier::finish`] does both.
pub struct Certifier<'s> {
    pub(crate) store: &'s mut Store,
    pub(crate) steps: Builder,
    pub(crate) run: Run,
    derived: FxHashMap<(u32, Goal), StepId>,
    /// How many declarations are in scope.
    pub(crate) scope: usize,
}

impl Metered for Certifier<'_> {
    fn meter(&mut self) -> &mut Meter {
        self.store.meter()
    }
}

impl<'s> Certifier<'s> {
    /// A certifier that compares terms by [`Strategy::Lazy`].
    pub fn new(store: &'s mut Store) -> Self {
        Self::with_strategy(store, Strategy::Lazy)
    }

    /// A certifier that compares terms by `strategy`.
    pub fn with_strategy(store: &'s mut Store, strategy: Strategy) -> Self {
        let scope = usize::MAX;
        Certifier { store, steps: Builder::default(), run: Run::new(strategy), derived: FxHashMap::default(), scope }
    }

    /// A certifier for a declaration of so many nodes, whose derivation only the verifier will read.
    pub(crate) fn for_declaration(store: &'s mut Store, size: usize) -> Self {
        let steps = size.saturating_mul(STEPS_PER_NODE).min(MOST_RESERVED_STEPS);
        let derived = FxHashMap::with_capacity_and_hasher(steps, Default::default());
        Certifier { steps: Builder::repeating(steps), derived, scope: 0, ..Certifier::new(store) }
    }

    /// The store.
    pub fn store(&mut self) -> &mut Store {
        self.store
    }

    /// The steps so far.
    pub fn steps(&self) -> &[Step] {
        self.steps.steps()
    }

    /// What `step` concludes.
    pub fn judgment(&self, step: StepId) -> Judgment {
        self.steps[step]
    }

    /// The classifier in the conclusion of `step`. A kind has none.
    pub fn classifier(&self, step: StepId) -> Option<Term> {
        self.steps[step].claim.parts()?.2
    }

    /// The derivation of `conclusion`, with the validity of its context and of the whole signature, and nothing else.
    pub fn finish(mut self, conclusion: StepId) -> Result<Derivation, Error> {
        let signature = self.signature()?;
        let context = self.context(self.steps[conclusion].context)?;
        let (steps, [signature, context, conclusion]) = self.extract([signature, context, conclusion]);
        Ok(Derivation { steps, signature, context, conclusion })
    }

    /// The steps that `roots` rest on, in their order, and the new positions of the roots.
    pub fn extract<const N: usize>(self, roots: [StepId; N]) -> (Vec<Step>, [StepId; N]) {
        let mut steps = self.steps.into_steps();
        let mut needed = vec![false; steps.len()];
        roots.iter().for_each(|root| needed[root.index()] = true);
        for (index, step) in steps.iter().enumerate().rev() {
            if needed[index] {
                step.premises.iter().for_each(|premise| needed[premise.index()] = true);
            }
        }
        let (mut moved, mut kept) = (Vec::with_capacity(steps.len()), 0);
        steps.retain_mut(|step| {
            let keep = needed[moved.len()];
            step.premises.iter_mut().for_each(|premise| *premise = moved[premise.index()]);
            moved.push(StepId(kept));
            kept += u32::from(keep);
            keep
        });
        (steps, roots.map(|root| moved[root.index()]))
    }

    /// Derives `goal` by `derive`, unless it has been derived before.
    pub(crate) fn once(
        &mut self,
        context: Context,
        goal: Goal,
        derive: impl FnOnce(&mut Self) -> Result<StepId, Error>,
    ) -> Result<StepId, Error> {
        self.store.charge(0)?;
        if let Some(&step) = self.derived.get(&(context.id(), goal)) {
            return Ok(step);
        }
        let step = self.deeper(derive)?;
        self.store.charge(3 * size_of::<((u32, Goal), StepId)>())?;
        self.derived.insert((context.id(), goal), step);
        Ok(step)
    }

    /// Puts the first `scope` declarations in scope. What was derived with more of them may not be used.
    pub(crate) fn set_scope(&mut self, scope: usize) {
        if scope < self.scope {
            self.derived = FxHashMap::default();
        }
        self.scope = scope;
    }

    pub(crate) fn axiom(&mut self, rule: Rule, context: Context, subject: Option<Term>) -> Result<StepId, Error> {
        Ok(self.steps.axiom(self.store, rule, context, subject)?)
    }

    /// The one of `rules` that is about `constant`.
    pub(crate) fn constant(&mut self, rules: Rules, context: Context, constant: Term) -> Result<StepId, Error> {
        self.axiom(rules.about(constant).ok_or(Error::LEVEL)?, context, Some(constant))
    }

    pub(crate) fn by(&mut self, rule: Rule, premises: &[StepId]) -> Result<StepId, Error> {
        Ok(self.steps.infer(self.store, rule, premises)?)
    }

    /// The one of `rules` that is at the level of `subject`.
    pub(crate) fn by_level(&mut self, rules: Rules, subject: Term, premises: &[StepId]) -> Result<StepId, Error> {
        self.by(rules.about(subject).ok_or(Error::LEVEL)?, premises)
    }

    /// The subject of a typing or the left side of an equality, the right side, and the classifier.
    pub(crate) fn parts(&self, step: StepId) -> (Term, Option<Term>, Option<Term>) {
        self.steps[step].claim.parts().expect("the step is a typing or an equality")
    }
}

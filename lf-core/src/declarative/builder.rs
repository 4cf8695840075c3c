//! Writing derivations down: give the rule and the premises, and the conclusion is worked out.

use std::hash::BuildHasher;
use std::ops::Index;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::inference::{axiom, conclude};
use super::verify::gather;
use super::{Claim, Fault, Judgment, Rule, Step, StepId};
use crate::terms::{Context, Store, Term};

/// What a step costs in memory: itself, its premises and its place in the table, with room to grow.
const STEP_BYTES: usize = 2 * size_of::<Step>() + 64;

/// A growing list of steps, in which a repeated step is written once.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    steps: Vec<Step>,
    by_hash: FxHashMap<u64, StepId>,
    may_repeat: bool,
    /// Room for the premises of one step.
    judgments: Vec<Judgment>,
}

impl Builder {
    /// For about so many steps that nobody reads, so that it is not worth looking for repeated ones. Unstable.
    #[doc(hidden)]
    pub fn repeating(capacity: usize) -> Builder {
        Builder { steps: Vec::with_capacity(capacity), may_repeat: true, ..Builder::default() }
    }

    /// Adds a step by a rule without premises. `subject` is the variable or the constant, if the rule has one.
    pub fn axiom(
        &mut self,
        store: &mut Store,
        rule: Rule,
        context: Context,
        subject: Option<Term>,
    ) -> Result<StepId, Fault> {
        let conclusion = axiom(store, rule, context, subject)?;
        self.add(store, Step { rule, premises: Box::new([]), conclusion })
    }

    /// Adds a step by a rule with premises.
    pub fn infer(&mut self, store: &mut Store, rule: Rule, premises: &[StepId]) -> Result<StepId, Fault> {
        gather(store, &self.steps, premises, &mut self.judgments)?;
        let conclusion = conclude(store, rule, &self.judgments)?;
        self.add(store, Step { rule, premises: premises.into(), conclusion })
    }

    /// Adds the assumption that [`verify_extension`](super::verify_extension) starts from.
    pub fn assume_signature(&mut self, store: &mut Store, known: usize) -> Result<StepId, Fault> {
        let conclusion = Judgment { context: Context::EMPTY, claim: Claim::Signature(known) };
        self.add(store, Step { rule: Rule::SigEmpty, premises: Box::new([]), conclusion })
    }

    /// Words the conclusion of `step` as `judgment`, if the two differ only in the names of variables.
    pub fn rename(&mut self, step: StepId, judgment: Judgment) {
        let conclusion = &mut self.steps[step.index()].conclusion;
        if *conclusion == judgment {
            *conclusion = judgment;
        }
    }

    /// The steps so far.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The steps.
    pub fn into_steps(self) -> Vec<Step> {
        self.steps
    }

    fn add(&mut self, store: &mut Store, step: Step) -> Result<StepId, Fault> {
        let id = StepId(self.steps.len() as u32);
        if !self.may_repeat {
            // Steps that name their variables differently are kept apart, so that each reads as the user wrote it.
            let hash = FxBuildHasher.hash_one((&step, step.conclusion.context.id()));
            if let Some(&same) = self.by_hash.get(&hash).filter(|same| self.steps[same.index()] == step) {
                return Ok(same);
            }
            self.by_hash.insert(hash, id);
        }
        store.charge(STEP_BYTES)?;
        self.steps.push(step);
        Ok(id)
    }
}

impl Index<StepId> for Builder {
    type Output = Judgment;

    /// The conclusion of a step.
    fn index(&self, step: StepId) -> &Judgment {
        &self.steps[step.index()].conclusion
    }
}

//! The verifier: every step follows by its rule from earlier ones, and the presuppositions are proved too.

use super::inference::{axiom, conclude};
use super::{Claim, Derivation, Judgment, Rule, Step, StepId};
use crate::terms::{Shape, Store};
use crate::{Limit, Metered};

/// Why a step does not stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It names a step that is not an earlier one.
    NotEarlier,
    /// The premises are not those of the rule, in number, form or content.
    Premises,
    /// The contexts of the premises are not related as the rule demands.
    Contexts,
    /// The variable is not in the context, or the constant is not in the signature.
    Undeclared,
    /// The variable of an extensionality step is free in a function that it compares.
    NotFresh,
    /// The rule concludes this judgment, and the step states another.
    Conclusion(Judgment),
    /// A declaration is justified with the help of itself or of a later one.
    Circular,
    /// The step should conclude that the whole signature is valid.
    SignatureUnproved,
    /// The step should conclude that the context of the final judgment is valid.
    ContextUnproved,
    /// A limit was reached, so nothing is known about the step.
    Limit(Limit),
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::Limit(limit)
    }
}

/// The first step that does not stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadStep {
    /// The step.
    pub step: StepId,
    /// What is wrong with it.
    pub fault: Fault,
}

impl std::fmt::Display for BadStep {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "step {} does not stand: {:?}", self.step.0, self.fault)
    }
}

impl std::error::Error for BadStep {}

/// Returns the judgment that `derivation` proves in the signature of `store`, which it must also prove valid.
pub fn verify(store: &mut Store, derivation: &Derivation) -> Result<Judgment, BadStep> {
    let steps = &derivation.steps;
    verify_steps(store, steps, 0)?;
    let proved = concluded(steps, derivation.conclusion)?;
    if concluded(steps, derivation.context)? != (Judgment { context: proved.context, claim: Claim::Context }) {
        return Err(BadStep { step: derivation.context, fault: Fault::ContextUnproved });
    }
    proves_signature(store, steps, derivation.signature)?;
    Ok(proved)
}

/// Verifies that the last of `steps` proves the signature valid, *assuming* that its first `known` declarations are.
/// The assumption is a [`Rule::SigEmpty`] step that concludes `Claim::Signature(known)`.
///
/// This lets a long signature be verified a declaration at a time.
pub fn verify_extension(store: &mut Store, steps: &[Step], known: usize) -> Result<(), BadStep> {
    verify_steps(store, steps, known)?;
    proves_signature(store, steps, StepId(steps.len().saturating_sub(1) as u32))
}

fn concluded(steps: &[Step], step: StepId) -> Result<Judgment, BadStep> {
    steps.get(step.index()).map(|step| step.conclusion).ok_or(BadStep { step, fault: Fault::NotEarlier })
}

fn proves_signature(store: &Store, steps: &[Step], step: StepId) -> Result<(), BadStep> {
    let whole = concluded(steps, step)?.claim == Claim::Signature(store.signature().len());
    if whole { Ok(()) } else { Err(BadStep { step, fault: Fault::SignatureUnproved }) }
}

fn verify_steps(store: &mut Store, steps: &[Step], known: usize) -> Result<(), BadStep> {
    // For each step, how much of the signature its derivation reads. It holds in every signature that starts so.
    let (mut reads, mut premises) = (Vec::with_capacity(steps.len()), Vec::new());
    for (index, step) in steps.iter().enumerate() {
        let verdict = gather(store, &steps[..index], &step.premises, &mut premises)
            .and_then(|()| verify_step(store, step, &premises, &reads, known));
        reads.push(verdict.map_err(|fault| BadStep { step: StepId(index as u32), fault })?);
    }
    Ok(())
}

/// Puts the conclusions of `premises`, which must be among the `earlier` steps, in `judgments`.
pub(super) fn gather(
    store: &mut Store,
    earlier: &[Step],
    premises: &[StepId],
    judgments: &mut Vec<Judgment>,
) -> Result<(), Fault> {
    store.charge(0)?;
    store.meter().allocate(4 * premises.len() * size_of::<Judgment>())?;
    judgments.clear();
    for premise in premises {
        judgments.push(earlier.get(premise.index()).ok_or(Fault::NotEarlier)?.conclusion);
    }
    Ok(())
}

/// Returns how many declarations the derivation of `step` reads.
fn verify_step(
    store: &mut Store,
    step: &Step,
    premises: &[Judgment],
    reads: &[usize],
    known: usize,
) -> Result<usize, Fault> {
    let Judgment { context, claim } = step.conclusion;
    let subject = claim.parts().map(|(subject, ..)| subject);

    let mut expected = match premises {
        [] => axiom(store, step.rule, context, subject)?,
        _ => conclude(store, step.rule, premises)?,
    };
    if step.rule == Rule::SigEmpty {
        expected.claim = Claim::Signature(known);
    }
    if expected != step.conclusion {
        return Err(Fault::Conclusion(expected));
    }

    let read = match (step.premises.iter().map(|premise| reads[premise.index()]).max(), subject) {
        (Some(read), _) => read,
        (None, _) if step.rule.is_about_products() => 0,
        (None, Some(subject)) if let Shape::Constant(c) = store.shape(subject) => c.index() + 1,
        (None, _) => 0,
    };
    match premises.first() {
        Some(&Judgment { claim: Claim::Signature(before), .. }) if read > before => Err(Fault::Circular),
        _ => Ok(read),
    }
}

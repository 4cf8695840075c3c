//! Forgeries of a derivation's shape and presuppositions. Those of a single step are in `rules.rs`.

use lf_certify::Certifier;
use lf_core::declarative::{BadStep, Builder, Claim, Derivation, Fault, Rule, Step, StepId, verify, verify_extension};
use lf_core::terms::{Context, Entry, Kind, Store};
use lf_core::{Const, Limit, Limits, Meter, Metered};

use crate::notation::World;

fn fault(store: &mut Store, derivation: &Derivation) -> Fault {
    verify(store, derivation).unwrap_err().fault
}

/// Adds a step, and returns its position.
fn append(world: &mut World, derivation: &mut Derivation, rule: Rule, premises: &[StepId], text: &str) -> StepId {
    derivation.steps.push(Step { rule, premises: premises.into(), conclusion: world.judgment(text) });
    StepId(derivation.steps.len() as u32 - 1)
}

#[test]
fn a_premise_must_be_an_earlier_step() {
    let mut world = World::standard();
    let sound = world.derive("a : i").unwrap();
    let next = StepId(sound.steps.len() as u32);
    for premise in [next, StepId(next.0 + 1), StepId(u32::MAX)] {
        // `a = b` by symmetry from `b = a`, by symmetry from `a = b`.
        let mut forged = sound.clone();
        forged.conclusion = append(&mut world, &mut forged, Rule::ObjEqSym, &[premise], "a = b : i");
        append(&mut world, &mut forged, Rule::ObjEqSym, &[next], "b = a : i");
        assert_eq!(verify(&mut world.store, &forged), Err(BadStep { step: next, fault: Fault::NotEarlier }));
    }
}

#[test]
fn the_roots_must_be_steps() {
    let mut world = World::standard();
    let sound = world.derive("a : i").unwrap();
    let beyond = StepId(sound.steps.len() as u32);
    for forged in [
        Derivation { conclusion: beyond, ..sound.clone() },
        Derivation { context: beyond, ..sound.clone() },
        Derivation { signature: beyond, ..sound.clone() },
        Derivation { steps: Vec::new(), ..sound },
    ] {
        assert_eq!(fault(&mut world.store, &forged), Fault::NotEarlier);
    }
}

#[test]
fn the_context_must_be_proved_valid() {
    let mut world = World::standard();
    let mut forged = world.derive("{x:i} ⊢ x : i").unwrap();
    let valid_context = forged.context;
    forged.conclusion = append(&mut world, &mut forged, Rule::ObjVar, &[], "{x:p t} ⊢ x : p t");
    for context in [valid_context, forged.conclusion] {
        forged.context = context;
        assert_eq!(fault(&mut world.store, &forged), Fault::ContextUnproved);
    }
}

#[test]
fn the_whole_signature_must_be_proved_valid() {
    let mut world = World::standard();
    let sound = world.derive("a : i").unwrap();
    let forged = Derivation { signature: sound.conclusion, ..sound.clone() };
    assert_eq!(fault(&mut world.store, &forged), Fault::SignatureUnproved);

    let ill_typed = world.family(Context::EMPTY, "p t");
    world.store.declare(Entry::Object(ill_typed, None));
    assert_eq!(fault(&mut world.store, &sound), Fault::SignatureUnproved);
}

#[test]
fn a_variable_or_a_constant_must_be_declared() {
    let mut world = World::standard();
    let sound = world.derive("{x:i} ⊢ x : i").unwrap();
    let i = world.family(Context::EMPTY, "i");
    let (variable, constant) = (world.store.variable(1), world.store.object_constant(Const(99)));
    for (rule, subject) in [(Rule::ObjVar, variable), (Rule::ObjConst, constant)] {
        let mut forged = sound.clone();
        let step = &mut forged.steps[sound.conclusion.index()];
        (step.rule, step.conclusion.claim) = (rule, Claim::HasType(subject, i));
        assert_eq!(fault(&mut world.store, &forged), Fault::Undeclared);
    }
}

/// `false : type. c : false = c.` and `false : type. c : false = d. d : false.`
#[test]
fn a_definition_cannot_use_itself_or_a_later_constant() -> Result<(), Fault> {
    for used in [Const(1), Const(2)] {
        let (store, mut steps) = (&mut Store::default(), Builder::default());
        let absurd = store.declare(Entry::Family(Kind::TYPE, None));
        let (absurd, body) = (store.family_constant(absurd), store.object_constant(used));
        store.declare(Entry::Object(absurd, Some(body)));
        store.declare(Entry::Object(absurd, None));

        let mut axiom = |rule, subject| steps.axiom(store, rule, Context::EMPTY, subject);
        let (empty, kind) = (axiom(Rule::SigEmpty, None)?, axiom(Rule::KindType, None)?);
        let (ty, proof) = (axiom(Rule::FamConst, Some(absurd.into()))?, axiom(Rule::ObjConst, Some(body.into()))?);
        let context = axiom(Rule::CtxEmpty, None)?;
        let one = steps.infer(store, Rule::SigFamily, &[empty, kind])?;
        let two = steps.infer(store, Rule::SigObjectDef, &[one, ty, proof])?;
        let signature = steps.infer(store, Rule::SigObject, &[two, ty])?;
        let forged = Derivation { steps: steps.into_steps(), signature, context, conclusion: proof };
        assert_eq!(verify(store, &forged), Err(BadStep { step: two, fault: Fault::Circular }));
    }
    Ok(())
}

/// The later constant occurs in no declaration, and only in the middle of a chain of equalities.
#[test]
fn a_declaration_cannot_be_justified_by_a_detour_through_a_later_one() {
    let mut world = World::new("i : type.  a : i.  b : i = a.  j : type = i.");
    let mut forged = world.derive("2 sig").unwrap();
    let two = forged.conclusion;
    let mut step = |rule, premises: &[StepId], text| append(&mut world, &mut forged, rule, premises, text);
    let (ty, a) = (step(Rule::FamConst, &[], "i : type"), step(Rule::ObjConst, &[], "a : i"));
    let unfold = step(Rule::FamEqUnfold, &[], "j = i : type");
    let fold = step(Rule::FamEqSym, &[unfold], "i = j : type");
    let there = step(Rule::ObjConv, &[a, fold], "a : j");
    let back = step(Rule::ObjConv, &[there, unfold], "a : i");
    let three = step(Rule::SigObjectDef, &[two, ty, back], "3 sig");
    assert_eq!(verify(&mut world.store, &forged), Err(BadStep { step: three, fault: Fault::Circular }));
}

#[test]
fn an_ascription_must_be_proved() {
    let mut world = World::new("i : type.  o : type.  a : i.  b : i = (a : i).");
    let sound = world.derive("b : i").unwrap();
    let mut forged = sound.clone();
    let premises = &mut forged.steps[sound.signature.index()].premises;
    *premises = premises[..3].into();
    assert_eq!(fault(&mut world.store, &forged), Fault::Premises);

    // Without its false ascription this signature is valid.
    let mut world = World::new("i : type.  o : type.  a : i.  b : i = (a : o).");
    assert!(matches!(world.derive("b : i"), Err(lf_certify::Error::Unequal(..))));
}

#[test]
fn an_assumed_signature_proves_nothing_by_itself() -> Result<(), Fault> {
    let mut world = World::new("i : type.  o : type.");
    let (store, mut steps) = (&mut world.store, Builder::default());
    let context = steps.axiom(store, Rule::CtxEmpty, Context::EMPTY, None)?;
    let (one, kind) = (steps.assume_signature(store, 1)?, steps.axiom(store, Rule::KindType, Context::EMPTY, None)?);
    let signature = steps.infer(store, Rule::SigFamily, &[one, kind])?;
    let steps = steps.into_steps();

    assert_eq!(verify_extension(store, &steps, 1), Ok(()));
    assert_eq!(verify_extension(store, &steps, 0).unwrap_err().step, one);
    assert_eq!(verify_extension(store, &steps[..2], 1).unwrap_err().fault, Fault::SignatureUnproved);
    assert_eq!(verify(store, &Derivation { steps, signature, context, conclusion: kind }).unwrap_err().step, one);
    Ok(())
}

#[test]
fn a_limit_is_not_a_verdict() {
    let mut world = World::standard();
    let sound = world.derive("every (id a) : p a").unwrap();
    let mut limits = Limits::default();
    limits.work = 10;
    *world.store.meter() = Meter::new(limits);
    assert_eq!(fault(&mut world.store, &sound), Fault::Limit(Limit::Work));
}

#[test]
fn repeated_subderivations_are_shared() {
    let mut world = World::standard();
    let (g, mut tree) = (world.object(Context::EMPTY, "g"), world.object(Context::EMPTY, "a"));
    for _ in 0..100 {
        let half = world.store.apply(g, tree);
        tree = world.store.apply(half, tree);
    }
    let mut certifier = Certifier::new(&mut world.store);
    let step = certifier.infer(Context::EMPTY, tree.into()).unwrap();
    assert_eq!(certifier.steps().len(), 202);
    let derivation = certifier.finish(step).unwrap();
    assert!(verify(&mut world.store, &derivation).is_ok());
}

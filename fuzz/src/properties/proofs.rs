//! A verified proof runs, and a forged proof that still verifies proves something true.

use lf_core::Meter;
use lf_driver::{Dialect, Verdict};
use lf_totality::{Claim, Proof, Refusal};

use crate::develop::{Dice, development_and_afterthoughts, session};
use crate::engines::{fast, limits};
use crate::oracle::{Development, Head, Term, contexts};
use crate::probe::{Probe, Undecided};
use crate::proofs::{Forger, Halt, Recording, run};

/// For each forgery of a development: the chance of damage, and whether the signature gets further constants.
const FORGERIES: [(usize, bool); 4] = [(0, true), (5, true), (15, false), (35, false)];

pub fn property(input: &[u8], probe: &mut Probe) -> Result<(), Undecided> {
    let (text, afterthoughts) = development_and_afterthoughts(input);
    probe.exhibit("elf", || &text);
    let Some(original) = record(&text) else {
        probe.count("developments", "Not verified");
        return Ok(());
    };
    probe.count("developments", "Verified");
    let intact = Development::read(&text, session()).expect("it has been accepted");
    if let Some(fault) = run_all(&original, &intact, "runs of proofs", probe)? {
        panic!("{fault}\n{text}");
    }
    let mut dice = Dice::new(input.iter().map(|&byte| u64::from(byte)).sum());
    let replayed = forge(&original, &intact, 0, &mut dice, &mut Probe::default())?;
    assert_eq!(replayed.theorems.len(), original.theorems.len(), "a proof is refused the second time\n{text}");
    let is_well_typed = |line: &&String| Development::read(&format!("{text}{line}"), session()).is_some();
    let text = afterthoughts.iter().filter(is_well_typed).fold(text.clone(), |text, line| text + line);
    let extended = Development::read(&text, session()).expect("the afterthoughts do not depend on each other");
    for (damage, is_extended) in FORGERIES {
        let development = if is_extended { &extended } else { &intact };
        let forged = forge(&original, development, damage, &mut dice, probe)?;
        (forged.theorems.len()..original.theorems.len()).for_each(|_| probe.count("forgeries", "Refused"));
        for (&id, theorem) in &forged.theorems {
            probe.count("forgeries", "Verified");
            if let Some(counterexample) = forged.claim(id).examine(&development.signature).counterexample {
                panic!("a forged proof of {:?} verifies, but {counterexample}\n{text}", theorem.statement);
            }
        }
        if let Some(fault) = run_all(&forged, development, "runs of forgeries", probe)? {
            panic!("a forged proof verifies, but {fault}\n{text}");
        }
    }
    Ok(())
}

/// The proofs of a text, if it is accepted.
fn record(text: &str) -> Option<Recording> {
    let (mut session, mut recording) = (session(), Recording::default());
    session.load_text("development", text, Dialect::Twelf);
    (session.summary().verdict() == Verdict::Accepted).then_some(())?;
    for theorem in session.proofs().theory().theorems() {
        let mut relay = |proof: &mut Proof<'_>, step| recording.apply(proof, &step);
        session.proofs().replay(session.checker(), theorem, &mut Meter::new(limits()), &mut relay).ok()?;
    }
    Some(recording)
}

fn forge(
    original: &Recording,
    target: &Development,
    damage: usize,
    dice: &mut Dice,
    probe: &mut Probe,
) -> Result<Recording, Undecided> {
    let (checker, dice) = (target.session.checker(), Dice::new(dice.below(usize::MAX) as u64));
    match (Forger { original, checker, spare_blocks: &target.blocks, dice, damage, probe }).forge() {
        Err(Refusal::Limit(_)) => Err(Undecided::Fast),
        forged => Ok(forged.expect("the blocks are well typed")),
    }
}

/// Runs each `%total` on small inputs in small contexts, and has the kernel check what it gives. Tells what goes wrong.
fn run_all(
    proofs: &Recording,
    development: &Development,
    group: &'static str,
    probe: &mut Probe,
) -> Result<Option<String>, Undecided> {
    let Development { session, signature, .. } = development;
    for (&id, _) in proofs.theorems.iter().filter(|(_, it)| matches!(it.statement.claim, Claim::Total { .. })) {
        let claim = proofs.claim(id);
        for context in contexts(signature, &claim.world) {
            for inputs in claim.inputs(signature, &context.types) {
                let fault = match run(signature, proofs, id, &context, &inputs) {
                    Err(Halt::Bound) => {
                        probe.count(group, "Beyond the bound");
                        continue;
                    }
                    Err(Halt::Stuck(reason)) => reason.into(),
                    Ok(mut results) => {
                        let (derivation, depth) = (results.pop().expect("there is a derivation"), context.types.len());
                        let atom = Term::app(Head::Constant(claim.family), results);
                        if atom.is_oversize() {
                            continue;
                        }
                        let kernel_context = Term::pack_context(&context.types);
                        if fast(session.checker().check(
                            &kernel_context,
                            &derivation.pack(depth, 0),
                            &atom.pack(depth, 0),
                        ))?
                        .is_ok()
                        {
                            probe.count(group, if depth == 0 { "Checked" } else { "Checked in a context" });
                            continue;
                        }
                        format!(
                            "the kernel rejects `{} : {}`",
                            signature.show(&derivation, 0),
                            signature.show(&atom, 0)
                        )
                    }
                };
                let inputs = inputs.iter().map(|input| input.as_ref().map_or("_".into(), |it| signature.show(it, 0)));
                let (name, inputs) = (&signature.constants[claim.family].name, Vec::from_iter(inputs));
                return Ok(Some(format!("{}`{name}` is run on {inputs:?}, and {fault}", context.show(signature))));
            }
        }
    }
    Ok(None)
}

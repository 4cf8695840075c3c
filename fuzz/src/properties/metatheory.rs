//! No claim that `lf` accepts has a small counterexample.

use crate::choices::seeded_bytes;
use crate::develop::{INPUT_BYTES, development, passes_checks, session};
use crate::oracle::{Claim, Development, Examination, Statement};
use crate::probe::{Probe, Undecided};

pub fn sample(seed: u64) -> Vec<u8> {
    seeded_bytes(seed, INPUT_BYTES)
}

pub fn property(input: &[u8], probe: &mut Probe) -> Result<(), Undecided> {
    let text = development(input);
    probe.exhibit("elf", || &text);
    if counterexample(&text, probe).is_some() {
        let is_finding = |text: &str| passes_checks(&mut session(), text) && refute(text).is_some();
        let text = without_needless_lines(text, is_finding);
        let report = format!("% {}\n{text}", refute(&text).unwrap_or_default());
        probe.exhibit("elf", || &report);
        panic!("a false claim is accepted:\n{report}");
    }
    Ok(())
}

/// A counterexample to a directive of a Twelf text, in words, if a small one is found. The directives are not checked.
pub fn refute(text: &str) -> Option<String> {
    counterexample(text, &mut Probe::default())
}

fn counterexample(text: &str, probe: &mut Probe) -> Option<String> {
    let Development { signature, claims, .. } = Development::read(text, session())?;
    claims.iter().find_map(|claim| {
        let examination = claim.examine(&signature);
        let has_premises = |&rule: &usize| signature.constants[rule].classifier.binders().iter().any(|it| it.is_arrow);
        count(claim, &examination, signature.constants[claim.family].rules.iter().any(has_premises), probe);
        Some(format!("`{}` is false: {}.", claim.directive, examination.counterexample?))
    })
}

/// A claim is nontrivial if a clause has a premise, and the oracle has seen it hold of several instances.
fn count(claim: &Claim, examination: &Examination, has_premises: bool, probe: &mut Probe) {
    let keyword = claim.directive.split(' ').next().unwrap_or_default();
    probe.count("accepted claims", keyword);
    if has_premises && examination.confirmed > 1 {
        probe.count("nontrivial claims", keyword);
        if !claim.world.is_empty()
            && matches!(claim.statement, Statement::Total | Statement::Unique | Statement::Covers)
        {
            probe.count("nontrivial claims over blocks", keyword);
        }
    }
}

/// Drops each line, from the last to the first, without which the text is still a finding.
fn without_needless_lines(text: String, is_finding: impl Fn(&str) -> bool) -> String {
    let mut lines = Vec::from_iter(text.split_inclusive('\n'));
    for position in (0..lines.len()).rev() {
        let line = lines.remove(position);
        if !is_finding(&lines.concat()) {
            lines.insert(position, line);
        }
    }
    lines.concat()
}

//! Every property, on fixed seeds. Each test also demands that its cases reach what they are meant to reach.

use lf_core::declarative::Rule;
use lf_fuzz::{Counts, Target};

/// Runs the target. No case may be too much for the fast engine, and few for the reference one.
fn run(target: Target, cases: u64) -> Counts {
    let counts = target.run_seeds(0..cases);
    assert!(!counts["case"].contains_key("Limit of the fast engine"), "{:?}", counts["case"]);
    assert!(counts["case"]["Decided"] >= cases - cases / 100, "{:?}", counts["case"]);
    counts
}

fn assert_occur<'a>(counts: &Counts, group: &str, names: impl IntoIterator<Item = &'a str>) {
    for name in names {
        assert!(counts[group].contains_key(name), "no {group} is {name}: {:?}", counts[group]);
    }
}

#[test]
fn completeness() {
    let counts = run(lf_fuzz::COMPLETENESS, 1000);
    assert_occur(&counts, "declarative rule", Rule::ALL.iter().map(|rule| rule.name()));
    let rules = "Extensionality ReduceLeft ReduceRight Structural Product Type Variable Constant Application Identical \
                 Unit Irrelevant PairExtensionality UnitType PairType First Second";
    assert_occur(&counts, "algorithmic rule", rules.split(' '));
}

#[test]
fn soundness() {
    let counts = run(lf_fuzz::SOUNDNESS, 1000);
    let verdicts = "Verified NotEarlier Premises Contexts Undeclared NotFresh Conclusion Circular SignatureUnproved \
                    ContextUnproved";
    assert_occur(&counts, "verifier", verdicts.split(' '));
}

#[test]
fn agreement() {
    let counts = run(lf_fuzz::AGREEMENT, 2500);
    let verdicts = "Accepted Mismatch LabelMismatch WrongLevel NotAType TooManyArguments UnexpectedLambda LabelUnknown \
                    Undeclared DependsOnFailed Limit NotAPair UnexpectedPair";
    assert_occur(&counts, "checker", verdicts.split(' '));
    assert_occur(&counts, "algorithmic rule", ["Mismatch"]);
}

#[test]
fn lemmas() {
    let counts = run(lf_fuzz::LEMMAS, 1000);
    assert_eq!(counts["lemma"].len(), 10);
    assert_occur(&counts, "equality", ["Equal", "Unequal"]);
}

#[cfg(feature = "text")]
#[test]
fn bytes() {
    let counts = run(lf_fuzz::BYTES, 600);
    assert_occur(&counts, "file", ["Accepted", "Rejected"]);
    assert_occur(&counts, "parser", ["Parsed", "Rejected"]);
    assert_occur(&counts, "derivation reader", ["Read", "Syntax"]);
}

#[cfg(feature = "text")]
#[test]
fn scan() {
    let counts = run(lf_fuzz::SCAN, 2000);
    assert_occur(&counts, "declaration", ["Scanned", "Handed back"]);
}

#[cfg(feature = "text")]
#[test]
fn reconstruction() {
    let counts = run(lf_fuzz::RECONSTRUCTION, 300);
    assert_occur(&counts, "holes", ["Recovered", "Generalised", "ambiguous-type"]);
    assert_occur(&counts, "implicit arguments", ["Some", "None"]);
}

#[cfg(feature = "text")]
#[test]
fn twelf() {
    let counts = run(lf_fuzz::TWELF, 600);
    assert_occur(&counts, "file", ["Accepted", "Rejected", "Undecided"]);
    assert_occur(&counts, "message", ["type-mismatch", "undeclared-name", "too-many-arguments", "not-checked"]);
}

#[cfg(feature = "text")]
#[test]
fn unifier() {
    let counts = run(lf_fuzz::UNIFIER, 600);
    assert_occur(&counts, "equation", ["Solved", "Postponed", "Refuted"]);
    assert_occur(&counts, "ground unifiers", ["Compared"]);
}

#[cfg(feature = "text")]
#[test]
fn metatheory() {
    let counts = run(lf_fuzz::METATHEORY, 200);
    assert_occur(&counts, "nontrivial claims", ["%mode", "%terminates", "%reduces", "%covers", "%unique", "%total"]);
    assert_occur(&counts, "nontrivial claims over blocks", ["%unique", "%total"]);
}

#[cfg(feature = "text")]
#[test]
fn proofs() {
    let counts = run(lf_fuzz::PROOFS, 80);
    assert!(counts["developments"]["Verified"] >= 70, "{:?}", counts["developments"]);
    assert_occur(&counts, "runs of proofs", ["Checked", "Checked in a context"]);
    assert_occur(&counts, "forgeries", ["Verified", "Refused"]);
    assert_occur(&counts, "steps taken", "Split Include Bounds Call Agree Finish Match Conclude".split(' '));
    let refusals = "BadStep IllTyped NoDecrease NotCitable NotSplittable OutsideWorld Unbounded Unequal";
    assert_occur(&counts, "steps refused", refusals.split(' '));
}

/// True forgeries: one leaves an output to its derivation's type, and two need the verifier's heights.
#[cfg(feature = "text")]
#[test]
fn rare_forgeries_are_no_findings() {
    for seed in [1_000_000_004, 1_000_001_034, 2_000_000_978] {
        assert_occur(&lf_fuzz::PROOFS.run_seeds(seed..seed + 1), "forgeries", ["Verified"]);
    }
}

//! Include and Fit.

use lf_totality::Refusal::*;
use lf_totality::Standing::Assumed;
use lf_totality::Step;

use crate::script::*;

const TERMS: &str = "tm : type. of : tm -> nat -> type. a : {N:nat} type. a/ : {M:nat} a M.
    lemma : type. lemma/ : {M:tm} {T:nat} of M T -> lemma. a/lemma : lemma -> a z.";

#[test]
fn assumptions_that_matter_are_instances_of_the_theorems_blocks() {
    let mut signature = Signature::of(&[NAT, TERMS]);
    let (typed, bare) = (signature.block(1, "{T:nat} {x:tm} {d:of x T}"), signature.block(0, "{x:tm}"));
    let lemma = signature.axiom("lemma", &[typed], total("", &[]));
    let theorem = signature.state("a", &[], total("+", &[]));
    let outside = Err(OutsideWorld(lemma));
    let cases: [(_, Fit, _); 8] = [
        ("{x:tm} {d:of x N} lemma", &[(typed, &["N"])], Ok(Assumed)),
        ("{x:tm} {v:void} {d:of x N} {w:void} lemma", &[(typed, &["N"])], Ok(Assumed)),
        ("{x:tm} {d:of x N} lemma", &[], outside),
        ("{x:tm} {d:of x N} lemma", &[(typed, &["z"])], outside),
        ("{x:tm} lemma", &[(typed, &["N"])], outside),
        ("{x:tm} lemma", &[(bare, &[])], outside),
        ("{x:tm} {y:tm} {d:of x N} lemma", &[(typed, &["N"])], outside),
        ("{x:tm} {d:of x N} {v:a x} lemma", &[(typed, &["N"])], Err(IllTyped)),
    ];
    for (question, fit, result) in cases {
        let proof = |it: &mut Script| it.call(lemma, question, fit).and_then(|()| it.finish("a/ N", "a _"));
        assert_eq!(signature.prove(theorem, proof), result, "{question}");
    }
}

#[test]
fn a_some_variable_needs_a_term_even_if_it_is_discarded() {
    let mut signature = Signature::of(&[NAT, TERMS]);
    let block = signature.block(2, "{F:void -> nat} {V:void} {x:tm} {d:of x (F V)}");
    let lemma = signature.axiom("lemma", &[block], total("", &[]));
    let theorem = signature.state("a", &[], total("+", &[]));
    for witness in ["_", "z"] {
        let result = signature.prove(theorem, |it| {
            it.call(lemma, "{x:tm} {d:of x z} lemma", &[(block, &["[v] z", witness])])?;
            it.finish("a/ N", "a _")
        });
        assert_eq!(result, Err(IllTyped));
    }
}

#[test]
fn the_callers_world_lies_within_the_theorems() {
    let mut signature = Signature::of(&[NAT, TERMS, "apart : type."]);
    let (typed, zero) = (signature.block(1, "{T:nat} {x:tm} {d:of x T}"), signature.block(0, "{x:tm} {d:of x z}"));
    let [wide, narrow] = [typed, zero].map(|block| signature.axiom("lemma", &[block], total("", &[])));
    let apart = signature.axiom("apart", &[], total("", &[]));
    let [in_typed, in_zero] = [typed, zero].map(|block| signature.state("a", &[block], total("+", &[])));
    let mut including = |own, theorem, fit: Option<Fit>| {
        signature.prove(own, |it| {
            if let Some(fit) = fit {
                let fits = [typed, zero].into_iter().map(|block| (block, it.fit(fit))).collect();
                it.step(Step::Include { theorem, fits })?;
            }
            it.call_alone(theorem, "lemma", &[])?;
            it.finish("a/ N", "a _")
        })
    };
    assert_eq!(including(in_zero, wide, Some(&[(typed, &["z"])])), Ok(Assumed));
    assert_eq!(including(in_zero, wide, None), Err(OutsideWorld(wide)));
    assert_eq!(including(in_zero, wide, Some(&[])), Err(OutsideWorld(wide)));
    assert_eq!(including(in_zero, wide, Some(&[(typed, &["N"])])), Err(OutsideWorld(wide)));
    assert_eq!(including(in_typed, narrow, Some(&[(zero, &[])])), Err(OutsideWorld(narrow)));
    assert_eq!(including(in_zero, apart, Some(&[])), Err(NotCitable(apart)));
}

#[test]
fn a_result_depends_on_the_assumptions_that_can_occur_in_it() {
    let mut signature = Signature::of(&[
        NAT,
        "get : {V:void} type. get/ : {W:void} get W. a : void -> type. a/ : {W:void} get W -> a W.",
    ]);
    let block = signature.block(0, "{v:void}");
    let get = signature.axiom("get", &[block], total("-", &[]));
    let theorem = signature.state("a", &[], total("-", &[]));
    let forged = |it: &mut Script| it.call(get, "{v:void} get _", &[(block, &[])]).and_then(|()| it.split("V"));
    assert_eq!(signature.prove(theorem, forged), Err(Unfinished));
}

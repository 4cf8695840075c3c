//! Bounds, and Conclude for a `Reduces`.

use lf_totality::Refusal::*;
use lf_totality::Relation::{Equal, Less, LessOrEqual};
use lf_totality::Standing::{Assumed, Open, Proved};
use lf_totality::{Bound, Step, TheoremId};

use crate::script::*;

const DOWN: &str = "pred : {M:nat} {K:nat} type. pred/ : {M:nat} pred (s M) M.
    down : {N:nat} type. down/ : {M:nat} {K:nat} pred M K -> down K -> down M.";

fn own(theorem: TheoremId) -> Bound {
    Bound::of(theorem)
}

fn cited(theorem: TheoremId) -> Bound {
    Bound { is_cited: true, ..own(theorem) }
}

fn by_bounds(bounds: &[Bound]) -> impl FnOnce(&mut Script) -> Stepped {
    let bounds = bounds.to_vec();
    |it| it.step(Step::Bounds(bounds)).and_then(|()| it.step(Step::Conclude))
}

#[test]
fn every_constant_keeps_to_a_bound() {
    let mut signature = Signature::of(&[NAT, DOWN]);
    let [less, no_larger, equal] = [Less, LessOrEqual, Equal].map(|it| signature.state("pred", &[], reduces(1, it, 0)));
    assert_eq!(signature.prove(less, by_bounds(&[own(less)])), Ok(Proved));
    assert_eq!(signature.prove(equal, by_bounds(&[own(equal)])), Err(Unbounded(own(equal))));
    assert_eq!(signature.prove(equal, by_bounds(&[own(less)])), Err(Unbounded(own(equal))));
    signature.declare("alias : nat -> nat -> type = [x] [y] pred x y. pred/z : alias z z.");
    assert_eq!(signature.prove(less, by_bounds(&[own(less)])), Err(Unbounded(own(less))));
    assert_eq!(signature.prove(no_larger, by_bounds(&[own(no_larger)])), Ok(Proved));
}

#[test]
fn equal_heights_are_not_equal_terms() {
    let mut signature = Signature::of(&["bit : type. o : bit. i : bit. flip : bit -> bit -> type. flip/ : flip o i."]);
    let equal = signature.state("flip", &[], reduces(1, Equal, 0));
    assert_eq!(signature.prove(equal, by_bounds(&[own(equal)])), Err(Unbounded(own(equal))));
}

#[test]
fn a_bound_is_used_only_under_assumptions_that_keep_to_it() {
    let mut signature = Signature::of(&[NAT, DOWN]);
    let (good, bad) = (signature.block(1, "{T:nat} {p:pred (s T) T}"), signature.block(0, "{p:pred z z}"));
    let less = signature.state("pred", &[], reduces(1, Less, 0));
    assert_eq!(signature.prove(less, by_bounds(&[own(less)])), Ok(Proved));
    let plain = signature.block(0, "{v:void}");
    let pred = signature.axiom("pred", &[good, bad], total("+-", &[]));
    signature.declare("down/any : {M:nat} down M.");
    let cases: [(_, &[Bound], _, Fit, _); 8] = [
        (good, &[own(less)], "pred N _", &[], Ok(Assumed)),
        (good, &[own(less)], "pred (s z) z -> pred N _", &[(good, &["z"])], Ok(Assumed)),
        (plain, &[cited(less)], "pred N _", &[], Ok(Assumed)),
        (plain, &[cited(less)], "pred z z -> pred N _", &[(bad, &[])], Err(NoDecrease)),
        (bad, &[cited(less)], "pred N _", &[], Err(NotCitable(less))),
        (good, &[], "pred N _", &[], Err(NoDecrease)),
        (bad, &[own(less)], "pred N _", &[], Err(Unbounded(own(less)))),
        (good, &[own(less)], "pred z z -> pred N _", &[(bad, &[])], Err(NoDecrease)),
    ];
    for (block, bounds, question, fit, result) in cases {
        let down = signature.state("down", &[block], total("+", &[0]));
        let standing = signature.prove(down, |it| {
            it.step(Step::Bounds(bounds.to_vec()))?;
            it.call(pred, question, fit)?;
            it.call(down, "down K", &[])?;
            it.finish("down/any N", "down _")
        });
        assert_eq!(standing, result, "{question}");
    }
}

#[test]
fn facts_chain_only_at_one_measure() {
    let mut signature = Signature::of(&["tm : type. mu : (tm -> tm) -> tm. box : type. in : tm -> box.
        abs : type. lam : (tm -> box) -> abs.
        inst : abs -> box -> type. inst/ : {B:tm -> box} {M:tm} inst (lam B) (B M).
        out : box -> tm -> type. out/ : {M:tm} out (in M) M.
        both : abs -> tm -> type. both/ : {A:abs} {B:box} {N:tm} inst A B -> out B N -> both A N."]);
    let [inst, out, both] = ["inst", "out", "both"].map(|family| signature.state(family, &[], reduces(1, Less, 0)));
    assert_eq!(signature.prove(inst, by_bounds(&[own(inst)])), Ok(Proved));
    assert_eq!(signature.prove(out, by_bounds(&[own(out)])), Ok(Proved));
    assert_eq!(signature.prove(both, by_bounds(&[own(inst), own(out), own(both)])), Err(Unbounded(own(both))));
    let for_terms = Bound { measure: Some(signature.constant("tm")), ..own(inst) };
    assert_eq!(signature.prove(both, by_bounds(&[for_terms, own(out), own(both)])), Err(Unbounded(for_terms)));
    let unproved = Bound { is_cited: true, ..for_terms };
    assert_eq!(signature.prove(both, by_bounds(&[unproved, own(out), own(both)])), Err(NotCitable(inst)));
}

#[test]
fn a_bound_that_is_an_axiom_is_cited() {
    let mut signature = Signature::of(&[
        NAT,
        "q : nat -> nat -> type. q/ : q z z. p : nat -> nat -> type.
        p/ : {M:nat} {N:nat} q M N -> p M N. apart : nat -> nat -> type.",
    ]);
    let [q, apart] = ["q", "apart"].map(|family| signature.axiom(family, &[], reduces(1, Less, 0)));
    let p = signature.state("p", &[], reduces(1, Less, 0));
    assert_eq!(signature.prove(p, by_bounds(&[own(apart), own(p)])), Err(NotCitable(apart)));
    assert_eq!(signature.prove(p, by_bounds(&[own(q), own(p)])), Ok(Assumed));
}

#[test]
fn a_cited_bound_stands_no_better_than_its_own_proof() {
    let mut signature = Signature::of(&[
        NAT,
        "q : nat -> nat -> type. q/ : q z z. p : nat -> nat -> type. p/ : {M:nat} {N:nat} q M N -> p M N.",
    ]);
    let [q, p, later] = ["q", "p", "q"].map(|family| signature.state(family, &[], reduces(1, Less, 0)));
    assert_eq!(signature.prove(q, by_bounds(&[cited(q)])), Err(Unbounded(own(q))));
    assert_eq!(signature.prove(q, by_bounds(&[cited(q), own(q)])), Err(Unbounded(own(q))));
    assert_eq!(signature.prove(p, by_bounds(&[cited(later), own(p)])), Err(NotCitable(later)));
    assert_eq!(signature.prove(p, by_bounds(&[cited(q), own(p)])), Ok(Open));
}

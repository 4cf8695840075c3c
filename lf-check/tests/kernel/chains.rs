//! Terms that unfold to very long chains are compared in little memory, and every link counts.

use crate::*;
use lf_check::Fault;

/// A chain of `2^20` links takes over 100 MB if it is held.
const DOUBLINGS: usize = 20;

fn small_memory() -> Checker {
    let mut limits = Limits::default();
    limits.memory = 64 << 20;
    prelude_with(limits)
}

/// `[x] step (step (… x))`, `2^n` times.
fn repeated(checker: &mut Checker, step: Term, n: usize) -> Const {
    let first = checker.declare(&definition(function(), Term::lambda(atom(I), step))).unwrap();
    (0..n).fold(first, |f, _| {
        checker.declare(&definition(function(), Term::lambda(atom(I), nest(f, 2, var(0))))).unwrap()
    })
}

fn is_mismatch(result: Result<Const, Error>) -> bool {
    matches!(result.map_err(|error| error.fault), Err(Fault::Mismatch(_)))
}

#[test]
fn a_long_chain_fits_a_small_limit_of_memory() {
    let mut checker = small_memory();
    let f = doubling(&mut checker, DOUBLINGS).unwrap();
    checker.declare(&commutation(f)).unwrap();
    // Under a binder, and with the chain's end a variable.
    let sides = (nest(f, 1, nest(S, 1, var(0))), nest(S, 1, nest(f, 1, var(0))));
    let statement = Term::arrow(atom(I), Term::constant(P, [sides.0]));
    checker.declare(&definition(statement, Term::lambda(atom(I), Term::constant(REFL, [sides.1])))).unwrap();
}

#[test]
fn a_difference_at_the_end_of_a_long_chain_is_found() {
    let mut checker = small_memory();
    let f = doubling(&mut checker, DOUBLINGS).unwrap();
    let left = || nest(f, 1, nest(S, 1, atom(A)));
    assert!(is_mismatch(checker.declare(&equation(left(), nest(S, 1, nest(f, 1, atom(B)))))));
    assert!(is_mismatch(checker.declare(&equation(left(), nest(S, 2, nest(f, 1, atom(A)))))));
}

#[test]
fn a_difference_beside_any_link_is_found() {
    let mut checker = small_memory();
    let link = |beside, rest| Term::constant(G, [atom(beside), rest]);
    let f = repeated(&mut checker, link(A, var(0)), DOUBLINGS - 1);
    let left = || nest(f, 2, link(A, link(A, atom(A))));
    let right = |middle| link(A, nest(f, 1, link(middle, nest(f, 1, atom(A)))));
    checker.declare(&equation(left(), right(A))).unwrap();
    assert!(is_mismatch(checker.declare(&equation(left(), right(B)))));
}

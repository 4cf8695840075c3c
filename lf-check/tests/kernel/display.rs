//! The terms in an error: β-normal, without labels, and clipped everywhere but on the way to the difference.

use crate::*;
use lf_check::{Difference, ELIDED};
use lf_core::Name;

fn difference(checker: &Checker, left: &Term, right: &Term) -> Difference {
    checker.equal(&[], left, right).unwrap().unwrap()
}

fn is_clipped(term: &Term) -> bool {
    term.root().tags().any(|tag| tag == Tag::Const(ELIDED))
}

#[test]
fn a_shown_term_is_reduced_and_keeps_its_names() {
    let redex = Term::new(Tag::Apply, [Term::lambda(atom(I), nest(S, 1, var(0))), var(0)]);
    let labelled = Term::new(Tag::Lam(Name(1)), [atom(I), Term::new(Tag::Lam(Name(2)), [atom(I), redex])]);
    let bare = |body| Term::new(Tag::BareLam(Name(3)), [Term::new(Tag::BareLam(Name(4)), [body])]);
    let found = difference(&prelude(), &labelled, &bare(nest(S, 1, var(1))));
    let expected = Term::new(Tag::BareLam(Name(1)), [Term::new(Tag::BareLam(Name(2)), [nest(S, 1, var(0))])]);
    assert_eq!((found.expected, found.found), (expected, bare(nest(S, 1, var(1)))));
    assert_eq!((found.path, found.clash, found.clash_context), (vec![0; 3], (var(0), var(1)), vec![Name(3), Name(4)]));
}

#[test]
fn the_path_goes_into_either_part_of_a_product() {
    let product = |domain, body| Term::arrow(nest(P, 1, atom(domain)), nest(P, 1, atom(body)));
    for (other, path) in [(product(B, A), [0, 0]), (product(A, B), [1, 0])] {
        let found = difference(&prelude(), &product(A, A), &other);
        assert_eq!((found.expected, found.found, found.path), (product(A, A), other, path.to_vec()));
    }
}

#[test]
fn the_path_stops_where_only_one_side_is_a_lambda() {
    let found = difference(&prelude(), &Term::lambda(atom(I), nest(S, 1, atom(A))), &atom(S));
    assert_eq!((found.path, found.clash), (vec![], (atom(A), var(0))));
}

#[test]
fn a_large_neighbour_does_not_hide_the_difference() {
    let mut checker = prelude();
    let wide = (0..6).fold(atom(I), |result, _| Term::arrow(atom(I), result));
    let wide = checker.declare(&constant(wide)).unwrap();
    let large = || nest(S, 1000, atom(A));
    let term = |leaf| Term::constant(wide, [large(), atom(A), nest(S, 1, atom(leaf)), large(), atom(A), atom(A)]);
    let found = difference(&checker, &term(A), &term(B));
    assert_eq!(found.path, [2, 0]);
    let shown: Vec<Term> = found.found.root().children().map(|child| child.to_term()).collect();
    assert!(is_clipped(&shown[0]) && shown[0].root().size() > 100);
    assert_eq!(shown[1..3], [atom(ELIDED), nest(S, 1, atom(B))]);
    assert!(is_clipped(&shown[3]));
    assert_eq!(shown[4..], [atom(ELIDED)]);
}

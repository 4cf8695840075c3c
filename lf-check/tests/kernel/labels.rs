//! What the checker fills in.

use crate::*;
use lf_core::{Definition, Name};

fn bare(body: Term) -> Term {
    Term::new(Tag::BareLam(Name::NONE), [body])
}

#[test]
fn a_missing_label_is_taken_from_the_expected_type() {
    let mut checker = prelude();
    let ty = Term::arrow(atom(I), Term::arrow(Term::constant(P, [var(0)]), atom(I)));
    let first = checker.declare(&definition(ty, bare(bare(var(1))))).unwrap();
    let labelled = Term::lambda(atom(I), Term::lambda(Term::constant(P, [var(0)]), var(1)));
    assert_eq!(checker.signature().definition(first), Definition::Body(labelled.root()));
}

#[test]
fn a_label_that_mentions_an_unlabelled_argument_is_labelled_too() {
    // use : {f:i -> i} (p (f a) -> i) -> i, and then use ([x] x) ([y] a).
    let mut checker = prelude();
    let consumer = Term::arrow(Term::constant(P, [Term::variable(0, [atom(A)])]), atom(I));
    let head = checker.declare(&constant(Term::arrow(function(), Term::arrow(consumer, atom(I))))).unwrap();
    let inferred = checker.infer(&[], &Term::constant(head, [bare(var(0)), bare(atom(A))])).unwrap();

    let identity = Term::lambda(atom(I), var(0));
    let label = Term::constant(P, [Term::new(Tag::Apply, [identity.clone(), atom(A)])]);
    assert_eq!(inferred.term, Term::constant(head, [identity, Term::lambda(label, atom(A))]));
}

#[test]
fn an_inferred_classifier_keeps_its_dependencies() {
    let body = Term::lambda(atom(I), Term::lambda(atom(I), Term::constant(REFL, [var(1)])));
    let mut checker = prelude();
    let name = checker.declare(&Declaration::Definition { classifier: None, body }).unwrap();
    let expected = Term::arrow(atom(I), Term::arrow(atom(I), Term::constant(P, [var(1)])));
    assert_eq!(checker.signature().classifier(name), Some(expected.root()));
}

#[test]
fn arity_sees_through_defined_families() {
    let mut checker = prelude();
    let unary = checker.declare(&definition(Term::type_kind(), function())).unwrap();
    let binary = checker.declare(&constant(Term::arrow(atom(I), atom(unary)))).unwrap();
    assert_eq!([A, P, binary].map(|constant| checker.arity(constant)), [0, 1, 2]);
}

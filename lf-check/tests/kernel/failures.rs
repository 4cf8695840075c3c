//! What an error says, and what it leaves in the signature.

use crate::*;
use lf_check::{Fault, Level, Origin, Part};
use lf_core::{Definition, Name};

#[test]
fn a_constant_with_a_wrong_body_can_be_used_but_not_unfolded() {
    let mut checker = prelude();
    let broken = Const(checker.signature().len() as u32);
    checker.declare(&definition(atom(I), atom(S))).unwrap_err();
    assert_eq!(checker.signature().definition(broken), Definition::Failed);
    assert_eq!(checker.level(broken), Some(Level::Object));

    checker.declare(&equation(atom(broken), atom(broken))).unwrap();
    let error = checker.declare(&equation(atom(broken), atom(A))).unwrap_err();
    assert!(matches!(error.fault, Fault::DependsOnFailed(c) if c == broken), "{error}");
}

#[test]
fn a_constant_with_a_wrong_classifier_cannot_be_used() {
    let mut checker = prelude();
    let broken = Const(checker.signature().len() as u32);
    checker.declare(&constant(atom(A))).unwrap_err();
    assert_eq!(checker.level(broken), None);
    let error = checker.declare(&constant(Term::constant(P, [atom(broken)]))).unwrap_err();
    assert!(error.fault.is_undecided(), "{error}");
}

#[test]
fn a_declaration_reported_as_failed_is_not_an_axiom_that_can_be_compared() {
    let mut checker = prelude();
    let opaque = checker.declare(&Declaration::Failed { classifier: Some(atom(I)) }).unwrap();
    assert!(checker.declare(&equation(atom(opaque), atom(A))).unwrap_err().fault.is_undecided());
}

#[test]
fn only_earlier_constants_and_bound_variables_are_in_scope() {
    let mut checker = prelude();
    let itself = Const(checker.signature().len() as u32);
    for body in [atom(itself), var(0)] {
        let error = checker.declare(&definition(atom(I), nest(S, 1, body))).unwrap_err();
        assert!(matches!(error.fault, Fault::Undeclared), "{error}");
        assert_eq!(error.origin, Origin { part: Part::Body, node: 1 });
    }
}

#[test]
fn a_difference_leads_to_its_place() {
    let pair = |last| Term::lambda(atom(I), Term::constant(G, [var(0), nest(S, 2, last)]));
    let difference = prelude().equal(&[], &pair(var(0)), &pair(atom(B))).unwrap().unwrap();
    assert_eq!(difference.path, [0, 1, 0, 0]);
    assert_eq!(difference.clash, (var(0), atom(B)));
    assert_eq!(difference.clash_context, [Name::NONE]);
}

#[test]
fn the_path_to_a_difference_stops_at_a_definition() {
    let mut checker = prelude();
    let one = checker.declare(&definition(atom(I), nest(S, 1, atom(A)))).unwrap();
    let difference = checker.equal(&[], &nest(S, 1, atom(one)), &nest(S, 2, atom(B))).unwrap().unwrap();
    assert_eq!((difference.path, difference.clash), (vec![0], (atom(A), atom(B))));
    assert_eq!(difference.expected, nest(S, 1, atom(one)));
}

#[test]
fn a_wrong_term_is_decided_and_its_error_says_where() {
    let error = prelude().infer(&[], &nest(S, 3, var(0))).unwrap_err();
    assert!(!error.fault.is_undecided());
    assert_eq!(error.to_string(), "at node 3 of Term: Undeclared");
}

#[test]
fn a_context_is_checked() {
    let context = [(Name(1), atom(I)), (Name(2), Term::constant(P, [atom(S)]))];
    let error = prelude().infer(&context, &atom(A)).unwrap_err();
    assert_eq!((error.origin, error.context), (Origin { part: Part::Context(1), node: 1 }, vec![Name(1)]));
}

#[test]
fn truncation_forgets_definitions() {
    let mut checker = prelude();
    let name = checker.declare(&definition(atom(I), atom(A))).unwrap();
    checker.truncate(name.index());
    assert_eq!(checker.declare(&definition(atom(I), atom(B))).unwrap(), name);
    assert!(checker.equal(&[], &atom(name), &atom(A)).unwrap().is_some());
    assert!(checker.equal(&[], &atom(name), &atom(B)).unwrap().is_none());
}

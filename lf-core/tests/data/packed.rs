//! What a builder refuses, and what a signature keeps.

use lf_core::packed::{Builder, MAX_NUMBER, Tag, Term};
use lf_core::{Const, Definition, Name, Signature};
use std::panic::catch_unwind;

#[test]
fn a_node_takes_only_its_own_number_of_children() {
    let name = Name(0);
    let arities = [(Tag::Type, 0..=0), (Tag::Pi(name), 2..=2), (Tag::BareLam(name), 1..=1), (Tag::Apply, 2..=3)];
    for (tag, fitting) in arities {
        for count in 0..=3 {
            let built = catch_unwind(|| Term::new(tag, vec![Term::type_kind(); count]));
            assert_eq!(built.is_ok(), fitting.contains(&count), "{tag:?} with {count}");
        }
    }
}

#[test]
fn the_largest_number_fits_and_no_larger_one() {
    assert_eq!(Term::variable(MAX_NUMBER, []).root().tag(), Tag::Var(MAX_NUMBER));
    assert!(catch_unwind(|| Term::variable(MAX_NUMBER + 1, [])).is_err());
}

#[test]
fn a_builder_can_be_cleared_midway() {
    let mut builder = Builder::new();
    builder.open(Tag::Apply);
    builder.leaf(Tag::Var(0));
    assert_eq!(builder.position(), 2);
    builder.clear();
    builder.leaf(Tag::Type);
    assert_eq!(builder.finish(), Term::type_kind());
}

#[test]
fn a_position_lies_inside_the_term() {
    let term = Term::variable(0, [Term::type_kind()]);
    assert_eq!(term.root().at(1), Some(Term::type_kind().root()));
    assert_eq!(term.root().at(2), None);
    assert!(format!("{term:?}").contains("Var(0)/2"));
}

#[test]
fn truncation_drops_the_terms_too() {
    let (mut signature, kind) = (Signature::new(), Term::type_kind());
    assert!(signature.is_empty());
    let family = Term::constant(signature.push(kind.root(), None), []);
    let defined = signature.push(kind.root(), Some(family.root()));
    assert_eq!(signature.definition(defined), Definition::Body(family.root()));
    signature.truncate(1);
    assert!(!signature.is_empty());
    assert_eq!((Vec::from_iter(signature.constants()), signature.nodes().len()), (vec![Const(0)], 1));
    assert_eq!((signature.classifier(defined), signature.definition(defined)), (None, Definition::Failed));
}

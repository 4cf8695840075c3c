//! The reference checker (section 6, Lemma 33), and the certification of whole signatures.

use lf_certify::{Certifier, Error, certify_signature, fills_in};
use lf_core::terms::{Context, Malformed};
use lf_core::{Const, Limit, Limits, Signature};

use crate::notation::{SIGNATURE, World};

fn packed(text: &str) -> Signature {
    let mut store = World::new(text).store;
    let mut signature = Signature::new();
    for declaration in store.signature().to_vec() {
        let classifier = store.pack(declaration.classifier).unwrap();
        let body = declaration.definition.map(|body| store.pack(body).unwrap());
        signature.push(classifier.root(), body.as_ref().map(|body| body.root()));
    }
    signature
}

#[test]
fn inference_gives_the_classifier_of_section_6() {
    let mut world = World::standard();
    let context = world.context("{x:i} {u:p x}");
    for (term, expected) in [
        ("u", "p x"),
        ("every (id x)", "p (id x)"),
        ("[y:j] every y", "{y:j} p y"),
        ("h x", "i"),
        ("r (id x) u", "type"),
        ("[y:i] r y", "{y:i} p y -> type"),
    ] {
        let (subject, expected) = (world.term(context, term), world.term(context, expected));
        let mut certifier = Certifier::new(&mut world.store);
        let step = certifier.infer(context, subject).unwrap();
        assert_eq!(certifier.classifier(step), Some(expected), "{term}");
    }
}

#[test]
fn each_premise_that_can_fail_does() {
    let mut world = World::standard();
    for text in ["f t : i", "pa : p b", "[x:p t] a : i -> i", "r b pa : type", "i -> p : type", "p -> type : kind"] {
        assert!(matches!(world.derive(text), Err(Error::Unequal(..))), "{text}");
    }
    for text in ["a a : i", "i a : type"] {
        assert!(matches!(world.derive(text), Err(Error::NotAProduct(..))), "{text}");
    }
    assert!(matches!(world.derive("{x:p t} ⊢ a : i"), Err(Error::Unequal(..))));
}

#[test]
fn both_sides_are_checked_before_they_are_compared() {
    // The algorithm alone would find these equal: it drops the argument, and never looks at a label.
    for text in ["first a (f t) = a : i", "a = first a (f t) : i", "[x:i] a = [x:o] a : i -> i"] {
        assert!(World::standard().derive(text).is_err(), "{text}");
    }
}

#[test]
fn elaboration_fills_in_labels_and_checks_ascriptions() {
    let mut world = World::standard();
    let mut elaborate = |text| {
        let written = world.written(Context::EMPTY, text);
        Certifier::new(&mut world.store).elaborate(Context::EMPTY, written, None)
    };
    assert_eq!(elaborate("all [x] t"), elaborate("all [x:i] t"));
    assert_eq!(elaborate("([x] x) : i -> i"), Ok(elaborate("[x:i] x").unwrap()));
    assert_eq!(elaborate("[x] x"), Err(Error::Malformed(Malformed::Unlabelled)));
    assert!(matches!(elaborate("all [x:o] t"), Err(Error::Unequal(..))));
    assert!(matches!(elaborate("f (a : o)"), Err(Error::Unequal(..))));
}

#[test]
fn a_signature_is_certified_up_to_its_first_bad_declaration() {
    assert!(certify_signature(&packed(SIGNATURE), Limits::default()).unwrap() > 20);
    for bad in ["c : p t.", "c : o = a.", "c : i = (a : o).", "c : i = ([x:i] a) ((b : o) : i).", "c : type = p."] {
        let result = certify_signature(&packed(&format!("{SIGNATURE} {bad} d : i.")), Limits::default());
        assert!(matches!(result, Err((Const(20), Error::Unequal(..)))), "{bad}: {result:?}");
    }
}

#[test]
fn certification_stops_at_the_limit() {
    let mut limits = Limits::default();
    limits.work = 1000;
    assert!(matches!(certify_signature(&packed(SIGNATURE), limits), Err((_, Error::Limit(Limit::Work)))));
}

#[test]
fn only_labels_may_be_filled_in() {
    let mut world = World::standard();
    let mut fills = |full, written| {
        let (full, written) = (world.written(Context::EMPTY, full), world.written(Context::EMPTY, written));
        fills_in(&mut world.store, full, written).unwrap()
    };
    assert!(fills("on ([x:i] g x x) -> (i : type)", "on ([y] g y y) -> (i : type)"));
    assert!(!fills("on [x:i] g x x", "on [x] g x a"));
    assert!(!fills("on [x:i] f x", "on [x:j] f x"));
    assert!(!fills("on [x:i] f x", "on f"));
    assert!(!fills("p a", "p (id a)"));
    assert!(!fills("p a", "p (a : o)"));
    assert!(!fills("o -> on [x:i] x", "i -> on [x] x"));
}

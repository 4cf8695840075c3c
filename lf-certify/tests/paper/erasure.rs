//! Erasure (section 3) and Lemma 13.

use lf_core::terms::{Context, Expr, Term};

use crate::notation::World;

fn erased(world: &mut World, context: Context, text: &str) -> Expr {
    match world.term(context, text) {
        Term::Family(a) => world.store.erase_family(a).unwrap().into(),
        Term::Kind(k) => world.store.erase_kind(k).unwrap().into(),
        Term::Object(_) => panic!("an object has no erasure"),
    }
}

fn assert_erasures(cases: &[(&str, &str)]) {
    let mut world = World::standard();
    for (term, simple) in cases {
        assert_eq!(erased(&mut world, Context::EMPTY, term), world.written(Context::EMPTY, simple), "{term}");
    }
}

#[test]
fn erasure_drops_arguments_and_dependencies() {
    assert_erasures(&[
        ("i", "i"),
        ("r a pa", "r"),
        ("{x:i} ({y:p x} r x y) -> q x", "i -> (p -> r) -> q"),
        ("type", "type"),
        ("{x:i} p x -> type", "i -> p -> type"),
    ]);
}

#[test]
fn erasure_sees_through_definitions_and_family_lambda() {
    assert_erasures(&[("endo -> j", "(i -> i) -> i"), ("pf a", "p"), ("([x:i] p x -> q x) a", "p -> q")]);
}

#[test]
fn a_context_is_erased_variable_by_variable() {
    let mut world = World::standard();
    let context = world.context("{x:j} {y:p x} {k:{z:i} q z}");
    assert_eq!(world.store.erase_context(context).unwrap().as_context(), world.context("{x:i} {y:p} {k:i -> q}"));
}

#[test]
fn equality_and_substitution_preserve_erasure() {
    let mut world = World::standard();
    let (left, right) = ("{x:j} pf x -> endo", "{x:i} p (f (id x)) -> i -> j");
    world.derive(&format!("{left} = {right} : type")).unwrap();
    assert_eq!(erased(&mut world, Context::EMPTY, left), erased(&mut world, Context::EMPTY, right));

    let context = world.context("{x:i}");
    let (open, a) = (world.family(context, "{u:p x} r x u"), world.object(Context::EMPTY, "a"));
    let closed = world.store.substitute(open, a).unwrap();
    assert_eq!(world.store.erase_family(open), world.store.erase_family(closed));
}

#[test]
fn simple_types_are_shared() {
    let doubling: String = (0..200).map(|n| format!("t{} : type = t{n} -> t{n}. ", n + 1)).collect();
    let mut world = World::new(&format!("t0 : type. {doubling}"));
    assert_eq!(erased(&mut world, Context::EMPTY, "t200"), erased(&mut world, Context::EMPTY, "t199 -> t199"));
}

//! Substitution (section 2.2), and the store that holds the terms.

use lf_core::terms::{Context, Expr, Malformed};
use lf_core::{Const, Name};

use crate::notation::World;

/// Checks that `term`, in `{y:i} {z:i} {x:i}`, becomes `expected` when `x` is replaced.
fn assert_substitution(term: &str, replacement: &str, expected: &str) {
    let mut world = World::standard();
    let (outer, inner) = (world.context("{y:i} {z:i}"), world.context("{y:i} {z:i} {x:i}"));
    let (term, replacement) = (world.term(inner, term), world.object(outer, replacement));
    assert_eq!(world.store.substitute(term, replacement), Ok(world.term(outer, expected)), "{expected}");
}

#[test]
fn substitution_reaches_every_level_and_every_label() {
    assert_substitution("g x (g y z)", "f z", "g (f z) (g y z)");
    assert_substitution("[u:p x] every x", "a", "[u:p a] every a");
    assert_substitution("{u:p x} r x u", "y", "{u:p y} r y u");
    assert_substitution("{u:p x} r x u -> type", "y", "{u:p y} r y u -> type");
}

#[test]
fn substitution_avoids_capture() {
    assert_substitution("[y:i] g x y", "f y", "[w:i] g (f y) w");
    assert_substitution("[x:i] g x z", "a", "[x:i] g x z");
    assert_substitution("[y:i] [z:i] x", "([w:i] g w y) z", "[u:i] [v:i] ([w:i] g w y) z");
}

#[test]
fn substitution_does_not_reduce() {
    let mut world = World::standard();
    let inner = world.context("{k:i -> i}");
    let (term, identity) = (world.term(inner, "k a"), world.object(Context::EMPTY, "[x:i] x"));
    assert_eq!(world.store.substitute(term, identity), Ok(world.term(Context::EMPTY, "([x:i] x) a")));
}

#[test]
fn simultaneous_substitution_swaps_variables() {
    let mut world = World::standard();
    let context = world.context("{x:i} {y:i}");
    let (x, y) = (world.object(context, "x"), world.object(context, "y"));
    let term = world.term(context, "[z:i] g x (g y z)");
    assert_eq!(world.store.substitute_all(term, &[y, x]), Ok(world.term(context, "[z:i] g y (g x z)")));
    assert_eq!(world.store.substitute_all(term, &[x, y]), Ok(term));
}

#[test]
fn strengthening_undoes_weakening_and_nothing_else() {
    let mut world = World::standard();
    let (outer, inner) = (world.context("{y:i}"), world.context("{y:i} {x:i}"));
    let (before, after) = (world.term(outer, "[u:p y] g y a"), world.term(inner, "[u:p y] g y a"));
    assert_ne!(before, after);
    assert_eq!(world.store.weaken(before, 1), Ok(after));
    assert_eq!(world.store.strengthen(after), Ok(Some(before)));
    for mentions_x in ["x", "[u:p x] a", "[u:i] g u x"] {
        let term = world.term(inner, mentions_x);
        assert_eq!(world.store.strengthen(term), Ok(None), "{mentions_x}");
    }
}

#[test]
fn a_variable_is_found_in_a_long_context() {
    let mut world = World::standard();
    let p = world.family(Context::EMPTY, "p");
    let store = &mut world.store;
    let (mut context, mut types) = (Context::EMPTY, Vec::new());
    for number in 0..200 {
        let tag = store.object_constant(Const(number));
        types.insert(0, store.apply(p, tag));
        context = store.extend(context, Name::NONE, types[0]);
        for index in (0..=number + 2).rev() {
            assert_eq!(store.lookup(context, index), Ok(types.get(index as usize).copied()));
        }
    }
}

#[test]
fn equality_ignores_names_and_keeps_them() {
    let mut world = World::standard();
    let [x, y, other] = ["[x:i] x", "[y:i] y", "[x:j] x"].map(|text| world.written(Context::EMPTY, text));
    assert_eq!(x, y);
    assert_ne!(x.id(), y.id());
    assert_ne!(x, other);
}

#[test]
fn packing_and_unpacking_are_inverse() {
    let mut world = World::standard();
    let context = world.context("{k:i -> i}");
    for text in ["type", "k (g a b)", "([x:i] [y] g x y) a b", "{x:i} p x -> type", "(f : endo) a", "(a : i)"] {
        let term = world.written(context, text);
        let packed = world.store.pack(term).unwrap();
        assert_eq!(world.store.unpack(packed.root()).map(Expr::id), Ok(term.id()), "{text}");
    }
}

#[test]
fn terms_outside_the_grammar_have_no_level() {
    let mut world = World::standard();
    for text in ["f i", "type a", "[x:i] type", "i -> a", "[x:a] x", "type -> type", "(a : a)", "(type : type)"] {
        let term = world.written(Context::EMPTY, text);
        assert_eq!(world.store.sort(Context::EMPTY, term, &mut Vec::new()), Err(Malformed::Level), "{text}");
    }
    let bare = world.written(Context::EMPTY, "[x] x");
    assert_eq!(world.store.sort(Context::EMPTY, bare, &mut Vec::new()), Err(Malformed::Unlabelled));
}

#[test]
fn rewinding_forgets_only_later_terms() {
    let mut world = World::standard();
    let early = world.written(Context::EMPTY, "[x:i] f x");
    let mark = world.store.mark();
    world.written(Context::EMPTY, "[y:i] f y");
    world.written(Context::EMPTY, "g a b");
    world.store.rewind(mark);
    let [ba, ab] = ["g b a", "g a b"].map(|text| world.written(Context::EMPTY, text));
    assert_ne!(ab, ba);
    assert_eq!(world.written(Context::EMPTY, "[z:i] f z"), early);
}

#[test]
fn a_million_binders_do_not_overflow_the_stack() {
    let mut world = World::standard();
    let (i, a) = (world.family(Context::EMPTY, "i"), world.object(Context::EMPTY, "a"));
    let store = &mut world.store;
    let outer = store.variable(1_000_000);
    let [before, after] = [outer, a].map(|body| (0..1_000_000).fold(body, |body, _| store.lambda(Name::NONE, i, body)));
    assert_eq!(store.substitute(before, a), Ok(after));
}

//! The reference algorithm (section 3), and the derivations that its runs give (Lemma 27, Theorem 28).

use lf_certify::{Certifier, Error};
use lf_core::declarative::verify;
use lf_core::terms::{Context, Term};
use lf_equality::reference::{Rule, Rule::*, Run, StepId, Strategy, reduce, weak_head_normal_form};

use crate::notation::World;

pub const EQUAL: &[&str] = &[
    "([x:i] f x) a = f a : i",
    "f a = ([k:i -> i] k) f a : i",
    "[x:i] f x = f : i -> i",
    "[x:j] x = [x:i] x : i -> i",
    "{k:(i -> i) -> i} ⊢ k = [u:i -> i] k ([x:i] u x) : (i -> i) -> i",
    "first a b = first a a : i",
    "first (id a) b = first a (id b) : i",
    "every (id a) = every a : p a",
    "h = [x:i] h x : endo",
    "{x:i} {u:p x} ⊢ r (id x) u = r x (([v:p x] v) u) : type",
    "pf a = p (f a) : type",
    "pf = [x:j] p (f (id x)) : i -> type",
    "endo = j -> j : type",
    "on f = on ([x:i] f x) : type",
    "{x:j} p (id x) -> type = {x:i} p x -> type : kind",
];

pub const UNEQUAL: &[&str] = &[
    "a = b : i",
    "f a = g a a : i",
    "g a a = g a b : i",
    "g a a = g b a : i",
    "{x:i} {y:i} ⊢ x = y : i",
    "[x:i] [y:i] y = first : i -> i -> i",
    "first a b = first b a : i",
    "id = f : endo",
    "p a = q a : type",
    "p = pf : i -> type",
    "endo = i : type",
    "i -> i = o -> i : type",
    "i -> i = i -> o : type",
    "type = i -> type : kind",
    "i -> type = o -> type : kind",
];

fn run(world: &mut World, strategy: Strategy, text: &str) -> (Run, StepId) {
    let judgment = world.judgment(text);
    let (left, right, classifier) = judgment.claim.parts().unwrap();
    let mut run = Run::new(strategy);
    let root = run.terms(&mut world.store, judgment.context, left, right.unwrap(), classifier).unwrap();
    (run, root)
}

/// The rules of a run, from the conclusion upwards.
fn trace(strategy: Strategy, text: &str) -> Vec<Rule> {
    let (run, root) = run(&mut World::standard(), strategy, text);
    let (mut rules, mut pending) = (Vec::new(), vec![root]);
    while let Some(step) = pending.pop() {
        rules.push(run[step].rule);
        pending.extend(run[step].premises().rev());
    }
    rules
}

#[test]
fn weak_head_reduction_takes_one_step_at_the_head() {
    let mut world = World::standard();
    let mut step = |text, expected: Option<&str>| {
        let (term, expected) = (world.term(Context::EMPTY, text), expected.map(|m| world.term(Context::EMPTY, m)));
        assert_eq!(reduce(&mut world.store, term), Ok(expected), "{text}");
    };
    step("([x:i] g x x) (id a)", Some("g (id a) (id a)"));
    step("([x:i] [y:i] x) a b", Some("([y:i] a) b"));
    step("id a", Some("([x:i] x) a"));
    step("([x:i] p x) a", Some("p a"));
    step("f (id a)", None);
    step("[x:i] id x", None);

    let term = world.term(Context::EMPTY, "first (f (id a)) b");
    assert_eq!(weak_head_normal_form(&mut world.store, term), Ok(world.term(Context::EMPTY, "f (id a)")));
}

#[test]
fn each_rule_is_used_where_the_paper_uses_it() {
    let paper = |text| trace(Strategy::Paper, text);
    assert_eq!(
        paper("[x:i] f x = f : i -> i"),
        [Extensionality, ReduceLeft, Structural, Application, Constant, Structural, Variable]
    );
    assert_eq!(paper("a = ([x:i] x) a : i"), [ReduceRight, Structural, Constant]);
    assert_eq!(paper("p = p : i -> type"), [Extensionality, Structural, Application, Constant, Structural, Variable]);
    assert_eq!(paper("i -> o = i -> o : type"), [Product, Structural, Constant, Structural, Constant]);
    assert_eq!(paper("i -> type = i -> type : kind"), [Product, Structural, Constant, Type]);
    assert_eq!(paper("f a = f b : i"), [Structural, Application, Constant, Structural, Mismatch]);
}

#[test]
fn the_lazy_strategy_unfolds_only_what_it_must() {
    assert_eq!(trace(Strategy::Lazy, "id a = id a : i"), [Identical]);
    assert_eq!(trace(Strategy::Lazy, "id (([x:i] x) a) = id a : i")[..3], [Structural, Application, Constant]);
    assert_eq!(trace(Strategy::Lazy, "id a = first (id a) b : i"), [ReduceRight, ReduceRight, ReduceRight, Identical]);
}

#[test]
fn what_the_algorithm_accepts_has_a_derivation() {
    for strategy in [Strategy::Paper, Strategy::Lazy] {
        for text in EQUAL {
            let mut world = World::standard();
            let judgment = world.judgment(text);
            let mut certifier = Certifier::with_strategy(&mut world.store, strategy);
            let step = certifier.prove(judgment).unwrap_or_else(|error| panic!("{text}: {error:?}"));
            let derivation = certifier.finish(step).unwrap();
            assert_eq!(verify(&mut world.store, &derivation), Ok(judgment), "{text}");
        }
    }
}

#[test]
fn unequal_terms_are_told_apart() {
    for text in UNEQUAL {
        let mut world = World::standard();
        let (run, root) = run(&mut world, Strategy::Paper, text);
        assert!(!run[root].holds, "{text}");
        assert!(matches!(world.derive(text), Err(Error::Unequal(..))), "{text}");
    }
}

#[test]
fn the_first_difference_is_the_innermost_leftmost_one() {
    let mut world = World::standard();
    let (failed, root) = run(&mut world, Strategy::Paper, "g (f (id a)) a = g (f b) b : i");
    let step = failed[failed.first_difference(root).unwrap()];
    let expected: [Term; 2] = ["a", "b"].map(|text| world.term(Context::EMPTY, text));
    assert_eq!([step.left, step.right], expected);

    let (succeeded, root) = run(&mut world, Strategy::Paper, "id a = a : i");
    assert_eq!(succeeded.first_difference(root), None);
}

#[test]
fn a_reduct_keeps_the_type_and_is_equal() {
    let mut world = World::standard();
    let mut term = world.term(Context::EMPTY, "([k:{x:j} p x] k (first a b)) ([x:i] every (id x))");
    let mut certifier = Certifier::new(&mut world.store);
    let mut steps = 0;
    while let Some(reduct) = reduce(certifier.store(), term).unwrap() {
        certifier.equal(Context::EMPTY, term, reduct).unwrap();
        (term, steps) = (reduct, steps + 1);
    }
    assert_eq!(steps, 2);
}

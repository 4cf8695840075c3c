//! Deep, shared and infeasible input. Costs are counted in steps, which do not depend on the machine.

use crate::*;
use lf_check::Fault;
use lf_core::Limit;

fn limits(adjust: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    adjust(&mut limits);
    limits
}

fn limit_of(result: Result<Const, Error>) -> Option<Limit> {
    match result.err()?.fault {
        Fault::Limit(limit) => Some(limit),
        _ => None,
    }
}

/// The steps that it takes to accept the declaration.
fn work(checker: &mut Checker, declaration: Declaration) -> u64 {
    let outcome = checker.declare_all(&[declaration]).remove(0);
    outcome.result.unwrap();
    outcome.work
}

#[test]
fn a_deep_term_is_checked_and_shown_on_a_small_stack() {
    let run = || {
        let deep = |inner| nest(S, 200_000, atom(inner));
        let mut checker = prelude();
        checker.declare(&equation(deep(A), deep(A))).unwrap();
        checker.declare(&equation(deep(A), deep(B))).unwrap_err().fault
    };
    let fault = std::thread::Builder::new().stack_size(64 << 10).spawn(run).unwrap().join().unwrap();
    let Fault::Mismatch(difference) = fault else { panic!("{fault:?}") };
    assert_eq!(difference.clash, (atom(A), atom(B)));
    assert!(difference.found.root().size() < 1000);
}

#[test]
fn shared_functions_that_are_defined_apart_are_compared_in_linear_work() {
    let mut checker = prelude();
    // The leaves differ as text, so the two are no twins.
    let leaf = Term::new(Tag::Apply, [Term::lambda(atom(I), Term::constant(G, [var(0), atom(A)])), var(0)]);
    let leaves = [Term::constant(G, [var(0), atom(A)]), leaf];
    let [left, right] = leaves.map(|leaf| {
        let leaf = checker.declare(&definition(function(), Term::lambda(atom(I), leaf))).unwrap();
        (0..200).fold(leaf, |f, _| {
            let body = Term::constant(G, [nest(f, 1, var(0)), nest(f, 1, var(0))]);
            checker.declare(&definition(function(), Term::lambda(atom(I), body))).unwrap()
        })
    });
    assert!(work(&mut checker, equation(nest(left, 1, atom(A)), nest(right, 1, atom(A)))) < 50_000);
}

#[test]
fn a_definition_that_repeats_an_earlier_one_is_not_unfolded() {
    let mut checker = prelude();
    let (first, second) = (doubling(&mut checker, 100).unwrap(), doubling(&mut checker, 100).unwrap());
    assert!(work(&mut checker, equation(nest(first, 1, atom(A)), nest(second, 1, atom(A)))) < 100);
}

#[test]
fn a_definition_is_no_twin_of_one_that_has_been_taken_out() {
    let mut checker = prelude();
    let before = checker.signature().len();
    checker.declare(&definition(atom(I), nest(S, 1, atom(A)))).unwrap();
    checker.truncate(before);
    let [b, a] = [B, A].map(|leaf| checker.declare(&definition(atom(I), nest(S, 1, atom(leaf)))).unwrap());
    assert!(checker.equal(&[], &atom(a), &atom(b)).unwrap().is_some());
}

#[test]
fn a_large_type_that_is_written_twice_is_compared_as_text() {
    let mut checker = prelude();
    let ty = || nest(P, 1, nest(S, 10_000, atom(A)));
    let proof = checker.declare(&constant(ty())).unwrap();
    let user = checker.declare(&constant(Term::arrow(ty(), atom(I)))).unwrap();
    assert!(work(&mut checker, definition(atom(I), nest(user, 1, atom(proof)))) < 1000);
}

#[test]
fn only_a_true_eta_expansion_of_a_variable_is_that_variable() {
    let binary = Term::arrow(atom(I), function());
    let mut checker = prelude();
    let holds = checker.declare(&constant(Term::arrow(binary.clone(), Term::type_kind()))).unwrap();
    let proof = checker.declare(&constant(Term::arrow(binary.clone(), nest(holds, 1, var(0))))).unwrap();
    let context = [(lf_core::Name::NONE, binary.clone()), (lf_core::Name::NONE, binary)];
    for (head, first, second) in [(2, 1, 0), (2, 0, 1), (2, 0, 0), (2, 1, 1), (3, 1, 0)] {
        let long = Term::lambda(atom(I), Term::lambda(atom(I), Term::variable(head, [var(first), var(second)])));
        for (given, wanted) in [(long.clone(), var(0)), (var(0), long)] {
            let verdict = checker.check(&context, &nest(proof, 1, given), &nest(holds, 1, wanted));
            assert_eq!(verdict.is_ok(), (head, first, second) == (2, 1, 0));
        }
    }
}

#[test]
fn a_chain_of_aliases_is_not_walked() {
    let mut checker = prelude();
    let apply = Term::lambda(function(), var(0));
    let apply = checker.declare(&definition(Term::arrow(function(), function()), apply)).unwrap();
    let last = (0..1000).fold(S, |before, round| {
        let spellings = [atom(before), Term::lambda(atom(I), nest(before, 1, var(0))), nest(apply, 1, atom(before))];
        checker.declare(&definition(function(), spellings[round % 3].clone())).unwrap()
    });
    assert!(work(&mut checker, equation(nest(last, 1, atom(A)), nest(S, 1, atom(A)))) < 100);
}

#[test]
fn a_definition_that_swaps_or_repeats_its_arguments_is_no_alias() {
    for (first, second) in [(0, 1), (1, 1), (0, 0)] {
        let mut checker = prelude();
        let body = Term::lambda(atom(I), Term::lambda(atom(I), Term::constant(G, [var(first), var(second)])));
        let other = checker.declare(&Declaration::Definition { classifier: None, body }).unwrap();
        assert!(checker.equal(&[], &atom(other), &atom(G)).unwrap().is_some());
    }
}

#[test]
fn nested_bindings_keep_their_type_shared() {
    let mut checker = prelude();
    let double = |x: Term| Term::constant(G, [x.clone(), x]);
    let tree = (0..100).fold(A, |below, _| checker.declare(&definition(atom(I), double(atom(below)))).unwrap());
    let bind = |body, value| Term::new(Tag::Apply, [Term::lambda(atom(I), body), value]);
    let inner = (0..100).fold(nest(REFL, 1, var(0)), |body, _| bind(body, double(var(0))));
    assert!(work(&mut checker, definition(nest(P, 1, atom(tree)), bind(inner, atom(A)))) < 100_000);
}

#[test]
fn equal_arguments_spare_an_infeasible_unfolding() {
    let mut checker = prelude();
    let huge = doubling(&mut checker, 100).unwrap();
    let redex = Term::new(Tag::Apply, [Term::lambda(atom(I), var(0)), atom(A)]);
    assert!(work(&mut checker, equation(nest(huge, 1, redex), nest(huge, 1, atom(A)))) < 100);
}

#[test]
fn an_infeasible_argument_that_is_dropped_is_given_up() {
    let mut checker = prelude();
    let huge = doubling(&mut checker, 100).unwrap();
    let drop = checker.declare(&definition(function(), Term::lambda(atom(I), atom(A)))).unwrap();
    let (left, right) = (nest(huge, 1, nest(S, 1, atom(A))), nest(S, 1, nest(huge, 1, atom(A))));
    assert!(work(&mut checker, equation(nest(drop, 1, left), nest(drop, 1, right))) < 1_000_000);
}

#[test]
fn many_hopeless_attempts_cost_little_more_than_one() {
    let mut checker = prelude();
    let huge = doubling(&mut checker, 100).unwrap();
    let drop = checker.declare(&definition(function(), Term::lambda(atom(I), atom(A)))).unwrap();
    let list = |item: Term| (0..100).fold(atom(A), |rest, _| Term::constant(G, [nest(drop, 1, item.clone()), rest]));
    let (left, right) = (nest(huge, 1, nest(S, 1, atom(A))), nest(S, 1, nest(huge, 1, atom(A))));
    assert!(work(&mut checker, equation(list(left), list(right))) < 500_000);
}

#[test]
fn the_later_definition_is_unfolded_first() {
    let mut checker = prelude();
    let huge = doubling(&mut checker, 100).unwrap();
    let later = checker.declare(&definition(atom(I), nest(huge, 1, atom(A)))).unwrap();
    let (short, long) = (atom(later), nest(huge, 1, atom(A)));
    assert!(work(&mut checker, equation(short.clone(), long.clone())) < 100);
    assert!(work(&mut checker, equation(long, short)) < 100);
}

#[test]
fn comparisons_that_recur_far_apart_or_under_binders_are_remembered() {
    let mut checker = prelude();
    let binder = checker.declare(&constant(Term::arrow(function(), atom(I)))).unwrap();
    let redex = Term::new(Tag::Apply, [Term::lambda(atom(I), var(0)), atom(A)]);
    let [left, right] = [atom(A), redex].map(|leaf| {
        let mut tower = vec![checker.declare(&definition(atom(I), nest(S, 1, leaf))).unwrap(); 20];
        for height in 20..400 {
            let body = Term::constant(G, [atom(tower[height - 1]), atom(tower[height - 20])]);
            tower.push(checker.declare(&definition(atom(I), nest(binder, 1, Term::lambda(atom(I), body)))).unwrap());
        }
        atom(tower[399])
    });
    assert!(work(&mut checker, equation(left, right)) < 100_000);
}

#[test]
fn the_work_limit_is_exact() {
    let mut checker = prelude();
    let f = doubling(&mut checker, 8).unwrap();
    let needed = work(&mut checker, commutation(f));
    checker.set_limits(limits(|limits| limits.work = needed));
    checker.declare(&commutation(f)).unwrap();
    checker.set_limits(limits(|limits| limits.work = needed - 1));
    assert_eq!(limit_of(checker.declare(&commutation(f))), Some(Limit::Work));
}

#[test]
fn infeasible_declarations_share_one_reserve_and_ordinary_ones_need_none() {
    let mut checker = prelude_with(limits(|limits| limits.work = 200_000));
    let huge = doubling(&mut checker, 100).unwrap();
    let outcomes = checker.declare_all(&vec![commutation(huge); 10]);
    assert!(outcomes.iter().map(|outcome| outcome.work).sum::<u64>() < 300_000);
    assert!(outcomes.into_iter().all(|outcome| limit_of(outcome.result) == Some(Limit::Work)));
    checker.declare(&equation(atom(A), atom(A))).unwrap();
}

#[test]
fn a_large_declaration_has_a_large_share_of_work() {
    let mut checker = prelude_with(limits(|limits| limits.work = 100_000));
    let large = definition(atom(I), nest(S, 10_000, atom(A)));
    assert!((0..20).map(|_| work(&mut checker, large.clone())).sum::<u64>() >= 200_000);
}

#[test]
fn heap_and_stack_count_as_memory() {
    let small = limits(|limits| limits.memory = 4 << 20);
    let mut checker = prelude_with(small);
    let huge = doubling(&mut checker, 100).unwrap();
    assert_eq!(limit_of(checker.declare(&commutation(huge))), Some(Limit::Memory));
    assert_eq!(limit_of(checker.declare(&definition(atom(I), nest(S, 300_000, atom(A))))), Some(Limit::Memory));
}

#[test]
fn a_declaration_does_not_pay_for_the_memory_of_earlier_ones() {
    let mut checker = prelude_with(limits(|limits| limits.memory = 1 << 20));
    let f = doubling(&mut checker, 8).unwrap();
    assert!(checker.declare_all(&vec![commutation(f); 200]).iter().all(|outcome| outcome.result.is_ok()));
}

#[test]
fn a_type_that_is_too_large_to_write_out_reaches_the_memory_limit() {
    let checker = prelude_with(limits(|limits| (limits.memory, limits.work) = (1 << 20, 1_000_000)));
    let bind = |body, value| Term::new(Tag::Apply, [Term::lambda(atom(I), body), value]);
    let inner = (0..30).fold(nest(REFL, 1, var(0)), |body, _| bind(body, Term::constant(G, [var(0), var(0)])));
    let fault = checker.infer(&[], &bind(inner, atom(A))).unwrap_err().fault;
    assert!(matches!(fault, Fault::Limit(Limit::Memory)), "{fault:?}");
}

#[test]
fn a_check_can_be_cancelled() {
    let limits = Limits::default();
    let mut checker = prelude_with(limits.clone());
    limits.cancel.raise();
    assert_eq!(limit_of(checker.declare(&constant(atom(I)))), Some(Limit::Cancelled));
    limits.cancel.lower();
    checker.declare(&constant(atom(I))).unwrap();
}

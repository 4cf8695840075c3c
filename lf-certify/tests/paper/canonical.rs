//! Quasi-canonical forms and their labels (section 7, Theorem 37).

use lf_certify::{Certifier, fills_in};
use lf_core::declarative::{Claim, Judgment, verify};
use lf_core::terms::{Expr, Term};
use lf_equality::reference::{Run, Strategy, canonical};

use crate::algorithm::{EQUAL, UNEQUAL};
use crate::notation::World;

/// A typing, the quasi-canonical form of its subject, and that form with its labels.
const FORMS: &[[&str; 3]] = &[
    ["first (id a) b : i", "a", "a"],
    ["g a : i -> i", "[x] g a x", "[x:i] g a x"],
    ["all : (i -> o) -> o", "[k] all [x] k x", "[k:i -> o] all [x:i] k x"],
    ["h : endo", "[x] h x", "[x:i] h x"],
    ["{y:i} ⊢ first y : j -> i", "[x] y", "[x:i] y"],
    ["[u:pf (id a)] u : pf a -> pf a", "[u] u", "[u:p (f a)] u"],
    ["[u:on f] u : on f -> on f", "[u] u", "[u:on [x:i] f x] u"],
    ["r : {x:i} p x -> type", "[x] [u] r x u", "[x:i] [u:p x] r x u"],
    ["pf : i -> type", "[x] p (f x)", "[x:i] p (f x)"],
    ["{k:endo} on k : type", "{k:i -> i} on [x] k x", "{k:i -> i} on [x:i] k x"],
    ["on id -> type : kind", "on ([x] x) -> type", "on ([x:i] x) -> type"],
];

/// The quasi-canonical forms of the subjects of a judgment.
fn forms(world: &mut World, text: &str) -> Vec<Expr> {
    let Judgment { context, claim } = world.judgment(text);
    let (left, right, classifier) = claim.parts().unwrap();
    let form = |term: Term| canonical(&mut world.store, context, term, classifier).unwrap().unwrap();
    [left].into_iter().chain(right).map(form).collect()
}

#[test]
fn forms_are_beta_normal_and_eta_long_at_every_level() {
    let mut world = World::standard();
    for [typing, form, _] in FORMS {
        let context = world.judgment(typing).context;
        assert_eq!(forms(&mut world, typing), [world.written(context, form)], "{typing}");
    }
}

#[test]
fn one_open_term_has_a_form_for_each_context() {
    let typing = "{k:(((i -> i) -> i) -> (i -> i) -> i) -> ((i -> i) -> i -> i) -> i} ⊢ \
                  k ([u:(i -> i) -> i] [v:i -> i] u v) ([u:i -> i] [v:i] u v) : i";
    let mut world = World::standard();
    let context = world.judgment(typing).context;
    assert_eq!(forms(&mut world, typing), [world.written(context, "k ([u] [v] u [x] v x) ([u] [v] u v)")]);
}

#[test]
fn labels_are_restored_from_the_type() {
    for [typing, form, labelled] in FORMS {
        let mut world = World::standard();
        let Judgment { context, claim } = world.judgment(typing);
        let (term, _, classifier) = claim.parts().unwrap();
        let (form, expected) = (world.written(context, form), world.term(context, labelled));

        let mut certifier = Certifier::new(&mut world.store);
        let restored = certifier.restore_labels(context, form, classifier).unwrap();
        assert_eq!(restored, expected, "{typing}");

        // `|N| = O`, and `Γ ⊢ M = N : A`.
        assert_eq!(fills_in(certifier.store(), restored.into(), form), Ok(true));
        let equal = Judgment { context, claim: Claim::new(term, Some(restored), classifier).unwrap() };
        let step = certifier.prove(equal).unwrap();
        let derivation = certifier.finish(step).unwrap();
        assert_eq!(verify(&mut world.store, &derivation), Ok(equal));
    }
}

#[test]
fn terms_are_equal_exactly_when_their_forms_are_identical() {
    let mut world = World::standard();
    for (equations, equal) in [(EQUAL, true), (UNEQUAL, false)] {
        for text in equations {
            let forms = forms(&mut world, text);
            assert_eq!(forms[0] == forms[1], equal, "{text}");

            // The instrumented comparison of the two sides gives that same form.
            let Judgment { context, claim } = world.judgment(text);
            let ((left, right, classifier), mut run) = (claim.parts().unwrap(), Run::new(Strategy::Paper));
            let root = run.terms(&mut world.store, context, left, right.unwrap(), classifier).unwrap();
            assert_eq!(run.common_form(&mut world.store, root), Ok(equal.then_some(forms[0])), "{text}");
        }
    }
}

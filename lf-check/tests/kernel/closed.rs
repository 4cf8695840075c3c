//! The fast engine's own entry point, which takes a signature on trust.

use crate::*;
use lf_core::Meter;
use lf_equality::fast::{Undecided, equal};

#[test]
fn it_unfolds_definitions_and_says_why_it_has_no_answer() {
    let mut checker = prelude();
    let defined = checker.declare(&definition(atom(I), nest(S, 1, atom(A)))).unwrap();
    let failed = checker.declare(&Declaration::Failed { classifier: Some(atom(I)) }).unwrap();
    let ask = |right: Term, meter: &mut Meter| {
        equal(checker.signature(), atom(defined).root(), right.root(), atom(I).root(), meter)
    };
    assert_eq!(ask(nest(S, 1, atom(A)), &mut Meter::default()), Ok(true));
    assert_eq!(ask(nest(S, 1, atom(B)), &mut Meter::default()), Ok(false));
    assert_eq!(ask(atom(failed), &mut Meter::default()), Err(Undecided::DependsOnFailed(failed)));
    let applied_product = Term::new(Tag::Apply, [function(), atom(A)]);
    assert_eq!(ask(applied_product, &mut Meter::default()), Err(Undecided::IllTyped));
    let mut limits = Limits::default();
    limits.work = 1;
    assert_eq!(ask(atom(A), &mut Meter::new(limits)), Err(Undecided::Limit(lf_core::Limit::Work)));
}

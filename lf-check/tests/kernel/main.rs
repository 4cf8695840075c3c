//! The checker as a library: what it promises beyond the verdicts that testsuite/ covers.

mod chains;
mod closed;
mod display;
mod failures;
mod labels;
mod machine;
mod scale;
mod threads;

use lf_check::{Checker, Declaration, Error};
use lf_core::packed::{Builder, Tag, Term};
use lf_core::{Const, Limits};

// i : type.  a : i.  b : i.  s : i -> i.  g : i -> i -> i.  p : i -> type.  refl : {x:i} p x.
const I: Const = Const(0);
const A: Const = Const(1);
const B: Const = Const(2);
const S: Const = Const(3);
const G: Const = Const(4);
const P: Const = Const(5);
const REFL: Const = Const(6);

fn atom(constant: Const) -> Term {
    Term::constant(constant, [])
}

fn var(index: u32) -> Term {
    Term::variable(index, [])
}

fn function() -> Term {
    Term::arrow(atom(I), atom(I))
}

fn constant(classifier: Term) -> Declaration {
    Declaration::Constant { classifier }
}

fn definition(classifier: Term, body: Term) -> Declaration {
    Declaration::Definition { classifier: Some(classifier), body }
}

/// `_ : p left = refl right`, which checks exactly when the two are equal.
fn equation(left: Term, right: Term) -> Declaration {
    definition(Term::constant(P, [left]), Term::constant(REFL, [right]))
}

fn prelude_with(limits: Limits) -> Checker {
    let mut checker = Checker::default();
    for classifier in [
        Term::type_kind(),
        atom(I),
        atom(I),
        function(),
        Term::arrow(atom(I), function()),
        Term::arrow(atom(I), Term::type_kind()),
        Term::arrow(atom(I), Term::constant(P, [var(0)])),
    ] {
        checker.declare(&constant(classifier)).unwrap();
    }
    checker.set_limits(limits);
    checker
}

fn prelude() -> Checker {
    prelude_with(Limits::default())
}

/// `f (f (… inner))`
fn nest(f: Const, depth: usize, inner: Term) -> Term {
    let mut builder = Builder::new();
    (0..depth).for_each(|_| builder.open(Tag::Const(f)));
    builder.copy(inner.root());
    (0..depth).for_each(|_| builder.close());
    builder.finish()
}

/// Declares `f₀ = s` and `fₖ₊₁ = [x] fₖ (fₖ x)`, and gives the last: `2^n` times `s`.
fn doubling(checker: &mut Checker, n: usize) -> Result<Const, Error> {
    (0..n).try_fold(S, |f, _| checker.declare(&definition(function(), Term::lambda(atom(I), nest(f, 2, var(0))))))
}

/// `f (s a) = s (f a)`, which takes as long to check as `f` takes to run.
fn commutation(f: Const) -> Declaration {
    equation(nest(f, 1, nest(S, 1, atom(A))), nest(S, 1, nest(f, 1, atom(A))))
}

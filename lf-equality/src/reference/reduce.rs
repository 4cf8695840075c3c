//! Weak head reduction.

use lf_core::terms::{Shape, Store, Syntax, Term};
use lf_core::{Const, Limit, Metered};

/// `M ⟶whr M′`, if `M` is head reducible. Beyond the paper, a defined constant reduces to its definition, and
/// families reduce as objects do.
pub fn reduce(store: &mut Store, m: Term) -> Result<Option<Term>, Limit> {
    store.charge(0)?;
    store.deeper(|store| match store.shape(m) {
        Shape::Apply(m1, m2) => match store.shape(m1) {
            // (λx:A. M) M₂ ⟶ [M₂/x]M
            Shape::Lambda(_, _, body) => store.substitute(body, m2).map(Some),
            // M₁ M₂ ⟶ M₁′ M₂, if M₁ ⟶ M₁′
            _ => Ok(reduce(store, m1)?.and_then(|m1| store.try_apply(m1, m2))),
        },
        // c ⟶ M, if c:A = M is in Σ
        Shape::Constant(c) => Ok(definition(store, c)),
        _ => Ok(None),
    })
}

/// `M` after as many steps of [`reduce`] as apply.
pub fn weak_head_normal_form(store: &mut Store, mut m: Term) -> Result<Term, Limit> {
    while let Some(reduct) = reduce(store, m)? {
        m = reduct;
    }
    Ok(m)
}

fn definition(store: &Store, c: Const) -> Option<Term> {
    store.declaration(c)?.entry.parts().1
}

/// What [`reduce`] would do to a term, from the least urgent to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Head {
    Rigid,
    Defined(Const),
    Redex,
}

pub(super) fn head<T: Syntax>(store: &mut Store, term: T) -> Result<Head, Limit> {
    let mut head = term;
    while let Shape::Apply(function, _) = store.shape(head) {
        store.meter().charge(1)?;
        head = function;
    }
    Ok(match store.shape(head) {
        Shape::Lambda(..) if head != term => Head::Redex,
        Shape::Constant(c) if definition(store, c).is_some() => Head::Defined(c),
        _ => Head::Rigid,
    })
}

//! Tempting steps that do not show a decrease. They explain a refusal, and decide nothing.

use lf_core::packed::{Tag, Term, View};
use lf_syntax::directive::Relation;
use lf_unify::Signature;

use super::{Comparison, Order, Unproved};

/// An unsound step by which a comparison might seem to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallacy {
    /// From `[A B] < [C D]` to `A < C`.
    EitherPart,
    /// From `F <= G` to `F < G`, for functions.
    NoLarger,
    /// From `N < d M` to `N <= M`, where `d` is defined.
    Definition,
    /// From `F x` to `F M`, under a binder.
    Substitution,
}

impl Unproved {
    /// The step that the shape of this comparison invites, if there is one.
    pub fn fallacy(&self, signature: &Signature) -> Option<Fallacy> {
        let of_given = |given: &Comparison<Term>| match (&given.larger, given.relation) {
            (Order::Simultaneous(_), Relation::Less) => Some(Fallacy::EitherPart),
            (Order::Subterm(larger), relation) => match larger.root().tag() {
                Tag::Lam(_) | Tag::BareLam(_) if relation == Relation::LessOrEqual => Some(Fallacy::NoLarger),
                Tag::Const(head) => signature.entry(head).body().map(|_| Fallacy::Definition),
                _ => None,
            },
            _ => None,
        };
        let substitutes = || self.goal.smaller.leaves().into_iter().any(is_instance_under_binder);
        let fallacy = self.given.iter().find_map(of_given).or_else(|| substitutes().then_some(Fallacy::Substitution));
        fallacy.filter(|_| self.withheld.is_none())
    }
}

/// Whether the term is a function whose body applies a variable to a term that a constant builds.
fn is_instance_under_binder(term: &Term) -> bool {
    let mut inner = term.root();
    while let View::Lam { body, .. } = inner.view() {
        inner = body;
    }
    inner.size() < term.root().size()
        && matches!(inner.tag(), Tag::Var(_))
        && inner.children().any(|argument| matches!(argument.tag(), Tag::Const(_)))
}

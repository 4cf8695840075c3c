//! A fast path: machine-made terms are η-long, so most of their λs only spell a variable out.
//!
//! Taking `[x] [y] f x y` as `f` spares a β-step at each of its uses. The two are equal, so no answer changes.

use super::machine::Machine;
use super::store::{Closure, TermId, Value};
use lf_core::packed::Tag;

/// Longer runs of λs are not looked into.
const MOST_BINDERS: u32 = 8;

impl Machine<'_> {
    /// The body, if the term is a λ.
    #[inline]
    pub(super) fn lambda_body(&self, term: TermId) -> Option<TermId> {
        match self.tag(term) {
            Tag::Lam(_) => Some(self.second_child(term)),
            Tag::BareLam(_) => Some(term.first_child()),
            _ => None,
        }
    }

    /// The value of `f`, if the term is `λx₁. … λxₙ. f x₁ … xₙ` and `f` is a variable of its environment.
    ///
    /// The term lies under `bound` binders that the environment does not know.
    #[inline]
    pub(super) fn eta_contract(&self, lambda: Closure, bound: u32) -> Option<Value> {
        let (mut body, mut binders) = (self.lambda_body(lambda.term())?, 1);
        while let Some(inner) = self.lambda_body(body).filter(|_| binders < MOST_BINDERS) {
            (body, binders) = (inner, binders + 1);
        }
        let Tag::Var(function) = self.tag(body) else { return None };
        let arguments = &self.nodes_of(body)[1..];
        let spelt_out = arguments.len() == binders as usize
            && arguments.iter().rev().zip(0..).all(|(node, index)| node.tag() == Tag::Var(index) && node.size() == 1);
        spelt_out.then(|| self.lookup(lambda.env(), function.checked_sub(binders + bound)?).ok())?
    }
}

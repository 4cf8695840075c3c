//! Erasure, `A⁻` and `K⁻`, as a way of reading a term. Nothing is copied, so shared types stay shared.

use super::machine::{Machine, Stop};
use super::store::TermId;
use lf_core::Definition;
use lf_core::packed::Tag;

/// A simple type `τ` or simple kind `κ`: a family or kind, of which only the arrows are read.
///
/// It needs no environment, since substitution does not change an erasure (Lemma 13).
#[derive(Clone, Copy, Debug)]
pub struct SimpleType(Option<TermId>);

impl SimpleType {
    /// A base type, `type⁻` or `kind⁻`. The algorithm never asks which: its two terms have the same classifier.
    pub const BASE: SimpleType = SimpleType(None);

    /// The erasure of a family or kind.
    #[inline]
    pub fn of(classifier: TermId) -> Self {
        Self(Some(classifier))
    }
}

impl Machine<'_> {
    /// `τ₁` and `τ₂`, if the type is `τ₁ → τ₂`.
    #[inline]
    pub fn as_arrow(&mut self, ty: SimpleType) -> Result<Option<(SimpleType, SimpleType)>, Stop> {
        let Some(mut term) = ty.0 else { return Ok(None) };
        loop {
            match self.tag(term) {
                // (Πx:A₁. A₂)⁻ = A₁⁻ → A₂⁻
                Tag::Pi(_) => {
                    return Ok(Some((SimpleType::of(term.first_child()), SimpleType::of(self.second_child(term)))));
                }
                // (a M₁ … Mₙ)⁻ = a⁻, and a defined family erases as its body does.
                Tag::Const(family) => match self.digest.facts(family).erasure {
                    Definition::None => return Ok(None),
                    Definition::Body(body) => term = body,
                    Definition::Failed => return Err(Stop::Failed(family)),
                },
                Tag::Type | Tag::Var(_) => return Ok(None),
                // (λx:A. B)⁻ = B⁻ and (A M)⁻ = A⁻
                Tag::Lam(_) => term = self.second_child(term),
                Tag::BareLam(_) | Tag::Apply | Tag::Ascribe => term = term.first_child(),
            }
            self.step(1)?;
        }
    }
}

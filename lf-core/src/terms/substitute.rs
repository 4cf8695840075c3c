//! Substitution (section 2.2). Indices are adjusted under binders, so no variable is ever captured.

use super::syntax::sealed::Inside;
use super::{Expr, Form, Object, Store, Syntax};
use crate::{Limit, Metered};

/// How many results are remembered from one substitution to the next.
const REMEMBERED: usize = 1 << 20;
/// A part of at most so many nodes is rewritten again sooner than its result is remembered and found.
const SMALL: u32 = 64;
/// The work of making a node.
const NODE_WORK: u64 = 10;

/// What becomes of the free variables of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Rewrite {
    /// Each moves out by so many binders.
    Weaken(u32),
    /// The first are replaced by the objects that are passed along, and the rest move in. The numbers name the list:
    /// its length, and the application of its first object to the others.
    Replace(u32, u32),
}

impl Store {
    /// `term`, moved from `Γ` to `Γ` with `count` more variables (Lemma 1).
    pub fn weaken<T: Syntax>(&mut self, term: T, count: u32) -> Result<T, Limit> {
        self.rewrite_free(term, Rewrite::Weaken(count), &[])
    }

    /// `[N/x]term`, for `term` in `Γ, x:A` and `N` in `Γ`.
    pub fn substitute<T: Syntax>(&mut self, term: T, n: Object) -> Result<T, Limit> {
        self.substitute_all(term, &[n])
    }

    /// `term[σ]`, for `σ = M₁/x₁, …, Mₙ/xₙ`, with `term` in `Γ, x₁:A₁, …, xₙ:Aₙ` and each `Mᵢ` in `Γ`.
    ///
    /// The substitution is simultaneous. If `term` has no free variables but the `xᵢ`, then `Γ` is any context.
    pub fn substitute_all<T: Syntax>(&mut self, term: T, sigma: &[Object]) -> Result<T, Limit> {
        let list = sigma.iter().map(|m| m.0).reduce(|list, m| self.expr(Form::Apply(list, m)));
        self.rewrite_free(term, Rewrite::Replace(sigma.len() as u32, list.map_or(0, Expr::id)), sigma)
    }

    /// `term`, moved from `Γ, x:A` to `Γ`, unless `x` is free in it.
    pub fn strengthen<T: Syntax>(&mut self, term: T) -> Result<Option<T>, Limit> {
        // Whatever is put in the place of `x`, weakening cannot turn it back into `x`.
        let anything = self.variable(0);
        let moved = self.substitute(term, anything)?;
        Ok((self.weaken(moved, 1)? == term).then_some(moved))
    }

    fn rewrite_free<T: Syntax>(&mut self, term: T, rewrite: Rewrite, sigma: &[Object]) -> Result<T, Limit> {
        if self.memo.rewritten.len() > REMEMBERED {
            self.memo.rewritten = Default::default();
        }
        Ok(term.like(self.rewrite(term.into(), 0, rewrite, sigma, 1)?, Inside))
    }

    /// Rewrites a part of the term that lies under `bound` of its binders. The result is remembered if the part has more
    /// than `small` nodes.
    #[inline(always)]
    fn rewrite(
        &mut self,
        term: Expr,
        bound: u32,
        rewrite: Rewrite,
        sigma: &[Object],
        small: u32,
    ) -> Result<Expr, Limit> {
        if self.free(term) <= bound || rewrite == Rewrite::Weaken(0) {
            return Ok(term);
        }
        if self.size(term) <= small {
            return self.rewrite_form(term, bound, rewrite, sigma);
        }
        self.charge(0)?;
        let key = (rewrite, term.id, bound);
        if let Some(&known) = self.memo.rewritten.get(&key) {
            return Ok(known);
        }
        let result = self.deeper(|this| this.rewrite_form(term, bound, rewrite, sigma))?;
        self.charge(0)?;
        self.memo.rewritten.insert(key, result);
        Ok(result)
    }

    fn rewrite_form(&mut self, term: Expr, bound: u32, rewrite: Rewrite, sigma: &[Object]) -> Result<Expr, Limit> {
        let form = match (self.form(term), rewrite) {
            (Form::Variable(index), Rewrite::Weaken(count)) => Form::Variable(index.saturating_add(count)),
            (Form::Variable(index), Rewrite::Replace(..)) => match sigma.iter().rev().nth((index - bound) as usize) {
                Some(m) => return self.rewrite(m.0, 0, Rewrite::Weaken(bound), &[], 1),
                None => Form::Variable(index - sigma.len() as u32),
            },
            (form, _) => form.try_map(|part, binds| self.rewrite(part, bound + binds, rewrite, sigma, SMALL))?,
        };
        self.meter().charge(NODE_WORK)?;
        Ok(self.expr(form))
    }
}

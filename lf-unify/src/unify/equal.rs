//! Equality of terms as they stand: nothing is solved.

use lf_core::{Const, Limit};

use crate::terms::{Args, Head, OpenTerm, Store, View, Walk};

impl Store<'_> {
    /// Whether two terms are equal up to βη, definitions and the solutions so far.
    pub fn equal(&mut self, left: OpenTerm, right: OpenTerm) -> Result<bool, Limit> {
        let (left, right) = (self.whnf(left)?, self.whnf(right)?);
        if left == right {
            return Ok(true);
        }
        self.holds_once(left, Walk::EqualTo(right), |store| store.descend(|store| store.equal_parts(left, right)))
    }

    fn equal_parts(&mut self, left: OpenTerm, right: OpenTerm) -> Result<bool, Limit> {
        if let Some((left, right)) = self.without_abbreviation(left, right)? {
            return self.equal(left, right);
        }
        if self.operation_of(left).or_else(|| self.operation_of(right)).is_some() {
            return self.equal_in_domain(left, right);
        }
        match (self.view(left), self.view(right)) {
            (View::Lam { .. }, _) | (_, View::Lam { .. }) => {
                let (left, right) = (self.at_new_variable(left)?, self.at_new_variable(right)?);
                self.equal(left, right)
            }
            (View::Pi { domain, body, .. }, View::Pi { domain: other_domain, body: other_body, .. }) => {
                Ok(self.equal(domain, other_domain)? && self.equal(body, other_body)?)
            }
            (View::App(first, left), View::App(second, right)) if first == second => self.equal_args(left, right),
            _ => self.unfold_later(left, right)?.map_or(Ok(false), |(left, right)| self.equal(left, right)),
        }
    }

    #[inline]
    pub(super) fn equal_args(&mut self, left: Args, right: Args) -> Result<bool, Limit> {
        Ok(left.len() == right.len() && self.all_args(left, |store, at, arg| store.equal(arg, store.arg(right, at)))?)
    }

    /// `function x`, under a new binder for `x`.
    pub fn at_new_variable(&mut self, function: OpenTerm) -> Result<OpenTerm, Limit> {
        if let View::Lam { body, .. } = self.view(function) {
            return Ok(body);
        }
        let variable = self.make_args(&[OpenTerm::var(0)]);
        self.apply_lifted(function, 1, variable)
    }

    /// Unfolds the side whose head is the later definition, if either has one.
    pub(crate) fn unfold_later(
        &mut self,
        left: OpenTerm,
        right: OpenTerm,
    ) -> Result<Option<(OpenTerm, OpenTerm)>, Limit> {
        Ok(if self.defined_head(left) >= self.defined_head(right) {
            self.unfold(left)?.map(|left| (left, right))
        } else {
            self.unfold(right)?.map(|right| (left, right))
        })
    }

    fn defined_head(&self, term: OpenTerm) -> Option<Const> {
        let View::App(Head::Const(constant), _) = self.view(term) else { return None };
        self.signature().entry(constant).body().map(|_| constant)
    }
}

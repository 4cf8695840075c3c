//! Hereditary substitution, η, renaming and equality.

use lf_core::Metered;

use super::{Args, Binder, Head, Indices, Term, TermList, Terms, Variable, View};
use crate::Refusal;
use crate::refusal::Checked;

impl Terms<'_> {
    /// Moves `term` under `count` more binders.
    #[inline]
    pub fn shift(&mut self, term: Term, count: u32) -> Checked<Term> {
        if count == 0 { Ok(term) } else { self.replace(term, 0, &[], count) }
    }

    /// `[values/x̄] term`, where `x̄` are the innermost bound variables, and the last value is for index 0.
    #[inline]
    pub fn instantiate(&mut self, term: Term, values: &[Term]) -> Checked<Term> {
        self.substitute(term, values, 0)
    }

    /// As [`Terms::instantiate`], where the values stand under `lift` more binders than the other variables of `term`.
    #[inline]
    pub fn substitute(&mut self, term: Term, values: &[Term], lift: u32) -> Checked<Term> {
        let reach = self.reach(term) as usize;
        let is_itself = |(index, &value): (usize, &Term)| value == Term::bound(index as u32);
        if reach <= values.len() && values.iter().rev().take(reach).enumerate().all(is_itself) {
            return Ok(term);
        }
        self.replace(term, 0, values, lift)
    }

    /// `function args`, reduced, where `args` stand under `lift` more binders than `function`.
    pub fn apply(&mut self, function: Term, args: &[Term], lift: u32) -> Checked<Term> {
        let mut body = function;
        for _ in args {
            let View::Lam(_, inner) = self.view(body) else { return Err(Refusal::IllTyped) };
            body = inner;
        }
        self.substitute(body, args, lift)
    }

    /// [`Terms::substitute`], under `depth` binders of the term's own.
    #[inline]
    fn replace(&mut self, term: Term, depth: u32, values: &[Term], lift: u32) -> Checked<Term> {
        if self.reach(term) <= depth {
            return Ok(term);
        }
        // Most subterms are variables, for which there is nothing to do but look up the value.
        if let (0, View::App(Head::Bound(index), args)) = (depth, self.view(term))
            && args.is_empty()
            && let Some(position) = values.len().checked_sub(index as usize + 1)
        {
            return Ok(values[position]);
        }
        self.replace_within(term, depth, values, lift)
    }

    fn replace_within(&mut self, term: Term, depth: u32, values: &[Term], lift: u32) -> Checked<Term> {
        self.descend(|this| match this.view(term) {
            View::Type => Ok(term),
            View::Pi(Binder { name, ty }, body) => {
                let (ty, body) = (this.replace(ty, depth, values, lift)?, this.replace(body, depth + 1, values, lift)?);
                Ok(this.make(View::Pi(Binder { name, ty }, body)))
            }
            View::Lam(name, body) => {
                let body = this.replace(body, depth + 1, values, lift)?;
                Ok(this.lam(name, body))
            }
            View::App(head, args) => {
                let mut args = this.list(args);
                for arg in &mut args {
                    *arg = this.replace(*arg, depth, values, lift)?;
                }
                match head {
                    Head::Bound(index) if index >= depth => {
                        match values.len().checked_sub((index - depth) as usize + 1) {
                            Some(position) => this.apply(values[position], &args, depth),
                            None => Ok(this.app(Head::Bound(index - values.len() as u32 + lift), &args)),
                        }
                    }
                    _ => Ok(this.app(head, &args)),
                }
            }
        })
    }

    /// Puts its value for the head, until the head has none.
    #[inline(always)]
    pub fn resolve(&mut self, term: Term) -> Checked<Term> {
        match self.view(term) {
            View::App(Head::Free(variable), _) if self.value(variable).is_some() => self.resolve_head(term),
            _ => Ok(term),
        }
    }

    fn resolve_head(&mut self, mut term: Term) -> Checked<Term> {
        while let View::App(Head::Free(variable), args) = self.view(term)
            && let Some(value) = self.value(variable)
        {
            self.meter().charge(1)?;
            term = if args.is_empty() { value } else { self.apply(value, &self.list(args), 0)? };
        }
        Ok(term)
    }

    /// The η-long form of `head args`, which has type `ty`. Only the Πs of `ty` matter, and not its context.
    #[inline]
    pub(crate) fn expand(&mut self, head: Head, args: &[Term], ty: Term) -> Checked<Term> {
        if let View::Pi(..) = self.view(ty) { self.expand_function(head, args, ty) } else { Ok(self.app(head, args)) }
    }

    fn expand_function(&mut self, head: Head, args: &[Term], ty: Term) -> Checked<Term> {
        let (binders, _) = self.telescope(ty);
        let (count, mut all) = (binders.len() as u32, TermList::new());
        for &arg in args {
            all.push(self.shift(arg, count)?);
        }
        for (binder, index) in binders.iter().zip((0..count).rev()) {
            all.push(self.descend(|this| this.expand(Head::Bound(index), &[], binder.ty))?);
        }
        let body = self.app(if let Head::Bound(index) = head { Head::Bound(index + count) } else { head }, &all);
        Ok(self.lams(&binders, body))
    }

    /// The head of which `term` is an η-expansion.
    pub fn as_head(&mut self, term: Term) -> Checked<Option<Head>> {
        let (mut body, mut count) = (self.resolve(term)?, 0);
        while let View::Lam(_, inner) = self.view(body) {
            (body, count) = (self.resolve(inner)?, count + 1);
        }
        let View::App(head, args) = self.view(body) else { return Ok(None) };
        if args.len() != count as usize {
            return Ok(None);
        }
        for (position, index) in (0..count).rev().enumerate() {
            let arg = self.args(args)[position];
            if arg != Term::bound(index) && self.descend(|this| this.as_head(arg))? != Some(Head::Bound(index)) {
                return Ok(None);
            }
        }
        Ok(if let Head::Bound(index) = head { index.checked_sub(count).map(Head::Bound) } else { Some(head) })
    }

    /// The unknown that is the head of `term`, under its λs.
    pub fn as_unknown(&mut self, term: Term) -> Checked<Option<Variable>> {
        let mut body = self.resolve(term)?;
        while let View::Lam(_, inner) = self.view(body) {
            body = self.resolve(inner)?;
        }
        Ok(match self.view(body) {
            View::App(Head::Free(variable), _) if self.is_unknown(variable) => Some(variable),
            _ => None,
        })
    }

    /// The indices of `args`, if they are a pattern: distinct bound variables.
    pub(crate) fn pattern(&mut self, args: Args) -> Checked<Option<Indices>> {
        let mut indices = Indices::new();
        for position in 0..args.len() {
            self.meter().charge(1 + position as u64 / 16)?;
            match self.as_head(self.args(args)[position])? {
                Some(Head::Bound(index)) if !indices.contains(&index) => indices.push(index),
                _ => return Ok(None),
            }
        }
        Ok(Some(indices))
    }

    /// Moves `term` to the context of the bound variables `kept`, outermost first. `None` if it mentions another.
    pub fn rename(&mut self, term: Term, kept: &[u32]) -> Checked<Option<Term>> {
        let unmoved = kept.iter().rev().zip(0..).take_while(|&(&old, new)| old == new).count();
        if self.reach(term) as usize <= unmoved { Ok(Some(term)) } else { self.rename_under(term, kept, 0) }
    }

    fn rename_under(&mut self, term: Term, kept: &[u32], depth: u32) -> Checked<Option<Term>> {
        if self.reach(term) <= depth {
            return Ok(Some(term));
        }
        let term = self.resolve(term)?;
        self.descend(|this| {
            Ok(match this.view(term) {
                View::Type => Some(term),
                View::Pi(Binder { name, ty }, body) => {
                    let parts = this.rename_under(ty, kept, depth)?.zip(this.rename_under(body, kept, depth + 1)?);
                    parts.map(|(ty, body)| this.make(View::Pi(Binder { name, ty }, body)))
                }
                View::Lam(name, body) => this.rename_under(body, kept, depth + 1)?.map(|body| this.lam(name, body)),
                View::App(mut head, args) => {
                    if let Head::Bound(index) = &mut head
                        && *index >= depth
                    {
                        this.meter().charge(kept.len() as u64 / 16)?;
                        let Some(new) = kept.iter().rev().position(|&old| old == *index - depth) else {
                            return Ok(None);
                        };
                        *index = new as u32 + depth;
                    }
                    let mut args = this.list(args);
                    for arg in &mut args {
                        let Some(renamed) = this.rename_under(*arg, kept, depth)? else { return Ok(None) };
                        *arg = renamed;
                    }
                    Some(this.app(head, &args))
                }
            })
        })
    }

    /// Whether the two are the same term in this case.
    pub fn equal(&mut self, left: Term, right: Term) -> Checked<bool> {
        if left == right {
            return Ok(true);
        }
        let (left, right) = (self.resolve(left)?, self.resolve(right)?);
        self.descend(|this| match (this.view(left), this.view(right)) {
            _ if left == right => Ok(true),
            (View::Pi(first, left), View::Pi(second, right)) => {
                Ok(this.equal(first.ty, second.ty)? && this.equal(left, right)?)
            }
            (View::Lam(_, left), View::Lam(_, right)) => this.equal(left, right),
            (View::App(first, left), View::App(second, right)) if first == second && left.len() == right.len() => {
                for position in 0..left.len() {
                    if !this.equal(this.args(left)[position], this.args(right)[position])? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        })
    }
}

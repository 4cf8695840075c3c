//! Head normal forms, η-expansion and η-contraction.

use lf_core::{Limit, Metered, Name};
use smallvec::SmallVec;

use super::{Args, Context, Head, OpenTerm, Store, View, Walk};

/// A position in a function type whose arguments are being supplied.
#[derive(Clone, Copy, Debug)]
pub struct PiWalk {
    /// What is left of the type. Its innermost variables stand for the arguments so far.
    rest: OpenTerm,
}

impl Store<'_> {
    /// Replaces solved metavariables at the head, until the head is unsolved or rigid. Definitions stay folded.
    #[inline(always)]
    pub fn whnf(&mut self, term: OpenTerm) -> Result<OpenTerm, Limit> {
        if !term.has_unknown_head() {
            return Ok(term);
        }
        // Most unknowns have no arguments, and are unsolved or stand for something rigid.
        let next = match term.as_unknown() {
            Some(Head::Meta(meta)) => match self.solution(meta) {
                None => return Ok(term),
                Some(solution) => solution,
            },
            _ => term,
        };
        match next.as_unknown() {
            _ if !next.has_unknown_head() => Ok(next),
            Some(Head::Param(_)) if self.own.blocks.is_empty() => Ok(next),
            _ => self.whnf_unknown(next),
        }
    }

    fn whnf_unknown(&mut self, mut term: OpenTerm) -> Result<OpenTerm, Limit> {
        while term.has_unknown_head() {
            term = match self.view(term) {
                View::App(Head::Meta(meta), args) => match self.solution(meta) {
                    Some(solution) if args.is_empty() => solution,
                    Some(solution) => self.instantiate_args(solution, args)?,
                    None => return Ok(term),
                },
                View::App(Head::Param(param), args) => match self.own.params[param.0 as usize].merged {
                    Some(other) => self.make(View::App(Head::Param(other), args)),
                    None => return Ok(term),
                },
                _ => return Ok(term),
            };
            self.meter().charge(1)?;
        }
        Ok(term)
    }

    /// Unfolds the head once, if it is a defined constant. A chain of aliases counts as one.
    pub fn unfold(&mut self, term: OpenTerm) -> Result<Option<OpenTerm>, Limit> {
        let View::App(Head::Const(constant), args) = self.view(term) else { return Ok(None) };
        let Some(body) = self.signature().entry(constant).unfolding else { return Ok(None) };
        self.meter().charge(1)?;
        self.apply_lifted(body, 0, args).map(Some)
    }

    /// [`Store::whnf`], with definitions at the head unfolded too.
    #[inline]
    pub fn whnf_unfolded(&mut self, mut term: OpenTerm) -> Result<OpenTerm, Limit> {
        loop {
            term = self.whnf(term)?;
            match self.unfold(term)? {
                Some(unfolded) => term = unfolded,
                None => return Ok(term),
            }
        }
    }

    /// The [`View::Pi`] that a type or kind is or unfolds to.
    #[inline(always)]
    pub fn as_pi(&mut self, ty: OpenTerm) -> Result<Option<View>, Limit> {
        let view = match self.view(ty) {
            View::App(Head::Const(family), _) if self.signature().entry(family).hides_pi => self.unfolded_view(ty)?,
            view => view,
        };
        Ok(matches!(view, View::Pi { .. }).then_some(view))
    }

    #[cold]
    fn unfolded_view(&mut self, ty: OpenTerm) -> Result<View, Limit> {
        self.whnf_unfolded(ty).map(|ty| self.view(ty))
    }

    /// Starts to supply arguments to something of type `ty`.
    #[inline]
    pub fn walk(&self, ty: OpenTerm) -> PiWalk {
        PiWalk { rest: ty }
    }

    /// The name and type of the argument after `args`, if there is one. It must be added to `args` before the next call.
    #[inline(always)]
    pub fn next_domain(&mut self, walk: &mut PiWalk, args: &[OpenTerm]) -> Result<Option<(Name, OpenTerm)>, Limit> {
        let Some(View::Pi { name, domain, body, .. }) = self.as_pi(walk.rest)? else { return Ok(None) };
        walk.rest = body;
        self.meter().charge(1)?;
        Ok(Some((name, self.instantiate(domain, args)?)))
    }

    /// The type that is left after `args`.
    #[inline]
    pub fn rest(&mut self, walk: PiWalk, args: &[OpenTerm]) -> Result<OpenTerm, Limit> {
        self.instantiate(walk.rest, args)
    }

    /// The η-long form of `head args`, whose type is `ty`. Only the Πs of `ty` matter, so its context does not.
    #[inline(always)]
    pub fn expand(&mut self, head: Head, args: Args, ty: OpenTerm) -> Result<OpenTerm, Limit> {
        match self.as_pi(ty)? {
            Some(_) if !self.folds => self.expand_function(head, args, ty),
            _ => Ok(self.make(View::App(head, args))),
        }
    }

    fn expand_function(&mut self, head: Head, args: Args, mut ty: OpenTerm) -> Result<OpenTerm, Limit> {
        let mut binders = SmallVec::<[_; 4]>::new();
        while let Some(View::Pi { name, domain, body, .. }) = self.as_pi(ty)? {
            binders.push((name, domain));
            ty = body;
        }
        let count = binders.len() as u32;
        self.meter().charge(u64::from(count) + args.len() as u64)?;
        let mut all = SmallVec::<[_; 8]>::new();
        for position in 0..args.len() {
            all.push(self.shift(self.arg(args, position), count)?);
        }
        for (&(_, domain), index) in binders.iter().zip((0..count).rev()) {
            all.push(self.descend(|store| store.expand(Head::Var(index), Args::NONE, domain))?);
        }
        let head = if let Head::Var(index) = head { Head::Var(index + count) } else { head };
        let body = self.app(head, &all);
        Ok(binders.iter().rfold(body, |body, &(name, _)| self.lam(name, body)))
    }

    /// The head that `term` is an η-expansion of, with no arguments of its own.
    pub fn as_head(&mut self, term: OpenTerm) -> Result<Option<Head>, Limit> {
        let (mut body, mut bound) = (self.whnf(term)?, 0);
        while let View::Lam { body: inner, .. } = self.view(body) {
            (body, bound) = (self.whnf(inner)?, bound + 1);
        }
        self.meter().charge(u64::from(bound))?;
        let View::App(head, args) = self.view(body) else { return Ok(None) };
        if args.len() != bound as usize || matches!(head, Head::Var(index) if index < bound) {
            return Ok(None);
        }
        for (position, index) in (0..bound).rev().enumerate() {
            let arg = self.arg(args, position);
            if arg != OpenTerm::var(index) && self.descend(|store| store.as_variable(arg))? != Some(index) {
                return Ok(None);
            }
        }
        Ok(Some(if let Head::Var(index) = head { Head::Var(index - bound) } else { head }))
    }

    /// The index of the bound variable that `term` is, up to η.
    #[inline]
    pub fn as_variable(&mut self, term: OpenTerm) -> Result<Option<u32>, Limit> {
        if let Some(index) = term.as_var() {
            return Ok(Some(index));
        }
        Ok(if let Some(Head::Var(index)) = self.as_head(term)? { Some(index) } else { None })
    }

    /// Replaces every solved metavariable. Definitions stay folded.
    pub fn normalize(&mut self, term: OpenTerm) -> Result<OpenTerm, Limit> {
        let serial = self.serial();
        self.normalize_in(serial, term)
    }

    /// As [`Store::normalize`] on each term, from the last. What they share stays shared.
    pub fn normalize_all(&mut self, terms: &mut [OpenTerm]) -> Result<(), Limit> {
        let serial = self.serial();
        self.begin_remembering();
        terms.iter_mut().rev().try_for_each(|term| self.normalize_in(serial, *term).map(|normal| *term = normal))
    }

    fn normalize_in(&mut self, serial: u64, term: OpenTerm) -> Result<OpenTerm, Limit> {
        let term = self.whnf(term)?;
        if !self.has_unknowns(term) {
            return Ok(term);
        }
        let normalize = |store: &mut Self, part| store.normalize_in(serial, part);
        let normalize_parts = |store: &mut Self| {
            let view = match store.view(term) {
                View::Pi { name, domain, body, dependent } => {
                    View::Pi { name, domain: normalize(store, domain)?, body: normalize(store, body)?, dependent }
                }
                View::Lam { name, body } => View::Lam { name, body: normalize(store, body)? },
                View::App(head, args) if !args.is_empty() => View::App(head, store.map_args(args, normalize)?),
                _ => return Ok(term),
            };
            Ok(store.make(view))
        };
        self.once(term, |_| Walk::Once { serial, depth: 0 }, |store| store.descend(normalize_parts))
    }

    /// Whether the variable `index` occurs in the normal form of `term`.
    pub fn occurs(&mut self, index: u32, term: OpenTerm) -> Result<bool, Limit> {
        Ok(!self.lacks(index, term)?)
    }

    fn lacks(&mut self, index: u32, term: OpenTerm) -> Result<bool, Limit> {
        if self.loose(term) <= index {
            return Ok(true);
        }
        let term = self.whnf(term)?;
        let parts_lack = |store: &mut Self| match store.view(term) {
            View::Type => Ok(true),
            View::Pi { domain, body, .. } => Ok(store.lacks(index, domain)? && store.lacks(index + 1, body)?),
            View::Lam { body, .. } => store.lacks(index + 1, body),
            View::App(head, args) => {
                Ok(head != Head::Var(index) && store.all_args(args, |store, _, arg| store.lacks(index, arg))?)
            }
        };
        self.holds_once(term, Walk::Lacks { variable: index }, |store| store.descend(parts_lack))
    }

    /// Whether `test` holds of each argument, which it gets with its position.
    #[inline]
    pub(crate) fn all_args(
        &mut self,
        args: Args,
        mut test: impl FnMut(&mut Self, usize, OpenTerm) -> Result<bool, Limit>,
    ) -> Result<bool, Limit> {
        for position in 0..args.len() {
            if !test(self, position, self.arg(args, position))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The type of `head args` in `context`, which is taken to be well typed.
    pub fn atomic_type(&mut self, context: Context, head: Head, args: Args) -> Result<OpenTerm, Limit> {
        let mut ty = self.head_type(context, head)?;
        for _ in 0..args.len() {
            if let Some(View::Pi { body, .. }) = self.as_pi(ty)? {
                ty = body;
            }
        }
        self.instantiate_args(ty, args)
    }
}

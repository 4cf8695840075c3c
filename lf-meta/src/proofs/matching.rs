//! Finding values for the variables of a clause or block, so that its patterns become given terms.

use lf_core::{Metered, Name};
use lf_totality::{Head, Term, Terms, View};
use smallvec::SmallVec;

use super::builder::Built;

/// The values of a pattern's variables, outermost first. They stand in the context of the terms that are matched.
pub(super) type Values = [Term];

/// Stands for a value that has not been found.
pub(super) const MISSING: Term = Term::TYPE;

/// How a match has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Match {
    Found,
    /// All agrees, except where a variable is applied to something other than distinct bound variables.
    Undecided,
    None,
}

/// Matches each pattern with its term. Both stand under `depth` binders more. Gives no values if there is no match.
pub(super) fn match_all(
    terms: &mut Terms<'_>,
    values: &mut Values,
    pairs: &[(Term, Term)],
    depth: u32,
) -> Built<Match> {
    match_noting(terms, values, pairs, depth, &mut Found::new())
}

/// The positions of the variables that have got values.
pub(super) type Found = SmallVec<[usize; 32]>;

/// As [`match_all`], and adds to `bound` each variable that it gives a value.
pub(super) fn match_noting(
    terms: &mut Terms<'_>,
    values: &mut Values,
    pairs: &[(Term, Term)],
    depth: u32,
    bound: &mut Found,
) -> Built<Match> {
    let (first, mut matcher) = (bound.len(), Matcher { terms, values, bound, is_waiting: false });
    loop {
        let before = matcher.bound.len();
        for &(pattern, term) in pairs {
            if !matcher.equate(pattern, term, depth)? {
                matcher.bound.drain(first..).for_each(|variable| matcher.values[variable] = MISSING);
                return Ok(Match::None);
            }
        }
        match std::mem::take(&mut matcher.is_waiting) {
            false => return Ok(Match::Found),
            true if matcher.bound.len() == before => return Ok(Match::Undecided),
            true => {}
        }
    }
}

/// Calls `each` with the position of every one of `count` variables that `term`, under `depth` binders more, mentions.
pub(super) fn mentioned(terms: &Terms<'_>, term: Term, count: usize, depth: u32, each: &mut impl FnMut(usize)) {
    let mut pending: SmallVec<[_; 32]> = smallvec::smallvec![(term, depth)];
    while let Some((term, depth)) = pending.pop() {
        match terms.view(term) {
            View::Type => {}
            View::Pi(binder, body) => pending.extend([(binder.ty, depth), (body, depth + 1)]),
            View::Lam(_, body) => pending.push((body, depth + 1)),
            View::App(head, args) => {
                if let Head::Bound(index) = head
                    && index >= depth
                {
                    each(count - 1 - (index - depth) as usize);
                }
                for &arg in terms.args(args) {
                    match terms.reach(arg).checked_sub(1).filter(|&index| index >= depth) {
                        Some(index) if arg == Term::bound(index) => each(count - 1 - (index - depth) as usize),
                        Some(_) => pending.push((arg, depth)),
                        None => {}
                    }
                }
            }
        }
    }
}

struct Matcher<'m, 't> {
    terms: &'m mut Terms<'t>,
    values: &'m mut Values,
    bound: &'m mut Found,
    /// Whether this round has passed over a variable.
    is_waiting: bool,
}

impl Metered for Matcher<'_, '_> {
    #[inline]
    fn meter(&mut self) -> &mut lf_core::Meter {
        self.terms.meter()
    }
}

impl Matcher<'_, '_> {
    fn equate(&mut self, pattern: Term, term: Term, depth: u32) -> Built<bool> {
        if self.terms.reach(pattern) <= depth {
            return Ok(self.terms.equal(pattern, term)?);
        }
        let pattern = self.terms.resolve(pattern)?;
        if let View::App(Head::Bound(index), args) = self.terms.view(pattern)
            && index >= depth
        {
            let variable = self.values.len() - 1 - (index - depth) as usize;
            return match self.values[variable] {
                MISSING if args.is_empty() && self.terms.reach(term) == 0 => {
                    self.values[variable] = term;
                    self.bound.push(variable);
                    Ok(true)
                }
                MISSING => self.bind(variable, pattern, term, depth),
                value if args.is_empty() && self.terms.reach(value) == 0 => Ok(self.terms.equal(value, term)?),
                value if self.terms.reach(value) == 0 => {
                    let instance = self.terms.apply(value, &self.terms.list(args), 0)?;
                    self.deeper(|this| this.equate(instance, term, depth))
                }
                _ => self.compare(pattern, term, depth),
            };
        }
        let term = self.terms.resolve(term)?;
        self.deeper(|this| match (this.terms.view(pattern), this.terms.view(term)) {
            (View::Lam(_, pattern), View::Lam(_, term)) => this.equate(pattern, term, depth + 1),
            (View::Pi(first, pattern), View::Pi(second, term)) => {
                Ok(this.equate(first.ty, second.ty, depth)? && this.equate(pattern, term, depth + 1)?)
            }
            (View::App(first, patterns), View::App(second, args))
                if first == second && patterns.len() == args.len() =>
            {
                for position in 0..args.len() {
                    if !this.equate(this.terms.args(patterns)[position], this.terms.args(args)[position], depth)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        })
    }

    /// `pattern` with values for its variables, if they all have one.
    fn instance(&mut self, pattern: Term, depth: u32) -> Built<Option<Term>> {
        let mut is_known = true;
        mentioned(self.terms, pattern, self.values.len(), depth, &mut |at| is_known &= self.values[at] != MISSING);
        if !is_known {
            return Ok(None);
        }
        let closed = (0..depth).fold(pattern, |body, _| self.terms.lam(Name::NONE, body));
        let closed = self.terms.instantiate(closed, self.values)?;
        Ok((0..depth)
            .try_fold(closed, |it, _| if let View::Lam(_, body) = self.terms.view(it) { Some(body) } else { None }))
    }

    fn compare(&mut self, pattern: Term, term: Term, depth: u32) -> Built<bool> {
        let Some(instance) = self.instance(pattern, depth)? else {
            self.is_waiting = true;
            return Ok(true);
        };
        Ok(self.terms.equal(instance, term)?)
    }

    /// `pattern` applies `variable`, which has no value yet.
    fn bind(&mut self, variable: usize, pattern: Term, term: Term, depth: u32) -> Built<bool> {
        let View::App(_, args) = self.terms.view(pattern) else { return Ok(false) };
        let mut kept: SmallVec<[u32; 8]> = (depth..self.terms.reach(term)).rev().collect();
        let outer = kept.len();
        for position in 0..args.len() {
            let mut arg = self.terms.args(args)[position];
            if self.terms.reach(arg) > depth {
                arg = self.instance(arg, depth)?.unwrap_or(Term::TYPE);
            }
            match self.terms.as_head(arg)? {
                Some(Head::Bound(index)) if index < depth && !kept[outer..].contains(&index) => kept.push(index),
                _ => {
                    self.is_waiting = true;
                    return Ok(true);
                }
            }
        }
        let Some(body) = self.terms.rename(term, &kept)? else { return Ok(false) };
        self.values[variable] = (0..args.len()).fold(body, |body, _| self.terms.lam(Name::NONE, body));
        self.bound.push(variable);
        Ok(true)
    }
}

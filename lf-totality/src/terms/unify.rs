//! Unification: using an equation that is known to hold.
//!
//! Every step keeps all solutions, so the only answer that is ever relied on is that there is none. An equation that
//! no step fits is put aside, which loses knowledge and never a case.

use super::{Args, Binder, Head, Indices, Term, TermList, Terms, Variable, View};
use crate::refusal::Checked;

/// What lies between the root of a term and a subterm.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Path {
    /// Only heads that no substitution replaces.
    Rigid,
    /// A bound variable from outside the term too.
    UnderVariable,
    /// An unknown or an operator, which may discard the subterm.
    Flexible,
}

/// Whether a term can be the value of `X x̄`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Fits,
    Unclear,
    Impossible,
}

/// The `X` and `x̄` that a term is held to.
#[derive(Clone, Copy)]
struct Scope<'s> {
    unknown: Variable,
    variables: &'s [u32],
}

impl Terms<'_> {
    /// Refines the case by `left = right`. False if that is impossible; the caller then undoes what was done.
    pub(crate) fn unify(&mut self, left: Term, right: Term) -> Checked<bool> {
        let mut values = self.trail.len();
        if !self.equate(left, right)? {
            return Ok(false);
        }
        while std::mem::replace(&mut values, self.trail.len()) < self.trail.len() {
            for (left, right) in std::mem::take(&mut self.postponed) {
                if !self.equate(left, right)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn equate(&mut self, left: Term, right: Term) -> Checked<bool> {
        let (left, right) = (self.resolve(left)?, self.resolve(right)?);
        if left == right {
            return Ok(true);
        }
        self.descend(|this| match (this.view(left), this.view(right)) {
            (View::Lam(_, left), View::Lam(_, right)) => this.equate(left, right),
            (View::Pi(first, left), View::Pi(second, right)) => {
                Ok(this.equate(first.ty, second.ty)? && this.equate(left, right)?)
            }
            (View::App(first, left_args), View::App(second, right_args)) => {
                if this.is_flexible(first) || this.is_flexible(second) {
                    return this.equate_flexible(left, right);
                }
                // Decompose, or clash.
                let is_same = match (first, second) {
                    (Head::Free(first), Head::Free(second)) => this.identify(first, second)?,
                    _ => first == second,
                };
                Ok(is_same && this.equate_all(&this.list(left_args), &this.list(right_args))?)
            }
            _ => Ok(true),
        })
    }

    fn equate_all(&mut self, left: &[Term], right: &[Term]) -> Checked<bool> {
        for (&left, &right) in left.iter().zip(right) {
            if !self.equate(left, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_flexible(&self, head: Head) -> bool {
        match head {
            Head::Free(variable) => self.is_unknown(variable),
            Head::Operator(_) => true,
            Head::Const(_) | Head::Bound(_) => false,
        }
    }

    /// Two parameters are one only if they are the same assumption of one block instance.
    fn identify(&mut self, first: Variable, second: Variable) -> Checked<bool> {
        let [Some(one), Some(other)] = [first, second].map(|it| self.variables[it.index()].instance) else {
            return Ok(true);
        };
        if one == other {
            return Ok(first == second);
        }
        let [kept, dropped] = [one.min(other), one.max(other)].map(|number| self.instances[number].clone());
        let position = |parameter| self.parameter(parameter).map(|(block, position, _)| (block, position));
        if position(first) != position(second) || !self.equate_all(&dropped.some, &kept.some)? {
            return Ok(false);
        }
        for (kept, dropped) in kept.parameters.map(Variable).zip(dropped.parameters.map(Variable)) {
            if self.value(kept).is_none() && self.value(dropped).is_none() {
                let value = self.expand(Head::Free(kept), &[], self.binder(kept).ty)?;
                self.assign(dropped, value);
            }
        }
        Ok(true)
    }

    /// `X x̄`, if the term is that.
    fn as_pattern(&mut self, term: Term) -> Checked<Option<(Variable, Indices)>> {
        Ok(match self.view(term) {
            View::App(Head::Free(unknown), args) if self.is_unknown(unknown) => Some(unknown).zip(self.pattern(args)?),
            _ => None,
        })
    }

    fn equate_flexible(&mut self, left: Term, right: Term) -> Checked<bool> {
        for (flexible, other) in [(left, right), (right, left)] {
            let Some((unknown, variables)) = self.as_pattern(flexible)? else { continue };
            let values = self.trail.len();
            let fit = match self.view(other) {
                // X x̄ = X ȳ: the value uses only the arguments on which the two agree.
                View::App(head, args) if head == Head::Free(unknown) => {
                    let Some(others) = self.pattern(args)? else { break };
                    let keep: Vec<bool> = variables.iter().zip(&others).map(|(x, y)| x == y).collect();
                    if !keep.contains(&false) || self.prune(unknown, &keep)? {
                        return Ok(true);
                    }
                    Fit::Unclear
                }
                _ => self.fit(other, Scope { unknown, variables: &variables }, 0, Path::Rigid)?,
            };
            if fit == Fit::Impossible {
                return Ok(false);
            }
            // Solve: X x̄ = M gives X = [x̄] M.
            if fit == Fit::Fits
                && self.is_unknown(unknown)
                && let Some(body) = self.rename(other, &variables)?
            {
                let (binders, _) = self.telescope(self.binder(unknown).ty);
                let value = self.lams(&binders[..variables.len().min(binders.len())], body);
                self.assign(unknown, value);
                return Ok(true);
            }
            if self.trail.len() > values {
                return self.equate(left, right);
            }
        }
        self.postponed.push((left, right));
        Ok(true)
    }

    /// Looks in `term`, which stands under `depth` binders, for what the value of `X x̄` cannot contain.
    fn fit(&mut self, term: Term, scope: Scope<'_>, depth: u32, path: Path) -> Checked<Fit> {
        if !self.has_variables(term) && self.reach(term) <= depth {
            return Ok(Fit::Fits);
        }
        let is_in_scope = |index: u32| index < depth || scope.variables.contains(&(index - depth));
        let is_certain = path != Path::Flexible;
        let forbidden = |is_certain| Ok(if is_certain { Fit::Impossible } else { Fit::Unclear });
        let term = self.resolve(term)?;
        self.descend(|this| {
            let (head, args) = match this.view(term) {
                View::Type => return Ok(Fit::Fits),
                View::Lam(_, body) => return this.fit(body, scope, depth + 1, path),
                View::Pi(binder, body) => {
                    return Ok(this.fit(binder.ty, scope, depth, path)?.max(this.fit(body, scope, depth + 1, path)?));
                }
                View::App(head, args) => (head, args),
            };
            let inner = match head {
                // Escape.
                Head::Bound(index) if !is_in_scope(index) => return forbidden(is_certain),
                Head::Bound(index) if index >= depth => path.max(Path::UnderVariable),
                Head::Bound(_) | Head::Const(_) => path,
                Head::Operator(_) => Path::Flexible,
                // Cycle. Under one of x̄, other arguments could make X smaller than itself.
                Head::Free(unknown) if unknown == scope.unknown => {
                    return forbidden(path == Path::Rigid || is_certain && this.pattern(args)?.is_some());
                }
                // Prune.
                Head::Free(unknown) if this.is_unknown(unknown) => {
                    if is_certain
                        && this.reach(term) > depth
                        && let Some(variables) = this.pattern(args)?
                    {
                        let keep: Vec<bool> = variables.into_iter().map(is_in_scope).collect();
                        let fits = !keep.contains(&false) || this.prune(unknown, &keep)?;
                        return Ok(if fits { Fit::Fits } else { Fit::Unclear });
                    }
                    Path::Flexible
                }
                // Precedence.
                Head::Free(parameter) if is_certain && this.precedes(scope.unknown, parameter)? => {
                    return Ok(Fit::Impossible);
                }
                Head::Free(_) => path,
            };
            this.fit_all(args, scope, depth, inner)
        })
    }

    fn fit_all(&mut self, args: Args, scope: Scope<'_>, depth: u32, path: Path) -> Checked<Fit> {
        let mut worst = Fit::Fits;
        for position in 0..args.len() {
            worst = worst.max(self.fit(self.args(args)[position], scope, depth, path)?);
        }
        Ok(worst)
    }

    /// Whether `unknown` is part of a `some` term of the parameter's block, which exists before the block does.
    fn precedes(&mut self, unknown: Variable, parameter: Variable) -> Checked<bool> {
        let mut pending = TermList::from_slice(self.parameter(parameter).map_or(&[], |(.., some)| some));
        while let Some(term) = pending.pop() {
            let term = self.descend(|this| this.resolve(term))?;
            match self.view(term) {
                View::Lam(_, body) => pending.push(body),
                View::App(head, args) if head == Head::Free(unknown) && self.pattern(args)?.is_some() => {
                    return Ok(true);
                }
                View::App(head, args) if self.has_variables(term) && !self.is_flexible(head) => {
                    pending.extend_from_slice(self.args(args));
                    if let Head::Free(earlier) = head {
                        pending.extend_from_slice(self.parameter(earlier).map_or(&[], |(.., some)| some));
                    }
                }
                _ => {}
            }
        }
        Ok(false)
    }

    /// The value of `unknown` uses only the arguments to `keep`: puts for it a new unknown that takes no others. False
    /// if its type still seems to need them.
    fn prune(&mut self, unknown: Variable, keep: &[bool]) -> Checked<bool> {
        let Binder { name, ty } = self.binder(unknown);
        let (binders, atom) = self.telescope(ty);
        if binders.len() != keep.len() {
            return Ok(false);
        }
        // The types of the arguments that are kept, and of the result, do not depend on the others either.
        for (level, ty) in binders.iter().map(|binder| binder.ty).chain([atom]).enumerate() {
            let scope = Scope { unknown, variables: &kept_indices(&keep[..level]) };
            if keep.get(level) != Some(&false) && self.fit(ty, scope, 0, Path::Rigid)? != Fit::Fits {
                return Ok(false);
            }
        }
        match self.unknown_under(&binders, keep, Binder { name, ty: atom })? {
            Some(body) if self.is_unknown(unknown) => {
                let value = self.lams(&binders, body);
                self.assign(unknown, value);
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// An object of `binder`'s type under `locals`: a new unknown, applied to those to `keep`. `None` if a type that
    /// is kept mentions a local that is not.
    pub(crate) fn unknown_under(&mut self, locals: &[Binder], keep: &[bool], binder: Binder) -> Checked<Option<Term>> {
        let Some(mut raised) = self.rename(binder.ty, &kept_indices(keep))? else { return Ok(None) };
        let mut args = TermList::new();
        for (level, &Binder { name, ty }) in locals.iter().enumerate().rev().filter(|&(level, _)| keep[level]) {
            args.push(self.expand(Head::Bound((locals.len() - 1 - level) as u32), &[], ty)?);
            let Some(ty) = self.rename(ty, &kept_indices(&keep[..level]))? else { return Ok(None) };
            raised = self.make(View::Pi(Binder { name, ty }, raised));
            self.meter.charge(1 + level as u64 / 4)?;
        }
        args.reverse();
        let unknown = self.declare(Binder { name: binder.name, ty: raised });
        self.expand(Head::Free(unknown), &args, binder.ty).map(Some)
    }
}

/// The indices of the variables to `keep`, outermost first.
fn kept_indices(keep: &[bool]) -> Indices {
    (0..keep.len() as u32).rev().zip(keep).filter_map(|(index, &keep)| keep.then_some(index)).collect()
}

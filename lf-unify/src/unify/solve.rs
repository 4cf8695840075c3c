//! Equations with a metavariable at the head of one side.

use lf_core::Metered;

use super::invert::{Inversion, Position};
use super::{Clash, Constraint, Outcome, UnifyError};
use crate::terms::{Args, Context, Head, Meta, OpenTerm, Store, View};

/// Why a metavariable cannot lose an argument that its type mentions.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    /// The type mentions it only in an argument of another metavariable, which may yet discard it.
    Stuck,
    Needed,
}

pub(super) type Pruned<T> = Result<T, Obstacle>;

impl Store<'_> {
    /// `flexible = other`, where `flexible` is `meta args` and `other` has another head. False if it has to wait.
    pub(super) fn solve(
        &mut self,
        meta: Meta,
        args: Args,
        flexible: OpenTerm,
        other: OpenTerm,
        depth: u32,
    ) -> Result<bool, UnifyError> {
        if other.is_ground() && args.is_empty() {
            self.assign(meta, other);
            return Ok(true);
        }
        let inverted = self.with_pattern(args, |store, pattern| store.invert(pattern, meta, other, Position::Rigid))?;
        let Some((solution, inversion)) = inverted else { return Ok(false) };
        match inversion {
            // Pruning another metavariable's type has reached this one.
            _ if self.solution(meta).is_some() => self.equate(flexible, other, depth).map(|()| true),
            Inversion { doubt: Some(clash), .. } => self.doubt(clash).map(|()| false),
            Inversion { stuck: true, .. } => self.imitate(meta, args, flexible, other, depth),
            _ => {
                self.assign(meta, solution);
                Ok(true)
            }
        }
    }

    /// Solves `flexible = value` if `flexible` is a pattern and `value` fits its scope as it stands. Otherwise nothing
    /// changes.
    pub(super) fn try_assign(&mut self, flexible: OpenTerm, value: OpenTerm) -> Result<bool, UnifyError> {
        let View::App(Head::Meta(meta), args) = self.view(flexible) else { return Ok(false) };
        let inverted =
            self.with_pattern(args, |store, pattern| store.invert(pattern, meta, value, Position::Flexible))?;
        Ok(inverted.is_some_and(|inverted| self.assign_inverted(meta, inverted)))
    }

    fn assign_inverted(&mut self, meta: Meta, (solution, inversion): (OpenTerm, Inversion)) -> bool {
        let is_solution = inversion.has_succeeded() && self.solution(meta).is_none();
        if is_solution {
            self.assign(meta, solution);
        }
        is_solution
    }

    /// Tries one solution of a constraint, which is not most general: the one that ignores the arguments that are no
    /// variables. False if there is none of that form.
    pub fn guess(&mut self, constraint: Constraint) -> Result<bool, UnifyError> {
        let left = self.whnf(constraint.left)?;
        let View::App(Head::Meta(meta), args) = self.view(left) else { return Ok(false) };
        let variable = |position| Ok(self.as_variable(self.arg(args, position))?.unwrap_or(u32::MAX));
        let variables = (0..args.len()).map(variable).collect::<Result<Vec<u32>, UnifyError>>()?;
        let inverted = self.invert_along(variables, meta, constraint.right)?;
        if self.assign_inverted(meta, inverted) { self.propagate().map(|()| true) } else { Ok(false) }
    }

    fn doubt(&self, clash: Clash) -> Outcome {
        if self.postpone_doubts { Ok(()) } else { Err(UnifyError::Doubt(clash)) }
    }

    /// `other` cannot be inverted until a metavariable inside it is solved, but a rigid head is certain already: the
    /// solution is that head with fresh arguments.
    fn imitate(
        &mut self,
        meta: Meta,
        args: Args,
        flexible: OpenTerm,
        other: OpenTerm,
        depth: u32,
    ) -> Result<bool, UnifyError> {
        let other = self.whnf(other)?;
        let head = match self.view(other) {
            View::App(Head::Var(index), _) => {
                match self.with_pattern(args, |store, pattern| Ok(store.rename(pattern, index)))?.flatten() {
                    Some(index) => Head::Var(index),
                    None => return Err(UnifyError::Clash(Clash::Escape)),
                }
            }
            View::App(head @ (Head::Const(_) | Head::Param(_)), _) => head,
            _ => return Ok(false),
        };
        let (mut context, mut ty) = (Context::EMPTY, self.meta_type(meta)?);
        while let View::Pi { name, domain, body, .. } = self.view(ty) {
            (context, ty) = (self.extend(context, name, domain), body);
        }
        let head_type = self.head_type(context, head)?;
        let (fresh, _) = self.fresh_spine(context, head_type)?;
        let solution = self.app(head, &fresh);
        self.assign(meta, solution);
        self.equate(flexible, other, depth).map(|()| true)
    }

    /// `meta x̄ = meta ȳ`: the solution can use only the arguments on which both sides agree.
    pub(super) fn solve_same(
        &mut self,
        meta: Meta,
        left: (OpenTerm, Args),
        right: (OpenTerm, Args),
        depth: u32,
    ) -> Outcome {
        if self.equal(left.0, right.0)? {
            return Ok(());
        }
        let agreement = self.with_pattern(left.1, |store, first| {
            store.with_pattern(right.1, |store, second| {
                let pairs = store.variables(first).iter().zip(store.variables(second));
                Ok(pairs.map(|(first, second)| first == second).collect::<Vec<bool>>())
            })
        })?;
        match agreement.flatten().map(|keep| self.prune(meta, &keep)).transpose()? {
            Some(Ok(())) => return Ok(()),
            Some(Err(Obstacle::Needed)) => self.doubt(Clash::Escape)?,
            Some(Err(Obstacle::Stuck)) | None => {}
        }
        self.postpone(left.0, right.0, depth)
    }

    /// Solves `meta` by a new metavariable that takes only the arguments to `keep`, unless its type mentions others.
    pub(super) fn prune(&mut self, meta: Meta, keep: &[bool]) -> Result<Pruned<()>, UnifyError> {
        self.meter().charge(keep.len() as u64)?;
        let (mut context, mut ty) = (Context::EMPTY, self.meta_type(meta)?);
        let mut kept: Vec<(u32, OpenTerm)> = Vec::new();
        for (level, &keep) in (0..).zip(keep) {
            let View::Pi { name, domain, body, .. } = self.view(ty) else { return Ok(Err(Obstacle::Needed)) };
            if keep {
                match self.restrict(domain, level, &kept, meta)? {
                    Ok(strengthened) => context = self.extend(context, name, strengthened),
                    Err(obstacle) => return Ok(Err(obstacle)),
                }
                kept.push((level, domain));
            }
            ty = body;
        }
        let arity = keep.len() as u32;
        let ty = match self.restrict(ty, arity, &kept, meta)? {
            Ok(ty) => ty,
            Err(obstacle) => return Ok(Err(obstacle)),
        };
        if self.solution(meta).is_some() {
            return Ok(Ok(()));
        }
        let variables = kept.iter().map(|&(level, ty)| self.expand(Head::Var(arity - 1 - level), Args::NONE, ty));
        let variables = variables.collect::<Result<Vec<OpenTerm>, _>>()?;
        let pruned = self.fresh_like(meta, context, ty)?;
        let solution = self.instantiate(pruned, &variables)?;
        self.assign(meta, solution);
        Ok(Ok(()))
    }

    pub(super) fn fresh_like(&mut self, meta: Meta, context: Context, ty: OpenTerm) -> Result<OpenTerm, UnifyError> {
        let (name, origin) = (self.meta_name(meta), self.meta_origin(meta));
        let origin = std::mem::replace(&mut self.origin, origin);
        let fresh = self.fresh(context, name, ty);
        self.origin = origin;
        Ok(fresh?)
    }

    /// Moves `ty` from a context of `depth` variables to that of the `kept` levels, pruning as needed.
    fn restrict(
        &mut self,
        ty: OpenTerm,
        depth: u32,
        kept: &[(u32, OpenTerm)],
        meta: Meta,
    ) -> Result<Pruned<OpenTerm>, UnifyError> {
        if self.loose(ty) == 0 {
            return Ok(Ok(ty));
        }
        self.meter().charge(kept.len() as u64)?;
        match self.invert_along(kept.iter().map(|&(level, _)| depth - 1 - level), meta, ty) {
            Ok((restricted, inversion)) if inversion.doubt.is_none() => {
                Ok(if inversion.stuck { Err(Obstacle::Stuck) } else { Ok(restricted) })
            }
            Ok(_) | Err(UnifyError::Clash(_) | UnifyError::Doubt(_)) => Ok(Err(Obstacle::Needed)),
            Err(limit) => Err(limit),
        }
    }
}

//! Solving `?X x̄ = M` by renaming `M` along the inverse of `x̄`, with the occurs check and pruning on the way.

use lf_core::{Limit, Metered};

use super::solve::{Obstacle, Pruned};
use super::{Clash, UnifyError};
use crate::terms::{Args, Head, Meta, OpenTerm, Param, Store, View, Walk};

/// Distinct variables, kept on the store's stack of patterns.
#[derive(Clone, Copy)]
pub(super) struct Pattern {
    start: usize,
    len: usize,
    /// How many of the innermost variables the inverse leaves as they are.
    fixed: u32,
    /// What tells it from all others.
    identity: u64,
}

impl Pattern {
    fn since(store: &Store<'_>, start: usize, identity: u64) -> Pattern {
        let variables = &store.own.patterns[start..];
        let fixed = variables.iter().rev().zip(0..).take_while(|&(&variable, index)| variable == index).count();
        Pattern { start, len: variables.len(), fixed: fixed as u32, identity }
    }
}

/// An inversion under way. Its result means nothing if it is stuck or in doubt.
#[derive(Clone, Copy)]
pub(super) struct Inversion {
    pattern: Pattern,
    solving: Meta,
    serial: u64,
    /// No solution leads to the metavariable, so none is looked into for its sake.
    is_unmentioned: bool,
    /// Some solution has been passed over, so the result stands for no other occurs check.
    has_skipped: bool,
    /// Something forbidden occurs in an argument of a metavariable, which may yet discard it.
    pub(super) stuck: bool,
    /// Something forbidden occurs where it probably, but not certainly, rules out a solution.
    pub(super) doubt: Option<Clash>,
}

impl Inversion {
    /// Whether its result is a solution.
    pub(super) fn has_succeeded(&self) -> bool {
        !self.stuck && self.doubt.is_none()
    }
}

/// What stands between the root of a term and a subterm.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Position {
    /// Only what no substitution can change.
    Rigid,
    /// A variable of the pattern: the subterm is there in the solution, but may vanish from an instance of it.
    UnderVariable,
    /// A metavariable, or a domain's operator, under which terms may cancel.
    Flexible,
}

impl Store<'_> {
    /// Runs `body` if `args` are distinct bound variables.
    #[inline]
    pub(super) fn with_pattern<T>(
        &mut self,
        args: Args,
        body: impl FnOnce(&mut Self, Pattern) -> Result<T, UnifyError>,
    ) -> Result<Option<T>, UnifyError> {
        let start = self.own.patterns.len();
        let result = match self.push_pattern(args, start) {
            Ok(true) => body(self, Pattern::since(self, start, args.identity())).map(Some),
            Ok(false) => Ok(None),
            Err(limit) => Err(limit.into()),
        };
        self.own.patterns.truncate(start);
        result
    }

    fn push_pattern(&mut self, args: Args, start: usize) -> Result<bool, Limit> {
        let mut least = u32::MAX;
        self.meter().charge(args.len() as u64 / 2)?;
        for position in 0..args.len() {
            let Some(index) = self.as_variable(self.arg(args, position))? else { return Ok(false) };
            if index >= least {
                self.meter().charge(position as u64 / 16)?;
                if self.own.patterns[start..].contains(&index) {
                    return Ok(false);
                }
            }
            least = least.min(index);
            self.own.patterns.push(index);
        }
        Ok(true)
    }

    /// Inverts `term` along distinct `variables`, where `u32::MAX` is one that occurs nowhere.
    pub(super) fn invert_along(
        &mut self,
        variables: impl IntoIterator<Item = u32>,
        solving: Meta,
        term: OpenTerm,
    ) -> Result<(OpenTerm, Inversion), UnifyError> {
        let (start, identity) = (self.own.patterns.len(), self.serial());
        self.own.patterns.extend(variables);
        let result = self.invert(Pattern::since(self, start, identity), solving, term, Position::Rigid);
        self.own.patterns.truncate(start);
        // This may be part of an inversion for another metavariable, which has just become watched.
        self.own.memo.next_generation();
        result
    }

    /// Whether `args` are distinct bound variables.
    pub fn is_pattern(&mut self, args: Args) -> Result<bool, Limit> {
        let start = self.own.patterns.len();
        let answer = self.push_pattern(args, start);
        self.own.patterns.truncate(start);
        answer
    }

    pub(super) fn variables(&self, pattern: Pattern) -> &[u32] {
        &self.own.patterns[pattern.start..][..pattern.len]
    }

    /// The index that a free variable has in the solution.
    #[inline]
    pub(super) fn rename(&mut self, pattern: Pattern, index: u32) -> Option<u32> {
        if index < pattern.fixed {
            return Some(index);
        }
        self.meter().charge(pattern.len as u64 / 16).ok(); // The next step reports it.
        self.variables(pattern).iter().rev().position(|&variable| variable == index).map(|renamed| renamed as u32)
    }

    /// Renames `term` along the inverse of `pattern`. At a flexible position nothing is pruned and nothing fails: the
    /// inversion is stuck instead.
    #[inline]
    pub(super) fn invert(
        &mut self,
        pattern: Pattern,
        solving: Meta,
        term: OpenTerm,
        at: Position,
    ) -> Result<(OpenTerm, Inversion), UnifyError> {
        if self.own.metas[solving.0 as usize].is_watched {
            self.own.memo.next_generation();
        }
        // Only a store with large terms remembers anything.
        let is_unmentioned = self.own.memo.len() > 0 && term.has_unknowns() && !self.is_mentioned(solving)?;
        let serial = self.serial();
        let mut job =
            Inversion { pattern, solving, serial, is_unmentioned, has_skipped: false, stuck: false, doubt: None };
        Ok((self.invert_at(&mut job, term, 0, at)?, job))
    }

    #[inline(always)]
    fn invert_at(
        &mut self,
        job: &mut Inversion,
        term: OpenTerm,
        depth: u32,
        at: Position,
    ) -> Result<OpenTerm, UnifyError> {
        if self.stays(job, term, depth) { Ok(term) } else { self.invert_once(job, term, depth, at) }
    }

    /// Whether it is plain that the inversion has nothing to change or to find in `term`.
    #[inline(always)]
    fn stays(&self, job: &Inversion, term: OpenTerm, depth: u32) -> bool {
        if term.has_unknowns() { self.is_lone_param(term) } else { self.loose(term) <= depth + job.pattern.fixed }
    }

    #[inline(never)]
    fn invert_once(
        &mut self,
        job: &mut Inversion,
        term: OpenTerm,
        depth: u32,
        at: Position,
    ) -> Result<OpenTerm, UnifyError> {
        if job.is_unmentioned && self.is_unmoved_solution(job, term, depth) {
            job.has_skipped = true;
            return Ok(term);
        }
        let (term, generation, pattern) = (self.whnf(term)?, self.own.memo.generation, job.pattern);
        if self.stays(job, term, depth) {
            return Ok(term);
        }
        let walk = |store: &Self| {
            let generation = if store.has_unknowns(term) { generation } else { 0 };
            match store.loose(term) <= depth + pattern.fixed {
                true => Walk::Invert { pattern: 0, depth: u32::MAX, generation },
                false => Walk::Invert { pattern: pattern.identity, depth, generation },
            }
        };
        // `avoids` has this serial too, at depth 0.
        let own_walk = Walk::Once { serial: job.serial, depth: depth + 1 };
        if job.has_skipped
            && let Ok(known) = self.recall(term, |_| own_walk)
        {
            return Ok(known);
        }
        self.recall(term, walk).or_else(|began| {
            let inverted = self.descend(
                #[inline(always)]
                |store| store.invert_parts(job, term, depth, at),
            )?;
            if job.has_succeeded()
                && self.remember(began, term, |it| if job.has_skipped { own_walk } else { walk(it) }, inverted)
            {
                self.remember_instance(pattern, inverted, depth, term);
            }
            Ok(inverted)
        })
    }

    /// Whether `term` is a solved metavariable whose arguments stay as they are.
    fn is_unmoved_solution(&self, job: &Inversion, term: OpenTerm, depth: u32) -> bool {
        let View::App(Head::Meta(meta), args) = self.view(term) else { return false };
        self.solution(meta).is_some()
            && self.loose(term) <= depth + job.pattern.fixed
            && !self.args(args).iter().any(|arg| arg.has_unknowns())
    }

    /// A solution is soon applied to the same pattern again. That must give `term` back, or no copy would be met twice.
    #[cold]
    fn remember_instance(&mut self, pattern: Pattern, inverted: OpenTerm, depth: u32, term: OpenTerm) {
        // Below a solved metavariable, `term` may mention variables that another use of the pattern lacks.
        if self
            .variables(pattern)
            .first()
            .is_some_and(|outermost| self.loose(term) <= outermost.saturating_add(depth + 1))
        {
            self.own.memo.insert(inverted, Walk::Substitute { values: pattern.identity, depth, lift: 0 }, term);
        }
    }

    #[inline(always)]
    fn invert_parts(
        &mut self,
        job: &mut Inversion,
        term: OpenTerm,
        depth: u32,
        at: Position,
    ) -> Result<OpenTerm, UnifyError> {
        if self.abbreviation_at(term).is_some()
            && !term.is_ground()
            && let Some(unfolded) = self.unfold(term)?
        {
            return self.invert_at(job, unfolded, depth, at);
        }
        let (head, args) = match self.view(term) {
            View::Type => return Ok(term),
            View::Pi { name, domain, body, dependent } => {
                let domain = self.invert_at(job, domain, depth, at)?;
                let body = self.invert_at(job, body, depth + 1, at)?;
                return Ok(self.make(View::Pi { name, domain, body, dependent }));
            }
            View::Lam { name, body } => {
                let inverted = self.invert_at(job, body, depth + 1, at)?;
                return Ok(if inverted == body { term } else { self.lam(name, inverted) });
            }
            View::App(head, args) => (head, args),
        };
        let (new_head, inside) = match head {
            Head::Var(index) if index >= depth => match self.rename(job.pattern, index - depth) {
                Some(renamed) => (Head::Var(renamed + depth), at.max(Position::UnderVariable)),
                None if at == Position::Flexible => {
                    job.stuck = true;
                    return Ok(term);
                }
                None => return Err(UnifyError::Clash(Clash::Escape)),
            },
            Head::Meta(meta) if job.solving == meta => return self.cycle(job, args, at).map(|()| term),
            Head::Meta(meta) => {
                if at != Position::Flexible && self.loose(term) > depth + job.pattern.fixed {
                    match self.prune_escaping(job, meta, args, depth)? {
                        Some(Ok(())) => return self.invert_at(job, term, depth, at),
                        Some(Err(Obstacle::Stuck)) => {
                            job.stuck = true;
                            return Ok(term);
                        }
                        Some(Err(Obstacle::Needed)) => {
                            job.doubt = Some(Clash::Escape);
                            return Ok(term);
                        }
                        None => {}
                    }
                }
                self.own.metas[meta.0 as usize].is_watched = true;
                (head, Position::Flexible)
            }
            Head::Param(param) => {
                if let Some(block) = self.param_block(param) {
                    // What instantiates a block exists before the block does.
                    for position in 0..block.some.len() {
                        self.invert_at(job, self.arg(block.some, position), depth, at)?;
                    }
                } else if !self.param_avoids(job, param)? {
                    // The visit is forgotten, so that a later occurrence is judged at its own position.
                    job.serial = self.serial();
                    match at {
                        Position::Flexible => job.stuck = true,
                        _ => job.doubt = Some(Clash::Cycle),
                    }
                }
                (head, at)
            }
            Head::Const(constant) if self.signature().is_operator(constant) => (head, Position::Flexible),
            Head::Var(_) | Head::Const(_) => (head, at),
        };
        // The arguments are copied only once one changes.
        let mut copy = None;
        for position in 0..args.len() {
            let arg = self.arg(args, position);
            let inverted = self.invert_at(job, arg, depth, inside)?;
            if inverted != arg {
                let copy = *copy.get_or_insert_with(|| self.copy_args(args));
                self.own.arena.set_arg(copy, position, inverted);
            }
        }
        self.meter().charge(args.len() as u64 / 4)?;
        Ok(if new_head == head && copy.is_none() { term } else { self.make(View::App(new_head, copy.unwrap_or(args))) })
    }

    /// The metavariable being solved occurs with `args`. On a rigid path its solution would be infinite. Under a
    /// variable it would be larger than itself, provided that `args` only rename it; otherwise there may be a solution,
    /// as `?X f = s (f (?X ([x] z)))` has in `[f] s (f (s z))`.
    fn cycle(&mut self, job: &mut Inversion, args: Args, at: Position) -> Result<(), UnifyError> {
        match at {
            Position::Flexible => job.stuck = true,
            Position::UnderVariable if !self.is_pattern(args)? => job.doubt = Some(Clash::Cycle),
            Position::Rigid | Position::UnderVariable => return Err(UnifyError::Clash(Clash::Cycle)),
        }
        Ok(())
    }

    /// If `args` are a pattern with variables that are out of scope, prunes them from `meta` and says if that worked.
    fn prune_escaping(
        &mut self,
        job: &Inversion,
        meta: Meta,
        args: Args,
        depth: u32,
    ) -> Result<Option<Pruned<()>>, UnifyError> {
        let keep = self.with_pattern(args, |store, own| {
            let kept = |store: &mut Self, position: usize| {
                let index = store.variables(own)[position];
                index < depth || store.rename(job.pattern, index - depth).is_some()
            };
            let all = (0..own.len).all(|position| kept(store, position));
            Ok((!all).then(|| (0..own.len).map(|position| kept(store, position)).collect::<Vec<bool>>()))
        })?;
        keep.flatten().map(|keep| self.prune(meta, &keep)).transpose()
    }

    /// Whether the type of `param` does without the metavariable being solved. If not, neither could be declared first.
    #[inline]
    fn param_avoids(&mut self, job: &Inversion, param: Param) -> Result<bool, Limit> {
        let ty = self.param_type(param);
        if !self.has_unknowns(ty) {
            return Ok(true);
        }
        let visited = std::mem::replace(&mut self.own.params[param.0 as usize].visited, job.serial);
        Ok(visited == job.serial || self.avoids(job, ty)?)
    }

    fn avoids(&mut self, job: &Inversion, term: OpenTerm) -> Result<bool, Limit> {
        if !self.has_unknowns(term) {
            return Ok(true);
        }
        let parts_avoid = |store: &mut Self| match store.view(term) {
            View::Type => Ok(true),
            View::Pi { domain, body, .. } => Ok(store.avoids(job, domain)? && store.avoids(job, body)?),
            View::Lam { body, .. } => store.avoids(job, body),
            View::App(Head::Meta(meta), _) => match store.solution(meta) {
                Some(solution) => store.avoids(job, solution),
                None => {
                    store.own.metas[meta.0 as usize].is_watched = true;
                    Ok(job.solving != meta)
                }
            },
            View::App(head, args) => Ok(store.all_args(args, |store, _, arg| store.avoids(job, arg))?
                && if let Head::Param(param) = head { store.param_avoids(job, param)? } else { true }),
        };
        self.holds_once(term, Walk::Once { serial: job.serial, depth: 0 }, |store| store.deeper(parts_avoid))
    }
}

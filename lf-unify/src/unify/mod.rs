//! Higher-order pattern unification, with pruning and postponed constraints.
//!
//! Both sides of an equation have one type in one context, up to the postponed constraints. Neither is needed: free
//! indices are rigid, and each metavariable knows its own type.

mod domains;
mod equal;
mod folded;
mod invert;
mod solve;

use lf_core::{Limit, Metered};

use super::terms::{Args, Change, Head, Meta, OpenTerm, Param, Store, View, Walk};
pub(crate) use domains::PendingInequality;

/// Why an equation was not solved. The store may be half changed: undo it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnifyError {
    /// There is certainly no unifier.
    Clash(Clash),
    /// The unifier gave up, as Twelf does, though there may be a solution. Never under [`Store::postpone_doubts`].
    Doubt(Clash),
    /// A limit was reached.
    Limit(Limit),
}

/// What stands in the way of a unifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    /// Two rigid terms differ at the head.
    Rigid,
    /// A metavariable would occur in its own solution.
    Cycle,
    /// A solution would mention a variable that is not in its scope.
    Escape,
}

impl From<Limit> for UnifyError {
    fn from(limit: Limit) -> Self {
        UnifyError::Limit(limit)
    }
}

/// An equation that is no pattern or is not linear, or a domain's goal. It waits for a metavariable to be solved.
#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    /// One side: that headed by a metavariable, unless the equation is a domain's.
    pub left: OpenTerm,
    /// The other side.
    pub right: OpenTerm,
    /// How many more binders both stand under than the terms that were given to [`Store::unify`].
    pub depth: u32,
    /// What [`Store::origin`] was then.
    pub origin: u32,
}

impl Constraint {
    /// The type that must have a proof, if this is a goal and no equation.
    pub fn as_goal(&self) -> Option<OpenTerm> {
        (self.right == OpenTerm::TYPE).then_some(self.left)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Postponed {
    constraint: Constraint,
    pub(crate) discharged: bool,
}

/// A link in a metavariable's list of constraints.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Waiter {
    pub(crate) constraint: u32,
    pub(crate) previous: Option<u32>,
}

type Outcome = Result<(), UnifyError>;

impl Store<'_> {
    /// Makes `left` and `right` equal by the most general solution, up to the constraints that it postpones.
    #[inline]
    pub fn unify(&mut self, left: OpenTerm, right: OpenTerm) -> Outcome {
        self.equate(left, right, 0)?;
        self.propagate()
    }

    /// Tries the constraints whose metavariables have been solved.
    #[inline]
    pub fn propagate(&mut self) -> Outcome {
        loop {
            match self.own.woken.pop() {
                Some(constraint) => self.retry(constraint)?,
                None if self.own.unchecked.is_empty() => return Ok(()),
                None => self.check_inequalities()?,
            }
        }
    }

    /// The postponed equation on which unification has just failed, if it failed on one.
    pub fn take_failed_constraint(&mut self) -> Option<Constraint> {
        self.failed.take()
    }

    fn retry(&mut self, position: u32) -> Outcome {
        let Postponed { constraint, discharged } = self.own.postponed[position as usize];
        if discharged {
            return Ok(());
        }
        self.discharge(position);
        let origin = std::mem::replace(&mut self.origin, constraint.origin);
        let outcome = match constraint.as_goal() {
            Some(goal) => self.post_goal(goal),
            None => self.equate(constraint.left, constraint.right, constraint.depth),
        };
        self.origin = origin;
        outcome.inspect_err(|_| self.failed = Some(constraint))
    }

    fn discharge(&mut self, position: u32) {
        self.own.postponed[position as usize].discharged = true;
        self.own.trail.push(Change::Discharged(position));
    }

    /// The postponed equations whose sides are not equal by now. If there is one, the unifier has given up on it.
    pub fn constraints(&mut self) -> Result<Vec<Constraint>, Limit> {
        let mut left_over = Vec::new();
        for position in 0..self.own.postponed.len() {
            self.meter().charge(1)?;
            let Postponed { constraint, discharged } = self.own.postponed[position];
            if discharged {
                continue;
            }
            if self.equal(constraint.left, constraint.right)? {
                self.discharge(position as u32);
            } else {
                left_over.push(constraint);
            }
        }
        Ok(left_over)
    }

    /// Keeps `left = right` until the head of the first side that is no pattern is solved. Waking it by the other side
    /// too would not simply solve more: outside the pattern fragment the order matters, and files rely on Twelf's.
    fn postpone(&mut self, left: OpenTerm, right: OpenTerm, depth: u32) -> Outcome {
        let position = self.own.postponed.len() as u32;
        let constraint = Constraint { left, right, depth, origin: self.origin };
        self.own.postponed.push(Postponed { constraint, discharged: false });
        for side in [left, right] {
            if let View::App(Head::Meta(meta), args) = self.view(side) {
                self.wait_for(meta, position);
                if !self.is_pattern(args)? {
                    break;
                }
            }
        }
        Ok(self.meter().charge(4)?)
    }

    fn wait_for(&mut self, meta: Meta, constraint: u32) {
        let waiter = self.own.waiters.len() as u32;
        let previous = self.own.metas[meta.0 as usize].last_waiter.replace(waiter);
        self.own.waiters.push(Waiter { constraint, previous });
        self.own.trail.push(Change::Awaited(meta));
    }

    /// `left = right` under `depth` binders.
    #[inline]
    fn equate(&mut self, left: OpenTerm, right: OpenTerm, depth: u32) -> Outcome {
        if left == right { Ok(()) } else { self.equate_distinct(left, right, depth) }
    }

    fn equate_distinct(&mut self, left: OpenTerm, right: OpenTerm, depth: u32) -> Outcome {
        let (left, right) = (self.whnf(left)?, self.whnf(right)?);
        self.meter().charge(1)?;
        // Most equations give an unknown without arguments a value that cannot lead back to it.
        let is_harmless = |value: OpenTerm| value.is_ground() && self.is_plain || self.is_lone_param(value);
        match (left.as_unknown(), right.as_unknown()) {
            _ if left == right => {}
            (Some(Head::Meta(meta)), Some(Head::Meta(_))) => self.assign(meta, right),
            (Some(Head::Meta(meta)), _) if is_harmless(right) => self.assign(meta, right),
            (_, Some(Head::Meta(meta))) if is_harmless(left) => self.assign(meta, left),
            _ => return self.descend(|store| store.equate_once(left, right, depth)),
        }
        Ok(())
    }

    #[inline(never)]
    fn equate_once(&mut self, left: OpenTerm, right: OpenTerm, depth: u32) -> Outcome {
        let Err(began) = self.recall(left, |_| Walk::EqualTo(right)) else { return Ok(()) };
        let postponed = self.own.postponed.len();
        self.equate_parts(left, right, depth)?;
        // The sides are equal only if nothing has been put off.
        if self.own.postponed.len() == postponed {
            self.remember(began, left, |_| Walk::EqualTo(right), left);
        }
        Ok(())
    }

    #[inline]
    fn equate_parts(&mut self, left: OpenTerm, right: OpenTerm, depth: u32) -> Outcome {
        if !self.is_plain || self.folds {
            if let Some((left, right)) = self.without_abbreviation(left, right)? {
                return self.equate(left, right, depth);
            }
            if let Some(carrier) = self.operation_of(left).or_else(|| self.operation_of(right)) {
                return self.equate_in_domain(carrier, left, right, depth);
            }
        }
        match (self.view(left), self.view(right)) {
            (View::Lam { body: left, .. }, View::Lam { body: right, .. }) => self.equate(left, right, depth + 1),
            (View::Lam { .. }, _) | (_, View::Lam { .. }) => {
                let (left, right) = (self.at_new_variable(left)?, self.at_new_variable(right)?);
                self.equate(left, right, depth + 1)
            }
            (View::App(Head::Meta(first), first_args), View::App(Head::Meta(second), second_args)) => {
                if first == second {
                    self.solve_same(first, (left, first_args), (right, second_args), depth)
                } else if self.solve(first, first_args, left, right, depth)? {
                    Ok(())
                } else {
                    let solved = self.solve(second, second_args, right, left, depth)?;
                    if solved { Ok(()) } else { self.postpone(left, right, depth) }
                }
            }
            (View::App(Head::Meta(meta), args), _) => self.solve_or_postpone(meta, args, left, right, depth),
            (_, View::App(Head::Meta(meta), args)) => self.solve_or_postpone(meta, args, right, left, depth),
            // Definitions are strict, hence injective.
            (View::App(first, left), View::App(second, right)) if first == second => {
                self.equate_args(left, right, depth)
            }
            (View::App(Head::Param(first), left), View::App(Head::Param(second), right)) => {
                self.merge(first, second, depth)?;
                self.equate_args(left, right, depth)
            }
            (View::Pi { domain, body, .. }, View::Pi { domain: other_domain, body: other_body, .. }) => {
                self.equate(domain, other_domain, depth)?;
                self.equate(body, other_body, depth + 1)
            }
            _ => {
                let (first, second) = self.unfold_later(left, right)?.ok_or(UnifyError::Clash(Clash::Rigid))?;
                self.equate(first, second, depth)
            }
        }
    }

    #[inline]
    fn equate_args(&mut self, left: Args, right: Args, depth: u32) -> Outcome {
        if left.len() != right.len() {
            return Err(UnifyError::Clash(Clash::Rigid));
        }
        (0..left.len()).try_for_each(|position| self.equate(self.arg(left, position), self.arg(right, position), depth))
    }

    fn solve_or_postpone(
        &mut self,
        meta: Meta,
        args: Args,
        flexible: OpenTerm,
        other: OpenTerm,
        depth: u32,
    ) -> Outcome {
        if self.solve(meta, args, flexible, other, depth)? { Ok(()) } else { self.postpone(flexible, other, depth) }
    }

    /// Distinct parameters are equal only at one position of instances of one block, which are then the same.
    fn merge(&mut self, first: Param, second: Param, depth: u32) -> Outcome {
        match (self.param_block(first), self.param_block(second)) {
            (Some(one), Some(other)) if one.label == other.label && one.position(first) == other.position(second) => {
                self.equate_args(one.some, other.some, depth)?;
                if [first, second].iter().any(|param| self.own.params[param.0 as usize].merged.is_some()) {
                    let [left, right] =
                        [first, second].map(|param| self.make(View::App(Head::Param(param), Args::NONE)));
                    return self.equate(left, right, depth);
                }
                self.own.memo.next_generation();
                let (kept, dropped) = if first < second { (one, other) } else { (other, one) };
                for (kept, dropped) in kept.params().zip(dropped.params()) {
                    self.own.params[dropped.0 as usize].merged = Some(kept);
                    self.own.trail.push(Change::Merged(dropped));
                }
                Ok(())
            }
            _ => Err(UnifyError::Clash(Clash::Rigid)),
        }
    }
}

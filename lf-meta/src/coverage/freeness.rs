//! Output freeness: a premise cannot be told what to give back, so its outputs use no variable that has a value.

use lf_core::{Const, Limit, Metered};
use lf_unify::{Args, Head, OpenTerm, Store, View};

use super::goal::{Conclusion, binders};
use crate::telescope::{Step, each_free};

/// What is known of a variable when a premise runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// A premise binds it.
    Local,
    /// Nothing has constrained it yet.
    Open,
    /// It occurs in an input of the head.
    Given,
    /// It occurs in an output of the premise at this level.
    Computed(usize),
}

impl Status {
    pub fn has_value(self) -> bool {
        matches!(self, Status::Given | Status::Computed(_))
    }
}

/// The status of each variable in scope, outermost first. Terms stand under these and `depth` local variables more.
#[derive(Clone, Default)]
pub(super) struct Statuses(pub Vec<Status>);

/// An occurrence of a variable that has a value.
pub(super) struct Occurrence {
    pub level: usize,
    /// From the occurrence up to the conclusion of the premise.
    pub steps: Vec<Step>,
}

impl Statuses {
    /// The level of a variable, unless it is local.
    fn level(&self, index: u32, depth: u32) -> Option<usize> {
        let level = self.0.len() - 1 - index.checked_sub(depth)? as usize;
        (self.0[level] != Status::Local).then_some(level)
    }

    /// Gives `status` to the open variables of `term`.
    pub fn assign_open(&mut self, store: &mut Store, term: OpenTerm, depth: u32, status: Status) -> Result<(), Limit> {
        let count = self.0.len();
        each_free(store, term, depth, &mut |_, index| {
            let known = &mut self.0[count - 1 - index as usize];
            if *known == Status::Open {
                *known = status;
            }
            Ok(())
        })
    }

    /// The first variable in the `outputs` of a premise that has a value, and that the type of its output does not force.
    pub fn first_with_value(
        &self,
        store: &mut Store,
        family: Const,
        premise: Conclusion,
        outputs: &[usize],
    ) -> Result<Option<Occurrence>, Limit> {
        for &position in outputs {
            let mut output = Output { statuses: self, family, premise, position, ty: None };
            if let Some(mut found) = output.find(store, store.arg(premise.args, position), premise.binders)? {
                found.steps.push(Step::Argument(position as u32));
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Whether matching `term` determines the variable at `level`.
    fn is_strict(&self, store: &mut Store, level: usize, term: OpenTerm, depth: u32) -> Result<bool, Limit> {
        if store.loose(term) <= depth {
            return Ok(false);
        }
        store.deeper(|store| match store.view(term) {
            View::Type => Ok(false),
            View::Lam { body, .. } => self.is_strict(store, level, body, depth + 1),
            View::Pi { domain, body, .. } => {
                Ok(self.is_strict(store, level, domain, depth)? || self.is_strict(store, level, body, depth + 1)?)
            }
            View::App(Head::Var(index), args) if let Some(head) = self.level(index, depth) => {
                Ok(head == level && self.is_pattern(store, index, args, depth)?)
            }
            View::App(..) if store.operation_of(term).is_some() => Ok(false),
            View::App(_, args) => {
                for position in 0..args.len() {
                    if self.is_strict(store, level, store.arg(args, position), depth)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        })
    }

    /// Whether `args` are distinct local variables, all bound inside the variable `head`.
    fn is_pattern(&self, store: &mut Store, head: u32, args: Args, depth: u32) -> Result<bool, Limit> {
        for position in 0..args.len() {
            let variable = store.as_variable(store.arg(args, position))?;
            if !variable.is_some_and(|index| index < head && self.level(index, depth).is_none()) {
                return Ok(false);
            }
        }
        store.is_pattern(args)
    }
}

/// One output of a premise.
struct Output<'a> {
    statuses: &'a Statuses,
    family: Const,
    premise: Conclusion,
    position: usize,
    /// Its type, once that has been needed.
    ty: Option<OpenTerm>,
}

impl Output<'_> {
    fn find(&mut self, store: &mut Store, term: OpenTerm, depth: u32) -> Result<Option<Occurrence>, Limit> {
        if store.loose(term) <= depth {
            return Ok(None);
        }
        let within = |mut found: Occurrence, step| {
            found.steps.push(step);
            found
        };
        store.deeper(|store| match store.view(term) {
            View::Lam { body, .. } => Ok(self.find(store, body, depth + 1)?.map(|found| within(found, Step::Body))),
            View::App(head, args) => {
                if let Head::Var(index) = head
                    && let Some(level) = self.statuses.level(index, depth)
                    && self.statuses.0[level].has_value()
                    && !self.forces(store, level)?
                {
                    return Ok(Some(Occurrence { level, steps: Vec::new() }));
                }
                for position in 0..args.len() {
                    if let Some(found) = self.find(store, store.arg(args, position), depth)? {
                        return Ok(Some(within(found, Step::Argument(position as u32))));
                    }
                }
                Ok(None)
            }
            View::Pi { .. } | View::Type => Ok(None),
        })
    }

    fn forces(&mut self, store: &mut Store, level: usize) -> Result<bool, Limit> {
        if self.ty.is_none()
            && let Some(binder) = { binders(store, store.classifier(self.family)).nth(self.position) }
        {
            self.ty = Some(store.instantiate_args(binder.domain, self.premise.args.take(self.position))?);
        }
        self.ty.map_or(Ok(false), |ty| self.statuses.is_strict(store, level, ty, self.premise.binders))
    }
}

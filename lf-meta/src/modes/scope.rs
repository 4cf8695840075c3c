//! What is known of each variable while a clause runs.

use crate::telescope::Binder;

/// What is known of a variable's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// Nothing has touched it.
    Free,
    /// It is part of an equation that need not determine it.
    Constrained,
    /// It contains no logic variable, but another solution may give it another value. Only `%unique` cares.
    Ambiguous,
    /// It contains no logic variable.
    Unique,
    /// It is bound by a λ or by a premise, and stands for itself.
    Parameter,
}

/// Names a variable even after it has left the scope.
pub(super) type Id = usize;

#[derive(Debug, Default)]
pub(super) struct Scope {
    variables: Vec<(Binder, Status)>,
    /// The variables in scope, by level.
    pub(super) levels: Vec<Id>,
    /// Each change of status, with the status before it.
    trail: Vec<(Id, Status)>,
    /// Whether any variable has ever been [`Status::Constrained`].
    pub(super) has_constrained: bool,
}

impl Scope {
    /// Makes room for a clause with so many binders.
    pub(super) fn reserve(&mut self, count: usize) {
        self.variables.reserve(count + 8);
        self.levels.reserve(count + 8);
        self.trail.reserve(count);
    }

    #[inline]
    pub(super) fn bind(&mut self, binder: Binder, status: Status) -> Id {
        self.levels.push(self.variables.len());
        self.variables.push((binder, status));
        self.variables.len() - 1
    }

    /// The variable that `index` names under `bound` λs, unless one of them binds it.
    pub(super) fn lookup(&self, index: u32, bound: u32) -> Option<Id> {
        index.checked_sub(bound).map(|index| self.levels[self.levels.len() - 1 - index as usize])
    }

    pub(super) fn is_parameter(&self, index: u32, bound: u32) -> bool {
        self.lookup(index, bound).is_none_or(|id| self.status(id) == Status::Parameter)
    }

    pub(super) fn binder(&self, id: Id) -> Binder {
        self.variables[id].0
    }

    pub(super) fn status(&self, id: Id) -> Status {
        self.variables[id].1
    }

    pub(super) fn is_ground(&self, id: Id) -> bool {
        matches!(self.status(id), Status::Ambiguous | Status::Unique)
    }

    pub(super) fn set(&mut self, id: Id, status: Status) {
        let before = std::mem::replace(&mut self.variables[id].1, status);
        if before != status {
            self.has_constrained |= status == Status::Constrained;
            self.trail.push((id, before));
        }
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the changes of status since `mark`.
    pub(super) fn undo(&mut self, mark: usize) {
        for (id, before) in self.trail.drain(mark..).rev() {
            self.variables[id].1 = before;
        }
    }
}

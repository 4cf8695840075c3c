//! A derivation has a value for every variable. If nothing determines one, any will do, but there must be one.

use std::collections::BTreeSet;

use lf_core::Metered;
use lf_unify::{Args, Context, Head};

use super::check::Groundness;
use super::scope::{Id, Status};
use crate::findings::Problem;
use crate::inhabit::Witnesses;
use crate::inspection::{Checked, Inspection};
use crate::telescope::{Binder, free_levels};

impl Inspection<'_, '_, Groundness> {
    /// Reports those of `variables`, and of the variables in their types, for which no value is found.
    pub(super) fn require_values(&mut self, variables: impl Iterator<Item = Id>, under: usize) -> Checked {
        let variables: Vec<Id> = variables.filter(|&id| self.lacks_value(id)).collect();
        if variables.is_empty() {
            return Ok(());
        }
        let levels = variables.into_iter().map(|id| self.level(id)).collect::<Checked<_>>()?;
        let mut needed = self.with_their_indices(levels)?;
        needed.retain(|&level| self.lacks_value(self.state.scope.levels[level]));
        let mut unfound = Vec::new();
        for &level in &needed {
            let id = self.state.scope.levels[level];
            if !self.exist(&[level], &[])? {
                unfound.push(level);
            } else if self.state.scope.status(id) == Status::Constrained {
                self.state.witnessed.insert(id);
            }
        }
        if unfound.is_empty() {
            return Ok(());
        }
        // A type may have an object only at some of its indices, which can then be chosen with it.
        let free = self.free_to_choose(&needed)?;
        if self.exist(&free, &free)? {
            unfound.retain(|level| !free.contains(level));
        }
        for level in unfound {
            let id = self.state.scope.levels[level];
            self.report(under, Problem::MaybeEmpty(self.state.scope.binder(id).name))?;
            self.faults.last_mut().into_iter().for_each(|fault| fault.variable = Some(id));
            self.state.scope.set(id, Status::Unique);
        }
        Ok(())
    }

    fn lacks_value(&self, id: Id) -> bool {
        matches!(self.state.scope.status(id), Status::Free | Status::Constrained) && !self.state.witnessed.contains(&id)
    }

    /// `levels` and those that their types depend on, ascending.
    fn with_their_indices(&mut self, mut pending: BTreeSet<usize>) -> Checked<Vec<usize>> {
        let mut levels = Vec::new();
        while let Some(level) = pending.pop_last() {
            let ty = self.state.scope.binder(self.state.scope.levels[level]).ty;
            pending.extend(free_levels(self.store, ty, level)?);
            levels.push(level);
        }
        levels.reverse();
        Ok(levels)
    }

    /// Those of `levels` that no match can have fixed, not even through the type of another variable.
    fn free_to_choose(&mut self, levels: &[usize]) -> Checked<Vec<usize>> {
        let scope = &self.state.scope;
        let is_matched =
            |&level: &usize| !matches!(scope.status(scope.levels[level]), Status::Free | Status::Parameter);
        let fixed = self.with_their_indices((0..scope.levels.len()).filter(is_matched).collect())?;
        Ok(levels.iter().copied().filter(|level| fixed.binary_search(level).is_err()).collect())
    }

    /// Whether the variables at `levels` have values, where those that are `chosen` have them in all types too.
    fn exist(&mut self, levels: &[usize], chosen: &[usize]) -> Checked<bool> {
        let Some(&first) = levels.first() else { return Ok(true) };
        let (scope, mark) = (&self.state.scope, self.store.mark());
        self.store.meter().charge((scope.levels.len() * levels.len()) as u64)?;
        let (mut values, mut wanted, mut usable) = (Vec::new(), Vec::new(), Vec::new());
        for (level, &id) in scope.levels.iter().enumerate() {
            let Binder { name, ty, dependent } = scope.binder(id);
            let ty = self.store.instantiate(ty, &values)?;
            let parameter = Head::Param(self.store.new_param(name, ty));
            let mut value = self.store.expand(parameter, Args::NONE, ty)?;
            if levels.contains(&level) {
                let unknown = self.store.fresh(Context::EMPTY, name, ty)?;
                wanted.push((unknown, ty));
                value = if chosen.contains(&level) { unknown } else { value };
            }
            values.push(value);
            // A later parameter is not in the variables' scope, and a `some` variable that is not used need not exist.
            if dependent && scope.is_ground(id) || level < first && scope.status(id) == Status::Parameter {
                usable.push(parameter);
            }
        }
        let exist = Witnesses::new(self.store, self.facts, usable).exist(&wanted)?;
        self.store.undo(mark);
        Ok(exist)
    }
}

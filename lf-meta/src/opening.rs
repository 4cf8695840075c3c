//! Closed terms for the variables of a clause. Each is made when it is first needed, which for most is never.

use lf_core::Name;
use lf_unify::{Args, Head, OpenTerm, Store};

use crate::inspection::Checked;
use crate::telescope::{Binder, each_free};

/// Stands for a value that has not been made.
const UNMADE: OpenTerm = OpenTerm::TYPE;

/// The variables in scope, outermost first.
#[derive(Debug, Default)]
pub(crate) struct Opening {
    binders: Vec<Binder>,
    values: Vec<OpenTerm>,
}

impl Opening {
    pub fn len(&self) -> usize {
        self.binders.len()
    }

    pub fn binders(&self) -> &[Binder] {
        &self.binders
    }

    /// To instantiate a term that has been [prepared](Opening::prepare).
    pub fn values(&self) -> &[OpenTerm] {
        &self.values
    }

    pub fn push(&mut self, binder: Binder) {
        self.extend(&[binder]);
    }

    pub fn extend(&mut self, binders: &[Binder]) {
        self.binders.extend_from_slice(binders);
        self.values.resize(self.binders.len(), UNMADE);
    }

    pub fn truncate(&mut self, count: usize) {
        self.binders.truncate(count);
        self.values.truncate(count);
    }

    /// Gives a value to each variable that `term` needs, which stands under the first `count`. `make` gets the level,
    /// the name and the closed type. The store must not be undone to an earlier mark while the variable is in scope.
    pub fn prepare(
        &mut self,
        store: &mut Store<'_>,
        term: OpenTerm,
        count: usize,
        make: &mut dyn FnMut(&mut Store<'_>, usize, Name, OpenTerm) -> Checked<OpenTerm>,
    ) -> Checked {
        each_free(store, term, 0, &mut |store, index| {
            let level = count - 1 - index as usize;
            if self.values[level] == UNMADE {
                let Binder { name, ty, .. } = self.binders[level];
                store.descend(|store| self.prepare(store, ty, level, make))?;
                let ty = store.instantiate(ty, &self.values[..level])?;
                self.values[level] = make(store, level, name, ty)?;
            }
            Ok(())
        })
    }
}

/// A new parameter of a closed type, as a term.
pub(crate) fn parameter(store: &mut Store<'_>, name: Name, ty: OpenTerm) -> Checked<OpenTerm> {
    let parameter = store.new_param(name, ty);
    store.expand(Head::Param(parameter), Args::NONE, ty)
}

//! Where a clause's variables occur in a term, and whether matching the term determines them.

use lf_core::Metered;
use lf_unify::{Args, Head, OpenTerm, Store, View};

use super::scope::{Id, Scope, Status};
use crate::inspection::Checked;

/// One occurrence of a logic variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub(super) variable: Id,
    /// It is applied to distinct parameters, and is in no argument of a logic variable or of a domain's operator.
    pub(super) is_strict: bool,
}

/// Adds the occurrences in `term` to `uses`, from left to right, `except` those of variables with that status.
#[inline]
pub(super) fn collect(
    store: &mut Store<'_>,
    scope: &Scope,
    term: OpenTerm,
    except: Option<Status>,
    uses: &mut Vec<Use>,
) -> Checked {
    Collector { scope, except, uses }.visit(store, term, 0, true)
}

struct Collector<'c> {
    scope: &'c Scope,
    except: Option<Status>,
    uses: &'c mut Vec<Use>,
}

impl Collector<'_> {
    #[inline(always)]
    fn visit(&mut self, store: &mut Store<'_>, term: OpenTerm, bound: u32, is_rigid: bool) -> Checked {
        let Some(index) = term.as_var() else {
            return if store.loose(term) <= bound { Ok(()) } else { self.visit_parts(store, term, bound, is_rigid) };
        };
        match self.scope.lookup(index, bound).filter(|&id| self.is_wanted(id)) {
            Some(variable) => self.add(store, Use { variable, is_strict: is_rigid }),
            None => Ok(()),
        }
    }

    #[inline(always)]
    fn is_wanted(&self, variable: Id) -> bool {
        let status = self.scope.status(variable);
        status != Status::Parameter && Some(status) != self.except
    }

    fn visit_parts(&mut self, store: &mut Store<'_>, term: OpenTerm, bound: u32, mut is_rigid: bool) -> Checked {
        store.deeper(|store| match store.view(term) {
            View::Type => Ok(()),
            View::Pi { domain, body, .. } => {
                self.visit(store, domain, bound, is_rigid)?;
                self.visit(store, body, bound + 1, is_rigid)
            }
            View::Lam { body, .. } => self.visit(store, body, bound + 1, is_rigid),
            View::App(head, args) => {
                if let Head::Var(index) = head
                    && !self.scope.is_parameter(index, bound)
                    && let Some(variable) = self.scope.lookup(index, bound)
                {
                    if self.is_wanted(variable) {
                        let is_strict = is_rigid && self.is_pattern(store, index, args, bound)?;
                        self.add(store, Use { variable, is_strict })?;
                    }
                    is_rigid = false;
                }
                is_rigid = is_rigid && store.operation_of(term).is_none();
                for position in 0..args.len() {
                    self.visit(store, store.arg(args, position), bound, is_rigid)?;
                }
                Ok(())
            }
        })
    }

    #[inline]
    fn add(&mut self, store: &mut Store<'_>, found: Use) -> Checked {
        self.uses.push(found);
        // Abbreviations can make a small term stand for a huge one.
        if self.uses.len().is_multiple_of(1 << 16) { store.audit_with(2 * size_of_val(&self.uses[..])) } else { Ok(()) }
    }

    /// Whether `args` are distinct parameters, all bound inside the variable `head`.
    fn is_pattern(&self, store: &mut Store<'_>, head: u32, args: Args, bound: u32) -> Checked<bool> {
        let mut seen = smallvec::SmallVec::<[u32; 8]>::new();
        for position in 0..args.len() {
            match store.as_variable(store.arg(args, position))? {
                Some(index) if index < head && self.scope.is_parameter(index, bound) => seen.push(index),
                _ => return Ok(false),
            }
        }
        seen.sort_unstable();
        Ok(seen.windows(2).all(|pair| pair[0] != pair[1]))
    }
}

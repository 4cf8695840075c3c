//! The parameters and assumptions that goals `{x:A} G` and `A -> G` introduce.
//!
//! Only a proof can mention an assumption, so during search an assumption takes no de Bruijn index. A term then moves
//! under `{x:A} B x -> G` as it is, without being copied.

use lf_core::{Const, Limit, Metered, Name};
use lf_unify::{Args, Context, OpenTerm, Store};

use crate::clause::{Binder, Binders, Clause};
use crate::index::Key;

/// A list of parameters and assumptions, by the position of the innermost in [`Scopes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scope(u32);

impl Scope {
    pub const EMPTY: Scope = Scope(0);
}

/// The innermost member of a scope.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Local {
    pub outer: Scope,
    pub name: Name,
    /// The parameters, this one included.
    pub context: Context,
    /// The number of parameters and assumptions, this one included.
    pub len: u32,
    /// The innermost assumption, which may be this one.
    pub assumption: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Assumption {
    pub ty: OpenTerm,
    pub clause: Clause,
    /// The scope that ends in it.
    pub scope: Scope,
    /// The number of parameters that `ty` stands under.
    pub parameters: u32,
    pub earlier: Option<u32>,
    /// The first argument of its head that has a key.
    key: Option<(u32, Key)>,
}

/// The scopes of a search. Extending one leaves it intact.
#[derive(Debug)]
pub(crate) struct Scopes {
    locals: Vec<Local>,
    pub assumptions: Vec<Assumption>,
    binders: Binders,
}

/// The size of a [`Scopes`] at some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    locals: u32,
    assumptions: u32,
    binders: u32,
}

impl Scopes {
    pub fn new() -> Self {
        let empty = Local { outer: Scope::EMPTY, name: Name::NONE, context: Context::EMPTY, len: 0, assumption: None };
        Scopes { locals: vec![empty], assumptions: Vec::new(), binders: Binders::default() }
    }

    #[inline]
    pub fn innermost(&self, scope: Scope) -> &Local {
        &self.locals[scope.0 as usize]
    }

    /// Whether the innermost member of a scope is an assumption.
    pub fn ends_in_assumption(&self, scope: Scope) -> bool {
        self.innermost(scope).assumption.is_some_and(|position| self.assumptions[position as usize].scope == scope)
    }

    #[inline]
    pub fn binders(&self, assumption: &Assumption) -> &[Binder] {
        self.binders.of(&assumption.clause)
    }

    /// `scope, name : ty`, for a parameter.
    pub fn bind(&mut self, store: &mut Store<'_>, scope: Scope, name: Name, ty: OpenTerm) -> Scope {
        let outer = *self.innermost(scope);
        let context = store.extend(outer.context, name, ty);
        self.locals.push(Local { outer: scope, name, context, len: outer.len + 1, ..outer });
        Scope(self.locals.len() as u32 - 1)
    }

    /// `scope, name : ty`, for an assumption.
    pub fn assume(&mut self, store: &mut Store<'_>, scope: Scope, name: Name, ty: OpenTerm) -> Result<Scope, Limit> {
        let outer = *self.innermost(scope);
        let clause = self.binders.read(ty, |term| store.view(term));
        let (parameters, variables) = (store.depth(outer.context), self.binders.of(&clause).len() as u32);
        let mut key = None;
        store.meter().charge(u64::from(variables) + clause.arguments.len() as u64)?;
        for position in 0..clause.arguments.len() {
            if let Some(found) = Key::of(store, store.arg(clause.arguments, position), parameters, variables)? {
                key = Some((position as u32, found));
                break;
            }
        }
        let (inner, assumption) = (Scope(self.locals.len() as u32), Some(self.assumptions.len() as u32));
        self.assumptions.push(Assumption { ty, clause, scope: inner, parameters, earlier: outer.assumption, key });
        self.locals.push(Local { outer: scope, name, len: outer.len + 1, assumption, ..outer });
        Ok(inner)
    }

    /// The first assumption, from `next` outwards, that may match the goal `family arguments`.
    pub fn select(
        &self,
        store: &mut Store<'_>,
        mut next: Option<u32>,
        (family, arguments): (Const, Args),
        parameters: u32,
    ) -> Result<Option<u32>, Limit> {
        let (mut known, mut passed) = (None, 0);
        while let Some(assumption) = next.map(|position| &self.assumptions[position as usize]) {
            if assumption.clause.family == family {
                let Some((position, key)) = assumption.key else { break };
                let wanted = match known {
                    Some((known_position, wanted)) if known_position == position => wanted,
                    _ => Key::of(store, store.arg(arguments, position as usize), parameters, 0)?,
                };
                if wanted.is_none_or(|wanted| wanted == key) {
                    break;
                }
                known = Some((position, wanted));
            }
            (next, passed) = (assumption.earlier, passed + 1);
        }
        store.meter().charge(passed / 4)?;
        Ok(next)
    }

    #[inline]
    pub fn extent(&self) -> Extent {
        let [locals, assumptions, binders] = [self.locals.len(), self.assumptions.len(), self.binders.len()];
        Extent { locals: locals as u32, assumptions: assumptions as u32, binders: binders as u32 }
    }

    #[inline]
    pub fn truncate(&mut self, extent: Extent) {
        self.locals.truncate(extent.locals as usize);
        self.assumptions.truncate(extent.assumptions as usize);
        self.binders.truncate(extent.binders as usize);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.locals[..]) + size_of_val(&self.assumptions[..]) + self.binders.len() * size_of::<Binder>()
    }
}

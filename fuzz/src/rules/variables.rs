//! Variables, and sets of them.

use super::Typed;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A variable, with the derivation of its type.
#[derive(Clone)]
pub struct Var(Rc<(u64, Typed)>);

impl Var {
    /// A variable that occurs nowhere yet. It sorts after all that its type mentions.
    pub fn fresh(ty: &Typed) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(Rc::new((NEXT.fetch_add(1, Ordering::Relaxed), ty.clone())))
    }

    pub fn ty(&self) -> &Typed {
        &self.0.1
    }

    pub fn id(&self) -> u64 {
        self.0.0
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

/// The variables that a derivation needs, with those that their types need: in order, the least context for it.
#[derive(Clone, Default)]
pub struct Free(Option<Rc<[Var]>>);

impl Free {
    pub(super) fn of(x: &Var) -> Self {
        Self(Some(x.ty().free().vars().iter().chain([x]).cloned().collect()))
    }

    pub fn vars(&self) -> &[Var] {
        self.0.as_deref().unwrap_or(&[])
    }

    pub fn contains(&self, x: &Var) -> bool {
        self.vars().binary_search_by_key(&x.id(), Var::id).is_ok()
    }

    pub fn union(&self, other: &Free) -> Free {
        let (small, large) = if self.vars().len() < other.vars().len() { (self, other) } else { (other, self) };
        if small.vars().iter().all(|x| large.contains(x)) {
            return large.clone();
        }
        let mut all = [small.vars(), large.vars()].concat();
        all.sort_by_key(Var::id);
        all.dedup();
        Self(Some(all.into()))
    }

    /// Whether `x` can be bound without stranding a variable whose type needs it.
    pub fn can_bind(&self, x: &Var) -> bool {
        !self.vars().iter().any(|y| y.ty().free().contains(x))
    }

    /// The free variables of a binder of `x` whose body has these.
    pub(super) fn bind(&self, x: &Var) -> Free {
        debug_assert!(self.can_bind(x));
        let rest = match self.contains(x) {
            true => Self(Some(self.vars().iter().filter(|y| *y != x).cloned().collect())),
            false => self.clone(),
        };
        rest.union(x.ty().free())
    }
}

//! Contexts. Variables are positions, so none can be declared twice.

use super::{Expr, Family, Form, Store};
use crate::{Limit, Metered, Name};

const SHORTEST_JUMP: u32 = 16;

/// `Γ ::= · | Γ, x:A`. `==` ignores the names of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    /// `Γ, x:A` is kept as a node with the name `x` and the parts `Γ` and `A`, which is never seen as a term.
    pub(super) node: Expr,
    len: u32,
}

impl Context {
    /// `·`, in every store.
    pub const EMPTY: Context = Context { node: Expr::TYPE, len: 0 };

    /// The number of variables.
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether it is `·`.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// A number that two contexts of one store share only if they are equal *with* the names of their variables.
    pub fn id(self) -> u32 {
        self.node.id
    }

    pub(super) fn with_node(self, node: Expr) -> Context {
        Context { node, len: self.len }
    }
}

impl Store {
    /// `Γ, x:A`.
    pub fn extend(&mut self, context: Context, x: Name, ty: Family) -> Context {
        Context { node: self.expr(Form::Pi(x, context.node, ty.0)), len: context.len + 1 }
    }

    /// `Γ`, `x` and `A`, if `context` is `Γ, x:A`.
    pub fn split(&self, context: Context) -> Option<(Context, Name, Family)> {
        let Form::Pi(x, node, ty) = self.form(context.node) else { return None };
        Some((Context { node, len: context.len - 1 }, x, Family(ty)))
    }

    /// The variables, innermost first. Each type is in the context before its variable.
    pub fn bindings(&self, context: Context) -> impl Iterator<Item = (Name, Family)> {
        std::iter::successors(self.split(context), |(rest, ..)| self.split(*rest)).map(|(_, x, ty)| (x, ty))
    }

    /// The type of variable `index`, as a type in all of `context`.
    pub fn lookup(&mut self, context: Context, index: u32) -> Result<Option<Family>, Limit> {
        let prefix = self.prefix(context, context.len.saturating_sub(index))?;
        self.split(prefix).map(|(_, _, ty)| self.weaken(ty, index + 1)).transpose()
    }

    /// The first `len` variables. A long way is shortened by the jumps of a Fenwick tree, which are remembered.
    fn prefix(&mut self, mut context: Context, len: u32) -> Result<Context, Limit> {
        while context.len > len
            && let Some((before, ..)) = self.split(context)
        {
            self.meter().charge(1)?;
            let landing = context.len & before.len;
            context = if landing < len || context.len - landing < SHORTEST_JUMP {
                before
            } else if let Some(&known) = self.memo.jumps.get(&context.id()) {
                known
            } else {
                let target = self.prefix(before, landing)?;
                self.memo.jumps.insert(context.id(), target);
                target
            };
        }
        Ok(context)
    }
}

//! Environments: shared lists of values, with constant-time extension and logarithmic lookup.

use super::store::Value;

/// A substitution `σ`: values for the innermost variables, on top of the identity on a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Env(u32);

impl Env {
    const IDENTITY: u32 = 1 << 31;

    /// The identity on the first `depth` variables of the context.
    #[inline]
    pub fn identity(depth: u32) -> Self {
        Self(Self::IDENTITY | depth)
    }
}

/// `σ, M/x`.
#[derive(Clone, Copy, Debug)]
struct Link {
    value: Value,
    parent: Env,
    /// How many ancestors lie right before this link in the arena, where they are found without a walk.
    adjacent: u32,
    /// The ancestor `jump_length` steps up. The lengths form a skew-binary number, as in Myers' stacks.
    jump: Env,
    jump_length: u32,
}

#[derive(Debug, Default)]
pub(super) struct Environments(Vec<Link>);

impl Environments {
    /// `None` for an identity, whose number lies beyond the arena.
    #[inline]
    fn link(&self, env: Env) -> Option<&Link> {
        self.0.get(env.0 as usize)
    }

    /// `σ, value/x`
    #[inline]
    pub fn extend(&mut self, parent: Env, value: Value) -> Env {
        let id = self.0.len() as u32;
        let mut new = Link { value, parent, adjacent: 0, jump: parent, jump_length: 1 };
        if let Some(above) = self.link(parent) {
            if parent.0 + 1 == id {
                new.adjacent = above.adjacent + 1;
            }
            if let Some(far) = self.link(above.jump).filter(|far| far.jump_length == above.jump_length) {
                (new.jump, new.jump_length) = (far.jump, 2 * far.jump_length + 1);
            }
        } else if value == Value::variable(parent.0 - Env::IDENTITY) {
            return Env(parent.0 + 1);
        }
        self.0.push(new);
        Env(id)
    }

    /// `x[σ]`, or `None` if the index is out of scope.
    #[inline]
    pub fn lookup(&self, mut env: Env, mut index: u32) -> Option<Value> {
        while let Some(link) = self.link(env) {
            if index <= link.adjacent {
                return Some(self.0[(env.0 - index) as usize].value);
            }
            let (next, length) =
                if index >= link.jump_length { (link.jump, link.jump_length) } else { (link.parent, 1) };
            (env, index) = (next, index - length);
        }
        (env.0 - Env::IDENTITY).checked_sub(index + 1).map(Value::variable)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use lf_core::Const;

    #[test]
    fn lookup_agrees_with_a_plain_list_however_the_links_are_interleaved() {
        let mut arena = Environments::default();
        let context: Vec<_> = (0..3).map(Value::variable).collect();
        let mut lists = [(Env::identity(3), context), (Env::identity(0), Vec::new())];
        for step in 0..300 {
            let (env, list) = &mut lists[usize::from(step % 7 == 3 || step % 11 == 5)];
            let value = if step < 2 { Value::variable(3 + step) } else { Value::constant(Const(step)) };
            *env = arena.extend(*env, value);
            list.push(value);
            for index in 0..=list.len() {
                assert_eq!(arena.lookup(*env, index as u32), list.iter().rev().nth(index).copied());
            }
        }
    }
}

//! A fast path: most types that the checker compares are the same text once their variables are looked up.
//!
//! This comparison follows environments but reduces nothing and allocates nothing. Its "yes" is reflexivity, and its
//! "no" means only that the algorithm must run.

use super::machine::{Machine, Stop};
use super::store::{Cell, Closure, Form, Spine, TermId, Value};
use lf_core::packed::Tag;

/// The nodes that one comparison may visit. This also bounds its stack.
const FUEL: u32 = 192;

impl Machine<'_> {
    #[inline]
    pub(super) fn plainly_same(&mut self, left: Closure, right: Closure) -> Result<bool, Stop> {
        self.try_syntactically(|walk| walk.closures(left, right))
    }

    #[inline]
    pub(super) fn plainly_same_values(&mut self, left: Value, right: Value) -> Result<bool, Stop> {
        if self.meter.work() < self.syntactic_pause {
            return Ok(false);
        }
        self.try_syntactically(|walk| walk.values(left, right))
    }

    #[inline]
    fn try_syntactically(&mut self, compare: impl FnOnce(&mut Walk<'_, '_>) -> bool) -> Result<bool, Stop> {
        let mut walk = Walk { machine: self, fuel: FUEL };
        let same = compare(&mut walk);
        let spent = u64::from(FUEL - walk.fuel);
        self.step(spent)?;
        if !same {
            // Trying again at each level on the way to the same obstacle would be quadratic.
            self.syntactic_pause = self.meter.work() + spent;
        }
        Ok(same)
    }
}

struct Walk<'m, 'a> {
    machine: &'m Machine<'a>,
    fuel: u32,
}

impl Walk<'_, '_> {
    #[inline]
    fn burn(&mut self) -> bool {
        self.fuel.checked_sub(1).inspect(|left| self.fuel = *left).is_some()
    }

    /// What the head of an application stands for.
    #[inline]
    fn head(&self, tag: Tag, closure: Closure) -> Option<Value> {
        match tag {
            Tag::Const(constant) => Some(Value::constant(constant)),
            Tag::Var(index) => self.machine.lookup(closure.env, index).ok(),
            _ => None,
        }
    }

    fn closures(&mut self, left: Closure, right: Closure) -> bool {
        if !self.burn() {
            return false;
        }
        let (l, r) = (self.machine.node(left.term), self.machine.node(right.term));
        let (Some(left_head), Some(right_head)) = (self.head(l.tag(), left), self.head(r.tag(), right)) else {
            return left == right || (l.tag() == Tag::Type && r.tag() == Tag::Type);
        };
        match (l.size(), r.size()) {
            (1, 1) => left_head == right_head || self.values(left_head, right_head),
            (1, _) => self.value_and_closure(left_head, right),
            (_, 1) => self.value_and_closure(right_head, left),
            _ if left_head != right_head => false,
            _ => {
                let ends = (TermId(left.term.0 + l.size()), TermId(right.term.0 + r.size()));
                let mut next = (left.term.first_child(), right.term.first_child());
                while next.0 != ends.0 && next.1 != ends.1 {
                    if !self.closures(left.at(next.0), right.at(next.1)) {
                        return false;
                    }
                    next = (self.machine.after(next.0), self.machine.after(next.1));
                }
                next == ends
            }
        }
    }

    fn values(&mut self, left: Value, right: Value) -> bool {
        let store = &self.machine.scratch.store;
        left == right
            || match (store.peek(left), store.peek(right)) {
                (_, Cell::Delayed(closure)) => self.value_and_closure(left, closure),
                (Cell::Delayed(closure), _) => self.value_and_closure(right, closure),
                _ => false,
            }
    }

    #[inline]
    fn value_and_closure(&mut self, value: Value, closure: Closure) -> bool {
        match self.machine.scratch.store.peek(value) {
            Cell::Delayed(other) | Cell::Forced(Form::Binder(other)) => {
                other == closure || self.closures(other, closure)
            }
            Cell::Forced(Form::Spine(spine)) => self.spine_and_closure(spine, closure),
        }
    }

    fn spine_and_closure(&mut self, spine: Spine, closure: Closure) -> bool {
        let machine = self.machine;
        if self.head(machine.tag(closure.term), closure) != Some(spine.head) {
            return false;
        }
        let (mut next, end) = (closure.term.first_child(), machine.after(closure.term));
        for &argument in machine.scratch.store.arguments_of(spine) {
            if next == end || !self.burn() {
                return false;
            }
            let node = machine.node(next);
            let same = match self.head(node.tag(), closure) {
                Some(value) if node.size() == 1 => self.values(argument, value),
                _ => self.value_and_closure(argument, closure.at(next)),
            };
            if !same {
                return false;
            }
            next = machine.after(next);
        }
        next == end
    }
}

//! Operators, and what the parser and the printer need to know of the names in scope.

use std::collections::HashMap;
use std::hash::BuildHasher;

use crate::Symbol;

/// Which way a chain of one infix operator groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `a + b + c` is `(a + b) + c`.
    Left,
    /// `a + b + c` is `a + (b + c)`.
    Right,
    /// `a + b + c` is an error.
    None,
}

/// How an operator is written, with its precedence. A higher precedence binds more tightly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// Between two arguments.
    Infix(Associativity, u16),
    /// Before one argument.
    Prefix(u16),
    /// After one argument.
    Postfix(u16),
}

impl Fixity {
    /// The highest precedence that a declaration may give. Application binds more tightly still.
    pub const MAX_PRECEDENCE: u16 = 9999;

    /// How many arguments the operator is written with.
    pub fn arity(self) -> usize {
        if matches!(self, Fixity::Infix(..)) { 2 } else { 1 }
    }
}

/// The constants that have been declared so far. `()` is the scope without operators.
pub trait Scope {
    /// The fixity of the constant that `name` stands for, if it is an operator.
    fn fixity(&self, name: Symbol) -> Option<Fixity>;

    /// Whether `name` may stand for a constant. The parser uses a "no" to name the cause of an error that is then
    /// certain, such as a missing period; "yes" is always safe.
    fn may_be_declared(&self, _name: Symbol) -> bool {
        true
    }
}

impl Scope for () {
    fn fixity(&self, _name: Symbol) -> Option<Fixity> {
        None
    }
}

impl<S: BuildHasher> Scope for HashMap<Symbol, Fixity, S> {
    fn fixity(&self, name: Symbol) -> Option<Fixity> {
        self.get(&name).copied()
    }
}

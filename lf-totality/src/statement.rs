//! What can be claimed of a family.

use lf_core::Const;

use crate::World;

/// A claim about `family`, in every context of `world`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// A declared family `a`.
    pub family: Const,
    /// The blocks of which the contexts are made.
    pub world: World,
    /// What holds there.
    pub claim: Claim,
}

/// The four kinds of statement. Modes and orders count all arguments, implicit ones included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    /// For all inputs there are outputs and a derivation.
    Total {
        /// Which arguments are inputs.
        modes: Vec<Mode>,
        /// What the proof is by induction on.
        order: Order,
    },
    /// All inputs are an instance of the inputs of a constant or an assumption.
    Covers {
        /// Which arguments are inputs.
        modes: Vec<Mode>,
        /// The defined constants that count too.
        definitions: Vec<Const>,
    },
    /// Two derivations with the same inputs have the same unique outputs.
    Unique {
        /// Which arguments are inputs, and which are unique.
        modes: Vec<Mode>,
    },
    /// The arguments of every derivation compare so.
    Reduces {
        /// The left side.
        smaller: Order,
        /// How they compare.
        relation: Relation,
        /// The right side.
        larger: Order,
    },
}

/// The part that an argument plays. Its type may mention only arguments whose modes are no less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// `-` or `*`
    Output,
    /// `-1`
    Unique,
    /// `+`
    Input,
}

/// A tuple of arguments, and how to compare two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    /// The argument at this position, by its height.
    Argument(usize),
    /// The first part that differs decides.
    Lexicographic(Vec<Order>),
    /// No part may grow.
    Simultaneous(Vec<Order>),
}

/// How two orders compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `<`
    Less,
    /// `≤`
    LessOrEqual,
    /// The same terms at the same types.
    Equal,
}

impl Claim {
    /// The mode of each argument; none in a `Reduces`.
    pub fn modes(&self) -> &[Mode] {
        match self {
            Claim::Total { modes, .. } | Claim::Covers { modes, .. } | Claim::Unique { modes } => modes,
            Claim::Reduces { .. } => &[],
        }
    }
}

impl Order {
    /// The positions of its arguments, from left to right.
    pub fn positions(&self) -> Vec<usize> {
        match self {
            Order::Argument(position) => vec![*position],
            Order::Lexicographic(parts) | Order::Simultaneous(parts) => {
                parts.iter().flat_map(Order::positions).collect()
            }
        }
    }
}

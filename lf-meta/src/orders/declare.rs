//! From an order over the variables of call patterns to an order over each family's arguments.

use std::sync::Arc;

use lf_core::Const;
use lf_syntax::directive::{self as surface, CallPattern, OrderKind, Relation};
use lf_syntax::{Ident, Span, Symbol};
use rustc_hash::FxHashMap;

/// An order on tuples. It nests no deeper than [`surface::Order::MAX_DEPTH`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order<T> {
    /// The subterm order.
    Subterm(T),
    /// The first part that differs decides.
    Lexicographic(Vec<Order<T>>),
    /// No part may grow.
    Simultaneous(Vec<Order<T>>),
}

impl<T> Order<T> {
    /// The order of the same shape over the results of `each`.
    pub fn try_map<U, E>(&self, each: &mut impl FnMut(&T) -> Result<U, E>) -> Result<Order<U>, E> {
        let mut all = |parts: &[Order<T>]| parts.iter().map(|part| part.try_map(each)).collect::<Result<_, E>>();
        Ok(match self {
            Order::Lexicographic(parts) => Order::Lexicographic(all(parts)?),
            Order::Simultaneous(parts) => Order::Simultaneous(all(parts)?),
            Order::Subterm(leaf) => Order::Subterm(each(leaf)?),
        })
    }

    /// Its leaves, from left to right.
    pub fn leaves(&self) -> Vec<&T> {
        match self {
            Order::Subterm(leaf) => vec![leaf],
            Order::Lexicographic(parts) | Order::Simultaneous(parts) => parts.iter().flat_map(Order::leaves).collect(),
        }
    }

    /// The number of its nodes.
    pub(crate) fn size(&self) -> u64 {
        match self {
            Order::Subterm(_) => 1,
            Order::Lexicographic(parts) | Order::Simultaneous(parts) => 1 + parts.iter().map(Order::size).sum::<u64>(),
        }
    }

    /// Whether the two differ at most in their leaves.
    pub fn has_shape_of<U>(&self, other: &Order<U>) -> bool {
        match (self, other) {
            (Order::Subterm(_), Order::Subterm(_)) => true,
            (Order::Lexicographic(left), Order::Lexicographic(right))
            | (Order::Simultaneous(left), Order::Simultaneous(right)) => {
                left.len() == right.len() && left.iter().zip(right).all(|(left, right)| left.has_shape_of(right))
            }
            _ => false,
        }
    }
}

/// The termination order of one family.
#[derive(Clone, Debug)]
pub struct Termination {
    /// The positions of the arguments that decrease.
    pub order: Order<usize>,
    /// The families that were declared together, in order.
    pub group: Arc<[Const]>,
    /// This family's place in the group.
    pub rank: usize,
    /// Whether `%trustme` has waived its check.
    pub is_trusted: bool,
}

impl Termination {
    /// How a call of this family must compare with the head of a clause whose family has this order in the same group.
    ///
    /// A family may call an earlier one of its group without a decrease, since that cannot go on for ever.
    pub(crate) fn demand_on(&self, caller: &Termination) -> Relation {
        if caller.rank > self.rank { Relation::LessOrEqual } else { Relation::Less }
    }
}

/// `smaller relation larger`.
#[derive(Clone, Debug)]
pub struct Comparison<T> {
    /// The left side.
    pub smaller: Order<T>,
    /// How they compare.
    pub relation: Relation,
    /// The right side.
    pub larger: Order<T>,
}

/// One `%reduces` of one family.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// What it claims, over the positions of the arguments.
    pub claim: Comparison<usize>,
    /// Whether `%trustme` has waived its check.
    pub is_trusted: bool,
}

/// Why an order does not fit its call patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderError {
    /// A variable names two arguments: here, and first at the span.
    Repeated(Ident, Span),
    /// A variable of the order names no argument.
    Unbound(Ident),
    /// This part of the order does not name exactly one argument of each family.
    NotOneEach(Span),
}

/// An argument that an order names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Named {
    /// Its position among the family's explicit arguments.
    pub position: usize,
    /// The variable in the order.
    pub variable: Ident,
}

/// What `order` means for each of the patterns.
pub(crate) fn split_order(order: &surface::Order, patterns: &[CallPattern]) -> Result<Vec<Order<Named>>, OrderError> {
    let mut variables = Variables::default();
    for (pattern, call) in patterns.iter().enumerate() {
        for (position, &argument) in call.arguments.iter().enumerate().filter(|(_, name)| !name.is_anonymous()) {
            if let Some((_, _, first)) = variables.insert(argument.symbol, (pattern, position, argument.span)) {
                return Err(OrderError::Repeated(argument, first));
            }
        }
    }
    let rows = resolve(order, &variables, patterns.len())?;
    (0..patterns.len()).map(|pattern| rows.try_map(&mut |row| Ok(row[pattern]))).collect()
}

/// Each variable's pattern, its position there, and its span.
type Variables = FxHashMap<Symbol, (usize, usize, Span)>;

fn resolve(order: &surface::Order, variables: &Variables, patterns: usize) -> Result<Order<Vec<Named>>, OrderError> {
    let all = |parts: &[surface::Order]| -> Result<Vec<_>, OrderError> {
        parts.iter().map(|part| resolve(part, variables, patterns)).collect()
    };
    Ok(match &order.kind {
        OrderKind::Lexicographic(parts) => Order::Lexicographic(all(parts)?),
        OrderKind::Simultaneous(parts) => Order::Simultaneous(all(parts)?),
        OrderKind::Subterm(names) => {
            let mut row = vec![None; patterns];
            for &variable in names {
                let &(pattern, position, _) = variables.get(&variable.symbol).ok_or(OrderError::Unbound(variable))?;
                row[pattern] = Some(Named { position, variable });
            }
            let complete: Option<Vec<Named>> = row.into_iter().collect();
            Order::Subterm(complete.filter(|_| names.len() == patterns).ok_or(OrderError::NotOneEach(order.span))?)
        }
    })
}

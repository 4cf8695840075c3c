//! `%terminates` and `%reduces`.

mod check;
mod declare;
mod prove;
mod subterm;

pub use check::Unproved;
pub(crate) use check::{Aim, Descent};
pub use declare::{Comparison, Named, Order, OrderError, Reduction, Termination, split_order};

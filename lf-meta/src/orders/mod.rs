//! `%terminates` and `%reduces`.

mod check;
mod declare;
mod prove;
mod subterm;

pub(crate) use check::{Aim, Descent};
pub use check::Unproved;
pub use declare::{Comparison, Named, Order, OrderError, Reduction, Termination, split_order};

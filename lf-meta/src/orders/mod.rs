//! `%terminates` and `%reduces`.

mod check;
mod declare;
mod fallacy;
mod prove;
mod reliance;
mod subterm;
mod termination;

pub(crate) use check::Aim;
pub use check::Unproved;
pub(crate) use declare::split_order;
pub use declare::{Comparison, Order, OrderError, Reduction, Termination};
pub use fallacy::Fallacy;
pub(crate) use reliance::{Comparisons, Lemma};
pub use reliance::{Doubt, Withheld};

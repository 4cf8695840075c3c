//! `%mode`: if the inputs of a call are ground, so are those of the calls that it makes, and its outputs afterwards.

mod check;
mod declare;
mod domains;
mod earlier;
mod existence;
mod occurrences;
mod scope;

pub(crate) use check::{Groundness, Purpose};
pub use check::{Occurrence, OpenGoal};
pub(crate) use declare::{ModeSpecError, complete_modes};
pub(crate) use earlier::{Assumers, implies};

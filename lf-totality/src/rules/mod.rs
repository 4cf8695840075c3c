//! The rules, as methods of [`Proof`](crate::Proof).

mod bounds;
mod cite;
mod close;
mod heights;
mod split;
mod typing;
mod worlds;

pub(crate) use bounds::Bounds;
pub(crate) use split::Split;
pub(crate) use typing::{Obligation, Sequent};

//! Two data structures that know nothing of proofs, and keep the cost of large developments in proportion.

mod set;
mod sieve;

pub use set::{Set, closure};
pub use sieve::{Shapes, Sieve};

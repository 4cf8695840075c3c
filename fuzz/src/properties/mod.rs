//! The properties, one file for each target. A property panics when it does not hold.

pub mod agreement;
#[cfg(feature = "text")]
pub mod bytes;
pub mod completeness;
mod forgery;
pub mod lemmas;
#[cfg(feature = "text")]
pub mod metatheory;
#[cfg(feature = "text")]
pub mod proofs;
#[cfg(feature = "text")]
pub mod reconstruction;
#[cfg(feature = "text")]
pub mod scan;
pub mod soundness;
#[cfg(feature = "text")]
pub mod twelf;
#[cfg(feature = "text")]
pub mod unifier;

//! Canonical terms with unknowns, and the signature and store in which they live.

mod context;
mod generalize;
mod memo;
mod mentions;
mod node;
mod pack;
mod parts;
mod reduce;
mod signature;
mod store;
mod substitute;
mod unknowns;

pub use context::{Binding, Context};
pub use generalize::{GeneralizeError, Generalized, Variable};
pub(crate) use memo::Walk;
pub use node::{Args, Head, Meta, OpenTerm, Param, View};
pub use pack::{ShownTerm, TermPacker};
pub use reduce::PiWalk;
pub use signature::{ConstantInfo, Form, ImplicitSource, Meaning, Signature, Sort};
pub(crate) use store::Change;
pub use store::{Mark, Store, StoreBuffers};
pub use unknowns::BlockInstance;

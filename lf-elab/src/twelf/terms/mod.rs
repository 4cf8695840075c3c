//! Canonical terms with unknowns, and the signature and store in which they live.

mod context;
mod generalize;
mod node;
mod pack;
mod reduce;
mod signature;
mod store;
mod substitute;
mod unknowns;

pub use context::{Binding, Context};
pub use generalize::{General, GeneralizeError, Variable};
pub use node::{Args, Head, Meta, Param, Term, View};
pub use pack::{Exhibit, Shown};
pub use reduce::Walk;
pub use signature::{Entry, Form, Meaning, Signature, Sort, Source};
pub(crate) use store::Change;
pub use store::{Mark, Scratch, Store};
pub use unknowns::BlockInstance;

//! Proof search over LF signatures read as logic programs.

mod clause;
mod index;
mod instance;
mod machine;
mod observe;
mod program;
mod proof;
mod scope;
mod search;

use program::Program;

/// What only the sibling crates need. Unstable, like the terms of `lf_elab` that it works on.
#[doc(hidden)]
pub mod internal {
    pub use crate::observe::{Event, Observer, Rule, Subgoal};
    pub use crate::program::Program;
    pub use crate::search::{Search, Stop};
}

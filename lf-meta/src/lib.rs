//! Twelf's metatheorem checks: modes, worlds, termination, coverage and totality.
//!
//! Directives are recorded in tables, in order. Each check is then a pure function of the signature and of the tables
//! at one moment, so checks can run in parallel. The interface is unstable; tools check metatheorems by loading them
//! with `lf_driver`.
//!
//! | module | job |
//! | --- | --- |
//! | `tables` | what directives have stated; subordination and freezing |
//! | `modes` | ground inputs give ground outputs |
//! | `worlds` | each call's assumptions fit the callee's blocks |
//! | `orders` | termination and reduction |
//! | `coverage` | input and output coverage, and uniqueness |
//! | `totality` | all of them together, for `%total` |

mod check;
mod coverage;
mod fault;
mod inhabit;
mod inspection;
mod modes;
mod orders;
mod tables;
mod telescope;
mod totality;
mod worlds;

/// What only the sibling crates need. Unstable.
#[doc(hidden)]
pub mod internal {
    pub use lf_syntax::directive::Mode;

    pub use crate::check::{Check, Findings};
    pub use crate::fault::{Fault, Problem, Requirement};
    pub use crate::modes::{ModeSpecError, Occurrence, OpenGoal, complete_modes};
    pub use crate::orders::{Comparison, Named, Order, OrderError, Reduction, Termination, Unproved, split_order};
    pub use crate::tables::{Block, Fact, Facts, FreezeViolation, Moment, Tables, written_family};
    pub use crate::telescope::{Binder, Site, Step, Telescope};
    pub use crate::worlds::Misfit;

    /// Coverage and uniqueness.
    pub mod coverage {
        pub use crate::coverage::*;
    }
}

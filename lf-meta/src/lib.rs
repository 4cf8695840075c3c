//! Twelf's metatheorem checks: modes, worlds, termination, coverage and totality.

mod coverage;
mod modes;
mod orders;
mod tables;
mod telescope;

/// What only the sibling crates need. Unstable.
#[doc(hidden)]
pub mod internal {
    pub use lf_syntax::directive::Mode;

    pub use crate::modes::{ModeSpecError, complete_modes};
    pub use crate::orders::{Comparison, Named, Order, OrderError, Reduction, Termination, split_order};
    pub use crate::tables::{Block, Fact, Facts, FreezeViolation, Moment, Tables, written_family};
    pub use crate::telescope::{Binder, Site, Step, Telescope};

    /// Coverage and uniqueness.
    pub mod coverage {
        pub use crate::coverage::*;
    }
}

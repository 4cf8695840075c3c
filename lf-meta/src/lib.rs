//! Twelf's metatheorem checks: modes, worlds, termination, coverage and totality.
//!
//! The interface serves the sibling crates and is unstable, except for [`TheoremStatus`]. Tools check metatheorems by
//! loading them with `lf_driver`.
//!
//! A [`Development`] follows a signature as it grows. It chooses no words, and reads no file or clock.
//!
//! 1. [`Development::admit`] takes each new constant, and [`Development::state`] each directive. A directive is
//!    recorded in the [`tables`] at once, so later ones can build on it whether or not it holds.
//! 2. Its checks wait until [`Development::begin_checks`]. Each is a pure function of the signature and of the tables at
//!    its own moment, so they can run in parallel. Each gives its [`findings`]. A [`Scout`] can try them
//!    meanwhile, on another thread.
//! 3. [`Development::verify`] builds a proof of each claim that has passed, and has lf-totality verify it.
//! 4. [`Development::theorems`] and [`Development::outcome`] are computed from the outcomes of both.
//!
//! `tests/boundary.rs` takes these steps for a text.
//!
//! | module | job |
//! | --- | --- |
//! | `directives` | what each directive needs, records and asks to have checked |
//! | `tables` | what has been stated; subordination and freezing |
//! | `schedule`, `ledger` | the checks that wait, and what has come of the others |
//! | `modes` | ground inputs give ground outputs |
//! | `worlds` | each call's assumptions fit the callee's blocks |
//! | `orders` | termination and reduction |
//! | `coverage` | input and output coverage, and uniqueness |
//! | `totality` | all of them together, for `%total` |
//! | `formula` | whether a `%total` says all that a `%theorem` does |
//! | `proofs` | a proof by cases of each claim that has passed, for lf-totality to verify |

mod calls;
mod check;
pub mod coverage;
mod development;
pub mod directives;
pub mod findings;
pub mod formula;
mod inhabit;
mod inspection;
mod ledger;
mod modes;
mod opening;
mod orders;
pub mod proofs;
mod schedule;
pub mod tables;
mod telescope;
mod totality;
mod unproved;
mod worlds;

pub use check::Check;
pub use development::Development;
pub use ledger::{Outcome, TheoremStatus};
pub use schedule::{Batch, CheckReport, Job, Scout};
pub use telescope::{Binder, Site, Step, Telescope};
pub use worlds::subsumes;

//! Loads LF and Twelf files, checks them, and words the messages. This is the library that tools call.
//!
//! ```
//! use lf_driver::{Dialect, Format, Options, Session, Verdict};
//!
//! let mut session = Session::new(Options::default());
//! session.load_text("nat.lf", "nat : type.  z : nat.  s : nat -> nat.", Dialect::Lf);
//! assert_eq!(session.summary().verdict(), Verdict::Accepted);
//!
//! session.load_text("two.lf", "two = s s.", Dialect::Lf);
//! assert_eq!(session.summary().verdict(), Verdict::Rejected);
//! let message = session.diagnostics()[0].render(session.sources(), Format::Short);
//! assert_eq!(message, "two.lf:1:9: error: type mismatch: expected `nat`, found `nat -> nat`\n");
//! ```
//!
//! The hidden modules are the interface for the sibling crates, and may change: `files` (where texts come from),
//! `questions` (what can be asked of a loaded signature), `bookmark` (going back to an earlier state) and `explain` (the
//! page of each message code).

// Each module imports only those above it.
mod options;

mod summary;

mod wording;

mod threads;

#[doc(hidden)]
pub mod files;

mod reporter;

mod stages;

mod session;

#[doc(hidden)]
pub mod bookmark;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod questions;

pub use lf_core::{Cancel, Limits};
pub use lf_meta::TheoremStatus;
pub use lf_report::{Diagnostic, Dialect, Format, Label, Mismatch, Position, Severity, Source, Sources};
pub use lf_syntax::{FileId, Place, Span};
pub use options::Options;
pub use reporter::Listener;
pub use session::Session;
#[doc(hidden)]
pub use summary::Timing;
pub use summary::{Summary, Theorem, Verdict};

//! Between LF's surface syntax and the kernel's terms: names, scopes and printing for both dialects, and Twelf's term
//! reconstruction.
//!
//! ```
//! use lf_elab::{Names, Place, Printer, Resolver};
//!
//! let mut names = Names::new();
//! for constant in ["i", "p"] {
//!     let symbol = names.intern(constant);
//!     names.declare(symbol, Place::default(), Default::default(), 0);
//! }
//!
//! let (symbols, scope) = names.for_parsing();
//! let (terms, term) = lf_syntax::parse_term("{x:i} {unused:i} (p x)", symbols, scope)?;
//! let packed = Resolver::new().resolve(&names, &[], &terms, term)?;
//! assert_eq!(Printer::new(&names).print(&[], packed.root()), "{x:i} i -> p x");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The hidden items serve the sibling crates, and may change:
//!
//! | to | use |
//! | --- | --- |
//! | reconstruct a declaration, a goal or a context | `twelf::Reconstructor`, which lends a `twelf::Reconstruction` |
//! | show the terms of its error, or of a search | `twelf::TermDisplay`, `twelf::SearchPrinter` |
//! | read a large explicit file quickly | `Resolver::scan` |
//! | write a checked signature | `Listing`, `write_dedukti` |

mod names;
mod print;
mod resolve;
#[doc(hidden)]
pub mod twelf;

pub use lf_syntax::{FileId, Place};
pub use names::{Entry, Names, Preference};
pub use print::Printer;
#[doc(hidden)]
pub use print::{dedukti::write_dedukti, listing::Listing};
pub use resolve::{ResolveError, Resolver, Unresolved, locate};
#[doc(hidden)]
pub use resolve::{hint, scan::Scanned};

//! What an editor asks about LF and Twelf files, in plain types. Unstable.
//!
//! A [`Workspace`] has the options and the unsaved buffers. It starts no thread, reads no clock, and gets its files
//! through [`Files`](lf_driver::files::Files). Offsets and spans count the bytes of a file's text.
//!
//! | needs | asked of | questions |
//! | --- | --- | --- |
//! | the parser alone, so ill-typed text does too | a [`Project`] | definition, references, outline, symbols, completion, rename, tokens, folds |
//! | the check of what comes before | the [`Workspace`] | hover, hints |
//! | the check as far as the next `%total` | the [`Workspace`] | what is offered at a place; split, fill, prove |
//! | the check of the file or its list | the [`Workspace`] | messages, and each theorem's status |
//!
//! ```
//! use std::path::Path;
//! use lf_ide::{Extent, Workspace};
//!
//! let (mut workspace, path) = (Workspace::new(Default::default()), Path::new("/nowhere/nat.elf"));
//! workspace.set_buffer(path, "nat : type.  z : nat.  one = s z.");
//! assert_eq!(workspace.check(path, Extent::Verified).unwrap().diagnostics[0].code, "undeclared-name");
//! assert_eq!(workspace.hover(path, 13).unwrap().text, "z : nat");
//! assert_eq!(workspace.project(path).rename(13, "zero").unwrap().len(), 2);
//! ```

mod actions;
mod comments;
mod completion;
mod entry;
mod hints;
mod hover;
mod lending;
mod local;
mod mentions;
mod navigation;
mod outline;
mod project;
mod rename;
mod report;
mod run;
mod scope;
mod tokens;
mod uses;
mod workspace;

pub use actions::{ActionError, Edits, Offer, OfferKind};
pub use completion::{Candidate, Completions, complete_in};
pub use entry::{awaited, is_open_ended};
pub use hints::Hint;
pub use hover::Hover;
pub use outline::{Fold, Item};
pub use project::Project;
pub use rename::RenameError;
pub use report::{Extent, Report};
pub use scope::ItemKind;
pub use tokens::{Token, TokenKind};
pub use uses::{Uses, status_name};
pub use workspace::Workspace;

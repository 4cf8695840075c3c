//! Twelf's concrete syntax for LF: parsing and printing.

mod declaration;
pub mod directive;
mod fixity;
mod symbol;
mod term;

pub use declaration::{Constant, Declaration, DeclarationKind, Modifier, NamePreference};
pub use fixity::{Associativity, Fixity, Scope};
pub use symbol::{Symbol, Symbols};
pub use term::{Binder, BinderId, Ident, Span, Term, TermId, Terms};

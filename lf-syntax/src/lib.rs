//! Twelf's concrete syntax for LF: parsing and printing.
//!
//! A [`Parser`] reads one [`Declaration`] at a time, because each may declare an operator that changes how the next
//! is read. Terms lie in a flat arena, and nothing recurses over them, so input may nest to any depth.
//!
//! ```
//! use std::collections::HashMap;
//! use lf_syntax::{DeclarationKind, Parser, Printer, Symbols};
//!
//! let mut parser = Parser::new("%infix left 5 +.  sum : (holds ((a + b) + c)) <- true.");
//! let (mut symbols, mut operators) = (Symbols::new(), HashMap::new());
//! let mut printed = Vec::new();
//! while let Some(declaration) = parser.next(&mut symbols, &operators) {
//!     let declaration = declaration?;
//!     match declaration.kind {
//!         DeclarationKind::Fixity(name, fixity) => drop(operators.insert(name.symbol, fixity)),
//!         DeclarationKind::Constant(constant) => {
//!             let printer = Printer::new(&declaration.terms, &symbols, &operators);
//!             printed.extend(constant.classifier.map(|classifier| printer.print(classifier)));
//!         }
//!         _ => {}
//!     }
//! }
//! assert_eq!(printed, ["true -> holds (a + b + c)"]);
//! # Ok::<(), lf_syntax::SyntaxError>(())
//! ```

mod declaration;
#[doc(hidden)]
pub mod directive;
mod error;
mod fixity;
mod lexer;
mod parse;
mod print;
mod symbol;
mod term;
mod token;

pub use declaration::{Constant, Declaration, DeclarationKind, Modifier, NamePreference};
pub use error::{ErrorKind, Expected, SyntaxError};
pub use fixity::{Associativity, Fixity, Scope};
pub use parse::{Parser, parse_context, parse_query, parse_term};
pub use print::Printer;
pub use symbol::{Symbol, Symbols};
pub use term::{Binder, BinderId, FileId, Ident, Place, Span, Term, TermId, Terms};

/// The level below the parser, for the sibling crates. Unstable.
///
/// - A [`Lexer`](lexical::Lexer) gives the places of tokens. Other threads can lex [`Tokens`](lexical::Tokens) ahead.
/// - The rest tells what is a keyword or a name, for whatever prints, completes or suggests one.
#[doc(hidden)]
pub mod lexical {
    pub use crate::lexer::{Lexer, Tokens};
    pub use crate::parse::KEYWORDS;
    pub use crate::token::{is_blank, is_identifier, is_identifier_byte, is_invisible};
}

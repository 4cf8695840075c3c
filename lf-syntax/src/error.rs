//! Syntax errors, as values.

use std::fmt;

use crate::{Ident, Span};

/// A mistake in the text of one declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// What is wrong.
    pub kind: ErrorKind,
    /// Where.
    pub span: Span,
    /// The constants that the broken declaration was to declare, so that their uses need not be reported too.
    pub declares: Vec<Ident>,
}

/// The cause of a [`SyntaxError`]. Each variant says what the error's span covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot stand here.
    Expected(Expected),
    /// The last token of a declaration that lacks its period. The parser's next result is that declaration, mended.
    MissingPeriod {
        /// The token that starts the next declaration, if there is one.
        next: Option<Span>,
    },
    /// The last token of a text that ends inside a declaration.
    UnexpectedEnd {
        /// What should have followed.
        expected: Expected,
        /// The `%.` that ended the text, if one did.
        marker: Option<Span>,
    },
    /// An opening bracket that is never closed.
    UnclosedBracket {
        /// The token before which it had to be.
        before: Span,
    },
    /// A closing bracket that nothing opens.
    UnopenedBracket,
    /// The `%{` of a comment that is never closed.
    UnclosedComment {
        /// The `%.` that ended the text inside it, if one did.
        marker: Option<Span>,
    },
    /// A string that is still open at the end of its line.
    UnclosedString,
    /// A control character outside a comment.
    ControlCharacter,
    /// A `%` that starts neither a comment nor a keyword.
    StrayPercent,
    /// A word after `%` that is no keyword.
    UnknownDirective,
    /// `a.b`, which is one name in a module.
    QualifiedName,
    /// `λx` or `Πx`, written for `[x]` or `{x}`.
    BinderNotation {
        /// Whether braces were meant.
        product: bool,
    },
    /// An operator with no term on its left.
    NoLeftOperand,
    /// An operator with no term on its right.
    NoRightOperand,
    /// An operator that does not group with an earlier one of the same precedence.
    AmbiguousOperators {
        /// The earlier one.
        earlier: Span,
    },
    /// An operator as the variable of a binder.
    BoundOperator,
    /// The `_` of `_ : A.`
    AnonymousDeclaration,
    /// The first token of a declaration that is over [`Parser::limit_memory`](crate::Parser::limit_memory).
    TooLarge,
    /// An order that nests deeper than [`Order::MAX_DEPTH`](crate::directive::Order::MAX_DEPTH).
    OrderTooDeep,
}

/// What the parser was looking for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expected {
    /// One of these tokens.
    OneOf(&'static [&'static str]),
    /// A constant's name or a directive.
    Declaration,
    /// A term.
    Term,
    /// An identifier.
    Name,
    /// An identifier that starts with a capital or `_`.
    UpperCaseName,
    /// A natural number.
    Number,
    /// A natural number or `*`.
    Bound,
    /// A number from 0 to 9999.
    Precedence,
    /// A mode joined to an upper-case variable, such as `+X`.
    ModedVariable,
    /// A termination order.
    Order,
    /// Nothing more.
    End,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "syntax error at byte {}: {:?}", self.span.start, self.kind)
    }
}

impl std::error::Error for SyntaxError {}

//! Declarations of constants, fixities and name preferences: all that a `.lf` file may hold.

use crate::directive::Directive;
use crate::{Fixity, Ident, Span, TermId, Terms};

/// One declaration or directive, up to its period.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// What it declares.
    pub kind: DeclarationKind,
    /// Its terms.
    pub terms: Terms,
    /// All of it, from the first token (after any `%trustme`) to the period.
    pub span: Span,
    /// The `%trustme` before it, if there is one.
    pub trustme: Option<Span>,
}

/// What a [`Declaration`] declares.
#[derive(Clone, Debug)]
pub enum DeclarationKind {
    /// `c : A.`, `c : A = M.` or `c = M.`, perhaps after `%abbrev` or `%clause`.
    Constant(Constant),
    /// `%infix`, `%prefix` or `%postfix`.
    Fixity(Ident, Fixity),
    /// `%name a X x.`
    NamePreference(NamePreference),
    /// Any other directive of Twelf.
    Directive(Directive),
}

/// The declaration or definition of a constant. It has a classifier or a definition, or both.
#[derive(Clone, Copy, Debug)]
pub struct Constant {
    /// Its name. Only a definition can be anonymous.
    pub name: Ident,
    /// Its type or kind.
    pub classifier: Option<TermId>,
    /// What it is defined as.
    pub definition: Option<TermId>,
    /// The keyword before it.
    pub modifier: Option<Modifier>,
}

/// A keyword before the declaration of a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    /// `%abbrev`.
    Abbrev,
    /// `%clause`.
    Clause,
}

/// `%name a X x.` or `%name a (X Y) (x y).`
#[derive(Clone, Debug)]
pub struct NamePreference {
    /// The type family.
    pub family: Ident,
    /// Upper-case names, for its unknowns.
    pub existential: Vec<Ident>,
    /// Names for its bound variables. There may be none.
    pub universal: Vec<Ident>,
}

//! Prints packed terms in the user's names and operators, renaming a variable where its name would capture.

pub mod dedukti;
pub mod listing;
mod naming;
mod unpack;

use std::borrow::Cow;
use std::ops::Range;

use lf_core::packed::{MAX_NUMBER, Tag, TermRef};
use lf_core::products::Primitive;
use lf_core::{Const, Name};
use lf_syntax::{Fixity, Symbol};

use crate::Names;
use naming::Taken;

/// The constant that stands for a part which has been left out of a term for display.
const ELIDED: Const = Const(MAX_NUMBER);
const ELLIPSIS: &str = "…";
/// The most characters of a name that a clipped term shows.
const LONGEST_NAME: usize = 100;

/// How terms are to be printed. By default they are whole, with every argument.
#[derive(Clone, Copy, Debug)]
pub struct Printer<'a> {
    names: &'a Names,
    hide_implicit: bool,
    revealed: &'a [Const],
    operators: bool,
    sections: bool,
    mark_shadowed: bool,
    is_checked: bool,
    budget: usize,
    spellings: Option<&'a [String]>,
}

impl<'a> Printer<'a> {
    /// A printer for terms over these constants.
    pub fn new(names: &'a Names) -> Self {
        Printer {
            names,
            hide_implicit: false,
            revealed: &[],
            operators: true,
            sections: false,
            mark_shadowed: false,
            is_checked: false,
            budget: usize::MAX,
            spellings: None,
        }
    }

    /// Whether to leave out implicit arguments. Where they are shown, their constant is not written as an operator.
    pub fn hide_implicit(self, hide_implicit: bool) -> Self {
        Printer { hide_implicit, ..self }
    }

    /// Shows the implicit arguments of these constants, though those of others are hidden.
    #[doc(hidden)]
    pub fn reveal(self, revealed: &'a [Const]) -> Self {
        Printer { revealed, ..self }
    }

    /// Whether to write operators as such, or before their arguments like any other constant.
    #[doc(hidden)]
    pub fn operators(self, operators: bool) -> Self {
        Printer { operators, ..self }
    }

    /// Whether to write an operator that lacks operands as `(+) a`, which does not parse, and not η-expanded.
    #[doc(hidden)]
    pub fn sections(self, sections: bool) -> Self {
        Printer { sections, ..self }
    }

    /// Whether to write a constant whose name a later one has taken as `%c%`, so that it is not read as that one.
    #[doc(hidden)]
    pub fn mark_shadowed(self, mark_shadowed: bool) -> Self {
        Printer { mark_shadowed, ..self }
    }

    /// Whether the term's type is written beside it. A pair shows its dependent type only where none is known.
    #[doc(hidden)]
    pub fn checked(self, is_checked: bool) -> Self {
        Printer { is_checked, ..self }
    }

    /// Shows about this many nodes of a term, and `…` for the rest.
    pub fn clip(self, nodes: usize) -> Self {
        Printer { budget: nodes.max(2), ..self }
    }

    /// Calls each constant by the text at its number, and not by its name.
    #[doc(hidden)]
    pub fn spellings(self, spellings: &'a [String]) -> Self {
        Printer { spellings: Some(spellings), ..self }
    }

    /// The text of a term whose free variables have these hints, outermost first.
    pub fn print(&self, context: &[Name], term: TermRef<'_>) -> String {
        self.print_in(&self.name_variables(context, &[term]), term)
    }

    /// Distinct names for a context, none of which hides a constant of `terms`. The innermost keep their hints.
    #[doc(hidden)]
    pub fn name_variables(&self, context: &[Name], terms: &[TermRef<'_>]) -> Vec<String> {
        let mut taken = Taken::new(self, terms);
        let mut keep = |&hint| self.hint(hint).filter(|text| taken.take(text)).map(Cow::into_owned);
        let mut kept: Vec<Option<String>> = context.iter().rev().map(&mut keep).collect();
        kept.reverse();
        let renamed = |(kept, &hint): (Option<String>, _)| {
            kept.unwrap_or_else(|| taken.fresh(&self.hint(hint).unwrap_or(naming::DEFAULT.into())).name)
        };
        kept.into_iter().zip(context).map(renamed).collect()
    }

    /// The text of a term whose free variables have these names, outermost first.
    #[doc(hidden)]
    pub fn print_in(&self, variables: &[String], term: TermRef<'_>) -> String {
        self.print_marking(variables, term, None).0
    }

    /// As [`Printer::print_in`], with the bytes that show the node at position `mark`, unless it is hidden.
    #[doc(hidden)]
    pub fn print_marking(
        &self,
        variables: &[String],
        term: TermRef<'_>,
        mark: Option<usize>,
    ) -> (String, Option<Range<usize>>) {
        let surface = unpack::unpack(self, variables, term, mark);
        lf_syntax::Printer::new(&surface.terms, &surface.symbols, &surface.operators)
            .print_marking(surface.root, surface.mark)
    }

    fn shorten(&self, text: &'a str) -> Cow<'a, str> {
        match text.char_indices().nth(LONGEST_NAME) {
            Some((end, _)) if self.budget != usize::MAX => format!("{}{ELLIPSIS}", &text[..end]).into(),
            _ => text.into(),
        }
    }

    fn hint(&self, hint: Name) -> Option<Cow<'a, str>> {
        let symbols = self.names.symbols();
        let is_known = (1..symbols.count()).contains(&(hint.0 as usize));
        is_known.then(|| self.shorten(symbols.text(Symbol(hint.0))))
    }

    fn constant(&self, constant: Const) -> Cow<'a, str> {
        match self.spellings.and_then(|spellings| spellings.get(constant.index())) {
            _ if let Some(name) = self.names.name_behind_domain(constant) => name.into(),
            Some(spelling) => spelling.into(),
            None if let Some(primitive) = Primitive::of(constant) => crate::names::products::spelling(primitive).into(),
            None if self.names.entries().get(constant.index()).is_none_or(|entry| entry.is_part) => ELLIPSIS.into(),
            None if self.mark_shadowed && self.names.is_shadowed(constant) => {
                format!("%{}%", self.shorten(self.names.text(constant))).into()
            }
            None => self.shorten(self.names.text(constant)),
        }
    }

    /// How many of the constant's arguments are left out, and how it is written with the others.
    fn notation(&self, constant: Const) -> (usize, Option<Fixity>) {
        let Some(entry) = self.names.entries().get(constant.index()) else { return (0, None) };
        if self.names.name_behind_domain(constant).is_some() {
            return (0, None);
        }
        let hidden = if self.hide_implicit && !self.revealed.contains(&constant) { entry.implicit } else { 0 };
        // A listing's `%use` declares the operators of its domain, even if it declares no others.
        let usual = || self.spellings.and(self.names.domains().classify(constant))?.1.fixity();
        let fixity = if self.operators { entry.fixity } else { usual() };
        (hidden as usize, fixity.filter(|_| hidden == entry.implicit))
    }

    /// A name for a variable of this type that has no hint: the one that `%name` asks for, if any.
    fn preferred(&self, label: Option<TermRef<'_>>) -> Cow<'a, str> {
        let preferred = || {
            let mut target = label?;
            while let Tag::Pi(_) = target.tag() {
                target = target.children().nth(1)?;
            }
            let Tag::Const(family) = target.tag() else { return None };
            let (preference, symbols) = (self.names.preference(family)?, self.names.symbols());
            Some(match preference.universal.first() {
                Some(&name) => symbols.text(name).into(),
                None => symbols.text(*preference.existential.first()?).to_lowercase().into(),
            })
        };
        preferred().unwrap_or(naming::DEFAULT.into())
    }
}

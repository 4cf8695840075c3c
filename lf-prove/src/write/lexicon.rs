//! What names mean at one place of a text that has been loaded.

use lf_core::Const;
use lf_domains::{Domains, Literal, NumberTooLong};
use lf_elab::Names;
use lf_elab::twelf::Vocabulary;
use lf_syntax::{Declaration, Fixity, Parser, Scope, Symbol, Symbols};

/// The names of the constants that were declared before one.
#[derive(Clone, Copy)]
pub struct Lexicon<'a> {
    pub(crate) names: &'a Names,
    /// The first constant that is declared later.
    pub(crate) next: Const,
}

impl<'a> Lexicon<'a> {
    /// The names as they stood before the declaration of `next`.
    pub fn before(names: &'a Names, next: Const) -> Self {
        Lexicon { names, next }
    }

    /// The domains that are in use here.
    pub fn domains(&self) -> Domains {
        let mut domains = *self.names.domains();
        domains.truncate(self.next.index());
        domains
    }

    /// A word of products is no constant.
    fn lookup(&self, symbol: Symbol) -> Option<Const> {
        let latest = self.names.lookup(symbol).filter(|_| !self.names.is_reserved(symbol));
        let mut meanings = std::iter::successors(latest, |&it| self.names.entry(it).shadows);
        meanings.find(|&constant| constant < self.next)
    }

    pub(crate) fn find(&self, text: &str) -> Option<Const> {
        self.lookup(self.names.symbols().get(text)?)
    }

    /// For each earlier constant, whether its name stands for it here.
    pub(crate) fn visible(&self) -> Vec<bool> {
        let entries = &self.names.entries()[..self.next.index().min(self.names.entries().len())];
        let mut visible: Vec<bool> = entries.iter().map(|entry| entry.name != Symbol::ANONYMOUS).collect();
        entries.iter().filter_map(|entry| entry.shadows).for_each(|hidden| visible[hidden.index()] = false);
        visible
    }

    /// Reads the declaration that starts at `offset`. `symbols` began as a copy of those of the names.
    pub(crate) fn read(&self, symbols: &mut Symbols, text: &str, offset: usize) -> Option<Declaration> {
        Parser::starting_at(text, offset).next(symbols, self)?.ok()
    }
}

impl Scope for Lexicon<'_> {
    fn fixity(&self, name: Symbol) -> Option<Fixity> {
        self.names.entry(self.lookup(name)?).fixity
    }
}

/// A [`Lexicon`] for terms that have symbols of their own.
pub(crate) struct Words<'a> {
    pub lexicon: Lexicon<'a>,
    pub symbols: &'a Symbols,
}

impl Vocabulary for Words<'_> {
    fn constant(&self, symbol: Symbol) -> Option<Const> {
        self.lexicon.find(self.symbols.text(symbol))
    }

    fn is_upper_case(&self, symbol: Symbol) -> bool {
        self.symbols.is_upper_case(symbol)
    }

    fn literal(&self, symbol: Symbol) -> Result<Option<Literal>, NumberTooLong> {
        self.lexicon.domains().parse(self.symbols.text(symbol))
    }

    fn is_hole(&self, symbol: Symbol) -> bool {
        self.symbols.text(symbol).starts_with('?')
    }
}

impl Scope for Words<'_> {
    fn fixity(&self, name: Symbol) -> Option<Fixity> {
        self.lexicon.names.entry(self.constant(name)?).fixity
    }
}

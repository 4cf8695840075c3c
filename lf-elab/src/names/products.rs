//! The words that `%use products` reserves.
//!
//! While they are reserved they hide any constants of their names, and stand for no constant themselves.

use lf_core::Const;
use lf_core::products::Primitive;
use lf_syntax::{Fixity, Symbol};

use super::Names;

/// Each word, with what it stands for and how it is written.
const WORDS: [(&str, Primitive, Option<Fixity>); 6] = [
    ("unit", Primitive::Unit, None),
    ("<>", Primitive::Element, None),
    ("&", Primitive::Sigma, Some(Fixity::PAIR_TYPE)),
    (",", Primitive::Pair, Some(Fixity::PAIR)),
    ("fst", Primitive::First, None),
    ("snd", Primitive::Second, None),
];

type Meaning = Option<(Const, Option<Fixity>)>;

/// What a signature has used of products.
#[derive(Clone, Debug, Default)]
pub(super) struct Products {
    has_directive: bool,
    has_irrelevant: bool,
    /// While the words are reserved: what they meant before.
    hidden: Option<[Meaning; WORDS.len()]>,
}

/// How a primitive is written.
pub(crate) fn spelling(primitive: Primitive) -> &'static str {
    let written = if primitive == Primitive::DependentPair { Primitive::Pair } else { primitive };
    WORDS.iter().find(|word| word.1 == written).map_or("_", |word| word.0)
}

/// Unstable.
#[doc(hidden)]
impl Names {
    /// Whether `%use products` reserves this word.
    pub fn is_product_word(text: &str) -> bool {
        WORDS.iter().any(|word| word.0 == text)
    }

    /// `%use products.` Gives each word with the fixity that it has had so far.
    pub fn use_products(&mut self) -> [(Symbol, Option<Fixity>); WORDS.len()] {
        let former = WORDS.map(|(text, ..)| self.intern(text)).map(|word| (word, lf_syntax::Scope::fixity(self, word)));
        self.products.has_directive = true;
        self.reserve_product_words(true);
        former
    }

    /// After `%use products`, the words are reserved in explicit LF and are ordinary in the Twelf dialect.
    pub fn reserve_product_words(&mut self, is_explicit: bool) {
        if !self.products.has_directive || is_explicit == self.are_product_words_reserved() {
            return;
        }
        let words = WORDS.map(|(text, ..)| self.intern(text));
        let reserved = WORDS.map(|(_, primitive, fixity)| Some((primitive.constant(), fixity)));
        let mut meanings = self.products.hidden.take().unwrap_or(reserved);
        self.meanings.0.resize(self.symbols.count(), None);
        for (word, meaning) in words.iter().zip(&mut meanings) {
            std::mem::swap(&mut self.meanings.0[word.index()], meaning);
        }
        self.products.hidden = is_explicit.then_some(meanings);
    }

    pub(super) fn are_product_words_reserved(&self) -> bool {
        self.products.hidden.is_some()
    }

    /// Whether there has been a `%use products`.
    #[inline]
    pub fn uses_products(&self) -> bool {
        self.products.has_directive
    }

    /// Whether the name is a reserved word now.
    pub fn is_reserved(&self, name: Symbol) -> bool {
        self.meaning(name).and_then(Primitive::of).is_some()
    }

    /// Notes that there has been an `%irrelevant`.
    pub fn note_irrelevant(&mut self) {
        self.products.has_irrelevant = true;
    }

    /// Whether any constant may lie outside plain LF.
    pub fn may_be_extended(&self) -> bool {
        self.products.has_directive || self.products.has_irrelevant
    }

    /// Notes that the constant lies outside plain LF, so that the Twelf dialect cannot use it.
    pub fn mark_foreign(&mut self, constant: Const) {
        self.entries[constant.index()].is_foreign = true;
    }
}

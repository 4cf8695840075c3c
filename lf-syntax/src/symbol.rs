//! Interned identifiers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::Span;
use crate::token::is_upper_case;

/// An identifier, as its number in a [`Symbols`] table. Numbers are dense and count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

impl Symbol {
    /// `_`, which every table holds. It is the name of a binder or a definition that has none.
    pub const ANONYMOUS: Symbol = Symbol(0);

    /// The symbol's number, for indexing a table.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A table in which equal texts get equal [`Symbol`]s.
#[derive(Clone, Debug)]
pub struct Symbols {
    /// Every text, end to end. Symbol `n` lies between `bounds[n]` and `bounds[n + 1]`.
    texts: String,
    bounds: Vec<usize>,
    table: HashTable<Interned>,
}

#[derive(Clone, Copy, Debug)]
struct Interned {
    key: Key,
    symbol: Symbol,
}

/// A text of at most seven bytes together with its length, or the hash of a longer one with its top bit set. Most
/// identifiers are short, and are then found without reading the table's texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Key(u64);

impl Key {
    const LONG: u64 = 1 << 63;

    fn of(text: &str) -> Key {
        let mut bytes = [0; 8];
        if text.len() >= bytes.len() {
            return Key(FxBuildHasher.hash_one(text.as_bytes()) | Key::LONG);
        }
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Key::short(bytes, text.len())
    }

    /// The key of the first `length` of these bytes, which are not all of them.
    #[inline]
    fn short(bytes: [u8; 8], length: usize) -> Key {
        Key(u64::from_le_bytes(bytes) & ((1 << (8 * length)) - 1) | (length as u64) << 56)
    }

    fn is_exact(self) -> bool {
        self.0 & Key::LONG == 0
    }

    fn hash(self) -> u64 {
        let product = u128::from(self.0) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    }
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Symbols { texts: String::new(), bounds: vec![0], table: HashTable::new() };
        symbols.intern("_");
        symbols
    }
}

impl Symbols {
    /// A table that holds only [`Symbol::ANONYMOUS`].
    pub fn new() -> Self {
        Self::default()
    }

    /// The symbol for `text`, which is added if it is new.
    #[inline(never)]
    pub fn intern(&mut self, text: &str) -> Symbol {
        let key = Key::of(text);
        self.find(key, text).unwrap_or_else(|| self.add(key, text))
    }

    /// As [`Symbols::intern`], for a part of a longer text. Unstable.
    #[doc(hidden)]
    #[inline(always)]
    pub fn intern_at(&mut self, text: &str, span: Span) -> Symbol {
        let (rest, length) = (&text.as_bytes()[span.start as usize..], (span.end - span.start) as usize);
        let key = rest.first_chunk().filter(|_| length < 8).map(|&bytes| Key::short(bytes, length));
        let found = key.and_then(|key| self.table.find(key.hash(), |entry| entry.key == key));
        match found {
            Some(entry) => entry.symbol,
            None => self.intern(&text[span.range()]),
        }
    }

    /// The symbol for `text`, if it has one.
    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.find(Key::of(text), text)
    }

    /// The text of a symbol of this table.
    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[self.bounds[symbol.index()]..self.bounds[symbol.index() + 1]]
    }

    /// Whether Twelf reads the symbol as upper case: it starts with `A` to `Z`, or with `_`.
    pub fn is_upper_case(&self, symbol: Symbol) -> bool {
        is_upper_case(self.text(symbol))
    }

    /// How many symbols there are.
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    fn find(&self, key: Key, text: &str) -> Option<Symbol> {
        let matches = |entry: &Interned| entry.key == key && (key.is_exact() || self.text(entry.symbol) == text);
        self.table.find(key.hash(), matches).map(|entry| entry.symbol)
    }

    #[cold]
    fn add(&mut self, key: Key, text: &str) -> Symbol {
        let symbol = Symbol(self.count() as u32);
        self.texts.push_str(text);
        self.bounds.push(self.texts.len());
        self.table.insert_unique(key.hash(), Interned { key, symbol }, |entry| entry.key.hash());
        symbol
    }
}

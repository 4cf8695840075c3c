//! The names of a signature's constants, with all that is known of them outside the kernel.

mod domains;
pub(crate) mod products;
mod spelling;

use lf_core::Const;
use lf_core::products::Primitive;
use lf_domains::Domains;
use lf_syntax::lexical::is_identifier_byte;
use lf_syntax::{Declaration, Fixity, Parser, Place, Scope, Span, Symbol, Symbols, SyntaxError};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the user has said of one constant.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its name, which is [`Symbol::ANONYMOUS`] for `_ : A = M`.
    pub name: Symbol,
    /// The name in its declaration.
    pub place: Place,
    /// Its whole declaration, in the same file.
    pub declaration: Span,
    /// How it is written, if it is an operator.
    pub fixity: Option<Fixity>,
    /// How many of its leading arguments are not written.
    pub implicit: u32,
    /// The earlier constant of the same name, which this one hides.
    pub shadows: Option<Const>,
    /// Whether the Twelf dialect has been denied it, since it needs products or an irrelevant family. Unstable.
    #[doc(hidden)]
    pub is_foreign: bool,
    /// Whether it only names a shared subterm of the next constant that is no part, for the kernel. Unstable.
    #[doc(hidden)]
    pub is_part: bool,
}

/// The names that `%name` has asked for, for the variables of one type family.
#[derive(Clone, Debug, Default)]
pub struct Preference {
    /// For unknowns.
    pub existential: Vec<Symbol>,
    /// For bound variables. If there is none, the first of the others serves, in lower case.
    pub universal: Vec<Symbol>,
}

/// What each symbol means now, and the domains whose literals the others may be.
#[derive(Clone, Debug, Default)]
struct Meanings(Vec<Option<(Const, Option<Fixity>)>>, Domains);

impl Meanings {
    #[inline]
    fn get(&self, name: Symbol) -> Option<(Const, Option<Fixity>)> {
        *self.0.get(name.index())?
    }
}

impl Scope for Meanings {
    #[inline]
    fn fixity(&self, name: Symbol) -> Option<Fixity> {
        self.get(name)?.1
    }

    fn may_be_declared(&self, name: Symbol) -> bool {
        self.get(name).is_some() || !self.1.is_empty()
    }
}

/// The table of names. It numbers constants as the kernel does: each declaration takes the next number.
#[derive(Clone, Debug, Default)]
pub struct Names {
    symbols: Symbols,
    meanings: Meanings,
    entries: Vec<Entry>,
    preferences: FxHashMap<Const, Preference>,
    blocks: FxHashSet<Const>,
    compared: spelling::Counter,
    products: products::Products,
}

impl Names {
    /// An empty table.
    pub fn new() -> Self {
        Self::default()
    }

    /// The identifiers that have been read. A binder's [`lf_core::Name`] is the number of one of them.
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The symbol for `text`.
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.symbols.intern(text)
    }

    /// The constraint domains in use. Unstable.
    #[doc(hidden)]
    #[inline]
    pub fn domains(&self) -> &Domains {
        &self.meanings.1
    }

    /// The two things that the functions of `lf_syntax` parse with.
    pub fn for_parsing(&mut self) -> (&mut Symbols, &impl Scope) {
        (&mut self.symbols, &self.meanings)
    }

    /// The parser's next declaration, read with the operators declared so far.
    pub fn parse(&mut self, parser: &mut Parser<'_>) -> Option<Result<Declaration, SyntaxError>> {
        parser.next(&mut self.symbols, &self.meanings)
    }

    /// The constant that `name` stands for now.
    #[inline]
    pub fn lookup(&self, name: Symbol) -> Option<Const> {
        self.meaning(name).filter(|&constant| constant < Primitive::LEAST)
    }

    /// The same, or the primitive if `name` is a reserved word.
    #[inline]
    pub(crate) fn meaning(&self, name: Symbol) -> Option<Const> {
        self.meanings.get(name).map(|(constant, _)| constant)
    }

    /// Whether the constant names a `%block`. The kernel checks it as a family, but no term may mention it. Unstable.
    #[doc(hidden)]
    #[inline]
    pub fn is_block(&self, constant: Const) -> bool {
        !self.blocks.is_empty() && self.blocks.contains(&constant)
    }

    /// Takes note that the constant names a block. Unstable.
    #[doc(hidden)]
    pub fn mark_block(&mut self, constant: Const) {
        self.blocks.insert(constant);
    }

    /// The constant that `text` stands for now.
    pub fn find(&self, text: &str) -> Option<Const> {
        self.lookup(self.symbols.get(text)?)
    }

    /// The constants that the words of `text` stand for now. Unstable.
    #[doc(hidden)]
    pub fn constants_in(&self, text: &str) -> impl Iterator<Item = Const> {
        text.split(|letter: char| letter.is_ascii() && !is_identifier_byte(letter as u8))
            .filter_map(|word| self.find(word))
    }

    /// Gives the next number to a declaration, failed or not. It hides any earlier constant of its name.
    pub fn declare(&mut self, name: Symbol, place: Place, declaration: Span, implicit: u32) -> Const {
        let constant = Const(self.entries.len() as u32);
        self.entries.push(Entry {
            name,
            place,
            declaration,
            fixity: None,
            implicit,
            shadows: self.lookup(name),
            is_foreign: false,
            is_part: false,
        });
        if name != Symbol::ANONYMOUS {
            self.meanings.0.resize(self.symbols.count(), None);
            self.meanings.0[name.index()] = Some((constant, None));
        }
        constant
    }

    /// Gives the numbers before `owner` to the parts of its declaration. Unstable.
    #[doc(hidden)]
    pub fn declare_parts(&mut self, owner: Const, place: Place, declaration: Span) {
        while self.entries.len() < owner.index() {
            let part = self.declare(Symbol::ANONYMOUS, place, declaration, 0);
            self.entries[part.index()].is_part = true;
        }
    }

    /// Gives each name the meaning that it had before the declaration of `first`. Nothing may be declared until
    /// [`Names::reveal_from`] has undone that. Unstable.
    #[doc(hidden)]
    pub fn conceal_from(&mut self, first: Const) {
        for entry in self.entries[first.index()..].iter().rev().filter(|entry| entry.name != Symbol::ANONYMOUS) {
            self.meanings.0[entry.name.index()] = entry.shadows.map(|it| (it, self.entries[it.index()].fixity));
        }
    }

    /// Undoes [`Names::conceal_from`]. Unstable.
    #[doc(hidden)]
    pub fn reveal_from(&mut self, first: Const) {
        for (number, entry) in (first.0..).zip(&self.entries[first.index()..]) {
            if entry.name != Symbol::ANONYMOUS {
                self.meanings.0[entry.name.index()] = Some((Const(number), entry.fixity));
            }
        }
    }

    /// Makes a constant an operator. Whether it takes enough arguments is for the caller to check.
    pub fn set_fixity(&mut self, constant: Const, fixity: Fixity) {
        let entry = &mut self.entries[constant.index()];
        entry.fixity = Some(fixity);
        if let Some(Some((current, meaning))) = self.meanings.0.get_mut(entry.name.index())
            && *current == constant
        {
            *meaning = Some(fixity);
        }
    }

    /// Records a `%name`.
    pub fn set_preference(&mut self, family: Const, preference: Preference) {
        self.preferences.insert(family, preference);
    }

    /// The family's `%name`, if it has one.
    pub fn preference(&self, family: Const) -> Option<&Preference> {
        self.preferences.get(&family)
    }

    /// The entry of every constant, by number.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The entry of a declared constant.
    #[inline]
    pub fn entry(&self, constant: Const) -> &Entry {
        &self.entries[constant.index()]
    }

    /// The name of a declared constant.
    pub fn text(&self, constant: Const) -> &str {
        self.symbols.text(self.entry(constant).name)
    }

    /// Whether a later declaration has taken the constant's name.
    #[doc(hidden)]
    pub fn is_shadowed(&self, constant: Const) -> bool {
        self.meaning(self.entry(constant).name).is_some_and(|current| current != constant)
    }
}

impl Scope for Names {
    fn fixity(&self, name: Symbol) -> Option<Fixity> {
        self.meanings.fixity(name)
    }

    fn may_be_declared(&self, name: Symbol) -> bool {
        self.meanings.may_be_declared(name)
    }
}

//! The signature as the kernel holds it, in text.

use std::cell::RefCell;

use lf_check::{Checker, Level};
use lf_core::packed::{Tag, Term, TermRef, View};
use lf_core::products::Primitive;
use lf_core::{Const, Definition, Meter};
use lf_syntax::{Associativity, Fixity, Symbol};
use lf_unify::{ConstantInfo, Meaning, Signature, Sort, Store, TermPacker};
use rustc_hash::FxHashMap;

use crate::{Names, Printer};

/// About the most nodes that are shown of a term with shared parts.
const MOST_NODES: usize = 1 << 20;

/// The printing of one signature's declarations.
pub struct Listing<'a> {
    checker: &'a Checker,
    names: &'a Names,
    /// Empty if no text of the Twelf dialect has been loaded.
    reconstructed: &'a Signature,
    /// By constant: whether it checked. For an explicit listing, all that it mentions did too.
    is_sound: Vec<bool>,
    /// For an explicit listing, a distinct name for each constant.
    spellings: Option<Vec<String>>,
    has_operators: bool,
    /// For each constant that is hidden, the one that took its name.
    successors: FxHashMap<Const, Const>,
    /// The spellings for a declaration that mentions a hidden constant. Only those that it mentions are up to date.
    marked: RefCell<Vec<String>>,
}

impl<'a> Listing<'a> {
    /// An `explicit` listing has every argument and distinct names, and so makes a `.lf` file.
    pub fn new(checker: &'a Checker, names: &'a Names, reconstructed: &'a Signature, explicit: bool) -> Self {
        let (signature, spellings) = (checker.signature(), explicit.then(|| distinct_names(names)));
        let successors = signature.constants().filter_map(|it| Some((names.entry(it).shadows?, it))).collect();
        let (is_sound, marked) = Default::default();
        let mut listing =
            Listing { checker, names, reconstructed, is_sound, spellings, has_operators: true, successors, marked };
        for constant in signature.constants() {
            let has_checked = signature.definition(constant) != Definition::Failed && !listing.is_block(constant);
            let is_sound =
                has_checked && (!explicit || listing.mentions(constant).all(|it| listing.is_sound[it.index()]));
            let fixity = names.entry(constant).fixity.filter(|_| is_sound);
            listing.has_operators &= fixity.is_none_or(|fixity| fixity.arity() <= checker.arity(constant));
            listing.is_sound.push(is_sound);
        }
        listing
    }

    /// What the constant is called in this listing.
    pub fn name(&self, constant: Const) -> &str {
        self.spellings.as_ref().map_or(self.names.text(constant), |spellings| &spellings[constant.index()])
    }

    /// The lines that declare a constant, unless it did not check.
    pub fn declaration(&self, constant: Const) -> Option<String> {
        let name = self.name(constant);
        let printer = Printer::new(self.names).operators(self.has_operators);
        let marked = &mut *self.marked.borrow_mut();
        let printer = match &self.spellings {
            Some(spellings) => printer.spellings(spellings),
            None if self.mark_hidden(constant, marked) => printer.hide_implicit(true).spellings(marked),
            None => printer.hide_implicit(true),
        };
        let classifier = self.checker.signature().classifier(constant).filter(|_| self.is_sound[constant.index()])?;
        if self.names.is_domain_constant(constant) {
            return Some(self.domain_lines(constant, || printer.print(&[], classifier)));
        }
        let whole = self.without_parts(constant);
        let (classifier, body) = match &whole {
            Some((classifier, body)) => (classifier.root(), body.as_ref().map(Term::root)),
            None => (classifier, self.body(constant)),
        };
        let mut text = format!("{}{name} : {}", self.modifier(constant), printer.print(&[], classifier));
        if let Some(body) = body {
            text += &format!(" = {}", printer.checked(true).print(&[], body));
        }
        text += ".\n";
        text.extend(self.fixity_line(constant, None));
        Some(text)
    }

    /// Whether the constant is a part of a later one, and this listing shows it only there.
    pub fn hides(&self, constant: Const) -> bool {
        self.spellings.is_none() && self.names.entry(constant).is_part
    }

    /// The terms of a declaration with its hidden parts put back, if it has any. An infeasibly large one is clipped.
    fn without_parts(&self, constant: Const) -> Option<(Term, Option<Term>)> {
        let info = self.info(constant).filter(|info| info.meaning != Meaning::Failed);
        let info = info.filter(|_| self.mentions(constant).any(|it| self.hides(it)))?;
        let mut store = Store::new(self.reconstructed, Meter::default());
        let mut pack = |term| TermPacker::new(Vec::new()).explicit_only(MOST_NODES).pack(&mut store, term);
        Some((pack(info.classifier).ok()?, info.body().map(pack).transpose().ok()?))
    }

    /// If a declaration mentions a constant whose name has been taken by then, spells that `%c%`, and says so.
    fn mark_hidden(&self, constant: Const, spellings: &mut Vec<String>) -> bool {
        let is_hidden = |other: Const| self.successors.get(&other).is_some_and(|&successor| successor < constant);
        if self.successors.is_empty() || !self.mentions(constant).any(is_hidden) {
            return false;
        }
        spellings.resize(self.names.entries().len(), String::new());
        for other in self.mentions(constant).filter(|&other| other < constant) {
            let name = self.names.text(other);
            spellings[other.index()] = if is_hidden(other) { format!("%{name}%") } else { name.into() };
        }
        true
    }

    /// A domain is declared by the `%use` at its first constant. A listing that is not explicit recalls what that brings.
    fn domain_lines(&self, constant: Const, classifier: impl FnOnce() -> String) -> String {
        let (entry, name, domains) = (self.names.entry(constant), self.name(constant), self.names.domains());
        let begun = domains.iter().find(|&(_, first)| first == constant);
        let mut text = begun.map_or(String::new(), |(domain, _)| format!("%use {}.\n", domain.name()));
        if self.spellings.is_none() && entry.name != Symbol::ANONYMOUS {
            text += &format!("% {name} : {}.\n", classifier());
        }
        let usual = domains.classify(constant).and_then(|(_, builtin)| builtin.fixity());
        text.extend(self.fixity_line(constant, usual));
        text
    }

    /// The directive that makes the constant an operator, unless it has its `usual` fixity without one.
    fn fixity_line(&self, constant: Const, usual: Option<Fixity>) -> Option<String> {
        let entry = self.names.entry(constant);
        // Where its implicit arguments are written, a constant is no operator.
        let is_shown = self.has_operators && (self.spellings.is_none() || entry.implicit == 0);
        let fixity = entry.fixity.filter(|&it| is_shown && Some(it) != usual)?;
        Some(format!("{} {}.\n", directive(fixity), self.name(constant)))
    }

    /// Whether the constant names a `%block`, which has no declaration here.
    pub fn is_block(&self, constant: Const) -> bool {
        self.info(constant).is_some_and(|info| info.sort == Sort::Block)
    }

    /// The constants that occur in a declaration; for a domain's constant, the first of that domain too.
    pub fn mentions(&self, constant: Const) -> impl Iterator<Item = Const> + use<'a> {
        let terms = self.checker.signature().classifier(constant).into_iter().chain(self.body(constant));
        let firsts = self.names.domains().iter().map(|(_, first)| first).filter(|&first| first <= constant);
        let first = firsts.max().filter(|&first| first < constant && self.names.is_domain_constant(constant));
        terms
            .flat_map(TermRef::tags)
            .filter_map(|tag| if let Tag::Const(other) = tag { Some(other) } else { None })
            .filter(|&other| other < Primitive::LEAST)
            .chain(first)
    }

    /// Whether the declaration can be read only after `%use products`.
    pub fn needs_products(&self, constant: Const) -> bool {
        let terms = self.checker.signature().classifier(constant).into_iter().chain(self.body(constant));
        self.names.uses_products() && terms.flat_map(TermRef::tags).any(|tag| Primitive::at(tag).is_some())
    }

    /// For each constant, the declared family that it or its type ends in.
    pub fn families(&self) -> Vec<Option<Const>> {
        let (signature, mut families) = (self.checker.signature(), Vec::new());
        for constant in signature.constants() {
            let end = |term| final_head(term).and_then(|head| families[head.index()]);
            let family = match self.checker.level(constant) {
                Some(Level::Family) => self.body(constant).map_or(Some(constant), end),
                _ => signature.classifier(constant).and_then(end),
            };
            families.push(family);
        }
        families
    }

    fn body(&self, constant: Const) -> Option<TermRef<'a>> {
        if let Definition::Body(body) = self.checker.signature().definition(constant) { Some(body) } else { None }
    }

    fn info(&self, constant: Const) -> Option<ConstantInfo> {
        (constant.index() < self.reconstructed.len()).then(|| self.reconstructed.entry(constant).to_owned())
    }

    fn modifier(&self, constant: Const) -> &'static str {
        match self.info(constant) {
            _ if self.checker.signature().is_irrelevant(constant) => "%irrelevant ",
            _ if self.names.entry(constant).is_part => "%abbrev ",
            Some(info) if matches!(info.meaning, Meaning::Abbreviation(_)) => "%abbrev ",
            Some(info) if info.is_clause && self.spellings.is_none() => "%clause ",
            _ => "",
        }
    }
}

fn final_head(mut term: TermRef<'_>) -> Option<Const> {
    loop {
        term = match term.view() {
            View::Pi { body, .. } | View::Lam { body, .. } => body,
            View::Apply { head: inner, .. } | View::Ascribe { term: inner, .. } => inner,
            View::Const { constant, .. } => return Some(constant).filter(|&it| it < Primitive::LEAST),
            View::Var { .. } | View::Type => return None,
        }
    }
}

/// A shadowed `c` becomes `c#1`, `c#2` and so on, avoiding every identifier that has been read. A domain's constant
/// cannot be renamed, so any other of its name is.
fn distinct_names(names: &Names) -> Vec<String> {
    let mut counts = FxHashMap::<&str, usize>::default();
    let constants = || (0..names.entries().len() as u32).map(Const);
    let of_domains = constants().filter(|&constant| names.is_domain_constant(constant)).map(|it| names.entry(it).name);
    let reserved: Vec<Symbol> = of_domains.filter(|&name| name != Symbol::ANONYMOUS).collect();
    let spell = |constant| {
        let is_part = names.entry(constant).is_part;
        let name = if is_part { "part" } else { names.text(constant) };
        let is_taken = is_part
            || names.is_shadowed(constant)
            || reserved.contains(&names.entry(constant).name)
            || names.uses_products() && Names::is_product_word(name);
        if !is_taken || names.is_domain_constant(constant) {
            return name.to_owned();
        }
        let count = counts.entry(name).or_default();
        loop {
            *count += 1;
            let spelling = format!("{name}#{count}");
            if names.symbols().get(&spelling).is_none() {
                return spelling;
            }
        }
    };
    constants().map(spell).collect()
}

fn directive(fixity: Fixity) -> String {
    match fixity {
        Fixity::Infix(Associativity::Left, precedence) => format!("%infix left {precedence}"),
        Fixity::Infix(Associativity::Right, precedence) => format!("%infix right {precedence}"),
        Fixity::Infix(Associativity::None, precedence) => format!("%infix none {precedence}"),
        Fixity::Prefix(precedence) => format!("%prefix {precedence}"),
        Fixity::Postfix(precedence) => format!("%postfix {precedence}"),
    }
}

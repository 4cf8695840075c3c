//! The judgments of traces and derivations, in the user's names and with every argument.

use lf_certify::json;
use lf_core::declarative::{Claim, Judgment};
use lf_core::packed::{Tag, TermRef};
use lf_core::terms::{Context, Expr, Store};
use lf_core::{Const, Limit, Metered, Name};
use lf_elab::{Names, Printer};
use lf_syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Formula, Part, Phrase, Sign};

/// What printing holds for a node besides its name, and how many copies of a name there may be at once.
const NODE_BYTES: usize = 96;
const COPIES: usize = 4;
/// The work of starting the printer, and that of naming or copying one variable of a context.
const PRINTING_WORK: u64 = 200;
const VARIABLE_WORK: u64 = 20;

/// The printer of answers, in which no name may be mistaken for another.
pub fn printer(names: &Names) -> Printer<'_> {
    Printer::new(names).mark_shadowed(true)
}

/// A bound on the memory that printing `term` takes. Names can be long, so its size does not tell.
pub fn text_bytes(names: &Names, variables: &[String], term: TermRef<'_>) -> usize {
    let hints = term.tags().filter_map(|tag| match tag {
        Tag::Pi(hint) | Tag::Lam(hint) | Tag::BareLam(hint) => hint_text(names, hint),
        _ => None,
    });
    let longest = hints.chain(variables.iter().map(String::as_str)).map(str::len).max().unwrap_or(0);
    let length = |tag| match tag {
        Tag::Const(constant) if constant.index() < names.entries().len() => names.text(constant).len(),
        _ => longest,
    };
    term.tags().map(|tag| NODE_BYTES + COPIES * length(tag)).fold(0, usize::saturating_add)
}

fn hint_text(names: &Names, hint: Name) -> Option<&str> {
    (hint != Name::NONE).then(|| names.symbols().text(Symbol(hint.0)))
}

/// The variables of a context, outermost first, and their types.
#[derive(Default)]
pub(crate) struct Scope {
    variables: Vec<String>,
    types: Vec<Phrase>,
}

impl Scope {
    /// `Γ ⊢ J`.
    pub fn judging(self, parts: Vec<Part>) -> Formula {
        Formula { context: Some(self.variables.into_iter().zip(self.types).collect()), parts }
    }
}

/// Prints judgments. A variable has one name in all of them, which no constant or other variable has.
pub struct Notation<'a> {
    names: &'a Names,
    /// The constant that each number in a store stands for, unless that is itself.
    constants: &'a [Const],
    /// The last variable of each context so far and its type, by the context's id and whether it is simple.
    bindings: FxHashMap<(u32, bool), (String, Phrase)>,
}

impl<'a> Notation<'a> {
    /// A notation that has named no variable yet.
    pub fn new(names: &'a Names) -> Self {
        Notation::of_excerpt(names, &[])
    }

    /// The same for a store whose signature has only these constants.
    pub fn of_excerpt(names: &'a Names, constants: &'a [Const]) -> Self {
        Notation { names, constants, bindings: FxHashMap::default() }
    }

    fn original(&self, constant: Const) -> Const {
        self.constants.get(constant.index()).copied().unwrap_or(constant)
    }

    /// A declarative judgment.
    pub fn judgment(&mut self, store: &mut Store, judgment: Judgment) -> Result<Formula, Limit> {
        self.relating(store, judgment, Sign::Colon)
    }

    /// The same, with `sign` before the classifier.
    pub(crate) fn relating(&mut self, store: &mut Store, judgment: Judgment, sign: Sign) -> Result<Formula, Limit> {
        let scope = self.scope(store, judgment.context, false)?;
        let mut term = |term| self.term(store, &scope, Expr::from(term));
        let parts = match (judgment.claim, judgment.claim.parts()) {
            (Claim::Signature(1), _) => vec![Part::Word("sig (its first 1 declaration)".into())],
            (Claim::Signature(length), _) => vec![Part::Word(format!("sig (its first {length} declarations)"))],
            (_, None) => vec![Part::Word("ctx".into())],
            (_, Some((left, right, classifier))) => {
                let mut parts = vec![term(left)?];
                if let Some(right) = right {
                    parts.extend([Part::Sign(Sign::Equal), term(right)?]);
                }
                parts.extend([Part::Sign(sign), classifier.map_or(Ok(Part::Word("kind".into())), term)?]);
                parts
            }
        };
        Ok(scope.judging(parts))
    }

    /// Names the variables of a context, whose types may be simple ones.
    pub(crate) fn scope(&mut self, store: &mut Store, context: Context, is_simple: bool) -> Result<Scope, Limit> {
        store.meter().charge(VARIABLE_WORK * context.len() as u64)?;
        store.charge(NODE_BYTES * (COPIES + context.len()))?;
        let prefixes: Vec<_> = std::iter::successors(Some(context), |&inner| Some(store.split(inner)?.0)).collect();
        let mut scope = Scope::default();
        for prefix in prefixes.into_iter().rev() {
            let Some((_, hint, ty)) = store.split(prefix) else { continue };
            let key = (prefix.id(), is_simple);
            if !self.bindings.contains_key(&key) {
                let before = &scope.variables;
                store.meter().charge(VARIABLE_WORK * before.len() as u64)?;
                let ty = if is_simple { self.erased(store, ty.into()) } else { self.phrase(store, before, ty.into()) };
                self.bindings.insert(key, (self.fresh(before, hint), ty?));
            }
            let (variable, ty) = self.bindings[&key].clone();
            store.charge(COPIES * (variable.len() + ty.text.len() + "{:} ".len()))?;
            scope.variables.push(variable);
            scope.types.push(ty);
        }
        Ok(scope)
    }

    /// A term under these variables.
    pub(crate) fn term(&self, store: &mut Store, scope: &Scope, term: Expr) -> Result<Part, Limit> {
        self.phrase(store, &scope.variables, term).map(Part::Term)
    }

    /// A simple type or kind, in which a family has no arguments and so is no operator.
    pub fn simple(&self, store: &mut Store, ty: Expr) -> Result<String, Limit> {
        Ok(self.erased(store, ty)?.text.to_string())
    }

    pub(crate) fn erased(&self, store: &mut Store, ty: Expr) -> Result<Phrase, Limit> {
        self.print(store, printer(self.names).operators(false), &[], ty)
    }

    fn phrase(&self, store: &mut Store, variables: &[String], term: Expr) -> Result<Phrase, Limit> {
        self.print(store, printer(self.names).sections(true).checked(true), variables, term)
    }

    fn print(
        &self,
        store: &mut Store,
        printer: Printer<'_>,
        variables: &[String],
        term: Expr,
    ) -> Result<Phrase, Limit> {
        let packed = store.pack(term)?.root().renumbered(|constant| self.original(constant));
        store.meter().charge(PRINTING_WORK + variables.len() as u64)?;
        store.meter().allocate(text_bytes(self.names, variables, packed.root()))?;
        let phrase = Phrase::new(self.names, printer.print_in(variables, packed.root()), packed.root());
        store.charge(COPIES * phrase.text.len() + phrase.overhead())?;
        Ok(phrase)
    }

    fn fresh(&self, before: &[String], hint: Name) -> String {
        let wanted = Printer::new(self.names).name_variables(&[hint], &[]).concat();
        let taken: FxHashSet<&String> = before.iter().collect();
        let numbered = (1..).map(|number: usize| format!("{wanted}{number}"));
        let mut candidates = std::iter::once(wanted.clone()).chain(numbered);
        candidates.find(|name| !taken.contains(name) && self.names.find(name).is_none()).unwrap_or_default()
    }
}

impl json::Names for Notation<'_> {
    fn constant(&self, constant: Const) -> Option<String> {
        let constant = self.original(constant);
        (self.names.entry(constant).name != Symbol::ANONYMOUS).then(|| self.names.text(constant).to_owned())
    }

    fn variable(&self, name: Name) -> Option<String> {
        hint_text(self.names, name).map(str::to_owned)
    }
}

//! Explicit LF: turns a surface term into a packed one by resolving its names. Nothing is guessed.

pub(crate) mod scan;

use lf_core::packed::{self, Builder, Tag};
use lf_core::{Const, Name};
use lf_syntax::{Binder, Ident, Span, Symbol, Term, TermId, Terms};

use crate::Names;

/// Why a surface term has no meaning in explicit LF.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResolveError {
    /// What is wrong.
    pub kind: Unresolved,
    /// Where.
    pub span: Span,
    /// The variables in scope there, outermost first.
    pub variables: Vec<Symbol>,
}

/// The cause of a [`ResolveError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unresolved {
    /// A name that is neither bound nor declared.
    Undeclared(Symbol),
    /// The name of this `%block`.
    Block(Const),
    /// `_` as a term.
    Hole,
    /// `{x} B`, with this variable.
    UnlabelledProduct(Symbol),
    /// A string, without `%use equality/strings`.
    String,
    /// A number with too many digits.
    LongNumber,
    /// A variable is given the name of this word, which `%use products` has reserved.
    Reserved(Symbol),
}

impl ResolveError {
    /// The error for a name that stands outside any term, and is not declared.
    #[doc(hidden)]
    pub fn undeclared(name: Ident) -> Self {
        ResolveError { kind: Unresolved::Undeclared(name.symbol), span: name.span, variables: Vec::new() }
    }

    /// The error for a variable whose name is a reserved word.
    #[doc(hidden)]
    pub fn reserved(name: Ident) -> Self {
        ResolveError { kind: Unresolved::Reserved(name.symbol), span: name.span, variables: Vec::new() }
    }

    /// The error for a variable of a context that has no type.
    #[doc(hidden)]
    pub fn unlabelled(binder: &Binder) -> Self {
        ResolveError {
            kind: Unresolved::UnlabelledProduct(binder.name.symbol),
            span: binder.span,
            variables: Vec::new(),
        }
    }
}

impl std::fmt::Display for ResolveError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "unresolved term at byte {}: {:?}", self.span.start, self.kind)
    }
}

impl std::error::Error for ResolveError {}

#[derive(Clone, Copy, Debug)]
enum Step {
    Term(TermId),
    Body(Symbol, TermId),
    Close,
    UnbindAndClose,
}

/// Resolves terms. It holds only buffers, which are worth keeping from one term to the next.
#[derive(Clone, Debug, Default)]
pub struct Resolver {
    builder: Builder,
    steps: Vec<Step>,
    frames: Vec<scan::Frame>,
    /// The variables in scope, each with the entry of `depths` that it hides.
    variables: Vec<(Symbol, u32)>,
    /// For each symbol, how many variables were in scope once its innermost binder was; 0 if it has none.
    depths: Vec<u32>,
}

impl Resolver {
    /// A new resolver.
    pub fn new() -> Self {
        Self::default()
    }

    /// Resolves `term` under the variables of `context`, outermost first.
    pub fn resolve(
        &mut self,
        names: &Names,
        context: &[Symbol],
        terms: &Terms,
        term: TermId,
    ) -> Result<packed::Term, ResolveError> {
        if names.uses_products()
            && let Some(Binder { name, .. }) = terms.binders().iter().find(|it| names.is_reserved(it.name.symbol))
        {
            return Err(ResolveError::reserved(*name));
        }
        self.depths.resize(names.symbols().count(), 0);
        context.iter().for_each(|&variable| self.bind(variable));
        self.steps.push(Step::Term(term));
        let result = self.run(names, terms).map(|()| self.builder.finish()).map_err(|(kind, span)| {
            let variables = self.variables.iter().map(|&(name, _)| name).collect();
            ResolveError { kind, span, variables }
        });
        self.reset();
        result
    }

    fn reset(&mut self) {
        self.steps.clear();
        self.frames.clear();
        self.builder.clear();
        while !self.variables.is_empty() {
            self.unbind();
        }
    }

    fn run(&mut self, names: &Names, terms: &Terms) -> Result<(), (Unresolved, Span)> {
        while let Some(step) = self.steps.pop() {
            let mut next = match step {
                Step::Term(term) => Some(term),
                Step::Body(variable, body) => {
                    self.bind(variable);
                    Some(body)
                }
                Step::Close | Step::UnbindAndClose => {
                    if let Step::UnbindAndClose = step {
                        self.unbind();
                    }
                    self.builder.close();
                    None
                }
            };
            while let Some(term) = next {
                next = self.start(names, terms, term)?;
            }
        }
        Ok(())
    }

    /// Writes the term's first node, plans the rest, and gives the part that comes next, if it has any.
    fn start(&mut self, names: &Names, terms: &Terms, term: TermId) -> Result<Option<TermId>, (Unresolved, Span)> {
        Ok(match terms[term] {
            Term::Name(name) => {
                match self.head(names, name) {
                    Some(head) => self.builder.leaf(head),
                    None => {
                        let cause = names.lookup(name).map_or(Unresolved::Undeclared(name), Unresolved::Block);
                        self.literal(names, name, cause).map_err(|kind| (kind, terms.span(term)))?
                    }
                }
                None
            }
            Term::App(mut function, mut argument) => {
                self.steps.push(Step::Close);
                while let Term::App(inner, earlier) = terms[function] {
                    self.steps.push(Step::Term(argument));
                    (function, argument) = (inner, earlier);
                }
                if let Term::Name(name) = terms[function]
                    && let Some(head) = self.head(names, name)
                {
                    self.builder.open(head);
                    Some(argument)
                } else {
                    self.builder.open(Tag::Apply);
                    self.steps.push(Step::Term(argument));
                    Some(function)
                }
            }
            Term::Arrow(domain, body) => self.abstraction(Tag::Pi, Symbol::ANONYMOUS, Some(domain), body),
            Term::Pi(binder, body) => match terms[binder] {
                binder if binder.label.is_some() => self.abstraction(Tag::Pi, binder.name.symbol, binder.label, body),
                binder => return Err((Unresolved::UnlabelledProduct(binder.name.symbol), binder.span)),
            },
            Term::Lambda(binder, body) => {
                let binder = terms[binder];
                let tag = if binder.label.is_some() { Tag::Lam } else { Tag::BareLam };
                self.abstraction(tag, binder.name.symbol, binder.label, body)
            }
            Term::Ascription(inner, classifier) => {
                self.builder.open(Tag::Ascribe);
                self.steps.extend([Step::Close, Step::Term(classifier)]);
                Some(inner)
            }
            Term::Type => {
                self.builder.leaf(Tag::Type);
                None
            }
            Term::Hole => return Err((Unresolved::Hole, terms.span(term))),
            Term::String(text) => {
                self.literal(names, text, Unresolved::String).map_err(|kind| (kind, terms.span(term)))?;
                None
            }
        })
    }

    /// Writes the literal that `symbol` is, or else fails with `otherwise`.
    #[cold]
    fn literal(&mut self, names: &Names, symbol: Symbol, otherwise: Unresolved) -> Result<(), Unresolved> {
        let literal = names.literal_term(symbol).map_err(|_| Unresolved::LongNumber)?.ok_or(otherwise)?;
        self.builder.copy(literal.root());
        Ok(())
    }

    fn abstraction(
        &mut self,
        tag: fn(Name) -> Tag,
        variable: Symbol,
        label: Option<TermId>,
        body: TermId,
    ) -> Option<TermId> {
        self.builder.open(tag(hint(variable)));
        self.steps.push(Step::UnbindAndClose);
        self.steps.push(Step::Body(variable, body));
        label
    }

    #[inline]
    fn head(&self, names: &Names, name: Symbol) -> Option<Tag> {
        match self.depths[name.index()] {
            0 => names.meaning(name).filter(|&constant| !names.is_block(constant)).map(Tag::Const),
            depth => Some(Tag::Var(self.variables.len() as u32 - depth)),
        }
    }

    #[inline]
    fn bind(&mut self, variable: Symbol) {
        let hidden = std::mem::replace(&mut self.depths[variable.index()], self.variables.len() as u32 + 1);
        self.variables.push((variable, hidden));
    }

    #[inline]
    fn unbind(&mut self) {
        if let Some((variable, hidden)) = self.variables.pop() {
            self.depths[variable.index()] = hidden;
        }
    }
}

/// The kernel's hint for a variable of this name.
#[inline]
pub fn hint(variable: Symbol) -> Name {
    if variable == Symbol::ANONYMOUS { Name::NONE } else { Name(variable.0) }
}

/// The part of `term` that became the node at `position` when `term` was resolved.
///
/// Packed terms keep no spans. This finds the place of a kernel error, once there is one.
pub fn locate(terms: &Terms, term: TermId, position: usize) -> Option<TermId> {
    locate_among(terms, term, position, |_| None)
}

impl Names {
    /// As [`locate`], for a term that may hold literals, each of which has become several nodes. Unstable.
    #[doc(hidden)]
    pub fn locate(&self, terms: &Terms, term: TermId, position: usize) -> Option<TermId> {
        locate_among(terms, term, position, |part| {
            let (Term::Name(symbol) | Term::String(symbol)) = terms[part] else { return None };
            let size = self.literal_term(symbol).ok()??.root().size();
            let is_bound = terms.binders().iter().any(|binder| binder.name.symbol == symbol);
            (self.lookup(symbol).is_none() && !is_bound).then_some(size)
        })
    }
}

fn locate_among(
    terms: &Terms,
    term: TermId,
    mut position: usize,
    literal_size: impl Fn(TermId) -> Option<usize>,
) -> Option<TermId> {
    let mut pending = vec![term];
    loop {
        let next = pending.pop()?;
        let Some(rest) = position.checked_sub(literal_size(next).unwrap_or(1)) else { return Some(next) };
        position = rest;
        match terms[next] {
            Term::App(..) => {
                let (head, arguments) = terms.spine(next);
                pending.extend(arguments.into_iter().rev());
                pending.extend((!matches!(terms[head], Term::Name(_)) || literal_size(head).is_some()).then_some(head));
            }
            Term::Arrow(first, second) | Term::Ascription(first, second) => pending.extend([second, first]),
            Term::Pi(binder, body) | Term::Lambda(binder, body) => {
                pending.push(body);
                pending.extend(terms[binder].label);
            }
            Term::Type | Term::Hole | Term::Name(_) | Term::String(_) => {}
        }
    }
}

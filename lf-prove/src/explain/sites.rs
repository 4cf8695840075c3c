//! From a part of a reconstructed type back to the text. Surface trees are not kept, so the declaration is read again.

use lf_core::{Const, Name};
use lf_elab::Place;
use lf_meta::{Site, Step};
use lf_syntax::directive::Directive;
use lf_syntax::{Declaration, DeclarationKind, Fixity, Parser, Scope, Span, Symbol, Symbols, Term, TermId};
use lf_unify::Meaning;

use crate::Loaded;

/// One constant's declaration, as it was parsed.
pub struct Reread<'s> {
    loaded: Loaded<'s>,
    /// The constant.
    pub owner: Const,
    symbols: Symbols,
    scope: ScopeThen,
    declaration: Option<Declaration>,
}

/// The constant that each symbol named at the time, with its fixity.
struct ScopeThen(Vec<Option<(Const, Option<Fixity>)>>);

impl ScopeThen {
    fn get(&self, name: Symbol) -> Option<(Const, Option<Fixity>)> {
        *self.0.get(name.index())?
    }
}

impl Scope for ScopeThen {
    fn fixity(&self, name: Symbol) -> Option<Fixity> {
        self.get(name)?.1
    }
}

impl<'s> Reread<'s> {
    /// Reads the declaration of `owner` with the operators of its own time.
    pub fn of(loaded: Loaded<'s>, owner: Const) -> Self {
        let (names, entry) = (loaded.names, loaded.names.entry(owner));
        let text = loaded.sources[entry.place.file].text().get(..entry.declaration.end as usize).unwrap_or_default();
        let parser = || Parser::starting_at(text, text.len().min(entry.declaration.start as usize));
        // The first reading only collects the identifiers.
        let mut symbols = Symbols::default();
        parser().next(&mut symbols, &());
        let meaning = |symbol: usize| {
            let latest = names.find(symbols.text(Symbol(symbol as u32)));
            let then =
                std::iter::successors(latest, |&constant| names.entry(constant).shadows).find(|&it| it < owner)?;
            Some((then, names.entry(then).fixity))
        };
        // Thousands of clauses are named `-`, so the chain of the declaration's own name is long and of no use.
        let is_own = |symbol: usize| symbols.text(Symbol(symbol as u32)) == names.text(owner) && entry.fixity.is_none();
        let scope = ScopeThen((0..symbols.count()).map(|at| if is_own(at) { None } else { meaning(at) }).collect());
        let declaration = parser().next(&mut symbols, &scope).and_then(Result::ok);
        Reread { loaded, owner, symbols, scope, declaration }
    }

    /// The place of a site, or of the least part around it that is written out.
    pub fn locate(&self, site: &Site) -> Place {
        let whole = self.loaded.names.entry(self.owner).place;
        Place { span: self.span(&site.path).unwrap_or(whole.span), ..whole }
    }

    /// The first place within `around` where the variable `name` is written.
    pub fn find_variable(&self, name: Name, around: Place) -> Option<Place> {
        let terms = &self.declaration.as_ref()?.terms;
        let symbols = self.loaded.names.symbols();
        let known = Some(Symbol(name.0)).filter(|symbol| symbol.index() < symbols.count())?;
        let wanted = Term::Name(self.symbols.get(symbols.text(known))?);
        let spans = terms.iter().filter(|&(_, term)| term == wanted).map(|(id, _)| terms.span(id));
        spans.filter(|&span| around.span.join(span) == around.span).min().map(|span| Place { span, ..around })
    }

    fn span(&self, path: &[Step]) -> Option<Span> {
        let declaration = self.declaration.as_ref()?;
        let leading = path.iter().take_while(|&&step| step == Step::Body).count();
        match &declaration.kind {
            DeclarationKind::Constant(constant) => {
                let sources = self.loaded.signature.sources(self.owner);
                match sources.get(leading) {
                    Some(source) if leading < path.len() => Some(source.span()),
                    _ => Some(self.follow(declaration, constant.classifier?, &path[sources.len().min(leading)..])),
                }
            }
            DeclarationKind::Directive(Directive::Block(_, block)) => {
                let binder = block.some.iter().chain(&block.block).nth(leading)?;
                match (binder.label, path.get(leading + 1..)) {
                    (Some(label), Some(rest @ [_, ..])) => Some(self.follow(declaration, label, rest)),
                    _ => Some(binder.span),
                }
            }
            _ => None,
        }
    }

    fn follow(&self, declaration: &Declaration, mut term: TermId, path: &[Step]) -> Span {
        let terms = &declaration.terms;
        for &step in path {
            let mut bare = term;
            while let Term::Ascription(inner, _) = terms[bare] {
                bare = inner;
            }
            term = match (step, terms[bare]) {
                (Step::Body, Term::Pi(_, body) | Term::Lambda(_, body) | Term::Arrow(_, body)) => body,
                (Step::Domain, Term::Arrow(domain, _)) => domain,
                (Step::Domain, Term::Pi(binder, _)) => match terms[binder].label {
                    Some(label) => label,
                    None => return terms[binder].span,
                },
                (Step::Argument(position), _) => match self.argument(declaration, bare, position as usize) {
                    Some(argument) => argument,
                    None => break,
                },
                _ => break,
            };
        }
        terms.span(term)
    }

    fn argument(&self, declaration: &Declaration, term: TermId, position: usize) -> Option<TermId> {
        let (head, arguments) = declaration.terms.spine(term);
        let Term::Name(name) = declaration.terms[head] else { return None };
        let entry = self.scope.get(name).map(|(constant, _)| self.loaded.signature.entry(constant));
        if entry.is_some_and(|entry| matches!(entry.meaning, Meaning::Abbreviation(_))) {
            return None;
        }
        arguments.get(position.checked_sub(entry.map_or(0, |entry| entry.implicit as usize))?).copied()
    }
}

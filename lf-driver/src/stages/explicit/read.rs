//! From text to the kernel's declarations: parses, resolves names, and declares them.

use lf_core::Const;
use lf_core::packed::Term;
use lf_elab::{FileId, Names, Place, Preference, ResolveError, Resolver, Scanned, Unresolved};
use lf_syntax::directive::Directive;
use lf_syntax::{
    Constant, Declaration, DeclarationKind, Fixity, Ident, Modifier, NamePreference, Parser, Scope, Span, Symbol,
    SyntaxError, Terms,
};

use super::Reported;
use super::reread::FormerFixities;
use crate::stages::use_domain;
use crate::wording::{self, WrittenConstant};
use crate::{Diagnostic, Sources};

/// A batch ends with the declaration that brings it to this many bytes of text.
pub const BATCH_BYTES: usize = 96 << 10;
/// From this size on, a file takes the fast path wherever it can.
const LARGE_FILE: usize = 64 << 10;

/// What there is to do about one piece of text, once the kernel has seen the batch.
pub(super) enum Item {
    /// The next of the batch's declarations.
    Constant(Const),
    /// The next of the batch's declarations, which was found wrong in reading.
    Failed,
    /// A declaration that has holes, with what to say if they have no goals.
    Holes(Const, Box<Diagnostic>),
    /// An operator, which must take enough arguments.
    Fixity(Const, Fixity, Span),
    /// The subject of a `%name`, which must be a family.
    Preference(Const, Span),
    Message(Box<Diagnostic>),
    /// Something that is wrong for a reason that has been reported.
    Skipped,
}

#[derive(Default)]
pub(super) struct Batch {
    pub items: Vec<Item>,
    pub declarations: Vec<lf_check::Declaration>,
    /// The text that it was read from.
    pub span: Span,
    /// Its end, if a new reader can start there.
    pub end: Option<usize>,
}

pub(super) struct Reader {
    pub file: FileId,
    resolver: Resolver,
    pub former: FormerFixities,
    is_done: bool,
}

/// The reading of one batch.
struct Reading<'a> {
    file: FileId,
    resolver: &'a mut Resolver,
    former: &'a mut FormerFixities,
    names: &'a mut Names,
    state: &'a mut Reported,
    sources: &'a Sources,
    batch: Batch,
    /// Whether the rest needs a domain that cannot be had.
    is_meaningless: bool,
}

impl Reader {
    pub fn new(file: FileId) -> Self {
        Reader { file, resolver: Resolver::new(), former: FormerFixities::default(), is_done: false }
    }

    /// The next batch, which is empty only at the end of the text.
    pub fn batch(
        &mut self,
        parser: &mut Parser<'_>,
        names: &mut Names,
        state: &mut Reported,
        sources: &Sources,
    ) -> Batch {
        let (file, resolver, former) = (self.file, &mut self.resolver, &mut self.former);
        let mut reading =
            Reading { file, resolver, former, names, state, sources, batch: Batch::default(), is_meaningless: false };
        while !self.is_done {
            let is_first = reading.batch.items.is_empty();
            let Some((span, has_parsed)) = reading.next(parser) else {
                self.is_done = true;
                if let Some(span) = parser.early_end() {
                    reading.say(wording::text_after_end(Place { file, span }));
                }
                break;
            };
            reading.batch.span = if is_first { span } else { reading.batch.span.join(span) };
            self.is_done = reading.is_meaningless;
            if !self.is_done && reading.batch.span.range().len() >= BATCH_BYTES && !reading.batch.items.is_empty() {
                reading.batch.end = has_parsed.then_some(span.end as usize);
                break;
            }
        }
        reading.batch
    }
}

impl Reading<'_> {
    /// Reads one declaration, and gives its place and whether it has parsed.
    fn next(&mut self, parser: &mut Parser<'_>) -> Option<(Span, bool)> {
        if self.sources[self.file].text().len() >= LARGE_FILE
            && let Some(Scanned { name, span, declaration }) = self.resolver.scan(self.names, parser)
        {
            self.add(name, span, declaration);
            return Some((span, true));
        }
        let parsed = self.names.parse(parser)?;
        let place = parsed.as_ref().map_or_else(|error| (error.span, false), |declaration| (declaration.span, true));
        match parsed {
            Ok(declaration) => self.declaration(declaration),
            Err(error) => self.syntax_error(&error),
        }
        Some(place)
    }

    fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    fn say(&mut self, diagnostic: Diagnostic) {
        self.batch.items.push(Item::Message(Box::new(diagnostic)));
    }

    fn declaration(&mut self, Declaration { kind, terms, span, trustme }: Declaration) {
        let keyword = match &kind {
            _ if trustme.is_some() => Some("%trustme"),
            DeclarationKind::Constant(Constant { modifier: Some(Modifier::Clause), .. }) => Some("%clause"),
            DeclarationKind::Directive(Directive::Use(_) | Directive::Irrelevant(_)) => None,
            DeclarationKind::Directive(directive) => Some(directive.keyword()),
            _ => None,
        };
        if let Some(keyword) = keyword {
            let start = trustme.unwrap_or(span).start as usize;
            self.say(wording::twelf_directive(keyword, self.place(Span::new(start, start + keyword.len()))));
        }
        match kind {
            DeclarationKind::Constant(constant) => self.constant(WrittenConstant { constant, terms }, span, false),
            DeclarationKind::Directive(Directive::Irrelevant(constant)) => {
                self.constant(WrittenConstant { constant, terms }, span, true)
            }
            DeclarationKind::Fixity(name, fixity) => {
                if let Some(constant) = self.declared(name) {
                    self.former.record(self.names, name.symbol, self.names.fixity(name.symbol));
                    self.names.set_fixity(constant, fixity);
                    self.batch.items.push(Item::Fixity(constant, fixity, name.span));
                }
            }
            DeclarationKind::NamePreference(NamePreference { family, existential, universal }) => {
                if let Some(constant) = self.declared(family) {
                    self.batch.items.push(Item::Preference(constant, family.span));
                    let symbols = |names: Vec<Ident>| names.into_iter().map(|name| name.symbol).collect();
                    let (existential, universal) = (symbols(existential), symbols(universal));
                    self.names.set_preference(constant, Preference { existential, universal });
                }
            }
            DeclarationKind::Directive(Directive::Use(name))
                if self.names.symbols().text(name.symbol) == "products" =>
            {
                self.names
                    .use_products()
                    .into_iter()
                    .for_each(|(word, fixity)| self.former.record(self.names, word, fixity));
            }
            DeclarationKind::Directive(Directive::Use(name)) => self.use_domain(name, span),
            DeclarationKind::Directive(_) => {}
        }
    }

    fn use_domain(&mut self, name: Ident, span: Span) {
        let (first, name) = (self.names.entries().len() as u32, self.place(name.span));
        match use_domain(self.names, self.sources, name, span) {
            Ok(classifiers) => (first..).zip(classifiers).for_each(|(number, classifier)| {
                self.batch.declarations.push(lf_check::Declaration::Constant { classifier });
                self.batch.items.push(Item::Constant(Const(number)));
            }),
            Err(refusal) => {
                self.say(*refusal);
                self.is_meaningless = true;
            }
        }
    }

    fn constant(&mut self, written: WrittenConstant, span: Span, is_irrelevant: bool) {
        let name = written.constant.name;
        if self.names.is_reserved(name.symbol) {
            // The word keeps its meaning, so this constant has no name.
            self.say(wording::products::reserved(self.names, name.symbol, self.place(name.span)));
            self.fail(Ident { symbol: Symbol::ANONYMOUS, ..name }, span, None);
            return;
        }
        let earlier = self.names.lookup(name.symbol).filter(|earlier| !self.state.doubtful.contains(earlier));
        if let Some(earlier) = earlier {
            // Later uses may mean either, so they are not judged.
            self.say(wording::redeclared(self.names, earlier, self.place(name.span)));
            self.fail(name, span, None);
            return;
        }
        if let Some(body) = written.constant.definition.filter(|_| is_irrelevant) {
            self.say(wording::products::irrelevant_definition(self.place(written.terms.span(body))));
            self.fail(name, span, None);
            return;
        }
        match self.resolve(&written) {
            Ok(mut declaration) => {
                if is_irrelevant && let lf_check::Declaration::Constant { classifier } = declaration {
                    self.names.note_irrelevant();
                    declaration = lf_check::Declaration::irrelevant(classifier);
                }
                self.add(name, span, declaration);
            }
            Err((error, classifier)) if let Some(said) = wording::goals::unresolved(self.names, self.file, &error) => {
                let constant = self.fail(name, span, classifier);
                self.batch.items.push(Item::Holes(constant, Box::new(said)));
            }
            Err((error, classifier)) => {
                self.unresolved(&error, &written.terms);
                self.fail(name, span, classifier);
            }
        }
    }

    /// On an error in the body, also gives the classifier.
    fn resolve(&mut self, written: &WrittenConstant) -> Result<lf_check::Declaration, (ResolveError, Option<Term>)> {
        let mut resolve = |term| self.resolver.resolve(self.names, &[], &written.terms, term);
        let classifier = written.constant.classifier.map(&mut resolve).transpose().map_err(|error| (error, None))?;
        match (classifier, written.constant.definition.map(resolve)) {
            (classifier, Some(Err(error))) => Err((error, classifier)),
            (classifier, Some(Ok(body))) => Ok(lf_check::Declaration::Definition { classifier, body }),
            (Some(classifier), None) => Ok(lf_check::Declaration::Constant { classifier }),
            (None, None) => unreachable!("a constant has a classifier or a definition"),
        }
    }

    fn add(&mut self, name: Ident, span: Span, declaration: lf_check::Declaration) {
        let constant = self.declare(name, span);
        self.batch.declarations.push(declaration);
        self.batch.items.push(Item::Constant(constant));
    }

    /// Declares a constant that is wrong, so that its uses are not reported too.
    fn fail(&mut self, name: Ident, span: Span, classifier: Option<Term>) -> Const {
        self.batch.declarations.push(lf_check::Declaration::Failed { classifier });
        self.batch.items.push(Item::Failed);
        self.declare(name, span)
    }

    fn declare(&mut self, name: Ident, span: Span) -> Const {
        let hidden = self.names.fixity(name.symbol);
        let constant = self.names.declare(name.symbol, self.place(name.span), span, 0);
        if hidden.is_some() {
            self.former.record(self.names, name.symbol, hidden);
        }
        constant
    }

    fn syntax_error(&mut self, error: &SyntaxError) {
        self.say(wording::syntax(self.sources, self.file, error));
        for &name in &error.declares {
            if self.names.lookup(name.symbol).is_none() && !self.names.is_reserved(name.symbol) {
                let constant = self.fail(name, name.span, None);
                self.state.doubtful.insert(constant);
            }
        }
    }

    /// The constant that a directive names.
    fn declared(&mut self, name: Ident) -> Option<Const> {
        let constant = self.names.lookup(name.symbol);
        if constant.is_none() {
            self.unresolved(&ResolveError::undeclared(name), &Terms::default());
        }
        constant
    }

    /// A constant that is missing is one mistake, however often it is used. A variable out of scope is one each time.
    fn unresolved(&mut self, error: &ResolveError, terms: &Terms) {
        if let Unresolved::Undeclared(name) = error.kind
            && terms.binders().iter().all(|binder| binder.name.symbol != name)
            && !self.state.undeclared.insert(name)
        {
            self.batch.items.push(Item::Skipped);
        } else {
            self.say(wording::unresolved(self.names, self.file, terms, error));
        }
    }
}

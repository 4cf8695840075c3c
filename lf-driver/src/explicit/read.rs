//! From text to the kernel's declarations: parses, resolves names, and declares them.

use lf_core::Const;
use lf_core::packed::Term;
use lf_elab::{FileId, Names, Place, Preference, ResolveError, Resolver, Unresolved};
use lf_syntax::{
    Constant, Declaration, DeclarationKind, Fixity, Ident, Modifier, NamePreference, Parser, Span, SyntaxError, Terms,
};

use super::State;
use crate::messages::{self, Written};
use crate::{Diagnostic, Sources};

/// A batch ends with the declaration that brings it to this many bytes of text.
const BATCH_BYTES: u32 = 96 << 10;

/// What there is to do about one piece of text, once the kernel has seen the batch.
pub(super) enum Item {
    /// The next of the batch's declarations.
    Constant(Written),
    /// The next of the batch's declarations, which was found wrong in reading.
    Failed,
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
    /// Its first declaration.
    pub start: Span,
    /// Its end, if a new reader can start there.
    pub end: Option<usize>,
}

pub(super) struct Reader<'t> {
    file: FileId,
    parser: Parser<'t>,
    resolver: Resolver,
    is_done: bool,
}

/// The reading of one batch.
struct Reading<'a> {
    file: FileId,
    resolver: &'a mut Resolver,
    names: &'a mut Names,
    state: &'a mut State,
    sources: &'a Sources,
    batch: Batch,
}

impl<'t> Reader<'t> {
    pub fn new(file: FileId, text: &'t str, from: usize) -> Self {
        Reader { file, parser: Parser::starting_at(text, from), resolver: Resolver::new(), is_done: false }
    }

    /// The next batch, which is empty only at the end of the text.
    pub fn batch(&mut self, names: &mut Names, state: &mut State, sources: &Sources) -> Batch {
        let (file, resolver) = (self.file, &mut self.resolver);
        let mut reading = Reading { file, resolver, names, state, sources, batch: Batch::default() };
        let mut first = None;
        while !self.is_done {
            let Some(parsed) = reading.names.parse(&mut self.parser) else {
                self.is_done = true;
                if let Some(span) = self.parser.early_end() {
                    reading.say(messages::text_after_end(Place { file, span }));
                }
                break;
            };
            let span = parsed.as_ref().map_or_else(|error| error.span, |declaration| declaration.span);
            let has_parsed = parsed.is_ok();
            match parsed {
                Ok(declaration) => reading.declaration(declaration),
                Err(error) => reading.syntax_error(&error),
            }
            if span.end >= first.get_or_insert(span).start + BATCH_BYTES && !reading.batch.items.is_empty() {
                reading.batch.end = has_parsed.then_some(span.end as usize);
                break;
            }
        }
        Batch { start: first.unwrap_or_default(), ..reading.batch }
    }
}

impl Reading<'_> {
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
            DeclarationKind::Directive(directive) => Some(directive.keyword()),
            _ => None,
        };
        if let Some(keyword) = keyword {
            let start = trustme.unwrap_or(span).start as usize;
            self.say(messages::twelf_directive(keyword, self.place(Span::new(start, start + keyword.len()))));
        }
        match kind {
            DeclarationKind::Constant(constant) => self.constant(Written { constant, terms }, span),
            DeclarationKind::Fixity(name, fixity) => {
                if let Some(constant) = self.declared(name) {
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
            DeclarationKind::Directive(_) => {}
        }
    }

    fn constant(&mut self, written: Written, span: Span) {
        let name = written.constant.name;
        let earlier = self.names.lookup(name.symbol).filter(|earlier| !self.state.doubtful.contains(earlier));
        if let Some(earlier) = earlier {
            // Later uses may mean either, so they are not judged.
            self.say(messages::redeclared(self.names, earlier, self.place(name.span)));
            self.fail(name, span, None);
            return;
        }
        match self.resolve(&written) {
            Ok(declaration) => {
                self.names.declare(name.symbol, self.place(name.span), span, 0);
                self.batch.declarations.push(declaration);
                self.batch.items.push(Item::Constant(written));
            }
            Err((error, classifier)) => {
                self.unresolved(&error, &written.terms);
                self.fail(name, span, classifier);
            }
        }
    }

    /// On an error in the body, also gives the classifier.
    fn resolve(&mut self, written: &Written) -> Result<lf_check::Declaration, (ResolveError, Option<Term>)> {
        let mut resolve = |term| self.resolver.resolve(self.names, &[], &written.terms, term);
        let classifier = written.constant.classifier.map(&mut resolve).transpose().map_err(|error| (error, None))?;
        match (classifier, written.constant.definition.map(resolve)) {
            (classifier, Some(Err(error))) => Err((error, classifier)),
            (classifier, Some(Ok(body))) => Ok(lf_check::Declaration::Definition { classifier, body }),
            (Some(classifier), None) => Ok(lf_check::Declaration::Constant { classifier }),
            (None, None) => unreachable!("a constant has a classifier or a definition"),
        }
    }

    /// Declares a constant that is wrong, so that its uses are not reported too.
    fn fail(&mut self, name: Ident, span: Span, classifier: Option<Term>) -> Const {
        self.batch.declarations.push(lf_check::Declaration::Failed { classifier });
        self.batch.items.push(Item::Failed);
        self.names.declare(name.symbol, self.place(name.span), span, 0)
    }

    fn syntax_error(&mut self, error: &SyntaxError) {
        self.say(messages::syntax(self.sources, self.file, error));
        for &name in &error.declares {
            if self.names.lookup(name.symbol).is_none() {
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
            self.say(messages::unresolved(self.names, self.file, terms, error));
        }
    }
}

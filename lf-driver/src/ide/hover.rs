//! The type of what is written at a place, and the variables in scope there.

use std::path::Path;

use lf_core::packed::{self, Tag, TermRef};
use lf_core::{Const, Definition, Name};
use lf_elab::internal::hint;
use lf_elab::twelf::{Description, Reconstruction, Role};
use lf_elab::{Place, Printer, Resolver};
use lf_syntax::directive::{Directive, ModeForm};
use lf_syntax::{Binder, Constant, Declaration, DeclarationKind, Parser, Span, Term, TermId, Terms};

use super::completion::word_at;
use super::mentions::Referent;
use super::outline::identifier_at;
use super::{Point, Workspace};
use crate::render::escape;
use crate::twelf::Display;
use crate::{Dialect, Session};

/// About how many nodes of one term are shown, and how many variables: the innermost.
const SHOWN_NODES: usize = 400;
const SHOWN_VARIABLES: usize = 60;

/// What is known of an identifier or a `_`.
#[derive(Clone, Debug)]
pub struct Hover {
    /// Where it is written.
    pub span: Span,
    /// Lines in the file's syntax, with comments for headings.
    pub text: String,
}

/// What a declaration says of one of its words.
#[derive(Default)]
struct Local {
    /// The classifier there. A constant's is after its implicit arguments.
    classifier: Option<String>,
    /// What a `_` stands for.
    value: Option<String>,
    /// `x : A`, outermost first.
    scope: Vec<String>,
}

impl Workspace {
    /// Describes the word at `offset`. `None` if it has no meaning, or the work was cancelled.
    pub fn hover(&mut self, path: &Path, offset: usize) -> Option<Hover> {
        let project = self.project(path);
        let around = project.surroundings(offset)?;
        let (file, source) = (around.file, &project.sources[around.file]);
        let span = Some(word_at(source.text(), offset)).filter(|word| word.start < word.end)?;
        let before = Point { file, offset: around.boundary };
        let mut run = self.checkpoints.resume(&self.blank, &project, before);
        self.checkpoints.advance_and_keep(&mut run, before)?;

        // The outline's symbols are its own, so the declaration is parsed again for the session.
        let start = around.declaration.map(|declaration| declaration.span.start as usize);
        let declaration = start.and_then(|start| {
            let mut parser = Parser::starting_at(source.text(), start);
            std::iter::from_fn(|| run.session.names.parse(&mut parser)).take(2).find_map(Result::ok)
        });
        let local = declaration.as_ref().and_then(|declaration| match source.dialect() {
            Dialect::Lf => explicit(&run.session, declaration, span),
            Dialect::Twelf => reconstructed(&run.session, declaration, span),
        });
        let constant = match identifier_at(source.text(), declaration.as_ref(), &run.session.names, offset) {
            Some((_, Referent::Constant(used))) if used.index() < run.session.names.entries().len() => Some(used),
            Some((_, Referent::Constant(_))) => {
                self.checkpoints.advance(&mut run, Point { file, offset: declaration?.span.end as usize })?;
                let is_here = |entry: &lf_elab::Entry| entry.place == Place { file, span };
                run.session.names.entries().iter().rposition(is_here).map(|number| Const(number as u32))
            }
            _ => None,
        };
        let lines = lines(&run.session, &source.text()[span.range()], constant, local.unwrap_or_default())?;
        Some(Hover { span, text: lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join("\n") })
    }
}

pub(super) fn printer(session: &Session) -> Printer<'_> {
    Printer::new(&session.names).hide_implicit(true).clip(SHOWN_NODES)
}

fn lines(session: &Session, word: &str, constant: Option<Const>, local: Local) -> Option<Vec<String>> {
    let mut lines = Vec::new();
    if let Some(constant) = constant {
        let (signature, show) = (session.checker.signature(), |term| printer(session).print(&[], term));
        lines.push(format!("{word} : {}", show(signature.classifier(constant)?)));
        if let Definition::Body(body) = signature.definition(constant) {
            lines.push(format!("  = {}", show(body)));
        }
        let implicit = session.names.entry(constant).implicit as usize;
        if implicit > 0 {
            lines.push(format!("% with {}", crate::summary::counted(implicit, "implicit argument")));
            lines.extend(local.classifier.into_iter().flat_map(|ty| ["% here".into(), format!("{word} : {ty}")]));
        }
    } else {
        lines.push(format!("{word} : {}", local.classifier?));
        lines.extend(local.value.map(|value| format!("  = {value}")));
    }
    if !local.scope.is_empty() {
        lines.push("% in scope".into());
        lines.extend(local.scope);
    }
    Some(lines)
}

/// In the Twelf dialect, reconstruction runs again and records what it finds. It may fail later than `word`.
fn reconstructed(session: &Session, declaration: &Declaration, word: Span) -> Option<Local> {
    let (description, is_hole) = session.twelf.ask(&session.names, &declaration.terms, |job| {
        job.record_observations();
        reconstruct(job, declaration, word);
        let observation = *job.observations().iter().rfind(|observation| observation.span == word)?;
        Some((job.describe(observation).ok()?, matches!(observation.role, Role::Hole(_))))
    })?;
    let Description { classifier, value, scope, legend } = &description;
    let scope = &scope[scope.len().saturating_sub(SHOWN_VARIABLES)..];
    let terms: Vec<_> =
        scope.iter().map(|(_, ty)| ty).chain([classifier]).chain(value).map(packed::Term::root).collect();
    let (display, symbols) = (Display::new(&session.names, legend, &terms), session.names.symbols());
    let show = |term: &packed::Term| display.show(term.root());
    let binding = |(name, ty): &(Name, _)| format!("{} : {}", symbols.text(lf_syntax::Symbol(name.0)), show(ty));
    let value = value.as_ref().filter(|_| is_hole).map(show);
    Some(Local { classifier: Some(show(classifier)), value, scope: scope.iter().map(binding).collect() })
}

/// Reconstructs the part of the declaration that holds `word`, for the observations alone.
fn reconstruct(job: &mut Reconstruction<'_>, declaration: &Declaration, word: Span) {
    match &declaration.kind {
        DeclarationKind::Constant(constant) => _ = job.constant(constant),
        DeclarationKind::Directive(Directive::Theorem(theorem)) => _ = job.theorem(theorem),
        DeclarationKind::Directive(Directive::Solve(solve)) => _ = job.goal(solve.goal, &solve.defines),
        DeclarationKind::Directive(Directive::Query(query) | Directive::QueryTabled(query)) => {
            _ = job.goal(query.goal, &[]);
        }
        DeclarationKind::Directive(Directive::Block(_, block)) => {
            _ = job.telescope(&[&block.some[..], &block.block[..]].concat(), None);
        }
        DeclarationKind::Directive(Directive::Mode(specs) | Directive::Unique(specs) | Directive::Covers(specs)) => {
            if let Some(ModeForm::Full(binders, ty)) = specs.iter().find(|it| holds(it.span, word)).map(|it| &it.form) {
                _ = job.telescope(&binders.iter().map(|moded| moded.1).collect::<Vec<_>>(), Some(*ty));
            }
        }
        _ => {}
    }
}

fn holds(outer: Span, inner: Span) -> bool {
    outer.join(inner) == outer
}

/// In explicit LF the types of variables are their labels, which the kernel restores if the term is right.
fn explicit(session: &Session, Declaration { kind, terms, .. }: &Declaration, word: Span) -> Option<Local> {
    let DeclarationKind::Constant(Constant { classifier, definition, .. }) = *kind else { return None };
    let resolve = |term| Resolver::new().resolve(&session.names, &[], terms, term).ok();
    let root = classifier.into_iter().chain(definition).find(|&part| holds(terms.span(part), word))?;
    let written = resolve(root)?;
    let labelled = match classifier.filter(|&classifier| classifier != root).and_then(resolve) {
        Some(classifier) => session.checker.check(&[], &written, &classifier),
        None => session.checker.infer(&[], &written).map(|inferred| inferred.term),
    };
    let labelled = labelled.unwrap_or(written);
    let context = binders_around(terms, root, labelled.root(), word)?;

    let hints: Vec<Name> = context.iter().map(|binding| binding.0).collect();
    let variables = printer(session).name_variables(&hints, &[labelled.root()]);
    let show = |level: usize| Some(printer(session).print_in(&variables[..level], context[level].1?));
    let name_here = |(id, term)| if let Term::Name(name) = term { Some((name, terms.span(id))) } else { None };
    let binders = terms.binders().iter().map(|binder| (binder.name.symbol, binder.name.span));
    let (symbol, _) = terms.iter().filter_map(name_here).chain(binders).find(|name| name.1 == word)?;
    let named = (0..hints.len()).rev().filter(|&level| hints[level] != Name::NONE).take(SHOWN_VARIABLES);
    let mut scope: Vec<_> =
        named.filter_map(|level| Some(format!("{} : {}", variables[level], show(level)?))).collect();
    scope.reverse();
    Some(Local { classifier: hints.iter().rposition(|&name| name == hint(symbol)).and_then(show), value: None, scope })
}

/// The binders of `packed` that enclose `word` or bind it, outermost first. `packed` is `term` with more labels.
fn binders_around<'p>(
    terms: &Terms,
    mut term: TermId,
    mut packed: TermRef<'p>,
    word: Span,
) -> Option<Vec<(Name, Option<TermRef<'p>>)>> {
    let mut context = Vec::new();
    loop {
        let children: Vec<_> = packed.children().collect();
        let (parts, binder): (Vec<TermId>, Option<Binder>) = match terms[term] {
            Term::App(..) => {
                let (head, arguments) = terms.spine(term);
                (Some(head).filter(|_| packed.tag() == Tag::Apply).into_iter().chain(arguments).collect(), None)
            }
            Term::Arrow(first, second) | Term::Ascription(first, second) => (vec![first, second], None),
            Term::Pi(binder, body) | Term::Lambda(binder, body) => {
                (terms[binder].label.into_iter().chain([body]).collect(), Some(terms[binder]))
            }
            _ => return Some(context),
        };
        let from_last = parts.iter().rev().position(|&part| holds(terms.span(part), word));
        if let Tag::Pi(name) | Tag::Lam(name) | Tag::BareLam(name) = packed.tag()
            && (from_last == Some(0) || binder.is_some_and(|binder| binder.name.span == word))
        {
            context.push((name, children.iter().rev().nth(1).copied()));
        }
        let Some(from_last) = from_last else { return Some(context) };
        (term, packed) = (parts[parts.len() - 1 - from_last], *children.iter().rev().nth(from_last)?);
    }
}

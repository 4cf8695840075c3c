//! `lf verify`: a stored derivation is matched against the loaded declarations, and the verifier decides.

use std::collections::HashMap;
use std::path::Path;

use lf_certify::json::{self, Document, ReadError};
use lf_certify::{fills_in, fills_in_inferred};
use lf_check::{Checker, Declaration};
use lf_core::declarative::{self, BadStep, Fault, Judgment};
use lf_core::packed::{Term, TermRef};
use lf_core::terms::{Context, Expr, Store};
use lf_core::{Const, Limit, Meter, Metered, Name};
use lf_draw::Notation;
use lf_elab::hint;
use lf_elab::{FileId, Place};
use lf_syntax::Span;

use crate::excerpt::Excerpt;
use crate::{Answer, Stop, read};
use lf_driver::questions::{Inquiry, wording};
use lf_driver::{Diagnostic, Dialect, Session};

/// The most work that goes into showing a judgment in a message, and the most premises that are shown.
const SHOWING_WORK: u64 = 20_000;
const SHOWN_PREMISES: usize = 4;

/// Verifies the derivation at `path`, or else on standard input, and answers with its judgment. That must be in
/// `context`, if one is given.
pub fn verify(session: &mut Session, path: Option<&Path>, context: Option<&str>) -> Answer {
    let file = session.read(|reader| match path {
        Some(path) => reader.read(path, Dialect::Lf, None),
        None => reader.read_from("<stdin>", std::io::stdin().lock(), Dialect::Lf),
    });
    match file.map(|file| verify_file(&mut session.inquiry(), file, context)) {
        Some(Ok(text)) => Answer { text, ..Answer::default() },
        Some(Err(stop)) => Answer { diagnostics: vec![*stop], ..Answer::default() },
        None => Answer::default(),
    }
}

fn verify_file(inquiry: &mut Inquiry<'_>, file: FileId, context: Option<&str>) -> Result<String, Stop> {
    let context = context.map(|context| read::read(inquiry, context, &[])).transpose()?;
    let (source, limits) = (inquiry.sources[file].clone(), inquiry.options.limits.clone());
    let document = json::read(source.text().as_bytes(), limits, &mut |name| hint(inquiry.names.intern(name)));
    let mut stored = Stored { inquiry, file, excerpt: Excerpt::default() };
    let mut document = document.map_err(|error| stored.unreadable(error))?;
    stored.excerpt = stored.find_declarations(&document)?;
    stored.match_signature(&mut document)?;
    let proved = declarative::verify(&mut document.store, &document.derivation)
        .map_err(|bad| stored.refuted(&mut document, bad))?;

    let stopped = |limit| stored.limit(limit, "reading the verified judgment");
    let sentence = stored.notation().judgment(&mut document.store, proved).map_err(stopped)?;
    if let Some(required) = context
        && !stored.is_context(&mut document.store, proved.context, &required.context).map_err(stopped)?
    {
        let place = stored.place(Some(json::Place::Step(document.derivation.conclusion.index())));
        return Err(wording::other_context(&sentence.to_string(), place).into());
    }
    stored.check_the_rest()?;
    Ok(format!("{sentence}\n"))
}

/// A derivation's file, and the signature that it is verified against.
struct Stored<'a> {
    inquiry: &'a Inquiry<'a>,
    file: FileId,
    /// The declarations that it carries.
    excerpt: Excerpt,
}

impl Stored<'_> {
    fn text(&self) -> &str {
        self.inquiry.sources[self.file].text()
    }

    /// Where a row is written, or else the start of the file.
    fn place(&self, row: Option<json::Place>) -> Place {
        let range = row.and_then(|row| json::locate(self.text(), row)).unwrap_or(0..0);
        Place { file: self.file, span: Span::new(range.start, range.end) }
    }

    fn limit(&self, limit: Limit, doing: &str) -> Diagnostic {
        wording::limit(self.inquiry.options, limit, doing, self.place(None))
    }

    fn unreadable(&self, error: ReadError) -> Diagnostic {
        let place = match error {
            ReadError::Limit(limit) => return self.limit(limit, "reading the derivation"),
            ReadError::Syntax { line, column, .. } => {
                let start: usize = self.text().split_inclusive('\n').take(line - 1).map(str::len).sum();
                Place { file: self.file, span: Span::new(start + column - 1, start + column) }
            }
            ReadError::Row(row, _) => self.place(Some(row)),
            _ => self.place(None),
        };
        wording::malformed(&error, place)
    }

    fn notation(&self) -> Notation<'_> {
        Notation::of_excerpt(self.inquiry.names, &self.excerpt.0)
    }

    /// Whether `full` is the context `written`, but for names and omitted labels.
    fn is_context(&self, store: &mut Store, full: Context, written: &[(Name, Term)]) -> Result<bool, Limit> {
        let types: Vec<_> = store.bindings(full).collect();
        let mut pairs = types.iter().zip(written.iter().rev());
        pairs.try_fold(types.len() == written.len(), |so_far, (&(_, full), (_, written))| {
            Ok(so_far && self.is_written(store, full.into(), written.root())?)
        })
    }

    fn is_written(&self, store: &mut Store, full: Expr, written: TermRef<'_>) -> Result<bool, Limit> {
        let written = store.unpack(self.excerpt.term(written).root())?;
        fills_in(store, full, written)
    }

    /// The declaration that each row stands for. They must be in the order of the files.
    fn find_declarations(&self, document: &Document) -> Result<Excerpt, Stop> {
        let (names, mut unclaimed, mut found) = (&*self.inquiry.names, HashMap::<_, Vec<_>>::new(), Vec::new());
        for constant in (0..names.entries().len() as u32).rev().map(Const) {
            unclaimed.entry(names.text(constant)).or_default().push(constant);
        }
        for (row, name) in document.constants.iter().enumerate() {
            let name = name.as_deref().unwrap_or("_");
            match unclaimed.get_mut(name).and_then(Vec::pop) {
                Some(constant) if found.last() < Some(&constant) => found.push(constant),
                Some(constant) => return Err(self.mismatch(row, constant, "place in the order")),
                None => return Err(wording::not_in_file(name, self.place(Some(json::Place::Declaration(row)))).into()),
            }
        }
        Ok(Excerpt(found))
    }

    /// Each row must declare what the files do, and may add only what they leave out.
    fn match_signature(&self, document: &mut Document) -> Result<(), Stop> {
        for (row, &constant) in self.excerpt.0.iter().enumerate() {
            let differing = self.differing_part(&mut document.store, Const(row as u32), constant);
            if let Some(part) = differing.map_err(|limit| self.limit(limit, "matching the signature"))? {
                return Err(self.mismatch(row, constant, part));
            }
        }
        Ok(())
    }

    fn mismatch(&self, row: usize, constant: Const, part: &str) -> Stop {
        let (name, entry) = (self.inquiry.names.text(constant), self.inquiry.names.entry(constant));
        let carried = self.place(Some(json::Place::Declaration(row)));
        wording::other_declaration(name, part, Place { span: entry.declaration, ..entry.place }, carried).into()
    }

    /// A judgment means nothing in an invalid signature, so the kernel checks files that the derivation does not cover.
    fn check_the_rest(&self) -> Result<(), Stop> {
        let Inquiry { options, names, unchecked, .. } = self.inquiry;
        let Some(declarations) = unchecked.filter(|all| all.len() > self.excerpt.0.len()) else { return Ok(()) };
        let mut checker = Checker::new(options.limits.clone());
        names.lend_domains(&mut checker);
        declarations.iter().zip(names.entries()).try_for_each(|(declaration, entry)| {
            checker
                .declare(declaration)
                .map(drop)
                .map_err(|it| wording::rejection(self.inquiry.view(), &it, entry.place).into())
        })
    }

    fn differing_part(&self, store: &mut Store, row: Const, constant: Const) -> Result<Option<&'static str>, Limit> {
        let unchecked = self.inquiry.unchecked.and_then(|all| all.get(constant.index()));
        let irrelevant_kind = unchecked.and_then(Declaration::irrelevant_kind);
        if store.is_irrelevant(row)
            != (irrelevant_kind.is_some() || self.inquiry.checker.signature().is_irrelevant(constant))
        {
            return Ok(Some("equality"));
        }
        let (classifier, body) = match unchecked {
            Some(Declaration::Constant { classifier }) => (irrelevant_kind.or(Some(classifier.root())), None),
            Some(Declaration::Definition { classifier, body }) => {
                (classifier.as_ref().map(Term::root), Some(body.root()))
            }
            Some(Declaration::Failed { .. }) => return Ok(Some("declaration")),
            None => {
                let mut parts = self.inquiry.checker.signature().parts(constant);
                let Some(classifier) = parts.next() else { return Ok(Some("declaration")) };
                (Some(classifier), parts.next())
            }
        };
        let carried = &store.signature()[row.index()];
        let (carried_classifier, carried_body) = (carried.classifier, carried.definition);
        if !classifier.map_or(Ok(true), |classifier| self.is_written(store, carried_classifier, classifier))? {
            return Ok(Some("type or kind"));
        }
        let is_same = match (carried_body, body) {
            (Some(full), Some(written)) if classifier.is_none() => {
                let written = store.unpack(self.excerpt.term(written).root())?;
                fills_in_inferred(store, full, written)?
            }
            (Some(full), Some(written)) => self.is_written(store, full, written)?,
            (carried, written) => carried.is_none() && written.is_none(),
        };
        Ok((!is_same).then_some("definition"))
    }

    fn refuted(
        &self,
        Document { store, derivation, .. }: &mut Document,
        BadStep { step, fault }: BadStep,
    ) -> Diagnostic {
        let (number, place) = (step.index(), self.place(Some(json::Place::Step(step.index()))));
        let Some(bad) = derivation.steps.get(number) else {
            return wording::no_such_step(number, derivation.steps.len(), place);
        };
        let said = wording::bad_step(self.inquiry.view(), number, bad.rule.name(), &fault, place);
        if matches!(fault, Fault::Limit(_)) {
            return said;
        }
        let premises = bad.premises.iter().filter(|&&premise| premise < step).take(SHOWN_PREMISES);
        let premises = premises.map(|at| (format!("step {}", at.index()), derivation.steps[at.index()].conclusion));
        let mut shown: Vec<(String, Judgment)> = premises.chain([("it states".into(), bad.conclusion)]).collect();
        if let Fault::Conclusion(expected) = fault {
            shown.push(("the rule gives".into(), expected));
        }
        let mut limits = self.inquiry.options.limits.clone();
        limits.work = SHOWING_WORK;
        shown.into_iter().fold(said, |said, (title, judgment)| {
            *store.meter() = Meter::new(limits.clone());
            let sentence = self.notation().judgment(store, judgment);
            said.exhibit(title, sentence.map_or("(too large to show)".into(), |sentence| sentence.to_string()), None)
        })
    }
}

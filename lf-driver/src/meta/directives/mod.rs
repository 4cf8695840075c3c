//! Reading a directive: what all have in common, and what becomes of one that is refused or trusted.

mod arguments;
mod effects;

use lf_core::Const;
use lf_elab::{FileId, Place};
use lf_meta::internal::{Check, Fact, Requirement};
use lf_syntax::directive::{CallPattern, Directive, ModeSpec};
use lf_syntax::{Declaration, DeclarationKind, Ident, Span};

use super::{messages, schedule};
use crate::{Diagnostic, Session, Severity, twelf};

/// Why a directive is not taken; `None` if that has been reported or counted.
type Refusal = Option<Box<Diagnostic>>;
type Read<T = ()> = Result<T, Refusal>;

fn refuse<T>(diagnostic: Diagnostic) -> Read<T> {
    Err(Some(Box::new(diagnostic)))
}

/// A family, where a directive names it.
#[derive(Clone, Copy)]
struct Subject {
    family: Const,
    place: Place,
}

struct Reader<'r> {
    session: &'r mut Session,
    file: FileId,
    declaration: &'r Declaration,
    keyword: &'static str,
    /// Whether `%trustme` waives the directive's check.
    is_trusted: bool,
    /// Whether its families have been found, with the right number of arguments. Not even `%trustme` waives that.
    is_well_formed: bool,
    /// The families of which it has stated something.
    subjects: Vec<Const>,
}

/// Records a directive and schedules its check.
pub(crate) fn directive(session: &mut Session, file: FileId, declaration: &Declaration) {
    let DeclarationKind::Directive(directive) = &declaration.kind else { return };
    let is_trusted = declaration.trustme.is_some() && !matches!(directive, Directive::Theorem(_));
    let mut reader = Reader {
        session,
        file,
        declaration,
        keyword: directive.keyword(),
        is_trusted,
        is_well_formed: false,
        subjects: Vec::new(),
    };
    let outcome = reader.read(directive);
    if is_trusted || matches!(directive, Directive::Assert(_) | Directive::Thaw(_)) {
        reader.take_on_trust();
    }
    match outcome {
        Ok(()) => {}
        Err(Some(mut refusal)) if is_trusted && reader.is_well_formed => {
            refusal.severity = Severity::Warning;
            session.report(refusal.note("this is no error after `%trustme`, but the directive has no effect"));
        }
        Err(refusal) => {
            reader.excuse(directive);
            refusal.into_iter().for_each(|refusal| session.report(*refusal));
        }
    }
}

impl Reader<'_> {
    fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    fn keyword_place(&self) -> Place {
        twelf::keyword_place(self.file, self.declaration, self.keyword)
    }

    fn record(&mut self, subject: Subject, requirement: Requirement, fact: Fact) {
        self.session.meta.tables.record(subject.family, fact);
        self.session.meta.stated.insert((subject.family, requirement), subject.place);
        self.subjects.push(subject.family);
    }

    fn check(&mut self, subject: Subject, check: Check) {
        if !self.is_trusted {
            schedule::add(self.session, check, subject.family, subject.place);
        }
    }

    fn freeze(&mut self, family: Const) {
        let place = self.place(self.declaration.span);
        self.session.meta.tables.freeze(family);
        self.session.meta.frozen_at.entry(family).or_insert(place);
    }

    fn take_on_trust(&mut self) {
        let session = &mut *self.session;
        self.subjects.dedup();
        if session.options.allow_unsafe {
            let families = self.subjects.iter().map(|&family| session.names.text(family));
            session.summary.trusted.push([self.keyword].into_iter().chain(families).collect::<Vec<_>>().join(" "));
            self.subjects.iter().for_each(|&family| session.meta.ledger.trust(family));
        } else {
            self.subjects.iter().for_each(|&family| session.meta.ledger.damage(Some(family)));
            let trustme = self.declaration.trustme.map(|span| ("%trustme", self.place(span)));
            let (keyword, place) = trustme.unwrap_or((self.keyword, self.keyword_place()));
            self.session.report(messages::needs_unsafe(keyword, place));
        }
    }

    /// A directive that was not taken is not also missed by later ones.
    fn excuse(&mut self, directive: &Directive) {
        let of_patterns = |patterns: &[CallPattern]| patterns.iter().map(|pattern| pattern.family).collect();
        let of_specs = |specs: &[ModeSpec]| specs.iter().filter_map(|spec| self.written_family(spec)).collect();
        let (names, requirements): (Vec<Ident>, &[Requirement]) = match directive {
            Directive::Mode(specs) => (of_specs(specs), &[Requirement::Mode]),
            Directive::Unique(specs) => (of_specs(specs), &[Requirement::Uniqueness]),
            Directive::Worlds(_, patterns) => (of_patterns(patterns), &[Requirement::World]),
            Directive::Terminates(it) => (of_patterns(&it.patterns), &[Requirement::Order]),
            Directive::Total(it) => (of_patterns(&it.patterns), &[Requirement::Order, Requirement::Totality]),
            Directive::Reduces(it) => (of_patterns(&it.patterns), &[Requirement::Reduction]),
            _ => return,
        };
        let Session { meta, names: known, .. } = self.session;
        for family in names.iter().filter_map(|name| known.lookup(name.symbol)) {
            meta.excused.extend(requirements.iter().map(|&requirement| (family, requirement)));
            meta.ledger.fault(family);
            if matches!(directive, Directive::Total(_)) {
                meta.ledger.claim(family);
            }
        }
    }

    /// Refuses the directive, which needs another that `subject` lacks.
    fn lacks<T>(&mut self, subject: Subject, requirement: Requirement) -> Read<T> {
        if !self.is_trusted && messages::is_excused(self.session, subject.family, requirement) {
            return Err(None);
        }
        let message = messages::lacks(self.session, subject.family, requirement, &format!("`{}`", self.keyword));
        refuse(message.label(subject.place, ""))
    }
}

//! Reading a directive: what all have in common, and what becomes of one that is refused or trusted.

mod arguments;
mod effects;
mod refusal;

use lf_core::Const;
use lf_syntax::directive::{CallPattern, Directive, ModeSpec};
use lf_syntax::{Binder, Declaration, DeclarationKind, FileId, Ident, Place, Span, Symbol, TermId};
use lf_unify::{OpenTerm, Signature, Store};
use rustc_hash::FxHashMap;

use crate::check::Check;
use crate::development::Development;
use crate::findings::Requirement;
use crate::ledger::Outcome;
pub use crate::orders::OrderError;
use crate::proofs::Evidence;
use crate::tables::{Fact, Facts};
pub use arguments::resolve;
pub use refusal::{Reason, Refusal};

/// What reading a directive needs of the program that loads it.
pub trait Host {
    /// The constants so far.
    fn signature(&self) -> &Signature;

    /// The constant that a name stands for, even if its declaration has failed.
    fn lookup(&self, name: Symbol) -> Option<Const>;

    /// Runs a task whose input has `size` bytes, in an empty store.
    fn with_store<T>(&mut self, size: usize, task: impl FnOnce(&mut Store<'_>) -> T) -> T;

    /// Reconstructs the directive's type `{binders} atom`, and runs a task on it. `None` if that fails, or the task does.
    fn with_type<T>(
        &mut self,
        binders: &[Binder],
        atom: TermId,
        task: impl FnOnce(&mut Store<'_>, OpenTerm) -> Result<T, lf_core::Limit>,
    ) -> Option<T>;
}

/// What has become of a directive.
#[derive(Clone, Debug, Default)]
pub struct Ruling {
    /// If it is taken on trust: the families of which it states something.
    pub on_trust: Option<Vec<Const>>,
    /// Why it is not taken, or not in full.
    pub refusal: Option<Refusal>,
    /// Whether `%trustme` makes the refusal no error.
    pub is_waived: bool,
    /// What it would have supplied, had it not been refused.
    pub unsupplied: Vec<(Const, Requirement)>,
}

/// A family, where a directive names it.
#[derive(Clone, Copy)]
struct Subject {
    family: Const,
    span: Span,
}

struct Reader<'r, H> {
    development: &'r mut Development,
    host: &'r mut H,
    file: FileId,
    declaration: &'r Declaration,
    /// Whether `%trustme` waives the directive's check.
    is_trusted: bool,
    /// Whether its families have been found, with the right number of arguments. Not even `%trustme` waives that.
    is_well_formed: bool,
    /// The families of which it has stated something.
    subjects: Vec<Const>,
    /// Where it has last named each family that has a check.
    checked: FxHashMap<Const, Place>,
}

impl Development {
    /// Records a directive, and puts off its checks.
    ///
    /// The family of a `%theorem` must have been admitted, and no check may be waiting at a `%thaw`. Whatever is not
    /// about the metatheory has no effect, nor has a `%block`: see [`Development::name_block`].
    pub fn state(&mut self, host: &mut impl Host, file: FileId, declaration: &Declaration) -> Ruling {
        let DeclarationKind::Directive(directive) = &declaration.kind else { return Ruling::default() };
        let is_trusted = declaration.trustme.is_some() && !matches!(directive, Directive::Theorem(_));
        let mut reader = Reader {
            checked: FxHashMap::default(),
            development: self,
            host,
            file,
            declaration,
            is_trusted,
            is_well_formed: false,
            subjects: Vec::new(),
        };
        let mut ruling = Ruling { refusal: reader.read(directive).err(), ..Ruling::default() };
        if is_trusted || matches!(directive, Directive::Assert(_) | Directive::Thaw(_)) {
            ruling.on_trust = Some(reader.take_on_trust());
        }
        if let Some(Refusal { reason, .. }) = &ruling.refusal {
            ruling.is_waived = is_trusted && reader.is_well_formed;
            if !ruling.is_waived {
                reader.development.ledger.count(reason.outcome());
                ruling.unsupplied = reader.give_up(directive);
            }
        }
        ruling
    }
}

impl<H: Host> Reader<'_, H> {
    fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    fn facts(&self) -> Facts<'_> {
        self.development.facts(self.host.signature())
    }

    fn record(&mut self, subject: Subject, requirement: Requirement, fact: Fact) {
        let place = self.place(subject.span);
        self.development.tables.record(self.host.signature(), subject.family, fact);
        self.development.stated_at.insert((subject.family, requirement), place);
        self.subjects.push(subject.family);
    }

    fn check(&mut self, subject: Subject, check: Check) {
        let place = self.place(subject.span);
        if matches!(check, Check::Modes | Check::Unique(_) | Check::Reduces(_)) {
            self.development.replaced.extend(self.checked.insert(subject.family, place));
        }
        let job = self.development.job(self.host.signature(), check, subject.family, place);
        if self.is_trusted {
            self.development.proofs.add(&job, || Evidence::Trust);
        } else {
            self.development.schedule.add(job);
        }
    }

    fn freeze(&mut self, family: Const) {
        let place = self.place(self.declaration.span);
        self.development.tables.freeze(family);
        self.development.frozen_at.entry(family).or_insert(place);
    }

    fn take_on_trust(&mut self) -> Vec<Const> {
        let Development { ledger, allows_trust, .. } = self.development;
        self.subjects.dedup();
        if *allows_trust {
            self.subjects.iter().for_each(|&family| ledger.trust(family));
        } else {
            self.subjects.iter().for_each(|&family| ledger.doubt(family));
            ledger.count(Outcome::Undecided);
        }
        std::mem::take(&mut self.subjects)
    }

    /// Counts a refused directive against its families, and gives what they are left without.
    fn give_up(&mut self, directive: &Directive) -> Vec<(Const, Requirement)> {
        let of_patterns = |patterns: &[CallPattern]| patterns.iter().map(|pattern| pattern.family).collect();
        let of_specs = |specs: &[ModeSpec]| specs.iter().filter_map(|spec| self.written_family(spec)).collect();
        let (names, requirements): (Vec<Ident>, &[Requirement]) = match directive {
            Directive::Mode(specs) => (of_specs(specs), &[Requirement::Mode]),
            Directive::Unique(specs) => (of_specs(specs), &[Requirement::Uniqueness]),
            Directive::Worlds(_, patterns) => (of_patterns(patterns), &[Requirement::World]),
            Directive::Terminates(it) => (of_patterns(&it.patterns), &[Requirement::Order]),
            Directive::Total(it) => (of_patterns(&it.patterns), &[Requirement::Order, Requirement::Totality]),
            Directive::Reduces(it) => (of_patterns(&it.patterns), &[Requirement::Reduction]),
            _ => return Vec::new(),
        };
        let mut unsupplied = Vec::new();
        for family in names.iter().filter_map(|name| self.host.lookup(name.symbol)) {
            unsupplied.extend(requirements.iter().map(|&requirement| (family, requirement)));
            self.development.ledger.fault(family);
            if matches!(directive, Directive::Total(_)) {
                self.development.ledger.claim(family);
            }
        }
        unsupplied
    }
}

//! Adding constants of the Twelf dialect, and looking them up.

use lf_check::Declaration;
use lf_core::Const;
use lf_elab::Names;
use lf_elab::twelf::{Error, ForeignParts, Reconstructed, ReconstructionFault, Reconstructor};
use lf_meta::Development;
use lf_prove::Loaded;
use lf_report::{Diagnostic, Sources};
use lf_syntax::{FileId, Ident, Place, Span, Symbol, Terms};
use lf_unify::{Meaning, Signature};
use rustc_hash::FxHashSet;

use crate::options::Options;
use crate::reporter::Reporter;
use crate::wording::{self, View, twelf as words};

/// What the [`Elaborator`] keeps from one declaration to the next, besides the signature.
#[derive(Clone, Default)]
pub(crate) struct Elaboration {
    /// The last constants of the reconstructed signature, which the kernel has yet to see.
    pub queue: Vec<Declaration>,
    /// The missing constants that have been reported.
    pub undeclared: FxHashSet<Symbol>,
    pub foreign: ForeignParts,
}

/// What a stage of the Twelf dialect is lent. It has no kernel, which checks earlier declarations meanwhile.
pub(crate) struct Elaborator<'a> {
    pub options: &'a Options,
    pub sources: &'a Sources,
    pub names: &'a mut Names,
    pub reconstructor: &'a mut Reconstructor,
    pub reporter: &'a mut Reporter,
    pub state: &'a mut Elaboration,
}

impl Elaborator<'_> {
    pub fn view(&self) -> View<'_> {
        View { options: self.options, sources: self.sources, names: self.names, signature: self.signature() }
    }

    pub fn signature(&self) -> &Signature {
        &self.reconstructor.signature
    }

    pub fn with_prover<T>(&self, development: &Development, task: impl FnOnce(Loaded<'_>) -> T) -> T {
        let (names, sources, limits) = (&*self.names, self.sources, &self.options.proof_limits());
        task(Loaded { names, signature: self.signature(), development, sources, limits })
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.reporter.report(self.sources, diagnostic);
    }

    /// Adds a constant whose whole declaration lies at `span`, and queues it for the kernel.
    pub fn declare(&mut self, file: FileId, name: Ident, span: Span, mut reconstructed: Reconstructed) -> Const {
        let place = Place { file, span: name.span };
        match self.reconstructor.submit(self.names, &mut reconstructed, &mut self.state.queue) {
            Ok(constant) => self.names.declare_parts(constant, place, span),
            Err(reached) => {
                self.report(words::limit_reached(self.view(), reached, place));
                return self.declare_failed(file, name, span);
            }
        }
        self.names.declare(name.symbol, place, span, reconstructed.sources.len() as u32)
    }

    /// Adds a constant whose declaration failed, so that its uses are not reported too.
    pub fn declare_failed(&mut self, file: FileId, name: Ident, span: Span) -> Const {
        self.reconstructor.signature.push_failed();
        self.state.queue.push(Declaration::Failed { classifier: None });
        self.names.declare(name.symbol, Place { file, span: name.span }, span, 0)
    }

    /// The constant that a directive names, unless it is undeclared or has failed, which is then reported or counted.
    pub fn lookup(&mut self, file: FileId, name: Ident) -> Option<Const> {
        let Some(constant) = self.names.lookup(name.symbol) else {
            let place = Place { file, span: name.span };
            self.report_undeclared(name.symbol, |view| wording::undeclared(view.names, name.symbol, &[], place));
            return None;
        };
        if self.names.entry(constant).is_foreign {
            let place = Place { file, span: name.span };
            self.report_undeclared(name.symbol, |view| {
                wording::products::foreign_constant(view.names, constant, place)
            });
            return None;
        }
        if self.signature().entry(constant).meaning == Meaning::Failed {
            self.reporter.summary.skipped += 1;
            return None;
        }
        Some(constant)
    }

    /// Reports why some of `terms` could not be reconstructed. `place` is the declaration's name or keyword.
    pub fn report_error(&mut self, place: Place, terms: &Terms, error: &Error) {
        self.report_error_in(place, None, terms, error);
    }

    /// As [`Elaborator::report_error`], for what seems to be a clause of `family`.
    pub fn report_error_in(&mut self, place: Place, family: Option<Const>, terms: &Terms, error: &Error) {
        let diagnostic =
            |view: View<'_>| words::in_clause(view, words::diagnostic(view, place, terms, error), place, family);
        match error.0.fault {
            ReconstructionFault::DependsOnFailed(used) if self.names.entry(used).is_foreign => {
                self.report_undeclared(self.names.entry(used).name, diagnostic)
            }
            ReconstructionFault::DependsOnFailed(_) => self.reporter.summary.skipped += 1,
            ReconstructionFault::Undeclared { symbol, .. }
                if terms.binders().iter().all(|binder| binder.name.symbol != symbol) =>
            {
                self.report_undeclared(symbol, diagnostic);
            }
            _ => self.report(diagnostic(self.view())),
        }
    }

    /// Whether the `text` names something that depends on objects outside plain LF or canonical forms, so that `what` it claims cannot be
    /// judged. That is then reported at `place`.
    pub fn meets_foreign_case(&mut self, what: &str, text: &str, place: Place) -> bool {
        if self.signature().has_folded() {
            self.report(words::not_canonical(what, place));
            return true;
        }
        let case = self.state.foreign.case_below(&self.reconstructor.signature, self.names.constants_in(text));
        case.inspect(|&case| self.report(wording::products::foreign_case(self.names, what, case, Some(place))))
            .is_some()
    }

    /// A constant that is missing is one mistake, however often it is used.
    fn report_undeclared(&mut self, name: Symbol, diagnostic: impl FnOnce(View<'_>) -> Diagnostic) {
        if self.state.undeclared.insert(name) {
            self.report(diagnostic(self.view()));
        } else {
            self.reporter.summary.skipped += 1;
        }
    }
}

/// The place of a directive's keyword.
pub(crate) fn keyword_place(file: FileId, declaration: &lf_syntax::Declaration, keyword: &str) -> Place {
    let start = declaration.span.start as usize;
    Place { file, span: Span::new(start, start + keyword.len()) }
}

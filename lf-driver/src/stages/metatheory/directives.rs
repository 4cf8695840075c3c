//! Hands directives to the development, and declares the constants that name blocks.

use lf_core::{Const, Limit};
use lf_elab::Names;
use lf_elab::twelf::{Error, Reconstructor};
use lf_meta::directives::{Host, Reason, Refusal, resolve};
use lf_report::Severity;
use lf_syntax::directive::Directive;
use lf_syntax::{Binder, Declaration, DeclarationKind, FileId, Ident, Place, Symbol, TermId, Terms};
use lf_unify::{Meaning, OpenTerm, Signature, Sort, Store};

use super::Metatheory;
use crate::stages::elaborator::{Elaborator, keyword_place};
use crate::wording::metatheory as words;

/// What the development sees of the loader while it reads one directive.
pub(super) struct Scope<'s> {
    names: &'s Names,
    reconstructor: &'s mut Reconstructor,
    terms: &'s Terms,
    /// Why the directive's terms could not be reconstructed.
    error: Option<Error>,
}

impl<'s> Scope<'s> {
    pub fn of(elab: &'s mut Elaborator<'_>, terms: &'s Terms) -> Self {
        Scope { names: elab.names, reconstructor: elab.reconstructor, terms, error: None }
    }
}

impl Host for Scope<'_> {
    fn signature(&self) -> &Signature {
        &self.reconstructor.signature
    }

    fn lookup(&self, name: Symbol) -> Option<Const> {
        self.names.lookup(name)
    }

    fn with_store<T>(&mut self, size: usize, task: impl FnOnce(&mut Store<'_>) -> T) -> T {
        self.reconstructor.with_store(size, task)
    }

    fn with_type<T>(
        &mut self,
        binders: &[Binder],
        atom: TermId,
        task: impl FnOnce(&mut Store<'_>, OpenTerm) -> Result<T, Limit>,
    ) -> Option<T> {
        let result = self.reconstructor.reconstruct(self.names, self.terms, |job| {
            let ty = job.telescope(binders, Some(atom))?;
            Ok(task(&mut job.store, ty)?)
        });
        result.map_err(|error| self.error = Some(error)).ok()
    }
}

/// A directive, where it stands.
#[derive(Clone, Copy)]
struct PlacedDirective<'d> {
    file: FileId,
    declaration: &'d Declaration,
    keyword: &'static str,
}

impl PlacedDirective<'_> {
    fn keyword_place(self) -> Place {
        keyword_place(self.file, self.declaration, self.keyword)
    }
}

impl Metatheory {
    /// Records a directive and puts off its check.
    pub fn directive(&mut self, elab: &mut Elaborator<'_>, file: FileId, declaration: &Declaration) {
        let DeclarationKind::Directive(directive) = &declaration.kind else { return };
        let written = PlacedDirective { file, declaration, keyword: directive.keyword() };
        match directive {
            Directive::Block(name, block) => {
                if let Some(name) =
                    self.declare_block(elab, written, *name, &[&block.some[..], &block.block[..]].concat())
                {
                    self.development.name_block(elab.signature(), name, block.some.len());
                }
            }
            Directive::BlockUnion(name, parts) => self.declare_union(elab, written, *name, parts),
            Directive::Prove(_, claim) | Directive::Establish(_, claim) => {
                return self.prove(elab, written.keyword_place(), declaration, claim);
            }
            Directive::Assert(patterns) => {
                self.asserted
                    .extend(patterns.iter().filter_map(|it| Some((elab.names.lookup(it.family.symbol)?, it.clone()))));
            }
            Directive::Theorem(theorem) => {
                self.formulas.extend(elab.names.lookup(theorem.name.symbol).map(|it| (it, declaration.clone().into())));
            }
            Directive::Thaw(_) => self.check_pending(elab, self.pending()),
            _ => {}
        }
        let mut scope = Scope::of(elab, &declaration.terms);
        let ruling = self.development.state(&mut scope, file, declaration);
        if let Some(error) = scope.error {
            elab.report_error(written.keyword_place(), &declaration.terms, &error);
        }
        if let Some(families) = &ruling.on_trust {
            self.report_trust(elab, written, families);
        }
        match &ruling.refusal {
            Some(Refusal { reason: Reason::Lacks(family, requirement), .. })
                if ruling.on_trust.is_none() && !self.is_newly_missing(*family, *requirement) => {}
            Some(refusal) => self.report_refusal(elab, written, refusal, ruling.is_waived),
            None => {}
        }
        self.known_missing.extend(ruling.unsupplied);
    }

    fn declare_block(
        &mut self,
        elab: &mut Elaborator<'_>,
        written: PlacedDirective<'_>,
        name: Ident,
        binders: &[Binder],
    ) -> Option<Const> {
        let PlacedDirective { file, declaration: Declaration { terms, span, .. }, .. } = written;
        let declared = match elab.reconstructor.reconstruct(&*elab.names, terms, |job| job.block(binders)) {
            Ok(telescope) => elab.declare(file, name, *span, telescope),
            Err(error) => {
                elab.report_error(written.keyword_place(), terms, &error);
                elab.declare_failed(file, name, *span)
            }
        };
        (elab.signature().entry(declared).meaning != Meaning::Failed).then(|| {
            self.admit(elab, declared);
            declared
        })
    }

    fn declare_union(&mut self, elab: &mut Elaborator<'_>, written: PlacedDirective<'_>, name: Ident, parts: &[Ident]) {
        let terms = &written.declaration.terms;
        let scope = Scope::of(elab, terms);
        match parts.iter().map(|&part| resolve(&scope, part, Sort::Block)).collect::<Result<Vec<_>, _>>() {
            Ok(parts) => {
                if let Some(name) = self.declare_block(elab, written, name, &[]) {
                    self.development.name_union(name, &parts);
                }
            }
            Err(refusal) => {
                self.report_refusal(elab, written, &refusal, false);
                elab.declare_failed(written.file, name, written.declaration.span);
            }
        }
    }

    fn report_trust(&mut self, elab: &mut Elaborator<'_>, written: PlacedDirective<'_>, families: &[Const]) {
        if elab.options.allow_unsafe {
            let names = families.iter().map(|&family| elab.names.text(family));
            elab.reporter
                .summary
                .trusted
                .push([written.keyword].into_iter().chain(names).collect::<Vec<_>>().join(" "));
        } else {
            let trustme = written.declaration.trustme.map(|span| ("%trustme", Place { file: written.file, span }));
            let (keyword, place) = trustme.unwrap_or((written.keyword, written.keyword_place()));
            elab.report(words::needs_unsafe(keyword, place));
        }
    }

    fn report_refusal(
        &mut self,
        elab: &mut Elaborator<'_>,
        written: PlacedDirective<'_>,
        refusal: &Refusal,
        is_waived: bool,
    ) {
        if let Reason::Unresolved(name) = refusal.reason {
            elab.lookup(written.file, name);
        }
        let Some(mut said) = words::refusal(self.view(elab), written.file, written.keyword, refusal) else { return };
        if is_waived {
            said.severity = Severity::Warning;
            said = said.note("this is no error after `%trustme`, but the directive has no effect");
        }
        elab.report(said);
    }
}

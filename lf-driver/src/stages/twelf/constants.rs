//! Declarations of constants, and of how they are written.

use std::time::Instant;

use lf_core::Const;
use lf_elab::twelf::{Error, Reconstructed, ReconstructionFault, Vocabulary};
use lf_elab::{FileId, Names, Place, Preference};
use lf_syntax::{Constant, Declaration, DeclarationKind, Fixity, Ident, NamePreference, Term, TermId, Terms};
use lf_unify::{Form, Meaning, Sort};

use super::TwelfLoader;
use crate::summary::Timing;
use crate::wording::{self, twelf as words};

impl TwelfLoader<'_> {
    pub(super) fn constant(&mut self, file: FileId, declaration: &Declaration, written: &Constant) {
        let start = self.elab.options.timings.then(Instant::now);
        let (mut result, suspects) =
            self.elab.reconstructor.reconstruct(&*self.elab.names, &declaration.terms, |job| {
                let result = job.constant(written);
                (result, words::suspects(self.elab.names, job.lone_variables()))
            });
        if let Err(Error(details)) = &result
            && matches!(details.fault, ReconstructionFault::Undeclared { symbol, .. } if self.elab.names.is_hole(symbol))
        {
            return self.with_holes(file, declaration, written);
        }
        if let Some(start) = start {
            let place = Place { file, span: written.name.span };
            self.elab.reporter.record_timing(Timing {
                place,
                time: start.elapsed(),
                work: self.elab.reconstructor.meter.work(),
            });
        }
        if let Ok(reconstructed) = &result
            && let Some(warning) =
                suspects.iter().find_map(|&it| words::misspelt_constant(self.elab.view(), file, reconstructed, it))
        {
            self.elab.report(warning);
        }
        if let Ok(Reconstructed { form: form @ Form::Clause, .. }) = &mut result
            && written.name.is_anonymous()
        {
            *form = Form::Definition;
        }
        self.declare_or_report(file, declaration, written.name, result);
    }

    /// A clause with named holes counts for coverage. A definition with holes defines nothing.
    fn with_holes(&mut self, file: FileId, declaration: &Declaration, written: &Constant) {
        let result = self.elab.reconstructor.reconstruct(&*self.elab.names, &declaration.terms, |job| {
            job.record_observations();
            if written.definition.is_some() {
                job.open_constant(written).map(|_| None)
            } else {
                job.constant(written).map(Some)
            }
        });
        let is_well_typed = result.is_ok();
        match result.transpose() {
            Some(result) => self.declare_or_report(file, declaration, written.name, result),
            None => _ = self.elab.declare_failed(file, written.name, declaration.span),
        }
        let own = Const(self.elab.signature().len() as u32 - 1);
        self.metatheory.lose_clause(self.elab.signature().entry(own).target);
        let (development, place) = (&self.metatheory.development, Place { file, span: declaration.span });
        let goals = self.elab.with_prover(development, |it| is_well_typed.then(|| it.goals_of(own, &[])).flatten());
        wording::goals::named_holes(self.elab.view(), place, &declaration.terms, goals)
            .into_iter()
            .for_each(|it| self.elab.report(it));
    }

    pub(super) fn declare_or_report(
        &mut self,
        file: FileId,
        declaration: &Declaration,
        name: Ident,
        result: Result<Reconstructed, Error>,
    ) {
        match result {
            Ok(reconstructed) => {
                let constant = self.elab.declare(file, name, declaration.span, reconstructed);
                if self.elab.signature().entry(constant).meaning == Meaning::Failed {
                    self.metatheory.lose_clause(None);
                    return self.searcher.lose_clause(None);
                }
                self.admit(constant);
                if let DeclarationKind::Constant(Constant { classifier: Some(_), definition: Some(body), .. }) =
                    declaration.kind
                {
                    self.warn_of_hypotheses(constant, declaration.terms.span(body));
                }
            }
            Err(error) => {
                let family = match declaration.kind {
                    DeclarationKind::Constant(Constant { classifier: Some(ty), .. }) => {
                        written_family(self.elab.names, &declaration.terms, ty)
                    }
                    _ => None,
                };
                self.elab.report_error_in(Place { file, span: name.span }, family, &declaration.terms, &error);
                self.elab.declare_failed(file, name, declaration.span);
                self.metatheory.lose_clause(family.and_then(|it| self.elab.reconstructor.signature.entry(it).target));
                if let (DeclarationKind::Constant(written), Some(_)) = (&declaration.kind, family)
                    && (written.definition.is_none() || written.modifier == Some(lf_syntax::Modifier::Clause))
                {
                    self.searcher.lose_clause(family);
                }
            }
        }
    }

    /// A limit here only loses a warning.
    fn warn_of_hypotheses(&mut self, constant: Const, body: lf_syntax::Span) {
        let find = |store: &mut lf_unify::Store<'_>| lf_elab::twelf::added_hypotheses(store, constant, body);
        for added in self.elab.reconstructor.with_store(body.range().len(), find).unwrap_or_default() {
            self.elab.report(words::added_hypothesis(self.elab.view(), constant, &added));
        }
    }

    pub(super) fn fixity(&mut self, file: FileId, name: Ident, fixity: Fixity) {
        // A constant that failed is an operator too, or its uses would be misread.
        if let Some(constant) = self.elab.names.lookup(name.symbol) {
            self.elab.names.set_fixity(constant, fixity);
        }
        let Some(constant) = self.elab.lookup(file, name) else { return };
        let (signature, place) = (self.elab.signature(), Place { file, span: name.span });
        let entry = signature.entry(constant);
        let arity = match entry.sort {
            Sort::Block => 0,
            _ => signature.binder_names(constant).skip(entry.implicit as usize).take(fixity.arity()).count(),
        };
        if arity < fixity.arity() {
            self.elab.report(wording::too_few_operands(self.elab.names, constant, fixity, arity, place));
        }
    }

    pub(super) fn name_preference(&mut self, file: FileId, preference: &NamePreference) {
        let Some(family) = self.elab.lookup(file, preference.family) else { return };
        let entry = self.elab.reconstructor.signature.entry(family);
        if entry.sort != Sort::Family {
            return self.elab.report(wording::not_a_family(
                self.elab.names,
                family,
                Place { file, span: preference.family.span },
            ));
        }
        let symbols = |names: &[Ident]| names.iter().map(|name| name.symbol).collect();
        let (existential, universal) = (symbols(&preference.existential), symbols(&preference.universal));
        self.elab.names.set_preference(family, Preference { existential, universal });
    }
}

/// The constant at the head of a type's conclusion, as it is written.
fn written_family(names: &Names, terms: &Terms, mut ty: TermId) -> Option<Const> {
    loop {
        match terms[ty] {
            Term::Pi(_, next) | Term::Arrow(_, next) | Term::App(next, _) | Term::Ascription(next, _) => ty = next,
            Term::Name(name) => return names.lookup(name),
            _ => return None,
        }
    }
}

//! What becomes of each kind of declaration and directive.

use std::time::Instant;

use lf_core::Const;
use lf_elab::twelf::{Error, Reconstructed, ReconstructionFault, Vocabulary};
use lf_elab::{FileId, Names, Place, Preference};
use lf_syntax::directive::Directive;
use lf_syntax::{
    Constant, Declaration, DeclarationKind, Fixity, Ident, NamePreference, SyntaxError, Term, TermId, Terms,
};
use lf_unify::{Form, Sort};

use super::TwelfLoader;
use crate::stages::elaborator::keyword_place;
use crate::stages::use_domain;
use crate::summary::Timing;
use crate::wording::{self, twelf as words};

/// Who takes a directive.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Handling {
    Metatheory,
    /// Search that declares nothing.
    Query,
    Solve,
    Theorem,
    Use(Ident),
    Unchecked,
    /// It changes what the rest means.
    Foreign,
}

fn handling(directive: &Directive) -> Handling {
    use Directive::*;
    match directive {
        Mode(_) | Unique(_) | Covers(_) | Block(..) | BlockUnion(..) | Worlds(..) | Terminates(_) | Total(_)
        | Reduces(_) | Freeze(_) | Thaw(_) | Subord(_) | Assert(_) | Prove(..) | Establish(..) => Handling::Metatheory,
        Query(_) | Deterministic(_) => Handling::Query,
        Solve(_) => Handling::Solve,
        Theorem(_) => Handling::Theorem,
        Use(name) => Handling::Use(*name),
        Module(_) => Handling::Foreign,
        _ => Handling::Unchecked,
    }
}

impl TwelfLoader<'_> {
    pub(super) fn declaration(&mut self, file: FileId, declaration: &Declaration) {
        if let DeclarationKind::Directive(directive) = &declaration.kind {
            return self.directive(file, declaration, directive);
        }
        if self.progress.only_parses {
            return self.only_parsed();
        }
        self.ignore_trust(file, declaration);
        // The checks that have been put off are worded with the operators and names of their own time.
        if let DeclarationKind::Fixity(name, _) | DeclarationKind::NamePreference(NamePreference { family: name, .. }) =
            &declaration.kind
            && self.metatheory.development.pending().next_back().map(|job| job.next)
                > self.elab.names.lookup(name.symbol)
        {
            self.check_pending_theorems();
        }
        match &declaration.kind {
            DeclarationKind::Constant(written) => self.constant(file, declaration, written),
            DeclarationKind::Fixity(name, grouping) => self.fixity(file, *name, *grouping),
            DeclarationKind::NamePreference(preference) => self.name_preference(file, preference),
            DeclarationKind::Directive(_) => {}
        }
    }

    fn directive(&mut self, file: FileId, declaration: &Declaration, directive: &Directive) {
        let (handling, types_only) = (handling(directive), self.elab.options.types_only);
        let is_claim = matches!(handling, Handling::Metatheory | Handling::Theorem) && !types_only;
        self.elab.reconstructor.needs_canonical |= is_claim;
        match handling {
            _ if is_claim && self.elab.signature().has_folded() && !self.progress.only_parses => {
                let place = keyword_place(file, declaration, directive.keyword());
                self.progress.only_parses = self.elab.meets_foreign_case("the metatheory", "", place);
            }
            _ if self.refuses(file, declaration, directive) => {}
            Handling::Foreign => {
                self.progress.only_parses = true;
                self.not_checked(file, declaration, directive.keyword());
            }
            Handling::Metatheory | Handling::Query if types_only => self.elab.reporter.summary.waived += 1,
            Handling::Unchecked if types_only && declaration.trustme.is_some() => {
                self.elab.reporter.summary.waived += 1
            }
            _ if let Directive::Query(query) | Directive::QueryTabled(query) | Directive::FQuery(query) = directive
                && declaration.trustme.is_some()
                && self.elab.options.allow_unsafe
                && !self.progress.only_parses =>
            {
                self.trust_query(file, declaration, directive.keyword(), query.goal);
            }
            Handling::Unchecked => self.not_checked(file, declaration, directive.keyword()),
            _ if self.progress.only_parses => self.only_parsed(),
            Handling::Use(name) => {
                self.ignore_trust(file, declaration);
                self.use_domain(Place { file, span: name.span }, declaration);
            }
            Handling::Metatheory => {
                self.metatheory.directive(&mut self.elab, file, declaration);
                let last = self.elab.signature().constants().next_back();
                last.filter(|&it| self.elab.signature().entry(it).sort == Sort::Block)
                    .into_iter()
                    .for_each(|block| self.elab.names.mark_block(block));
            }
            Handling::Query | Handling::Solve => {
                self.ignore_trust(file, declaration);
                let first = self.elab.signature().len() as u32;
                self.searcher.directive(&mut self.elab, file, declaration);
                (first..self.elab.signature().len() as u32).for_each(|defined| self.admit(Const(defined)));
            }
            Handling::Theorem => {
                let Directive::Theorem(theorem) = directive else { return };
                self.ignore_trust(file, declaration);
                let result = self
                    .elab
                    .reconstructor
                    .reconstruct(&*self.elab.names, &declaration.terms, |job| job.theorem(theorem));
                self.declare_or_report(file, declaration, theorem.name, result);
                if !types_only {
                    self.metatheory.directive(&mut self.elab, file, declaration);
                }
            }
        }
    }

    /// Without its domain, the rest has no meaning.
    fn use_domain(&mut self, name: Place, declaration: &Declaration) {
        // The checks that have been put off are worded with the operators and names of their own time.
        self.check_pending_theorems();
        let elab = &mut self.elab;
        match use_domain(elab.names, elab.sources, name, declaration.span) {
            Ok(classifiers) => classifiers.into_iter().for_each(|classifier| {
                let constant = self.elab.reconstructor.push_domain_constant(self.elab.names, classifier.root());
                self.elab.state.queue.push(lf_check::Declaration::Constant { classifier });
                self.admit(constant);
            }),
            Err(refusal) => {
                self.progress.only_parses = true;
                elab.report(*refusal);
            }
        }
    }

    /// The answers of a query are taken on trust. Its goal must be a type all the same.
    fn trust_query(&mut self, file: FileId, declaration: &Declaration, keyword: &str, goal: TermId) {
        let (elab, terms) = (&mut self.elab, &declaration.terms);
        let place = Place { file, span: terms.span(goal) };
        match elab.reconstructor.reconstruct(&*elab.names, terms, |job| job.goal(goal, &[])) {
            Ok(_) => elab.reporter.summary.trusted.push(words::trusted_query(elab.sources, keyword, place)),
            Err(error) => elab.report_error(place, terms, &error),
        }
    }

    fn only_parsed(&mut self) {
        *self.elab.reporter.summary.tally("declaration only parsed", "declarations only parsed") += 1;
    }

    /// Only metatheorems and the answers of queries can be taken on trust. Anything else after `%trustme` is checked as usual.
    fn ignore_trust(&mut self, file: FileId, declaration: &Declaration) {
        match declaration.trustme {
            Some(_) if self.elab.options.types_only => self.elab.reporter.summary.waived += 1,
            Some(span) if !self.elab.options.allow_unsafe && self.progress.unchecked.insert("%trustme") => {
                self.elab.report(words::needless_trust(Place { file, span }));
            }
            _ => {}
        }
    }

    /// Leaves the run undecided, with one message for each kind of directive.
    fn not_checked(&mut self, file: FileId, declaration: &Declaration, keyword: &'static str) {
        if self.progress.unchecked.insert(keyword) {
            let is_foreign =
                matches!(&declaration.kind, DeclarationKind::Directive(it) if handling(it) == Handling::Foreign);
            self.elab.report(words::not_checked(keyword, keyword_place(file, declaration, keyword), is_foreign));
        }
    }

    pub(super) fn syntax_error(&mut self, file: FileId, error: &SyntaxError) {
        self.elab.report(wording::syntax(self.elab.sources, file, error));
        if !self.progress.only_parses {
            for &name in &error.declares {
                self.elab.declare_failed(file, name, name.span);
                self.metatheory.lose_clause(None);
                self.searcher.lose_clause(None);
            }
        }
    }

    fn constant(&mut self, file: FileId, declaration: &Declaration, written: &Constant) {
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

    fn declare_or_report(
        &mut self,
        file: FileId,
        declaration: &Declaration,
        name: Ident,
        result: Result<Reconstructed, Error>,
    ) {
        match result {
            Ok(reconstructed) => {
                let constant = self.elab.declare(file, name, declaration.span, reconstructed);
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

    fn fixity(&mut self, file: FileId, name: Ident, fixity: Fixity) {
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

    fn name_preference(&mut self, file: FileId, preference: &NamePreference) {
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

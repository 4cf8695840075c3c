//! What becomes of each kind of declaration and directive.

use lf_core::Const;
use lf_elab::{FileId, Place};
use lf_syntax::directive::Directive;
use lf_syntax::{Declaration, DeclarationKind, Ident, NamePreference, SyntaxError, TermId};
use lf_unify::Sort;

use super::TwelfLoader;
use crate::stages::elaborator::keyword_place;
use crate::stages::use_domain;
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
}

//! The entry points: both passes over each kind of declaration, then abstraction.

use lf_core::{Limit, Metered};
use lf_syntax::directive::Theorem;
use lf_syntax::{Binder, Constant, Ident, Modifier, Span, Symbol, Term as Surface, TermId};
use lf_unify::{Context, Form, GeneralizeError, Generalized, Head, ImplicitSource, OpenTerm, UnifyError, View};

use super::elaborate::{Typed, name_of};
use super::shape::Shape;
use super::strict::{self, Lax};
use super::{Error, Expectation, Made, Reconstruction, ReconstructionFault, Variables};

/// The steps after which a form of a constant counts as out of reach: so many, and so many for each node of its text.
const PATIENCE: u64 = 4 << 20;
const PATIENCE_PER_NODE: u64 = 64;

/// A declaration that is ready for [`Signature::push`](lf_unify::Signature::push).
#[derive(Clone, Debug)]
pub struct Reconstructed {
    /// How it is introduced.
    pub form: Form,
    /// Its classifier and any body.
    pub general: Generalized,
    /// Where each implicit argument comes from.
    pub sources: Vec<ImplicitSource>,
}

/// A type to search for a proof of.
#[derive(Clone, Debug)]
pub struct Goal {
    /// The closed type. Constraints may be pending.
    pub ty: OpenTerm,
    /// The free variables in the order written, each with its η-long metavariable.
    pub variables: Vec<(Symbol, OpenTerm)>,
    /// The classifier and body of each `%define`.
    pub defines: Vec<(OpenTerm, OpenTerm)>,
}

impl Reconstruction<'_> {
    /// `c : A.`, `c : A = M.` or `c = M.`
    ///
    /// If the canonical form does not come soon, a [folded](lf_unify::Store::folds) one is tried. Only its success counts:
    /// after a failure the canonical form gets all the work that is left.
    pub fn constant(&mut self, constant: &Constant) -> Result<Reconstructed, Error> {
        let mark = self.store.mark();
        for folds in [false, true].into_iter().take(if self.may_fold { 2 } else { 0 }) {
            let patience = self.meter().work() + PATIENCE + PATIENCE_PER_NODE * self.notes.len() as u64;
            (self.store.folds, self.store.patience) = (folds, patience);
            let result = self.checked_constant(constant);
            (self.store.folds, self.store.patience) = (false, u64::MAX);
            match &result {
                Err(Error(it)) if folds || matches!(it.fault, ReconstructionFault::Limit(_)) => self.store.undo(mark),
                _ => return result,
            }
            self.store.audit_with(0)?;
        }
        self.checked_constant(constant)
    }

    fn checked_constant(&mut self, constant: &Constant) -> Result<Reconstructed, Error> {
        let (classifier, body) = self.open_constant(constant)?;
        let form = match constant.modifier {
            _ if body.is_none() => Form::Declaration,
            Some(Modifier::Abbrev) => Form::Abbreviation,
            Some(Modifier::Clause) => Form::Clause,
            None => Form::Definition,
        };
        let reconstructed = self.abstracted(form, classifier, body)?;
        match (strict::check(&mut self.store, &reconstructed)?, constant.definition) {
            (Some(lax), Some(body)) => Err(self.not_strict(lax, body, &reconstructed.sources)),
            _ => Ok(reconstructed),
        }
    }

    /// The classifier and any body of a constant. Its free variables stay parameters, and its holes metavariables.
    #[inline]
    pub fn open_constant(&mut self, constant: &Constant) -> Result<(OpenTerm, Option<OpenTerm>), Error> {
        self.run(|this| {
            this.sketch_constant(constant)?;
            this.elaborate_constant(constant)
        })
    }

    /// The free variables that occur only once.
    pub fn lone_variables(&self) -> impl Iterator<Item = Ident> + '_ {
        self.free.iter().filter(|variable| variable.occurrences == 1).map(|variable| variable.name)
    }

    /// `{binders} body`, or `{binders} type` without a body. Free variables stay parameters.
    pub fn telescope(&mut self, binders: &[Binder], body: Option<TermId>) -> Result<OpenTerm, Error> {
        let telescope = self.run(|this| {
            let mut shapes = Vec::with_capacity(binders.len());
            this.sketch_context(binders, &mut shapes, &mut |this| {
                body.map_or(Ok(()), |ty| this.sketch_type(ty).map(drop))
            })?;
            this.elaborate_context(Context::EMPTY, binders, &shapes, &mut |this, context| {
                body.map_or(Ok(OpenTerm::TYPE), |ty| this.classifier(context, ty, false))
            })
        })?;
        self.require_no_constraints()?;
        Ok(self.store.normalize(telescope)?)
    }

    /// The binders of a `%block`, which may leave nothing unknown, as the kind `{binders} type`.
    pub fn block(&mut self, binders: &[Binder]) -> Result<Reconstructed, Error> {
        let kind = self.telescope(binders, None)?;
        let block = self.abstracted(Form::Block, kind, None)?;
        // The user's own variable explains more than an index in its type.
        let open = block
            .general
            .names()
            .zip(&block.sources)
            .min_by_key(|(_, source)| !matches!(source, ImplicitSource::Named(_)));
        match open {
            Some((name, &source)) => Err(self.error(Some(source.span()), ReconstructionFault::NotClosed(name, source))),
            None => Ok(block),
        }
    }

    /// The family that a `%theorem` declares. Its blocks are checked and dropped.
    pub fn theorem(&mut self, theorem: &Theorem) -> Result<Reconstructed, Error> {
        for context in &theorem.contexts {
            self.block(&[&context.some[..], &context.block[..]].concat())?;
        }
        let binders = [&theorem.implicit[..], &theorem.inputs[..], &theorem.outputs[..]].concat();
        let sources = theorem.implicit.iter().map(|binder| ImplicitSource::Named(binder.name.span)).collect();
        Ok(Reconstructed { form: Form::Declaration, sources, ..self.block(&binders)? })
    }

    /// A goal, with the `%define`s that share its free variables. These become metavariables.
    pub fn goal(&mut self, goal: TermId, defines: &[Constant]) -> Result<Goal, Error> {
        self.variables = Variables::Existential;
        let (ty, defines) = self.run(|this| {
            defines.iter().try_for_each(|define| this.sketch_constant(define))?;
            this.sketch_type(goal)?;
            let mut defined = Vec::new();
            for define in defines {
                let (classifier, body) = this.elaborate_constant(define)?;
                defined.extend(body.map(|body| (classifier, body)));
            }
            Ok((this.classifier(Context::EMPTY, goal, false)?, defined))
        })?;
        let mut free = self.free.clone();
        free.sort_by_key(|variable| variable.name.span);
        let variables = free.iter().filter_map(|variable| match variable.made {
            Some(Made::Flexible(value, _)) => Some((variable.name.symbol, value)),
            _ => None,
        });
        self.visit(self.terms.span(goal), Context::EMPTY);
        Ok(Goal { ty, variables: variables.collect(), defines })
    }

    /// What search has found, as a definition if it is strict and as an abbreviation if not.
    pub fn found(&mut self, classifier: OpenTerm, body: OpenTerm) -> Result<Reconstructed, Error> {
        let definition = self.abstracted(Form::Definition, classifier, Some(body))?;
        Ok(strict::or_abbreviation(&mut self.store, definition)?)
    }

    /// Runs a job in Twelf's order, which decides what is accepted. If that fails, it is run again in the order of
    /// the text and from the outside in, which blames the later and the smaller of two subterms that conflict.
    pub(super) fn run<T>(&mut self, job: impl Fn(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let mark = self.store.mark();
        let attempt = |this: &mut Self, in_source_order| {
            this.restart();
            this.in_source_order = in_source_order;
            let result = job(this)?;
            this.misfit.map_or(Ok(result), |span| Err(this.error(Some(span), ReconstructionFault::NoSimpleType)))
        };
        let first = match attempt(self, false) {
            Err(error)
                if !matches!(
                    error.0.fault,
                    ReconstructionFault::Limit(_) | ReconstructionFault::DependsOnFailed(_)
                ) =>
            {
                error
            }
            result => return result,
        };
        self.store.undo(mark);
        Err(attempt(self, true)
            .err()
            .filter(|second| !matches!(second.0.fault, ReconstructionFault::Limit(_)))
            .unwrap_or(first))
    }

    fn sketch_constant(&mut self, constant: &Constant) -> Result<(), Error> {
        let shape = constant.classifier.map(|classifier| self.sketch_classifier(classifier)).transpose()?;
        match (constant.definition, shape) {
            (Some(body), Some(shape)) => self.sketch_check(body, shape).map(drop),
            (Some(body), None) => self.sketch(body).map(drop),
            (None, _) => Ok(()),
        }
    }

    fn elaborate_constant(&mut self, constant: &Constant) -> Result<(OpenTerm, Option<OpenTerm>), Error> {
        let Some(written) = constant.classifier else {
            let typed: Option<Typed> = constant.definition.map(|body| self.infer(Context::EMPTY, body)).transpose()?;
            return Ok(typed.map_or((OpenTerm::TYPE, None), |(body, classifier)| (classifier, Some(body))));
        };
        let classifier = self.classifier(Context::EMPTY, written, true)?;
        let why = Expectation::Definition(self.terms.span(written));
        let body = constant.definition.map(|body| self.check(Context::EMPTY, body, classifier, why)).transpose()?;
        Ok((classifier, body))
    }

    /// Sketches `binders`, whose shapes it adds to `shapes`, and then `body` in their scope.
    pub(super) fn sketch_context(
        &mut self,
        binders: &[Binder],
        shapes: &mut Vec<Shape>,
        body: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some((&binder, rest)) = binders.split_first() else { return body(self) };
        let shape = self.sketch_binder(binder)?;
        shapes.push(shape);
        self.deeper(|this| this.sketch_under(binder, shape, |this| this.sketch_context(rest, shapes, body)))
    }

    /// Elaborates `binders`, and `body` in their scope. Gives `{binders} body`.
    pub(super) fn elaborate_context(
        &mut self,
        context: Context,
        binders: &[Binder],
        shapes: &[Shape],
        body: &mut dyn FnMut(&mut Self, Context) -> Result<OpenTerm, Error>,
    ) -> Result<OpenTerm, Error> {
        let Some((&binder, rest)) = binders.split_first() else { return body(self, context) };
        let domain = self.label(context, binder, shapes[0])?;
        let body = self.deeper(|this| {
            this.bind(context, binder, domain, |this, inner| this.elaborate_context(inner, rest, &shapes[1..], body))
        })?;
        Ok(self.store.pi(name_of(binder.name), domain, body))
    }

    /// Makes implicit arguments of the unknowns that are left.
    fn abstracted(&mut self, form: Form, classifier: OpenTerm, body: Option<OpenTerm>) -> Result<Reconstructed, Error> {
        let general = match body {
            Some(body) => self.generalize(&[classifier, body])?,
            None => self.generalize(&[classifier])?,
        };
        let mut sources: Vec<ImplicitSource> = general.unknowns().map(|unknown| self.source(unknown)).collect();
        for position in (0..self.holes.len()).rev() {
            let (span, mut value) = self.holes[position];
            value = self.store.whnf(value)?;
            while let View::Lam { body, .. } = self.store.view(value) {
                value = self.store.whnf(body)?;
            }
            if let View::App(head @ Head::Meta(_), _) = self.store.view(value) {
                self.meter().charge(sources.len() as u64 / 8)?;
                if let Some(variable) = general.unknowns().position(|unknown| unknown == head) {
                    sources[variable] = ImplicitSource::Hole(span);
                }
            }
        }
        Ok(Reconstructed { form, general, sources })
    }

    pub(super) fn generalize(&mut self, terms: &[OpenTerm]) -> Result<Generalized, Error> {
        let general = self.store.generalize(terms).map_err(|error| match error {
            GeneralizeError::Limit(limit) => limit.into(),
            GeneralizeError::Cycle(unknown) => self.error(
                Some(self.source(unknown).span()),
                ReconstructionFault::CyclicType(self.store.unknown_name(unknown)),
            ),
        })?;
        if !self.store.constraints()?.is_empty() && !self.constraints_lie_outside(&general)? {
            self.require_no_constraints()?;
        }
        Ok(general)
    }

    /// Whether the leftover constraints can be met by unknowns that `general` does not mention, such as a `_` in an
    /// ascription. Twelf never looks at those; here they must have a solution.
    fn constraints_lie_outside(&mut self, general: &Generalized) -> Result<bool, Limit> {
        let mark = self.store.mark();
        let is_solved = loop {
            let Some(&constraint) = self.store.constraints()?.first() else { break true };
            match self.store.guess(constraint) {
                Ok(true) => {}
                Err(UnifyError::Limit(limit)) => return Err(limit),
                Ok(false) | Err(_) => break false,
            }
        };
        let is_kept = |unknown| !matches!(unknown, Head::Meta(meta) if self.store.solution(meta).is_some());
        let lie_outside = is_solved && general.unknowns().all(is_kept);
        self.store.undo(mark);
        Ok(lie_outside)
    }

    pub(super) fn source(&self, unknown: Head) -> ImplicitSource {
        match unknown {
            Head::Param(param) => ImplicitSource::Named(self.site(self.store.param_origin(param)).span),
            Head::Meta(meta) => ImplicitSource::Inferred(self.site(self.store.meta_origin(meta)).span),
            Head::Const(_) | Head::Var(_) => ImplicitSource::Inferred(Span::default()),
        }
    }

    fn not_strict(&self, lax: Lax, body: TermId, sources: &[ImplicitSource]) -> Error {
        // The span of the binder at `position` among those written, or of the body under them all.
        let written = |position: usize| {
            let mut id = body;
            for passed in 0.. {
                match self.terms[id] {
                    Surface::Lambda(binder, _) if passed == position => return self.terms[binder].span,
                    Surface::Lambda(_, inner) => id = inner,
                    _ => break,
                }
            }
            self.terms.span(id)
        };
        let (span, fault) = match lax {
            Lax::Head => (written(usize::MAX), ReconstructionFault::HeadNotRigid),
            Lax::Argument(position, name) => {
                let implicit = sources.get(position).copied();
                let span = implicit.map_or_else(|| written(position - sources.len()), ImplicitSource::span);
                (span, ReconstructionFault::NotStrict { name, implicit })
            }
        };
        self.error(Some(span), fault)
    }
}

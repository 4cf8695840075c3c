//! The second pass: builds η-long terms, with a metavariable for all that is left out, and unifies their types.

use lf_core::{Limit, Metered, Name};
use lf_syntax::{Binder, Ident, Span, Term as Surface, TermId};
use lf_unify::{Args, ConstantInfo, Context, Head, Meaning, OpenTerm, PiWalk, Sort, UnifyError, View};

use super::shape::Shape;
use super::{Error, Expectation, Made, Note, Reconstruction, ReconstructionFault, Role, Subject, Variables};

/// What is applied in an application.
#[derive(Clone, Copy)]
enum Function {
    Head(Head),
    /// An η-long term, so that applying it is a substitution.
    Term(OpenTerm),
}

/// A term with its classifier.
pub(super) type Typed = (OpenTerm, OpenTerm);

pub(super) fn name_of(ident: Ident) -> Name {
    if ident.is_anonymous() { Name::NONE } else { Name(ident.symbol.0) }
}

impl Reconstruction<'_> {
    /// `Γ ⊢ A : type`, or `Γ ⊢ K : kind` if kinds are allowed.
    pub(super) fn classifier(&mut self, context: Context, id: TermId, allow_kind: bool) -> Result<OpenTerm, Error> {
        self.deeper(|this| match this.surface(id) {
            Surface::Type if allow_kind => Ok(OpenTerm::TYPE),
            Surface::Type => Err(this.error_at(id, ReconstructionFault::MisplacedKind)),
            Surface::Hole => {
                let span = this.terms.span(id);
                let classifier = this.realize(context, this.hole_shapes(id).0, span, Subject::OmittedType)?;
                this.observe(span, Role::Hole(classifier), context, OpenTerm::TYPE);
                Ok(classifier)
            }
            Surface::Arrow(domain, codomain) => {
                let after = |this: &mut Self, domain| {
                    let inner = this.store.extend_hidden(context, Name::NONE, domain);
                    this.under(domain, Span::default(), |this| this.classifier(inner, codomain, allow_kind))
                };
                let early =
                    this.is_read_backwards(domain, codomain).then(|| after(this, OpenTerm::TYPE)).transpose()?;
                let domain = this.classifier(context, domain, false)?;
                let body = early.map_or_else(|| after(this, domain), Ok)?;
                Ok(this.store.make(View::Pi { name: Name::NONE, domain, body, dependent: false }))
            }
            Surface::Pi(binder, body) => {
                let (binder, shape) = (this.terms[binder], this.labels[binder.0 as usize]);
                let domain = this.label(context, binder, shape)?;
                let body =
                    this.bind(context, binder, domain, |this, inner| this.classifier(inner, body, allow_kind))?;
                Ok(this.store.make(View::Pi { name: name_of(binder.name), domain, body, dependent: true }))
            }
            _ => match this.infer(context, id)? {
                (ty, OpenTerm::TYPE) => Ok(ty),
                (_, classifier) => Err(this.not_a_type(context, id, classifier)),
            },
        })
    }

    pub(super) fn label(&mut self, context: Context, binder: Binder, shape: Shape) -> Result<OpenTerm, Error> {
        match binder.label {
            Some(label) => self.classifier(context, label, false),
            None => self.realize(context, shape, binder.name.span, Subject::Bound(binder.name.symbol)),
        }
    }

    pub(super) fn bind<T>(
        &mut self,
        context: Context,
        binder: Binder,
        ty: OpenTerm,
        body: impl FnOnce(&mut Self, Context) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.observe(binder.name.span, Role::Bound(binder.name.span), context, ty);
        let inner = self.store.extend(context, name_of(binder.name), ty);
        self.under(ty, binder.name.span, |this| body(this, inner))
    }

    fn under<T>(
        &mut self,
        ty: OpenTerm,
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.bound.push((ty, span));
        let result = body(self)?;
        self.bound.pop();
        Ok(result)
    }

    /// `Γ ⊢ M ⇐ A`, for objects and families.
    pub(super) fn check(
        &mut self,
        context: Context,
        id: TermId,
        expected: OpenTerm,
        why: Expectation,
    ) -> Result<OpenTerm, Error> {
        self.deeper(|this| match this.surface(id) {
            Surface::Lambda(binder, body) => {
                let Some(View::Pi { domain, body: codomain, .. }) = this.store.as_pi(expected)? else {
                    return this.infer_and_unify(context, id, expected, why);
                };
                let binder = this.terms[binder];
                let domain = match binder.label {
                    Some(label) => this.classifier_as(context, label, domain, Expectation::Label)?,
                    None => domain,
                };
                let body = this.bind(context, binder, domain, |this, inner| this.check(inner, body, codomain, why))?;
                Ok(this.store.lam(name_of(binder.name), body))
            }
            Surface::Ascription(term, classifier) => {
                let classifier = this.classifier_as(context, classifier, expected, why)?;
                this.check(context, term, classifier, Expectation::Ascription(this.terms.span(id)))
            }
            Surface::Hole => this.hole(context, id, expected),
            _ => this.infer_and_unify(context, id, expected, why),
        })
    }

    /// A classifier that was written where `expected` is known already.
    fn classifier_as(
        &mut self,
        context: Context,
        id: TermId,
        expected: OpenTerm,
        why: Expectation,
    ) -> Result<OpenTerm, Error> {
        if self.surface(id) == Surface::Hole {
            self.observe(self.terms.span(id), Role::Hole(expected), context, OpenTerm::TYPE);
            return Ok(expected);
        }
        let written = self.classifier(context, id, why != Expectation::Label)?;
        self.unify(context, id, expected, written, why).map(|()| written)
    }

    fn infer_and_unify(
        &mut self,
        context: Context,
        id: TermId,
        expected: OpenTerm,
        why: Expectation,
    ) -> Result<OpenTerm, Error> {
        if let Some(variable) = self.adopt_type(context, id, expected) {
            return Ok(variable);
        }
        let (term, found) = match self.terms[id] {
            Surface::App(..) => self.application(context, id, self.in_source_order.then_some(expected))?,
            _ => self.infer(context, id)?,
        };
        self.unify(context, id, expected, found, why).map(|()| term)
    }

    #[inline]
    fn unify(
        &mut self,
        context: Context,
        id: TermId,
        expected: OpenTerm,
        found: OpenTerm,
        why: Expectation,
    ) -> Result<(), Error> {
        if expected == found {
            return Ok(());
        }
        self.visit(self.terms.span(id), context);
        self.sites[self.store.origin as usize].classifier = Some(found);
        self.store.unify(expected, found).map_err(|failure| match failure {
            UnifyError::Limit(limit) => limit.into(),
            UnifyError::Clash(clash) | UnifyError::Doubt(clash) => {
                self.mismatch(context, id, (expected, found), clash, why)
            }
        })
    }

    /// `Γ ⊢ M ⇒ A`, for objects and families.
    pub(super) fn infer(&mut self, context: Context, id: TermId) -> Result<Typed, Error> {
        match self.surface(id) {
            Surface::Name(_) | Surface::String(_) | Surface::App(..) => self.application(context, id, None),
            Surface::Lambda(binder, body) => {
                let (binder, shape) = (self.terms[binder], self.labels[binder.0 as usize]);
                let (name, domain) = (name_of(binder.name), self.label(context, binder, shape)?);
                let (body, codomain) =
                    self.deeper(|this| this.bind(context, binder, domain, |this, inner| this.infer(inner, body)))?;
                Ok((self.store.lam(name, body), self.store.pi(name, domain, codomain)))
            }
            Surface::Ascription(term, classifier) => {
                let classifier = self.classifier(context, classifier, true)?;
                Ok((self.check(context, term, classifier, Expectation::Ascription(self.terms.span(id)))?, classifier))
            }
            Surface::Hole => {
                let classifier = self.realize(context, self.hole_shapes(id).1, self.terms.span(id), Subject::Hole)?;
                Ok((self.hole(context, id, classifier)?, classifier))
            }
            Surface::Arrow(..) | Surface::Pi(..) => Ok((self.classifier(context, id, false)?, OpenTerm::TYPE)),
            Surface::Type => Err(self.error_at(id, ReconstructionFault::MisplacedKind)),
        }
    }

    /// An `expected` type is only a hint, which the caller still has to unify with the type that is found.
    fn application(&mut self, context: Context, id: TermId, expected: Option<OpenTerm>) -> Result<Typed, Error> {
        let (base, head) = (self.arguments.len(), self.push_arguments(id));
        if matches!(self.terms[head], Surface::Lambda(..))
            && self.as_redex(id).is_some_and(|body| self.as_redex(body).is_some())
        {
            self.arguments.truncate(base);
            return self.local_definitions(context, id);
        }
        let (function, classifier, implicit) = self.function(context, head)?;
        if let (Function::Head(alone), 0, None) = (function, implicit, &self.observations)
            && head == id
        {
            return Ok((self.store.expand(alone, Args::NONE, classifier)?, classifier));
        }
        let (span, mut walk, mut values) = (self.terms.span(head), self.store.walk(classifier), self.buffer());
        if implicit > 0 {
            self.visit(span, context);
        }
        while values.len() < implicit as usize
            && let Some((name, domain)) = self.store.next_domain(&mut walk, &values)?
        {
            values.push(self.store.fresh(context, name, domain)?);
        }
        if self.observations.is_some()
            && let Some(role) = self.role(head)
        {
            let ty = self.store.rest(walk, &values)?;
            self.observe(span, role, context, ty);
            self.observe_implicit(&values);
        }
        if let Some(expected) = expected {
            self.anticipate(walk, &values, self.arguments.len() - base, expected)?;
        }
        while self.arguments.len() > base
            && let Some(argument) = self.arguments.pop()
        {
            let position = values.len() as u32 - implicit;
            let Some((_, domain)) = self.store.next_domain(&mut walk, &values)? else {
                let ty = self.store.rest(walk, &values)?;
                return Err(self.too_many_arguments(context, head, (argument, position), ty));
            };
            values.push(self.check(context, argument, domain, Expectation::Argument { function: head, position })?);
        }
        let ty = self.store.rest(walk, &values)?;
        let args = if values.is_empty() { Args::NONE } else { self.store.make_args(&values) };
        self.recycle(values);
        let term = match function {
            Function::Head(head) => self.store.expand(head, args, ty)?,
            Function::Term(function) => self.store.apply_lifted(function, 0, args)?,
        };
        self.store.audit()?;
        Ok((term, ty))
    }

    /// Makes the type of an application the expected one before its `remaining` arguments are checked, if it does
    /// not depend on them and can be.
    #[cold]
    fn anticipate(
        &mut self,
        walk: PiWalk,
        values: &[OpenTerm],
        remaining: usize,
        expected: OpenTerm,
    ) -> Result<(), Limit> {
        let (mark, mut ty) = (self.store.mark(), self.store.rest(walk, values)?);
        for _ in 0..remaining {
            let View::Pi { body, dependent: false, .. } = self.store.view(ty) else { return Ok(()) };
            ty = body;
        }
        let ty = self.store.instantiate(ty, &vec![OpenTerm::TYPE; remaining])?;
        match self.store.unify(expected, ty) {
            Ok(()) => {}
            Err(UnifyError::Limit(limit)) => return Err(limit),
            Err(_) => self.store.undo(mark),
        }
        Ok(())
    }

    /// The head of an application, its classifier, and how many implicit arguments it takes.
    #[inline]
    fn function(&mut self, context: Context, id: TermId) -> Result<(Function, OpenTerm, u32), Error> {
        Ok(match self.notes[id.0 as usize] {
            Note::Constant(constant) => {
                let entry = self.store.signature().entry(constant);
                let function = match entry.meaning {
                    Meaning::Abbreviation(body) if !self.keeps_folded(entry) => Function::Term(body),
                    _ => Function::Head(Head::Const(constant)),
                };
                (function, entry.classifier, entry.implicit)
            }
            Note::Bound(level) => {
                let distance = self.bound.len() as u32 - level;
                let ty = self.store.shift(self.bound[level as usize].0, distance)?;
                (Function::Head(Head::Var(distance - 1)), ty, 0)
            }
            Note::Free(position) => match self.free_variable(position)? {
                Made::Rigid(param) => (Function::Head(Head::Param(param)), self.store.param_type(param), 0),
                Made::Flexible(value, ty) => (Function::Term(value), ty, 0),
            },
            Note::Literal(term, ty) => (Function::Term(term), ty, 0),
            Note::Hole(_) | Note::None => {
                let (function, ty) = self.deeper(|this| this.infer(context, id))?;
                (Function::Term(function), ty, 0)
            }
        })
    }

    fn keeps_folded(&self, abbreviation: &ConstantInfo) -> bool {
        abbreviation.is_folded || self.store.folds && abbreviation.sort == Sort::Object && abbreviation.implicit == 0
    }

    fn free_variable(&mut self, position: u32) -> Result<Made, Error> {
        let variable = self.free[position as usize];
        if let Some(made) = variable.made {
            return Ok(made);
        }
        let Ident { symbol, span } = variable.name;
        let ty = self.realize(Context::EMPTY, variable.shape, span, Subject::Free(symbol))?;
        self.visit(span, Context::EMPTY);
        let made = match self.variables {
            Variables::Universal => Made::Rigid(self.store.new_param(Name(symbol.0), ty)),
            Variables::Existential => Made::Flexible(self.store.fresh(Context::EMPTY, Name(symbol.0), ty)?, ty),
        };
        self.free[position as usize].made = Some(made);
        Ok(made)
    }

    /// A free variable that is first met where a closed atomic type is expected simply has that type. This spares a
    /// metavariable for each index of the type, which unification would solve at once.
    #[inline]
    fn adopt_type(&mut self, context: Context, id: TermId, expected: OpenTerm) -> Option<OpenTerm> {
        let Note::Free(position) = self.notes[id.0 as usize] else { return None };
        let variable = self.free[position as usize];
        if variable.made.is_some() || self.variables != Variables::Universal || self.store.loose(expected) > 0 {
            return None;
        }
        let View::App(Head::Const(family), _) = self.store.view(expected) else { return None };
        if !self.is_declared_family(variable.shape, family) {
            return None;
        }
        self.visit(variable.name.span, Context::EMPTY);
        let param = self.store.new_param(Name(variable.name.symbol.0), expected);
        self.free[position as usize].made = Some(Made::Rigid(param));
        self.observe(self.terms.span(id), Role::Free(variable.name.span), context, expected);
        Some(self.store.make(View::App(Head::Param(param), Args::NONE)))
    }

    fn buffer(&mut self) -> Vec<OpenTerm> {
        self.buffers.pop().unwrap_or_else(|| Vec::with_capacity(16))
    }

    fn recycle(&mut self, mut buffer: Vec<OpenTerm>) {
        buffer.clear();
        self.buffers.push(buffer);
    }
}

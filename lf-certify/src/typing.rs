//! The checker of section 6, with the derivations that Lemma 33 promises.

use std::mem::discriminant;

use lf_core::declarative::{Claim, Judgment, Rule, StepId};
use lf_core::terms::{Context, Family, Kind, Shape, Term};

use crate::certifier::Goal;
use crate::levels::{APP, CONST, CONV, EQ_CONV, LAM, PI};
use crate::{Certifier, Error};

impl Certifier<'_> {
    /// `Γ ⊢ M ⇒ A`, `Γ ⊢ A ⇒ K` and `Γ ⊢ K ⇒ kind`. [`Certifier::classifier`] reads the answer off the step.
    pub fn infer(&mut self, context: Context, term: Term) -> Result<StepId, Error> {
        let step = self.once(context, Goal::infer(term), |this| match this.store.shape(term) {
            _ if let Some(construct) = this.store.construct(term) => this.infer_construct(context, construct),
            Shape::Type => this.axiom(Rule::KindType, context, None),
            Shape::Variable(index) if index as usize >= context.len() => Err(Error::Undeclared(term)),
            Shape::Variable(_) => this.axiom(Rule::ObjVar, context, Some(term)),
            Shape::Constant(c) if c.index() >= this.scope => Err(Error::Undeclared(term)),
            Shape::Constant(c) => match this.store.constant(c) {
                Some(declared) => this.constant(CONST, context, declared),
                None => Err(Error::Undeclared(term)),
            },
            Shape::Apply(function, argument) => {
                let function = this.infer(context, function)?;
                let (function, domain) = this.as_function(function)?;
                let argument = this.check(context, argument.into(), domain.into())?;
                this.by_level(APP, term, &[function, argument])
            }
            Shape::Lambda(x, a, body) => {
                let (label, inner) = (this.is_type(context, a)?, this.store.extend(context, x, a));
                let body = this.infer(inner, body)?;
                this.by_level(LAM, term, &[label, body])
            }
            Shape::Pi(x, a, body) => {
                let (domain, inner) = (this.is_type(context, a)?, this.store.extend(context, x, a));
                let body = if let Term::Family(b) = body { this.is_type(inner, b)? } else { this.infer(inner, body)? };
                this.by_level(PI, term, &[domain, body])
            }
        })?;
        // A constant can be given the wrong level, and its id does not tell.
        if self.parts(step).0 == term { Ok(step) } else { Err(Error::LEVEL) }
    }

    /// `Γ ⊢ M : A` and `Γ ⊢ A : K`, for a `classifier` that is known to be valid (Theorem 34).
    pub fn check(&mut self, context: Context, term: Term, classifier: Term) -> Result<StepId, Error> {
        self.has(context, term, Some(classifier))
    }

    /// `Γ ⊢ M = N : A`, where `A` is inferred from `M`, and likewise for families and kinds (Corollary 32). Both sides
    /// are checked first.
    pub fn equal(&mut self, context: Context, left: Term, right: Term) -> Result<StepId, Error> {
        let inferred = self.infer(context, left)?;
        let claim = Claim::new(left, Some(right), self.classifier(inferred)).ok_or(Error::LEVEL)?;
        self.prove(Judgment { context, claim })
    }

    /// Derives `judgment` as it is worded, checking each of its parts first. Its context is presupposed.
    pub fn prove(&mut self, judgment: Judgment) -> Result<StepId, Error> {
        let context = judgment.context;
        let Some((left, right, classifier)) = judgment.claim.parts() else {
            return match judgment.claim {
                Claim::Signature(length) => self.signature_prefix(length),
                _ => self.context(context),
            };
        };
        if let Some(classifier) = classifier {
            self.is_classifier(context, classifier)?;
        }
        let mut step = self.has(context, left, classifier)?;
        if let Some(right) = right {
            self.has(context, right, classifier)?;
            step = self.compare(context, left, right, classifier)?;
        }
        self.steps.rename(step, judgment);
        Ok(step)
    }

    /// [`Certifier::check`], where the classifier of a kind is `None`.
    pub(crate) fn has(&mut self, context: Context, term: Term, classifier: Option<Term>) -> Result<StepId, Error> {
        let inferred = self.infer(context, term)?;
        self.convert(inferred, classifier)
    }

    /// `Γ ⊢ A : type`.
    pub(crate) fn is_type(&mut self, context: Context, a: Family) -> Result<StepId, Error> {
        self.check(context, a.into(), Kind::TYPE.into())
    }

    /// `Γ ⊢ A : type` or `Γ ⊢ K : kind`.
    pub(crate) fn is_classifier(&mut self, context: Context, classifier: Term) -> Result<StepId, Error> {
        match classifier {
            Term::Kind(_) => self.infer(context, classifier),
            Term::Family(a) => self.is_type(context, a),
            Term::Object(_) => Err(Error::LEVEL),
        }
    }

    /// The typing or equality that `step` concludes, at the classifier `wanted`, by type or kind conversion.
    pub(crate) fn convert(&mut self, step: StepId, wanted: Option<Term>) -> Result<StepId, Error> {
        match (self.classifier(step), wanted) {
            (found, _) if found == wanted => Ok(step),
            (Some(found), Some(wanted)) if discriminant(&found) == discriminant(&wanted) => {
                let sort = matches!(found, Term::Family(_)).then_some(Kind::TYPE.into());
                let equal = self.compare(self.steps[step].context, found, wanted, sort)?;
                self.convert_by(step, equal)
            }
            _ => Err(Error::LEVEL),
        }
    }

    /// The typing or equality that `step` concludes, at the right side of `equal`, whose left side is its classifier.
    pub(crate) fn convert_by(&mut self, step: StepId, equal: StepId) -> Result<StepId, Error> {
        let (subject, right, _) = self.parts(step);
        self.by_level(if right.is_some() { EQ_CONV } else { CONV }, subject, &[step, equal])
    }

    /// The typing or equality that `step` concludes, at a Π, and the domain of that Π.
    pub(crate) fn as_function(&mut self, step: StepId) -> Result<(StepId, Family), Error> {
        let classifier = self.classifier(step).ok_or(Error::LEVEL)?;
        let (domain, _, unfolding) = self.as_product(self.steps[step].context, classifier)?;
        Ok((unfolding.map_or(Ok(step), |equal| self.convert_by(step, equal))?, domain))
    }
}

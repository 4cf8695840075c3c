//! From algorithmic to definitional equality: the proofs of Lemma 27 and Theorem 28.
//!
//! Where those proofs invert a typing derivation, or appeal to validity, weakening or substitution, the checker is run
//! again on the term in question. Lemma 33 says that it finds the same type, up to an equality that is derived in turn.

use lf_core::declarative::{Fault, Rule, StepId};
use lf_core::products::Side;
use lf_core::terms::{Construct, Context, Family, Kind, Shape, Term};
use lf_equality::reference::{self, Rule as Algorithmic};

use crate::certifier::Goal;
use crate::levels::{EQ_APP, EQ_BETA, EQ_CONST, EQ_EXT, EQ_PI, EQ_REFL, EQ_SYM, EQ_TRANS, EQ_UNFOLD};
use crate::{Certifier, Error};

/// A run whose steps do not fit the terms that they are about.
pub(crate) const MISFIT: Error = Error::Unsound(Fault::Premises);

impl Certifier<'_> {
    /// `Γ ⊢ M = N : A`, for two terms that are known to have this classifier, if the algorithm finds them equal.
    pub(crate) fn compare(&mut self, context: Context, m: Term, n: Term, at: Option<Term>) -> Result<StepId, Error> {
        let root = self.run.terms(self.store, context, m, n, at)?;
        if self.run[root].holds { self.directed(context, root, at) } else { Err(Error::Unequal(context, m, n)) }
    }

    /// Theorem 28, parts 1, 3 and 5: from `Γ⁻ ⊢ M ⟺ N : A⁻` to `Γ ⊢ M = N : A`.
    pub(crate) fn directed(
        &mut self,
        context: Context,
        id: reference::StepId,
        at: Option<Term>,
    ) -> Result<StepId, Error> {
        let step = self.run[id];
        let (m, n) = (step.left, step.right);
        let mut premises = step.premises();
        self.once(context, Goal::directed(id, at), |this| match (step.rule, premises.next(), premises.next()) {
            (Algorithmic::Identical, ..) => this.reflexivity(context, m, at),
            (Algorithmic::Type, ..) => this.axiom(Rule::KindEqType, context, None),
            (Algorithmic::Structural, Some(structural), _) => {
                let equal = this.structural(context, structural)?;
                this.convert(equal, at)
            }
            (Algorithmic::ReduceLeft, Some(rest), _) => {
                let reduction = this.reduction(context, m)?;
                let premises = [this.convert(reduction, at)?, this.directed(context, rest, at)?];
                this.chain(premises)
            }
            (Algorithmic::ReduceRight, Some(rest), _) => {
                let reduction = this.reduction(context, n)?;
                let reduction = this.convert(reduction, at)?;
                let premises = [this.directed(context, rest, at)?, this.by_level(EQ_SYM, n, &[reduction])?];
                this.chain(premises)
            }
            (Algorithmic::Extensionality, Some(applied), _) => {
                let (domain, codomain, unfolding) = this.as_product(context, at.ok_or(MISFIT)?)?;
                let (_, x, _) = this.store.split(this.run[applied].context.as_context()).ok_or(MISFIT)?;
                let inner = this.store.extend(context, x, domain);
                let premises = [this.is_type(context, domain)?, this.directed(inner, applied, Some(codomain))?];
                let equal = this.by_level(EQ_EXT, m, &premises)?;
                this.fold_back(equal, unfolding)
            }
            (Algorithmic::Product, Some(domains), Some(bodies)) if let Shape::Pi(x, a, _) = this.store.shape(m) => {
                let domains = this.directed(context, domains, Some(Kind::TYPE.into()))?;
                let inner = this.store.extend(context, x, a);
                let bodies = this.directed(inner, bodies, at)?;
                this.by_level(EQ_PI, m, &[domains, bodies])
            }
            _ => this.directed_beyond_the_paper(context, step, at.ok_or(MISFIT)?),
        })
    }

    /// The equality that `step` concludes, at the type that `unfolding` has reduced to the type of `step`.
    pub(crate) fn fold_back(&mut self, step: StepId, unfolding: Option<StepId>) -> Result<StepId, Error> {
        let Some(unfolding) = unfolding else { return Ok(step) };
        let folding = self.by(Rule::FamEqSym, &[unfolding])?;
        self.convert_by(step, folding)
    }

    /// Theorem 28, parts 2 and 4: from `Γ⁻ ⊢ M ⟷ N : τ` to `Γ ⊢ M = N : A`, where `Γ ⊢ M ⇒ A`.
    fn structural(&mut self, context: Context, id: reference::StepId) -> Result<StepId, Error> {
        let step = self.run[id];
        let mut premises = step.premises();
        self.once(context, Goal::Structural(id), |this| match (step.rule, premises.next(), premises.next()) {
            (Algorithmic::Variable, ..) => this.axiom(Rule::ObjEqVar, context, Some(step.left)),
            (Algorithmic::Constant, ..) => this.constant(EQ_CONST, context, step.left),
            (Algorithmic::Application, Some(functions), Some(arguments)) => {
                let functions = this.structural(context, functions)?;
                let (functions, domain) = this.as_function(functions)?;
                let arguments = this.directed(context, arguments, Some(domain.into()))?;
                this.by_level(EQ_APP, step.left, &[functions, arguments])
            }
            (rule @ (Algorithmic::First | Algorithmic::Second), Some(pairs), _) => {
                let pairs = this.structural(context, pairs)?;
                this.equal_projections(if rule == Algorithmic::First { Side::First } else { Side::Second }, pairs)
            }
            _ => Err(MISFIT),
        })
    }

    /// Lemma 27: if `M ⟶whr M′` and `Γ ⊢ M ⇒ A`, then `Γ ⊢ M = M′ : A`.
    pub(crate) fn reduction(&mut self, context: Context, m: Term) -> Result<StepId, Error> {
        self.once(context, Goal::reduce(m), |this| match this.store.shape(m) {
            _ if let Some(Construct::Projection(side, pair)) = this.store.construct(m) => {
                this.projection_reduction(context, side, pair)
            }
            Shape::Apply(m1, m2) if let Shape::Lambda(x, a, body) = this.store.shape(m1) => {
                let inner = this.store.extend(context, x, a);
                let typing = this.infer(inner, body)?;
                let body = this.by_level(EQ_REFL, body, &[typing])?;
                let argument = this.reflexivity(context, m2.into(), Some(a.into()))?;
                this.by_level(EQ_BETA, m, &[body, argument])
            }
            Shape::Apply(m1, m2) => {
                let function = this.reduction(context, m1)?;
                let (function, domain) = this.as_function(function)?;
                let argument = this.reflexivity(context, m2.into(), Some(domain.into()))?;
                this.by_level(EQ_APP, m, &[function, argument])
            }
            _ => this.constant(EQ_UNFOLD, context, m),
        })
    }

    /// The domain and the body of the Π that a valid `classifier` is, and the proof that it is, if it has to be reduced.
    pub(crate) fn as_product(
        &mut self,
        context: Context,
        classifier: Term,
    ) -> Result<(Family, Term, Option<StepId>), Error> {
        let (product, unfolding) = self.head_normal(context, classifier)?;
        match self.store.shape(product) {
            Shape::Pi(_, domain, body) => Ok((domain, body, unfolding)),
            _ => Err(Error::NotAProduct(context, classifier)),
        }
    }

    /// The weak head normal form of a valid `classifier`, and the proof that the two are equal, if they differ.
    pub(crate) fn head_normal(&mut self, context: Context, classifier: Term) -> Result<(Term, Option<StepId>), Error> {
        let (mut current, mut unfolding) = (classifier, None);
        while !matches!(self.store.shape(current), Shape::Pi(..))
            && let Some(reduct) = reference::reduce(self.store, current)?
        {
            let next = self.reduction(context, current)?;
            unfolding = Some(unfolding.map_or(Ok(next), |so_far| self.chain([so_far, next]))?);
            current = reduct;
        }
        Ok((current, unfolding))
    }

    /// Lemma 2: `Γ ⊢ M = M : A`.
    pub(crate) fn reflexivity(&mut self, context: Context, m: Term, at: Option<Term>) -> Result<StepId, Error> {
        let typing = self.has(context, m, at)?;
        self.by_level(EQ_REFL, m, &[typing])
    }

    /// Transitivity, unless one premise says nothing.
    fn chain(&mut self, premises: [StepId; 2]) -> Result<StepId, Error> {
        let [(m, n, _), (_, o, _)] = premises.map(|premise| self.parts(premise));
        if n == Some(m) {
            Ok(premises[1])
        } else if n == o {
            Ok(premises[0])
        } else {
            self.by_level(EQ_TRANS, m, &premises)
        }
    }
}

//! The quasi-canonical form of one term: the instrumented rules of section 7, where both sides are the same.
//!
//! With one side there is nothing to compare, and no run to record.

use lf_core::terms::{Context, Expr, Form, Shape, SimpleContext, Store, Term};
use lf_core::{Limit, Meter, Metered};
use rustc_hash::FxHashMap;

use super::equality::{TYPE, argument_name, arrow, head_classifier};
use super::{Classifier, weak_head_normal_form};

/// The quasi-canonical form of `term`, which must have `classifier` (`None` is `kind`) in `context`: β-normal and
/// η-long, with no defined constants and no labels on λs. It is `None` only if `term` is not well typed.
pub fn canonical(
    store: &mut Store,
    context: Context,
    term: Term,
    classifier: Option<Term>,
) -> Result<Option<Expr>, Limit> {
    let (delta, at) = (store.erase_context(context)?, Classifier::erasing(store, classifier)?);
    match (Normalizer { store, known: FxHashMap::default() }).directed(delta, term, at) {
        Ok(form) => Ok(Some(form)),
        Err(Stop::IllTyped) => Ok(None),
        Err(Stop::Limit(limit)) => Err(limit),
    }
}

enum Stop {
    IllTyped,
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

struct Normalizer<'s> {
    store: &'s mut Store,
    /// By context, term and classifier, so that shared terms have shared forms.
    known: FxHashMap<(u32, u32, Classifier), Expr>,
}

impl Metered for Normalizer<'_> {
    fn meter(&mut self) -> &mut Meter {
        self.store.meter()
    }
}

impl Normalizer<'_> {
    /// `Δ ⊢ M ⟺ M : τ ⇑ O`, at any level.
    fn directed(&mut self, delta: SimpleContext, m: Term, at: Classifier) -> Result<Expr, Stop> {
        let key = (if self.store.free(m) == 0 { 0 } else { delta.as_context().id() }, Expr::from(m).id(), at);
        self.store.charge(0)?;
        if let Some(&form) = self.known.get(&key) {
            return Ok(form);
        }
        let m = weak_head_normal_form(self.store, m)?;
        let form = self.deeper(|this| this.reduced(delta, m, at))?;
        self.store.charge(3 * (size_of_val(&key) + size_of::<Expr>()))?;
        self.known.insert(key, form);
        Ok(form)
    }

    /// The same, for `M` in weak head normal form.
    fn reduced(&mut self, delta: SimpleContext, m: Term, at: Classifier) -> Result<Expr, Stop> {
        let form = match (arrow(self.store, at), self.store.shape(m)) {
            // Extensionality, and at once the β-step that `(λx. M) x` takes.
            (Some((domain, codomain)), Shape::Lambda(x, _, body)) => {
                let inner = self.store.extend_simple(delta, x, domain);
                Form::BareLambda(x, self.directed(inner, body, codomain)?)
            }
            (Some(_), _) => return self.expanded(delta, m, at),
            (None, Shape::Type) => Form::Type,
            (None, Shape::Pi(x, a, body)) => {
                let domain = self.store.erase_family(a)?;
                let inner = self.store.extend_simple(delta, x, domain);
                Form::Pi(x, self.directed(delta, a.into(), TYPE)?, self.directed(inner, body, at)?)
            }
            (None, _) => {
                let (form, found) = self.structural(delta, m)?;
                return if found == at { Ok(form) } else { Err(Stop::IllTyped) };
            }
        };
        Ok(self.store.expr(form))
    }

    /// Extensionality for a rigid `M`, once for each arrow of its classifier.
    #[inline(never)]
    fn expanded(&mut self, mut delta: SimpleContext, m: Term, mut at: Classifier) -> Result<Expr, Stop> {
        let mut names = Vec::new();
        while let Some((domain, codomain)) = arrow(self.store, at) {
            self.store.charge(size_of::<Expr>())?;
            let x = argument_name(self.store, at);
            (delta, at) = (self.store.extend_simple(delta, x, domain), codomain);
            names.push(x);
        }
        let mut applied = self.store.weaken(m, names.len() as u32)?;
        for index in (0..names.len() as u32).rev() {
            self.store.charge(0)?;
            let x = self.store.variable(index);
            applied = self.store.try_apply(applied, x).ok_or(Stop::IllTyped)?;
        }
        let body = self.reduced(delta, applied, at)?;
        names.into_iter().rev().try_fold(body, |body, x| {
            self.store.charge(0)?;
            Ok(self.store.expr(Form::BareLambda(x, body)))
        })
    }

    /// `Δ ⊢ M ⟷ M : τ ↓ O`, which gives `O` and `τ`.
    fn structural(&mut self, delta: SimpleContext, m: Term) -> Result<(Expr, Classifier), Stop> {
        self.store.charge(0)?;
        let Shape::Apply(m1, m2) = self.store.shape(m) else {
            return Ok((m.into(), head_classifier(self.store, delta, m)?.ok_or(Stop::IllTyped)?));
        };
        let (function, classifier) = self.deeper(|this| this.structural(delta, m1))?;
        let (domain, codomain) = arrow(self.store, classifier).ok_or(Stop::IllTyped)?;
        let argument = self.directed(delta, m2.into(), Classifier::Type(domain))?;
        Ok((self.store.expr(Form::Apply(function, argument)), codomain))
    }
}

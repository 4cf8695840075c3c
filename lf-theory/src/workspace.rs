//! Checked terms, moved to a store of the paper's syntax for the reference algorithms.

use lf_certify::{Certifier, Error};
use lf_check::Inferred;
use lf_core::declarative::{Claim, Judgment, StepId};
use lf_core::packed::{self, Tag, TermRef};
use lf_core::products::Primitive;
use lf_core::terms::{Construct, Context, Expr, Malformed, Needed, Shape, Store, Term};
use lf_core::{Limits, Metered, Signature};
use rustc_hash::FxHashMap;

use crate::excerpt::Excerpt;
use lf_driver::questions::Inquiry;

/// The most work that goes into making an inferred type easier to read.
const SIMPLIFYING_WORK: u64 = 20_000_000;

/// `Γ ⊢ M : A` or `Γ ⊢ M = N : A`, at any level. Only the typing is known to hold.
pub(crate) struct PaperTerms {
    pub store: Store,
    pub context: Context,
    pub left: Term,
    pub right: Option<Term>,
    pub classifier: Option<Term>,
}

impl PaperTerms {
    /// With only the declarations that the terms depend on.
    pub fn new(inquiry: &Inquiry<'_>, left: &Inferred, right: Option<&packed::Term>) -> Result<PaperTerms, Error> {
        let store = store_for(inquiry.checker.signature(), terms(left, right), inquiry.options.limits.clone())?;
        PaperTerms::in_store(store, left, right, |term| term.to_term())
    }

    /// The same with nothing in place of the others, so that the constants have new numbers.
    pub fn excerpted(
        inquiry: &Inquiry<'_>,
        left: &Inferred,
        right: Option<&packed::Term>,
    ) -> Result<(PaperTerms, Excerpt), Error> {
        let (signature, mut store) = (inquiry.checker.signature(), Store::new(inquiry.options.limits.clone()));
        let excerpt = Excerpt::of(inquiry.names, signature, terms(left, right));
        excerpt.declare(signature, &mut store)?;
        Ok((PaperTerms::in_store(store, left, right, |term| excerpt.term(term))?, excerpt))
    }

    /// Derives the judgment, and gives its step.
    pub fn derive(&mut self) -> Result<(Certifier<'_>, StepId), Error> {
        let claim = Claim::new(self.left, self.right, self.classifier).ok_or(Malformed::Level)?;
        let mut certifier = Certifier::new(&mut self.store);
        let conclusion = certifier.prove(Judgment { context: self.context, claim })?;
        Ok((certifier, conclusion))
    }

    fn in_store(
        mut store: Store,
        inferred: &Inferred,
        right: Option<&packed::Term>,
        renumber: impl Fn(TermRef<'_>) -> packed::Term,
    ) -> Result<PaperTerms, Error> {
        let import = |store: &mut Store, term: &packed::Term| import(store, &renumber(term.root()));
        let mut context = Context::EMPTY;
        for (name, ty) in &inferred.context {
            let Term::Family(ty) = import(&mut store, ty)? else { return Err(Malformed::Level.into()) };
            context = store.extend(context, *name, ty);
        }
        let left = import(&mut store, &inferred.term)?;
        let right = right.map(|right| import(&mut store, right)).transpose()?;
        let classifier = inferred.classifier.as_ref().map(|classifier| import(&mut store, classifier)).transpose()?;
        Ok(PaperTerms { store, context, left, right, classifier })
    }
}

fn terms<'t>(left: &'t Inferred, right: Option<&'t packed::Term>) -> impl Iterator<Item = TermRef<'t>> {
    let context = left.context.iter().map(|(_, ty)| ty);
    context.chain([&left.term]).chain(&left.classifier).chain(right).map(packed::Term::root)
}

/// The term without its ascriptions, which the kernel has checked.
fn import(store: &mut Store, term: &packed::Term) -> Result<Term, Malformed> {
    let written = store.unpack(term.root())?;
    store.sort(Context::EMPTY, written, &mut Vec::new())
}

/// A store with the declarations that `terms` depend on. Placeholders keep their numbers as they are.
fn store_for<'t>(
    signature: &Signature,
    terms: impl IntoIterator<Item = TermRef<'t>>,
    limits: Limits,
) -> Result<Store, Malformed> {
    let (needed, mut store) = (Needed::by(signature, terms), Store::new(limits));
    for _ in 0..needed.constants().last().map_or(0, |last| last.index() + 1) {
        store.unpack_if_needed(signature, &needed)?;
    }
    Ok(store)
}

/// A valid classifier without its β-redexes, or as it is if that takes long: a normal form can be huge.
pub(crate) fn simplified(inquiry: &Inquiry<'_>, classifier: packed::Term) -> packed::Term {
    let simplify = || -> Result<packed::Term, Malformed> {
        let mut limits = inquiry.options.limits.clone();
        limits.work = limits.work.min(SIMPLIFYING_WORK);
        let mut store = store_for(inquiry.checker.signature(), [classifier.root()], limits)?;
        let term = import(&mut store, &classifier)?;
        let normal = beta_normal(&mut store, term, &mut FxHashMap::default())?;
        Ok(store.pack(normal)?)
    };
    let has_redex = classifier.root().tags().any(|tag| {
        matches!(tag, Tag::Apply | Tag::Ascribe)
            || matches!(Primitive::at(tag), Some(Primitive::First | Primitive::Second))
    });
    if has_redex { simplify().unwrap_or(classifier) } else { classifier }
}

/// The β-normal form. Definitions stay folded.
fn beta_normal(store: &mut Store, term: Term, known: &mut FxHashMap<u32, Term>) -> Result<Term, Malformed> {
    store.charge(3 * size_of::<(u32, Term)>())?;
    if let Some(&normal) = known.get(&Expr::from(term).id()) {
        return Ok(normal);
    }
    let normal = store.deeper(|store| {
        if let Some(construct) = store.construct(term) {
            return normal_construct(store, construct, known);
        }
        if let Shape::Apply(function, argument) = store.shape(term)
            && let Shape::Lambda(_, _, body) = beta_normal(store, function, known).map(|normal| store.shape(normal))?
        {
            let reduct = store.substitute(body, argument)?;
            return beta_normal(store, reduct, known);
        }
        let form = store.form(term).try_map(|part, _| {
            let part = store.sort(Context::EMPTY, part, &mut Vec::new())?;
            beta_normal(store, part, known).map(Expr::from)
        })?;
        let normal = store.expr(form);
        store.sort(Context::EMPTY, normal, &mut Vec::new())
    })?;
    known.insert(Expr::from(term).id(), normal);
    Ok(normal)
}

/// The same for unit and pairs, where a projection of a pair is a redex too.
fn normal_construct(
    store: &mut Store,
    construct: Construct,
    known: &mut FxHashMap<u32, Term>,
) -> Result<Term, Malformed> {
    let mut normal = |part: Term| beta_normal(store, part, known).map(Expr::from);
    let construct = match construct {
        Construct::Unit => Construct::Unit,
        Construct::Element => Construct::Element,
        Construct::Sigma(x, a, b) => Construct::Sigma(x, normal(a.into())?, normal(b.into())?),
        Construct::Pair(m, n, a) => {
            Construct::Pair(normal(m.into())?, normal(n.into())?, a.map(|a| normal(a.into())).transpose()?)
        }
        Construct::Projection(side, m) => Construct::Projection(side, normal(m.into())?),
    };
    let normal = match construct {
        Construct::Projection(side, m) if let Some(Construct::Pair(m1, m2, _)) = store.written_construct(m) => {
            side.pick(m1, m2)
        }
        construct => store.constructed(construct),
    };
    store.sort(Context::EMPTY, normal, &mut Vec::new())
}

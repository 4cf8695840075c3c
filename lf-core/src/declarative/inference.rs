//! What each rule concludes. This file, `products.rs` and `verify.rs` are all that a derivation's reader has to
//! trust, with substitution. Nothing here reduces a term: `==` is equality up to the names of bound variables.

use super::{Claim, Claim::*, Fault, Judgment, Rule, Rule::*, products};
use crate::Name;
use crate::terms::{Context, Entry, Family, Kind, Object, Shape, Store, Syntax, Term};

const TYPE: Kind = Kind::TYPE;
/// Only the rules for signatures can have more.
const MOST_PREMISES: usize = 4;

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}

/// What a rule without premises concludes in `context`. `subject` is the variable or constant that it is about.
pub(super) fn axiom(s: &mut Store, rule: Rule, context: Context, subject: Option<Term>) -> Result<Judgment, Fault> {
    let claim = match (rule, subject.map(|term| s.shape(term))) {
        (SigEmpty, None) if context.is_empty() => Signature(0),
        (CtxEmpty, None) if context.is_empty() => Claim::Context,
        (KindType, _) => IsKind(TYPE),
        (KindEqType, _) => EqualKinds(TYPE, TYPE),
        _ if rule.is_about_products() => products::in_one_context(s, rule, &[])?,
        (ObjVar | ObjEqVar, Some(Shape::Variable(index))) => {
            let (x, a) = (s.variable(index), s.lookup(context, index)?.ok_or(Fault::Undeclared)?);
            if rule == ObjVar { HasType(x, a) } else { EqualObjects(x, x, a) }
        }
        (_, Some(Shape::Constant(c))) => match (rule, s.declaration(c).ok_or(Fault::Undeclared)?.entry) {
            (ObjConst, Entry::Object(a, _)) => HasType(s.object_constant(c), a),
            (FamConst, Entry::Family(k, _)) => HasKind(s.family_constant(c), k),
            (ObjEqConst, Entry::Object(a, _)) => EqualObjects(s.object_constant(c), s.object_constant(c), a),
            (FamEqConst, Entry::Family(k, _)) => EqualFamilies(s.family_constant(c), s.family_constant(c), k),
            (ObjEqUnfold, Entry::Object(a, Some(m))) => EqualObjects(s.object_constant(c), m, a),
            (FamEqUnfold, Entry::Family(k, Some(a))) => EqualFamilies(s.family_constant(c), a, k),
            _ => return Err(Fault::Premises),
        },
        _ => return Err(Fault::Premises),
    };
    Ok(Judgment { context, claim })
}

/// What a rule concludes from one or more premises.
pub(super) fn conclude(s: &mut Store, rule: Rule, premises: &[Judgment]) -> Result<Judgment, Fault> {
    if let [Judgment { claim: Signature(length), .. }, rest @ ..] = premises {
        return declaration(s, rule, *length, rest);
    }
    // All premises are in the conclusion's context Γ, but for at most one, which is in Γ, x:A.
    let open = match rule {
        ObjEqBeta | FamEqBeta => Some(0),
        ObjLam | FamLam | FamPi | KindPi | ObjEqExt | FamEqExt | FamEqPi | KindEqPi | FamSigma | FamEqSigma => Some(1),
        ObjEqLam | FamEqLam => Some(2),
        _ => None,
    };
    let first = premises.first().ok_or(Fault::Premises)?;
    let (context, bound) = match open {
        None => (first.context, None),
        Some(open) => {
            let extended = premises.get(open).ok_or(Fault::Premises)?.context;
            let (context, x, a) = s.split(extended).ok_or(Fault::Contexts)?;
            (context, Some((x, a)))
        }
    };
    require(premises.iter().enumerate().all(|(i, p)| Some(i) == open || p.context == context), Fault::Contexts)?;

    let mut room = [Claim::Context; MOST_PREMISES];
    let claims = room.get_mut(..premises.len()).ok_or(Fault::Premises)?;
    claims.iter_mut().zip(premises).for_each(|(claim, premise)| *claim = premise.claim);
    Ok(match (rule, &*claims, bound) {
        (CtxVar, &[Claim::Context, HasKind(a, k)], _) if k == TYPE => {
            Judgment { context: s.extend(context, Name::NONE, a), claim: Claim::Context }
        }
        (_, _, None) => Judgment { context, claim: in_one_context(s, rule, claims)? },
        (_, _, Some((x, a))) => Judgment { context, claim: under_a_binder(s, rule, x, a, claims)? },
    })
}

/// `⊢ Σ, d sig`, where `Σ` has `length` declarations. Each ascription written in `d` is one more premise.
fn declaration(s: &Store, rule: Rule, length: usize, premises: &[Judgment]) -> Result<Judgment, Fault> {
    let declaration = s.signature().get(length).ok_or(Fault::Undeclared)?;
    let claims = match (rule, declaration.entry) {
        _ if declaration.irrelevant != (rule == SigIrrelevant) => return Err(Fault::Premises),
        (SigFamily | SigIrrelevant, Entry::Family(k, None)) => vec![IsKind(k)],
        (SigObject, Entry::Object(a, None)) => vec![HasKind(a, TYPE)],
        (SigFamilyDef, Entry::Family(k, Some(a))) => vec![IsKind(k), HasKind(a, k)],
        (SigObjectDef, Entry::Object(a, Some(m))) => vec![HasKind(a, TYPE), HasType(m, a)],
        _ => return Err(Fault::Premises),
    };
    let closed = |claim| Judgment { context: Context::EMPTY, claim };
    let needed = claims.into_iter().map(closed).chain(declaration.ascriptions.iter().copied());
    require(needed.eq(premises.iter().copied()), Fault::Premises)?;
    Ok(closed(Signature(length + 1)))
}

/// The rules whose premises are all in the context of the conclusion.
fn in_one_context(s: &mut Store, rule: Rule, premises: &[Claim]) -> Result<Claim, Fault> {
    Ok(match (rule, premises) {
        (ObjApp, &[HasType(m, pi), HasType(n, a)]) => HasType(s.apply(m, n), result(s, pi, a, n)?),
        (FamApp, &[HasKind(b, pi), HasType(m, a)]) => HasKind(s.apply(b, m), result(s, pi, a, m)?),
        (ObjEqApp, &[EqualObjects(m1, n1, pi), EqualObjects(m2, n2, a)]) => {
            EqualObjects(s.apply(m1, m2), s.apply(n1, n2), result(s, pi, a, m2)?)
        }
        (FamEqApp, &[EqualFamilies(a, b, pi), EqualObjects(m, n, c)]) => {
            EqualFamilies(s.apply(a, m), s.apply(b, n), result(s, pi, c, m)?)
        }

        (ObjConv, &[HasType(m, a), EqualFamilies(a1, b, k)]) if (a1, k) == (a, TYPE) => HasType(m, b),
        (FamConv, &[HasKind(a, k), EqualKinds(k1, l)]) if k == k1 => HasKind(a, l),
        (ObjEqConv, &[EqualObjects(m, n, a), EqualFamilies(a1, b, k)]) if (a1, k) == (a, TYPE) => EqualObjects(m, n, b),
        (FamEqConv, &[EqualFamilies(a, b, k), EqualKinds(k1, l)]) if k == k1 => EqualFamilies(a, b, l),

        (ObjEqRefl, &[HasType(m, a)]) => EqualObjects(m, m, a),
        (FamEqRefl, &[HasKind(a, k)]) => EqualFamilies(a, a, k),
        (KindEqRefl, &[IsKind(k)]) => EqualKinds(k, k),

        (ObjEqSym, &[EqualObjects(m, n, a)]) => EqualObjects(n, m, a),
        (FamEqSym, &[EqualFamilies(a, b, k)]) => EqualFamilies(b, a, k),
        (KindEqSym, &[EqualKinds(k, l)]) => EqualKinds(l, k),

        (ObjEqTrans, &[EqualObjects(m, n, a), EqualObjects(n1, o, a1)]) if (n, a) == (n1, a1) => EqualObjects(m, o, a),
        (FamEqTrans, &[EqualFamilies(a, b, k), EqualFamilies(b1, c, k1)]) if (b, k) == (b1, k1) => {
            EqualFamilies(a, c, k)
        }
        (KindEqTrans, &[EqualKinds(k, l), EqualKinds(l1, l2)]) if l == l1 => EqualKinds(k, l2),

        _ => return products::in_one_context(s, rule, premises),
    })
}

/// The rules with a premise in `Γ, x:A`.
fn under_a_binder(s: &mut Store, rule: Rule, x: Name, a: Family, premises: &[Claim]) -> Result<Claim, Fault> {
    // Each rule has a premise about `A`, which is how every context above the root comes to be valid.
    let is_a = |domain, kind| (domain, kind) == (a, TYPE);
    Ok(match (rule, premises) {
        (ObjLam, &[HasKind(d, t), HasType(m, b)]) if is_a(d, t) => HasType(s.lambda(x, a, m), s.pi(x, a, b)),
        (FamLam, &[HasKind(d, t), HasKind(b, k)]) if is_a(d, t) => HasKind(s.lambda(x, a, b), s.pi(x, a, k)),
        (FamPi, &[HasKind(d, t), HasKind(b, k)]) if is_a(d, t) && k == TYPE => HasKind(s.pi(x, a, b), TYPE),
        (KindPi, &[HasKind(d, t), IsKind(k)]) if is_a(d, t) => IsKind(s.pi(x, a, k)),

        (ObjEqLam, &[EqualFamilies(a1, d1, t1), EqualFamilies(a2, d2, t2), EqualObjects(m, n, b)])
            if is_a(d1, t1) && is_a(d2, t2) =>
        {
            EqualObjects(s.lambda(x, a1, m), s.lambda(x, a2, n), s.pi(x, a, b))
        }
        (FamEqLam, &[EqualFamilies(a1, d1, t1), EqualFamilies(a2, d2, t2), EqualFamilies(b, c, k)])
            if is_a(d1, t1) && is_a(d2, t2) =>
        {
            EqualFamilies(s.lambda(x, a1, b), s.lambda(x, a2, c), s.pi(x, a, k))
        }
        (FamEqPi, &[EqualFamilies(d, b, t), EqualFamilies(a2, b2, k)]) if is_a(d, t) && k == TYPE => {
            EqualFamilies(s.pi(x, a, a2), s.pi(x, b, b2), TYPE)
        }
        (KindEqPi, &[EqualFamilies(d, b, t), EqualKinds(k, l)]) if is_a(d, t) => {
            EqualKinds(s.pi(x, a, k), s.pi(x, b, l))
        }

        (ObjEqExt, &[HasKind(d, t), EqualObjects(mx, nx, b)]) if is_a(d, t) => {
            EqualObjects(function(s, mx)?, function(s, nx)?, s.pi(x, a, b))
        }
        (FamEqExt, &[HasKind(d, t), EqualFamilies(bx, cx, k)]) if is_a(d, t) => {
            EqualFamilies(function(s, bx)?, function(s, cx)?, s.pi(x, a, k))
        }

        (ObjEqBeta, &[EqualObjects(m2, n2, b), EqualObjects(m1, n1, d)]) if d == a => {
            let lambda = s.lambda(x, a, m2);
            EqualObjects(s.apply(lambda, m1), s.substitute(n2, n1)?, s.substitute(b, m1)?)
        }
        (FamEqBeta, &[EqualFamilies(b, c, k), EqualObjects(m, n, d)]) if d == a => {
            let lambda = s.lambda(x, a, b);
            EqualFamilies(s.apply(lambda, m), s.substitute(c, n)?, s.substitute(k, m)?)
        }

        _ => return products::under_a_binder(s, rule, x, a, premises),
    })
}

/// `[M/x]B`, if `pi` is `Πx:A. B` and `A` is `domain`.
fn result<T: Syntax>(s: &mut Store, pi: T, domain: Family, m: Object) -> Result<T, Fault> {
    match s.shape(pi) {
        Shape::Pi(_, a, b) if a == domain => Ok(s.substitute(b, m)?),
        _ => Err(Fault::Premises),
    }
}

/// `M`, if `applied` is `M x`, where `x` is the last variable of the context and is not free in `M`.
fn function<T: Syntax>(s: &mut Store, applied: T) -> Result<T, Fault> {
    match s.shape(applied) {
        // `fst x` and `⟨M, x⟩` are no applications.
        _ if s.construct(applied).is_some() => Err(Fault::Premises),
        Shape::Apply(m, x) if x == s.variable(0) => s.strengthen(m)?.ok_or(Fault::NotFresh),
        _ => Err(Fault::Premises),
    }
}

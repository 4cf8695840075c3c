//! The judgments of section 2.3, and derivations as data.

use super::Rule;
use crate::terms::{Context, Family, Kind, Object, Term};

/// What a judgment says in its context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// `⊢ Σ sig`, where `Σ` is this many declarations from the start of the signature. The context is empty.
    Signature(usize),
    /// `⊢ Γ ctx`.
    Context,
    /// `Γ ⊢ M : A`.
    HasType(Object, Family),
    /// `Γ ⊢ A : K`.
    HasKind(Family, Kind),
    /// `Γ ⊢ K : kind`.
    IsKind(Kind),
    /// `Γ ⊢ M = N : A`.
    EqualObjects(Object, Object, Family),
    /// `Γ ⊢ A = B : K`.
    EqualFamilies(Family, Family, Kind),
    /// `Γ ⊢ K = L : kind`.
    EqualKinds(Kind, Kind),
}

impl Claim {
    /// The claim about `left` alone, or about `left = right`, at `classifier` (`None` is `kind`), if the levels fit.
    pub fn new(left: Term, right: Option<Term>, classifier: Option<Term>) -> Option<Claim> {
        use Term::{Family as F, Kind as K, Object as O};
        Some(match (left, right, classifier) {
            (O(m), None, Some(F(a))) => Claim::HasType(m, a),
            (F(a), None, Some(K(k))) => Claim::HasKind(a, k),
            (K(k), None, None) => Claim::IsKind(k),
            (O(m), Some(O(n)), Some(F(a))) => Claim::EqualObjects(m, n, a),
            (F(a), Some(F(b)), Some(K(k))) => Claim::EqualFamilies(a, b, k),
            (K(k), Some(K(l)), None) => Claim::EqualKinds(k, l),
            _ => return None,
        })
    }

    /// The inverse of [`Claim::new`]. The validity of a signature or a context has no parts.
    pub fn parts(self) -> Option<(Term, Option<Term>, Option<Term>)> {
        Some(match self {
            Claim::Signature(_) | Claim::Context => return None,
            Claim::HasType(m, a) => (m.into(), None, Some(a.into())),
            Claim::HasKind(a, k) => (a.into(), None, Some(k.into())),
            Claim::IsKind(k) => (k.into(), None, None),
            Claim::EqualObjects(m, n, a) => (m.into(), Some(n.into()), Some(a.into())),
            Claim::EqualFamilies(a, b, k) => (a.into(), Some(b.into()), Some(k.into())),
            Claim::EqualKinds(k, l) => (k.into(), Some(l.into()), None),
        })
    }
}

/// `Γ ⊢ J`. Judgments are equal when they differ only in the names of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Judgment {
    /// `Γ`.
    pub context: Context,
    /// `J`.
    pub claim: Claim,
}

/// The position of a step in its derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepId(pub u32);

impl StepId {
    /// The position, as an index into the steps.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One use of a rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// The rule.
    pub rule: Rule,
    /// Earlier steps, in the order in which the rule lists its premises.
    pub premises: Box<[StepId]>,
    /// What the step claims to prove.
    pub conclusion: Judgment,
}

/// A proof of one judgment, and of the validity of the signature and the context that it presupposes.
///
/// It is plain data, and proves nothing until [`verify`](super::verify) has accepted it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The steps. Each may be the premise of many later ones.
    pub steps: Vec<Step>,
    /// The step that concludes `⊢ Σ sig` for the whole signature.
    pub signature: StepId,
    /// The step that concludes `⊢ Γ ctx` for the context of `conclusion`.
    pub context: StepId,
    /// The step that concludes the judgment to be proved.
    pub conclusion: StepId,
}

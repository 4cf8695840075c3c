//! The algorithm of section 3 on closures, with lazy shared arguments and lazy unfolding of definitions.
//!
//! `compare.rs` has the judgments, and `reduce.rs` weak head reduction. `products.rs` adds unit and pairs to
//! both. The other files serve those three.

mod alias;
mod arena;
mod chains;
pub(crate) mod compare;
mod definitions;
pub(crate) mod digest;
mod domain;
pub(crate) mod environment;
pub(crate) mod erasure;
mod eta;
mod hash;
pub(crate) mod machine;
mod memo;
mod products;
mod read_back;
mod reduce;
pub(crate) mod sketch;
pub(crate) mod store;
mod syntactic;
mod twins;

use lf_core::packed::TermRef;
use lf_core::{Const, Limit, Meter, Metered, Signature};

use crate::engine::{Closure, Digest, Machine, Scratch, SimpleType, Stop};

/// Why a comparison has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undecided {
    /// A limit was reached.
    Limit(Limit),
    /// The answer depends on a declaration that failed.
    DependsOnFailed(Const),
    /// The terms turned out not to be well typed.
    IllTyped,
}

/// `· ⊢ M ⟺ N : A⁻` for closed objects of type `A`, or `· ⊢ A ⟺ B : K⁻` for closed families of kind `K`.
///
/// The answer means nothing unless the signature is valid and both terms have that classifier.
pub fn equal(
    signature: &Signature,
    left: TermRef<'_>,
    right: TermRef<'_>,
    classifier: TermRef<'_>,
    meter: &mut Meter,
) -> Result<bool, Undecided> {
    let digest = Digest::of(signature);
    let mut scratch = Scratch::default();
    let mut machine = Machine::new(signature, &digest, &mut scratch, meter);
    let mut compare = || {
        let (left, right) = (Closure::closed(machine.load(left)?), Closure::closed(machine.load(right)?));
        let classifier = SimpleType::of(machine.load(classifier)?);
        machine.deeper(|machine| machine.decide(left, right, classifier))
    };
    match compare() {
        Ok(disagreement) => Ok(disagreement.is_none()),
        Err(Stop::Limit(limit)) => Err(Undecided::Limit(limit)),
        Err(Stop::Failed(constant)) => Err(Undecided::DependsOnFailed(constant)),
        Err(_) => Err(Undecided::IllTyped),
    }
}

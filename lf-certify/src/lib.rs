//! Declarative derivations from runs of the LF algorithms, as the proofs of Lemma 27, Theorem 28 and Lemma 33 of Harper
//! and Pfenning build them.
//!
//! A [`Certifier`] is the checker of section 6 on top of the reference equality algorithm. It accepts or rejects by
//! itself, and each "yes" is a step of a derivation for `lf_core::declarative::verify`. It also restores the labels of
//! quasi-canonical forms (Theorem 37). [`json`] stores derivations, and `examples/adequacy` works through Theorem 38.
//!
//! ```
//! use lf_certify::Certifier;
//! use lf_core::Name;
//! use lf_core::declarative::{Claim, verify};
//! use lf_core::terms::{Context, Entry, Kind, Store};
//!
//! // With `i : type` and `a : i`, prove `(λx:i. x) a = a : i`.
//! let mut store = Store::default();
//! let i = store.declare(Entry::Family(Kind::TYPE, None));
//! let i = store.family_constant(i);
//! let a = store.declare(Entry::Object(i, None));
//! let (a, x) = (store.object_constant(a), store.variable(0));
//! let identity = store.lambda(Name(0), i, x);
//! let redex = store.apply(identity, a);
//!
//! let mut certifier = Certifier::new(&mut store);
//! let equal = certifier.equal(Context::EMPTY, redex.into(), a.into())?;
//! let derivation = certifier.finish(equal)?;
//! assert_eq!(verify(&mut store, &derivation).unwrap().claim, Claim::EqualObjects(redex, a, i));
//! # Ok::<(), lf_certify::Error>(())
//! ```

mod certifier;
mod elaborate;
mod error;
pub mod json;
mod levels;
mod matching;
mod products;
mod signature;
mod soundness;
mod typing;

pub use certifier::Certifier;
pub use error::Error;
pub use matching::{fills_in, fills_in_inferred};
#[doc(hidden)]
pub use signature::{SignatureCertifier, task_size};
pub use signature::{certify_next, certify_signature};

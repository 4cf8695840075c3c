//! The verifier of proofs by cases. A `%total`, `%covers`, `%unique` or `%reduces` holds when it says so.
//!
//! docs/totality.md gives the meaning of each [`Statement`], each rule, and why the rule is sound. This crate is
//! written to be read beside that page. It depends on the kernel alone, and chooses nothing: a proof is a series of
//! [`Step`]s, which anyone may propose. Whatever it cannot confirm, it refuses. The interface is unstable.
//!
//! A [`Theory`] follows a checked signature, and holds blocks, statements and what has become of them.
//! [`Theory::verify`] lends a [`Proof`], whose state can be read and whose only way forward is [`Proof::apply`].
//!
//! ```
//! use lf_check::{Checker, Declaration};
//! use lf_core::{Meter, packed};
//! use lf_totality::{Claim, Mode, Order, Standing, Statement, Step, Theory, World};
//!
//! // void : type.  absurd : void -> type.
//! let mut checker = Checker::default();
//! let mut declare = |classifier| checker.declare(&Declaration::Constant { classifier }).unwrap();
//! let void = packed::Term::constant(declare(packed::Term::type_kind()), []);
//! let absurd = declare(packed::Term::arrow(void, packed::Term::type_kind()));
//!
//! // `absurd` is total, because a split of its input leaves no case.
//! let (mut theory, mut meter) = (Theory::default(), Meter::default());
//! theory.follow(&checker, &mut meter)?;
//! let claim = Claim::Total { modes: vec![Mode::Input], order: Order::Lexicographic(Vec::new()) };
//! let theorem = theory.state(vec![Statement { family: absurd, world: World::default(), claim }])[0];
//! let verified = theory.verify(&checker, theorem, &mut meter, |proof| {
//!     let input = proof.goal().arguments[0];
//!     let variable = proof.terms().as_unknown(input)?.unwrap();
//!     proof.apply(&Step::Split(variable)).map(drop)
//! })?;
//! theory.record([verified]);
//! assert_eq!(theory.standing(theorem), Standing::Proved);
//! # Ok::<(), lf_totality::Refusal>(())
//! ```
//!
//! | module | job |
//! | --- | --- |
//! | `tables` | sets of numbers, and an index of patterns |
//! | `terms` | canonical terms with free variables: substitution and unification |
//! | `theory` | the signature in canonical form, subordination, and the record of theorems |
//! | `statement` | what can be claimed |
//! | `proof` | the state of a proof, and its steps |
//! | `rules` | one file for each rule |

mod proof;
mod refusal;
mod rules;
mod statement;
pub mod tables;
mod terms;
mod theory;

pub use proof::{Application, Bound, Case, Citation, Goal, Instance, Outcome, Proof, Step};
pub use refusal::Refusal;
pub use statement::{Claim, Mode, Order, Relation, Statement};
pub use terms::{Args, Binder, Head, Term, TermList, Terms, Variable, View};
pub use theory::{Block, BlockId, Standing, TheoremId, Theory, Verified, World};

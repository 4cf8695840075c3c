//! Splits cases, fills holes and searches for proofs of metatheorems.
//!
//! Nothing here is trusted. It writes ordinary clauses, which are then checked like any others. The interface serves the
//! sibling crates and may change in any release.
//!
//! | to | use |
//! | --- | --- |
//! | change a text that has been loaded | [`Loaded::actions`], then [`Loaded::perform`] |
//! | get the clauses of a `%prove` as terms | [`Loaded::block_for`], then [`Loaded::attempt`] |
//! | write the cases that coverage has found missing | [`Loaded::missing_cases`] |
//! | point at a part of a clause, or print a case | [`Reread`], [`Naming`] |
//! | show what the holes of a declaration stand for | [`Surroundings::goals`], or [`Loaded::goals_around`] |
//!
//! | module | job |
//! | --- | --- |
//! | `cases` | which variables to split, and when a case is closed |
//! | `fill` | the outputs of one case, from hypotheses, constructors, the induction hypothesis and lemmas |
//! | `write` | the text of a clause |
//! | `edit` | where that text goes |
//! | `explain` | where a finding lies in the text, and what its variables are called |
//! | `goals` | the types of holes, and what is known there |
//!
//! Every search is bounded by a count of steps, so its result depends on the input alone.

mod cases;
mod edit;
mod explain;
mod fill;
mod goals;
mod setting;
mod terms;
mod write;

pub use edit::{Action, Attempt, Edit, Loaded, MissingCases, Slip};
pub use explain::{Naming, Reread, not_meant_for};
pub use goals::{Goal, Goals, Surroundings};
pub use setting::DEFAULT_STEPS;
pub use write::{Lexicon, WrittenCase};

//! What a check can find. These values own their terms.

use lf_core::{Const, Limit};

use crate::coverage;
use crate::ledger::Outcome;
pub use crate::modes::{Occurrence, OpenGoal};
pub use crate::orders::{Doubt, Fallacy, Unproved, Withheld};
use crate::telescope::Site;
pub use crate::worlds::Misfit;

/// What a check has found. It has succeeded if there is nothing.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// In the order of the clauses.
    pub faults: Vec<ClauseFault>,
    /// What coverage has found.
    pub coverage: Vec<coverage::Problem>,
    /// The choices by which coverage has succeeded.
    pub plans: coverage::Plans,
    /// The limit that ended the check early.
    pub limit: Option<Limit>,
}

impl Findings {
    /// What they mean for the claim.
    pub fn outcome(&self) -> Outcome {
        if !self.faults.is_empty() || !self.coverage.is_empty() {
            Outcome::Fails
        } else if self.limit.is_some() {
            Outcome::Undecided
        } else {
            Outcome::Holds
        }
    }
}

/// A problem, and the atom of a clause at which it shows.
#[derive(Clone, Debug)]
pub struct ClauseFault {
    /// The head of a clause, or the conclusion of a premise.
    pub site: Site,
    /// What is wrong there.
    pub problem: Problem,
    /// The number of the variable that may have no value. The clause's own come first.
    pub(crate) variable: Option<usize>,
}

/// What is wrong with a head or a premise.
#[derive(Clone, Debug)]
pub enum Problem {
    /// The family here lacks a directive that the check relies on.
    Lacks(Const, Requirement),
    /// The family here is defined with `=`, which the check cannot see through.
    Defined(Const),
    /// A variable may still be unknown in an input of a premise or an output of a head.
    NotGround(Occurrence),
    /// Likewise, but the variable is a `_`.
    Hole(OpenGoal),
    /// An assumption of this family holds more than parameters, and calls may run in two modes of the family.
    TwoModes(Const),
    /// A variable in a `-1` output may have several values.
    NotUnique(Occurrence),
    /// Nothing determines this variable of a clause, and its type may be empty.
    MaybeEmpty(lf_core::Name),
    /// The assumptions of a premise are not in its family's world.
    OutsideWorld(Const, Misfit),
    /// A block of the caller's world is not in the callee's.
    NotSubsumed {
        /// The premise's family.
        callee: Const,
        /// The block's first assumption that does not fit.
        assumption: Site,
        /// As in [`Misfit`].
        maybe_empty: Option<lf_core::Name>,
    },
    /// A recursive call is not evidently smaller.
    NoDecrease(Box<Unproved>),
    /// A premise may lead back to the family of its head, and shares no order with it.
    Circular(Const),
    /// Search may leave an equation about what the `%reduces` of this family compares. It only gives a [`Doubt`].
    Postponed(Const),
    /// A head does not evidently satisfy its family's `%reduces`.
    NoReduction(Box<Unproved>),
}

/// A directive that one check needs of a family that it meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Requirement {
    /// `%mode`.
    Mode,
    /// `%unique`.
    Uniqueness,
    /// `%worlds`.
    World,
    /// `%terminates` or `%total`.
    Order,
    /// `%reduces`.
    Reduction,
    /// `%total`.
    Totality,
}

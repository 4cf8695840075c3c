//! What has come of the claims so far. A theorem is a family with a `%total`.

use std::collections::BTreeMap;

use lf_core::Const;
use rustc_hash::FxHashSet;

use crate::check::Check;
use crate::tables::Tables;

/// What has come of a claim. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Its check has succeeded, or the user has waived it.
    #[default]
    Holds,
    /// It could not be checked.
    Undecided,
    /// Its check has found a mistake.
    Fails,
}

/// How far a family's `%total` can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TheoremStatus {
    /// Every check of it, and of all that it uses, has succeeded.
    Proved,
    /// Likewise, except for something that was taken on trust.
    RestsOnTrust,
    /// Its own checks have succeeded, but it uses an open theorem.
    DependsOnOpen,
    /// A check of it has failed or is undecided, or one of a constant, `%reduces` or `%unique` that it involves.
    Open,
}

/// How far a theorem's own proof has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Proof {
    Unchecked,
    Checked,
    Waived,
}

/// A theorem is open until the check of its proof has succeeded, and again once any check that it rests on has not.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    theorems: BTreeMap<Const, Proof>,
    /// The families of which some check or directive has failed.
    faulty: FxHashSet<Const>,
    /// The families whose constants, `%reduces` or `%unique` are in doubt. No proof that involves one stands.
    doubtful: FxHashSet<Const>,
    /// The families that may call another outside its world.
    astray: FxHashSet<Const>,
    /// The families of which something has been taken on trust.
    trusted: FxHashSet<Const>,
    outcome: Outcome,
}

impl Ledger {
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// What is missing after an undecided claim may be all that is wrong with a later one, so that is undecided too.
    pub fn count(&mut self, outcome: Outcome) {
        if self.outcome == Outcome::Holds {
            self.outcome = outcome;
        }
    }

    pub fn claim(&mut self, theorem: Const) {
        self.theorems.entry(theorem).or_insert(Proof::Unchecked);
    }

    pub fn has_theorems(&self) -> bool {
        !self.theorems.is_empty()
    }

    pub fn is_claimed(&self, family: Const) -> bool {
        self.theorems.contains_key(&family)
    }

    /// Takes the outcome of a check of `family`.
    pub fn conclude(&mut self, check: &Check, family: Const, outcome: Outcome) {
        self.count(outcome);
        match (check, outcome) {
            (Check::Total, Outcome::Holds) => drop(self.theorems.insert(family, Proof::Checked)),
            // No theorem rests on a `%covers` or a `%terminates`.
            (_, Outcome::Holds) | (Check::Covers(_) | Check::Terminates, _) => {}
            (Check::Reduces(_) | Check::Unique(_), _) => self.doubt(family),
            (Check::Worlds, _) => {
                self.astray.insert(family);
                self.fault(family);
            }
            _ => self.fault(family),
        }
    }

    pub fn fault(&mut self, family: Const) {
        self.faulty.insert(family);
    }

    pub fn doubt(&mut self, family: Const) {
        self.doubtful.insert(family);
    }

    pub fn trust(&mut self, family: Const) {
        self.trusted.insert(family);
    }

    /// Takes a theorem without its proof.
    pub fn waive(&mut self, theorem: Const) {
        self.theorems.insert(theorem, Proof::Waived);
    }

    /// The families that involve one of which something has not been established.
    pub fn in_doubt(&self, tables: &Tables) -> FxHashSet<Const> {
        tables.dependents(&self.faulty.iter().chain(&self.doubtful).chain(&self.astray).copied().collect::<Vec<_>>())
    }

    /// A theorem uses only families that are subordinate to it.
    pub fn statuses(&self, tables: &Tables) -> Vec<(Const, TheoremStatus)> {
        let above = |families: Vec<Const>| tables.dependents(&families);
        // A `%unique` rests on its family's `%worlds`.
        let not_unique = self.astray.iter().filter(|&&family| tables.has_unique(family));
        let undermined =
            above(self.doubtful.iter().chain(not_unique).copied().filter(|&family| !self.is_claimed(family)).collect());
        let is_open = |theorem: &Const| {
            self.theorems[theorem] == Proof::Unchecked
                || [&self.faulty, &self.doubtful, &undermined].iter().any(|set| set.contains(theorem))
        };
        let dependent = above(self.theorems.keys().copied().filter(is_open).collect());
        let trusting = above(self.trusted.iter().copied().collect());
        let status = |theorem| match theorem {
            _ if is_open(&theorem) => TheoremStatus::Open,
            _ if dependent.contains(&theorem) => TheoremStatus::DependsOnOpen,
            _ if trusting.contains(&theorem) => TheoremStatus::RestsOnTrust,
            _ => TheoremStatus::Proved,
        };
        self.theorems.keys().map(|&theorem| (theorem, status(theorem))).collect()
    }
}

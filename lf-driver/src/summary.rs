//! What a session has checked, and what it has not.

use std::collections::BTreeMap;
use std::time::Duration;

use lf_core::Const;
use lf_elab::Place;
use lf_meta::{Outcome, TheoremStatus};
use lf_report::Severity;

/// The outcome of a run. Where several apply, the greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// All was checked, but for what an option waived, and is right.
    Accepted,
    /// Nothing is known to be wrong, but something could not be checked.
    Undecided,
    /// Something is wrong.
    Rejected,
    /// A file could not be read.
    Unreadable,
}

impl Verdict {
    /// The exit status of the `lf` command.
    pub fn exit_status(self) -> u8 {
        match self {
            Verdict::Accepted => 0,
            Verdict::Rejected => 1,
            Verdict::Unreadable => 2,
            Verdict::Undecided => 3,
        }
    }
}

/// A family that has a `%total`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Theorem {
    /// Its name, which a later declaration may have taken.
    pub name: String,
    /// Its constant in the kernel's signature.
    pub family: Const,
    /// Its name in its declaration.
    pub place: Place,
    /// How far it can be relied on.
    pub status: TheoremStatus,
}

/// The counts of a session. It displays as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Files of declarations that were loaded.
    pub files: usize,
    /// Declarations and definitions that the kernel accepted.
    pub declarations: usize,
    /// Declarations and directives that were not judged, because they need one that failed.
    pub skipped: usize,
    /// Messages of [`Severity::Error`], other than those for named holes.
    pub errors: usize,
    /// Named holes. The input is rejected while there is one.
    pub holes: usize,
    /// Messages of [`Severity::Undecided`].
    pub undecided: usize,
    /// Messages of [`Severity::Warning`].
    pub warnings: usize,
    pub(crate) unreadable: usize,
    pub(crate) deny_warnings: bool,
    /// Directives that `--types-only` passed over.
    pub(crate) waived: usize,
    /// What `--unsafe` took on trust, each in a few words.
    pub(crate) trusted: Vec<String>,
    /// The constraint domains, whose equality the verdict rests on.
    pub(crate) domains: Vec<&'static str>,
    pub(crate) theorems: Vec<Theorem>,
    /// Whether the kernel has not accepted some constant, whatever was said of it.
    pub(crate) lacks_constant: bool,
    /// What has come of the metatheory's checks, whatever was said of them.
    pub(crate) metatheory: Outcome,
    /// Further counts, by their words in the singular and the plural.
    pub(crate) tallies: BTreeMap<(&'static str, &'static str), usize>,
}

impl Summary {
    pub(crate) fn new(deny_warnings: bool) -> Summary {
        Summary { deny_warnings, ..Summary::default() }
    }

    /// The outcome so far.
    pub fn verdict(&self) -> Verdict {
        if self.unreadable > 0 {
            Verdict::Unreadable
        } else if self.errors + self.holes > 0
            || self.metatheory == Outcome::Fails
            || self.deny_warnings && self.warnings > 0
        {
            Verdict::Rejected
        } else if self.undecided > 0 || self.skipped > 0 || self.lacks_constant || self.metatheory != Outcome::Holds {
            Verdict::Undecided
        } else {
            Verdict::Accepted
        }
    }

    /// Each family that has a `%total`, with its status, in the order of declaration.
    pub fn theorems(&self) -> &[Theorem] {
        &self.theorems
    }

    pub(crate) fn count(&mut self, severity: Severity) {
        match severity {
            Severity::Unreadable => self.unreadable += 1,
            Severity::Undecided => self.undecided += 1,
            Severity::Warning => self.warnings += 1,
            Severity::Note => {}
            _ => self.errors += 1,
        }
    }

    /// The count that is shown with these words, such as "theorem proved" and "theorems proved", unless it is 0.
    #[doc(hidden)]
    pub fn tally(&mut self, singular: &'static str, plural: &'static str) -> &mut usize {
        self.tallies.entry((singular, plural)).or_default()
    }
}

/// What one declaration or directive cost.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// Its name or keyword.
    pub place: Place,
    /// Wall time.
    pub time: Duration,
    /// Steps.
    pub work: u64,
}

//! Help with a proof: splitting a variable, filling a hole, and proving what is left of a theorem.

use std::path::Path;

use lf_prove::{Action, Loaded};
use lf_syntax::{Place, Span};

use crate::lending::LentRun;
use crate::project::Point;
use crate::workspace::Workspace;

/// Something that can be done at a place. [`Workspace::perform`] does it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offer {
    /// What it does, as a command. No other offer at that place has it.
    pub title: String,
    /// Its kind.
    pub kind: OfferKind,
}

/// The kinds of [`Offer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OfferKind {
    /// The clause becomes one for each case of the variable.
    Split,
    /// The hole is filled by search.
    Fill,
    /// The hole is filled with the result of one theorem.
    Apply,
    /// The theorem's holes are filled, and its missing clauses added.
    Prove,
}

/// Why an action has changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionError {
    /// It is not offered at that place.
    NotOffered,
    /// The search has found nothing within its steps.
    NothingFound,
    /// The work was cancelled.
    Cancelled,
}

impl std::fmt::Display for ActionError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            ActionError::NotOffered => "that cannot be done here",
            ActionError::NothingFound => "nothing was found; split a variable, or state a lemma first",
            ActionError::Cancelled => "the work was cancelled",
        })
    }
}

impl std::error::Error for ActionError {}

/// Replacements in the file that was asked about, in the order of its text.
pub type Edits = Vec<(Span, String)>;

impl Workspace {
    /// What can be done at `offset`. It searches for no proof. `None` if the work was cancelled.
    pub fn offers(&self, path: &Path, offset: usize) -> Option<Vec<Offer>> {
        let Some((run, place)) = self.loaded_past(path, offset).ok()? else { return Some(Vec::new()) };
        run.session
            .with_prover(|prover| Some(prover.actions(place).ok()?.iter().map(|it| offer(&prover, it)).collect()))
    }

    /// Does what is offered at `offset` under this title.
    pub fn perform(&self, path: &Path, offset: usize, title: &str) -> Result<Edits, ActionError> {
        self.perform_first(path, offset, |offer| offer.title == title)
    }

    /// Does the first thing of this kind that is offered at `offset`.
    pub fn perform_kind(&self, path: &Path, offset: usize, kind: OfferKind) -> Result<Edits, ActionError> {
        self.perform_first(path, offset, |offer| offer.kind == kind)
    }

    fn perform_first(
        &self,
        path: &Path,
        offset: usize,
        is_wanted: impl Fn(&Offer) -> bool,
    ) -> Result<Edits, ActionError> {
        let (run, place) = self.loaded_past(path, offset)?.ok_or(ActionError::NotOffered)?;
        run.session.with_prover(|prover| {
            let actions = prover.actions(place).map_err(|_| ActionError::Cancelled)?;
            let action = actions.iter().find(|it| is_wanted(&offer(&prover, it))).ok_or(ActionError::NotOffered)?;
            let edits = prover.perform(action).map_err(|_| ActionError::Cancelled)?.into_iter();
            let edits: Edits =
                edits.filter(|it| it.place.file == place.file).map(|it| (it.place.span, it.text)).collect();
            if edits.is_empty() { Err(ActionError::NothingFound) } else { Ok(edits) }
        })
    }

    /// A run that has checked as far as the next `%total`, which has the order for the clauses before it, and on to
    /// that of the theorem at `offset`. `None` if the file holds no declarations of Twelf's.
    fn loaded_past(&self, path: &Path, offset: usize) -> Result<Option<(LentRun, Place)>, ActionError> {
        let project = self.project(path);
        let Some(around) = project.surroundings(offset) else { return Ok(None) };
        let (file, source) = (around.file, &project.sources[around.file]);
        if source.dialect() != lf_driver::Dialect::Twelf {
            return Ok(None);
        }
        let (before, place) =
            (Point { file, offset: around.boundary }, Place { file, span: Span::new(offset, offset) });
        let mut run = self.approach(&project, before, before).ok_or(ActionError::Cancelled)?;
        let totals = source.text()[around.boundary..].match_indices("%total").map(|(at, _)| around.boundary + at + 1);
        for end in totals
            .filter(|&end| end > offset || source.text()[end..].find('.').is_none_or(|it| end + it >= offset))
            .chain([source.text().len()])
        {
            run.advance(&project, Point { file, offset: end }).ok_or(ActionError::Cancelled)?;
            if !run.session.with_prover(|prover| prover.awaits_total(place)) {
                break;
            }
        }
        Ok(Some((run, place)))
    }
}

fn offer(prover: &Loaded<'_>, action: &Action) -> Offer {
    let (text, name) = (|place| prover.sources.text(place), |constant| prover.names.text(constant));
    let (kind, title) = match *action {
        Action::Split(variable) => (OfferKind::Split, format!("Split {}", text(variable))),
        Action::Fill(hole, None) => (OfferKind::Fill, format!("Fill {}", text(hole))),
        Action::Fill(hole, Some(theorem)) => (OfferKind::Apply, format!("Fill {} by {}", text(hole), name(theorem))),
        Action::Prove(theorem) => (OfferKind::Prove, format!("Prove the rest of {}", name(theorem))),
    };
    Offer { title, kind }
}

//! Abbreviations that were left folded, because a normal form was out of reach. Unlike definitions they may drop their
//! arguments, so they are no constructors.

use lf_core::{Const, Limit};

use crate::terms::{Head, Meaning, OpenTerm, Store, View};

impl Store<'_> {
    /// The abbreviation at the head of a term.
    #[inline]
    pub fn abbreviation_at(&self, term: OpenTerm) -> Option<Const> {
        if !self.folds && !self.signature().has_folded() {
            return None;
        }
        let View::App(Head::Const(head), _) = self.view(term) else { return None };
        matches!(self.signature().entry(head).meaning, Meaning::Abbreviation(_)).then_some(head)
    }

    /// An equivalent equation with an abbreviation less at a head, if there is one to unfold.
    #[inline]
    pub(super) fn without_abbreviation(
        &mut self,
        left: OpenTerm,
        right: OpenTerm,
    ) -> Result<Option<(OpenTerm, OpenTerm)>, Limit> {
        match (self.abbreviation_at(left), self.abbreviation_at(right)) {
            (None, None) => Ok(None),
            heads => self.unfold_abbreviation(left, right, heads),
        }
    }

    #[cold]
    fn unfold_abbreviation(
        &mut self,
        left: OpenTerm,
        right: OpenTerm,
        (first, second): (Option<Const>, Option<Const>),
    ) -> Result<Option<(OpenTerm, OpenTerm)>, Limit> {
        match (self.view(left), self.view(right)) {
            // An unknown can take a closed term as it is.
            (View::App(Head::Meta(_), _), _) if right.is_ground() => return Ok(None),
            (_, View::App(Head::Meta(_), _)) if left.is_ground() => return Ok(None),
            (View::App(Head::Const(head), args), View::App(_, others))
                if first == second && self.signature().entry(head).is_folded && self.equal_args(args, others)? =>
            {
                return Ok(Some((left, left)));
            }
            _ => {}
        }
        Ok(match first >= second {
            true => self.unfold(left)?.map(|left| (left, right)),
            false => self.unfold(right)?.map(|right| (left, right)),
        })
    }
}

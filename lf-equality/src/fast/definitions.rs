//! When to unfold a definition. The choices here decide the speed, and never the answer.
//!
//! Under one defined head, equal arguments prove equality, and comparing them is usually far cheaper than unfolding.
//! But a definition need not be injective, so unequal arguments prove nothing, and an argument that the definition
//! drops may be infeasible to compare. The arguments are therefore an *attempt*, under a deadline.

use super::machine::{Machine, Stop};
use super::store::{Form, Spine};
use lf_core::Const;

/// Attempts that come to nothing may cost this many steps, and this share of all work.
const FREE_WASTE: u64 = 1 << 18;
const WASTE_SHARE: u64 = 8;

/// The account of attempts.
#[derive(Debug, Default)]
pub(super) struct Effort {
    /// When the outermost running attempt gives up. Those inside it share its deadline.
    pub deadline: Option<u64>,
    wasted: u64,
}

impl Machine<'_> {
    /// Unfolds until neither head is defined. `None` if the forms were found equal on the way.
    #[inline(never)]
    pub(super) fn unfold_until_rigid(&mut self, mut left: Form, mut right: Form) -> Result<Option<(Form, Form)>, Stop> {
        loop {
            match (self.defined_head(left), self.defined_head(right)) {
                (None, None) => return Ok(Some((left, right))),
                (Some((c, l)), Some((d, r))) if c == d => {
                    if l.len == r.len && self.arguments_agree(l, r)? {
                        return Ok(None);
                    }
                    (left, right) = (self.unfold_once(c, l)?, self.unfold_once(d, r)?);
                }
                // The later definition goes first, since it may unfold to the earlier one.
                (Some((c, _)), Some((d, r))) if c < d => right = self.unfold_once(d, r)?,
                (Some((c, l)), _) => left = self.unfold_once(c, l)?,
                (None, Some((d, r))) => right = self.unfold_once(d, r)?,
            }
            if self.recall(left, right)? {
                return Ok(None);
            }
        }
    }

    fn unfold_once(&mut self, constant: Const, spine: Spine) -> Result<Form, Stop> {
        if spine.len > 0 {
            self.scratch.memo.note_instantiation();
        }
        self.unfold(constant, spine)
    }

    /// Whether an attempt shows the arguments equal. `false` proves nothing.
    fn arguments_agree(&mut self, left: Spine, right: Spine) -> Result<bool, Stop> {
        if self.scratch.store.identical(Form::Spine(left), Form::Spine(right)) {
            self.step(left.len.into())?;
            return Ok(true);
        }
        let depth = self.depth();
        let result = if self.effort.deadline.is_some() {
            self.spines_equal(left, right)
        } else {
            let start = self.meter.work();
            // Half of the credit, so that a hopeless attempt leaves some for the next.
            let credit = (FREE_WASTE + start / WASTE_SHARE).saturating_sub(self.effort.wasted);
            let result = self.within(credit / 2, |this| this.spines_equal(left, right));
            if result.is_err() {
                self.effort.wasted += self.meter.work() - start;
            }
            result.map_err(|stop| if stop == Stop::GaveUp { Stop::Unequal } else { stop })
        };
        self.discharge(depth);
        match result {
            Ok(()) => Ok(true),
            Err(Stop::Unequal) => Ok(false),
            Err(stop) => Err(stop),
        }
    }

    /// Runs `attempt`, which stops with [`Stop::GaveUp`] after about `steps`. Calls do not nest.
    pub(super) fn within<T>(
        &mut self,
        steps: u64,
        attempt: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (deadline, pending) = (self.meter.work() + steps, self.scratch.pending.len());
        self.effort.deadline = Some(deadline);
        self.next_look = self.next_look.min(deadline);
        let result = attempt(self);
        self.effort.deadline = None;
        self.scratch.pending.truncate(pending);
        result
    }
}

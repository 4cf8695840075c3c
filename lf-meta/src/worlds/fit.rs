//! Whether a row of assumptions is a sequence of blocks, apart from those that cannot matter to the callee.

use lf_core::{Const, Metered};
use lf_elab::twelf::{Context, Store, View};

use super::domain_site;
use crate::inhabit::unifies;
use crate::inspection::Checked;
use crate::tables::{Block, Facts};
use crate::telescope::{Binder, Cursor, Site, Telescope};

/// Fits assumptions to the world of one family.
pub(super) struct Fitting<'f, 's> {
    pub(super) store: &'f mut Store<'s>,
    pub(super) facts: Facts<'s>,
    pub(super) callee: Const,
    pub(super) world: &'s [Block],
}

/// How far a row of assumptions fits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stuck {
    /// The length of its longest beginning that is a sequence of blocks.
    pub(super) matched: usize,
    /// The position of the assumption to blame.
    pub(super) assumption: usize,
}

/// The outcome of reading one block from some position on.
enum Reading {
    /// It ends before this position.
    Complete(usize),
    /// The assumption at this position is not the block's next.
    Differs(usize),
}

impl Fitting<'_, '_> {
    /// World subsumption: the first assumption of one of `blocks` that does not fit.
    pub(super) fn blocks(&mut self, blocks: &[Block]) -> Checked<Option<Site>> {
        for block in blocks {
            self.store.meter().charge(1 + self.world.len() as u64 / 8)?;
            if self.world.contains(block) {
                continue;
            }
            let binders = Telescope::of(self.store.signature(), block.telescope).binders;
            let (some, assumptions) = binders.split_at(block.some);
            let context = some.iter().fold(Context::EMPTY, |outer, each| self.store.extend(outer, each.name, each.ty));
            if let Some(stuck) = self.assumptions(context, assumptions)? {
                return Ok(Some(domain_site(Cursor::new(block.name), block.some + stuck.assumption)));
            }
        }
        Ok(None)
    }

    /// Where `assumptions`, which extend `context`, get stuck.
    ///
    /// The assumptions have no unknowns, so one block's instance cannot affect the next: each position is tried once.
    pub(super) fn assumptions(&mut self, mut context: Context, assumptions: &[Binder]) -> Checked<Option<Stuck>> {
        let Some(last) = assumptions.iter().rposition(|&binder| self.matters(binder)) else { return Ok(None) };
        let mut is_reached = vec![false; last + 1];
        is_reached[0] = true;
        let mut stuck = Stuck { matched: 0, assumption: 0 };
        for (start, binder) in assumptions[..=last].iter().enumerate() {
            if is_reached[start] {
                let relevant = (start..last).find(|&at| self.matters(assumptions[at])).unwrap_or(last);
                stuck = Stuck { matched: start, assumption: relevant };
                for &block in self.world {
                    let mark = self.store.mark();
                    match self.read(block, context, &assumptions[start..])? {
                        Reading::Complete(length) if start + length > last => return Ok(None),
                        Reading::Complete(length) => is_reached[start + length] = true,
                        Reading::Differs(at) => stuck.assumption = stuck.assumption.max((start + at).min(last)),
                    }
                    self.store.undo(mark);
                }
            }
            context = self.store.extend(context, binder.name, binder.ty);
        }
        Ok(Some(stuck))
    }

    /// Whether the assumption can occur in a derivation of the callee, or in an argument of it.
    fn matters(&self, assumption: Binder) -> bool {
        self.store.target(assumption.ty).is_none_or(|family| self.facts.below_or_same(family, self.callee))
    }

    fn read(&mut self, block: Block, context: Context, assumptions: &[Binder]) -> Checked<Reading> {
        let (mut walk, mut some) = (self.store.walk(block.telescope), Vec::new());
        while some.len() < block.some
            && let Some((name, domain)) = self.store.next_domain(&mut walk, &some)?
        {
            some.push(self.store.fresh(context, name, domain)?);
        }
        let (mut rest, mut length) = (self.store.rest(walk, &some)?, 0);
        while let View::Pi { domain, body, .. } = self.store.view(rest) {
            self.store.meter().charge(1)?;
            let Some(&assumption) = assumptions.get(length) else { return Ok(Reading::Differs(length)) };
            rest = if unifies(self.store, assumption.ty, domain)? {
                body
            } else if self.matters(assumption) {
                return Ok(Reading::Differs(length));
            } else {
                self.store.shift(rest, 1)?
            };
            length += 1;
        }
        Ok(if self.store.constraints()?.is_empty() { Reading::Complete(length) } else { Reading::Differs(0) })
    }
}

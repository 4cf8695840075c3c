//! Whether a row of assumptions is a sequence of blocks, apart from those that cannot matter to the callee.
//!
//! The variables around the row are closed parameters here, so that a `some` variable needs no context.

use lf_core::{Const, Metered, Name};
use lf_unify::{Context, Head, OpenTerm, Store, View};

use super::domain_site;
use crate::inhabit::{Wanted, Witnesses, is_unsolved, unifies};
use crate::inspection::Checked;
use crate::opening::{Opening, parameter};
use crate::tables::{Block, Facts};
use crate::telescope::{Binder, Cursor, Site, Telescope};

/// Fits assumptions to the world of one family.
pub(super) struct Fitting<'f, 's> {
    pub(super) store: &'f mut Store<'s>,
    pub(super) facts: Facts<'s>,
    pub(super) callee: Const,
    /// Its blocks. If they are not given, those that may fit are looked up.
    pub(super) world: Option<&'f [Block]>,
}

/// How far a row of assumptions fits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stuck {
    /// The length of its longest beginning that is a sequence of blocks.
    pub(super) matched: usize,
    /// The position of the assumption to blame.
    pub(super) assumption: usize,
    /// A `some` variable, if a block would fit but for a value of that.
    pub(super) maybe_empty: Option<Name>,
}

/// What is needed of an assumption besides its type.
#[derive(Clone, Copy)]
struct Outline {
    family: Option<Const>,
    /// Whether it can occur in a derivation of the callee, or in an argument of it.
    matters: bool,
}

/// The outcome of reading one block from some position on.
enum Reading {
    /// It ends before this position.
    Complete(usize),
    /// The assumption at this position is not the block's next.
    Differs(usize),
    /// It fits, but leaves this `some` variable open, whose type may be empty.
    MaybeEmpty(Name),
}

impl Fitting<'_, '_> {
    /// World subsumption: the first assumption of one of `blocks` that does not fit.
    pub(super) fn blocks(&mut self, blocks: &[Block]) -> Checked<Option<(Site, Stuck)>> {
        for block in blocks {
            let (binders, mut some) =
                (Telescope::of(self.store.signature(), block.telescope).binders, Opening::default());
            some.extend(&binders[..block.some]);
            if let Some(stuck) = self.assumptions(&mut some, &binders[block.some..])? {
                return Ok(Some((domain_site(Cursor::new(block.name), block.some + stuck.assumption), stuck)));
            }
        }
        Ok(None)
    }

    /// Where `assumptions`, which stand in `scope`, get stuck.
    pub(super) fn assumptions(&mut self, scope: &mut Opening, assumptions: &[Binder]) -> Checked<Option<Stuck>> {
        self.store.meter().charge(1 + assumptions.len() as u64)?;
        let outlines: Vec<Outline> = assumptions.iter().map(|binder| self.outline(binder.ty)).collect();
        let Some(last) = outlines.iter().rposition(|outline| outline.matters) else { return Ok(None) };
        let row = assumptions.iter().rfold(OpenTerm::TYPE, |body, &Binder { name, ty, dependent }| {
            self.store.make(View::Pi { name, domain: ty, body, dependent })
        });
        scope.prepare(self.store, row, scope.len(), &mut |store, _, name, ty| parameter(store, name, ty))?;
        let (row, facts) = (self.store.instantiate(row, scope.values())?, self.facts);
        if let (None, Some(world)) = (self.world, facts.world_of(self.callee))
            && self
                .fit(&facts.blocks_over(world, outlines.iter().filter_map(|it| it.family)), row, &outlines, last)?
                .is_none()
        {
            return Ok(None);
        }
        // Any block may be the one that comes closest.
        self.fit(self.world.or_else(|| facts.world(self.callee)).unwrap_or_default(), row, &outlines, last)
    }

    /// Where the closed `row` gets stuck before its assumption `last`.
    ///
    /// The assumptions have no unknowns, so one block's instance cannot affect the next: each position is tried once.
    fn fit(&mut self, world: &[Block], mut row: OpenTerm, outlines: &[Outline], last: usize) -> Checked<Option<Stuck>> {
        let mut is_reached = vec![false; last + 1];
        is_reached[0] = true;
        let mut stuck = Stuck { matched: 0, assumption: 0, maybe_empty: None };
        for start in 0..=last {
            if !is_reached[start] {
                continue;
            }
            row = self.open(row, start - stuck.matched)?;
            let relevant = (start..last).find(|&at| outlines[at].matters).unwrap_or(last);
            stuck = Stuck { matched: start, assumption: relevant, maybe_empty: None };
            for &block in world {
                let mark = self.store.mark();
                match self.read(block, row, &outlines[start..])? {
                    Reading::Complete(length) if start + length > last => return Ok(None),
                    Reading::Complete(length) => is_reached[start + length] = true,
                    Reading::MaybeEmpty(name) => stuck.maybe_empty = Some(name),
                    Reading::Differs(at) => stuck.assumption = stuck.assumption.max((start + at).min(last)),
                }
                self.store.undo(mark);
            }
        }
        Ok(Some(stuck))
    }

    fn outline(&self, assumption: OpenTerm) -> Outline {
        let family = self.store.target(assumption);
        Outline { family, matters: family.is_none_or(|family| self.facts.below_or_same(family, self.callee)) }
    }

    /// What stands under the first `count` Πs.
    fn after(&self, ty: OpenTerm, count: usize) -> OpenTerm {
        (0..count).fold(ty, |ty, _| if let View::Pi { body, .. } = self.store.view(ty) { body } else { ty })
    }

    /// Makes parameters of the first `count` assumptions of a closed row, and gives the rest.
    fn open(&mut self, mut row: OpenTerm, count: usize) -> Checked<OpenTerm> {
        let mut values = Vec::with_capacity(count);
        while values.len() < count
            && let View::Pi { name, domain, body, .. } = self.store.view(row)
        {
            let ty = self.store.instantiate(domain, &values)?;
            values.push(parameter(self.store, name, ty)?);
            row = body;
        }
        self.store.instantiate(row, &values)
    }

    /// Compares the families alone, which rules out most blocks before any unknown is made.
    fn skim(&mut self, block: Block, outlines: &[Outline]) -> Checked<Reading> {
        let (mut rest, mut length) = (self.after(block.telescope, block.some), 0);
        while let View::Pi { domain, body, .. } = self.store.view(rest) {
            match outlines.get(length) {
                Some(outline) if outline.family == self.store.target(domain) => rest = body,
                Some(outline) if !outline.matters => {}
                _ => break,
            }
            length += 1;
        }
        self.store.meter().charge((1 + block.some + length) as u64)?;
        Ok(if rest == OpenTerm::TYPE { Reading::Complete(length) } else { Reading::Differs(length) })
    }

    fn read(&mut self, block: Block, mut row: OpenTerm, outlines: &[Outline]) -> Checked<Reading> {
        if let differs @ Reading::Differs(_) = self.skim(block, outlines)? {
            return Ok(differs);
        }
        let (mut walk, mut some, mut types) = (self.store.walk(block.telescope), Vec::new(), Vec::new());
        while some.len() < block.some
            && let Some((name, domain)) = self.store.next_domain(&mut walk, &some)?
        {
            some.push(self.store.fresh(Context::EMPTY, name, domain)?);
            types.push(domain);
        }
        let (mut rest, mut length) = (self.store.rest(walk, &some)?, 0);
        while let View::Pi { domain, body, .. } = self.store.view(rest) {
            self.store.meter().charge(1)?;
            let View::Pi { domain: assumption, body: later, .. } = self.store.view(row) else {
                return Ok(Reading::Differs(length));
            };
            rest = if unifies(self.store, assumption, domain)? {
                body
            } else if outlines[length].matters {
                return Ok(Reading::Differs(length));
            } else {
                self.store.shift(rest, 1)?
            };
            (row, length) = (later, length + 1);
        }
        if !self.store.constraints()?.is_empty() {
            return Ok(Reading::Differs(0));
        }
        Ok(self
            .without_value(block, some.into_iter().zip(types))?
            .map_or(Reading::Complete(length), Reading::MaybeEmpty))
    }

    /// Coverage may split any `some` variable that the block uses, so one that the fit has left open needs a value.
    fn without_value(&mut self, block: Block, some: impl Iterator<Item = Wanted>) -> Checked<Option<Name>> {
        let (mut rest, mut open, mut usable, mut last) = (block.telescope, Vec::new(), Vec::new(), None);
        for (value, ty) in some {
            let View::Pi { name, body, dependent, .. } = self.store.view(rest) else { break };
            rest = body;
            if !is_unsolved(self.store, value)? {
                usable.extend(self.store.as_head(value)?.filter(|head| matches!(head, Head::Param(_))));
            } else if dependent {
                open.push((value, ty));
                last = Some(name);
            }
        }
        Ok(if open.is_empty() || Witnesses::new(self.store, self.facts, usable).exist(&open)? { None } else { last })
    }
}

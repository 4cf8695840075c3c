//! Reading a row of assumptions as instances of a theorem's blocks.

use std::ops::Range;

use lf_core::{Const, Metered};
use lf_totality::{Binder, BlockId, Citation, Instance, Step, Term, TheoremId, View};
use rustc_hash::FxHashMap;

use super::builder::{Builder, Built, Failure};
use super::library::Kind;
use super::matching::{MISSING, Match, match_all};
use super::witnesses::Scope;

impl Builder<'_, '_> {
    /// The `%total` of a family that this proof can cite.
    pub(super) fn total(&self, family: Const) -> Built<TheoremId> {
        self.citable(Kind::Total, family).next().ok_or(Failure::NoTheorem(family))
    }

    /// The statements about a family that this proof can cite, the latest first.
    pub(super) fn citable(&self, kind: Kind, family: Const) -> impl Iterator<Item = TheoremId> + '_ {
        let own = self.proof.theorem();
        let all = self.library.theorems(kind, family).iter().rev().copied();
        all.filter(move |&theorem| self.theory.is_citable(own, theorem))
    }

    /// Prepares to use a theorem under `locals`.
    pub(super) fn cite(&mut self, theorem: TheoremId, locals: Vec<Binder>) -> Built<Citation> {
        if !self.included.contains(&theorem) {
            let mut fits = FxHashMap::default();
            for id in self.theory.foreign_blocks(&self.statement.world, theorem) {
                let block = self.theory.block(id);
                let fit = self.fit(theorem, Scope { context: &block.binders, has_variables: false }, block.some)?;
                fits.insert(id, fit.into_iter().map(|(instance, _)| instance).collect());
            }
            self.step(&Step::Include { theorem, fits })?;
            self.included.insert(theorem);
        }
        let fit = self.fit(theorem, Scope { context: &locals, has_variables: true }, 0)?;
        Ok(Citation { theorem, locals, fit: fit.into_iter().map(|(instance, _)| instance).collect() })
    }

    /// The instances that make up the assumptions of `row` from `first` on, each with its stretch of the row.
    pub(super) fn fit(
        &mut self,
        theorem: TheoremId,
        row: Scope<'_>,
        first: usize,
    ) -> Built<Vec<(Instance, Range<usize>)>> {
        let statement = self.theory.statement(theorem);
        let matters = |binder: &Binder| self.proof.matters_to(binder.ty, statement.family);
        let Some(last) = row.context.iter().rposition(matters).filter(|&last| last >= first) else {
            return Ok(Vec::new());
        };
        // For each position: the instance by which it was first reached, and its stretch.
        let mut reached: Vec<Option<(Instance, Range<usize>)>> = vec![None; last + 2];
        let terms = self.proof.terms();
        let blocks = self
            .library
            .blocks_over(&statement.world, row.context[first..].iter().filter_map(|it| terms.family(it.ty)));
        for start in first..=last {
            for &block in if start == first || reached[start].is_some() { &blocks[..] } else { &[] } {
                if reached[last + 1].is_none()
                    && let Some((instance, end)) = self.read_block(block, statement.family, row, start)?
                    && end > start
                {
                    reached[end.min(last + 1)].get_or_insert((instance, start..end));
                }
            }
        }
        let (mut fit, mut end) = (Vec::new(), last + 1);
        while end > first {
            let (instance, stretch) = reached[end].take().ok_or(Failure::Misfit(statement.family))?;
            end = stretch.start;
            fit.push((instance, stretch));
        }
        fit.reverse();
        Ok(fit)
    }

    /// An instance of a block that begins at `start`, and where it ends.
    fn read_block(
        &mut self,
        id: BlockId,
        family: Const,
        row: Scope<'_>,
        start: usize,
    ) -> Built<Option<(Instance, usize)>> {
        let block = self.theory.block(id);
        let (mut values, mut next) = (vec![MISSING; block.some], start);
        self.meter().charge(block.binders.len() as u64)?;
        let mut rest = self.terms().pis(&block.binders[block.some..], Term::TYPE);
        while let View::Pi(expected, later) = self.terms().view(rest) {
            let Some(found) = row.context.get(next) else { return Ok(None) };
            rest = match match_all(self.terms(), &mut values, &[(expected.ty, found.ty)], (next - start) as u32)? {
                Match::Found | Match::Undecided => later,
                Match::None if self.proof.matters_to(found.ty, family) => return Ok(None),
                Match::None => self.terms().shift(rest, 1)?,
            };
            next += 1;
        }
        if values.contains(&MISSING) {
            let (before, all) = (Scope { context: &row.context[..start], ..row }, Vec::from_iter(0..block.some));
            if values.iter().all(|&value| self.terms().reach(value) == 0) {
                self.infer_indices(&block.binders, &mut values)?;
            }
            if !self.fill(before, &block.binders, &mut values, &all)? {
                return Ok(None);
            }
        }
        Ok(Some((Instance { block: id, some: values }, next)))
    }
}

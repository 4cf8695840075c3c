//! Include and Fit: a context is in a theorem's world if each assumption belongs to an instance of one of its blocks,
//! or cannot matter to its family.

use lf_core::Metered;
use rustc_hash::FxHashMap;

use crate::refusal::{Checked, require};
use crate::terms::{Binder, Term, View};
use crate::{BlockId, Instance, Proof, Refusal, TheoremId};

impl Proof<'_> {
    /// Include: every context of the statement's world is in that of `theorem`.
    pub(crate) fn include(&mut self, theorem: TheoremId, fits: &FxHashMap<BlockId, Vec<Instance>>) -> Checked {
        let (own, other) = (self.statement, self.theory.statement(theorem));
        // What cannot matter to the statement then cannot matter to the theorem.
        require(self.theory.is_below(other.family, own.family), Refusal::NotCitable(theorem))?;
        // This holds in all cases, so it uses no variable of this one, and is typed apart from it.
        let of_this_case = std::mem::take(&mut self.obligations);
        let checked = self.fit_blocks(theorem, fits).and_then(|()| self.discharge());
        self.obligations = of_this_case;
        self.included.extend(checked.is_ok().then_some(theorem));
        checked
    }

    fn fit_blocks(&mut self, theorem: TheoremId, fits: &FxHashMap<BlockId, Vec<Instance>>) -> Checked {
        for block in self.theory.foreign_blocks(&self.statement.world, theorem) {
            self.meter().charge(1)?;
            let fit = fits.get(&block).ok_or(Refusal::OutsideWorld(theorem))?;
            let mut some = fit.iter().flat_map(|instance| &instance.some);
            require(!some.any(|&term| self.terms.has_variables(term)), Refusal::OutsideWorld(theorem))?;
            let block = self.theory.block(block);
            self.fit(theorem, &block.binders, block.some, fit)?;
        }
        Ok(())
    }

    /// Fit: the assumptions of `row` from `next` on are these instances of the theorem's blocks, and others that
    /// cannot matter to it.
    pub(crate) fn fit(&mut self, theorem: TheoremId, row: &[Binder], mut next: usize, fit: &[Instance]) -> Checked {
        let (statement, outside) = (self.theory.statement(theorem), Refusal::OutsideWorld(theorem));
        for Instance { block, some } in fit {
            require(statement.world.contains(*block), outside)?;
            let block = self.theory.block(*block);
            require(some.len() == block.some, outside)?;
            for (position, &term) in some.iter().enumerate() {
                let ty = self.terms.instantiate(block.binders[position].ty, &some[..position])?;
                self.demand(&row[..next], term, ty);
            }
            let assumptions = self.terms.pis(&block.binders[block.some..], Term::TYPE);
            let mut rest = self.terms.instantiate(assumptions, some)?;
            while let View::Pi(expected, later) = self.terms.view(rest) {
                let found = row.get(next).ok_or(outside)?.ty;
                rest = if self.terms.equal(found, expected.ty)? {
                    later
                } else {
                    require(!self.matters_to(found, statement.family), outside)?;
                    self.terms.shift(rest, 1)?
                };
                next += 1;
            }
        }
        require(!row[next..].iter().any(|binder| self.matters_to(binder.ty, statement.family)), outside)
    }
}

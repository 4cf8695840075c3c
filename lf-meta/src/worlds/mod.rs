//! `%worlds`: if a family is called in a context made of its blocks, so is every family that it calls.

mod fit;

use std::collections::BTreeSet;

use lf_core::{Const, Limit, Metered, Name};
use lf_unify::{OpenTerm, ShownTerm, Store, View};
use rustc_hash::FxHashSet;

use crate::findings::{Problem, Requirement};
use crate::inspection::{Checked, Inspection, Rules};
use crate::opening::Opening;
use crate::tables::{Block, Facts, World};
use crate::telescope::{Binder, Cursor, Site, Step, Telescope, free_levels};
use fit::{Fitting, Stuck};

/// Assumptions that are no sequence of blocks of a world.
#[derive(Clone, Debug)]
pub struct Misfit {
    /// The first assumption that no block accounts for.
    pub assumption: Site,
    /// A block that would: `{some…} {assumptions…} type`.
    pub block: ShownTerm,
    /// The number of its `some` variables.
    pub some: usize,
    /// A block that has been declared, and would do as well.
    pub declared: Option<Const>,
    /// A `some` variable, if a block of the world would fit but for a value of that.
    pub maybe_empty: Option<Name>,
}

/// Whether `callee`, whose world this is, may be called in any context that is made of `blocks`.
pub fn subsumes<'s>(
    store: &mut Store<'s>,
    facts: Facts<'s>,
    callee: Const,
    world: &'s [Block],
    blocks: &[Block],
) -> Result<bool, Limit> {
    let mark = store.mark();
    store.meter().charge((blocks.len() * (1 + world.len() / 8)) as u64)?;
    let foreign = Vec::from_iter(blocks.iter().copied().filter(|block| !world.contains(block)));
    let misfit = Fitting { store, facts, callee, world: Some(world) }.blocks(&foreign)?;
    store.undo(mark);
    Ok(misfit.is_none())
}

/// The state of the world check.
pub(crate) struct Worlds<'w> {
    /// The blocks of the family being checked.
    own: Option<&'w World>,
    /// The callees whose worlds have been compared with it.
    compared: &'w mut FxHashSet<Const>,
    /// Its values are parameters. Most premises need none.
    scope: Opening,
}

impl<'w> Worlds<'w> {
    pub(crate) fn new(own: Option<&'w World>, compared: &'w mut FxHashSet<Const>) -> Self {
        Worlds { own, compared, scope: Opening::default() }
    }
}

impl Rules for Inspection<'_, '_, Worlds<'_>> {
    fn bind(&mut self, binder: Binder, _: bool) -> Checked {
        self.state.scope.push(binder);
        Ok(())
    }

    fn clause(&mut self, ty: OpenTerm) -> Checked {
        let telescope = self.telescope(ty)?;
        self.each_binder(&telescope, |this, binder| {
            let goal = this.telescope(binder.ty)?;
            if let (false, Some(callee)) = (binder.dependent, this.store.target(binder.ty)) {
                this.call(callee, &goal)?;
            }
            this.each_binder(&goal, |this, assumption| this.clause(assumption.ty))
        })
    }
}

impl Inspection<'_, '_, Worlds<'_>> {
    /// Calls `each` on every binder but the variables of atomic types, with the cursor and the scope of its type.
    fn each_binder(&mut self, telescope: &Telescope, each: impl Fn(&mut Self, Binder) -> Checked) -> Checked {
        let outer = self.state.scope.len();
        for (position, &binder) in telescope.binders.iter().enumerate() {
            if !binder.dependent || matches!(self.store.view(binder.ty), View::Pi { .. }) {
                self.state.scope.extend(&telescope.binders[self.state.scope.len() - outer..position]);
                self.in_domain(position, |this| each(this, binder))?;
            }
        }
        self.state.scope.truncate(outer);
        Ok(())
    }

    fn call(&mut self, callee: Const, goal: &Telescope) -> Checked {
        let (under, is_first) = (goal.binders.len(), self.state.compared.insert(callee));
        if self.facts.world_of(callee).is_none() {
            return if is_first { self.report(under, Problem::Lacks(callee, Requirement::World)) } else { Ok(()) };
        }
        let mut fitting = Fitting { store: self.store, facts: self.facts, callee, world: None };
        let stuck = fitting.assumptions(&mut self.state.scope, &goal.binders)?;
        if let Some(own) = self.state.own.filter(|_| is_first)
            && let Some((assumption, Stuck { maybe_empty, .. })) =
                fitting.blocks(&self.facts.blocks_foreign_to(own, callee))?
        {
            self.report(under, Problem::NotSubsumed { callee, assumption, maybe_empty })?;
        }
        let Some(stuck) = stuck else { return Ok(()) };
        let mut misfit = self.misfit(goal, stuck)?;
        for block in self.facts.declared_blocks() {
            let wider = [self.facts.world(callee).unwrap_or_default(), &[block]].concat();
            let mut fitting = Fitting { store: self.store, facts: self.facts, callee, world: Some(&wider) };
            if fitting.assumptions(&mut self.state.scope, &goal.binders)?.is_none() {
                misfit.declared = Some(block.name);
                break;
            }
        }
        self.report(under, Problem::OutsideWorld(callee, misfit))
    }

    /// Makes a block of the assumptions that are left, with a `some` variable for each other that they depend on.
    fn misfit(&mut self, goal: &Telescope, stuck: Stuck) -> Checked<Misfit> {
        let first = self.state.scope.len() + stuck.matched;
        let binders = [self.state.scope.binders(), &goal.binders[..]].concat();
        let (mut pending, mut kept): (BTreeSet<usize>, Vec<u32>) = ((first..binders.len()).collect(), Vec::new());
        while let Some(level) = pending.pop_last() {
            pending.extend(free_levels(self.store, binders[level].ty, level)?);
            kept.push(level as u32);
        }
        kept.reverse();
        let mut block = OpenTerm::TYPE;
        for (count, &level) in kept.iter().enumerate().rev() {
            let Binder { name, ty, .. } = binders[level as usize];
            let domain = self.store.strengthen(ty, level, &kept[..count])?;
            block = self.store.pi(name, domain, block);
        }
        let some = kept.len() - (binders.len() - first);
        let assumption = domain_site(self.cursor.clone(), stuck.assumption);
        Ok(Misfit {
            assumption,
            declared: None,
            block: self.store.show(Vec::new(), block)?,
            some,
            maybe_empty: stuck.maybe_empty,
        })
    }
}

fn domain_site(mut cursor: Cursor, position: usize) -> Site {
    cursor.enter(position, Step::Domain);
    cursor.site(0)
}

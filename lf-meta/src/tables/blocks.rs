//! Blocks, and the worlds that they make. A world is a set that shares its parts with those that it unites, so nothing
//! needs to go through all the blocks of a wide one.

use std::sync::{Arc, OnceLock};

use lf_core::Const;
use lf_totality::tables::Set;
use lf_unify::{OpenTerm, Signature};
use rustc_hash::FxHashSet;

use super::Facts;
use super::history::{History, Moment};
use crate::telescope::Telescope;

/// A `%block` that is not a union.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    /// The constant that names it.
    pub name: Const,
    /// `{some…} {assumptions…} type`, closed and permanent.
    pub telescope: OpenTerm,
    /// The number of `some` variables.
    pub some: usize,
}

/// One block, or a union.
#[derive(Debug, Default)]
pub(crate) struct World {
    /// The names that a union was written with.
    pub parts: Box<[Const]>,
    /// The block, if it is no union.
    pub block: Option<Block>,
    /// The names of its blocks.
    pub names: Set,
    /// The families of their assumptions.
    pub assumed: Set,
    /// Its blocks in the order of writing, once they have been asked for.
    listed: OnceLock<Box<[Block]>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    named: History<Arc<World>>,
    /// For each family, the names of the blocks that assume it.
    assuming: History<Set>,
    /// Likewise, of those that assume no later family.
    ending_with: History<Set>,
}

impl Blocks {
    pub(super) fn add(&mut self, signature: &Signature, block: Block, now: Moment) {
        let binders = Telescope::of(signature, block.telescope).binders;
        let families: Vec<Const> = binders[block.some..].iter().filter_map(|it| signature.target(it.ty)).collect();
        let mut world = World { block: Some(block), ..World::default() };
        world.names.insert(block.name.0);
        let add = |index: &mut History<Set>, family| {
            let names = index.at(family, now).map_or_else(|| world.names.clone(), |old| old.union(&world.names));
            index.record(family, now, names);
        };
        families.iter().for_each(|&family| add(&mut self.assuming, family));
        families.iter().max().into_iter().for_each(|&family| add(&mut self.ending_with, family));
        families.iter().for_each(|family| world.assumed.insert(family.0));
        self.name(block.name, Arc::new(world), now);
    }

    pub(super) fn name(&mut self, name: Const, world: Arc<World>, now: Moment) {
        self.named.record(name, now, world);
    }

    /// The world of all that `names` stand for.
    pub(super) fn union(&self, names: &[Const], now: Moment) -> Arc<World> {
        let mut world = World { parts: names.into(), ..World::default() };
        for part in names.iter().filter_map(|&name| self.named.at(name, now)) {
            (world.names, world.assumed) = (world.names.union(&part.names), world.assumed.union(&part.assumed));
        }
        Arc::new(world)
    }

    pub(super) fn catch_up(&mut self, later: &Blocks) {
        self.named.catch_up(&later.named);
        self.assuming.catch_up(&later.assuming);
        self.ending_with.catch_up(&later.ending_with);
    }
}

impl<'a> Facts<'a> {
    /// The blocks of the family's `%worlds`, as they were written. This takes as long as there are blocks.
    pub fn world(&self, family: Const) -> Option<&'a [Block]> {
        let world = self.world_of(family)?;
        Some(world.listed.get_or_init(|| {
            let (mut blocks, mut pending, mut seen) = (Vec::new(), vec![world], FxHashSet::default());
            while let Some(next) = pending.pop() {
                if seen.insert(std::ptr::from_ref(next)) {
                    blocks.extend(next.block);
                    pending.extend(next.parts.iter().rev().filter_map(|&part| self.named(part)));
                }
            }
            blocks.into()
        }))
    }

    pub(crate) fn world_of(&self, family: Const) -> Option<&'a World> {
        self.tables.worlds.at(family, self.moment).map(|world| &**world)
    }

    /// What the name of a block or a union stands for.
    pub(crate) fn named(&self, name: Const) -> Option<&'a World> {
        self.tables.blocks.named.at(name, self.moment).map(|world| &**world)
    }

    fn blocks(&self, names: Vec<u32>) -> Vec<Block> {
        names.into_iter().filter_map(|name| self.named(Const(name))?.block).collect()
    }

    /// The blocks of the world of `family` that have an assumption of the family `assumed`.
    pub(crate) fn blocks_assuming(&self, family: Const, assumed: Const) -> Vec<Block> {
        let world = self.world_of(family).filter(|world| world.assumed.contains(assumed.0));
        let both = world.and_then(|world| Some((world, self.tables.blocks.assuming.at(assumed, self.moment)?)));
        both.map_or_else(Vec::new, |(world, assuming)| self.blocks(world.names.within(assuming)))
    }

    /// Some blocks of `world`, and among them all whose assumptions are of these families alone.
    pub(crate) fn blocks_over(&self, world: &World, families: impl Iterator<Item = Const>) -> Vec<Block> {
        let mut families: Vec<Const> = families.filter(|family| world.assumed.contains(family.0)).collect();
        families.sort_unstable();
        families.dedup();
        let sets = families.into_iter().filter_map(|family| self.tables.blocks.ending_with.at(family, self.moment));
        self.blocks(sets.flat_map(|names| world.names.within(names)).collect())
    }

    /// The blocks of `world` that the world of `callee` lacks, unless none of them can matter to it.
    pub(crate) fn blocks_foreign_to(&self, world: &World, callee: Const) -> Vec<Block> {
        let Some(other) = self.world_of(callee) else { return Vec::new() };
        let below = self.tables.subordination.all_below(callee, self.moment);
        if !world.assumed.contains(callee.0) && below.is_some_and(|below| !world.assumed.meets(below)) {
            return Vec::new();
        }
        self.blocks(world.names.without(&other.names))
    }

    /// Every block that is no union, the latest first.
    pub(crate) fn declared_blocks(&self) -> Vec<Block> {
        let names = self.tables.blocks.named.families().iter().rev();
        names.filter_map(|&name| self.named(name)?.block).collect()
    }
}

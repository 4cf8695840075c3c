//! Blocks, and sets of them. No question about a wide world goes through all its blocks.

use lf_core::Const;
use rustc_hash::FxHashMap;

use super::{TheoremId, Theory};
use crate::tables::Set;
use crate::terms::Binder;

/// A block of a [`Theory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);

impl BlockId {
    /// The number by which a [`Set`] holds it.
    pub fn number(self) -> u32 {
        self.0
    }
}

/// `some {…} block {…}`
#[derive(Clone, Debug)]
pub struct Block {
    /// The `some` variables, and then the assumptions.
    pub binders: Vec<Binder>,
    /// The number of `some` variables.
    pub some: usize,
    /// The world of this block alone.
    world: World,
}

/// A set of blocks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct World {
    blocks: Set,
    /// The numbers of the families of their assumptions.
    pub(crate) assumed: Set,
}

impl World {
    /// The blocks of either.
    pub fn union(&self, other: &World) -> World {
        World { blocks: self.blocks.union(&other.blocks), assumed: self.assumed.union(&other.assumed) }
    }

    /// Whether it has no block.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// Whether it has this block.
    pub fn contains(&self, block: BlockId) -> bool {
        self.blocks.contains(block.0)
    }

    /// All its blocks, the earliest first.
    pub fn blocks(&self) -> Vec<BlockId> {
        self.among(&self.blocks)
    }

    /// Those whose numbers are in `numbers`.
    pub fn among(&self, numbers: &Set) -> Vec<BlockId> {
        self.blocks.within(numbers).into_iter().map(BlockId).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    all: Vec<Block>,
    /// For each family, the blocks that have an assumption of it.
    assuming: FxHashMap<Const, Set>,
}

impl Theory {
    /// Adds a block whose assumptions are of these `families`.
    pub(super) fn push_block(&mut self, binders: Vec<Binder>, some: usize, families: &[Const]) -> BlockId {
        let (number, mut world) = (self.blocks.all.len() as u32, World::default());
        world.blocks.insert(number);
        for &family in families {
            self.blocks.assuming.entry(family).or_default().insert(number);
            self.families.number(family).into_iter().for_each(|family| world.assumed.insert(family));
        }
        self.blocks.all.push(Block { binders, some, world });
        BlockId(number)
    }

    /// A block.
    pub fn block(&self, block: BlockId) -> &Block {
        &self.blocks.all[block.0 as usize]
    }

    /// The world of these blocks.
    pub fn world(&self, blocks: &[BlockId]) -> World {
        blocks.iter().fold(World::default(), |world, &block| world.union(&self.block(block).world))
    }

    /// The blocks of `world` that have an assumption of `family`.
    pub fn blocks_assuming(&self, world: &World, family: Const) -> Vec<BlockId> {
        self.blocks.assuming.get(&family).map_or_else(Vec::new, |blocks| world.among(blocks))
    }

    /// The blocks of `world` that the theorem's world lacks, and that have an assumption which matters to its family.
    pub fn foreign_blocks(&self, world: &World, theorem: TheoremId) -> Vec<BlockId> {
        let other = self.statement(theorem);
        let matters = |world: &World| self.families.any_below(&world.assumed, other.family);
        let lacked = if matters(world) { world.blocks.without(&other.world.blocks) } else { Vec::new() };
        lacked.into_iter().map(BlockId).filter(|&block| matters(&self.block(block).world)).collect()
    }
}

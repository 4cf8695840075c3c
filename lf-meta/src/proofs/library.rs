//! What the directives have stated, in the verifier's terms.

use lf_check::Checker;
use lf_core::{Const, Meter};
use lf_syntax::directive::{Mode, Relation};
use lf_totality::tables::Set;
use lf_totality::{BlockId, Claim, Statement, TheoremId, Theory, World};
use lf_unify::{Meaning, OpenTerm, Signature, Store, TermPacker};
use rustc_hash::FxHashMap;

use super::builder::{Built, Failure};
use crate::check::Check;
use crate::tables::{self, Block, Facts, Order};
use crate::telescope::Telescope;

/// The kinds of statement that a proof can cite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Total,
    Unique,
    Reduces,
}

/// Finds the blocks and statements of a theory by what they are about.
#[derive(Clone, Debug, Default)]
pub(super) struct Library {
    /// What the name of each block or union stands for.
    worlds: FxHashMap<Const, World>,
    /// The name of each block, and how many `some` variables it was written with.
    names: FxHashMap<BlockId, (Const, usize)>,
    /// For each family, the blocks that assume it and no later one.
    ending_with: FxHashMap<Const, Set>,
    theorems: FxHashMap<(Kind, Const), Vec<TheoremId>>,
    /// The `%clause` definitions of each family.
    definitions: FxHashMap<Const, Vec<Const>>,
}

impl Library {
    pub fn block_name(&self, block: BlockId) -> (Const, usize) {
        self.names[&block]
    }

    /// Some blocks of `world`, and among them all whose assumptions are of these families alone.
    pub fn blocks_over(&self, world: &World, families: impl Iterator<Item = Const>) -> Vec<BlockId> {
        let sets = families.filter_map(|family| self.ending_with.get(&family));
        world.among(&sets.fold(Set::default(), |all, blocks| all.union(blocks)))
    }

    /// In the order in which they were stated.
    pub fn theorems(&self, kind: Kind, family: Const) -> &[TheoremId] {
        self.theorems.get(&(kind, family)).map_or(&[], Vec::as_slice)
    }

    pub fn definitions(&self, family: Const) -> &[Const] {
        self.definitions.get(&family).map_or(&[], Vec::as_slice)
    }
}

/// Adds to a theory and its library.
pub(super) struct Librarian<'l> {
    pub theory: &'l mut Theory,
    pub library: &'l mut Library,
    pub signature: &'l Signature,
    pub checker: &'l Checker,
    pub meter: &'l mut Meter,
}

impl Librarian<'_> {
    /// What a check of `family` is to establish.
    pub fn statement(&mut self, facts: Facts<'_>, check: &Check, family: Const) -> Built<Statement> {
        let missing = Failure::NoTheorem(family);
        let is_defined = |clause: &Const| self.signature.entry(*clause).meaning != Meaning::Declared;
        let definitions: Vec<Const> = facts.clauses(family).iter().copied().filter(is_defined).collect();
        definitions.iter().try_for_each(|&it| self.theory.add_definition(self.checker, it, self.meter))?;
        self.library.definitions.insert(family, definitions.clone());
        let claim = match check {
            Check::Total => Claim::Total {
                modes: modes(facts.modes(family).ok_or(missing)?),
                order: order(&facts.termination(family).ok_or(missing)?.order),
            },
            Check::Covers(given) => Claim::Covers { modes: modes(given), definitions },
            Check::Unique(given) => Claim::Unique { modes: modes(given) },
            &Check::Reduces(number) => {
                let comparison = &facts.reductions(family).nth(number).ok_or(missing)?.claim;
                let relation = match comparison.relation {
                    Relation::Less => lf_totality::Relation::Less,
                    Relation::LessOrEqual => lf_totality::Relation::LessOrEqual,
                    Relation::Equal => lf_totality::Relation::Equal,
                };
                let claim =
                    Claim::Reduces { smaller: order(&comparison.smaller), relation, larger: order(&comparison.larger) };
                return Ok(Statement { family, world: World::default(), claim });
            }
            _ => return Err(missing),
        };
        let world = facts.world_of(family).map_or(Ok(World::default()), |world| self.world(facts, world))?;
        Ok(Statement { family, world, claim })
    }

    fn world(&mut self, facts: Facts<'_>, written: &tables::World) -> Built<World> {
        let names = &written.parts;
        let union = |library: &Library, names: &[Const]| {
            names.iter().filter_map(|name| library.worlds.get(name)).fold(World::default(), |all, it| all.union(it))
        };
        // A union is taken twice: before its parts, and after them.
        let mut pending = Vec::from_iter(names.iter().rev().map(|&name| (name, false)));
        while let Some((name, has_parts)) = pending.pop() {
            let Some(next) = facts.named(name).filter(|_| !self.library.worlds.contains_key(&name)) else { continue };
            let world = match next.block {
                Some(block) => self.block(block).map(|id| self.theory.world(&[id]))?,
                _ if has_parts => union(self.library, &next.parts),
                _ => {
                    pending.push((name, true));
                    pending.extend(next.parts.iter().rev().map(|&part| (part, false)));
                    continue;
                }
            };
            self.library.worlds.insert(name, world);
        }
        Ok(union(self.library, names))
    }

    /// An instance needs no value for a `some` variable that nothing mentions, so the verifier's block has none.
    fn block(&mut self, block: Block) -> Built<BlockId> {
        let binders = Telescope::of(self.signature, block.telescope).binders;
        let is_kept = |&level: &u32| level as usize >= block.some || binders[level as usize].dependent;
        let kept: Vec<u32> = (0..binders.len() as u32).filter(is_kept).collect();
        self.meter.begin(binders.len());
        let (mut store, mut kind) = (Store::new(self.signature, self.meter.clone()), OpenTerm::TYPE);
        for (count, &level) in kept.iter().enumerate().rev() {
            let domain = store.strengthen(binders[level as usize].ty, level, &kept[..count])?;
            kind = store.pi(binders[level as usize].name, domain, kind);
        }
        let kind = TermPacker::new(Vec::new()).unclipped().pack(&mut store, kind)?;
        let id = self.theory.add_block(self.checker, &kind, block.some - (binders.len() - kept.len()), self.meter)?;
        if let Some(last) = binders[block.some..].iter().filter_map(|it| store.target(it.ty)).max() {
            self.library.ending_with.entry(last).or_default().insert(id.number());
        }
        self.library.names.insert(id, (block.name, block.some));
        Ok(id)
    }

    /// Adds statements that are proved together.
    pub fn state(&mut self, statements: Vec<Statement>) -> Vec<TheoremId> {
        let theorems = self.theory.state(statements);
        for &theorem in &theorems {
            let statement = self.theory.statement(theorem);
            let kind = match statement.claim {
                Claim::Total { .. } => Kind::Total,
                Claim::Unique { .. } => Kind::Unique,
                Claim::Reduces { .. } => Kind::Reduces,
                Claim::Covers { .. } => continue,
            };
            self.library.theorems.entry((kind, statement.family)).or_default().push(theorem);
        }
        theorems
    }

    /// The `%unique`s of `used` and below, stated again for their worlds with `world` added, unless that adds nothing
    /// which can matter to them.
    pub fn uniqueness_in(&self, world: &World, used: &[Const], originals: &[TheoremId]) -> Vec<Statement> {
        let (mut statements, mut is_new) = (Vec::new(), false);
        for &theorem in if used.is_empty() || world.is_empty() { &[] } else { originals } {
            let statement = self.theory.statement(theorem);
            if used.iter().any(|&family| self.theory.is_below(statement.family, family)) {
                let added = self.theory.world(&self.theory.foreign_blocks(world, theorem));
                is_new |= !added.is_empty();
                statements.push(Statement { world: statement.world.union(&added), ..statement.clone() });
            }
        }
        if is_new { statements } else { Vec::new() }
    }
}

fn modes(modes: &[Mode]) -> Vec<lf_totality::Mode> {
    let mode = |mode: &Mode| match mode {
        Mode::Input => lf_totality::Mode::Input,
        Mode::UniqueOutput => lf_totality::Mode::Unique,
        Mode::Output | Mode::Unrestricted => lf_totality::Mode::Output,
    };
    modes.iter().map(mode).collect()
}

fn order(written: &Order<usize>) -> lf_totality::Order {
    match written {
        Order::Subterm(position) => lf_totality::Order::Argument(*position),
        Order::Lexicographic(parts) => lf_totality::Order::Lexicographic(parts.iter().map(order).collect()),
        Order::Simultaneous(parts) => lf_totality::Order::Simultaneous(parts.iter().map(order).collect()),
    }
}

//! What the directives so far have stated. Each fact carries its time, so that a check can run long after its
//! directive, on any thread, and still see the tables as they stood then.

mod blocks;
mod history;
mod subordination;

use std::sync::Arc;

use lf_core::Const;
use lf_syntax::directive::Mode;
use lf_totality::tables::Set;
use lf_unify::{Head, Meaning, OpenTerm, Signature, Sort, View};
use rustc_hash::FxHashSet;

use crate::modes::implies;
pub use crate::orders::{Comparison, Order, Reduction, Termination};
use crate::telescope::Telescope;
pub use blocks::Block;
use blocks::Blocks;
pub(crate) use blocks::World;
use history::History;
pub use history::Moment;
pub use subordination::FreezeViolation;
use subordination::Subordination;

/// The key of a fact that is about no one family.
const ALL: Const = Const(0);

/// What a directive states of a family.
#[derive(Clone, Debug)]
pub(crate) enum Fact {
    /// `%mode`, with a mode for every argument.
    Modes(Box<[Mode]>),
    /// `%unique`, likewise.
    Unique(Box<[Mode]>),
    /// `%worlds`.
    World(Arc<World>),
    /// The order of a `%terminates` or `%total`.
    Terminates(Termination),
    /// `%reduces`.
    Reduces(Reduction),
    /// `%total`.
    Total,
}

/// All that has been stated, whether or not its check succeeds.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    now: Moment,
    modes: History<Box<[Mode]>>,
    /// The moments at which a mode was about to be replaced, while others might rest on it.
    kept_modes: History<()>,
    /// Since when a kept mode has been replaced by one that it does not imply.
    two_ways: History<()>,
    unique: History<Box<[Mode]>>,
    worlds: History<Arc<World>>,
    orders: History<Termination>,
    reductions: History<Reduction>,
    /// The families that have one, under the key [`ALL`].
    reducing: History<Set>,
    total: History<()>,
    blocks: Blocks,
    subordination: Subordination,
    first_late_clause: Option<Moment>,
    /// Since when some family with a `%reduces` has had a clause that is not first-order.
    first_higher_order_reduction: Option<Moment>,
}

impl Tables {
    /// The families that are subordinate to this one by a single step.
    pub fn directly_below(&self, family: Const) -> impl Iterator<Item = Const> {
        self.subordination.directly_below(family, self.now)
    }

    /// The present.
    pub fn now(&self) -> Moment {
        self.now
    }

    /// The tables as they stood at `moment`.
    pub fn at<'a>(&'a self, signature: &'a Signature, moment: Moment) -> Facts<'a> {
        Facts { tables: self, signature, moment }
    }

    /// The moment at which the family got its first `%total`.
    pub fn total_since(&self, family: Const) -> Option<Moment> {
        self.total.since(family)
    }

    /// Whether `lower` was `upper` or subordinate to it before `constant` was declared.
    pub fn was_below_or_same(&self, lower: Const, upper: Const, constant: Const) -> bool {
        self.subordination.all_below_before(upper, constant).contains(&lower)
    }

    /// Adds what `later`, which once was equal to these, has gained, as far as [`Facts`] read it.
    pub(crate) fn catch_up(&mut self, later: &Tables) {
        self.modes.catch_up(&later.modes);
        self.kept_modes.catch_up(&later.kept_modes);
        self.two_ways.catch_up(&later.two_ways);
        self.unique.catch_up(&later.unique);
        self.worlds.catch_up(&later.worlds);
        self.orders.catch_up(&later.orders);
        self.reductions.catch_up(&later.reductions);
        self.reducing.catch_up(&later.reducing);
        self.total.catch_up(&later.total);
        self.blocks.catch_up(&later.blocks);
        self.subordination.catch_up(&later.subordination);
        (self.now, self.first_late_clause) = (later.now, later.first_late_clause);
        self.first_higher_order_reduction = later.first_higher_order_reduction;
    }

    fn note_reducing(&mut self, signature: &Signature, clauses: &[Const]) {
        if self.first_higher_order_reduction.is_none() && !clauses.iter().all(|&it| is_first_order(signature, it)) {
            self.first_higher_order_reduction = Some(self.now);
        }
    }

    fn tick(&mut self) -> Moment {
        self.now.facts += 1;
        self.now
    }

    /// Takes note of the newest constant, even if it violates a freeze.
    pub(crate) fn declare(&mut self, signature: &Signature, constant: Const) -> Result<(), FreezeViolation> {
        self.now.constants = constant.0 + 1;
        let entry = signature.entry(constant);
        let has_order = entry.target.is_some_and(|family| self.orders.at(family, self.now).is_some());
        let reduces = entry.target.is_some_and(|family| self.reductions.at(family, self.now).is_some());
        if entry.is_clause && (has_order || reduces) {
            self.first_late_clause.get_or_insert(self.now);
        }
        if reduces {
            self.note_reducing(signature, &[constant]);
        }
        let extended = entry.target.filter(|&family| {
            (entry.sort, entry.meaning) == (Sort::Object, Meaning::Declared)
                && self.subordination.frozen_by(family, self.now).is_some()
        });
        let dependency = self.subordination.declare(signature, constant, self.now);
        extended.map(|frozen| FreezeViolation { frozen, dependency: None }).or(dependency).map_or(Ok(()), Err)
    }

    /// Records a fact, which takes the place of any earlier one of its kind.
    pub(crate) fn record(&mut self, signature: &Signature, family: Const, fact: Fact) {
        let now = self.tick();
        match fact {
            Fact::Modes(modes) => self.modes.record(family, now, modes),
            Fact::Unique(modes) => self.unique.record(family, now, modes),
            Fact::World(blocks) => self.worlds.record(family, now, blocks),
            Fact::Terminates(order) => self.orders.record(family, now, order),
            Fact::Reduces(reduction) => {
                self.reductions.record(family, now, reduction);
                let mut reducing = self.reducing.at(ALL, now).cloned().unwrap_or_default();
                reducing.insert(family.0);
                self.reducing.record(ALL, now, reducing);
                self.note_reducing(signature, signature.clauses(family));
            }
            Fact::Total => self.total.record(family, now, ()),
        }
    }

    pub(crate) fn name_block(&mut self, signature: &Signature, block: Block) {
        let now = self.tick();
        self.blocks.add(signature, block, now);
    }

    /// Lets `name` stand for the union of `parts`.
    pub(crate) fn name_union(&mut self, name: Const, parts: &[Const]) {
        let now = self.tick();
        self.blocks.name(name, self.union(parts), now);
    }

    /// The world of the blocks that `names` stand for.
    pub(crate) fn union(&self, names: &[Const]) -> Arc<World> {
        self.blocks.union(names, self.now)
    }

    /// `%subord (lower upper)`.
    pub(crate) fn subordinate(&mut self, lower: Const, upper: Const) -> Result<(), FreezeViolation> {
        let now = self.tick();
        self.subordination.add(lower, upper, now)
    }

    /// Freezes a family and all that it depends on.
    pub(crate) fn freeze(&mut self, family: Const) {
        let now = self.tick();
        self.subordination.freeze(family, now);
    }

    /// Thaws `families` and all that depends on them. As in Twelf, what was shown of those stays recorded.
    pub(crate) fn thaw(&mut self, families: &[Const]) -> Vec<Const> {
        let now = self.tick();
        self.subordination.thaw(families, now)
    }

    /// A family defined with `=` that is `family`, or that unfolds to it or to a family below it.
    pub(crate) fn definition_within(&self, family: Const) -> Option<Const> {
        self.subordination.definition_within(family)
    }

    /// The last moment of each mode that the family keeps beside its present one.
    pub(crate) fn kept_modes(&self, family: Const) -> impl Iterator<Item = Moment> {
        self.kept_modes.dated(family).iter().map(|&(moment, ())| moment)
    }

    /// Keeps the family's mode, which `new` is about to replace, if it may be needed. Gives whether the family has
    /// thereby come to [run two ways](Facts::runs_two_ways).
    pub(crate) fn keep_mode(&mut self, signature: &Signature, family: Const, new: &[Mode]) -> bool {
        let Some(old) = self.modes.at(family, self.now).filter(|old| ***old != *new) else { return false };
        let had_it = |moment| self.modes.at(family, moment) == Some(old);
        let is_kept = self.kept_modes(family).any(had_it);
        // A later constant is checked as of each kept mode of its family, and may then call this one.
        let last_kept = self.kept_modes.families().last().and_then(|&other| self.kept_modes(other).last());
        let is_needed = last_kept.is_some_and(had_it) || self.may_have_moded_caller(signature, family);
        if !is_needed && self.kept_modes.since(family).is_none() {
            return false;
        }
        let is_turn = !implies(old, new) && self.two_ways.since(family).is_none();
        let now = self.tick();
        if !is_kept {
            self.kept_modes.record(family, now, ());
        }
        if is_turn {
            self.two_ways.record(family, now, ());
        }
        is_turn
    }

    /// Subordination does not tell a defined family from the one that it unfolds to, so any of those may be a caller.
    fn may_have_moded_caller(&self, signature: &Signature, family: Const) -> bool {
        let may_be = |&other: &Const| {
            self.definition_within(other).is_some() || other != family && self.modes.at(other, self.now).is_some()
        };
        self.subordination.directly_above(signature.entry(family).target.unwrap_or(family)).iter().any(may_be)
    }

    /// Whether the family has a `%unique` by now.
    pub(crate) fn has_unique(&self, family: Const) -> bool {
        self.unique.at(family, self.now).is_some()
    }

    /// `families`, and every family that one of them is subordinate to.
    pub(crate) fn dependents(&self, families: &[Const]) -> FxHashSet<Const> {
        self.subordination.all_above(families)
    }
}

/// The tables and the signature's constants at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Facts<'a> {
    tables: &'a Tables,
    signature: &'a Signature,
    moment: Moment,
}

impl<'a> Facts<'a> {
    /// The declared constants and `%clause` definitions of a declared family, in order.
    pub fn clauses(&self, family: Const) -> &'a [Const] {
        let all = self.signature.clauses(family);
        &all[..all.partition_point(|clause| clause.0 < self.moment.constants)]
    }

    /// The clauses whose types end in `family` as written. To search, a defined family is one of its own.
    pub(crate) fn written_clauses(&self, family: Const) -> Vec<Const> {
        let signature = self.signature;
        let all = signature.entry(family).target.map_or(&[][..], |target| self.clauses(target));
        let is_own = |&clause: &Const| written_family(signature, signature.entry(clause).classifier) == Some(family);
        all.iter().copied().filter(is_own).collect()
    }

    /// The mode of each argument, implicit ones first.
    pub fn modes(&self, family: Const) -> Option<&'a [Mode]> {
        self.tables.modes.at(family, self.moment).map(|modes| &**modes)
    }

    /// The first mode that the family keeps. Unless it runs two ways, that implies all later ones.
    pub(crate) fn first_kept_mode(&self, family: Const) -> Option<&'a [Mode]> {
        let moment = self.tables.kept_modes.since(family).filter(|&since| since <= self.moment)?;
        Facts { moment, ..*self }.modes(family)
    }

    /// Whether calls of the family may run in a mode that an earlier one, in which others run, does not imply.
    pub(crate) fn runs_two_ways(&self, family: Const) -> bool {
        self.tables.two_ways.at(family, self.moment).is_some()
    }

    /// The modes of the family's `%unique`.
    pub fn unique(&self, family: Const) -> Option<&'a [Mode]> {
        self.tables.unique.at(family, self.moment).map(|modes| &**modes)
    }

    /// The modes of each `%unique` of the family. That of another family may rest on any of them.
    pub fn all_unique(&self, family: Const) -> impl Iterator<Item = &'a [Mode]> + use<'a> {
        self.tables.unique.until(family, self.moment).map(|modes| &**modes)
    }

    /// Whether any family has a `%unique`.
    pub(crate) fn any_unique(&self) -> bool {
        self.tables.unique.has_any(self.moment)
    }

    /// The family's termination order.
    pub fn termination(&self, family: Const) -> Option<&'a Termination> {
        self.tables.orders.at(family, self.moment)
    }

    /// The family's order in the directive that has named this `group`.
    pub(crate) fn termination_in(&self, family: Const, group: &Arc<[Const]>) -> Option<&'a Termination> {
        self.tables.orders.until(family, self.moment).rfind(|order| Arc::ptr_eq(&order.group, group))
    }

    /// Each `%reduces` of the family, in order. A later one replaces none.
    pub fn reductions(&self, family: Const) -> impl ExactSizeIterator<Item = &'a Reduction> + use<'a> {
        self.tables.reductions.until(family, self.moment)
    }

    /// Whether some family has got a `%clause` after its order or its `%reduces` was checked.
    pub(crate) fn has_late_clause(&self) -> bool {
        self.tables.first_late_clause.is_some_and(|since| since <= self.moment)
    }

    /// Whether every clause of every family with a `%reduces` is first-order. None of those then makes an assumption,
    /// and search postpones no equation about their own variables.
    pub(crate) fn are_reductions_first_order(&self) -> bool {
        self.tables.first_higher_order_reduction.is_none_or(|since| since > self.moment)
    }

    /// Whether a block of `world` has an assumption of a family with a `%reduces`.
    pub(crate) fn assumes_reducing(&self, world: &World) -> bool {
        self.tables.reducing.at(ALL, self.moment).is_some_and(|families| families.meets(&world.assumed))
    }

    /// Whether the family has a `%total`.
    pub fn is_total(&self, family: Const) -> bool {
        self.tables.total.at(family, self.moment).is_some()
    }

    /// Whether `lower` is subordinate to `upper`.
    pub fn below(&self, lower: Const, upper: Const) -> bool {
        self.tables.subordination.below(lower, upper, self.moment)
    }

    /// Whether `lower` is `upper` or subordinate to it.
    pub fn below_or_same(&self, lower: Const, upper: Const) -> bool {
        lower == upper || self.below(lower, upper)
    }

    /// Whether the family can get no more constants.
    pub fn is_frozen(&self, family: Const) -> bool {
        self.frozen_by(family).is_some()
    }

    /// The family whose freezing froze this one.
    pub fn frozen_by(&self, family: Const) -> Option<Const> {
        self.tables.subordination.frozen_by(family, self.moment)
    }
}

/// Whether the constant's type has no variable or premise of a function type, and nothing of a domain.
fn is_first_order(signature: &Signature, constant: Const) -> bool {
    let is_declared = |family| signature.entry(family).meaning == Meaning::Declared;
    let is_atom = |ty| matches!(signature.view(ty), View::App(Head::Const(family), _) if is_declared(family));
    let telescope = Telescope::of_constant(signature, constant);
    signature.domains().is_empty()
        && telescope.atom.is_some_and(|(family, _)| is_declared(family))
        && telescope.binders.iter().all(|binder| is_atom(binder.ty))
}

/// The family at the end of a permanent type, with no definition unfolded.
pub fn written_family(signature: &Signature, mut ty: OpenTerm) -> Option<Const> {
    loop {
        match signature.view(ty) {
            View::Pi { body, .. } => ty = body,
            View::App(Head::Const(family), _) => return Some(family),
            _ => return None,
        }
    }
}

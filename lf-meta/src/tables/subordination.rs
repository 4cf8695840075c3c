//! Subordination: `a ≺ b` if a term of family `a` can occur in a term or an index of family `b`.

use lf_core::Const;
use lf_totality::tables::{Set, closure};
use lf_unify::{Head, Meaning, Signature, Sort, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::history::{History, Moment};

/// The most bytes that are spent on the sets of frozen families. Beyond that, each question is a search.
const ROOM: usize = 256 << 20;

/// A declaration would change a frozen family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FreezeViolation {
    /// The frozen family.
    pub frozen: Const,
    /// The family that it would newly depend on; `None` if it would get a new constant.
    pub dependency: Option<Const>,
}

/// Why a family is frozen, and what can no longer change.
#[derive(Clone, Debug)]
struct Frost {
    /// The family that a directive froze, which this one is or is subordinate to.
    root: Const,
    /// The families below it.
    below: Option<Set>,
}

#[derive(Clone, Debug, Default)]
struct Node {
    /// The families directly above.
    above: Vec<Const>,
    /// The first family defined with `=` that unfolds to this one or to one below it.
    definition: Option<Const>,
}

/// The relation as a graph. Invariant: whatever is below a frozen family is frozen.
#[derive(Clone, Debug, Default)]
pub(super) struct Subordination {
    /// The families directly below each.
    edges: History<Const>,
    frosts: History<Option<Frost>>,
    nodes: FxHashMap<Const, Node>,
    /// Pairs known to be related, every edge among them.
    known: FxHashSet<(Const, Const)>,
    /// How much of [`ROOM`] is used.
    bytes: usize,
}

impl Subordination {
    /// Adds what a new constant implies: in each `{x:A} B` of its classifier, `A`'s family is below `B`'s.
    ///
    /// The pairs that would change a frozen family are left out, and the first is reported.
    pub(super) fn declare(&mut self, signature: &Signature, constant: Const, now: Moment) -> Option<FreezeViolation> {
        let entry = signature.entry(constant);
        let upper = match entry.sort {
            Sort::Family => Some(constant),
            Sort::Object => entry.target,
            Sort::Block => None,
        };
        if let (Sort::Family, Meaning::Defined(_), Some(target)) = (entry.sort, entry.meaning, entry.target) {
            [constant, target].into_iter().for_each(|family| self.spread_definition(constant, family));
        }
        let mut violation = None;
        let mut unfolded = FxHashSet::default();
        let mut pending = vec![(entry.classifier, upper)];
        let (mut steps, mut seen) = (0, FxHashSet::default());
        while let Some((ty, upper)) = pending.pop() {
            // Abbreviations share their bodies, so a type can be exponentially larger as a tree.
            steps += 1;
            if steps > 256 && !seen.insert((ty, upper)) {
                continue;
            }
            match signature.view(ty) {
                View::Pi { domain, body, .. } => {
                    let lower = signature.target(domain);
                    if let (Some(lower), Some(upper)) = (lower, upper) {
                        violation = violation.or(self.add(lower, upper, now).err());
                    }
                    pending.push((body, upper));
                    if !matches!(signature.view(domain), View::App(Head::Const(family), _) if Some(family) == lower) {
                        pending.push((domain, lower));
                    }
                }
                View::Lam { body, .. } => pending.push((body, upper)),
                // Arguments are objects, so they add no Π to the body of a defined family.
                View::App(Head::Const(family), _) => {
                    let body = signature.entry(family).body().filter(|_| unfolded.insert(family));
                    pending.extend(body.map(|body| (body, upper)));
                }
                View::App(..) | View::Type => {}
            }
        }
        violation
    }

    pub(super) fn directly_below(&self, family: Const, moment: Moment) -> impl DoubleEndedIterator<Item = Const> {
        self.edges.until(family, moment).copied()
    }

    /// Adds what `later` has gained, as far as [`Subordination::below`] and [`Subordination::frozen_by`] read it.
    pub(super) fn catch_up(&mut self, later: &Subordination) {
        self.edges.catch_up(&later.edges);
        self.frosts.catch_up(&later.frosts);
    }

    /// Adds `lower ≺ upper`.
    pub(super) fn add(&mut self, lower: Const, upper: Const, now: Moment) -> Result<(), FreezeViolation> {
        if self.known.contains(&(lower, upper)) {
            return Ok(());
        }
        if self.frost(upper, now).is_none() {
            self.edges.record(upper, now, lower);
            let node = self.nodes.entry(lower).or_default();
            node.above.push(upper);
            if let Some(defined) = node.definition {
                self.spread_definition(defined, upper);
            }
        } else if !self.below(lower, upper, now) {
            return Err(FreezeViolation { frozen: upper, dependency: Some(lower) });
        }
        self.known.insert((lower, upper));
        Ok(())
    }

    /// `lower ≺ upper` at `moment`. The relation is transitive, but need not be reflexive.
    #[inline]
    pub(super) fn below(&self, lower: Const, upper: Const, moment: Moment) -> bool {
        self.all_below(upper, moment).map_or_else(|| self.search(lower, upper, moment), |all| all.contains(lower.0))
    }

    fn search(&self, lower: Const, upper: Const, moment: Moment) -> bool {
        let (mut pending, mut seen) = (vec![upper], FxHashSet::default());
        while let Some(family) = pending.pop() {
            match self.all_below(family, moment) {
                Some(all) if all.contains(lower.0) => return true,
                Some(_) => {}
                None if self.directly_below(family, moment).any(|next| next == lower) => return true,
                None => pending.extend(self.directly_below(family, moment).filter(|&next| seen.insert(next))),
            }
        }
        false
    }

    /// The families below a frozen one.
    #[inline]
    pub(super) fn all_below(&self, family: Const, moment: Moment) -> Option<&Set> {
        self.frost(family, moment)?.below.as_ref()
    }

    #[inline]
    fn frost(&self, family: Const, moment: Moment) -> Option<&Frost> {
        self.frosts.at(family, moment)?.as_ref()
    }

    /// The family whose freezing froze this one.
    pub(super) fn frozen_by(&self, family: Const, moment: Moment) -> Option<Const> {
        self.frost(family, moment).map(|frost| frost.root)
    }

    /// Freezes `root` and all below it.
    pub(super) fn freeze(&mut self, root: Const, now: Moment) {
        let edges = |family| self.directly_below(Const(family), now).rev().map(|lower| lower.0);
        let (known, mut room) = (|family| self.all_below(Const(family), now), ROOM - self.bytes);
        let sets = if room == 0 { None } else { closure(&[root.0], edges, known, &mut room) };
        self.bytes = if sets.is_some() { ROOM - room } else { ROOM };
        let (mut sets, mut pending) = (sets.unwrap_or_default(), vec![root]);
        while let Some(family) = pending.pop() {
            if self.frost(family, now).is_none() {
                self.frosts.record(family, now, Some(Frost { root, below: sets.remove(&family.0) }));
                pending.extend(self.directly_below(family, now));
            }
        }
    }

    fn spread_definition(&mut self, defined: Const, family: Const) {
        let mut pending = vec![family];
        while let Some(family) = pending.pop() {
            let node = self.nodes.entry(family).or_default();
            if node.definition.is_none() {
                node.definition = Some(defined);
                pending.extend(&node.above);
            }
        }
    }

    pub(super) fn definition_within(&self, family: Const) -> Option<Const> {
        self.nodes.get(&family)?.definition
    }

    /// `family`, and all that was below it before `constant` was declared.
    pub(super) fn all_below_before(&self, family: Const, constant: Const) -> FxHashSet<Const> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![family]);
        while let Some(family) = pending.pop() {
            if found.insert(family) {
                let edges = self.edges.dated(family).iter();
                pending.extend(edges.filter(|(since, _)| since.constants <= constant.0).map(|&(_, lower)| lower));
            }
        }
        found
    }

    pub(super) fn directly_above(&self, family: Const) -> &[Const] {
        self.nodes.get(&family).map_or(&[], |node| &node.above)
    }

    /// `families` and all above them.
    pub(super) fn all_above(&self, families: &[Const]) -> FxHashSet<Const> {
        let (mut found, mut pending) = (FxHashSet::default(), families.to_vec());
        while let Some(family) = pending.pop() {
            if found.insert(family) {
                pending.extend(self.nodes.get(&family).iter().flat_map(|node| &node.above));
            }
        }
        found
    }

    /// Thaws `families` and all above them, and gives those that were frozen.
    pub(super) fn thaw(&mut self, families: &[Const], now: Moment) -> Vec<Const> {
        let (mut thawed, mut pending) = (Vec::new(), families.to_vec());
        while let Some(family) = pending.pop() {
            if self.frost(family, now).is_some() {
                self.frosts.record(family, now, None);
                thawed.push(family);
                pending.extend(self.directly_above(family));
            }
        }
        thawed
    }
}

//! Subordination: `a ≺ b` if a term of family `a` can occur in a term or an index of family `b`.

use std::sync::OnceLock;

use lf_core::Const;
use lf_elab::twelf::{Head, Signature, Sort, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Moment;

/// A declaration would change a frozen family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FreezeViolation {
    /// The frozen family.
    pub frozen: Const,
    /// The family that it would newly depend on; `None` if it would get a new constant.
    pub dependency: Option<Const>,
}

/// Why and since when a family is frozen.
#[derive(Clone, Debug)]
struct Frost {
    since: Moment,
    /// The family that a directive froze, which this one is or is subordinate to.
    root: Const,
    /// All that is subordinate to the family, which can no longer change.
    below: OnceLock<FxHashSet<Const>>,
}

#[derive(Clone, Debug, Default)]
struct Node {
    /// The families directly below, in the order of time.
    edges: Vec<(Moment, Const)>,
    frost: Option<Frost>,
}

/// The relation as a graph. Invariant: whatever is below a frozen family is frozen.
#[derive(Clone, Debug, Default)]
pub(super) struct Subordination {
    nodes: FxHashMap<Const, Node>,
    /// Pairs known to be related, every edge among them.
    known: FxHashSet<(Const, Const)>,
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
        let mut violation = None;
        let mut unfolded = FxHashSet::default();
        let mut pending = vec![(entry.classifier, upper)];
        while let Some((ty, upper)) = pending.pop() {
            match signature.view(ty) {
                View::Pi { domain, body, .. } => {
                    let lower = signature.target(domain);
                    if let (Some(lower), Some(upper)) = (lower, upper) {
                        violation = violation.or(self.add(lower, upper, now).err());
                    }
                    pending.extend([(body, upper), (domain, lower)]);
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

    /// Adds `lower ≺ upper`.
    pub(super) fn add(&mut self, lower: Const, upper: Const, now: Moment) -> Result<(), FreezeViolation> {
        if self.known.contains(&(lower, upper)) {
            return Ok(());
        }
        if self.frost(upper, now).is_none() {
            self.nodes.entry(upper).or_default().edges.push((now, lower));
        } else if !self.below(lower, upper, now) {
            return Err(FreezeViolation { frozen: upper, dependency: Some(lower) });
        }
        self.known.insert((lower, upper));
        Ok(())
    }

    /// `lower ≺ upper` at `moment`. The relation is transitive, but need not be reflexive.
    pub(super) fn below(&self, lower: Const, upper: Const, moment: Moment) -> bool {
        match self.frost(upper, moment) {
            Some(frost) => frost.below.get_or_init(|| self.all_below(upper, moment)).contains(&lower),
            None => self.all_below(upper, moment).contains(&lower),
        }
    }

    fn all_below(&self, upper: Const, moment: Moment) -> FxHashSet<Const> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![upper]);
        while let Some(family) = pending.pop() {
            let edges = self.nodes.get(&family).map_or(&[][..], |node| &node.edges);
            let lower = edges.iter().take_while(|(since, _)| *since <= moment).map(|&(_, lower)| lower);
            pending.extend(lower.filter(|&lower| found.insert(lower)));
        }
        found
    }

    fn frost(&self, family: Const, moment: Moment) -> Option<&Frost> {
        self.nodes.get(&family)?.frost.as_ref().filter(|frost| frost.since <= moment)
    }

    /// The family whose freezing froze this one.
    pub(super) fn frozen_by(&self, family: Const, moment: Moment) -> Option<Const> {
        self.frost(family, moment).map(|frost| frost.root)
    }

    /// Freezes `root` and all below it.
    pub(super) fn freeze(&mut self, root: Const, now: Moment) {
        let mut pending = vec![root];
        while let Some(family) = pending.pop() {
            let node = self.nodes.entry(family).or_default();
            if node.frost.is_none() {
                node.frost = Some(Frost { since: now, root, below: OnceLock::new() });
                pending.extend(node.edges.iter().map(|&(_, lower)| lower));
            }
        }
    }

    /// `families` and all above them.
    pub(super) fn all_above(&self, families: &[Const]) -> FxHashSet<Const> {
        let mut above: FxHashMap<Const, Vec<Const>> = FxHashMap::default();
        for (&upper, node) in &self.nodes {
            node.edges.iter().for_each(|&(_, lower)| above.entry(lower).or_default().push(upper));
        }
        let (mut found, mut pending) = (FxHashSet::default(), families.to_vec());
        while let Some(family) = pending.pop() {
            found.insert(family);
            pending.extend(above.remove(&family).unwrap_or_default());
        }
        found
    }

    /// Thaws one family. The caller thaws all above it too.
    pub(super) fn thaw(&mut self, family: Const) {
        self.nodes.entry(family).or_default().frost = None;
    }
}

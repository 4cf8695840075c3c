//! Sets of numbers that share their common parts, so that a long chain of growing sets takes little room.

use std::array::from_fn;
use std::sync::Arc;

use rustc_hash::FxHashMap;

const WORDS: usize = 8;
const BITS: u32 = 64 * WORDS as u32;

/// A set of numbers, which is cheap to clone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Set(Option<Arc<Node>>);

/// The numbers are cut into runs of [`BITS`]. A node has its run 0, and its run `1 + p + 4r` is run `r` of part `p`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Node {
    words: [u64; WORDS],
    parts: [Set; 4],
}

impl Set {
    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Whether `number` is a member.
    #[inline]
    pub fn contains(&self, number: u32) -> bool {
        let (mut set, mut run) = (self, number / BITS);
        while let Some(node) = &set.0 {
            let Some(later) = run.checked_sub(1) else {
                return node.words[number as usize / 64 % WORDS] >> (number % 64) & 1 == 1;
            };
            (set, run) = (&node.parts[later as usize % 4], later / 4);
        }
        false
    }

    /// Adds a member.
    pub fn insert(&mut self, number: u32) {
        let (mut node, mut run) = (Arc::make_mut(self.0.get_or_insert_default()), number / BITS);
        while let Some(later) = run.checked_sub(1) {
            (node, run) = (Arc::make_mut(node.parts[later as usize % 4].0.get_or_insert_default()), later / 4);
        }
        node.words[number as usize / 64 % WORDS] |= 1 << (number % 64);
    }

    /// The members of either.
    pub fn union(&self, other: &Set) -> Set {
        let (Some(left), Some(right), false) = (&self.0, &other.0, self.is(other)) else {
            return Set(self.0.as_ref().or(other.0.as_ref()).cloned());
        };
        let words = from_fn(|at| left.words[at] | right.words[at]);
        let parts: [Set; 4] = from_fn(|at| left.parts[at].union(&right.parts[at]));
        let is_enough = |old: &&Arc<Node>| old.words == words && old.parts.iter().zip(&parts).all(|(a, b)| a.is(b));
        Set([left, right].into_iter().find(is_enough).cloned().or_else(|| Some(Arc::new(Node { words, parts }))))
    }

    /// Whether the two have a member in common.
    pub fn meets(&self, other: &Set) -> bool {
        let (Some(left), Some(right)) = (&self.0, &other.0) else { return false };
        left.words.iter().zip(right.words).any(|(left, right)| left & right != 0)
            || left.parts.iter().zip(&right.parts).any(|(left, right)| left.meets(right))
    }

    /// The members that `other` has too, in ascending order.
    pub fn within(&self, other: &Set) -> Vec<u32> {
        self.select(other, true)
    }

    /// The members that `other` lacks, in ascending order.
    pub fn without(&self, other: &Set) -> Vec<u32> {
        self.select(other, false)
    }

    fn select(&self, other: &Set, is_shared: bool) -> Vec<u32> {
        let mut found = Vec::new();
        self.collect(other, is_shared, (0, 1), &mut found);
        found.sort_unstable();
        found
    }

    /// The run `r` of both sets is the run `first + stride * r` of the whole.
    fn collect(&self, other: &Set, is_shared: bool, (first, stride): (u32, u32), found: &mut Vec<u32>) {
        const EMPTY: &Node = &Node { words: [0; WORDS], parts: [const { Set(None) }; 4] };
        let has_none = if is_shared { other.is_empty() } else { self.is(other) };
        let (Some(own), false) = (&self.0, has_none) else { return };
        let other = other.0.as_deref().unwrap_or(EMPTY);
        for ((own, other), start) in own.words.iter().zip(other.words).zip((first * BITS..).step_by(64)) {
            let mut word = own & if is_shared { other } else { !other };
            while word != 0 {
                found.push(start + word.trailing_zeros());
                word &= word - 1;
            }
        }
        for ((own, other), step) in own.parts.iter().zip(&other.parts).zip(1..) {
            own.collect(other, is_shared, (first + step * stride, 4 * stride), found);
        }
    }

    /// Whether the two are one in memory.
    fn is(&self, other: &Set) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// The bytes that it shares with no other.
    fn own_bytes(&self) -> usize {
        let own = self.0.iter().filter(|node| Arc::strong_count(node) == 1);
        own.map(|node| size_of::<Node>() + node.parts.iter().map(Set::own_bytes).sum::<usize>()).sum()
    }
}

/// For each node that `roots` lead to and that is not `known`, all that one or more `edges` lead to from there. `None`
/// if that takes more bytes than are left in `room`.
///
/// This is Tarjan's search for strongly connected components. All the nodes of one component get one set.
pub fn closure<'k, Edges: Iterator<Item = u32>>(
    roots: &[u32],
    edges: impl Fn(u32) -> Edges,
    known: impl Fn(u32) -> Option<&'k Set>,
    room: &mut usize,
) -> Option<FxHashMap<u32, Set>> {
    // The nodes whose components are not complete, and the place of each among them.
    let (mut open, mut places) = (Vec::new(), FxHashMap::default());
    let mut done = FxHashMap::<u32, Set>::default();
    // For each node on the path: its place, the least place that it reaches, all that it reaches, and its other edges.
    let mut path = Vec::new();
    for &root in roots {
        let mut entered = Some(root).filter(|root| known(*root).is_none() && !done.contains_key(root));
        loop {
            if let Some(node) = entered.take() {
                path.push((open.len(), open.len(), Set::default(), edges(node)));
                places.insert(node, open.len());
                open.push(node);
            }
            let Some((place, mut least, mut reached, mut rest)) = path.pop() else { break };
            if let Some(next) = rest.find(|&next| !reached.contains(next)) {
                match (known(next).or_else(|| done.get(&next)), places.get(&next)) {
                    (Some(further), _) => reached = reached.union(further),
                    (None, Some(&earlier)) => least = least.min(earlier),
                    (None, None) => entered = Some(next),
                }
                reached.insert(next);
                path.push((place, least, reached, rest));
                continue;
            }
            if least == place {
                *room = room.checked_sub(reached.own_bytes())?;
                done.extend(open.drain(place..).map(|member| (member, reached.clone())));
            }
            if let Some((_, outer_least, outer_reached, _)) = path.last_mut() {
                (*outer_least, *outer_reached) = (least.min(*outer_least), reached.union(outer_reached));
            }
        }
    }
    Some(done)
}

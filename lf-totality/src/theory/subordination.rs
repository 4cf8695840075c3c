//! Subordination: `a ≼ b` unless no object of `a` can occur in an object or an index of `b`.

use lf_core::{Const, Limit};
use rustc_hash::FxHashSet;

use crate::tables::{Set, closure};

/// A pseudo-family that lies below every family with a constant that could not be read.
const UNREADABLE: u32 = 0;

#[derive(Clone, Debug, Default)]
struct Family {
    /// The declared constants whose types end in it.
    constants: Vec<Const>,
    /// The families below it, unless it is stale.
    below: Set,
    /// Whether it, or a family below it, has changed since `below` was computed.
    is_stale: bool,
    directly_below: Vec<u32>,
    directly_above: Vec<u32>,
    /// When it, or a family below it, last got a constant or a subordinate.
    changed: u64,
}

/// The declared families, their constants, and the reflexive and transitive relation.
#[derive(Clone, Debug)]
pub(crate) struct Families {
    /// The number of each constant that is a declared family.
    numbers: Vec<Option<u32>>,
    families: Vec<Family>,
    edges: FxHashSet<(u32, u32)>,
    stale: Vec<u32>,
    /// The time of the changes to come.
    pub now: u64,
    /// The time of the last change.
    pub last_change: u64,
}

impl Default for Families {
    fn default() -> Self {
        let (numbers, edges, stale) = Default::default();
        Families { numbers, families: vec![Family::default()], edges, stale, now: 0, last_change: 0 }
    }
}

impl Families {
    /// The number by which sets hold a declared family.
    pub fn number(&self, family: Const) -> Option<u32> {
        self.numbers.get(family.index()).copied().flatten()
    }

    fn get(&self, family: Const) -> Option<&Family> {
        self.number(family).map(|number| &self.families[number as usize])
    }

    /// Adds a family that is later than all others.
    pub fn declare(&mut self, family: Const) {
        self.numbers.resize(family.index(), None);
        self.numbers.push(Some(self.families.len() as u32));
        self.families.push(Family::default());
    }

    pub fn constants(&self, family: Const) -> &[Const] {
        self.get(family).map_or(&[], |family| &family.constants)
    }

    /// `lower ≼ upper`
    #[inline]
    pub fn is_below(&self, lower: Const, upper: Const) -> bool {
        self.number(lower).zip(self.number(upper)).is_some_and(|(lower, upper)| self.has(upper, lower))
    }

    /// Whether one of `families` is `≼ upper`.
    pub fn any_below(&self, families: &Set, upper: Const) -> bool {
        let has = |own| families.contains(own) || families.meets(&self.families[own as usize].below);
        self.number(upper).is_some_and(has)
    }

    /// Whether this is a declared family, and every constant at or below it has been read.
    pub fn is_readable(&self, family: Const) -> bool {
        self.number(family).is_some_and(|number| !self.has(number, UNREADABLE))
    }

    pub fn changed(&self, family: Const) -> u64 {
        self.get(family).map_or(u64::MAX, |family| family.changed)
    }

    #[inline]
    fn has(&self, upper: u32, lower: u32) -> bool {
        lower == upper || self.families[upper as usize].below.contains(lower)
    }

    pub fn add_constant(&mut self, family: Const, constant: Const) {
        if let Some(number) = self.number(family) {
            self.families[number as usize].constants.push(constant);
            self.touch(number);
        }
    }

    /// Adds `lower ≼ upper`.
    pub fn add_edge(&mut self, lower: Const, upper: Const) {
        if let Some((lower, upper)) = self.number(lower).zip(self.number(upper)) {
            self.join(lower, upper);
        }
    }

    pub fn set_unreadable(&mut self, family: Const) {
        if let Some(number) = self.number(family) {
            self.join(UNREADABLE, number);
        }
    }

    fn join(&mut self, lower: u32, upper: u32) {
        if !self.has(upper, lower) && self.edges.insert((lower, upper)) {
            self.families[lower as usize].directly_above.push(upper);
            self.families[upper as usize].directly_below.push(lower);
            self.touch(upper);
        }
    }

    fn touch(&mut self, number: u32) {
        self.last_change = self.now;
        let mut pending = Vec::from_iter(Some(number).filter(|&it| self.families[it as usize].changed != self.now));
        while let Some(next) = pending.pop() {
            let family = &mut self.families[next as usize];
            if std::mem::replace(&mut family.changed, self.now) != self.now {
                family.is_stale = true;
                self.stale.push(next);
                pending.extend(&family.directly_above);
            }
        }
    }

    /// Whether the relation is transitive again after the last changes. Only then may it be asked.
    pub fn is_closed(&self) -> bool {
        self.stale.is_empty()
    }

    /// Makes it so, within `room` bytes.
    pub fn close(&mut self, mut room: usize) -> Result<(), Limit> {
        let family = |number: u32| &self.families[number as usize];
        let edges = |number| family(number).directly_below.iter().rev().copied();
        let known = |number| Some(&family(number).below).filter(|_| !family(number).is_stale);
        for (number, below) in closure(&self.stale, edges, known, &mut room).ok_or(Limit::Memory)? {
            (self.families[number as usize].below, self.families[number as usize].is_stale) = (below, false);
        }
        self.stale.clear();
        Ok(())
    }
}

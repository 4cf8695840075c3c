//! Facts with the times at which they were stated.

use lf_core::Const;
use rustc_hash::FxHashMap;

/// A point in a run. Each declaration and each recorded fact advances it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    pub(super) facts: u32,
    pub(super) constants: u32,
}

/// For each family, the successive values of one fact.
#[derive(Clone, Debug)]
pub(super) struct History<T> {
    values: FxHashMap<Const, Vec<(Moment, T)>>,
    /// The family of each value, in the order of time.
    log: Vec<Const>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        History { values: FxHashMap::default(), log: Vec::new() }
    }
}

impl<T> History<T> {
    /// `now` is no earlier than any earlier call's.
    pub(super) fn record(&mut self, family: Const, now: Moment, value: T) {
        self.values.entry(family).or_insert_with(|| Vec::with_capacity(1)).push((now, value));
        self.log.push(family);
    }

    /// All that has been stated of the family, in order.
    #[inline]
    pub(super) fn dated(&self, family: Const) -> &[(Moment, T)] {
        self.values.get(&family).map_or(&[], |values| values)
    }

    /// All that had been stated by `moment`, in order.
    #[inline]
    pub(super) fn until(
        &self,
        family: Const,
        moment: Moment,
    ) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
        let mut values = self.dated(family);
        if values.last().is_some_and(|(since, _)| *since > moment) {
            values = &values[..values.partition_point(|(since, _)| *since <= moment)];
        }
        values.iter().map(|(_, value)| value)
    }

    #[inline]
    pub(super) fn at(&self, family: Const, moment: Moment) -> Option<&T> {
        self.until(family, moment).next_back()
    }

    /// When the family's first fact was stated.
    pub(super) fn since(&self, family: Const) -> Option<Moment> {
        Some(self.dated(family).first()?.0)
    }

    /// Whether any family had a value by `moment`.
    pub(super) fn has_any(&self, moment: Moment) -> bool {
        self.log.first().and_then(|&family| self.since(family)).is_some_and(|since| since <= moment)
    }

    /// The family of each value, in the order of time.
    pub(super) fn families(&self) -> &[Const] {
        &self.log
    }

    /// Adds what `later`, which once was equal to this, has gained.
    pub(super) fn catch_up(&mut self, later: &History<T>)
    where
        T: Clone,
    {
        for &family in &later.log[self.log.len()..] {
            let (since, value) = &later.dated(family)[self.dated(family).len()];
            self.record(family, *since, value.clone());
        }
    }
}

//! What walks have found, so that a subterm that is shared is walked once and stays shared.
//!
//! Most terms are small trees, for which a table would only cost time. So nothing is remembered until one subterm has
//! taken [`FIRST_WORTH`] steps. From then on, each is that would take [`WORTH`] steps to walk again, and while entries
//! are being found, every one: otherwise each walk would multiply the copies that the one before has made. An entry
//! holds under any further solutions, and goes when the store is undone to before it.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{OpenTerm, Store};

const FIRST_WORTH: u64 = 512;
/// The same for a walk that is not repeated, such as one over a whole declaration.
const FIRST_WORTH_ONCE: u64 = 2048;
const WORTH: u64 = 32;
/// An entry that is found pays for so many more, whatever they are worth.
const CREDIT: u32 = 32;

/// What is done to a term. A `u64` is an [`Args::identity`](super::Args::identity) or a [`Store::serial`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Walk {
    Substitute {
        values: u64,
        depth: u32,
        lift: u32,
    },
    /// An inversion that met no obstacle. See [`Memo::generation`].
    Invert {
        pattern: u64,
        depth: u32,
        generation: u32,
    },
    EqualTo(OpenTerm),
    Lacks {
        variable: u32,
    },
    /// A walk whose results serve only itself.
    Once {
        serial: u64,
        depth: u32,
    },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Memo {
    results: FxHashMap<(OpenTerm, Walk), OpenTerm>,
    /// The keys, oldest first.
    keys: Vec<(OpenTerm, Walk)>,
    /// Steps that walking again would skip.
    covered: u64,
    credit: u32,
    /// A remembered inversion also stands for an occurs check: every unsolved metavariable that its term leads to is
    /// *watched*. Solving a watched one begins a new generation, in which the earlier entries are not found.
    pub(crate) generation: u32,
}

impl Memo {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(crate) fn insert(&mut self, term: OpenTerm, walk: Walk, result: OpenTerm) {
        if let Entry::Vacant(unknown) = self.results.entry((term, walk)) {
            unknown.insert(result);
            self.keys.push((term, walk));
        }
    }

    #[cold]
    pub(crate) fn truncate(&mut self, len: usize) {
        if len == 0 {
            (self.results, self.keys, self.credit) = Default::default();
        }
        self.keys.drain(len..).for_each(|key| _ = self.results.remove(&key));
    }

    pub(crate) fn bytes(&self) -> usize {
        3 * size_of_val(&self.keys[..])
    }

    #[inline]
    pub(crate) fn next_generation(&mut self) {
        self.generation = self.generation.wrapping_add(1);
        if self.generation == 0 {
            self.results.clear();
        }
    }
}

/// When the walk of a subterm began.
#[derive(Clone, Copy)]
pub(crate) struct Began(u64);

impl Store<'_> {
    /// A number that no other walk of this store has, and no list of arguments.
    #[inline]
    pub(crate) fn serial(&mut self) -> u64 {
        self.serials += 1;
        self.serials << 32
    }

    /// Ends the wait for a first expensive subterm, since many cheap ones may be the same.
    pub(crate) fn begin_remembering(&mut self) {
        self.own.memo.insert(OpenTerm::TYPE, Walk::EqualTo(OpenTerm::TYPE), OpenTerm::TYPE);
    }

    #[inline]
    fn uncovered_work(&self) -> u64 {
        self.work().wrapping_sub(self.own.memo.covered)
    }

    /// The result of an earlier walk, or else what [`Store::remember`] needs.
    #[inline(always)]
    pub(crate) fn recall(&mut self, term: OpenTerm, walk: impl FnOnce(&Self) -> Walk) -> Result<OpenTerm, Began> {
        let known = if self.own.memo.keys.is_empty() { None } else { self.look_up(term, walk(self)) };
        known.ok_or(Began(self.uncovered_work()))
    }

    #[cold]
    fn look_up(&mut self, term: OpenTerm, walk: Walk) -> Option<OpenTerm> {
        let memo = &mut self.own.memo;
        memo.results.get(&(term, walk)).copied().inspect(|_| memo.credit = CREDIT)
    }

    /// Keeps the result of a walk, if that is worth it, and says whether it was.
    #[inline(always)]
    pub(crate) fn remember(
        &mut self,
        began: Began,
        term: OpenTerm,
        walk: impl FnOnce(&Self) -> Walk,
        result: OpenTerm,
    ) -> bool {
        let cost = self.uncovered_work().wrapping_sub(began.0);
        (cost >= FIRST_WORTH || !self.own.memo.keys.is_empty()) && self.record(term, walk(self), result, cost)
    }

    #[cold]
    fn record(&mut self, term: OpenTerm, walk: Walk, result: OpenTerm, cost: u64) -> bool {
        let memo = &mut self.own.memo;
        let is_early = memo.keys.is_empty() && matches!(walk, Walk::Once { .. }) && cost < FIRST_WORTH_ONCE;
        if is_early || cost < WORTH && memo.credit == 0 {
            return false;
        }
        memo.credit = memo.credit.saturating_sub(1);
        memo.covered = memo.covered.wrapping_add(cost);
        memo.insert(term, walk, result);
        true
    }

    /// What `compute` makes of `term`, which is `walk`.
    #[inline(always)]
    pub(crate) fn once<E>(
        &mut self,
        term: OpenTerm,
        walk: impl Fn(&Self) -> Walk,
        compute: impl FnOnce(&mut Self) -> Result<OpenTerm, E>,
    ) -> Result<OpenTerm, E> {
        let began = match self.recall(term, &walk) {
            Ok(known) => return Ok(known),
            Err(began) => began,
        };
        let result = compute(self)?;
        self.remember(began, term, walk, result);
        Ok(result)
    }

    /// Whether `test` holds of `term`. Only a yes is remembered, since a no ends the whole walk.
    #[inline(always)]
    pub(crate) fn holds_once<E>(
        &mut self,
        term: OpenTerm,
        walk: Walk,
        test: impl FnOnce(&mut Self) -> Result<bool, E>,
    ) -> Result<bool, E> {
        let Err(began) = self.recall(term, |_| walk) else { return Ok(true) };
        let holds = test(self)?;
        if holds {
            self.remember(began, term, |_| walk, term);
        }
        Ok(holds)
    }
}

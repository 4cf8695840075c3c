//! What a misspelt name may stand for.

use std::sync::atomic::{AtomicUsize, Ordering};

use lf_core::Const;
use lf_syntax::Symbol;
use lf_syntax::lexical::is_invisible;

use super::Names;

/// A longer name is only compared without regard to case.
const LONGEST: usize = 100;
/// Until so many names have been looked at in all, a misspelt one is compared with every constant.
const BUDGET_FOR_ALL: usize = 2_000_000;
/// Then with the few latest, and until the second figure with those that are one slip away, however many there are.
const FEW: usize = 16;
const BUDGET_FOR_SLIPS: usize = 20_000_000;

/// How many names have been looked at for misspelt ones.
#[derive(Debug, Default)]
pub(super) struct Counter(AtomicUsize);

impl Counter {
    /// Counts `names` more, unless the budget is spent.
    fn allows(&self, names: usize, budget: usize) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |it| (it < budget).then_some(it + names)).is_ok()
    }
}

impl Clone for Counter {
    fn clone(&self) -> Self {
        Counter(self.0.load(Ordering::Relaxed).into())
    }
}

#[doc(hidden)]
impl Names {
    /// The name that `misspelt` most likely stands for, among these variables and the constants. Of equally near ones
    /// it is the latest.
    pub fn suggest(&self, misspelt: Symbol, variables: &[Symbol]) -> Option<Symbol> {
        let wrong = self.symbols.text(misspelt);
        let length = wrong.chars().count();
        let tolerance = if length > LONGEST { 0 } else { ((length + 1) / 3).min(3) };
        let (most, slips) = match self.compared.allows(self.entries.len() + variables.len(), BUDGET_FOR_ALL) {
            true => (usize::MAX, Vec::new()),
            false => (FEW, self.one_slip_from(wrong)),
        };
        let latest = self.entries.iter().map(|entry| entry.name).chain(variables.iter().copied()).rev().take(most);
        let candidates = latest.chain(slips.iter().rev().map(|&constant| self.entry(constant).name));
        let scored = candidates.filter(|&name| name != misspelt && name != Symbol::ANONYMOUS).filter_map(|name| {
            let text = self.symbols.text(name);
            if text.eq_ignore_ascii_case(wrong) || text.trim_matches(is_invisible) == wrong {
                return Some((0, name));
            }
            let is_near = tolerance > 0 && text.chars().count().abs_diff(length) <= tolerance;
            let distance = is_near.then(|| strsim::osa_distance(wrong, text))?;
            (distance <= tolerance && distance < length.min(text.chars().count())).then_some((distance, name))
        });
        let is_in_scope = |&(_, name): &(usize, Symbol)| self.lookup(name).is_some() || variables.contains(&name);
        scored.filter(is_in_scope).min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
    }

    /// The constants whose names are `text` with one ASCII character added, dropped, replaced, or swapped with the
    /// next, in order. The cost does not depend on the number of constants.
    pub fn one_slip_from(&self, text: &str) -> Vec<Const> {
        let (letters, mut found) = (b'!'..=b'~', Vec::new());
        if text.len() > LONGEST || !self.compared.allows(2 * letters.len() * (text.len() + 1), BUDGET_FOR_SLIPS) {
            return found;
        }
        let mut variant = Vec::new();
        for (before, after) in (0..=text.len()).map(|at| text.as_bytes().split_at(at)) {
            let mut look_up = |middle: &[u8], dropped: usize| {
                let Some(rest) = after.get(dropped..) else { return };
                variant.clear();
                [before, middle, rest].into_iter().for_each(|piece| variant.extend_from_slice(piece));
                found.extend(str::from_utf8(&variant).ok().filter(|&it| it != text).and_then(|it| self.find(it)));
            };
            look_up(&[], 1);
            if let [first, second, ..] = *after {
                look_up(&[second, first], 2);
            }
            letters.clone().for_each(|letter| (0..=1).for_each(|dropped| look_up(&[letter], dropped)));
        }
        found.sort();
        found.dedup();
        found
    }
}

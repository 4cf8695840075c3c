//! A mode that is replaced while others may rest on it is kept: calls may still run in it.
//!
//! Each later constant of such a family is checked in every mode, with the tables as they stood then. An assumption
//! is checked in the first mode, if that implies the others. If not, it must hold nothing but parameters.

use lf_core::Const;
use lf_syntax::directive::Mode;
use lf_unify::{Meaning, Signature, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tables::written_family;
use crate::telescope::Telescope;

/// Whether a clause that keeps to `old` keeps to `new`: no input is lost, and no output is new.
pub(crate) fn implies(old: &[Mode], new: &[Mode]) -> bool {
    old.iter()
        .zip(new)
        .all(|(&old, &new)| new == old || new == Mode::Input || (old, new) == (Mode::Output, Mode::Unrestricted))
}

/// The constants whose premises make assumptions, by the assumed family. It is filled on demand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assumers {
    by_family: FxHashMap<Const, Vec<Const>>,
    /// How many constants have been read.
    read: usize,
}

impl Assumers {
    /// The constants that give search an assumption of `family`.
    pub fn of(&mut self, signature: &Signature, family: Const) -> Vec<Const> {
        for constant in (self.read..signature.len()).map(|index| Const(index as u32)) {
            let entry = signature.entry(constant);
            let is_clause = entry.sort == Sort::Object && (entry.is_clause || entry.meaning == Meaning::Declared);
            let mut clauses = Vec::from_iter(is_clause.then_some(entry.classifier));
            let mut seen = FxHashSet::default();
            while let Some(clause) = clauses.pop() {
                for (_, premise) in Telescope::of(signature, clause).premises() {
                    for (_, assumption) in Telescope::of(signature, premise).premises() {
                        if let Some(assumed) = written_family(signature, assumption).filter(|_| seen.insert(assumption))
                        {
                            self.by_family.entry(assumed).or_default().push(constant);
                            clauses.push(assumption);
                        }
                    }
                }
            }
        }
        self.read = signature.len();
        let mut assumers = self.by_family.get(&family).cloned().unwrap_or_default();
        assumers.dedup();
        assumers
    }
}

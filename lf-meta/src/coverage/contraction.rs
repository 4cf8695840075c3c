//! The use of `%unique` facts: two derivations from the same inputs have the same unique outputs.

use lf_core::{Const, Limit, Metered};
use lf_syntax::directive::Mode;
use lf_unify::{Args, Head, OpenTerm, Store, View};
use rustc_hash::FxHashMap;

use super::goal::{Goal, Side, binders};
use super::variables::GoalVariables;
use super::{Solutions, overlap, positions, solve};
use crate::findings::Findings;
use crate::inspection::{Clause, FamilyCheck};
use crate::modes::{Groundness, Purpose};
use crate::tables::{Block, Facts};

/// Remembers, for one world, which families' facts hold in it.
#[derive(Default)]
pub(super) struct Contraction {
    holds: FxHashMap<Const, bool>,
}

impl Contraction {
    /// Equates the outputs that must be equal in the goal. True if they cannot be, so that the case is empty.
    pub fn refutes(&mut self, store: &mut Store, facts: &Facts, goal: &Goal) -> Result<bool, Limit> {
        if !facts.any_unique() {
            return Ok(false);
        }
        let mut derivations: Vec<(Const, Args)> = Vec::new();
        let mut equations = Vec::new();
        for variable in GoalVariables::inhabited(store, goal)?.variables {
            let ty = store.meta_type(variable)?;
            let View::App(Head::Const(family), args) = store.view(ty) else { continue };
            let Some(modes) = facts.unique(family) else { continue };
            match twin(store, &derivations, family, args, modes)? {
                Some(other) if self.holds(store, facts, family, goal.family)? => {
                    equations.extend(pairs(store, args, other, modes, Mode::UniqueOutput));
                }
                _ => derivations.push((family, args)),
            }
        }
        let mark = store.mark();
        let solutions = solve(store, equations)?;
        if solutions == Solutions::Unknown {
            store.undo(mark);
        }
        Ok(solutions == Solutions::None)
    }

    /// The families whose facts have been applied.
    pub fn used(&self) -> impl Iterator<Item = Const> + '_ {
        self.holds.iter().filter_map(|(&family, &holds)| holds.then_some(family))
    }

    /// A family whose fact would have been applied, had it held in this world.
    pub fn withheld(&self) -> Option<Const> {
        self.holds.iter().filter_map(|(&family, &holds)| (!holds).then_some(family)).min()
    }

    fn holds(&mut self, store: &mut Store, facts: &Facts, family: Const, user: Const) -> Result<bool, Limit> {
        if let Some(&known) = self.holds.get(&family) {
            return Ok(known);
        }
        let holds = holds_in(store, facts, family, facts.world(user).unwrap_or_default())?;
        self.holds.insert(family, holds);
        Ok(holds)
    }
}

/// A unique family of which an output of the goal is a second derivation from the same inputs. Twelf equates what the
/// two give, though the output is yet to be found and may not exist.
pub(super) fn twin_output(store: &mut Store, facts: &Facts, goal: &Goal) -> Result<Option<Const>, Limit> {
    if !facts.any_unique() || goal.side == Side::Outputs {
        return Ok(None);
    }
    let inputs = GoalVariables::inhabited(store, goal)?;
    let outputs = GoalVariables::of_term(store, goal.ty)?.variables.into_iter().filter(|&it| !inputs.has(it));
    let mut derivations = Vec::new();
    for variable in inputs.variables.iter().copied().chain(outputs) {
        let ty = store.meta_type(variable)?;
        let View::App(Head::Const(family), args) = store.view(ty) else { continue };
        let Some(modes) = facts.unique(family) else { continue };
        if !inputs.has(variable) && twin(store, &derivations, family, args, modes)?.is_some() {
            return Ok(Some(family));
        }
        derivations.push((family, args));
    }
    Ok(None)
}

/// The arguments of an earlier derivation of `family` with the same inputs.
fn twin(
    store: &mut Store,
    derivations: &[(Const, Args)],
    family: Const,
    args: Args,
    modes: &[Mode],
) -> Result<Option<Args>, Limit> {
    store.meter().charge(derivations.len() as u64)?;
    'earlier: for &(_, other) in derivations.iter().filter(|derivation| derivation.0 == family) {
        for (left, right) in pairs(store, args, other, modes, Mode::Input) {
            if !store.equal(left, right)? {
                continue 'earlier;
            }
        }
        return Ok(Some(other));
    }
    Ok(None)
}

/// The corresponding arguments that have the mode `wanted`.
pub(super) fn pairs(store: &Store, left: Args, right: Args, modes: &[Mode], wanted: Mode) -> Vec<(OpenTerm, OpenTerm)> {
    positions(modes, wanted).into_iter().map(|at| (store.arg(left, at), store.arg(right, at))).collect()
}

/// A fact is proved in its family's own world. It holds in another if what that adds, to this family and to the
/// unique ones that it rests on, overlaps with nothing and has unique outputs itself.
fn holds_in(store: &mut Store, facts: &Facts, family: Const, world: &[Block]) -> Result<bool, Limit> {
    for &block in world {
        for (position, assumption) in binders(store, block.telescope).enumerate().skip(block.some).collect::<Vec<_>>() {
            let Some(extended) = store.target(assumption.domain) else { continue };
            if facts.unique(extended).is_none() || !facts.below_or_same(extended, family) {
                continue;
            }
            let is_foreign = |block: &Block| facts.world_of(extended).is_none_or(|it| !it.names.contains(block.name.0));
            if !is_foreign(&block) {
                continue;
            }
            let own = facts.world(extended).unwrap_or_default();
            let both: Vec<Block> = world.iter().copied().filter(is_foreign).chain(own.iter().copied()).collect();
            let is_atomic = matches!(store.view(assumption.domain), View::App(..));
            if !is_atomic && !has_unique_outputs(store, *facts, extended, Clause::Assumption(block, position))? {
                return Ok(false);
            }
            for modes in facts.all_unique(extended) {
                if !overlap::find(store, facts, extended, modes, &both)?.is_empty() {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

/// Whether an assumption for `family` passes the checks of a clause for its only `%unique`.
fn has_unique_outputs(store: &mut Store, facts: Facts, family: Const, rule: Clause) -> Result<bool, Limit> {
    let (mut findings, mut own) = (Findings::default(), Store::new(store.signature(), store.meter().clone()));
    let mut check = FamilyCheck { store: &mut own, facts, findings: &mut findings };
    let checked =
        check.inspect(rule, Groundness::new(Purpose::Uniqueness)).and_then(|()| check.worlds(family, &[rule]));
    *store.meter() = own.into_parts().0;
    checked?;
    Ok(findings.faults.is_empty() && facts.all_unique(family).count() == 1)
}

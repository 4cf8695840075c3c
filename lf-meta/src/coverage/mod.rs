//! Coverage, after Schürmann and Pfenning's *A Coverage Checking Algorithm for LF*, and the overlap check of `%unique`.
//!
//! A *goal* is an atomic type whose metavariables stand for any objects of the world. It is covered if it is an
//! instance of a clause, or if splitting one of its variables gives only covered goals. Splitting happens in place, by
//! unification and undoing. A case is dropped only when the unifier is certain that it is empty.
//!
//! The verdict rests on `search`, which alternates `matching` and `split`, and uses `%unique` by `contraction`.
//! `outputs` makes a goal of each premise, after `freeness`. `describe`, `near_miss` and `sketch` only explain.

mod contraction;
mod describe;
mod freeness;
mod goal;
mod matching;
mod near_miss;
mod outputs;
mod overlap;
mod plan;
mod problem;
mod search;
mod sifting;
mod sketch;
mod split;
mod variables;

use lf_core::{Const, Limit};
use lf_syntax::directive::Mode;
use lf_unify::{OpenTerm, Store, UnifyError};
use rustc_hash::FxHashMap;

use crate::tables::Facts;
use goal::Goal;
use matching::Clause;
pub use plan::Plans;
pub(crate) use plan::{Plan, Premise};
pub use problem::{
    Case, Contrast, Missing, Narrowing, NearMiss, Overlap, Part, Problem, Reuse, Role, Rule, Sketch, Unknown,
};
use split::Sieves;
pub use split::{Choice, Site as SplitSite};

/// Every choice of inputs for `family`, in its world, matches a clause or an assumption. The match must give a
/// value to each variable of a clause that is `required`.
pub(crate) fn inputs(
    store: &mut Store,
    facts: &Facts,
    family: Const,
    modes: &[Mode],
    required: &FxHashMap<Const, Vec<usize>>,
    plans: &mut Plans,
) -> Result<Vec<Problem>, Limit> {
    store.postpone_doubts = true;
    let goal = Goal::for_inputs(store, family, modes)?;
    let clause = |constant: &Const| {
        let required = required.get(constant).cloned().unwrap_or_default();
        let clause = Clause { required, ..Clause::of_constant(store, *constant) };
        clause.required.iter().all(|&variable| variable < clause.variables as usize).then_some(clause)
    };
    let clauses: Vec<Clause> = facts.clauses(family).iter().filter_map(clause).collect();
    match search::cover(store, facts, &goal, &clauses, &Sieves::default(), &mut plans.unique)? {
        Ok(plan) => plans.inputs = plan,
        Err(missing) => return Ok(vec![Problem::Inputs { family, missing }]),
    }
    Ok(Vec::new())
}

/// Whether the inputs of `family` would be covered if it also had clauses of these closed types.
pub fn is_covered_with(
    store: &mut Store,
    facts: &Facts,
    family: Const,
    modes: &[Mode],
    more: &[OpenTerm],
) -> Result<bool, Limit> {
    let goal = Goal::for_inputs(store, family, modes)?;
    let declared = facts.clauses(family).iter().map(|&clause| Clause::of_constant(store, clause));
    let clauses: Vec<Clause> = declared.chain(more.iter().map(|&ty| Clause::of_type(store, ty))).collect();
    Ok(search::cover(store, facts, &goal, &clauses, &Sieves::default(), &mut Vec::new())?.is_ok())
}

/// Each premise of each clause of `family` matches whatever outputs it may get.
pub(crate) fn outputs(
    store: &mut Store,
    facts: &Facts,
    family: Const,
    plans: &mut Plans,
) -> Result<Vec<Problem>, Limit> {
    store.postpone_doubts = true;
    outputs::check(store, facts, family, plans)
}

/// No two clauses or assumptions of `family` apply to the same inputs.
pub(crate) fn unique(store: &mut Store, facts: &Facts, family: Const, modes: &[Mode]) -> Result<Vec<Problem>, Limit> {
    store.postpone_doubts = true;
    let world = &facts.blocks_assuming(family, family);
    Ok(overlap::find(store, facts, family, modes, world)?.into_iter().map(Problem::Overlap).collect())
}

/// What unification has found out about some equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Solutions {
    /// There is certainly none.
    None,
    /// The store holds the most general one.
    Found,
    /// Equations outside the pattern fragment are left.
    Unknown,
}

/// Unifies each pair. The caller undoes the store.
fn solve(store: &mut Store, equations: impl IntoIterator<Item = (OpenTerm, OpenTerm)>) -> Result<Solutions, Limit> {
    for (left, right) in equations {
        match store.unify(left, right) {
            Ok(()) => {}
            Err(UnifyError::Clash(_)) => return Ok(Solutions::None),
            Err(UnifyError::Doubt(_)) => return Ok(Solutions::Unknown),
            Err(UnifyError::Limit(limit)) => return Err(limit),
        }
    }
    Ok(if store.constraints()?.is_empty() { Solutions::Found } else { Solutions::Unknown })
}

/// The positions of the arguments that have this mode.
fn positions(modes: &[Mode], wanted: Mode) -> Vec<usize> {
    (0..modes.len()).filter(|&position| modes[position] == wanted).collect()
}

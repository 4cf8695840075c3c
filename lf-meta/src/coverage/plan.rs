//! The choices by which a goal was found to be covered. A proof makes them again, on the verifier's terms.

use lf_core::{Const, Limit};
use lf_unify::{Head, Meta, OpenTerm, Store, View};
use rustc_hash::FxHashMap;

use super::goal::Goal;
use super::split::Choice;

/// A splitting tree.
#[derive(Clone, Debug, Default)]
pub(crate) enum Plan {
    /// An assumption or the premise matches, or `%unique` refutes the case.
    #[default]
    Evident,
    /// This clause matches.
    Clause(Const),
    /// A variable is split.
    Split {
        /// The positions of the arguments that lead to it from the goal, with definitions unfolded and λs passed.
        path: Vec<u32>,
        /// The cases that are not empty, in the order of [`Choice::place`].
        cases: Vec<(Choice, Plan)>,
    },
}

/// A premise of a clause, or of an assumption of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Premise {
    pub owner: Const,
    /// The position of the assumption among the block's binders.
    pub assumption: Option<usize>,
    /// Its position among the binders of the clause or assumption.
    pub position: usize,
}

/// All the choices of one check.
#[derive(Clone, Debug, Default)]
pub struct Plans {
    pub(crate) inputs: Plan,
    /// For each premise whose outputs had to be split.
    pub(crate) outputs: FxHashMap<Premise, Plan>,
    /// The positions of the premises of each clause, in the order in which they run.
    pub(crate) premises: FxHashMap<Const, Vec<usize>>,
    /// The families whose `%unique` was used.
    pub(crate) unique: Vec<Const>,
}

/// The path to an occurrence of `variable`, if possible one that is in no argument of a variable.
pub(super) fn path_to(store: &mut Store, goal: &Goal, variable: Meta) -> Result<Vec<u32>, Limit> {
    let mut path = Vec::new();
    // An output may be split that has got into an input, but an output that is only asked for has no place in a proof.
    let others = (0..goal.conclusion.args.len()).filter(|position| !goal.examined.contains(position));
    let positions: Vec<usize> = goal.examined.iter().rev().copied().chain(others).collect();
    for is_rigid in [true, false] {
        for &position in &positions {
            if occurs(store, store.arg(goal.conclusion.args, position), variable, is_rigid, &mut path)? {
                path.push(position as u32);
                path.reverse();
                return Ok(path);
            }
        }
    }
    Ok(path)
}

/// If `variable` occurs in `term`, adds the way back from there to `path`.
fn occurs(
    store: &mut Store,
    term: OpenTerm,
    variable: Meta,
    is_rigid: bool,
    path: &mut Vec<u32>,
) -> Result<bool, Limit> {
    if !store.has_unknowns(term) {
        return Ok(false);
    }
    let term = store.whnf_unfolded(term)?;
    store.descend(|store| match store.view(term) {
        View::Lam { body, .. } => occurs(store, body, variable, is_rigid, path),
        View::App(Head::Meta(meta), _) if meta == variable || is_rigid => Ok(meta == variable),
        View::App(_, args) => {
            for position in (0..args.len()).rev() {
                if occurs(store, store.arg(args, position), variable, is_rigid, path)? {
                    path.push(position as u32);
                    return Ok(true);
                }
            }
            Ok(false)
        }
        View::Pi { .. } | View::Type => Ok(false),
    })
}

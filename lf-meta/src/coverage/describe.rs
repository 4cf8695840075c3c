//! A missing case as a value: the clause head that it needs, and why the search stopped there.

use lf_core::Limit;
use lf_unify::{Context, GeneralizeError, Head, Meta, OpenTerm, Store, View};
use rustc_hash::FxHashSet;

use super::goal::{Conclusion, Goal, Side};
use super::matching::Clause;
use super::near_miss;
use super::problem::{Case, Sketch};
use super::sketch::{Sketcher, Written};
use super::variables::GoalVariables;

/// The present case of `goal`, which none of `clauses` covers. It comes of splitting `split`; `stuck` cannot be split.
pub(super) fn case(
    store: &mut Store,
    goal: &Goal,
    clauses: &[Clause],
    split: &[Meta],
    stuck: &[Meta],
) -> Result<Case, Limit> {
    let mut sketcher = Sketcher::default();
    if goal.side == Side::Inputs {
        sketcher.ignored = other_args(store, goal.ty, &goal.examined)?;
    }
    let mut written = Written::default();
    written.add(store, goal.ty)?;
    let arguments = goal.examined_args(store).into_iter().map(|argument| store.expanded_meta(argument));
    let (arguments, mut carriers) = (arguments.collect::<Result<Vec<_>, _>>()?, Vec::new());
    for &variable in written.variables.iter().filter(|&&variable| !sketcher.ignored.contains(&Head::Meta(variable))) {
        // A solved function under a binder has no place of its own in the text.
        let is_whole = store.meta_typing(variable).0 == Context::EMPTY || arguments.contains(&Some(variable));
        if is_whole || store.solution(variable).is_none() {
            carriers.push(Carrier::of(store, variable)?);
        }
    }
    let hidden = split.iter().filter(|&&variable| !written.has(variable));
    let showing = |&variable: &Meta| carriers.iter().rfind(|carrier| carrier.in_type.has(variable));
    let needed: FxHashSet<Meta> = hidden.filter_map(showing).map(|carrier| carrier.variable).collect();

    let term = sketcher.pack_ascribing(store, goal.ty, 0, needed)?;
    let written = sketcher.unknowns.len();
    let instances = GoalVariables::of_goal(store, goal)?.blocks.len();
    let near_miss = near_miss::find(store, &mut sketcher, goal, clauses)?;
    let stuck = stuck.iter().map(|&variable| sketcher.typing(store, variable)).collect::<Result<_, _>>()?;
    let general = match store.generalize(&[goal.ty]) {
        Err(GeneralizeError::Limit(limit)) => return Err(limit),
        general => general.ok(),
    };
    Ok(Case {
        goal: Sketch { term, unknowns: sketcher.unknowns, written },
        general,
        instances,
        near_miss,
        stuck,
        unique_output: None,
        unique_elsewhere: None,
    })
}

/// A written part of a case. Its type may show what became of an implicit argument.
struct Carrier {
    variable: Meta,
    in_type: Written,
}

impl Carrier {
    fn of(store: &mut Store, variable: Meta) -> Result<Carrier, Limit> {
        let (ty, mut in_type) = (store.meta_type(variable)?, Written::default());
        in_type.add(store, ty)?;
        Ok(Carrier { variable, in_type })
    }
}

/// The atomic type `ty`, of which only the arguments at `inputs` matter.
pub(super) fn inputs(store: &mut Store, ty: OpenTerm, inputs: &[usize]) -> Result<Sketch, Limit> {
    let View::App(family, given) = store.view(ty) else { unreachable!("the type is atomic") };
    let kind = store.head_type(Context::EMPTY, family)?;
    let (mut walk, mut args) = (store.walk(kind), Vec::new());
    while let Some((name, domain)) = store.next_domain(&mut walk, &args)? {
        let position = args.len();
        let is_input = inputs.binary_search(&position).is_ok();
        args.push(if is_input { store.arg(given, position) } else { store.fresh(Context::EMPTY, name, domain)? });
    }
    let (ty, mut sketcher) = (store.app(family, &args), Sketcher::default());
    sketcher.ignored = other_args(store, ty, inputs)?;
    Ok(Sketch { term: sketcher.pack(store, ty, 0)?, written: sketcher.unknowns.len(), unknowns: sketcher.unknowns })
}

/// The variables that are the arguments of `ty` at other positions than `inputs`.
fn other_args(store: &mut Store, ty: OpenTerm, inputs: &[usize]) -> Result<Vec<Head>, Limit> {
    let args = Conclusion::of(store, ty).args;
    let others = (0..args.len()).filter(|position| inputs.binary_search(position).is_err());
    others.filter_map(|position| store.as_head(store.arg(args, position)).transpose()).collect()
}

//! Taking a missing case out of the store, with the clause that nearly covers it.

use lf_core::packed;
use lf_core::{Const, Limit, Metered, Name};
use lf_elab::twelf::{Context, Exhibit, Head, Meta, Store, Term, View};

use super::goal::{Conclusion, Goal, Side, binders};
use super::matching::{Cause, Clause, Comparison, Fit, Mismatch, mismatch};
use super::problem::{Case, Narrowing, NearMiss, Role, Sketch, Unknown};
use crate::telescope::{Site, Step};

/// The present case of `goal`, which none of `clauses` covers.
pub(super) fn case(store: &mut Store, goal: &Goal, clauses: &[Clause], stuck: &[Meta]) -> Result<Case, Limit> {
    let mut exhibit = Exhibit::new(Vec::new());
    let term = exhibit.pack(store, goal.ty)?;
    let near_miss = near_miss(store, &mut exhibit, goal, clauses)?;
    let ignored = if goal.side == Side::Inputs { other_args(store, goal.ty, &goal.examined)? } else { Vec::new() };
    let goal = sketch(store, &mut exhibit, term, &ignored)?;
    let unknowns = by_index(&exhibit);
    let index = |&variable: &Meta| unknowns.iter().position(|&unknown| unknown == Head::Meta(variable));
    Ok(Case { goal, near_miss, stuck: stuck.iter().filter_map(index).map(|index| index as u32).collect() })
}

/// The atomic type `ty`, of which only the arguments at `inputs` matter.
pub(super) fn inputs(store: &mut Store, ty: Term, inputs: &[usize]) -> Result<Sketch, Limit> {
    let View::App(family, given) = store.view(ty) else { unreachable!("the type is atomic") };
    let kind = store.head_type(Context::EMPTY, family)?;
    let (mut walk, mut args) = (store.walk(kind), Vec::new());
    while let Some((name, domain)) = store.next_domain(&mut walk, &args)? {
        let position = args.len();
        let is_input = inputs.binary_search(&position).is_ok();
        args.push(if is_input { store.arg(given, position) } else { store.fresh(Context::EMPTY, name, domain)? });
    }
    let (ty, mut exhibit) = (store.app(family, &args), Exhibit::new(Vec::new()));
    let term = exhibit.pack(store, ty)?;
    let ignored = other_args(store, ty, inputs)?;
    sketch(store, &mut exhibit, term, &ignored)
}

/// The variables that are the arguments of `ty` at other positions than `inputs`.
fn other_args(store: &mut Store, ty: Term, inputs: &[usize]) -> Result<Vec<Head>, Limit> {
    let args = Conclusion::of(store, ty).args;
    let others = (0..args.len()).filter(|position| inputs.binary_search(position).is_err());
    others.filter_map(|position| store.as_head(store.arg(args, position)).transpose()).collect()
}

fn by_index(exhibit: &Exhibit) -> Vec<Head> {
    let mut unknowns: Vec<Head> = exhibit.unknowns().collect();
    unknowns.reverse();
    unknowns
}

/// Adds the types of the unknowns that `exhibit` has met, and of those that these mention.
fn sketch(store: &mut Store, exhibit: &mut Exhibit, term: packed::Term, ignored: &[Head]) -> Result<Sketch, Limit> {
    let mut unknowns = Vec::new();
    while unknowns.len() < exhibit.unknowns().len() {
        for head in by_index(exhibit).split_off(unknowns.len()) {
            let role = match head {
                Head::Param(param) if let Some(block) = store.param_block(param) => {
                    Role::Assumption(Const(block.label))
                }
                _ if ignored.contains(&head) => Role::Ignored,
                _ => Role::Variable,
            };
            store.meter().charge(8 + (unknowns.len() + ignored.len()) as u64 / 4)?;
            let ty = store.head_type(Context::EMPTY, head)?;
            let (name, family) = (store.unknown_name(head), store.target(ty));
            unknowns.push(Unknown { name, ty: exhibit.pack(store, ty)?, family, role });
        }
    }
    Ok(Sketch { term, unknowns })
}

/// The first clause whose written arguments fit the case. A premise is always near to its own outputs.
fn near_miss(
    store: &mut Store,
    exhibit: &mut Exhibit,
    goal: &Goal,
    clauses: &[Clause],
) -> Result<Option<NearMiss>, Limit> {
    for clause in clauses {
        let fit = Comparison { blockers: &mut Vec::new(), explicit_only: true }.fit(store, clause, goal)?;
        if (fit == Fit::Agrees || goal.side == Side::Outputs)
            && let Some(constant) = clause.constant
            && let Some(mismatch) = mismatch(store, clause, goal)?
        {
            return explain(store, exhibit, goal, constant, clause, *mismatch).map(Some);
        }
    }
    Ok(None)
}

fn explain(
    store: &mut Store,
    exhibit: &mut Exhibit,
    goal: &Goal,
    constant: Const,
    clause: &Clause,
    mismatch: Mismatch,
) -> Result<NearMiss, Limit> {
    let to_conclusion = if goal.side == Side::Inputs { clause.variables } else { goal.conclusion.binders };
    let mut path = clause.path.clone();
    path.extend((0..to_conclusion).map(|_| Step::Body).chain(mismatch.steps.into_iter().rev()));
    let (scope, implicit) = follow(store, store.classifier(constant), &path);
    let variable = |position: usize| scope.get(position).copied().unwrap_or(Name::NONE);
    let mut locals: Vec<Name> = binders(store, goal.ty).map(|local| local.name).collect();
    locals.extend(mismatch.locals.iter().rev());
    let mut under_locals = |store: &mut Store, term| {
        let closed = locals.iter().rfold(term, |body, &name| store.lam(name, body));
        let packed = exhibit.pack(store, closed)?;
        // A clipped term may end among the λs.
        Ok::<_, Limit>(packed.root().at(locals.len()).map_or_else(|| packed.clone(), |body| body.to_term()))
    };
    let found = under_locals(store, mismatch.term)?;
    let narrowing = match mismatch.cause {
        Cause::Rigid(pattern) => {
            let context = (0..clause.variables as usize).map(variable).chain(locals.iter().copied()).collect();
            Narrowing::Shape(store.show(context, pattern)?)
        }
        Cause::Taken(position, value) => {
            Narrowing::Repeated { variable: variable(position), first: under_locals(store, value)? }
        }
        Cause::Independent(position) => Narrowing::Independent(variable(position)),
        Cause::NotPattern(position) => Narrowing::NotPattern(variable(position)),
    };
    Ok(NearMiss { place: Site { owner: constant, path }, implicit, narrowing, found, locals })
}

/// Whether `site` is within an implicit argument.
pub(super) fn is_implicit(store: &Store, site: &Site) -> bool {
    follow(store, store.classifier(site.owner), &site.path).1
}

/// The names bound along `path`, outermost first, and whether it enters an implicit argument.
fn follow(store: &Store, mut term: Term, path: &[Step]) -> (Vec<Name>, bool) {
    let mut scope = Vec::new();
    for step in path {
        term = match (step, store.view(term)) {
            (Step::Domain, View::Pi { domain, .. }) => domain,
            (Step::Body, View::Pi { name, body, .. } | View::Lam { name, body }) => {
                scope.push(name);
                body
            }
            (&Step::Argument(position), View::App(head, args)) if (position as usize) < args.len() => {
                if matches!(head, Head::Const(constant) if position < store.signature().entry(constant).implicit) {
                    return (scope, true);
                }
                store.arg(args, position as usize)
            }
            _ => break,
        };
    }
    (scope, false)
}

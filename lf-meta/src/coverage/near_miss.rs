//! The clause that looks as if it covered a missing case, and what makes it too specific.

use lf_core::{Const, Limit, Name};
use lf_unify::{Head, OpenTerm, ShownTerm, Store, View};

use super::goal::{Goal, Side, binders};
use super::matching::{Cause, Clause, Comparison, Fit, Hidden, Mismatch, mismatch};
use super::problem::{Contrast, Narrowing, NearMiss, Part};
use super::sketch::{Sketcher, implicit_count};
use crate::telescope::{Site, Step};

/// The most specific clause whose written arguments fit the case. A premise is always near to its own outputs.
pub(super) fn find(
    store: &mut Store,
    sketcher: &mut Sketcher,
    goal: &Goal,
    clauses: &[Clause],
) -> Result<Option<NearMiss>, Limit> {
    let (mut nearest, mut blockers): (Option<(usize, &Clause)>, _) = (None, Vec::new());
    for clause in clauses {
        let mut comparison = Comparison::of_written(&mut blockers);
        let fits = comparison.fit(store, clause, goal)? == Fit::Agrees || goal.side == Side::Outputs;
        if fits && nearest.is_none_or(|(most, _)| comparison.agreements > most) {
            nearest = Some((comparison.agreements, clause));
        }
    }
    let Some((_, clause @ &Clause { constant: Some(owner), .. })) = nearest else { return Ok(None) };
    let mismatch = mismatch(store, clause, goal)?;
    mismatch.map(|mismatch| explain(store, sketcher, goal, owner, clause, *mismatch)).transpose()
}

fn explain(
    store: &mut Store,
    sketcher: &mut Sketcher,
    goal: &Goal,
    owner: Const,
    clause: &Clause,
    mismatch: Mismatch,
) -> Result<NearMiss, Limit> {
    let to_conclusion = if goal.side == Side::Inputs { clause.variables } else { goal.conclusion.binders };
    let mut place = clause.place.as_ref().map_or(Site { owner, path: Vec::new() }, |premise| premise.site(0));
    place.path.extend((0..to_conclusion).map(|_| Step::Body).chain(mismatch.steps.into_iter().rev()));
    let mut variables = follow(store, &place).0;
    variables.resize(clause.variables as usize, Name::NONE);
    let mut locals: Vec<Name> = binders(store, goal.ty).map(|local| local.name).collect();
    locals.extend(mismatch.locals.iter().rev());
    let mut sides = Sides { sketcher, variables: &variables, locals: &locals };

    let depth = locals.len() as u32;
    let narrowing = match mismatch.cause {
        Cause::Rigid(pattern) => Narrowing::Shape(sides.of_clause(store, pattern, depth)?),
        Cause::Taken(level, _) if clause.fixed.iter().any(|&(fixed, _)| fixed == level) => {
            Narrowing::Fixed(variables[level])
        }
        Cause::Taken(level, value) => {
            Narrowing::Repeated { variable: variables[level], first: sides.of_case(store, value, 0)? }
        }
        Cause::Independent(level) => Narrowing::Independent(variables[level]),
        Cause::NotPattern(level) => Narrowing::NotPattern(variables[level]),
    };
    let found = sides.of_case(store, mismatch.term, depth)?;
    let mut types = None;
    if let Some(hidden) = mismatch.hidden {
        let (argument, contrast) = sides.types_showing(store, hidden)?;
        place.path.truncate(place.path.len() - hidden.steps);
        place.path.extend(argument.map(|position| Step::Argument(position as u32)));
        types = Some(contrast);
    }
    Ok(NearMiss { place, narrowing, found, types })
}

/// Packs parts of the clause and of the case, which stand under the first so many of `locals`.
struct Sides<'a> {
    sketcher: &'a mut Sketcher,
    variables: &'a [Name],
    locals: &'a [Name],
}

impl Sides<'_> {
    fn of_clause(&self, store: &mut Store, term: OpenTerm, depth: u32) -> Result<ShownTerm, Limit> {
        let names = [self.variables, &self.locals[..depth as usize]].concat();
        Ok(ShownTerm { term: Sketcher::default().pack(store, term, 0)?, names })
    }

    fn of_case(&mut self, store: &mut Store, term: OpenTerm, depth: u32) -> Result<Part, Limit> {
        Ok(Part { term: self.sketcher.pack(store, term, depth)?, locals: self.locals[..depth as usize].to_vec() })
    }

    /// The first written argument whose type mentions an implicit one, with that type. If there is none, the type of
    /// the whole application.
    fn types_showing(&mut self, store: &mut Store, hidden: Hidden) -> Result<(Option<usize>, Contrast), Limit> {
        let all: Vec<_> = binders(store, store.classifier(hidden.constant)).collect();
        let (mut argument, mut ty) = (None, all.last().map_or(OpenTerm::TYPE, |last| last.body));
        for (position, binder) in all.iter().enumerate().skip(implicit_count(store, Head::Const(hidden.constant))) {
            if store.occurs((position - 1 - hidden.position) as u32, binder.domain)? {
                (argument, ty) = (Some(position), binder.domain);
                break;
            }
        }
        let count = argument.unwrap_or(all.len());
        let in_clause = store.instantiate_args(ty, hidden.patterns.take(count))?;
        let in_case = store.instantiate_args(ty, hidden.terms.take(count))?;
        let clause = self.of_clause(store, in_clause, hidden.depth)?;
        Ok((argument, Contrast { clause, case: self.of_case(store, in_case, hidden.depth)? }))
    }
}

/// Whether `site` is within an implicit argument.
pub(super) fn is_implicit(store: &Store, site: &Site) -> bool {
    follow(store, site).1
}

/// The names bound on the way to `site`, outermost first, and whether that enters an implicit argument.
fn follow(store: &Store, site: &Site) -> (Vec<Name>, bool) {
    let (mut term, mut scope) = (store.classifier(site.owner), Vec::new());
    for step in &site.path {
        term = match (step, store.view(term)) {
            (Step::Domain, View::Pi { domain, .. }) => domain,
            (Step::Body, View::Pi { name, body, .. } | View::Lam { name, body }) => {
                scope.push(name);
                body
            }
            (&Step::Argument(position), View::App(head, args)) if (position as usize) < args.len() => {
                if (position as usize) < implicit_count(store, head) {
                    return (scope, true);
                }
                store.arg(args, position as usize)
            }
            _ => break,
        };
    }
    (scope, false)
}

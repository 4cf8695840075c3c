//! Output coverage: a premise must accept whatever its family gives back, or the clause may fail after all.

use lf_core::{Const, Limit, Metered};
use lf_syntax::directive::Mode;
use lf_unify::{Context, OpenTerm, Store};

use super::freeness::{Occurrence, Status, Statuses};
use super::goal::{Conclusion, Goal, binders};
use super::matching::Clause;
use super::near_miss::is_implicit;
use super::plan::{Plan, Plans, Premise};
use super::problem::{Problem, Reuse};
use super::split::Sieves;
use super::{positions, search};
use crate::opening::Opening;
use crate::tables::Facts;
use crate::telescope::{Binder, Cursor, Site, Step, Telescope, free_levels};

/// The premises that do not cover their outputs: those of the clauses of `family`, then those of its world's assumptions.
pub(super) fn check(store: &mut Store, facts: &Facts, family: Const, plans: &mut Plans) -> Result<Vec<Problem>, Limit> {
    let mut walk = Premises {
        facts,
        cursor: Cursor::new(family),
        assumption: None,
        scope: Opening::default(),
        statuses: Statuses::default(),
        sieves: Sieves::default(),
        problems: Vec::new(),
        plans,
    };
    let mark = store.mark();
    for &clause in facts.clauses(family) {
        let entry = store.signature().entry(clause);
        walk.cursor = Cursor::new(clause);
        let premises = binders(store, entry.classifier).enumerate().skip(entry.implicit as usize);
        let mut premises = Vec::from_iter(premises.filter(|(_, it)| !it.dependent).map(|(position, _)| position));
        premises.reverse();
        walk.plans.premises.insert(clause, premises);
        walk.clause(store, entry.classifier, entry.implicit as usize, true)?;
        store.undo(mark);
    }
    for block in facts.blocks_assuming(family, family) {
        walk.cursor = Cursor::new(block.name);
        walk.assumptions(store, block.telescope, Some((family, block.some)))?;
        store.undo(mark);
    }
    Ok(walk.problems)
}

struct Premises<'a> {
    facts: &'a Facts<'a>,
    /// At the present clause.
    cursor: Cursor,
    /// The position of the present assumption in its block.
    assumption: Option<usize>,
    /// Its values are goal variables. Most premises need none.
    scope: Opening,
    statuses: Statuses,
    sieves: Sieves,
    problems: Vec<Problem>,
    plans: &'a mut Plans,
}

impl Premises<'_> {
    /// Checks a constant's type or an assumption. One in a premise need not cover: it is in a block, if it matters.
    fn clause(&mut self, store: &mut Store, ty: OpenTerm, implicit: usize, must_cover: bool) -> Result<(), Limit> {
        let outer = self.scope.len();
        let Telescope { binders, .. } = Telescope::of(store.signature(), ty);
        store.meter().charge(binders.len() as u64)?;
        if binders.iter().skip(implicit).all(|binder| binder.dependent) {
            return Ok(());
        }
        self.scope.extend(&binders);
        self.statuses.0.resize(self.scope.len(), Status::Open);
        let head = Conclusion::of(store, ty).args;
        let modes = store.target(ty).and_then(|family| self.facts.modes(family)).unwrap_or_default();
        for position in (0..modes.len().min(head.len())).filter(|&position| modes[position] == Mode::Input) {
            self.statuses.assign_open(store, store.arg(head, position), 0, Status::Given)?;
        }
        for (position, binder) in binders.iter().enumerate().skip(implicit).rev().filter(|(_, it)| !it.dependent) {
            self.leave(outer + position);
            self.cursor.enter(position, Step::Domain);
            self.assumptions(store, binder.ty, None)?;
            self.cursor.leave();
            self.premise(store, binder.ty, outer, must_cover)?;
        }
        self.leave(outer);
        Ok(())
    }

    /// Keeps the first `count` variables.
    fn leave(&mut self, count: usize) {
        self.scope.truncate(count);
        self.statuses.0.truncate(count);
    }

    /// Checks the assumptions that have premises of their own: all those of a premise, or those of a `block` that are
    /// for one family and follow so many `some` variables.
    fn assumptions(&mut self, store: &mut Store, ty: OpenTerm, block: Option<(Const, usize)>) -> Result<(), Limit> {
        let level = self.scope.len();
        for (position, part) in binders(store, ty).enumerate().collect::<Vec<_>>() {
            let is_rule = match block {
                Some((family, some)) => position >= some && store.target(part.domain) == Some(family),
                None => !part.dependent,
            };
            if is_rule && binders(store, part.domain).any(|inner| !inner.dependent) {
                // The assumption may never be used, so nothing that it would find out counts.
                store.meter().charge(self.scope.len() as u64 / 4)?;
                let statuses = self.statuses.clone();
                self.cursor.enter(position, Step::Domain);
                self.assumption = block.map_or(self.assumption, |_| Some(position));
                store.descend(|store| self.clause(store, part.domain, 0, block.is_some()))?;
                self.cursor.leave();
                self.statuses = statuses;
            }
            self.scope.push(Binder { name: part.name, ty: part.domain, dependent: part.dependent });
            self.statuses.0.push(Status::Local);
        }
        self.leave(level);
        Ok(())
    }

    /// Checks the premise just after the scope, of the clause whose variables start at level `outer`.
    fn premise(&mut self, store: &mut Store, premise: OpenTerm, outer: usize, must_cover: bool) -> Result<(), Limit> {
        let Some(family) = store.target(premise) else { return Ok(()) };
        let (conclusion, level) = (Conclusion::of(store, premise), self.scope.len());
        let Some(modes) = self.facts.modes(family).filter(|modes| modes.len() == conclusion.args.len()) else {
            return Ok(());
        };
        let mut outputs = positions(modes, Mode::Output);
        outputs.extend(positions(modes, Mode::UniqueOutput));
        if let Some(occurrence) = self.statuses.first_with_value(store, family, conclusion, &outputs)? {
            let reuse = self.reuse(store, family, conclusion, occurrence, outer);
            self.problems.push(Problem::Reuse(reuse));
        } else if must_cover
            && self.facts.world_of(family).is_some()
            && !self.takes_anything(store, conclusion, &outputs, outer)?
        {
            self.cover(store, premise, family, modes, outer)?;
        }
        outputs.iter().try_for_each(|&position| {
            let output = store.arg(conclusion.args, position);
            self.statuses.assign_open(store, output, conclusion.binders, Status::Computed(level))
        })
    }

    /// Whether the outputs are distinct open variables, as they most often are.
    fn takes_anything(
        &self,
        store: &mut Store,
        premise: Conclusion,
        outputs: &[usize],
        outer: usize,
    ) -> Result<bool, Limit> {
        let mut levels = Vec::with_capacity(outputs.len());
        for &position in outputs {
            let variable = store.as_variable(store.arg(premise.args, position))?.filter(|_| premise.binders == 0);
            let Some(index) = variable else { return Ok(false) };
            levels.push(self.scope.len() - 1 - index as usize);
        }
        levels.sort_unstable();
        let is_open = |&level: &usize| level >= outer && self.statuses.0[level] == Status::Open;
        Ok(levels.iter().all(is_open) && levels.windows(2).all(|pair| pair[0] != pair[1]))
    }

    fn cover(
        &mut self,
        store: &mut Store,
        premise: OpenTerm,
        family: Const,
        modes: &[Mode],
        outer: usize,
    ) -> Result<(), Limit> {
        let (count, owner) = (self.scope.len(), self.cursor.owner);
        self.scope.prepare(store, premise, count, &mut |store, _, name, ty| store.fresh(Context::EMPTY, name, ty))?;
        let mark = store.mark();
        let instance = store.instantiate(premise, self.scope.values())?;
        let goal = Goal::for_outputs(store, self.facts, instance, family, modes)?;
        let mut place = self.cursor.clone();
        place.enter(count - outer, Step::Domain);
        let mut fixed = free_levels(store, premise, count)?;
        fixed.retain(|&level| level < outer || self.statuses.0[level].has_value());
        let pattern = Clause {
            constant: Some(owner),
            args: Conclusion::of(store, premise).args,
            variables: count as u32,
            fixed: fixed.into_iter().map(|level| (level, self.scope.values()[level])).collect(),
            required: Vec::new(),
            place: Some(place),
        };
        match search::cover(store, self.facts, &goal, &[pattern], &self.sieves, &mut self.plans.unique)? {
            Ok(plan @ Plan::Split { .. }) => {
                self.plans
                    .outputs
                    .insert(Premise { owner, assumption: self.assumption, position: count - outer }, plan);
            }
            Ok(_) => {}
            Err(missing) => {
                self.problems.push(Problem::Outputs { premise: self.premise_site(count, outer), family, missing });
            }
        }
        store.undo(mark);
        Ok(())
    }

    fn reuse(&self, store: &Store, family: Const, conclusion: Conclusion, found: Occurrence, outer: usize) -> Reuse {
        let premise = self.premise_site(self.scope.len(), outer);
        let mut place = premise.clone();
        place.path.extend((0..conclusion.binders).map(|_| Step::Body).chain(found.steps.into_iter().rev()));
        let source = match self.statuses.0[found.level] {
            Status::Computed(level) if found.level >= outer => Some(self.premise_site(level, outer)),
            _ => None,
        };
        let (variable, implicit) = (self.scope.binders()[found.level].name, is_implicit(store, &place));
        Reuse { premise, family, variable, place, implicit, source }
    }

    fn premise_site(&self, level: usize, outer: usize) -> Site {
        let mut site = self.cursor.site(level - outer);
        site.path.push(Step::Domain);
        site
    }
}

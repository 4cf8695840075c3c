//! Running a clause: match its inputs, call each premise and match its outputs, then apply the clause to it all.

use std::rc::Rc;

use lf_totality::{Application, Binder, Claim, Head, Step, Term, TermList};
use smallvec::SmallVec;

use super::builder::{Builder, Built, Failure, positions};
use super::matching::{MISSING, Match, Values, match_all, match_noting, mentioned};
use crate::coverage::{Plan, Premise};

/// The type of a constant or a parameter, taken apart.
pub(super) struct Clause {
    head: Head,
    pub binders: Vec<Binder>,
    /// The arguments of its conclusion.
    arguments: TermList,
    /// The positions of the binders that nothing mentions, in the order in which they run: from the last.
    pub premises: Vec<usize>,
}

impl Builder<'_, '_> {
    pub(super) fn clause(&mut self, head: Head) -> Built<Rc<Clause>> {
        let (ty, written) = match head {
            Head::Const(constant) if let Some(clause) = self.clauses.get(&constant) => return Ok(clause.clone()),
            Head::Const(constant) => (self.theory.classifier(constant)?, self.theory.classifier(constant)?),
            // An instance may discard a variable that the block's own assumption mentions.
            Head::Free(variable) if let Some((block, position, _)) = self.terms().parameter(variable) => {
                let block = self.theory.block(block);
                (self.terms().binder(variable).ty, block.binders[block.some + position].ty)
            }
            _ => return Err(Failure::Uncovered),
        };
        let terms = self.proof.terms();
        let (binders, arguments) = (terms.telescope(ty).0, terms.conclusion(ty).ok_or(Failure::Uncovered)?.1);
        let planned = if let Head::Const(constant) = head { self.plans.premises.get(&constant) } else { None };
        let premises = planned.filter(|it| it.iter().all(|&at| at < binders.len())).cloned().unwrap_or_else(|| {
            let (outer, (own, atom)) = (terms.reach(written) as usize, terms.telescope(written));
            let mut is_used = vec![false; outer + own.len()];
            for (position, part) in own.iter().map(|binder| binder.ty).chain([atom]).enumerate() {
                mentioned(terms, part, outer + position, 0, &mut |variable| is_used[variable] = true);
            }
            (0..own.len()).rev().filter(|position| !is_used[outer + position]).collect()
        });
        let clause = Rc::new(Clause { head, binders, arguments: terms.list(arguments), premises });
        if let Head::Const(constant) = head {
            self.clauses.insert(constant, clause.clone());
        }
        Ok(clause)
    }

    /// Closes the case by this clause, if it matches the inputs.
    pub(super) fn try_clause(&mut self, head: Head, inputs: &[Term]) -> Built<bool> {
        let (clause, claim) = (self.clause(head)?, &self.statement.claim);
        let pairs: SmallVec<[_; 16]> =
            positions(claim.modes(), true).map(|at| (clause.arguments[at], inputs[at])).collect();
        let mut values = vec![MISSING; clause.binders.len()];
        if match_all(self.terms(), &mut values, &pairs, 0)? != Match::Found {
            return Ok(false);
        }
        if let Claim::Covers { .. } = claim {
            self.infer_indices(&clause.binders, &mut values)?;
            self.step(&Step::Match(head, values))?;
        } else {
            self.found.clear();
            self.run(&clause, &clause.premises, &mut values)?;
        }
        Ok(true)
    }

    /// Closes the case by the rest of a clause, of which `premises` have yet to be called.
    fn run(&mut self, clause: &Clause, premises: &[usize], values: &mut Values) -> Built {
        for (done, &position) in premises.iter().enumerate() {
            let (theorem, locals, results) = self.call(&clause.binders, position, values)?;
            let (_, patterns) = self.terms().conclusion(clause.binders[position].ty).ok_or(Failure::Uncovered)?;
            let (family, modes) = (self.theory.statement(theorem).family, self.theory.statement(theorem).claim.modes());
            let (patterns, depth) = (self.terms().list(patterns), locals.len() as u32);
            let pairs: SmallVec<[_; 16]> =
                positions(modes, false).map(|at| (patterns[at], results.arguments[at])).collect();
            values[position] = self.terms().lams(&locals, results.derivation);
            if match_noting(self.proof.terms(), &mut values[..position], &pairs, depth, &mut self.found)?
                == Match::Found
            {
                continue;
            }
            // The outputs must be split first, and the rest of the clause runs in each case that is left.
            let plan = self.output_plan(clause, position);
            return self.follow(plan, &results.arguments, Failure::Unmatched(family), &mut |this, _| {
                let known = this.found.len();
                let fit = match_noting(this.proof.terms(), &mut values[..position], &pairs, depth, &mut this.found)?;
                if fit == Match::Found {
                    this.run(clause, &premises[done + 1..], values)?;
                }
                this.found.drain(known..).for_each(|variable| values[variable] = MISSING);
                Ok(fit == Match::Found)
            });
        }
        if values.contains(&MISSING) {
            let all: Vec<usize> = (0..values.len()).collect();
            self.supply(&clause.binders, values, &all)?;
        }
        // Only a reader needs to be told the outputs.
        let (mut arguments, is_read) = (vec![Term::TYPE; clause.arguments.len()], self.relay.is_some());
        for position in positions(self.statement.claim.modes(), false).filter(|_| is_read) {
            arguments[position] = self.proof.terms().instantiate(clause.arguments[position], values)?;
        }
        let derivation = self.proof.application(clause.head, values, Term::TYPE)?;
        self.step(&Step::Finish(Application { arguments, derivation }))?;
        Ok(())
    }
}

impl<'b> Builder<'b, '_> {
    fn output_plan(&mut self, clause: &Clause, position: usize) -> &'b Plan {
        let (owner, assumption) = match clause.head {
            Head::Const(constant) => (constant, None),
            Head::Free(variable) if let Some((block, position, _)) = self.terms().parameter(variable) => {
                let (name, some) = self.library.block_name(block);
                (name, Some(some + position))
            }
            _ => return &Plan::Evident,
        };
        self.plans.outputs.get(&Premise { owner, assumption, position }).unwrap_or(&Plan::Evident)
    }
}

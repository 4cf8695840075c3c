//! Proving a `%unique`, and using one.

use lf_core::{Const, Metered};
use lf_totality::{Application, Binder, Head, Mode, Outcome, Refusal, Step, Term, TermList, View};

use super::builder::{Builder, Built, Failure};
use super::library::Kind;

impl Builder<'_, '_> {
    /// Splits both derivations. Where they end in the same clause, their premises agree one after another.
    pub(super) fn prove_unique(&mut self) -> Built {
        let [first, second] = [0, 1].map(|which| self.proof.goal().derivations[which].derivation);
        if !self.statement.claim.modes().contains(&Mode::Unique) {
            return Ok(self.step(&Step::Conclude).map(drop)?);
        }
        self.split(first, |this, _| this.split(second, |this, _| this.compare_premises(first, second)))
    }

    fn compare_premises(&mut self, first: Term, second: Term) -> Built {
        let ((head, left), (other, right)) = (self.spine(first)?, self.spine(second)?);
        let clause = self.clause(head)?;
        for &position in clause.premises.iter().filter(|_| head == other) {
            let mut premise = |args: &[Term]| -> Built<(Term, Term)> {
                Ok((args[position], self.terms().instantiate(clause.binders[position].ty, &args[..position])?))
            };
            let derivations = [premise(&left)?, premise(&right)?];
            if self.agree(derivations)? {
                return Ok(());
            }
        }
        Ok(self.step(&Step::Conclude).map(drop)?)
    }

    fn spine(&mut self, term: Term) -> Built<(Head, TermList)> {
        let term = self.terms().resolve(term)?;
        let View::App(head, args) = self.terms().view(term) else { return Err(Failure::Uncovered) };
        Ok((head, self.terms().list(args)))
    }

    /// Lets every two derivations of the case agree, in the families whose `%unique` the checks have used. True if that
    /// closes it.
    pub(super) fn contract(&mut self) -> Built<bool> {
        let (mut seen, families): (Vec<(Const, Term, Term)>, _) = (Vec::new(), &self.plans.unique);
        for variable in self.terms().variables().filter(|_| !families.is_empty()) {
            let Binder { ty, .. } = self.terms().binder(variable);
            let View::App(Head::Const(family), _) = self.terms().view(ty) else { continue };
            if !families.contains(&family) || !self.terms().is_unknown(variable) {
                continue;
            }
            let derivation = self.proof.application(Head::Free(variable), &[], ty)?;
            self.meter().charge(seen.len() as u64)?;
            for &(_, earlier, earlier_type) in seen.iter().filter(|earlier| earlier.0 == family) {
                if self.agree([(earlier, earlier_type), (derivation, ty)])? {
                    return Ok(true);
                }
            }
            seen.push((family, derivation, ty));
        }
        Ok(false)
    }

    /// Cites a `%unique` for two derivations with their types, if one applies and tells something new. True if that
    /// closes the case.
    fn agree(&mut self, derivations: [(Term, Term); 2]) -> Built<bool> {
        let (locals, _) = self.terms().telescope(derivations[0].1);
        let mut parts = Vec::new();
        for (mut derivation, ty) in derivations {
            for _ in &locals {
                let View::Lam(_, body) = self.terms().view(derivation) else { return Ok(false) };
                derivation = body;
            }
            let (_, args) = self.terms().conclusion(ty).ok_or(Failure::Uncovered)?;
            parts.push(Application { arguments: self.terms().args(args).to_vec(), derivation });
        }
        let family = self.terms().family(derivations[0].1).ok_or(Failure::Uncovered)?;
        for theorem in self.citable(Kind::Unique, family).collect::<Vec<_>>() {
            let (mut applies, mut is_news) = (true, false);
            for (position, &mode) in self.theory.statement(theorem).claim.modes().iter().enumerate() {
                let differ = !self.terms().equal(parts[0].arguments[position], parts[1].arguments[position])?;
                applies &= !(differ && mode == Mode::Input);
                is_news |= differ && mode == Mode::Unique;
            }
            if !applies || !is_news {
                continue;
            }
            let derivations = [parts[0].clone(), parts[1].clone()];
            let agreed = self
                .cite(theorem, locals.clone())
                .and_then(|citation| Ok(self.step(&Step::Agree { citation, derivations })?));
            match agreed {
                Ok(Outcome::Closed) => return Ok(true),
                // Another statement may be about a larger world, and the proof may not need this step at all.
                Ok(_) | Err(Failure::Misfit(_) | Failure::Refused(Refusal::IllTyped)) => {}
                Err(failure) => return Err(failure),
            }
        }
        Ok(false)
    }
}

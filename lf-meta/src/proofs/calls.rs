//! Calling one premise of a clause.

use lf_totality::{Application, Binder, Head, Outcome, Refusal, Step, Term, TheoremId};

use super::builder::{Builder, Built, Failure, positions};
use super::matching::{MISSING, Values, mentioned};
use super::witnesses::Scope;

impl Builder<'_, '_> {
    /// Calls the premise at `position` among the `binders` of a clause. Gives its theorem, its assumptions, and what it
    /// has returned under them.
    pub(super) fn call(
        &mut self,
        binders: &[Binder],
        position: usize,
        values: &mut Values,
    ) -> Built<(TheoremId, Vec<Binder>, Application)> {
        let (premise, values) = (binders[position].ty, &mut values[..position]);
        let (family, patterns) = self.terms().conclusion(premise).ok_or(Failure::Uncovered)?;
        let (theorem, (written, _)) = (self.total(family)?, self.terms().telescope(premise));
        let mut arguments = self.terms().list(patterns);
        positions(self.theory.statement(theorem).claim.modes(), false)
            .for_each(|output| arguments[output] = Term::TYPE);
        let atom = self.proof.application(Head::Const(family), &arguments, Term::TYPE)?;
        let question = self.terms().pis(&written, atom);
        let missing = self.missing(question, values);
        let (locals, results) = if missing.is_empty() {
            let question = self.terms().instantiate(question, values)?;
            self.ask(theorem, question)?
        } else {
            self.ask_undetermined(theorem, question, binders, values)?
        };
        self.called.insert(family);
        Ok((theorem, locals, results))
    }

    /// The variables without values that `term` mentions.
    fn missing(&mut self, term: Term, values: &Values) -> Vec<usize> {
        let mut missing = Vec::new();
        mentioned(self.terms(), term, values.len(), 0, &mut |at| missing.extend((values[at] == MISSING).then_some(at)));
        missing
    }

    /// Cites a theorem for `{locals} a inputs`.
    fn ask(&mut self, theorem: TheoremId, question: Term) -> Built<(Vec<Binder>, Application)> {
        let (locals, _) = self.terms().telescope(question);
        let (family, arguments) = self.terms().conclusion(question).ok_or(Failure::Uncovered)?;
        let (citation, arguments) = (self.cite(theorem, locals.clone())?, self.terms().args(arguments).to_vec());
        let step = Step::Call { citation, arguments };
        let mut outcome = self.step(&step);
        for is_cited in [true, false] {
            if matches!(outcome, Err(Refusal::NoDecrease)) && self.bound_results(is_cited)? {
                outcome = self.step(&step);
            }
        }
        let Outcome::Called(results) = outcome? else { return Err(Failure::Unmatched(family)) };
        Ok((locals, results))
    }

    /// As [`Builder::ask`], where the assumptions mention variables that nothing has determined yet. Any values will do
    /// for the call, but an output may yet determine them. So it is made without the block instances that its inputs do
    /// not need, and the clause is held only to the values that its results may then depend on.
    fn ask_undetermined(
        &mut self,
        theorem: TheoremId,
        question: Term,
        binders: &[Binder],
        values: &mut Values,
    ) -> Built<(Vec<Binder>, Application)> {
        let (family, count) = (self.theory.statement(theorem).family, values.len());
        let with_any_values = |this: &mut Self, values: &Values, question| -> Built<Term> {
            let (missing, mut values) = (this.missing(question, values), values.to_vec());
            this.supply(binders, &mut values, &missing)?;
            Ok(this.terms().instantiate(question, &values)?)
        };
        let (written, atom) = self.terms().telescope(question);
        let mut is_needed = vec![false; count + written.len()];
        mentioned(self.terms(), atom, is_needed.len(), 0, &mut |at| is_needed[at] = true);
        let mut stretches = Vec::new();
        if is_needed[count..].contains(&true) {
            let row = with_any_values(self, values, question)?;
            let (row, _) = self.terms().telescope(row);
            stretches
                .extend(self.fit(theorem, Scope { context: &row, has_variables: true }, 0)?.into_iter().map(|it| it.1));
        }
        for (level, local) in written.iter().enumerate().rev() {
            let stretch =
                stretches.iter().find(|stretch| stretch.contains(&level)).cloned().unwrap_or(level..level + 1);
            if stretch.into_iter().any(|other| is_needed[count + other]) {
                is_needed[count + level] = true;
                mentioned(self.terms(), local.ty, count + level, 0, &mut |at| is_needed[at] = true);
            }
        }
        // The clause's variables keep their places.
        let narrowed = |this: &mut Self, term, level: usize| -> Built<Term> {
            let kept = (0..count + level).filter(|&at| at < count || is_needed[at]);
            let kept: Vec<u32> = kept.map(|at| (count + level - 1 - at) as u32).collect();
            this.terms().rename(term, &kept)?.ok_or(Failure::Misfit(family))
        };
        let (mut kept, mut variables, mut lasting) = (Vec::new(), Vec::new(), Vec::new());
        for (level, &Binder { name, ty }) in written.iter().enumerate().filter(|(level, _)| is_needed[count + level]) {
            kept.push(Binder { name, ty: narrowed(self, ty, level)? });
            variables.push(self.proof.application(Head::Bound((written.len() - 1 - level) as u32), &[], ty)?);
            if self.proof.matters_to(ty, family) {
                mentioned(self.terms(), ty, count, level as u32, &mut |at| lasting.push(at));
            }
        }
        mentioned(self.terms(), atom, count, written.len() as u32, &mut |at| lasting.push(at));
        self.supply(binders, values, &lasting)?;
        let atom = narrowed(self, atom, written.len())?;
        let question = self.terms().pis(&kept, atom);
        let question = with_any_values(self, values, question)?;
        let (_, mut results) = self.ask(theorem, question)?;
        for term in results.arguments.iter_mut().chain([&mut results.derivation]) {
            *term = self.terms().instantiate(*term, &variables)?;
        }
        Ok((written, results))
    }
}

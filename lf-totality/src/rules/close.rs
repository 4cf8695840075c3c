//! Finish, Match and Conclude: closing a case.

use lf_core::Definition;

use crate::refusal::{Checked, require};
use crate::terms::{Head, Term, View};
use crate::{Application, Bound, Claim, Mode, Proof, Refusal};

impl Proof<'_> {
    /// Finish: the kernel accepts a derivation `h M̄`, whose type then has the goal's inputs and some outputs.
    pub(crate) fn finish(&mut self, application: &Application) -> Checked {
        let Claim::Total { modes, .. } = &self.statement.claim else { return Err(Refusal::BadStep) };
        require(application.arguments.len() == modes.len(), Refusal::BadStep)?;
        let derivation = self.terms.resolve(application.derivation)?;
        let (mut ty, values) = match self.terms.view(derivation) {
            View::App(Head::Const(constant), args) => (self.theory.classifier(constant)?, self.terms.list(args)),
            View::App(Head::Free(variable), args) => (self.terms.binder(variable).ty, self.terms.list(args)),
            _ => return Err(Refusal::IllTyped),
        };
        for _ in &values {
            let View::Pi(_, body) = self.terms.view(ty) else { return Err(Refusal::IllTyped) };
            ty = body;
        }
        let View::App(family, patterns) = self.terms.view(ty) else { return Err(Refusal::IllTyped) };
        require(family == Head::Const(self.statement.family) && patterns.len() == modes.len(), Refusal::IllTyped)?;
        for (position, &mode) in modes.iter().enumerate() {
            let wanted = if mode == Mode::Input { &self.goal.arguments } else { &application.arguments }[position];
            if mode == Mode::Input || wanted != Term::TYPE {
                let found = self.terms.instantiate(self.terms.args(patterns)[position], &values)?;
                require(self.terms.equal(found, wanted)?, Refusal::IllTyped)?;
            }
        }
        self.discharge_with(Some(derivation))
    }

    /// Match: the goal's inputs are those of a clause, at well-typed values for the variables that they need.
    pub(crate) fn cover(&mut self, head: Head, values: &[Term]) -> Checked {
        let Claim::Covers { modes, definitions } = &self.statement.claim else { return Err(Refusal::BadStep) };
        let is_clause = |it| self.checker.signature().definition(it) == Definition::None || definitions.contains(&it);
        let ty = match head {
            Head::Const(constant) if is_clause(constant) => self.theory.classifier(constant)?,
            Head::Free(variable)
                if variable.index() < self.terms.variables().len() && self.terms.parameter(variable).is_some() =>
            {
                self.terms.binder(variable).ty
            }
            _ => return Err(Refusal::BadStep),
        };
        let (binders, _) = self.terms.telescope(ty);
        let (family, patterns) = self.terms.conclusion(ty).ok_or(Refusal::BadStep)?;
        require(family == self.statement.family && binders.len() == values.len(), Refusal::BadStep)?;
        for (position, &value) in values.iter().enumerate().filter(|&(_, &value)| value != Term::TYPE) {
            let ty = self.terms.instantiate(binders[position].ty, &values[..position])?;
            self.demand(&[], value, ty);
        }
        let mut arguments = self.terms.list(patterns);
        for (argument, _) in arguments.iter_mut().zip(modes).filter(|&(_, &mode)| mode == Mode::Input) {
            *argument = self.terms.instantiate(*argument, values)?;
        }
        require(self.are_equal(modes, Mode::Input, &arguments, &self.goal.arguments.clone())?, Refusal::Unequal)?;
        self.discharge()
    }

    /// Conclude: what a `Unique` or a `Reduces` claims is evident.
    pub(crate) fn conclude(&mut self) -> Checked {
        match (&self.statement.claim, &self.goal.derivations.clone()[..]) {
            (Claim::Unique { modes }, [first, second]) => {
                require(self.are_equal(modes, Mode::Unique, &first.arguments, &second.arguments)?, Refusal::Unequal)?;
            }
            (Claim::Reduces { .. }, _) => {
                let own = Bound::of(self.theorem);
                require(self.bounds.of(Some(self.statement.family)).contains(&own), Refusal::Unbounded(own))?;
            }
            _ => return Err(Refusal::BadStep),
        }
        self.discharge()
    }

    /// Whether the arguments of one mode are the same in both lists.
    pub(crate) fn are_equal(&mut self, modes: &[Mode], mode: Mode, left: &[Term], right: &[Term]) -> Checked<bool> {
        for position in (0..modes.len()).filter(|&position| modes[position] == mode) {
            if !self.terms.equal(left[position], right[position])? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

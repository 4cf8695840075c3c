//! Declares one family or constant, and records it if it is accepted.

use lf_syntax::directive::Mode;

use super::Author;
use super::clauses::Case;
use super::terms::{Role, Variable};
use super::text::{Expr, Shape, cohesion};
use super::theory::{Constant, Family};

impl Author {
    pub(super) fn shape(&mut self) -> Shape {
        match self.dice.pick_recent(&self.state.theory.relations()) {
            Some(&family) if self.style.derivations && self.dice.percent(40) => Shape::base(family),
            _ if self.style.applied_indices && self.dice.percent(50) => {
                self.state.theory.palette.last().expect("there is a sort").clone()
            }
            _ => self.dice.pick(&self.state.theory.palette).expect("there is a sort").clone(),
        }
    }

    /// A type for an argument. Often an `earlier` argument takes or gives objects of it.
    pub(super) fn related_shape(&mut self, earlier: &[Shape], mode: Mode) -> Shape {
        let function = earlier.iter().rfind(|shape| !shape.domains.is_empty()).filter(|_| self.dice.percent(50));
        match function
            .or_else(|| self.dice.pick(earlier))
            .filter(|_| self.dice.percent(if mode == Mode::Input && function.is_none() { 35 } else { 65 }))
        {
            Some(model) if mode == Mode::Input && self.dice.percent(25) => {
                model.domains.first().unwrap_or(model).clone()
            }
            Some(model) => Shape::base(model.family),
            None => self.shape(),
        }
    }

    /// Declares a family, whose arguments' indices become implicit arguments. Data has no modes.
    pub(super) fn declare(&mut self, indices: Vec<Shape>, modes: Option<Vec<Mode>>) -> Option<usize> {
        let family = self.state.theory.families.len();
        let name = format!("{}{family}", if modes.is_some() { 'r' } else { 't' });
        let mut draft = self.draft();
        let kind: String = indices
            .iter()
            .map(|index| {
                let role = if draft.dice.percent(if draft.style.applied_indices { 65 } else { 40 })
                    && !draft.scopes[0].variables.is_empty()
                {
                    Role::Build
                } else {
                    Role::Match
                };
                draft.arrow(index, role).to_string()
            })
            .collect();
        self.state.add(&format!("{name} : {kind}type.")).then_some(())?;
        let mut entry = Family { name, indices, modes, ..Family::default() };
        if self.style.definitions && entry.modes.is_some() && self.dice.percent(40) {
            let names = Vec::from_iter((0..entry.indices.len()).map(|position| format!("x{position}")));
            let body = Expr::App(entry.name.clone(), names.iter().map(|name| Expr::name(name)).collect());
            let (alias, keyword) = (format!("{}'", entry.name), self.keyword());
            let line = format!("{keyword}{alias} : {kind}type = {}.", body.under_lams(names));
            entry.alias = self.state.add(&line).then_some(alias);
        }
        self.state.theory.families.push(entry);
        Some(family)
    }

    pub(super) fn keyword(&mut self) -> &'static str {
        if self.dice.percent(25) { "%abbrev " } else { "" }
    }

    pub(super) fn constant(&mut self, family: usize, domains: Vec<Shape>, ty: &Expr) -> bool {
        let name = format!("c{family}_{}", self.state.theory.families[family].constants.len());
        let is_accepted = self.state.add(&format!("{name} : {ty}."));
        let is_founded = is_accepted && domains.iter().all(|it| self.state.theory.families[it.family].is_founded);
        self.state.theory.families[family].is_founded |= is_founded;
        let constant = is_accepted.then_some(Constant { name, domains, is_defined: false });
        self.state.theory.families[family].constants.extend(constant);
        is_accepted
    }

    pub(super) fn clause(&mut self, family: usize, case: Option<Case>) -> bool {
        let write = |this: &mut Self| {
            let mut draft = this.draft();
            let (mut bindings, head) = draft.clause(family, case);
            if draft.dice.percent(6) {
                bindings.splice(0..0, draft.scopes.remove(0).variables.into_iter().map(Variable::binding));
            }
            (Vec::from_iter(bindings.iter().map(|binding| binding.shape.clone())), head.under_pis(bindings))
        };
        (0..3).any(|_| {
            let (domains, ty) = self.best(write, |(_, ty)| cohesion([ty]));
            let is_recursive = domains.iter().any(|it| it.family + usize::from(self.style.mutual_families) >= family);
            let is_accepted = self.constant(family, domains, &ty);
            self.state.theory.families[family].is_recursive |= is_accepted && is_recursive;
            is_accepted
        })
    }
}

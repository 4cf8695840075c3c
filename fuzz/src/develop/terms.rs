//! Random terms within one declaration.

use super::text::{Binding, Expr, Room, Shape};
use super::theory::{Aim, Dice, Style, Theory};

/// Why a term is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// To match whatever comes: it is mostly a new variable.
    Match,
    /// To pass on: it is mostly built from the variables so far.
    Build,
    /// To be unified with another: it is anything.
    Equate,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub shape: Shape,
    /// Its type, in the scope of the variables before it.
    pub ty: Expr,
}

impl Variable {
    pub fn binding(self) -> Binding {
        Binding { name: Some(self.name), ty: self.ty, shape: self.shape }
    }
}

/// The variables of a clause or an assumption, which are quantified at its front.
#[derive(Default)]
pub struct Scope {
    pub variables: Vec<Variable>,
    /// How many of the locals lie outside it.
    pub outer_locals: usize,
}

/// A declaration that is being written.
pub struct Draft<'d> {
    pub theory: &'d Theory,
    pub style: Style,
    pub dice: &'d mut Dice,
    /// The variables that λs and the assumptions of premises have bound.
    pub locals: Vec<Variable>,
    /// The declaration's own, and those of the assumptions that are being written.
    pub scopes: Vec<Scope>,
    pub room: Room,
    /// Terms without bound variables that have been written. Rules are sensitive to their coming again.
    written: Vec<(Shape, Expr)>,
    /// Keeps bound names apart from those of other drafts, whose text may be copied into this one.
    prefix: String,
    names: usize,
}

impl<'d> Draft<'d> {
    pub fn new(theory: &'d Theory, style: Style, dice: &'d mut Dice, prefix: String) -> Self {
        let (scopes, room) = (vec![Scope::default()], Room::OF_A_DECLARATION);
        Draft { theory, style, dice, locals: Vec::new(), scopes, room, written: Vec::new(), prefix, names: 0 }
    }

    pub fn name(&mut self, letter: char) -> String {
        self.names += 1;
        format!("{letter}{}{}", self.prefix, self.names)
    }

    /// A dependent type of this shape, whose indices have this role.
    pub fn ty(&mut self, shape: &Shape, role: Role) -> Expr {
        if !self.room.take(1) {
            return Expr::name("_");
        }
        let domains = Vec::from_iter(shape.domains.iter().map(|domain| self.arrow(domain, role)));
        let family = &self.theory.families[shape.family];
        let indices = family.indices.iter().map(|index| self.term(index, role, 1)).collect();
        Expr::App(family.name.clone(), indices).under_pis(domains)
    }

    pub fn arrow(&mut self, shape: &Shape, role: Role) -> Binding {
        Binding { name: None, ty: self.ty(shape, role), shape: shape.clone() }
    }

    /// Binds a new local variable. Its type is written only where it is an assumption.
    pub fn bind(&mut self, shape: &Shape, ty: Expr) -> Variable {
        let variable = Variable { name: self.name('x'), shape: shape.clone(), ty };
        self.locals.push(variable.clone());
        variable
    }

    /// Binds the arguments of a function of this shape, and writes its body.
    pub fn function(&mut self, shape: &Shape, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let outer = self.locals.len();
        let names = shape.domains.iter().map(|domain| self.bind(domain, Expr::name("_")).name).collect();
        let body = body(self);
        self.locals.truncate(outer);
        body.under_lams(names)
    }

    pub fn term(&mut self, shape: &Shape, role: Role, depth: usize) -> Expr {
        if !self.room.take(1) {
            return Expr::name("_");
        }
        if self.dice.percent(if self.style.non_patterns { 12 } else { 4 })
            && let earlier = Vec::from_iter(self.written.iter().filter(|it| it.0 == *shape))
            && let Some((_, term)) = self.dice.pick_recent(&earlier)
        {
            return term.copy(&mut self.room);
        }
        let term = self.function(shape, |this| this.body(shape.family, role, depth));
        let is_compound = matches!(&term, Expr::App(_, args) | Expr::Ascribed(_, _, args) if !args.is_empty());
        if is_compound && self.locals.is_empty() && self.scopes.len() == 1 {
            self.written.push((shape.clone(), term.clone()));
        }
        term
    }

    fn body(&mut self, family: usize, role: Role, depth: usize) -> Expr {
        let fits =
            |variable: &&Variable| variable.shape.family == family && (depth > 0 || variable.shape.domains.is_empty());
        let known = Vec::from_iter(self.scopes.iter().flat_map(|scope| &scope.variables).filter(fits));
        let locals = Vec::from_iter(self.locals.iter().filter(fits));
        let constants = self.theory.families[family].constants.iter();
        let constants = Vec::from_iter(constants.filter(|constant| depth > 0 || constant.domains.is_empty()));
        let is_applied = self.style.non_patterns && depth > 0;
        let has_function = is_applied && known.iter().any(|variable| !variable.shape.domains.is_empty());
        let stray = if self.style.strays { 10 } else { 0 };
        let [new, old, local, constant, applied] = match role {
            Role::Match => [
                70,
                if has_function { 70 } else { 8 },
                6,
                if self.style.aim == Aim::Total { 12 } else { 35 },
                match self.style {
                    Style { applied_indices: true, .. } => 30,
                    Style { indexed_types: true, .. } => 16,
                    _ => 8,
                },
            ],
            Role::Build => [stray, 70, 40, 35, stray / 2],
            Role::Equate => [30, 40, 15, 30, 8],
        };
        let weights = [
            new,
            old * known.len().min(1),
            local * locals.len().min(1),
            constant * constants.len().min(1),
            applied * usize::from(is_applied),
        ];
        let depth = depth.saturating_sub(1);
        let (head, domains) = match if weights == [0; 5] { 0 } else { self.dice.weighted(&weights) } {
            0 => return self.new_pattern(family),
            1 => {
                let variable = self.dice.pick_recent(&known).expect("an empty list has no weight");
                let (head, domains) = (variable.name.clone(), variable.shape.domains.clone());
                return Expr::App(head, self.mostly_locals(&domains, role, depth));
            }
            2 => self.dice.pick_recent(&locals).map(|it| (it.name.clone(), it.shape.domains.clone())),
            3 => self.dice.pick(&constants).map(|it| (it.name.clone(), it.domains.clone())),
            _ => return self.new_application(family, role, depth),
        }
        .expect("an empty list has no weight");
        Expr::App(head, domains.iter().map(|domain| self.term(domain, role, depth)).collect())
    }

    /// Arguments for a variable, which mostly make it a pattern if the locals allow that.
    fn mostly_locals(&mut self, domains: &[Shape], role: Role, depth: usize) -> Vec<Expr> {
        let mut unused = Vec::from_iter(0..self.locals.len());
        let argument = |domain: &Shape| {
            let fitting = Vec::from_iter((0..unused.len()).filter(|&at| self.locals[unused[at]].shape == *domain));
            match self.dice.pick(&fitting).filter(|_| self.dice.percent(75)) {
                Some(&at) => Expr::name(&self.locals[unused.remove(at)].name),
                None => self.term(domain, role, depth),
            }
        };
        domains.iter().map(argument).collect()
    }

    /// A new variable of this shape.
    pub fn variable(&mut self, shape: &Shape) -> Expr {
        self.function(shape, |this| this.new_pattern(shape.family))
    }

    /// A new variable, applied to most of the locals that its scope allows.
    fn new_pattern(&mut self, family: usize) -> Expr {
        // One in an assumption may belong to the enclosing clause or block.
        let scope = if self.dice.percent(55) { 0 } else { self.scopes.len() - 1 };
        let mut locals = self.locals[self.scopes[scope].outer_locals..].to_vec();
        let families = &self.theory.families;
        let can_occur = |local: &Variable| {
            local.shape.family == family || local.shape.family < family && families[local.shape.family].modes.is_none()
        };
        let is_apart = scope + 1 < self.scopes.len();
        locals.retain(|local| !is_apart && can_occur(local) && self.dice.percent(80));
        let shape = Shape { domains: locals.iter().map(|local| local.shape.clone()).collect(), family };
        Expr::App(self.declare(scope, shape).name, locals.iter().map(|local| Expr::name(&local.name)).collect())
    }

    /// A new function variable, applied to any term, or to a new variable of its domain.
    pub fn new_application(&mut self, family: usize, role: Role, depth: usize) -> Expr {
        let bases = Vec::from_iter(self.theory.palette.iter().filter(|shape| shape.domains.is_empty()));
        let domain = (*self.dice.pick_recent(&bases).expect("there is a sort")).clone();
        let Variable { name, ty, .. } =
            self.declare(self.scopes.len() - 1, Shape { domains: vec![domain.clone()], family });
        let argument = match &ty {
            Expr::Pi(parameter, _) if role == Role::Match && self.style.applied_indices && self.dice.percent(60) => {
                let (name, ty) = (self.name('X'), parameter.ty.copy(&mut self.room));
                let scope = self.scopes.last_mut().expect("the declaration has one");
                scope.variables.push(Variable { name: name.clone(), shape: domain, ty });
                Expr::name(&name)
            }
            _ => self.term(&domain, role, depth),
        };
        Expr::Ascribed(name, ty.into(), vec![argument])
    }

    fn declare(&mut self, scope: usize, shape: Shape) -> Variable {
        // Its type may mention only what is in scope at the front.
        let (locals, inner) =
            (self.locals.split_off(self.scopes[scope].outer_locals), self.scopes.split_off(scope + 1));
        let non_patterns = std::mem::take(&mut self.style.non_patterns);
        let variable = Variable { ty: self.ty(&shape, Role::Match), name: self.name('X'), shape };
        self.style.non_patterns = non_patterns;
        self.scopes[scope].variables.push(variable.clone());
        self.locals.extend(locals);
        self.scopes.extend(inner);
        variable
    }
}

#[cfg(test)]
mod tests {
    use super::super::theory::Family;
    use super::*;
    use crate::choices::Choices;

    #[test]
    fn a_draft_ends_though_each_variable_needs_three_more() {
        let family = |number: usize| Family {
            indices: Vec::from_iter(number.checked_sub(1).into_iter().flat_map(|below| vec![Shape::base(below); 3])),
            ..Family::default()
        };
        let theory = Theory { families: (0..40).map(family).collect(), ..Theory::default() };
        let mut dice = Dice::new(0);
        let mut draft = Draft::new(&theory, Style::new(&mut Choices::new(&[])), &mut dice, String::new());
        draft.variable(&Shape::base(39));
        assert!((100..2000).contains(&draft.scopes[0].variables.len()));
        assert!(!draft.room.take(1));
    }

    #[test]
    fn a_substitution_ends_though_it_has_no_normal_form() {
        let twice = |name: &str| Expr::App(name.into(), vec![Expr::name(name)]);
        let mut room = Room::OF_A_DECLARATION;
        let result = twice("f").substitute("f", &twice("x").under_lams(vec!["x".into()]), &mut room);
        assert!(result.mentions("_") && !room.take(1));
    }
}

//! Random clauses, premises, assumptions and blocks. They follow the modes most of the time.

use lf_syntax::directive::Mode;

use super::terms::{Draft, Role, Scope, Variable};
use super::text::{Binding, Expr, Room, Rule, Shape};
use super::theory::{Aim, Block};

/// Assumptions nest no deeper than this within a clause or block.
const DEEPEST_ASSUMPTION: usize = 2;

/// What one input of a clause's head is to begin with.
#[derive(Clone, Copy)]
pub struct Case {
    pub position: usize,
    /// A number among the constants of the input's family, or beyond them, among the input's own bound variables.
    pub head: usize,
}

/// A clause that was written body first, and the family that it needs.
pub struct Composition {
    pub premises: Vec<Binding>,
    pub arguments: Vec<(Mode, Shape, Expr)>,
    /// How many of its parts do more than pass variables to one callee.
    pub novelty: usize,
}

/// An assumption of a premise.
struct Assumption {
    binding: Binding,
    /// Its type, with terms for the variables that it leaves open.
    answers: Expr,
}

impl From<Binding> for Assumption {
    fn from(binding: Binding) -> Self {
        Assumption { answers: binding.ty.clone(), binding }
    }
}

impl Draft<'_> {
    /// The premises, outermost first, and the head of a clause of `family`.
    pub fn clause(&mut self, family: usize, case: Option<Case>) -> (Vec<Binding>, Expr) {
        let is_assumption = self.scopes.len() > 1;
        let entry = &self.theory.families[family];
        let mode = |position: usize| entry.modes.as_ref().map_or(Mode::Input, |modes| modes[position]);
        // An assumption is mostly about the variable that is bound before it.
        let mut key = self.locals.last().cloned().filter(|_| self.dice.percent(92));
        let mut args = vec![None; entry.indices.len()];
        for (position, shape) in entry.indices.iter().enumerate().filter(|&(at, _)| mode(at) != Mode::Output) {
            args[position] = Some(match case {
                Some(case) if case.position == position => self.case(shape, case.head),
                _ if let Some(key) = key.take_if(|key| key.shape == *shape) => Expr::name(&key.name),
                _ if is_assumption && self.dice.percent(45) => self.term(shape, Role::Build, 2),
                _ => self.term(shape, Role::Match, 2),
            });
        }
        let weights = match entry.modes {
            None => [80, 20, 0],
            _ if is_assumption => {
                if self.style.assumptions {
                    [55, 40, 5]
                } else {
                    [88, 12, 0]
                }
            }
            _ => [50, 35, 15],
        };
        let count = self.dice.weighted(&weights);
        let mut premises = Vec::from_iter((0..count).filter_map(|_| {
            let callee = self.callee(Some(family))?;
            Some(self.premise(callee, Role::Build))
        }));
        premises.reverse();
        let args = args
            .into_iter()
            .zip(&entry.indices)
            .map(|(arg, shape)| arg.unwrap_or_else(|| self.term(shape, Role::Build, 2)));
        let args = args.collect();
        let name = entry.alias.as_ref().filter(|_| self.dice.percent(50)).unwrap_or(&entry.name);
        (premises, Expr::App(name.clone(), args))
    }

    pub fn case(&mut self, shape: &Shape, head: usize) -> Expr {
        let (constants, outer) = (&self.theory.families[shape.family].constants, self.locals.len());
        self.function(shape, |this| {
            let (name, domains) = match constants.get(head) {
                Some(constant) => (constant.name.clone(), constant.domains.clone()),
                None => {
                    let Variable { name, shape, .. } = this.locals[outer + head - constants.len()].clone();
                    (name, shape.domains)
                }
            };
            let part = |domain: &Shape| match this.dice.percent(90) {
                true => this.variable(domain),
                false => this.term(domain, Role::Match, 1),
            };
            Expr::App(name, domains.iter().map(part).collect())
        })
    }

    /// A family for a premise of a clause of `caller`. Data only calls itself.
    fn callee(&mut self, caller: Option<usize>) -> Option<usize> {
        let mut others = self.theory.relations();
        others.retain(|&other| Some(other) != caller);
        if self.dice.percent(60) && others.iter().any(|&other| !self.theory.families[other].world.is_empty()) {
            others.retain(|&other| !self.theory.families[other].world.is_empty());
        }
        match caller {
            Some(caller) if self.theory.families[caller].modes.is_none() || self.dice.percent(35) => Some(caller),
            _ => self.dice.pick_recent(&others).copied().or(caller),
        }
    }

    /// A call of `callee` under some assumptions, whose inputs have this role.
    fn premise(&mut self, callee: usize, inputs: Role) -> Binding {
        let (outer, entry) = (self.locals.len(), &self.theory.families[callee]);
        let assumptions = if self.scopes.len() <= DEEPEST_ASSUMPTION { self.assumptions(callee) } else { Vec::new() };
        let mode = |position: usize| entry.modes.as_ref().map_or(Mode::Input, |modes| modes[position]);
        let mut args = vec![Expr::name("_"); entry.indices.len()];
        // The call is often one that an assumption answers.
        let answering =
            assumptions.iter().rfind(|it| it.binding.shape.family == callee).filter(|_| self.dice.percent(70));
        let mut key = self.locals.get(outer).cloned().filter(|_| self.dice.percent(80));
        for is_output in [false, true] {
            for position in (0..args.len()).filter(|&position| (mode(position) == Mode::Output) == is_output) {
                if let Some(key) = key.take_if(|key| !is_output && key.shape == entry.indices[position]) {
                    args[position] = Expr::name(&key.name);
                    continue;
                }
                if let Some(input) = answering
                    .filter(|_| !is_output && self.dice.percent(80))
                    .and_then(|it| it.answers.closed_argument(position))
                {
                    args[position] = input.copy(&mut self.room);
                    continue;
                }
                if self.style.programs && self.dice.percent(75) {
                    let shape = &entry.indices[position];
                    args[position] = match (is_output, inputs) {
                        (true, _) => self.pattern(shape),
                        (false, Role::Match) => self.variable(shape),
                        (false, _) => self.term(shape, Role::Build, 1),
                    };
                    continue;
                }
                let role = match mode(position) {
                    Mode::Input if !assumptions.is_empty() && self.dice.percent(60) => Role::Build,
                    Mode::Input if self.dice.percent(60) => inputs,
                    Mode::Input => Role::Build,
                    Mode::Unrestricted if self.dice.percent(60) => Role::Build,
                    _ => Role::Match,
                };
                args[position] = self.term(&entry.indices[position], role, 2);
            }
        }
        self.locals.truncate(outer);
        let assumptions = Vec::from_iter(assumptions.into_iter().map(|it| it.binding));
        let shape = Shape { domains: assumptions.iter().map(|it| it.shape.clone()).collect(), family: callee };
        Binding { name: None, ty: Expr::App(entry.name.clone(), args).under_pis(assumptions), shape }
    }

    /// The assumptions of a call of `callee`. Those with names stay bound.
    fn assumptions(&mut self, callee: usize) -> Vec<Assumption> {
        let mut assumptions = Vec::new();
        for chance in [if self.scopes.len() > 1 { 30 } else { 80 }, 6] {
            if let Some(&block) =
                self.dice.pick(&self.theory.families[callee].world).filter(|_| self.dice.percent(chance))
            {
                assumptions.extend(self.instance(&self.theory.blocks[block]));
            }
        }
        let has_binders = self.theory.palette.iter().any(|shape| !shape.domains.is_empty());
        if assumptions.is_empty() && has_binders && self.dice.percent(10) {
            assumptions.push(self.parameter(Some(callee)).into());
        }
        if self.style.assumptions && self.dice.percent(if assumptions.is_empty() { 50 } else { 5 }) {
            let mut earlier = self.theory.relations();
            earlier.retain(|&family| family <= callee);
            let family = *self.dice.pick(&earlier).filter(|_| self.dice.percent(45)).unwrap_or(&callee);
            assumptions.push(self.assumption(family).into());
        }
        assumptions
    }

    /// A block's assumptions, with terms for its `some` variables and with new names.
    fn instance(&mut self, block: &Block) -> Vec<Assumption> {
        let assume = |binding: &Binding| Assumption { binding: binding.clone(), answers: binding.ty.clone() };
        let mut assumptions = Vec::from_iter(block.assumptions.iter().map(assume));
        let replace =
            |assumptions: &mut [Assumption], old: &Option<String>, [written, meant]: [&Expr; 2], room: &mut Room| {
                for (Assumption { binding, answers }, old) in assumptions.iter_mut().zip(old.iter().cycle()) {
                    (*binding, *answers) =
                        (binding.substitute(old, written, room), answers.substitute(old, meant, room));
                }
            };
        for Binding { name, shape, .. } in &block.some {
            let meant = self.term(shape, Role::Build, 1);
            let is_left_open = self.style.strays && self.dice.percent(40);
            let open = is_left_open.then(|| self.variable(shape));
            replace(&mut assumptions, name, [open.as_ref().unwrap_or(&meant), &meant], &mut self.room);
        }
        for position in 0..assumptions.len() {
            let Binding { name, ty, shape } = assumptions[position].binding.clone();
            let is_named =
                self.theory.families[shape.family].modes.is_none() || self.style.derivations && self.dice.percent(50);
            let new = if is_named { Some(self.bind(&shape, ty).name) } else { None };
            replace(&mut assumptions, &name, [&Expr::name(new.as_deref().unwrap_or("_")); 2], &mut self.room);
            assumptions[position].binding.name = new;
        }
        assumptions
    }

    /// Binds a variable, mostly of a type that `family` takes.
    fn parameter(&mut self, family: Option<usize>) -> Binding {
        let indices = family.map_or(&[][..], |family| &self.theory.families[family].indices);
        let shape = indices.first().filter(|_| self.dice.percent(88)).or_else(|| self.dice.pick(&self.theory.palette));
        let mut shape = shape.expect("there is a sort").clone();
        if self.dice.percent(90) {
            shape.domains.clear();
        }
        let ty = self.ty(&shape, Role::Match);
        self.bind(&shape, ty).binding()
    }

    /// A clause with its own quantifiers.
    fn assumption(&mut self, family: usize) -> Binding {
        self.scopes.push(Scope { variables: Vec::new(), outer_locals: self.locals.len() });
        let (premises, head) = self.clause(family, None);
        let variables = self.scopes.pop().expect("it has been pushed").variables;
        Rule { family, variables: variables.into_iter().map(Variable::binding).collect(), premises, head }.assumption()
    }

    /// An atomic assumption that is like `model`, but has one input within a constructor, and other outputs.
    fn variant(&mut self, model: &Binding) -> Option<Binding> {
        let entry = &self.theory.families[model.shape.family];
        let (Expr::App(head, args), Some(modes)) = (&model.ty, &entry.modes) else { return None };
        let (mut args, position) = (args.clone(), modes.iter().rposition(|&mode| mode != Mode::Output)?);
        let mut wrappers = self.theory.families[entry.indices[position].family].constants.iter();
        let wrapper =
            wrappers.find(|it| it.domains == entry.indices[position..=position] && it.domains[0].domains.is_empty())?;
        args[position] = Expr::App(wrapper.name.clone(), vec![args[position].clone()]);
        for (arg, shape) in args.iter_mut().zip(&entry.indices).skip(position + 1) {
            *arg = self.term(shape, Role::Build, 2);
        }
        Some(Binding { ty: Expr::App(head.clone(), args), ..model.clone() })
    }

    /// A block for the world of `family`: mostly a parameter, and some assumptions about it.
    pub fn block(mut self, family: usize) -> Block {
        let mut assumptions = Vec::from_iter(self.dice.percent(85).then(|| self.parameter(Some(family))));
        for _ in 0..self
            .dice
            .weighted(&[if self.style.aim == Aim::Total { 25 } else { 3 }, 57, 35])
            .max(1 - assumptions.len())
        {
            let others = Vec::from_iter((0..family).filter(|&other| !self.theory.families[other].indices.is_empty()));
            let assumed = *self.dice.pick(&others).filter(|_| self.dice.percent(25)).unwrap_or(&family);
            let variant =
                assumptions.last().filter(|last| last.shape.family == assumed).and_then(|last| self.variant(last));
            assumptions
                .push(Binding { name: Some(self.name('u')), ..variant.unwrap_or_else(|| self.assumption(assumed)) });
        }
        Block { some: self.scopes.remove(0).variables.into_iter().map(Variable::binding).collect(), assumptions }
    }

    /// Calls of earlier relations. What they need becomes the inputs, and some of what they give the outputs.
    pub fn composition(&mut self) -> Option<Composition> {
        let (mut premises, mut arguments, mut results) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..=self.dice.weighted(&[65, 30, 5]) {
            let (callee, known) = (self.callee(None)?, self.scopes[0].variables.len());
            let premise = self.premise(callee, if premises.is_empty() { Role::Match } else { Role::Build });
            let (args, modes) = (premise.ty.atom().1, self.theory.families[callee].modes.as_ref()?);
            for variable in self.scopes[0].variables[known..].iter().cloned() {
                let occurs_as =
                    |wanted| args.iter().zip(modes).any(|(arg, &mode)| mode == wanted && arg.mentions(&variable.name));
                if occurs_as(Mode::Output) && !occurs_as(Mode::Input) {
                    results.push(variable);
                } else if occurs_as(Mode::Input) || !self.style.strays || self.dice.percent(40) {
                    arguments.push((Mode::Input, variable.shape, Expr::name(&variable.name)));
                }
            }
            premises.insert(0, premise);
        }
        if let Some(result) = self.dice.pick_recent(&results) {
            arguments.push((Mode::Output, result.shape.clone(), Expr::name(&result.name)));
        }
        let is_plain = |arg: &Expr| self.scopes[0].variables.iter().any(|variable| arg.is_just(&variable.name));
        let novel_parts = |premise: &Binding| match &premise.ty {
            Expr::App(_, args) => args.iter().filter(|arg| !is_plain(arg)).count(),
            _ => 1,
        };
        let novelty = premises.len() - 1 + premises.iter().map(novel_parts).sum::<usize>();
        Some(Composition { premises, arguments, novelty })
    }
}

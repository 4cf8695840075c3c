//! Small logic programs, for claims of order: lemmas that take terms apart, recursion that such lemmas guard, and
//! layers that call a program under one more assumption.

use lf_syntax::directive::Mode;

use super::clauses::Composition;
use super::terms::{Draft, Role, Variable};
use super::text::{Binding, Expr, Rule, Shape};
use super::theory::{Aim, Family};
use super::{ATTEMPTS, Author};

impl Author {
    /// Adds one relation, with its claims.
    pub(super) fn program_part(&mut self, aim: Aim) -> Option<()> {
        let weights = match (self.state.theory.relations().len(), aim) {
            (0, _) => [1, 0, 0, 0],
            (_, Aim::Reduces) => [35, 65, 0, 0],
            (1, _) => [25, 0, 75, 0],
            _ => [10, 5, 25, 60],
        };
        match self.dice.weighted(&weights) {
            0 => {
                let fact = self.draft().fact()?;
                // One lemma of each kind is enough.
                let kind = fact.arguments.iter().map(|(_, _, arg)| format!(" {arg}")).collect::<String>();
                let kind = (fact.arguments[0].1.clone(), kind);
                (!self.state.theory.facts.contains(&kind)).then_some(())?;
                self.state.theory.facts.push(kind);
                self.relation_for(fact, aim)
            }
            1 => self.composition(aim),
            2 => self.recursion(),
            _ => self.layer(),
        }
    }

    /// A relation with an order, and often with some recursive clauses that keep to it.
    fn recursion(&mut self) -> Option<()> {
        let model = *self.dice.pick_recent(&self.state.theory.relations())?;
        let shape = Shape::base(self.state.theory.families[model].indices.last()?.family);
        let count = 1 + self.dice.below(2);
        let family = self.declare(vec![shape; count], Some(vec![Mode::Input; count]))?;
        self.prepare(&[family], Aim::Terminates)?;
        self.state.theory.families[family].is_recursive = true;
        let directive = self.orders("%terminates", &[family]).pop()?;
        for _ in 0..if self.dice.percent(60) { ATTEMPTS } else { 0 } {
            let (before, rule) = (self.state.clone(), self.draft().rule(family, true));
            let domains = rule.premises.iter().map(|premise| premise.shape.clone()).collect();
            if self.constant(family, domains, &rule.head.under_pis(rule.premises))
                && self.state.after(&directive).is_none()
            {
                self.state = before;
            }
        }
        self.state.add(&directive).then_some(())
    }

    /// A relation that calls an earlier one under an assumption. If its claim is refused, the assumed family gets a
    /// further claim first, as a user would give it one.
    fn layer(&mut self) -> Option<()> {
        let mut relations = self.state.theory.relations();
        let callee = *relations.last().filter(|_| self.dice.percent(70)).or_else(|| self.dice.pick(&relations))?;
        relations.retain(|&family| family <= callee && !self.state.theory.families[family].is_layer);
        let assumed = *self.dice.pick(&relations)?;
        let Family { name, indices, modes, .. } = self.state.theory.families[callee].clone();
        let args = Vec::from_iter((0..indices.len()).map(|position| Expr::name(&format!("A{position}"))));
        let family = self.declare(indices, modes)?;
        self.prepare(&[family], Aim::Terminates)?;
        self.state.theory.families[family].is_layer = true;
        let head = Expr::App(self.state.theory.families[family].name.clone(), args.clone());
        for _ in 0..ATTEMPTS {
            let (before, rule) = (self.state.clone(), self.rule_to_assume(assumed));
            let assumption = rule.clone().assumption();
            let shape = Shape { domains: vec![assumption.shape.clone()], family: callee };
            let ty = Expr::App(name.clone(), args.clone()).under_pis(vec![assumption]);
            let premise = Binding { name: None, ty, shape: shape.clone() };
            let further = if self.dice.percent(75) { Aim::Terminates } else { Aim::Reduces };
            if self.constant(family, vec![shape], &head.clone().under_pis(vec![premise]))
                && (self.claim(Aim::Terminates, &[family])
                    || self.claim(further, &[assumed]) && self.claim(Aim::Terminates, &[family]))
            {
                self.state.theory.assumed.push(rule);
                return Some(());
            }
            self.state = before;
        }
        None
    }

    /// A new rule, or the converse of one that has been assumed: the two would loop together.
    fn rule_to_assume(&mut self, family: usize) -> Rule {
        let earlier = self.state.theory.assumed.iter().rfind(|rule| rule.family == family);
        earlier.filter(|_| self.dice.percent(30)).and_then(Rule::converse).unwrap_or_else(|| {
            let is_recursive = self.state.theory.families[family].is_recursive;
            self.best(|this| this.draft().rule(family, is_recursive), Rule::cohesion)
        })
    }
}

impl Draft<'_> {
    /// A clause without premises, which gives a part of its first input. A part that is a function is applied, mostly
    /// to further inputs.
    fn fact(&mut self) -> Option<Composition> {
        let shape = self.dice.pick(&self.theory.palette).expect("there is a sort").clone();
        let mut arguments = vec![(Mode::Input, shape.clone(), self.pattern(&shape))];
        let Variable { name, shape, .. } = self.dice.pick(&self.scopes[0].variables)?.clone();
        let mut args = Vec::new();
        for domain in &shape.domains {
            let is_input = self.dice.percent(75);
            let arg = if is_input { self.variable(domain) } else { self.term(domain, Role::Build, 2) };
            arguments.extend(is_input.then(|| (Mode::Input, domain.clone(), arg.clone())));
            args.push(arg);
        }
        arguments.push((Mode::Output, Shape::base(shape.family), Expr::App(name, args)));
        if self.style.unrestricted && self.dice.percent(50) {
            arguments.iter_mut().for_each(|argument| argument.0 = Mode::Unrestricted);
        }
        Some(Composition { premises: Vec::new(), arguments, novelty: 1 })
    }

    /// A fact, or a clause that calls up to two lemmas and then its own family.
    fn rule(&mut self, family: usize, is_recursive: bool) -> Rule {
        self.style.strays = false;
        let mut lemmas = self.theory.relations();
        lemmas
            .retain(|&it| it < family && !self.theory.families[it].is_layer && !self.theory.families[it].is_recursive);
        let weights = if self.style.non_patterns { [15, 20, 65] } else { [40, 40, 20] };
        let guards = if is_recursive { self.dice.weighted(&weights) } else { 0 };
        let mut callees = Vec::from_iter((0..guards).filter_map(|_| self.dice.pick(&lemmas).copied()));
        callees.extend(is_recursive.then_some(family));

        let entry = &self.theory.families[family];
        let inputs = Vec::from_iter(entry.indices[..inputs_of(entry)].iter().map(|shape| self.pattern(shape)));
        let mut flexible = Vec::new();
        let mut premises = Vec::from_iter(callees.into_iter().map(|callee| self.call(callee, &mut flexible)));
        premises.reverse();
        let outputs = entry.indices[inputs.len()..].iter().map(|shape| self.value(shape));
        let head = Expr::App(entry.name.clone(), inputs.into_iter().chain(outputs).collect());
        let variables = flexible.into_iter().map(|(variable, _)| variable);
        let variables = self.scopes.remove(0).variables.into_iter().chain(variables).map(Variable::binding).collect();
        Rule { family, variables, premises, head }
    }

    /// A premise. An output may be `flexible`: an unknown function with an argument, which no match determines.
    fn call(&mut self, callee: usize, flexible: &mut Vec<(Variable, Expr)>) -> Binding {
        let entry = &self.theory.families[callee];
        let (inputs, outputs) = entry.indices.split_at(inputs_of(entry));
        let mut args = Vec::from_iter(inputs.iter().map(|shape| self.value(shape)));
        for shape in outputs {
            let earlier = flexible.iter().rfind(|(function, _)| function.shape.family == shape.family);
            args.push(match earlier.filter(|_| self.dice.percent(80)) {
                Some((_, term)) => term.clone(),
                None if self.style.non_patterns && self.dice.percent(75) => {
                    let term = self.new_application(shape.family, Role::Build, 0);
                    let variables = &mut self.scopes[0].variables;
                    let function = variables.iter().position(|it| it.name == term.atom().0).expect("it is declared");
                    flexible.push((variables.remove(function), term.clone()));
                    term
                }
                None if self.dice.percent(75) => self.variable(shape),
                None => self.pattern(shape),
            });
        }
        Binding { name: None, ty: Expr::App(entry.name.clone(), args), shape: Shape::base(callee) }
    }

    /// Mostly a known variable, or a constructor of known variables.
    fn value(&mut self, shape: &Shape) -> Expr {
        let constants = &self.theory.families[shape.family].constants;
        let compound = Vec::from_iter(constants.iter().filter(|it| !it.domains.is_empty() && shape.domains.is_empty()));
        match self.dice.pick_recent(&compound).filter(|_| self.dice.percent(35)) {
            Some(it) => Expr::App(it.name.clone(), it.domains.iter().map(|it| self.term(it, Role::Build, 0)).collect()),
            None => self.term(shape, Role::Build, 1),
        }
    }

    /// A new variable, or a constructor of new variables.
    pub fn pattern(&mut self, shape: &Shape) -> Expr {
        let constants = &self.theory.families[shape.family].constants;
        let mut heads = Vec::from_iter(0..constants.len());
        heads.retain(|&head| !constants[head].domains.is_empty() || self.dice.percent(30));
        match self.dice.pick(&heads).filter(|_| self.dice.percent(if shape.domains.is_empty() { 65 } else { 25 })) {
            Some(&head) => self.case(shape, head),
            None => self.variable(shape),
        }
    }
}

/// How many of a relation's arguments are given to it. Of several with the mode `*`, the last is taken as a result.
fn inputs_of(family: &Family) -> usize {
    match family.modes.as_deref().unwrap_or_default() {
        [given @ .., Mode::Output | Mode::Unrestricted] => given.len(),
        modes => modes.len(),
    }
}

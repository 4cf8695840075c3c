//! Keeps the steps that the verifier has accepted.

use std::collections::BTreeMap;

use lf_syntax::directive;
use lf_totality::{BlockId, Case, Claim, Mode, Order, Outcome, Proof, Refusal, Relation, Statement, Step, TheoremId};

use super::syntax::{Judgment, Move, Tree};
use crate::oracle;

#[derive(Default)]
pub struct Recording {
    pub theorems: BTreeMap<TheoremId, Theorem>,
    pub blocks: BTreeMap<BlockId, oracle::Block>,
    /// The verifier's `≼`, by which it defines heights.
    pub subordination: Vec<(usize, usize)>,
}

pub struct Theorem {
    pub statement: Statement,
    /// Whether it is proved together with the one before.
    pub joins_previous: bool,
    /// A variable for each input.
    pub arguments: Vec<Tree>,
    /// The steps of each case, up to the next split.
    pub cases: Vec<(Vec<Case>, Vec<Line>)>,
}

pub struct Line {
    /// The value, if any, of each free variable before the step.
    pub values: Vec<Option<Tree>>,
    pub step: Move,
    /// For a split, the number of arguments that its variable takes.
    pub arity: usize,
    /// What a call has given.
    pub result: Judgment,
}

impl Recording {
    /// Offers a step to the verifier, and keeps it if it is taken.
    pub fn apply(&mut self, proof: &mut Proof<'_>, step: &Step) -> Result<Outcome, Refusal> {
        if !self.theorems.contains_key(&proof.theorem()) {
            self.begin(proof);
        }
        let world = self.theorems[&proof.theorem()].statement.world.blocks();
        let (path, terms) = (Vec::from_iter(proof.cases()), proof.terms());
        let values = terms.variables().map(|it| terms.value(it).map(|value| Tree::read(terms, value))).collect();
        let arity = match *step {
            Step::Split(variable) => terms.telescope(terms.binder(variable).ty).0.len(),
            _ => 0,
        };
        let mut line = Line { values, arity, step: Move::read(terms, &world, step), result: Vec::new() };
        let outcome = proof.apply(step)?;
        if let Outcome::Called(result) = &outcome {
            line.result = Tree::read_judgment(proof.terms(), result);
        }
        let cases = &mut self.theorems.get_mut(&proof.theorem()).expect("it has begun").cases;
        match cases.last_mut() {
            Some((last, lines)) if *last == path => lines.push(line),
            _ => cases.push((path, vec![line])),
        }
        Ok(outcome)
    }

    fn begin(&mut self, proof: &mut Proof<'_>) {
        let (theory, id, arguments) = (proof.theory(), proof.theorem(), proof.goal().arguments.clone());
        let statement = theory.statement(id).clone();
        for id in statement.world.blocks() {
            let block = theory.block(id);
            let binder = |it: &lf_totality::Binder| oracle::Binder {
                ty: Tree::read(proof.terms(), it.ty).term(),
                is_arrow: false,
            };
            let mut some = Vec::from_iter(block.binders.iter().map(binder));
            self.blocks.insert(id, oracle::Block { assumptions: some.split_off(block.some), some });
        }
        let joins_previous = self.theorems.keys().next_back().is_some_and(|&last| theory.are_mutual(last, id));
        let arguments = Tree::read_all(proof.terms(), &arguments);
        self.theorems.insert(id, Theorem { statement, joins_previous, arguments, cases: Vec::new() });
    }

    /// What a theorem says, for the oracle.
    pub fn claim(&self, theorem: TheoremId) -> oracle::Claim {
        let Statement { family, world, claim } = &self.theorems[&theorem].statement;
        let (directive, statement) = match claim {
            Claim::Total { .. } => ("%total", oracle::Statement::Total),
            Claim::Covers { .. } => ("%covers", oracle::Statement::Covers),
            Claim::Unique { .. } => ("%unique", oracle::Statement::Unique),
            Claim::Reduces { smaller, relation, larger } => {
                let relation = match relation {
                    Relation::Less => directive::Relation::Less,
                    Relation::LessOrEqual => directive::Relation::LessOrEqual,
                    Relation::Equal => directive::Relation::Equal,
                };
                ("%reduces", oracle::Statement::Reduces(order(smaller), relation, order(larger)))
            }
        };
        let modes = claim.modes().iter().map(|mode| match mode {
            Mode::Input => directive::Mode::Input,
            Mode::Unique => directive::Mode::UniqueOutput,
            Mode::Output => directive::Mode::Output,
        });
        let world = world.blocks().iter().map(|block| self.blocks[block].clone()).collect();
        let (family, modes, subordination) = (family.index(), modes.collect(), self.subordination.clone());
        oracle::Claim { directive: directive.into(), family, world, modes, statement, subordination }
    }
}

impl Theorem {
    pub fn lines(&self, path: &[Case]) -> &[Line] {
        self.cases.iter().find(|(other, _)| other == path).map_or(&[], |(_, lines)| lines)
    }
}

fn order(of: &Order) -> oracle::Order {
    match of {
        Order::Argument(position) => oracle::Order::Argument(*position),
        Order::Lexicographic(parts) => oracle::Order::Lexicographic(parts.iter().map(order).collect()),
        Order::Simultaneous(parts) => oracle::Order::Simultaneous(parts.iter().map(order).collect()),
    }
}

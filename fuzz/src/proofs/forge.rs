//! Offers the verifier proofs of other things than they were made for.
//!
//! A corrupt proof of a true statement shows nothing, so the statements are damaged too, as the signature has been.
//! Then each case gets the steps that it had, some of them corrupted. Where those do not close it, others are tried.

use lf_check::Checker;
use lf_core::{Const, Meter};
use lf_totality::{
    BlockId, Bound, Claim, Mode, Order, Outcome, Proof, Refusal, Relation, Standing, Statement, TheoremId, Theory,
};
use rustc_hash::FxHashMap;

use super::record::{Recording, Theorem};
use super::syntax::{Judgment, Move, Symbol, Tree, Use};
use crate::develop::Dice;
use crate::engines::{limits, variant};
use crate::oracle::{Block, Head, Term};
use crate::probe::Probe;

/// The most steps that are offered for one theorem.
const MOST_STEPS: usize = 150;
/// How many tries a case gets after its own steps.
const IMPROVISATIONS: usize = 6;

pub struct Forger<'f> {
    pub original: &'f Recording,
    pub checker: &'f Checker,
    /// Further blocks that a world may be given.
    pub spare_blocks: &'f [Block],
    pub dice: Dice,
    /// The chance in a hundred that a statement is damaged, and that a step is corrupted.
    pub damage: usize,
    pub probe: &'f mut Probe,
}

/// The new numbers of the original's theorems and blocks.
#[derive(Default)]
struct Numbers {
    theorems: FxHashMap<TheoremId, TheoremId>,
    blocks: FxHashMap<BlockId, BlockId>,
}

impl Forger<'_> {
    /// The theorems that the verifier calls proved, with their forged proofs.
    pub fn forge(&mut self) -> Result<Recording, Refusal> {
        let (mut theory, mut meter, mut numbers) = (Theory::default(), Meter::new(limits()), Numbers::default());
        theory.follow(self.checker, &mut meter)?;
        let mut add = |block: &Block| {
            let kind = Term::leaf(Head::Type).under_pis(&block.assumptions).under_pis(&block.some);
            theory.add_block(self.checker, &kind.pack(0, 0), block.some.len(), &mut meter)
        };
        let mut blocks: Vec<BlockId> = self.spare_blocks.iter().map(&mut add).collect::<Result<_, _>>()?;
        for (&old, block) in &self.original.blocks {
            numbers.blocks.insert(old, add(block)?);
            blocks.push(numbers.blocks[&old]);
        }
        let (mut forged, mut stated) = (Recording::default(), Vec::new());
        for group in Vec::from_iter(&self.original.theorems).chunk_by(|_, (_, next)| next.joins_previous) {
            let statements =
                group.iter().map(|(_, theorem)| self.restate(&theory, &theorem.statement, &numbers, &blocks));
            let statements = statements.collect();
            let ids = theory.state(statements);
            numbers.theorems.extend(group.iter().map(|&(&old, _)| old).zip(ids.iter().copied()));
            stated.extend(&ids);
            for (&id, (_, theorem)) in ids.iter().zip(group) {
                let verified = theory.verify(self.checker, id, &mut meter, |proof| {
                    Attempt { forger: self, proof, numbers: &numbers, stated: &stated, forged: &mut forged, steps: 0 }
                        .replay(theorem)
                });
                theory.record(verified);
            }
        }
        forged.theorems.retain(|&id, _| theory.standing(id) == Standing::Proved);
        let constants = || self.checker.signature().constants();
        let pairs = constants().flat_map(|lower| constants().map(move |upper| (lower, upper)));
        forged.subordination =
            pairs.filter(|&(a, b)| theory.is_below(a, b)).map(|(a, b)| (a.index(), b.index())).collect();
        Ok(forged)
    }

    fn restate(&mut self, theory: &Theory, statement: &Statement, numbers: &Numbers, blocks: &[BlockId]) -> Statement {
        let mut statement = statement.clone();
        statement.world = theory.world(&Vec::from_iter(statement.world.blocks().iter().map(|it| numbers.blocks[it])));
        if !self.dice.percent(self.damage) {
            return statement;
        }
        let position = self.dice.below(4);
        match (&mut statement.claim, self.dice.below(3)) {
            (Claim::Reduces { smaller, larger, .. }, 0) => std::mem::swap(smaller, larger),
            (Claim::Reduces { relation, .. }, _) => *relation = [Relation::Less, Relation::Equal][position % 2],
            (Claim::Total { order, .. }, 0) if position > 1 => *order = Order::Argument(position - 2),
            (Claim::Total { modes, .. } | Claim::Covers { modes, .. } | Claim::Unique { modes }, 0) => {
                let mode = [Mode::Input, Mode::Unique, Mode::Output][self.dice.below(3)];
                modes.iter_mut().rev().skip(position % 3).take(1).for_each(|old| *old = mode);
            }
            _ => statement.world = statement.world.union(&theory.world(self.dice.pick(blocks).copied().as_slice())),
        }
        statement
    }
}

/// The forging of one proof.
struct Attempt<'a, 'f, 't> {
    forger: &'a mut Forger<'f>,
    proof: &'a mut Proof<'t>,
    numbers: &'a Numbers,
    stated: &'a [TheoremId],
    forged: &'a mut Recording,
    steps: usize,
}

/// What a step has led to.
enum Effect {
    /// The case goes on. A call has given this.
    Stays(Option<Judgment>),
    /// Another case has begun, unless the proof is complete.
    Leaves,
}

impl Attempt<'_, '_, '_> {
    /// Ends when a case stays open or none is left. The verifier knows which.
    fn replay(&mut self, theorem: &Theorem) -> Result<(), Refusal> {
        let renumber = |case| match case {
            lf_totality::Case::Assumption(block, at) => lf_totality::Case::Assumption(self.numbers.blocks[&block], at),
            other => other,
        };
        let paths =
            Vec::from_iter(theorem.cases.iter().map(|(path, _)| Vec::from_iter(path.iter().copied().map(renumber))));
        while self.steps < MOST_STEPS {
            let path = Vec::from_iter(self.proof.cases());
            let own = paths.iter().position(|other| *other == path);
            let is_left = own.is_some_and(|case| self.follow(theorem, case))
                || (0..IMPROVISATIONS).any(|_| match self.forger.dice.below(3) {
                    0 if !paths.is_empty() => {
                        let case = self.forger.dice.below(paths.len());
                        self.follow(theorem, case)
                    }
                    _ => self.improvise(),
                });
            // Closing the last case leaves every split.
            if !is_left || self.proof.cases().len() == 0 {
                break;
            }
        }
        Ok(())
    }

    /// Offers the steps of one case of the original. Gives whether the present case has been left.
    fn follow(&mut self, theorem: &Theorem, case: usize) -> bool {
        theorem.cases[case].1.iter().any(|line| {
            let mut step = line.step.clone();
            step.theorems().into_iter().for_each(|cited| *cited = self.numbers.theorems[cited]);
            step.fits().iter_mut().flatten().for_each(|fit| fit.block = self.numbers.blocks[&fit.block]);
            if let Move::Include(_, fits) = &mut step {
                fits.resize(self.proof.theory().statement(self.proof.theorem()).world.blocks().len(), Vec::new());
            }
            if self.forger.dice.percent(self.forger.damage) {
                step = self.corrupt(step);
            }
            matches!(self.offer(&step), Effect::Leaves)
        })
    }

    /// Splits any variable, says that the claim is evident, or cites any theorem for the goal and ends with its result.
    fn improvise(&mut self) -> bool {
        let (own, dice) = (self.proof.theorem(), &mut self.forger.dice);
        let theorem = *dice.pick(self.stated).filter(|_| dice.percent(40)).unwrap_or(&own);
        let (goal, variables) = (self.proof.goal().clone(), self.proof.terms().variables().len());
        let include = Move::Include(theorem, vec![Vec::new(); self.proof.theory().statement(own).world.blocks().len()]);
        let (cited, terms) = (Use { theorem, locals: Vec::new(), fit: Vec::new() }, self.proof.terms());
        let mut step = match (dice.below(3), &goal.derivations[..]) {
            (0, _) => {
                return matches!(
                    self.offer(&Move::Split(variables.saturating_sub(1 + self.steps % 3))),
                    Effect::Leaves
                );
            }
            (_, [first, second]) => Move::Agree(cited, [first, second].map(|it| Tree::read_judgment(terms, it))),
            _ if goal.arguments.is_empty() && dice.percent(50) => Move::Bounds(vec![Bound::of(own)]),
            _ => Move::Call(cited, Tree::read_all(terms, &goal.arguments)),
        };
        if self.forger.dice.percent(30) {
            step = self.corrupt(step);
        }
        self.offer(&include);
        match self.offer(&step) {
            Effect::Stays(result) => matches!(self.offer(&result.map_or(Move::Conclude, Move::Finish)), Effect::Leaves),
            Effect::Leaves => true,
        }
    }

    fn offer(&mut self, step: &Move) -> Effect {
        self.steps += 1;
        let Ok(written) = step.write(self.proof) else { return Effect::Stays(None) };
        let outcome = self.forged.apply(self.proof, &written);
        match &outcome {
            Ok(_) => self.forger.probe.count("steps taken", variant(step)),
            Err(refusal) => self.forger.probe.count("steps refused", variant(refusal)),
        }
        match outcome {
            Ok(Outcome::Called(result)) => Effect::Stays(Some(Tree::read_judgment(self.proof.terms(), &result))),
            Ok(Outcome::Closed) => Effect::Leaves,
            Ok(Outcome::Open) if matches!(step, Move::Split(_)) => Effect::Leaves,
            _ => Effect::Stays(None),
        }
    }

    fn corrupt(&mut self, mut step: Move) -> Move {
        let (dice, variables) = (&mut self.forger.dice, self.proof.terms().variables().len().max(1));
        let constant = Const(dice.below(self.forger.checker.signature().len()) as u32);
        let symbols =
            [Symbol::Free(dice.below(variables)), Symbol::Constant(constant), Symbol::Bound(dice.below(2) as u32)];
        let symbol = symbols[dice.weighted(&[6, 3, 1])];
        match (dice.below(8), &mut step) {
            (0, _) => return Move::Conclude,
            (_, Move::Split(variable)) => *variable = dice.below(variables),
            (1, Move::Match(head, _)) => *head = symbol,
            (1, Move::Bounds(bounds)) => bounds.truncate(1),
            (5, Move::Bounds(bounds)) => bounds.iter_mut().for_each(|bound| bound.is_cited = dice.percent(50)),
            (2..5, Move::Bounds(bounds)) => bounds.iter_mut().for_each(|bound| bound.measure = Some(constant)),
            (1, _) | (_, Move::Bounds(_)) => {
                step.theorems().into_iter().for_each(|cited| *cited = self.stated[dice.below(self.stated.len())])
            }
            (2, Move::Include(..) | Move::Call(..) | Move::Agree(..)) => {
                step.fits().iter_mut().for_each(|fit| _ = fit.pop())
            }
            _ => {
                let mut lists = step.lists();
                lists.retain(|list| !list.is_empty());
                if !lists.is_empty() {
                    let list = lists.swap_remove(dice.below(lists.len()));
                    corrupt_one(list, symbol, dice);
                }
            }
        }
        step
    }
}

/// Changes one of `trees`, or a part of it: it gets another head, or is replaced by a part, a neighbour or a leaf.
fn corrupt_one(trees: &mut [Tree], symbol: Symbol, dice: &mut Dice) {
    let neighbour = trees[dice.below(trees.len())].clone();
    let tree = &mut trees[dice.below(trees.len())];
    let has_parts = !tree.children().is_empty();
    match (dice.below(8), &mut *tree) {
        (0..3, _) if has_parts => corrupt_one(tree.children(), symbol, dice),
        (3, _) if has_parts => *tree = tree.children()[0].clone(),
        (4, Tree::App(head, _)) => *head = symbol,
        (5, _) => *tree = neighbour,
        _ => *tree = Tree::App(symbol, Vec::new()),
    }
}

//! The state of a proof, and the steps that advance it.
//!
//! Invariant: for every context and all inputs that the statement speaks of, one of the cases that are still open has
//! values for its free variables, in that context and of their types, at which its goal has those inputs.

use lf_check::Checker;
use lf_core::{Const, Meter, Metered, Name};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::refusal::{Checked, require};
use crate::rules::{Bounds, Obligation, Sequent, Split};
use crate::tables::Sieve;
use crate::terms::{Arena, Args, Binder, Head, Term, Terms, Variable};
use crate::theory::head_of;
use crate::{BlockId, Claim, Mode, Refusal, Statement, TheoremId, Theory};

/// One step of a proof. Each acts on the first case that is open.
#[derive(Clone, Debug)]
pub enum Step {
    /// Replaces the case by one for each head that this unknown can have.
    Split(Variable),
    /// Shows that the statement's world lies within a theorem's, as every citation of it needs.
    Include {
        /// The theorem.
        theorem: TheoremId,
        /// For each [foreign block](Theory::foreign_blocks), its assumptions as instances of the theorem's blocks.
        fits: FxHashMap<BlockId, Vec<Instance>>,
    },
    /// Proves or cites these bounds together, in the statement's world. They replace the earlier ones.
    Bounds(Vec<Bound>),
    /// Cites a `Total`, which gives outputs and a derivation.
    Call {
        /// The theorem, and the assumptions under which it is used.
        citation: Citation,
        /// A term for each argument, under those assumptions. The outputs are ignored.
        arguments: Vec<Term>,
    },
    /// Cites a `Unique`, which makes the unique outputs of two derivations equal.
    Agree {
        /// The theorem, and the assumptions under which it is used.
        citation: Citation,
        /// The derivations, under those assumptions. An induction is on the first.
        derivations: [Application; 2],
    },
    /// Closes a case of a `Total` with a derivation. Its inputs are ignored, since they are the goal's, and an
    /// output may be left to the derivation's type, as [`Term::TYPE`].
    Finish(Application),
    /// Closes a case of a `Covers`: the goal's inputs are those of this constant or parameter, at these values for
    /// its variables. One that the inputs do not need may be [`Term::TYPE`].
    Match(Head, Vec<Term>),
    /// Closes a case of a `Unique`, whose unique outputs are equal, or of a `Reduces` that is among the bounds.
    Conclude,
}

/// A theorem, to be used under more assumptions.
#[derive(Clone, Debug)]
pub struct Citation {
    /// The theorem.
    pub theorem: TheoremId,
    /// The assumptions.
    pub locals: Vec<Binder>,
    /// The same, as instances of the theorem's blocks.
    pub fit: Vec<Instance>,
}

/// The next assumptions of a row, as an instance of a block.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The block.
    pub block: BlockId,
    /// A term for each `some` variable, under the assumptions that come before the instance.
    pub some: Vec<Term>,
}

/// `derivation : a arguments`
#[derive(Clone, Debug)]
pub struct Application {
    /// All the arguments of the family.
    pub arguments: Vec<Term>,
    /// An object of that type.
    pub derivation: Term,
}

/// The comparison of a `Reduces`, by one measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    /// The `Reduces`.
    pub theorem: TheoremId,
    /// The family whose height is compared; by default, that of each smaller argument.
    pub measure: Option<Const>,
    /// Whether it is taken from the theorem's own proof, and not proved again for this world.
    pub is_cited: bool,
}

impl Bound {
    /// What the theorem says, to be proved.
    pub fn of(theorem: TheoremId) -> Bound {
        Bound { theorem, measure: None, is_cited: false }
    }
}

/// The head that a split has given its unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// A constant.
    Constant(Const),
    /// One of the unknown's own arguments, by index.
    Local(u32),
    /// The assumption at this position in some instance of the block.
    Assumption(BlockId, usize),
}

/// What is left to do after a step.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// The case goes on, or after a split its first part does.
    Open,
    /// Likewise, and a call has given this, under its assumptions.
    Called(Application),
    /// The case is closed, and the next one that is open has been entered.
    Closed,
}

/// The variables with which a proof starts. Its cases give them values.
#[derive(Clone, Debug, Default)]
pub struct Goal {
    /// An unknown for each input, and [`Term::TYPE`] for each output.
    pub arguments: Vec<Term>,
    /// In a `Unique`, two derivations with those inputs.
    pub derivations: Vec<Application>,
}

/// A proof under way.
#[derive(Debug)]
pub struct Proof<'t> {
    pub(crate) theory: &'t Theory,
    pub(crate) checker: &'t Checker,
    pub(crate) theorem: TheoremId,
    pub(crate) statement: &'t Statement,
    pub(crate) terms: Terms<'t>,
    pub(crate) goal: Goal,
    /// The splits that have led to this case, outermost first.
    pub(crate) splits: Vec<Split>,
    /// The derivations that calls have given in this case.
    pub(crate) results: Vec<Variable>,
    /// What the kernel must confirm before this case is refined or closed.
    pub(crate) obligations: Vec<Obligation>,
    pub(crate) sequent: Sequent,
    /// The conclusions of the constants of each large family that has been split.
    pub(crate) sieves: FxHashMap<Const, Sieve<Args>>,
    /// The theorems within whose worlds the statement's lies.
    pub(crate) included: FxHashSet<TheoremId>,
    pub(crate) bounds: Bounds,
    pub(crate) cited: FxHashSet<TheoremId>,
    progress: Progress,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Progress {
    Open,
    Complete,
    /// A limit was reached between two cases.
    Broken,
}

impl Metered for Proof<'_> {
    fn meter(&mut self) -> &mut Meter {
        self.terms.meter()
    }
}

impl<'t> Proof<'t> {
    pub(crate) fn begin(
        theory: &'t Theory,
        checker: &'t Checker,
        theorem: TheoremId,
        meter: &'t mut Meter,
    ) -> Checked<Self> {
        let statement = theory.statement(theorem);
        require(theory.families.is_readable(statement.family), Refusal::Unreadable(statement.family))?;
        let mut proof = Proof {
            theory,
            checker,
            theorem,
            statement,
            terms: Terms::new(&theory.arena, Arena::default(), meter),
            goal: Goal::default(),
            splits: Vec::new(),
            results: Vec::new(),
            obligations: Vec::new(),
            sequent: Sequent::default(),
            sieves: FxHashMap::default(),
            included: FxHashSet::default(),
            bounds: Bounds::default(),
            cited: FxHashSet::default(),
            progress: Progress::Open,
        };
        if !matches!(statement.claim, Claim::Reduces { .. }) {
            proof.goal = proof.first_goal()?;
        }
        Ok(proof)
    }

    fn first_goal(&mut self) -> Checked<Goal> {
        let Statement { family, claim, .. } = self.statement;
        let (binders, modes) = (self.kind(*family)?, claim.modes());
        require(binders.len() == modes.len(), Refusal::BadStatement)?;
        let mut goal = Goal::default();
        for (position, (&Binder { name, ty }, &mode)) in binders.iter().zip(modes).enumerate() {
            self.meter().charge(position as u64)?;
            let is_independent = matches!(claim, Claim::Unique { .. }) || mode == Mode::Input;
            if is_independent && modes[..position].iter().any(|&other| other < mode) {
                let indices = (0..position as u32).rev().zip(modes);
                let no_less = Vec::from_iter(indices.filter_map(|(index, &other)| (other >= mode).then_some(index)));
                require(self.terms.rename(ty, &no_less)?.is_some(), Refusal::BadStatement)?;
            }
            let input = if mode == Mode::Input { Some(self.terms.instantiate(ty, &goal.arguments)?) } else { None };
            goal.arguments.push(input.map_or(Ok(Term::TYPE), |ty| self.terms.unknown(Binder { name, ty }))?);
        }
        if let Claim::Unique { .. } = claim {
            for _ in 0..2 {
                goal.derivations.push(self.results_for(self.statement, &[], &goal.arguments)?);
            }
        }
        Ok(goal)
    }

    pub(crate) fn end(self) -> Checked<Vec<TheoremId>> {
        require(self.progress == Progress::Complete, Refusal::Unfinished)?;
        Ok(self.cited.into_iter().collect())
    }

    /// Takes a step. One that is refused leaves the case as it was.
    pub fn apply(&mut self, step: &Step) -> Checked<Outcome> {
        require(self.progress == Progress::Open, Refusal::BadStep)?;
        let (mark, obligations) = (self.terms.mark(), self.obligations.len());
        let outcome = match step {
            Step::Split(unknown) => self.split(*unknown),
            Step::Include { theorem, fits } => self.include(*theorem, fits).map(|()| Outcome::Open),
            Step::Bounds(bounds) => self.establish(bounds).map(|()| Outcome::Open),
            Step::Call { citation, arguments } => self.call(citation, arguments).map(Outcome::Called),
            Step::Agree { citation, derivations } => self.agree(citation, derivations),
            Step::Finish(application) => self.finish(application).map(|()| Outcome::Closed),
            Step::Match(head, values) => self.cover(*head, values).map(|()| Outcome::Closed),
            Step::Conclude => self.conclude().map(|()| Outcome::Closed),
        };
        match outcome {
            Ok(Outcome::Closed) => {
                self.progress = Progress::Broken;
                self.progress = if self.next_case()? { Progress::Open } else { Progress::Complete };
            }
            Ok(Outcome::Open | Outcome::Called(_)) => {}
            Err(_) => {
                self.terms.undo(&mark);
                self.obligations.truncate(obligations);
            }
        }
        outcome
    }

    /// The theory.
    pub fn theory(&self) -> &'t Theory {
        self.theory
    }

    /// What is being proved.
    pub fn theorem(&self) -> TheoremId {
        self.theorem
    }

    /// The variables with which the proof started.
    pub fn goal(&self) -> &Goal {
        &self.goal
    }

    /// The terms of this case, to read and to build on.
    pub fn terms(&mut self) -> &mut Terms<'t> {
        &mut self.terms
    }

    /// The head that each split has in this case, outermost first.
    pub fn cases(&self) -> impl ExactSizeIterator<Item = Case> + DoubleEndedIterator + '_ {
        self.splits.iter().map(|split| split.case)
    }

    /// The η-long form of `head args`, which has the Πs of `ty` left. A definition is unfolded.
    pub fn application(&mut self, head: Head, args: &[Term], ty: Term) -> Checked<Term> {
        match head {
            Head::Const(constant) | Head::Operator(constant) => match self.theory.constant(constant)?.body {
                Some(body) => self.terms.apply(body, args, 0),
                None => self.terms.expand(head_of(self.checker, constant), args, ty),
            },
            Head::Free(variable) if variable.index() >= self.terms.variables().len() => Err(Refusal::IllTyped),
            Head::Free(_) | Head::Bound(_) => self.terms.expand(head, args, ty),
        }
    }

    /// The arguments of a family.
    pub(crate) fn kind(&self, family: Const) -> Checked<Vec<Binder>> {
        Ok(self.terms.telescope(self.theory.classifier(family)?).0)
    }

    /// Whether an object of type `ty` can occur in one of `family`.
    pub fn matters_to(&self, ty: Term, family: Const) -> bool {
        self.terms.family(ty).is_none_or(|lower| self.theory.is_below(lower, family))
    }

    /// Any object of `binder`'s type under `locals`: a new unknown, which depends on those that can occur in it.
    #[inline]
    pub(crate) fn fresh(&mut self, locals: &[Binder], binder: Binder) -> Checked<Term> {
        if locals.is_empty() {
            return self.terms.unknown(binder);
        }
        let family = self.terms.family(binder.ty).ok_or(Refusal::IllTyped)?;
        let keep: SmallVec<[bool; 16]> = locals.iter().map(|local| self.matters_to(local.ty, family)).collect();
        self.terms.unknown_under(locals, &keep, binder)?.ok_or(Refusal::IllTyped)
    }

    /// Any outputs of a statement's family for the inputs among `given`, and any derivation, under `locals`.
    pub(crate) fn results_for(
        &mut self,
        statement: &Statement,
        locals: &[Binder],
        given: &[Term],
    ) -> Checked<Application> {
        let (binders, modes) = (self.kind(statement.family)?, statement.claim.modes());
        require(binders.len() == modes.len() && given.len() == modes.len(), Refusal::BadStep)?;
        let mut arguments = given.to_vec();
        for (position, &Binder { name, ty }) in binders.iter().enumerate().filter(|&(at, _)| modes[at] != Mode::Input) {
            let ty = self.terms.instantiate(ty, &arguments[..position])?;
            arguments[position] = self.fresh(locals, Binder { name, ty })?;
        }
        let ty = self.terms.app(Head::Const(statement.family), &arguments);
        Ok(Application { derivation: self.fresh(locals, Binder { name: Name::NONE, ty })?, arguments })
    }
}

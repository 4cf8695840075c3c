//! Proofs by cases of all that the checks have accepted, and what lf-totality has made of them.
//!
//! A check leaves its [`Plans`]: which variables it split, and which clause it found for each case. The builder makes
//! the same choices on the verifier's own terms, and proposes one step at a time. No proof is kept, since
//! [`Proofs::replay`] can build it again.
//!
//! | module | job |
//! | --- | --- |
//! | `library` | directives as statements |
//! | `builder`, `clauses`, `calls` | splitting by a plan, and running a clause in each case |
//! | `worlds`, `bounds`, `unique` | fitting blocks, and proving or citing `%reduces` and `%unique` |
//! | `matching`, `witnesses` | values for the variables of clauses and blocks |

mod bounds;
mod builder;
mod calls;
mod clauses;
mod library;
mod matching;
mod unique;
mod witnesses;
mod worlds;

use std::mem::discriminant;
use std::sync::Arc;

use lf_check::Checker;
use lf_check::trials::{Attempt, Trials};
use lf_core::{Const, Limit, Limits, Meter};
use lf_totality::{Standing, TheoremId, Theory, Verified};
use lf_unify::Signature;
use rustc_hash::FxHashSet;

use crate::check::Check;
use crate::coverage::Plans;
use crate::schedule::Job;
use crate::tables::Tables;
pub use builder::{Failure, Relay};
pub use lf_totality::Refusal;
use library::{Librarian, Library};

/// What the check of a claim has left.
#[derive(Clone, Debug)]
pub(crate) enum Evidence {
    /// It has succeeded, by these choices.
    Plans(Arc<Plans>),
    /// It has been waived.
    Trust,
    /// It has not succeeded.
    None,
}

/// A `%total`, `%covers`, `%unique` or `%reduces` of one family.
#[derive(Clone, Debug)]
pub struct Claim {
    /// Its check.
    pub job: Job,
    /// Its statement, once the verifier has been given that.
    pub theorem: Option<TheoremId>,
    /// Why its proof has not been verified, though its check succeeded.
    pub failure: Option<Failure>,
    evidence: Evidence,
}

/// A proof that is to be verified.
struct Task {
    theorem: TheoremId,
    plans: Arc<Plans>,
    size: usize,
    /// The position of its claim. A statement that only serves another has none.
    claim: Option<usize>,
}

/// The claims of a development, and the verifier's record of them.
#[derive(Clone, Debug, Default)]
pub struct Proofs {
    claims: Vec<Claim>,
    /// How many of them have been given to the verifier.
    stated: usize,
    theory: Arc<Theory>,
    library: Arc<Library>,
    /// The statements of the `%unique`s.
    unique: Vec<TheoremId>,
    /// The families whose `%worlds` or freezing has been waived, so that their theorems may have no proof.
    waived: FxHashSet<Const>,
    meter: Meter,
}

/// The verifier's record, which another thread brings up to date while the signature grows.
#[derive(Clone)]
pub struct LentTheory(Arc<Theory>, Meter);

impl LentTheory {
    /// Reads the kernel's new declarations. A limit is met again when the proofs are verified.
    pub fn read(&mut self, checker: &Checker) {
        let _ = Arc::make_mut(&mut self.0).read_ahead(checker, &mut self.1);
    }
}

impl Proofs {
    pub(crate) fn lend_theory(&mut self) -> Option<LentTheory> {
        (self.stated == 0).then(|| LentTheory(std::mem::take(&mut self.theory), self.meter.clone()))
    }

    pub(crate) fn return_theory(&mut self, lent: LentTheory) {
        LentTheory(self.theory, self.meter) = lent;
    }

    pub(crate) fn new(limits: Limits) -> Proofs {
        Proofs { meter: Meter::new(limits), ..Proofs::default() }
    }

    /// Takes note of a check that has ended or is waived.
    pub(crate) fn add(&mut self, job: &Job, evidence: impl FnOnce() -> Evidence) {
        match job.check {
            Check::Total | Check::Covers(_) | Check::Unique(_) | Check::Reduces(_) => {
                self.claims.push(Claim { job: job.clone(), theorem: None, failure: None, evidence: evidence() });
            }
            Check::Worlds if matches!(evidence(), Evidence::Trust) => self.waive_proof(job.family),
            _ => {}
        }
    }

    pub(crate) fn waive_proof(&mut self, family: Const) {
        self.waived.insert(family);
    }

    /// The claims whose checks have ended. Those that the verifier has been given are in the order of the text.
    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }

    /// The verifier's record.
    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    /// The constant that names one of the theory's blocks.
    pub fn block_name(&self, block: lf_totality::BlockId) -> Const {
        self.library.block_name(block).0
    }

    /// The bytes of the clauses of the claims that the verifier has yet to see.
    pub fn pending_size(&self) -> usize {
        self.claims[self.stated..].iter().map(|claim| claim.job.size).sum()
    }

    /// What the verifier says of a claim.
    pub fn standing(&self, claim: &Claim) -> Standing {
        claim.theorem.map_or(Standing::Open, |theorem| self.theory.standing(theorem))
    }

    /// Builds and verifies the proof of a statement again, with every step going through `relay`.
    pub fn replay(
        &self,
        checker: &Checker,
        theorem: TheoremId,
        meter: &mut Meter,
        relay: Relay<'_>,
    ) -> Result<(), Failure> {
        let plans = match self.claims.iter().find(|claim| claim.theorem == Some(theorem)) {
            Some(Claim { evidence: Evidence::Plans(plans), .. }) => plans,
            _ => &Arc::default(),
        };
        self.theory
            .verify(checker, theorem, meter, |proof| builder::build(proof, &self.library, plans, Some(relay)))
            .map(drop)
    }

    /// Has the proofs of the new claims verified. Gives the positions of the claims that have newly failed.
    pub(crate) fn verify(&mut self, signature: &Signature, tables: &Tables, checker: &Checker) -> Vec<usize> {
        if self.claims.is_empty() {
            return Vec::new();
        }
        let first = self.stated;
        let stood: Vec<usize> = (0..first).filter(|&at| self.standing(&self.claims[at]) != Standing::Open).collect();
        self.claims[first..].sort_by_key(|claim| claim.job.moment);
        let tasks = match Arc::make_mut(&mut self.theory).follow(checker, &mut self.meter) {
            Ok(()) => self.state(signature, tables, checker),
            Err(limit) => {
                self.claims[first..].iter_mut().for_each(|claim| claim.failure = Some(limit.into()));
                Vec::new()
            }
        };
        self.stated = self.claims.len();
        let verified = self.prove(&tasks, checker);
        let theory = Arc::make_mut(&mut self.theory);
        for (position, claim) in self.claims.iter_mut().enumerate() {
            let Some(theorem) = claim.theorem.filter(|_| self.waived.contains(&claim.job.family)) else { continue };
            let has_lapsed = stood.binary_search(&position).is_ok() && theory.standing(theorem) == Standing::Open;
            if claim.failure.take_if(|failure| failure.limit().is_none()).is_some() || has_lapsed {
                theory.assume(theorem);
            }
        }
        theory.record(verified);
        // Every later claim that has lapsed may only cite this one.
        let lapsed = stood.into_iter().find(|&at| self.standing(&self.claims[at]) == Standing::Open);
        lapsed.inspect(|&at| self.claims[at].failure = Some(Failure::Lapsed));
        lapsed.into_iter().chain((first..self.claims.len()).filter(|&at| self.claims[at].failure.is_some())).collect()
    }

    /// Gives the verifier the statements of the new claims, those of one directive together.
    fn state(&mut self, signature: &Signature, tables: &Tables, checker: &Checker) -> Vec<Task> {
        let (theory, library) = (Arc::make_mut(&mut self.theory), Arc::make_mut(&mut self.library));
        let mut librarian = Librarian { theory, library, signature, checker, meter: &mut self.meter };
        let (mut tasks, mut next) = (Vec::new(), self.stated);
        let key = |claim: &Claim| (claim.job.moment, discriminant(&claim.job.check));
        for group in self.claims[self.stated..].chunk_by_mut(|one, other| key(one) == key(other)) {
            let (mut statements, mut members) = (Vec::new(), Vec::new());
            for claim in group {
                let Job { ref check, family, moment, size, .. } = claim.job;
                match (librarian.statement(tables.at(signature, moment), check, family), &claim.evidence) {
                    (Ok(statement), evidence) => {
                        if let Evidence::Plans(plans) = evidence {
                            let larger = librarian.uniqueness_in(&statement.world, &plans.unique, &self.unique);
                            let serve = |theorem| Task { theorem, plans: Arc::default(), size, claim: None };
                            tasks.extend(librarian.state(larger).into_iter().map(serve));
                        }
                        statements.push(statement);
                        members.push((next, claim));
                    }
                    (Err(failure), Evidence::Plans(_)) => claim.failure = Some(failure),
                    (Err(_), _) => {}
                }
                next += 1;
            }
            for ((position, claim), theorem) in members.into_iter().zip(librarian.state(statements)) {
                claim.theorem = Some(theorem);
                self.unique.extend(matches!(claim.job.check, Check::Unique(_)).then_some(theorem));
                match &claim.evidence {
                    Evidence::Plans(plans) => {
                        tasks.push(Task { theorem, plans: plans.clone(), size: claim.job.size, claim: Some(position) });
                    }
                    Evidence::Trust => librarian.theory.assume(theorem),
                    Evidence::None => {}
                }
            }
        }
        tasks
    }

    /// Builds and verifies the proofs, all at once if the caller runs in a pool of threads.
    fn prove(&mut self, tasks: &[Task], checker: &Checker) -> Vec<Verified> {
        let (theory, library) = (&*self.theory, &*self.library);
        let prove = |meter: &mut Meter, task: &Task| {
            theory.verify(checker, task.theorem, meter, |proof| builder::build(proof, library, &task.plans, None))
        };
        let mut trials = Trials::run(
            &self.meter,
            tasks,
            |task| task.size,
            |(), meter, _, task| match prove(meter, task) {
                Err(failure) if failure.limit().is_some() => Attempt::Repeat,
                result => Attempt::Done(result),
            },
        );
        let mut verified = Vec::new();
        for task in tasks {
            let result = trials.next(&mut self.meter, task.size).unwrap_or_else(|| prove(&mut self.meter, task));
            if let (Err(failure), Some(claim)) = (&result, task.claim) {
                self.claims[claim].failure = Some(*failure);
            }
            if matches!(result, Err(failure) if failure.limit() == Some(Limit::Cancelled)) {
                break;
            }
            verified.extend(result);
        }
        verified
    }
}

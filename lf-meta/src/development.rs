//! The metatheory of one signature.

use std::sync::Arc;

use lf_check::{Checker, Clock};
use lf_core::{Const, Limit, Limits};
use lf_syntax::Place;
use lf_totality::Standing;
use lf_unify::{Signature, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Check;
use crate::findings::Requirement;
use crate::ledger::{Ledger, Outcome, TheoremStatus};
use crate::modes::Assumers;
use crate::proofs::{Claim, Evidence, LentTheory, Proofs};
use crate::schedule::{Batch, CheckReport, Job, SMALLEST_SHARED_SIZE, Schedule, Scout};
use crate::tables::{Block, Facts, FreezeViolation, Tables, written_family};

/// What the directives of a signature have stated, and what has come of them. A clone is a checkpoint.
///
/// Every method must be given the same signature, which may only grow.
#[derive(Clone, Debug, Default)]
pub struct Development {
    pub(crate) tables: Tables,
    pub(crate) schedule: Schedule,
    pub(crate) ledger: Ledger,
    pub(crate) proofs: Proofs,
    /// Whether `%trustme`, `%assert` and `%thaw` are honoured.
    pub(crate) allows_trust: bool,
    pub(crate) stated_at: FxHashMap<(Const, Requirement), Place>,
    pub(crate) frozen_at: FxHashMap<Const, Place>,
    pub(crate) assumers: Assumers,
    /// The claims that a later one of the same directive is about too.
    pub(crate) replaced: FxHashSet<Place>,
    /// The bytes of each constant's declaration.
    sizes: Vec<usize>,
}

impl Development {
    /// Nothing stated. Unless it `allows_trust`, whatever is taken on trust is undecided.
    pub fn new(limits: Limits, allows_trust: bool) -> Development {
        let (schedule, proofs) = (Schedule::new(limits.clone()), Proofs::new(limits));
        Development { schedule, proofs, allows_trust, ..Development::default() }
    }

    /// Whether the directives from now on may be taken on trust.
    pub fn allow_trust(&mut self, allows_trust: bool) {
        self.allows_trust = allows_trust;
    }

    /// Holds a new constant to what has been frozen, and to its family's mode. Its declaration has `size` bytes.
    pub fn admit(
        &mut self,
        signature: &Signature,
        constant: Const,
        place: Place,
        size: usize,
    ) -> Result<(), FreezeViolation> {
        self.sizes.resize(constant.index(), 0);
        self.sizes.push(size);
        let admitted = self.tables.declare(signature, constant);
        if let Err(violation) = admitted {
            self.ledger.doubt(violation.frozen);
            self.ledger.count(Outcome::Fails);
        }
        let entry = signature.entry(constant);
        if entry.sort == Sort::Object
            && let Some(family) = written_family(signature, entry.classifier)
            && self.facts(signature).modes(family).is_some()
        {
            let job = self.job(signature, Check::ModesOf(constant), family, place);
            for moment in self.tables.kept_modes(family) {
                self.schedule.add(Job { moment, ..job.clone() });
            }
            self.schedule.add(job);
        }
        admitted
    }

    /// Makes an admitted constant the name of a block, whose first `some` binders are its `some` variables.
    pub fn name_block(&mut self, signature: &Signature, name: Const, some: usize) {
        let telescope = signature.entry(name).classifier;
        self.tables.name_block(signature, Block { name, telescope, some });
    }

    /// Makes an admitted constant the name of the union of some blocks.
    pub fn name_union(&mut self, name: Const, parts: &[Const]) {
        self.tables.name_union(name, parts);
    }

    /// Takes note of a declaration that has failed, and may have been a clause of the declared family `target`.
    pub fn lose_clause(&mut self, target: Option<Const>) {
        self.ledger.count(Outcome::Undecided);
        target.into_iter().for_each(|family| self.ledger.doubt(family));
    }

    pub(crate) fn size(&self, constant: Const) -> usize {
        self.sizes.get(constant.index()).copied().unwrap_or_default()
    }

    pub(crate) fn job(&self, signature: &Signature, check: Check, family: Const, place: Place) -> Job {
        let size = match check {
            Check::ModesOf(constant) | Check::AssumptionsOf(constant) => self.size(constant),
            _ => self.facts(signature).clauses(family).iter().chain([&family]).map(|&each| self.size(each)).sum(),
        };
        let (moment, next) = (self.tables.now(), Const(signature.len() as u32));
        Job { check, family, place, moment, next, size }
    }

    /// The checks that are waiting, in the order of the text.
    pub fn pending(&self) -> impl ExactSizeIterator<Item = &Job> + DoubleEndedIterator {
        self.schedule.waiting.iter()
    }

    /// Whether the first `count` waiting checks are large enough to be begun in a pool of threads.
    pub fn is_worth_threads(&self, count: usize) -> bool {
        self.schedule.is_worth_threads(count)
    }

    /// The bytes of the clauses of the waiting checks that no [`Scout`] has been given.
    pub fn untried_size(&self) -> usize {
        self.schedule.untried_size
    }

    /// Gives those checks to `scout`, with what it lacks of the signature and the tables. It must be new, or have served
    /// only this development, and must be [debriefed](Development::debrief) before any check is begun.
    pub fn brief(&mut self, scout: &mut Scout, signature: &Signature, clock: Option<Clock>) {
        self.schedule.brief(scout, signature, &self.tables, clock);
    }

    /// Keeps what the scout has found, for when these checks have their turn.
    pub fn debrief(&mut self, scout: &mut Scout) {
        self.schedule.debrief(scout);
    }

    /// Begins the first `count` waiting checks, all at once if the caller runs in a pool of threads.
    /// [`Development::next_check`] then gives their reports, none of which depends on the number of threads.
    pub fn begin_checks(&mut self, signature: &Signature, count: usize, clock: Option<Clock>) -> Batch {
        self.schedule.begin(signature, &self.tables, count, clock)
    }

    /// Ends the next check of the latest batch. If it is cancelled, the rest are undecided, and give no report.
    pub fn next_check(&mut self, signature: &Signature, batch: &mut Batch) -> Option<CheckReport> {
        let mut report = self.schedule.next(signature, &self.tables, batch)?;
        let (plans, holds) = (std::mem::take(&mut report.findings.plans), report.findings.outcome() == Outcome::Holds);
        self.proofs.add(&report.job, || if holds { Evidence::Plans(Arc::new(plans)) } else { Evidence::None });
        self.ledger.conclude(&report.job.check, report.job.family, report.findings.outcome());
        if report.findings.limit == Some(Limit::Cancelled) {
            for job in self.schedule.abandon(batch) {
                self.ledger.conclude(&job.check, job.family, Outcome::Undecided);
            }
        }
        Some(report)
    }

    /// Has lf-totality verify a proof of each claim that has passed its checks since the last call, all at once if the
    /// caller runs in a pool of threads. No check may be waiting, and `checker` must have seen the whole signature.
    ///
    /// Gives the claims that have no proof, unless a mistake that has been found accounts for that.
    pub fn verify(&mut self, signature: &Signature, checker: &Checker) -> Vec<Claim> {
        let failed = self.proofs.verify(signature, &self.tables, checker);
        let in_doubt = if failed.is_empty() { Default::default() } else { self.ledger.in_doubt(&self.tables) };
        let failed = failed.into_iter().map(|position| &self.proofs.claims()[position]);
        failed.filter(|claim| !in_doubt.contains(&claim.job.family)).cloned().collect()
    }

    /// Lends out the verifier's record, if there are theorems and none has been given to it. It must be
    /// [returned](Development::return_theory) before [`Development::verify`].
    pub fn lend_theory(&mut self) -> Option<LentTheory> {
        self.ledger.has_theorems().then(|| self.proofs.lend_theory())?
    }

    /// Takes it back.
    pub fn return_theory(&mut self, lent: LentTheory) {
        self.proofs.return_theory(lent);
    }

    /// Whether [`Development::verify`] has enough to do to be run in a pool of threads.
    pub fn are_proofs_worth_threads(&self) -> bool {
        self.proofs.pending_size() >= SMALLEST_SHARED_SIZE
    }

    /// The claims, their statements and their proofs.
    pub fn proofs(&self) -> &Proofs {
        &self.proofs
    }

    /// What has come of all claims together. It is [`Outcome::Holds`] only if each has been verified or waived.
    pub fn outcome(&self) -> Outcome {
        let is_verified = self.proofs.claims().iter().all(|claim| self.proofs.standing(claim) != Standing::Open);
        self.ledger.outcome().max(if self.schedule.waiting.is_empty() && is_verified {
            Outcome::Holds
        } else {
            Outcome::Undecided
        })
    }

    /// As [`Development::theorems`], as if the verifier had confirmed every check. It guides the prover, and no verdict.
    pub fn checked_theorems(&self) -> Vec<(Const, TheoremStatus)> {
        self.ledger.statuses(&self.tables)
    }

    /// Each family that has a `%total`, in the order of declaration. A check or a proof that is waiting counts as undecided.
    pub fn theorems(&self) -> Vec<(Const, TheoremStatus)> {
        let mut ledger = self.ledger.clone();
        self.pending().for_each(|job| ledger.conclude(&job.check, job.family, Outcome::Undecided));
        let (mut standings, in_doubt) = (FxHashMap::default(), ledger.in_doubt(&self.tables));
        for claim in self.proofs.claims() {
            if (claim.failure.is_some() || claim.theorem.is_none()) && !in_doubt.contains(&claim.job.family) {
                ledger.conclude(&claim.job.check, claim.job.family, Outcome::Undecided);
            }
            if claim.job.check == Check::Total {
                standings.insert(claim.job.family, self.proofs.standing(claim));
            }
        }
        // The ledger only explains: a theorem stands no better than the verifier says.
        let no_better = |(family, status)| match (status, standings.get(&family)) {
            (TheoremStatus::Open, _) | (_, Some(Standing::Proved)) => (family, status),
            (TheoremStatus::Proved | TheoremStatus::RestsOnTrust, Some(Standing::Assumed)) => {
                (family, TheoremStatus::RestsOnTrust)
            }
            _ => (family, TheoremStatus::DependsOnOpen),
        };
        ledger.statuses(&self.tables).into_iter().map(no_better).collect()
    }

    /// All that has been stated, at any moment.
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The tables as they stand.
    pub fn facts<'a>(&'a self, signature: &'a Signature) -> Facts<'a> {
        self.tables.at(signature, self.tables.now())
    }

    /// Where the family's latest directive of one kind names it.
    pub fn stated_at(&self, family: Const, kind: Requirement) -> Option<Place> {
        self.stated_at.get(&(family, kind)).copied()
    }

    /// Whether the directive of this check makes a later claim about the same family.
    pub fn is_replaced(&self, job: &Job) -> bool {
        self.replaced.contains(&job.place)
    }

    /// The first directive that froze the family by name.
    pub fn frozen_at(&self, family: Const) -> Option<Place> {
        self.frozen_at.get(&family).copied()
    }
}

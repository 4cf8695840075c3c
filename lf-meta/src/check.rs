//! The checks that directives ask for. Each is a pure function of the signature and the tables at one moment.

use lf_core::{Const, Metered};
use lf_syntax::directive::Mode;
use lf_unify::Store;
use rustc_hash::FxHashSet;

use crate::coverage;
use crate::findings::{Findings, Problem};
use crate::inspection::{Checked, Clause, FamilyCheck};
use crate::modes::{Groundness, Purpose};
use crate::orders::{Aim, Comparisons, Lemma};
use crate::tables::Facts;
use crate::telescope::Telescope;
use crate::worlds::Worlds;

/// The steps that starting on a clause is worth.
const CLAUSE_COST: u64 = 32;

/// What is to be checked of a family. Whatever the directive states has been recorded before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Check {
    /// That its clauses keep to its `%mode`.
    Modes,
    /// That this later constant does.
    ModesOf(Const),
    /// That the assumptions of this earlier constant suit each mode of their families.
    AssumptionsOf(Const),
    /// Its `%worlds`.
    Worlds,
    /// Its `%terminates`.
    Terminates,
    /// Its `%reduces` with this number, counted from 0.
    Reduces(usize),
    /// A `%covers` with these modes. The family has a world, and no defined family within.
    Covers(Box<[Mode]>),
    /// A `%unique` with these modes, likewise.
    Unique(Box<[Mode]>),
    /// Its `%total`, likewise.
    Total,
}

impl Check {
    /// Runs the check in an empty store.
    pub(crate) fn run<'s>(&self, store: &mut Store<'s>, facts: Facts<'s>, family: Const) -> Findings {
        let mut findings = Findings::default();
        findings.limit = FamilyCheck { store, facts, findings: &mut findings }.run(self, family).err();
        findings
    }
}

impl FamilyCheck<'_, '_> {
    fn run(&mut self, check: &Check, family: Const) -> Checked {
        let facts = self.facts;
        match check {
            Check::Modes => self.inspect_clauses(family, || Groundness::new(Purpose::Modes)),
            Check::ModesOf(constant) => self.inspect(Clause::Constant(*constant), Groundness::new(Purpose::Modes)),
            Check::AssumptionsOf(constant) => {
                let faults = self.faults_of(Clause::Constant(*constant), Groundness::new(Purpose::Modes))?;
                self.findings.faults.extend(faults.into_iter().filter(|it| matches!(it.problem, Problem::TwoModes(_))));
                Ok(())
            }
            Check::Worlds => self.clauses(family).and_then(|clauses| self.worlds(family, &clauses)),
            Check::Terminates => self.termination(family),
            &Check::Reduces(number) => {
                let aim = Aim::Reduction(Lemma { family, number, measure: None });
                let goals = self.derivations(family)?.into_iter().map(|clause| (clause, aim)).collect();
                self.compare_all(&Comparisons { goals, ..Comparisons::default() })
            }
            Check::Covers(modes) => {
                self.findings.coverage =
                    coverage::inputs(self.store, &facts, family, modes, &Default::default(), &mut self.findings.plans)?;
                Ok(())
            }
            Check::Unique(_) => {
                let modes = facts.unique(family).unwrap_or_default();
                self.findings.coverage = coverage::unique(self.store, &facts, family, modes)?;
                let assumptions = self.assumptions(family, family)?;
                self.worlds(family, &assumptions)?;
                let mut clauses = self.clauses(family)?.into_iter().chain(assumptions);
                clauses.try_for_each(|clause| self.inspect(clause, Groundness::new(Purpose::Uniqueness)))
            }
            Check::Total => self.totality(family, facts.modes(family).unwrap_or_default()),
        }
    }

    /// Holds the premises of `clauses` to their worlds, given that of `family`.
    pub(crate) fn worlds(&mut self, family: Const, clauses: &[Clause]) -> Checked {
        let (world, mut compared) = (self.facts.world_of(family), FxHashSet::default());
        clauses.iter().try_for_each(|&clause| self.inspect(clause, Worlds::new(world, &mut compared)))
    }

    /// The clauses that a derivation of a declared family can end in, even if they name it through a definition.
    pub(crate) fn derivations(&mut self, family: Const) -> Checked<Vec<Clause>> {
        self.store.meter().charge(CLAUSE_COST * self.facts.clauses(family).len() as u64)?;
        Ok(self.facts.clauses(family).iter().copied().map(Clause::Constant).collect())
    }

    /// The clauses that search tries for `family`.
    pub(crate) fn clauses(&mut self, family: Const) -> Checked<Vec<Clause>> {
        let target = self.store.signature().entry(family).target.unwrap_or(family);
        self.store.meter().charge(CLAUSE_COST * self.facts.clauses(target).len() as u64)?;
        Ok(self.facts.written_clauses(family).into_iter().map(Clause::Constant).collect())
    }

    /// The assumptions, in the world of `family`, that are of the family `assumed`.
    pub(crate) fn assumptions(&mut self, family: Const, assumed: Const) -> Checked<Vec<Clause>> {
        let mut assumptions = Vec::new();
        for block in self.facts.blocks_assuming(family, assumed) {
            let binders = Telescope::of(self.store.signature(), block.telescope).binders;
            self.store.meter().charge(1 + binders.len() as u64)?;
            let is_wanted = |&position: &usize| self.store.target(binders[position].ty) == Some(assumed);
            assumptions.extend((block.some..binders.len()).filter(is_wanted).map(|at| Clause::Assumption(block, at)));
        }
        Ok(assumptions)
    }
}

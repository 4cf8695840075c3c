//! Whether the `%reduces` that a check has used hold where it has used them.
//!
//! A `%reduces` is checked once: for all derivations, without assumptions, and for the family of its smaller side. A
//! use may need more. So a check first uses them all. Each that it needed is then proved again for that use, and if one
//! cannot be, the check is run again without it.

use lf_core::Const;
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{Aim, Descent};
use crate::calls::Calls;
use crate::findings::{ClauseFault, Problem};
use crate::inspection::{Checked, Clause, FamilyCheck};
use crate::modes::{Groundness, Purpose};
use crate::telescope::{Site, Step};

/// One `%reduces` of a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lemma {
    pub family: Const,
    /// Its position among those of the family.
    pub number: usize,
    /// A family below that of its smaller side, whose objects it is to compare too.
    pub measure: Option<Const>,
}

/// A `%reduces` that a comparison may not use.
#[derive(Clone, Debug)]
pub struct Withheld {
    /// Its family.
    pub family: Const,
    /// Why not.
    pub doubt: Doubt,
}

/// Why a `%reduces` does not hold for one use.
#[derive(Clone, Debug)]
pub enum Doubt {
    /// An assumption that may be in scope breaks it, or a later `%clause` does.
    Broken(Box<ClauseFault>),
    /// The clause with this head substitutes a term that can contain objects of the family being compared.
    Substitutes(Site, Const),
    /// Search may leave an equation about the compared arguments of this head or premise unsolved.
    Postponed(Site),
}

/// A list without repetitions.
#[derive(Debug)]
struct Distinct<T>(Vec<T>, FxHashSet<T>);

impl<T> Default for Distinct<T> {
    fn default() -> Self {
        Distinct(Vec::new(), FxHashSet::default())
    }
}

impl<T: Copy + Eq + std::hash::Hash> Distinct<T> {
    fn add(&mut self, item: T) {
        if self.1.insert(item) {
            self.0.push(item);
        }
    }
}

/// What one run of a check may use, and has used.
#[derive(Debug, Default)]
pub(crate) struct Reliance {
    withheld: FxHashMap<Lemma, Withheld>,
    used: Distinct<Lemma>,
    /// Each family with a `%reduces` that a clause assumes, with that clause.
    assumed: Distinct<(Const, Clause)>,
}

impl Reliance {
    pub(super) fn allows(&self, lemma: Lemma) -> bool {
        !self.withheld.contains_key(&lemma)
    }

    /// Why `lemma` is withheld, for any measure.
    pub(super) fn reason(&self, lemma: Lemma) -> Option<&Withheld> {
        let same = self.withheld.iter().filter(|&(&other, _)| Lemma { measure: None, ..other } == lemma);
        same.min_by_key(|(other, _)| other.measure).map(|(_, withheld)| withheld)
    }

    pub(super) fn note_use(&mut self, lemma: Lemma) {
        self.used.add(lemma);
    }

    pub(super) fn note_assumption(&mut self, family: Const, clause: Clause) {
        self.assumed.add((family, clause));
    }
}

/// The clauses whose comparisons are to be checked together.
#[derive(Default)]
pub(crate) struct Comparisons<'c> {
    pub goals: Vec<(Clause, Aim)>,
    /// The family whose world's assumptions may be in scope.
    pub world: Option<Const>,
    /// The calls, if assumptions may close a cycle among them.
    pub calls: Option<&'c Calls>,
}

impl FamilyCheck<'_, '_> {
    pub(crate) fn compare_all(&mut self, task: &Comparisons<'_>) -> Checked {
        let (mut withheld, before) = (FxHashMap::default(), self.findings.faults.len());
        loop {
            let mut reliance = Reliance { withheld, ..Reliance::default() };
            for &(clause, aim) in &task.goals {
                self.inspect(clause, Descent::new(clause, aim, &mut reliance, task.calls))?;
            }
            if self.findings.faults.len() > before {
                self.findings.faults[before..].iter_mut().for_each(blame_assumption);
                return Ok(());
            }
            let Some((lemma, reason)) = self.first_doubtful(task, &mut reliance)? else { return Ok(()) };
            withheld = reliance.withheld;
            withheld.insert(lemma, reason);
        }
    }

    /// Whether the lemmas are used just as their own checks have shown them: at their own measures, under no assumption
    /// of a family that has one, and where search postpones nothing within them.
    fn hold_as_checked(&self, task: &Comparisons<'_>, reliance: &Reliance) -> bool {
        let world = task.world.and_then(|family| self.facts.world_of(family));
        self.facts.are_reductions_first_order()
            && !self.may_run_late_clause(task)
            && reliance.assumed.0.is_empty()
            && reliance.used.0.iter().all(|lemma| lemma.measure.is_none())
            && world.is_none_or(|world| !self.facts.assumes_reducing(world))
    }

    /// A `%clause` that comes after a `%reduces` is a derivation, but search skips its dependent premises.
    fn may_run_late_clause(&self, task: &Comparisons<'_>) -> bool {
        task.calls.is_some() && self.facts.has_late_clause()
    }

    /// Proves each lemma that was used again, and then those that these proofs use.
    fn first_doubtful(
        &mut self,
        task: &Comparisons<'_>,
        reliance: &mut Reliance,
    ) -> Checked<Option<(Lemma, Withheld)>> {
        let (mut proved, mut assumed) = (Distinct::default(), reliance.assumed.0.len());
        let mut next = if self.hold_as_checked(task, reliance) { reliance.used.0.len() } else { 0 };
        while let Some(&lemma) = reliance.used.0.get(next) {
            let is_trusted = self.facts.reductions(lemma.family).nth(lemma.number).is_some_and(|it| it.is_trusted);
            let mut clauses = if is_trusted { Vec::new() } else { self.derivations(lemma.family)? };
            clauses.extend(task.world.map_or(Ok(Vec::new()), |family| self.assumptions(family, lemma.family))?);
            clauses.extend(reliance.assumed.0.iter().filter(|it| it.0 == lemma.family).map(|it| it.1));
            for clause in clauses {
                if proved.1.contains(&(lemma, clause)) {
                    continue;
                }
                proved.add((lemma, clause));
                let faults = self.faults_of(clause, Descent::new(clause, Aim::Reuse(lemma), reliance, None))?;
                let is_defined = self.store.signature().entry(clause.owner()).body().is_some();
                let is_unchecked = is_defined && self.may_run_late_clause(task);
                if let Some(reason) = faults.into_iter().find_map(|fault| doubt(lemma, fault, is_unchecked)) {
                    return Ok(Some((lemma, reason)));
                }
            }
            next += 1;
            // These proofs may have met further assumptions, which the earlier lemmas must keep to as well.
            if next == reliance.used.0.len() && assumed < reliance.assumed.0.len() {
                (next, assumed) = (0, reliance.assumed.0.len());
            }
        }
        let searched = task.goals.iter().filter(|(_, aim)| !matches!(aim, Aim::Reduction(_))).map(|goal| goal.0);
        let mut clauses = Distinct::default();
        searched.filter(|_| !reliance.used.0.is_empty()).for_each(|clause| clauses.add(clause));
        if !clauses.0.is_empty() {
            proved.0.iter().for_each(|&(_, clause)| clauses.add(clause));
        }
        self.first_postponed(&clauses.0, &reliance.used.0)
    }

    /// Search goes on past an equation that it cannot solve, so a premise that succeeds need not have a derivation.
    fn first_postponed(&mut self, clauses: &[Clause], used: &[Lemma]) -> Checked<Option<(Lemma, Withheld)>> {
        for &clause in clauses {
            for ClauseFault { site, problem, .. } in self.faults_of(clause, Groundness::new(Purpose::Search))? {
                if let Problem::Postponed(family) = problem
                    && let Some(&lemma) = used.iter().find(|lemma| lemma.family == family && lemma.measure.is_none())
                {
                    return Ok(Some((lemma, Withheld { family, doubt: Doubt::Postponed(site) })));
                }
            }
        }
        Ok(None)
    }
}

/// What a fault in the second proof of `lemma` says against it. One that its own check has too is reported there.
fn doubt(lemma: Lemma, fault: ClauseFault, is_unchecked: bool) -> Option<Withheld> {
    let Problem::NoReduction(unproved) = &fault.problem else { return None };
    let doubt = match (&unproved.withheld, lemma.measure) {
        (Some(withheld), _) => return Some(withheld.clone()),
        (None, Some(measure)) => Doubt::Substitutes(fault.site, measure),
        (None, None) if is_unchecked || fault.site.path.contains(&Step::Domain) => Doubt::Broken(Box::new(fault)),
        (None, None) => return None,
    };
    Some(Withheld { family: lemma.family, doubt })
}

/// A comparison that fails because an assumption breaks a `%reduces` is the fault of that assumption.
fn blame_assumption(fault: &mut ClauseFault) {
    if let Problem::NoDecrease(unproved) | Problem::NoReduction(unproved) = &fault.problem
        && let Some(Withheld { doubt: Doubt::Broken(cause), .. }) = &unproved.withheld
    {
        *fault = (**cause).clone();
    }
}

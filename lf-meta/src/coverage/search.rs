//! The search for missing cases: match, or else split and go on with each case.
//!
//! Coverage is undecidable, so which theorems pass depends on what is split. The choices here are Twelf's.

use lf_core::{Const, Limit, Meter, Metered};
use lf_totality::tables::Sieve;
use lf_unify::{Args, Meta, Store};

use super::contraction::{Contraction, twin_output};
use super::describe;
use super::goal::{Conclusion, Goal, Side};
use super::matching::{Clause, Comparison, Fit, mismatch};
use super::plan::{Plan, path_to};
use super::problem::{Case, Missing};
use super::sifting::{MANY, sift};
use super::split::{Choice, Sieves, Site, is_plainly_recursive};
use super::variables::GoalVariables;
use crate::tables::{Block, Facts, World};

/// The search stops after so many missing cases.
const MAX_CASES: usize = 100;

/// The most splits in a row, and the most in all, that are tried for one case beyond Twelf's.
const MAX_FURTHER_DEPTH: u32 = 4;
const MAX_FURTHER_SPLITS: u32 = 1000;

/// How `clauses` and the assumptions of its world cover `goal`, or the cases that they leave out. Adds to `unique` the
/// families whose `%unique` it uses.
pub(super) fn cover(
    store: &mut Store,
    facts: &Facts,
    goal: &Goal,
    clauses: &[Clause],
    sieves: &Sieves,
    unique: &mut Vec<Const>,
) -> Result<Result<Plan, Missing>, Limit> {
    let assumes = |world: &World| world.assumed.contains(goal.family.0);
    let world_has_clauses = goal.side == Side::Inputs && facts.world_of(goal.family).is_some_and(assumes);
    let sieve = (clauses.len() > MANY).then(|| Sieve::new(clauses.iter().map(|clause| clause.args).collect()));
    let mark = store.mark();
    let mut search = Search {
        store,
        facts,
        goal,
        clauses,
        sieve,
        sieves,
        world_has_clauses,
        contraction: Contraction::default(),
        split: Vec::new(),
        missing: Vec::new(),
        plan: Plan::Evident,
        matches: 0,
        guessing: false,
        probe: None,
    };
    let outcome = search.cover(&clauses.iter().collect::<Vec<_>>());
    unique.extend(search.contraction.used().filter(|family| !unique.contains(family)).collect::<Vec<_>>());
    let (cases, plan) = (search.missing, search.plan);
    store.undo(mark);
    match outcome {
        Ok(()) if cases.is_empty() => Ok(Ok(plan)),
        Ok(()) => Ok(Err(Missing { complete: cases.len() < MAX_CASES, cases })),
        // One missing case settles the matter.
        Err(Limit::Work | Limit::Memory) if !cases.is_empty() => Ok(Err(Missing { complete: false, cases })),
        Err(limit) => Err(limit),
    }
}

struct Search<'a, 's> {
    store: &'a mut Store<'s>,
    facts: &'a Facts<'a>,
    goal: &'a Goal,
    clauses: &'a [Clause],
    /// Those, if they are many.
    sieve: Option<Sieve<Args>>,
    sieves: &'a Sieves,
    /// Whether an assumption of the world may cover a case.
    world_has_clauses: bool,
    contraction: Contraction,
    /// The variables whose splitting has led to the present case.
    split: Vec<Meta>,
    missing: Vec<Case>,
    /// How the last case was covered, if it was.
    plan: Plan,
    /// How many cases have been matched.
    matches: usize,
    /// Whether this case comes of a split that no clause asked for.
    guessing: bool,
    probe: Option<Probe>,
}

/// An attempt to cover a case by splits that may go on for ever. What it misses is not recorded.
#[derive(Clone, Copy)]
struct Probe {
    depth_left: u32,
    splits_left: u32,
    has_failed: bool,
}

impl Metered for Search<'_, '_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self.store.meter()
    }
}

impl<'a> Search<'a, '_> {
    /// Records what is missing of the present case. Clauses other than `candidates` are known to clash with it.
    fn cover(&mut self, candidates: &[&'a Clause]) -> Result<(), Limit> {
        self.plan = Plan::Evident;
        if self.contraction.refutes(self.store, self.facts, self.goal)? {
            return Ok(());
        }
        let (mut live, mut blockers) = (Vec::new(), Vec::new());
        let sifted = self.sift(candidates.len())?;
        for &clause in sifted.as_deref().unwrap_or(candidates) {
            match self.try_clause(clause, &mut blockers)? {
                None => return Ok(()),
                Some(Fit::Clash) => {}
                Some(Fit::Blocked | Fit::Agrees) => live.push(clause),
            }
        }
        let mut collected = None;
        if self.world_has_clauses {
            let collected = collected.insert(GoalVariables::of_goal(self.store, self.goal)?);
            if self.try_assumptions(collected, &mut blockers)? {
                return Ok(());
            }
        }
        self.latest_first(&mut blockers, collected)?;
        for &variable in &blockers {
            if let Some((site, world)) = self.site(variable)?
                && let Some(cases) = site.cases(self.store, &world)?
            {
                return self.cover_each(&site, &cases, &live, MAX_CASES);
            }
        }
        self.guess(&live, &blockers)
    }

    /// The clauses that may fit the present case, if they are found to be fewer than `known`.
    fn sift(&mut self, known: usize) -> Result<Option<Vec<&'a Clause>>, Limit> {
        let Some(sieve) = self.sieve.as_mut().filter(|_| known > Sieve::<Args>::FEW) else { return Ok(None) };
        let numbers = sift(self.store, sieve, self.goal.conclusion.args, self.goal.examined.iter().copied())?;
        Ok((numbers.len() < known).then(|| numbers.into_iter().map(|number| &self.clauses[number]).collect()))
    }

    /// A variable to split, with the blocks of the world that have cases for it.
    fn site(&mut self, variable: Meta) -> Result<Option<(Site<'a>, Vec<Block>)>, Limit> {
        let Some(mut site) = Site::new(self.store, self.facts, variable)? else { return Ok(None) };
        site.sieves = Some(self.sieves);
        let world = self.facts.blocks_assuming(self.goal.family, site.family);
        Ok(Some((site, world)))
    }

    /// `None` if the clause covers the case.
    fn try_clause(&mut self, clause: &Clause, blockers: &mut Vec<Meta>) -> Result<Option<Fit>, Limit> {
        self.meter().charge(1)?;
        let fit = Comparison::of_all(blockers).fit(self.store, clause, self.goal)?;
        if fit == Fit::Agrees && mismatch(self.store, clause, self.goal)?.is_none() {
            self.matches += 1;
            self.plan = clause.constant.map_or(Plan::Evident, Plan::Clause);
            return Ok(None);
        }
        Ok(Some(fit))
    }

    /// Whether an assumption covers the case. Only the block instances that it mentions are known to be there.
    fn try_assumptions(&mut self, collected: &GoalVariables, blockers: &mut Vec<Meta>) -> Result<bool, Limit> {
        for param in collected.blocks.iter().flat_map(|instance| instance.params()) {
            let ty = self.store.param_type(param);
            if self.store.target(ty) == Some(self.goal.family)
                && self.try_clause(&Clause::of_type(self.store, ty), blockers)?.is_none()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A variable comes after those in its type, so a derivation is split before its indices, which that refines too.
    fn latest_first(&mut self, variables: &mut Vec<Meta>, collected: Option<GoalVariables>) -> Result<(), Limit> {
        variables.sort_unstable();
        variables.dedup();
        if variables.len() > 1 {
            let mut ordered = collected.map_or_else(|| GoalVariables::of_goal(self.store, self.goal), Ok)?.variables;
            ordered.retain(|variable| variables.binary_search(variable).is_ok());
            ordered.reverse();
            *variables = ordered;
        }
        Ok(())
    }

    /// Covers each case of a split, until `enough` cases are missing.
    fn cover_each(&mut self, site: &Site, cases: &[Choice], live: &[&'a Clause], enough: usize) -> Result<(), Limit> {
        let mark = self.store.mark();
        let (path, mut plans) = (path_to(self.store, self.goal, site.variable)?, Vec::with_capacity(cases.len()));
        self.split.push(site.variable);
        for &choice in cases {
            if self.missing.len() >= enough || self.probe.is_some_and(|probe| probe.has_failed) {
                break;
            }
            site.enter(self.store, choice)?;
            self.deeper(|search| search.cover(live))?;
            plans.push((choice, std::mem::take(&mut self.plan)));
            self.store.undo(mark);
        }
        self.split.pop();
        self.plan = Plan::Split { path, cases: plans };
        Ok(())
    }

    /// No clause asks for a split that can be made; `stuck` are those that cannot. The case may still be empty, or
    /// fall into finitely many that are covered.
    fn guess(&mut self, live: &[&'a Clause], stuck: &[Meta]) -> Result<(), Limit> {
        let Some((site, cases)) = self.smallest_finite_split()? else { return self.split_further(live, stuck) };
        let (missing, matches) = (self.missing.len(), self.matches);
        let outermost = !std::mem::replace(&mut self.guessing, true);
        let only_assumptions = cases.iter().all(|case| matches!(case, Choice::Assumption(..)));
        self.cover_each(
            &site,
            &cases,
            live,
            if live.is_empty() && !only_assumptions { missing + 1 } else { MAX_CASES },
        )?;
        self.guessing = !outermost;
        // If the guess led to no clause, one clause for the whole case is what is missing, unless no clause could do.
        let found = &self.missing[missing..];
        let needs_blocks =
            (only_assumptions || cases.len() == 1) && found.iter().all(|case| case.assumptions().next().is_some());
        if !found.is_empty() && !needs_blocks && (live.is_empty() || outermost && self.matches == matches) {
            self.missing.truncate(missing);
            self.record(stuck)?;
        }
        Ok(())
    }

    fn smallest_finite_split(&mut self) -> Result<Option<(Site<'a>, Vec<Choice>)>, Limit> {
        let examined = GoalVariables::examined(self.store, self.goal)?;
        let (mut best, mut bound) = (None, usize::MAX);
        for variable in GoalVariables::of_goal(self.store, self.goal)?.variables {
            if bound > 0
                && examined.has(variable)
                && !is_plainly_recursive(self.store, self.facts, variable)
                && let Some((site, world)) = self.site(variable)?
                && let Some(cases) = site.finite_cases(self.store, &world, bound)?
            {
                bound = cases.len();
                best = Some((site, cases));
            }
        }
        Ok(best)
    }

    /// Where Twelf would apply `%unique` to an output, which is unsound, further splitting of the inputs may do instead.
    fn split_further(&mut self, live: &[&'a Clause], stuck: &[Meta]) -> Result<(), Limit> {
        if let Some(probe) = self.probe {
            return self.try_each_split(live, probe).map(drop);
        }
        if twin_output(self.store, self.facts, self.goal)?.is_some() {
            for depth_left in 1..=MAX_FURTHER_DEPTH {
                let probe = Probe { depth_left, splits_left: MAX_FURTHER_SPLITS, has_failed: false };
                let is_covered = self.try_each_split(live, probe)?;
                self.probe = None;
                if is_covered {
                    return Ok(());
                }
            }
        }
        self.record(stuck)
    }

    /// Whether splitting some derivation among the inputs covers the case.
    fn try_each_split(&mut self, live: &[&'a Clause], mut probe: Probe) -> Result<bool, Limit> {
        for variable in GoalVariables::examined(self.store, self.goal)?.variables.into_iter().rev() {
            let (Some(depth_left), Some(splits_left)) =
                (probe.depth_left.checked_sub(1), probe.splits_left.checked_sub(1))
            else {
                break;
            };
            let ty = self.store.meta_type(variable)?;
            if !Conclusion::of(self.store, ty).args.is_empty()
                && let Some((site, world)) = self.site(variable)?
                && let Some(cases) = site.cases(self.store, &world)?
            {
                self.probe = Some(Probe { depth_left, splits_left, has_failed: false });
                self.cover_each(&site, &cases, live, MAX_CASES)?;
                let tried = self.probe.expect("a probe lasts until its first split returns");
                probe.splits_left = tried.splits_left;
                if !tried.has_failed {
                    self.probe = Some(probe);
                    return Ok(true);
                }
            }
        }
        self.probe = Some(Probe { has_failed: true, ..probe });
        Ok(false)
    }

    fn record(&mut self, stuck: &[Meta]) -> Result<(), Limit> {
        let case = describe::case(self.store, self.goal, self.clauses, &self.split, stuck)?;
        let unique_output = twin_output(self.store, self.facts, self.goal)?;
        self.missing.push(Case { unique_output, unique_elsewhere: self.contraction.withheld(), ..case });
        Ok(())
    }
}

//! Runs one search, and keeps what the messages will need once its store is gone.

use std::ops::ControlFlow;

use lf_core::{Limit, Meter, Metered};
use lf_elab::Names;
use lf_elab::twelf::{Goal, Store};
use lf_search::internal::{Observer, Program, Rule, Search, Stop, Subgoal};

use super::Answer;
use super::show::Viewer;

/// How many of the goals around the last one, and how many of its assumptions, a message shows.
const GOALS_SHOWN: usize = 5;
const ASSUMPTIONS_SHOWN: usize = 6;

/// What to look for.
pub(super) struct Plan<'a> {
    pub names: &'a Names,
    pub goal: &'a Goal,
    pub steps: u64,
    /// The number of answers at which to stop.
    pub tries: Option<u64>,
    /// With fewer answers than this, the caller will ask where the search got stuck.
    pub needed: u64,
    /// The name under which an answer shows its proof.
    pub proof: Option<&'a str>,
}

/// Takes each answer, and says whether to go on.
pub(super) type Audience<'a> = &'a mut dyn FnMut(Answer) -> ControlFlow<()>;

pub(super) struct Outcome {
    pub found: u64,
    pub steps: u64,
    pub end: End,
}

pub(super) enum End {
    /// No more answers were wanted.
    Satisfied,
    /// There are no more answers. If they were too few, this may be the deepest goal that no clause matched.
    Complete(Option<Situation>),
    /// The search was stopped, perhaps at this goal.
    Stopped(Stop, Option<Situation>),
}

/// A goal in its surroundings.
pub(super) struct Situation {
    /// The goal, the one that it is a subgoal of, and so on; never none.
    pub goals: Vec<(Subgoal, String)>,
    /// The first goal's latest assumptions, the latest first.
    pub assumptions: Vec<String>,
    pub has_more_assumptions: bool,
}

impl Situation {
    /// The clause that asks for the goal.
    pub fn premise_of(&self) -> Option<Rule> {
        self.goals[0].0.premise_of
    }
}

impl Plan<'_> {
    /// Searches, and calls `when_satisfied` if it stops at an answer.
    pub fn run<'a, 's>(
        &self,
        store: &'a mut Store<'s>,
        program: &'a mut Program,
        observer: Option<&'a mut dyn Observer>,
        mut audience: Option<Audience<'_>>,
        when_satisfied: impl FnOnce(&mut Search<'a, 's>),
    ) -> Result<Outcome, Limit> {
        let mut search = Search::new(store, program, self.goal.ty, self.steps)?;
        if let Some(observer) = observer {
            search.observe(observer);
        }
        let (mut found, mut steps) = (0, 0);
        let end = loop {
            let next = search.next_answer();
            steps = steps.max(search.steps());
            match next {
                Ok(true) => found += 1,
                Ok(false) if found >= self.needed => break End::Complete(None),
                Ok(false) => {
                    let rewound = search.rewind_to_deepest_unmatched().ok().flatten();
                    break End::Complete(rewound.and_then(|mut search| self.situation(&mut search)));
                }
                Err(stop) => break End::Stopped(stop, self.situation(&mut search)),
            }
            let mut flow = ControlFlow::Continue(());
            if let Some(audience) = &mut audience {
                flow = audience(Answer::read(&mut search, self.names, self.goal, self.proof, (found, self.steps))?);
            }
            if flow.is_break() || self.tries == Some(found) {
                when_satisfied(&mut search);
                break End::Satisfied;
            }
        };
        Ok(Outcome { found, steps, end })
    }

    /// Where the search stands. That may be at the memory limit, or cancelled, so showing it has a meter of its own.
    fn situation(&self, search: &mut Search<'_, '_>) -> Option<Situation> {
        let mut limits = lf_core::Limits::default();
        limits.memory = limits.memory.saturating_add(search.store().meter().limits().memory);
        let meter = std::mem::replace(search.store().meter(), Meter::new(limits));
        let situation = self.describe(search);
        *search.store().meter() = meter;
        situation.ok().flatten()
    }

    fn describe(&self, search: &mut Search<'_, '_>) -> Result<Option<Situation>, Limit> {
        let subgoals: Vec<Subgoal> = search.goals().take(GOALS_SHOWN).collect();
        let Some(context) = subgoals.first().map(|subgoal| subgoal.context) else { return Ok(None) };
        let assumed = search.assumptions(ASSUMPTIONS_SHOWN + 1)?;
        let store = search.store();
        let mut viewer = Viewer::new(self.names, store, self.goal)?;
        let goals = subgoals.into_iter().map(|it| Ok((it, viewer.goal(store, it.context, it.goal)?)));
        let goals = goals.collect::<Result<_, Limit>>()?;
        let assumptions = assumed.iter().take(ASSUMPTIONS_SHOWN).map(|&ty| viewer.goal(store, context, ty));
        let assumptions = assumptions.collect::<Result<_, Limit>>()?;
        Ok(Some(Situation { goals, assumptions, has_more_assumptions: assumed.len() > ASSUMPTIONS_SHOWN }))
    }
}

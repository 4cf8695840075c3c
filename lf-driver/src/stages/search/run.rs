//! Runs one search, and keeps what the messages will need once its store is gone.

use lf_core::{Limit, Meter, Metered};
use lf_elab::Names;
use lf_elab::twelf::{Goal, SearchPrinter};
use lf_search::{Observer, Program, Search, Stop};
use lf_syntax::Place;
use lf_unify::Store;

use crate::options::Options;
use crate::wording::search::{Answer, Situation};

/// How many of the goals around the last one, and how many of its assumptions, a message shows.
const OUTER_GOALS_SHOWN: usize = 4;
const ASSUMPTIONS_SHOWN: usize = 6;
/// What writing a byte of an answer counts for against the work limit.
const WORK_PER_BYTE: u64 = 8;
/// Beyond so many bytes each, answers are held to a byte for so many steps of search, though to no less than the least.
const FREE_BYTES: usize = 256;
const STEPS_PER_BYTE: u64 = 50;
const LEAST_BYTES: usize = 64 << 10;
/// About what a node takes, and what an answer takes besides its lines.
const BYTES_PER_NODE: usize = 4;
const BYTES_PER_ANSWER: usize = 16;
const MOST_CONSTRAINTS: usize = 20;

/// About how much text the answers of a search that may take `steps` steps may come to.
fn text_allowance(steps: u64) -> usize {
    (u32::try_from(steps / STEPS_PER_BYTE).unwrap_or(u32::MAX) as usize).max(LEAST_BYTES)
}

/// The text of the answers so far. It is no work of the search, unless the answers grow.
#[derive(Default)]
pub(super) struct Written {
    bytes: usize,
    /// What lies beyond each answer's own [`FREE_BYTES`].
    excess: usize,
}

impl Written {
    /// Counts an answer, and says why there can be no more, if so.
    pub fn add(&mut self, answer: &Answer, options: &Options) -> Option<Stop> {
        let bytes = BYTES_PER_ANSWER + answer.lines.iter().map(String::len).sum::<usize>();
        (self.bytes, self.excess) = (self.bytes + bytes, self.excess + bytes.saturating_sub(FREE_BYTES));
        let is_too_much = self.bytes as u64 > options.limits.work / WORK_PER_BYTE;
        let has_grown = self.excess > text_allowance(options.max_search);
        has_grown.then_some(Stop::Exhausted).or(is_too_much.then_some(Stop::Limit(Limit::Work)))
    }
}

/// What to look for.
pub(super) struct SearchPlan<'a> {
    pub names: &'a Names,
    pub line_of: &'a dyn Fn(Place) -> usize,
    pub goal: &'a Goal,
    pub steps: u64,
    /// The number of answers at which to stop.
    pub tries: Option<u64>,
    /// With fewer answers than this, the caller will ask where the search got stuck.
    pub needed: u64,
    /// The name under which an answer shows its proof.
    pub proof: Option<&'a str>,
}

/// Takes the answers.
pub(super) type Audience<'a> = &'a mut dyn FnMut(Answer) -> Reply;

/// What an audience says to an answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reply {
    Next,
    /// The search is to go on, but only to count.
    JustCount,
    Enough,
    /// The answers have taken all the text that is allowed.
    Overflow(Stop),
}

pub(super) struct SearchOutcome {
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

impl<'p> SearchPlan<'p> {
    pub fn printer(&self, store: &mut Store<'_>) -> Result<SearchPrinter<'p>, Limit> {
        SearchPrinter::new(self.names, self.line_of, self.goal, store)
    }

    /// Searches, and calls `when_satisfied` if it stops at an answer.
    pub fn run<'a, 's>(
        &self,
        store: &'a mut Store<'s>,
        program: &'a mut Program,
        observer: Option<&'a mut dyn Observer>,
        mut audience: Option<Audience<'_>>,
        when_satisfied: impl FnOnce(&mut Search<'a, 's>),
    ) -> Result<SearchOutcome, Limit> {
        let mut search = Search::new(store, program, self.goal.ty, self.steps)?;
        if let Some(observer) = observer {
            search.observe(observer);
        }
        let mut found = 0;
        let mut steps;
        let end = loop {
            let next = search.next_answer();
            steps = search.steps();
            match next {
                Ok(true) => found += 1,
                Ok(false) if found >= self.needed => break End::Complete(None),
                Ok(false) => {
                    let rewound = search.rewind_to_deepest_unmatched().ok().flatten();
                    break End::Complete(rewound.and_then(|mut search| self.situation(&mut search)));
                }
                Err(stop) => break End::Stopped(stop, self.situation(&mut search)),
            }
            let reply = match &mut audience {
                Some(audience) => audience(self.answer(&mut search, found)?),
                None => Reply::JustCount,
            };
            if reply == Reply::Enough || self.tries == Some(found) {
                when_satisfied(&mut search);
                break End::Satisfied;
            }
            match reply {
                Reply::JustCount => audience = None,
                Reply::Overflow(stop) => break End::Stopped(stop, self.situation(&mut search)),
                Reply::Next | Reply::Enough => {}
            }
        };
        Ok(SearchOutcome { found, steps, end })
    }

    /// The answer at which `search` stands.
    fn answer(&self, search: &mut Search<'_, '_>, number: u64) -> Result<Answer, Limit> {
        let &SearchPlan { names, goal, proof, steps, .. } = self;
        let mut printer = self.printer(search.store())?;
        let mut values: Vec<_> =
            goal.variables.iter().map(|&(name, value)| (names.symbols().text(name), value)).collect();
        if let Some(name) = proof {
            values.push((name, search.proof()?));
        }
        let nodes = text_allowance(steps) / BYTES_PER_NODE / values.len().max(1);
        let (store, mut lines) = (search.store(), Vec::new());
        for (name, value) in values {
            if !printer.is_called(store, value, name)? {
                lines.push(format!("{name} = {}", printer.closed(store, value, nodes)?));
            }
        }
        let constraints = printer.constraints(store, MOST_CONSTRAINTS)?;
        lines.extend(constraints.into_iter().map(|equation| format!("provided {equation}")));
        Ok(Answer { number, lines })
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
        let subgoals: Vec<_> = search.goals().take(1 + OUTER_GOALS_SHOWN).collect();
        let Some((last, outer)) = subgoals.split_first() else { return Ok(None) };
        let assumed = search.assumptions(ASSUMPTIONS_SHOWN + 1)?;
        let store = search.store();
        let mut printer = self.printer(store)?;
        let mut show = |context, ty| printer.goal(store, context, ty);
        Ok(Some(Situation {
            goal: show(last.context, last.goal)?,
            premise_of: last.premise_of,
            assumptions: assumed
                .iter()
                .take(ASSUMPTIONS_SHOWN)
                .map(|&ty| show(last.context, ty))
                .collect::<Result<_, _>>()?,
            has_more_assumptions: assumed.len() > ASSUMPTIONS_SHOWN,
            needed_for: outer.iter().map(|it| show(it.context, it.goal)).collect::<Result<_, _>>()?,
            depth: last.depth as usize,
        }))
    }
}

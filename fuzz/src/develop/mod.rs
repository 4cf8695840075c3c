//! Generates small Twelf developments that `lf` accepts.
//!
//! Each declaration and directive is random, and is kept if `lf` accepts it. Nothing here knows whether a claim is
//! true, so a development holds whatever `lf` can be led to believe.

mod claims;
mod clauses;
mod data;
mod declare;
mod programs;
mod relations;
mod terms;
mod text;
mod theory;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use lf_driver::{Dialect, Options, Session, Severity};

use crate::choices::Choices;
use terms::Draft;
pub use theory::Dice;
use theory::{Aim, Style, Theory};

/// The most steps after the sorts. Each adds a family or two, a definition or a directive.
const STEPS: usize = 10;
/// How often a step starts again if no claim is accepted.
const ATTEMPTS: usize = 5;
const AFTERTHOUGHTS: usize = 4;
/// A longer declaration is seldom well typed, and is costly to check and to examine.
const LONGEST_LINE: usize = 1000;
/// The bytes that one development takes: its style, and a seed for the sorts and for each step.
pub const INPUT_BYTES: usize = 17 + 4 * (1 + STEPS);

/// An empty signature, under limits that end a hopeless check at once.
pub fn session() -> Session {
    let mut options = Options::default();
    (options.limits.work, options.limits.memory, options.jobs) = (200_000, 64 << 20, 1);
    Session::new(options)
}

/// Loads a text, and gives whether it passes every check but the verifier's, which would hide the faults of lf-meta.
pub fn passes_checks(session: &mut Session, text: &str) -> bool {
    let file = session.read(|reader| Some(reader.sources.add("development".into(), text.into(), Dialect::Twelf)));
    session.check_part(file.expect("nothing is read from a file"), 0, usize::MAX);
    session.take_diagnostics().iter().all(|message| message.severity == Severity::Warning)
        && session.summary().skipped == 0
}

/// The text of a development, with one declaration on each line.
pub fn development(input: &[u8]) -> String {
    Author::finished(input).state.text
}

/// The same, and some more constants and blocks, which `lf` has not seen. They would make many of its claims false.
pub fn development_and_afterthoughts(input: &[u8]) -> (String, Vec<String>) {
    let mut author = Author::finished(input);
    let lines = (0..AFTERTHOUGHTS).map(|number| author.afterthought(number)).collect();
    (author.state.text, lines)
}

/// A signature whose last constant has the type `a M … -> a N …`, with free variables, if it comes out well typed.
pub fn equation(input: &[u8]) -> Option<String> {
    let mut choices = Choices::new(input);
    let mut author = Author::new(&mut choices);
    author.dice = Dice::new(choices.seed().unwrap_or(0));
    (0..if author.style.definitions { 4 } else { 0 }).for_each(|_| _ = author.definition());
    (0..ATTEMPTS).find_map(|_| author.equation()).map(|()| author.state.text)
}

/// What has been accepted so far.
#[derive(Clone)]
struct State {
    session: Rc<Session>,
    text: String,
    theory: Theory,
}

impl State {
    /// The session after a line, if that is accepted.
    fn after(&self, line: &str) -> Option<Session> {
        let mut session = (line.len() <= LONGEST_LINE).then(|| Session::clone(&self.session))?;
        let is_accepted = catch_unwind(AssertUnwindSafe(|| passes_checks(&mut session, line)))
            .unwrap_or_else(|_| panic!("lf crashes on the last line:\n{}{line}", self.text));
        is_accepted.then_some(session)
    }

    /// Keeps a line if it is accepted.
    fn add(&mut self, line: &str) -> bool {
        let Some(session) = self.after(line) else { return false };
        self.session = session.into();
        self.text.extend([line, "\n"]);
        true
    }
}

struct Author {
    style: Style,
    dice: Dice,
    state: State,
}

impl Author {
    fn finished(input: &[u8]) -> Author {
        let mut choices = Choices::new(input);
        let mut author = Author::new(&mut choices);
        for seed in std::iter::from_fn(|| choices.seed()).take(STEPS) {
            author.dice = Dice::new(seed);
            author.step();
        }
        author
    }

    fn afterthought(&mut self, number: usize) -> String {
        let (family, is_block) = (self.dice.below(self.state.theory.families.len()), self.dice.percent(40));
        let mut draft = self.draft();
        if is_block {
            return format!("%block later{number} : {}.\n", draft.block(family));
        }
        let (premises, head) = draft.clause(family, None);
        format!("later{number} : {}.\n", head.under_pis(premises))
    }

    /// Starts with the sorts.
    fn new(choices: &mut Choices<'_>) -> Author {
        let (style, dice) = (Style::new(choices), Dice::new(choices.seed().unwrap_or(0)));
        let state = State { session: session().into(), text: String::new(), theory: Theory::default() };
        let mut author = Author { style, dice, state };
        author.sorts();
        author
    }

    fn step(&mut self) {
        let (style, relations) = (self.style, self.state.theory.relations());
        let later = relations.len().min(1);
        let weights = [40, 60 * later, 35 * later * usize::from(style.repeats), 10 * usize::from(style.definitions)];
        let aim = *self.dice.pick(&Aim::ALL).filter(|_| self.dice.percent(15)).unwrap_or(&style.aim);
        let step = self.dice.weighted(&weights);
        for _ in 0..ATTEMPTS {
            let before = self.state.clone();
            let is_done = match step {
                _ if style.programs => self.program_part(style.aim),
                0 => self.relations(aim),
                1 => self.composition(aim),
                2 => self.repeat(aim, &relations),
                _ => self.definition(),
            };
            if is_done.is_some() {
                return;
            }
            self.state = before;
        }
    }

    fn draft(&mut self) -> Draft<'_> {
        Draft::new(&self.state.theory, self.style, &mut self.dice, String::new())
    }

    /// The most cohesive of some drafts.
    fn best<T>(&mut self, mut write: impl FnMut(&mut Self) -> T, cohesion: impl Fn(&T) -> isize) -> T {
        (0..self.style.drafts).map(|_| write(self)).max_by_key(cohesion).expect("there is a draft")
    }
}

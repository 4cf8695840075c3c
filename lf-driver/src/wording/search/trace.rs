//! A trace of bounded length.

use std::ops::ControlFlow;

use lf_core::{Const, Limit};
use lf_elab::twelf::SearchPrinter;
use lf_search::{Event, Observer, Rule, Subgoal};
use lf_unify::Store;

const MOST_LINES: usize = 1000;
/// Deeper goals are not indented further. Their numbers still tell their depth.
const DEEPEST_INDENT: usize = 20;

pub(crate) struct Tracer<'a> {
    printer: SearchPrinter<'a>,
    family: Option<Const>,
    lines: usize,
    write: &'a dyn Fn(&str),
}

impl<'a> Tracer<'a> {
    pub fn new(printer: SearchPrinter<'a>, family: Option<Const>, write: &'a dyn Fn(&str)) -> Self {
        Tracer { printer, family, lines: 0, write }
    }

    fn line(&mut self, store: &mut Store<'_>, event: Event, subgoal: Subgoal) -> Result<String, Limit> {
        let word = match event {
            Event::Goal => "goal",
            Event::Matched(_) => "by",
            Event::Proved => "proved",
            Event::Failed => "failed",
            Event::Retry => "retry",
        };
        let text = match event {
            Event::Matched(Rule::Constant(clause)) => self.printer.constant(clause),
            Event::Matched(Rule::Assumption) => "an assumption".into(),
            Event::Matched(Rule::Domain) => "its constraint domain".into(),
            _ => self.printer.goal(store, subgoal.context, subgoal.goal)?,
        };
        let indent = 2 * DEEPEST_INDENT.min(subgoal.depth as usize);
        Ok(format!("{:indent$}[{}] {word:6} {text}", "", subgoal.depth))
    }
}

impl Observer for Tracer<'_> {
    fn observe(&mut self, store: &mut Store<'_>, event: Event, subgoal: Subgoal) -> ControlFlow<()> {
        if self.family.is_some_and(|family| family != subgoal.family) {
            return ControlFlow::Continue(());
        }
        if self.lines == MOST_LINES {
            (self.write)(&format!("the trace ends after {MOST_LINES} lines; the search goes on"));
            return ControlFlow::Break(());
        }
        // The search meets the same limit at its next step.
        let Ok(line) = self.line(store, event, subgoal) else { return ControlFlow::Break(()) };
        (self.write)(&line);
        self.lines += 1;
        ControlFlow::Continue(())
    }
}

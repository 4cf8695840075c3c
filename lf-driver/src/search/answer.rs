//! An answer, as text.

use lf_core::Limit;
use lf_elab::Names;
use lf_elab::twelf::Goal;
use lf_search::internal::Search;

use super::show::Viewer;
use crate::{Diagnostic, Severity};

/// Showing an answer is charged to its search, which bounds the output of an endless one.
const STEPS_PER_BYTE: u64 = 50;
const BYTES_PER_ANSWER: usize = 200;
/// However low the limit is, so many nodes of a term are shown.
const LEAST_NODES: usize = 10_000;
const MOST_CONSTRAINTS: usize = 20;

/// One answer to a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// Its position among the answers, from 1.
    pub number: u64,
    /// `X = M` for each variable that has a value, then the proof if it was asked for, then `provided M = N` for each
    /// constraint that is left.
    pub lines: Vec<String>,
}

impl Answer {
    /// The answer at which `search` stands, which may take `steps` steps in all.
    pub(super) fn read(
        search: &mut Search<'_, '_>,
        names: &Names,
        goal: &Goal,
        proof: Option<&str>,
        (number, steps): (u64, u64),
    ) -> Result<Answer, Limit> {
        let mut viewer = Viewer::new(names, search.store(), goal)?;
        let mut values: Vec<_> =
            goal.variables.iter().map(|&(name, value)| (names.symbols().text(name), value)).collect();
        if let Some(name) = proof {
            values.push((name, search.proof()?));
        }
        let nodes = usize::try_from(steps / STEPS_PER_BYTE / 4).unwrap_or(usize::MAX / 2) / values.len().max(1);
        let (store, mut lines) = (search.store(), Vec::new());
        for (name, value) in values {
            if !viewer.is_called(store, value, name)? {
                lines.push(format!("{name} = {}", viewer.closed(store, value, nodes.max(LEAST_NODES))?));
            }
        }
        let constraints = viewer.constraints(store, MOST_CONSTRAINTS)?;
        lines.extend(constraints.into_iter().map(|equation| format!("provided {equation}")));
        let bytes = BYTES_PER_ANSWER + lines.iter().map(String::len).sum::<usize>();
        search.charge(bytes as u64 * STEPS_PER_BYTE);
        Ok(Answer { number, lines })
    }

    /// The answer as a message of one line. No name holds a period, so periods can part its lines.
    pub(super) fn to_note(&self) -> Diagnostic {
        let lines = if self.lines.is_empty() { "yes".into() } else { self.lines.join(". ") };
        Diagnostic::new(Severity::Note, "answer", format!("answer {}: {lines}.", self.number))
    }
}

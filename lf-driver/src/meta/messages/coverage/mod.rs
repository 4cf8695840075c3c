//! The words for what coverage and `%unique` find.

mod excuses;
mod inputs;
mod naming;
mod near_miss;
mod outputs;
mod overlap;
mod paste;

use lf_core::Name;
use lf_elab::Place;
use lf_meta::internal::coverage::Problem;
use lf_syntax::{Declaration, Parser};

use super::{named, variable};
use crate::{Diagnostic, Session};

/// The most cases that a message lists.
const MOST_CASES: usize = 20;

/// The messages for what the check of `directive` has found. There are none if failed clauses account for it.
pub(super) fn diagnostics(session: &mut Session, directive: Place, problem: &Problem) -> Vec<Diagnostic> {
    match problem {
        Problem::Inputs { family, missing } => inputs::diagnostics(session, directive, *family, missing),
        Problem::Outputs { premise, family, missing } => vec![outputs::not_covered(session, premise, *family, missing)],
        Problem::Reuse(reuse) => vec![outputs::not_free(session, reuse)],
        Problem::Overlap(overlap) => vec![overlap::diagnostic(session, directive, overlap)],
    }
}

/// A heading, and an indented line for each of the first few cases.
fn listing(heading: &str, cases: &[String]) -> String {
    let mut text = heading.to_owned();
    cases.iter().take(MOST_CASES).for_each(|case| text.extend(["\n  ", case]));
    if cases.len() > MOST_CASES {
        text += &format!("\n  % and {} more", cases.len() - MOST_CASES);
    }
    text
}

fn quoted_variable(session: &Session, name: Name) -> String {
    variable(session, name).unwrap_or_else(|| "a variable".into())
}

/// The declaration that starts at or after the start of `place`, read with today's operators.
fn read_again(session: &mut Session, place: Place) -> Option<Declaration> {
    let source = session.sources[place.file].clone();
    session.names.parse(&mut Parser::starting_at(source.text(), place.span.start as usize))?.ok()
}

//! The words for what coverage and `%unique` find.

mod inputs;
mod near_miss;
mod outputs;
mod overlap;

use lf_core::Name;

use super::{View, named, variable};
pub(crate) use inputs::{Gap, missing_assumptions, missing_clauses};
pub(crate) use outputs::{not_covered, not_free};
pub(crate) use overlap::overlap;

/// The most cases that a message lists.
const MOST_CASES: usize = 20;

/// A heading, and an indented line for each of the first few cases.
pub(crate) fn listing(heading: &str, cases: &[String]) -> String {
    let mut text = heading.to_owned();
    cases.iter().take(MOST_CASES).for_each(|case| text.extend(["\n  ", case]));
    if cases.len() > MOST_CASES {
        text += &format!("\n  % and {} more", cases.len() - MOST_CASES);
    }
    text
}

fn quoted_variable(view: View<'_>, name: Name) -> String {
    variable(view, name).unwrap_or_else(|| "a variable".into())
}

//! What makes a clause, or a premise, too specific for a case.

use lf_meta::coverage::{Case, Narrowing};
use lf_prove::Naming;
use lf_report::Diagnostic;

use super::super::locate;
use super::{View, quoted_variable};
use crate::wording::quote;

/// Points at the part of the nearest clause that `case` does not match. `subject` is "clause" or "premise".
pub(super) fn explain(view: View<'_>, mut diagnostic: Diagnostic, case: &Case, subject: &str) -> Diagnostic {
    let Some(near) = &case.near_miss else { return diagnostic };
    let in_clause = near.types.as_ref().map_or(&[][..], |types| &types.clause.names);
    let naming = Naming::avoiding(view.names, &case.goal, in_clause);
    let (found, variable) = (quote(&naming.part(&near.found)), |name| quoted_variable(view, name));
    let reason = match &near.narrowing {
        Narrowing::Shape(pattern) => format!("has {} where the case has {found}", quote(&naming.of_clause(pattern))),
        Narrowing::Repeated { variable: name, first } => {
            format!("has {} twice, where the case has {} and {found}", variable(*name), quote(&naming.part(first)))
        }
        Narrowing::Fixed(name) => format!("has {}, whose value is known, where the case has {found}", variable(*name)),
        Narrowing::Independent(name) => {
            format!("has {} without a bound variable that the case's {found} mentions", variable(*name))
        }
        Narrowing::NotPattern(name) => {
            format!("applies {} to other than distinct bound variables, so matching cannot find it", variable(*name))
        }
    };
    let place = locate(view, &near.place);
    let Some(types) = &near.types else {
        return diagnostic.label(place, format!("too specific: this {subject} {reason}"));
    };
    diagnostic = diagnostic.label(place, "too specific: reconstruction has narrowed the type of this part");
    diagnostic.note(format!(
        "in its implicit arguments, the {subject} {reason}\n  its type in the {subject}: {}\n  its type in the case:{} {}",
        naming.of_clause(&types.clause),
        " ".repeat(subject.len() - "case".len()),
        naming.part(&types.case),
    ))
}

/// Says which variables of `case` could not be split.
pub(super) fn explain_stuck(view: View<'_>, diagnostic: Diagnostic, case: &Case) -> Diagnostic {
    let Some(variable) = case.stuck.first() else { return diagnostic };
    let variable = Naming::new(view.names, &case.goal).excerpt(variable);
    diagnostic.note(format!(
        "`{variable}` cannot be split into cases, because that needs an equation outside the pattern fragment;\n\
         state the equation as an extra input of an equality type, and split on that in a lemma"
    ))
}

//! Premises that may not match what their family gives back.

use lf_core::Const;
use lf_meta::Site;
use lf_meta::coverage::{Case, Missing, Reuse};
use lf_prove::{Edit, Naming};
use lf_report::{Diagnostic, Fix};

use super::super::locate;
use super::{View, listing, named, near_miss, quoted_variable};
use crate::wording::quote;

pub(crate) fn not_covered(
    view: View<'_>,
    premise: &Site,
    family: Const,
    missing: &Missing,
    edit: Option<Edit>,
) -> Diagnostic {
    let print = |case: &Case| Naming::new(view.names, &case.goal).excerpt(&case.goal.term);
    let cases: Vec<String> = missing.cases.iter().map(print).collect();
    let name = named(view, family);
    let diagnostic =
        Diagnostic::error("output-not-covered", format!("this premise does not match every output of {name}"))
            .recap(format!(", such as {}", quote(&cases[0])))
            .note(listing(if missing.complete { "not matched:" } else { "not matched, among others:" }, &cases));
    let case = &missing.cases[0];
    let mut diagnostic = near_miss::explain(view, diagnostic, case, "premise");
    if diagnostic.labels.is_empty() {
        diagnostic = diagnostic.label(locate(view, premise), "this premise");
    }
    diagnostic.fix =
        edit.map(|Edit { place, text }| Fix { title: "Move the cases to a factoring lemma".into(), place, text });
    near_miss::explain_stuck(view, diagnostic, case)
        .note("each premise is checked alone, even if another clause takes the other outputs")
        .help(format!(
            "take each output of {name} in a new variable, and pass it to a factoring lemma: a separate `%total`\n\
             family that has it as an input, with one clause for each case"
        ))
}

pub(crate) fn not_free(view: View<'_>, reuse: &Reuse) -> Diagnostic {
    let (variable, family) = (quoted_variable(view, reuse.variable), named(view, reuse.family));
    let message = format!("an output of {family} must equal {variable}, which has a value already");
    let mut diagnostic = match reuse.implicit {
        false => Diagnostic::error("output-not-free", message)
            .label(locate(view, &reuse.place), format!("{family} may give something else here")),
        true => Diagnostic::error("output-not-free", message)
            .label(locate(view, &reuse.premise), format!("{variable} is in an implicit output of this premise"))
            .note(format!(
                "an implicit argument of {family} is an output unless an input's type mentions it; reconstruction\n\
                 has made it equal to {variable}, as the types in the rest of the clause require"
            )),
    };
    diagnostic = match &reuse.source {
        Some(source) => diagnostic.label(locate(view, source), format!("{variable} gets its value here")),
        None => diagnostic.note(format!("{variable} gets its value from the inputs of the clause")),
    };
    diagnostic.help(format!(
        "take the output in a new variable, and prove the two equal with a lemma;\n\
         or make that argument an input of {family}, writing it explicitly if it is implicit"
    ))
}

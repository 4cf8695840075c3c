//! Two rules of a `%unique` family that apply to the same inputs.

use lf_elab::Place;
use lf_meta::coverage::{Overlap, Rule};
use lf_meta::{Site, Step};
use lf_prove::Naming;
use lf_report::Diagnostic;

use super::super::locate;
use super::{View, named};
use crate::wording::quote;

pub(crate) fn overlap(view: View<'_>, directive: Place, overlap: &Overlap) -> Diagnostic {
    let Overlap { family, first, second, inputs, certain } = overlap;
    let inputs = Naming::new(view.names, inputs).excerpt(&inputs.term);
    let verb = if *certain { "apply" } else { "may apply" };
    let message = format!("two rules of {} {verb} to the same inputs", named(view, *family));
    let mut diagnostic = Diagnostic::error("overlapping-clauses", message)
        .recap(format!(": {}", quote(&inputs)))
        .label(directive, "not shown to be unique")
        .exhibit("both match", inputs, None);
    diagnostic = match first == second {
        true => diagnostic.label(place(view, *first), "two instances of the block both have this assumption"),
        false => diagnostic.label(place(view, *first), "this rule").label(place(view, *second), "and this one"),
    };
    if !certain {
        diagnostic = diagnostic.note("they differ only outside the pattern fragment, where unification cannot tell");
    }
    diagnostic.help(
        "make their inputs disjoint: `%unique` compares only those, and not the premises or outputs;\n\
         or prove uniqueness as a theorem with `%total`",
    )
}

fn place(view: View<'_>, rule: Rule) -> Place {
    match rule {
        Rule::Clause(clause) => view.names.entry(clause).place,
        Rule::Assumption { block, position } => {
            let path = std::iter::repeat_n(Step::Body, position).chain([Step::Domain]).collect();
            locate(view, &Site { owner: block, path })
        }
    }
}

//! Two rules of a `%unique` family that apply to the same inputs.

use lf_elab::Place;
use lf_meta::internal::coverage::{Overlap, Rule};
use lf_meta::internal::{Site, Step};

use super::named;
use super::naming::Naming;
use crate::messages::quote;
use crate::meta::sites::locate;
use crate::{Diagnostic, Session};

pub(super) fn diagnostic(session: &Session, directive: Place, overlap: &Overlap) -> Diagnostic {
    let Overlap { family, first, second, inputs, certain } = overlap;
    let inputs = Naming::new(&session.names, inputs).excerpt(&inputs.term);
    let verb = if *certain { "apply" } else { "may apply" };
    let message = format!("two rules of {} {verb} to the same inputs", named(session, *family));
    let mut diagnostic = Diagnostic::error("overlapping-clauses", message)
        .recap(format!(": {}", quote(&inputs)))
        .label(directive, "not shown to be unique")
        .exhibit("both match", inputs, None);
    diagnostic = match first == second {
        true => diagnostic.label(place(session, *first), "two instances of the block both have this assumption"),
        false => diagnostic.label(place(session, *first), "this rule").label(place(session, *second), "and this one"),
    };
    if !certain {
        diagnostic = diagnostic.note("they differ only outside the pattern fragment, where unification cannot tell");
    }
    diagnostic.help(
        "make their inputs disjoint: `%unique` compares only those, and not the premises or outputs;\n\
         or prove uniqueness as a theorem with `%total`",
    )
}

fn place(session: &Session, rule: Rule) -> Place {
    match rule {
        Rule::Clause(clause) => session.names.entry(clause).place,
        Rule::Assumption { block, position } => {
            let path = std::iter::repeat_n(Step::Body, position).chain([Step::Domain]).collect();
            locate(session, &Site { owner: block, path })
        }
    }
}

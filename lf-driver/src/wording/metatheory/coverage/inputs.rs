//! Missing cases: those that need a clause, and those that need an assumption in a block.

use lf_core::Const;
use lf_elab::Place;
use lf_meta::coverage::Case;
use lf_prove::{Edit, Naming};
use lf_report::{Diagnostic, Fix, counted};
use rustc_hash::FxHashSet;

use super::{View, listing, named, near_miss};
use crate::wording::metatheory::stricter::if_more_inputs;
use crate::wording::quote;

/// The most clauses that a message points at.
const MOST_NEAR_MISSES: usize = 3;

/// A check of input coverage that has failed.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub directive: Place,
    pub family: Const,
    /// Whether all missing cases were found.
    pub is_complete: bool,
}

fn count(cases: usize, noun: &str, complete: bool) -> String {
    format!("{}{}", if complete { "" } else { "at least " }, counted(cases, noun))
}

/// Each case comes with its clause's head. The edit adds those clauses.
pub(crate) fn missing_clauses(
    view: View<'_>,
    Gap { directive, family, is_complete }: Gap,
    cases: &[(Case, String)],
    edit: Option<Edit>,
) -> Diagnostic {
    let (cases, mut heads): (Vec<&Case>, Vec<&String>) = cases.iter().map(|(case, head)| (case, head)).unzip();
    let mut seen = FxHashSet::default();
    heads.retain(|head| seen.insert(*head));
    let clauses: Vec<String> = heads.iter().map(|head| format!("- : {head}.")).collect();
    let message = format!("{} has no clause for {}", named(view, family), count(heads.len(), "case", is_complete));
    let mut diagnostic = Diagnostic::error("missing-case", message)
        .recap(format!(": {}{}", quote(heads[0]), if heads.len() > 1 { ", …" } else { "" }))
        .label(directive, "not covered")
        .note(listing("missing:", &clauses));

    let mut clauses_seen = FxHashSet::default();
    let is_new = |case: &&&Case| case.near_miss.as_ref().is_some_and(|near| clauses_seen.insert(near.place.owner));
    for case in cases.iter().filter(is_new).take(MOST_NEAR_MISSES) {
        diagnostic = near_miss::explain(view, diagnostic, case, "clause");
    }
    if let Some(case) = cases.iter().find(|case| !case.stuck.is_empty()) {
        diagnostic = near_miss::explain_stuck(view, diagnostic, case);
    }
    if let Some(unique) = cases.iter().find_map(|case| case.unique_output) {
        diagnostic = diagnostic.note(format!(
            "Twelf would narrow such a case by the `%unique` of {}, applied to an output; but an output may not exist;\n\
             take that derivation from a premise, and equate the two with a lemma that has both as inputs",
            named(view, unique)
        ));
    }
    let is_narrowed = cases.iter().any(|case| case.near_miss.as_ref().is_some_and(|near| near.types.is_some()));
    if is_narrowed {
        diagnostic = if_more_inputs(view, family, diagnostic);
    }
    let title =
        format!("Add the missing case{} of {}", if heads.len() > 1 { "s" } else { "" }, view.names.text(family));
    diagnostic.fix = edit.map(|Edit { place, text }| Fix { title, place, text });
    diagnostic.help(match (is_narrowed, clauses_seen.is_empty()) {
        (true, _) => {
            "add the missing clauses; or, if the clause was meant to cover them, see why it is well typed only in a\n\
             special case: look for arguments in the wrong order, or a wrong variable in its outputs or premises"
        }
        (false, false) => "make the clause more general, or add the missing clauses",
        (false, true) => "add the missing clauses; an output that is left as `_` is shown as a goal",
    })
}

pub(crate) fn missing_assumptions(
    view: View<'_>,
    Gap { directive, family, is_complete }: Gap,
    written: &[(Case, String)],
) -> Diagnostic {
    let (mut lines, mut blocks, first) = (Vec::new(), Vec::new(), &written[0].1);
    let cases: Vec<&Case> = written.iter().map(|(case, _)| case).collect();
    for (case, head) in written {
        let naming = Naming::new(view.names, &case.goal);
        let mut origins: Vec<(Const, Vec<&str>)> = Vec::new();
        for (index, block) in case.assumptions() {
            match origins.iter_mut().find(|(other, _)| *other == block) {
                Some((_, variables)) => variables.push(naming.unknown(index)),
                None => origins.push((block, vec![naming.unknown(index)])),
            }
            if !blocks.contains(&block) {
                blocks.push(block);
            }
        }
        let origin = |(block, variables): (Const, Vec<&str>)| {
            format!("{} from {}", variables.join(", "), view.names.text(block))
        };
        let origins: Vec<String> = origins.into_iter().map(origin).collect();
        lines.push(format!("{head}    % {}", origins.join("; ")));
    }
    let name = named(view, family);
    let message = format!("{name} does not cover {}", count(cases.len(), "variable case", is_complete));
    let mut diagnostic = Diagnostic::error("missing-variable-case", message)
        .recap(format!(": {}{}", quote(first), if cases.len() > 1 { ", …" } else { "" }))
        .label(directive, "not covered")
        .note(listing("missing:", &lines));
    for &block in &blocks {
        diagnostic = diagnostic.label(view.names.entry(block).place, "the variable comes from this block");
    }
    if let Some(case) = cases.iter().find(|case| case.near_miss.is_some()) {
        diagnostic = near_miss::explain(view, diagnostic, case, "clause");
    }
    if let Some(unique) = cases.iter().find_map(|case| case.unique_elsewhere) {
        diagnostic = diagnostic.note(format!(
            "Twelf may use the `%unique` of {} here, but a block of this world may break it, or one that it rests on;\n\
             state it in a world with that block",
            named(view, unique)
        ));
    }
    if cases[0].instances > 1 {
        return diagnostic.help(
            "the variables come from different instances of blocks, and an assumption can name only its own:\n\
             add an assumption that quantifies over the others, or a clause with free variables in their place",
        );
    }
    diagnostic.help(format!(
        "no clause can name a variable of the context, so its case is an assumption: add\n  {{_ : {first}}}\n\
         with its outputs filled in, to the block {} and to each premise that binds the block's variables;\n\
         or, if the proof is the same for any term, add a clause with a free variable in its place",
        named(view, blocks[0]),
    ))
}

//! The words for the mistakes of the Twelf dialect.

mod constraints;
pub(crate) mod domains;
mod mismatch;
mod reconstruction;
mod spelling;

use lf_check::{Fault, Rejection};
use lf_core::{Const, Limit};
use lf_elab::Place;
use lf_report::Diagnostic;

use crate::wording::{NO_NAME, View, describe, limit, quote, rejection};
pub use reconstruction::diagnostic;
pub(crate) use spelling::{misspelt_constant, suspects};

/// Names the family of a clause that has no name of its own. `place` is its name.
pub(crate) fn in_clause(view: View<'_>, mut said: Diagnostic, place: Place, family: Option<Const>) -> Diagnostic {
    if let Some(family) = family.filter(|_| view.sources.text(place) == NO_NAME) {
        said.message = format!("in a clause of {}: {}", quote(view.names.text(family)), said.message);
    }
    said
}

/// A limit was reached in the declaration with this name or keyword.
pub(crate) fn limit_reached(view: View<'_>, reached: Limit, place: Place) -> Diagnostic {
    limit(view.options, reached, &format!("reconstructing {}", quote(view.sources.text(place))), place)
}

pub(crate) fn kernel_rejection(view: View<'_>, constant: Const, error: &Rejection) -> Diagnostic {
    let mut said = rejection(view, error, view.names.entry(constant).place);
    if !matches!(error.fault, Fault::Limit(_)) {
        let constant = describe(view, constant);
        said.message = format!("the kernel rejects what was reconstructed for {constant}: {}", said.message);
        said = said.help("write out the `_`s and the types of the free variables");
    }
    said
}

pub(crate) fn not_checked(keyword: &str, place: Place, is_foreign: bool) -> Diagnostic {
    let rest = if is_foreign { ", and what follows it is only parsed" } else { "" };
    Diagnostic::undecided("not-checked", format!("`{keyword}` is not checked{rest}"))
        .label(place, "the first of its kind")
}

pub(crate) fn not_canonical(what: &str, place: Place) -> Diagnostic {
    Diagnostic::undecided(
        "not-checked",
        format!("{what} is not checked: an earlier normal form is too large to compute"),
    )
    .label(place, "needs normal forms")
}

pub(crate) fn added_hypothesis(view: View<'_>, constant: Const, added: &lf_elab::twelf::AddedHypothesis) -> Diagnostic {
    let (place, printer) = (view.names.entry(constant).place, lf_elab::Printer::new(view.names).hide_implicit(true));
    let goal = printer.clip(super::SHOWN_NODES).print(&added.ty.names, added.ty.term.root());
    Diagnostic::warning(
        "added-hypothesis",
        format!("{} has its written type only under a further hypothesis", describe(view, constant)),
    )
    .recap(format!(": {}", quote(&goal)))
    .label(Place { span: added.span, ..place }, "nothing determines this, so it becomes an implicit argument")
    .exhibit("goal", goal, None)
    .help("write a term of this type in its place, or put the hypothesis in the type")
}

pub(crate) fn needless_trust(place: Place) -> Diagnostic {
    Diagnostic::undecided("not-checked", "`%trustme` needs --unsafe")
        .label(place, "")
        .help("only metatheorems and queries are ever taken on trust, and without the flag this is checked as usual")
}

/// What the summary lists for a query after `%trustme`.
pub(crate) fn trusted_query(sources: &lf_report::Sources, keyword: &str, goal: Place) -> String {
    format!("{keyword} at {}", sources.describe(goal))
}

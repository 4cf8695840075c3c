//! Changes to a family that is frozen.

use lf_core::Const;
use lf_elab::Place;
use lf_meta::tables::FreezeViolation;
use lf_report::Diagnostic;

use super::{View, named};

pub fn freeze_violation(view: View<'_>, violation: FreezeViolation, place: Place) -> Diagnostic {
    let (frozen, note) =
        (named(view, violation.frozen), "what has been checked of a frozen family might no longer hold");
    let (message, help) = match violation.dependency {
        None => (
            format!("{frozen} is frozen, so it can get no more constants"),
            "move this declaration above that directive".into(),
        ),
        Some(lower) => {
            let [lower, upper] = [lower, violation.frozen].map(|family| view.names.text(family));
            let help = format!("move this above that directive, or allow it there with `%subord ({lower} {upper}).`");
            (format!("{frozen} is frozen, so it cannot come to depend on `{lower}`"), help)
        }
    };
    frozen_error(view, violation.frozen, message, place).note(note).help(help)
}

/// A `%worlds`, or a second `%mode`, for a frozen family.
pub fn too_late(view: View<'_>, family: Const, keyword: &str, place: Place) -> Diagnostic {
    let facts = view.development.facts(view.signature);
    let is_second = keyword == "%mode" || facts.world(family).is_some();
    let (message, help) = match is_second {
        true => (format!("its `{keyword}` cannot be declared again"), "keep only the first, and change it if need be"),
        false => (format!("it is too late for its `{keyword}`"), "move this above that directive"),
    };
    frozen_error(view, family, format!("{} is frozen, so {message}", named(view, family)), place).help(help)
}

fn frozen_error(view: View<'_>, family: Const, message: String, place: Place) -> Diagnostic {
    let said = Diagnostic::error("frozen-family", message).label(place, "");
    let root = view.development.facts(view.signature).frozen_by(family).unwrap_or(family);
    let why = match root == family {
        true => "frozen by this".into(),
        false => format!("frozen by this, since {} depends on it", named(view, root)),
    };
    view.development.frozen_at(root).into_iter().fold(said, |said, directive| said.label(directive, &why))
}

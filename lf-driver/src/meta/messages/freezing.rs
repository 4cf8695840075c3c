//! Changes to a family that is frozen.

use lf_core::Const;
use lf_elab::Place;
use lf_meta::internal::FreezeViolation;

use super::named;
use crate::meta::facts;
use crate::{Diagnostic, Session};

pub fn freeze_violation(session: &Session, violation: FreezeViolation, place: Place) -> Diagnostic {
    let (frozen, note) =
        (named(session, violation.frozen), "what has been checked of a frozen family might no longer hold");
    let (message, help) = match violation.dependency {
        None => (
            format!("{frozen} is frozen, so it can get no more constants"),
            "move this declaration above that directive".into(),
        ),
        Some(lower) => {
            let [lower, upper] = [lower, violation.frozen].map(|family| session.names.text(family));
            let help = format!("move this above that directive, or allow it there with `%subord ({lower} {upper}).`");
            (format!("{frozen} is frozen, so it cannot come to depend on `{lower}`"), help)
        }
    };
    frozen_error(session, violation.frozen, message, place).note(note).help(help)
}

/// A `%worlds`, or a second `%mode`, for a frozen family.
pub fn too_late(session: &Session, family: Const, keyword: &str, place: Place) -> Diagnostic {
    let facts = facts(session);
    let is_second = keyword == "%mode" || facts.world(family).is_some();
    let (message, help) = match is_second {
        true => (format!("its `{keyword}` cannot be declared again"), "keep only the first, and change it if need be"),
        false => (format!("it is too late for its `{keyword}`"), "move this above that directive"),
    };
    frozen_error(session, family, format!("{} is frozen, so {message}", named(session, family)), place).help(help)
}

fn frozen_error(session: &Session, family: Const, message: String, place: Place) -> Diagnostic {
    let said = Diagnostic::error("frozen-family", message).label(place, "");
    let root = facts(session).frozen_by(family).unwrap_or(family);
    let why = match root == family {
        true => "frozen by this".into(),
        false => format!("frozen by this, since {} depends on it", named(session, root)),
    };
    session.meta.frozen_at.get(&root).into_iter().fold(said, |said, &directive| said.label(directive, &why))
}

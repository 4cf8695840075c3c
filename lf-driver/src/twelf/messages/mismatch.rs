//! Two types that cannot be made equal.

use lf_core::Const;
use lf_core::packed::{Tag, TermRef};
use lf_elab::twelf::{Clash, Equation, Expectation, Mismatch};
use lf_elab::{Names, Place};
use lf_syntax::{Span, Symbol};

use super::terms::Display;
use crate::messages::{follow, quote};
use crate::{Diagnostic, Session};

/// The message for the subterm at `place`.
pub(super) fn mismatch(session: &Session, place: Place, mismatch: &Mismatch) -> Diagnostic {
    let (names, at) = (&session.names, |span: Span| Place { span, ..place });
    let sides = [mismatch.expected.root(), mismatch.found.root()];
    let display = Display::new(names, &mismatch.legend, &sides);
    let implicit = implicit_argument(session, sides[0], &mismatch.path);
    let display = if implicit.is_some() { display.with_implicit() } else { display };
    let positions = sides.map(|side| follow(side, &mismatch.path));
    let [(expected, expected_mark), (found, found_mark)] =
        [0, 1].map(|side| display.mark(sides[side], positions[side]));

    let subject = quote(session.sources.text(place));
    let mut said = match mismatch.kinds {
        (false, true) => {
            Diagnostic::error("wrong-level", format!("expected an object, but {subject} is a type family"))
        }
        (true, false) => {
            Diagnostic::error("wrong-level", format!("expected a type family, but {subject} is an object"))
        }
        (is_kind, _) => {
            let what = if is_kind { "kind" } else { "type" };
            let within = implicit.as_ref().map_or(String::new(), |argument| format!(" in {argument}"));
            let message = format!("{what} mismatch{within}: expected {}, found {}", quote(&expected), quote(&found));
            Diagnostic::error("type-mismatch", message)
        }
    };
    said = match (mismatch.why, mismatch.callee) {
        (Expectation::Argument { position, .. }, Some(callee)) => {
            said.label(place, format!("argument {} of {}", position + 1, quote(session.sources.text(at(callee.span)))))
        }
        (Expectation::Definition(span), _) => said.label(place, "").label(at(span), "the declared type"),
        (Expectation::Ascription(_), _) => said.label(place, "does not have the type ascribed to it"),
        (Expectation::Label, _) => said.label(place, "the function must take another type"),
        _ => said.label(place, ""),
    };
    if let Some(first) = mismatch.first_use {
        said = said.label(at(first.span), format!("{} is first used here", quote(names.symbols().text(first.symbol))));
    }
    said = said.exhibit("expected", expected, expected_mark).exhibit("found", found, found_mark);
    said = shadowing(names, [0, 1].map(|side| sides[side].at(positions[side])), said);
    cause(names, mismatch, said)
}

/// The innermost implicit argument on a path, in words.
fn implicit_argument(session: &Session, mut term: TermRef<'_>, path: &[u32]) -> Option<String> {
    let (names, mut found) = (&session.names, None);
    for &step in path {
        if let Tag::Const(constant) = term.tag()
            && names.entries().get(constant.index()).is_some_and(|entry| step < entry.implicit)
        {
            found = Some((constant, step));
        }
        let Some(child) = term.children().nth(step as usize) else { break };
        term = child;
    }
    let (constant, position) = found?;
    let name = Symbol(session.twelf.signature.binder_names(constant).nth(position as usize)?.0);
    Some(format!("the implicit argument {} of {}", quote(names.symbols().text(name)), quote(names.text(constant))))
}

/// Tells apart two constants of one name, if they are the heads of the parts that differ.
fn shadowing(names: &Names, parts: [Option<TermRef<'_>>; 2], said: Diagnostic) -> Diagnostic {
    let head = |part: Option<TermRef<'_>>| match part?.tag() {
        Tag::Const(constant) if constant.index() < names.entries().len() => Some(constant),
        _ => None::<Const>,
    };
    let [Some(expected), Some(found)] = parts.map(head) else { return said };
    if expected == found || names.entry(expected).name != names.entry(found).name {
        return said;
    }
    let name = quote(names.text(found));
    let message = format!("{}; these are two constants named {name}, and the later shadows the earlier", said.message);
    Diagnostic { message, ..said }
        .label(names.entry(expected).place, format!("the expected {name}"))
        .label(names.entry(found).place, format!("the {name} that was found"))
        .help("rename one of the two, or remove the second declaration")
}

/// Why unification failed, where the two types do not show it.
fn cause(names: &Names, mismatch: &Mismatch, mut said: Diagnostic) -> Diagnostic {
    if let Some(failed) = &mismatch.failed {
        said = said.note(format!("this makes an earlier equation false: {}", equation(names, failed)));
    }
    match (mismatch.clash, mismatch.rigid) {
        (Clash::Cycle, _) => said.note("an unknown would have to contain itself, or a variable whose type mentions it"),
        (Clash::Escape, _) => said
            .note("an unknown would have to mention a bound variable that is not in its scope")
            .help("a free variable depends on a bound one only if it is applied to it, as in `F x`"),
        (Clash::Rigid, Some(variable)) => {
            let variable = quote(names.symbols().text(variable));
            said.note(format!(
                "the free variable {variable} stands for every object of its type; only a `_` is filled in"
            ))
        }
        (Clash::Rigid, None) => said,
    }
}

pub(super) fn equation(names: &Names, equation: &Equation) -> String {
    let sides = [equation.left.root(), equation.right.root()];
    let display = Display::new(names, &equation.legend, &sides);
    format!("{} = {}", display.show(sides[0]), display.show(sides[1]))
}

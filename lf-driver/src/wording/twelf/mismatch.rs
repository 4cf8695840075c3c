//! Two types that cannot be made equal.

use lf_core::Const;
use lf_core::packed::{Tag, TermRef};
use lf_elab::twelf::{Expectation, Mismatch, TermDisplay};
use lf_elab::{Names, Place};
use lf_report::Diagnostic;
use lf_syntax::{Span, Symbol};
use lf_unify::Clash;

use crate::wording::{View, follow, quote};

/// The message for the subterm at `place`.
pub(crate) fn mismatch(view: View<'_>, place: Place, mismatch: &Mismatch) -> Diagnostic {
    let (names, at) = (view.names, |span: Span| Place { span, ..place });
    let sides = [mismatch.expected.root(), mismatch.found.root()];
    let (implicit, mut display) = (implicit_arguments(names, sides[0], &mismatch.path), TermDisplay::new(names));
    let revealed: Vec<Const> = implicit.iter().map(|&(constant, _)| constant).collect();
    let variables = display.variables(&mismatch.legend, &sides);
    let positions = sides.map(|side| follow(side, &mismatch.path));
    let [(expected, expected_mark), (found, found_mark)] = [0, 1].map(|side| {
        let mark = Some(positions[side]).filter(|&position| position > 0);
        display.printer.reveal(&revealed).print_marking(&variables, sides[side], mark)
    });

    let subject = quote(view.sources.text(place));
    let mut said = match mismatch.kinds {
        (false, true) => {
            Diagnostic::error("wrong-level", format!("expected an object, but {subject} is a type family"))
        }
        (true, false) => {
            Diagnostic::error("wrong-level", format!("expected a type family, but {subject} is an object"))
        }
        (is_kind, _) => {
            let what = if is_kind { "kind" } else { "type" };
            let within = implicit.first().and_then(|&argument| in_argument(view, argument)).unwrap_or_default();
            let message = format!("{what} mismatch{within}: expected {}, found {}", quote(&expected), quote(&found));
            Diagnostic::error("type-mismatch", message)
        }
    };
    said = match (mismatch.why, mismatch.callee) {
        (Expectation::Argument { position, .. }, Some(callee)) => {
            said.label(place, format!("argument {} of {}", position + 1, quote(view.sources.text(at(callee.span)))))
        }
        (Expectation::Definition(span), _) => said.label(place, "does not fit").label(at(span), "the declared type"),
        (Expectation::Ascription(_), _) => said.label(place, "does not have the type ascribed to it"),
        (Expectation::Label, _) => said.label(place, "the function must take another type"),
        _ => said.label(place, ""),
    };
    if let Some(first) = mismatch.variable.filter(|first| first.span.start < place.span.start) {
        said = said.label(at(first.span), format!("{} is first used here", quote(names.symbols().text(first.symbol))));
    }
    said = said.contrasting(&expected, &found);
    said = said.exhibit("expected", expected, expected_mark).exhibit("found", found, found_mark);
    said = shadowing(names, [0, 1].map(|side| sides[side].at(positions[side])), said);
    cause(names, mismatch, &mut display, said)
}

/// The steps of a path that lead into an implicit argument, each with the constant that takes it.
fn implicit_arguments(names: &Names, mut term: TermRef<'_>, path: &[u32]) -> Vec<(Const, u32)> {
    let mut found = Vec::new();
    for &step in path {
        if let Tag::Const(constant) = term.tag()
            && names.entries().get(constant.index()).is_some_and(|entry| step < entry.implicit)
        {
            found.push((constant, step));
        }
        let Some(child) = term.children().nth(step as usize) else { break };
        term = child;
    }
    found
}

fn in_argument(view: View<'_>, (constant, position): (Const, u32)) -> Option<String> {
    let name = Symbol(view.signature.binder_names(constant).nth(position as usize)?.0);
    let (name, constant) = (view.names.symbols().text(name), view.names.text(constant));
    Some(format!(" in the implicit argument {} of {}", quote(name), quote(constant)))
}

/// Tells apart two constants of one name, if they are the heads of the parts that differ.
fn shadowing(names: &Names, parts: [Option<TermRef<'_>>; 2], mut said: Diagnostic) -> Diagnostic {
    let head = |part: Option<TermRef<'_>>| match part?.tag() {
        Tag::Const(constant) if constant.index() < names.entries().len() && names.text(constant) != "_" => {
            Some(constant)
        }
        _ => None::<Const>,
    };
    let [Some(expected), Some(found)] = parts.map(head) else { return said };
    if expected == found || names.entry(expected).name != names.entry(found).name {
        return said;
    }
    let name = quote(names.text(found));
    said.message += &format!("; these are two constants named {name}, and the later shadows the earlier");
    said.label(names.entry(expected).place, format!("the expected {name}"))
        .label(names.entry(found).place, format!("the {name} that was found"))
        .help("rename one of the two, or remove the second declaration")
}

/// Why unification failed, where the two types do not show it.
fn cause(names: &Names, mismatch: &Mismatch, display: &mut TermDisplay<'_>, mut said: Diagnostic) -> Diagnostic {
    if let Some(failed) = &mismatch.failed {
        said = said.note(format!("this makes an earlier equation false: {}", display.equation(failed)));
    }
    match (mismatch.clash, mismatch.rigid) {
        (Clash::Cycle, _) => said.note("an unknown would have to contain itself, or a variable whose type mentions it"),
        (Clash::Escape, _) => {
            let said = said.note("an unknown would have to mention a bound variable that is not in its scope");
            let Some(variable) = mismatch.variable.map(|variable| names.symbols().text(variable.symbol)) else {
                return said;
            };
            let (applied, variable) = (quote(&format!("({variable} x)")), quote(variable));
            said.help(format!(
                "{variable} is quantified outside every binder: to let it depend on `x`, write {applied}"
            ))
        }
        (Clash::Rigid, Some(variable)) => {
            let variable = quote(names.symbols().text(variable));
            said.note(format!(
                "the free variable {variable} stands for every object of its type; only a `_` is filled in"
            ))
        }
        (Clash::Rigid, None) => said,
    }
}

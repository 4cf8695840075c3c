//! The kernel's rejections.

use std::ops::Range;

use lf_check::{Difference, Fault, Level, Part, Rejection};
use lf_core::Name;
use lf_core::packed::{Tag, Term, TermRef};
use lf_elab::{FileId, Names, Place, Printer};
use lf_report::{Diagnostic, counted};
use lf_syntax::{Constant, TermId, Terms};

use super::renaming::explain_renaming;
use super::{LONGEST_QUOTE, SHOWN_NODES, limit, quote};
use crate::wording::View;

/// The declaration of a constant, as it was written.
pub(crate) struct WrittenConstant {
    pub constant: Constant,
    pub terms: Terms,
}

/// Why the kernel rejected the declaration whose name stands at `name`.
pub(crate) fn rejected_declaration(
    view: View<'_>,
    name: Place,
    written: Option<&WrittenConstant>,
    error: &Rejection,
) -> Diagnostic {
    let located = written.and_then(|WrittenConstant { constant, terms }| {
        let root = if error.origin.part == Part::Body { constant.definition } else { constant.classifier };
        Some(rejected_term(view, name.file, terms, view.names.locate(terms, root?, error.origin.node)?, error))
    });
    located.unwrap_or_else(|| rejection(view, error, name))
}

/// As [`rejection`], when the subterm at fault is known as it was written.
pub fn rejected_term(view: View<'_>, file: FileId, terms: &Terms, term: TermId, error: &Rejection) -> Diagnostic {
    let place = |term| Place { file, span: terms.span(term) };
    let mut diagnostic = rejection(view, error, place(term));
    let shown = match &error.fault {
        Fault::Mismatch(sides) | Fault::LabelMismatch(sides) => vec![sides.expected.root(), sides.found.root()],
        Fault::NotAType { kind: shown }
        | Fault::TooManyArguments { classifier: shown }
        | Fault::UnexpectedLambda { expected: shown } => vec![shown.root()],
        _ => Vec::new(),
    };
    if !shown.is_empty() {
        let variables = Printer::new(view.names).clip(SHOWN_NODES).name_variables(&error.context, &shown);
        diagnostic = explain_renaming(view.names, terms, &error.context, &variables, diagnostic);
    }
    let function = terms.iter().find_map(|(_, node)| match node {
        lf_syntax::Term::App(function, argument) if argument == term => Some(function),
        _ => None,
    });
    let Some((head, before)) = function.map(|function| terms.spine(function)) else { return diagnostic };
    let name = quote(view.sources.text(place(head)));
    if let Fault::TooManyArguments { .. } = error.fault {
        diagnostic.message = format!("too many arguments: {name} takes {}", counted(before.len(), "argument"));
    } else if !matches!(error.fault, Fault::NotAType { .. }) {
        diagnostic.labels[0].text = format!("argument {} of {name}", before.len() + 1);
    }
    diagnostic
}

/// The message for a fault of the subterm at `place`. For a limit, `place` is to be the declaration's name.
pub fn rejection(view: View<'_>, error: &Rejection, place: Place) -> Diagnostic {
    let printer = Printer::new(view.names).clip(SHOWN_NODES);
    let subject = quote(view.sources.text(place));
    let show = |term: &Term| printer.print(&error.context, term.root());
    let at = |code, message: String| Diagnostic::error(code, message).label(place, "");
    match &error.fault {
        Fault::Mismatch(difference) => {
            let what = if is_kind(difference.expected.root()) { "kind mismatch" } else { "type mismatch" };
            let diagnostic = mismatch(printer, &error.context, difference, at("type-mismatch", what.into()));
            let is_product = |term: &Term| matches!(term.root().tag(), Tag::Pi(_));
            if is_product(&difference.found)
                && !is_product(&difference.clash.0)
                && difference.found == difference.clash.1
            {
                diagnostic.help("it lacks an argument; in explicit LF, every argument is written")
            } else {
                diagnostic
            }
        }
        Fault::LabelMismatch(difference) => {
            let diagnostic = at("type-mismatch", "type mismatch in the label of a variable".into());
            mismatch(printer, &error.context, difference, diagnostic)
        }
        Fault::WrongLevel { expected, found } => {
            let diagnostic =
                at("wrong-level", format!("expected {}, but {subject} is {}", level(*expected), level(*found)));
            match found {
                Level::Kind => {
                    diagnostic.note("a kind classifies type families, and is never bound, passed or defined")
                }
                _ => diagnostic,
            }
        }
        Fault::NotAType { kind } => at("too-few-arguments", format!("too few arguments: {subject} is not yet a type"))
            .exhibit("its kind", show(kind), None),
        Fault::TooManyArguments { classifier } => {
            let title = if is_kind(classifier.root()) { "its kind" } else { "its type" };
            Diagnostic::error("too-many-arguments", "too many arguments").label(place, "one too many").exhibit(
                format!("{title} before this argument"),
                show(classifier),
                None,
            )
        }
        Fault::UnexpectedLambda { expected } => {
            at("unexpected-function", format!("type mismatch: expected {}, found a function", quote(&show(expected))))
        }
        Fault::NotAPair { found } => at("not-a-pair", format!("{subject} is not a pair, so it has no components"))
            .exhibit("its type", show(found), None),
        Fault::UnexpectedPair { expected } => {
            at("unexpected-pair", format!("type mismatch: expected {}, found a pair", quote(&show(expected))))
        }
        Fault::MissingOperand => at("missing-operand", format!("{subject} lacks an operand"))
            .help("to pass a projection as an argument, wrap it in a function, as in `[z] fst z`"),
        Fault::LabelUnknown => at("missing-label", "the type of this function's variable is not known here".into())
            .help("give the variable a label, as in `[x:A] M`, or the function a type"),
        Fault::Undeclared => at("undeclared-name", format!("{subject} is not declared")),
        Fault::DependsOnFailed(constant) => {
            let message = format!("{subject} needs {}, which did not check", quote(view.names.text(*constant)));
            Diagnostic::undecided("depends-on-failure", message).label(place, "")
        }
        Fault::Limit(reached) => limit(view.options, *reached, &format!("checking {subject}"), place),
        other => at("type-mismatch", format!("{subject} is ill typed: {other:?}")),
    }
}

/// Adds the two sides of a difference to a message, and marks where they first differ.
pub(crate) fn mismatch(printer: Printer<'_>, context: &[Name], sides: &Difference, said: Diagnostic) -> Diagnostic {
    contrast(printer, context, sides, ["expected", "found"], said)
}

/// The same for the two sides of an equation. Implicit arguments are shown only if the difference lies in one.
pub fn inequality(names: &Names, context: &[Name], sides: &Difference, said: Diagnostic) -> Diagnostic {
    let (printer, left) = (Printer::new(names).clip(SHOWN_NODES).mark_shadowed(true), sides.expected.root());
    let (_, mark) = printer.hide_implicit(true).print_marking(&[], left, Some(follow(left, &sides.path)));
    contrast(printer.hide_implicit(mark.is_some()), context, sides, ["left", "right"], said)
}

fn contrast(
    printer: Printer<'_>,
    context: &[Name],
    sides: &Difference,
    [first, second]: [&str; 2],
    mut said: Diagnostic,
) -> Diagnostic {
    let (expected, found) = (sides.expected.root(), sides.found.root());
    let variables = printer.name_variables(context, &[expected, found]);
    let show = |term| printer.print_marking(&variables, term, Some(follow(term, &sides.path)));
    let ((expected, expected_mark), (found, found_mark)) = (show(expected), show(found));
    let mut recap = format!(
        ": {first} {}, {second} {}",
        quote_around(&expected, &expected_mark),
        quote_around(&found, &found_mark)
    );

    let clash = [sides.clash.0.root(), sides.clash.1.root()];
    let variables = printer.name_variables(&sides.clash_context, &clash);
    let [left, right] = clash.map(|term| printer.print_in(&variables, term));
    let marks =
        |text: &str, mark: &Option<Range<usize>>, part: &str| mark.clone().is_some_and(|mark| text[mark] == *part);
    if !(marks(&expected, &expected_mark, &left) && marks(&found, &found_mark, &right)) && left != right {
        let clash = format!("they differ where {} meets {}", quote(&left), quote(&right));
        recap += &format!("; {clash}");
        said = said.note(clash);
    }
    if first == "expected" {
        said = said.contrasting(&expected, &found);
    }
    said.recap(recap).exhibit(first, expected, expected_mark).exhibit(second, found, found_mark)
}

/// A quotation that starts late enough to show the mark.
fn quote_around(text: &str, mark: &Option<Range<usize>>) -> String {
    let start = mark.as_ref().map_or(0, |mark| mark.start.saturating_sub(LONGEST_QUOTE / 2));
    match text[..text.floor_char_boundary(start)].rfind(' ').filter(|_| text.len() > LONGEST_QUOTE) {
        Some(space) => quote(&format!("…{}", &text[space..])),
        None => quote(text),
    }
}

/// The position of the subterm that a path of children leads to, or of the last one on the way.
pub(crate) fn follow(mut term: TermRef<'_>, path: &[u32]) -> usize {
    let mut position = 0;
    for &step in path {
        let Some(child) = term.children().nth(step as usize) else { break };
        position += 1 + term.children().take(step as usize).map(TermRef::size).sum::<usize>();
        term = child;
    }
    position
}

fn is_kind(classifier: TermRef<'_>) -> bool {
    classifier.tags().last() == Some(lf_core::packed::Tag::Type)
}

fn level(level: Level) -> &'static str {
    match level {
        Level::Kind => "a kind",
        Level::Family => "a type family",
        Level::Object => "an object",
    }
}

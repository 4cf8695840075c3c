//! Equations that unification could not solve.

use lf_elab::Place;
use lf_elab::twelf::{Equation, TermDisplay};
use lf_report::Diagnostic;
use lf_syntax::Span;

use crate::wording::{View, quote};

/// The message for the equations that are left over. `place` is that of the first.
pub(crate) fn left_over(view: View<'_>, place: Place, equations: &[Equation]) -> Diagnostic {
    let written = |span: Span| view.sources.text(Place { span, ..place });
    let mut display = TermDisplay::new(view.names);
    let mut texts: Vec<String> = equations.iter().map(|equation| display.equation(equation)).collect();
    texts.dedup();

    let first = &equations[0];
    let what = match first.unknown {
        Some((span, unknown)) if written(span) == "_" => {
            format!("the `_` shown as {}", quote(display.unknown(unknown)))
        }
        Some((span, unknown)) => {
            format!("{}, which {} leaves out", quote(display.unknown(unknown)), quote(written(span)))
        }
        None => "what is left out here".into(),
    };
    let message = format!("cannot infer {what}: the equation {} is left over", quote(&texts[0]));
    let mut said = Diagnostic::error("leftover-constraint", message);

    let causes = equations.iter().map(|equation| (equation.span, "an equation comes from its type".into()));
    let origins = equations.iter().filter_map(|equation| equation.unknown);
    let origins = origins.map(|(span, unknown)| (span, format!("{} comes from here", quote(display.unknown(unknown)))));
    for (span, text) in causes.chain(origins) {
        if said.labels.iter().all(|label| label.place.span != span) {
            said = said.label(Place { span, ..place }, text);
        }
    }
    said = texts.into_iter().fold(said, |said, text| said.exhibit("left over", text, None));

    let (subject, ty) = (written(place.span), first.ty.as_ref().map_or("…".into(), |ty| display.term(ty)));
    let ascription = quote(&format!("({subject} : {ty})"));
    let help = match first.unknown {
        Some((span, _)) if written(span) == "_" => {
            "write the `_` out, or add an ascription `(M : A)` that determines it".into()
        }
        _ => format!("add an ascription such as {ascription}, with a variable or a term for each unknown"),
    };
    said.note("an unknown is inferred only where it is applied to distinct bound variables").help(help)
}

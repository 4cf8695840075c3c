//! Why a term could not be reconstructed.

use lf_core::Name;
use lf_elab::Place;
use lf_elab::twelf::{Callee, Error, Quoted, ReconstructionFault, Subject, TermDisplay};
use lf_report::{Diagnostic, counted};
use lf_syntax::{Span, Symbol, Terms};
use lf_unify::ImplicitSource;

use super::constraints::left_over;
use super::mismatch::mismatch;
use super::{limit_reached, spelling};
use crate::wording::renaming::explain_renaming;
use crate::wording::{View, quote, undeclared};

/// The message for a fault in `terms`. `whole` is the name or keyword of their declaration.
pub fn diagnostic(view: View<'_>, whole: Place, terms: &Terms, error: &Error) -> Diagnostic {
    let place = Place { span: error.0.span.unwrap_or(whole.span), ..whole };
    let wording = Wording { view, place };
    let said = match &error.0.fault {
        ReconstructionFault::Limit(reached) => return limit_reached(view, *reached, whole),
        ReconstructionFault::DependsOnFailed(constant) if view.names.entry(*constant).is_foreign => {
            return crate::wording::products::foreign_constant(view.names, *constant, place);
        }
        ReconstructionFault::DependsOnFailed(constant) => {
            let message = format!("{} did not check, so it cannot be used", quote(view.names.text(*constant)));
            return Diagnostic::undecided("depends-on-failure", message).label(place, "");
        }
        ReconstructionFault::Undeclared { symbol, in_scope } => {
            let said = undeclared(view.names, *symbol, in_scope, place);
            return match terms.binders().iter().rfind(|binder| binder.name.symbol == *symbol) {
                Some(binder) => said.label(wording.at(binder.span), "the scope of this binder does not reach it"),
                None if view.names.symbols().is_upper_case(*symbol) => {
                    said.note("a free variable stands for an object, and never for a type")
                }
                None => said,
            };
        }
        ReconstructionFault::Block(block) => {
            let message = format!("{} is a `%block`, which no term can mention", wording.subject());
            return wording.error("wrong-level", message).label(view.names.entry(*block).place, "declared here");
        }
        ReconstructionFault::String => return super::domains::stray_string(place),
        ReconstructionFault::LongNumber => return super::domains::long_number(place),
        ReconstructionFault::MisplacedKind => {
            return wording
                .error("wrong-level", "expected a type or an object, but `type` is a kind".into())
                .note("a kind classifies type families, and is never bound, passed or defined");
        }
        ReconstructionFault::Mismatch(sides) => mismatch(view, place, sides),
        ReconstructionFault::TooManyArguments { function, takes, classifier } => {
            wording.too_many(*function, *takes, classifier)
        }
        ReconstructionFault::NotAType { classifier, missing } => wording.not_a_type(classifier, *missing),
        ReconstructionFault::NoSimpleType => wording
            .error("no-simple-type", format!("no type fits every use of {}", wording.subject()))
            .note("a type cannot contain itself, and a variable cannot be both an object and a family"),
        ReconstructionFault::Ambiguous { subject, ty } => wording.ambiguous(*subject, ty),
        ReconstructionFault::Constraints(equations) => left_over(view, place, equations),
        ReconstructionFault::CyclicType(name) => wording
            .error("cyclic-type", format!("{} would occur in its own type", wording.variable(*name)))
            .help("bind the variables with `{x:A}`, each after those that its type mentions"),
        ReconstructionFault::NotStrict { name, implicit } => wording.not_strict(*name, *implicit),
        ReconstructionFault::HeadNotRigid => wording
            .error("not-strict", "the body of a definition has one of its own arguments at the head".into())
            .help(USE_ABBREV),
        ReconstructionFault::NotClosed(name, source) => wording.not_closed(*name, *source),
    };
    let (legend, shown) = match &error.0.fault {
        ReconstructionFault::Mismatch(sides) => (&sides.legend, vec![sides.expected.root(), sides.found.root()]),
        ReconstructionFault::TooManyArguments { classifier, .. } | ReconstructionFault::NotAType { classifier, .. } => {
            (&classifier.legend, vec![classifier.term.root()])
        }
        _ => return spelling::suggest(view, place, &error.0, said),
    };
    let (variables, bound) = (TermDisplay::new(view.names).variables(legend, &shown), legend.unknowns.len()..);
    let said = explain_renaming(view.names, terms, &legend.names[bound.clone()], &variables[bound], said);
    spelling::suggest(view, place, &error.0, said)
}

const USE_ABBREV: &str =
    "write `%abbrev` before the definition: an abbreviation is always unfolded, and need not be strict";

/// The wording of a fault at one place.
struct Wording<'a> {
    view: View<'a>,
    place: Place,
}

impl Wording<'_> {
    fn at(&self, span: Span) -> Place {
        Place { span, ..self.place }
    }

    fn written(&self, span: Span) -> String {
        quote(self.view.sources.text(self.at(span)))
    }

    fn subject(&self) -> String {
        self.written(self.place.span)
    }

    fn text(&self, symbol: Symbol) -> &str {
        self.view.names.symbols().text(symbol)
    }

    fn variable(&self, name: Name) -> String {
        quote(if name == Name::NONE { "_" } else { self.text(Symbol(name.0)) })
    }

    fn show(&self, term: &Quoted) -> String {
        TermDisplay::new(self.view.names).term(term)
    }

    fn error(&self, code: &'static str, message: String) -> Diagnostic {
        Diagnostic::error(code, message).label(self.place, "")
    }

    fn too_many(&self, function: Callee, takes: u32, classifier: &Quoted) -> Diagnostic {
        let (names, name) = (self.view.names, self.written(function.span));
        let message = format!("too many arguments: {name} takes {}", counted(takes as usize, "argument"));
        let said = Diagnostic::error("too-many-arguments", message).label(self.place, "one too many");
        let said = said.exhibit("before this argument", self.show(classifier), None);
        let Some(constant) = function.constant.filter(|&constant| names.entry(constant).implicit > 0) else {
            return said;
        };
        let implicit = self.view.signature.binder_names(constant).take(names.entry(constant).implicit as usize);
        let implicit: Vec<&str> = implicit.map(|name| self.text(Symbol(name.0))).collect();
        said.note(format!("the implicit arguments of {name} are never written: {}", quote(&implicit.join(" "))))
            .help("to fix an implicit argument, ascribe a type, as in `(M : A)`")
    }

    fn not_a_type(&self, classifier: &Quoted, missing: u32) -> Diagnostic {
        let (subject, classifier) = (self.subject(), self.show(classifier));
        if missing > 0 {
            let lacks = counted(missing as usize, "more argument");
            let message = format!("too few arguments: {subject} needs {lacks} to be a type");
            return self.error("too-few-arguments", message).exhibit("its kind", classifier, None);
        }
        let message = format!("expected a type, but {subject} is an object");
        self.error("wrong-level", message).exhibit("its type", classifier, None)
    }

    fn ambiguous(&self, subject: Subject, ty: &Quoted) -> Diagnostic {
        let ty = self.show(ty);
        let shape = ty.split(' ').map(|word| match word.trim_matches(['(', ')']) {
            "_" => word.replace('_', "…"),
            _ => word.into(),
        });
        let shape = shape.collect::<Vec<_>>().join(" ");
        let (whose, repair) = match subject {
            Subject::Free(name) => (
                format!("the type of the free variable {}", self.subject()),
                format!("({} : {shape})", self.text(name)),
            ),
            Subject::Bound(name) => (format!("the type of {}", self.subject()), format!("{}:{shape}", self.text(name))),
            Subject::Hole => ("the type of this `_`".into(), format!("(_ : {shape})")),
            Subject::OmittedType => ("the type that this `_` stands for".into(), shape),
        };
        let said = self.error("ambiguous-type", format!("nothing determines {whose}"));
        let said = if ty == "_" { said } else { said.exhibit("known so far", ty, None) };
        said.help(if repair == "…" {
            "write it out".into()
        } else {
            format!("write it out, as in {}", quote(&repair))
        })
    }

    fn not_strict(&self, name: Name, implicit: Option<ImplicitSource>) -> Diagnostic {
        let variable = self.variable(name);
        let argument = match implicit {
            None => format!("its argument {variable}"),
            Some(ImplicitSource::Named(_)) => format!("its implicit argument {variable}"),
            Some(ImplicitSource::Hole(_)) => "the implicit argument that this `_` became".into(),
            Some(ImplicitSource::Inferred(_)) => format!("an implicit argument that {} leaves open", self.subject()),
        };
        self.error("not-strict", format!("the definition is not strict: its body does not determine {argument}"))
            .note(
                "each argument must occur in the body, applied to distinct bound variables and under no other argument",
            )
            .help(USE_ABBREV)
    }

    fn not_closed(&self, name: Name, source: ImplicitSource) -> Diagnostic {
        let (what, repair) = match source {
            ImplicitSource::Named(_) => (format!("{} is free", self.variable(name)), "bind it first"),
            _ => (
                format!("{} leaves something unknown", self.subject()),
                "write the type out, and bind its variables first",
            ),
        };
        self.error("free-variable", format!("{what}, and this directive has no implicit variables"))
            .help(format!("{repair}: after `some` in a block, after `forall*` in a theorem"))
    }
}

//! Derivations that cannot be built, read or verified.

use lf_certify::Error;
use lf_certify::json::{self, Problem, ReadError};
use lf_core::declarative::Fault;
use lf_core::terms::Malformed;
use lf_report::{Diagnostic, counted};
use lf_syntax::Place;

use super::{View, limit, quote};

/// Why the reference algorithms stopped while `doing` something to terms that the kernel has accepted.
pub fn failure(view: View<'_>, error: Error, doing: &str, place: Place) -> Diagnostic {
    match error {
        Error::Limit(reached) => limit(view.options, reached, doing, place),
        Error::Malformed(Malformed::Undeclared(failed)) => {
            let failed = quote(view.names.text(failed));
            Diagnostic::undecided("depends-on-failure", format!("{doing} needs {failed}, which did not check"))
                .label(place, "")
        }
        Error::Unequal(..) if !view.names.domains().is_empty() => super::twelf::domains::beyond_the_rules(doing, place),
        _ => Diagnostic::error("certification-failed", format!("{doing} failed, though the kernel had accepted it"))
            .label(place, "")
            .note(format!("the reference checker answered {error:?}"))
            .help("this is a bug in lf: please report it, and do not rely on either verdict"),
    }
}

/// A file is no derivation.
pub fn malformed(error: &ReadError, place: Place) -> Diagnostic {
    let message = match error {
        ReadError::Syntax { message, .. } => message.chars().take(200).collect(),
        ReadError::Version(version) => format!(
            "it has version {version}, and this lf reads versions {} and {}",
            json::VERSION,
            json::PRODUCTS_VERSION
        ),
        ReadError::Row(row, problem) => {
            let (table, index) = row.table_and_index();
            format!("row {index} of `{table}` {}", defect(problem))
        }
        _ => "its `format` is not `lf-derivation`".into(),
    };
    Diagnostic::error("malformed-derivation", format!("not a derivation: {message}")).label(place, "")
}

fn defect(problem: &Problem) -> String {
    match problem {
        Problem::Reference(row) => format!("refers to row {row} of a table, which does not come before it"),
        Problem::TooLarge(number) => format!("has the number {number}, which is too large"),
        Problem::Rule(name) => format!("names the rule {}, which does not exist", quote(name)),
        Problem::Version => {
            format!("has products or an irrelevant family, which need version {}", json::PRODUCTS_VERSION)
        }
        Problem::Ascription => "has an ascription, which only the signature may have".into(),
        Problem::Malformed(Malformed::Undeclared(constant)) => {
            format!("uses constant {}, which is not declared before it", constant.0)
        }
        _ => "has a kind, a family or an object where another of the three belongs".into(),
    }
}

/// The declaration of `name` that a derivation has `carried` differs in `part` from what the file has `declared`.
pub fn other_declaration(name: &str, part: &str, declared: Place, carried: Place) -> Diagnostic {
    Diagnostic::error("derivation-mismatch", format!("the derivation gives {} another {part}", quote(name)))
        .label(declared, "in the file")
        .label(carried, "in the derivation")
}

/// A derivation has `carried` a declaration that the file lacks.
pub fn not_in_file(name: &str, carried: Place) -> Diagnostic {
    Diagnostic::error("derivation-mismatch", format!("the derivation declares {}, and the file does not", quote(name)))
        .label(carried, "in the derivation")
}

/// A derivation is in another context than the one asked for.
pub fn other_context(judgment: &str, place: Place) -> Diagnostic {
    Diagnostic::error("derivation-mismatch", format!("the derivation proves {}, in another context", quote(judgment)))
        .label(place, "")
}

/// A derivation's conclusion is not among its steps.
pub fn no_such_step(number: usize, steps: usize, place: Place) -> Diagnostic {
    let message =
        format!("the derivation ends in step {number}, but it has {}, counted from 0", counted(steps, "step"));
    Diagnostic::error("bad-step", message).label(place, "")
}

/// The verifier refuses a step.
pub fn bad_step(view: View<'_>, number: usize, rule: &str, fault: &Fault, place: Place) -> Diagnostic {
    let reason = match fault {
        Fault::Limit(reached) => {
            return limit(view.options, *reached, &format!("verifying step {number}"), place);
        }
        Fault::NotEarlier => "a premise is not an earlier step",
        Fault::Contexts => "the contexts of its premises do not fit together",
        Fault::Undeclared => "what it is about is not declared",
        Fault::NotFresh => "the new variable is free in a function that it compares",
        Fault::Conclusion(_) => "the rule concludes another judgment",
        Fault::Circular => "the declaration is justified by itself or by a later one",
        Fault::SignatureUnproved => "it is given as the proof that the whole signature is valid, and is not",
        Fault::ContextUnproved => "it is given as the proof that the final context is valid, and is not",
        _ => "the rule does not apply to these premises or to this subject",
    };
    Diagnostic::error("bad-step", format!("step {number} ({rule}) is wrong: {reason}")).label(place, "")
}

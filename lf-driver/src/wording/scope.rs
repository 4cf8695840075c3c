//! Names and directives that mean nothing where they stand.

use lf_core::Const;
use lf_elab::{FileId, Names, Place, ResolveError, Unresolved};
use lf_report::counted;
use lf_syntax::{Fixity, Symbol, Terms};

use super::twelf::domains;
use super::{products, quote};
use crate::Diagnostic;

const USE_TWELF: &str = "name the file `.elf`, or pass `--dialect twelf`";

/// Why one of `terms` has no meaning in explicit LF.
pub fn unresolved(names: &Names, file: FileId, terms: &Terms, error: &ResolveError) -> Diagnostic {
    let place = Place { file, span: error.span };
    match error.kind {
        Unresolved::Undeclared(name) => {
            let diagnostic = undeclared(names, name, &error.variables, place);
            let diagnostic = products::undeclared(names, name, &error.variables, place, diagnostic);
            let binder = terms.binders().iter().rfind(|binder| binder.name.symbol == name);
            if let Some(binder) = binder {
                diagnostic.label(Place { file, span: binder.span }, "the scope of this binder does not reach it")
            } else if names.symbols().is_upper_case(name) && diagnostic.code == "undeclared-name" {
                let binder = quote(&format!("{{{}:…}}", names.symbols().text(name)));
                diagnostic.note(format!(
                    "explicit LF has no implicit variables: bind it with {binder}\nfor the Twelf dialect, {USE_TWELF}"
                ))
            } else {
                diagnostic
            }
        }
        Unresolved::Block(block) => {
            let message = format!("{} is a `%block`, which no term can mention", quote(names.text(block)));
            Diagnostic::error("wrong-level", message).label(place, "").label(names.entry(block).place, "declared here")
        }
        Unresolved::Hole => hole(place),
        Unresolved::UnlabelledProduct(name) => {
            let name = names.symbols().text(name);
            Diagnostic::error("missing-label", format!("the variable {} needs a type", quote(name)))
                .label(place, "")
                .help(format!("write {}; for the Twelf dialect, {USE_TWELF}", quote(&format!("{{{name}:…}}"))))
        }
        Unresolved::Reserved(word) => products::reserved(names, word, place),
        Unresolved::LongNumber => domains::long_number(place),
        _ => domains::stray_string(place),
    }
}

pub(super) fn hole(place: Place) -> Diagnostic {
    Diagnostic::error("hole", "`_` is not filled in in explicit LF")
        .label(place, "")
        .help(format!("write the term out; for the Twelf dialect, {USE_TWELF}"))
}

/// A name that is neither a constant nor one of `variables`, with the likely cause.
pub(crate) fn undeclared(names: &Names, name: Symbol, variables: &[Symbol], place: Place) -> Diagnostic {
    let text = names.symbols().text(name);
    let message = format!("{} is not declared", quote(text));
    let is_known = |word: &str| {
        let symbol = names.symbols().get(word);
        symbol.is_some_and(|symbol| names.lookup(symbol).is_some() || variables.contains(&symbol))
    };
    let spaced = text.replace("->", " -> ").replace("<-", " <- ").replace('=', " = ");
    let suggestion = names.suggest(name, variables).map(|near| names.symbols().text(near));
    let is_joined = spaced.split_ascii_whitespace().count() > 1
        && spaced.split_ascii_whitespace().all(|word| matches!(word, "->" | "<-" | "=" | "type") || is_known(word));
    if is_joined || suggestion.is_none() && text.contains("->") {
        return Diagnostic::error("missing-spaces", format!("{message}: without spaces it is one name"))
            .label(place, "one name")
            .help(format!("write {}", quote(&spaced)))
            .fix(format!("Change to {}", spaced.trim()), place, spaced.trim());
    }
    let diagnostic = Diagnostic::error("undeclared-name", message);
    let mut diagnostic = diagnostic.label(place, "");
    let meant = match text {
        "→" | "⟶" => Some("->"),
        "←" | "⟵" => Some("<-"),
        "Type" | "TYPE" => Some("type"),
        _ => suggestion,
    };
    if let Some(meant) = meant {
        diagnostic.message += &format!("; did you mean {}?", quote(meant));
        diagnostic = diagnostic.fix(format!("Change to {meant}"), place, meant);
    }
    diagnostic
}

pub(crate) fn redeclared(names: &Names, earlier: Const, place: Place) -> Diagnostic {
    Diagnostic::error("duplicate-name", format!("{} is already declared", quote(names.text(earlier))))
        .label(place, "declared again")
        .label(names.entry(earlier).place, "first declared here")
        .help("in explicit LF a constant is declared once: rename one of the two")
}

/// An operator that takes only `arity` arguments.
pub(crate) fn too_few_operands(
    names: &Names,
    constant: Const,
    fixity: Fixity,
    arity: usize,
    place: Place,
) -> Diagnostic {
    let operator = match fixity {
        Fixity::Infix(..) => "an infix",
        Fixity::Prefix(_) => "a prefix",
        Fixity::Postfix(_) => "a postfix",
    };
    let (name, takes) = (quote(names.text(constant)), counted(arity, "argument"));
    Diagnostic::error(
        "operator-arity",
        format!("{name} takes {takes}, but {operator} operator needs {}", fixity.arity()),
    )
    .label(place, "")
    .label(names.entry(constant).place, "declared here")
}

/// A `%name` for an object.
pub(crate) fn not_a_family(names: &Names, constant: Const, place: Place) -> Diagnostic {
    let name = quote(names.text(constant));
    Diagnostic::error("wrong-level", format!("`%name` needs a type family, but {name} is not one"))
        .label(place, "")
        .label(names.entry(constant).place, "declared here")
}

pub(crate) fn twelf_directive(keyword: &str, place: Place) -> Diagnostic {
    Diagnostic::undecided("twelf-directive", format!("`{keyword}` is not checked in explicit LF"))
        .label(place, "")
        .help(format!("for the Twelf dialect, {USE_TWELF}"))
}

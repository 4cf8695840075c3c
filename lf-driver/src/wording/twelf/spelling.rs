//! Free variables that may be misspellings.

use lf_core::{Const, Name};
use lf_elab::twelf::{Details, Reconstructed, ReconstructionFault};
use lf_elab::{FileId, Names, Place};
use lf_report::Diagnostic;
use lf_syntax::{Ident, Symbol};
use lf_unify::{Meaning, Sort};

use crate::wording::{View, quote};

/// A shorter name differs from some other only in case by chance, and one of this length also in one letter.
const SHORTEST: usize = 3;
/// How many free variables of a declaration are looked into.
const SUSPECTS: usize = 8;
/// In a family with more constants, it is cheaper to look up each name that is near a variable's.
const CANDIDATES: usize = 256;

fn message(view: View<'_>, written: Symbol, meant: Symbol) -> String {
    let [written, meant] = [written, meant].map(|name| quote(view.names.symbols().text(name)));
    format!("{written} is read as a free variable: did you mean {meant}?")
}

/// Adds to an error what a free variable may have been meant to be. Those that take part in the fault come first.
pub(crate) fn suggest(view: View<'_>, place: Place, details: &Details, mut said: Diagnostic) -> Diagnostic {
    let (names, symbols) = (view.names, view.names.symbols());
    let rigid = if let ReconstructionFault::Mismatch(mismatch) = &details.fault { mismatch.rigid } else { None };
    let takes_part = |name: Ident| Some(name.symbol) == rigid || name.span.start == place.span.start;
    let mut suspects: Vec<(Ident, u32)> = details.free.clone();
    suspects.retain(|&(name, uses)| takes_part(name) || uses == 1);
    suspects.sort_by_key(|&(name, _)| !takes_part(name));
    let variables: Vec<Symbol> = details.free.iter().map(|(name, _)| name.symbol).collect();
    let meant = |&(name, uses): &(Ident, u32)| {
        let is_prime_suspect = uses == 1 && takes_part(name);
        let meant = names.suggest(name.symbol, if is_prime_suspect { &variables } else { &[] })?;
        let (text, other) = (symbols.text(name.symbol), symbols.text(meant));
        let is_telling = match text.eq_ignore_ascii_case(other) {
            true => is_prime_suspect || text.len() >= SHORTEST,
            false if symbols.is_upper_case(meant) => {
                text.len() > SHORTEST || is_prime_suspect && text.len() == SHORTEST
            }
            false => is_prime_suspect && text.len() > SHORTEST,
        };
        is_telling.then_some((name, meant))
    };
    let Some((name, meant)) = suspects.iter().take(SUSPECTS).find_map(meant) else { return said };
    said.message += &format!("; {}", message(view, name.symbol, meant));
    said =
        said.fix(format!("Change to {}", symbols.text(meant)), Place { span: name.span, ..place }, symbols.text(meant));
    if name.span.start == place.span.start {
        return said;
    }
    said.label(Place { span: name.span, ..place }, "not declared, so a free variable")
}

/// The free variables, among those that occur once, that are worth a look by [`misspelt_constant`].
pub(crate) fn suspects(names: &Names, lone: impl Iterator<Item = Ident>) -> Vec<Ident> {
    lone.filter(|variable| names.symbols().text(variable.symbol).len() >= SHORTEST).take(SUSPECTS).collect()
}

/// A warning for a lone free variable that has nearly the name, and the simple type, of a constant.
pub(crate) fn misspelt_constant(
    view: View<'_>,
    file: FileId,
    declaration: &Reconstructed,
    variable: Ident,
) -> Option<Diagnostic> {
    let (names, signature, general) = (view.names, view.signature, &declaration.general);
    let text = names.symbols().text(variable.symbol);
    let position = general.names().position(|name| name == Name(variable.symbol.0))?;
    let family = signature.entry(general.variable(signature, position).1?).target?;
    // The constants of an indexed family are rules, and derivations are often named after them.
    if signature.binder_names(family).next().is_some() {
        return None;
    }
    let is_near = |&constant: &Const| {
        let other = names.text(constant);
        let is_comparable = text.len() > SHORTEST && other.len().abs_diff(text.len()) <= 1;
        is_comparable
            && other.starts_with(|first: char| first.is_ascii_uppercase())
            && strsim::osa_distance(text, other) == 1
    };
    let fits = |&constant: &Const| {
        let entry = signature.entry(constant);
        entry.sort == Sort::Object
            && entry.meaning != Meaning::Failed
            && entry.target == Some(family)
            && signature.binder_names(constant).count() == entry.implicit as usize + general.arity(signature, position)
    };
    let clauses = signature.clauses(family);
    let slips = (clauses.len() > CANDIDATES)
        .then(|| if text.len() > SHORTEST { names.one_slip_from(text) } else { Vec::new() });
    let near = slips.as_deref().unwrap_or(clauses).iter().copied().filter(is_near);
    let meant = names.entry(names.find(&text.to_ascii_lowercase()).into_iter().chain(near).find(fits)?);
    let (said, right) = (
        Diagnostic::warning("misspelt-constant", message(view, variable.symbol, meant.name)),
        names.symbols().text(meant.name),
    );
    let said = said.fix(format!("Change to {right}"), Place { file, span: variable.span }, right);
    Some(
        said.label(Place { file, span: variable.span }, "used only here, and stands for every object of its type")
            .label(meant.place, "this constant would fit")
            .help("if any object is meant, write `_`"),
    )
}

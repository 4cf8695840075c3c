//! Free variables that may be misspellings.

use lf_elab::Place;
use lf_elab::twelf::{Details, Fault};
use lf_syntax::{Ident, Symbol};

use crate::messages::quote;
use crate::{Diagnostic, Session};

/// A shorter name is near some other by chance.
const SHORTEST: usize = 3;
/// How many free variables are looked into.
const SUSPECTS: usize = 8;

/// Adds what a free variable may have been meant to be. Those that take part in the fault come first.
pub(super) fn suggest(session: &Session, place: Place, details: &Details, mut said: Diagnostic) -> Diagnostic {
    let (names, symbols) = (&session.names, session.names.symbols());
    let rigid = if let Fault::Mismatch(mismatch) = &details.fault { mismatch.rigid } else { None };
    let takes_part = |name: Ident| Some(name.symbol) == rigid || name.span.start == place.span.start;
    let mut suspects: Vec<(Ident, u32)> = details.free.clone();
    suspects.retain(|&(name, uses)| takes_part(name) || uses == 1 && symbols.text(name.symbol).len() >= SHORTEST);
    suspects.sort_by_key(|&(name, _)| !takes_part(name));
    let variables: Vec<Symbol> = details.free.iter().map(|(name, _)| name.symbol).collect();
    let meant = |&(name, uses): &(Ident, u32)| {
        let meant = names.suggest(name.symbol, if uses == 1 && takes_part(name) { &variables } else { &[] })?;
        let is_telling = symbols.text(meant).len() >= SHORTEST || uses == 1 && takes_part(name);
        is_telling.then_some((name, meant))
    };
    let Some((name, meant)) = suspects.iter().take(SUSPECTS).find_map(meant) else { return said };
    let (written, meant) = (quote(symbols.text(name.symbol)), quote(symbols.text(meant)));
    said.message += &format!("; {written} is read as a free variable: did you mean {meant}?");
    if name.span.start == place.span.start {
        return said;
    }
    said.label(Place { span: name.span, ..place }, "not declared, so a free variable")
}

//! The goals of holes in explicit LF. Twelf's reconstruction finds them, and nothing that it finds is kept.

use lf_check::Checker;
use lf_core::{Const, Definition, Meter};
use lf_elab::twelf::import;
use lf_prove::{Lexicon, Surroundings};
use lf_report::Diagnostic;
use lf_unify::{Signature, Store};

use crate::stages::Loading;
use crate::wording::goals as words;

/// Reports each hole of a declaration, or `otherwise` if they have no goals. `imported` keeps the constants so far.
pub(super) fn report(
    loading: &mut Loading<'_>,
    checker: &Checker,
    imported: &mut Signature,
    own: Const,
    otherwise: Diagnostic,
) {
    let (kernel, limits, file) = (checker.signature(), &loading.options.limits, loading.names.entry(own).place.file);
    let (mut meter, lexicon) = (Meter::new(limits.clone()), Lexicon::before(loading.names, own));
    imported.set_domains(lexicon.domains());
    for constant in kernel.constants().take(own.index()).skip(imported.len()) {
        // A definition that has holes of its own still has its type.
        let definition = Some(kernel.definition(constant)).filter(|it| !matches!(it, Definition::Failed));
        let mut store = Store::new(imported, meter);
        let result = import(&mut store, kernel, kernel.classifier(constant), definition.unwrap_or(Definition::None));
        meter = store.into_parts().0;
        match result {
            Ok(Some(it)) => imported.push(it.form, &it.general, &[]),
            _ => imported.push_failed(),
        };
    }
    let around = Surroundings { lexicon, signature: imported, development: None, limits };
    let Some(goals) = around.goals(loading.sources[file].text(), &[]) else { return loading.report(otherwise) };
    goals.holes.iter().for_each(|goal| loading.report(words::in_explicit(file, &goals, goal)));
}

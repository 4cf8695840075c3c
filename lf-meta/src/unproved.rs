//! Families that look like theorems, but that nothing proves.

use lf_core::Const;
use lf_syntax::directive::Mode;
use lf_unify::{Meaning, Signature, Sort, View};
use rustc_hash::FxHashSet;

use crate::development::Development;
use crate::findings::Requirement;
use crate::telescope::{Binder, Telescope};

impl Development {
    /// The families, from the constant number `first` on, that look like theorems but have no `%total`.
    pub fn unproved(&self, signature: &Signature, first: usize) -> Vec<Const> {
        let constants = signature.constants().skip(first);
        let mut suspects: Vec<Const> =
            constants.filter(|&family| looks_like_theorem(self, signature, family)).collect();
        if !suspects.is_empty() {
            let used = used_families(signature, first);
            suspects.retain(|family| !used.contains(family));
        }
        suspects
    }
}

/// It has a mode and no `%total`, and it takes or gives a derivation.
fn looks_like_theorem(development: &Development, signature: &Signature, family: Const) -> bool {
    let facts = development.facts(signature);
    let Some(modes) = facts.modes(family) else { return false };
    let is_derivation = |binder: &Binder| {
        signature.target(binder.ty).is_some_and(|of| match Telescope::of_constant(signature, of).binders.len() {
            0 => false,
            1 => facts.world_of(family).is_some() || facts.modes(of).is_some() || !has_binders(signature, of),
            _ => true,
        })
    };
    signature.entry(family).meaning == Meaning::Declared
        && !development.ledger.is_claimed(family)
        && development.stated_at(family, Requirement::Totality).is_none()
        && !modes.contains(&Mode::Unrestricted)
        && Telescope::of_constant(signature, family).binders.iter().filter(|it| !it.dependent).any(is_derivation)
}

/// Whether a constructor binds a variable of the family itself, as one of typed terms does.
fn has_binders(signature: &Signature, family: Const) -> bool {
    let binds = |argument: &Binder| matches!(signature.view(argument.ty), View::Pi { domain, .. } if signature.target(domain) == Some(family));
    signature.clauses(family).iter().any(|&clause| Telescope::of_constant(signature, clause).binders.iter().any(binds))
}

/// The families that index another, or whose objects have names. They are judgments themselves, as is evaluation of
/// typed terms.
fn used_families(signature: &Signature, first: usize) -> FxHashSet<Const> {
    let mut used = FxHashSet::default();
    for constant in signature.constants().skip(first) {
        let entry = signature.entry(constant);
        if entry.sort == Sort::Family {
            let binders = Telescope::of_constant(signature, constant).binders;
            used.extend(binders.iter().filter_map(|binder| signature.target(binder.ty)));
        } else if entry.body().is_some() {
            used.extend(entry.target);
        }
    }
    used
}

//! The part of a signature that a stored derivation carries.
//!
//! The derivation numbers its constants by its own rows. The nth row of some name stands for the nth declaration of that
//! name, so a constant is carried with all the earlier ones of its name.

use lf_core::packed::{Term, TermRef};
use lf_core::products::Primitive;
use lf_core::terms::{Malformed, Needed, Store};
use lf_core::{Const, Definition, Signature};
use lf_elab::Names;
use rustc_hash::FxHashMap;

/// The constant of each row, in ascending order.
#[derive(Default)]
pub(crate) struct Excerpt(pub Vec<Const>);

impl Excerpt {
    /// All that `terms` depend on.
    pub fn of<'t>(names: &Names, signature: &Signature, terms: impl IntoIterator<Item = TermRef<'t>>) -> Excerpt {
        let mut last = FxHashMap::default();
        let namesakes: Vec<_> = signature.constants().map(|it| last.insert(names.text(it), it)).collect();
        Excerpt(Needed::along_with(signature, terms, |constant| namesakes[constant.index()]).constants().collect())
    }

    /// The term as the derivation has it. A constant that is not carried gets the number of no row.
    pub fn term(&self, term: TermRef<'_>) -> Term {
        term.renumbered(|constant| match self.0.binary_search(&constant) {
            Ok(row) => Const(row as u32),
            Err(_) if Primitive::of(constant).is_some() => constant,
            Err(_) => Const(self.0.len() as u32),
        })
    }

    /// Adds the rows to an empty store.
    pub fn declare(&self, signature: &Signature, store: &mut Store) -> Result<(), Malformed> {
        for &constant in &self.0 {
            let mut parts = signature.parts(constant).map(|part| store.unpack(self.term(part).root()));
            let (classifier, body) = (parts.next().transpose()?, parts.next().transpose()?);
            drop(parts);
            let is_right = signature.definition(constant) != Definition::Failed;
            match classifier.filter(|_| is_right).ok_or(Malformed::Undeclared(constant))? {
                kind if signature.is_irrelevant(constant) => store.declare_irrelevant(kind)?,
                classifier => store.declare_written(classifier, body)?,
            };
        }
        Ok(())
    }
}

//! Parses a declaration again, once the kernel has rejected it.
//!
//! Packed terms have no spans, and keeping every surface term until its verdict is in would spoil the cache.

use lf_core::Const;
use lf_elab::Names;
use lf_report::Sources;
use lf_syntax::directive::Directive;
use lf_syntax::{Declaration, DeclarationKind, Fixity, Parser, Scope, Symbol};
use rustc_hash::FxHashMap;

use crate::wording::WrittenConstant;

/// For each name, the fixities that it has lost, each with the number of constants at that time.
#[derive(Default)]
pub(super) struct FormerFixities(FxHashMap<Symbol, Vec<(usize, Option<Fixity>)>>);

impl FormerFixities {
    /// Notes that a name has had this fixity until now.
    pub fn record(&mut self, names: &Names, name: Symbol, fixity: Option<Fixity>) {
        self.0.entry(name).or_default().push((names.entries().len(), fixity));
    }

    /// The declaration of a constant, as it was read.
    pub fn reread(&self, names: &mut Names, sources: &Sources, constant: Const) -> Option<WrittenConstant> {
        let entry = *names.entry(constant);
        let text = &sources[entry.place.file].text()[..entry.declaration.end as usize];
        let mut parser = Parser::starting_at(text, entry.declaration.start as usize);
        let (symbols, now) = names.for_parsing();
        let then = Then { former: self, constant, now };
        // If its period is missing, it comes after that error.
        match std::iter::from_fn(|| parser.next(symbols, &then)).find_map(Result::ok)? {
            Declaration {
                kind: DeclarationKind::Constant(constant) | DeclarationKind::Directive(Directive::Irrelevant(constant)),
                terms,
                ..
            } => Some(WrittenConstant { constant, terms }),
            _ => None,
        }
    }
}

/// The operators at the declaration of a constant.
struct Then<'a, S> {
    former: &'a FormerFixities,
    constant: Const,
    now: &'a S,
}

impl<S: Scope> Scope for Then<'_, S> {
    fn fixity(&self, name: Symbol) -> Option<Fixity> {
        let changes = self.former.0.get(&name).map_or(&[][..], Vec::as_slice);
        let first_later = changes.get(changes.partition_point(|&(count, _)| count <= self.constant.index()));
        first_later.map_or_else(|| self.now.fixity(name), |&(_, fixity)| fixity)
    }
}

//! The part of a signature that some terms depend on. Unstable.

use crate::packed::{Builder, Tag, Term, TermRef};
use crate::{Const, Definition, Signature};

/// The constants that some terms mention, with those that their declarations mention, and so on.
#[derive(Clone, Debug)]
pub struct Needed(Vec<bool>);

impl Needed {
    /// Those that `terms` need.
    pub fn by<'t>(signature: &Signature, terms: impl IntoIterator<Item = TermRef<'t>>) -> Needed {
        Needed::along_with(signature, terms, |_| None)
    }

    /// The same, where a constant may bring an `earlier` one along besides.
    pub fn along_with<'t>(
        signature: &Signature,
        terms: impl IntoIterator<Item = TermRef<'t>>,
        earlier: impl Fn(Const) -> Option<Const>,
    ) -> Needed {
        let mut needed = Needed(vec![false; signature.len()]);
        terms.into_iter().for_each(|term| needed.add_mentions(term));
        for constant in signature.constants().rev() {
            if needed.contains(constant) {
                signature.parts(constant).for_each(|part| needed.add_mentions(part));
                earlier(constant).into_iter().for_each(|earlier| needed.0[earlier.index()] = true);
            }
        }
        needed
    }

    /// Whether the constant is one of them.
    pub fn contains(&self, constant: Const) -> bool {
        self.0.get(constant.index()) == Some(&true)
    }

    /// All of them, in order.
    pub fn constants(&self) -> impl DoubleEndedIterator<Item = Const> {
        (0..self.0.len() as u32).map(Const).filter(|&constant| self.contains(constant))
    }

    fn add_mentions(&mut self, term: TermRef<'_>) {
        for tag in term.tags() {
            if let Tag::Const(constant) = tag
                && let Some(is_needed) = self.0.get_mut(constant.index())
            {
                *is_needed = true;
            }
        }
    }
}

impl Signature {
    /// The classifier and the body of a declaration, as far as it has them. Unstable.
    #[doc(hidden)]
    pub fn parts(&self, constant: Const) -> impl Iterator<Item = TermRef<'_>> {
        let body = if let Definition::Body(body) = self.definition(constant) { Some(body) } else { None };
        self.classifier(constant).into_iter().chain(body)
    }
}

impl TermRef<'_> {
    /// The same term over another numbering of the constants. Unstable.
    #[doc(hidden)]
    pub fn renumbered(self, number: impl Fn(Const) -> Const) -> Term {
        let (mut out, mut ends) = (Builder::new(), Vec::new());
        for (position, tag) in self.tags().enumerate() {
            out.open(if let Tag::Const(constant) = tag { Tag::Const(number(constant)) } else { tag });
            ends.extend(self.at(position).map(|part| position + part.size()));
            while ends.pop_if(|end| *end == position + 1).is_some() {
                out.close();
            }
        }
        out.finish()
    }
}

//! The names that `%use` brings: the constants of a domain, and its literals.

use std::sync::Arc;

use lf_check::Checker;
use lf_core::Const;
use lf_core::packed::{Tag, Term, TermRef};
use lf_domains::{Builtin, Carrier, Domain, DomainConstant, Literal, NumberTooLong};
use lf_syntax::{Place, Span, Symbol};

use crate::Names;
use crate::resolve::hint;

/// Words and numbers both have a `+` and a `*`, and booleans and products a `&`. So each of these also has a name of
/// its own, which is no operator.
fn second_name(name: &str, carrier: Carrier) -> Option<String> {
    matches!(name, "+" | "*" | "&").then(|| format!("{name}#{}", carrier.name()))
}

#[doc(hidden)]
impl Names {
    /// Declares the constants of a domain and of those that it needs, unless they are in use already, and gives them.
    /// The error is a domain in use that rules it out. Unstable.
    pub fn use_domain(&mut self, domain: Domain, place: Place, directive: Span) -> Result<Vec<DomainConstant>, Domain> {
        let (mut domains, mut declared) = (*self.domains(), Vec::new());
        let (needs, are_words_reserved) = (domains.needed_for(domain)?, self.are_product_words_reserved());
        // The reserved words hide the domain's constants, as they do earlier ones.
        self.reserve_product_words(false);
        for needed in needs {
            let first = Const(self.entries().len() as u32);
            for constant in domains.install(needed, first, &mut |variable| hint(self.intern(variable))) {
                let name = constant.name.as_ref().map_or(Symbol::ANONYMOUS, |name| self.intern(name));
                let number = self.declare(name, place, directive, constant.implicit);
                constant.fixity.into_iter().for_each(|fixity| self.set_fixity(number, fixity));
                if let Some(second) = second_name(self.text(number), needed.carrier()) {
                    let second = self.intern(&second);
                    self.meanings.0.resize(self.symbols.count(), None);
                    self.meanings.0[second.index()] = Some((number, None));
                }
                declared.push(constant);
            }
        }
        self.meanings.1 = domains;
        self.reserve_product_words(are_words_reserved);
        Ok(declared)
    }

    /// As [`Names::use_domain`], for a reader that checks nothing: whether each constant that it declares is a family.
    /// Unstable.
    pub fn skim_domain(&mut self, name: Symbol, place: Place, directive: Span) -> Vec<bool> {
        let constants =
            Domain::named(self.symbols().text(name)).and_then(|it| self.use_domain(it, place, directive).ok());
        constants.iter().flatten().map(|constant| constant.classifier.root().tags().last() == Some(Tag::Type)).collect()
    }

    /// Has the kernel compare numbers and strings as the domains in use do. Unstable.
    pub fn lend_domains(&self, checker: &mut Checker) {
        if !self.domains().is_empty() {
            checker.set_domains(Arc::new(*self.domains()));
        }
    }

    /// Whether typing a use of the constant may need an equation of a domain. Unstable.
    pub fn brings_equations(&self, constant: Const) -> bool {
        self.domains().classify(constant).is_some_and(|(_, builtin)| {
            builtin.is_operator() || matches!(builtin, Builtin::AddToGreater | Builtin::AddToAtLeast | Builtin::Fact(_))
        })
    }

    /// Whether `%use` has declared the constant. Unstable.
    pub fn is_domain_constant(&self, constant: Const) -> bool {
        self.domains().classify(constant).is_some()
    }

    /// The literal that a string is, or a name that nothing else has taken. Unstable.
    pub fn literal(&self, symbol: Symbol) -> Result<Option<Literal>, NumberTooLong> {
        self.domains().parse(self.symbols().text(symbol))
    }
}

impl Names {
    /// The term of a literal, if the symbol is one.
    #[cold]
    pub(crate) fn literal_term(&self, symbol: Symbol) -> Result<Option<Term>, NumberTooLong> {
        Ok(self.literal(symbol)?.map(|literal| self.domains().pack(&literal)))
    }

    /// Whether the term has the head of a literal, or of a literal's digits.
    #[inline]
    pub(crate) fn heads_literal(&self, term: TermRef<'_>) -> bool {
        let Tag::Const(head) = term.tag() else { return false };
        self.domains().classify(head).is_some_and(|(carrier, builtin)| match builtin {
            Builtin::ZeroAtLeastZero => carrier == Carrier::Integer,
            Builtin::Digit(_) | Builtin::End => true,
            _ => builtin.heads_literal(),
        })
    }

    /// How a literal is written. Where a constant has taken its text, a number gets leading zeros.
    pub(crate) fn literal_text(&self, term: TermRef<'_>) -> Option<String> {
        Some(self.domains().write(&self.domains().unpack(term)?, |text| self.find(text).is_some()))
    }

    /// The second name of a domain's constant whose first one a later domain or `%use products` has taken.
    #[inline]
    pub(crate) fn name_behind_domain(&self, constant: Const) -> Option<String> {
        let (carrier, _) = self.domains().classify(constant)?;
        let is_rival = |(domain, first): (Domain, Const)| {
            first > constant && matches!(domain, Domain::Words | Domain::IntegerEquality | Domain::RationalEquality)
        };
        second_name(self.text(constant), carrier).filter(|_| match carrier {
            Carrier::Boolean => self.uses_products(),
            _ => self.domains().iter().any(is_rival),
        })
    }
}

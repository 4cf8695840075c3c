//! Equations as declarations, which check exactly when the two sides are equal. A file can ask in no other way.

use super::{Generator, Mistake};
use crate::rules::{Equal, Form, Typed, Var};
use lf_check::Level;

impl Generator<'_> {
    /// Two terms of one classifier, and whether they are equal. The declaration that needs them to be ends the
    /// signature if they are, and is withheld if not.
    pub fn question(&mut self) -> ([Typed; 2], bool) {
        if self.choices.one_in(2) {
            return (self.near_miss(), false);
        }
        let equal = self.equation();
        self.demand(&equal);
        ([equal.left().clone(), equal.right().clone()], true)
    }

    /// Two unequal terms of one classifier. The declaration that needs them to be equal is withheld.
    pub fn near_miss(&mut self) -> [Typed; 2] {
        let pair = self.inequation();
        let mistake = self.demand_wrongly(&pair);
        self.withheld = self.signature.pop().map(|constant| (constant, mistake));
        pair
    }

    /// Ends the signature with a declaration that needs a true or a false equation.
    pub fn question_as_declaration(&mut self) -> Option<Mistake> {
        self.question();
        self.release()
    }

    /// Ends the signature with the withheld declaration, if there is one.
    pub fn release(&mut self) -> Option<Mistake> {
        let (constant, mistake) = self.withheld.take()?;
        self.signature.push(constant);
        Some(mistake)
    }

    /// Two kinds or two types, which are equal more often than not.
    pub fn classifiers(&mut self, kinds: bool) -> [Typed; 2] {
        self.refuel();
        if self.choices.one_in(3) {
            return if kinds { self.apart_kinds(2) } else { self.apart_types(2) };
        }
        let classifier = if kinds { self.kind(2) } else { self.any_type(2) };
        [self.variant(&classifier).right().clone(), classifier]
    }

    /// Ends the signature with a declaration that needs `equal`.
    pub fn demand(&mut self, equal: &Equal) {
        let mut classifiers = match equal.left().level() {
            Level::Object => Equal::reflexivity(&self.predicate(equal.left())).app(equal),
            _ => equal.clone(),
        };
        while let Some(x) = next_parameter(classifiers.left()) {
            classifiers = classifiers.app(&Equal::reflexivity(&x));
        }
        let witness = self.witness(classifiers.left());
        self.use_at(&witness.convert(&classifiers), classifiers.right());
    }

    /// Ends the signature with a declaration that needs two unequal terms to be equal.
    pub fn demand_wrongly(&mut self, pair: &[Typed; 2]) -> Mistake {
        let mut classifiers = pair.clone();
        if pair[0].level() == Level::Object {
            let predicate = self.predicate(&pair[0]);
            classifiers = classifiers.map(|object| predicate.app(&object));
        }
        while let Some(x) = next_parameter(&classifiers[0]) {
            classifiers = classifiers.map(|family| family.app(&x));
        }
        let [found, expected] = classifiers;
        let witness = self.witness(&found);
        self.use_at(&witness.forge(&expected), &expected);
        if found.level() == Level::Kind { Mistake::WrongKind } else { Mistake::WrongType }
    }

    /// A term with this classifier. Its last argument may be passed in, so that it reaches the comparison as the value
    /// of a variable and not as text.
    fn witness(&mut self, classifier: &Typed) -> Typed {
        match classifier.form() {
            Form::App(family, argument) if self.choices.one_in(2) => {
                let x = [Var::fresh(argument.classifier())];
                self.postulate(&family.app_vars(&x).pi(&x)).app(argument)
            }
            _ => self.postulate(classifier),
        }
    }

    fn predicate(&mut self, object: &Typed) -> Typed {
        self.postulate(&object.classifier().arrow(&Typed::type_kind()))
    }

    /// The paper's language has no place where two kinds are compared, so that always takes a definition.
    fn use_at(&mut self, term: &Typed, classifier: &Typed) {
        if self.extended || classifier.level() == Level::Kind {
            let free = term.free().union(classifier.free());
            self.declare_hidden(&classifier.pi(free.vars()), Some(&term.lam(free.vars())));
        } else {
            let family = self.postulate(&classifier.arrow(&Typed::type_kind()));
            self.declare_closure(&family.app(term));
        }
    }
}

/// A fresh variable for a family that is not yet a type.
fn next_parameter(family: &Typed) -> Option<Typed> {
    let domain = if family.level() == Level::Family { family.domain() } else { None };
    domain.map(|domain| Typed::var(&Var::fresh(domain)))
}

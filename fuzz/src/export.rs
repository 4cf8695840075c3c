//! The generator's derivations, as data for lf-core's verifier.
//!
//! Each conclusion is the generator's own. Had the verifier worked them out, it could not be found to be wrong.

use crate::rules::{self, Constant, Equal, Form, Typed, Var};
use lf_check::Level;
use lf_core::declarative::Rule::{self, *};
use lf_core::declarative::{Claim, Derivation, Judgment, Step, StepId};
use lf_core::terms::{Context, Entry, Family, Kind, Object, Store, Term};
use lf_core::{Const, Name};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A signature in a store, and the steps of the derivation that is being written in it.
pub struct Export {
    pub store: Store,
    steps: Vec<Step>,
    signature: Vec<Rc<Constant>>,
    scope: Vec<Var>,
    context: Context,
    /// Identifies the scope: two scopes with the same types may have different variables.
    scope_id: usize,
    scopes: FxHashMap<(usize, u64), usize>,
    /// By the address of a derivation and the scope. The entry keeps the derivation alive, and its address taken.
    terms: FxHashMap<(usize, usize), (Typed, Term)>,
    typings: FxHashMap<(usize, usize), (Typed, StepId)>,
    equations: FxHashMap<(usize, usize), (Equal, StepId)>,
}

impl Export {
    /// Declares the signature. Its validity is derived only on demand, since most cases need just the terms.
    pub fn new(signature: &[Rc<Constant>]) -> Self {
        let mut this = Self {
            store: Store::new(crate::engines::limits()),
            steps: Vec::new(),
            signature: signature.to_vec(),
            scope: Vec::new(),
            context: Context::EMPTY,
            scope_id: 0,
            scopes: FxHashMap::default(),
            terms: FxHashMap::default(),
            typings: FxHashMap::default(),
            equations: FxHashMap::default(),
        };
        for constant in signature {
            let entry = this.entry(constant);
            declare(&mut this.store, entry, constant.irrelevant);
        }
        this
    }

    fn entry(&mut self, constant: &Constant) -> Entry {
        let (classifier, body) = (self.term(&constant.classifier), constant.body.as_ref().map(|body| self.term(body)));
        Entry::new(classifier, body).expect("the levels fit")
    }

    fn derive_signature(&mut self) -> StepId {
        let mut last = self.push(SigEmpty, &[], Claim::Signature(0));
        for (number, constant) in self.signature.clone().iter().enumerate() {
            let rule = match self.entry(constant) {
                _ if constant.irrelevant => SigIrrelevant,
                Entry::Family(_, None) => SigFamily,
                Entry::Object(_, None) => SigObject,
                Entry::Family(_, Some(_)) => SigFamilyDef,
                Entry::Object(_, Some(_)) => SigObjectDef,
            };
            let mut premises = vec![last, self.typing(&constant.classifier)];
            premises.extend(constant.body.as_ref().map(|body| self.typing(body)));
            last = self.push(rule, &premises, Claim::Signature(number + 1));
        }
        last
    }

    /// The derivation of `equal` in the context of `vars`, after that of the signature.
    pub fn derivation(&mut self, vars: &[Var], equal: &Equal) -> Derivation {
        let (signature, empty) = (self.derive_signature(), self.push(CtxEmpty, &[], Claim::Context));
        let (context, conclusion) = self.conclude_in(empty, vars, equal);
        Derivation { steps: self.take_steps(), signature, context, conclusion }
    }

    fn take_steps(&mut self) -> Vec<Step> {
        self.typings.clear();
        self.equations.clear();
        std::mem::take(&mut self.steps)
    }

    fn conclude_in(&mut self, context: StepId, vars: &[Var], equal: &Equal) -> (StepId, StepId) {
        let Some((x, rest)) = vars.split_first() else { return (context, self.equation(equal)) };
        let premises = [context, self.typing(x.ty())];
        self.under(x, |this| {
            let context = this.push(CtxVar, &premises, Claim::Context);
            this.conclude_in(context, rest, equal)
        })
    }

    /// The derivation of the signature alone.
    pub fn signature_steps(&mut self) -> Vec<Step> {
        self.derive_signature();
        self.take_steps()
    }

    /// The context of `vars`, and `terms` in it.
    pub fn terms_in<const N: usize>(&mut self, vars: &[Var], terms: [&Typed; N]) -> (Context, [Term; N]) {
        match vars.split_first() {
            Some((x, rest)) => self.under(x, |this| this.terms_in(rest, terms)),
            None => (self.context, terms.map(|term| self.term(term))),
        }
    }

    fn push(&mut self, rule: Rule, premises: &[StepId], claim: Claim) -> StepId {
        let conclusion = Judgment { context: self.context, claim };
        self.steps.push(Step { rule, premises: premises.into(), conclusion });
        StepId(self.steps.len() as u32 - 1)
    }

    fn under<T>(&mut self, x: &Var, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.context, self.scope_id);
        let ty = self.family(x.ty());
        self.context = self.store.extend(self.context, self.name(), ty);
        let fresh = self.scopes.len() + 1;
        self.scope_id = *self.scopes.entry((self.scope_id, x.id())).or_insert(fresh);
        self.scope.push(x.clone());
        let result = inside(self);
        self.scope.pop();
        (self.context, self.scope_id) = outer;
        result
    }

    fn name(&self) -> Name {
        Name(self.scope.len() as u32)
    }

    fn family(&mut self, ty: &Typed) -> Family {
        let Term::Family(family) = self.term(ty) else { unreachable!("a variable's type is a family") };
        family
    }

    fn object(&mut self, term: &Typed) -> Object {
        let Term::Object(object) = self.term(term) else { unreachable!("a component is an object") };
        object
    }

    fn term(&mut self, term: &Typed) -> Term {
        let key = (term.address(), if term.free().vars().is_empty() { 0 } else { self.scope_id });
        if let Some(&(_, known)) = self.terms.get(&key) {
            return known;
        }
        let result = match term.form() {
            Form::Type => Some(Kind::TYPE.into()),
            Form::Const(c) if term.level() == Level::Family => Some(self.store.family_constant(Const(c.number)).into()),
            Form::Const(c) => Some(self.store.object_constant(Const(c.number)).into()),
            Form::Var(x) => {
                self.scope.iter().rev().position(|y| x == y).map(|index| self.store.variable(index as u32).into())
            }
            Form::App(function, argument) => match (self.term(function), self.term(argument)) {
                (function, Term::Object(argument)) => self.store.try_apply(function, argument),
                _ => None,
            },
            Form::Lam(x, body) | Form::Pi(x, body) => {
                let (name, ty, body) = (self.name(), self.family(x.ty()), self.under(x, |this| this.term(body)));
                let bind = if term.product().is_some() { Store::try_pi } else { Store::try_lambda };
                bind(&mut self.store, name, ty, body)
            }
            Form::Unit => Some(self.store.unit().into()),
            Form::Element => Some(self.store.element().into()),
            Form::Sigma(x, body) => {
                let (name, ty, body) = (self.name(), self.family(x.ty()), self.under(x, |this| this.family(body)));
                Some(self.store.sigma(name, ty, body).into())
            }
            Form::Pair(label, [m, n]) => {
                let (label, m, n) = (label.as_ref().map(|label| self.family(label)), self.object(m), self.object(n));
                Some(self.store.pair(m, n, label).into())
            }
            Form::Project(side, pair) => {
                let pair = self.object(pair);
                Some(self.store.project(*side, pair).into())
            }
            Form::Convert(inner, _) | Form::Forged(inner, _) => Some(self.term(inner)),
        };
        let result = result.expect("the term is in the grammar, and in scope");
        self.terms.insert(key, (term.clone(), result));
        result
    }

    fn claim(&mut self, left: &Typed, right: Option<&Typed>) -> Claim {
        let classifier = (left.level() != Level::Kind).then(|| self.term(left.classifier()));
        Claim::new(self.term(left), right.map(|right| self.term(right)), classifier).expect("the levels fit")
    }

    fn typing(&mut self, term: &Typed) -> StepId {
        let key = (term.address(), self.scope_id);
        if let Some(&(_, known)) = self.typings.get(&key) {
            return known;
        }
        let (rules, premises) = match term.form() {
            Form::Type => (&[KindType][..], vec![]),
            Form::Var(_) => (&[ObjVar][..], vec![]),
            Form::Const(_) => (&[FamConst, ObjConst][..], vec![]),
            Form::App(f, argument) => (&[FamApp, ObjApp][..], vec![self.typing(f), self.typing(argument)]),
            Form::Lam(x, body) => (&[FamLam, ObjLam][..], self.binder_premises(x, body)),
            Form::Pi(x, body) => (&[KindPi, FamPi, FamPi][..], self.binder_premises(x, body)),
            Form::Unit => (&[FamUnit][..], vec![]),
            Form::Element => (&[ObjUnit][..], vec![]),
            Form::Sigma(x, body) => (&[FamSigma][..], self.binder_premises(x, body)),
            Form::Pair(None, components) => (&[ObjPair][..], self.typings_of(components)),
            Form::Pair(Some(label), [m, n]) => (&[ObjDependentPair][..], self.typings_of([label, m, n])),
            Form::Project(side, pair) => (side.pick(&[ObjFst][..], &[ObjSnd]), vec![self.typing(pair)]),
            Form::Convert(inner, by) => (&[FamConv, ObjConv][..], vec![self.typing(inner), self.equation(by)]),
            // The forgery is left for the step that uses it, which then has a premise with the wrong classifier.
            Form::Forged(inner, _) => return self.typing(inner),
        };
        let claim = self.claim(term, None);
        let step = self.push(at_level(rules, term.level()), &premises, claim);
        self.typings.insert(key, (term.clone(), step));
        step
    }

    fn typings_of<'t>(&mut self, terms: impl IntoIterator<Item = &'t Typed>) -> Vec<StepId> {
        terms.into_iter().map(|term| self.typing(term)).collect()
    }

    fn binder_premises(&mut self, x: &Var, body: &Typed) -> Vec<StepId> {
        vec![self.typing(x.ty()), self.under(x, |this| this.typing(body))]
    }

    fn equation(&mut self, equal: &Equal) -> StepId {
        use rules::Step as By;
        let key = (equal.address(), self.scope_id);
        if let Some(&(_, known)) = self.equations.get(&key) {
            return known;
        }
        let (rules, premises): (&[Rule], _) = match equal.step() {
            By::Atom(atom) if matches!(atom.form(), Form::Var(_)) => (&[ObjEqVar], vec![]),
            By::Atom(_) => (&[KindEqType, FamEqConst, ObjEqConst], vec![]),
            By::Unfold(_) => (&[FamEqUnfold, ObjEqUnfold], vec![]),
            By::Reflexivity(term) => (&[KindEqRefl, FamEqRefl, ObjEqRefl], vec![self.typing(term)]),
            By::Symmetry(premise) => (&[KindEqSym, FamEqSym, ObjEqSym], vec![self.equation(premise)]),
            By::Transitivity(a, b) => {
                (&[KindEqTrans, FamEqTrans, ObjEqTrans], vec![self.equation(a), self.equation(b)])
            }
            By::Convert(a, b) => (&[FamEqConv, ObjEqConv], vec![self.equation(a), self.equation(b)]),
            By::App(a, b) => (&[FamEqApp, ObjEqApp], vec![self.equation(a), self.equation(b)]),
            By::Lam { labels: [a, b], x, body } => {
                (&[FamEqLam, ObjEqLam], vec![self.equation(a), self.equation(b), self.equation_under(x, body)])
            }
            By::Pi { domain, x, body } => {
                (&[KindEqPi, FamEqPi, FamEqPi], vec![self.equation(domain), self.equation_under(x, body)])
            }
            By::Extensionality { x, body, .. } => {
                (&[FamEqExt, ObjEqExt], vec![self.typing(x.ty()), self.equation_under(x, body)])
            }
            By::Sigma { domain, x, body } => (&[FamEqSigma], vec![self.equation(domain), self.equation_under(x, body)]),
            By::Project(side, pairs) => (side.pick(&[ObjEqFst], &[ObjEqSnd]), vec![self.equation(pairs)]),
            By::Component { side, pair, components: [m, n] } => {
                (side.pick(&[ObjEqFstBeta], &[ObjEqSndBeta]), self.typings_of([pair, m, n]))
            }
            By::PairExtensionality { sides: [m, n], projections: [a, b] } => {
                (&[ObjEqPairExt], vec![self.typing(m), self.typing(n), self.equation(a), self.equation(b)])
            }
            By::Singleton(sides) if matches!(sides[0].classifier().bare(), Form::Unit) => {
                (&[ObjEqUnit], self.typings_of(sides))
            }
            By::Singleton(sides) => (&[ObjEqIrrelevant], self.typings_of(sides)),
            By::Beta { x, body, argument } => {
                (&[FamEqBeta, ObjEqBeta], vec![self.equation_under(x, body), self.equation(argument)])
            }
        };
        let claim = self.claim(equal.left(), Some(equal.right()));
        let step = self.push(at_level(rules, equal.left().level()), &premises, claim);
        self.equations.insert(key, (equal.clone(), step));
        step
    }

    fn equation_under(&mut self, x: &Var, body: &Equal) -> StepId {
        self.under(x, |this| this.equation(body))
    }
}

/// `rules` has one rule for each of the lowest levels, the object's last. The first stands in for any level above.
fn at_level(rules: &[Rule], level: Level) -> Rule {
    let above_objects = match level {
        Level::Object => 0,
        Level::Family => 1,
        Level::Kind => 2,
    };
    rules[(rules.len() - 1).saturating_sub(above_objects)]
}

/// Adds an entry, which must be a family without a definition if it is `irrelevant`.
pub fn declare(store: &mut Store, entry: Entry, irrelevant: bool) -> Const {
    match irrelevant {
        true => store.declare_irrelevant(entry.parts().0.into()).expect("a kind is small, and in the grammar"),
        false => store.declare(entry),
    }
}

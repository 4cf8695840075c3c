//! Types, objects, equations and near misses with unit, dependent pairs and irrelevant families.

use super::Generator;
use crate::rules::{Constant, Equal, Form, Step, Typed, Var};
use lf_core::products::Side;
use std::rc::Rc;
use std::slice::from_ref;

/// A comparison at a type with so many arrows takes long enough for the fast engine to remember it.
const ARROWS_WORTH_REMEMBERING: usize = 52;

impl Generator<'_> {
    /// Lets later terms pick up `unit`, and irrelevant families with and without an index.
    pub(super) fn declare_singletons(&mut self) {
        self.families.push(Typed::unit());
        for kind in [Typed::type_kind(), self.base.arrow(&Typed::type_kind())] {
            let number = self.signature.len() as u32;
            let family = Rc::new(Constant { number, classifier: kind, body: None, irrelevant: true });
            self.families.push(Typed::constant(&family));
            self.signature.push(family);
        }
        // Recent families are preferred, and each should have its turn.
        let turn = self.choices.below(self.families.len());
        self.families.rotate_left(turn);
    }

    pub(super) fn side(&mut self) -> Side {
        Side::BOTH[self.choices.below(2)]
    }

    /// A family constant without arguments, whose objects are not all equal.
    pub(super) fn relevant_type(&mut self) -> Typed {
        Some(self.constant_type()).filter(|ty| !ty.is_singleton()).unwrap_or_else(|| self.base.clone())
    }

    /// `Σx:A. B`, in which `B` often says something about `x`.
    pub(super) fn pair_type(&mut self, depth: usize) -> Typed {
        let x = self.variable(depth - 1);
        let body = self.under(from_ref(&x), |this| match this.choices.below(3) {
            0 => this.any_type(depth - 1),
            1 => this.atomic_type(depth),
            _ => this.postulate(&x.ty().arrow(&Typed::type_kind())).app(&Typed::var(&x)),
        });
        body.sigma(&x)
    }

    /// Most often a pair or `<>`, if `goal` is written as a type of those.
    pub(super) fn introduction(&mut self, goal: &Typed, depth: usize) -> Option<Typed> {
        match goal.bare() {
            Form::Unit if self.choices.one_in(2) => Some(Typed::element()),
            Form::Sigma(x, body) if !self.choices.one_in(3) => {
                let first = self.object(x.ty(), depth.saturating_sub(1));
                let second = self.object(&body.substitute(x, &first), depth.saturating_sub(1));
                Some(Typed::pair_at(goal, [first, second]))
            }
            _ => None,
        }
    }

    /// An object of a pair type, or what comes of taking one apart.
    pub(super) fn any_pair(&mut self, depth: usize) -> Typed {
        let pair = match self.choices.one_in(2) {
            true => Typed::pair(None, [self.any_object(depth - 1), self.any_object(depth - 1)]),
            false => {
                let ty = self.pair_type(depth);
                self.object(&ty, depth)
            }
        };
        self.spine(pair, depth)
    }

    /// Defines a constant as `c ⟨M, N⟩ N`, where `c : Πw. q (fst w) → r ((λy. w) M)`. Checking the second
    /// argument reduces the pair, which an inferred type then has in a place where only its label gives its type.
    pub(super) fn reduced_pair_in_a_type(&mut self) -> Typed {
        let (x, kind) = (Var::fresh(&self.base), Typed::type_kind());
        let q = self.postulate(&x.ty().arrow(&kind));
        let w = Var::fresh(&q.app(&Typed::var(&x)).sigma(&x));
        let components = [self.objects[0].clone(), self.postulate(&q.app(&self.objects[0]))];
        let pair = Typed::pair_at(w.ty(), components.clone());

        let y = Var::fresh(&self.base);
        let hidden = Typed::var(&w).lam(from_ref(&y)).app(&components[0]);
        let conclusion = self.postulate(&w.ty().arrow(&kind)).app(&hidden);
        let c = self.postulate(&q.app(&Typed::var(&w).project(Side::First)).arrow(&conclusion).pi(from_ref(&w)));
        let premises = Equal::reflexivity(&q).app(&Equal::component(Side::First, &pair, &components));
        self.define(&c.app(&pair).app(&components[1].convert(&premises.symmetry())))
    }

    /// A projection of `head` whose type is `goal`, if there is one.
    pub(super) fn projection_of_type(&mut self, head: &Typed, goal: &Typed) -> Option<Typed> {
        head.classifier().pair_type()?;
        let sides = self.choices.shuffle(Side::BOTH);
        sides.into_iter().map(|side| head.project(side)).find(|projection| projection.classifier().same(goal))
    }

    /// An equation whose left side is the object `term`, by one of the new rules.
    pub(super) fn vary_by_products(&mut self, term: &Typed, depth: usize) -> Option<Equal> {
        let types = Equal::head_steps(term.classifier(), 6);
        let (term, ty) = (term.convert(&types), types.right());
        let varied = match ty.pair_type() {
            _ if ty.is_plainly_singleton() => Equal::new(Step::Singleton([term.clone(), self.object(ty, depth - 1)])),
            Some((x, body)) => {
                let labels = body.mentions(x).then(|| self.vary_pair_type(x, body, 2));
                let projections = Side::BOTH.map(|side| self.vary(&term.project(side), depth - 1));
                Equal::with_projections(&term, projections, labels.as_ref())
            }
            None if self.choices.one_in(2) => {
                let (side, other) = (self.side(), self.any_object(depth - 1));
                let components = side.pick([term.clone(), other.clone()], [other, term]);
                Equal::component(side, &Typed::pair(None, components.clone()), &components).symmetry()
            }
            None => return None,
        };
        Some(if types.is_trivial() { varied } else { varied.convert(&types.symmetry()) })
    }

    /// Congruence for `Σx. body`.
    pub(super) fn vary_pair_type(&mut self, x: &Var, body: &Typed, depth: usize) -> Equal {
        let domain = self.vary(x.ty(), depth - 1);
        let (x, body) = self.vary_body(x, body, depth);
        Equal::new(Step::Sigma { domain, x, body })
    }

    /// `cᵢ₊₁ = node ⟨cᵢ, cᵢ⟩` or `cᵢ₊₁ = node (fst pᵢ) (snd pᵢ)` with `pᵢ = ⟨cᵢ, cᵢ⟩`, on each side.
    pub(super) fn towers_of_pairs(&mut self, leaves: &Equal) -> Equal {
        let ty = leaves.left().classifier();
        let is_curried = self.choices.one_in(2);
        let node = if is_curried { ty.arrow(&ty.arrow(ty)) } else { ty.times(ty).arrow(ty) };
        let node = Equal::reflexivity(&self.postulate(&node));
        (0..self.height()).fold(self.name_both(leaves), |below, _| {
            let pairs = self.name_both(&Equal::pairs(None, &[below.clone(), below]));
            let [first, second] = Side::BOTH.map(|side| pairs.project(side));
            self.name_both(&if is_curried { node.app(&first).app(&second) } else { node.app(&pairs) })
        })
    }

    /// Two unequal objects, which differ in a component or in a projection.
    pub(super) fn apart_by_products(&mut self, depth: usize) -> [Typed; 2] {
        match if depth == 0 { 0 } else { self.choices.below(7) } {
            0 => {
                let ty = self.relevant_type();
                let pair = self.postulate(&ty.times(&ty));
                Side::BOTH.map(|side| pair.project(side))
            }
            1 => self.one_pair_of_variables_at_two_types(),
            2 => {
                let [m, n] = self.apart_objects(depth - 1);
                let vars = [Var::fresh(m.classifier()), Var::fresh(m.classifier())];
                let pairing = Typed::pair(None, vars.each_ref().map(Typed::var)).lam(&vars);
                let pairing = if self.extended { self.define(&pairing) } else { pairing };
                [pairing.app(&m).app(&n), Typed::pair(None, [m.clone(), m])]
            }
            3 => {
                let pair = self.apart_objects(depth - 1);
                let x = Var::fresh(pair[0].classifier());
                let property = self.postulate(&x.ty().arrow(&Typed::type_kind())).app(&Typed::var(&x));
                let proof = self.postulate(&property.pi(from_ref(&x)));
                pair.map(|m| Typed::pair_at(&property.sigma(&x), [m.clone(), proof.app(&m)]))
            }
            _ => {
                let (pair, other, side) = (self.apart_objects(depth - 1), self.any_object(1), self.side());
                pair.map(|m| Typed::pair(None, side.pick([m.clone(), other.clone()], [other.clone(), m])))
            }
        }
    }

    /// `g (λx y. c x) (λx y. d x)` and `g (λx y. c y) (λx y. d y)`, where `x = y` holds under `c` and not under `d`.
    /// Each variable may come as a tuple of copies, so that it is the tuple that is worth remembering.
    fn one_pair_of_variables_at_two_types(&mut self) -> [Typed; 2] {
        let (base, copies) = (self.base.clone(), 1 + self.choices.below(3));
        let singleton = (0..ARROWS_WORTH_REMEMBERING / copies).fold(Typed::unit(), |ty, _| base.arrow(&ty));
        let [equal, unequal] = [singleton, base.clone()].map(|ty| {
            let vars = [Var::fresh(&ty), Var::fresh(&ty)];
            let tuple = |x| (1..copies).fold(Typed::var(x), |rest, _| Typed::pair(None, [Typed::var(x), rest]));
            let tuples = vars.each_ref().map(tuple);
            let head = self.postulate(&tuples[0].classifier().arrow(&base));
            tuples.map(|tuple| head.app(&tuple).lam(&vars))
        });
        let both = self.postulate(&equal[0].classifier().arrow(&unequal[0].classifier().arrow(&base)));
        [0, 1].map(|side| both.app(&equal[side]).app(&unequal[side]))
    }

    /// Two unequal types, of which at least one is a pair type or `unit`.
    pub(super) fn apart_pair_types(&mut self, depth: usize) -> [Typed; 2] {
        match self.choices.below(5) {
            0 => {
                let (x, body) = (self.variable(1), self.any_type(1));
                [body.sigma(&x), body.pi(&[x])]
            }
            1 => [
                Typed::unit(),
                if self.choices.one_in(2) { self.rigid_type() } else { Typed::unit().times(&Typed::unit()) },
            ],
            2 => {
                let second = self.any_type(1);
                self.apart_types(depth - 1).map(|first| first.times(&second))
            }
            _ => {
                let x = self.variable(1);
                self.under(from_ref(&x), |this| this.apart_types(depth - 1)).map(|body| body.sigma(&x))
            }
        }
    }
}

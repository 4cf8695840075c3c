//! The judgments of algorithmic equality. Objects, families and kinds share them, as their rules have one shape.

use super::chains;
use super::erasure::{Former, SimpleType};
use super::machine::{Machine, Stop};
use super::store::{Closure, Form, Referent, Spine, Value};
use lf_core::packed::{Tag, Term};
use lf_core::products::Primitive;
use lf_core::{Metered, Name};

/// How two terms differ, in terms made for display: β-normal, without labels, and clipped.
#[derive(Clone, Debug)]
pub struct Disagreement {
    /// The two terms.
    pub terms: (Term, Term),
    /// The children that lead from both roots to where the terms first differ.
    pub path: Vec<u32>,
    /// The innermost pair that no rule relates.
    pub clash: (Term, Term),
    /// The variables in scope at the clash, outermost first.
    pub clash_context: Vec<Name>,
}

/// What a failing comparison leaves behind as it unwinds.
#[derive(Debug, Default)]
pub(super) struct Trail {
    /// Children taken, innermost first. Where the two terms stop having one shape, the path stops too.
    pub path: Vec<u32>,
    clash: Option<(Form, Form)>,
}

impl Machine<'_> {
    /// `Δ ⊢ M ⟺ N : τ`, `Δ ⊢ A ⟺ B : κ` or `Δ ⊢ K ⟺ L : kind⁻`. `None` means that it holds.
    ///
    /// Both terms must be valid, with one classifier whose erasure is `ty`.
    #[inline(never)]
    pub fn decide(&mut self, left: Closure, right: Closure, ty: SimpleType) -> Result<Option<Box<Disagreement>>, Stop> {
        if self.plainly_same(left, right)? {
            return Ok(None);
        }
        // A failing comparison leaves its variables in the context, so that the clash can name them.
        let depth = self.depth();
        let (left, right) = (self.delay(left)?, self.delay(right)?);
        let result = match self.equal(left, right, ty) {
            Ok(()) => Ok(None),
            Err(Stop::Unequal) => self.explain(left, right, depth).map(Some),
            Err(stop) => Err(stop),
        };
        self.discharge(depth);
        self.scratch.store.keep();
        result
    }

    /// The type-directed judgment, on shared arguments. It and its parts are inlined, so that a level takes one frame.
    #[inline(always)]
    pub(super) fn equal(&mut self, left: Value, right: Value, ty: SimpleType) -> Result<(), Stop> {
        if left == right || self.plainly_same_values(left, right)? {
            return Ok(());
        }
        self.deeper(
            #[inline(always)]
            |this| {
                let former = this.former(ty)?;
                // Δ ⊢ M ⟺ N : unit, and likewise at an irrelevant family. Neither side is reduced.
                if let Former::Singleton = former {
                    return Ok(());
                }
                let (left, right) = (this.force(left)?, this.force(right)?);
                let Some(comparison) = this.ask(left, right)? else { return Ok(()) };
                let result = match former {
                    Former::Arrow(..) => this.extensionality(left, right, former),
                    Former::Pair(first, second) => this.pairs_equal(left, right, [first, second]),
                    _ => this.equal_at_base(left, right),
                };
                this.finish_comparison(comparison, result)
            },
        )
    }

    /// `Δ ⊢ M ⟺ N : τ₁ → τ₂` if `Δ, x:τ₁ ⊢ M x ⟺ N x : τ₂`, for all the arrows of a type at once.
    #[inline(never)]
    fn extensionality(&mut self, left: Form, right: Form, mut former: Former) -> Result<(), Stop> {
        let first = self.depth();
        let (mut left_rest, mut right_rest) = (Some(left), Some(right));
        while let Former::Arrow(domain, codomain) = former {
            self.step(1)?;
            let (left_name, right_name) = (self.peel_lambda(&mut left_rest), self.peel_lambda(&mut right_rest));
            self.assume(right_name.or(left_name).unwrap_or(Name::NONE), domain);
            former = self.former(codomain)?;
        }
        if let Former::Singleton = former {
            self.discharge(first);
            return Ok(());
        }
        let levels = first..self.depth();
        let mut apply = |function| {
            let base = self.scratch.pending.len();
            self.scratch.pending.extend(levels.clone().rev().map(Value::variable));
            self.apply(function, base)
        };
        let (left, right) = (apply(left)?, apply(right)?);
        self.scratch.memo.note_instantiation();
        let result = match former {
            Former::Pair(first, second) => self.pairs_equal(left, right, [first, second]),
            _ => self.equal_at_base(left, right),
        };
        result.inspect_err(|_| match left_rest.and(right_rest) {
            Some(_) => levels.for_each(|_| self.trail.path.push(0)),
            None => self.trail.path.clear(),
        })?;
        self.discharge(first);
        Ok(())
    }

    /// Steps under a λ, for the sake of messages alone, and gives its name.
    fn peel_lambda(&self, form: &mut Option<Form>) -> Option<Name> {
        let Form::Binder(lambda) = form.take()? else { return None };
        let (name, body) = match self.tag(lambda.term()) {
            Tag::Lam(name) => (name, self.second_child(lambda.term())),
            Tag::BareLam(name) => (name, lambda.term().first_child()),
            _ => return None,
        };
        *form = Some(Form::Binder(lambda.at(body)));
        Some(name)
    }

    /// `Δ ⊢ M ⟺ N : α`: reduce both heads, then compare structurally.
    #[inline(always)]
    fn equal_at_base(&mut self, left: Form, right: Form) -> Result<(), Stop> {
        let folded = self.defined_head(left).is_some() || self.defined_head(right).is_some();
        let rigid = if folded { self.unfold_until_rigid(left, right) } else { Ok(Some((left, right))) };
        let result = match rigid {
            Ok(Some((left, right))) => match self.domain_of(left, right) {
                Some(domain) => self.equal_in_domain(domain, left, right),
                None => self.structurally_equal(left, right),
            },
            settled => settled.map(drop),
        };
        if folded && result.is_err() {
            self.trail.path.clear();
        }
        result
    }

    /// `Δ ⊢ M ⟷ N : τ` for spines, and the rules for Π and `type`. Neither head reduces.
    #[inline(always)]
    fn structurally_equal(&mut self, left: Form, right: Form) -> Result<(), Stop> {
        match (left, right) {
            (Form::Spine(l), Form::Spine(r)) if l.head == r.head && l.len == r.len => return self.spines_equal(l, r),
            (Form::Binder(l), Form::Binder(r)) => match (self.tag(l.term()), self.tag(r.term())) {
                (Tag::Pi(_), Tag::Pi(name)) => return self.products_equal(name, l, r),
                (Tag::Type, Tag::Type) => return Ok(()),
                _ => {}
            },
            _ => {}
        }
        Err(self.clash(left, right))
    }

    /// Notes that no rule relates the forms.
    #[inline]
    pub(super) fn clash(&mut self, left: Form, right: Form) -> Stop {
        self.trail.path.clear();
        self.trail.clash = Some((left, right));
        Stop::Unequal
    }

    /// `Δ ⊢ M ⟷ N : τ` for two spines with one head and as many arguments.
    #[inline(never)]
    pub(super) fn spines_equal(&mut self, left: Spine, right: Spine) -> Result<(), Stop> {
        if matches!(left.head.referent(), Referent::Constant(head) if head >= Primitive::LEAST) {
            return self.type_formers_equal(left, right);
        }
        self.open_spines += 1;
        let result = match self.open_spines {
            chains::DEPTH => self.deep_spines_equal(left, right),
            _ => self.arguments_equal(left, right).map(drop),
        };
        self.open_spines -= 1;
        result
    }

    #[cold]
    #[inline(never)]
    fn deep_spines_equal(&mut self, left: Spine, right: Spine) -> Result<(), Stop> {
        match self.skip_chain(left, right)? {
            Some([left, right]) => self.equal(left, right, SimpleType::BASE).inspect_err(|_| self.trail.path.clear()),
            None => self.arguments_equal(left, right).map(drop),
        }
    }

    /// `Δ ⊢ M₁ M₂ ⟷ N₁ N₂ : τ₁` if `Δ ⊢ M₁ ⟷ N₁ : τ₂ → τ₁` and `Δ ⊢ M₂ ⟺ N₂ : τ₂`, from one head. Gives `τ₁`.
    #[inline(always)]
    pub(super) fn arguments_equal(&mut self, left: Spine, right: Spine) -> Result<SimpleType, Stop> {
        let mut ty = match left.head.referent() {
            Referent::Constant(constant) => SimpleType::of(self.classifier(constant)?.0),
            Referent::Variable(level) => self.scratch.variables.get(level as usize).ok_or(Stop::IllTyped)?.ty,
            Referent::Cell(_) => unreachable!("a head is a constant or a variable"),
        };
        self.step(left.len.into())?;
        for position in 0..left.len {
            ty = match self.former(ty)? {
                Former::Arrow(domain, codomain) => {
                    let store = &self.scratch.store;
                    self.equal(store.argument(left, position), store.argument(right, position), domain)
                        .inspect_err(|_| self.note_argument(left, right, position))?;
                    codomain
                }
                Former::Pair(first, second) => self.projections_equal(left, right, position, [first, second])?,
                Former::Base | Former::Singleton => return Err(Stop::IllTyped),
            };
        }
        Ok(ty)
    }

    /// Leads the path to an argument. Under a projection it is no child of the whole, so the path stops.
    #[cold]
    fn note_argument(&mut self, left: Spine, right: Spine, position: u32) {
        if self.has_projection(left) || self.has_projection(right) {
            self.trail.path.clear();
        } else {
            self.trail.path.push(position);
        }
    }

    /// `Δ ⊢ Πx:A₁. A₂ ⟺ Πx:B₁. B₂` if `Δ ⊢ A₁ ⟺ B₁ : type⁻` and `Δ, x:A₁⁻ ⊢ A₂ ⟺ B₂`, as types or as kinds.
    #[inline(never)]
    fn products_equal(&mut self, name: Name, left: Closure, right: Closure) -> Result<(), Stop> {
        let domain = left.term().first_child();
        let domains = (self.delay(left.at(domain))?, self.delay(right.at(right.term().first_child()))?);
        self.equal(domains.0, domains.1, SimpleType::BASE).inspect_err(|_| self.trail.path.push(0))?;

        let depth = self.depth();
        let variable = self.assume(name, SimpleType::of(domain));
        let mut body = |product: Closure| {
            let env = self.extend(product.env(), variable);
            self.delay(Closure::new(self.second_child(product.term()), env))
        };
        let bodies = (body(left)?, body(right)?);
        self.scratch.memo.note_instantiation();
        self.equal(bodies.0, bodies.1, SimpleType::BASE).inspect_err(|_| self.trail.path.push(1))?;
        self.discharge(depth);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn explain(&mut self, left: Value, right: Value, depth: u32) -> Result<Box<Disagreement>, Stop> {
        let Trail { mut path, clash } = std::mem::take(&mut self.trail);
        path.reverse();
        let clash = clash.ok_or(Stop::IllTyped)?;
        let clash = (self.sketch_form(clash.0), self.sketch_form(clash.1));
        let clash_context = self.names();
        self.discharge(depth);
        let terms = (self.sketch_along(left, &path), self.sketch_along(right, &path));
        Ok(Box::new(Disagreement { terms, path, clash, clash_context }))
    }
}

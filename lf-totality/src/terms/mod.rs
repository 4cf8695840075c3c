//! Canonical terms with free variables.
//!
//! Terms are β-normal, with every definition unfolded and no label on a λ. A *bound* variable is a de Bruijn index. A
//! *free* one stands for something in the context `Γ` that a statement quantifies over: an *unknown* for any object,
//! and a *parameter* for an assumption of a block instance. A case of a proof gives some of them values.

mod arena;
mod substitute;
mod unify;

use lf_core::{Const, Meter, Metered, Name};
use smallvec::SmallVec;

use crate::BlockId;
use crate::refusal::Checked;
pub(crate) use arena::Arena;
use arena::Extent;
pub use arena::{Args, Head, Term, Variable, View};

/// A short list of terms.
pub type TermList = SmallVec<[Term; 16]>;

/// A short list of bound variables.
pub(crate) type Indices = SmallVec<[u32; 8]>;

/// `{name : ty}`, where `ty` stands under the binders before it.
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    /// A hint for printing.
    pub name: Name,
    /// The type.
    pub ty: Term,
}

#[derive(Clone, Copy, Debug)]
struct Declaration {
    /// Its type has no bound variable free.
    binder: Binder,
    value: Option<Term>,
    /// For a parameter, the number of its block instance.
    instance: Option<usize>,
}

/// An instance of a block in `Γ`. Two of them may turn out to be one.
#[derive(Clone, Debug)]
struct BlockInstance {
    block: BlockId,
    some: Vec<Term>,
    /// The numbers of its parameters.
    parameters: std::ops::Range<u32>,
}

/// The terms and free variables of one proof, on top of the terms of a theory.
#[derive(Debug)]
pub struct Terms<'t> {
    shared: &'t Arena,
    own: Arena,
    variables: Vec<Declaration>,
    instances: Vec<BlockInstance>,
    /// The variables that have values, in the order in which they got them.
    trail: Vec<Variable>,
    /// Equations that hold in this case, and that unification cannot use yet.
    postponed: Vec<(Term, Term)>,
    meter: &'t mut Meter,
}

/// A state to which [`Terms`] can return.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    extent: Extent,
    variables: usize,
    instances: usize,
    trail: usize,
    postponed: Vec<(Term, Term)>,
}

impl Metered for Terms<'_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self.meter
    }
}

impl<'t> Terms<'t> {
    /// New terms go to `own`, whose numbers follow those of `shared`.
    pub(crate) fn new(shared: &'t Arena, own: Arena, meter: &'t mut Meter) -> Self {
        let (variables, instances, trail, postponed) = Default::default();
        Terms { shared, own, variables, instances, trail, postponed, meter }
    }

    pub(crate) fn into_arena(self) -> Arena {
        self.own
    }

    /// One level of a recursion that makes terms.
    #[inline]
    pub(crate) fn descend<T>(&mut self, level: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        // A buffer that doubles may take twice its contents.
        self.meter.hold(2 * (self.own.bytes() + size_of_val(&self.variables[..])))?;
        self.deeper(level)
    }

    pub(crate) fn mark(&self) -> Mark {
        let (variables, instances, trail) = (self.variables.len(), self.instances.len(), self.trail.len());
        Mark { extent: self.own.extent(), variables, instances, trail, postponed: self.postponed.clone() }
    }

    /// Forgets every term, variable and value that is later than `mark`.
    pub(crate) fn undo(&mut self, mark: &Mark) {
        for variable in self.trail.drain(mark.trail..) {
            self.variables[variable.index()].value = None;
        }
        self.own.truncate(mark.extent);
        self.variables.truncate(mark.variables);
        self.instances.truncate(mark.instances);
        self.postponed.clone_from(&mark.postponed);
    }

    /// Drops the equations that were put aside, so that what follows holds in other cases too.
    pub(crate) fn forget_postponed(&mut self) {
        self.postponed.clear();
    }

    /// `{binders} body`
    pub fn pis(&mut self, binders: &[Binder], body: Term) -> Term {
        binders.iter().rfold(body, |body, binder| self.make(View::Pi(*binder, body)))
    }

    /// `[binders] body`
    pub fn lams(&mut self, binders: &[Binder], body: Term) -> Term {
        binders.iter().rfold(body, |body, binder| self.lam(binder.name, body))
    }

    /// `[name] body`
    pub fn lam(&mut self, name: Name, body: Term) -> Term {
        self.make(View::Lam(name, body))
    }

    /// The Πs of a type or kind, outermost first, and what stands under them.
    pub fn telescope(&self, mut ty: Term) -> (Vec<Binder>, Term) {
        let body = |&ty: &Term| if let View::Pi(_, body) = self.view(ty) { Some(body) } else { None };
        let mut binders = Vec::with_capacity(std::iter::successors(body(&ty), body).count());
        while let View::Pi(binder, body) = self.view(ty) {
            binders.push(binder);
            ty = body;
        }
        (binders, ty)
    }

    /// The family and the arguments at the end of a type.
    #[inline]
    pub fn conclusion(&self, mut ty: Term) -> Option<(Const, Args)> {
        loop {
            match self.view(ty) {
                View::Pi(_, body) => ty = body,
                View::App(Head::Const(family), args) => return Some((family, args)),
                _ => return None,
            }
        }
    }

    /// The family at the end of a type.
    #[inline]
    pub fn family(&self, ty: Term) -> Option<Const> {
        self.conclusion(ty).map(|(family, _)| family)
    }

    /// The free variables so far, with or without values.
    pub fn variables(&self) -> impl DoubleEndedIterator<Item = Variable> + ExactSizeIterator + use<> {
        (0..self.variables.len() as u32).map(Variable)
    }

    /// The name and type of a free variable.
    #[inline]
    pub fn binder(&self, variable: Variable) -> Binder {
        self.variables[variable.index()].binder
    }

    /// What a free variable is in this case, if that is known.
    #[inline]
    pub fn value(&self, variable: Variable) -> Option<Term> {
        self.variables[variable.index()].value
    }

    /// For a parameter: its block, its position among the block's assumptions, and the `some` terms of its instance.
    pub fn parameter(&self, variable: Variable) -> Option<(BlockId, usize, &[Term])> {
        let instance = &self.instances[self.variables[variable.index()].instance?];
        Some((instance.block, (variable.0 - instance.parameters.start) as usize, &instance.some))
    }

    /// Whether this is an unknown without a value.
    pub fn is_unknown(&self, variable: Variable) -> bool {
        self.variables.get(variable.index()).is_some_and(|it| it.value.is_none() && it.instance.is_none())
    }

    /// A new unknown.
    pub(crate) fn declare(&mut self, binder: Binder) -> Variable {
        self.variables.push(Declaration { binder, value: None, instance: None });
        Variable(self.variables.len() as u32 - 1)
    }

    /// A new unknown, as an η-long term.
    #[inline]
    pub(crate) fn unknown(&mut self, binder: Binder) -> Checked<Term> {
        let variable = self.declare(binder);
        self.expand(Head::Free(variable), &[], binder.ty)
    }

    /// A new unknown for each of `binders`.
    pub(crate) fn unknowns(&mut self, binders: &[Binder]) -> Checked<Vec<Term>> {
        let mut values = Vec::with_capacity(binders.len());
        for &Binder { name, ty } in binders {
            let ty = self.instantiate(ty, &values)?;
            values.push(self.unknown(Binder { name, ty })?);
        }
        Ok(values)
    }

    /// The parameters of a new instance of `block`, the first `some` of whose `binders` become unknowns.
    pub(crate) fn instance(&mut self, block: BlockId, binders: &[Binder], some: usize) -> Checked<Vec<Variable>> {
        let (first, values) = (self.variables.len() + some, self.unknowns(binders)?);
        for parameter in &mut self.variables[first..] {
            parameter.instance = Some(self.instances.len());
        }
        let parameters = first as u32..self.variables.len() as u32;
        self.instances.push(BlockInstance { block, some: values[..some].to_vec(), parameters: parameters.clone() });
        Ok(parameters.map(Variable).collect())
    }

    pub(crate) fn assign(&mut self, variable: Variable, value: Term) {
        self.variables[variable.index()].value = Some(value);
        self.trail.push(variable);
    }
}

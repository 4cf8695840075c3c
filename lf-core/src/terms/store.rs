//! The table of terms, in which each is kept once.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::substitute::Rewrite;
use super::{Context, Declaration, Term};
use crate::{Const, Limit, Limits, Meter, Metered, Name};

/// The memory of a node and of a remembered result, with the room that their tables need in order to grow.
const NODE_BYTES: usize = 112;
const MEMO_BYTES: usize = 72;
/// The work of a look-up in a large table.
const TABLE_WORK: u64 = 20;

/// A term as it is written: of no level yet, perhaps with ascriptions, perhaps without the label of a λ.
///
/// Every kind, family and object is one, and so is a quasi-canonical form. `==` ignores the names of bound variables.
#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub(super) id: u32,
    /// The first node that differs from this one only in names.
    pub(super) class: u32,
}

impl Expr {
    pub(super) const TYPE: Expr = Expr { id: 0, class: 0 };

    /// A number that two terms of one store share only if they are equal *with* the names of their variables.
    pub fn id(self) -> u32 {
        self.id
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.class == other.class
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.class.hash(state);
    }
}

/// The outermost form of an [`Expr`], with parts of type `E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form<E = Expr> {
    /// `type`.
    Type,
    /// A variable, by de Bruijn index.
    Variable(u32),
    /// A constant.
    Constant(Const),
    /// A function and its argument.
    Apply(E, E),
    /// `λx:A. M`.
    Lambda(Name, E, E),
    /// `λx. M`.
    BareLambda(Name, E),
    /// `Πx:A. B`.
    Pi(Name, E, E),
    /// `(M : A)`.
    Ascribe(E, E),
}

impl<E> Form<E> {
    /// Replaces the parts from left to right. `part` is also told how many variables this form binds in each.
    pub fn try_map<F, X>(self, mut part: impl FnMut(E, u32) -> Result<F, X>) -> Result<Form<F>, X> {
        Ok(match self {
            Form::Type => Form::Type,
            Form::Variable(index) => Form::Variable(index),
            Form::Constant(c) => Form::Constant(c),
            Form::Apply(m, n) => Form::Apply(part(m, 0)?, part(n, 0)?),
            Form::Lambda(x, a, m) => Form::Lambda(x, part(a, 0)?, part(m, 1)?),
            Form::BareLambda(x, m) => Form::BareLambda(x, part(m, 1)?),
            Form::Pi(x, a, b) => Form::Pi(x, part(a, 0)?, part(b, 1)?),
            Form::Ascribe(m, a) => Form::Ascribe(part(m, 0)?, part(a, 0)?),
        })
    }

    fn map<F>(self, mut part: impl FnMut(E, u32) -> F) -> Form<F> {
        let Ok(form) = self.try_map(|e, bound| Ok::<F, std::convert::Infallible>(part(e, bound)));
        form
    }

    fn without_name(mut self) -> Self {
        if let Form::Lambda(x, ..) | Form::BareLambda(x, _) | Form::Pi(x, ..) = &mut self {
            *x = Name::NONE;
        }
        self
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    form: Form<u32>,
    class: u32,
    /// One more than the greatest free index, or 0 for a closed term.
    free: u32,
}

/// Results that are worth remembering because terms are shared. They can be forgotten at any time.
#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    pub rewritten: FxHashMap<(Rewrite, u32, u32), u32>,
    pub erased: FxHashMap<u32, Expr>,
    pub sorted: FxHashMap<u32, Term>,
    pub jumps: FxHashMap<u32, Context>,
}

/// A point in the life of a [`Store`].
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    nodes: usize,
    declarations: usize,
    charged: usize,
}

/// Holds terms, contexts and one signature, and the [`Meter`] that bounds all work on them.
///
/// A handle means something only in the store that made it, and in later clones of that store. With any other store,
/// methods may panic or answer wrongly.
#[derive(Clone, Debug)]
pub struct Store {
    nodes: Vec<Node>,
    /// The first node of each class, by its form with no name and with classes for parts.
    classes: FxHashMap<Form<u32>, u32>,
    /// The other nodes, by their exact form.
    variants: FxHashMap<Form<u32>, u32>,
    pub(super) declarations: Vec<Declaration>,
    pub(super) memo: Memo,
    /// The memory that algorithms have asked for through [`Store::charge`].
    charged: usize,
    meter: Meter,
}

impl Default for Store {
    fn default() -> Store {
        Store::new(Limits::default())
    }
}

impl Metered for Store {
    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl Store {
    /// A store with an empty signature.
    pub fn new(limits: Limits) -> Store {
        let mut store = Store {
            nodes: Vec::new(),
            classes: FxHashMap::default(),
            variants: FxHashMap::default(),
            declarations: Vec::new(),
            memo: Memo::default(),
            charged: 0,
            meter: Meter::new(limits),
        };
        store.expr(Form::Type);
        store
    }

    /// The term of this form.
    pub fn expr(&mut self, form: Form) -> Expr {
        let exact = form.map(|part, _| part.id);
        let fresh = self.nodes.len() as u32;
        let class = *self.classes.entry(form.map(|part, _| part.class).without_name()).or_insert(fresh);
        let id = match self.nodes.get(class as usize) {
            Some(first) if first.form != exact => *self.variants.entry(exact).or_insert(fresh),
            _ => class,
        };
        if id == fresh {
            let mut free = if let Form::Variable(index) = form { index.saturating_add(1) } else { 0 };
            form.map(|part, bound| free = free.max(self.free(part).saturating_sub(bound)));
            self.nodes.push(Node { form: exact, class, free });
        }
        Expr { id, class }
    }

    /// The outermost form of `term`.
    pub fn form(&self, term: impl Into<Expr>) -> Form {
        self.nodes[term.into().id as usize].form.map(|id, _| self.handle(id))
    }

    /// The length of the shortest context that has all the free variables of `term`.
    pub fn free(&self, term: impl Into<Expr>) -> u32 {
        self.nodes[term.into().id as usize].free
    }

    pub(super) fn handle(&self, id: u32) -> Expr {
        Expr { id, class: self.nodes[id as usize].class }
    }

    /// Counts one look-up in a table and `bytes` more of the caller's memory, and checks the store's own size.
    pub fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        self.charged = self.charged.saturating_add(bytes);
        let Memo { rewritten, erased, sorted, jumps } = &self.memo;
        let remembered = rewritten.len() + erased.len() + sorted.len() + jumps.len();
        self.meter.charge(TABLE_WORK)?;
        self.meter.hold(self.charged.saturating_add(self.nodes.len() * NODE_BYTES + remembered * MEMO_BYTES))
    }

    /// The present, for [`Store::rewind`].
    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), declarations: self.declarations.len(), charged: self.charged }
    }

    /// Forgets the terms, contexts, declarations and memory charges since `mark`. Their handles become meaningless.
    pub fn rewind(&mut self, mark: Mark) {
        while self.nodes.len() > mark.nodes {
            let id = self.nodes.len() - 1;
            let Node { form, class, .. } = self.nodes[id];
            if class as usize == id {
                let key = form.map(|part, _| self.handle(part).class).without_name();
                self.classes.remove(&key);
            } else {
                self.variants.remove(&form);
            }
            self.nodes.pop();
        }
        self.declarations.truncate(mark.declarations);
        (self.memo, self.charged) = (Memo::default(), mark.charged);
    }
}

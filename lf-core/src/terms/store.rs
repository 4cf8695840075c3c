//! The table of terms, in which each is kept once.

use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;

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

    pub(super) fn without_name(mut self) -> Self {
        if let Form::Lambda(x, ..) | Form::BareLambda(x, _) | Form::Pi(x, ..) = &mut self {
            *x = Name::NONE;
        }
        self
    }
}

/// What the terms of one class have in common: which form they have, and its number or the classes of its parts.
type Key = (u32, u32, u32);

impl Form {
    fn key(self) -> Key {
        match self {
            Form::Type => (0, 0, 0),
            Form::Variable(index) => (1, index, 0),
            Form::Constant(c) => (2, c.0, 0),
            Form::Apply(m, n) => (3, m.class, n.class),
            Form::Lambda(_, a, m) => (4, a.class, m.class),
            Form::BareLambda(_, m) => (5, m.class, 0),
            Form::Pi(_, a, b) => (6, a.class, b.class),
            Form::Ascribe(m, a) => (7, m.class, a.class),
        }
    }

    /// The part whose class was made last.
    fn newest_part(self) -> Option<usize> {
        let mut newest = None;
        self.map(|part, _| newest = newest.max(Some(part.class as usize)));
        newest
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    form: Form,
    class: u32,
    /// One more than the greatest free index, or 0 for a closed term.
    free: u32,
    /// The number of nodes if nothing were shared, as far as the type can count.
    size: u32,
    /// The first class whose [newest part](Form::newest_part) this is. Most parts have only one, which is then found
    /// without a hash table.
    first_parent: Option<NonZeroU32>,
}

/// Results that are worth remembering because terms are shared. They can be forgotten at any time.
#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    pub rewritten: FxHashMap<(Rewrite, u32, u32), Expr>,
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
    /// The first node of each class that is no `first_parent`.
    classes: FxHashMap<Key, u32>,
    /// The other nodes, by their exact form.
    variants: FxHashMap<Form<u32>, u32>,
    pub(super) declarations: Vec<Declaration>,
    pub(super) memo: Memo,
    /// The memory that algorithms have asked for through [`Store::charge`].
    charged: usize,
    meter: Meter,
    /// Whether [`Store::unpack`] keeps the names of variables.
    pub(super) keeps_names: bool,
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
            keeps_names: true,
        };
        store.expr(Form::Type);
        store
    }

    /// A store for terms that nobody reads. It unpacks them without their names, so more of them are shared. Unstable.
    #[doc(hidden)]
    pub fn nameless(limits: Limits) -> Store {
        Store { keeps_names: false, ..Store::new(limits) }
    }

    /// The term of this form.
    #[inline(always)]
    pub fn expr(&mut self, form: Form) -> Expr {
        let (exact, fresh) = (|form: Form| form.map(|part, _| part.id), self.nodes.len() as u32);
        let class = self.class_of(form, fresh);
        let id = match self.nodes.get(class as usize) {
            Some(first) if exact(first.form) != exact(form) => *self.variants.entry(exact(form)).or_insert(fresh),
            _ => class,
        };
        if id == fresh {
            let (mut free, mut size) = (if let Form::Variable(index) = form { index.saturating_add(1) } else { 0 }, 1);
            form.map(|part, bound| {
                (free, size) = (free.max(self.free(part).saturating_sub(bound)), self.size(part).saturating_add(size));
            });
            self.nodes.push(Node { form, class, free, size, first_parent: None });
        }
        Expr { id, class }
    }

    /// The class of the terms of this form, which is `fresh` if there is none yet.
    #[inline(always)]
    fn class_of(&mut self, form: Form, fresh: u32) -> u32 {
        if let Some(part) = form.newest_part() {
            let Some(parent) = self.nodes[part].first_parent else {
                self.nodes[part].first_parent = NonZeroU32::new(fresh);
                return fresh;
            };
            if self.nodes[parent.get() as usize].form.key() == form.key() {
                return parent.get();
            }
        }
        *self.classes.entry(form.key()).or_insert(fresh)
    }

    /// The outermost form of `term`.
    pub fn form(&self, term: impl Into<Expr>) -> Form {
        self.nodes[term.into().id as usize].form
    }

    /// The length of the shortest context that has all the free variables of `term`.
    pub fn free(&self, term: impl Into<Expr>) -> u32 {
        self.nodes[term.into().id as usize].free
    }

    pub(super) fn size(&self, term: Expr) -> u32 {
        self.nodes[term.id as usize].size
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
        for id in (mark.nodes..self.nodes.len()).rev() {
            let Node { form, class, .. } = self.nodes[id];
            let is_this = |parent: &mut NonZeroU32| parent.get() == class;
            if class as usize != id {
                self.variants.remove(&form.map(|part, _| part.id));
            } else if form.newest_part().and_then(|part| self.nodes[part].first_parent.take_if(is_this)).is_none() {
                self.classes.remove(&form.key());
            }
        }
        self.nodes.truncate(mark.nodes);
        self.declarations.truncate(mark.declarations);
        (self.memo, self.charged) = (Memo::default(), mark.charged);
    }
}

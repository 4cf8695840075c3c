//! Reconstruction: from surface terms with implicit arguments, holes and free variables to explicit, canonical ones.
//!
//! [`sketch`] infers simple types, [`elaborate`] the objects in them, and [`jobs`] runs both for each kind of
//! declaration and abstracts over what is left.

mod blame;
mod elaborate;
mod error;
mod jobs;
mod observe;
mod omitted;
mod question;
mod redexes;
mod shape;
mod sketch;
mod strict;

use lf_core::Const;
use lf_domains::{Literal, NumberTooLong};
use lf_syntax::{Ident, Span, Symbol, Term as Surface, TermId, Terms};
use lf_unify::{Context, OpenTerm, Param, Store};
use rustc_hash::FxHashMap;

pub use error::{
    Callee, Details, Equation, Error, Expectation, Legend, Mismatch, Quoted, ReconstructionFault, Subject,
};
pub use jobs::{Goal, Reconstructed};
pub use observe::{Description, Observation, Role};
pub use question::TermsInContext;
pub(super) use strict::or_abbreviation;

use crate::Names;
use shape::{Shape, Shapes};
use sketch::Local;

/// What identifiers mean outside a declaration.
pub trait Vocabulary {
    /// The constant that a name stands for.
    fn constant(&self, symbol: Symbol) -> Option<Const>;

    /// Whether the name can be a free variable.
    fn is_upper_case(&self, symbol: Symbol) -> bool;

    /// The literal that a string is, or a name that no constant has.
    fn literal(&self, symbol: Symbol) -> Result<Option<Literal>, NumberTooLong>;

    /// Whether the name is that of a hole, if it is not declared.
    fn is_hole(&self, _symbol: Symbol) -> bool {
        false
    }
}

impl Vocabulary for Names {
    #[inline]
    fn constant(&self, symbol: Symbol) -> Option<Const> {
        self.lookup(symbol)
    }

    fn is_upper_case(&self, symbol: Symbol) -> bool {
        self.symbols().is_upper_case(symbol)
    }

    fn literal(&self, symbol: Symbol) -> Result<Option<Literal>, NumberTooLong> {
        Names::literal(self, symbol)
    }

    fn is_hole(&self, symbol: Symbol) -> bool {
        self.symbols().text(symbol).starts_with('?')
    }
}

/// What the first pass found out about a surface node.
#[derive(Clone, Copy)]
enum Note {
    None,
    Constant(Const),
    /// By the number of binders and arrows around its binder.
    Bound(u32),
    Free(u32),
    Hole(u32),
    /// Its term and its type.
    Literal(OpenTerm, OpenTerm),
}

/// How free variables are read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Variables {
    /// As parameters, in a declaration.
    Universal,
    /// As metavariables, in a goal.
    Existential,
}

#[derive(Clone, Copy)]
struct FreeVariable {
    name: Ident,
    shape: Shape,
    occurrences: u32,
    made: Option<Made>,
}

/// A free variable in the store.
#[derive(Clone, Copy)]
enum Made {
    Rigid(Param),
    /// Its value and its type.
    Flexible(OpenTerm, OpenTerm),
}

/// Where an unknown or a constraint arises.
#[derive(Clone, Copy)]
struct Site {
    span: Span,
    context: Context,
    /// The classifier of the term there, if it is being unified with another.
    classifier: Option<OpenTerm>,
}

/// The reconstruction of one declaration.
pub struct Reconstruction<'a> {
    /// The store in which its terms are made.
    pub store: Store<'a>,
    /// Whether a constant whose canonical form is out of reach may do without it.
    pub(super) may_fold: bool,
    vocabulary: &'a dyn Vocabulary,
    terms: &'a Terms,
    variables: Variables,
    /// Whether terms are read as users do, and not as Twelf does: `B <- A` from the left, and the type of an
    /// application before its arguments.
    in_source_order: bool,

    shapes: Shapes<'a>,
    locals: FxHashMap<Symbol, Local>,
    depth: u32,
    notes: Vec<Note>,
    labels: Vec<Shape>,
    hole_shapes: Vec<(Shape, Shape)>,
    free: Vec<FreeVariable>,
    /// The first term whose shape did not fit.
    misfit: Option<Span>,

    /// The types and places of the bound variables, by level.
    bound: Vec<(OpenTerm, Span)>,
    /// Surface arguments that are still to be checked, the next one last.
    arguments: Vec<TermId>,
    buffers: Vec<Vec<OpenTerm>>,
    /// What each value of [`Store::origin`] refers to.
    sites: Vec<Site>,
    holes: Vec<(Span, OpenTerm)>,
    /// Stand-ins for unknown shapes, which only an error can show.
    placeholders: FxHashMap<u32, Param>,
    observations: Option<Vec<Observation>>,
}

impl<'a> Reconstruction<'a> {
    /// Prepares to reconstruct some of `terms`. The caller has begun a task on the store's meter.
    pub fn new(store: Store<'a>, vocabulary: &'a dyn Vocabulary, terms: &'a Terms) -> Self {
        let size = terms.iter().len();
        Reconstruction {
            shapes: Shapes::new(store.signature()),
            store,
            may_fold: false,
            vocabulary,
            terms,
            variables: Variables::Universal,
            in_source_order: false,
            locals: FxHashMap::with_capacity_and_hasher(size.min(256) / 4, Default::default()),
            depth: 0,
            notes: vec![Note::None; size],
            labels: vec![Shape::TYPE; terms.binders().len()],
            hole_shapes: Vec::new(),
            free: Vec::with_capacity(size.min(256) / 4),
            misfit: None,
            bound: Vec::with_capacity(16),
            arguments: Vec::with_capacity(32),
            buffers: Vec::new(),
            sites: Vec::with_capacity(size),
            holes: Vec::new(),
            placeholders: FxHashMap::default(),
            observations: None,
        }
    }

    /// Gives back the store.
    pub fn into_store(self) -> Store<'a> {
        self.store
    }

    /// Forgets all names and unknowns, to read other terms or the same again.
    fn restart(&mut self) {
        self.shapes.clear();
        (self.depth, self.misfit) = (0, None);
        self.locals.clear();
        self.hole_shapes.clear();
        self.free.clear();
        self.bound.clear();
        self.arguments.clear();
        self.holes.clear();
        self.placeholders.clear();
        self.observations.iter_mut().for_each(Vec::clear);
    }

    /// A node, with `_` for a name that the first pass has found to be a hole.
    #[inline]
    fn surface(&self, id: TermId) -> Surface {
        match self.terms[id] {
            Surface::Name(_) if matches!(self.notes[id.0 as usize], Note::Hole(_)) => Surface::Hole,
            node => node,
        }
    }

    /// Makes the arguments of an application the next to be checked, and gives its head.
    #[inline]
    fn push_arguments(&mut self, mut id: TermId) -> TermId {
        while let Surface::App(function, argument) = self.terms[id] {
            self.arguments.push(argument);
            id = function;
        }
        id
    }

    fn is_read_backwards(&self, domain: TermId, codomain: TermId) -> bool {
        self.in_source_order && self.terms.span(codomain) < self.terms.span(domain)
    }

    /// Attributes the unknowns and constraints that come next to a place.
    #[inline]
    fn visit(&mut self, span: Span, context: Context) {
        self.store.origin = self.sites.len() as u32;
        self.sites.push(Site { span, context, classifier: None });
    }

    fn site(&self, origin: u32) -> Site {
        let nowhere = Site { span: Span::default(), context: Context::EMPTY, classifier: None };
        self.sites.get(origin as usize).or(self.sites.last()).copied().unwrap_or(nowhere)
    }
}

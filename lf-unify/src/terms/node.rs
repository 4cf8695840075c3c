//! How terms are laid out: 32-bit ids, and arenas of fixed-size nodes.

use lf_core::{Const, Name};

/// A kind, family or object with de Bruijn indices: β-normal and η-long, except that it may mention solved
/// metavariables. It lives in a [`Signature`](super::Signature) or in a [`Store`](super::Store).
///
/// `==` is identity of ids. It implies equality of terms, and decides it for variables and constants without
/// arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OpenTerm(pub(crate) u32);

/// A metavariable of a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Meta(pub(crate) u32);

/// A parameter of a store: a closed, rigid unknown, such as a free variable of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Param(pub(crate) u32);

/// What an atomic term applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A declared or strictly defined constant; never an abbreviation.
    Const(Const),
    /// A bound variable; 0 is the innermost.
    Var(u32),
    /// A metavariable, applied to an argument for each variable of its context.
    Meta(Meta),
    /// A parameter.
    Param(Param),
}

/// The arguments of an atomic term, implicit ones first.
#[derive(Clone, Copy, Debug)]
pub struct Args {
    /// The position of the first, with [`SCRATCH`] set if they live in a store.
    start: u32,
    len: u32,
}

/// The outermost constructor of a term.
#[derive(Clone, Copy, Debug)]
pub enum View {
    /// The kind `type`.
    Type,
    /// `{name : domain} body`.
    Pi {
        /// The variable's name.
        name: Name,
        /// The variable's type.
        domain: OpenTerm,
        /// The codomain, which is under the binder even if it is an arrow's.
        body: OpenTerm,
        /// False only if `body` does not mention the variable. In a signature it is exact.
        dependent: bool,
    },
    /// `[name] body`. The variable's type follows from the type of the whole.
    Lam {
        /// The variable's name.
        name: Name,
        /// The body.
        body: OpenTerm,
    },
    /// A head with all its arguments.
    App(Head, Args),
}

// The top two bits of a term say where it is: variables and constants without arguments need no node.
const PLACE: u32 = 3 << 30;
const SHARED: u32 = 0;
const SCRATCH: u32 = 1 << 30;
const VARIABLE: u32 = 2 << 30;
const CONSTANT: u32 = 3 << 30;

/// Which arena a node is put in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Home {
    Signature,
    #[default]
    Store,
}

impl Home {
    fn bits(self) -> u32 {
        if self == Home::Signature { SHARED } else { SCRATCH }
    }
}

impl OpenTerm {
    /// The kind `type`.
    pub const TYPE: OpenTerm = OpenTerm(u32::MAX);

    /// A bound variable without arguments. It is η-long only at an atomic type.
    pub fn var(index: u32) -> OpenTerm {
        OpenTerm(VARIABLE | index)
    }

    /// A constant without arguments.
    pub fn constant(constant: Const) -> OpenTerm {
        OpenTerm(CONSTANT | constant.0)
    }

    /// The index, if this is [`OpenTerm::var`] of it.
    pub fn as_var(self) -> Option<u32> {
        (self.0 & PLACE == VARIABLE).then_some(self.0 & !PLACE)
    }

    /// Whether the term stays valid when its store is undone or dropped.
    pub fn is_permanent(self) -> bool {
        self.0 & PLACE != SCRATCH
    }
}

impl Args {
    /// No arguments.
    pub const NONE: Args = Args { start: 0, len: 0 };

    /// How many there are.
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// A number that tells this list from every other in use. Its lower half is 0 only for the empty list, whose is 0.
    pub(crate) fn identity(self) -> u64 {
        if self.len == 0 { 0 } else { u64::from(self.start) << 32 | u64::from(self.len) }
    }

    /// Those after the first `count`.
    pub fn skip(self, count: usize) -> Args {
        let count = self.len.min(count as u32);
        Args { start: self.start + count, len: self.len - count }
    }

    /// The first `count`.
    pub fn take(self, count: usize) -> Args {
        Args { start: self.start, len: self.len.min(count as u32) }
    }
}

/// What is known of a term without a traversal: a bound on its free indices, and whether it mentions unknowns.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary(u32);

impl Summary {
    const UNKNOWNS: u32 = 1 << 28;
    const LOOSE: u32 = Self::UNKNOWNS - 1;

    pub(crate) fn loose(self) -> u32 {
        self.0 & Self::LOOSE
    }

    pub(crate) fn has_unknowns(self) -> bool {
        self.0 & Self::UNKNOWNS != 0
    }

    fn join(self, other: Summary) -> Summary {
        Summary(self.loose().max(other.loose()) | (self.0 | other.0) & Self::UNKNOWNS)
    }

    fn outside_binder(self) -> Summary {
        Summary(self.0 - self.loose().min(1))
    }
}

const TAG_SHIFT: u32 = 29;
const PI: u32 = 0;
const ARROW: u32 = 1;
const LAM: u32 = 2;
const APP_CONST: u32 = 3;
const APP_VAR: u32 = 4;
const APP_META: u32 = 5;
const APP_PARAM: u32 = 6;

/// A binder (name, domain, body) or an application (head, first argument, number of arguments).
#[derive(Clone, Copy, Debug)]
struct Node {
    /// A tag above a [`Summary`].
    info: u32,
    fields: [u32; 3],
}

/// Nodes and their argument lists. A node refers only to earlier ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    home: Home,
    nodes: Vec<Node>,
    args: Vec<OpenTerm>,
}

/// The size of an arena at some time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    nodes: u32,
    args: u32,
}

impl Extent {
    /// Whether `term` is a node that was added to a signature since it had this extent.
    #[inline]
    pub(crate) fn is_before(self, term: OpenTerm) -> bool {
        term.0 & PLACE == SHARED && term.0 >= self.nodes
    }

    /// The number of nodes and arguments.
    pub(crate) fn size(self) -> usize {
        self.nodes as usize + self.args as usize
    }
}

/// Maps the ids of an arena to those of its copy at the end of another.
#[derive(Clone, Copy)]
pub(crate) struct Relocation {
    home: Home,
    base: Extent,
}

impl Relocation {
    pub(crate) fn term(self, term: OpenTerm) -> OpenTerm {
        OpenTerm(self.id(term.0, self.base.nodes))
    }

    fn id(self, id: u32, base: u32) -> u32 {
        if id & PLACE == SCRATCH { self.home.bits() | ((id & !PLACE) + base) } else { id }
    }
}

impl Arena {
    pub(crate) const fn new(home: Home) -> Arena {
        Arena { home, nodes: Vec::new(), args: Vec::new() }
    }

    pub(crate) fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
        self.args.reserve(2 * nodes);
    }

    pub(crate) fn extent(&self) -> Extent {
        Extent { nodes: self.nodes.len() as u32, args: self.args.len() as u32 }
    }

    pub(crate) fn truncate(&mut self, extent: Extent) {
        self.nodes.truncate(extent.nodes as usize);
        self.args.truncate(extent.args as usize);
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.args[..])
    }

    /// The number of nodes and arguments.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.args.len()
    }

    /// Copies the scratch arena `other` to the end of this one.
    pub(crate) fn append(&mut self, other: &Arena) -> Relocation {
        let moved = Relocation { home: self.home, base: self.extent() };
        self.args.extend(other.args.iter().map(|&arg| moved.term(arg)));
        self.nodes.extend(other.nodes.iter().map(|&Node { info, fields: [first, second, third] }| {
            let fields = match info >> TAG_SHIFT {
                PI | ARROW | LAM => [first, moved.id(second, moved.base.nodes), moved.id(third, moved.base.nodes)],
                _ => [first, moved.id(second, moved.base.args), third],
            };
            Node { info, fields }
        }));
        moved
    }

    pub(crate) fn push_args(&mut self, args: &[OpenTerm]) -> Args {
        let start = self.home.bits() | self.args.len() as u32;
        self.args.extend_from_slice(args);
        Args { start, len: args.len() as u32 }
    }

    /// Adds the node for `view`, whose parts live here or in `shared`.
    #[inline]
    pub(crate) fn push(&mut self, shared: &Arena, view: View) -> OpenTerm {
        let both = Arenas::of(shared, self);
        let (tag, summary, fields) = match view {
            View::Type => return OpenTerm::TYPE,
            View::App(Head::Var(index), args) if args.is_empty() => return OpenTerm::var(index),
            View::App(Head::Const(constant), args) if args.is_empty() => return OpenTerm::constant(constant),
            View::Pi { name, domain, body, dependent } => {
                let summary = both.summary(domain).join(both.summary(body).outside_binder());
                (if dependent { PI } else { ARROW }, summary, [name.0, domain.0, body.0])
            }
            View::Lam { name, body } => (LAM, both.summary(body).outside_binder(), [name.0, OpenTerm::TYPE.0, body.0]),
            View::App(head, args) => {
                let (tag, own, id) = match head {
                    Head::Const(constant) => (APP_CONST, 0, constant.0),
                    Head::Var(index) => (APP_VAR, index + 1, index),
                    Head::Meta(meta) => (APP_META, Summary::UNKNOWNS, meta.0),
                    Head::Param(param) => (APP_PARAM, Summary::UNKNOWNS, param.0),
                };
                let summary = both.args(args).iter().fold(Summary(own), |all, &arg| all.join(both.summary(arg)));
                (tag, summary, [id, args.start, args.len])
            }
        };
        self.nodes.push(Node { info: tag << TAG_SHIFT | summary.0, fields });
        OpenTerm(self.home.bits() | (self.nodes.len() - 1) as u32)
    }
}

/// The two arenas that a term may refer to.
#[derive(Clone, Copy)]
pub(crate) struct Arenas<'a> {
    pub(crate) shared: &'a Arena,
    pub(crate) scratch: &'a Arena,
}

impl<'a> Arenas<'a> {
    #[inline]
    fn of(shared: &'a Arena, own: &'a Arena) -> Self {
        Arenas { shared: if own.home == Home::Signature { own } else { shared }, scratch: own }
    }

    #[inline]
    fn holder(self, id: u32) -> &'a Arena {
        if id & SCRATCH == 0 { self.shared } else { self.scratch }
    }

    #[inline]
    fn node(self, term: OpenTerm) -> &'a Node {
        &self.holder(term.0).nodes[(term.0 & !PLACE) as usize]
    }

    #[inline]
    pub(crate) fn summary(self, term: OpenTerm) -> Summary {
        match term.0 & PLACE {
            VARIABLE => Summary((term.0 & !PLACE) + 1),
            CONSTANT => Summary(0),
            _ => Summary(self.node(term).info & ((1 << TAG_SHIFT) - 1)),
        }
    }

    #[inline]
    pub(crate) fn args(self, args: Args) -> &'a [OpenTerm] {
        &self.holder(args.start).args[(args.start & !PLACE) as usize..][..args.len()]
    }

    #[inline]
    pub(crate) fn arg(self, args: Args, position: usize) -> OpenTerm {
        debug_assert!(position < args.len());
        self.holder(args.start).args[(args.start & !PLACE) as usize + position]
    }

    /// The constant at the head of what is left under all binders.
    pub(crate) fn final_head(self, mut term: OpenTerm) -> Option<Const> {
        loop {
            match self.view(term) {
                View::Pi { body, .. } | View::Lam { body, .. } => term = body,
                View::App(Head::Const(head), _) => return Some(head),
                View::App(..) | View::Type => return None,
            }
        }
    }

    #[inline(always)]
    pub(crate) fn view(self, term: OpenTerm) -> View {
        match term.0 & PLACE {
            VARIABLE => return View::App(Head::Var(term.0 & !PLACE), Args::NONE),
            CONSTANT if term == OpenTerm::TYPE => return View::Type,
            CONSTANT => return View::App(Head::Const(Const(term.0 & !PLACE)), Args::NONE),
            _ => {}
        }
        let &Node { info, fields: [first, second, third] } = self.node(term);
        let args = Args { start: second, len: third };
        match info >> TAG_SHIFT {
            tag @ (PI | ARROW) => {
                View::Pi { name: Name(first), domain: OpenTerm(second), body: OpenTerm(third), dependent: tag == PI }
            }
            LAM => View::Lam { name: Name(first), body: OpenTerm(third) },
            APP_CONST => View::App(Head::Const(Const(first)), args),
            APP_VAR => View::App(Head::Var(first), args),
            APP_META => View::App(Head::Meta(Meta(first)), args),
            _ => View::App(Head::Param(Param(first)), args),
        }
    }
}

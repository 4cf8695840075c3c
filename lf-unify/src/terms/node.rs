//! How terms are laid out: 32-bit ids, and arenas of fixed-size nodes.

use lf_core::{Const, Name};

/// A kind, family or object with de Bruijn indices: β-normal and η-long, except that it may mention solved
/// metavariables. It lives in a [`Signature`](super::Signature) or in a [`Store`](super::Store).
///
/// `==` is identity of ids. It implies equality of terms, and decides it for variables and declared constants without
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

// A term's id says what is most often asked of it, above a position or a number of 28 bits.
/// It is a head without arguments, which needs no node.
const LEAF: u32 = 1 << 31;
/// Two bits that say where it lives and what may change it, with the four values below.
const STATE: u32 = 3 << 29;
const PERMANENT: u32 = 0;
const SCRATCH: u32 = 1 << 29;
/// Scratch, and with an unknown below its head.
const UNKNOWNS: u32 = 2 << 29;
/// Scratch, and with an unknown at its head. The lowest bit of such a leaf tells a parameter from a metavariable.
const UNKNOWN_HEAD: u32 = 3 << 29;
/// It has a free variable.
const OPEN: u32 = 1 << 28;
const NUMBER: u32 = OPEN - 1;

/// Which arena a node is put in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Home {
    Signature,
    #[default]
    Store,
}

impl Home {
    #[inline]
    fn state(self) -> u32 {
        if self == Home::Signature { PERMANENT } else { SCRATCH }
    }
}

impl OpenTerm {
    /// The kind `type`.
    pub const TYPE: OpenTerm = OpenTerm(LEAF | NUMBER);

    /// A bound variable without arguments. It is η-long only at an atomic type.
    #[inline]
    pub fn var(index: u32) -> OpenTerm {
        OpenTerm(LEAF | OPEN | index)
    }

    /// A constant without arguments.
    #[inline]
    pub fn constant(constant: Const) -> OpenTerm {
        OpenTerm(LEAF | constant.0)
    }

    #[inline]
    pub(crate) fn leaf(head: Head) -> OpenTerm {
        match head {
            Head::Const(constant) => OpenTerm::constant(constant),
            Head::Var(index) => OpenTerm::var(index),
            Head::Meta(meta) => OpenTerm(LEAF | UNKNOWN_HEAD | meta.0 << 1),
            Head::Param(param) => OpenTerm(LEAF | UNKNOWN_HEAD | param.0 << 1 | 1),
        }
    }

    /// The index, if this is [`OpenTerm::var`] of it.
    #[inline]
    pub fn as_var(self) -> Option<u32> {
        (self.0 & (LEAF | OPEN) == LEAF | OPEN).then_some(self.0 & NUMBER)
    }

    /// The metavariable or parameter that this is, without arguments.
    #[inline]
    pub(crate) fn as_unknown(self) -> Option<Head> {
        let number = (self.0 & NUMBER) >> 1;
        let unknown = if self.0 & 1 == 0 { Head::Meta(Meta(number)) } else { Head::Param(Param(number)) };
        (self.0 >= LEAF | UNKNOWN_HEAD).then_some(unknown)
    }

    /// Whether the term stays valid when its store is undone or dropped.
    #[inline]
    pub fn is_permanent(self) -> bool {
        self.0 & STATE == PERMANENT
    }

    #[inline]
    pub(crate) fn is_leaf(self) -> bool {
        self.0 & LEAF != 0
    }

    #[inline]
    pub(crate) fn is_open(self) -> bool {
        self.0 & OPEN != 0
    }

    #[inline]
    pub(crate) fn has_unknowns(self) -> bool {
        self.0 & UNKNOWNS != 0
    }

    #[inline]
    pub(crate) fn has_unknown_head(self) -> bool {
        self.0 & STATE == UNKNOWN_HEAD
    }

    /// Whether it is closed and has no unknowns.
    #[inline]
    pub(crate) fn is_ground(self) -> bool {
        self.0 & (OPEN | UNKNOWNS) == 0
    }
}

impl Args {
    /// No arguments.
    pub const NONE: Args = Args { start: 0, len: 0 };

    /// How many there are.
    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// A number that tells this list from every other in use. Its lower half is 0 only for the empty list, whose is 0.
    #[inline]
    pub(crate) fn identity(self) -> u64 {
        if self.len == 0 { 0 } else { u64::from(self.start) << 32 | u64::from(self.len) }
    }

    /// Those after the first `count`.
    #[inline]
    pub fn skip(self, count: usize) -> Args {
        let count = self.len.min(count as u32);
        Args { start: self.start + count, len: self.len - count }
    }

    /// The first `count`.
    #[inline]
    pub fn take(self, count: usize) -> Args {
        Args { start: self.start, len: self.len.min(count as u32) }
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
    /// A tag, above a bound on its free indices.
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
        term.0 & (LEAF | STATE) == PERMANENT && term.0 & NUMBER >= self.nodes
    }

    /// The number of nodes and arguments.
    pub(crate) fn size(self) -> usize {
        self.nodes as usize + self.args as usize
    }
}

/// Maps the ids of an arena without unknowns to those of its copy at the end of another.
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
        if id & STATE == SCRATCH { (id & !STATE | self.home.state()) + base } else { id }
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

    #[inline]
    pub(crate) fn extent(&self) -> Extent {
        Extent { nodes: self.nodes.len() as u32, args: self.args.len() as u32 }
    }

    #[inline]
    pub(crate) fn truncate(&mut self, extent: Extent) {
        self.nodes.truncate(extent.nodes as usize);
        self.args.truncate(extent.args as usize);
    }

    /// Adds what `later`, which once was equal to this, has gained.
    pub(crate) fn catch_up(&mut self, later: &Arena) {
        self.nodes.extend_from_slice(&later.nodes[self.nodes.len()..]);
        self.args.extend_from_slice(&later.args[self.args.len()..]);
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

    #[inline]
    pub(crate) fn push_args(&mut self, args: &[OpenTerm]) -> Args {
        let start = self.home.state() | self.args.len() as u32;
        self.args.extend_from_slice(args);
        Args { start, len: args.len() as u32 }
    }

    /// A copy of a list that lives here or in `shared`, for [`Arena::set_arg`] to change before a node has it.
    #[inline]
    pub(crate) fn copy_args(&mut self, shared: &Arena, args: Args) -> Args {
        let (start, first) = (self.home.state() | self.args.len() as u32, (args.start & NUMBER) as usize);
        match args.start & STATE {
            PERMANENT => self.args.extend_from_slice(&shared.args[first..][..args.len()]),
            _ => self.args.extend_from_within(first..first + args.len()),
        }
        Args { start, len: args.len }
    }

    /// An argument of a list that lives here.
    #[inline(always)]
    pub(crate) fn own_arg(&self, args: Args, position: usize) -> OpenTerm {
        self.args[(args.start & NUMBER) as usize + position]
    }

    #[inline(always)]
    pub(crate) fn set_arg(&mut self, args: Args, position: usize, arg: OpenTerm) {
        self.args[(args.start & NUMBER) as usize + position] = arg;
    }

    /// The term for `view`, whose parts live here or in `shared`.
    #[inline(always)]
    pub(crate) fn push(&mut self, shared: &Arena, view: View) -> OpenTerm {
        match view {
            View::Type => OpenTerm::TYPE,
            View::App(head, args) if args.is_empty() => OpenTerm::leaf(head),
            View::App(head, args) => self.push_application(shared, head, args),
            View::Pi { name, domain, body, dependent } => {
                self.push_binder(shared, if dependent { PI } else { ARROW }, name, domain, body)
            }
            View::Lam { name, body } => self.push_binder(shared, LAM, name, OpenTerm::TYPE, body),
        }
    }

    fn push_binder(&mut self, shared: &Arena, tag: u32, name: Name, domain: OpenTerm, body: OpenTerm) -> OpenTerm {
        let both = Arenas { shared: if self.home == Home::Signature { self } else { shared }, scratch: self };
        let loose = both.loose(domain).max(both.loose(body).saturating_sub(1));
        let state = if (domain.0 | body.0) & UNKNOWNS == 0 { self.home.state() } else { UNKNOWNS };
        self.push_node(tag, state, loose, [name.0, domain.0, body.0])
    }

    /// A signature's applications are all [appended](Arena::append).
    #[inline]
    fn push_application(&mut self, shared: &Arena, head: Head, args: Args) -> OpenTerm {
        let both = Arenas { shared, scratch: self };
        let (tag, id, mut loose) = match head {
            Head::Const(constant) => (APP_CONST, constant.0, 0),
            Head::Var(index) => (APP_VAR, index, index + 1),
            Head::Meta(meta) => (APP_META, meta.0, 0),
            Head::Param(param) => (APP_PARAM, param.0, 0),
        };
        let mut bits = 0;
        for &arg in both.args(args) {
            (bits, loose) = (bits | arg.0, loose.max(both.loose(arg)));
        }
        let state = match tag {
            APP_META | APP_PARAM => UNKNOWN_HEAD,
            _ if bits & UNKNOWNS == 0 => SCRATCH,
            _ => UNKNOWNS,
        };
        self.push_node(tag, state, loose, [id, args.start, args.len])
    }

    #[inline(always)]
    fn push_node(&mut self, tag: u32, state: u32, loose: u32, fields: [u32; 3]) -> OpenTerm {
        let term = OpenTerm(state | if loose == 0 { 0 } else { OPEN } | self.nodes.len() as u32);
        self.nodes.push(Node { info: tag << TAG_SHIFT | loose, fields });
        term
    }
}

/// The two arenas that a term may refer to.
#[derive(Clone, Copy)]
pub(crate) struct Arenas<'a> {
    pub(crate) shared: &'a Arena,
    pub(crate) scratch: &'a Arena,
}

impl<'a> Arenas<'a> {
    #[inline(always)]
    fn holder(self, id: u32) -> &'a Arena {
        if id & STATE == PERMANENT { self.shared } else { self.scratch }
    }

    #[inline(always)]
    fn node(self, term: OpenTerm) -> &'a Node {
        &self.holder(term.0).nodes[(term.0 & NUMBER) as usize]
    }

    /// A bound above every free index of the term.
    #[inline(always)]
    pub(crate) fn loose(self, term: OpenTerm) -> u32 {
        match (term.is_open(), term.is_leaf()) {
            (false, _) => 0,
            (true, true) => (term.0 & NUMBER) + 1,
            (true, false) => self.node(term).info & ((1 << TAG_SHIFT) - 1),
        }
    }

    #[inline(always)]
    pub(crate) fn args(self, args: Args) -> &'a [OpenTerm] {
        &self.holder(args.start).args[(args.start & NUMBER) as usize..][..args.len()]
    }

    #[inline(always)]
    pub(crate) fn arg(self, args: Args, position: usize) -> OpenTerm {
        debug_assert!(position < args.len());
        self.holder(args.start).args[(args.start & NUMBER) as usize + position]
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
        if term.is_leaf() {
            let head = match term.as_unknown() {
                Some(unknown) => unknown,
                None if term.is_open() => Head::Var(term.0 & NUMBER),
                None if term == OpenTerm::TYPE => return View::Type,
                None => Head::Const(Const(term.0 & NUMBER)),
            };
            return View::App(head, Args::NONE);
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

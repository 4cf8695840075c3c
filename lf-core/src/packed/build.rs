//! Making packed terms, which are well formed by construction.

use super::{Node, Tag, Term, TermRef};
use crate::{Const, Name};

/// Writes a term in prefix order, in linear time. It can be reused after [`Builder::finish`].
///
/// # Panics
/// If a node gets children that its [`Tag`] does not take, or holds a number above [`super::MAX_NUMBER`].
#[derive(Clone, Debug, Default)]
pub struct Builder {
    nodes: Vec<Node>,
    open: Vec<usize>,
    /// Where the term that was completed last starts.
    last: usize,
}

impl Builder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// The position that the next node will have.
    #[inline]
    pub fn position(&self) -> usize {
        self.nodes.len()
    }

    /// Starts a node. Its children follow, up to the matching [`Builder::close`].
    #[inline]
    pub fn open(&mut self, tag: Tag) {
        self.open.push(self.nodes.len());
        self.nodes.push(Node::leaf(tag));
    }

    /// Ends the innermost open node.
    #[inline(always)]
    pub fn close(&mut self) {
        let start = self.open.pop().expect("a node is open");
        self.last = start;
        let nodes = &mut self.nodes[start..];
        let size = nodes.len();
        nodes[0].resize(size);
        let term = TermRef(nodes);
        let is_spine = matches!(term.tag(), Tag::Const(_) | Tag::Var(_));
        assert!(is_spine || has_right_arity(term), "wrong number of children for {:?}", term.tag());
    }

    /// Writes `type`, or a constant or variable without arguments.
    #[inline]
    pub fn leaf(&mut self, tag: Tag) {
        assert!(matches!(tag, Tag::Const(_) | Tag::Var(_) | Tag::Type), "{tag:?} needs children");
        self.last = self.nodes.len();
        self.nodes.push(Node::leaf(tag));
    }

    /// Writes a whole term as it is, without shifting its indices.
    pub fn copy(&mut self, term: TermRef<'_>) {
        self.last = self.nodes.len();
        self.nodes.extend_from_slice(term.0);
    }

    /// Starts a node whose first child is the term that has just been completed. That term moves, and this gives its
    /// size. Unstable.
    #[doc(hidden)]
    #[inline]
    pub fn open_around_last(&mut self, tag: Tag) -> usize {
        let size = self.nodes[self.last].size() as usize;
        let is_just_completed = self.open.last().is_none_or(|&parent| parent < self.last);
        assert!(is_just_completed && self.last + size == self.nodes.len(), "a term has just been completed");
        self.open.push(self.last);
        self.nodes.insert(self.last, Node::leaf(tag));
        self.last += 1;
        size
    }

    /// Drops what has been written.
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.open.clear();
        self.last = 0;
    }

    /// Takes the one complete term that has been written.
    pub fn finish(&mut self) -> Term {
        let complete = self.nodes.first().is_some_and(|root| root.size() as usize == self.nodes.len());
        assert!(complete && self.open.is_empty(), "the builder must hold exactly one term");
        let term = Term(self.nodes.clone());
        self.clear();
        term
    }
}

#[inline(never)]
fn has_right_arity(term: TermRef<'_>) -> bool {
    let children = term.children().take(3).count();
    match term.tag() {
        Tag::Const(_) | Tag::Var(_) => true,
        Tag::Pi(_) | Tag::Lam(_) | Tag::Ascribe => children == 2,
        Tag::BareLam(_) => children == 1,
        Tag::Apply => children >= 2,
        Tag::Type => children == 0,
    }
}

/// Constructors for small terms. Each copies its children, so use a [`Builder`] for a deep one.
impl Term {
    /// A node with these children.
    ///
    /// # Panics
    /// As a [`Builder`] does.
    pub fn new(tag: Tag, children: impl IntoIterator<Item = Term>) -> Term {
        let mut builder = Builder::new();
        builder.open(tag);
        children.into_iter().for_each(|child| builder.copy(child.root()));
        builder.close();
        builder.finish()
    }

    /// `type`
    pub fn type_kind() -> Term {
        Term::new(Tag::Type, [])
    }

    /// `c M₁ … Mₙ`
    pub fn constant(constant: Const, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term::new(Tag::Const(constant), arguments)
    }

    /// `x M₁ … Mₙ`
    pub fn variable(index: u32, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term::new(Tag::Var(index), arguments)
    }

    /// `{_:A} B`. The body stands under the binder, so its indices count it.
    pub fn arrow(domain: Term, body: Term) -> Term {
        Term::new(Tag::Pi(Name::NONE), [domain, body])
    }

    /// `[_:A] M`
    pub fn lambda(label: Term, body: Term) -> Term {
        Term::new(Tag::Lam(Name::NONE), [label, body])
    }
}

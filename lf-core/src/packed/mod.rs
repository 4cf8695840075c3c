//! Terms packed into one array of nodes, in prefix order, with de Bruijn indices.
//!
//! A packed term has resolved names but no level: only the checker knows whether it is a kind, a family or an
//! object. A node's position in the array is its origin, which errors hand back. Nothing here recurses, so a term of
//! any depth can be built, compared, copied and dropped.

mod build;

use crate::encoding::Node;
use crate::{Const, Name};
pub use build::Builder;

/// The largest constant, index or name that a node can hold.
pub const MAX_NUMBER: u32 = (1 << 29) - 1;

/// What a node is, and which children it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    /// `c M₁ … Mₙ`: the children are the arguments.
    Const(Const),
    /// `x M₁ … Mₙ`, by de Bruijn index: the children are the arguments.
    Var(u32),
    /// `{x:A} B`: the domain, then the body.
    Pi(Name),
    /// `[x:A] M`: the label, then the body.
    Lam(Name),
    /// `[x] M`: the body.
    BareLam(Name),
    /// `M M₁ … Mₙ`: any term, then at least one argument.
    Apply,
    /// `(M : A)`: the term, then its classifier.
    Ascribe,
    /// `type`: no children.
    Type,
}

/// An owned term. `==` compares nodes, names included.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Vec<Node>);

impl Term {
    /// The whole term, borrowed.
    #[inline]
    pub fn root(&self) -> TermRef<'_> {
        TermRef(&self.0)
    }
}

/// A borrowed term or subterm. `==` compares nodes, names included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermRef<'a>(&'a [Node]);

/// The outermost form of a term.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are named by the syntax")]
pub enum View<'a> {
    /// `type`
    Type,
    /// `c M₁ … Mₙ`
    Const { constant: Const, arguments: Children<'a> },
    /// `x M₁ … Mₙ`
    Var { index: u32, arguments: Children<'a> },
    /// `M M₁ … Mₙ`
    Apply { head: TermRef<'a>, arguments: Children<'a> },
    /// `{x:A} B`
    Pi { name: Name, domain: TermRef<'a>, body: TermRef<'a> },
    /// `[x:A] M` or `[x] M`
    Lam { name: Name, label: Option<TermRef<'a>>, body: TermRef<'a> },
    /// `(M : A)`
    Ascribe { term: TermRef<'a>, classifier: TermRef<'a> },
}

impl<'a> TermRef<'a> {
    /// The term that starts at the first of these nodes. Unstable.
    #[doc(hidden)]
    #[inline]
    pub fn starting(nodes: &'a [Node]) -> Self {
        Self(&nodes[..nodes[0].size() as usize])
    }

    /// The outermost node's tag.
    #[inline]
    pub fn tag(self) -> Tag {
        self.0[0].tag()
    }

    /// The number of nodes.
    #[inline]
    pub fn size(self) -> usize {
        self.0.len()
    }

    /// The immediate subterms, as [`Tag`] lists them.
    #[inline]
    pub fn children(self) -> Children<'a> {
        Children(&self.0[1..])
    }

    /// The outermost form.
    #[inline]
    pub fn view(self) -> View<'a> {
        let mut rest = self.children();
        let mut child = || rest.next().expect("the builder checks arities");
        match self.tag() {
            Tag::Type => View::Type,
            Tag::Const(constant) => View::Const { constant, arguments: rest },
            Tag::Var(index) => View::Var { index, arguments: rest },
            Tag::Apply => View::Apply { head: child(), arguments: rest },
            Tag::Pi(name) => View::Pi { name, domain: child(), body: child() },
            Tag::Lam(name) => View::Lam { name, label: Some(child()), body: child() },
            Tag::BareLam(name) => View::Lam { name, label: None, body: child() },
            Tag::Ascribe => View::Ascribe { term: child(), classifier: child() },
        }
    }

    /// The subterm that starts at this position, counted in prefix order from 0.
    pub fn at(self, position: usize) -> Option<TermRef<'a>> {
        (position < self.0.len()).then(|| Self::starting(&self.0[position..]))
    }

    /// The tag of every node, in prefix order.
    pub fn tags(self) -> impl ExactSizeIterator<Item = Tag> + use<'a> {
        self.0.iter().map(|node| node.tag())
    }

    /// An owned copy.
    pub fn to_term(self) -> Term {
        Term(self.0.to_vec())
    }

    /// The encoded nodes. Unstable.
    #[doc(hidden)]
    #[inline]
    pub fn nodes(self) -> &'a [Node] {
        self.0
    }
}

/// Subterms that stand side by side.
#[derive(Clone, Debug)]
pub struct Children<'a>(&'a [Node]);

impl<'a> Iterator for Children<'a> {
    type Item = TermRef<'a>;

    #[inline]
    fn next(&mut self) -> Option<TermRef<'a>> {
        let (child, rest) = self.0.split_at(self.0.first()?.size() as usize);
        self.0 = rest;
        Some(TermRef(child))
    }
}

//! What the machine wants to know of each constant, worked out once when the constant enters.

use super::store::TermId;
use lf_core::internal::{Layout, Node};
use lf_core::packed::Tag;
use lf_core::{Const, Definition, Signature};

#[derive(Clone, Copy, Debug)]
pub(super) struct Facts {
    pub classifier: Option<TermId>,
    pub is_family: bool,
    /// For an alias of an alias, the body at the end of the chain, so that no comparison walks the chain.
    pub body: Definition<TermId>,
    /// For a defined family, the node that its erasure starts at.
    pub erasure: Definition<TermId>,
}

impl Facts {
    const FAILED: Facts =
        Facts { classifier: None, is_family: false, body: Definition::Failed, erasure: Definition::Failed };
}

/// Facts about the constants of one signature. They are syntactic, and can be taken of unchecked declarations.
#[derive(Clone, Debug, Default)]
pub struct Digest(Vec<Facts>);

impl Digest {
    /// The facts of a whole signature.
    pub fn of(signature: &Signature) -> Self {
        let mut digest = Self::default();
        digest.follow(signature);
        digest
    }

    /// Catches up with a signature that has either grown or been truncated.
    pub fn follow(&mut self, signature: &Signature) {
        assert!(signature.nodes().len() < TermId::SCRATCH as usize, "a signature has fewer than 2^31 nodes");
        self.0.truncate(signature.len());
        while let Some(layout) = signature.layout(Const(self.0.len() as u32)) {
            self.0.push(self.study(layout, signature.nodes()));
        }
    }

    /// Whether the constant is a family. `None` if it is undeclared or failed.
    pub fn is_family(&self, constant: Const) -> Option<bool> {
        let facts = self.facts(constant);
        facts.classifier.map(|_| facts.is_family)
    }

    #[inline]
    pub(super) fn facts(&self, constant: Const) -> &Facts {
        self.0.get(constant.index()).unwrap_or(&Facts::FAILED)
    }

    fn study(&self, layout: &Layout, nodes: &[Node]) -> Facts {
        let Some(classifier) = layout.classifier else { return Facts::FAILED };
        let is_family = is_kind(nodes, classifier as usize);
        let (body, erasure) = match layout.definition {
            Definition::None => (Definition::None, Definition::None),
            Definition::Failed => (Definition::Failed, Definition::Failed),
            Definition::Body(body) => {
                let erasure = if is_family { self.erasure(nodes, body) } else { Definition::None };
                (Definition::Body(self.shortcut(nodes, body)), erasure)
            }
        };
        Facts { classifier: Some(TermId(classifier)), is_family, body, erasure }
    }

    fn shortcut(&self, nodes: &[Node], body: u32) -> TermId {
        let alias = |term: u32| match nodes[term as usize] {
            node if node.size() > 1 => None,
            node => match node.tag() {
                Tag::Const(target) => Some(target),
                _ => None,
            },
        };
        match alias(body).map(|target| self.facts(target).body) {
            Some(Definition::Body(further)) if alias(further.0).is_some() => further,
            _ => TermId(body),
        }
    }

    fn erasure(&self, nodes: &[Node], mut term: u32) -> Definition<TermId> {
        loop {
            match nodes[term as usize].tag() {
                Tag::Pi(_) => return Definition::Body(TermId(term)),
                Tag::Const(family) => return self.facts(family).erasure,
                Tag::Var(_) | Tag::Type => return Definition::None,
                Tag::Lam(_) => term += 1 + nodes[term as usize + 1].size(),
                Tag::BareLam(_) | Tag::Apply | Tag::Ascribe => term += 1,
            }
        }
    }
}

/// Whether the term has the shape of a kind, `{x₁:A₁} … {xₙ:Aₙ} type`.
fn is_kind(nodes: &[Node], mut term: usize) -> bool {
    while let Tag::Pi(_) = nodes[term].tag() {
        term += 1 + nodes[term + 1].size() as usize;
    }
    nodes[term].tag() == Tag::Type
}

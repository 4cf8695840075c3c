//! Unit, dependent pairs and irrelevant families, as they are written in packed terms. Unstable.
//!
//! Each new form is a reserved constant with operands, so whatever walks, copies or substitutes into a term needs no
//! new case. No signature declares these constants, and a term without them is a term of the paper's theory.

use rustc_hash::FxHashMap;

use crate::packed::{MAX_NUMBER, Tag, TermRef, View};
use crate::{Const, Definition, Signature};

/// A reserved constant. Its children are its operands, and then the arguments of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// `unit`
    Unit,
    /// `<>`
    Element,
    /// `{x:A} & B`. Its one operand is `{x:A} B`.
    Sigma,
    /// `M , N`. In a fully labelled term its type is not dependent.
    Pair,
    /// A pair with its label. The operands are `{x:A} & B`, `M` and `N`.
    DependentPair,
    /// `fst M`
    First,
    /// `snd M`
    Second,
    /// No term: around the kind in a declaration, it makes the family irrelevant.
    Irrelevant,
    /// No term: in a quasi-canonical form, it stands for any object of an irrelevant family.
    Proof,
}

impl Primitive {
    const ALL: [Primitive; 9] = {
        use Primitive::*;
        [Unit, Element, Sigma, Pair, DependentPair, First, Second, Irrelevant, Proof]
    };

    /// The least reserved number. The greatest number of all marks a part that a message leaves out.
    pub const LEAST: Const = Const(MAX_NUMBER - Self::ALL.len() as u32);

    /// Its number.
    #[inline]
    pub const fn constant(self) -> Const {
        Const(Self::LEAST.0 + self as u32)
    }

    /// The tag of its node.
    #[inline]
    pub const fn tag(self) -> Tag {
        Tag::Const(self.constant())
    }

    /// The primitive with this number.
    #[inline]
    pub fn of(constant: Const) -> Option<Primitive> {
        Self::ALL.get(constant.0.checked_sub(Self::LEAST.0)? as usize).copied()
    }

    /// The primitive at a node with this tag.
    #[inline]
    pub fn at(tag: Tag) -> Option<Primitive> {
        if let Tag::Const(constant) = tag { Self::of(constant) } else { None }
    }

    /// How many operands it has.
    pub fn operands(self) -> usize {
        match self {
            Primitive::Unit | Primitive::Element | Primitive::Proof => 0,
            Primitive::Sigma | Primitive::First | Primitive::Second | Primitive::Irrelevant => 1,
            Primitive::Pair => 2,
            Primitive::DependentPair => 3,
        }
    }
}

/// One of the two components of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// `fst`
    First,
    /// `snd`
    Second,
}

impl Side {
    /// Both, in order.
    pub const BOTH: [Side; 2] = [Side::First, Side::Second];

    /// The projection to this side.
    #[inline]
    pub const fn projection(self) -> Primitive {
        match self {
            Side::First => Primitive::First,
            Side::Second => Primitive::Second,
        }
    }

    /// The one of the two that is on this side.
    #[inline]
    pub fn pick<T>(self, first: T, second: T) -> T {
        if self == Side::First { first } else { second }
    }
}

/// Which parts of a checked signature lie outside plain LF, for a tool that knows nothing else.
#[derive(Clone, Debug, Default)]
pub struct Extensions {
    plain: Vec<bool>,
    /// By family, defined or not.
    foreign: FxHashMap<Const, Const>,
}

impl Extensions {
    /// Takes in the declarations that `signature` has gained since the last call.
    pub fn follow(&mut self, signature: &Signature) {
        for constant in signature.constants().skip(self.plain.len()) {
            let classifier = signature.classifier(constant);
            let body = if let Definition::Body(body) = signature.definition(constant) { Some(body) } else { None };
            let mut tags = classifier.into_iter().chain(body).flat_map(TermRef::tags);
            let is_plain = !signature.is_irrelevant(constant)
                && tags.all(|tag| !matches!(tag, Tag::Const(used) if !self.is_plain(used)));
            self.plain.push(is_plain);
            if let (false, Some(ty), None) = (is_plain, classifier, body) {
                self.note_inhabitant(signature, constant, ty);
            }
        }
    }

    /// Whether the constant, and all that it mentions, is free of products and of irrelevant families.
    pub fn is_plain(&self, constant: Const) -> bool {
        self.plain.get(constant.index()) == Some(&true)
    }

    /// A declared constant that is not plain and yields objects of `family`, as `e : void & unit` yields `fst e`.
    /// Where there is one, the plain constants are not all the cases of the family.
    pub fn foreign_inhabitant(&self, family: Const) -> Option<Const> {
        self.foreign.get(&family).copied()
    }

    /// Notes each family in which applications and projections of `constant : ty` can end.
    fn note_inhabitant(&mut self, signature: &Signature, constant: Const, ty: TermRef<'_>) {
        let mut types = vec![ty];
        while let Some(ty) = types.pop() {
            match ty.view() {
                View::Pi { body, .. } | View::Lam { body, .. } => types.push(body),
                View::Apply { head: inner, .. } | View::Ascribe { term: inner, .. } => types.push(inner),
                View::Const { constant: head, arguments } if head == Primitive::Sigma.constant() => {
                    types.extend(arguments.flat_map(TermRef::children));
                }
                View::Const { constant: family, .. } if !self.foreign.contains_key(&family) => {
                    self.foreign.insert(family, constant);
                    if let Definition::Body(body) = signature.definition(family) {
                        types.push(body);
                    }
                }
                View::Const { .. } | View::Var { .. } | View::Type => {}
            }
        }
    }
}

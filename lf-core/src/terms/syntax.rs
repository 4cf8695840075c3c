//! The three levels of terms. Their constructors admit only what the grammar does.

use super::{Expr, Form, Store};
use crate::{Const, Name};

/// `K ::= type | Πx:A. K`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub(super) Expr);

/// `A ::= a | A M | Πx:A. A | λx:A. A`. The last form is beyond the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(pub(super) Expr);

/// `M ::= c | x | λx:A. M | M M`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Object(pub(super) Expr);

/// A term of any level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A kind.
    Kind(Kind),
    /// A family.
    Family(Family),
    /// An object.
    Object(Object),
}

impl Kind {
    /// `type`, in every store.
    pub const TYPE: Kind = Kind(Expr::TYPE);
}

/// The outermost form of a term of level `T`. Only the forms in the grammar of `T` occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape<T> {
    /// `type`.
    Type,
    /// `x`, by de Bruijn index.
    Variable(u32),
    /// `c` or `a`.
    Constant(Const),
    /// `M N` or `A M`.
    Apply(T, Object),
    /// `λx:A. M` or `λx:A. B`.
    Lambda(Name, Family, T),
    /// `Πx:A. B` or `Πx:A. K`.
    Pi(Name, Family, T),
}

pub(super) mod sealed {
    use super::Expr;

    /// Keeps other crates from giving a term a level that it does not have.
    pub struct Inside;

    pub trait Handle: Copy + Eq + Into<Expr> {
        /// `expr`, at the level of `self`.
        fn like(self, expr: Expr, _: Inside) -> Self;
    }
}
use sealed::{Handle, Inside};

/// [`Kind`], [`Family`], [`Object`] and [`Term`].
pub trait Syntax: Handle + Into<Term> {}
/// The levels that have λ and application: [`Family`] and [`Object`].
pub trait Function: Syntax {}
/// The levels that have Π: [`Kind`] and [`Family`].
pub trait Product: Syntax {}

/// Makes each of these wrappers of an [`Expr`] a handle.
macro_rules! handles {
    ($($name:ident),*) => {$(
        impl From<$name> for Expr {
            fn from(term: $name) -> Expr {
                term.0
            }
        }

        impl Handle for $name {
            fn like(self, expr: Expr, _: Inside) -> $name {
                $name(expr)
            }
        }
    )*};
}
pub(super) use handles;

macro_rules! levels {
    ($($name:ident),*) => {$(
        handles!($name);

        impl Syntax for $name {}

        impl From<$name> for Term {
            fn from(term: $name) -> Term {
                Term::$name(term)
            }
        }
    )*};
}
levels!(Kind, Family, Object);

impl Function for Family {}
impl Function for Object {}
impl Product for Kind {}
impl Product for Family {}
impl Syntax for Term {}

impl From<Term> for Expr {
    fn from(term: Term) -> Expr {
        let (Term::Kind(Kind(expr)) | Term::Family(Family(expr)) | Term::Object(Object(expr))) = term;
        expr
    }
}

impl Handle for Term {
    fn like(self, expr: Expr, _: Inside) -> Term {
        match self {
            Term::Kind(_) => Kind(expr).into(),
            Term::Family(_) => Family(expr).into(),
            Term::Object(_) => Object(expr).into(),
        }
    }
}

impl Store {
    /// The variable that is bound `index` binders out.
    pub fn variable(&mut self, index: u32) -> Object {
        Object(self.expr(Form::Variable(index)))
    }

    /// `c`.
    pub fn object_constant(&mut self, c: Const) -> Object {
        Object(self.expr(Form::Constant(c)))
    }

    /// `a`.
    pub fn family_constant(&mut self, a: Const) -> Family {
        Family(self.expr(Form::Constant(a)))
    }

    /// `M N` or `A M`.
    pub fn apply<T: Function>(&mut self, function: T, argument: Object) -> T {
        function.like(self.expr(Form::Apply(function.into(), argument.0)), Inside)
    }

    /// `λx:A. M` or `λx:A. B`. In `body`, `x` is variable 0.
    pub fn lambda<T: Function>(&mut self, x: Name, label: Family, body: T) -> T {
        body.like(self.expr(Form::Lambda(x, label.0, body.into())), Inside)
    }

    /// `Πx:A. B` or `Πx:A. K`. In `body`, `x` is variable 0.
    pub fn pi<T: Product>(&mut self, x: Name, domain: Family, body: T) -> T {
        body.like(self.expr(Form::Pi(x, domain.0, body.into())), Inside)
    }

    /// [`Store::apply`] at a level that is not known beforehand. A kind has no application.
    pub fn try_apply(&mut self, function: Term, argument: Object) -> Option<Term> {
        match function {
            Term::Kind(_) => None,
            Term::Family(a) => Some(self.apply(a, argument).into()),
            Term::Object(m) => Some(self.apply(m, argument).into()),
        }
    }

    /// [`Store::lambda`] at a level that is not known beforehand. A kind has no λ.
    pub fn try_lambda(&mut self, x: Name, label: Family, body: Term) -> Option<Term> {
        match body {
            Term::Kind(_) => None,
            Term::Family(b) => Some(self.lambda(x, label, b).into()),
            Term::Object(m) => Some(self.lambda(x, label, m).into()),
        }
    }

    /// [`Store::pi`] at a level that is not known beforehand. An object has no Π.
    pub fn try_pi(&mut self, x: Name, domain: Family, body: Term) -> Option<Term> {
        match body {
            Term::Kind(k) => Some(self.pi(x, domain, k).into()),
            Term::Family(b) => Some(self.pi(x, domain, b).into()),
            Term::Object(_) => None,
        }
    }

    /// The outermost form of `term`.
    pub fn shape<T: Syntax>(&self, term: T) -> Shape<T> {
        match self.form(term) {
            Form::Type => Shape::Type,
            Form::Variable(index) => Shape::Variable(index),
            Form::Constant(c) => Shape::Constant(c),
            Form::Apply(function, argument) => Shape::Apply(term.like(function, Inside), Object(argument)),
            Form::Lambda(x, a, body) => Shape::Lambda(x, Family(a), term.like(body, Inside)),
            Form::Pi(x, a, body) => Shape::Pi(x, Family(a), term.like(body, Inside)),
            Form::BareLambda(..) | Form::Ascribe(..) => unreachable!("no constructor of a level makes these"),
        }
    }
}

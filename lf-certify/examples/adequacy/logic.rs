//! First-order terms and formulas with named variables, as a logician writes them. Nothing here knows of LF.

use std::fmt;

/// `t ::= x | f(t₁, …, tₙ)`
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Variable(String),
    Apply(String, Vec<Term>),
}

/// `φ ::= t = t | φ ∧ φ | ∀x. φ`. `==` tells apart formulas that differ in the names of bound variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    Equal(Term, Term),
    And(Box<Formula>, Box<Formula>),
    ForAll(String, Box<Formula>),
}

/// `name`, with as many primes as make it not `taken`.
pub fn fresh(name: &str, taken: impl Fn(&str) -> bool) -> String {
    let mut name = name.to_owned();
    while taken(&name) {
        name.push('\'');
    }
    name
}

impl Term {
    fn has_free(&self, x: &str) -> bool {
        match self {
            Term::Variable(y) => x == y,
            Term::Apply(_, arguments) => arguments.iter().any(|argument| argument.has_free(x)),
        }
    }

    /// `[t/x]self`
    pub fn substitute(&self, x: &str, t: &Term) -> Term {
        match self {
            Term::Variable(y) if x == y => t.clone(),
            Term::Variable(_) => self.clone(),
            Term::Apply(f, arguments) => Term::Apply(f.clone(), arguments.iter().map(|u| u.substitute(x, t)).collect()),
        }
    }
}

impl Formula {
    fn has_free(&self, x: &str) -> bool {
        match self {
            Formula::Equal(t, u) => t.has_free(x) || u.has_free(x),
            Formula::And(left, right) => left.has_free(x) || right.has_free(x),
            Formula::ForAll(y, body) => x != y && body.has_free(x),
        }
    }

    /// `[t/x]self`, renaming bound variables so that none of `t`'s is captured.
    pub fn substitute(&self, x: &str, t: &Term) -> Formula {
        match self {
            Formula::Equal(u, v) => Formula::Equal(u.substitute(x, t), v.substitute(x, t)),
            Formula::And(left, right) => Formula::And(left.substitute(x, t).into(), right.substitute(x, t).into()),
            Formula::ForAll(y, body) => {
                let z = fresh(y, |z| z == x || t.has_free(z) || self.has_free(z));
                let body = if z == *y { (**body).clone() } else { body.substitute(y, &Term::Variable(z.clone())) };
                Formula::ForAll(z, body.substitute(x, t).into())
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(x) => write!(out, "{x}"),
            Term::Apply(f, arguments) => {
                write!(out, "{f}({})", arguments.iter().map(Term::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Equal(t, u) => write!(out, "{t} = {u}"),
            Formula::And(left, right) => write!(out, "({left}) ∧ ({right})"),
            Formula::ForAll(x, body) => write!(out, "∀{x}. {body}"),
        }
    }
}

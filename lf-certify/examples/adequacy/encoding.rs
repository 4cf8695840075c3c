//! The relation `Γ ⊢ φ ↭ M : o` of section 7, as a function in each direction.
//!
//! `Γ` is `x₁:ι, …, xₙ:ι`, given as the list of its names, outermost first.

use lf_core::terms::{Context, Entry, Expr, Family, Form, Kind, Store};
use lf_core::{Const, Name};

use crate::logic::{Formula, Term, fresh};

/// The LF signature of first-order logic over some function symbols.
pub struct Encoding {
    pub store: Store,
    /// `ι`
    pub individual: Family,
    /// `o`
    pub proposition: Family,
    /// `c_f : ι → … → ι`, with the name and the arity of `f`.
    pub functions: Vec<(Const, String, usize)>,
    /// `c_= : ι → ι → o`
    pub equal: Const,
    /// `c_∧ : o → o → o`
    pub and: Const,
    /// `c_∀ : (ι → o) → o`
    pub for_all: Const,
}

fn arrows(store: &mut Store, domains: &[Family], codomain: Family) -> Family {
    domains.iter().rev().fold(codomain, |rest, &domain| store.pi(Name::NONE, domain, rest))
}

impl Encoding {
    /// The signature for function symbols with these names and arities.
    pub fn new(functions: &[(&str, usize)]) -> Encoding {
        let mut store = Store::default();
        let [i, o] = [(); 2].map(|()| store.declare(Entry::Family(Kind::TYPE, None))).map(|a| store.family_constant(a));
        let predicate = arrows(&mut store, &[i], o);
        let mut declare = |domains: &[Family], codomain| {
            let ty = arrows(&mut store, domains, codomain);
            store.declare(Entry::Object(ty, None))
        };
        let functions = functions.iter().map(|&(f, n)| (declare(&vec![i; n], i), f.to_owned(), n)).collect();
        let (equal, and, for_all) = (declare(&[i, i], o), declare(&[o, o], o), declare(&[predicate], o));
        Encoding { store, individual: i, proposition: o, functions, equal, and, for_all }
    }

    /// `x₁:ι, …, xₙ:ι`
    pub fn context(&mut self, variables: &[&str]) -> Context {
        variables.iter().fold(Context::EMPTY, |context, _| self.store.extend(context, Name::NONE, self.individual))
    }

    /// The quasi-canonical form for `t`, if its variables are in scope and its function symbols have their arities.
    pub fn encode_term(&mut self, variables: &[&str], t: &Term) -> Option<Expr> {
        match t {
            Term::Variable(x) => {
                let index = variables.iter().rev().position(|y| x == y)?;
                Some(self.store.expr(Form::Variable(index as u32)))
            }
            Term::Apply(f, arguments) => {
                let &(c, ..) = self.functions.iter().find(|(_, g, arity)| f == g && *arity == arguments.len())?;
                let arguments: Option<Vec<_>> = arguments.iter().map(|t| self.encode_term(variables, t)).collect();
                Some(self.applied(c, &arguments?))
            }
        }
    }

    /// The quasi-canonical form for `formula`, under the same conditions.
    pub fn encode(&mut self, variables: &[&str], formula: &Formula) -> Option<Expr> {
        let (constant, arguments) = match formula {
            Formula::Equal(t, u) => {
                (self.equal, vec![self.encode_term(variables, t)?, self.encode_term(variables, u)?])
            }
            Formula::And(left, right) => {
                (self.and, vec![self.encode(variables, left)?, self.encode(variables, right)?])
            }
            Formula::ForAll(x, body) => {
                let body = self.encode(&[variables, &[x]].concat(), body)?;
                (self.for_all, vec![self.store.expr(Form::BareLambda(Name::NONE, body))])
            }
        };
        Some(self.applied(constant, &arguments))
    }

    /// The term that `form` stands for, if it is quasi-canonical of type `ι`. The variables must be distinct.
    pub fn decode_term(&self, variables: &[&str], form: Expr) -> Option<Term> {
        match self.spine(form) {
            (Form::Variable(index), arguments) if arguments.is_empty() => {
                Some(Term::Variable((*variables.iter().rev().nth(index as usize)?).to_owned()))
            }
            (Form::Constant(c), arguments) => {
                let (_, f, _) = self.functions.iter().find(|&&(d, _, arity)| c == d && arity == arguments.len())?;
                let arguments: Option<_> = arguments.iter().map(|&m| self.decode_term(variables, m)).collect();
                Some(Term::Apply(f.clone(), arguments?))
            }
            _ => None,
        }
    }

    /// The formula that `form` stands for, if it is quasi-canonical of type `o`. The variables must be distinct.
    pub fn decode(&self, variables: &[&str], form: Expr) -> Option<Formula> {
        let (Form::Constant(c), arguments) = self.spine(form) else { return None };
        match arguments[..] {
            [m, n] if c == self.equal => {
                Some(Formula::Equal(self.decode_term(variables, m)?, self.decode_term(variables, n)?))
            }
            [m, n] if c == self.and => {
                Some(Formula::And(self.decode(variables, m)?.into(), self.decode(variables, n)?.into()))
            }
            [m] if c == self.for_all => {
                let Form::BareLambda(_, body) = self.store.form(m) else { return None };
                let x = fresh("x", |x| variables.contains(&x));
                let body = self.decode(&[variables, &[&x]].concat(), body)?;
                Some(Formula::ForAll(x, body.into()))
            }
            _ => None,
        }
    }

    fn applied(&mut self, constant: Const, arguments: &[Expr]) -> Expr {
        let head = self.store.expr(Form::Constant(constant));
        arguments.iter().fold(head, |function, &argument| self.store.expr(Form::Apply(function, argument)))
    }

    fn spine(&self, form: Expr) -> (Form, Vec<Expr>) {
        let Form::Apply(function, argument) = self.store.form(form) else { return (self.store.form(form), Vec::new()) };
        let (head, mut arguments) = self.spine(function);
        arguments.push(argument);
        (head, arguments)
    }
}

//! Unknowns, and as little unification as search needs. An equation is refuted only if it plainly has no solution,
//! and whatever is hard waits until search has put terms for its unknowns.

use std::cell::Cell;

use super::term::{Binder, Form, Head, Term};

/// How many values may be put in, over a whole search. A large one counts as several.
const MOST_WORK: usize = 6000;

#[derive(Default)]
pub struct Unknowns {
    types: Vec<Term>,
    values: Vec<Option<Term>>,
    /// The unknowns that have values, in the order in which they got them.
    trail: Vec<usize>,
    pub postponed: Vec<[Term; 2]>,
    work: Cell<usize>,
}

/// A state to return to.
pub struct Mark {
    count: usize,
    solved: usize,
    postponed: Vec<[Term; 2]>,
}

/// Why an equation gives no value for an unknown.
enum Obstacle {
    Unsolvable,
    Hard,
}

/// What lies on the path to a subterm, from the least to the most yielding.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Path {
    Empty,
    Constants,
    Variable,
    Unknown,
}

impl Unknowns {
    /// A new unknown of a type in the scope of `locals`, applied to them.
    pub fn fresh(&mut self, locals: &[Binder], ty: Term) -> Term {
        self.types.push(ty.under_pis(locals));
        self.values.push(None);
        Term::app(Head::Unknown(self.types.len() - 1), Term::variables(locals.len()))
    }

    pub fn count(&self) -> usize {
        self.types.len()
    }

    pub fn ty(&self, unknown: usize) -> &Term {
        &self.types[unknown]
    }

    pub fn unsolved(&self) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(|&unknown| self.values[unknown].is_none())
    }

    pub fn mark(&self) -> Mark {
        Mark { count: self.types.len(), solved: self.trail.len(), postponed: self.postponed.clone() }
    }

    pub fn undo(&mut self, mark: &Mark) {
        for unknown in self.trail.drain(mark.solved..) {
            self.values[unknown] = None;
        }
        self.types.truncate(mark.count);
        self.values.truncate(mark.count);
        self.postponed.clone_from(&mark.postponed);
    }

    /// Whether there has been too much work, or too large a term. From then on no equation is refuted, and no term
    /// or solution means anything.
    pub fn is_spent(&self) -> bool {
        self.work.get() >= MOST_WORK
    }

    /// The term with every value put in.
    pub fn resolve(&self, term: &Term) -> Term {
        let resolved = term.rebuild(0, &|term, _| term.is_ground() || self.is_spent(), &|head, args, _| match head {
            Head::Unknown(unknown) if let Some(value) = &self.values[unknown] => self.resolve(value).apply(&args),
            _ => Term::app(head, args),
        });
        self.charge(&resolved);
        resolved
    }

    fn charge(&self, term: &Term) {
        self.work.set(if term.is_oversize() { MOST_WORK } else { self.work.get() + 1 + term.size() / 16 });
    }

    /// Adds equations, in order. Gives false if all that has been added has no solution.
    pub fn equate(&mut self, mut equations: Vec<[Term; 2]>) -> bool {
        loop {
            let solved = self.trail.len();
            if !equations.iter().all(|[left, right]| self.unify(left, right)) {
                return false;
            }
            if self.trail.len() == solved || self.postponed.is_empty() {
                return true;
            }
            equations = std::mem::take(&mut self.postponed);
        }
    }

    fn exposed(&self, term: &Term) -> Term {
        match term.form() {
            Form::App(Head::Unknown(unknown), args) if let Some(value) = &self.values[*unknown] => {
                self.exposed(&value.apply(args))
            }
            _ => {
                self.charge(term);
                term.clone()
            }
        }
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        if left.is_ground() && right.is_ground() {
            return left == right;
        }
        let (left, right) = (self.exposed(left), self.exposed(right));
        match (left.form(), right.form()) {
            _ if self.is_spent() => true,
            (Form::Lam(_), _) | (_, Form::Lam(_)) => self.unify(&left.body(), &right.body()),
            (Form::App(Head::Unknown(_), _), _) | (_, Form::App(Head::Unknown(_), _)) => self.solve(&left, &right),
            (Form::App(one, these), Form::App(other, those)) => {
                one == other && these.iter().zip(those).all(|(this, that)| self.unify(this, that))
            }
            (Form::Pi(one, this), Form::Pi(other, that)) => self.unify(&one.ty, &other.ty) && self.unify(this, that),
            _ => false,
        }
    }

    fn solve(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if self.is_spent() || left == right {
            return true;
        }
        for (flexible, other) in [(&left, &right), (&right, &left)] {
            let Some((unknown, variables)) = pattern(flexible) else { continue };
            match invert(unknown, &variables, other, 0, Path::Empty) {
                Ok(body) => {
                    self.values[unknown] = Some(body.under_lams(variables.len()));
                    self.trail.push(unknown);
                    return true;
                }
                Err(Obstacle::Unsolvable) => return false,
                Err(Obstacle::Hard) => {}
            }
        }
        self.postponed.push([left, right]);
        true
    }
}

/// An unknown and its arguments, if they are distinct variables.
pub fn pattern(term: &Term) -> Option<(usize, Vec<usize>)> {
    let Form::App(Head::Unknown(unknown), args) = term.form() else { return None };
    let variables: Vec<usize> = args.iter().map(Term::as_variable).collect::<Option<_>>()?;
    (1..variables.len()).all(|at| !variables[..at].contains(&variables[at])).then_some((*unknown, variables))
}

/// The body of a value for `unknown`, such that `unknown variables` is `term`.
fn invert(unknown: usize, variables: &[usize], term: &Term, depth: usize, path: Path) -> Result<Term, Obstacle> {
    let (head, args) = match term.form() {
        _ if term.is_ground() && term.scope().end <= depth => return Ok(term.clone()),
        Form::Lam(body) => return Ok(Term::lam(invert(unknown, variables, body, depth + 1, path)?)),
        Form::Pi(..) => return Err(Obstacle::Unsolvable),
        Form::App(head, args) => (*head, args),
    };
    let (head, step) = match head {
        Head::Unknown(other) if other == unknown && path == Path::Constants => return Err(Obstacle::Unsolvable),
        Head::Unknown(other) if other == unknown => return Err(Obstacle::Hard),
        Head::Unknown(_) => (head, Path::Unknown),
        Head::Variable(index) if index < depth => (head, Path::Variable),
        Head::Variable(index) => match variables.iter().rev().position(|&other| other == index - depth) {
            Some(position) => (Head::Variable(depth + position), Path::Variable),
            None => return Err(if path == Path::Unknown { Obstacle::Hard } else { Obstacle::Unsolvable }),
        },
        _ => (head, Path::Constants),
    };
    let args = args.iter().map(|arg| invert(unknown, variables, arg, depth, path.max(step)));
    Ok(Term::app(head, args.collect::<Result<_, _>>()?))
}

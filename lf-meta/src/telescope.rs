//! Types read as clauses and goals: a row of binders, then an atom.

use lf_core::{Const, Name};
use lf_elab::twelf::{Args, Head, Signature, Term, View};

/// One step from a term to a part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// To the domain of a Π.
    Domain,
    /// To the body of a Π or λ.
    Body,
    /// To an argument. Implicit ones count.
    Argument(u32),
}

/// A part of the classifier of a constant or block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    /// The constant or block.
    pub owner: Const,
    /// The way from the root of its classifier, implicit Πs included.
    pub path: Vec<Step>,
}

/// One Π of a [`Telescope`].
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    /// The variable's name.
    pub name: Name,
    /// Its type, under the binders before it.
    pub ty: Term,
    /// Whether the variable is used. If not, the type is a premise of a clause, or an assumption of a goal.
    pub dependent: bool,
}

/// `{x₁:A₁} … {xₙ:Aₙ} P`, where `P` is no Π as written.
#[derive(Clone, Debug)]
pub struct Telescope {
    /// The binders, outermost first. A clause's premises are solved from the last to the first.
    pub binders: Vec<Binder>,
    /// The family and arguments of `P`, under all the binders; `None` in a kind.
    pub atom: Option<(Const, Args)>,
}

impl Telescope {
    /// Takes apart a permanent type or kind.
    pub fn of(signature: &Signature, mut ty: Term) -> Telescope {
        let mut binders = Vec::new();
        loop {
            match signature.view(ty) {
                View::Pi { name, domain, body, dependent } => {
                    binders.push(Binder { name, ty: domain, dependent });
                    ty = body;
                }
                View::App(Head::Const(family), args) => return Telescope { binders, atom: Some((family, args)) },
                _ => return Telescope { binders, atom: None },
            }
        }
    }

    /// Takes apart the classifier of a constant.
    pub fn of_constant(signature: &Signature, constant: Const) -> Telescope {
        Telescope::of(signature, signature.entry(constant).classifier)
    }

    /// The binders that are not dependent, with their positions, from the last to the first.
    pub(crate) fn premises(&self) -> impl Iterator<Item = (usize, Term)> + '_ {
        self.binders
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, binder)| !binder.dependent)
            .map(|(at, binder)| (at, binder.ty))
    }
}

/// A [`Site`] that moves during a traversal. A run of [`Step::Body`] takes constant time to enter.
#[derive(Clone, Debug)]
pub(crate) struct Cursor {
    pub(crate) owner: Const,
    moves: Vec<(Step, usize)>,
}

impl Cursor {
    pub(crate) fn new(owner: Const) -> Cursor {
        Cursor { owner, moves: Vec::new() }
    }

    /// Goes under `binders` binders, and then takes `step`.
    pub(crate) fn enter(&mut self, binders: usize, step: Step) {
        self.moves.push((step, binders));
    }

    /// Takes back the last [`Cursor::enter`].
    pub(crate) fn leave(&mut self) {
        self.moves.pop();
    }

    /// The site under `binders` more binders.
    pub(crate) fn site(&self, binders: usize) -> Site {
        let under = |count| std::iter::repeat_n(Step::Body, count);
        let path = self.moves.iter().flat_map(|&(step, count)| under(count).chain([step])).chain(under(binders));
        Site { owner: self.owner, path: path.collect() }
    }
}

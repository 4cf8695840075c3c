//! Types read as clauses and goals: a row of binders, then an atom.

use lf_core::{Const, Limit, Metered, Name};
use lf_unify::{Args, Head, OpenTerm, Signature, Store, View};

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
    pub ty: OpenTerm,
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
    pub fn of(signature: &Signature, mut ty: OpenTerm) -> Telescope {
        let body = |&ty: &OpenTerm| if let View::Pi { body, .. } = signature.view(ty) { Some(body) } else { None };
        let mut binders = Vec::with_capacity(std::iter::successors(body(&ty), body).count());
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
    pub fn premises(&self) -> impl Iterator<Item = (usize, OpenTerm)> + '_ {
        self.binders
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, binder)| !binder.dependent)
            .map(|(at, binder)| (at, binder.ty))
    }
}

/// The type of the argument at `position`, when something of type `function_type` is applied to `args`.
pub(crate) fn argument_type(
    store: &mut Store<'_>,
    function_type: OpenTerm,
    args: Args,
    position: usize,
) -> Result<OpenTerm, Limit> {
    let mut rest = function_type;
    store.meter().charge(position as u64 / 4)?;
    for passed in 0..=position {
        let Some(View::Pi { domain, body, .. }) = store.as_pi(rest)? else { break };
        rest = if passed == position { domain } else { body };
    }
    store.instantiate_args(rest, args.take(position))
}

/// The levels of the free variables of a term that stands under `depth` binders, in ascending order.
pub(crate) fn free_levels(store: &mut Store<'_>, term: OpenTerm, depth: usize) -> Result<Vec<usize>, Limit> {
    let mut levels = Vec::new();
    each_free(store, term, 0, &mut |_, index| {
        // Abbreviations can make a small term stand for a huge one.
        if levels.len() > 64 + 2 * depth {
            levels.sort_unstable();
            levels.dedup();
        }
        levels.push(depth - 1 - index as usize);
        Ok(())
    })?;
    levels.sort_unstable();
    levels.dedup();
    Ok(levels)
}

/// Calls `each` at every occurrence of a variable that is free in `term` beyond the innermost `bound`, with its index
/// from there.
#[inline(always)]
pub(crate) fn each_free<'s>(
    store: &mut Store<'s>,
    term: OpenTerm,
    bound: u32,
    each: &mut impl FnMut(&mut Store<'s>, u32) -> Result<(), Limit>,
) -> Result<(), Limit> {
    match term.as_var() {
        Some(index) => index.checked_sub(bound).map_or(Ok(()), |index| each(store, index)),
        None if store.loose(term) <= bound => Ok(()),
        None => each_free_within(store, term, bound, each),
    }
}

fn each_free_within<'s>(
    store: &mut Store<'s>,
    term: OpenTerm,
    bound: u32,
    each: &mut impl FnMut(&mut Store<'s>, u32) -> Result<(), Limit>,
) -> Result<(), Limit> {
    store.deeper(|store| match store.view(term) {
        View::Type => Ok(()),
        View::Pi { domain, body, .. } => {
            each_free(store, domain, bound, each).and_then(|()| each_free(store, body, bound + 1, each))
        }
        View::Lam { body, .. } => each_free(store, body, bound + 1, each),
        View::App(head, args) => {
            if let Head::Var(index) = head
                && index >= bound
            {
                each(store, index - bound)?;
            }
            for position in 0..args.len() {
                each_free(store, store.arg(args, position), bound, each)?;
            }
            Ok(())
        }
    })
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

    pub(crate) fn is_at_root(&self) -> bool {
        self.moves.is_empty()
    }

    /// The site under `binders` more binders.
    pub(crate) fn site(&self, binders: usize) -> Site {
        let under = |count| std::iter::repeat_n(Step::Body, count);
        let path = self.moves.iter().flat_map(|&(step, count)| under(count).chain([step])).chain(under(binders));
        Site { owner: self.owner, path: path.collect() }
    }
}

//! Having the kernel type the terms that steps bring in.
//!
//! A step leaves obligations. They are discharged together, before any equation is used and before a case is closed,
//! in a context of the free variables that they mention. The types of those are valid by the invariant, so each term
//! is typed once, where it enters.

use lf_check::{Fault, SequentBuffers};
use lf_core::packed::{self, Builder, Tag};
use lf_core::{Metered, Name};

use crate::refusal::Checked;
use crate::terms::{Binder, Head, Term, Terms, Variable, View};
use crate::{Proof, Refusal};

/// Something for the kernel to confirm.
#[derive(Clone, Debug)]
pub(crate) enum Obligation {
    /// The type of this variable is valid.
    Variable(Variable),
    /// These binders are a valid context, in which the term, if there is one, has the valid type that follows it.
    Judgment(Vec<Binder>, Option<(Term, Term)>),
}

impl Proof<'_> {
    /// Demands `locals ⊢ term : ty`.
    pub(crate) fn demand(&mut self, locals: &[Binder], term: Term, ty: Term) {
        self.obligations.push(Obligation::Judgment(locals.to_vec(), Some((term, ty))));
    }

    pub(crate) fn discharge(&mut self) -> Checked {
        if self.obligations.is_empty() { Ok(()) } else { self.discharge_with(None) }
    }

    /// Also demands that the atomic term `last` have some type.
    pub(crate) fn discharge_with(&mut self, last: Option<Term>) -> Checked {
        let sequent = Writer { terms: &mut self.terms, sequent: &mut self.sequent }.write(&self.obligations, last)?;
        let checked = self.checker.check_sequent(&sequent, &mut self.sequent.buffers, self.terms.meter());
        checked
            .map_err(|error| if let Fault::Limit(limit) = error.fault { limit.into() } else { Refusal::IllTyped })?;
        self.obligations.clear();
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Unseen,
    /// Likewise, and its type is yet to be checked.
    Unchecked,
    /// Its entry waits for those that its type needs.
    Seen,
    /// It is the entry with this number.
    Entry(u32),
}

/// A part of an entry, in prefix order.
#[derive(Clone, Copy, Debug)]
enum Piece {
    Open(Tag),
    Leaf(Tag),
    /// As those, for a free variable under so many bound ones.
    OpenFree(Variable, u32),
    LeafFree(Variable, u32),
    Close,
}

/// A context for the kernel, as it is being written. Its memory serves the next one too.
#[derive(Debug, Default)]
pub(crate) struct Sequent {
    out: Builder,
    entries: u32,
    /// For each free variable.
    places: Vec<Place>,
    /// The variables that are not [`Place::Unseen`].
    placed: Vec<Variable>,
    /// The entries that wait for those of their variables.
    pieces: Vec<Piece>,
    buffers: SequentBuffers,
}

struct Writer<'s, 't> {
    terms: &'s mut Terms<'t>,
    sequent: &'s mut Sequent,
}

/// The two kinds of entry: one whose type the kernel checks, and one whose type is known to be valid.
const CHECKED: Tag = Tag::Pi(Name::NONE);
const KNOWN: Tag = Tag::Lam(Name::NONE);

/// What a packed node costs as a piece, in the builder, in the finished term and in the kernel.
const BYTES_PER_NODE: usize = 48;

impl Writer<'_, '_> {
    fn write(&mut self, obligations: &[Obligation], last: Option<Term>) -> Checked<packed::Term> {
        let Sequent { out, entries, places, placed, pieces, .. } = self.sequent;
        placed.drain(..).for_each(|variable| places[variable.index()] = Place::Unseen);
        places.resize(self.terms.variables().len(), Place::Unseen);
        out.clear();
        pieces.clear();
        *entries = 0;
        for obligation in obligations {
            if let Obligation::Variable(variable) = obligation {
                places[variable.index()] = Place::Unchecked;
                placed.push(*variable);
            }
        }
        obligations.iter().try_for_each(|obligation| self.add(obligation))?;
        match last {
            Some(term) => self.cut(term, 0)?,
            None => self.sequent.pieces.push(Piece::Leaf(Tag::Type)),
        }
        self.flush(0, 0)?;
        (0..self.sequent.entries).for_each(|_| self.sequent.out.close());
        Ok(self.sequent.out.finish())
    }

    /// `{_ : A}` for each local, and then `{_ : (term : ty)}`.
    fn add(&mut self, obligation: &Obligation) -> Checked {
        let (locals, judgment) = match obligation {
            Obligation::Variable(variable) => return self.declare(*variable),
            Obligation::Judgment(locals, judgment) => (locals, judgment),
        };
        for (bound, local) in (0..).zip(locals) {
            self.sequent.pieces.push(Piece::Open(CHECKED));
            self.cut(local.ty, bound)?;
        }
        let Some((term, ty)) = *judgment else { return self.flush(0, locals.len()) };
        self.sequent.pieces.extend([Piece::Open(CHECKED), Piece::Open(Tag::Ascribe)]);
        [term, ty].into_iter().try_for_each(|part| self.cut(part, locals.len() as u32))?;
        self.sequent.pieces.push(Piece::Close);
        self.flush(0, locals.len() + 1)
    }

    /// Writes the variable's entry, after those that its type needs. If they need it in turn, the writing fails.
    fn declare(&mut self, variable: Variable) -> Checked {
        let tag = match self.sequent.places[variable.index()] {
            Place::Unseen => KNOWN,
            Place::Unchecked => CHECKED,
            Place::Seen | Place::Entry(_) => return Ok(()),
        };
        self.sequent.places[variable.index()] = Place::Seen;
        self.sequent.placed.push(variable);
        let start = self.sequent.pieces.len();
        self.sequent.pieces.push(Piece::Open(tag));
        self.cut(self.terms.binder(variable).ty, 0)?;
        self.deeper(|this| this.flush(start, 1))?;
        self.sequent.places[variable.index()] = Place::Entry(self.sequent.entries - 1);
        Ok(())
    }

    /// Writes the pieces from `start` on, which are `count` entries, after the entries of their variables.
    fn flush(&mut self, start: usize, count: usize) -> Checked {
        for position in start..self.sequent.pieces.len() {
            if let Piece::OpenFree(variable, _) | Piece::LeafFree(variable, _) = self.sequent.pieces[position]
                && !matches!(self.sequent.places[variable.index()], Place::Entry(_))
            {
                self.declare(variable)?;
            }
        }
        let Sequent { out, entries, places, pieces, .. } = self.sequent;
        let tag = |variable: Variable, bound: u32| match places[variable.index()] {
            Place::Entry(number) => Ok(Tag::Var(*entries + bound - 1 - number)),
            _ => Err(Refusal::IllTyped),
        };
        for &piece in &pieces[start..] {
            match piece {
                Piece::Open(tag) => out.open(tag),
                Piece::Leaf(tag) => out.leaf(tag),
                Piece::OpenFree(variable, bound) => out.open(tag(variable, bound)?),
                Piece::LeafFree(variable, bound) => out.leaf(tag(variable, bound)?),
                Piece::Close => out.close(),
            }
        }
        pieces.truncate(start);
        *entries += count as u32;
        Ok(())
    }

    /// Cuts into pieces a term that may mention `bound` variables by index.
    #[inline(always)]
    fn cut(&mut self, term: Term, bound: u32) -> Checked {
        let term = self.terms.resolve(term)?;
        // The kernel is quicker on `f` than on `[x] f x`.
        let head = match self.terms.view(term) {
            View::App(head, args) if args.is_empty() => Some(head),
            View::Lam(..) => self.terms.as_head(term)?,
            _ => None,
        };
        let Some(head) = head else { return self.cut_within(term, bound) };
        self.sequent.pieces.push(piece(head, bound, Piece::Leaf, Piece::LeafFree)?);
        Ok(())
    }

    fn cut_within(&mut self, term: Term, bound: u32) -> Checked {
        self.terms.meter().hold(BYTES_PER_NODE * (self.sequent.out.position() + self.sequent.pieces.len()))?;
        self.deeper(|this| {
            match this.terms.view(term) {
                View::Type => return Err(Refusal::IllTyped),
                View::Pi(Binder { ty, .. }, body) => {
                    this.sequent.pieces.push(Piece::Open(Tag::Pi(Name::NONE)));
                    this.cut(ty, bound)?;
                    this.cut(body, bound + 1)?;
                }
                View::Lam(_, body) => {
                    this.sequent.pieces.push(Piece::Open(Tag::BareLam(Name::NONE)));
                    this.cut(body, bound + 1)?;
                }
                View::App(head, args) => {
                    this.sequent.pieces.push(piece(head, bound, Piece::Open, Piece::OpenFree)?);
                    for position in 0..args.len() {
                        this.cut(this.terms.args(args)[position], bound)?;
                    }
                }
            }
            this.sequent.pieces.push(Piece::Close);
            Ok(())
        })
    }
}

#[inline(always)]
fn piece(head: Head, bound: u32, tagged: fn(Tag) -> Piece, free: fn(Variable, u32) -> Piece) -> Checked<Piece> {
    match head {
        Head::Const(constant) | Head::Operator(constant) => Ok(tagged(Tag::Const(constant))),
        Head::Bound(index) if index < bound => Ok(tagged(Tag::Var(index))),
        Head::Bound(_) => Err(Refusal::IllTyped),
        Head::Free(variable) => Ok(free(variable, bound)),
    }
}

impl Metered for Writer<'_, '_> {
    #[inline]
    fn meter(&mut self) -> &mut lf_core::Meter {
        self.terms.meter()
    }
}

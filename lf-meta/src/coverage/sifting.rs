//! Finding the few clauses of a large family that may fit a type.

use lf_core::{Const, Limit, Meter, Metered};
use lf_totality::tables::{Shapes, Sieve};
use lf_unify::{Args, Head, Store, View};

/// More clauses than this are sifted before they are tried.
pub(super) const MANY: usize = 64;

/// The numbers of the rows of `sieve`, which are permanent, but for some that clash with `args` at `positions`.
pub(super) fn sift(
    store: &mut Store,
    sieve: &mut Sieve<Args>,
    args: Args,
    positions: impl Iterator<Item = usize>,
) -> Result<Vec<usize>, Limit> {
    let mark = store.mark();
    let numbers = sieve.sift(&mut Constructors(store), args, positions);
    store.undo(mark);
    numbers
}

struct Constructors<'a, 's>(&'a mut Store<'s>);

impl Metered for Constructors<'_, '_> {
    fn meter(&mut self) -> &mut Meter {
        self.0.meter()
    }
}

impl Shapes for Constructors<'_, '_> {
    type Row = Args;
    type Error = Limit;

    fn width(&self, row: Args) -> usize {
        row.len()
    }

    /// An assumption counts as a constructor with the name of its block, which no clause mentions.
    fn constructor(&mut self, row: Args, position: usize) -> Result<Option<(Const, Args)>, Limit> {
        let store = &mut *self.0;
        let mut term = store.whnf_unfolded(store.arg(row, position))?;
        while let View::Lam { body, .. } = store.view(term) {
            term = store.whnf_unfolded(body)?;
        }
        Ok(match store.view(term) {
            View::App(Head::Const(constant), args) if !store.signature().is_operator(constant) => {
                Some((constant, args))
            }
            View::App(Head::Param(param), _) => store.param_block(param).map(|block| (Const(block.label), Args::NONE)),
            _ => None,
        })
    }
}

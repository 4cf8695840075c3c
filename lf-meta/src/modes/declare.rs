//! From the modes that a directive gives to the modes of all of a family's arguments.

use lf_core::{Const, Limit, Meter};
use lf_syntax::directive::Mode;
use lf_unify::{Signature, Store};
use rustc_hash::FxHashMap;

use crate::tables::Facts;
use crate::telescope::{Telescope, free_levels};

/// Why modes do not fit a family's kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeSpecError {
    /// The family takes this many, which is not how many were given.
    Count(usize),
    /// The type of one argument mentions another, which would be less well known than it.
    Inconsistent {
        /// The position of the argument that is mentioned, among the given modes.
        index: usize,
        /// The position of the one whose type mentions it.
        user: usize,
    },
    /// A limit was reached.
    Limit(Limit),
}

/// The modes of all arguments, given those of all but the first `inferred`.
///
/// Each of those gets the strongest mode among the arguments whose types mention it.
pub(crate) fn complete_modes(
    store: &mut Store<'_>,
    family: Const,
    inferred: usize,
    given: &[Mode],
) -> Result<Box<[Mode]>, ModeSpecError> {
    let binders = Telescope::of_constant(store.signature(), family).binders;
    if binders.len() != inferred + given.len() {
        return Err(ModeSpecError::Count(binders.len() - inferred));
    }
    let mut modes: Box<[Mode]> =
        std::iter::repeat_n(Mode::Unrestricted, inferred).chain(given.iter().copied()).collect();
    for (user, binder) in binders.iter().enumerate().skip(inferred) {
        for index in free_levels(store, binder.ty, user).map_err(ModeSpecError::Limit)? {
            if strength(modes[index]) >= strength(modes[user]) {
                continue;
            }
            if index >= inferred {
                return Err(ModeSpecError::Inconsistent { index: index - inferred, user: user - inferred });
            }
            modes[index] = modes[user];
        }
    }
    // An implicit argument has a type too. The last comes first, so that each mode is final when it is passed on.
    for user in (0..inferred).rev() {
        for index in free_levels(store, binders[user].ty, user).map_err(ModeSpecError::Limit)? {
            modes[index] = std::cmp::max_by_key(modes[index], modes[user], |&mode| strength(mode));
        }
    }
    Ok(modes)
}

impl Facts<'_> {
    /// An implicit input of the family that only the types of other implicit inputs mention.
    pub fn indirect_input(&self, signature: &Signature, family: Const) -> Option<usize> {
        let (modes, implicit) = (self.modes(family)?, signature.entry(family).implicit as usize);
        let (mut store, mut mentioned) = (Store::new(signature, Meter::default()), FxHashMap::default());
        for (user, binder) in Telescope::of_constant(signature, family).binders.iter().enumerate() {
            for index in
                free_levels(&mut store, binder.ty, user).ok()?.into_iter().filter(|_| modes[user] == Mode::Input)
            {
                mentioned.insert(index, user);
            }
        }
        (0..implicit).find(|index| mentioned.get(index).is_some_and(|&last_user| last_user < implicit))
    }
}

/// How much a mode promises about its argument.
fn strength(mode: Mode) -> u8 {
    match mode {
        Mode::Unrestricted => 0,
        Mode::Output => 1,
        Mode::UniqueOutput => 2,
        Mode::Input => 3,
    }
}

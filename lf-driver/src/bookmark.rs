//! Going back to an earlier state of a session, without a copy of its terms.
//!
//! Most of a session's memory is its two signatures, which only grow. A bookmark holds all the rest, and the signatures
//! are cut back from those of a later state.

use std::mem::take;
use std::sync::Arc;

use lf_check::Checker;
use lf_core::Meter;
use lf_unify::Signature;

use crate::session::Session;

/// The kernel's signature and the reconstructed one, apart from their session.
pub struct Signatures {
    checker: Checker,
    reconstructed: Signature,
}

/// A state of a session between two loads or parts of one.
pub struct Bookmark {
    rest: Session,
    checked: usize,
    reconstructed: usize,
    kernel_meter: Meter,
}

#[doc(hidden)]
impl Session {
    /// The present state.
    pub fn bookmark(&mut self) -> Bookmark {
        self.free_scratch();
        let Signatures { mut checker, reconstructed } = self.take_signatures();
        let bookmark = Bookmark {
            rest: self.clone(),
            checked: checker.signature().len(),
            reconstructed: reconstructed.len(),
            kernel_meter: checker.meter().clone(),
        };
        (self.checker, self.twelf.reconstructor.signature) = (checker, reconstructed);
        bookmark
    }

    /// What [`Bookmark::resume`] needs. The session is then of no further use.
    pub fn take_signatures(&mut self) -> Signatures {
        Signatures { checker: take(&mut self.checker), reconstructed: take(&mut self.twelf.reconstructor.signature) }
    }
}

impl Bookmark {
    /// The session as it was. `later` must come from a session that has gone on from this state.
    pub fn resume(&self, later: Signatures) -> Session {
        let (Signatures { mut checker, mut reconstructed }, mut session) = (later, self.rest.clone());
        checker.truncate(self.checked);
        *checker.meter() = self.kernel_meter.clone();
        if checker.signature().domains().is_some() {
            checker.set_domains(Arc::new(*session.names.domains()));
        }
        reconstructed.truncate(self.reconstructed);
        (session.checker, session.twelf.reconstructor.signature) = (checker, reconstructed);
        session
    }
}

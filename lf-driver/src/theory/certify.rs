//! `--certify`: a derivation is built and verified for each declaration that the kernel has accepted.

use lf_certify::certify_next;
use lf_core::terms::Store;
use lf_core::{Const, Definition};

use super::failure;
use crate::messages::quote;
use crate::{Session, Verdict};

/// How far the session's signature has been certified.
#[derive(Clone, Default)]
pub(crate) enum Certified {
    #[default]
    Nothing,
    /// As far as this store has it.
    Prefix(Box<Store>),
    /// Up to a declaration that has been reported. The later derivations would presuppose it.
    Stopped,
}

/// Certifies the declarations that have been loaded since the last call.
pub(crate) fn certify_new(session: &mut Session) {
    let mut store = match std::mem::replace(&mut session.certified, Certified::Stopped) {
        Certified::Nothing => Box::new(Store::new(session.options.limits.clone())),
        Certified::Prefix(store) => store,
        Certified::Stopped => return,
    };
    session.free_scratch();
    for constant in (store.signature().len()..session.checker.signature().len()).map(|index| Const(index as u32)) {
        let (signature, place) = (session.checker.signature(), session.names.entry(constant).place);
        if matches!(signature.definition(constant), Definition::Failed)
            && session.summary.verdict() != Verdict::Accepted
        {
            return;
        }
        session.progress(place);
        if let Err(error) = certify_next(&mut store, signature) {
            let doing = format!("certifying {}", quote(session.names.text(constant)));
            return session.report(*failure(session, error, &doing, place));
        }
        *session.summary.tally("derivation verified", "derivations verified") += 1;
    }
    session.certified = Certified::Prefix(store);
}

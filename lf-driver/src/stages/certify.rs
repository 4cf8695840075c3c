//! `--certify`: a derivation is built and verified for each declaration that the kernel has accepted.

use std::sync::{Mutex, PoisonError};

use lf_certify::{SignatureCertifier, task_size};
use lf_check::trials::{Attempt, Trials, threads};
use lf_core::terms::Needed;
use lf_core::{Const, Definition, Meter, Signature};

use super::Loading;
use crate::summary::Verdict;
use crate::threads::Threads;
use crate::wording::derivations::failure;
use crate::wording::quote;

/// Declarations of a smaller [size](task_size) in all are certified sooner than threads are started.
const SMALLEST_SHARED_SIZE: usize = 1 << 14;

/// How far the signature has been certified.
#[derive(Clone, Default)]
pub(crate) enum Certified {
    #[default]
    Nothing,
    /// So many declarations, which have drawn on this meter.
    Prefix(usize, Meter),
    /// Up to a declaration that has been reported. The later derivations would presuppose it.
    Stopped,
}

impl Certified {
    /// Certifies the declarations that have been loaded since the last call.
    pub fn certify_new(&mut self, loading: &mut Loading<'_>, signature: &Signature) {
        let (done, mut meter) = match std::mem::replace(self, Certified::Stopped) {
            Certified::Nothing => (0, Meter::new(loading.options.limits.clone())),
            Certified::Prefix(done, meter) => (done, meter),
            Certified::Stopped => return,
        };
        let has_messages = loading.reporter.summary.verdict() != Verdict::Accepted;
        let is_reported = |constant| has_messages && matches!(signature.definition(constant), Definition::Failed);
        let new: Vec<Const> = signature.constants().skip(done).take_while(|&it| !is_reported(it)).collect();
        let needed = Needed::by(signature, new.iter().flat_map(|&constant| signature.parts(constant)));
        let mut trials = try_all(loading, signature, &needed, &new, &meter);
        let mut certifier = SignatureCertifier::new(signature, &needed);
        for &constant in &new {
            let place = loading.names.entry(constant).place;
            if trials.next(&mut meter, task_size(signature, constant)).is_none() {
                loading.reporter.progress(loading.sources, place);
                if let Err(error) = certifier.certify(constant, &mut meter) {
                    let doing = format!("certifying {}", quote(loading.names.text(constant)));
                    return loading.report(failure(loading.view(), error, &doing, place));
                }
            }
            if !loading.names.is_domain_constant(constant) && !loading.names.entry(constant).is_part {
                *loading.reporter.summary.tally("derivation verified", "derivations verified") += 1;
            }
        }
        if done + new.len() == signature.len() {
            *self = Certified::Prefix(signature.len(), meter);
        }
    }
}

/// Each thread keeps one certifier, which has read the declarations before its last.
fn try_all(loading: &Loading<'_>, signature: &Signature, needed: &Needed, new: &[Const], meter: &Meter) -> Trials<()> {
    let size = |&constant: &Const| task_size(signature, constant);
    if new.iter().map(size).sum::<usize>() < SMALLEST_SHARED_SIZE {
        return Trials::none();
    }
    Threads::new(loading.options.jobs).install(|| {
        let certifiers: Vec<_> =
            (0..threads()).map(|_| Mutex::new(SignatureCertifier::new(signature, needed))).collect();
        Trials::run(meter, new, size, |(), meter, _, &constant| {
            loading.reporter.progress(loading.sources, loading.names.entry(constant).place);
            let own = certifiers[rayon::current_thread_index().unwrap_or_default()].lock();
            match own.unwrap_or_else(PoisonError::into_inner).certify(constant, meter) {
                Ok(_) => Attempt::Done(()),
                Err(lf_certify::Error::Limit(_)) => Attempt::Repeat,
                Err(_) => Attempt::CallOff,
            }
        })
    })
}

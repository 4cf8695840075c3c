//! Between the reconstructed signature and the kernel's, which checks every reconstructed declaration.

use lf_check::trials::threads;
use lf_check::{Checker, Declaration, Fault, Outcome};
use lf_core::{Const, Definition, Limit};
use lf_elab::twelf::import;
use lf_meta::proofs::LentTheory;
use lf_unify::{Meaning, Sort};

use super::TwelfLoader;
use crate::stages::errand::{Errand, IsRecalled};
use crate::wording::twelf as words;

/// The kernel's checks of reconstructed declarations, which run beside the reconstruction of later ones.
#[derive(Clone, Default)]
pub(super) struct Kernel {
    /// While this is away, the session's checker is empty.
    errand: Option<Errand<Load>>,
    /// What has become of the kernel's last constants. It is reported at the end, so no message depends on the threads.
    outcomes: Vec<Outcome>,
    /// The verifier reads what the kernel has accepted, on the same errand.
    theory: Option<LentTheory>,
}

struct Load {
    checker: Checker,
    theory: Option<LentTheory>,
    queue: Vec<Declaration>,
    outcomes: Vec<Outcome>,
}

impl Load {
    fn check(&mut self, is_recalled: IsRecalled<'_>) {
        // Sharing the work out pays only if a third thread may be free.
        for run in self.queue.chunks(if threads() > 2 { 256 } else { 1 }).take_while(|_| !is_recalled()) {
            self.outcomes.extend(self.checker.declare_all(run));
        }
        self.queue.drain(..self.outcomes.len());
        self.theory.iter_mut().filter(|_| !is_recalled()).for_each(|theory| theory.read(&self.checker));
    }
}

impl TwelfLoader<'_> {
    /// Has the kernel begin on what is queued, unless it is still busy.
    pub(super) fn feed_kernel(&mut self, checker: &mut Checker, is_whole_file: bool) {
        if threads() == 1 {
            self.finish_kernel(checker);
        } else if !self.elab.state.queue.is_empty() && self.kernel.errand.as_ref().is_none_or(Errand::is_done) {
            self.recall_kernel(checker);
            let (checker, queue) = (std::mem::take(checker), std::mem::take(&mut self.elab.state.queue));
            let theory = self
                .kernel
                .theory
                .take()
                .or_else(|| is_whole_file.then(|| self.metatheory.development.lend_theory())?);
            self.kernel.errand =
                Some(Errand::start(Load { checker, theory, queue, outcomes: Vec::new() }, Load::check));
        }
    }

    fn recall_kernel(&mut self, checker: &mut Checker) {
        if let Some(load) = self.kernel.errand.take().map(Errand::recall) {
            (*checker, self.kernel.theory) = (load.checker, load.theory);
            self.kernel.outcomes.extend(load.outcomes);
            self.elab.state.queue.splice(..0, load.queue);
        }
        self.elab.names.lend_domains(checker);
    }

    /// Takes back all that is on other threads.
    pub fn recall_errands(&mut self, checker: &mut Checker) {
        self.recall_kernel(checker);
        self.kernel.theory.take().into_iter().for_each(|theory| self.metatheory.development.return_theory(theory));
        self.metatheory.recall_scout();
    }

    fn finish_kernel(&mut self, checker: &mut Checker) {
        self.recall_errands(checker);
        let queue = std::mem::take(&mut self.elab.state.queue);
        let mut check = || checker.declare_all(&queue);
        self.kernel.outcomes.extend(if queue.len() > 256 { self.metatheory.threads.install(check) } else { check() });
    }

    /// Brings the kernel's signature and the reconstructed one level, whichever is ahead.
    pub fn level_with(&mut self, checker: &mut Checker) {
        self.finish_kernel(checker);
        let mut outcomes = std::mem::take(&mut self.kernel.outcomes);
        let first = (checker.signature().len() - outcomes.len()) as u32;
        // One message tells that the rest was cancelled.
        let is_cancelled =
            |it: &Outcome| matches!(&it.result, Err(it) if matches!(it.fault, Fault::Limit(Limit::Cancelled)));
        outcomes.truncate(outcomes.iter().position(is_cancelled).map_or(usize::MAX, |last| last + 1));
        self.in_order(|this| (first..).zip(outcomes).for_each(|(number, outcome)| this.record(Const(number), outcome)));
        if self.progress.is_used {
            self.import(checker);
        }
    }

    /// Takes over the constants that `.lf` files have given the kernel.
    pub fn import(&mut self, checker: &Checker) {
        self.progress.is_used = true;
        let kernel = checker.signature();
        self.mark_foreign(kernel);
        self.elab.reconstructor.signature.set_domains(*self.elab.names.domains());
        for constant in kernel.constants().skip(self.elab.signature().len()) {
            if self.elab.names.entry(constant).is_foreign {
                self.elab.reconstructor.signature.push_failed();
                continue;
            }
            let (classifier, definition) = (kernel.classifier(constant), kernel.definition(constant));
            if let Some(classifier) = classifier.filter(|_| self.elab.names.is_domain_constant(constant)) {
                self.elab.reconstructor.push_domain_constant(self.elab.names, classifier);
                self.admit(constant);
                continue;
            }
            let size = kernel.parts(constant).map(|term| term.size()).sum();
            let imported =
                self.elab.reconstructor.with_store(size, |store| import(store, kernel, classifier, definition));
            if let Ok(Some(imported)) = &imported {
                self.elab.reconstructor.signature.push(imported.form, &imported.general, &[]);
                self.in_order(|this| this.admit(constant));
                continue;
            }
            self.elab.reconstructor.signature.push_failed();
            if let Err(reached) = imported {
                let said = words::limit_reached(self.elab.view(), reached, self.elab.names.entry(constant).place);
                self.in_order(|this| this.elab.report(said));
            } else if definition != Definition::Failed {
                // Search and the metatheory will miss a constant that the kernel has.
                self.elab.reporter.summary.skipped += 1;
            }
        }
    }

    fn record(&mut self, constant: Const, outcome: Outcome) {
        let (entry, elab) = (self.elab.signature().entry(constant).to_owned(), &mut self.elab);
        if outcome.result.is_err() && entry.meaning != Meaning::Failed {
            self.metatheory.lose_clause(entry.target);
        }
        match outcome.result {
            Ok(_) if entry.meaning == Meaning::Failed || entry.sort == Sort::Block => {}
            Ok(_) if elab.names.is_domain_constant(constant) => {}
            Ok(_) => elab.reporter.summary.declarations += 1,
            Err(rejection) if matches!(rejection.fault, Fault::DependsOnFailed(_)) => {
                elab.reporter.summary.skipped += 1
            }
            Err(rejection) => elab.report(words::kernel_rejection(elab.view(), constant, &rejection)),
        }
    }
}

//! The reconstructed signature, and the tasks that are run against it.

use lf_check::Declaration;
use lf_core::packed::{Builder, TermRef};
use lf_core::{Const, Definition, Limit, Limits, Meter};
use lf_syntax::{Symbol, Terms};
use lf_unify::{Head, ImplicitSource, Signature, Store, StoreBuffers};

use super::namer::Namer;
use super::{Reconstructed, Reconstruction, Vocabulary, import};
use crate::Names;

/// What a node takes in the kernel's queue, and then in its signature, which doubles as it grows.
const KERNEL_BYTES_PER_NODE: usize = 24;

/// The nodes that a signature's trees may have beyond their usual sizes, before any declaration gets parts.
const SPARE_NODES: usize = 1 << 18;

/// What reconstruction keeps from one declaration to the next.
#[derive(Clone, Default)]
pub struct Reconstructor {
    /// Numbers the constants as [`Names`] does.
    pub signature: Signature,
    /// Counts the work of the latest task, and holds the reserve that all share.
    pub meter: Meter,
    /// Whether a claim about later constants may have been made, so that none may be [folded](Store::folds).
    pub needs_canonical: bool,
    /// How many more nodes trees may have beyond their usual sizes. With `usize::MAX`, no declaration ever gets parts.
    pub spare_nodes: usize,
    scratch: StoreBuffers,
    builder: Builder,
    /// The size of all that has been submitted.
    nodes: usize,
    namer: Namer,
}

impl Reconstructor {
    pub fn new(limits: Limits) -> Reconstructor {
        Reconstructor { meter: Meter::new(limits), spare_nodes: SPARE_NODES, ..Reconstructor::default() }
    }

    /// Names the implicit variables of a declaration and adds it to the signature. The caller declares its name.
    pub fn push(&mut self, names: &mut Names, declaration: &mut Reconstructed) -> Const {
        self.namer.name(names, &self.signature, declaration);
        self.signature.push(declaration.form, &declaration.general, &declaration.sources)
    }

    /// As [`Reconstructor::push`], and [queues](Signature::submit) the declaration for the kernel. The caller declares its
    /// parts and then its name. After a limit nothing has been added.
    pub fn submit(
        &mut self,
        names: &mut Names,
        declaration: &mut Reconstructed,
        queue: &mut Vec<Declaration>,
    ) -> Result<Const, Limit> {
        let (first, queued) = (self.push(names, declaration), queue.len());
        let submitted = self
            .signature
            .submit(&mut self.spare_nodes, queue, &mut self.builder, &mut self.meter)
            .and_then(|constant| {
                // Normal forms can be far larger than their text, so those that are kept count towards the limit too.
                let nodes = self.nodes + queue[queued..].iter().map(size).sum::<usize>();
                self.meter.hold(2 * self.signature.bytes() + KERNEL_BYTES_PER_NODE * nodes)?;
                self.nodes = nodes;
                Ok(constant)
            });
        submitted.inspect_err(|_| {
            self.signature.truncate(first.index());
            queue.truncate(queued);
        })
    }

    /// Adds the next constant, which [`Names::use_domain`] has declared with this classifier. No limit can stop that.
    pub fn push_domain_constant(&mut self, names: &Names, classifier: TermRef<'_>) -> Const {
        let entry = names.entry(Const(self.signature.len() as u32));
        let sources = vec![ImplicitSource::Named(entry.place.span); entry.implicit as usize];
        self.signature.set_domains(*names.domains());
        let (mut store, no_parts) = (Store::new(&self.signature, Meter::default()), lf_core::Signature::default());
        match import(&mut store, &no_parts, Some(classifier), Definition::None) {
            Ok(Some(imported)) => self.signature.push(imported.form, &imported.general, &sources),
            _ => self.signature.push_failed(),
        }
    }

    /// What [`Reconstructor::push`] would call each unknown of a declaration.
    pub fn implicit_names(&self, names: &Names, mut declaration: Reconstructed) -> Vec<(Head, String)> {
        let mut names = names.clone();
        Namer::default().name(&mut names, &self.signature, &mut declaration);
        let texts = declaration.general.names().map(|name| names.symbols().text(Symbol(name.0)).to_owned());
        declaration.general.unknowns().zip(texts).collect()
    }

    /// Gives back the buffers that are kept from one task to the next.
    pub fn free_scratch(&mut self) {
        self.scratch = StoreBuffers::default();
    }

    /// Runs a task whose input has `size` nodes, in an empty store.
    pub fn with_store<T>(&mut self, size: usize, task: impl FnOnce(&mut Store<'_>) -> T) -> T {
        self.meter.begin(size);
        let mut store = Store::reusing(&self.signature, self.meter.clone(), std::mem::take(&mut self.scratch));
        let result = task(&mut store);
        (self.meter, self.scratch) = store.into_parts();
        result
    }

    /// Runs a task on some of `terms`.
    pub fn reconstruct<T>(
        &mut self,
        vocabulary: &dyn Vocabulary,
        terms: &Terms,
        task: impl FnOnce(&mut Reconstruction<'_>) -> T,
    ) -> T {
        self.meter.begin(terms.iter().len());
        let store = Store::reusing(&self.signature, self.meter.clone(), std::mem::take(&mut self.scratch));
        let mut job = Reconstruction::new(store, vocabulary, terms);
        job.may_fold = !self.needs_canonical;
        let result = task(&mut job);
        (self.meter, self.scratch) = job.into_store().into_parts();
        result
    }

    /// As [`Reconstructor::reconstruct`], under limits of its own.
    pub fn ask<T>(
        &self,
        vocabulary: &dyn Vocabulary,
        terms: &Terms,
        task: impl FnOnce(&mut Reconstruction<'_>) -> T,
    ) -> T {
        let store = Store::new(&self.signature, Meter::new(self.meter.limits().clone()));
        task(&mut Reconstruction::new(store, vocabulary, terms))
    }
}

fn size(declaration: &Declaration) -> usize {
    let terms = match declaration {
        Declaration::Constant { classifier } => [Some(classifier), None],
        Declaration::Definition { classifier, body } => [classifier.as_ref(), Some(body)],
        Declaration::Failed { classifier } => [classifier.as_ref(), None],
    };
    terms.into_iter().flatten().map(|term| term.root().size()).sum()
}

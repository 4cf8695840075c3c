//! The validity of contexts and signatures, for which section 6 leaves the rules to the reader.

use lf_core::declarative::{Claim, Judgment, Rule, StepId, verify_extension};
use lf_core::terms::{Context, Entry, Mark, Needed, Store};
use lf_core::{Const, Limits, Meter, Metered, Signature};

use crate::{Certifier, Error};

impl Certifier<'_> {
    /// `⊢ Γ ctx`.
    pub fn context(&mut self, context: Context) -> Result<StepId, Error> {
        let Some((before, _, a)) = self.store.split(context) else {
            return self.axiom(Rule::CtxEmpty, context, None);
        };
        let premises = [self.deeper(|this| this.context(before))?, self.is_type(before, a)?];
        let step = self.by(Rule::CtxVar, &premises)?;
        self.steps.rename(step, Judgment { context, claim: Claim::Context });
        Ok(step)
    }

    /// `⊢ Σ sig`.
    pub fn signature(&mut self) -> Result<StepId, Error> {
        self.signature_prefix(self.store.signature().len())
    }

    pub(crate) fn signature_prefix(&mut self, length: usize) -> Result<StepId, Error> {
        let empty = self.axiom(Rule::SigEmpty, Context::EMPTY, None)?;
        let whole = (0..length).try_fold(empty, |before, index| self.declaration(before, Const(index as u32)));
        self.set_scope(usize::MAX);
        whole
    }

    /// `⊢ Σ, d sig`, from the step that concludes `⊢ Σ sig`, where `d` declares `constant`.
    fn declaration(&mut self, before: StepId, constant: Const) -> Result<StepId, Error> {
        self.set_scope(constant.index());
        let declaration = self.store.declaration(constant).cloned();
        let declaration = declaration.ok_or(lf_core::terms::Malformed::Undeclared(constant))?;
        let (classifier, definition) = declaration.entry.parts();
        let mut premises = vec![before, self.is_classifier(Context::EMPTY, classifier)?];
        if let Some(definition) = definition {
            premises.push(self.check(Context::EMPTY, definition, classifier)?);
        }
        // Last first, so that the labels around an ascription are known to be valid when it is checked.
        let ascriptions = declaration.ascriptions.iter().rev().map(|&ascription| self.prove(ascription));
        premises.extend(ascriptions.collect::<Result<Vec<_>, _>>()?.into_iter().rev());
        let rule = match declaration.entry {
            _ if declaration.irrelevant => Rule::SigIrrelevant,
            Entry::Family(_, None) => Rule::SigFamily,
            Entry::Object(_, None) => Rule::SigObject,
            Entry::Family(_, Some(_)) => Rule::SigFamilyDef,
            Entry::Object(_, Some(_)) => Rule::SigObjectDef,
        };
        self.by(rule, &premises)
    }
}

/// Builds and verifies a derivation for each declaration of a fully labelled signature, and returns the number of steps
/// in all of them. Only one is in memory at a time. The error names the first declaration that has none.
pub fn certify_signature(signature: &Signature, limits: Limits) -> Result<u64, (Const, Error)> {
    let (mut meter, mut steps) = (Meter::new(limits), 0);
    let needed = Needed::by(signature, signature.constants().flat_map(|constant| signature.parts(constant)));
    let mut certifier = SignatureCertifier::new(signature, &needed);
    for constant in signature.constants() {
        meter.begin(task_size(signature, constant));
        steps += certifier.certify(constant, &mut meter).map_err(|error| (constant, error))?;
    }
    Ok(steps)
}

/// Adds the first declaration of `signature` that `store` lacks, and certifies it on the assumption that those before it
/// are valid.
pub fn certify_next(store: &mut Store, signature: &Signature) -> Result<u64, Error> {
    let size = task_size(signature, Const(store.signature().len() as u32));
    store.meter().begin(size);
    let (constant, mark) = (store.unpack_declaration(signature)?, store.mark());
    let steps = certify_last(store, constant, size)?;
    store.rewind(mark);
    Ok(steps)
}

/// How many times the fast checker's share of work a declaration gets, since writing each step down costs far more.
const SHARE: usize = 8;

/// What to [begin](Meter::begin) a meter with for certifying a declaration. Unstable.
pub fn task_size(signature: &Signature, constant: Const) -> usize {
    signature.parts(constant).map(|part| part.size()).sum::<usize>().saturating_mul(SHARE)
}

fn certify_last(store: &mut Store, constant: Const, task_size: usize) -> Result<u64, Error> {
    let mut certifier = Certifier::for_declaration(store, task_size / SHARE);
    let before = certifier.steps.assume_signature(certifier.store, constant.index())?;
    certifier.declaration(before, constant)?;
    let steps = certifier.steps.into_steps();
    verify_extension(store, &steps, constant.index()).map_err(|bad| bad.fault)?;
    Ok(steps.len() as u64)
}

/// Certifies the declarations of one signature in any order, so that several can share them out. Unstable.
pub struct SignatureCertifier<'a> {
    signature: &'a Signature,
    needed: &'a Needed,
    store: Store,
    /// The store as it was with each number of declarations, up to the present one.
    marks: Vec<Mark>,
}

impl<'a> SignatureCertifier<'a> {
    /// `needed` must have all that the declarations to be certified need.
    pub fn new(signature: &'a Signature, needed: &'a Needed) -> Self {
        let store = Store::nameless(Limits::default());
        SignatureCertifier { signature, needed, marks: vec![store.mark()], store }
    }

    /// Certifies a declaration on the assumption that those before it are valid, and gives the number of steps. Neither
    /// the result nor the work on `meter` depends on the earlier calls.
    pub fn certify(&mut self, constant: Const, meter: &mut Meter) -> Result<u64, Error> {
        self.marks.truncate(constant.index() + 1);
        self.go_back();
        while self.marks.len() <= constant.index() {
            *self.store.meter() = Meter::new(meter.limits().clone());
            self.store.unpack_if_needed(self.signature, self.needed)?;
            self.marks.push(self.store.mark());
        }
        self.go_back();
        std::mem::swap(self.store.meter(), meter);
        let unpacked = self.store.unpack_declaration(self.signature).map_err(Error::from);
        let steps = unpacked.and_then(|_| certify_last(&mut self.store, constant, task_size(self.signature, constant)));
        std::mem::swap(self.store.meter(), meter);
        steps
    }

    /// Also forgets what the store has remembered.
    fn go_back(&mut self) {
        self.store.rewind(self.marks[self.marks.len() - 1]);
    }
}

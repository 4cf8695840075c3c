//! The checked signature.

use crate::declaration::CheckedParts;
use crate::rules::Typing;
use crate::{Declaration, Error, Level};
use lf_core::{Const, Limits, Meter, Metered, Signature};
use lf_equality::engine::{Digest, Machine, Scratch, SimpleType};
use std::time::Duration;

/// Tells the time since some fixed moment.
pub type Clock = fn() -> Duration;

/// A signature in which every classifier and body has been checked and has all its labels.
///
/// Each declaration takes the next number, whether or not it is right. A constant can be used once its classifier
/// has checked, and unfolded once its body has.
#[derive(Debug, Default)]
pub struct Checker {
    pub(crate) signature: Signature,
    pub(crate) digest: Digest,
    pub(crate) meter: Meter,
    pub(crate) scratch: Scratch,
    pub(crate) clock: Option<Clock>,
}

/// What became of one declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Its constant, or why it failed.
    pub result: Result<Const, Error>,
    /// The steps that it took, which do not depend on the number of threads.
    pub work: u64,
    /// The time that it took by the clock of [`Checker::set_clock`], or zero if there is none.
    pub time: Duration,
}

impl Clone for Checker {
    fn clone(&self) -> Self {
        let (signature, digest, meter) = (self.signature.clone(), self.digest.clone(), self.meter.clone());
        Self { signature, digest, meter, scratch: Scratch::default(), clock: self.clock }
    }
}

impl Checker {
    /// An empty signature. The declarations to come share one [`Meter`] with these limits.
    pub fn new(limits: Limits) -> Self {
        Self { meter: Meter::new(limits), ..Self::default() }
    }

    /// The declarations so far.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// Goes on under other limits, with a full reserve of work.
    pub fn set_limits(&mut self, limits: Limits) {
        self.meter = Meter::new(limits);
    }

    /// The meter that the declarations share. Unstable.
    #[doc(hidden)]
    pub fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    /// Times each declaration from now on, for [`Outcome::time`].
    pub fn set_clock(&mut self, clock: Clock) {
        self.clock = Some(clock);
    }

    /// Gives some constants the equations of their domains, on which all later verdicts then rest. Unstable.
    #[doc(hidden)]
    pub fn set_domains(&mut self, domains: std::sync::Arc<dyn lf_core::domain::DomainEquality>) {
        self.signature.set_domains(domains);
    }

    /// Gives back the working memory of the largest declaration so far, which is otherwise kept for the next. Unstable.
    #[doc(hidden)]
    pub fn free_scratch(&mut self) {
        self.scratch = Scratch::default();
    }

    /// Keeps the first `len` declarations.
    pub fn truncate(&mut self, len: usize) {
        self.signature.truncate(len);
        self.digest.follow(&self.signature, &mut self.scratch);
    }

    /// Whether the constant is a family or an object. `None` if it cannot be used.
    pub fn level(&self, constant: Const) -> Option<Level> {
        self.digest.is_family(constant).map(|family| if family { Level::Family } else { Level::Object })
    }

    /// How many arguments the constant takes, as far as that is known.
    pub fn arity(&self, constant: Const) -> usize {
        self.asking(|Typing { machine, .. }| {
            let ty = machine.classifier(constant).ok().map(|(classifier, _)| SimpleType::of(classifier));
            std::iter::successors(ty, |&ty| Some(machine.as_arrow(ty).ok()??.1)).skip(1).count()
        })
    }

    /// Checks a declaration and adds it. After an error, what did check has been added as a failed declaration.
    pub fn declare(&mut self, declaration: &Declaration) -> Result<Const, Error> {
        self.declare_measured(declaration).result
    }

    pub(crate) fn declare_measured(&mut self, declaration: &Declaration) -> Outcome {
        let constant = Const(self.signature.len() as u32);
        self.meter.begin(declaration.size());
        let machine = Machine::new(&self.signature, &self.digest, &mut self.scratch, &mut self.meter);
        let (entry, outcome) = judge(machine, constant, declaration, self.clock);
        let classifier = entry.classifier.as_deref().map(|term| term.root());
        match classifier {
            Some(kind) if entry.irrelevant => self.signature.push_irrelevant(kind),
            Some(classifier) if outcome.result.is_ok() && !matches!(declaration, Declaration::Failed { .. }) => {
                self.signature.push(classifier, entry.body.as_deref().map(|term| term.root()))
            }
            _ => self.signature.push_failed(classifier),
        };
        self.digest.follow(&self.signature, &mut self.scratch);
        outcome
    }

    /// Runs judgments over the whole signature, under limits of their own.
    pub(crate) fn asking<T>(&self, question: impl FnOnce(&mut Typing<'_>) -> T) -> T {
        let (mut scratch, mut meter) = (Scratch::default(), Meter::new(self.meter.limits().clone()));
        let machine = Machine::new(&self.signature, &self.digest, &mut scratch, &mut meter);
        question(&mut Typing::new(machine, Const(self.signature.len() as u32)))
    }
}

/// Checks the declaration of `constant` against the constants before it.
pub(crate) fn judge<'d>(
    machine: Machine<'_>,
    constant: Const,
    declaration: &'d Declaration,
    clock: Option<Clock>,
) -> (CheckedParts<'d>, Outcome) {
    let now = || clock.map_or(Duration::ZERO, |clock| clock());
    let start = now();
    let (mut typing, mut entry) = (Typing::new(machine, constant), CheckedParts::default());
    let result = declaration.check(&mut typing, &mut entry).map(|()| constant);
    (entry, Outcome { result, work: typing.meter().work(), time: now().saturating_sub(start) })
}

//! Many small judgments in one context, for a caller that has very many such contexts.

use crate::rules::{Sort, Typing};
use crate::{Checker, Error, Part};
use lf_core::packed::{Tag, Term};
use lf_core::{Const, Meter};
use lf_equality::engine::{Machine, Scratch};

/// Working memory for [`Checker::check_sequent`], which one call leaves to the next. Unstable.
#[derive(Debug, Default)]
pub struct SequentBuffers(Scratch);

impl Checker {
    /// `⊢ x₁:A₁, …, xₙ:Aₙ ctx`, written `{x₁:A₁} … {xₙ:Aₙ} type`. An entry that is written `{x : (M : A)}` declares
    /// `x:A` as well, and also demands `M ⇐ A` under the entries before it. One that is written `[x:A]` is known to
    /// be valid, and is not checked. In place of `type` there may be any term, which must be well typed. All terms are β-normal. Unstable.
    #[doc(hidden)]
    pub fn check_sequent(&self, sequent: &Term, buffers: &mut SequentBuffers, meter: &mut Meter) -> Result<(), Error> {
        let machine = Machine::new(&self.signature, &self.digest, &mut buffers.0, meter);
        let mut typing = Typing::new(machine, Const(self.signature.len() as u32));
        typing.fills_labels = false;
        typing.within(Part::Term, sequent, |typing, mut rest| {
            while let tag @ (Tag::Pi(name) | Tag::Lam(name)) = typing.machine.tag(rest) {
                let entry = rest.first_child();
                let is_inhabited = typing.machine.tag(entry) == Tag::Ascribe;
                let ty = if is_inhabited { typing.machine.second_child(entry) } else { entry };
                if tag == Tag::Pi(name) {
                    typing.check_type(ty)?;
                }
                if is_inhabited {
                    typing.check(entry.first_child(), Sort::Object(typing.here(ty)))?;
                }
                typing.assume(name, typing.here(ty));
                rest = typing.machine.after(entry);
            }
            typing.infer(rest).map(drop)
        })
    }
}

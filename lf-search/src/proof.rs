//! The proof term of an answer, read off the frames. A search that is not asked for it builds none.

use lf_core::{Limit, Metered};
use lf_unify::{Args, Head, OpenTerm};
use rustc_hash::FxHashMap;

use crate::machine::{ClauseId, Frame, Machine};
use crate::scope::Scope;

/// One list for each scope and number of variables, so that the store sees when terms are renamed alike.
type Renamings = FxHashMap<(Scope, u32), Args>;

impl Machine<'_, '_> {
    /// The proof of the query. The machine must be at an answer.
    pub(crate) fn proof(&mut self) -> Result<OpenTerm, Limit> {
        // In reverse preorder, a frame finds the proofs of its premises on top, the innermost first.
        let (mut proofs, mut arguments) = (Vec::new(), Vec::new());
        let renamings = &mut Renamings::default();
        let mut slots = self.slots.clone();
        if !self.scopes.assumptions.is_empty() {
            // A solved metavariable that is renamed would be unfolded afresh in each slot that leads to it.
            self.store.normalize_all(&mut slots)?;
        }
        for position in (0..self.frames.len()).rev() {
            let frame = self.frames[position];
            let binders = self.clause(frame.clause).1.len();
            self.store.meter().charge(1 + binders as u64)?;
            self.store.audit()?;
            arguments.clear();
            for binder in (0..binders).rev() {
                arguments.push(match self.clause(frame.clause).1[binder].is_premise {
                    true => proofs.pop().expect("each premise has a frame"),
                    false => {
                        self.among_assumptions(renamings, slots[frame.slots as usize + binder], frame.call.scope)?
                    }
                });
            }
            arguments.reverse();
            proofs.push(self.proof_of_premise(frame, &arguments)?);
        }
        Ok(proofs.pop().expect("the query has a frame"))
    }

    /// `[locals] clause arguments`, for the parameters and assumptions that the frame's goal came with.
    fn proof_of_premise(&mut self, frame: Frame, arguments: &[OpenTerm]) -> Result<OpenTerm, Limit> {
        let scope = frame.call.scope;
        let head = match frame.clause {
            ClauseId::Domain(number) => {
                let proof = self.store.domain_proof(self.scopes.innermost(scope).context, frame.call.goal, number)?;
                let proof = self.among_assumptions(&mut Renamings::default(), proof, scope)?;
                return Ok(self.abstracted(frame, proof));
            }
            ClauseId::Declared(position) => Head::Const(self.program.clauses[position as usize].0),
            ClauseId::Assumed(position) => {
                let own = self.scopes.assumptions[position as usize].scope;
                Head::Var(self.scopes.innermost(scope).len - self.scopes.innermost(own).len)
            }
        };
        let arguments = self.store.make_args(arguments);
        let proof = self.store.expand(head, arguments, frame.call.goal)?;
        Ok(self.abstracted(frame, proof))
    }

    /// `[locals] proof`
    fn abstracted(&mut self, frame: Frame, mut proof: OpenTerm) -> OpenTerm {
        let mut scope = frame.call.scope;
        let outer = self.caller(frame.call).map_or(Scope::EMPTY, |caller| caller.call.scope);
        while scope != outer {
            let local = self.scopes.innermost(scope);
            (proof, scope) = (self.store.lam(local.name, proof), local.outer);
        }
        proof
    }

    /// Moves a term from the parameters of `scope` to the context in which its assumptions have indices too.
    fn among_assumptions(
        &mut self,
        renamings: &mut Renamings,
        term: OpenTerm,
        scope: Scope,
    ) -> Result<OpenTerm, Limit> {
        let loose = self.store.loose(term);
        if loose == 0 || self.scopes.innermost(scope).assumption.is_none() {
            return Ok(term);
        }
        let renaming = *renamings.entry((scope, loose)).or_insert_with(|| self.renaming(scope, loose));
        self.store.instantiate_args(term, renaming)
    }

    /// The innermost `count` parameters of `scope`, among its assumptions.
    fn renaming(&mut self, mut scope: Scope, count: u32) -> Args {
        let (mut variables, mut index) = (Vec::new(), 0);
        while variables.len() < count as usize {
            if !self.scopes.ends_in_assumption(scope) {
                variables.push(OpenTerm::var(index));
            }
            (scope, index) = (self.scopes.innermost(scope).outer, index + 1);
        }
        self.store.meter().charge(u64::from(index)).ok(); // The next step reports it.
        variables.reverse();
        self.store.make_args(&variables)
    }
}

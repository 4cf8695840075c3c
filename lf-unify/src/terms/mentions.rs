//! Which metavariables occur in a solution, or in what is known of a parameter.
//!
//! No solution leads to any other, so the occurs check for one of those need not look into solutions. That keeps it from
//! walking a large term again each time that the term has grown at its far end, as an accumulator does. The record is
//! brought up to date only when it is asked, and an undo takes no mention back.

use lf_core::{Limit, Metered};
use rustc_hash::FxHashSet;

use super::{Change, Head, Meta, OpenTerm, Param, Store, View};

/// How far the record has come.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mentions {
    changes: usize,
    params: usize,
    /// The terms whose metavariables have been marked.
    seen: FxHashSet<OpenTerm>,
}

impl Mentions {
    /// After an undo, which has left so many changes and parameters, and has freed ids.
    #[inline]
    pub(crate) fn rewind(&mut self, changes: usize, params: usize) {
        if self.changes + self.params > 0 {
            *self =
                Mentions { changes: self.changes.min(changes), params: self.params.min(params), ..Mentions::default() };
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<OpenTerm>() * self.seen.capacity()
    }
}

impl Store<'_> {
    /// False only if no solution, and no parameter's type or block, mentions `meta`.
    #[cold]
    pub(crate) fn is_mentioned(&mut self, meta: Meta) -> Result<bool, Limit> {
        let (Mentions { changes, params, .. }, mut pending) = (&self.own.mentions, Vec::new());
        for change in &self.own.trail[*changes..] {
            pending.extend(if let Change::Solved(solved) = *change { self.solution(solved) } else { None });
        }
        for param in (*params as u32..self.own.params.len() as u32).map(Param) {
            pending.push(self.param_type(param));
            pending.extend(self.param_block(param).iter().flat_map(|block| self.args(block.some)));
        }
        let mut steps = pending.len();
        while let Some(term) = pending.pop() {
            steps += 1;
            if !term.has_unknowns() || !self.own.mentions.seen.insert(term) {
                continue;
            }
            match self.view(term) {
                View::Type => {}
                View::Pi { domain, body, .. } => pending.extend([domain, body]),
                View::Lam { body, .. } => pending.push(body),
                View::App(head, args) => {
                    pending.extend(self.args(args));
                    if let Head::Meta(mentioned) = head {
                        self.own.metas[mentioned.0 as usize].is_mentioned = true;
                    }
                }
            }
        }
        (self.own.mentions.changes, self.own.mentions.params) = (self.own.trail.len(), self.own.params.len());
        self.meter().charge(steps as u64)?;
        Ok(self.own.metas[meta.0 as usize].is_mentioned)
    }
}

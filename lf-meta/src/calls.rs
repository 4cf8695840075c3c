//! Which families may call which. Subordination bounds this, but also relates a family to those that it only mentions.

use lf_core::{Const, Metered};
use lf_unify::{OpenTerm, Store};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inspection::Checked;
use crate::tables::Facts;
use crate::telescope::Telescope;

/// Where the assumptions come from that a family may be called under.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contexts {
    /// From the premises of the clauses alone.
    Empty,
    /// From the blocks of each family's world too.
    Worlds,
}

/// The calls that a goal of one family can lead to.
#[derive(Debug, Default)]
pub(crate) struct Calls {
    /// For the head of each clause or assumption, the families of its premises.
    callees: FxHashMap<Const, Vec<Const>>,
    /// The first family, and all that it may call.
    pub reached: Vec<Const>,
}

impl Calls {
    pub fn of(store: &mut Store<'_>, facts: Facts<'_>, root: Const, contexts: Contexts) -> Checked<Calls> {
        let (mut calls, mut pending) = (Calls::default(), vec![root]);
        let (mut reached, mut edges, signature) = (FxHashSet::default(), FxHashSet::default(), store.signature());
        while let Some(family) = pending.pop() {
            if !reached.insert(family) {
                continue;
            }
            calls.reached.push(family);
            pending.extend(calls.callees.get(&family).into_iter().flatten());
            let mut rules: Vec<OpenTerm> = facts.clauses(family).iter().map(|&it| store.classifier(it)).collect();
            for block in if contexts == Contexts::Worlds { facts.blocks_assuming(family, family) } else { Vec::new() } {
                let assumptions = Telescope::of(signature, block.telescope).binders.into_iter().skip(block.some);
                store.meter().charge(1 + assumptions.len() as u64)?;
                rules.extend(assumptions.map(|it| it.ty).filter(|&ty| signature.target(ty) == Some(family)));
            }
            while let Some(rule) = rules.pop() {
                let telescope = Telescope::of(signature, rule);
                store.meter().charge(1 + telescope.binders.len() as u64)?;
                for (_, premise) in telescope.premises() {
                    rules.extend(Telescope::of(signature, premise).premises().map(|(_, assumption)| assumption));
                    if let Some((caller, callee)) = signature.target(rule).zip(signature.target(premise))
                        && edges.insert((caller, callee))
                    {
                        calls.callees.entry(caller).or_default().push(callee);
                        pending.extend(reached.contains(&caller).then_some(callee));
                    }
                }
            }
        }
        Ok(calls)
    }

    /// Whether `caller` is `callee` or may lead to a call of it.
    pub fn leads(&self, store: &mut Store<'_>, caller: Const, callee: Const) -> Checked<bool> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![caller]);
        while let Some(family) = pending.pop() {
            store.meter().charge(1)?;
            if family == callee {
                return Ok(true);
            }
            pending.extend(self.callees.get(&family).into_iter().flatten().filter(|&&next| seen.insert(next)));
        }
        Ok(false)
    }
}

/// Whether `caller` is `callee` or may lead to a call of it, in its world.
pub(crate) fn may_call(store: &mut Store<'_>, facts: Facts<'_>, caller: Const, callee: Const) -> Checked<bool> {
    Ok(caller == callee || Calls::of(store, facts, caller, Contexts::Worlds)?.reached.contains(&callee))
}

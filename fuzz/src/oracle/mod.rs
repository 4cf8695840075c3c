//! What the directives mean, tested on small ground instances. It shares no code with lf-meta or lf-unify.
//!
//! | claim | counterexample |
//! | --- | --- |
//! | `%total` | a context of the world and ground inputs, for which all of search finds no derivation |
//! | `%covers` | the same, where no clause or assumption matches |
//! | `%unique` | two derivations in one such context, with the same inputs and different outputs |
//! | `%reduces` | a closed derivation whose arguments compare otherwise |
//! | `%terminates` | ground inputs from which search comes to a goal that it is already solving |
//! | `%mode` | ground inputs, and an answer whose outputs are not ground |
//!
//! Reaching a bound is never a counterexample.

mod context;
mod development;
mod execute;
mod search;
mod signature;
mod size;
mod term;
mod unknowns;

pub use context::{Context, Instance, contexts};
pub use development::{Block, Claim, Development, Order, Statement};
pub use search::Search;
pub use signature::Signature;
pub use term::{Binder, Head, Term};
pub use unknowns::Unknowns;

use execute::{Mishap, execute};
use lf_syntax::directive::Mode;
use rustc_hash::FxHashSet;

/// The heads that one enumeration may try.
const ENUMERATION_FUEL: usize = 600;
/// Likewise for the search from one input.
const QUERY_FUEL: usize = 120;
/// How many instances are tried in the empty context.
const INSTANCES: usize = 20;
/// Likewise in each other context.
const FEW_INSTANCES: usize = 6;
/// How many derivations are measured for a `%reduces`.
const MEASURED: usize = 80;

/// What came of looking for a counterexample.
#[derive(Debug, Default)]
pub struct Examination {
    /// How many instances the claim was seen to hold of.
    pub confirmed: usize,
    pub counterexample: Option<String>,
}

impl Claim {
    pub fn examine(&self, signature: &Signature) -> Examination {
        let speaks_of_worlds = matches!(self.statement, Statement::Covers | Statement::Unique | Statement::Total);
        let mut confirmed = 0;
        for context in contexts(signature, if speaks_of_worlds { &self.world } else { &[] }) {
            let mut trial = Trial { claim: self, signature, context: &context.types, confirmed: &mut confirmed };
            if let Err(reason) = trial.run() {
                return Examination { confirmed, counterexample: Some(context.show(signature) + &reason) };
            }
        }
        Examination { confirmed, counterexample: None }
    }

    /// The smallest ground inputs in a context, each with nothing for the other arguments.
    pub fn inputs(&self, signature: &Signature, context: &[Term]) -> Vec<Vec<Option<Term>>> {
        let mut search = Search::new(signature, context, ENUMERATION_FUEL);
        // No input's type mentions another kind of argument.
        let ignored =
            Vec::from_iter(self.modes.iter().map(|&mode| (mode != Mode::Input).then(|| Term::leaf(Head::Type))));
        let args = search.arguments(&signature.constants[self.family].classifier.binders(), &ignored);
        search.enumerate(&args, self.instances(context)).iter().map(|args| self.select(args, Mode::Input)).collect()
    }

    fn select(&self, args: &[Term], wanted: Mode) -> Vec<Option<Term>> {
        args.iter().zip(&self.modes).map(|(arg, &mode)| (mode == wanted).then(|| arg.clone())).collect()
    }

    /// Nearly every family has a mode, and its faults show on the smallest inputs.
    fn instances(&self, context: &[Term]) -> usize {
        if context.is_empty() && !matches!(self.statement, Statement::Mode) { INSTANCES } else { FEW_INSTANCES }
    }
}

/// One claim in one context. An error is a counterexample, in words.
struct Trial<'t> {
    claim: &'t Claim,
    signature: &'t Signature,
    context: &'t [Term],
    confirmed: &'t mut usize,
}

impl<'t> Trial<'t> {
    fn run(&mut self) -> Result<(), String> {
        match &self.claim.statement {
            Statement::Total => self.on_each_input(Self::derivation_exists),
            Statement::Covers => self.on_each_input(Self::rule_matches),
            // Search takes a defined family for a family of its own, and the oracle has unfolded it.
            Statement::Mode | Statement::Terminates if self.signature.defines_a_family() => Ok(()),
            Statement::Mode | Statement::Terminates => self.on_each_input(Self::search_behaves),
            Statement::Unique => self.outputs_are_unique(),
            Statement::Reduces(smaller, relation, larger) => {
                self.derivable(&[], ENUMERATION_FUEL, MEASURED).iter().try_for_each(|atom| {
                    let (signature, subordination) = (self.signature, &self.claim.subordination);
                    if !(size::Measured { signature, atom, subordination }).holds(smaller, *relation, larger) {
                        return Err(format!("`{}` has a derivation", self.show(atom)));
                    }
                    *self.confirmed += 1;
                    Ok(())
                })
            }
        }
    }

    /// The family, applied to these arguments and to unknowns for the rest.
    fn query(&self, given: &[Option<Term>], fuel: usize) -> (Search<'t>, Term) {
        let mut search = Search::new(self.signature, self.context, fuel);
        let args = search.arguments(&self.signature.constants[self.claim.family].classifier.binders(), given);
        (search, Term::app(Head::Constant(self.claim.family), args))
    }

    /// The instances of the family that have the smallest derivations.
    fn derivable(&self, given: &[Option<Term>], fuel: usize, most: usize) -> Vec<Term> {
        let (mut search, atom) = self.query(given, fuel);
        search.unknowns.fresh(&[], atom.clone());
        search.enumerate(&[atom], most).concat()
    }

    /// `test` gives whether it could tell that the claim holds.
    fn on_each_input(&mut self, test: fn(&Self, &mut Search<'t>, &Term) -> Result<bool, String>) -> Result<(), String> {
        for inputs in self.claim.inputs(self.signature, self.context) {
            let (mut search, atom) = self.query(&inputs, QUERY_FUEL);
            let is_confirmed = test(self, &mut search, &atom).map_err(|why| format!("`{}` {why}", self.show(&atom)))?;
            *self.confirmed += usize::from(is_confirmed);
        }
        Ok(())
    }

    fn derivation_exists(&self, search: &mut Search<'t>, atom: &Term) -> Result<bool, String> {
        search.seek_least(atom, self.claim.select(atom.args(), Mode::Input));
        match search.is_solvable() {
            Some(false) => Err("has no derivation".into()),
            answer => Ok(answer.is_some()),
        }
    }

    fn rule_matches(&self, search: &mut Search<'t>, atom: &Term) -> Result<bool, String> {
        search.unknowns.fresh(&[], atom.clone());
        let (goal, mark) = (search.goal(search.unknowns.count() - 1), search.unknowns.mark());
        let matches = search.heads(&goal, false).into_iter().any(|head| {
            search.unknowns.undo(&mark);
            search.choose(&goal, head).is_some()
        });
        if matches { Ok(true) } else { Err("matches no clause".into()) }
    }

    fn search_behaves(&self, search: &mut Search<'t>, atom: &Term) -> Result<bool, String> {
        let outputs = Vec::from_iter(self.claim.select(atom.args(), Mode::Output).into_iter().flatten());
        match execute(search, atom.clone(), matches!(self.claim.statement, Statement::Mode).then_some(&outputs)) {
            Some(Mishap::Loop(goal, depth)) => {
                Err(format!("leads to `{}`, which calls itself", self.signature.show(&goal, depth)))
            }
            Some(Mishap::Unground) => Err("has an answer that is not ground".into()),
            None => Ok(!search.is_spent()),
        }
    }

    fn outputs_are_unique(&mut self) -> Result<(), String> {
        let mut seen = FxHashSet::default();
        for atom in self.derivable(&[], ENUMERATION_FUEL, self.claim.instances(self.context)) {
            let [inputs, outputs] = [Mode::Input, Mode::UniqueOutput].map(|mode| self.claim.select(atom.args(), mode));
            if !seen.insert((inputs.clone(), outputs.clone())) {
                continue;
            }
            let others = self.derivable(&inputs, QUERY_FUEL, FEW_INSTANCES);
            if let Some(other) = others.iter().find(|it| self.claim.select(it.args(), Mode::UniqueOutput) != outputs) {
                return Err(format!("`{}` and `{}` both have derivations", self.show(&atom), self.show(other)));
            }
            *self.confirmed += 1;
        }
        Ok(())
    }

    fn show(&self, atom: &Term) -> String {
        self.signature.show(atom, 0)
    }
}

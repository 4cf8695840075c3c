//! `%total`: every call with ground inputs has a derivation.
//!
//! By induction on the order: some clause matches the inputs, each of its premises is total or a smaller recursive
//! call, and accepts whatever it outputs. An assumption of the world is a clause like any other.

use lf_core::Const;
use lf_syntax::directive::Mode;
use lf_unify::{OpenTerm, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::coverage;
use crate::findings::{ClauseFault, Findings, Problem, Requirement};
use crate::inspection::{Checked, FamilyCheck, Inspection, Rules};
use crate::modes::{Groundness, Purpose};
use crate::orders::{Aim, Comparisons};
use crate::telescope::Binder;

impl FamilyCheck<'_, '_> {
    /// `family` has a mode, a world and an order, and counts as total already.
    pub(crate) fn totality(&mut self, family: Const, modes: &[Mode]) -> Checked {
        let facts = self.facts;
        let mut partial = FxHashSet::default();
        let assumptions = self.assumptions(family, family)?;
        let clauses = [self.clauses(family)?, assumptions.clone()].concat();
        for &clause in &clauses {
            // A callee's mode may have been declared anew since the clause was checked.
            self.inspect(clause, Groundness::new(Purpose::Totality))?;
            self.inspect(clause, Callees { partial: &mut partial })?;
        }
        // Each callee ends in every context of its world, so only this family's recursion is left to check.
        let goals = clauses.iter().map(|&clause| (clause, Aim::Termination)).collect();
        self.compare_all(&Comparisons { goals, world: Some(family), calls: None })?;
        let signature = self.store.signature();
        self.findings
            .faults
            .sort_by_key(|fault| (signature.entry(fault.site.owner).sort == Sort::Block, fault.site.owner));
        self.worlds(family, &assumptions)?;
        self.input_coverage(family, modes)?;
        self.findings.coverage.extend(coverage::outputs(self.store, &facts, family, &mut self.findings.plans)?);
        Ok(())
    }

    /// A variable that may have no value is no fault if every case that needs its clause gives it one.
    fn input_coverage(&mut self, family: Const, modes: &[Mode]) -> Checked {
        let (Findings { faults, coverage, plans, .. }, signature) = (&mut *self.findings, self.store.signature());
        let is_clause = |fault: &ClauseFault| signature.entry(fault.site.owner).sort == Sort::Object;
        let mut required = FxHashMap::<Const, Vec<usize>>::default();
        for fault in faults.iter().filter(|fault| is_clause(fault)) {
            if let Some(variable) = fault.variable {
                required.entry(fault.site.owner).or_default().push(variable);
            }
        }
        if !required.is_empty()
            && coverage::inputs(self.store, &self.facts, family, modes, &required, plans)?.is_empty()
        {
            faults.retain(|fault| !(is_clause(fault) && fault.variable.is_some()));
        } else {
            coverage.extend(coverage::inputs(self.store, &self.facts, family, modes, &FxHashMap::default(), plans)?);
        }
        Ok(())
    }
}

/// The state of the check that every premise is total.
struct Callees<'c> {
    /// The families that have been reported.
    partial: &'c mut FxHashSet<Const>,
}

impl Rules for Inspection<'_, '_, Callees<'_>> {
    fn bind(&mut self, _: Binder, _: bool) -> Checked {
        Ok(())
    }

    fn clause(&mut self, ty: OpenTerm) -> Checked {
        for (position, premise) in self.telescope(ty)?.premises() {
            if let Some(callee) = self.store.target(premise)
                && !self.facts.is_total(callee)
                && self.state.partial.insert(callee)
            {
                let under = self.telescope(premise)?.binders.len();
                self.in_domain(position, |this| this.report(under, Problem::Lacks(callee, Requirement::Totality)))?;
            }
        }
        Ok(())
    }
}

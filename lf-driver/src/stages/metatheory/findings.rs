//! Reports what a check has found, except what has been said or accounted for before.

use lf_core::Name;
use lf_elab::Names;
use lf_meta::CheckReport;
use lf_meta::coverage::{Case, Problem as Uncovered, Role};
use lf_meta::findings::{ClauseFault, Problem};
use lf_prove::{Naming, WrittenCase, not_meant_for};
use lf_report::Diagnostic;
use lf_syntax::Place;

use super::Metatheory;
use crate::stages::elaborator::Elaborator;
use crate::wording::goals;
use crate::wording::metatheory::{self as words, coverage};

impl Metatheory {
    pub(super) fn report_findings(
        &mut self,
        elab: &mut Elaborator<'_>,
        CheckReport { job, findings, .. }: &CheckReport,
    ) {
        // The words must not depend on how long the check was put off.
        elab.names.conceal_from(job.next);
        let is_new = |fault: &&ClauseFault| match fault.problem {
            Problem::Lacks(family, requirement) => self.is_newly_missing(family, requirement),
            // A named hole has been reported with its declaration.
            Problem::Hole(ref hole) => !elab
                .sources
                .text(Place { span: hole.span, ..elab.names.entry(fault.site.owner).place })
                .starts_with('?'),
            _ => true,
        };
        let faults: Vec<&ClauseFault> = findings.faults.iter().filter(is_new).collect();
        let mut said = words::faults(self.view(elab), job, &faults);
        for problem in &findings.coverage {
            let diagnostics = self.uncovered(elab, job.place, problem);
            if diagnostics.is_empty() {
                elab.reporter.summary.skipped += 1;
            }
            said.extend(diagnostics);
        }
        said.extend(findings.limit.map(|reached| words::check_limit(self.view(elab), job, reached)));
        for diagnostic in said {
            if self.said.insert((diagnostic.place(), diagnostic.message.clone())) {
                elab.report(words::if_replaced(self.view(elab), job, diagnostic));
            }
        }
        elab.names.reveal_from(job.next);
    }

    /// The messages for what the check of `directive` has found. There are none if failed clauses account for it.
    fn uncovered(&mut self, elab: &mut Elaborator<'_>, directive: Place, problem: &Uncovered) -> Vec<Diagnostic> {
        match problem {
            Uncovered::Inputs { family, missing } => {
                let signature = &elab.reconstructor.signature;
                let cases = not_meant_for(elab.names, signature, elab.sources, directive, *family, &missing.cases);
                let written = elab.with_prover(&self.development, |it| it.missing_cases(*family, directive, &cases));
                let named = cases.into_iter().zip(written.heads).map(|(case, head)| named(elab.names, case, head));
                let (variable, mut constant): (Vec<_>, _) = named.partition(|it| it.0.assumptions().next().is_some());
                let mut said = Vec::new();
                constant.retain(|(case, _)| {
                    let near = case.near_miss.as_ref().map(|near| near.place.owner);
                    let slip = near.and_then(|clause| elab.with_prover(&self.development, |it| it.slip_in(clause)));
                    said.extend(slip.map(|slip| goals::unused_result(elab.view(), slip)));
                    slip.is_none()
                });
                let gap = coverage::Gap { directive, family: *family, is_complete: missing.complete };
                if !constant.is_empty() {
                    let edit = written.edit.filter(|edit| edit.place.file == directive.file);
                    said.push(coverage::missing_clauses(self.view(elab), gap, &constant, edit));
                }
                if !variable.is_empty() {
                    said.push(coverage::missing_assumptions(self.view(elab), gap, &variable));
                }
                said
            }
            Uncovered::Outputs { premise, family, missing } => {
                let span = words::locate(self.view(elab), premise).span;
                let edit = elab.with_prover(&self.development, |it| it.factor(premise.owner, span));
                vec![coverage::not_covered(self.view(elab), premise, *family, missing, edit)]
            }
            Uncovered::Reuse(reuse) => vec![coverage::not_free(self.view(elab), reuse)],
            Uncovered::Overlap(overlap) => vec![coverage::overlap(self.view(elab), directive, overlap)],
        }
    }
}

/// A case whose variables have the names that they have in its head, and that head.
fn named(names: &mut Names, case: &Case, head: Option<WrittenCase>) -> (Case, String) {
    let mut case = case.clone();
    for (head, name) in head.iter().flat_map(|head| &head.names) {
        for unknown in case.goal.unknowns.iter_mut().filter(|it| it.head == *head && it.role != Role::Ignored) {
            unknown.name = Name(names.intern(name).0);
            unknown.role = if unknown.role == Role::Variable { Role::Named } else { unknown.role };
        }
    }
    let text = head.map_or_else(|| Naming::new(names, &case.goal).excerpt(&case.goal.term), |it| it.text);
    (case, text)
}

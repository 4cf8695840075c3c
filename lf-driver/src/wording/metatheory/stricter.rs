//! Notes on faults that lie where Twelf does not look.

use lf_core::Const;
use lf_meta::findings::{ClauseFault, Fallacy, Problem};
use lf_meta::tables::written_family;
use lf_meta::{Check, Job, Step};
use lf_report::Diagnostic;
use lf_unify::Sort;

use super::{View, Wording, argument, keyword};

impl Wording<'_> {
    pub(super) fn if_unchecked_by_twelf(&self, said: Diagnostic, fault: &ClauseFault) -> Diagnostic {
        let (owner, family) = (self.signature().entry(fault.site.owner), self.job.family);
        let is_in_group = |other| self.facts.termination(family).is_none_or(|order| order.group.contains(&other));
        let note = match (&self.job.check, &fault.problem) {
            (_, Problem::MaybeEmpty(_) | Problem::Circular(_) | Problem::TwoModes(_)) => return said,
            (_, &Problem::Lacks(callee, _)) if self.has_new_mode(callee) => {
                "Twelf accepts this, but a clause keeps to a replaced mode too: put this `%mode` before the replacement"
            }
            (Check::ModesOf(_), _) if self.has_new_mode(family) => {
                "Twelf holds a new constant to the latest `%mode` alone, but another mode may rest on an earlier one"
            }
            (Check::Terminates, Problem::NoReduction(_)) if !fault.site.path.contains(&Step::Domain) => {
                "Twelf does not hold a later `%clause` to the claim, but search may use it where a call must be smaller"
            }
            (Check::Reduces(_), Problem::NoReduction(_))
                if written_family(self.signature(), owner.classifier) != owner.target =>
            {
                "Twelf skips a constant whose type names the family through a definition, but it is a derivation too"
            }
            (Check::Reduces(_), Problem::NoReduction(_)) if fault.site.path.contains(&Step::Domain) => {
                "Twelf may justify an assumption by the premise that uses it, but that is circular"
            }
            (_, Problem::NoReduction(_)) => return said,
            (Check::Total | Check::Unique(_), _) if owner.sort == Sort::Block => {
                "Twelf does not check the assumptions of a block as clauses, but a derivation may use them as such"
            }
            (Check::Terminates, Problem::NoDecrease(_)) if !owner.target.is_none_or(is_in_group) => {
                "Twelf checked this only against an earlier order, but one order must cover all that may run together"
            }
            (_, Problem::NoDecrease(unproved)) => match unproved.fallacy(self.signature()) {
                Some(Fallacy::EitherPart) => "Twelf may take any part of `[…] < […]` for smaller, but only one must be",
                Some(Fallacy::NoLarger) => "Twelf may take `<=` between functions for `<`, but they can be equal",
                Some(Fallacy::Definition) => "Twelf may treat a definition as a constructor, but it can add several",
                Some(Fallacy::Substitution) => "Twelf may let any term replace a variable, but the body can then grow",
                None => return said,
            },
            _ => return said,
        };
        said.note(note)
    }

    /// Whether the check of a constant has used a mode of the family that has since been replaced.
    pub(super) fn has_new_mode(&self, family: Const) -> bool {
        let latest = self.view.development.facts(self.signature()).modes(family);
        matches!(self.job.check, Check::ModesOf(_)) && self.facts.modes(family) != latest
    }
}

/// Adds a note if the same directive names the family again, with another claim.
pub(crate) fn if_replaced(view: View<'_>, job: &Job, said: Diagnostic) -> Diagnostic {
    if !view.development.is_replaced(job) {
        return said;
    }
    let keyword = keyword(&job.check);
    said.note(format!("Twelf checks only the last claim of one `{keyword}` about a family, but each is made"))
}

/// Adds a note if `family` has an input that Twelf takes for an output.
pub(super) fn if_more_inputs(view: View<'_>, family: Const, said: Diagnostic) -> Diagnostic {
    let Some(position) = view.development.facts(view.signature).indirect_input(view.signature, family) else {
        return said;
    };
    said.note(format!(
        "Twelf may let a clause choose {}, but the type of an implicit input mentions it, so it is an input too",
        argument(view, family, position)
    ))
}

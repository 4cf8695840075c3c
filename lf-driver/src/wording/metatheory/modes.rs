//! Variables that are not known when they are needed.

use lf_core::{Const, Name};
use lf_elab::Place;
use lf_meta::findings::{Occurrence, OpenGoal, Requirement};
use lf_meta::{Check, Site, Step};
use lf_report::Diagnostic;
use lf_syntax::directive::Mode;
use lf_unify::ImplicitSource;

use super::{Wording, argument, variable, with_directive};
use crate::wording::goals::with_goal;

impl Wording<'_> {
    pub(super) fn two_modes(&self, family: Const, place: Place) -> Diagnostic {
        let message = format!("{} is assumed, but calls of it may run in two modes", self.family(family));
        let said = Diagnostic::error("two-modes", message).label(place, "assumed here");
        with_directive(self.view, said, family, Requirement::Mode, "this replaces a mode that another rests on")
            .note("Twelf holds an assumption to one mode, but a call in the other may use it too")
            .help("keep one mode, and declare a second family for the other")
    }

    pub(super) fn not_ground(&self, site: &Site, occurrence: &Occurrence) -> Diagnostic {
        let (name, family) = (self.subject(occurrence), self.family(occurrence.family));
        let which = argument(self.view, occurrence.family, occurrence.argument);
        let (message, role) = match occurrence.mode {
            Mode::Input => {
                (format!("{name} may be unknown when the premise {family} needs it as an input"), "an input")
            }
            _ => (format!("{name} may be unknown when {} gives it as an output", self.clause()), "an output"),
        };
        let said =
            self.point(Diagnostic::error("not-ground", message), site, occurrence, &format!("{which} is {role}"));
        let is_implicit = occurrence.argument < self.signature().entry(occurrence.family).implicit as usize;
        if let Some(premise) = &occurrence.computed_by {
            said.label(self.text.locate(premise), "this premise computes it, but runs later")
                .help("swap the premises: in `H <- A <- B`, `A` runs first, and in `B -> A -> H` too")
        } else if occurrence.is_constrained {
            said.note("matching determines a variable only where its arguments are distinct bound variables")
                .help("make it occur by itself in an input of the head, or in an output of an earlier premise")
        } else if is_implicit && occurrence.mode != Mode::Input {
            said.note(format!("{which} of {family} became an output, because the type of no input mentions it"))
                .help(format!("compute it in a premise, or make it an explicit `+` argument of {family}"))
        } else {
            said.help("make it occur in an input of the head, or in an output of a premise that runs earlier")
        }
    }

    pub(super) fn not_unique(&self, site: &Site, occurrence: &Occurrence) -> Diagnostic {
        let message = format!(
            "{} may have several values, but {} gives it as a unique output",
            self.subject(occurrence),
            self.clause()
        );
        let which = argument(self.view, occurrence.family, occurrence.argument);
        let said = self.point(
            Diagnostic::error("output-not-unique", message),
            site,
            occurrence,
            &format!("{which} has the mode `-1`"),
        );
        let Some(chooser) = occurrence.chooses_context else {
            return said.help(
                "take it from a `-1` output of a premise whose inputs are all unique, or make this argument `-`",
            );
        };
        let chooser = variable(self.view, chooser).unwrap_or("a variable".into());
        said.note(format!(
            "Twelf overlooks that the inputs do not determine {chooser}, which is in the assumptions of a premise;\n\
             under other assumptions, the premise may have other outputs"
        ))
        .help(format!("let an input or an earlier `-1` output determine {chooser}, or make this argument `-`"))
    }

    fn subject(&self, occurrence: &Occurrence) -> String {
        match (occurrence.source, variable(self.view, occurrence.name)) {
            (Some(ImplicitSource::Hole(_)), _) => "this `_`".into(),
            (Some(ImplicitSource::Inferred(_)), Some(name)) => format!("the inferred variable {name}"),
            (_, name) => name.unwrap_or("a variable".into()),
        }
    }

    /// Labels the variable, its head or premise, and what gives the argument its mode.
    fn point(&self, said: Diagnostic, site: &Site, occurrence: &Occurrence, why: &str) -> Diagnostic {
        let atom = self.text.locate(site);
        let mut within = site.clone();
        within.path.push(Step::Argument(occurrence.argument as u32));
        let written = [self.text.locate(&within), atom]
            .into_iter()
            .find_map(|around| self.text.find_variable(occurrence.name, around));
        let origin = occurrence.source.map(|source| Place { span: source.span(), ..atom });
        let mut said = match (written, origin) {
            (Some(place), _) => said.label(place, "this variable").label(atom, why),
            (None, Some(place)) if matches!(occurrence.source, Some(ImplicitSource::Hole(_))) => {
                said.label(place, "").label(atom, why)
            }
            (None, Some(place)) => said.label(atom, why).label(place, "the variable comes from here"),
            (None, None) => said.label(atom, why),
        };
        if let Some(source) = self.signature().sources(occurrence.family).get(occurrence.argument) {
            let declared = Place { span: source.span(), ..self.view.names.entry(occurrence.family).place };
            let role = if occurrence.mode == Mode::Input { "input" } else { "output" };
            said = said.label(declared, format!("this implicit argument is an {role}"));
        }
        let kind = if matches!(self.job.check, Check::Unique(_)) { Requirement::Uniqueness } else { Requirement::Mode };
        let label = if self.has_new_mode(occurrence.family) { "this replaces those modes" } else { "the modes" };
        with_directive(self.view, said, occurrence.family, kind, label)
    }

    pub(super) fn open_goal(&self, hole: &OpenGoal) -> Diagnostic {
        let place = Place { span: hole.span, ..self.view.names.entry(self.text.owner).place };
        let goal = self.goals.holes.iter().find(|goal| goal.span == hole.span);
        let message =
            format!("{} has an open goal{}", self.clause(), goal.map_or(String::new(), |it| format!(": `{}`", it.ty)));
        let said = Diagnostic::error("open-goal", message).label(place, "nothing determines this");
        goal.into_iter()
            .fold(said, |said, goal| with_goal(said, &self.goals, goal))
            .help("replace the `_` by a term of this type, or by a variable that a premise computes")
    }

    pub(super) fn maybe_empty(&self, name: Name, place: Place) -> Diagnostic {
        let found =
            self.text.find_variable(name, Place { span: self.view.names.entry(self.text.owner).declaration, ..place });
        let name = variable(self.view, name).unwrap_or("a variable".into());
        let said = Diagnostic::error(
            "possibly-empty",
            format!("nothing determines {name} in time, and its type may be empty"),
        )
        .label(found.unwrap_or(place), "");
        self.checked_by(said)
            .note("a derivation needs a value for every variable, and a premise for every variable of its assumptions")
            .note("Twelf does not check this; a variable that is only the argument of another may be discarded by it")
            .help("write a term in its place, or compute it in an earlier premise")
    }
}

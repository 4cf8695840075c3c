//! The words for what the metatheory's checks find.

pub(crate) mod coverage;
mod directives;
mod freezing;
mod modes;
mod orders;
mod proofs;
mod stricter;
mod worlds;

use lf_core::{Const, Limit, Name};
use lf_elab::{Names, Place, Printer};
use lf_meta::findings::{ClauseFault, Problem, Requirement};
use lf_meta::tables::Facts;
use lf_meta::{Check, Development, Job, Site, Telescope};
use lf_syntax::Symbol;
use lf_unify::Signature;

use crate::options::Options;
use crate::wording::{SHOWN_NODES, limit, quote};
use directives::{defined_family, lacks, with_new_world};
pub(crate) use directives::{needs_unsafe, refusal, theorems_without_total};
pub(crate) use freezing::freeze_violation;
use lf_prove::{Goals, Loaded, Reread};
use lf_report::{Diagnostic, Sources};
pub(crate) use proofs::unverified;
pub(crate) use stricter::if_replaced;

/// A [`super::View`], with what the directives have stated.
#[derive(Clone, Copy)]
pub(crate) struct View<'v> {
    pub options: &'v Options,
    pub sources: &'v Sources,
    pub names: &'v Names,
    pub signature: &'v Signature,
    pub development: &'v Development,
}

impl<'v> View<'v> {
    fn loaded(self) -> Loaded<'v> {
        let View { options, sources, names, signature, development } = self;
        Loaded { names, signature, development, sources, limits: &options.limits }
    }
}

pub(crate) fn locate(view: View<'_>, site: &Site) -> Place {
    Reread::of(view.loaded(), site.owner).locate(site)
}

/// A message for each of the faults that a check has found.
pub(crate) fn faults(view: View<'_>, job: &Job, faults: &[&ClauseFault]) -> Vec<Diagnostic> {
    let (facts, mut said) = (view.development.tables().at(view.signature, job.moment), Vec::new());
    for group in faults.chunk_by(|one, other| one.site.owner == other.site.owner) {
        let (loaded, owner) = (view.loaded(), group[0].site.owner);
        let holes: Vec<_> = group
            .iter()
            .filter_map(|it| if let Problem::Hole(hole) = &it.problem { Some(hole.span) } else { None })
            .collect();
        let goals = if holes.is_empty() { None } else { loaded.goals_of(owner, &holes) };
        let wording = Wording { view, job, facts, text: Reread::of(loaded, owner), goals: goals.unwrap_or_default() };
        said.extend(group.iter().map(|fault| wording.if_unchecked_by_twelf(wording.fault(fault), fault)));
    }
    said
}

pub(crate) fn check_limit(view: View<'_>, job: &Job, reached: Limit) -> Diagnostic {
    let doing = format!("checking `{}` of {}", keyword(&job.check), named(view, job.family));
    limit(view.options, reached, &doing, job.place)
}

fn keyword(check: &Check) -> &'static str {
    match check {
        Check::Modes | Check::ModesOf(_) | Check::AssumptionsOf(_) => "%mode",
        Check::Worlds => "%worlds",
        Check::Terminates => "%terminates",
        Check::Reduces(_) => "%reduces",
        Check::Covers(_) => "%covers",
        Check::Unique(_) => "%unique",
        Check::Total => "%total",
    }
}

/// Words the faults of one clause or block.
struct Wording<'w> {
    view: View<'w>,
    job: &'w Job,
    facts: Facts<'w>,
    text: Reread<'w>,
    goals: Goals,
}

impl Wording<'_> {
    fn fault(&self, fault: &ClauseFault) -> Diagnostic {
        let (view, place, keyword) = (self.view, self.text.locate(&fault.site), keyword(&self.job.check));
        match &fault.problem {
            Problem::Lacks(family, requirement) => {
                let user = format!("the `{keyword}` of {}", self.family(self.job.family));
                let said = self.checked_by(lacks(view, *family, *requirement, &user).label(place, "used here"));
                let said = with_new_world(view, said, (*family, *requirement), self.job.place, keyword);
                let is_mutual = *requirement != Requirement::Mode && self.facts.below(self.job.family, *family);
                if is_mutual { said.note("families that call each other are named in one directive") } else { said }
            }
            Problem::Defined(family) => self.checked_by(defined_family(view, *family, keyword, place)),
            Problem::NotGround(occurrence) => self.not_ground(&fault.site, occurrence),
            Problem::NotUnique(occurrence) => self.not_unique(&fault.site, occurrence),
            Problem::TwoModes(family) => self.two_modes(*family, place),
            Problem::Hole(goal) => self.open_goal(goal),
            Problem::MaybeEmpty(name) => self.maybe_empty(*name, place),
            Problem::OutsideWorld(callee, misfit) => {
                self.with_open_variable(self.outside_world(*callee, misfit, place), misfit.maybe_empty)
            }
            Problem::NotSubsumed { callee, assumption, maybe_empty } => {
                self.with_open_variable(self.not_subsumed(*callee, assumption, place), *maybe_empty)
            }
            Problem::NoDecrease(unproved) => self.no_decrease(unproved, place),
            Problem::Circular(callee) => self.circular(*callee, place),
            Problem::NoReduction(unproved) => self.no_reduction(unproved, &fault.site, place),
            Problem::Postponed(_) => unreachable!("it is only a reason to withhold a `%reduces`"),
        }
    }

    fn checked_by(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.job.check {
            Check::ModesOf(_) => {
                with_directive(self.view, diagnostic, self.job.family, Requirement::Mode, "checked for this")
            }
            _ => diagnostic.label(self.job.place, "checked for this"),
        }
    }

    fn signature(&self) -> &Signature {
        self.view.signature
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(self.view.names).hide_implicit(true).clip(SHOWN_NODES)
    }

    fn family(&self, family: Const) -> String {
        named(self.view, family)
    }

    fn clause(&self) -> String {
        let View { options, sources, names, signature, .. } = self.view;
        super::describe(super::View { options, sources, names, signature }, self.text.owner)
    }
}

fn named(view: View<'_>, constant: Const) -> String {
    quote(view.names.text(constant))
}

/// A variable's name between backquotes, unless it has none.
fn variable(view: View<'_>, name: Name) -> Option<String> {
    let symbols = view.names.symbols();
    (1..symbols.count()).contains(&(name.0 as usize)).then(|| quote(symbols.text(Symbol(name.0))))
}

/// Adds a label on the family's directive of one kind, if it has one.
fn with_directive(view: View<'_>, said: Diagnostic, family: Const, kind: Requirement, text: &str) -> Diagnostic {
    let place: Option<Place> = view.development.stated_at(family, kind);
    place.into_iter().fold(said, |said, place| said.label(place, text))
}

fn explicit_arity(view: View<'_>, family: Const) -> usize {
    let signature = view.signature;
    Telescope::of_constant(signature, family).binders.len() - signature.entry(family).implicit as usize
}

/// `(a _ _)`, with `X` at the explicit position `marked`.
fn call_pattern(view: View<'_>, family: Const, marked: Option<usize>) -> String {
    let arguments = (0..explicit_arity(view, family)).map(|at| if Some(at) == marked { " X" } else { " _" });
    format!("({}{})", view.names.text(family), arguments.collect::<String>())
}

/// "argument 2", or "the implicit argument `T`", for a position among all of a family's arguments.
fn argument(view: View<'_>, family: Const, position: usize) -> String {
    let signature = view.signature;
    match position.checked_sub(signature.entry(family).implicit as usize) {
        Some(explicit) => format!("argument {}", explicit + 1),
        None => {
            let name = signature.binder_names(family).nth(position).and_then(|name| variable(view, name));
            format!("the implicit argument {}", name.unwrap_or_else(|| (position + 1).to_string()))
        }
    }
}

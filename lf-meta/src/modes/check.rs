//! Runs a clause on the statuses of its variables: the head's inputs, each premise in turn, the head's outputs.

use lf_core::{Const, Metered, Name};
use lf_syntax::Span;
use lf_syntax::directive::Mode;
use lf_unify::{Args, ImplicitSource, OpenTerm};
use rustc_hash::{FxHashMap, FxHashSet};

use super::domains;
use super::occurrences::{self, Use};
use super::scope::{Id, Scope, Status};
use crate::calls::may_call;
use crate::findings::{Problem, Requirement};
use crate::inspection::{Checked, Inspection, Rules};
use crate::tables::written_family;
use crate::telescope::{Binder, Site, free_levels};

/// A variable in an argument of a head or premise.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// The variable's name.
    pub name: Name,
    /// Where it comes from, if the clause quantifies it implicitly.
    pub source: Option<ImplicitSource>,
    /// The family of the head or premise.
    pub family: Const,
    /// The argument's position, implicit ones included.
    pub argument: usize,
    /// The argument's mode.
    pub mode: Mode,
    /// Whether the variable has been matched, but only where that does not determine it.
    pub is_constrained: bool,
    /// The premise that computes it, too late.
    pub computed_by: Option<Site>,
    /// A variable in the assumptions of an earlier premise, which may have several values.
    pub chooses_context: Option<Name>,
}

/// A `_` that the clause has to compute.
#[derive(Clone, Debug)]
pub struct OpenGoal {
    /// Its place.
    pub span: Span,
}

/// The directive for which modes are checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// `%mode`.
    Modes,
    /// `%total`, which also needs a value for every variable.
    Totality,
    /// `%unique`, which has modes of its own.
    Uniqueness,
    /// A proof of termination that uses `%reduces`, which needs search to solve the equations that those speak of.
    Search,
}

/// The state of the mode check.
#[derive(Debug)]
pub(crate) struct Groundness {
    purpose: Purpose,
    pub(super) scope: Scope,
    /// The constrained variables for which a value is known to exist.
    pub(super) witnessed: FxHashSet<Id>,
    /// The variables that have been reported, each with the number of its fault.
    blamed: FxHashMap<Id, usize>,
    /// See [`Occurrence::chooses_context`].
    chooses_context: Option<Name>,
    /// Working memory.
    uses: Vec<Use>,
}

impl Groundness {
    pub(crate) fn new(purpose: Purpose) -> Self {
        Groundness {
            purpose,
            scope: Scope::default(),
            witnessed: FxHashSet::default(),
            blamed: FxHashMap::default(),
            chooses_context: None,
            uses: Vec::with_capacity(64),
        }
    }
}

/// A head or the conclusion of a premise.
#[derive(Clone, Copy)]
struct Atom<'s> {
    family: Const,
    args: Args,
    modes: &'s [Mode],
    /// The number of binders between the cursor and it.
    under: usize,
}

/// Which of an atom's arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Inputs,
    Outputs,
}

impl Side {
    fn has(self, mode: Mode) -> bool {
        match mode {
            Mode::Input => self == Side::Inputs,
            Mode::Output | Mode::UniqueOutput => self == Side::Outputs,
            Mode::Unrestricted => false,
        }
    }
}

impl Rules for Inspection<'_, '_, Groundness> {
    fn bind(&mut self, binder: Binder, is_assumption: bool) -> Checked {
        self.state.scope.bind(binder, if is_assumption { Status::Parameter } else { Status::Unique });
        Ok(())
    }

    fn clause(&mut self, ty: OpenTerm) -> Checked {
        self.clause_in(ty, None)
    }
}

impl<'s> Inspection<'_, 's, Groundness> {
    /// Checks a clause in these `modes`, or else in those of its family.
    fn clause_in(&mut self, ty: OpenTerm, modes: Option<&'s [Mode]>) -> Checked {
        let telescope = self.telescope(ty)?;
        let Some(head) = self.atom(telescope.atom, telescope.binders.len())? else { return Ok(()) };
        let head = Atom { modes: modes.unwrap_or(head.modes), ..head };
        let (outer, mark) = (self.state.scope.levels.len(), self.state.scope.mark());
        self.state.scope.reserve(telescope.binders.len());
        let own: Vec<Id> = telescope.binders.iter().map(|&each| self.state.scope.bind(each, Status::Free)).collect();
        self.learn(head, Side::Inputs, |_| Status::Unique)?;
        self.require_constrained(outer, head.under)?;
        for (position, premise) in telescope.premises() {
            self.state.scope.levels.truncate(outer + position);
            self.in_domain(position, |this| this.premise(premise, outer))?;
        }
        self.state.scope.levels.truncate(outer);
        self.state.scope.levels.extend(&own);
        self.require_solved(head)?;
        self.require_ground(head, Side::Outputs)?;
        if self.state.purpose == Purpose::Totality {
            let variables = own.into_iter().zip(&telescope.binders).filter(|(_, binder)| binder.dependent);
            self.require_values(variables.map(|(id, _)| id), head.under)?;
        }
        // An assumption may never be used, so what it would determine is not known afterwards.
        self.state.scope.undo(mark);
        self.state.scope.levels.truncate(outer);
        Ok(())
    }

    /// Reports a family that has no mode.
    fn atom(&mut self, atom: Option<(Const, Args)>, under: usize) -> Checked<Option<Atom<'s>>> {
        let Some((family, args)) = atom else { return Ok(None) };
        let (modes, requirement) = match self.state.purpose {
            Purpose::Uniqueness => (self.facts.unique(family), Requirement::Uniqueness),
            _ => (self.facts.modes(family), Requirement::Mode),
        };
        if modes.is_none() {
            self.report(under, Problem::Lacks(family, requirement))?;
        }
        Ok(modes.map(|modes| Atom { family, args, modes, under }))
    }

    /// A premise that a constraint domain proves, in the first of its modes whose inputs are ground, if one is.
    fn call_of_domain(&mut self, atom: Option<(Const, Args)>, under: usize) -> Checked<Option<Atom<'s>>> {
        let Some((family, args)) = atom.filter(|_| self.state.purpose != Purpose::Uniqueness) else { return Ok(None) };
        let mut calls =
            domains::modes(self.store.signature(), family).iter().map(|modes| Atom { family, args, modes, under });
        for call in calls.clone() {
            let mut is_ready = true;
            self.each_argument(call, Side::Inputs, |this, _, uses| {
                is_ready &= uses
                    .iter()
                    .all(|it| !matches!(this.state.scope.status(it.variable), Status::Free | Status::Constrained));
                Ok(())
            })?;
            if is_ready {
                return Ok(Some(call));
            }
        }
        Ok(calls.next())
    }

    /// The variables of its clause start at the level `outer`.
    fn premise(&mut self, ty: OpenTerm, outer: usize) -> Checked {
        let telescope = self.telescope(ty)?;
        let (callee, purpose) = (self.store.target(ty), self.state.purpose);
        // The variables in the assumptions, each with the family of its assumption.
        let mut in_context = Vec::new();
        for (position, &binder) in telescope.binders.iter().enumerate() {
            let assumed = self.store.target(binder.ty).filter(|&assumed| {
                matches!(purpose, Purpose::Totality | Purpose::Uniqueness)
                    && callee.is_some_and(|callee| self.facts.below_or_same(assumed, callee))
            });
            // Search uses only the assumptions that have no name, but a theorem counts on the others too.
            let is_relied_on = assumed.is_some_and(|assumed| match purpose {
                Purpose::Uniqueness => self.facts.unique(assumed).is_some(),
                _ => self.facts.is_total(assumed),
            });
            if !binder.dependent || is_relied_on {
                let faults = self.faults.len();
                self.in_domain(position, |this| this.assumption(binder.ty))?;
                if binder.dependent && self.faults.len() > faults && !self.may_use(callee, assumed)? {
                    self.faults.truncate(faults);
                    self.state.blamed.retain(|_, fault| *fault < faults);
                }
            }
            if assumed.is_some() {
                in_context.extend(self.uses(binder.ty)?.into_iter().map(|found| (found.variable, assumed)));
            }
            self.state.scope.bind(binder, Status::Parameter);
        }
        if purpose == Purpose::Totality {
            self.require_values(in_context.iter().map(|&(id, _)| id), telescope.binders.len())?;
        }
        let call = match self.call_of_domain(telescope.atom, telescope.binders.len())? {
            None => self.atom(telescope.atom, telescope.binders.len())?,
            call => call,
        };
        let Some(call) = call else {
            // Suppose that it determines everything, so that one mistake gives one message.
            self.state.scope.levels.truncate(self.state.scope.levels.len() - telescope.binders.len());
            self.uses(ty)?.iter().for_each(|found| self.state.scope.set(found.variable, Status::Unique));
            return Ok(());
        };
        let mut has_unique_inputs = self.require_ground(call, Side::Inputs)?;
        // A family is unique in each context, so the context is one more input.
        for (id, assumed) in in_context.into_iter().filter(|_| purpose == Purpose::Uniqueness) {
            if has_unique_inputs && self.state.scope.status(id) != Status::Unique && self.may_use(callee, assumed)? {
                has_unique_inputs = false;
                self.state.chooses_context = Some(self.state.scope.binder(id).name);
            }
        }
        let is_unique = |mode| purpose != Purpose::Uniqueness || has_unique_inputs && mode == Mode::UniqueOutput;
        self.learn(call, Side::Outputs, |mode| if is_unique(mode) { Status::Unique } else { Status::Ambiguous })?;
        self.require_solved(call)?;
        self.require_constrained(outer, call.under)
    }

    /// One of a family that keeps an earlier mode must suit every mode.
    fn assumption(&mut self, ty: OpenTerm) -> Checked {
        let assumed = written_family(self.store.signature(), ty).filter(|_| self.state.purpose == Purpose::Modes);
        if let Some(family) = assumed.filter(|&family| self.facts.runs_two_ways(family)) {
            let binders = self.telescope(ty)?.binders.len();
            if binders > 0 || self.uses(ty)?.iter().any(|it| self.state.scope.status(it.variable) != Status::Parameter)
            {
                return self.report(binders, Problem::TwoModes(family));
            }
        }
        self.clause_in(ty, assumed.and_then(|family| self.facts.first_kept_mode(family)))
    }

    /// An equation may still be postponed if it has an unknown other than in a pattern.
    fn require_solved(&mut self, atom: Atom<'_>) -> Checked {
        if self.state.purpose != Purpose::Search {
            return Ok(());
        }
        for claim in self.facts.reductions(atom.family).map(|it| &it.claim) {
            for &position in claim.smaller.leaves().into_iter().chain(claim.larger.leaves()) {
                let uses = self.uses(self.store.arg(atom.args, position))?;
                if uses.iter().any(|found| !found.is_strict && !self.state.scope.is_ground(found.variable)) {
                    return self.report(atom.under, Problem::Postponed(atom.family));
                }
            }
        }
        Ok(())
    }

    /// A function may discard its argument, so a match can succeed without a value for a variable in it.
    fn require_constrained(&mut self, outer: usize, under: usize) -> Checked {
        if self.state.purpose != Purpose::Totality || !self.state.scope.has_constrained {
            return Ok(());
        }
        let scope = &self.state.scope;
        let constrained = scope.levels[outer..].iter().copied().filter(|&id| scope.status(id) == Status::Constrained);
        self.require_values(constrained.collect::<Vec<_>>().into_iter(), under)
    }

    /// Whether a derivation of the premise's family can end in an assumption of the family `assumed`, or has a premise that can.
    fn may_use(&mut self, callee: Option<Const>, assumed: Option<Const>) -> Checked<bool> {
        callee.zip(assumed).map_or(Ok(true), |(callee, assumed)| may_call(self.store, self.facts, callee, assumed))
    }

    fn uses(&mut self, term: OpenTerm) -> Checked<Vec<Use>> {
        let mut uses = Vec::new();
        occurrences::collect(self.store, &self.state.scope, term, None, &mut uses)?;
        Ok(uses)
    }

    /// Calls `each` with the position of each argument on `side`, and the variables in it. Those that are [`Status::Unique`]
    /// are left out, unless `%unique` may take that back, or a fault is yet to learn what computes one.
    fn each_argument(
        &mut self,
        atom: Atom<'_>,
        side: Side,
        mut each: impl FnMut(&mut Self, usize, &[Use]) -> Checked,
    ) -> Checked {
        let except =
            (self.state.purpose != Purpose::Uniqueness && self.state.blamed.is_empty()).then_some(Status::Unique);
        let mut uses = std::mem::take(&mut self.state.uses);
        for position in (0..atom.args.len()).filter(|&at| atom.modes.get(at).is_some_and(|&mode| side.has(mode))) {
            uses.clear();
            occurrences::collect(
                self.store,
                &self.state.scope,
                self.store.arg(atom.args, position),
                except,
                &mut uses,
            )?;
            each(self, position, &uses)?;
        }
        self.state.uses = uses;
        Ok(())
    }

    /// The arguments on `side` are matched against ground terms, which gives their variables a `status` by mode.
    fn learn(&mut self, atom: Atom<'_>, side: Side, status: impl Fn(Mode) -> Status) -> Checked {
        self.each_argument(atom, side, |this, position, uses| {
            for &Use { variable, is_strict } in uses {
                if is_strict
                    && side == Side::Outputs
                    && let Some(fault) = this.state.blamed.remove(&variable)
                    && let Problem::NotGround(occurrence) = &mut this.faults[fault].problem
                {
                    occurrence.computed_by = Some(this.cursor.site(atom.under));
                }
                let scope = &mut this.state.scope;
                if is_strict {
                    scope.set(variable, status(atom.modes[position]));
                } else if scope.status(variable) == Status::Free {
                    scope.set(variable, Status::Constrained);
                }
            }
            Ok(())
        })
    }

    /// The arguments on `side` must be ground, and unique where their mode is `-1`. Gives whether all are unique.
    fn require_ground(&mut self, atom: Atom<'_>, side: Side) -> Checked<bool> {
        let (mut offenders, mut is_unique) = (Vec::new(), true);
        self.each_argument(atom, side, |this, position, uses| {
            for &Use { variable, .. } in uses {
                match this.state.scope.status(variable) {
                    Status::Unique | Status::Parameter => {}
                    Status::Ambiguous if atom.modes[position] != Mode::UniqueOutput => is_unique = false,
                    _ => offenders.push((variable, position)),
                }
            }
            Ok(())
        })?;
        if !offenders.is_empty() {
            self.blame(atom, &offenders)?;
        }
        Ok(is_unique)
    }

    /// Reports variables, each with the position of an argument. They count as ground from then on.
    fn blame(&mut self, atom: Atom<'_>, offenders: &[(Id, usize)]) -> Checked {
        let mut has_reported = false;
        for (id, position) in self.culprits(atom, offenders)? {
            let (occurrence, status) = (self.occurrence(id, atom, position), self.state.scope.status(id));
            let problem = match occurrence.source {
                Some(ImplicitSource::Hole(span)) if status == Status::Free => Problem::Hole(OpenGoal { span }),
                Some(ImplicitSource::Inferred(_)) if has_reported => continue,
                _ if status == Status::Ambiguous => Problem::NotUnique(occurrence),
                _ => Problem::NotGround(occurrence),
            };
            self.state.blamed.insert(id, self.faults.len());
            self.report(atom.under, problem)?;
            has_reported = true;
        }
        offenders.iter().for_each(|&(id, _)| self.state.scope.set(id, Status::Unique));
        Ok(())
    }

    /// The offending variables that are worth a message: each once, those that the user wrote first, and none that
    /// is only an index in the type of another.
    fn culprits(&mut self, atom: Atom<'_>, offenders: &[(Id, usize)]) -> Checked<Vec<(Id, usize)>> {
        let implicit = self.store.signature().entry(atom.family).implicit as usize;
        let mut culprits = offenders.to_vec();
        // An implicit output is the likelier surprise, and an explicit input the plainer one.
        let is_telling = |position: usize| (position < implicit) != (atom.modes[position] == Mode::Input);
        culprits
            .sort_by_key(|&(id, at)| (matches!(self.source(id), Some(ImplicitSource::Inferred(_))), !is_telling(at)));
        let mut seen = FxHashSet::default();
        culprits.retain(|&(id, _)| seen.insert(id));
        let mut indices = FxHashSet::default();
        for &(id, _) in &culprits {
            if !matches!(self.source(id), Some(ImplicitSource::Inferred(_))) {
                let (ty, level) = (self.state.scope.binder(id).ty, self.level(id)?);
                indices.extend(free_levels(self.store, ty, level)?.iter().map(|&at| self.state.scope.levels[at]));
            }
        }
        culprits.retain(|(id, _)| !indices.contains(id));
        Ok(culprits)
    }

    pub(super) fn level(&mut self, id: Id) -> Checked<usize> {
        self.meter().charge(1)?;
        Ok(self.state.scope.levels.partition_point(|&outer| outer < id))
    }

    /// The first variables to be bound are the implicit ones of the constant.
    fn source(&self, id: Id) -> Option<ImplicitSource> {
        self.store.signature().sources(self.cursor.owner).get(id).copied()
    }

    fn occurrence(&self, id: Id, atom: Atom<'_>, argument: usize) -> Occurrence {
        Occurrence {
            name: self.state.scope.binder(id).name,
            source: self.source(id),
            family: atom.family,
            argument,
            mode: atom.modes[argument],
            is_constrained: self.state.scope.status(id) == Status::Constrained,
            computed_by: None,
            chooses_context: self.state.chooses_context,
        }
    }
}

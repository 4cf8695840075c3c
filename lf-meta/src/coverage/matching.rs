//! Whether a goal is an instance of a clause.
//!
//! The goal's variables are rigid here, and the clause's are its de Bruijn indices, so nothing is instantiated. A first
//! pass compares rigid parts only and finds what to split. A second pass finds the clause's variables.

use lf_core::{Const, Limit, Metered, Name};
use lf_unify::{Args, Head, Meta, OpenTerm, Store, View};

use super::goal::{Conclusion, Goal};
use super::sketch::implicit_count;
use crate::telescope::{Cursor, Step};

/// What may cover a goal: a clause, an assumption of a block, or a premise.
#[derive(Clone, Debug)]
pub(super) struct Clause {
    /// The constant, unless it is an assumption.
    pub constant: Option<Const>,
    /// The arguments stand under the clause's variables, and then under the goal's local ones.
    pub args: Args,
    pub variables: u32,
    /// The position and the closed value of each variable that it mentions and that is not the clause's to choose.
    pub fixed: Vec<(usize, OpenTerm)>,
    /// The variables that may have no value, so that the clause applies only where matching finds one.
    pub required: Vec<usize>,
    /// Where a premise is in the constant's type.
    pub place: Option<Cursor>,
}

impl Clause {
    pub fn of_constant(store: &Store, constant: Const) -> Clause {
        Clause { constant: Some(constant), ..Clause::of_type(store, store.classifier(constant)) }
    }

    pub fn of_type(store: &Store, ty: OpenTerm) -> Clause {
        let Conclusion { binders, args } = Conclusion::of(store, ty);
        Clause { constant: None, args, variables: binders, fixed: Vec::new(), required: Vec::new(), place: None }
    }
}

/// How the rigid parts of a clause compare with a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    /// They differ. If the clause is a constant's, they do so in every instance of the goal.
    Clash,
    /// The goal has variables in their place.
    Blocked,
    /// They agree.
    Agrees,
}

/// The first pass.
pub(super) struct Comparison<'a> {
    /// Gains the goal's variables that stand where the clause is rigid.
    blockers: &'a mut Vec<Meta>,
    /// Look only at the arguments that the user writes.
    explicit_only: bool,
    /// How many heads have agreed.
    pub agreements: usize,
}

impl<'a> Comparison<'a> {
    pub fn of_all(blockers: &'a mut Vec<Meta>) -> Self {
        Comparison { blockers, explicit_only: false, agreements: 0 }
    }

    pub fn of_written(blockers: &'a mut Vec<Meta>) -> Self {
        Comparison { blockers, explicit_only: true, agreements: 0 }
    }

    pub fn fit(&mut self, store: &mut Store, clause: &Clause, goal: &Goal) -> Result<Fit, Limit> {
        let (before, hidden) = (self.blockers.len(), self.hidden(store, Head::Const(goal.family)));
        for &position in goal.examined.iter().filter(|&&position| position >= hidden) {
            let (pattern, term) = (store.arg(clause.args, position), store.arg(goal.conclusion.args, position));
            if !self.compatible(store, pattern, term, goal.conclusion.binders)? {
                self.blockers.truncate(before);
                return Ok(Fit::Clash);
            }
        }
        Ok(if self.blockers.len() > before { Fit::Blocked } else { Fit::Agrees })
    }

    fn hidden(&self, store: &Store, head: Head) -> usize {
        if self.explicit_only { implicit_count(store, head) } else { 0 }
    }

    #[inline]
    fn compatible(&mut self, store: &mut Store, pattern: OpenTerm, term: OpenTerm, depth: u32) -> Result<bool, Limit> {
        if pattern.as_var().is_some_and(|index| index >= depth) {
            return Ok(true);
        }
        store.descend(|store| match Pair::of(store, pattern, term, depth)? {
            Pair::Functions { pattern, term, .. } => self.compatible(store, pattern, term, depth + 1),
            Pair::Flexible { .. } | Pair::Operation { .. } => Ok(true),
            Pair::SameHead(Atoms { head, patterns, terms }) => {
                self.agreements += 1;
                for position in self.hidden(store, head)..patterns.len() {
                    if !self.compatible(store, store.arg(patterns, position), store.arg(terms, position), depth)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Pair::Different(Some(Head::Meta(variable))) => {
                self.blockers.push(variable);
                Ok(true)
            }
            Pair::Different(_) => Ok(false),
        })
    }
}

/// A part of a clause and a part of a goal, with definitions unfolded as far as it takes to compare them.
enum Pair {
    /// The bodies of two λs.
    Functions {
        name: Name,
        pattern: OpenTerm,
        term: OpenTerm,
    },
    /// The clause has its variable with this index, counted from outside the local binders.
    Flexible {
        index: u32,
        args: Args,
    },
    SameHead(Atoms),
    /// A domain's operator heads one of them, or both: then they are `alike`, though their arguments may differ.
    Operation {
        alike: Option<Atoms>,
    },
    /// The heads differ; this is the goal's.
    Different(Option<Head>),
}

/// One head with the clause's arguments and the goal's.
#[derive(Clone, Copy)]
struct Atoms {
    head: Head,
    patterns: Args,
    terms: Args,
}

impl Pair {
    #[inline]
    fn of(store: &mut Store, mut pattern: OpenTerm, mut term: OpenTerm, depth: u32) -> Result<Pair, Limit> {
        loop {
            pattern = store.whnf(pattern)?;
            let shape = store.view(pattern);
            if let View::App(Head::Var(index), args) = shape
                && index >= depth
            {
                return Ok(Pair::Flexible { index: index - depth, args });
            }
            term = store.whnf(term)?;
            let head = match (shape, store.view(term)) {
                (_, View::Lam { name, .. }) | (View::Lam { name, .. }, _) => {
                    let (pattern, term) = (store.at_new_variable(pattern)?, store.at_new_variable(term)?);
                    return Ok(Pair::Functions { name, pattern, term });
                }
                (View::App(first, patterns), View::App(head, terms))
                    if store.operation_of(pattern).or(store.operation_of(term)).is_some() =>
                {
                    return Ok(Pair::Operation { alike: (first == head).then_some(Atoms { head, patterns, terms }) });
                }
                (View::App(first, patterns), View::App(head, terms))
                    if first == head && patterns.len() == terms.len() =>
                {
                    return Ok(Pair::SameHead(Atoms { head, patterns, terms }));
                }
                (_, View::App(head, _)) => Some(head),
                _ => None,
            };
            if let Some(unfolded) = store.unfold(pattern)? {
                pattern = unfolded;
            } else if let Some(unfolded) = store.unfold(term)? {
                term = unfolded;
            } else {
                return Ok(Pair::Different(head));
            }
        }
    }
}

/// Why a goal is no instance of a clause.
#[derive(Clone, Debug)]
pub(super) struct Mismatch {
    pub cause: Cause,
    /// The part of the goal.
    pub term: OpenTerm,
    /// From the place up to the clause's conclusion.
    pub steps: Vec<Step>,
    /// The names of the λs around the place, innermost first.
    pub locals: Vec<Name>,
    /// The outermost implicit argument around the place.
    pub hidden: Option<Hidden>,
}

/// An implicit argument of a constant that the clause and the goal both apply.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hidden {
    pub constant: Const,
    pub position: usize,
    pub patterns: Args,
    pub terms: Args,
    /// The number of local variables around the application.
    pub depth: u32,
    /// The number of steps from it to the place of the mismatch.
    pub steps: usize,
}

/// What the clause has at a [`Mismatch`]. Variables are given by position, the outermost being 0.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    /// Another rigid term.
    Rigid(OpenTerm),
    /// A variable that stands for this closed term already.
    Taken(usize, OpenTerm),
    /// A variable that may not mention a local variable that the goal does.
    Independent(usize),
    /// A variable with arguments other than distinct local variables, and with no other occurrence to fix it.
    NotPattern(usize),
}

enum Stop {
    Mismatch(Box<Mismatch>),
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit)
    }
}

impl Stop {
    fn at(cause: Cause, term: OpenTerm) -> Stop {
        Stop::Mismatch(Box::new(Mismatch { cause, term, steps: Vec::new(), locals: Vec::new(), hidden: None }))
    }

    fn within(mut self, step: Step, local: Option<Name>) -> Stop {
        if let Stop::Mismatch(mismatch) = &mut self {
            mismatch.steps.push(step);
            mismatch.locals.extend(local);
        }
        self
    }
}

/// The second pass: `None` if the goal is an instance of the clause.
pub(super) fn mismatch(store: &mut Store, clause: &Clause, goal: &Goal) -> Result<Option<Box<Mismatch>>, Limit> {
    store.meter().charge(u64::from(clause.variables) / 8)?;
    let mut values = vec![None; clause.variables as usize];
    clause.fixed.iter().for_each(|&(variable, value)| values[variable] = Some(value));
    match (Matcher { values, bound: 0, waiting: false, impatient: false }).run(store, clause, goal) {
        Ok(()) => Ok(None),
        Err(Stop::Mismatch(mismatch)) => Ok(Some(mismatch)),
        Err(Stop::Limit(limit)) => Err(limit),
    }
}

struct Matcher {
    /// The closed value of each variable of the clause, outermost first.
    values: Vec<Option<OpenTerm>>,
    /// How many values have been found.
    bound: usize,
    /// Whether this round has passed over a variable that is not applied to a pattern.
    waiting: bool,
    /// Whether such a variable is a mismatch, because a whole round has found no new value.
    impatient: bool,
}

impl Matcher {
    fn run(&mut self, store: &mut Store, clause: &Clause, goal: &Goal) -> Result<(), Stop> {
        loop {
            let bound = self.bound;
            let atoms = Atoms { head: Head::Const(goal.family), patterns: clause.args, terms: goal.conclusion.args };
            for &position in &goal.examined {
                self.equate_argument(store, atoms, position, goal.conclusion.binders)?;
            }
            if !std::mem::take(&mut self.waiting) {
                let unfound = clause.required.iter().find(|&&variable| self.values[variable].is_none());
                return unfound.map_or(Ok(()), |&variable| Err(Stop::at(Cause::NotPattern(variable), OpenTerm::TYPE)));
            }
            self.impatient = self.bound == bound;
        }
    }

    fn equate(&mut self, store: &mut Store, pattern: OpenTerm, term: OpenTerm, depth: u32) -> Result<(), Stop> {
        if pattern == term && store.loose(pattern) <= depth {
            return Ok(());
        }
        // Most patterns are variables without arguments, which take a closed term or have taken this very one.
        if let Some(index) = pattern.as_var().and_then(|index| index.checked_sub(depth)) {
            let variable = self.values.len() - 1 - index as usize;
            match self.values[variable] {
                None if store.loose(term) == 0 => return self.bind(store, variable, Args::NONE, term, depth),
                Some(value) if value == term => return Ok(()),
                _ => {}
            }
        }
        store.descend(|store| match Pair::of(store, pattern, term, depth)? {
            Pair::Functions { name, pattern, term } => {
                self.equate(store, pattern, term, depth + 1).map_err(|stop| stop.within(Step::Body, Some(name)))
            }
            Pair::SameHead(atoms) => {
                (0..atoms.patterns.len()).try_for_each(|position| self.equate_argument(store, atoms, position, depth))
            }
            Pair::Different(_) => Err(Stop::at(Cause::Rigid(pattern), term)),
            Pair::Operation { alike } => match (self.instance(store, pattern, depth)?, alike) {
                (Some(instance), _) if store.equal(instance, term)? => Ok(()),
                (None, _) if !self.impatient => {
                    self.waiting = true;
                    Ok(())
                }
                (None, Some(atoms)) => (0..atoms.patterns.len())
                    .try_for_each(|position| self.equate_argument(store, atoms, position, depth)),
                _ => Err(Stop::at(Cause::Rigid(pattern), term)),
            },
            Pair::Flexible { index, args } => {
                let variable = self.values.len() - 1 - index as usize;
                let Some(value) = self.values[variable] else { return self.bind(store, variable, args, term, depth) };
                let instance = store.apply_lifted(value, 0, args)?;
                self.equate(store, instance, term, depth).map_err(|stop| match stop {
                    Stop::Mismatch(_) => Stop::at(Cause::Taken(variable, value), term),
                    limit => limit,
                })
            }
        })
    }

    #[inline]
    fn equate_argument(&mut self, store: &mut Store, atoms: Atoms, position: usize, depth: u32) -> Result<(), Stop> {
        let Atoms { head, patterns, terms } = atoms;
        self.equate(store, store.arg(patterns, position), store.arg(terms, position), depth).map_err(|stop| {
            let mut stop = stop.within(Step::Argument(position as u32), None);
            if let (Stop::Mismatch(mismatch), Head::Const(constant)) = (&mut stop, head)
                && position < implicit_count(store, head)
            {
                mismatch.hidden =
                    Some(Hidden { constant, position, patterns, terms, depth, steps: mismatch.steps.len() });
            }
            stop
        })
    }

    /// `pattern` with the values of its variables, if they all have one.
    fn instance(&self, store: &mut Store, pattern: OpenTerm, depth: u32) -> Result<Option<OpenTerm>, Limit> {
        for (index, value) in (depth..).zip(self.values.iter().rev()) {
            if value.is_none() && store.occurs(index, pattern)? {
                return Ok(None);
            }
        }
        let values = self.values.iter().map(|value| value.unwrap_or(OpenTerm::TYPE));
        let values: Vec<_> = values.chain((0..depth).rev().map(OpenTerm::var)).collect();
        store.instantiate(pattern, &values).map(Some)
    }

    /// `variable args = term`, where `variable` has no value yet.
    fn bind(&mut self, store: &mut Store, variable: usize, args: Args, term: OpenTerm, depth: u32) -> Result<(), Stop> {
        let mut value = term;
        if !args.is_empty() || store.loose(term) > 0 {
            let Some(renaming) = self.inverse(store, args, depth)? else {
                self.waiting = true;
                return if self.impatient { Err(Stop::at(Cause::NotPattern(variable), term)) } else { Ok(()) };
            };
            for (index, renamed) in (0..).zip(renaming.iter().rev()) {
                if renamed.is_none() && store.occurs(index, term)? {
                    return Err(Stop::at(Cause::Independent(variable), term));
                }
            }
            // A variable that does not occur may still be an argument that a solved metavariable discards.
            let renaming: Vec<OpenTerm> =
                renaming.into_iter().map(|index| index.map_or(OpenTerm::TYPE, OpenTerm::var)).collect();
            value = store.substitute(term, &renaming, args.len() as u32)?;
            value = (0..args.len()).fold(value, |body, _| store.lam(Name::NONE, body));
        }
        self.values[variable] = Some(value);
        self.bound += 1;
        Ok(())
    }

    /// If `args` are distinct local variables: for each local, outermost first, its index under a λ for each argument.
    fn inverse(&mut self, store: &mut Store, args: Args, depth: u32) -> Result<Option<Vec<Option<u32>>>, Limit> {
        store.meter().charge(u64::from(depth))?;
        let mut renaming = vec![None; depth as usize];
        for position in 0..args.len() {
            let arg = self.with_known_head(store, store.arg(args, position), depth)?;
            let Some(index) = store.as_variable(arg)?.filter(|&index| index < depth) else { return Ok(None) };
            if renaming[(depth - 1 - index) as usize].replace((args.len() - 1 - position) as u32).is_some() {
                return Ok(None);
            }
        }
        Ok(Some(renaming))
    }

    /// Replaces the head of `pattern` while it is a variable with a value.
    fn with_known_head(&self, store: &mut Store, mut pattern: OpenTerm, depth: u32) -> Result<OpenTerm, Limit> {
        while let View::App(Head::Var(index), args) = store.view(pattern)
            && let Some(index) = index.checked_sub(depth)
            && let Some(value) = self.values[self.values.len() - 1 - index as usize]
        {
            store.meter().charge(1)?;
            pattern = store.apply_lifted(value, 0, args)?;
        }
        Ok(pattern)
    }
}

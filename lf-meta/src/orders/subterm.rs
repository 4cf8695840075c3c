//! The subterm order on closed terms.
//!
//! A function is as large as its body. `M` is within `[x] N` if it is within `N` with something for `x`: a parameter,
//! or any term of a family that cannot contain `M`'s. Neither changes the number of constructors of `M`'s family and
//! of those mutually subordinate to it, and that number is what decreases. That of a lower family may grow, so a
//! comparison that is given for one family says nothing yet of the parts of its smaller side.

use lf_core::{Const, Meter, Metered, Name};
use lf_syntax::directive::Relation;
use lf_unify::{Args, Context, Head, Meaning, OpenTerm, Param, Store, View};
use rustc_hash::FxHashMap;

use super::reliance::{Lemma, Reliance};
use crate::inhabit::{is_unsolved, unifies};
use crate::inspection::Checked;
use crate::opening::parameter;
use crate::tables::Facts;
use crate::telescope::argument_type;

/// The steps that marking, unifying at the head and undoing are worth.
const ATTEMPT_COST: u64 = 16;

/// What a variable stands for. It is kept as the origin of the store's parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    /// Any term.
    Unknown,
    /// A variable of the context.
    Parameter,
}

impl Variable {
    pub(super) fn fresh(self, store: &mut Store<'_>, name: Name, ty: OpenTerm) -> Checked<OpenTerm> {
        store.origin = self as u32;
        parameter(store, name, ty)
    }
}

/// A closed object.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand {
    pub(super) term: OpenTerm,
    /// Its type, if it is a function.
    function_type: Option<OpenTerm>,
}

impl Operand {
    pub(super) fn argument(store: &mut Store<'_>, head: Head, args: Args, position: usize) -> Checked<Operand> {
        let term = store.whnf(store.arg(args, position))?;
        let View::Lam { .. } = store.view(term) else { return Ok(Operand { term, function_type: None }) };
        let head_type = store.head_type(Context::EMPTY, head)?;
        Ok(Operand { term, function_type: Some(argument_type(store, head_type, args, position)?) })
    }

    pub(super) fn arguments(store: &mut Store<'_>, head: Head, args: Args) -> Checked<Vec<Operand>> {
        (0..args.len()).map(|position| Operand::argument(store, head, args, position)).collect()
    }

    /// The name and type of its argument, if it is a function.
    pub(super) fn domain(self, store: &mut Store<'_>) -> Checked<Option<(Name, OpenTerm)>> {
        let (Some(ty), View::Lam { name, .. }) = (self.function_type, store.view(self.term)) else { return Ok(None) };
        Ok(if let Some(View::Pi { domain, .. }) = store.as_pi(ty)? { Some((name, domain)) } else { None })
    }

    pub(super) fn apply(self, store: &mut Store<'_>, value: OpenTerm) -> Checked<Operand> {
        let term = store.apply(self.term, &[value])?;
        let term = store.whnf(term)?;
        let function_type = match (self.function_type, store.view(term)) {
            (Some(ty), View::Lam { .. }) => match store.as_pi(ty)? {
                Some(View::Pi { body, .. }) => Some(store.instantiate(body, &[value])?),
                _ => None,
            },
            _ => None,
        };
        Ok(Operand { term, function_type })
    }

    pub(super) fn family(self, store: &mut Store<'_>) -> Checked<Option<Const>> {
        let ty = match (self.function_type, store.view(self.term)) {
            (Some(ty), _) => ty,
            (None, View::App(head, _)) => store.head_type(Context::EMPTY, head)?,
            (None, _) => return Ok(None),
        };
        Ok(store.target(ty))
    }
}

/// Whether two types differ at most in their indices, which the premise that gives an equation may make equal.
fn have_one_shape(store: &mut Store<'_>, one: OpenTerm, other: OpenTerm) -> Checked<bool> {
    let mut pending = vec![(one, other)];
    while let Some((one, other)) = pending.pop() {
        store.meter().charge(1)?;
        match (store.as_pi(one)?, store.as_pi(other)?) {
            (Some(View::Pi { domain, body, .. }), Some(View::Pi { domain: its_domain, body: its_body, .. })) => {
                pending.extend([(domain, its_domain), (body, its_body)]);
            }
            (None, None) if store.target(one) == store.target(other) => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

/// A given comparison that cannot be taken apart. Only in an equation can `larger` be a function.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    smaller: Operand,
    relation: Relation,
    larger: Operand,
    /// Where it comes from.
    lemma: Lemma,
    /// A chain of comparisons needs each link once at most.
    is_in_use: bool,
}

impl Link {
    pub(super) fn new(smaller: Operand, relation: Relation, larger: Operand, lemma: Lemma) -> Link {
        Link { smaller, relation, larger, lemma, is_in_use: false }
    }
}

/// Compares terms, with the help of some links.
pub(super) struct Subterms<'p, 's> {
    pub(super) store: &'p mut Store<'s>,
    facts: Facts<'s>,
    pub(super) reliance: &'p mut Reliance,
    /// A lower family for which the comparison must hold too.
    measure: Option<Const>,
    pub(super) links: Vec<Link>,
    /// The positions of the links, by the variable at the head of a side from which they lead, if there is one.
    starts: FxHashMap<Option<Param>, Vec<usize>>,
    /// The metavariables, put for bound variables, that must come out as parameters.
    renamings: Vec<OpenTerm>,
}

impl Metered for Subterms<'_, '_> {
    fn meter(&mut self) -> &mut Meter {
        self.store.meter()
    }
}

impl<'p, 's> Subterms<'p, 's> {
    pub(super) fn new(
        store: &'p mut Store<'s>,
        facts: Facts<'s>,
        reliance: &'p mut Reliance,
        measure: Option<Const>,
    ) -> Self {
        Subterms {
            store,
            facts,
            reliance,
            measure,
            links: Vec::new(),
            starts: FxHashMap::default(),
            renamings: Vec::new(),
        }
    }

    fn variable_of(&self, operand: Operand) -> Option<Param> {
        if let View::App(Head::Param(variable), _) = self.store.view(operand.term) { Some(variable) } else { None }
    }

    /// The keys of a link among the `starts`.
    fn sides(&self, link: Link) -> impl Iterator<Item = Option<Param>> + use<> {
        let back = (link.relation == Relation::Equal).then(|| self.variable_of(link.smaller));
        back.into_iter().chain([self.variable_of(link.larger)])
    }

    pub(super) fn add_link(&mut self, link: Link) {
        self.sides(link).for_each(|side| self.starts.entry(side).or_default().push(self.links.len()));
        self.links.push(link);
    }

    /// Keeps the first `count` links.
    pub(super) fn drop_links(&mut self, count: usize) {
        for link in self.links.split_off(count) {
            self.sides(link).for_each(|side| _ = self.starts.entry(side).or_default().pop());
        }
    }

    /// The positions of the links that may lead on from `operand`, in order.
    fn links_from(&self, operand: Operand) -> Vec<usize> {
        let (signature, variable) = (self.store.signature(), self.variable_of(operand));
        let is_constructor = |it| signature.entry(it).meaning == Meaning::Declared && !signature.is_operator(it);
        let is_constructed =
            matches!(self.store.view(operand.term), View::App(Head::Const(it), _) if is_constructor(it));
        if variable.is_none() && !is_constructed {
            return (0..self.links.len()).collect();
        }
        let keys = variable.map(Some).into_iter().chain([None]);
        let mut positions: Vec<usize> = keys.filter_map(|key| self.starts.get(&key)).flatten().copied().collect();
        positions.sort_unstable();
        positions.dedup();
        positions
    }

    pub(super) fn compare(&mut self, mut smaller: Operand, relation: Relation, larger: Operand) -> Checked<bool> {
        let mark = self.store.mark();
        let holds = if relation == Relation::Equal {
            self.equal(smaller, larger)? && self.is_admissibly_solved()?
        } else {
            while let Some((name, domain)) = smaller.domain(self.store)? {
                let parameter = Variable::Parameter.fresh(self.store, name, domain)?;
                smaller = smaller.apply(self.store, parameter)?;
            }
            let family = smaller.family(self.store)?;
            self.within(smaller, family, relation == Relation::Less, larger)?
        };
        self.store.undo(mark);
        Ok(holds)
    }

    /// The head and arguments of a term whose head no substitution can change.
    pub(super) fn constructed(&self, term: OpenTerm) -> Option<(Head, Args)> {
        match self.store.view(term) {
            _ if self.store.operation_of(term).is_some() => None,
            View::App(head, args) if matches!(head, Head::Const(_)) || self.is_parameter(head) => Some((head, args)),
            _ => None,
        }
    }

    fn is_parameter(&self, head: Head) -> bool {
        matches!(head, Head::Param(param) if self.store.param_origin(param) == Variable::Parameter as u32)
    }

    /// What may replace a bound variable of type `domain` without making a term of `family` larger.
    pub(super) fn admissible(&self, domain: OpenTerm, family: Option<Const>) -> Option<Variable> {
        let (bound, family) = (self.store.target(domain)?, family?);
        let kind = if self.facts.below_or_same(self.measured(family), bound) {
            Variable::Parameter
        } else {
            Variable::Unknown
        };
        self.facts.below_or_same(bound, family).then_some(kind)
    }

    /// The family whose constructors must not grow in number, where the smaller side belongs to `family`.
    fn measured(&self, family: Const) -> Const {
        self.measure.filter(|&measure| self.facts.below_or_same(measure, family)).unwrap_or(family)
    }

    /// What a link needs of its lemma to compare objects of `family`, if that is more than the lemma's own check shows.
    fn stronger_lemma(&mut self, link: Link, family: Option<Const>) -> Checked<Option<Lemma>> {
        let (Some(own), Some(family)) = (link.smaller.family(self.store)?, family) else { return Ok(None) };
        let measure = self.measured(family);
        let is_lower = link.relation != Relation::Equal && !self.facts.below_or_same(own, measure);
        Ok(is_lower.then_some(Lemma { measure: Some(measure), ..link.lemma }))
    }

    /// Runs one alternative, and takes back its effects if it fails.
    fn attempt(&mut self, alternative: impl FnOnce(&mut Self) -> Checked<bool>) -> Checked<bool> {
        let (mark, renamings) = (self.store.mark(), self.renamings.len());
        self.store.audit()?;
        self.meter().charge(ATTEMPT_COST)?;
        let holds = self.deeper(alternative)?;
        if !holds {
            self.store.undo(mark);
            self.renamings.truncate(renamings);
        }
        Ok(holds)
    }

    /// `small ≤ large`, or `<` if `is_strict`, where `small` is no function and belongs to `family`.
    fn within(&mut self, small: Operand, family: Option<Const>, is_strict: bool, mut large: Operand) -> Checked<bool> {
        let renamings = self.renamings.len();
        let holds = self.attempt(|this| {
            while let Some((name, domain)) = large.domain(this.store)? {
                let Some(kind) = this.admissible(domain, family) else { return Ok(false) };
                let value = this.store.fresh(Context::EMPTY, name, domain)?;
                this.renamings.extend((kind == Variable::Parameter).then_some(value));
                large = large.apply(this.store, value)?;
            }
            if !is_strict
                && large.family(this.store)? == family
                && this.attempt(|this| Ok(this.equal(small, large)? && this.is_admissibly_solved()?))?
            {
                return Ok(true);
            }
            if let Some((head, args)) = this.constructed(large.term) {
                // The explicit arguments come last, and are the likeliest.
                for position in (0..args.len()).rev() {
                    let part = Operand::argument(this.store, head, args, position)?;
                    if this.within(small, family, false, part)? {
                        return Ok(true);
                    }
                }
            }
            this.by_link(large, family, |this, relation, below| {
                this.within(small, family, is_strict && relation != Relation::Less, below)
            })
        });
        self.renamings.truncate(renamings);
        holds
    }

    fn equal(&mut self, left: Operand, right: Operand) -> Checked<bool> {
        let domain = left.domain(self.store)?;
        if domain.is_some() != right.domain(self.store)?.is_some() {
            return Ok(false);
        }
        if unifies(self.store, left.term, right.term)? {
            return Ok(true);
        }
        if self.links.is_empty() {
            return Ok(false);
        }
        if let Some((name, domain)) = domain {
            return self.attempt(|this| {
                let parameter = Variable::Parameter.fresh(this.store, name, domain)?;
                let (left, right) = (left.apply(this.store, parameter)?, right.apply(this.store, parameter)?);
                this.equal(left, right)
            });
        }
        let through = |this: &mut Self, from, to| {
            this.by_link(from, None, |this, relation, same| Ok(relation == Relation::Equal && this.equal(to, same)?))
        };
        Ok(self.attempt(|this| this.equal_parts(left, right))?
            || through(self, right, left)?
            || through(self, left, right)?)
    }

    fn equal_parts(&mut self, left: Operand, right: Operand) -> Checked<bool> {
        let (View::App(head, left), View::App(other, right)) =
            (self.store.view(left.term), self.store.view(right.term))
        else {
            return Ok(false);
        };
        if head != other {
            return Ok(false);
        }
        for position in 0..left.len() {
            let left = Operand::argument(self.store, head, left, position)?;
            let right = Operand::argument(self.store, head, right, position)?;
            if !self.equal(left, right)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `rest` succeeds on something that a link puts below `large`, or makes equal to it.
    fn by_link(
        &mut self,
        large: Operand,
        family: Option<Const>,
        rest: impl Fn(&mut Self, Relation, Operand) -> Checked<bool>,
    ) -> Checked<bool> {
        for position in if self.links.is_empty() { Vec::new() } else { self.links_from(large) } {
            let link @ Link { smaller, relation, larger, is_in_use, .. } = self.links[position];
            let stronger = self.stronger_lemma(link, family)?;
            if stronger.is_some_and(|lemma| !self.reliance.allows(lemma)) {
                continue;
            }
            let directions = [(smaller, larger), (larger, smaller)];
            let count = if relation == Relation::Equal { 2 } else { 1 };
            self.meter().charge(1)?;
            for &(mut below, mut above) in directions.iter().take(count).filter(|_| !is_in_use) {
                self.links[position].is_in_use = true;
                let holds = self.attempt(|this| {
                    // Equal functions have equal instances.
                    while let Some((name, domain)) = above.domain(this.store)? {
                        // A `%reduces` without derivations may equate terms of different types.
                        let Some((_, other)) = below.domain(this.store)? else { return Ok(false) };
                        if !have_one_shape(this.store, domain, other)? {
                            return Ok(false);
                        }
                        let value = this.store.fresh(Context::EMPTY, name, domain)?;
                        (below, above) = (below.apply(this.store, value)?, above.apply(this.store, value)?);
                    }
                    Ok(above.family(this.store)? == large.family(this.store)?
                        && unifies(this.store, above.term, large.term)?
                        && rest(this, relation, below)?)
                });
                self.links[position].is_in_use = false;
                if holds? {
                    stronger.into_iter().for_each(|lemma| self.reliance.note_use(lemma));
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether unification has left no equation open, and has put only parameters where it had to.
    fn is_admissibly_solved(&mut self) -> Checked<bool> {
        for position in 0..self.renamings.len() {
            self.meter().charge(1)?;
            let value = self.renamings[position];
            let is_parameter = self.store.as_head(value)?.is_some_and(|head| self.is_parameter(head));
            if !is_parameter && !is_unsolved(self.store, value)? {
                return Ok(false);
            }
        }
        Ok(self.store.constraints()?.is_empty())
    }
}

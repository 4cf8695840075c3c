//! Splitting a variable into the heads that an object of its type can have.

use std::cell::RefCell;

use lf_core::{Const, Limit, Metered, Name};
use lf_totality::tables::Sieve;
use lf_unify::{Args, BlockInstance, Context, Head, Meaning, Meta, OpenTerm, Store, View};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::goal::{Binder, Conclusion, binders};
use super::sifting::{MANY, sift};
use super::variables::GoalVariables;
use super::{Solutions, solve};
use crate::tables::{Block, Facts};

/// The steps that it takes to prepare a split, or to enter one case, whatever their size.
const OVERHEAD: u64 = 24;

/// The variables that the Πs of a type bind.
pub(super) struct Locals {
    binders: Vec<(Binder, Option<Const>)>,
    context: Context,
}

impl Locals {
    pub fn of(store: &mut Store, ty: OpenTerm) -> Locals {
        let binders: Vec<_> = binders(store, ty).map(|binder| (binder, store.target(binder.domain))).collect();
        let extend = |context, (binder, _): &(Binder, _)| store.extend(context, binder.name, binder.domain);
        Locals { context: binders.iter().fold(Context::EMPTY, extend), binders }
    }

    /// `{locals} body`
    pub fn quantify(&self, store: &mut Store, body: OpenTerm) -> OpenTerm {
        self.binders.iter().rfold(body, |body, (binder, _)| store.pi(binder.name, binder.domain, body))
    }

    /// A new variable of type `ty`, which depends on the locals that subordination lets occur in it.
    pub fn fresh(&self, store: &mut Store, facts: &Facts, name: Name, ty: OpenTerm) -> Result<OpenTerm, Limit> {
        if self.binders.is_empty() {
            return store.fresh(Context::EMPTY, name, ty);
        }
        store.meter().charge(self.binders.len() as u64)?;
        let target = store.target(ty);
        let may_occur = |family: Option<Const>| family.zip(target).is_none_or(|(a, b)| facts.below_or_same(a, b));
        let mut context = self.context;
        if !self.binders.iter().all(|&(_, family)| may_occur(family)) {
            context = self.binders.iter().fold(Context::EMPTY, |outer, &(Binder { name, domain, .. }, family)| {
                if may_occur(family) {
                    store.extend(outer, name, domain)
                } else {
                    store.extend_hidden(outer, name, domain)
                }
            });
        }
        store.fresh(context, name, ty)
    }
}

/// The head of one case of a split.
#[derive(Clone, Copy, Debug)]
pub enum Choice {
    /// A declared constant.
    Constant(Const),
    /// One of the variable's own arguments, by index.
    Local(u32),
    /// The assumption at this position of some instance of the block.
    Assumption(Block, usize),
}

impl Choice {
    /// Where it comes among the cases of a split.
    pub(crate) fn place(self) -> (u8, u32, usize) {
        match self {
            Choice::Constant(constant) => (0, constant.0, 0),
            Choice::Local(index) => (1, index, 0),
            Choice::Assumption(block, position) => (2, block.name.0, position),
        }
    }

    /// The head. An assumption belongs to a new instance of its block.
    pub fn head(self, store: &mut Store) -> Result<Head, Limit> {
        Ok(match self {
            Choice::Constant(constant) => Head::Const(constant),
            Choice::Local(index) => Head::Var(index),
            Choice::Assumption(block, position) => {
                let param = any_instance(store, block)?.params().nth(position);
                Head::Param(param.expect("an instance has a parameter for each assumption"))
            }
        })
    }
}

/// The conclusions of the clauses of each large family that one check has split.
pub(super) type Sieves = RefCell<FxHashMap<Const, Sieve<Args>>>;

/// A variable that is about to be split.
pub struct Site<'a> {
    facts: &'a Facts<'a>,
    pub(super) variable: Meta,
    locals: Locals,
    /// Its atomic type, under the locals.
    ty: OpenTerm,
    pub(super) family: Const,
    pub(super) sieves: Option<&'a Sieves>,
}

impl<'a> Site<'a> {
    /// `None` if the variable's type does not end in a declared family, or ends in a constraint domain's, which has
    /// endlessly many cases.
    pub fn new(store: &mut Store, facts: &'a Facts<'a>, variable: Meta) -> Result<Option<Site<'a>>, Limit> {
        store.meter().charge(OVERHEAD)?;
        let raised = store.meta_type(variable)?;
        let locals = Locals::of(store, raised);
        let ty = locals.binders.last().map_or(raised, |(binder, _)| binder.body);
        let View::App(Head::Const(family), _) = store.view(ty) else { return Ok(None) };
        let declared = store.signature().entry(family).meaning == Meaning::Declared;
        Ok((declared && !store.signature().is_domain_constant(family)).then_some(Site {
            facts,
            variable,
            locals,
            ty,
            family,
            sieves: None,
        }))
    }

    /// The cases that are not empty. `None` if unification cannot tell for one of them.
    pub fn cases(&self, store: &mut Store, world: &[Block]) -> Result<Option<Vec<Choice>>, Limit> {
        self.cases_while(store, world, |_, _| Ok(true))
    }

    /// As [`Site::cases`], if there are fewer than `bound`.
    pub fn few_cases(&self, store: &mut Store, world: &[Block], bound: usize) -> Result<Option<Vec<Choice>>, Limit> {
        self.cases_while(store, world, |_, count| Ok(count < bound))
    }

    /// As [`Site::cases`], if there are fewer than `bound` and none can contain another object of the same family. Such
    /// splits cannot go on for ever.
    pub fn finite_cases(&self, store: &mut Store, world: &[Block], bound: usize) -> Result<Option<Vec<Choice>>, Limit> {
        self.cases_while(store, world, |store, count| Ok(count < bound && !self.is_recursive(store)?))
    }

    fn cases_while(
        &self,
        store: &mut Store,
        world: &[Block],
        mut acceptable: impl FnMut(&mut Store, usize) -> Result<bool, Limit>,
    ) -> Result<Option<Vec<Choice>>, Limit> {
        let mut cases = Vec::new();
        let mark = store.mark();
        for choice in self.choices(store, world)? {
            let go_on = match self.enter(store, choice)? {
                Solutions::None => true,
                Solutions::Unknown => false,
                Solutions::Found => {
                    cases.push(choice);
                    acceptable(store, cases.len())?
                }
            };
            store.undo(mark);
            if !go_on {
                return Ok(None);
            }
        }
        Ok(Some(cases))
    }

    /// Every head of the right family, but for constants whose types plainly differ.
    fn choices(&self, store: &mut Store, world: &[Block]) -> Result<Vec<Choice>, Limit> {
        let (mut choices, args) = (Vec::new(), Conclusion::of(store, self.ty).args);
        let (all, mut sifted) = (self.facts.clauses(self.family), None::<Vec<Const>>);
        if let Some(sieves) = self.sieves.filter(|_| all.len() > MANY) {
            let rows = || all.iter().map(|&clause| Conclusion::of(store, store.classifier(clause)).args).collect();
            let mut sieves = sieves.borrow_mut();
            let sieve = sieves.entry(self.family).or_insert_with(|| Sieve::new(rows()));
            sifted = Some(sift(store, sieve, args, 0..args.len())?.into_iter().map(|number| all[number]).collect());
        }
        for &constant in sifted.as_deref().unwrap_or(all) {
            let entry = store.signature().entry(constant);
            let conclusion = Conclusion::of(store, entry.classifier);
            store.meter().charge(1 + u64::from(conclusion.binders) / 4)?;
            if entry.meaning == Meaning::Declared && !any_apart(store, conclusion.args, args)? {
                choices.push(Choice::Constant(constant));
            }
        }
        let locals = (0..).zip(self.locals.binders.iter().rev());
        choices.extend(locals.filter(|(_, local)| local.1 == Some(self.family)).map(|(index, _)| Choice::Local(index)));
        store.meter().charge(8 * world.len() as u64)?;
        for &block in world {
            choices.extend(
                assumptions(store, block, self.family).map(|(position, _)| Choice::Assumption(block, position)),
            );
        }
        Ok(choices)
    }

    /// Refines the goal to one case: the variable becomes the head, applied to new variables.
    pub(super) fn enter(&self, store: &mut Store, choice: Choice) -> Result<Solutions, Limit> {
        store.meter().charge(OVERHEAD)?;
        let head = choice.head(store)?;
        let head_type = store.head_type(self.locals.context, head)?;
        let (mut walk, mut args) = (store.walk(head_type), SmallVec::<[_; 32]>::new());
        while let Some((name, domain)) = store.next_domain(&mut walk, &args)? {
            args.push(self.locals.fresh(store, self.facts, name, domain)?);
        }
        let ty = store.rest(walk, &args)?;
        let object = store.app(head, &args);
        store.assign(self.variable, object);
        // New variables come first, so that they are solved by old ones, whose names then last.
        solve(store, [(ty, self.ty)])
    }

    /// Refines the goal to one case. False if that is empty, or unification cannot tell; the caller then undoes the store.
    pub fn enters(&self, store: &mut Store, choice: Choice) -> Result<bool, Limit> {
        Ok(self.enter(store, choice)? == Solutions::Found)
    }

    fn is_recursive(&self, store: &mut Store) -> Result<bool, Limit> {
        let Some(object) = store.solution(self.variable) else { return Ok(true) };
        let parts = GoalVariables::of_term(store, object)?.variables;
        let family_of = |part| store.target(store.meta_typing(part).1);
        Ok(parts
            .into_iter()
            .any(|part| family_of(part).is_none_or(|other| self.facts.below_or_same(self.family, other))))
    }
}

/// Whether the variable's family has no indices, and a constructor that can contain another object of it. That rules
/// out a finite split of most variables at once.
pub(super) fn is_plainly_recursive(store: &mut Store, facts: &Facts, variable: Meta) -> bool {
    let View::App(Head::Const(family), args) = store.view(store.meta_typing(variable).1) else { return false };
    let recurs = |&constant: &Const| {
        let entry = store.signature().entry(constant);
        entry.meaning == Meaning::Declared
            && binders(store, entry.classifier).any(|part| store.target(part.domain) == Some(family))
    };
    args.is_empty() && facts.clauses(family).iter().take(MANY).any(recurs)
}

/// The assumptions of `block` that are for `family`, with their positions.
pub(super) fn assumptions<'a>(
    store: &'a Store,
    block: Block,
    family: Const,
) -> impl Iterator<Item = (usize, Binder)> + 'a {
    let all = binders(store, block.telescope).skip(block.some).enumerate();
    all.filter(move |(_, assumption)| store.target(assumption.domain) == Some(family))
}

/// An instance of `block` that unification may yet identify with any other. Its label is the block's name.
fn any_instance(store: &mut Store, block: Block) -> Result<BlockInstance, Limit> {
    let (mut rest, mut some) = (block.telescope, Vec::with_capacity(block.some));
    while some.len() < block.some
        && let View::Pi { name, domain, body, .. } = store.view(rest)
    {
        let ty = store.instantiate(domain, &some)?;
        some.push(store.fresh(Context::EMPTY, name, ty)?);
        rest = body;
    }
    store.new_block(block.name.0, &some, rest)
}

fn any_apart(store: &mut Store, patterns: Args, terms: Args) -> Result<bool, Limit> {
    for position in 0..patterns.len().min(terms.len()) {
        if apart(store, store.arg(patterns, position), store.arg(terms, position))? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether no instances of the two are equal, to judge by the constructors at the top of `pattern`. It builds
/// nothing, and spares unification most of the constants of a family.
#[inline]
pub(super) fn apart(store: &mut Store, pattern: OpenTerm, term: OpenTerm) -> Result<bool, Limit> {
    let View::App(Head::Const(constant), patterns) = store.view(pattern) else { return Ok(false) };
    let term = store.whnf(term)?;
    let signature = store.signature();
    let is_declared =
        |constant| signature.entry(constant).meaning == Meaning::Declared && !signature.is_operator(constant);
    match store.view(term) {
        _ if !is_declared(constant) => Ok(false),
        View::App(Head::Const(other), terms) if other == constant => {
            store.descend(|store| any_apart(store, patterns, terms))
        }
        View::App(Head::Const(other), _) => Ok(is_declared(other)),
        View::App(Head::Var(_) | Head::Param(_), _) => Ok(true),
        _ => Ok(false),
    }
}

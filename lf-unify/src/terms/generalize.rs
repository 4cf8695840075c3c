//! Abstraction: the unknowns that are left in some terms become bound variables.

use lf_core::{Const, Limit, Meter, Metered, Name};

use super::node::{Arena, Arenas};
use super::store::AUDIT_INTERVAL;
use super::{Context, Head, OpenTerm, Signature, Store, View, Walk};

/// Terms under a list of variables, which need no store: they outlive [`Store::undo`], and can go to another thread.
#[derive(Clone, Debug, Default)]
pub struct Generalized {
    pub(crate) arena: Arena,
    pub(crate) variables: Vec<Variable>,
    pub(crate) terms: Vec<OpenTerm>,
    /// Whether they were made under [`Store::folds`].
    pub(crate) is_folded: bool,
}

/// A variable that stands for an unknown.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    /// The unknown's name.
    pub name: Name,
    /// Its type, under the variables before it.
    pub ty: OpenTerm,
    /// The metavariable or parameter that it was.
    pub unknown: Head,
}

/// Why terms cannot be generalised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeneralizeError {
    /// The type of this unknown depends on the unknown itself.
    Cycle(Head),
    /// A limit was reached.
    Limit(Limit),
}

impl From<Limit> for GeneralizeError {
    fn from(limit: Limit) -> Self {
        GeneralizeError::Limit(limit)
    }
}

impl Generalized {
    /// The metavariable or parameter that each variable was, in order.
    pub fn unknowns(&self) -> impl ExactSizeIterator<Item = Head> + '_ {
        self.variables.iter().map(|variable| variable.unknown)
    }

    /// The variables' names, in order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = Name> + '_ {
        self.variables.iter().map(|variable| variable.name)
    }

    /// A variable's name, and the family at the end of its type.
    pub fn variable(&self, signature: &Signature, position: usize) -> (Name, Option<Const>) {
        let Variable { name, ty, .. } = self.variables[position];
        (name, Arenas { shared: signature.arena(), scratch: &self.arena }.final_head(ty))
    }

    /// The number of Πs in a variable's type.
    pub fn arity(&self, signature: &Signature, position: usize) -> usize {
        let arenas = Arenas { shared: signature.arena(), scratch: &self.arena };
        let body = |&ty: &OpenTerm| if let View::Pi { body, .. } = arenas.view(ty) { Some(body) } else { None };
        std::iter::successors(body(&self.variables[position].ty), body).count()
    }

    /// The variables, by position, that are by themselves arguments of a constant in the written part of the first term's
    /// conclusion, each with the name of that argument in the constant's classifier. The outermost come first.
    pub fn stated_names(&self, signature: &Signature) -> Vec<(usize, Name)> {
        let arenas = Arenas { shared: signature.arena(), scratch: &self.arena };
        let (mut names, mut pending) = (Vec::new(), vec![(self.terms[0], self.variables.len())]);
        let under_binders = |(mut term, mut depth)| loop {
            match arenas.view(term) {
                View::Pi { body, .. } | View::Lam { body, .. } => (term, depth) = (body, depth + 1),
                view => return (view, depth),
            }
        };
        // A term that shares its parts would take far more turns than it has nodes.
        for _ in 0..=self.arena.size() {
            let Some(next) = pending.pop() else { break };
            let (View::App(Head::Const(constant), args), depth) = under_binders(next) else { continue };
            let args = arenas.args(args);
            for (&arg, name) in args.iter().zip(signature.binder_names(constant)).filter(|it| it.1 != Name::NONE) {
                if let (View::App(Head::Var(index), own), inner) = under_binders((arg, depth))
                    && own.len() == inner - depth
                    && inner - 1 - (index as usize) < self.variables.len()
                {
                    names.push((inner - 1 - index as usize, name));
                }
            }
            // What lies in the signature is closed, and may be shared.
            let written =
                args.iter().skip(signature.entry(constant).implicit as usize).filter(|arg| !arg.is_permanent());
            pending.extend(written.rev().map(|&arg| (arg, depth)));
        }
        names
    }

    /// Renames a variable.
    pub fn rename(&mut self, position: usize, name: Name) {
        self.variables[position].name = name;
    }
}

impl Store<'_> {
    /// Abstracts closed terms over their unknowns, in the order of first occurrence, each after those in its type. A
    /// metavariable becomes a function of its context. Constraints are not looked at.
    pub fn generalize(&mut self, terms: &[OpenTerm]) -> Result<Generalized, GeneralizeError> {
        let (metas, params) = (vec![UNSEEN; self.own.metas.len()], vec![UNSEEN; self.own.params.len()]);
        self.meter().charge((metas.len() + params.len()) as u64 / 16)?;
        let (serial, emission) = (self.serial(), self.serial());
        let general = Generalized { is_folded: self.folds, ..Generalized::default() };
        let mut job = Generalizer {
            store: self,
            metas,
            params,
            general,
            used: Vec::with_capacity(32),
            serial,
            emission,
            product: emission,
            next_audit: LARGEST_TREE,
        };
        job.general.arena.reserve(USUAL_SIZE);
        job.general.variables.reserve(job.params.len());
        terms.iter().try_for_each(|&term| job.collect(term))?;
        for &term in terms {
            let term = job.emit(term, job.general.variables.len() as u32)?;
            job.general.terms.push(term);
        }
        Ok(job.general)
    }

    /// Copies generalised terms into this store: the variables, and the terms under them.
    pub fn restore(&mut self, general: &Generalized) -> (Vec<Variable>, Vec<OpenTerm>) {
        let moved = self.own.arena.append(&general.arena);
        let variables = general.variables.iter().map(|&variable| Variable { ty: moved.term(variable.ty), ..variable });
        (variables.collect(), general.terms.iter().map(|&term| moved.term(term)).collect())
    }
}

/// Room for so many nodes spares most declarations any reallocation.
const USUAL_SIZE: usize = 256;
/// A larger result may consist of copies.
const LARGEST_TREE: usize = 4096;
const UNSEEN: u32 = u32::MAX;
const IN_PROGRESS: u32 = u32::MAX - 1;

struct Generalizer<'a, 's> {
    store: &'a mut Store<'s>,
    /// For each unknown, the position of its variable. A solved metavariable has 0 once its solution has been collected.
    metas: Vec<u32>,
    params: Vec<u32>,
    general: Generalized,
    /// For each binder around the term being emitted, whether its variable has occurred.
    used: Vec<bool>,
    /// The serials of the two walks, and of the innermost Π, on whose variable and outer ones `used` matters.
    serial: u64,
    emission: u64,
    product: u64,
    next_audit: usize,
}

impl Metered for Generalizer<'_, '_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self.store.meter()
    }
}

impl Generalizer<'_, '_> {
    #[inline(always)]
    fn position(&mut self, unknown: Head) -> Option<&mut u32> {
        match unknown {
            Head::Meta(meta) => Some(&mut self.metas[meta.0 as usize]),
            Head::Param(param) => Some(&mut self.params[param.0 as usize]),
            Head::Const(_) | Head::Var(_) => None,
        }
    }

    #[inline(always)]
    fn has_collected(&mut self, unknown: Head) -> bool {
        self.position(unknown).is_some_and(|position| *position < IN_PROGRESS)
    }

    /// Gives a variable to each unknown in the normal form of `term`.
    #[inline(always)]
    fn collect(&mut self, term: OpenTerm) -> Result<(), GeneralizeError> {
        if !term.has_unknowns() || term.as_unknown().is_some_and(|unknown| self.has_collected(unknown)) {
            return Ok(());
        }
        self.collect_once(term)
    }

    fn collect_once(&mut self, term: OpenTerm) -> Result<(), GeneralizeError> {
        // A solution and its renamings have the same unknowns.
        if let View::App(head @ Head::Meta(meta), args) = self.store.view(term)
            && let Some(solution) = self.store.solution(meta)
            && self.store.args(args).iter().all(|arg| arg.as_var().is_some())
            && (self.store.is_plain || args.is_empty())
        {
            self.meter().charge(args.len() as u64 / 4)?;
            if !self.has_collected(head) {
                self.deeper(|this| this.collect(solution))?;
                self.set_position(head, 0);
            }
            return Ok(());
        }
        let walk = Walk::Once { serial: self.serial, depth: 0 };
        let Err(began) = self.store.recall(term, |_| walk) else { return Ok(()) };
        self.deeper(|this| this.collect_parts(term))?;
        self.store.remember(began, term, |_| walk, term);
        Ok(())
    }

    #[inline]
    fn collect_parts(&mut self, term: OpenTerm) -> Result<(), GeneralizeError> {
        let term = self.store.whnf_for_output(term)?;
        match self.store.view(term) {
            View::Type => Ok(()),
            View::Pi { domain, body, .. } => self.collect(domain).and_then(|()| self.collect(body)),
            View::Lam { body, .. } => self.collect(body),
            View::App(head, args) => {
                match self.position(head).copied() {
                    Some(UNSEEN) => self.add_variable(head)?,
                    Some(IN_PROGRESS) => return Err(GeneralizeError::Cycle(head)),
                    _ => {}
                }
                for position in 0..args.len() {
                    self.collect(self.store.arg(args, position))?;
                }
                Ok(())
            }
        }
    }

    #[inline(never)]
    fn add_variable(&mut self, unknown: Head) -> Result<(), GeneralizeError> {
        self.set_position(unknown, IN_PROGRESS);
        let ty = self.store.head_type(Context::EMPTY, unknown)?;
        self.collect(ty)?;
        let position = self.general.variables.len() as u32;
        let ty = self.emit(ty, position)?;
        self.set_position(unknown, position);
        self.general.variables.push(Variable { name: self.store.unknown_name(unknown), ty, unknown });
        Ok(())
    }

    fn set_position(&mut self, unknown: Head, position: u32) {
        if let Some(slot) = self.position(unknown) {
            *slot = position;
        }
    }

    /// Copies the normal form of a collected term out of the store, under the first `variables` variables.
    #[inline(always)]
    fn emit(&mut self, term: OpenTerm, variables: u32) -> Result<OpenTerm, Limit> {
        let term = if term.has_unknowns() { self.store.whnf_for_output(term)? } else { term };
        match (term.as_unknown(), term.as_var()) {
            (Some(unknown), _) => Ok(OpenTerm::leaf(self.emit_head(unknown, variables))),
            (_, Some(index)) => Ok(OpenTerm::leaf(self.emit_head(Head::Var(index), variables))),
            _ if term.is_permanent() && !term.is_open() => Ok(term),
            _ => self.emit_once(term, variables),
        }
    }

    #[inline(never)]
    fn emit_once(&mut self, term: OpenTerm, variables: u32) -> Result<OpenTerm, Limit> {
        let (emission, product, depth) = (self.emission, self.product, self.used.len() as u32 + variables);
        let walk = |_: &Store<'_>| Walk::Once {
            serial: if term.is_open() { product } else { emission },
            depth: if term.is_ground() { 0 } else { depth },
        };
        self.store.recall(term, walk).or_else(|began| {
            let emitted = self.deeper(
                #[inline(always)]
                |this| this.emit_parts(term, variables),
            )?;
            self.store.remember(began, term, walk, emitted);
            Ok(emitted)
        })
    }

    #[inline(always)]
    fn emit_head(&mut self, head: Head, variables: u32) -> Head {
        let depth = self.used.len() as u32;
        match (head, self.position(head).copied()) {
            (_, Some(position)) => Head::Var(depth + variables - 1 - position),
            (Head::Var(index), None) if index < depth => {
                self.used[(depth - 1 - index) as usize] = true;
                head
            }
            _ => head,
        }
    }

    #[inline(always)]
    fn emit_parts(&mut self, term: OpenTerm, variables: u32) -> Result<OpenTerm, Limit> {
        let view = match self.store.view(term) {
            View::Type => View::Type,
            View::Pi { name, domain, body, .. } => {
                let domain = self.emit(domain, variables)?;
                let outer = std::mem::replace(&mut self.product, self.store.serial());
                let (body, dependent) = self.emit_under_binder(body, variables)?;
                self.product = outer;
                View::Pi { name, domain, body, dependent }
            }
            View::Lam { name, body } => View::Lam { name, body: self.emit_under_binder(body, variables)?.0 },
            View::App(head, args) => {
                let (head, args) =
                    (self.emit_head(head, variables), self.general.arena.push_args(self.store.args(args)));
                for position in 0..args.len() {
                    let arg = self.emit(self.general.arena.own_arg(args, position), variables)?;
                    self.general.arena.set_arg(args, position, arg);
                }
                self.meter().charge(args.len() as u64)?;
                View::App(head, args)
            }
        };
        if self.general.arena.size() > self.next_audit {
            self.next_audit = self.general.arena.size() + AUDIT_INTERVAL;
            self.store.begin_remembering();
            // Adding it to a signature and packing it for the kernel will take as much again, each.
            self.store.audit_with(4 * self.general.arena.bytes())?;
        }
        Ok(self.general.arena.push(self.store.signature().arena(), view))
    }

    fn emit_under_binder(&mut self, body: OpenTerm, variables: u32) -> Result<(OpenTerm, bool), Limit> {
        self.used.push(false);
        let body = self.emit(body, variables)?;
        Ok((body, self.used.pop() == Some(true)))
    }
}

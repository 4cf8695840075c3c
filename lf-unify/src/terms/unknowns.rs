//! Metavariables, which unification solves, and parameters, which it does not.

use lf_core::{Limit, Name};
use smallvec::SmallVec;

use super::store::Change;
use super::{Args, Context, Head, Meta, OpenTerm, Param, Store, View};

/// `context ⊢ ?X : ty`, where `ty` is atomic. An occurrence has an argument for each visible variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MetaEntry {
    context: Context,
    ty: OpenTerm,
    name: Name,
    origin: u32,
    /// In the context of the visible variables.
    pub(crate) solution: Option<OpenTerm>,
    pub(crate) last_waiter: Option<u32>,
    /// Whether an occurs check has ever passed it.
    pub(crate) is_watched: bool,
    /// See [`Store::is_mentioned`].
    pub(crate) is_mentioned: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ParamEntry {
    ty: OpenTerm,
    name: Name,
    origin: u32,
    block: Option<u32>,
    /// The parameter of another block instance, which this one turned out to be.
    pub(crate) merged: Option<Param>,
    /// The last occurs check that looked at the type.
    pub(crate) visited: u64,
}

/// An unknown instance of a context block: parameters that unification may identify with those of another instance.
#[derive(Clone, Copy, Debug)]
pub struct BlockInstance {
    /// The caller's number for the block. Only instances with equal labels can be the same.
    pub label: u32,
    /// The closed terms that instantiate the block's `some` variables.
    pub some: Args,
    first: u32,
    len: u32,
}

impl BlockInstance {
    /// The parameters, in order.
    pub fn params(self) -> impl ExactSizeIterator<Item = Param> {
        (self.first..self.first + self.len).map(Param)
    }

    /// The position of one of the parameters.
    pub fn position(self, param: Param) -> usize {
        (param.0 - self.first) as usize
    }
}

impl Store<'_> {
    /// The most general η-long object of type `ty` in `context`: `[x̄] ?X Γ x̄`.
    #[inline]
    pub fn fresh(&mut self, context: Context, name: Name, ty: OpenTerm) -> Result<OpenTerm, Limit> {
        if let Some(View::Pi { name: bound, domain, body, .. }) = self.as_pi(ty)? {
            let inner = self.extend(context, bound, domain);
            return self.fresh_function(inner, name, bound, body);
        }
        let (spine, origin) = (self.spine(context)?, self.origin);
        let meta = Meta(self.own.metas.len() as u32);
        self.own.metas.push(MetaEntry {
            context,
            ty,
            name,
            origin,
            solution: None,
            last_waiter: None,
            is_watched: false,
            is_mentioned: false,
        });
        Ok(self.make(View::App(Head::Meta(meta), spine)))
    }

    #[inline(never)]
    fn fresh_function(&mut self, inner: Context, name: Name, bound: Name, ty: OpenTerm) -> Result<OpenTerm, Limit> {
        let body = self.descend(|store| store.fresh(inner, name, ty))?;
        Ok(self.lam(bound, body))
    }

    /// Applies something of type `ty` to as many fresh objects as it takes: gives them, and the atomic type.
    pub fn fresh_spine(&mut self, context: Context, ty: OpenTerm) -> Result<(Vec<OpenTerm>, OpenTerm), Limit> {
        let (mut walk, mut args) = (self.walk(ty), Vec::new());
        while let Some((name, domain)) = self.next_domain(&mut walk, &args)? {
            args.push(self.fresh(context, name, domain)?);
        }
        let target = self.rest(walk, &args)?;
        Ok((args, target))
    }

    /// The closed type of a metavariable, with a Π for each of its arguments.
    pub fn meta_type(&mut self, meta: Meta) -> Result<OpenTerm, Limit> {
        let MetaEntry { context, ty, .. } = self.own.metas[meta.0 as usize];
        if context == Context::EMPTY {
            return Ok(ty);
        }
        let visible = self.visible_bindings(context);
        let levels: SmallVec<[u32; 8]> = visible.iter().map(|&(level, _)| level).collect();
        let mut raised = self.strengthen(ty, self.depth(context), &levels)?;
        for (count, &(level, binding)) in visible.iter().enumerate().rev() {
            let domain = self.strengthen(binding.ty, level, &levels[..count])?;
            raised = self.pi(binding.name, domain, raised);
        }
        Ok(raised)
    }

    /// The context in which a metavariable was made, and its atomic type there.
    pub fn meta_typing(&self, meta: Meta) -> (Context, OpenTerm) {
        let entry = &self.own.metas[meta.0 as usize];
        (entry.context, entry.ty)
    }

    /// The name that a metavariable was given.
    pub fn meta_name(&self, meta: Meta) -> Name {
        self.own.metas[meta.0 as usize].name
    }

    /// What [`Store::origin`] was when a metavariable was made.
    pub fn meta_origin(&self, meta: Meta) -> u32 {
        self.own.metas[meta.0 as usize].origin
    }

    /// The solution of a metavariable. Its free variables stand for the arguments, the last being 0.
    #[inline]
    pub fn solution(&self, meta: Meta) -> Option<OpenTerm> {
        self.own.metas[meta.0 as usize].solution
    }

    /// Solves an unsolved metavariable without any check; see [`Store::solution`]. The constraints that wait for it
    /// are tried at the end of the next [`Store::unify`], or by [`Store::propagate`].
    #[inline]
    pub fn assign(&mut self, meta: Meta, solution: OpenTerm) {
        let entry = &mut self.own.metas[meta.0 as usize];
        debug_assert!(entry.solution.is_none());
        entry.solution = Some(solution);
        let next = entry.last_waiter;
        if entry.is_watched {
            self.own.memo.next_generation();
        }
        self.own.trail.push(Change::Solved(meta));
        if next.is_some() {
            self.wake(next);
        }
    }

    #[cold]
    fn wake(&mut self, mut next: Option<u32>) {
        let start = self.own.woken.len();
        while let Some(waiter) = next.map(|waiter| self.own.waiters[waiter as usize]) {
            self.own.woken.push(waiter.constraint);
            next = waiter.previous;
        }
        // As in Twelf, the latest constraint is tried first.
        self.own.woken[start..].reverse();
    }

    /// A new parameter of the closed type `ty`. [`Store::expand`] makes a term of it.
    pub fn new_param(&mut self, name: Name, ty: OpenTerm) -> Param {
        self.own.params.push(ParamEntry { ty, name, origin: self.origin, block: None, merged: None, visited: 0 });
        Param(self.own.params.len() as u32 - 1)
    }

    /// A new instance of a block, with a parameter for each Π of `declarations`, whose free variables stand for `some`.
    pub fn new_block(&mut self, label: u32, some: &[OpenTerm], declarations: OpenTerm) -> Result<BlockInstance, Limit> {
        let (first, block) = (self.own.params.len() as u32, self.own.blocks.len() as u32);
        let (mut values, mut rest) = (some.to_vec(), declarations);
        while let View::Pi { name, domain, body, .. } = self.view(rest) {
            let ty = self.instantiate(domain, &values)?;
            let param = self.new_param(name, ty);
            self.own.params[param.0 as usize].block = Some(block);
            values.push(self.expand(Head::Param(param), Args::NONE, ty)?);
            rest = body;
        }
        let len = self.own.params.len() as u32 - first;
        let instance = BlockInstance { label, some: self.make_args(some), first, len };
        self.own.blocks.push(instance);
        Ok(instance)
    }

    /// The closed type of a parameter.
    #[inline]
    pub fn param_type(&self, param: Param) -> OpenTerm {
        self.own.params[param.0 as usize].ty
    }

    /// Whether `term` is a parameter without arguments that leads to no other unknown.
    #[inline]
    pub(crate) fn is_lone_param(&self, term: OpenTerm) -> bool {
        let is_lone = |entry: &ParamEntry| entry.block.is_none() && !entry.ty.has_unknowns();
        matches!(term.as_unknown(), Some(Head::Param(param)) if is_lone(&self.own.params[param.0 as usize]))
    }

    /// The name that a parameter was given.
    pub fn param_name(&self, param: Param) -> Name {
        self.own.params[param.0 as usize].name
    }

    /// What [`Store::origin`] was when a parameter was made.
    pub fn param_origin(&self, param: Param) -> u32 {
        self.own.params[param.0 as usize].origin
    }

    /// The name of a metavariable or parameter.
    pub fn unknown_name(&self, unknown: Head) -> Name {
        match unknown {
            Head::Meta(meta) => self.meta_name(meta),
            Head::Param(param) => self.param_name(param),
            Head::Const(_) | Head::Var(_) => Name::NONE,
        }
    }

    /// The block instance that a parameter belongs to.
    pub fn param_block(&self, param: Param) -> Option<BlockInstance> {
        self.own.params[param.0 as usize].block.map(|block| self.own.blocks[block as usize])
    }
}

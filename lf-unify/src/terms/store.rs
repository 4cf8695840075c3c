//! Scratch space for terms with unknowns, which can be rolled back.

use lf_core::{Const, Limit, Meter, Metered, Name};

use super::context::Scope;
use super::memo::Memo;
use super::mentions::Mentions;
use super::node::{Arena, Arenas, Extent};
use super::unknowns::{BlockInstance, MetaEntry, ParamEntry};
use super::{Args, Context, Head, Meta, OpenTerm, Param, Signature, View};
use crate::unify::{Constraint, PendingInequality, Postponed, Waiter};

/// Nodes and arguments made between two looks at the memory limit.
pub(super) const AUDIT_INTERVAL: usize = 1 << 14;
/// Ids run out at twice this many nodes, arguments or unknowns, in a store or in a signature.
const MAX_SIZE: usize = 1 << 27;

/// A change to something that may be older than the last mark.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Solved(Meta),
    Merged(Param),
    Awaited(Meta),
    Discharged(u32),
    SpineCached(Context),
}

/// The buffers of a [`Store`], which can serve one store after another.
#[derive(Clone, Debug, Default)]
pub struct StoreBuffers {
    pub(crate) arena: Arena,
    pub(crate) scopes: Vec<Scope>,
    pub(crate) metas: Vec<MetaEntry>,
    pub(crate) params: Vec<ParamEntry>,
    pub(crate) blocks: Vec<BlockInstance>,
    pub(crate) postponed: Vec<Postponed>,
    pub(crate) waiters: Vec<Waiter>,
    pub(crate) woken: Vec<u32>,
    pub(crate) inequalities: Vec<PendingInequality>,
    /// The positions of those that have not been checked against the others.
    pub(crate) unchecked: Vec<usize>,
    pub(crate) trail: Vec<Change>,
    /// The variables of the patterns being inverted.
    pub(crate) patterns: Vec<u32>,
    pub(crate) memo: Memo,
    pub(crate) mentions: Mentions,
}

/// A state of a store to which it can return.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    arena: Extent,
    scopes: u32,
    metas: u32,
    params: u32,
    blocks: u32,
    postponed: u32,
    waiters: u32,
    trail: u32,
    memo: u32,
}

/// Terms, contexts, metavariables and constraints over one signature.
#[derive(Clone, Debug)]
pub struct Store<'s> {
    signature: &'s Signature,
    meter: Meter,
    pub(crate) own: StoreBuffers,
    next_audit: usize,
    /// How many walks have been given a [`Store::serial`].
    pub(crate) serials: u64,
    /// That of the substitution under way, if its values are no stored list.
    pub(crate) substitution: u64,
    /// The postponed equation on which unification has just failed, if it was one.
    pub(crate) failed: Option<Constraint>,
    /// The caller's own number for what it is working on. New unknowns and constraints record it.
    pub origin: u32,
    /// Whether the signature has no domain and nothing folded.
    pub(crate) is_plain: bool,
    /// Postpone an equation that only probably has no solution, so that every failure is certain.
    pub postpone_doubts: bool,
    /// Carry out the operations of domains in solutions, and in terms that are shown or generalised.
    pub evaluates: bool,
    /// Do without canonical forms: nothing is η-expanded, and terms may mention abbreviations.
    pub folds: bool,
    /// Once the meter has counted more work than this, a store that grows reports [`Limit::Work`].
    pub patience: u64,
}

impl Metered for Store<'_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}

impl<'s> Store<'s> {
    /// An empty store.
    pub fn new(signature: &'s Signature, meter: Meter) -> Self {
        Self::reusing(signature, meter, StoreBuffers::default())
    }

    /// An empty store in the buffers of an earlier one.
    pub fn reusing(signature: &'s Signature, meter: Meter, mut own: StoreBuffers) -> Self {
        own.trail.clear();
        own.patterns.clear();
        let mut store = Store {
            signature,
            meter,
            own,
            next_audit: AUDIT_INTERVAL,
            serials: 0,
            substitution: 0,
            failed: None,
            origin: 0,
            is_plain: signature.domains().is_empty() && !signature.has_folded(),
            postpone_doubts: false,
            evaluates: false,
            folds: false,
            patience: u64::MAX,
        };
        store.undo(Mark::default());
        store
    }

    /// Gives back the meter and the buffers.
    pub fn into_parts(self) -> (Meter, StoreBuffers) {
        (self.meter, self.own)
    }

    /// The signature.
    #[inline]
    pub fn signature(&self) -> &'s Signature {
        self.signature
    }

    /// The steps of the current task.
    #[inline]
    pub(crate) fn work(&self) -> u64 {
        self.meter.work()
    }

    #[inline]
    pub(crate) fn arenas(&self) -> Arenas<'_> {
        Arenas { shared: self.signature.arena(), scratch: &self.own.arena }
    }

    /// The outermost constructor as it was built. [`Store::whnf`] first if a metavariable may have been solved.
    #[inline(always)]
    pub fn view(&self, term: OpenTerm) -> View {
        self.arenas().view(term)
    }

    /// The arguments.
    #[inline]
    pub fn args(&self, args: Args) -> &[OpenTerm] {
        self.arenas().args(args)
    }

    /// One argument, counted from 0.
    #[inline]
    pub fn arg(&self, args: Args, position: usize) -> OpenTerm {
        self.arenas().arg(args, position)
    }

    /// A bound above every free index of the term: 0 if it is closed.
    #[inline]
    pub fn loose(&self, term: OpenTerm) -> u32 {
        self.arenas().loose(term)
    }

    /// Whether the term mentions a parameter or a metavariable, even a solved one.
    #[inline]
    pub fn has_unknowns(&self, term: OpenTerm) -> bool {
        term.has_unknowns()
    }

    /// The term with this outermost constructor.
    #[inline(always)]
    pub fn make(&mut self, view: View) -> OpenTerm {
        self.own.arena.push(self.signature.arena(), view)
    }

    /// Stores a list of arguments.
    #[inline]
    pub fn make_args(&mut self, args: &[OpenTerm]) -> Args {
        self.own.arena.push_args(args)
    }

    /// `head args`
    pub fn app(&mut self, head: Head, args: &[OpenTerm]) -> OpenTerm {
        let args = self.make_args(args);
        self.make(View::App(head, args))
    }

    /// `{name : domain} body`
    pub fn pi(&mut self, name: Name, domain: OpenTerm, body: OpenTerm) -> OpenTerm {
        let dependent = self.loose(body) > 0;
        self.make(View::Pi { name, domain, body, dependent })
    }

    /// `[name] body`
    pub fn lam(&mut self, name: Name, body: OpenTerm) -> OpenTerm {
        self.make(View::Lam { name, body })
    }

    /// The type or kind of a constant.
    #[inline]
    pub fn classifier(&self, constant: Const) -> OpenTerm {
        self.signature.entry(constant).classifier
    }

    /// The declared family at the end of a type; `None` for a kind.
    pub fn target(&self, ty: OpenTerm) -> Option<Const> {
        self.arenas().final_head(ty).and_then(|family| self.signature.entry(family).target)
    }

    /// Whether a classifier is a kind.
    pub fn is_kind(&self, mut classifier: OpenTerm) -> bool {
        while let View::Pi { body, .. } = self.view(classifier) {
            classifier = body;
        }
        classifier == OpenTerm::TYPE
    }

    /// The results of `each` on the arguments.
    #[inline(always)]
    pub fn map_args<E>(
        &mut self,
        args: Args,
        mut each: impl FnMut(&mut Self, OpenTerm) -> Result<OpenTerm, E>,
    ) -> Result<Args, E> {
        let mapped = self.copy_args(args);
        for position in 0..args.len() {
            let arg = each(self, self.own.arena.own_arg(mapped, position))?;
            self.own.arena.set_arg(mapped, position, arg);
        }
        Ok(mapped)
    }

    /// A copy of a list, whose arguments can still be set.
    #[inline]
    pub(crate) fn copy_args(&mut self, args: Args) -> Args {
        self.meter.charge(args.len() as u64 / 4).ok(); // The next step reports it.
        self.own.arena.copy_args(self.signature.arena(), args)
    }

    /// Runs one level of a recursion that builds terms: [`Metered::deeper`], with the store's size held to the limit.
    #[inline(always)]
    pub fn descend<T, E: From<Limit>>(&mut self, level: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        self.audit()?;
        self.deeper(level)
    }

    /// Holds the store's size to the memory limit. Cheap unless it has grown.
    #[inline]
    pub fn audit(&mut self) -> Result<(), Limit> {
        if self.size() > self.next_audit { self.audit_with(0) } else { Ok(()) }
    }

    #[inline]
    fn size(&self) -> usize {
        self.own.arena.size() + self.own.scopes.len() + self.own.metas.len()
    }

    /// Holds the size of the store and its signature, with `extra` bytes of the caller's, to the memory limit.
    #[cold]
    pub fn audit_with(&mut self, extra: usize) -> Result<(), Limit> {
        if self.size().max(self.signature.arena().size()) + self.own.metas.len() + self.own.params.len() > MAX_SIZE {
            return Err(Limit::Memory);
        }
        if self.meter.work() > self.patience {
            return Err(Limit::Work);
        }
        self.next_audit = self.size() + AUDIT_INTERVAL;
        // A buffer that doubles may take twice its contents.
        self.meter.hold(2 * (self.bytes() + self.signature.bytes()) + extra)
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        let own = &self.own;
        own.arena.bytes()
            + size_of_val(&own.scopes[..])
            + size_of_val(&own.metas[..])
            + size_of_val(&own.params[..])
            + size_of_val(&own.postponed[..])
            + size_of_val(&own.waiters[..])
            + own.inequalities.len() * PendingInequality::BYTES
            + size_of_val(&own.trail[..])
            + own.memo.bytes()
            + own.mentions.bytes()
    }

    /// The present state.
    #[inline]
    pub fn mark(&self) -> Mark {
        let own = &self.own;
        Mark {
            arena: own.arena.extent(),
            scopes: own.scopes.len() as u32,
            metas: own.metas.len() as u32,
            params: own.params.len() as u32,
            blocks: own.blocks.len() as u32,
            postponed: own.postponed.len() as u32,
            waiters: own.waiters.len() as u32,
            trail: own.trail.len() as u32,
            memo: own.memo.len() as u32,
        }
    }

    /// Returns to `mark`. Every term, context and unknown made since then is gone, as is every later mark.
    pub fn undo(&mut self, mark: Mark) {
        let own = &mut self.own;
        for change in own.trail.drain(mark.trail as usize..).rev() {
            match change {
                Change::Solved(meta) => own.metas[meta.0 as usize].solution = None,
                Change::Merged(param) => own.params[param.0 as usize].merged = None,
                Change::Awaited(meta) => {
                    let last = &mut own.metas[meta.0 as usize].last_waiter;
                    *last = last.and_then(|waiter| own.waiters[waiter as usize].previous);
                }
                Change::Discharged(constraint) => own.postponed[constraint as usize].discharged = false,
                Change::SpineCached(context) => own.scopes[context.position()].spine = None,
            }
        }
        if own.memo.len() > mark.memo as usize {
            own.memo.truncate(mark.memo as usize);
        }
        own.mentions.rewind(mark.trail as usize, mark.params as usize);
        own.arena.truncate(mark.arena);
        own.scopes.truncate(mark.scopes as usize);
        own.metas.truncate(mark.metas as usize);
        own.params.truncate(mark.params as usize);
        own.blocks.truncate(mark.blocks as usize);
        own.postponed.truncate(mark.postponed as usize);
        own.waiters.truncate(mark.waiters as usize);
        own.woken.clear();
        own.unchecked.clear();
        while own.inequalities.pop_if(|pending| pending.constraint >= mark.postponed).is_some() {}
        self.failed = None;
    }
}

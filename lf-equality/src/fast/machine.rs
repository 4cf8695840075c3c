//! The state that the judgments share: terms, the context, the arenas and the meter.

use super::definitions::Effort;
use super::digest::Digest;
use super::environment::Env;
use super::erasure::SimpleType;
use super::memo::Memo;
use super::store::{Cell, Closure, MAX_BYTES, Mark, Store, TermId, Value, Variable};
use lf_core::domain::DomainEquality;
use lf_core::encoding::Node;
use lf_core::packed::{Tag, TermRef};
use lf_core::{Const, Limit, Meter, Metered, Name, Signature};
use rustc_hash::FxHashMap;

/// Steps between two counts of the memory in use.
const WEIGHING_INTERVAL: u64 = 1 << 12;

/// Why a judgment was not derived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// No rule applies: the terms differ.
    Unequal,
    /// A bounded attempt ran out of effort.
    GaveUp,
    /// The meter said stop.
    Limit(Limit),
    /// The answer needs this constant, whose declaration failed.
    Failed(Const),
    /// A term is not well typed, against the algorithm's precondition.
    IllTyped,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit)
    }
}

/// A machine's memory, which the next machine can reuse.
#[derive(Debug, Default)]
pub struct Scratch {
    pub(super) store: Store,
    pub(super) memo: Memo,
    pub(super) nodes: Vec<Node>,
    /// The simple context `Δ`, by level.
    pub(super) variables: Vec<Variable>,
    /// Arguments that wait for their function, the first on top.
    pub(super) pending: Vec<Value>,
    /// The unfoldings of constants without arguments.
    pub(super) unfolded: FxHashMap<Const, Value>,
    /// The labels that the checker found for unlabelled λs and for dependent pairs.
    pub(super) labels: FxHashMap<TermId, TermId>,
    /// The bytes of the store and the memo that wait while a chain is walked.
    pub(super) set_aside: usize,
}

impl Scratch {
    fn clear(&mut self) {
        // Clearing a table costs its capacity, and holding large arenas would escape the memory limit.
        if self.store.cells.capacity() + self.store.arguments.capacity() + self.nodes.capacity() > 1 << 20 {
            *self = Self::default();
        }
        self.forget_values();
        self.nodes.clear();
        self.variables.clear();
        self.pending.clear();
        self.labels = FxHashMap::default();
    }

    /// Empties the store, and the tables that point into it.
    pub(super) fn forget_values(&mut self) {
        self.store.clear();
        self.memo = Memo::default();
        self.unfolded = FxHashMap::default();
    }

    fn bytes(&self) -> usize {
        self.store.bytes()
            + self.memo.bytes()
            + self.set_aside
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.variables)
            + size_of_val(&*self.pending)
            + 16 * (self.unfolded.capacity() + self.labels.capacity())
    }
}

/// Reduces and compares terms over one signature. Its ids are void once it is dropped.
pub struct Machine<'a> {
    nodes: &'a [Node],
    pub(super) digest: &'a Digest,
    pub(super) domains: Option<&'a dyn DomainEquality>,
    pub(super) scratch: &'a mut Scratch,
    pub(super) meter: &'a mut Meter,
    pub(super) effort: Effort,
    pub(super) trail: super::compare::Trail,
    /// No syntactic comparison is tried before this much work has been done.
    pub(super) syntactic_pause: u64,
    /// When [`Machine::step`] next looks at the memory and the deadline.
    pub(super) next_look: u64,
    /// How many comparisons of spines are running.
    pub(super) open_spines: u32,
    /// Whether [`Machine::skip_chain`] has come to nothing.
    pub(super) is_unchained: bool,
}

impl Metered for Machine<'_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self.meter
    }
}

impl<'a> Machine<'a> {
    /// A machine with an empty context. The digest must be the signature's.
    pub fn new(signature: &'a Signature, digest: &'a Digest, scratch: &'a mut Scratch, meter: &'a mut Meter) -> Self {
        scratch.clear();
        let (effort, trail) = (Effort::default(), Default::default());
        let (nodes, domains) = (signature.nodes(), signature.domains());
        let (syntactic_pause, next_look, open_spines, is_unchained) = Default::default();
        Self {
            nodes,
            digest,
            domains,
            scratch,
            meter,
            effort,
            trail,
            syntactic_pause,
            next_look,
            open_spines,
            is_unchained,
        }
    }

    /// Counts work, and now and then checks the memory and the deadline of the current attempt.
    #[inline]
    pub fn step(&mut self, steps: u64) -> Result<(), Stop> {
        self.meter.charge(steps)?;
        if self.meter.work() >= self.next_look { self.look() } else { Ok(()) }
    }

    #[cold]
    fn look(&mut self) -> Result<(), Stop> {
        let deadline = self.effort.deadline.unwrap_or(u64::MAX);
        if self.meter.work() >= deadline {
            return Err(Stop::GaveUp);
        }
        self.next_look = deadline.min(self.meter.work() + WEIGHING_INTERVAL);
        self.weigh(0)
    }

    /// Checks that the scratch space and `extra` bytes fit the memory limit.
    pub(super) fn weigh(&mut self, extra: usize) -> Result<(), Stop> {
        let bytes = self.scratch.bytes() + extra;
        if bytes as u64 > MAX_BYTES || self.scratch.store.arguments.len() > 1 << 29 {
            return Err(Limit::Memory.into());
        }
        Ok(self.meter.hold(bytes)?)
    }

    /// Copies a term in, so that it has an id.
    pub fn load(&mut self, term: TermRef<'_>) -> Result<TermId, Stop> {
        self.step(1)?;
        self.weigh(size_of_val(term.nodes()))?;
        let id = TermId(TermId::SCRATCH + self.scratch.nodes.len() as u32);
        self.scratch.nodes.extend_from_slice(term.nodes());
        Ok(id)
    }

    #[inline]
    pub(super) fn node(&self, term: TermId) -> Node {
        match self.nodes.get(term.0 as usize) {
            Some(node) => *node,
            None => self.scratch.nodes[(term.0 - TermId::SCRATCH) as usize],
        }
    }

    /// All the nodes of the term.
    #[inline]
    pub(super) fn nodes_of(&self, term: TermId) -> &[Node] {
        let nodes = match term.0.checked_sub(TermId::SCRATCH) {
            Some(position) => &self.scratch.nodes[position as usize..],
            None => &self.nodes[term.0 as usize..],
        };
        &nodes[..nodes[0].size() as usize]
    }

    /// What the term's first node is.
    #[inline]
    pub fn tag(&self, term: TermId) -> Tag {
        self.node(term).tag()
    }

    /// The position after the term: its next sibling, if it has one.
    #[inline]
    pub fn after(&self, term: TermId) -> TermId {
        TermId(term.0 + self.node(term).size())
    }

    /// The body of a Π or a labelled λ, or the classifier of an ascription.
    #[inline]
    pub fn second_child(&self, term: TermId) -> TermId {
        self.after(term.first_child())
    }

    /// The constant's classifier, and whether that is a kind.
    #[inline]
    pub fn classifier(&self, constant: Const) -> Result<(TermId, bool), Stop> {
        let facts = self.digest.facts(constant);
        Ok((facts.classifier.ok_or(Stop::Failed(constant))?, facts.is_family))
    }

    /// `σ, value/x`
    #[inline]
    pub fn extend(&mut self, env: Env, value: Value) -> Env {
        self.scratch.store.environments.extend(env, value)
    }

    #[inline]
    pub(super) fn lookup(&self, env: Env, index: u32) -> Result<Value, Stop> {
        let store = &self.scratch.store;
        store.environments.lookup(env, index, &store.arguments).ok_or(Stop::IllTyped)
    }

    /// The closure as a shared argument, not yet reduced.
    #[inline(always)]
    pub fn delay(&mut self, closure: Closure) -> Result<Value, Stop> {
        let node = self.node(closure.term());
        match node.tag() {
            Tag::Var(index) if node.size() == 1 => self.lookup(closure.env(), index),
            Tag::Const(constant) if node.size() == 1 => Ok(Value::constant(constant)),
            _ => Ok(self.delay_compound(closure)),
        }
    }

    fn delay_compound(&mut self, closure: Closure) -> Value {
        self.eta_contract(closure, 0).unwrap_or_else(|| self.scratch.store.cell(Cell::Delayed(closure)))
    }

    /// `Δ, x:τ`: adds a fresh variable to the context.
    #[inline]
    pub fn assume(&mut self, name: Name, ty: SimpleType) -> Value {
        self.scratch.variables.push(Variable { name, ty });
        Value::variable(self.depth() - 1)
    }

    /// The number of variables in the context.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.scratch.variables.len() as u32
    }

    /// Keeps the first `depth` variables. No value that is used later may mention the others.
    #[inline]
    pub fn discharge(&mut self, depth: u32) {
        self.scratch.variables.truncate(depth as usize);
    }

    /// The names of the context's variables, outermost first.
    pub fn names(&self) -> Vec<Name> {
        self.scratch.variables.iter().map(|variable| variable.name).collect()
    }

    /// Records the label of an unlabelled λ or pair, as a term in the same scope.
    pub fn set_label(&mut self, term: TermId, label: TermId) {
        self.scratch.labels.insert(term, label);
    }

    /// Whether any label has been recorded.
    pub fn has_labels(&self) -> bool {
        !self.scratch.labels.is_empty()
    }

    /// A point that [`Machine::release`] can return to.
    #[inline]
    pub fn mark(&self) -> Mark {
        self.scratch.store.mark()
    }

    /// Frees the values and environments made since `mark`, none of which the caller may use again.
    #[inline]
    pub fn release(&mut self, mark: Mark) {
        self.scratch.store.release(mark);
    }
}

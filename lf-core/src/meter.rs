//! Limits on work, memory and stack. LF equality is decidable but not feasible, so every algorithm is metered.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Steps between two looks at the cancellation flag.
const POLL_INTERVAL: u64 = 1 << 16;
/// A task's own share of work, which does not come out of the reserve: a base, and so much for each node of input.
const SHARE_BASE: u64 = 4096;
const SHARE_PER_NODE: u64 = 256;
/// The stack is looked at once in so many levels, which must fit in the red zone.
const LEVELS_PER_LOOK: u32 = 8;
const RED_ZONE: usize = if cfg!(debug_assertions) { 768 << 10 } else { 256 << 10 };
const STACK_SEGMENT: usize = 8 << 20;

/// Why a computation stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// It took more than [`Limits::work`] steps.
    Work,
    /// It needed more than [`Limits::memory`] bytes.
    Memory,
    /// [`Limits::cancel`] was raised.
    Cancelled,
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Limit::Work => "the work limit was reached",
            Limit::Memory => "the memory limit was reached",
            Limit::Cancelled => "the computation was cancelled",
        })
    }
}

impl std::error::Error for Limit {}

/// A flag by which another thread can stop a computation. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    raised: Arc<AtomicBool>,
    parent: Option<Box<Cancel>>,
}

impl Cancel {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// A new flag that also counts as raised when this one is.
    pub fn child(&self) -> Self {
        Self { raised: Arc::default(), parent: Some(Box::new(self.clone())) }
    }

    /// Asks the computation to stop.
    pub fn raise(&self) {
        self.raised.store(true, Ordering::Relaxed);
    }

    /// Lowers this flag, so that it can serve again.
    pub fn lower(&self) {
        self.raised.store(false, Ordering::Relaxed);
    }

    /// Whether the computation should stop.
    pub fn is_raised(&self) -> bool {
        self.raised.load(Ordering::Relaxed) || self.parent.as_ref().is_some_and(|parent| parent.is_raised())
    }
}

/// How much a computation may spend.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Steps, each of some nanoseconds. The count depends on the input alone.
    pub work: u64,
    /// Bytes of scratch space and stack.
    pub memory: usize,
    /// Stops the computation when raised.
    pub cancel: Cancel,
}

impl Default for Limits {
    fn default() -> Self {
        Self { work: 500_000_000, memory: 1400 << 20, cancel: Cancel::new() }
    }
}

/// Counts what a computation spends against its [`Limits`].
///
/// A run is a series of tasks, such as declarations. Each has a share of work in proportion to its size, and draws
/// the rest from one reserve of [`Limits::work`] steps. So a long run of ordinary tasks never stops, and many
/// infeasible ones together cost little more than one.
#[derive(Clone, Debug)]
pub struct Meter {
    limits: Limits,
    reserve: u64,
    share: u64,
    budget: u64,
    work: u64,
    next_poll: u64,
    heap: usize,
    stack: usize,
    depth: u32,
}

impl Default for Meter {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

impl Meter {
    /// A meter at the start of a task that may spend all of the limits.
    pub fn new(limits: Limits) -> Self {
        let work = limits.work;
        Self { limits, reserve: work, share: 0, budget: work, work: 0, next_poll: 0, heap: 0, stack: 0, depth: 0 }
    }

    /// The limits that it enforces.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Ends the current task and starts one whose input has `size` nodes, with no work done and no memory held.
    pub fn begin(&mut self, size: usize) {
        self.reserve = self.reserve();
        self.share = SHARE_BASE + SHARE_PER_NODE * size as u64;
        self.budget = self.limits.work.min(self.reserve.saturating_add(self.share));
        (self.work, self.next_poll, self.heap) = (0, 0, 0);
    }

    /// The steps of the current task.
    #[inline]
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The steps that the current task may take in all.
    pub fn budget(&self) -> u64 {
        self.budget
    }

    /// What is left of the reserve after the current task's work so far.
    pub fn reserve(&self) -> u64 {
        self.reserve.saturating_sub(self.overdraft())
    }

    /// The steps of the current task beyond its own share.
    pub fn overdraft(&self) -> u64 {
        self.work.saturating_sub(self.share)
    }

    /// Counts `steps` of work.
    #[inline]
    pub fn charge(&mut self, steps: u64) -> Result<(), Limit> {
        self.work = self.work.saturating_add(steps);
        if self.work > self.next_poll { self.poll() } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Limit> {
        if self.work > self.budget {
            return Err(Limit::Work);
        }
        if self.limits.cancel.is_raised() {
            return Err(Limit::Cancelled);
        }
        self.next_poll = self.budget.min(self.work.saturating_add(POLL_INTERVAL));
        Ok(())
    }

    /// Counts `bytes` more of memory.
    #[inline]
    pub fn allocate(&mut self, bytes: usize) -> Result<(), Limit> {
        self.hold(self.heap.saturating_add(bytes))
    }

    /// States that the task now holds `bytes` in all, besides its stack.
    #[inline]
    pub fn hold(&mut self, bytes: usize) -> Result<(), Limit> {
        self.heap = bytes;
        if bytes.saturating_add(self.stack) > self.limits.memory { Err(self.out_of_memory()) } else { Ok(()) }
    }

    /// Filling the memory takes long for few steps, so it uses up most of the reserve as well.
    #[cold]
    fn out_of_memory(&mut self) -> Limit {
        self.reserve /= 4;
        Limit::Memory
    }
}

/// The state of an algorithm that owns or borrows a [`Meter`].
pub trait Metered: Sized {
    /// The meter.
    fn meter(&mut self) -> &mut Meter;

    /// Runs one level of a recursion: counts a step, and grows the stack within the memory limit when it runs low.
    #[inline(always)]
    fn deeper<T, E: From<Limit>>(&mut self, level: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let meter = self.meter();
        meter.charge(1)?;
        let look = meter.depth.is_multiple_of(LEVELS_PER_LOOK);
        meter.depth += 1;
        let result = if look && stack_is_low() { on_new_segment(self, level) } else { level(self) };
        self.meter().depth -= 1;
        result
    }
}

impl Metered for Meter {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self
    }
}

fn stack_is_low() -> bool {
    stacker::remaining_stack().is_none_or(|left| left < RED_ZONE)
}

#[cold]
#[inline(never)]
fn on_new_segment<S: Metered, T, E: From<Limit>>(
    state: &mut S,
    level: impl FnOnce(&mut S) -> Result<T, E>,
) -> Result<T, E> {
    state.meter().stack += STACK_SEGMENT;
    let result = match state.meter().allocate(0) {
        Ok(()) => stacker::grow(STACK_SEGMENT, || level(state)),
        Err(limit) => Err(limit.into()),
    };
    state.meter().stack -= STACK_SEGMENT;
    result
}

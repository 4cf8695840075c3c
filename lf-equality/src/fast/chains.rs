//! Very long chains `h … (h … (…))`, such as a Church numeral unfolds to, are walked in little memory.
//!
//! The recursive comparison holds a frame and some cells for each link, until the declaration ends. So at a great depth
//! the machine walks on in a store of its own. Whenever that is full, it writes the two rests out as terms and starts
//! afresh from those. The walk decides nothing: it hands the last such terms to the recursive comparison.

use super::environment::Env;
use super::erasure::Former;
use super::machine::{Machine, Stop};
use super::store::{Cell, Closure, Form, Referent, Spine, Value};
use lf_core::packed::{Builder, Term};
use lf_core::products::Primitive;

/// The fuzz targets make short chains, and then every link is written out.
const IS_EAGER: bool = cfg!(fuzzing);
/// So many nested comparisons of spines make a chain.
pub(super) const DEPTH: u32 = if IS_EAGER { 3 } else { 1 << 12 };
/// The bytes at which the walk's store is full. They fit in the cache.
const FULL: usize = if IS_EAGER { 0 } else { 1 << 20 };
/// The walk ends at other arguments that take more steps than this to compare, or at rests that take more to write.
const EFFORT: u64 = 1 << 15;

impl Machine<'_> {
    /// Two terms of a base type that are equal if and only if these rigid spines are, and lie far down their last
    /// arguments. After one `None` it is not tried again.
    #[cold]
    #[inline(never)]
    pub(super) fn skip_chain(&mut self, left: Spine, right: Spine) -> Result<Option<[Value; 2]>, Stop> {
        if self.effort.deadline.is_some() || self.is_unchained {
            return Ok(None);
        }
        let rests = match self.write_out([left, right])? {
            Some(start) => self.in_own_store(|this| this.walk(&start))?,
            None => None,
        };
        self.is_unchained = rests.is_none();
        rests.map(|rests| self.read_in(&rests)).transpose()
    }

    /// Runs `work`, which may use no older value, and forgets all that it has made.
    fn in_own_store<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        use std::mem::take;
        let (depth, scratch) = (self.depth(), &mut *self.scratch);
        scratch.set_aside = scratch.store.bytes() + scratch.memo.bytes();
        let outer = (take(&mut scratch.store), take(&mut scratch.memo), take(&mut scratch.unfolded));
        let result = work(self);
        (self.scratch.store, self.scratch.memo, self.scratch.unfolded) = outer;
        self.scratch.set_aside = 0;
        self.discharge(depth);
        self.trail = Default::default();
        result
    }

    /// The last rests at which the store was full.
    fn walk(&mut self, start: &[Term; 2]) -> Result<Option<[Term; 2]>, Stop> {
        let (mut last, loaded) = (None, self.scratch.nodes.len());
        loop {
            let next = self.walk_until_full(last.as_ref().unwrap_or(start));
            self.scratch.forget_values();
            self.scratch.nodes.truncate(loaded);
            let Some(next) = next? else { return Ok(last) };
            last = Some(next);
        }
    }

    /// The rests at which the store is full, unless the chain ends sooner.
    fn walk_until_full(&mut self, start: &[Term; 2]) -> Result<Option<[Term; 2]>, Stop> {
        let values = self.read_in(start)?;
        let mut link = self.link(values)?;
        while let Some([left, right]) = link {
            let Some(next) = self.attempt(|this| this.last_arguments(left, right))? else { break };
            link = self.link(next)?;
            if let Some(rests) = link.filter(|_| self.scratch.store.bytes() >= FULL) {
                return self.write_out(rests);
            }
        }
        Ok(None)
    }

    /// Two terms of a base type as rigid spines, if they have one head and are not plainly equal.
    fn link(&mut self, [left, right]: [Value; 2]) -> Result<Option<[Spine; 2]>, Stop> {
        if left == right || self.plainly_same_values(left, right)? {
            return Ok(None);
        }
        let (left, right) = (self.force(left)?, self.force(right)?);
        let Some((left @ Form::Spine(l), right @ Form::Spine(r))) = self.unfold_until_rigid(left, right)? else {
            return Ok(None);
        };
        Ok((l.head == r.head && l.len == r.len && self.domain_of(left, right).is_none()).then_some([l, r]))
    }

    /// The last arguments of two spines with one head, if they have a base type and all the others are equal.
    fn last_arguments(&mut self, left: Spine, right: Spine) -> Result<Option<[Value; 2]>, Stop> {
        let is_primitive = matches!(left.head.referent(), Referent::Constant(head) if head >= Primitive::LEAST);
        let Some(len) = left.len.checked_sub(1).filter(|_| !is_primitive) else { return Ok(None) };
        let rest = self.arguments_equal(Spine { len, ..left }, Spine { len, ..right })?;
        let Former::Arrow(domain, _) = self.former(rest)? else { return Ok(None) };
        let is_base = matches!(self.former(domain)?, Former::Base);
        Ok(is_base.then(|| [left, right].map(|spine| self.scratch.store.argument(spine, len))))
    }

    fn write_out(&mut self, spines: [Spine; 2]) -> Result<Option<[Term; 2]>, Stop> {
        let [left, right] = spines.map(|spine| self.scratch.store.cell(Cell::Forced(Form::Spine(spine))));
        let write = |this: &mut Self, value| {
            let mut out = Builder::new();
            this.write_value(&mut out, value).map(|()| out.finish())
        };
        self.attempt(|this| Ok(Some([write(this, left)?, write(this, right)?])))
    }

    fn read_in(&mut self, [left, right]: &[Term; 2]) -> Result<[Value; 2], Stop> {
        let (left, right, env) = (self.load(left.root())?, self.load(right.root())?, Env::identity(self.depth()));
        Ok([self.delay(Closure::new(left, env))?, self.delay(Closure::new(right, env))?])
    }

    /// Gives `None` if `work` fails for any reason but a limit. The recursive comparison will meet that reason, if it
    /// has to.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<Option<T>, Stop>) -> Result<Option<T>, Stop> {
        self.within(EFFORT, work).or_else(|stop| if let Stop::Limit(_) = stop { Err(stop) } else { Ok(None) })
    }
}

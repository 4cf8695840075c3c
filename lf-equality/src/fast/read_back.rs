//! From values back to terms in the current context, for inferred types and labels.

use super::environment::Env;
use super::erasure::SimpleType;
use super::machine::{Machine, Stop};
use super::store::{Cell, Closure, Form, Referent, Spine, Value};
use lf_core::packed::{Builder, Tag, Term, TermRef};
use lf_core::products::Primitive;
use lf_core::{Metered, Name};

/// The memory of a node of the output, with its share of the growth and of the copy that finishing the term makes.
const BYTES_PER_NODE: usize = 24;
/// A longer term is not searched for missing labels, which would be done again at each level.
const LONGEST_COPY: usize = 64;

impl Machine<'_> {
    /// `M[σ]`, carried out, with every label. Only what has been reduced already comes out reduced.
    pub fn read_back(&mut self, closure: Closure) -> Result<Term, Stop> {
        let mut out = Builder::new();
        self.write_closure(&mut out, closure)?;
        Ok(out.finish())
    }

    /// Appends `M[σ]` to a term under construction.
    pub fn write_closure(&mut self, out: &mut Builder, closure: Closure) -> Result<(), Stop> {
        let nodes = self.nodes_of(closure.term());
        // In the identity environment, a term that lacks no label reads back as its own text.
        let may_lack_label = |tag| matches!(tag, Tag::BareLam(_)) || tag == Primitive::Pair.tag();
        if closure.env() == Env::identity(self.depth())
            && nodes.len() <= LONGEST_COPY
            && !nodes.iter().any(|node| may_lack_label(node.tag()))
        {
            out.copy(TermRef::starting(nodes));
            self.step(1 + nodes.len() as u64 / 4)?;
            return self.weigh_output(out);
        }
        self.deeper(|this| {
            this.count_output(out)?;
            let term = closure.term();
            let tag = this.tag(term);
            match tag {
                Tag::Var(index) => {
                    let head = this.lookup(closure.env(), index)?;
                    if this.node(term).size() == 1 {
                        return this.write_value(out, head);
                    }
                    match this.scratch.store.peek(head) {
                        Cell::Forced(Form::Spine(spine)) => this.open_spine(out, spine)?,
                        _ => {
                            out.open(Tag::Apply);
                            this.write_value(out, head)?;
                        }
                    }
                    this.write_children(out, closure)?;
                }
                _ if tag == Primitive::Pair.tag()
                    && let Some(&label) = this.scratch.labels.get(&term) =>
                {
                    out.open(Primitive::DependentPair.tag());
                    this.write_closure(out, closure.at(label))?;
                    this.write_children(out, closure)?;
                }
                Tag::Const(_) | Tag::Apply | Tag::Ascribe | Tag::Type => {
                    out.open(tag);
                    this.write_children(out, closure)?;
                }
                Tag::Pi(name) | Tag::Lam(name) | Tag::BareLam(name) => {
                    let (domain, body) = match tag {
                        Tag::BareLam(_) => (*this.scratch.labels.get(&term).ok_or(Stop::IllTyped)?, term.first_child()),
                        _ => (term.first_child(), this.second_child(term)),
                    };
                    out.open(if tag == Tag::Pi(name) { tag } else { Tag::Lam(name) });
                    this.write_closure(out, closure.at(domain))?;
                    this.under(name, closure.at(body), |this, body| this.write_closure(out, body))?;
                }
            }
            out.close();
            Ok(())
        })
    }

    fn write_children(&mut self, out: &mut Builder, parent: Closure) -> Result<(), Stop> {
        let (mut child, end) = (parent.term().first_child(), self.after(parent.term()));
        while child != end {
            self.write_closure(out, parent.at(child))?;
            child = self.after(child);
        }
        Ok(())
    }

    pub(super) fn write_value(&mut self, out: &mut Builder, value: Value) -> Result<(), Stop> {
        match self.scratch.store.peek(value) {
            Cell::Delayed(closure) | Cell::Forced(Form::Binder(closure)) => self.write_closure(out, closure),
            Cell::Forced(Form::Spine(spine)) => {
                self.deeper(|this| this.open_spine(out, spine))?;
                out.close();
                Ok(())
            }
        }
    }

    /// Writes a spine, and leaves it open for more arguments.
    fn open_spine(&mut self, out: &mut Builder, spine: Spine) -> Result<(), Stop> {
        self.count_output(out)?;
        self.write_entries(out, spine, |out| out, Self::write_value)
    }

    /// Opens the projections and the head of a spine, and has its arguments written. The outermost node stays open.
    pub(super) fn write_entries<Out>(
        &mut self,
        out: &mut Out,
        spine: Spine,
        builder: fn(&mut Out) -> &mut Builder,
        write: fn(&mut Self, &mut Out, Value) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        for side in self.scratch.store.arguments_of(spine).iter().rev().filter_map(|entry| entry.as_projection()) {
            builder(out).open(side.projection().tag());
        }
        builder(out).open(self.head_tag(spine.head).ok_or(Stop::IllTyped)?);
        for position in 0..spine.len {
            let entry = self.scratch.store.argument(spine, position);
            if entry.as_projection().is_some() {
                builder(out).close();
                self.meter.charge(1)?;
                self.weigh(builder(out).position() * BYTES_PER_NODE)?;
            } else {
                write(self, out, entry)?;
            }
        }
        Ok(())
    }

    /// Charges for the term so far.
    fn count_output(&mut self, out: &Builder) -> Result<(), Stop> {
        self.step(1)?;
        self.weigh_output(out)
    }

    /// No write adds more than [`LONGEST_COPY`] nodes, so this looks at least once in each round.
    fn weigh_output(&mut self, out: &Builder) -> Result<(), Stop> {
        let is_due = out.position() % 4096 >= 4096 - LONGEST_COPY;
        if is_due { self.weigh(out.position() * BYTES_PER_NODE) } else { Ok(()) }
    }

    pub(super) fn head_tag(&self, head: Value) -> Option<Tag> {
        match head.referent() {
            Referent::Constant(constant) => Some(Tag::Const(constant)),
            Referent::Variable(level) => self.depth().checked_sub(level + 1).map(Tag::Var),
            Referent::Cell(_) => None,
        }
    }

    /// Visits the body of a binder, with its variable in the context.
    pub(super) fn under<T>(&mut self, name: Name, body: Closure, visit: impl FnOnce(&mut Self, Closure) -> T) -> T {
        let depth = self.depth();
        let variable = self.assume(name, SimpleType::BASE);
        let env = self.extend(body.env(), variable);
        let result = visit(self, Closure::new(body.term(), env));
        self.discharge(depth);
        result
    }
}

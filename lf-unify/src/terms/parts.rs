//! Handing a declaration to the kernel, whose terms are trees, without losing what it shares.
//!
//! A large subterm that occurs often becomes a *part*: a nameless definition before the declaration, abstracted over the
//! variables that it needs. The kernel checks parts like any definitions. No term of this crate mentions one.

use std::rc::Rc;

use lf_check::Declaration;
use lf_core::packed::{Builder, Tag, Term};
use lf_core::{Const, Limit, Meter, Metered, Name};
use rustc_hash::FxHashMap;

use super::pack::{BYTES_PER_NODE, Unpacked};
use super::{Args, Head, OpenTerm, Signature, Store, View};

/// A declaration is always a plain tree if that has at most twice its own size and so many nodes more.
const SLACK: usize = 64;
/// A part must spare each of its uses so many nodes.
const LEAST_SAVING: usize = 12;
/// What a vertex takes, with its entries in the tables.
const BYTES_PER_VERTEX: usize = 200;

impl Signature {
    /// Adds the last constant to `queue`, after its parts if it needs any. Those take its number and the next, as
    /// failed constants, and it moves up. Gives its number. After a limit nothing has changed.
    ///
    /// A tree may be larger by `spare` nodes, which it then uses up.
    pub fn submit(
        &mut self,
        spare: &mut usize,
        queue: &mut Vec<Declaration>,
        out: &mut Builder,
        meter: &mut Meter,
    ) -> Result<Const, Limit> {
        let constant = Const(self.len() as u32 - 1);
        let usual = 2 * self.size_of_last() + SLACK;
        let (classifier, body) = match self.pack_within(constant, usual.saturating_add(*spare), out, meter) {
            Ok((classifier, body)) => {
                let largest = body.iter().fold(classifier.root().size(), |size, body| size.max(body.root().size()));
                *spare = spare.saturating_sub(largest.saturating_sub(usual));
                (classifier, body)
            }
            Err(Unpacked::Limit(limit)) => return Err(limit),
            Err(Unpacked::TooLarge) => {
                let mut graph = Graph::new(Store::new(self, meter.clone()), constant);
                let shared = graph.share(out);
                *meter = graph.store.into_parts().0;
                let Shared { parts, closed, classifier, body } = shared?;
                self.insert_parts(parts.len(), closed);
                *spare = 0;
                queue.extend(parts.into_iter().map(|body| Declaration::Definition { classifier: None, body }));
                (classifier, body)
            }
        };
        queue.push(match body {
            None => Declaration::Constant { classifier },
            Some(body) => Declaration::Definition { classifier: Some(classifier), body },
        });
        Ok(Const(self.len() as u32 - 1))
    }
}

struct Shared {
    parts: Vec<Term>,
    /// The parts that later declarations can use too.
    closed: Vec<(OpenTerm, Const)>,
    classifier: Term,
    body: Option<Term>,
}

/// A position in [`Graph::vertices`]. A vertex refers only to earlier ones.
type VertexId = u32;
/// A position in [`Graph::variables`]. A variable is known by the one around it and by its type, and not by an index,
/// so a term is the same vertex under any further binders.
type VariableId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Label {
    Type,
    Const(Const),
    Var(VariableId),
    Pi(Name, VariableId),
    Lam(Name, VariableId),
}

struct Vertex {
    label: Label,
    children: Rc<[VertexId]>,
    /// Its free variables and those of their types, each after those in its type.
    free: Rc<[VariableId]>,
    is_kind: bool,
    uses: u32,
    /// How many nodes each use takes.
    size: usize,
    part: Option<Const>,
}

struct Variable {
    name: Name,
    ty: VertexId,
    /// While a term is written, the number of binders around this one.
    level: u32,
}

/// The terms of one declaration, with equal subterms identified.
struct Graph<'s> {
    store: Store<'s>,
    owner: Const,
    vertices: Vec<Vertex>,
    variables: Vec<Variable>,
    vertex_ids: FxHashMap<(Label, Rc<[VertexId]>), VertexId>,
    variable_ids: FxHashMap<(Option<VariableId>, VertexId), VariableId>,
    /// The terms that have been read, each under the innermost variable unless it is closed.
    read: FxHashMap<(OpenTerm, Option<VariableId>), VertexId>,
    /// The binders around the term that is being read, with their types.
    scope: Vec<(VariableId, OpenTerm)>,
    /// The bytes of the lists of children and of free variables, and of the terms that have been written.
    bytes: usize,
}

impl Metered for Graph<'_> {
    fn meter(&mut self) -> &mut Meter {
        self.store.meter()
    }
}

impl<'s> Graph<'s> {
    fn new(store: Store<'s>, owner: Const) -> Self {
        let (vertices, variables, vertex_ids, variable_ids, read, scope) = Default::default();
        Graph { store, owner, vertices, variables, vertex_ids, variable_ids, read, scope, bytes: 0 }
    }

    fn share(&mut self, out: &mut Builder) -> Result<Shared, Limit> {
        let entry = self.store.signature().entry(self.owner);
        let classifier = self.read(entry.classifier, None)?;
        let body = entry.body().map(|body| self.read_at(body, entry.classifier, None)).transpose()?;
        self.count_uses();
        let mut parts = Vec::new();
        for id in 0..self.vertices.len() {
            let Vertex { label, ref children, ref free, is_kind, uses, .. } = self.vertices[id];
            let size = 1 + children.iter().map(|&child| self.vertices[child as usize].size).sum::<usize>();
            let call = 1 + free.len();
            self.vertices[id].size = size;
            // The kernel infers the classifier of a part, which it cannot do for a λ without a label.
            if uses > 1 && size >= call + LEAST_SAVING && !is_kind && !matches!(label, Label::Lam(..)) {
                let (free, part) = (self.vertices[id].free.clone(), Const(self.owner.0 + parts.len() as u32));
                parts.push(self.term(out, &free, id as VertexId)?);
                (self.vertices[id].size, self.vertices[id].part) = (call, Some(part));
            }
        }
        let closed = self.read.iter().filter(|((term, scope), _)| scope.is_none() && term.is_permanent());
        let closed = closed.filter_map(|(&(term, _), &id)| Some((term, self.vertices[id as usize].part?))).collect();
        let (classifier, body) =
            (self.term(out, &[], classifier)?, body.map(|id| self.term(out, &[], id)).transpose()?);
        Ok(Shared { parts, closed, classifier, body })
    }

    /// A family or an object of type `ty`.
    fn read_at(&mut self, term: OpenTerm, ty: OpenTerm, outer: Option<VariableId>) -> Result<VertexId, Limit> {
        let View::Lam { name, body } = self.store.view(term) else { return self.read(term, outer) };
        let Some(View::Pi { domain, body: codomain, .. }) = self.store.as_pi(ty)? else { return Err(Limit::Work) };
        let variable = self.bind(name, domain, outer)?;
        let body = self.deeper(|this| this.read_at(body, codomain, Some(variable)))?;
        self.scope.pop();
        self.vertex(Label::Lam(name, variable), &[body])
    }

    /// A term that is no λ, under the variable `outer`.
    fn read(&mut self, term: OpenTerm, outer: Option<VariableId>) -> Result<VertexId, Limit> {
        let outer = outer.filter(|_| self.store.loose(term) > 0);
        if let Some(&known) = self.read.get(&(term, outer)) {
            return Ok(known);
        }
        let signature = self.store.signature();
        let named = signature.abbreviation_of(term, self.owner).or_else(|| signature.parts.get(&term).copied());
        let id = self.deeper(|this| match this.store.view(term) {
            _ if let Some(constant) = named => this.vertex(Label::Const(constant), &[]),
            View::Type => this.vertex(Label::Type, &[]),
            View::Pi { name, domain, body, .. } => {
                let variable = this.bind(name, domain, outer)?;
                let children = [this.variables[variable as usize].ty, this.read(body, Some(variable))?];
                this.scope.pop();
                this.vertex(Label::Pi(name, variable), &children)
            }
            View::App(head, args) => this.read_application(head, args, outer),
            View::Lam { .. } => unreachable!("a λ is read at its type"),
        })?;
        if term.is_permanent() && term.as_var().is_none() && !signature.entry(self.owner).owns(term) {
            // What an earlier declaration owns, later ones may need again.
            self.vertices[id as usize].uses = 2;
        }
        self.read.insert((term, outer), id);
        Ok(id)
    }

    fn read_application(&mut self, head: Head, args: Args, outer: Option<VariableId>) -> Result<VertexId, Limit> {
        let (label, ty, distance) = match head {
            Head::Const(constant) => (Label::Const(constant), self.store.classifier(constant), 0),
            Head::Var(index) => {
                let (variable, ty) = self.scope[self.scope.len() - 1 - index as usize];
                (Label::Var(variable), ty, index + 1)
            }
            Head::Meta(_) | Head::Param(_) => unreachable!("a signature has no unknowns"),
        };
        let is_function = |store: &Store<'_>, arg| matches!(store.view(arg), View::Lam { .. });
        let has_function = self.store.args(args).iter().any(|&arg| is_function(&self.store, arg));
        let mut rest = if has_function { self.store.shift(ty, distance)? } else { OpenTerm::TYPE };
        let mut children = Vec::with_capacity(args.len());
        for position in 0..args.len() {
            let (arg, mut ty) = (self.store.arg(args, position), OpenTerm::TYPE);
            if let Some(View::Pi { domain, body, .. }) = self.store.as_pi(rest)? {
                rest = body;
                if is_function(&self.store, arg) {
                    ty = self.store.instantiate_args(domain, args.take(position))?;
                }
            }
            children.push(self.read_at(arg, ty, outer)?);
        }
        self.vertex(label, &children)
    }

    /// Enters the scope of a variable, which the caller leaves.
    fn bind(&mut self, name: Name, domain: OpenTerm, outer: Option<VariableId>) -> Result<VariableId, Limit> {
        let ty = self.read(domain, outer)?;
        let variable = *self.variable_ids.entry((outer, ty)).or_insert_with(|| {
            self.variables.push(Variable { name, ty, level: 0 });
            self.variables.len() as VariableId - 1
        });
        self.scope.push((variable, domain));
        Ok(variable)
    }

    fn vertex(&mut self, label: Label, children: &[VertexId]) -> Result<VertexId, Limit> {
        let key = (label, Rc::from(children));
        if let Some(&known) = self.vertex_ids.get(&key) {
            return Ok(known);
        }
        let mut sets =
            children.iter().map(|&child| &self.vertices[child as usize].free).filter(|free| !free.is_empty());
        let free = match (label, sets.clone().next()) {
            (Label::Const(_), Some(first)) if sets.all(|free| free == first) => first.clone(),
            _ => self.free_variables(label, children),
        };
        let is_kind = match label {
            Label::Pi(..) => self.vertices[children[1] as usize].is_kind,
            _ => label == Label::Type,
        };
        self.store.meter().charge(4 + ((1 + children.len()) * (1 + free.len())) as u64 / 4)?;
        self.bytes += size_of_val(children) + size_of_val(&*free);
        let id = self.vertices.len() as VertexId;
        self.vertices.push(Vertex { label, children: key.1.clone(), free, is_kind, uses: 0, size: 0, part: None });
        self.vertex_ids.insert(key, id);
        self.audit(0).map(|()| id)
    }

    fn free_variables(&self, label: Label, children: &[VertexId]) -> Rc<[VariableId]> {
        let of = |id: &VertexId| self.vertices[*id as usize].free.iter().copied();
        let mut free: Vec<VariableId> = children.iter().flat_map(of).collect();
        match label {
            Label::Var(variable) => free.extend(of(&self.variables[variable as usize].ty).chain([variable])),
            Label::Pi(_, bound) | Label::Lam(_, bound) => free.retain(|&variable| variable != bound),
            Label::Type | Label::Const(_) => {}
        }
        free.sort();
        free.dedup();
        if free.is_empty() { Rc::default() } else { free.into() }
    }

    fn audit(&mut self, nodes: usize) -> Result<(), Limit> {
        self.store.audit_with(self.bytes + BYTES_PER_VERTEX * self.vertices.len() + BYTES_PER_NODE * nodes)
    }

    /// Counts as far as two. A λ passes its uses on to its body, and each part that takes a variable repeats its type.
    fn count_uses(&mut self) {
        for id in (0..self.vertices.len()).rev() {
            let Vertex { label, uses, ref children, .. } = self.vertices[id];
            for &child in children.clone().iter() {
                let more = if let Label::Lam(..) = label { uses.max(1) } else { 1 };
                self.vertices[child as usize].uses = (self.vertices[child as usize].uses + more).min(2);
            }
            if let Label::Var(variable) = label {
                self.vertices[self.variables[variable as usize].ty as usize].uses = 2;
            }
        }
    }

    /// `[parameters] vertex`
    fn term(&mut self, out: &mut Builder, parameters: &[VariableId], id: VertexId) -> Result<Term, Limit> {
        out.clear();
        for (level, &parameter) in (0..).zip(parameters) {
            let Variable { name, ty, .. } = self.variables[parameter as usize];
            out.open(Tag::Lam(name));
            self.write(out, ty, level)?;
            self.variables[parameter as usize].level = level;
        }
        self.write(out, id, parameters.len() as u32)?;
        parameters.iter().for_each(|_| out.close());
        self.bytes += BYTES_PER_NODE * out.position();
        Ok(out.finish())
    }

    fn write(&mut self, out: &mut Builder, id: VertexId, depth: u32) -> Result<(), Limit> {
        if out.position() % 1024 == 1023 {
            self.audit(out.position())?;
        }
        let Vertex { label, ref children, ref free, part, .. } = self.vertices[id as usize];
        let occurrence = |variable: VariableId| Tag::Var(depth - 1 - self.variables[variable as usize].level);
        if let Some(part) = part {
            out.open(Tag::Const(part));
            free.iter().for_each(|&variable| out.leaf(occurrence(variable)));
            out.close();
            return self.store.meter().charge(1 + free.len() as u64);
        }
        let children = children.clone();
        let (tag, bound) = match label {
            Label::Type => (Tag::Type, None),
            Label::Const(constant) => (Tag::Const(constant), None),
            Label::Var(variable) => (occurrence(variable), None),
            Label::Pi(name, variable) => (Tag::Pi(name), Some(variable as usize)),
            Label::Lam(name, variable) => (Tag::BareLam(name), Some(variable as usize)),
        };
        out.open(tag);
        self.deeper(|this| {
            let (outside, body) = children.split_at(children.len() - bound.iter().len());
            outside.iter().try_for_each(|&child| this.write(out, child, depth))?;
            let Some(variable) = bound else { return Ok(()) };
            // A closed term may bind again a variable that is bound around it.
            let hidden = std::mem::replace(&mut this.variables[variable].level, depth);
            this.write(out, body[0], depth + 1)?;
            this.variables[variable].level = hidden;
            Ok::<(), Limit>(())
        })?;
        out.close();
        Ok(())
    }
}

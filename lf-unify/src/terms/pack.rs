//! From reconstructed terms to packed ones: for the kernel, and for messages.

use lf_check::ELIDED;
use lf_core::packed::{self, Builder, Tag};
use lf_core::{Const, Limit, Meter, Metered, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Head, Meta, OpenTerm, Signature, Store, View};

/// A term for the printer, with the names of its free variables, outermost first.
#[derive(Clone, Debug)]
pub struct ShownTerm {
    /// The term. Its λs have no labels.
    pub term: packed::Term,
    /// The unknowns, then the context.
    pub names: Vec<Name>,
}

/// Packs terms of one context for display. Their unknowns become variables around that context.
#[derive(Clone, Debug)]
pub struct TermPacker {
    context: Vec<Name>,
    /// In the order met, which is innermost first.
    unknowns: Vec<(Head, Name)>,
    positions: FxHashMap<Head, u32>,
    budget: usize,
    elides_implicit: bool,
    is_eta_short: bool,
    /// The metavariables, solved or not, whose next occurrence is written with its type.
    ascribed: FxHashSet<Meta>,
}

/// What a packed node costs in all: in a builder that doubles, in the finished term and in the kernel's copy.
pub(super) const BYTES_PER_NODE: usize = 32;

impl TermPacker {
    /// The nodes of one term after which the rest is elided, unless [`TermPacker::unclipped`] says otherwise.
    const BUDGET: usize = 4000;

    /// For terms whose free variables have these names, outermost first.
    pub fn new(context: Vec<Name>) -> Self {
        TermPacker {
            context,
            unknowns: Vec::new(),
            positions: FxHashMap::default(),
            budget: Self::BUDGET,
            elides_implicit: false,
            is_eta_short: false,
            ascribed: FxHashSet::default(),
        }
    }

    /// Elides nothing.
    pub fn unclipped(self) -> Self {
        TermPacker { budget: usize::MAX, ..self }
    }

    /// Elides implicit arguments, and what comes after about `nodes` other nodes.
    pub fn explicit_only(self, nodes: usize) -> Self {
        TermPacker { budget: nodes, elides_implicit: true, ..self }
    }

    /// Writes `[x] F x` as `F`, where `F` is no constant.
    pub fn eta_short(self) -> Self {
        TermPacker { is_eta_short: true, ..self }
    }

    /// The names of the free variables of all terms packed so far, outermost first.
    pub fn names(&self) -> Vec<Name> {
        self.unknowns.iter().rev().map(|&(_, name)| name).chain(self.context.iter().copied()).collect()
    }

    /// The unknowns among [`TermPacker::names`], which come first there, in the same order.
    pub fn unknowns(&self) -> impl DoubleEndedIterator<Item = Head> + ExactSizeIterator + '_ {
        self.unknowns.iter().rev().map(|&(unknown, _)| unknown)
    }

    /// The normal form of `term`, packed.
    pub fn pack(&mut self, store: &mut Store<'_>, term: OpenTerm) -> Result<packed::Term, Limit> {
        self.pack_ascribing(store, term, self.context.len() as u32, FxHashSet::default())
    }

    /// As [`TermPacker::pack`], under `depth` binders, and with the type beside one occurrence of each of `ascribed`.
    pub fn pack_ascribing(
        &mut self,
        store: &mut Store<'_>,
        term: OpenTerm,
        depth: u32,
        ascribed: FxHashSet<Meta>,
    ) -> Result<packed::Term, Limit> {
        let mut builder = Builder::new();
        self.ascribed = ascribed;
        self.write(store, &mut builder, term, depth)?;
        Ok(builder.finish())
    }

    fn write(&mut self, store: &mut Store<'_>, out: &mut Builder, mut term: OpenTerm, depth: u32) -> Result<(), Limit> {
        if out.position() >= self.budget {
            out.leaf(Tag::Const(ELIDED));
            return Ok(());
        }
        if out.position() % (1 << 16) == 1 << 15 {
            store.audit_with(out.position() * BYTES_PER_NODE)?;
        }
        store.descend(|store| {
            // Reduction would pass over a solved metavariable that is to be ascribed.
            if self.ascribed.is_empty() {
                term = store.whnf_for_output(term)?;
            } else if let Some(meta) = store.expanded_meta(term)?.filter(|meta| self.ascribed.remove(meta)) {
                return self.write_ascribed(store, out, term, meta, depth);
            }
            if self.budget != usize::MAX && store.builtin_of(term).is_some_and(|(_, head)| head.heads_literal()) {
                // A literal is shown whole, and counts as one node.
                let (start, budget) = (out.position(), std::mem::replace(&mut self.budget, usize::MAX));
                let written = self.write(store, out, term, depth);
                self.budget = budget.saturating_add(out.position() - start) - 1;
                return written;
            }
            if self.is_eta_short
                && let View::Lam { .. } = store.view(term)
                && let Some(head) = store.as_head(term)?.filter(|head| !matches!(head, Head::Const(_)))
            {
                term = store.app(head, &[]);
            }
            match store.view(term) {
                View::App(Head::Meta(meta), args) if let Some(solution) = store.solution(meta) => {
                    let instance = store.instantiate_args(solution, args)?;
                    return self.write(store, out, instance, depth);
                }
                View::App(head @ Head::Meta(meta), args) if self.ascribed.remove(&meta) => {
                    let alone = store.app(head, &[]);
                    if args.is_empty() {
                        return self.write_ascribed(store, out, alone, meta, depth);
                    }
                    out.open(Tag::Apply);
                    self.write_ascribed(store, out, alone, meta, depth)?;
                    (0..args.len()).try_for_each(|at| self.write(store, out, store.arg(args, at), depth))?;
                }
                View::Type => out.open(Tag::Type),
                View::Pi { name, domain, body, .. } => {
                    out.open(Tag::Pi(name));
                    self.write(store, out, domain, depth)?;
                    self.write(store, out, body, depth + 1)?;
                }
                View::Lam { name, body } => {
                    out.open(Tag::BareLam(name));
                    self.write(store, out, body, depth + 1)?;
                }
                View::App(..) => {
                    let term = store.whnf(term)?;
                    let View::App(head, args) = store.view(term) else { unreachable!("the head is not solved") };
                    out.open(match head {
                        Head::Const(constant) => Tag::Const(constant),
                        Head::Var(index) => Tag::Var(index),
                        unknown => Tag::Var(depth + self.number(unknown, store.unknown_name(unknown))),
                    });
                    let elided = match head {
                        Head::Const(constant) if self.elides_implicit => store.signature().entry(constant).implicit,
                        _ => 0,
                    };
                    let elided = args.len().min(elided as usize);
                    (0..elided).for_each(|_| out.leaf(Tag::Const(ELIDED)));
                    self.budget = self.budget.saturating_add(elided);
                    (elided..args.len())
                        .try_for_each(|position| self.write(store, out, store.arg(args, position), depth))?;
                }
            }
            out.close();
            Ok(())
        })
    }

    /// `term : A`, where `term` is `meta : A`.
    fn write_ascribed(
        &mut self,
        store: &mut Store<'_>,
        out: &mut Builder,
        term: OpenTerm,
        meta: Meta,
        depth: u32,
    ) -> Result<(), Limit> {
        let ty = store.meta_type(meta)?;
        out.open(Tag::Ascribe);
        self.write(store, out, term, depth)?;
        self.write(store, out, ty, depth)?;
        out.close();
        Ok(())
    }

    fn number(&mut self, unknown: Head, name: Name) -> u32 {
        *self.positions.entry(unknown).or_insert_with(|| {
            self.unknowns.push((unknown, name));
            self.unknowns.len() as u32 - 1
        })
    }
}

impl Store<'_> {
    /// The metavariable, solved or not, that `term` was made as an η-expansion of.
    pub fn expanded_meta(&mut self, mut term: OpenTerm) -> Result<Option<Meta>, Limit> {
        let mut bound = 0;
        while let View::Lam { body, .. } = self.view(term) {
            (term, bound) = (body, bound + 1);
        }
        self.meter().charge(u64::from(bound))?;
        let View::App(Head::Meta(variable), args) = self.view(term) else { return Ok(None) };
        if args.len() != bound as usize {
            return Ok(None);
        }
        for (position, index) in (0..bound).rev().enumerate() {
            if self.as_variable(self.arg(args, position))? != Some(index) {
                return Ok(None);
            }
        }
        Ok(Some(variable))
    }

    /// One term for the printer, clipped if it is huge. `context` names its free variables, outermost first.
    pub fn show(&mut self, context: Vec<Name>, term: OpenTerm) -> Result<ShownTerm, Limit> {
        let mut exhibit = TermPacker::new(context);
        let term = exhibit.pack(self, term)?;
        Ok(ShownTerm { term, names: exhibit.names() })
    }
}

/// Why a term was not packed.
pub(super) enum Unpacked {
    TooLarge,
    Limit(Limit),
}

impl From<Limit> for Unpacked {
    fn from(limit: Limit) -> Self {
        Unpacked::Limit(limit)
    }
}

impl Signature {
    /// The classifier and any body of a constant, for the kernel. Their λs have no labels. Where the body of an
    /// earlier abbreviation is shared, it is named instead, or nested abbreviations would be exponentially large.
    pub fn pack(
        &self,
        constant: Const,
        out: &mut Builder,
        meter: &mut Meter,
    ) -> Result<(packed::Term, Option<packed::Term>), Limit> {
        self.pack_within(constant, usize::MAX, out, meter)
            .map_err(|failure| if let Unpacked::Limit(limit) = failure { limit } else { Limit::Memory })
    }

    /// As [`Signature::pack`], unless a term would have more than `most` nodes.
    pub(super) fn pack_within(
        &self,
        constant: Const,
        most: usize,
        out: &mut Builder,
        meter: &mut Meter,
    ) -> Result<(packed::Term, Option<packed::Term>), Unpacked> {
        let (entry, mut job) = (self.entry(constant), Packing { signature: self, owner: constant, most, out, meter });
        Ok((job.pack(entry.classifier)?, entry.body().map(|body| job.pack(body)).transpose()?))
    }
}

/// The packing of one constant's terms.
struct Packing<'a> {
    signature: &'a Signature,
    owner: Const,
    most: usize,
    out: &'a mut Builder,
    meter: &'a mut Meter,
}

impl Metered for Packing<'_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self.meter
    }
}

impl Packing<'_> {
    fn pack(&mut self, term: OpenTerm) -> Result<packed::Term, Unpacked> {
        self.out.clear();
        self.write(term).map(|()| self.out.finish())
    }

    #[inline(always)]
    fn write(&mut self, term: OpenTerm) -> Result<(), Unpacked> {
        match term.as_var() {
            Some(index) => self.out.leaf(Tag::Var(index)),
            None if term == OpenTerm::TYPE => self.out.leaf(Tag::Type),
            None if term.is_leaf()
                && let View::App(Head::Const(constant), _) = self.signature.view(term) =>
            {
                self.out.leaf(Tag::Const(constant))
            }
            None => return self.write_node(term),
        }
        Ok(())
    }

    #[inline(never)]
    fn write_node(&mut self, term: OpenTerm) -> Result<(), Unpacked> {
        let signature = self.signature;
        if !term.is_open()
            && let Some(abbreviation) = signature.abbreviation_of(term, self.owner)
        {
            self.out.leaf(Tag::Const(abbreviation));
            return Ok(());
        }
        if self.out.position() > self.most {
            return Err(Unpacked::TooLarge);
        }
        self.meter.hold(self.out.position() * BYTES_PER_NODE)?;
        let (tag, parts) = match signature.view(term) {
            View::Pi { name, domain, body, .. } => (Tag::Pi(name), &[domain, body][..]),
            View::Lam { name, body } => (Tag::BareLam(name), &[body][..]),
            View::App(Head::Const(constant), args) => (Tag::Const(constant), signature.args(args)),
            View::App(Head::Var(index), args) => (Tag::Var(index), signature.args(args)),
            View::Type | View::App(..) => unreachable!("a signature has no unknowns"),
        };
        self.out.open(tag);
        self.deeper(|this| {
            for &part in parts {
                this.write(part)?;
            }
            Ok::<(), Unpacked>(())
        })?;
        self.out.close();
        Ok(())
    }
}

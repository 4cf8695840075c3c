//! The reconstructed signature: plain data, numbered like the kernel's.

use lf_core::{Const, Name};
use lf_domains::Domains;
use lf_syntax::Span;
use rustc_hash::FxHashMap;

use super::node::{Arena, Arenas, Extent, Home};
use super::{Args, Generalized, Head, OpenTerm, View};

/// What a constant is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A type family.
    Family,
    /// An object.
    Object,
    /// The name of a `%block`, which no term may mention. Its kind is `{some…} {assumptions…} type`.
    Block,
}

/// What a constant stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Only itself.
    Declared,
    /// A strict definition, made with `=`. It stays folded in terms.
    Defined(OpenTerm),
    /// An `%abbrev`. It is expanded wherever it is used, so it occurs in no term but those that are [folded](Signature::has_folded).
    Abbreviation(OpenTerm),
    /// Nothing: its declaration failed, or it is a [part](Signature::submit), which only the kernel knows. It occurs in no term, and its classifier is a placeholder.
    Failed,
}

/// Where an implicit variable comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImplicitSource {
    /// A free variable, first written here.
    Named(Span),
    /// A `_` that unification left open.
    Hole(Span),
    /// An implicit argument of the constant written here, or an index in the type of the variable written here.
    Inferred(Span),
}

impl ImplicitSource {
    /// The place.
    pub fn span(self) -> Span {
        let (ImplicitSource::Named(span) | ImplicitSource::Hole(span) | ImplicitSource::Inferred(span)) = self;
        span
    }
}

/// One constant.
#[derive(Clone, Copy, Debug)]
pub struct ConstantInfo {
    /// What it is.
    pub sort: Sort,
    /// Its closed, canonical type or kind, implicit Πs first.
    pub classifier: OpenTerm,
    /// What is left of that under the implicit Πs.
    pub written: OpenTerm,
    /// What it stands for.
    pub meaning: Meaning,
    /// How many of its arguments are implicit.
    pub implicit: u32,
    /// Whether it is a definition made with `%clause`.
    pub is_clause: bool,
    /// Whether it is an object that was reconstructed under [`Store::folds`](super::Store::folds).
    pub is_folded: bool,
    /// The declared family at the end of its type; for a family, the one that it is or unfolds to.
    pub target: Option<Const>,
    /// Whether it is a family that unfolds to a Π.
    pub(crate) hides_pi: bool,
    /// Its body; for an object that is defined as another constant, the end of that chain of aliases.
    pub(crate) unfolding: Option<OpenTerm>,
    first_source: u32,
    start: Extent,
}

impl ConstantInfo {
    /// Whether a node was made for this constant or a later one.
    #[inline]
    pub(crate) fn owns(&self, term: OpenTerm) -> bool {
        self.start.is_before(term)
    }

    /// What it unfolds to.
    #[inline]
    pub fn body(&self) -> Option<OpenTerm> {
        match self.meaning {
            Meaning::Defined(body) | Meaning::Abbreviation(body) => Some(body),
            Meaning::Declared | Meaning::Failed => None,
        }
    }
}

/// How a new constant is introduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `c : A.`
    Declaration,
    /// `c : A = M.`
    Definition,
    /// `%clause c : A = M.`
    Clause,
    /// `%abbrev c : A = M.`
    Abbreviation,
    /// `%block`.
    Block,
}

/// The constants so far, with the terms that they own.
#[derive(Clone, Debug)]
pub struct Signature {
    arena: Arena,
    entries: Vec<ConstantInfo>,
    sources: Vec<ImplicitSource>,
    /// For each constant, the clauses of which it is the family.
    clauses: Vec<Vec<Const>>,
    /// The bodies of abbreviations without arguments, which other terms share.
    abbreviated: FxHashMap<OpenTerm, Const>,
    /// The closed terms that the kernel has definitions for.
    pub(crate) parts: FxHashMap<OpenTerm, Const>,
    first_folded: Option<Const>,
    domains: Domains,
}

impl Default for Signature {
    fn default() -> Self {
        Signature {
            arena: Arena::new(Home::Signature),
            entries: Vec::new(),
            sources: Vec::new(),
            clauses: Vec::new(),
            abbreviated: FxHashMap::default(),
            parts: FxHashMap::default(),
            first_folded: None,
            domains: Domains::default(),
        }
    }
}

impl Signature {
    /// The number of constants, failed ones included.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no constant.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The bytes that its terms take.
    pub fn bytes(&self) -> usize {
        self.arena.bytes()
    }

    /// Every constant, in order.
    pub fn constants(&self) -> impl DoubleEndedIterator<Item = Const> + ExactSizeIterator + use<> {
        (0..self.entries.len() as u32).map(Const)
    }

    /// What is known of a constant.
    #[inline]
    pub fn entry(&self, constant: Const) -> &ConstantInfo {
        &self.entries[constant.index()]
    }

    /// Whether some declaration is not canonical, since that was out of reach. Search and the metatheory cannot read it.
    #[inline]
    pub fn has_folded(&self) -> bool {
        self.first_folded.is_some()
    }

    /// The constraint domains in use.
    #[inline]
    pub fn domains(&self) -> &Domains {
        &self.domains
    }

    /// Takes in further domains, whose constants are pushed like any others.
    pub fn set_domains(&mut self, domains: Domains) {
        self.domains = domains;
    }

    /// Whether applications of the constant obey a domain's equations, so that it is no constructor.
    #[inline]
    pub fn is_operator(&self, constant: Const) -> bool {
        self.domains.is_operator(constant)
    }

    /// Whether a domain has declared the constant. Such a family has no finite list of cases.
    #[inline]
    pub fn is_domain_constant(&self, constant: Const) -> bool {
        self.domains.classify(constant).is_some()
    }

    /// The declared constants and `%clause` definitions whose types end in `family`, in order.
    pub fn clauses(&self, family: Const) -> &[Const] {
        &self.clauses[family.index()]
    }

    /// Where each implicit variable of a constant comes from.
    pub fn sources(&self, constant: Const) -> &[ImplicitSource] {
        let entry = self.entry(constant);
        &self.sources[entry.first_source as usize..][..entry.implicit as usize]
    }

    #[inline]
    pub(crate) fn arena(&self) -> &Arena {
        &self.arena
    }

    #[inline]
    fn arenas(&self) -> Arenas<'_> {
        Arenas { shared: &self.arena, scratch: &self.arena }
    }

    /// The outermost constructor of a [permanent](OpenTerm::is_permanent) term.
    #[inline]
    pub fn view(&self, term: OpenTerm) -> View {
        debug_assert!(term.is_permanent());
        self.arenas().view(term)
    }

    /// The arguments of a permanent term.
    #[inline]
    pub fn args(&self, args: Args) -> &[OpenTerm] {
        self.arenas().args(args)
    }

    /// The declared family at the end of a permanent type.
    pub fn target(&self, ty: OpenTerm) -> Option<Const> {
        self.arenas().final_head(ty).and_then(|family| self.entry(family).target)
    }

    /// Adds a constant. The terms of `general` are its classifier and any body, and its variables become implicit
    /// arguments. There is a source for each implicit argument, which may extend to Πs of the classifier.
    pub fn push(&mut self, form: Form, general: &Generalized, sources: &[ImplicitSource]) -> Const {
        debug_assert!(general.variables.len() <= sources.len());
        let constant = Const(self.entries.len() as u32);
        let (start, first_source) = (self.arena.extent(), self.sources.len() as u32);
        let moved = self.arena.append(&general.arena);
        let mut classifier = moved.term(general.terms[0]);
        let mut body = general.terms.get(1).map(|&body| moved.term(body));
        for variable in general.variables.iter().rev() {
            let (name, domain) = (variable.name, moved.term(variable.ty));
            classifier = self.make(View::Pi { name, domain, body: classifier, dependent: true });
            body = body.map(|body| self.make(View::Lam { name, body }));
        }
        let family = self.arenas().final_head(classifier);
        let sort = match (form, family) {
            (Form::Block, _) => Sort::Block,
            (_, Some(_)) => Sort::Object,
            (_, None) => Sort::Family,
        };
        let (target, hides_pi) = match (sort, body) {
            (Sort::Family, Some(body)) => (self.target(body), self.unfolds_to_pi(body)),
            (Sort::Family, None) => (Some(constant), false),
            _ => (self.target(classifier), false),
        };
        let meaning = match body {
            Some(body) if form == Form::Abbreviation => Meaning::Abbreviation(body),
            Some(body) => Meaning::Defined(body),
            None => Meaning::Declared,
        };
        if let (Sort::Object, Form::Declaration | Form::Clause, Some(family)) = (sort, form, target) {
            self.clauses[family.index()].push(constant);
        }
        if let (Meaning::Abbreviation(body), true) = (meaning, sources.is_empty())
            && start.is_before(body)
        {
            self.abbreviated.insert(body, constant);
        }
        let unfolding = body.map(|body| if sort == Sort::Object { self.last_alias(body) } else { body });
        self.sources.extend_from_slice(sources);
        self.first_folded = self.first_folded.or(general.is_folded.then_some(constant));
        let under_pi = |rest, _| if let View::Pi { body, .. } = self.view(rest) { body } else { rest };
        let written = sources.iter().fold(classifier, under_pi);
        let (implicit, is_clause) = (sources.len() as u32, form == Form::Clause);
        self.add(ConstantInfo {
            sort,
            classifier,
            written,
            meaning,
            implicit,
            is_clause,
            is_folded: general.is_folded && sort == Sort::Object,
            target,
            hides_pi,
            unfolding,
            first_source,
            start,
        })
    }

    /// Adds a constant whose declaration failed.
    pub fn push_failed(&mut self) -> Const {
        self.add(ConstantInfo {
            sort: Sort::Object,
            classifier: OpenTerm::TYPE,
            written: OpenTerm::TYPE,
            meaning: Meaning::Failed,
            implicit: 0,
            is_clause: false,
            is_folded: false,
            target: None,
            hides_pi: false,
            unfolding: None,
            first_source: self.sources.len() as u32,
            start: self.arena.extent(),
        })
    }

    /// The number of nodes and arguments that the last constant owns.
    pub(crate) fn size_of_last(&self) -> usize {
        self.entries.last().map_or(0, |last| self.arena.size() - last.start.size())
    }

    /// Puts `count` parts before the last constant. The `closed` ones stand for these terms.
    pub(crate) fn insert_parts(&mut self, count: usize, closed: Vec<(OpenTerm, Const)>) {
        let Some(mut last) = self.entries.pop() else { return };
        let old = Const(self.entries.len() as u32);
        let new = Const(old.0 + count as u32);
        self.clauses.pop();
        for _ in 0..count {
            let part = self.push_failed().index();
            (self.entries[part].start, self.entries[part].first_source) = (last.start, last.first_source);
        }
        let clause = last.target.and_then(|family| self.clauses.get_mut(family.index())?.last_mut());
        let abbreviation = last.body().and_then(|body| self.abbreviated.get_mut(&body));
        for number in [clause, abbreviation, self.first_folded.as_mut(), last.target.as_mut()].into_iter().flatten() {
            if *number == old {
                *number = new;
            }
        }
        self.add(last);
        self.parts.extend(closed);
    }

    fn add(&mut self, entry: ConstantInfo) -> Const {
        self.entries.push(entry);
        self.clauses.push(Vec::new());
        Const(self.entries.len() as u32 - 1)
    }

    fn make(&mut self, view: View) -> OpenTerm {
        self.arena.push(&Arena::new(Home::Signature), view)
    }

    fn last_alias(&self, body: OpenTerm) -> OpenTerm {
        let as_constant = |term| match self.view(term) {
            View::App(Head::Const(constant), args) if args.is_empty() => Some(constant),
            _ => None,
        };
        let next = as_constant(body).and_then(|constant| self.entry(constant).unfolding);
        next.filter(|&next| as_constant(next).is_some()).unwrap_or(body)
    }

    fn unfolds_to_pi(&self, mut family: OpenTerm) -> bool {
        loop {
            match self.view(family) {
                View::Lam { body, .. } => family = body,
                View::App(Head::Const(head), _) => return self.entry(head).hides_pi,
                view => return matches!(view, View::Pi { .. }),
            }
        }
    }

    /// The abbreviation before `user` whose very body `term` is.
    #[inline]
    pub(crate) fn abbreviation_of(&self, term: OpenTerm, user: Const) -> Option<Const> {
        if self.entry(user).owns(term) { None } else { self.abbreviated.get(&term).copied() }
    }

    /// The names of a constant's first Πs.
    pub fn binder_names(&self, constant: Const) -> impl Iterator<Item = Name> + '_ {
        let mut rest = self.entry(constant).classifier;
        std::iter::from_fn(move || {
            let View::Pi { name, body, .. } = self.view(rest) else { return None };
            rest = body;
            Some(name)
        })
    }

    /// Adds the further constants of `later`, which begins with those of this signature.
    pub fn catch_up(&mut self, later: &Signature) {
        self.arena.catch_up(&later.arena);
        self.sources.extend_from_slice(&later.sources[self.sources.len()..]);
        self.domains = later.domains;
        for &entry in &later.entries[self.len()..] {
            let constant = self.add(entry);
            if let Some(family) = entry.target
                && later.clauses(family).get(self.clauses(family).len()) == Some(&constant)
            {
                self.clauses[family.index()].push(constant);
            }
            if let Some(body) = entry.body().filter(|body| later.abbreviated.get(body) == Some(&constant)) {
                self.abbreviated.insert(body, constant);
            }
        }
    }

    /// Keeps the first `len` constants.
    pub fn truncate(&mut self, len: usize) {
        let Some(&ConstantInfo { start, first_source, .. }) = self.entries.get(len) else { return };
        for entry in self.entries.drain(len..) {
            if let Some(family) = entry.target {
                let clauses = &mut self.clauses[family.index()];
                clauses.truncate(clauses.partition_point(|clause| clause.index() < len));
            }
        }
        self.abbreviated.retain(|_, abbreviation| abbreviation.index() < len);
        self.parts.retain(|&term, part| part.index() < len && !start.is_before(term));
        self.first_folded.take_if(|folded| folded.index() >= len);
        self.clauses.truncate(len);
        self.domains.truncate(len);
        self.sources.truncate(first_source as usize);
        self.arena.truncate(start);
    }
}

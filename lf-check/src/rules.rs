//! The typing rules of section 6, with a checking mode for λ (section 7) and λ at the level of families.
//!
//! A term is reduced or compared only after it has been checked, as the equality algorithm demands.

use crate::products::Notes;
use crate::{Difference, Error, Fault, Level, Origin, Part, Rejection};
use lf_core::packed::{Builder, Tag, Term};
use lf_core::products::Primitive;
use lf_core::{Const, Limit, Meter, Metered, Name};
use lf_equality::engine::{Closure, Env, Machine, SimpleType, Stop, TermId, Value};

/// What synthesis finds a term to be.
#[derive(Clone, Copy)]
pub enum Sort {
    /// `K : kind`
    Kind,
    /// `A : K`
    Family(Closure),
    /// `M : A`
    Object(Closure),
}

impl Sort {
    pub fn level(self) -> Level {
        match self {
            Sort::Kind => Level::Kind,
            Sort::Family(_) => Level::Family,
            Sort::Object(_) => Level::Object,
        }
    }

    pub fn classifier(self) -> Option<Closure> {
        match self {
            Sort::Kind => None,
            Sort::Family(classifier) | Sort::Object(classifier) => Some(classifier),
        }
    }

    /// The same level, with another classifier.
    fn with(self, classifier: Closure) -> Sort {
        match self {
            Sort::Kind => Sort::Kind,
            Sort::Family(_) => Sort::Family(classifier),
            Sort::Object(_) => Sort::Object(classifier),
        }
    }
}

/// A fault on its way out. One without a place is put at the root of the term being checked.
pub struct Failure(Box<(Option<TermId>, Fault)>);

impl Failure {
    #[cold]
    pub fn at(term: TermId, fault: Fault) -> Self {
        Self(Box::new((Some(term), fault)))
    }
}

impl From<Stop> for Failure {
    #[cold]
    #[inline(never)]
    fn from(stop: Stop) -> Self {
        let fault = match stop {
            Stop::Limit(limit) => Fault::Limit(limit),
            Stop::Failed(constant) => Fault::DependsOnFailed(constant),
            // These leave the machine only on a signature that is not valid, as when checking ahead of an error.
            Stop::Unequal | Stop::GaveUp | Stop::IllTyped => Fault::Limit(Limit::Cancelled),
        };
        Self(Box::new((None, fault)))
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit).into()
    }
}

pub type Judged<T> = Result<T, Failure>;
type Mismatch = fn(Difference) -> Fault;

/// The judgments in one context. After a failure the context stays as it was at the fault.
pub struct Typing<'a> {
    pub machine: Machine<'a>,
    /// `Γ`: the type of each variable, by level.
    context: Vec<Closure>,
    /// The first constant that is not in scope.
    horizon: Const,
    pub products: Notes,
    /// Whether missing labels are filled in. Only reading a term back needs them.
    pub fills_labels: bool,
}

impl Metered for Typing<'_> {
    #[inline]
    fn meter(&mut self) -> &mut Meter {
        self.machine.meter()
    }
}

impl<'a> Typing<'a> {
    pub fn new(machine: Machine<'a>, horizon: Const) -> Self {
        Self { machine, context: Vec::with_capacity(64), horizon, products: Notes::default(), fills_labels: true }
    }

    /// Runs judgments on one of the caller's terms, and places their fault in it.
    pub fn within<T>(
        &mut self,
        part: Part,
        term: &Term,
        judge: impl FnOnce(&mut Self, TermId) -> Judged<T>,
    ) -> Result<T, Error> {
        let root = self.machine.load(term.root());
        // The first level makes room on the stack, which the syntactic comparison counts on.
        root.map_err(Failure::from).and_then(|root| self.deeper(|this| judge(this, root))).map_err(|failure| {
            let (place, fault) = *failure.0;
            let node = place.zip(root.ok()).map_or(0, |(place, root)| place.offset_from(root));
            Box::new(Rejection { origin: Origin { part, node }, context: self.machine.names(), fault })
        })
    }

    /// The term in the current context.
    #[inline]
    pub fn here(&self, term: TermId) -> Closure {
        Closure::new(term, Env::identity(self.context.len() as u32))
    }

    /// `Γ, x:A`
    #[inline]
    pub fn assume(&mut self, name: Name, ty: Closure) -> Value {
        self.context.push(ty);
        self.machine.assume(name, SimpleType::of(ty.term()))
    }

    #[inline]
    pub fn discharge(&mut self, depth: usize) {
        self.context.truncate(depth);
        self.machine.discharge(depth as u32);
    }

    /// `Γ ⊢ M ⇒ A`, `Γ ⊢ A ⇒ K` or `Γ ⊢ K ⇒ kind`.
    #[inline(always)]
    pub fn infer(&mut self, term: TermId) -> Judged<Sort> {
        let head = match self.machine.tag(term) {
            Tag::Var(index) => Sort::Object(self.variable(term, index)?),
            // c ⇒ A if c:A is in Σ, and a ⇒ K if a:K is in Σ
            Tag::Const(constant) if constant >= self.horizon => return self.infer_reserved(term, constant),
            Tag::Const(constant) => match self.machine.classifier(constant)? {
                (kind, true) => Sort::Family(Closure::closed(kind)),
                (ty, false) => Sort::Object(Closure::closed(ty)),
            },
            _ => return self.deeper(|this| this.infer_compound(term)),
        };
        if self.machine.after(term) == term.first_child() {
            return Ok(head);
        }
        self.deeper(|this| this.infer_application(term, head, term.first_child()))
    }

    #[inline(never)]
    fn infer_compound(&mut self, term: TermId) -> Judged<Sort> {
        match self.machine.tag(term) {
            Tag::Type => Ok(Sort::Kind),
            Tag::Pi(_) => self.infer_product(term),
            Tag::Lam(_) => self.infer_lambda(term),
            Tag::BareLam(_) => Err(label_unknown(term)),
            Tag::Apply if self.as_binding(term).is_some() => self.infer_bindings(term),
            Tag::Apply => {
                let head = self.infer(term.first_child())?;
                self.infer_application(term, head, self.machine.second_child(term))
            }
            // (M : A) ⇒ A if A ⇒ type and M ⇐ A, and likewise for a family and its kind
            Tag::Ascribe => {
                let sort = self.classifier(self.machine.second_child(term))?;
                self.check(term.first_child(), sort).map(|()| sort)
            }
            Tag::Const(_) | Tag::Var(_) => self.infer(term),
        }
    }

    /// `M₁ M₂ ⇒ [M₂/x]A₁` if `M₁ ⇒ Πx:A₂. A₁` and `M₂ ⇐ A₂`, and likewise `A M`, for each argument in turn.
    #[inline(never)]
    pub fn infer_application(&mut self, term: TermId, head: Sort, mut argument: TermId) -> Judged<Sort> {
        let Some(mut classifier) = head.classifier() else {
            return Err(wrong_level(term.first_child(), Level::Family, head));
        };
        let end = self.machine.after(term);
        while argument != end {
            let Some(product) = self.machine.as_product(classifier)? else {
                return Err(
                    self.fault_showing(argument, classifier, |classifier| Fault::TooManyArguments { classifier })
                );
            };
            let domain = product.term().first_child();
            self.check_argument(argument, product.at(domain))?;
            let value = self.machine.delay(self.here(argument))?;
            classifier = Closure::new(self.machine.after(domain), self.machine.extend(product.env(), value));
            argument = self.machine.after(argument);
        }
        Ok(head.with(classifier))
    }

    /// `M ⇐ A`. Most arguments are variables, which take the shortest way.
    #[inline(always)]
    pub fn check_argument(&mut self, argument: TermId, domain: Closure) -> Judged<()> {
        if let Tag::Var(index) = self.machine.tag(argument)
            && self.machine.after(argument) == argument.first_child()
        {
            return self.convert(argument, domain, self.variable(argument, index)?, Fault::Mismatch);
        }
        let mark = self.machine.mark();
        self.check(argument, Sort::Object(domain))?;
        self.machine.release(mark);
        Ok(())
    }

    /// `x ⇒ A` if `x:A` is in `Γ`.
    #[inline(always)]
    fn variable(&self, term: TermId, index: u32) -> Judged<Closure> {
        let level = self.context.len().checked_sub(index as usize + 1).ok_or_else(|| undeclared(term))?;
        Ok(self.context[level])
    }

    /// `Πx:A₁. A₂ ⇒ type` if `A₁ ⇒ type` and `Γ, x:A₁ ⊢ A₂ ⇒ type`, and likewise `Πx:A. K ⇒ kind`.
    fn infer_product(&mut self, mut term: TermId) -> Judged<Sort> {
        let depth = self.context.len();
        while let Tag::Pi(name) = self.machine.tag(term) {
            term = self.assume_label(name, term.first_child())?;
        }
        let sort = match self.infer(term)? {
            Sort::Kind => Sort::Kind,
            family => Sort::Family(self.expect_type(term, family)?),
        };
        self.discharge(depth);
        Ok(sort)
    }

    /// `λx:A₁. M ⇒ Πx:A₁. A₂` if `A₁ ⇒ type` and `Γ, x:A₁ ⊢ M ⇒ A₂`, and likewise for a family.
    fn infer_lambda(&mut self, lambda: TermId) -> Judged<Sort> {
        let depth = self.context.len();
        let mut body = lambda;
        while let Tag::Lam(name) = self.machine.tag(body) {
            body = self.assume_label(name, body.first_child())?;
        }
        let sort = self.infer(body)?;
        let Some(codomain) = sort.classifier() else { return Err(wrong_level(body, Level::Family, sort)) };
        let product = self.generalise(lambda, depth, codomain)?;
        Ok(sort.with(self.here(product)))
    }

    /// Discharges the variables of a run of λs, which start at `depth`, into Πs around `codomain`.
    #[inline(never)]
    fn generalise(&mut self, mut lambda: TermId, depth: usize, codomain: Closure) -> Judged<TermId> {
        let codomain = self.machine.read_back(codomain)?;
        self.discharge(depth);
        let mut product = Builder::new();
        while let Tag::Lam(name) = self.machine.tag(lambda) {
            let label = self.here(lambda.first_child());
            product.open(Tag::Pi(name));
            self.machine.write_closure(&mut product, label)?;
            self.assume(name, label);
            lambda = self.machine.after(label.term());
        }
        product.copy(codomain.root());
        (depth..self.context.len()).for_each(|_| product.close());
        self.discharge(depth);
        Ok(self.machine.load(product.finish().root())?)
    }

    /// The parts of `(λx:A. M) N`: the name, `A` and `N`.
    fn as_binding(&self, term: TermId) -> Option<(Name, TermId, TermId)> {
        let (machine, lambda) = (&self.machine, term.first_child());
        let Tag::Apply = machine.tag(term) else { return None };
        let (Tag::Lam(name), argument) = (machine.tag(lambda), machine.after(lambda)) else { return None };
        (machine.after(argument) == machine.after(term)).then_some((name, lambda.first_child(), argument))
    }

    /// `(λx:A. M) N ⇒ [N/x]B` if `A ⇒ type`, `N ⇐ A` and `Γ, x:A ⊢ M ⇒ B`: the rules for λ and application in one.
    /// Nested ones share one substitution, which keeps their type as small as they are.
    #[inline(never)]
    fn infer_bindings(&mut self, mut term: TermId) -> Judged<Sort> {
        let (depth, mut env) = (self.context.len(), self.here(term).env());
        while let Some((name, label, argument)) = self.as_binding(term) {
            self.check_type(label)?;
            self.check(argument, Sort::Object(self.here(label)))?;
            let value = self.machine.delay(Closure::new(argument, env))?;
            env = self.machine.extend(env, value);
            self.assume(name, self.here(label));
            term = self.machine.after(label);
        }
        let sort = self.infer(term)?;
        let Some(classifier) = self.classifier_of(sort)? else { return Err(wrong_level(term, Level::Family, sort)) };
        self.discharge(depth);
        Ok(sort.with(Closure::new(self.machine.load(classifier.root())?, env)))
    }

    /// Checks `A ⇒ type`, assumes `x:A`, and gives the body that follows the label.
    #[inline]
    pub fn assume_label(&mut self, name: Name, label: TermId) -> Judged<TermId> {
        self.check_type(label)?;
        self.assume(name, self.here(label));
        Ok(self.machine.after(label))
    }

    /// `Γ ⊢ A ⇒ type`
    pub fn check_type(&mut self, term: TermId) -> Judged<()> {
        let mark = self.machine.mark();
        self.machine.step(1)?;
        let sort = self.infer(term)?;
        self.expect_type(term, sort)?;
        self.machine.release(mark);
        Ok(())
    }

    /// Demands that the term, of this sort, be a type, and gives the kind `type`. Kinds have no redexes.
    #[inline]
    fn expect_type(&mut self, term: TermId, sort: Sort) -> Judged<Closure> {
        match sort {
            Sort::Family(kind) if self.machine.tag(kind.term()) == Tag::Type => Ok(Closure::closed(kind.term())),
            Sort::Family(kind) => Err(self.fault_showing(term, kind, |kind| Fault::NotAType { kind })),
            _ => Err(wrong_level(term, Level::Family, sort)),
        }
    }

    /// `Γ ⊢ K ⇒ kind` or `Γ ⊢ A ⇒ type`. Gives the sort of the terms that it classifies.
    pub fn classifier(&mut self, term: TermId) -> Judged<Sort> {
        match self.infer(term)? {
            Sort::Kind => Ok(Sort::Family(self.here(term))),
            sort => self.expect_type(term, sort).map(|_| Sort::Object(self.here(term))),
        }
    }

    /// `Γ ⊢ M ⇐ A` or `Γ ⊢ A ⇐ K`, where the classifier is valid.
    #[inline(always)]
    pub fn check(&mut self, term: TermId, expected: Sort) -> Judged<()> {
        match (self.machine.tag(term), expected.classifier()) {
            (Tag::Lam(_) | Tag::BareLam(_), Some(product)) => {
                self.deeper(|this| this.check_lambda(term, expected, product))
            }
            (tag, _)
                if tag == Primitive::Pair.tag()
                    && let Sort::Object(ty) = expected =>
            {
                self.check_pair(term, ty)
            }
            _ => self.check_inferred(term, expected),
        }
    }

    /// `M ⇐ A` if `M ⇒ B` and `Γ⁻ ⊢ A ⟺ B : type⁻`, and likewise for a family.
    #[inline(always)]
    pub fn check_inferred(&mut self, term: TermId, expected: Sort) -> Judged<()> {
        match (expected, self.infer(term)?) {
            (Sort::Object(expected), Sort::Object(found)) | (Sort::Family(expected), Sort::Family(found)) => {
                self.convert(term, expected, found, Fault::Mismatch)
            }
            (Sort::Kind, Sort::Kind) => Ok(()),
            (_, found) => Err(wrong_level(term, expected.level(), found)),
        }
    }

    /// `λx:A₁. M ⇐ Πx:B₁. B₂` if `A₁ ⇒ type`, `B₁ ⟺ A₁` and `Γ, x:A₁ ⊢ M ⇐ B₂`. A missing label becomes `B₁`.
    #[inline(never)]
    fn check_lambda(&mut self, mut term: TermId, sort: Sort, mut expected: Closure) -> Judged<()> {
        let depth = self.context.len();
        while let tag @ (Tag::Lam(name) | Tag::BareLam(name)) = self.machine.tag(term) {
            let Some(product) = self.machine.as_product(expected)? else {
                return Err(self.fault_showing(term, expected, |expected| Fault::UnexpectedLambda { expected }));
            };
            let (domain, first) = (product.at(product.term().first_child()), term.first_child());
            if tag == Tag::Lam(name) {
                self.check_type(first)?;
                self.convert(first, domain, self.here(first), Fault::LabelMismatch)?;
                term = self.machine.after(first);
            } else {
                if self.fills_labels {
                    self.fill_label(term, domain)?;
                }
                term = first;
            }
            let variable = self.assume(name, if tag == Tag::Lam(name) { self.here(first) } else { domain });
            expected = Closure::new(self.machine.after(domain.term()), self.machine.extend(product.env(), variable));
        }
        self.check(term, sort.with(expected))?;
        self.discharge(depth);
        Ok(())
    }

    #[inline(never)]
    fn fill_label(&mut self, lambda: TermId, domain: Closure) -> Judged<()> {
        // A constant without arguments is the same term in every scope.
        let label = if self.machine.same_atom(domain, domain) {
            domain.term()
        } else {
            let label = self.machine.read_back(domain)?;
            self.machine.load(label.root())?
        };
        self.machine.set_label(lambda, label);
        Ok(())
    }

    /// Demands that two valid types, or two valid kinds, be equal.
    #[inline(always)]
    fn convert(&mut self, term: TermId, expected: Closure, found: Closure, fault: Mismatch) -> Judged<()> {
        if self.machine.same_atom(expected, found) { Ok(()) } else { self.compare(term, expected, found, fault) }
    }

    #[inline(never)]
    fn compare(&mut self, term: TermId, expected: Closure, found: Closure, fault: Mismatch) -> Judged<()> {
        match self.machine.decide(expected, found, SimpleType::BASE)? {
            None => Ok(()),
            Some(disagreement) => Err(Failure::at(term, fault(Difference::new(*disagreement)))),
        }
    }

    #[cold]
    #[inline(never)]
    pub fn fault_showing(&mut self, term: TermId, shown: Closure, fault: fn(Term) -> Fault) -> Failure {
        Failure::at(term, fault(self.machine.sketch(shown)))
    }

    /// The sort's classifier as a term. A kind has none.
    pub fn classifier_of(&mut self, sort: Sort) -> Judged<Option<Term>> {
        Ok(sort.classifier().map(|classifier| self.machine.read_back(classifier)).transpose()?)
    }

    /// The checked term with all its labels, if the checker has filled in any so far.
    pub fn completed(&mut self, term: TermId) -> Judged<Option<Term>> {
        Ok(if self.machine.has_labels() { Some(self.machine.read_back(self.here(term))?) } else { None })
    }
}

// A fault is large. Making it out of line keeps the recursive frames small.

#[cold]
#[inline(never)]
pub fn wrong_level(term: TermId, expected: Level, found: Sort) -> Failure {
    Failure::at(term, Fault::WrongLevel { expected, found: found.level() })
}

#[cold]
#[inline(never)]
pub fn undeclared(term: TermId) -> Failure {
    Failure::at(term, Fault::Undeclared)
}

#[cold]
#[inline(never)]
fn label_unknown(term: TermId) -> Failure {
    Failure::at(term, Fault::LabelUnknown)
}

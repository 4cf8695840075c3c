//! Unification modulo the equations of numbers and strings, and the goals that a domain proves.
//!
//! lf-domains finds normal forms and solves them. These files lend it the store's terms, and carry out what it finds.

mod goals;
mod inequalities;
mod numbers;
mod strings;

use lf_core::domain::{DomainEquality, RigidHead, Subterm, Subterms};
use lf_core::{Limit, Meter, Metered};
use lf_domains::{Builtin, Carrier, Literal, Normalizer};

use super::{Clash, Constraint, Outcome, Postponed, UnifyError};
use crate::{Head, Meta, OpenTerm, Store, View};
pub(crate) use inequalities::PendingInequality;

const CLASH: Outcome = Err(UnifyError::Clash(Clash::Rigid));

/// The store as a domain sees it.
struct Lent<'a, 's>(&'a mut Store<'s>);

impl Subterms for Lent<'_, '_> {
    fn open(&mut self, term: Subterm) -> Result<(RigidHead, [Subterm; 3]), Limit> {
        self.0.meter().charge(1)?;
        let normal = self.0.whnf_unfolded(OpenTerm(term.0))?;
        let View::App(head, args) = self.0.view(normal) else { return Ok((RigidHead::Variable(u64::MAX), [term; 3])) };
        let head = match head {
            Head::Const(constant) => RigidHead::Constant(constant),
            Head::Var(index) => RigidHead::Variable(index.into()),
            Head::Meta(meta) => RigidHead::Variable(1 << 32 | u64::from(meta.0)),
            Head::Param(param) => RigidHead::Variable(2 << 32 | u64::from(param.0)),
        };
        let args = self.0.args(args);
        Ok((head, std::array::from_fn(|position| args.get(position).map_or(term, |arg| Subterm(arg.0)))))
    }

    fn equal(&mut self, left: Subterm, right: Subterm) -> Result<bool, Limit> {
        self.0.equal(OpenTerm(left.0), OpenTerm(right.0))
    }

    fn meter(&mut self) -> &mut Meter {
        self.0.meter()
    }
}

/// A subterm that no domain interprets.
#[derive(Clone, Copy)]
struct AtomTerm {
    /// In weak head normal form.
    term: OpenTerm,
    head: Option<Head>,
}

impl AtomTerm {
    fn meta(self) -> Option<Meta> {
        if let Some(Head::Meta(meta)) = self.head { Some(meta) } else { None }
    }
}

/// What may yet change some terms.
#[derive(Default)]
struct Unknowns {
    metas: Vec<Meta>,
    /// Whether there is a block's parameter, which may turn out to be another.
    has_block_param: bool,
}

impl Unknowns {
    fn is_empty(&self) -> bool {
        self.metas.is_empty() && !self.has_block_param
    }
}

impl Store<'_> {
    /// The carrier of the operator that heads a weak head normal form, if one does.
    #[inline]
    pub fn operation_of(&self, term: OpenTerm) -> Option<Carrier> {
        self.builtin_of(term).filter(|(_, builtin)| builtin.is_operator()).map(|(carrier, _)| carrier)
    }

    /// The constant at the head of a weak head normal form, if a domain has declared it.
    #[inline]
    pub fn builtin_of(&self, term: OpenTerm) -> Option<(Carrier, Builtin)> {
        let domains = self.signature().domains();
        if domains.is_empty() {
            return None;
        }
        if let View::App(Head::Const(head), _) = self.view(term) { domains.classify(head) } else { None }
    }

    /// The term of a literal.
    pub fn literal(&mut self, literal: &Literal) -> Result<OpenTerm, Limit> {
        let spelling = self.signature().domains().spell(literal);
        self.meter().charge(spelling.len() as u64)?;
        let mut built = Vec::new();
        for (constant, arity) in spelling.into_iter().rev() {
            self.audit()?;
            let first = built.len() - arity;
            built[first..].reverse();
            let term = self.app(Head::Const(constant), &built[first..]);
            built.truncate(first);
            built.push(term);
        }
        Ok(built[0])
    }

    /// Carries out the operations at the head of a weak head normal form, as far as their operands are known.
    #[inline]
    pub fn evaluate(&mut self, term: OpenTerm) -> Result<OpenTerm, Limit> {
        match self.operation_of(term) {
            None | Some(Carrier::Word) => Ok(term),
            Some(Carrier::String) => self.evaluate_string(term),
            Some(carrier) => self.evaluate_number(carrier, term),
        }
    }

    /// [`Store::whnf`], and then [`Store::evaluate`] if the store [evaluates](Store::evaluates).
    #[inline(always)]
    pub(crate) fn whnf_for_output(&mut self, term: OpenTerm) -> Result<OpenTerm, Limit> {
        let term = self.whnf(term)?;
        if self.evaluates { self.evaluate(term) } else { Ok(term) }
    }

    fn builtin_app(&mut self, carrier: Carrier, builtin: Builtin, args: &[OpenTerm]) -> OpenTerm {
        self.app(Head::Const(self.signature().domains().constant(carrier, builtin)), args)
    }

    /// Normal forms over one table of atoms, and that table.
    fn normal_forms<T>(
        &mut self,
        read: impl FnOnce(&mut Normalizer<'_>) -> Result<T, Limit>,
    ) -> Result<(T, Vec<AtomTerm>), Limit> {
        let domains = self.signature().domains();
        let mut lent = Lent(self);
        let mut normalizer = Normalizer::new(domains, &mut lent);
        let forms = read(&mut normalizer)?;
        let atoms = normalizer.into_atoms().into_iter().map(|atom| {
            let term = self.whnf_unfolded(OpenTerm(atom.0))?;
            Ok(AtomTerm { term, head: if let View::App(head, _) = self.view(term) { Some(head) } else { None } })
        });
        Ok((forms, atoms.collect::<Result<_, Limit>>()?))
    }

    /// Whether two terms, of which one is an operation, are equal as they stand.
    #[inline(never)]
    pub(super) fn equal_in_domain(&mut self, left: OpenTerm, right: OpenTerm) -> Result<bool, Limit> {
        self.signature().domains().equal(&mut Lent(self), Subterm(left.0), Subterm(right.0))
    }

    /// `left = right`, where one side is an operation on `carrier`.
    #[inline(never)]
    pub(super) fn equate_in_domain(
        &mut self,
        carrier: Carrier,
        left: OpenTerm,
        right: OpenTerm,
        depth: u32,
    ) -> Outcome {
        // Where nothing is evaluated, an unknown takes the other side as it was written.
        if !self.evaluates && (self.try_assign(left, right)? || self.try_assign(right, left)?) {
            return Ok(());
        }
        let equation = Constraint { left, right, depth, origin: self.origin };
        match carrier {
            Carrier::Integer | Carrier::Rational | Carrier::Boolean => self.equate_numbers(carrier, equation),
            Carrier::String => self.equate_strings(equation),
            Carrier::Word if self.equal(left, right)? => Ok(()),
            Carrier::Word => {
                let unknowns = self.unknowns_in([left, right])?;
                self.postpone_or_clash(equation, &unknowns)
            }
        }
    }

    /// The unknowns of some terms.
    fn unknowns_in(&mut self, terms: impl IntoIterator<Item = OpenTerm>) -> Result<Unknowns, Limit> {
        let (mut unknowns, mut rest) = (Unknowns::default(), Vec::from_iter(terms));
        while let Some(term) = rest.pop() {
            self.meter().charge(1)?;
            let term = self.whnf(term)?;
            match self.view(term) {
                _ if !self.has_unknowns(term) => {}
                View::App(head, args) => {
                    match head {
                        Head::Meta(meta) => unknowns.metas.push(meta),
                        Head::Param(param) => unknowns.has_block_param |= self.param_block(param).is_some(),
                        Head::Const(_) | Head::Var(_) => {}
                    }
                    rest.extend(self.args(args));
                }
                View::Lam { body, .. } => rest.push(body),
                View::Pi { .. } | View::Type => {}
            }
        }
        unknowns.metas.sort_unstable();
        unknowns.metas.dedup();
        Ok(unknowns)
    }

    /// Keeps a constraint that does not hold as it stands until one of its unknowns is solved. Without any, it fails.
    fn postpone_or_clash(&mut self, constraint: Constraint, unknowns: &Unknowns) -> Outcome {
        if unknowns.is_empty() {
            return CLASH;
        }
        let position = self.own.postponed.len() as u32;
        self.own.postponed.push(Postponed { constraint, discharged: false });
        unknowns.metas.iter().for_each(|&meta| self.wait_for(meta, position));
        Ok(self.meter().charge(4 + unknowns.metas.len() as u64)?)
    }

    /// Whether `atom` is headed by a bound variable that no metavariable among `atoms` can supply.
    fn is_out_of_reach(&mut self, atom: AtomTerm, atoms: &[AtomTerm]) -> Result<bool, Limit> {
        let Some(Head::Var(index)) = atom.head else { return Ok(false) };
        for other in atoms {
            self.meter().charge(1)?;
            if self.has_unknowns(other.term) && self.occurs(index, other.term)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

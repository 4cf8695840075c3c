//! Reading the kernel's declarations into canonical form.

use lf_check::{Checker, Level};
use lf_core::packed::{self, Children, Tag, TermRef};
use lf_core::{Const, Definition, Limit, Meter, Metered};
use rustc_hash::FxHashSet;

use super::subordination::Families;
use crate::Refusal;
use crate::refusal::{Checked, require};
use crate::terms::{Binder, Head, Term, TermList, Terms, View};

/// A constant in canonical form.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constant {
    pub classifier: Term,
    pub body: Option<Term>,
}

pub(super) struct Reader<'r> {
    pub checker: &'r Checker,
    pub terms: Terms<'r>,
    /// A definition is read when it is first needed.
    pub constants: &'r mut Vec<Option<Constant>>,
    pub families: &'r mut Families,
}

impl Metered for Reader<'_> {
    fn meter(&mut self) -> &mut Meter {
        self.terms.meter()
    }
}

impl Reader<'_> {
    pub fn declare_new(&mut self) -> Result<(), Limit> {
        let signature = self.checker.signature();
        (self.constants.len() as u32..signature.len() as u32).try_for_each(|number| self.declare(Const(number)))
    }

    /// Takes note of the signature's next constant. What cannot be read makes its families unreadable.
    fn declare(&mut self, constant: Const) -> Result<(), Limit> {
        let signature = self.checker.signature();
        self.constants.push(None);
        let (Some(classifier), Definition::None) = (signature.classifier(constant), signature.definition(constant))
        else {
            return Ok(());
        };
        let is_family = self.checker.level(constant) == Some(Level::Family);
        if is_family {
            self.families.declare(constant);
        }
        self.meter().begin(classifier.size());
        let read = self.read_constant(constant).and_then(|Constant { classifier, .. }| {
            let family = if is_family { constant } else { self.terms.family(classifier).ok_or(Refusal::IllTyped)? };
            if !is_family {
                self.families.add_constant(family, constant);
            }
            self.subordinate(classifier, Some(family))
        });
        match read {
            Ok(()) => {}
            Err(_) if is_family => self.families.set_unreadable(constant),
            Err(_) => self.set_unreadable(classifier),
        }
        if read == Err(Limit::Cancelled.into()) { Err(Limit::Cancelled) } else { Ok(()) }
    }

    /// A constant of this type may give objects of any family that its conclusion mentions, as a pair does.
    fn set_unreadable(&mut self, ty: TermRef<'_>) {
        let (signature, mut pending, mut seen) = (self.checker.signature(), vec![ty], FxHashSet::default());
        while let Some(mut ty) = pending.pop() {
            while let packed::View::Pi { body, .. } = ty.view() {
                ty = body;
            }
            for tag in ty.tags() {
                if let Tag::Const(mentioned) = tag
                    && seen.insert(mentioned)
                {
                    self.families.set_unreadable(mentioned);
                    if let Definition::Body(body) = signature.definition(mentioned) {
                        pending.extend(Some(body).filter(|_| self.checker.level(mentioned) == Some(Level::Family)));
                    }
                }
            }
        }
    }

    /// In each `{x:A} B` of `ty`, the family of `A` is below that of `B`. The family of `ty` itself is `upper`.
    pub fn subordinate(&mut self, mut ty: Term, upper: Option<Const>) -> Checked {
        while let View::Pi(binder, body) = self.terms.view(ty) {
            let lower = self.terms.family(binder.ty).ok_or(Refusal::IllTyped)?;
            upper.inspect(|&upper| self.families.add_edge(lower, upper));
            if let View::Pi(..) = self.terms.view(binder.ty) {
                self.deeper(|this| this.subordinate(binder.ty, Some(lower)))?;
            }
            ty = body;
        }
        Ok(())
    }

    #[inline]
    pub fn constant(&mut self, constant: Const) -> Checked<Constant> {
        match (self.constants.get(constant.index()), self.checker.signature().definition(constant)) {
            (Some(&Some(read)), _) => Ok(read),
            (Some(None), Definition::Body(_)) => self.read_constant(constant),
            _ => Err(Refusal::Unreadable(constant)),
        }
    }

    fn read_constant(&mut self, constant: Const) -> Checked<Constant> {
        let signature = self.checker.signature();
        let classifier = signature.classifier(constant).ok_or(Refusal::Unreadable(constant))?;
        // In an irrelevant family, distinct canonical forms are equal. Unit and pairs are not in the signature at all.
        require(!signature.is_irrelevant(constant), Refusal::Unreadable(constant))?;
        let (classifier, _) = self.read(&mut Vec::new(), classifier, None)?;
        let body = match signature.definition(constant) {
            Definition::Body(body) => Some(self.read(&mut Vec::new(), body, Some(classifier))?.0),
            _ => None,
        };
        Ok(*self.constants[constant.index()].insert(Constant { classifier, body }))
    }

    /// The canonical form of a well-typed term, and its *shape*: its classifier, but for the arguments of families.
    /// `scope` has the shapes of the bound variables. Knowing the `shape` already spares reading labels.
    pub fn read(&mut self, scope: &mut Vec<Term>, term: TermRef<'_>, shape: Option<Term>) -> Checked<(Term, Term)> {
        self.deeper(|this| match term.view() {
            packed::View::Type => Ok((Term::TYPE, Term::TYPE)),
            packed::View::Ascribe { term, .. } => this.read(scope, term, shape),
            packed::View::Pi { name, domain, body } => {
                let (ty, _) = this.read(scope, domain, None)?;
                let (body, _) = this.read_under(scope, ty, body, None)?;
                Ok((this.terms.pis(&[Binder { name, ty }], body), Term::TYPE))
            }
            packed::View::Lam { name, label, body } => match shape.map(|shape| (shape, this.terms.view(shape))) {
                Some((shape, View::Pi(binder, rest))) => {
                    let (body, _) = this.read_under(scope, binder.ty, body, Some(rest))?;
                    Ok((this.terms.lam(name, body), shape))
                }
                _ => {
                    let (ty, _) = this.read(scope, label.ok_or(Refusal::IllTyped)?, None)?;
                    let (body, rest) = this.read_under(scope, ty, body, None)?;
                    Ok((this.terms.lam(name, body), this.terms.pis(&[Binder { name, ty }], rest)))
                }
            },
            packed::View::Apply { head, arguments } => {
                let (function, shape) = this.read(scope, head, None)?;
                let (args, rest) = this.read_arguments(scope, shape, arguments)?;
                Ok((this.terms.apply(function, &args, 0)?, rest))
            }
            packed::View::Var { index, arguments } => {
                let shape = *scope.iter().nth_back(index as usize).ok_or(Refusal::IllTyped)?;
                let (args, rest) = this.read_arguments(scope, shape, arguments)?;
                Ok((this.terms.expand(Head::Bound(index), &args, rest)?, rest))
            }
            packed::View::Const { constant, arguments } => {
                let Constant { classifier, body } = this.constant(constant)?;
                let (args, rest) = this.read_arguments(scope, classifier, arguments)?;
                let term = match body {
                    Some(body) => this.terms.apply(body, &args, 0)?,
                    None => this.terms.expand(head_of(this.checker, constant), &args, rest)?,
                };
                Ok((term, rest))
            }
        })
    }

    fn read_under(
        &mut self,
        scope: &mut Vec<Term>,
        variable: Term,
        body: TermRef<'_>,
        shape: Option<Term>,
    ) -> Checked<(Term, Term)> {
        scope.push(variable);
        let read = self.read(scope, body, shape);
        scope.pop();
        read
    }

    #[inline(always)]
    fn read_arguments(
        &mut self,
        scope: &mut Vec<Term>,
        mut shape: Term,
        all: Children<'_>,
    ) -> Checked<(TermList, Term)> {
        let mut args = TermList::new();
        for argument in all {
            let View::Pi(binder, rest) = self.terms.view(shape) else { return Err(Refusal::IllTyped) };
            // Most arguments are variables of atomic types, which are canonical as they are.
            args.push(match (argument.tag(), argument.size(), self.terms.view(binder.ty)) {
                (Tag::Var(index), 1, View::App(..)) => Term::bound(index),
                _ => self.read(scope, argument, Some(binder.ty))?.0,
            });
            shape = rest;
        }
        Ok((args, shape))
    }
}

pub(crate) fn head_of(checker: &Checker, constant: Const) -> Head {
    if checker.signature().is_operator(constant) { Head::Operator(constant) } else { Head::Const(constant) }
}

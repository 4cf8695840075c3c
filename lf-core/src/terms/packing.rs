//! Conversion from and to [packed](crate::packed) terms.

use super::{Entry, Expr, Form, Kind, Malformed, Needed, Store};
use crate::packed::{self, Builder, Tag, TermRef, View};
use crate::{Const, Definition, Limit, Metered, Signature};

/// The memory of a packed node, and of the text that it usually goes on to become.
const PACKED_BYTES: usize = 64;

impl Store {
    /// The packed term, in this store.
    pub fn unpack(&mut self, term: TermRef<'_>) -> Result<Expr, Limit> {
        self.charge(0)?;
        self.deeper(|this| {
            let (mut term, arguments) = match term.view() {
                View::Type => (Expr::TYPE, None),
                View::Const { constant, arguments } => (this.expr(Form::Constant(constant)), Some(arguments)),
                View::Var { index, arguments } => (this.expr(Form::Variable(index)), Some(arguments)),
                View::Apply { head, arguments } => (this.unpack(head)?, Some(arguments)),
                View::Pi { name, domain, body } => (this.unpack_parts(Form::Pi(name, domain, body))?, None),
                View::Lam { name, label: Some(a), body } => (this.unpack_parts(Form::Lambda(name, a, body))?, None),
                View::Lam { name, label: None, body } => (this.unpack_parts(Form::BareLambda(name, body))?, None),
                View::Ascribe { term, classifier } => (this.unpack_parts(Form::Ascribe(term, classifier))?, None),
            };
            for argument in arguments.into_iter().flatten() {
                let argument = this.unpack(argument)?;
                term = this.expr(Form::Apply(term, argument));
            }
            Ok(term)
        })
    }

    fn unpack_parts(&mut self, form: Form<TermRef<'_>>) -> Result<Expr, Limit> {
        let form = form.try_map(|part, _| self.unpack(part))?;
        Ok(self.expr(if self.keeps_names { form } else { form.without_name() }))
    }

    /// Adds the first declaration of `signature` that this store lacks. Every λ in it must have its label.
    pub fn unpack_declaration(&mut self, signature: &Signature) -> Result<Const, Malformed> {
        let next = Const(self.signature().len() as u32);
        let (classifier, definition) = match (signature.classifier(next), signature.definition(next)) {
            (Some(classifier), Definition::None) => (self.unpack(classifier)?, None),
            (Some(classifier), Definition::Body(body)) => (self.unpack(classifier)?, Some(self.unpack(body)?)),
            _ => return Err(Malformed::Undeclared(next)),
        };
        if signature.is_irrelevant(next) {
            self.declare_irrelevant(classifier)
        } else {
            self.declare_written(classifier, definition)
        }
    }

    /// Adds all the declarations of `signature` that this store lacks.
    pub fn unpack_signature(&mut self, signature: &Signature) -> Result<(), Malformed> {
        while self.signature().len() < signature.len() {
            self.unpack_declaration(signature)?;
        }
        Ok(())
    }

    /// As [`Store::unpack_declaration`], if the constant is `needed`. Otherwise a placeholder takes its number. Unstable.
    #[doc(hidden)]
    pub fn unpack_if_needed(&mut self, signature: &Signature, needed: &Needed) -> Result<Const, Malformed> {
        match needed.contains(Const(self.signature().len() as u32)) {
            true => self.unpack_declaration(signature),
            false => Ok(self.declare(Entry::Family(Kind::TYPE, None))),
        }
    }

    /// `term`, packed. A packed term shares nothing, so it can be exponentially larger.
    pub fn pack(&mut self, term: impl Into<Expr>) -> Result<packed::Term, Limit> {
        let mut out = Builder::new();
        self.write(term.into(), &mut out)?;
        Ok(out.finish())
    }

    fn write(&mut self, term: Expr, out: &mut Builder) -> Result<(), Limit> {
        self.charge(PACKED_BYTES)?;
        // The children, last first.
        let (mut head, mut children) = (term, Vec::new());
        while let Form::Apply(function, argument) = self.form(head) {
            children.push(argument);
            head = function;
        }
        self.charge(children.capacity() * size_of::<Expr>())?;
        let (tag, parts): (Tag, &[Expr]) = match self.form(head) {
            Form::Constant(c) => (Tag::Const(c), &[]),
            Form::Variable(index) => (Tag::Var(index), &[]),
            Form::Pi(x, a, b) if head == term => (Tag::Pi(x), &[b, a]),
            Form::Lambda(x, a, m) if head == term => (Tag::Lam(x), &[m, a]),
            Form::BareLambda(x, m) if head == term => (Tag::BareLam(x), &[m]),
            Form::Ascribe(m, a) if head == term => (Tag::Ascribe, &[a, m]),
            Form::Type if head == term => (Tag::Type, &[]),
            _ => (Tag::Apply, &[head]),
        };
        children.extend_from_slice(parts);
        out.open(tag);
        self.deeper(|this| children.into_iter().rev().try_for_each(|child| this.write(child, out)))?;
        out.close();
        Ok(())
    }
}

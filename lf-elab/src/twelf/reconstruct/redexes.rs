//! Local definitions, written as nested redexes `([x] ([y] M) N) L`.
//!
//! Each variable is opaque while the body is checked, as in any redex. Reducing the innermost first would then copy
//! the body once for each definition. So all are substituted at the end, from the outside in.

use lf_core::Metered;
use lf_syntax::{Term as Surface, TermId};
use lf_unify::{Context, OpenTerm};

use super::elaborate::Typed;
use super::{Error, Expectation, Reconstruction};

/// A variable of a redex.
struct LocalDefinition {
    /// Under the variables before it.
    ty: OpenTerm,
    /// Under the first `outer` variables, which are those of the redexes around its own.
    value: OpenTerm,
    outer: usize,
}

impl Reconstruction<'_> {
    /// The body of `([x₁] … [xₙ] M) N₁ … Nₙ`.
    #[inline]
    pub(super) fn as_redex(&self, id: TermId) -> Option<TermId> {
        let (mut head, mut arguments) = (id, 0);
        while let Surface::App(function, _) = self.terms[head] {
            (head, arguments) = (function, arguments + 1);
        }
        let body = |id, _| if let Surface::Lambda(_, body) = self.terms[id] { Some(body) } else { None };
        (0..arguments).try_fold(head, body).filter(|_| arguments > 0)
    }

    #[cold]
    pub(super) fn local_definitions(&mut self, context: Context, id: TermId) -> Result<Typed, Error> {
        let (mut definitions, mut values) = (Vec::new(), Vec::new());
        let (body, ty) = self.redexes(context, id, &mut definitions)?;
        for LocalDefinition { value, outer, .. } in definitions {
            values.push(self.store.instantiate(value, &values[..outer])?);
        }
        Ok((self.store.instantiate(body, &values)?, self.store.instantiate(ty, &values)?))
    }

    /// The innermost body and its type, under the variables that are added to `definitions`.
    fn redexes(
        &mut self,
        context: Context,
        id: TermId,
        definitions: &mut Vec<LocalDefinition>,
    ) -> Result<Typed, Error> {
        if self.as_redex(id).is_none() {
            return self.infer(context, id);
        }
        let ((function, arguments), outer) = (self.terms.spine(id), definitions.len());
        let typed = self.under_lambdas(context, function, arguments.len(), definitions)?;
        let mut values = Vec::with_capacity(arguments.len());
        for (position, argument) in (0..).zip(arguments) {
            let definition = &mut definitions[outer + values.len()];
            let ty = self.store.instantiate(definition.ty, &values)?;
            let value = self.check(context, argument, ty, Expectation::Argument { function, position })?;
            (definition.value, definition.outer) = (value, outer);
            values.push(value);
        }
        Ok(typed)
    }

    fn under_lambdas(
        &mut self,
        context: Context,
        id: TermId,
        count: usize,
        definitions: &mut Vec<LocalDefinition>,
    ) -> Result<Typed, Error> {
        let (Surface::Lambda(binder, body), 1..) = (self.terms[id], count) else {
            return self.redexes(context, id, definitions);
        };
        let (binder, shape) = (self.terms[binder], self.labels[binder.0 as usize]);
        let ty = self.label(context, binder, shape)?;
        definitions.push(LocalDefinition { ty, value: OpenTerm::TYPE, outer: 0 });
        self.deeper(|this| {
            this.bind(context, binder, ty, |this, inner| this.under_lambdas(inner, body, count - 1, definitions))
        })
    }
}

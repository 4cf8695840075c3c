//! Values for variables that no match determines.

use lf_core::Metered;
use lf_totality::{Binder, Head, Term, View};

use super::builder::{Builder, Built, Failure};
use super::matching::{MISSING, Match, Values, match_all, mentioned};

/// The height of the tallest object that is tried.
const MAX_HEIGHT: u32 = 5;

/// What a witness may be made of, besides constants.
#[derive(Clone, Copy)]
pub(super) struct Scope<'s> {
    /// The bound variables.
    pub context: &'s [Binder],
    /// Whether the free variables of the case may be used.
    pub has_variables: bool,
}

impl Builder<'_, '_> {
    /// Gives values to the `wanted` ones among the `binders` of a clause.
    pub(super) fn supply(&mut self, binders: &[Binder], values: &mut Values, wanted: &[usize]) -> Built {
        self.found.extend((0..values.len()).filter(|&position| values[position] == MISSING));
        self.infer_indices(binders, values)?;
        let found = self.fill(Scope { context: &[], has_variables: true }, binders, values, wanted)?;
        if found { Ok(()) } else { Err(Failure::NoWitness) }
    }

    /// Finds the variables that occur in the types of those that have values.
    pub(super) fn infer_indices(&mut self, binders: &[Binder], values: &mut Values) -> Built {
        for position in (0..values.len()).rev() {
            let (value, mut is_needed) = (values[position], false);
            if value == MISSING {
                continue;
            }
            mentioned(self.terms(), binders[position].ty, position, 0, &mut |at| is_needed |= values[at] == MISSING);
            if is_needed && let Some((ty, depth)) = self.type_of(value)? {
                let mut pattern = binders[position].ty;
                if depth > 0 {
                    pattern = self.terms().telescope(pattern).1;
                }
                match_all(self.terms(), &mut values[..position], &[(pattern, ty)], depth)?;
            }
        }
        Ok(())
    }

    /// The type of a closed object, or else that of its body under so many λs, if its head tells.
    fn type_of(&mut self, value: Term) -> Built<Option<(Term, u32)>> {
        let (theory, terms) = (self.theory, self.terms());
        let (mut body, mut depth) = (terms.resolve(value)?, 0);
        while let View::Lam(_, inner) = terms.view(body) {
            (body, depth) = (terms.resolve(inner)?, depth + 1);
        }
        let (ty, args) = match terms.view(body) {
            View::App(Head::Const(constant), args) => (theory.classifier(constant)?, args),
            View::App(Head::Free(variable), args) => (terms.binder(variable).ty, args),
            _ => return Ok(None),
        };
        if terms.as_head(value)?.is_some() {
            return Ok(Some((ty, 0)));
        }
        Ok(Some((terms.instantiate(terms.telescope(ty).1, &terms.list(args))?, depth)))
    }

    /// Whether values are found for the `wanted` binders, and for those that their types mention.
    pub(super) fn fill(
        &mut self,
        scope: Scope<'_>,
        binders: &[Binder],
        values: &mut Values,
        wanted: &[usize],
    ) -> Built<bool> {
        let mut is_wanted = vec![false; values.len()];
        wanted.iter().for_each(|&position| is_wanted[position] = true);
        let mut missing = Vec::new();
        for position in (0..values.len()).rev() {
            if is_wanted[position] && values[position] == MISSING {
                mentioned(self.terms(), binders[position].ty, position, 0, &mut |at| is_wanted[at] = true);
                missing.push(position);
            }
        }
        for height in 1..=MAX_HEIGHT {
            if self.fill_each(scope, binders, values, &missing, height)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `missing` starts with the latest binder. If its type is not known yet, its value may determine earlier ones.
    fn fill_each(
        &mut self,
        scope: Scope<'_>,
        binders: &[Binder],
        values: &mut Values,
        missing: &[usize],
        height: u32,
    ) -> Built<bool> {
        let Some((&position, earlier)) = missing.split_first() else { return Ok(true) };
        if values[position] != MISSING {
            return self.deeper(|this| this.fill_each(scope, binders, values, earlier, height));
        }
        let (pattern, before) = (binders[position].ty, values.to_vec());
        let mut open = Vec::new();
        mentioned(self.terms(), pattern, position, 0, &mut |at| open.extend((values[at] == MISSING).then_some(at)));
        if open.is_empty() {
            let ty = self.terms().instantiate(pattern, &values[..position])?;
            values[position] = self.witness(scope, ty, height)?.unwrap_or(MISSING);
        } else if let Some(family) = self.terms().family(pattern) {
            // Any object of the family, if its type fits; or else any values for the indices, and then an object.
            for (value, ty) in self.objects(scope, family, None, height)? {
                if match_all(self.terms(), &mut values[..position], &[(pattern, ty)], 0)? == Match::Found {
                    values[position] = value;
                    if self.deeper(|this| this.fill_each(scope, binders, values, earlier, height))? {
                        return Ok(true);
                    }
                }
                values.copy_from_slice(&before);
            }
            open.extend([position].iter().chain(earlier));
            if self.deeper(|this| this.fill_each(scope, binders, values, &open, height))? {
                return Ok(true);
            }
            values.copy_from_slice(&before);
        }
        if values[position] != MISSING && self.deeper(|this| this.fill_each(scope, binders, values, earlier, height))? {
            return Ok(true);
        }
        values.copy_from_slice(&before);
        Ok(false)
    }

    fn witness(&mut self, scope: Scope<'_>, ty: Term, height: u32) -> Built<Option<Term>> {
        let (locals, atom) = self.terms().telescope(ty);
        let (context, Some(family)) = ([scope.context, &locals].concat(), self.terms().family(atom)) else {
            return Ok(None);
        };
        let found = self.objects(Scope { context: &context, ..scope }, family, Some(atom), height)?;
        Ok(found.first().map(|&(body, _)| self.terms().lams(&locals, body)))
    }

    /// Objects of `family` with their types, one for each head; or just the first of type `atom`.
    fn objects(
        &mut self,
        scope: Scope<'_>,
        family: lf_core::Const,
        atom: Option<Term>,
        height: u32,
    ) -> Built<Vec<(Term, Term)>> {
        let (mut heads, mut variables, mut found) = (Vec::new(), Vec::new(), Vec::new());
        if height == 0 {
            return Ok(found);
        }
        for (binder, index) in scope.context.iter().zip((0..scope.context.len() as u32).rev()) {
            heads.push((Head::Bound(index), self.terms().shift(binder.ty, index + 1)?));
            variables.push(self.proof.application(Head::Bound(index), &[], binder.ty)?);
        }
        let terms = self.proof.terms();
        let free = terms.variables().filter(|&variable| scope.has_variables && terms.value(variable).is_none());
        heads.extend(free.map(|variable| (Head::Free(variable), terms.binder(variable).ty)));
        self.meter().charge(heads.len() as u64)?;
        heads.retain(|&(_, ty)| self.terms().family(ty) == Some(family));
        let (theory, definitions) = (self.theory, self.library.definitions(family));
        let constant = |&it| theory.classifier(it).map(|ty| (Head::Const(it), ty));
        for next in heads.into_iter().map(Ok).chain(theory.constants(family).iter().chain(definitions).map(constant)) {
            let (head, ty) = next?;
            self.meter().charge(1)?;
            // The variables of the context come first, as their own values.
            let (own, conclusion) = self.terms().telescope(ty);
            let (binders, mut values) = ([scope.context, &own].concat(), variables.clone());
            values.resize(binders.len(), MISSING);
            let pairs = Vec::from_iter(atom.map(|atom| (conclusion, atom)));
            let arguments: Vec<usize> = (variables.len()..binders.len()).rev().collect();
            if match_all(self.terms(), &mut values, &pairs, 0)? != Match::None
                && self.deeper(|this| this.fill_each(scope, &binders, &mut values, &arguments, height - 1))?
                && match_all(self.terms(), &mut values, &pairs, 0)? == Match::Found
            {
                let object = self.proof.application(head, &values[variables.len()..], Term::TYPE)?;
                found.push((object, self.terms().instantiate(conclusion, &values)?));
                if atom.is_some() {
                    break;
                }
            }
        }
        Ok(found)
    }
}

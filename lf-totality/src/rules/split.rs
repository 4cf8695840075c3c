//! Split: an object of `{x̄} a M̄` is `[x̄] h N̄`, where `h` is a constant, one of `x̄`, or an assumption of a block.

use lf_core::{Const, Metered};

use crate::refusal::{Checked, require};
use crate::tables::{Shapes, Sieve};
use crate::terms::{Args, Binder, Head, Mark, Term, TermList, Terms, Variable, View};
use crate::{Case, Outcome, Proof, Refusal};

/// A family with more constants than this gets a sieve.
const MANY: usize = 64;

/// A split that has not been finished.
#[derive(Debug)]
pub(crate) struct Split {
    unknown: Variable,
    /// The present case.
    pub case: Case,
    /// Those still to come, the last first.
    later: Vec<Case>,
    /// The state before it.
    mark: Mark,
    results: usize,
}

impl Proof<'_> {
    pub(crate) fn split(&mut self, unknown: Variable) -> Checked<Outcome> {
        require(self.terms.is_unknown(unknown), Refusal::NotSplittable)?;
        self.discharge()?;
        let mut later = self.heads(unknown)?;
        later.reverse();
        let mark = self.terms.mark();
        let Some(case) = self.enter_next(unknown, &mut later, &mark)? else { return Ok(Outcome::Closed) };
        self.splits.push(Split { unknown, case, later, mark, results: self.results.len() });
        Ok(Outcome::Open)
    }

    /// Leaves a case that is closed. False if it was the last.
    pub(crate) fn next_case(&mut self) -> Checked<bool> {
        while let Some(mut split) = self.splits.pop() {
            self.terms.undo(&split.mark);
            self.results.truncate(split.results);
            if let Some(case) = self.enter_next(split.unknown, &mut split.later, &split.mark)? {
                self.splits.push(Split { case, ..split });
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Every head that the unknown can have, to judge by its family.
    fn heads(&mut self, unknown: Variable) -> Checked<Vec<Case>> {
        let (locals, atom) = self.terms.telescope(self.terms.binder(unknown).ty);
        let (family, args) = self.terms.conclusion(atom).ok_or(Refusal::NotSplittable)?;
        // The context may have any assumptions of the other families, and a domain has objects that no constant names.
        let is_closed = self.theory.is_below(family, self.statement.family);
        require(is_closed && !self.checker.signature().is_domain_constant(family), Refusal::NotSplittable)?;
        let mut heads = self.constants_for(family, args)?;
        let is_head = |binder: &Binder| self.terms.family(binder.ty) == Some(family);
        heads.extend((0..).zip(locals.iter().rev()).filter(|(_, it)| is_head(it)).map(|(index, _)| Case::Local(index)));
        for id in self.theory.blocks_assuming(&self.statement.world, family) {
            let block = self.theory.block(id);
            let assumptions = block.binders[block.some..].iter().enumerate();
            heads.extend(assumptions.filter(|(_, it)| is_head(it)).map(|(position, _)| Case::Assumption(id, position)));
        }
        self.terms.meter().charge(heads.len() as u64)?;
        Ok(heads)
    }

    /// The constants of `family`, but for some whose conclusions clash with `args`.
    fn constants_for(&mut self, family: Const, args: Args) -> Checked<Vec<Case>> {
        let constants = self.theory.constants(family);
        if constants.len() <= MANY {
            return Ok(constants.iter().copied().map(Case::Constant).collect());
        }
        if !self.sieves.contains_key(&family) {
            self.meter().charge(constants.len() as u64)?;
            let row = |&it| Ok(self.terms.conclusion(self.theory.classifier(it)?).ok_or(Refusal::IllTyped)?.1);
            self.sieves.insert(family, Sieve::new(constants.iter().map(row).collect::<Checked<_>>()?));
        }
        let sieve = self.sieves.get_mut(&family).expect("it has been made");
        let numbers = sieve.sift(&mut self.terms, args, 0..args.len())?;
        Ok(numbers.into_iter().map(|number| Case::Constant(constants[number])).collect())
    }

    /// Enters the next of `cases` that is not refuted.
    fn enter_next(&mut self, unknown: Variable, cases: &mut Vec<Case>, mark: &Mark) -> Checked<Option<Case>> {
        let (locals, atom) = self.terms.telescope(self.terms.binder(unknown).ty);
        while let Some(case) = cases.pop() {
            if self.enter(unknown, &locals, atom, case)? {
                return Ok(Some(case));
            }
            self.terms.undo(mark);
        }
        Ok(None)
    }

    /// Puts `[locals] h N̄` for the unknown, with new unknowns `N̄`, and unifies the two types. False if they clash.
    fn enter(&mut self, unknown: Variable, locals: &[Binder], atom: Term, case: Case) -> Checked<bool> {
        let (head, mut ty) = match case {
            Case::Constant(constant) => (Head::Const(constant), self.theory.classifier(constant)?),
            Case::Local(index) => {
                (Head::Bound(index), self.terms.shift(locals[locals.len() - 1 - index as usize].ty, index + 1)?)
            }
            // Unification may yet find that the instance is one that the case knows already.
            Case::Assumption(id, position) => {
                let block = self.theory.block(id);
                let parameter = self.terms.instance(id, &block.binders, block.some)?[position];
                (Head::Free(parameter), self.terms.binder(parameter).ty)
            }
        };
        if self.are_apart(ty, atom)? {
            return Ok(false);
        }
        let mut args = TermList::new();
        while let View::Pi(Binder { name, ty: domain }, body) = self.terms.view(ty) {
            let domain = self.terms.instantiate(domain, &args)?;
            args.push(self.fresh(locals, Binder { name, ty: domain })?);
            ty = body;
        }
        let (ty, body) = (self.terms.instantiate(ty, &args)?, self.terms.app(head, &args));
        let value = self.terms.lams(locals, body);
        self.terms.assign(unknown, value);
        self.terms.unify(ty, atom)
    }

    /// Whether two constants clash in the conclusion of `general` and in `term`. That refutes most heads, at no cost.
    fn are_apart(&mut self, general: Term, term: Term) -> Checked<bool> {
        let Some((constant, patterns)) = self.terms.conclusion(general) else { return Ok(false) };
        let term = self.terms.resolve(term)?;
        let View::App(Head::Const(other), args) = self.terms.view(term) else { return Ok(false) };
        if constant != other {
            return Ok(true);
        }
        for position in 0..patterns.len().min(args.len()) {
            let (general, term) = (self.terms.args(patterns)[position], self.terms.args(args)[position]);
            if general != term
                && !matches!(self.terms.view(general), View::App(Head::Bound(_), _))
                && self.deeper(|this| this.are_apart(general, term))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Shapes for Terms<'_> {
    type Row = Args;
    type Error = Refusal;

    fn width(&self, row: Args) -> usize {
        row.len()
    }

    fn constructor(&mut self, row: Args, position: usize) -> Checked<Option<(Const, Args)>> {
        let mut term = self.resolve(self.args(row)[position])?;
        while let View::Lam(_, body) = self.view(term) {
            term = self.resolve(body)?;
        }
        Ok(if let View::App(Head::Const(constant), args) = self.view(term) { Some((constant, args)) } else { None })
    }
}

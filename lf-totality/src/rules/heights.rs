//! Comparing objects by height.
//!
//! The height `h_b` of an object counts the heads, on its longest branch, whose families can contain an object of `b`:
//!
//! ```text
//! h_b([x] M)     = h_b(M)
//! h_b(k M₁ … Mₙ) = 1 + max h_b(Mᵢ)   if b ≼ the family of k, and that is no domain
//!                = 0                 otherwise
//! ```
//!
//! With unknowns it is the greatest of some sums `h_b(X N̄) + k`, and comparisons are decided on those sums.

use lf_core::{Const, Metered};
use rustc_hash::FxHashMap;

use crate::refusal::{Checked, require};
use crate::terms::{Binder, Head, Term, Variable, View};
use crate::{Order, Proof, Refusal, Relation};

/// An object with no bound variable free.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operand {
    pub term: Term,
    pub ty: Term,
    pub family: Const,
}

/// A statement about heights and equality.
#[derive(Clone, Debug)]
pub(crate) enum Formula {
    All(Vec<Formula>),
    Any(Vec<Formula>),
    Compare { small: Operand, relation: Relation, large: Operand, measure: Const },
}

/// One node of an *outline*: all that the height of a term depends on, in prefix order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Token {
    Lambda,
    /// A subterm of height 0.
    Flat,
    /// A constant, a parameter, or a variable that is bound outside the outline, with so many arguments.
    Rigid(usize),
    /// A variable that is bound inside it, by index.
    Bound(u32, usize),
    Unknown(Variable, usize),
}

/// The height of the term with this outline, or 0 if it is empty, plus a number.
type Sum = (Vec<Token>, i64);

/// What a leaf of a comparison of tuples means.
type Leaf<'l> = &'l dyn Fn(Operand, Relation, Operand) -> Formula;

impl Proof<'_> {
    /// The arguments of `family` that `order` names, from left to right, abstracted over `locals`.
    pub(crate) fn operands(
        &mut self,
        family: Const,
        order: &Order,
        locals: &[Binder],
        args: &[Term],
    ) -> Checked<Vec<Operand>> {
        let binders = self.kind(family)?;
        let operand = |position: usize| {
            require(position < binders.len().min(args.len()), Refusal::BadStatement)?;
            let ty = self.terms.instantiate(binders[position].ty, &args[..position])?;
            let family = self.terms.family(ty).ok_or(Refusal::IllTyped)?;
            Ok(Operand { term: self.terms.lams(locals, args[position]), ty: self.terms.pis(locals, ty), family })
        };
        order.positions().into_iter().map(operand).collect()
    }

    /// What it means that two tuples of one shape compare so.
    pub(crate) fn comparison(
        &mut self,
        (smaller, small): (&Order, &[Operand]),
        relation: Relation,
        (larger, large): (&Order, &[Operand]),
        leaf: Leaf<'_>,
    ) -> Checked<Formula> {
        let (left, right, is_simultaneous) = match (smaller, larger) {
            (Order::Argument(_), Order::Argument(_)) => return Ok(leaf(small[0], relation, large[0])),
            (Order::Lexicographic(left), Order::Lexicographic(right)) => (left, right, false),
            (Order::Simultaneous(left), Order::Simultaneous(right)) => (left, right, true),
            _ => return Err(Refusal::BadStatement),
        };
        require(left.len() == right.len(), Refusal::BadStatement)?;
        let mut parts = |relation| -> Checked<Vec<Formula>> {
            let (mut start, mut parts) = (0, Vec::new());
            for (left, right) in left.iter().zip(right) {
                let (small, large) = ((left, &small[start..]), (right, &large[start..]));
                self.meter().charge(16 * large.1.len() as u64)?;
                parts.push(self.deeper(|this| this.comparison(small, relation, large, leaf))?);
                start += left.positions().len();
            }
            Ok(parts)
        };
        Ok(match relation {
            Relation::Equal => Formula::All(parts(relation)?),
            Relation::LessOrEqual if is_simultaneous => Formula::All(parts(relation)?),
            Relation::Less if is_simultaneous => {
                Formula::All(vec![Formula::All(parts(Relation::LessOrEqual)?), Formula::Any(parts(relation)?)])
            }
            // The first part is smaller, or it is no larger and the rest compare so.
            Relation::Less | Relation::LessOrEqual => {
                let last = if relation == Relation::Less { Formula::Any(Vec::new()) } else { Formula::All(Vec::new()) };
                let both = parts(Relation::Less)?.into_iter().zip(parts(Relation::LessOrEqual)?);
                both.rfold(last, |rest, (less, no_larger)| {
                    Formula::Any(vec![less, Formula::All(vec![no_larger, rest])])
                })
            }
        })
    }

    /// Whether `goal` holds for all values of the free variables at which `facts` do.
    pub(crate) fn entails(&mut self, facts: &[Formula], goal: &Formula) -> Checked<bool> {
        self.in_every_case(facts.iter().collect(), goal)
    }

    fn in_every_case(&mut self, mut pending: Vec<&Formula>, goal: &Formula) -> Checked<bool> {
        let (mut known, mut choices) = (Vec::new(), Vec::new());
        while let Some(fact) = pending.pop() {
            self.meter().charge(1)?;
            match fact {
                Formula::All(parts) => pending.extend(parts),
                Formula::Any(_) => choices.push(fact),
                Formula::Compare { .. } => known.push(fact),
            }
        }
        let (mark, mut is_possible) = (self.terms.mark(), true);
        for fact in known.iter().rev() {
            if let Formula::Compare { small, relation: Relation::Equal, large, .. } = fact {
                // The newer unknown gets the older for its value, so that no long chain of values forms.
                let is_newer = self.terms.as_unknown(small.term)? >= self.terms.as_unknown(large.term)?;
                let (small, large) = if is_newer { (small, large) } else { (large, small) };
                is_possible = is_possible && self.terms.unify(small.ty, large.ty)?;
                is_possible = is_possible && self.terms.unify(small.term, large.term)?;
            }
        }
        let holds = !is_possible || self.holds(&known, goal)? || self.is_absurd(&known)?;
        self.terms.undo(&mark);
        let (false, Some(Formula::Any(cases))) = (holds, choices.pop()) else { return Ok(holds) };
        for case in cases {
            if !self.deeper(|this| this.in_every_case([&known[..], &choices, &[case]].concat(), goal))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the opposite of one of the comparisons follows from them.
    fn is_absurd(&mut self, known: &[&Formula]) -> Checked<bool> {
        for &fact in known {
            let &Formula::Compare { small, relation, large, measure } = fact else { continue };
            let relation = if relation == Relation::Less { Relation::LessOrEqual } else { Relation::Less };
            if self.holds(known, &Formula::Compare { small: large, relation, large: small, measure })? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn holds(&mut self, known: &[&Formula], goal: &Formula) -> Checked<bool> {
        match goal {
            Formula::All(parts) | Formula::Any(parts) => {
                let decisive = matches!(goal, Formula::Any(_));
                for part in parts {
                    if self.deeper(|this| this.holds(known, part))? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Formula::Compare { small, relation: Relation::Equal, large, .. } => {
                Ok(self.terms.equal(small.ty, large.ty)? && self.terms.equal(small.term, large.term)?)
            }
            &Formula::Compare { small, relation, large, measure } => {
                let room = self.room(known, large, measure)?;
                let least = if relation == Relation::Less { 1 } else { 0 };
                Ok(margin(&room, &self.sums(small, measure)?).is_some_and(|margin| margin >= least))
            }
        }
    }

    /// For each outline, a number that can be added to its height without passing that of `large`.
    fn room(&mut self, known: &[&Formula], large: Operand, measure: Const) -> Checked<FxHashMap<Vec<Token>, i64>> {
        let mut steps = Vec::new();
        for &fact in known {
            let &Formula::Compare { small, relation, large, measure: other } = fact else { continue };
            let is_same_measure = self.theory.is_below(measure, other) && self.theory.is_below(other, measure);
            if is_same_measure || relation == Relation::Equal {
                let (small, large) = (self.sums(small, measure)?, self.sums(large, measure)?);
                steps.extend((relation == Relation::Equal).then(|| (large.clone(), 0, small.clone())));
                steps.push((small, if relation == Relation::Less { 1 } else { 0 }, large));
            }
        }
        let mut room = FxHashMap::default();
        widen(&mut room, &self.sums(large, measure)?, 0);
        // A step waits for the outlines of its larger side, so that one round follows a whole chain.
        let mut waiting = FxHashMap::<&[Token], Vec<usize>>::default();
        for (number, (.., large)) in steps.iter().enumerate() {
            large.iter().for_each(|(outline, _)| waiting.entry(outline).or_default().push(number));
        }
        // A chain of facts needs each of them once at most.
        for _ in 0..steps.len() {
            let (mut pending, mut is_taken) = (Vec::from_iter(0..steps.len()), vec![false; steps.len()]);
            let mut has_grown = false;
            while let Some(number) = pending.pop() {
                let (small, gap, large) = &steps[number];
                self.meter().charge((small.len() + large.len()) as u64)?;
                if let (false, Some(margin)) = (is_taken[number], margin(&room, large)) {
                    is_taken[number] = true;
                    has_grown |= widen(&mut room, small, margin + gap);
                    pending.extend(small.iter().filter_map(|(outline, _)| waiting.remove(&outline[..])).flatten());
                }
            }
            if !has_grown {
                break;
            }
        }
        Ok(room)
    }

    /// The sums of which the operand's height is the greatest.
    fn sums(&mut self, operand: Operand, measure: Const) -> Checked<Vec<Sum>> {
        let mut walk = Walk { measure, scope: Vec::new(), sums: Vec::new(), height: 0, outline: None };
        self.measure(&mut walk, operand.term, operand.ty, 0)?;
        walk.sums.push((Vec::new(), walk.height));
        Ok(walk.sums)
    }

    /// Visits a term that has the Πs and the family of `shape`, below `above` heads that count.
    fn measure(&mut self, walk: &mut Walk, term: Term, shape: Term, above: i64) -> Checked {
        let family = self.terms.family(shape).ok_or(Refusal::IllTyped)?;
        if !self.theory.is_below(walk.measure, family) || self.checker.signature().is_domain_constant(family) {
            walk.note(Token::Flat);
            return Ok(());
        }
        let term = self.terms.resolve(term)?;
        self.deeper(|this| match (this.terms.view(term), this.terms.view(shape)) {
            (View::Lam(_, body), View::Pi(binder, rest)) => {
                walk.note(Token::Lambda);
                walk.scope.push(binder.ty);
                this.measure(walk, body, rest, above)?;
                walk.scope.pop();
                Ok(())
            }
            (View::App(head, args), View::App(..)) => this.measure_atom(walk, head, &this.terms.list(args), above),
            _ => Err(Refusal::IllTyped),
        })
    }

    fn measure_atom(&mut self, walk: &mut Walk, head: Head, args: &[Term], above: i64) -> Checked {
        let inner = walk.outline.as_ref().map_or(0, |(_, outer)| walk.scope.len() - outer);
        let (mut ty, token) = match head {
            Head::Const(constant) => (self.theory.classifier(constant)?, Token::Rigid(args.len())),
            Head::Operator(_) => return Err(Refusal::IllTyped),
            Head::Bound(index) => {
                let ty = *walk.scope.iter().nth_back(index as usize).ok_or(Refusal::IllTyped)?;
                (ty, if (index as usize) < inner { Token::Bound(index, args.len()) } else { Token::Rigid(args.len()) })
            }
            Head::Free(variable) if self.terms.is_unknown(variable) => {
                (self.terms.binder(variable).ty, Token::Unknown(variable, args.len()))
            }
            Head::Free(parameter) => (self.terms.binder(parameter).ty, Token::Rigid(args.len())),
        };
        let starts_outline = walk.outline.is_none() && matches!(token, Token::Unknown(..));
        if walk.outline.is_none() {
            walk.height = walk.height.max(above + 1);
        }
        if starts_outline {
            walk.outline = Some((Vec::new(), walk.scope.len()));
        }
        walk.note(token);
        for &arg in args {
            let View::Pi(binder, rest) = self.terms.view(ty) else { return Err(Refusal::IllTyped) };
            self.measure(walk, arg, binder.ty, above + 1)?;
            ty = rest;
        }
        require(matches!(self.terms.view(ty), View::App(..)), Refusal::IllTyped)?;
        if starts_outline {
            walk.sums.extend(walk.outline.take().map(|(outline, _)| (outline, above)));
        }
        Ok(self.meter().hold(64 * (walk.sums.len() + walk.outline.as_ref().map_or(0, |it| it.0.len())))?)
    }
}

/// The state of [`Proof::measure`].
struct Walk {
    measure: Const,
    /// The shapes of the bound variables.
    scope: Vec<Term>,
    sums: Vec<Sum>,
    /// The least height that the term can have.
    height: i64,
    /// Within an application of an unknown: its outline so far, and how many variables are bound outside it.
    outline: Option<(Vec<Token>, usize)>,
}

impl Walk {
    fn note(&mut self, token: Token) {
        if let Some((outline, _)) = &mut self.outline {
            outline.push(token);
        }
    }
}

/// What can be added to all of `sums` within `room`.
fn margin(room: &FxHashMap<Vec<Token>, i64>, sums: &[Sum]) -> Option<i64> {
    sums.iter().try_fold(i64::MAX, |least, (outline, added)| Some(least.min(room.get(outline)? - added)))
}

/// Notes that `margin` can be added to each of `sums`. Gives whether that is news.
fn widen(room: &mut FxHashMap<Vec<Token>, i64>, sums: &[Sum], margin: i64) -> bool {
    let mut is_news = false;
    for (outline, added) in sums {
        let known = room.entry(outline.clone()).or_insert(i64::MIN);
        if added.saturating_add(margin) > *known {
            (*known, is_news) = (added.saturating_add(margin), true);
        }
    }
    is_news
}

//! What `%reduces` says of ground terms.
//!
//! `=` is equality. For `<` and `<=`, both sides are measured by the depth of their deepest part that belongs to the
//! family of the left side. Every subterm order implies this one, so a counterexample to it refutes them all.
//! The verifier's heights count a part too if it only may contain one of that family, and forged proofs are held to those.

use lf_syntax::directive::Relation;

use super::development::Order;
use super::signature::Signature;
use super::term::{Head, Term};

/// A family with closed arguments.
pub struct Measured<'m> {
    pub signature: &'m Signature,
    pub atom: &'m Term,
    /// See [`Claim::subordination`](super::Claim::subordination).
    pub subordination: &'m [(usize, usize)],
}

impl Measured<'_> {
    pub fn holds(&self, smaller: &Order, relation: Relation, larger: &Order) -> bool {
        let (smaller, larger, is_simultaneous) = match (smaller, larger) {
            (&Order::Argument(smaller), &Order::Argument(larger)) => return self.compare(smaller, relation, larger),
            (Order::Lexicographic(smaller), Order::Lexicographic(larger)) => (smaller, larger, false),
            (Order::Simultaneous(smaller), Order::Simultaneous(larger)) => (smaller, larger, true),
            _ => return false,
        };
        let all = |count: usize, relation| (0..count).all(|at| self.holds(&smaller[at], relation, &larger[at]));
        let decreases_at = |at: usize| {
            self.holds(&smaller[at], Relation::Less, &larger[at])
                && all(if is_simultaneous { smaller.len() } else { at }, Relation::LessOrEqual)
        };
        relation != Relation::Equal && (0..smaller.len()).any(decreases_at)
            || relation != Relation::Less && all(smaller.len(), relation)
    }

    fn compare(&self, smaller: usize, relation: Relation, larger: usize) -> bool {
        let family = self.atom.family().expect("it is a type");
        let (binders, args) = (self.signature.constants[family].classifier.binders(), self.atom.args());
        let depth = |at: usize| self.depth(binders[smaller].ty.family(), &args[at], &binders[at].ty, &[]);
        match relation {
            Relation::Equal => args[smaller] == args[larger],
            Relation::Less => depth(smaller) < depth(larger),
            Relation::LessOrEqual => depth(smaller) <= depth(larger),
        }
    }

    /// It is 0 if no part counts for `family`. Of `ty` and of the types of the `locals`, only the erasures are read.
    fn depth(&self, family: Option<usize>, term: &Term, ty: &Term, locals: &[Term]) -> usize {
        let (mut term, mut locals) = (term.clone(), locals.to_vec());
        for binder in ty.binders() {
            term = term.body();
            locals.push(binder.ty);
        }
        let binders = match term.head() {
            Some(Head::Constant(constant)) => self.signature.constants[constant].classifier.binders(),
            Some(Head::Variable(index)) => locals[locals.len() - 1 - index].binders(),
            _ => unreachable!("the term is closed"),
        };
        let parts = term.args().iter().zip(&binders).map(|(arg, binder)| self.depth(family, arg, &binder.ty, &locals));
        match parts.max() {
            Some(deepest @ 1..) => deepest + 1,
            _ => {
                let may_contain = family.zip(ty.family()).is_some_and(|pair| self.subordination.contains(&pair));
                usize::from(ty.family() == family || may_contain)
            }
        }
    }
}

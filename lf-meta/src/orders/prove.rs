//! Whether a comparison follows from others. What is given is split into cases, until only comparisons with
//! variables are left; the goal must hold in each.

use lf_core::{Const, Metered};
use lf_syntax::directive::Relation;
use lf_unify::{Args, Head, OpenTerm, Store, View};

use super::reliance::{Lemma, Reliance};
use super::subterm::{Link, Operand, Subterms, Variable};
use super::{Comparison, Order};
use crate::inspection::Checked;
use crate::tables::Facts;

/// Comparisons that all hold.
type Case = Vec<Comparison<Operand>>;

/// Whether `goal` holds for all values of its variables that satisfy `given`, and for the `measure` of a [`Lemma`].
pub(super) fn follows<'s>(
    store: &mut Store<'s>,
    facts: Facts<'s>,
    reliance: &mut Reliance,
    measure: Option<Const>,
    given: &[(Comparison<Operand>, Lemma)],
    goal: &Comparison<Operand>,
) -> Checked<bool> {
    let mark = store.mark();
    let mut prover = Subterms::new(store, facts, reliance, measure);
    let mut holds = prover.holds(goal)?;
    if !holds {
        let given: Vec<_> = given.iter().filter(|&&(_, lemma)| prover.reliance.allows(lemma)).cloned().collect();
        given.iter().for_each(|&(_, lemma)| prover.reliance.note_use(lemma));
        holds = !given.is_empty() && prover.in_every_case(given, goal)?;
    }
    store.undo(mark);
    Ok(holds)
}

fn compare(smaller: Operand, relation: Relation, larger: Operand) -> Comparison<Operand> {
    Comparison { smaller: Order::Subterm(smaller), relation, larger: Order::Subterm(larger) }
}

/// What can be made of a comparison that is given.
enum Analysis {
    /// One of these holds.
    Cases(Vec<Case>),
    /// Nothing simpler.
    Link(Link),
}

impl Subterms<'_, '_> {
    fn in_every_case(
        &mut self,
        mut given: Vec<(Comparison<Operand>, Lemma)>,
        goal: &Comparison<Operand>,
    ) -> Checked<bool> {
        let links = self.links.len();
        let mut cases = None;
        while let Some((next, lemma)) = given.pop() {
            self.meter().charge(16)?;
            match self.analyse(&next, lemma)? {
                Analysis::Cases(mut only) if only.len() == 1 => {
                    given.extend(only.remove(0).into_iter().map(|it| (it, lemma)))
                }
                Analysis::Cases(several) => {
                    cases = Some((several, lemma));
                    break;
                }
                Analysis::Link(link) => {
                    self.add_link(link);
                    // Few links are searched sooner than many. A long chain is tried each time that it has doubled.
                    let count = self.links.len() - links;
                    if !given.is_empty() && (count < 8 || count.is_power_of_two()) && self.holds(goal)? {
                        self.drop_links(links);
                        return Ok(true);
                    }
                }
            }
        }
        // Trying the goal first spares the cases of whatever it does not need.
        let mut holds = self.holds(goal)?;
        if let (false, Some((cases, lemma))) = (holds, cases) {
            holds = true;
            for case in cases {
                self.meter().charge(16 * (given.len() + case.len()) as u64)?;
                let given = given.iter().cloned().chain(case.into_iter().map(|part| (part, lemma)));
                if !self.deeper(|this| this.in_every_case(given.collect(), goal))? {
                    holds = false;
                    break;
                }
            }
        }
        self.drop_links(links);
        Ok(holds)
    }

    fn holds(&mut self, goal: &Comparison<Operand>) -> Checked<bool> {
        if let (Order::Subterm(smaller), Order::Subterm(larger)) = (&goal.smaller, &goal.larger) {
            return self.compare(*smaller, goal.relation, *larger);
        }
        'cases: for case in self.tuple_cases(goal)?.unwrap_or_default() {
            for part in &case {
                if !self.deeper(|this| this.holds(part))? {
                    continue 'cases;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// The ways in which two tuples can compare as stated; `None` if they differ in shape.
    fn tuple_cases(&mut self, comparison: &Comparison<Operand>) -> Checked<Option<Vec<Case>>> {
        let (smaller, larger, is_simultaneous) = match (&comparison.smaller, &comparison.larger) {
            (Order::Lexicographic(smaller), Order::Lexicographic(larger)) => (smaller, larger, false),
            (Order::Simultaneous(smaller), Order::Simultaneous(larger)) => (smaller, larger, true),
            _ => return Ok(None),
        };
        let count = smaller.len();
        if count != larger.len() {
            return Ok(None);
        }
        self.meter().charge(16 * (count as u64 + 1) * comparison.smaller.size())?;
        let part =
            |at: usize, relation| Comparison { smaller: smaller[at].clone(), relation, larger: larger[at].clone() };
        let all = |relation| (0..count).map(|at| part(at, relation)).collect::<Case>();
        // Terms that are no larger and not smaller have the same size, and only sizes have to decrease.
        let decrease_at = |at: usize| -> Case {
            let relation = |other| if other == at { Relation::Less } else { Relation::LessOrEqual };
            (0..if is_simultaneous { count } else { at + 1 }).map(|other| part(other, relation(other))).collect()
        };
        let decreases = (0..count).map(decrease_at);
        Ok(Some(match comparison.relation {
            Relation::Less => decreases.collect(),
            Relation::LessOrEqual if !is_simultaneous => decreases.chain([all(Relation::LessOrEqual)]).collect(),
            relation => vec![all(relation)],
        }))
    }

    fn analyse(&mut self, given: &Comparison<Operand>, lemma: Lemma) -> Checked<Analysis> {
        let (&Order::Subterm(mut smaller), &Order::Subterm(mut larger)) = (&given.smaller, &given.larger) else {
            return Ok(Analysis::Cases(self.tuple_cases(given)?.unwrap_or_else(|| vec![Case::new()])));
        };
        let relation = given.relation;
        if relation != Relation::Equal {
            larger = self.open_for(smaller, larger)?;
        }
        let link = Link::new(smaller, relation, larger, lemma);
        // A definition is no constructor: its body has other subterms than its arguments.
        (smaller.term, larger.term) = (self.store.whnf_unfolded(smaller.term)?, self.store.whnf_unfolded(larger.term)?);
        let cases = match (relation, self.store.view(smaller.term), self.decomposed(larger.term)) {
            // A function can be no larger than an object without being smaller or equal.
            (Relation::LessOrEqual, View::App(..), Some(_)) => {
                [Relation::Less, Relation::Equal].map(|relation| vec![compare(smaller, relation, larger)]).into()
            }
            (Relation::Less, _, Some((head, args))) => {
                let parts = Operand::arguments(self.store, head, args)?;
                parts.into_iter().map(|part| vec![compare(smaller, Relation::LessOrEqual, part)]).collect()
            }
            (Relation::Equal, _, Some((head, args))) => match self.decomposed(smaller.term) {
                Some((other, other_args)) if other == head => {
                    let (left, right) = (
                        Operand::arguments(self.store, head, other_args)?,
                        Operand::arguments(self.store, head, args)?,
                    );
                    vec![left.into_iter().zip(right).map(|(left, right)| compare(left, relation, right)).collect()]
                }
                // Two parameters may be one, since `open_for` invents a name for one that exists.
                Some((other, _)) if matches!(other, Head::Const(_)) || matches!(head, Head::Const(_)) => Vec::new(),
                _ => return Ok(Analysis::Link(link)),
            },
            _ => return Ok(Analysis::Link(link)),
        };
        Ok(Analysis::Cases(cases))
    }

    /// As in Twelf, a parameter by itself is not told apart from a constant's application.
    fn decomposed(&self, term: OpenTerm) -> Option<(Head, Args)> {
        self.constructed(term).filter(|(head, args)| matches!(head, Head::Const(_)) || !args.is_empty())
    }

    /// If `smaller` is within a function, it is within some instance of it. Gives that instance.
    fn open_for(&mut self, smaller: Operand, mut larger: Operand) -> Checked<Operand> {
        let family = smaller.family(self.store)?;
        while let Some((name, domain)) = larger.domain(self.store)? {
            let kind = self.admissible(domain, family).unwrap_or(Variable::Unknown);
            let value = kind.fresh(self.store, name, domain)?;
            larger = larger.apply(self.store, value)?;
        }
        Ok(larger)
    }
}

//! The half of `%unique` that is not a mode check: at most one clause or assumption applies to any inputs.

use lf_core::{Const, Limit, Metered};
use lf_syntax::directive::Mode;
use lf_totality::tables::Sieve;
use lf_unify::{Args, Context, OpenTerm, Store};

use super::contraction::pairs;
use super::goal::Conclusion;
use super::problem::{Overlap, Rule};
use super::sifting::{MANY, sift};
use super::split::{Choice, apart, assumptions};
use super::{Solutions, describe, positions, solve};
use crate::tables::{Block, Facts};

/// The search stops after so many overlaps.
const MAX_OVERLAPS: usize = 10;

/// For each clause or assumption of `family` in `world`, the first earlier one that may apply to the same inputs.
pub(super) fn find(
    store: &mut Store,
    facts: &Facts,
    family: Const,
    modes: &[Mode],
    world: &[Block],
) -> Result<Vec<Overlap>, Limit> {
    let mut rules: Vec<(Choice, Rule)> =
        facts.clauses(family).iter().map(|&clause| (Choice::Constant(clause), Rule::Clause(clause))).collect();
    for &block in world {
        rules.extend(assumptions(store, block, family).map(|(position, _)| {
            (
                Choice::Assumption(block, position),
                Rule::Assumption { block: block.name, position: block.some + position },
            )
        }));
    }
    let (inputs, mut overlaps, start) = (positions(modes, Mode::Input), Vec::new(), store.mark());
    let row = |rule: &(Choice, Rule)| match rule.0 {
        Choice::Constant(clause) => Conclusion::of(store, store.classifier(clause)).args,
        _ => Args::NONE,
    };
    let mut sieve = (rules.len() > MANY).then(|| Sieve::new(rules.iter().map(row).collect()));
    for (count, &(choice, second)) in rules.iter().enumerate() {
        let later = Use::of(store, choice)?;
        // Two instances of a block bring the same assumption twice.
        let end = count + usize::from(matches!(second, Rule::Assumption { .. }));
        let rivals = match &mut sieve {
            Some(sieve) => sift(store, sieve, later.args, inputs.iter().copied())?,
            None => (0..end).collect(),
        };
        let mark = store.mark();
        for (choice, first) in rivals.into_iter().take_while(|&number| number < end).map(|number| rules[number]) {
            if plainly_apart(store, choice, later.args, &inputs)? {
                continue;
            }
            let earlier = Use::of(store, choice)?;
            let solutions = solve(store, pairs(store, later.args, earlier.args, modes, Mode::Input))?;
            if solutions != Solutions::None && !earlier.is_same_rule(store, later)? {
                let inputs = describe::inputs(store, earlier.ty, &inputs)?;
                overlaps.push(Overlap { family, first, second, inputs, certain: solutions == Solutions::Found });
                break;
            }
            store.undo(mark);
        }
        store.undo(start);
        if overlaps.len() == MAX_OVERLAPS {
            break;
        }
    }
    Ok(overlaps)
}

fn plainly_apart(store: &mut Store, choice: Choice, args: Args, inputs: &[usize]) -> Result<bool, Limit> {
    let Choice::Constant(clause) = choice else { return Ok(false) };
    let conclusion = Conclusion::of(store, store.classifier(clause));
    store.meter().charge(1 + u64::from(conclusion.binders) / 4)?;
    for &position in inputs {
        if apart(store, store.arg(conclusion.args, position), store.arg(args, position))? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The most general conclusion of a clause or assumption.
#[derive(Clone, Copy)]
struct Use {
    /// The clause or assumption alone.
    rule: OpenTerm,
    ty: OpenTerm,
    args: Args,
}

impl Use {
    fn of(store: &mut Store, choice: Choice) -> Result<Use, Limit> {
        let head = choice.head(store)?;
        let ty = store.head_type(Context::EMPTY, head)?;
        let (_, ty) = store.fresh_spine(Context::EMPTY, ty)?;
        Ok(Use { rule: store.app(head, &[]), ty, args: Conclusion::of(store, ty).args })
    }

    /// Whether unification has shown the two to be one assumption of one block instance.
    fn is_same_rule(self, store: &mut Store, other: Use) -> Result<bool, Limit> {
        Ok(store.as_head(self.rule)? == store.as_head(other.rule)?)
    }
}

//! What has been declared so far, as far as the generator needs to know.

use lf_syntax::directive::Mode;

use super::text::{Binding, Rule, Shape};
use crate::choices::Choices;

#[derive(Clone, Default)]
pub struct Theory {
    pub families: Vec<Family>,
    pub blocks: Vec<Block>,
    /// The simple types that arguments mostly have. They are few, so that families fit together.
    pub palette: Vec<Shape>,
    /// The first input's type and the arguments of each fact that is the only clause of a lemma.
    pub facts: Vec<(Shape, String)>,
    /// What the layers of programs assume.
    pub assumed: Vec<Rule>,
}

#[derive(Clone, Default)]
pub struct Family {
    pub name: String,
    /// A defined family that stands for it.
    pub alias: Option<String>,
    /// Its explicit arguments.
    pub indices: Vec<Shape>,
    pub constants: Vec<Constant>,
    /// `None` if it is data, and is never called.
    pub modes: Option<Vec<Mode>>,
    /// Numbers of blocks.
    pub world: Vec<usize>,
    /// Whether a derivation may end: it has a clause that calls only such families, or has a block of its own.
    pub is_founded: bool,
    /// Whether a clause calls it or a family declared with it.
    pub is_recursive: bool,
    /// Whether it only calls another relation, under an assumption.
    pub is_layer: bool,
}

#[derive(Clone)]
pub struct Constant {
    pub name: String,
    /// Its explicit arguments.
    pub domains: Vec<Shape>,
    pub is_defined: bool,
}

#[derive(Clone)]
pub struct Block {
    pub some: Vec<Binding>,
    pub assumptions: Vec<Binding>,
}

impl std::fmt::Display for Block {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [some, assumptions] =
            [&self.some, &self.assumptions].map(|it| String::from_iter(it.iter().map(Binding::to_string)));
        write!(f, "{}{some}block {}", if some.is_empty() { "" } else { "some " }, assumptions.trim_end())
    }
}

impl Theory {
    /// Whether a type plainly has no closed object.
    pub fn is_empty(&self, shape: &Shape) -> bool {
        self.families[shape.family].constants.is_empty() && shape.domains.iter().all(|it| it.family != shape.family)
    }

    /// The families that can be called, oldest first.
    pub fn relations(&self) -> Vec<usize> {
        (0..self.families.len()).filter(|&family| self.families[family].modes.is_some()).collect()
    }
}

/// A kind of claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Total,
    Reduces,
    Unique,
    Terminates,
    Covers,
}

impl Aim {
    /// As often as each is to be tried.
    pub const ALL: [Aim; 13] = {
        use Aim::*;
        [Total, Reduces, Unique, Terminates, Total, Reduces, Unique, Terminates, Total, Reduces, Unique, Total, Covers]
    };
}

/// The features of one development. Each has only some of them, and uses those heavily, since a fault that needs two
/// features is rarely met when all compete.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The claim that every relation should bear.
    pub aim: Aim,
    /// Arguments that are functions.
    pub functions: bool,
    /// Types without constants.
    pub empty_types: bool,
    /// Data with indices, and so implicit arguments.
    pub indexed_types: bool,
    /// Relations over the derivations of other relations.
    pub derivations: bool,
    pub blocks: bool,
    /// Premises with assumptions that come from no block.
    pub assumptions: bool,
    /// Variables that are applied to other things than bound variables.
    pub non_patterns: bool,
    /// Variables where nothing determines them.
    pub strays: bool,
    pub definitions: bool,
    pub mutual_families: bool,
    /// Further directives about a family, and directives that name one twice.
    pub repeats: bool,
    /// Of how many drafts the most cohesive one is offered. Writing is far cheaper than checking.
    pub drafts: usize,
    /// The mode `*`.
    pub unrestricted: bool,
    /// Indices that are functions, or applications of variables. These hide what other indices depend on.
    pub applied_indices: bool,
    /// Lemmas, recursion through them, and layers of assumptions, in place of relations with random clauses.
    pub programs: bool,
}

impl Style {
    pub fn new(choices: &mut Choices<'_>) -> Style {
        let aim = choices.pick(&Aim::ALL).unwrap_or(Aim::Total);
        // The chance of a feature, in tenths, for claims of existence, of uniqueness and of order.
        let mut has = |[existence, uniqueness, order]: [usize; 3]| {
            let tenths = match aim {
                Aim::Total | Aim::Covers => existence,
                Aim::Unique => uniqueness,
                Aim::Reduces | Aim::Terminates => order,
            };
            choices.below(10) + tenths >= 10
        };
        let mut style = Style {
            aim,
            functions: has([7, 3, 5]),
            empty_types: has([7, 6, 1]),
            indexed_types: has([4, 1, 1]),
            derivations: has([2, 1, 1]),
            blocks: has([5, 8, 1]),
            assumptions: has([3, 5, 7]),
            non_patterns: has([7, 3, 5]),
            strays: has([5, 6, 3]),
            definitions: has([1, 1, 2]),
            mutual_families: has([2, 2, 2]),
            repeats: has([3, 3, 6]),
            unrestricted: has([1, 1, 2]),
            drafts: if has([7, 7, 7]) { 4 } else { 1 },
            applied_indices: has([4, 0, 0]),
            programs: has([0, 0, 5]),
        };
        style.assumptions &= !style.programs;
        style.functions |= style.applied_indices;
        style.indexed_types |= style.applied_indices;
        style.non_patterns |= style.applied_indices;
        style
    }
}

/// The decisions within one step of a development.
pub struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(fastrand::Rng::with_seed(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.usize(..bound)
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<'o, T>(&mut self, options: &'o [T]) -> Option<&'o T> {
        self.0.choice(options)
    }

    /// The last option half of the time.
    pub fn pick_recent<'o, T>(&mut self, options: &'o [T]) -> Option<&'o T> {
        if self.percent(50) { options.last() } else { self.pick(options) }
    }

    /// The position of one of the weights, which are not all 0.
    pub fn weighted(&mut self, weights: &[usize]) -> usize {
        let mut left = self.below(weights.iter().sum());
        let is_reached = |&weight: &usize| left.checked_sub(weight).map(|rest| left = rest).is_none();
        weights.iter().position(is_reached).expect("the number is below the sum")
    }
}

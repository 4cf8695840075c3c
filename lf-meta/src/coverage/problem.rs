//! What the coverage and overlap checks find. These values own their terms.

use lf_core::packed::Term;
use lf_core::{Const, Name};
use lf_unify::{Generalized, Head, ShownTerm};

use crate::telescope::Site;

/// A reason why a family is not covered, or not unique.
#[derive(Clone, Debug)]
pub enum Problem {
    /// Some inputs match no clause.
    Inputs {
        /// The family.
        family: Const,
        /// The inputs.
        missing: Missing,
    },
    /// A premise does not match all that its family may give.
    Outputs {
        /// The premise.
        premise: Site,
        /// The premise's family.
        family: Const,
        /// The outputs.
        missing: Missing,
    },
    /// An output of a premise uses a variable that has a value already.
    Reuse(Reuse),
    /// Two rules apply to the same inputs.
    Overlap(Overlap),
}

/// A variable that has a value, in an output of a premise.
#[derive(Clone, Debug)]
pub struct Reuse {
    /// The premise.
    pub premise: Site,
    /// The premise's family.
    pub family: Const,
    /// The variable.
    pub variable: Name,
    /// Its occurrence.
    pub place: Site,
    /// Whether that is within an implicit argument.
    pub implicit: bool,
    /// The earlier premise that gave it its value, unless the head did.
    pub source: Option<Site>,
}

/// Cases that nothing covers; at least one.
#[derive(Clone, Debug)]
pub struct Missing {
    /// The cases, in the order of the constructors' declarations.
    pub cases: Vec<Case>,
    /// False if the search was cut short, so that there may be more.
    pub complete: bool,
}

/// One missing case.
#[derive(Clone, Debug)]
pub struct Case {
    /// The head of the clause that it needs, or the premise with the outputs that are not matched.
    pub goal: Sketch,
    /// The same with nothing left out, unless the type of an unknown mentions that unknown.
    pub general: Option<Generalized>,
    /// How many instances of blocks it mentions.
    pub instances: usize,
    /// The clause that comes closest.
    pub near_miss: Option<NearMiss>,
    /// The variables that a clause has a pattern for, but whose cases unification cannot work out, with their types.
    pub stuck: Vec<Term>,
    /// A family whose `%unique` Twelf would apply to an output of the case.
    pub unique_output: Option<Const>,
    /// A family whose `%unique` was not used, since it may not hold in this world.
    pub unique_elsewhere: Option<Const>,
}

impl Case {
    /// The index and the block of each assumption that the case mentions.
    pub fn assumptions(&self) -> impl Iterator<Item = (usize, Const)> {
        let written = self.goal.unknowns[..self.goal.written].iter().enumerate();
        written.filter_map(
            |(index, unknown)| if let Role::Assumption(block) = unknown.role { Some((index, block)) } else { None },
        )
    }
}

/// A type with free variables. Its implicit arguments are placeholders.
#[derive(Clone, Debug)]
pub struct Sketch {
    /// The type.
    pub term: Term,
    /// What each free index stands for, from 0 up, here and in all other terms of the case.
    pub unknowns: Vec<Unknown>,
    /// How many of them, the first, occur in `term`.
    pub written: usize,
}

/// A part of a case.
#[derive(Clone, Debug)]
pub struct Part {
    /// The part, under the case's unknowns and then `locals`.
    pub term: Term,
    /// The names of the variables bound around it, outermost first.
    pub locals: Vec<Name>,
}

/// A free variable of a [`Sketch`].
#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    /// What it was in the store.
    pub head: Head,
    /// The name of the binder that it comes from, which others may have too.
    pub name: Name,
    /// The family of its type.
    pub family: Option<Const>,
    /// What it stands for.
    pub role: Role,
}

/// What an [`Unknown`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Any object.
    Variable,
    /// Any object, whose name has been chosen.
    Named,
    /// A whole argument that does not matter.
    Ignored,
    /// An assumption of this block.
    Assumption(Const),
}

/// A clause that looks as if it covered a case, and does not.
#[derive(Clone, Debug)]
pub struct NearMiss {
    /// The written part where it is too specific.
    pub place: Site,
    /// What the clause has at the point of difference.
    pub narrowing: Narrowing,
    /// What the case has there.
    pub found: Part,
    /// If that point is within an implicit argument: the types of `place`, which show it.
    pub types: Option<Contrast>,
}

/// The types of one part of a clause and of a case.
#[derive(Clone, Debug)]
pub struct Contrast {
    /// In the clause.
    pub clause: ShownTerm,
    /// In the case.
    pub case: Part,
}

/// What makes a clause too specific.
#[derive(Clone, Debug)]
pub enum Narrowing {
    /// It has this rigid term.
    Shape(ShownTerm),
    /// It has this variable for the second time.
    Repeated {
        /// The variable.
        variable: Name,
        /// What the case has at the first.
        first: Part,
    },
    /// It has this variable, which has its value already.
    Fixed(Name),
    /// It has this variable, which may not mention a bound variable that the case does.
    Independent(Name),
    /// It has this variable only with arguments that are not distinct bound variables, so matching cannot find it.
    NotPattern(Name),
}

/// Two rules of a family that apply to the same inputs.
#[derive(Clone, Debug)]
pub struct Overlap {
    /// The family.
    pub family: Const,
    /// The earlier rule.
    pub first: Rule,
    /// The later one. An assumption may overlap with itself, in another instance of its block.
    pub second: Rule,
    /// The family at those inputs.
    pub inputs: Sketch,
    /// False if unification only failed to tell the rules apart.
    pub certain: bool,
}

/// A way to derive a judgment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// A constant.
    Clause(Const),
    /// An assumption of a block.
    Assumption {
        /// The block.
        block: Const,
        /// Its position among the block's variables, `some` variables included.
        position: usize,
    },
}

//! Relations defined by structural recursion, over numbers, lists and terms with binders. Some have a flaw: a missing
//! case, a call on what is no subterm, an output that nothing determines, or a premise that expects too much.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Nat,
    List,
    Exp,
}

/// An argument of a constructor.
#[derive(Clone, Copy)]
enum Field {
    Plain(Sort),
    /// `exp -> exp`
    Binder,
}

use Field::{Binder, Plain};
use Sort::{Exp, List, Nat};

const SORTS: [Sort; 3] = [Nat, List, Exp];
/// One choice in so many is a flaw.
const FLAW_ODDS: usize = 40;

const DATA: &str = "nat : type.  z : nat.  s : nat -> nat.
list : type.  nil : list.  cons : nat -> list -> list.
exp : type.  unit : exp.  literal : list -> exp.  app : exp -> exp -> exp.  lam : (exp -> exp) -> exp.
";

impl Sort {
    fn name(self) -> &'static str {
        ["nat", "list", "exp"][self as usize]
    }

    /// The first has no fields.
    fn constructors(self) -> &'static [(&'static str, &'static [Field])] {
        match self {
            Nat => &[("z", &[]), ("s", &[Plain(Nat)])],
            List => &[("nil", &[]), ("cons", &[Plain(Nat), Plain(List)])],
            Exp => {
                &[("unit", &[]), ("literal", &[Plain(List)]), ("app", &[Plain(Exp), Plain(Exp)]), ("lam", &[Binder])]
            }
        }
    }
}

/// Terms that are known to be ground.
type Known = Vec<(Sort, String)>;

fn is_flaw(rng: &mut Rng) -> bool {
    rng.usize(..FLAW_ODDS) == 0
}

/// A term of constructors and `known` terms.
fn term(rng: &mut Rng, sort: Sort, depth: usize, known: &Known) -> String {
    let fitting: Vec<_> = known.iter().filter(|(other, _)| *other == sort).collect();
    if let Some((_, text)) = rng.choice(fitting).filter(|_| depth == 0 || rng.bool()) {
        return text.clone();
    }
    let constructors = sort.constructors();
    let (name, fields) =
        constructors[if depth == 0 { 0 } else { rng.usize(..constructors.len()).max(rng.usize(..constructors.len())) }];
    let field = |&field: &Field| match field {
        Plain(sort) => format!(" {}", term(rng, sort, depth - 1, known)),
        Binder => {
            let variable = format!("v{depth}");
            let known = [&known[..], &[(Exp, variable.clone())]].concat();
            format!(" ([{variable}] {})", term(rng, Exp, depth - 1, &known))
        }
    };
    format!("({name}{})", fields.iter().map(field).collect::<String>())
}

/// `rN : subject -> extra -> output -> type`, by cases on the subject.
#[derive(Clone, Copy)]
struct Relation {
    subject: Sort,
    extra: Sort,
    output: Sort,
}

pub struct Program {
    relations: Vec<Relation>,
    /// `{x:exp}` and a case for `x` of each relation on terms.
    block: String,
    clauses: Vec<String>,
}

impl Program {
    pub fn generate(rng: &mut Rng) -> Program {
        let count = rng.usize(1..=3);
        let mut sort = || SORTS[rng.usize(..SORTS.len())];
        let relations: Vec<_> =
            (0..count).map(|_| Relation { subject: sort(), extra: sort(), output: sort() }).collect();
        let mut block = String::from("{x:exp}");
        for (number, relation) in relations.iter().enumerate() {
            if relation.subject == Exp && !is_flaw(rng) {
                let output = term(rng, relation.output, 1, &vec![(Exp, "x".into()), (relation.extra, "y".into())]);
                block += &format!(" {{case{number} : {{y:{}}} r{number} x y {output}}}", relation.extra.name());
            }
        }
        let mut program = Program { relations, block, clauses: Vec::new() };
        for number in 0..count {
            for &constructor in program.relations[number].subject.constructors() {
                // Clauses may overlap, so there may be several for one case.
                for _ in 0..if is_flaw(rng) { 0 } else { 1 + rng.usize(..6) / 5 } {
                    let clause = program.clause(rng, number, constructor);
                    program.clauses.push(clause);
                }
            }
        }
        rng.shuffle(&mut program.clauses);
        program
    }

    fn clause(&self, rng: &mut Rng, number: usize, (name, fields): (&str, &[Field])) -> String {
        let Relation { subject, extra, output } = self.relations[number];
        let pattern = format!("({name}{})", (0..fields.len()).map(|field| format!(" F{field}")).collect::<String>());
        let mut known: Known = vec![(extra, "Y".into())];
        let mut premises = String::new();
        for (position, &field) in fields.iter().enumerate() {
            let (variable, result) = (format!("F{position}"), format!("R{position}"));
            let argument = term(rng, extra, 1, &known);
            match field {
                Plain(sort) => {
                    if sort == subject {
                        let smaller = if is_flaw(rng) { &pattern } else { &variable };
                        premises += &format!(" <- r{number} {smaller} {argument} {result}");
                        known.push((output, result));
                    }
                    known.push((sort, variable));
                }
                Binder => {
                    let (inside, outside) = match output {
                        Exp => (format!("({result} x)"), format!("(lam {result})")),
                        Nat | List => (result.clone(), result),
                    };
                    premises += &format!(" <- ({} r{number} ({variable} x) {argument} {inside})", self.block);
                    known.extend([(Exp, format!("(lam {variable})")), (output, outside)]);
                }
            }
        }
        if let Some(callee) = rng.choice(0..number).filter(|_| rng.usize(..3) == 0) {
            let Relation { subject, extra, output } = self.relations[callee];
            let result = if is_flaw(rng) { output.constructors()[0].0 } else { "Called" };
            premises +=
                &format!(" <- r{callee} {} {} {result}", term(rng, subject, 1, &known), term(rng, extra, 0, &known));
            known.push((output, result.into()));
        }
        let result = if is_flaw(rng) { "Loose".into() } else { term(rng, output, 1, &known) };
        format!("- : r{number} {pattern} Y {result}{premises}.\n")
    }

    /// The signature, without any claim.
    pub fn clauses(&self) -> String {
        let families = self.relations.iter().enumerate().map(|(number, Relation { subject, extra, output })| {
            format!("r{number} : {} -> {} -> {} -> type.\n", subject.name(), extra.name(), output.name())
        });
        [DATA.into()].into_iter().chain(families).chain(self.clauses.iter().cloned()).collect()
    }

    /// The claim that every relation is total.
    pub fn theorems(&self) -> String {
        let each = |line: fn(usize) -> String| (0..self.relations.len()).map(line).collect::<String>();
        let modes = each(|number| format!("%mode r{number} +X +Y -Z.\n"));
        let families = each(|number| format!(" (r{number} _ _ _)"));
        let totals = each(|number| format!("%total X (r{number} X _ _).\n"));
        format!("{modes}%block variable : block {}.\n%worlds (variable){families}.\n{totals}", self.block)
    }

    /// A relation with ground inputs, and its output left out.
    pub fn goal(&self, rng: &mut Rng) -> String {
        let number = rng.usize(..self.relations.len());
        let Relation { subject, extra, .. } = self.relations[number];
        format!("r{number} {} {}", term(rng, subject, 3, &Vec::new()), term(rng, extra, 2, &Vec::new()))
    }
}

//! Holds `%covers` to its meaning, on generated first-order relations.
//!
//! If a relation passes, every ground input up to some depth matches a clause. If it fails, it passes once the cases
//! that the message offers have been pasted in. `COVERAGE_SEEDS=N` runs more seeds.

mod model;

use std::collections::HashMap;

use fastrand::Rng;
use lf_driver::{Dialect, Options, Session, Verdict};
use model::{Constant, Model, Tree, derivation_type, simple_type};

const SEEDS: u64 = 1500;
/// Clauses are made to match the inputs of this depth, and tried on those of the next.
const DEPTH: usize = 2;

struct Relation {
    model: Model,
    family: Constant,
    clauses: Vec<Tree>,
}

impl Relation {
    fn generate(rng: &mut Rng) -> Relation {
        let model = Model::generate(rng);
        let domains = match rng.usize(..3) {
            0 => (0..1 + rng.usize(..2)).map(|_| simple_type(rng.usize(..3))).collect(),
            shape => {
                let derivation = derivation_type(Tree::Variable(0), Tree::Variable(1));
                [vec![simple_type(0); 2], vec![derivation; shape]].concat()
            }
        };
        let family = Constant { name: "r".into(), domains, result: Tree::leaf("type") };
        let mut relation = Relation { model, family, clauses: Vec::new() };
        // Named variables are rigid in reconstruction, so they are used only where no type depends on them.
        let names_allowed = relation.family.domains.len() <= 2;
        for input in relation.inputs(DEPTH) {
            if !relation.applies_to(&input) {
                let mut named = names_allowed.then(Vec::new);
                relation.clauses.push(generalise(rng, &input, 0, &mut named));
            }
        }
        if !relation.clauses.is_empty() && rng.usize(..4) == 0 {
            relation.clauses.remove(rng.usize(..relation.clauses.len()));
        }
        relation
    }

    fn inputs(&self, depth: usize) -> Vec<Tree> {
        let tuples = self.model.ground_terms(depth).tuples(&self.family.domains);
        tuples.into_iter().map(|args| Tree::Node(self.family.name.clone(), args)).collect()
    }

    fn applies_to(&self, input: &Tree) -> bool {
        self.clauses.iter().any(|clause| clause.matches(input, &mut HashMap::new()))
    }

    fn source(&self) -> String {
        let constants = self.model.families.iter().chain(&self.model.constructors).chain([&self.family]);
        let mut text: String = constants.map(Constant::to_string).collect();
        text.extend(self.clauses.iter().map(|clause| format!("- : {clause}.\n")));
        let arity = self.family.domains.len();
        let modes: String = (0..arity).map(|number| format!(" +X{number}")).collect();
        text + &format!("%worlds () (r{}).\n%covers r{modes}.\n", " _".repeat(arity))
    }
}

/// A pattern that matches `term`. Equal parts may get one variable, which `named` numbers.
fn generalise(rng: &mut Rng, term: &Tree, depth: usize, named: &mut Option<Vec<Tree>>) -> Tree {
    match (term, named.as_mut()) {
        (Tree::Node(head, args), _) if rng.usize(..2 * depth + 1) <= depth.min(1) => {
            Tree::Node(head.clone(), args.iter().map(|arg| generalise(rng, arg, depth + 1, named)).collect())
        }
        (_, Some(named)) if rng.usize(..2) == 0 => {
            Tree::Variable(named.iter().position(|other| other == term).unwrap_or_else(|| {
                named.push(term.clone());
                named.len() - 1
            }))
        }
        _ => Tree::Wildcard,
    }
}

fn check(source: &str) -> Session {
    let mut session = Session::new(Options::default());
    session.load_text("relation.elf", source, Dialect::Twelf);
    session
}

#[test]
fn covered_relations_match_every_ground_input() {
    let seeds = std::env::var("COVERAGE_SEEDS").map_or(SEEDS, |seeds| seeds.parse().expect("a number"));
    let (mut covered, mut with_cases, mut uncovered) = (0, 0, 0);
    for seed in 0..seeds {
        let relation = Relation::generate(&mut Rng::with_seed(seed));
        let mut source = relation.source();
        let session = check(&source);
        if session.summary().verdict() == Verdict::Accepted {
            let unmatched = relation.inputs(DEPTH + 1).into_iter().find(|input| !relation.applies_to(input));
            assert!(unmatched.is_none(), "seed {seed}: no clause matches {}\n{source}", unmatched.unwrap());
            covered += 1;
            if relation.clauses.len() > 2 {
                with_cases += 1;
            }
            continue;
        }
        let [message] = session.diagnostics() else { panic!("seed {seed}: {:#?}\n{source}", session.diagnostics()) };
        assert_eq!(message.code, "missing-case", "seed {seed}: {}\n{source}", message.message);
        uncovered += 1;
        if !message.message.contains("at least") {
            let fix = message.fix.as_ref().expect("the cases are offered");
            source.insert_str(fix.place.span.start as usize, &fix.text);
            let session = check(&source);
            assert!(session.diagnostics().is_empty(), "seed {seed}: {:#?}\n{source}", session.diagnostics());
        }
    }
    assert!(
        covered > seeds / 5 && with_cases > seeds / 20 && uncovered > seeds / 5,
        "{covered} {with_cases} {uncovered}"
    );
}

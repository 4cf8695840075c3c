//! Small first-order signatures, their ground terms, and matching. None of it uses the checker.

use std::collections::HashMap;
use std::fmt;

use fastrand::Rng;

/// The most terms of one depth that are listed for one constructor. Up to depth 3 it is seldom reached.
const WIDTH: usize = 40;

/// A term, or a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree {
    Wildcard,
    Variable(usize),
    Node(String, Vec<Tree>),
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tree::Wildcard => write!(f, "_"),
            Tree::Variable(number) => write!(f, "X{number}"),
            Tree::Node(head, args) if args.is_empty() => write!(f, "{head}"),
            Tree::Node(head, args) => {
                write!(f, "({head}")?;
                args.iter().try_for_each(|arg| write!(f, " {arg}"))?;
                write!(f, ")")
            }
        }
    }
}

impl Tree {
    pub fn leaf(name: impl Into<String>) -> Tree {
        Tree::Node(name.into(), Vec::new())
    }

    /// Whether the ground `term` is an instance of this pattern.
    pub fn matches<'a>(&self, term: &'a Tree, values: &mut HashMap<usize, &'a Tree>) -> bool {
        match (self, term) {
            (Tree::Wildcard, _) => true,
            (Tree::Variable(number), _) => *values.entry(*number).or_insert(term) == term,
            (Tree::Node(head, patterns), Tree::Node(other, terms)) => {
                head == other && patterns.iter().zip(terms).all(|(pattern, term)| pattern.matches(term, values))
            }
            (Tree::Node(..), _) => false,
        }
    }

    fn substitute(&self, values: &[Tree]) -> Tree {
        match self {
            Tree::Wildcard => Tree::Wildcard,
            Tree::Variable(number) => values[*number].clone(),
            Tree::Node(head, args) => Tree::Node(head.clone(), args.iter().map(|arg| arg.substitute(values)).collect()),
        }
    }
}

/// `name : {X0 : A0} … {Xn : An} result`, with every argument explicit.
pub struct Constant {
    pub name: String,
    pub domains: Vec<Tree>,
    pub result: Tree,
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} :", self.name)?;
        self.domains.iter().enumerate().try_for_each(|(number, domain)| write!(f, " {{X{number} : {domain}}}"))?;
        writeln!(f, " {}.", self.result)
    }
}

/// Simple types `t0`, `t1` and `t2`, of which the last two may be empty, and a family `d` with two indices from `t0`.
pub struct Model {
    pub families: Vec<Constant>,
    pub constructors: Vec<Constant>,
}

pub fn simple_type(number: usize) -> Tree {
    Tree::leaf(format!("t{number}"))
}

pub fn derivation_type(first: Tree, second: Tree) -> Tree {
    Tree::Node("d".into(), vec![first, second])
}

impl Model {
    pub fn generate(rng: &mut Rng) -> Model {
        let family = |name: &str, domains| Constant { name: name.into(), domains, result: Tree::leaf("type") };
        let indices = vec![simple_type(0); 2];
        let families = vec![family("t0", vec![]), family("t1", vec![]), family("t2", vec![]), family("d", indices)];
        let mut model = Model { families, constructors: Vec::new() };
        model.add(Vec::new(), simple_type(0));
        for number in 0..3 {
            for _ in 0..rng.usize(..3) + usize::from(number < 2) {
                let domains = (0..rng.usize(..3)).map(|_| simple_type(rng.usize(..number + 1))).collect();
                model.add(domains, simple_type(number));
            }
        }
        for _ in 0..rng.usize(..4) {
            let variables = rng.usize(..3);
            let mut domains = vec![simple_type(0); variables];
            let premises = rng.usize(..2);
            let mut judgment = || derivation_type(model.index(rng, variables, 1), model.index(rng, variables, 2));
            domains.extend((0..premises).map(|_| judgment()));
            let result = judgment();
            model.add(domains, result);
        }
        model
    }

    fn add(&mut self, domains: Vec<Tree>, result: Tree) {
        self.constructors.push(Constant { name: format!("c{}", self.constructors.len()), domains, result });
    }

    /// A term of type `t0` over so many variables of that type.
    fn index(&self, rng: &mut Rng, variables: usize, depth: usize) -> Tree {
        if variables > 0 && rng.usize(..2) == 0 {
            return Tree::Variable(rng.usize(..variables));
        }
        let fits =
            |constant: &&Constant| constant.result == simple_type(0) && (depth > 0 || constant.domains.is_empty());
        let heads: Vec<&Constant> = self.constructors.iter().filter(fits).collect();
        let head = heads[rng.usize(..heads.len())];
        Tree::Node(head.name.clone(), head.domains.iter().map(|_| self.index(rng, variables, depth - 1)).collect())
    }

    /// Ground terms of at most this depth, by type.
    pub fn ground_terms(&self, depth: usize) -> Terms {
        let mut terms = Terms::default();
        for _ in 0..depth {
            let mut next = terms.clone();
            for Constant { name, domains, result } in &self.constructors {
                let mut added = 0;
                for args in terms.tuples(domains) {
                    let (list, term) =
                        (next.0.entry(result.substitute(&args)).or_default(), Tree::Node(name.clone(), args));
                    if added < WIDTH && !list.contains(&term) {
                        list.push(term);
                        added += 1;
                    }
                }
            }
            terms = next;
        }
        terms
    }
}

/// Ground terms by type.
#[derive(Clone, Default)]
pub struct Terms(HashMap<Tree, Vec<Tree>>);

impl Terms {
    /// Every well-typed choice of arguments for `domains`.
    pub fn tuples(&self, domains: &[Tree]) -> Vec<Vec<Tree>> {
        domains.iter().fold(vec![Vec::new()], |tuples, domain| {
            let extend = |tuple: Vec<Tree>| {
                let terms = self.0.get(&domain.substitute(&tuple)).map_or(&[][..], Vec::as_slice);
                terms.iter().map(move |term| [&tuple[..], std::slice::from_ref(term)].concat())
            };
            tuples.into_iter().flat_map(extend).collect()
        })
    }
}

//! Signatures and proofs from text. Terms are written with all their arguments, and blanks around `->`.

use std::iter::Peekable;

use lf_check::{Checker, Declaration};
use lf_core::packed::{self, Tag};
use lf_core::{Const, Meter, Name};
use lf_totality::*;

pub const NAT: &str = "void : type. nat : type. z : nat. s : {P:nat} nat.";

pub type Stepped = Result<(), Refusal>;

enum Syntax {
    Pi(String, Box<Syntax>, Box<Syntax>),
    Lam(String, Box<Syntax>),
    App(String, Vec<Syntax>),
}

fn parse(text: &str) -> Syntax {
    let spaced = text.chars().map(|it| if "(){}[]:".contains(it) { format!(" {it} ") } else { it.to_string() });
    term(&mut spaced.collect::<String>().split_whitespace().peekable())
}

fn term<'w>(words: &mut Peekable<impl Iterator<Item = &'w str>>) -> Syntax {
    let left = match words.next().unwrap() {
        "{" => {
            let (name, _, domain, _) = (words.next().unwrap(), words.next(), term(words), words.next());
            return Syntax::Pi(name.into(), domain.into(), term(words).into());
        }
        "[" => {
            let (name, _) = (words.next().unwrap(), words.next());
            return Syntax::Lam(name.into(), term(words).into());
        }
        "(" => (term(words), words.next()).0,
        head => {
            let mut args = Vec::new();
            while let Some(word) = words.next_if(|word| ![")", "}", "->"].contains(word)) {
                args.push(if word == "(" { (term(words), words.next()).0 } else { Syntax::App(word.into(), vec![]) });
            }
            Syntax::App(head.into(), args)
        }
    };
    if words.next_if_eq(&"->").is_some() { Syntax::Pi(String::new(), left.into(), term(words).into()) } else { left }
}

/// A variable's name is its first letter and its length.
fn name(text: &str) -> Name {
    text.bytes().next().map_or(Name::NONE, |first| Name(u32::from(first) << 8 | text.len() as u32))
}

fn index(scope: &[&str], head: &str) -> Option<u32> {
    scope.iter().rev().position(|&bound| bound == head).map(|index| index as u32)
}

#[derive(Default)]
pub struct Signature {
    pub checker: Checker,
    pub theory: Theory,
    constants: Vec<String>,
}

impl Signature {
    pub fn of(texts: &[&str]) -> Signature {
        let mut signature = Signature::default();
        texts.iter().for_each(|text| signature.declare(text));
        signature
    }

    pub fn declare(&mut self, text: &str) {
        for declaration in text.split('.').filter(|it| !it.trim().is_empty()) {
            let (constant, rest) = declaration.split_once(':').unwrap();
            let made = match rest.split_once('=') {
                None => Declaration::Constant { classifier: self.pack(rest) },
                Some((ty, body)) => Declaration::Definition { classifier: Some(self.pack(ty)), body: self.pack(body) },
            };
            self.add(constant.trim(), &made);
        }
    }

    pub fn add(&mut self, constant: &str, declaration: &Declaration) {
        self.checker.declare(declaration).unwrap_or_else(|error| panic!("{constant}: {error:?}"));
        self.constants.push(constant.into());
        self.theory.follow(&self.checker, &mut Meter::default()).unwrap();
    }

    pub fn constant(&self, text: &str) -> Const {
        Const(self.constants.iter().rposition(|it| it == text).unwrap_or_else(|| panic!("no `{text}`")) as u32)
    }

    pub fn pack(&self, text: &str) -> packed::Term {
        self.packed(&parse(text), &[])
    }

    fn packed(&self, syntax: &Syntax, scope: &[&str]) -> packed::Term {
        match syntax {
            Syntax::Pi(bound, ty, body) => packed::Term::new(
                Tag::Pi(name(bound)),
                [self.packed(ty, scope), self.packed(body, &[scope, &[bound]].concat())],
            ),
            Syntax::Lam(bound, body) => {
                packed::Term::new(Tag::BareLam(name(bound)), [self.packed(body, &[scope, &[bound]].concat())])
            }
            Syntax::App(head, _) if head == "type" => packed::Term::type_kind(),
            Syntax::App(head, args) => packed::Term::new(
                index(scope, head).map_or_else(|| Tag::Const(self.constant(head)), Tag::Var),
                args.iter().map(|arg| self.packed(arg, scope)),
            ),
        }
    }

    pub fn block(&mut self, some: usize, binders: &str) -> BlockId {
        let kind = self.pack(&format!("{binders} type"));
        self.theory.add_block(&self.checker, &kind, some, &mut Meter::default()).unwrap()
    }

    pub fn statement(&self, family: &str, world: &[BlockId], claim: Claim) -> Statement {
        Statement { family: self.constant(family), world: self.theory.world(world), claim }
    }

    pub fn state(&mut self, family: &str, world: &[BlockId], claim: Claim) -> TheoremId {
        let statement = self.statement(family, world, claim);
        self.theory.state(vec![statement])[0]
    }

    pub fn axiom(&mut self, family: &str, world: &[BlockId], claim: Claim) -> TheoremId {
        let theorem = self.state(family, world, claim);
        self.theory.assume(theorem);
        theorem
    }

    pub fn prove(
        &mut self,
        theorem: TheoremId,
        steps: impl FnOnce(&mut Script) -> Stepped,
    ) -> Result<Standing, Refusal> {
        let run = |proof: &mut Proof| steps(&mut Script { proof, signature: self, results: Vec::new() });
        let verified = self.theory.verify(&self.checker, theorem, &mut Meter::default(), run)?;
        self.theory.record([verified]);
        Ok(self.theory.standing(theorem))
    }
}

/// `+`, `-` or `1` for each argument.
pub fn modes(text: &str) -> Vec<Mode> {
    text.chars().map(|it| [Mode::Input, Mode::Output, Mode::Unique]["+-1".find(it).unwrap()]).collect()
}

/// By induction on these arguments, lexicographically.
pub fn total(written: &str, on: &[usize]) -> Claim {
    Claim::Total {
        modes: modes(written),
        order: Order::Lexicographic(on.iter().map(|&it| Order::Argument(it)).collect()),
    }
}

pub fn reduces(smaller: usize, relation: Relation, larger: usize) -> Claim {
    Claim::Reduces { smaller: Order::Argument(smaller), relation, larger: Order::Argument(larger) }
}

/// A block, and the text of its `some` terms.
pub type Fit<'f> = &'f [(BlockId, &'f [&'f str])];

/// In its terms, `_` is no term, a capital is the latest free variable of that name, and `$0` is the derivation of the
/// first call.
pub struct Script<'s, 't> {
    pub proof: &'s mut Proof<'t>,
    signature: &'s Signature,
    results: Vec<Term>,
}

impl Script<'_, '_> {
    pub fn term(&mut self, text: &str) -> Term {
        self.made(&parse(text), &[])
    }

    pub fn variable(&mut self, text: &str) -> Option<Variable> {
        let terms = self.proof.terms();
        terms.variables().rfind(|&variable| terms.binder(variable).name == name(text))
    }

    fn made(&mut self, syntax: &Syntax, scope: &[&str]) -> Term {
        match syntax {
            Syntax::Pi(bound, ty, body) => {
                let (ty, body) = (self.made(ty, scope), self.made(body, &[scope, &[bound]].concat()));
                self.proof.terms().pis(&[Binder { name: name(bound), ty }], body)
            }
            Syntax::Lam(bound, body) => {
                let body = self.made(body, &[scope, &[bound]].concat());
                self.proof.terms().lam(name(bound), body)
            }
            Syntax::App(head, _) if head == "_" => Term::TYPE,
            Syntax::App(head, args) => {
                let args: Vec<Term> = args.iter().map(|arg| self.made(arg, scope)).collect();
                let head = match (head.strip_prefix('$'), index(scope, head)) {
                    (Some(call), _) => {
                        return self
                            .proof
                            .terms()
                            .apply(self.results[call.parse::<usize>().unwrap()], &args, 0)
                            .unwrap();
                    }
                    (_, Some(index)) => Head::Bound(index),
                    _ if head.starts_with(char::is_uppercase) => Head::Free(self.variable(head).expect(head)),
                    _ => Head::Const(self.signature.constant(head)),
                };
                self.proof.application(head, &args, Term::TYPE).unwrap()
            }
        }
    }

    pub fn step(&mut self, step: Step) -> Stepped {
        self.proof.apply(&step).map(drop)
    }

    pub fn split(&mut self, text: &str) -> Stepped {
        let variable = self.variable(text).expect(text);
        self.step(Step::Split(variable))
    }

    /// Splits one of the two derivations of a `Unique`.
    pub fn split_derivation(&mut self, which: usize) -> Stepped {
        let derivation = self.proof.goal().derivations[which].derivation;
        let variable = self.proof.terms().as_unknown(derivation)?.unwrap();
        self.step(Step::Split(variable))
    }

    /// The `some` terms stand before all locals.
    pub fn fit(&mut self, fit: Fit) -> Vec<Instance> {
        let some = |this: &mut Self, texts: &[&str]| texts.iter().map(|text| this.term(text)).collect();
        fit.iter().map(|&(block, texts)| Instance { block, some: some(self, texts) }).collect()
    }

    /// For a theorem whose world has the statement's blocks, or to which they cannot matter.
    pub fn include(&mut self, theorem: TheoremId) -> Stepped {
        let blocks = self.proof.theory().statement(self.proof.theorem()).world.blocks();
        self.step(Step::Include { theorem, fits: blocks.into_iter().map(|block| (block, Vec::new())).collect() })
    }

    fn row(&mut self, text: &str) -> (Vec<Binder>, Vec<Term>) {
        let (ty, terms) = (self.term(text), self.proof.terms());
        (terms.telescope(ty).0, terms.args(terms.conclusion(ty).unwrap().1).to_vec())
    }

    pub fn call_alone(&mut self, theorem: TheoremId, question: &str, fit: Fit) -> Stepped {
        let ((locals, arguments), fit) = (self.row(question), self.fit(fit));
        let citation = Citation { theorem, locals: locals.clone(), fit };
        let Outcome::Called(results) = self.proof.apply(&Step::Call { citation, arguments })? else { panic!() };
        self.results.push(self.proof.terms().lams(&locals, results.derivation));
        Ok(())
    }

    pub fn call(&mut self, theorem: TheoremId, question: &str, fit: Fit) -> Stepped {
        self.include(theorem)?;
        self.call_alone(theorem, question, fit)
    }

    pub fn application(&mut self, derivation: &str, ty: &str) -> Application {
        Application { arguments: self.row(ty).1, derivation: self.term(derivation) }
    }

    pub fn agree(&mut self, theorem: TheoremId, derivations: [Application; 2]) -> Stepped {
        self.include(theorem)?;
        self.step(Step::Agree { citation: Citation { theorem, locals: Vec::new(), fit: Vec::new() }, derivations })
    }

    pub fn finish(&mut self, derivation: &str, ty: &str) -> Stepped {
        let application = self.application(derivation, ty);
        self.step(Step::Finish(application))
    }
}

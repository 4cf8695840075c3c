//! The verifier's terms and steps as plain trees, which outlive a case and can be corrupted.

use lf_core::{Const, Name};
use lf_totality::{
    Application, Binder, BlockId, Bound, Citation, Head, Instance, Proof, Refusal, Step, Term, Terms, TheoremId, View,
};

use crate::oracle;

#[derive(Clone, Copy, Debug)]
pub enum Symbol {
    Constant(Const),
    Bound(u32),
    /// A free variable of the proof, by its position.
    Free(usize),
}

#[derive(Clone, Debug)]
pub enum Tree {
    Type,
    Pi(Box<[Tree; 2]>),
    Lam(Box<Tree>),
    App(Symbol, Vec<Tree>),
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub block: BlockId,
    pub some: Vec<Tree>,
}

#[derive(Clone, Debug)]
pub struct Use {
    pub theorem: TheoremId,
    pub locals: Vec<Tree>,
    pub fit: Vec<Fit>,
}

/// The arguments of a family, and last a derivation.
pub type Judgment = Vec<Tree>;

/// As [`Step`].
#[derive(Clone, Debug)]
pub enum Move {
    Split(usize),
    /// With a fit for each block of the statement's world.
    Include(TheoremId, Vec<Vec<Fit>>),
    Bounds(Vec<Bound>),
    Call(Use, Vec<Tree>),
    Agree(Use, [Judgment; 2]),
    Finish(Judgment),
    Match(Symbol, Vec<Tree>),
    Conclude,
}

impl Symbol {
    fn read(head: Head) -> Symbol {
        match head {
            Head::Const(constant) | Head::Operator(constant) => Symbol::Constant(constant),
            Head::Bound(index) => Symbol::Bound(index),
            Head::Free(variable) => Symbol::Free(variable.index()),
        }
    }

    fn write(self, proof: &mut Proof<'_>) -> Result<Head, Refusal> {
        Ok(match self {
            Symbol::Constant(constant) => Head::Const(constant),
            Symbol::Bound(index) => Head::Bound(index),
            Symbol::Free(position) => Head::Free(proof.terms().variables().nth(position).ok_or(Refusal::BadStep)?),
        })
    }
}

impl Tree {
    pub fn read(terms: &Terms<'_>, term: Term) -> Tree {
        match terms.view(term) {
            View::Type => Tree::Type,
            View::Pi(binder, body) => Tree::Pi([binder.ty, body].map(|part| Tree::read(terms, part)).into()),
            View::Lam(_, body) => Tree::Lam(Tree::read(terms, body).into()),
            View::App(head, args) => Tree::App(Symbol::read(head), Tree::read_all(terms, terms.args(args))),
        }
    }

    pub fn read_all(terms: &Terms<'_>, all: &[Term]) -> Vec<Tree> {
        all.iter().map(|&term| Tree::read(terms, term)).collect()
    }

    pub fn read_judgment(terms: &Terms<'_>, application: &Application) -> Judgment {
        Tree::read_all(terms, &[&application.arguments[..], &[application.derivation]].concat())
    }

    fn write(&self, proof: &mut Proof<'_>) -> Result<Term, Refusal> {
        Ok(match self {
            Tree::Type => Term::TYPE,
            Tree::Pi(parts) => {
                let (ty, body) = (parts[0].write(proof)?, parts[1].write(proof)?);
                proof.terms().pis(&[Binder { name: Name::NONE, ty }], body)
            }
            Tree::Lam(body) => {
                let body = body.write(proof)?;
                proof.terms().lam(Name::NONE, body)
            }
            Tree::App(head, args) => {
                let (head, args) = (head.write(proof)?, write_all(args, proof)?);
                proof.application(head, &args, Term::TYPE)?
            }
        })
    }

    /// For the oracle, whose unknowns stand for the free variables.
    pub fn term(&self) -> oracle::Term {
        match self {
            Tree::Type => oracle::Term::leaf(oracle::Head::Type),
            Tree::Pi(parts) => {
                oracle::Term::pi(oracle::Binder { ty: parts[0].term(), is_arrow: false }, parts[1].term())
            }
            Tree::Lam(body) => oracle::Term::lam(body.term()),
            Tree::App(head, args) => {
                let head = match *head {
                    Symbol::Constant(constant) => oracle::Head::Constant(constant.index()),
                    Symbol::Bound(index) => oracle::Head::Variable(index as usize),
                    Symbol::Free(position) => oracle::Head::Unknown(position),
                };
                oracle::Term::app(head, args.iter().map(Tree::term).collect())
            }
        }
    }

    pub fn children(&mut self) -> &mut [Tree] {
        match self {
            Tree::Type => &mut [],
            Tree::Pi(parts) => &mut parts[..],
            Tree::Lam(body) => std::slice::from_mut(body),
            Tree::App(_, args) => args,
        }
    }
}

fn write_all(trees: &[Tree], proof: &mut Proof<'_>) -> Result<Vec<Term>, Refusal> {
    trees.iter().map(|tree| tree.write(proof)).collect()
}

fn write_judgment(judgment: &Judgment, proof: &mut Proof<'_>) -> Result<Application, Refusal> {
    let mut arguments = write_all(judgment, proof)?;
    Ok(Application { derivation: arguments.pop().ok_or(Refusal::BadStep)?, arguments })
}

impl Fit {
    fn read_all(terms: &Terms<'_>, fit: &[Instance]) -> Vec<Fit> {
        fit.iter().map(|it| Fit { block: it.block, some: Tree::read_all(terms, &it.some) }).collect()
    }

    fn write_all(fit: &[Fit], proof: &mut Proof<'_>) -> Result<Vec<Instance>, Refusal> {
        fit.iter().map(|it| Ok(Instance { block: it.block, some: write_all(&it.some, proof)? })).collect()
    }
}

impl Use {
    fn read(terms: &Terms<'_>, citation: &Citation) -> Use {
        let locals = citation.locals.iter().map(|local| Tree::read(terms, local.ty)).collect();
        Use { theorem: citation.theorem, locals, fit: Fit::read_all(terms, &citation.fit) }
    }

    fn write(&self, proof: &mut Proof<'_>) -> Result<Citation, Refusal> {
        let locals = write_all(&self.locals, proof)?.into_iter().map(|ty| Binder { name: Name::NONE, ty }).collect();
        Ok(Citation { theorem: self.theorem, locals, fit: Fit::write_all(&self.fit, proof)? })
    }
}

impl Move {
    pub fn read(terms: &Terms<'_>, world: &[BlockId], step: &Step) -> Move {
        let judgment = |application| Tree::read_judgment(terms, application);
        match step {
            Step::Split(variable) => Move::Split(variable.index()),
            Step::Include { theorem, fits } => {
                let fit = |block| fits.get(block).map_or_else(Vec::new, |fit| Fit::read_all(terms, fit));
                Move::Include(*theorem, world.iter().map(fit).collect())
            }
            Step::Bounds(bounds) => Move::Bounds(bounds.clone()),
            Step::Call { citation, arguments } => {
                Move::Call(Use::read(terms, citation), Tree::read_all(terms, arguments))
            }
            Step::Agree { citation, derivations } => {
                Move::Agree(Use::read(terms, citation), derivations.each_ref().map(judgment))
            }
            Step::Finish(application) => Move::Finish(judgment(application)),
            Step::Match(head, values) => Move::Match(Symbol::read(*head), Tree::read_all(terms, values)),
            Step::Conclude => Move::Conclude,
        }
    }

    pub fn write(&self, proof: &mut Proof<'_>) -> Result<Step, Refusal> {
        Ok(match self {
            &Move::Split(position) => Step::Split(proof.terms().variables().nth(position).ok_or(Refusal::BadStep)?),
            Move::Include(theorem, fits) => {
                let world = proof.theory().statement(proof.theorem()).world.blocks();
                let fits = fits.iter().map(|fit| Fit::write_all(fit, proof)).collect::<Result<Vec<_>, _>>()?;
                Step::Include { theorem: *theorem, fits: world.into_iter().zip(fits).collect() }
            }
            Move::Bounds(bounds) => Step::Bounds(bounds.clone()),
            Move::Call(cited, arguments) => {
                Step::Call { citation: cited.write(proof)?, arguments: write_all(arguments, proof)? }
            }
            Move::Agree(cited, [first, second]) => {
                let derivations = [write_judgment(first, proof)?, write_judgment(second, proof)?];
                Step::Agree { citation: cited.write(proof)?, derivations }
            }
            Move::Finish(judgment) => Step::Finish(write_judgment(judgment, proof)?),
            Move::Match(head, values) => Step::Match(head.write(proof)?, write_all(values, proof)?),
            Move::Conclude => Step::Conclude,
        })
    }

    /// The theorems that it cites.
    pub fn theorems(&mut self) -> Vec<&mut TheoremId> {
        match self {
            Move::Include(theorem, _) | Move::Call(Use { theorem, .. }, _) | Move::Agree(Use { theorem, .. }, _) => {
                vec![theorem]
            }
            Move::Bounds(bounds) => bounds.iter_mut().map(|bound| &mut bound.theorem).collect(),
            _ => Vec::new(),
        }
    }

    /// Its rows of block instances.
    pub fn fits(&mut self) -> &mut [Vec<Fit>] {
        match self {
            Move::Include(_, fits) => fits,
            Move::Call(cited, _) | Move::Agree(cited, _) => std::slice::from_mut(&mut cited.fit),
            _ => &mut [],
        }
    }

    /// Its lists of terms.
    pub fn lists(&mut self) -> Vec<&mut Vec<Tree>> {
        let (cited, mut lists) = match self {
            Move::Include(_, fits) => return fits.iter_mut().flatten().map(|fit| &mut fit.some).collect(),
            Move::Finish(terms) | Move::Match(_, terms) => return vec![terms],
            Move::Split(_) | Move::Bounds(_) | Move::Conclude => return Vec::new(),
            Move::Call(cited, arguments) => (cited, vec![arguments]),
            Move::Agree(cited, judgments) => (cited, judgments.iter_mut().collect()),
        };
        lists.extend(cited.fit.iter_mut().map(|fit| &mut fit.some).chain([&mut cited.locals]));
        lists
    }
}

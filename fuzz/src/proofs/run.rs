//! Runs the proof of a `%total` as the functional program that it is. A split looks at a ground term, a call runs the
//! theorem that it cites, and the last step gives outputs and a derivation.

use lf_core::Const;
use lf_totality::{Case, TheoremId};

use super::record::{Line, Recording, Theorem};
use super::syntax::{Fit, Move, Tree, Use};
use crate::oracle::{Context, Head, Instance, Signature, Term, Unknowns};

/// The most calls in one run.
const MOST_CALLS: usize = 100;

/// Why a run gives nothing.
#[derive(Debug)]
pub enum Halt {
    /// It takes too many calls, or its terms are too large.
    Bound,
    /// The proof is wrong, in this way.
    Stuck(&'static str),
}

/// All the arguments, and last a derivation. The blocks of `context` are numbered as in the theorem's world.
pub fn run(
    signature: &Signature,
    proofs: &Recording,
    theorem: TheoremId,
    context: &Context,
    inputs: &[Option<Term>],
) -> Result<Vec<Term>, Halt> {
    Frame::call(signature, proofs, theorem, context, inputs, &mut 0)
}

/// One call. The oracle's unknowns are the proof's free variables, and matching gives them ground values.
struct Frame<'f> {
    signature: &'f Signature,
    proofs: &'f Recording,
    theorem: &'f Theorem,
    context: &'f Context,
    variables: Unknowns,
    /// For each variable, whether the value that the proof gives it has been matched.
    is_matched: Vec<bool>,
}

impl<'f> Frame<'f> {
    fn call(
        signature: &'f Signature,
        proofs: &'f Recording,
        theorem: TheoremId,
        context: &'f Context,
        inputs: &[Option<Term>],
        calls: &mut usize,
    ) -> Result<Vec<Term>, Halt> {
        *calls += 1;
        if *calls > MOST_CALLS {
            return Err(Halt::Bound);
        }
        let theorem = &proofs.theorems[&theorem];
        let mut frame =
            Frame { signature, proofs, theorem, context, variables: Unknowns::default(), is_matched: Vec::new() };
        let given = theorem
            .arguments
            .iter()
            .zip(inputs)
            .filter_map(|(variable, input)| Some([variable.term(), input.clone()?]));
        let (mut path, mut position, mut equations) = (Vec::new(), 0, Vec::from_iter(given));
        loop {
            let line = theorem.lines(&path).get(position).ok_or(Halt::Stuck("it comes to a case that was refuted"))?;
            frame.enter(line, std::mem::take(&mut equations))?;
            position += 1;
            match &line.step {
                &Move::Split(variable) => {
                    path.push(frame.split(variable, line.arity, &mut equations)?);
                    position = 0;
                }
                Move::Call(cited, arguments) => {
                    let results = frame.cite(cited, arguments, calls)?;
                    let named = line.result.iter().map(|it| it.term().under_lams(cited.locals.len()));
                    equations.extend(named.zip(results).map(<[Term; 2]>::from));
                }
                Move::Finish(judgment) => {
                    let part = |(at, tree): (usize, &Tree)| {
                        inputs.get(at).cloned().flatten().map_or_else(|| frame.value(tree), Ok)
                    };
                    return frame.with_outputs(judgment.iter().enumerate().map(part).collect::<Result<_, _>>()?);
                }
                _ => {}
            }
        }
    }

    /// Reads from the derivation's type each output that the last step has left to it.
    fn with_outputs(&self, mut results: Vec<Term>) -> Result<Vec<Term>, Halt> {
        let (derivation, arguments) = results.split_last_mut().expect("there is a derivation");
        for (position, output) in arguments.iter_mut().enumerate().filter(|(_, it)| it.head() == Some(Head::Type)) {
            let ty = match derivation.head() {
                Some(Head::Constant(constant)) => &self.signature.constants[constant].classifier,
                Some(Head::Parameter(level)) => &self.context.types[level],
                _ => return Err(Halt::Stuck("its derivation has no head")),
            };
            let pattern = ty.target().args().get(position).ok_or(Halt::Stuck("its derivation is of another family"))?;
            *output = self.ground(&pattern.substitute(derivation.args()))?;
        }
        Ok(results)
    }

    /// Brings the variables up to the state before `line`.
    fn enter(&mut self, line: &Line, mut equations: Vec<[Term; 2]>) -> Result<(), Halt> {
        while self.is_matched.len() < line.values.len() {
            self.variables.fresh(&[], Term::leaf(Head::Type));
            self.is_matched.push(false);
        }
        for (variable, value) in line.values.iter().enumerate() {
            if let (Some(value), false) = (value, self.is_matched[variable]) {
                equations.push([Term::leaf(Head::Unknown(variable)), value.term()]);
                self.is_matched[variable] = true;
            }
        }
        self.variables.equate(equations).then_some(()).ok_or(Halt::Stuck("a case does not fit the values"))
    }

    fn ground(&self, term: &Term) -> Result<Term, Halt> {
        match self.variables.resolve(term) {
            _ if self.variables.is_spent() => Err(Halt::Bound),
            value if value.is_ground() => Ok(value),
            _ => Err(Halt::Stuck("a variable has no value")),
        }
    }

    fn value(&self, tree: &Tree) -> Result<Term, Halt> {
        self.ground(&tree.term())
    }

    /// The case that the variable's value is in. That of an assumption starts with a variable for each of its block's.
    fn split(&self, variable: usize, arity: usize, equations: &mut Vec<[Term; 2]>) -> Result<Case, Halt> {
        let value = self.ground(&Term::leaf(Head::Unknown(variable)))?;
        let head = (0..arity).fold(value, |function, _| function.body()).head();
        match head {
            Some(Head::Constant(constant)) => Ok(Case::Constant(Const(constant as u32))),
            Some(Head::Variable(index)) => Ok(Case::Local(index as u32)),
            _ => {
                let place = |it: &'f Instance| Some((it, it.parameters.iter().position(|other| other.head() == head)?));
                let found = self.context.instances.iter().find_map(place);
                let (instance, position) = found.ok_or(Halt::Stuck("it splits a parameter outside its world"))?;
                let variables = (self.is_matched.len()..).map(|variable| Term::leaf(Head::Unknown(variable)));
                equations.extend(variables.zip(instance.values()).map(<[Term; 2]>::from));
                Ok(Case::Assumption(self.theorem.statement.world.blocks()[instance.block], position))
            }
        }
    }

    /// Runs a theorem under more assumptions, and abstracts over them what it gives.
    fn cite(&self, cited: &Use, arguments: &[Tree], calls: &mut usize) -> Result<Vec<Term>, Halt> {
        let (callee, outer) = (&self.proofs.theorems[&cited.theorem].statement, self.context.types.len());
        let (mut context, mut locals) =
            (Context { types: self.context.types.clone(), instances: Vec::new() }, Vec::new());
        for ty in &cited.locals {
            locals.push(context.assume(self.value(ty)?.substitute(&locals)));
        }
        for instance in &self.context.instances {
            match callee
                .world
                .blocks()
                .iter()
                .position(|&block| block == self.theorem.statement.world.blocks()[instance.block])
            {
                Some(block) => context.instances.push(Instance { block, ..instance.clone() }),
                None => {
                    let fit = self.theorem.inclusion(cited.theorem, instance.block);
                    self.fit(&mut context, cited.theorem, fit, &instance.values(), instance.some.len())?;
                }
            }
        }
        self.fit(&mut context, cited.theorem, &cited.fit, &locals, 0)?;
        let input = |(tree, &mode): (&Tree, &lf_totality::Mode)| match mode {
            lf_totality::Mode::Input => Ok(Some(self.value(tree)?.substitute(&locals))),
            _ => Ok(None),
        };
        let inputs: Vec<_> = arguments.iter().zip(callee.claim.modes()).map(input).collect::<Result<_, Halt>>()?;
        let results = Frame::call(self.signature, self.proofs, cited.theorem, &context, &inputs, calls)?;
        let bind = |head, args, depth| match head {
            Head::Parameter(level) if level >= outer => {
                Term::app(Head::Variable(depth + context.types.len() - 1 - level), args)
            }
            _ => Term::app(head, args),
        };
        Ok(results.iter().map(|result| result.rebuild(0, &|_, _| false, &bind).under_lams(locals.len())).collect())
    }

    /// Groups the parameters of `row`, from `next` on, into these instances of the blocks of `callee`.
    fn fit(
        &self,
        context: &mut Context,
        callee: TheoremId,
        fit: &[Fit],
        row: &[Term],
        mut next: usize,
    ) -> Result<(), Halt> {
        let (world, misfit) =
            (self.proofs.theorems[&callee].statement.world.blocks(), || Halt::Stuck("a context is outside a world"));
        for Fit { block, some } in fit {
            let some =
                some.iter().map(|tree| Ok(self.value(tree)?.substitute(&row[..next]))).collect::<Result<_, Halt>>()?;
            let number = world.iter().position(|other| other == block).ok_or_else(misfit)?;
            let mut instance = Instance { block: number, some, parameters: Vec::new() };
            for assumption in &self.proofs.blocks[block].assumptions {
                let ty = assumption.ty.substitute(&instance.values());
                let fits = |it: &Term| matches!(it.head(), Some(Head::Parameter(level)) if context.types[level] == ty);
                next += 1 + row[next..].iter().position(fits).ok_or_else(misfit)?;
                instance.parameters.push(row[next - 1].clone());
            }
            context.instances.push(instance);
        }
        Ok(())
    }
}

impl Theorem {
    /// The block at this position of the world, as instances of those of `callee`.
    fn inclusion(&self, callee: TheoremId, block: usize) -> &[Fit] {
        let mut lines = self.cases.iter().flat_map(|(_, lines)| lines);
        let fit = lines.find_map(|line| match &line.step {
            Move::Include(theorem, fits) if *theorem == callee => fits.get(block),
            _ => None,
        });
        fit.map_or(&[], |fit| fit)
    }
}

//! A solution unifies and is well typed, every small ground unifier is an instance of it, and a refuted equation has no
//! small solution. The oracle finds the ground unifiers, and the kernel does the typing.

use lf_core::{Const, Limit, Meter, Metered};
use lf_driver::Session;
use lf_elab::twelf::import;
use lf_unify::{Context, Meta, OpenTerm, Store, UnifyError, View};

use crate::develop::{equation, session};
use crate::engines::{fast, limits};
use crate::oracle::{Binder, Development, Head, Search, Signature, Term};
use crate::probe::{Probe, Undecided};

const FUEL: usize = 500;
const GROUND_UNIFIERS: usize = 12;

pub fn property(input: &[u8], probe: &mut Probe) -> Result<(), Undecided> {
    let Some(text) = equation(input) else {
        probe.count("equation", "Ill typed");
        return Ok(());
    };
    probe.exhibit("elf", || &text);
    let Development { session, signature, .. } = Development::read(&text, session()).expect("it has been accepted");
    let problem = Problem::new(&signature);
    let (unifiers, open_signature) = (problem.ground_unifiers(), open_signature(&session)?);
    for postpone_doubts in [false, true] {
        let mut store = Store::new(&open_signature, Meter::new(limits()));
        store.postpone_doubts = postpone_doubts;
        let (unknowns, [left, right]) = problem.pose(&mut store)?;
        let outcome = match store.unify(left, right) {
            Err(UnifyError::Limit(_)) => return Err(Undecided::Fast),
            Err(UnifyError::Doubt(_)) => {
                assert!(!postpone_doubts, "a doubt is not postponed\n{text}");
                "Doubted"
            }
            Err(UnifyError::Clash(clash)) => {
                assert!(
                    unifiers.is_empty(),
                    "refuted by {clash:?}, though {} solves\n{text}",
                    problem.show(&unifiers[0])
                );
                "Refuted"
            }
            Ok(()) => {
                let solution = Solution::read(&mut store, &signature, &unknowns)?;
                if let Err(fault) = problem.examine(&solution, &unifiers, &session)? {
                    panic!("the solution {} {fault}\n{text}", problem.show(&solution.values));
                }
                unifiers.iter().for_each(|_| probe.count("ground unifiers", "Compared"));
                if solution.constraints.is_empty() { "Solved" } else { "Postponed" }
            }
        };
        probe.count("equation", outcome);
    }
    Ok(())
}

fn open_signature(session: &Session) -> Result<lf_unify::Signature, Limit> {
    let (checked, mut signature) = (session.checker().signature(), lf_unify::Signature::default());
    for constant in checked.constants() {
        let mut store = Store::new(&signature, Meter::new(limits()));
        let imported = import(&mut store, checked, checked.classifier(constant), checked.definition(constant))?;
        let imported = imported.expect("the kernel has accepted it");
        signature.push(imported.form, &imported.general, &[]);
    }
    Ok(signature)
}

/// The last constant, `{unknowns} left -> right`.
struct Problem<'p> {
    signature: &'p Signature,
    constant: usize,
    unknowns: Vec<Binder>,
    sides: [Term; 2],
}

impl<'p> Problem<'p> {
    fn new(signature: &'p Signature) -> Self {
        let constant = signature.constants.len() - 1;
        let ty = &signature.constants[constant].classifier;
        let mut unknowns = ty.binders();
        let left = unknowns.pop().expect("the type is an arrow").ty;
        Problem { signature, constant, unknowns, sides: [left, ty.target().substitute(&[Term::leaf(Head::Type)])] }
    }

    fn sides_under(&self, values: &[Term]) -> [Term; 2] {
        self.sides.each_ref().map(|side| side.substitute(values))
    }

    fn is_solved_by(&self, values: &[Term]) -> bool {
        let [left, right] = self.sides_under(values);
        left == right || left.is_oversize() || right.is_oversize()
    }

    fn ground_unifiers(&self) -> Vec<Vec<Term>> {
        let mut search = Search::new(self.signature, &[], FUEL);
        let values = search.arguments(&self.unknowns, &[]);
        let is_possible = search.unknowns.equate(vec![self.sides_under(&values)]);
        let unifiers = if is_possible { search.enumerate(&values, GROUND_UNIFIERS) } else { Vec::new() };
        assert!(unifiers.iter().all(|values| self.is_solved_by(values)), "the oracle is wrong");
        unifiers
    }

    /// The unknowns and the two sides, for lf-unify.
    fn pose(&self, store: &mut Store<'_>) -> Result<(Vec<OpenTerm>, [OpenTerm; 2]), Limit> {
        let (mut args, right) = store.fresh_spine(Context::EMPTY, store.classifier(Const(self.constant as u32)))?;
        let proof = args.pop().expect("the type is an arrow");
        let View::App(lf_unify::Head::Meta(proof), _) = store.view(proof) else { unreachable!("its type is atomic") };
        Ok((args, [store.meta_type(proof)?, right]))
    }

    /// What is wrong with a solution.
    fn examine(
        &self,
        solution: &Solution,
        unifiers: &[Vec<Term>],
        session: &Session,
    ) -> Result<Result<(), String>, Undecided> {
        if solution.constraints.is_empty() && !solution.values.iter().chain(&solution.context).any(Term::is_oversize) {
            if !self.is_solved_by(&solution.values) {
                return Ok(Err("does not unify".into()));
            }
            let (context, term) = (
                Term::pack_context(&solution.context),
                Term::app(Head::Constant(self.constant), solution.values.clone()),
            );
            if let Err(error) = fast(session.checker().infer(&context, &term.pack(context.len(), 0)))? {
                return Ok(Err(format!("is ill typed: {:?}", error.fault)));
            }
        }
        let instances = solution
            .instances(self.signature, &[])
            .map(|(mut search, values)| search.enumerate(&values, GROUND_UNIFIERS));
        if let Some(instance) = instances.iter().flatten().find(|values| !self.is_solved_by(values)) {
            return Ok(Err(format!("has the instance {}, which does not unify", self.show(instance))));
        }
        let is_lost = |unifier: &&Vec<Term>| {
            solution
                .instances(self.signature, unifier)
                .is_none_or(|(mut search, _)| search.is_solvable() == Some(false))
        };
        Ok(unifiers.iter().find(is_lost).map_or(Ok(()), |lost| Err(format!("loses the unifier {}", self.show(lost)))))
    }

    fn show(&self, values: &[Term]) -> String {
        format!("`{}`", self.signature.show(&Term::app(Head::Constant(self.constant), values.to_vec()), 0))
    }
}

/// What lf-unify has found. The metavariables that it has left are parameters here.
#[derive(Default)]
struct Solution {
    metas: Vec<Meta>,
    /// The type of each.
    context: Vec<Term>,
    values: Vec<Term>,
    constraints: Vec<[Term; 2]>,
}

impl Solution {
    fn read(store: &mut Store<'_>, signature: &Signature, unknowns: &[OpenTerm]) -> Result<Solution, Limit> {
        let mut solution = Solution::default();
        for &unknown in unknowns {
            let value = solution.term(store, signature, unknown)?;
            solution.values.push(value);
        }
        for constraint in store.constraints()? {
            let sides =
                [solution.term(store, signature, constraint.left)?, solution.term(store, signature, constraint.right)?];
            solution.constraints.push(sides);
        }
        Ok(solution)
    }

    fn term(&mut self, store: &mut Store<'_>, signature: &Signature, term: OpenTerm) -> Result<Term, Limit> {
        let term = store.whnf(term)?;
        store.deeper(|store| {
            let (head, args) = match store.view(term) {
                View::Type => return Ok(Term::leaf(Head::Type)),
                View::Lam { body, .. } => return Ok(Term::lam(self.term(store, signature, body)?)),
                View::Pi { domain, body, .. } => {
                    let binder = Binder { ty: self.term(store, signature, domain)?, is_arrow: false };
                    return Ok(Term::pi(binder, self.term(store, signature, body)?));
                }
                View::App(head, args) => (head, store.args(args).to_vec()),
            };
            let function = match head {
                lf_unify::Head::Var(index) => Term::variable(index as usize),
                lf_unify::Head::Const(constant) => signature.unfolded(constant.index()),
                lf_unify::Head::Meta(meta) => Term::leaf(Head::Parameter(self.level(store, signature, meta)?)),
                lf_unify::Head::Param(_) => unreachable!("the equation has no parameter"),
            };
            let args: Vec<Term> = args.iter().map(|&arg| self.term(store, signature, arg)).collect::<Result<_, _>>()?;
            Ok(function.apply(&args))
        })
    }

    /// A metavariable comes after those in its type.
    fn level(&mut self, store: &mut Store<'_>, signature: &Signature, meta: Meta) -> Result<usize, Limit> {
        if let Some(level) = self.metas.iter().position(|&other| other == meta) {
            return Ok(level);
        }
        let ty = store.meta_type(meta)?;
        let ty = self.term(store, signature, ty)?;
        self.context.push(ty);
        self.metas.push(meta);
        Ok(self.metas.len() - 1)
    }

    /// A search for the instances that satisfy the constraints and begin with `wanted`, unless there is plainly none.
    fn instances<'s>(&self, signature: &'s Signature, wanted: &[Term]) -> Option<(Search<'s>, Vec<Term>)> {
        let open = |term: &Term| {
            term.rebuild(0, &|_, _| false, &|head, args, _| match head {
                Head::Parameter(level) => Term::app(Head::Unknown(level), args),
                _ => Term::app(head, args),
            })
        };
        let mut search = Search::new(signature, &[], FUEL);
        self.context.iter().for_each(|ty| _ = search.unknowns.fresh(&[], open(ty)));
        let values = Vec::from_iter(self.values.iter().map(open));
        let equations = values.iter().zip(wanted).map(|(value, wanted)| [value.clone(), wanted.clone()]);
        let equations = equations.chain(self.constraints.iter().map(|sides| sides.each_ref().map(open))).collect();
        search.unknowns.equate(equations).then_some((search, values))
    }
}

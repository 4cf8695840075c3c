//! Tells each step of a proof as the verifier takes it. The terms of a case are gone once it is closed, so a step is put
//! into words before it is taken.

use lf_totality::{Citation, Claim, Head, Mode, Outcome, Proof, Step, Term, TheoremId, Variable, View};

use super::statement::keyword;
use super::writer::{Writer, Written};

pub(super) struct Narrator<'a> {
    writer: Writer<'a>,
    /// The names that the statement gives the family's arguments, until the first step.
    arguments: Option<Vec<String>>,
    /// For each split that has led to this case: its unknown, and the names before it.
    splits: Vec<(Variable, Vec<(Variable, String)>)>,
    /// The variables whose values have been told in this case, or in those around it.
    told: Vec<(usize, Variable)>,
}

impl<'a> Narrator<'a> {
    pub fn new(writer: Writer<'a>, arguments: Vec<String>) -> Self {
        Narrator { writer, arguments: Some(arguments), splits: Vec::new(), told: Vec::new() }
    }

    pub fn into_text(self) -> String {
        self.writer.text
    }

    /// Takes the step, and tells it unless it is refused.
    pub fn take(&mut self, proof: &mut Proof<'_>, step: &Step) -> Written<Outcome> {
        if let Some(names) = self.arguments.take() {
            self.begin(proof, names)?;
        }
        let (known, indent) = (self.writer.named.len(), 1 + self.splits.len());
        let words = self.words(proof, step)?;
        let outcome = proof.apply(step).inspect_err(|_| self.writer.named.truncate(known))?;
        match (step, &outcome) {
            (Step::Call { citation, .. }, Outcome::Called(results)) => {
                let judgment = self.judgment(proof, citation, &results.arguments)?;
                self.writer.line(indent, &format!("{words}: {judgment}"));
                self.tell_types(proof, indent + 1, known)?;
            }
            (&Step::Split(unknown), Outcome::Open) => {
                self.writer.line(indent, &format!("split {words}"));
                self.splits.push((unknown, self.writer.named.clone()));
                self.enter_case(proof)?;
            }
            (Step::Split(_), _) => self.writer.line(indent, &format!("impossible: there is no {words}")),
            (Step::Agree { .. }, Outcome::Closed) => self.writer.line(indent, &format!("impossible: {words}")),
            (Step::Agree { .. }, _) => {
                self.writer.line(indent, &words);
                self.tell_values(proof, indent + 1)?;
            }
            _ if words.is_empty() => {}
            _ => self.writer.line(indent, &words),
        }
        if let Outcome::Closed = outcome {
            self.splits.truncate(proof.cases().len());
            self.enter_case(proof)?;
        }
        Ok(outcome)
    }

    fn begin(&mut self, proof: &mut Proof<'_>, names: Vec<String>) -> Written {
        let goal = proof.goal().clone();
        for (&argument, name) in goal.arguments.iter().zip(names).filter(|(argument, _)| **argument != Term::TYPE) {
            self.writer.named.extend(proof.terms().as_unknown(argument)?.map(|variable| (variable, name)));
        }
        for application in &goal.derivations {
            let derivation = proof.terms().as_unknown(application.derivation)?;
            let typing = derivation.map(|variable| self.typing(proof, variable)).transpose()?;
            typing.into_iter().for_each(|typing| self.writer.line(1, &format!("take {typing}")));
        }
        Ok(())
    }

    fn words(&mut self, proof: &mut Proof<'_>, step: &Step) -> Written<String> {
        let theory = proof.theory();
        let statement = theory.statement(proof.theorem());
        Ok(match step {
            &Step::Split(unknown) => self.typing(proof, unknown)?,
            Step::Include { .. } => String::new(),
            Step::Bounds(bounds) => {
                let families = |is_cited: bool| {
                    let bounds = bounds.iter().filter(|bound| bound.is_cited == is_cited);
                    let mut names =
                        Vec::from_iter(bounds.map(|it| self.writer.constant(theory.statement(it.theorem).family)));
                    names.sort_unstable();
                    names.dedup();
                    Some(names.join(", ")).filter(|_| !names.is_empty())
                };
                let proved = families(false)
                    .map(|it| format!("each clause and assumption of {it} keeps to its %reduces, if its premises do"));
                let cited = families(true).map(|it| format!("by the %reduces of {it}"));
                Vec::from_iter(cited.into_iter().chain(proved)).join(": ")
            }
            Step::Call { citation, .. } => self.reason(proof, citation.theorem),
            Step::Agree { citation, derivations: [first, second] } => {
                let first = self.judgment(proof, citation, &first.arguments)?;
                let second = self.judgment(proof, citation, &second.arguments)?;
                format!("{}, `{first}` and `{second}` agree", self.reason(proof, citation.theorem))
            }
            Step::Finish(application) => {
                let both = proof.goal().arguments.iter().zip(&application.arguments).zip(statement.claim.modes());
                let arguments: Vec<Term> =
                    both.map(|((&input, &output), &mode)| if mode == Mode::Input { input } else { output }).collect();
                let atom = proof.application(Head::Const(statement.family), &arguments, Term::TYPE)?;
                let derivation = proof.terms().resolve(application.derivation)?;
                let rule = match proof.terms().view(derivation) {
                    View::App(head, _) => format!(", by {}", self.rule(proof, head)),
                    _ => String::new(),
                };
                format!("so {}{rule}", self.writer.term(proof, &[], atom)?)
            }
            &Step::Match(head, _) => format!("matched by {}", self.rule(proof, head)),
            Step::Conclude if matches!(statement.claim, Claim::Unique { .. }) => "so the two agree".into(),
            Step::Conclude => "so every derivation does, by induction".into(),
        })
    }

    fn reason(&self, proof: &Proof<'_>, theorem: TheoremId) -> String {
        let statement = proof.theory().statement(theorem);
        match proof.theory().are_mutual(theorem, proof.theorem()) {
            true => "by induction".into(),
            false => format!("by {} {}", keyword(&statement.claim), self.writer.constant(statement.family)),
        }
    }

    fn rule(&mut self, proof: &mut Proof<'_>, head: Head) -> String {
        match head {
            Head::Free(parameter) => format!("the assumption {}", self.writer.variable(proof, parameter)),
            Head::Const(clause) | Head::Operator(clause) => self.writer.clause(clause),
            Head::Bound(_) => "an assumption".into(),
        }
    }

    /// `{locals} family arguments`
    fn judgment(&mut self, proof: &mut Proof<'_>, citation: &Citation, arguments: &[Term]) -> Written<String> {
        let family = proof.theory().statement(citation.theorem).family;
        let atom = proof.application(Head::Const(family), arguments, Term::TYPE)?;
        let ty = proof.terms().pis(&citation.locals, atom);
        self.writer.term(proof, &[], ty)
    }

    fn typing(&mut self, proof: &mut Proof<'_>, variable: Variable) -> Written<String> {
        let (name, ty) = (self.writer.variable(proof, variable), proof.terms().binder(variable).ty);
        Ok(format!("{name} : {}", self.writer.term(proof, &[], ty)?))
    }

    /// Begins the present case of the innermost split, if the proof goes on.
    fn enter_case(&mut self, proof: &mut Proof<'_>) -> Written {
        let Some((unknown, named)) = self.splits.last().cloned() else { return Ok(()) };
        let (depth, known) = (self.splits.len(), named.len());
        self.writer.named = named;
        self.told.retain(|&(since, _)| since < depth);
        self.pass_on_names(proof)?;
        let equation = self.equation(proof, unknown)?.unwrap_or_default();
        self.writer.line(depth, &format!("case {equation}"));
        self.tell_values(proof, depth + 1)?;
        self.tell_types(proof, depth + 1, known)
    }

    /// Where unification has only put a new variable for an old one, the new one takes its name.
    fn pass_on_names(&mut self, proof: &mut Proof<'_>) -> Written {
        for position in 0..self.writer.named.len() {
            let old = self.writer.named[position].0;
            if let Some(value) = proof.terms().value(old)
                && let Some(Head::Free(new)) = proof.terms().as_head(value)?
                && proof.terms().parameter(new).is_some() == proof.terms().parameter(old).is_some()
                && self.writer.named.iter().all(|&(other, _)| other != new)
                && !self.told.iter().any(|&(_, told)| told == old)
            {
                self.writer.named[position].0 = new;
            }
        }
        Ok(())
    }

    /// `X = M`, if the variable has a value that has not been told.
    fn equation(&mut self, proof: &mut Proof<'_>, variable: Variable) -> Written<Option<String>> {
        let Some(value) = proof.terms().value(variable).filter(|_| self.told.iter().all(|told| told.1 != variable))
        else {
            return Ok(None);
        };
        self.told.push((self.splits.len(), variable));
        Ok(Some(format!("{} = {}", self.writer.variable(proof, variable), self.writer.term(proof, &[], value)?)))
    }

    fn tell_values(&mut self, proof: &mut Proof<'_>, indent: usize) -> Written {
        self.pass_on_names(proof)?;
        let mut equations = Vec::new();
        for (variable, _) in self.writer.named.clone() {
            equations.extend(self.equation(proof, variable)?);
        }
        if !equations.is_empty() {
            self.writer.line(indent, &format!("where {}", equations.join(", ")));
        }
        Ok(())
    }

    /// Gives the types of the derivations and parameters that have been named after the first `known` variables.
    fn tell_types(&mut self, proof: &mut Proof<'_>, indent: usize, mut known: usize) -> Written {
        while let Some(&(variable, _)) = self.writer.named.get(known) {
            let (ty, block) = (proof.terms().binder(variable).ty, proof.terms().parameter(variable).map(|it| it.0));
            if block.is_some() || self.writer.is_judgment(proof, ty) {
                let block = block.map(|block| self.writer.constant(self.writer.session.proofs().block_name(block)));
                let origin = block.map_or(String::new(), |block| format!(", from the block {block}"));
                let typing = self.typing(proof, variable)?;
                self.writer.line(indent, &format!("with {typing}{origin}"));
            }
            known += 1;
        }
        Ok(())
    }
}

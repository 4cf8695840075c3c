//! What a claim says, with every argument and the world.

use lf_totality::{Binder, Claim, Mode, Order, Proof, Relation, Statement};

use super::writer::{Writer, Written};

impl Writer<'_> {
    /// Writes the statement of `proof`. Gives the names of the family's arguments.
    pub fn statement(&mut self, proof: &mut Proof<'_>) -> Written<Vec<String>> {
        let theory = proof.theory();
        let Statement { family, world, claim } = theory.statement(proof.theorem());
        self.line(0, &format!("{} {}", keyword(claim), self.constant(*family)));
        self.line(
            1,
            if world.is_empty() { "In the empty context," } else { "In every context that is made of the blocks" },
        );
        for id in world.blocks() {
            let block = theory.block(id);
            let (_, binders) = self.binders(proof, &block.binders, block.some)?;
            let some =
                if block.some == 0 { String::new() } else { format!("some {} ", binders[..block.some].join(" ")) };
            let name = self.constant(self.session.proofs().block_name(id));
            self.line(2, &format!("{name} : {some}block {}", binders[block.some..].join(" ")));
        }
        let kind = proof.terms().telescope(theory.classifier(*family)?).0;
        let (names, binders) = self.binders(proof, &kind, kind.len())?;
        let explicit = &names[self.session.names().entry(*family).implicit as usize..];
        let atom = [self.constant(*family)]
            .into_iter()
            .chain(explicit.iter().map(String::as_str))
            .collect::<Vec<_>>()
            .join(" ");
        let select = |all: &[String], wanted: &dyn Fn(Mode) -> bool| -> Vec<String> {
            all.iter().zip(claim.modes()).filter(|(_, mode)| wanted(**mode)).map(|(it, _)| it.clone()).collect()
        };
        let (inputs, outputs) =
            (select(&binders, &|mode| mode == Mode::Input), select(&binders, &|mode| mode != Mode::Input));
        self.quantify("for all", if let Claim::Reduces { .. } = claim { &binders } else { &inputs });
        match claim {
            Claim::Total { order, .. } => {
                self.quantify("there are", &outputs);
                self.line(
                    1,
                    &format!(
                        "{} `{atom}` has a derivation.",
                        if outputs.is_empty() { "the type" } else { "such that" }
                    ),
                );
                if !order.positions().is_empty() {
                    self.line(1, &format!("The induction is on `{}`.", tuple(order, &names)));
                }
            }
            Claim::Covers { .. } => self.line(1, &format!("a clause or an assumption has the inputs of `{atom}`.")),
            Claim::Unique { .. } => {
                let unique = select(&names, &|mode| mode == Mode::Unique);
                let shared = if unique.is_empty() { "inputs".into() } else { unique.join(", ") };
                self.line(1, &format!("any two derivations of `{atom}` have the same {shared}."));
            }
            Claim::Reduces { smaller, relation, larger } => {
                let sign = match relation {
                    Relation::Less => "<",
                    Relation::LessOrEqual => "<=",
                    Relation::Equal => "=",
                };
                let (smaller, larger) = (tuple(smaller, &names), tuple(larger, &names));
                self.line(1, &format!("if `{atom}` has a derivation, then `{smaller} {sign} {larger}`."));
            }
        }
        Ok(names)
    }

    fn quantify(&mut self, words: &str, binders: &[String]) {
        if !binders.is_empty() {
            self.line(1, &format!("{words} {}", binders.join(" ")));
        }
    }

    /// The name of each binder, and its `{x:A}`. All but the first `variables` are parameters.
    fn binders(
        &mut self,
        proof: &mut Proof<'_>,
        binders: &[Binder],
        variables: usize,
    ) -> Written<(Vec<String>, Vec<String>)> {
        let (mut names, mut texts) = (Vec::<String>::new(), Vec::new());
        for &binder in binders {
            let name = self.fresh(proof, binder, names.len() >= variables, |name| names.iter().any(|it| it == name));
            texts.push(format!("{{{name}:{}}}", self.term(proof, &names, binder.ty)?));
            names.push(name);
        }
        Ok((names, texts))
    }
}

pub(super) fn keyword(claim: &Claim) -> &'static str {
    match claim {
        Claim::Total { .. } => "%total",
        Claim::Covers { .. } => "%covers",
        Claim::Unique { .. } => "%unique",
        Claim::Reduces { .. } => "%reduces",
    }
}

fn tuple(order: &Order, names: &[String]) -> String {
    let all = |parts: &[Order]| parts.iter().map(|part| tuple(part, names)).collect::<Vec<_>>().join(" ");
    match order {
        Order::Argument(position) => names[*position].clone(),
        Order::Lexicographic(parts) => format!("{{{}}}", all(parts)),
        Order::Simultaneous(parts) => format!("[{}]", all(parts)),
    }
}

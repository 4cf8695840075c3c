//! What each constant of a checked signature rests on.

use lf_check::Level;
use lf_core::packed::{Tag, TermRef, View};
use lf_core::{Const, Definition};
use lf_driver::{Session, TheoremStatus};

/// A status in the words that tools read.
pub fn status_name(status: TheoremStatus) -> &'static str {
    match status {
        TheoremStatus::Proved => "proved",
        TheoremStatus::RestsOnTrust => "rests-on-trust",
        TheoremStatus::DependsOnOpen => "depends-on-open",
        _ => "open",
    }
}

/// The direct uses among a signature's constants.
///
/// A constant uses those in its type and its definition. A family also uses the families in its clauses. The clauses of
/// a theorem are its proof, so it uses all that is in them, and they count as constants only where they are used.
pub struct Uses {
    /// By constant, sorted.
    used: Vec<Vec<Const>>,
    kinds: Vec<&'static str>,
}

impl Uses {
    /// Of all that the session has loaded.
    pub fn new(session: &Session) -> Uses {
        let (signature, checker) = (session.checker().signature(), session.checker());
        let count = signature.constants().len();
        let body = |it| if let Definition::Body(body) = signature.definition(it) { Some(body) } else { None };
        let is_family = |it| checker.level(it) == Some(Level::Family);
        let kind = |it| match body(it) {
            _ if is_family(it) => "family",
            Some(_) => "definition",
            None => "constant",
        };
        let mut uses = Uses { used: vec![Vec::new(); count], kinds: signature.constants().map(kind).collect() };
        session.summary().theorems().iter().for_each(|theorem| uses.kinds[theorem.family.index()] = "theorem");

        let (mut is_used, mut proofs, mut of_parts) = (vec![false; count], Vec::new(), Vec::new());
        for constant in signature.constants() {
            let tags = signature.parts(constant).flat_map(TermRef::tags);
            let mentions = tags.filter_map(|tag| if let Tag::Const(it) = tag { Some(it) } else { None });
            let is_literal = |it| session.names().is_domain_constant(it) && session.names().text(it) == "_";
            let mut mentions: Vec<Const> = mentions.filter(|&it| it.index() < count && !is_literal(it)).collect();
            mentions.sort_unstable();
            mentions.dedup();
            // A shared part is no declaration of the user's. It stands for the next one that is, which takes its mentions.
            let is_part = |it: Const| session.names().entry(it).is_part;
            let owner = |it: Const| (it.0..constant.0).map(Const).find(|&later| !is_part(later));
            of_parts.extend(mentions.into_iter().filter_map(owner));
            if is_part(constant) {
                continue;
            }
            let mentions = std::mem::take(&mut of_parts);
            mentions.iter().for_each(|it| is_used[it.index()] = true);
            let is_clause = uses.kinds[constant.index()] == "constant";
            let mut family = signature.classifier(constant).filter(|_| is_clause).and_then(final_head);
            while let Some(definition) = family.filter(|it| it.index() < count).and_then(body) {
                family = final_head(definition);
            }
            if let Some(family) = family.filter(|it| it.index() < count) {
                let is_proof = uses.kinds[family.index()] == "theorem";
                uses.used[family.index()]
                    .extend(mentions.iter().filter(|&&it| it != family && (is_proof || is_family(it))));
                proofs.extend(is_proof.then_some(constant));
            }
            uses.used[constant.index()].extend(mentions);
        }
        proofs
            .iter()
            .filter(|clause| !is_used[clause.index()])
            .for_each(|clause| uses.kinds[clause.index()] = "clause");
        for used in &mut uses.used {
            used.sort_unstable();
            used.dedup();
        }
        uses
    }

    /// `theorem`, `family`, `definition`, `constant`, or `clause` for a part of a proof.
    pub fn kind(&self, constant: Const) -> &'static str {
        self.kinds[constant.index()]
    }

    /// What a constant uses directly.
    pub fn of(&self, constant: Const) -> &[Const] {
        &self.used[constant.index()]
    }

    /// All that a constant rests on, in the order of the signature, without itself.
    pub fn below(&self, constant: Const) -> Vec<Const> {
        reached(&self.used, constant)
    }

    /// All that rests on a constant, likewise.
    pub fn above(&self, constant: Const) -> Vec<Const> {
        let mut users = vec![Vec::new(); self.used.len()];
        for (user, used) in (0..).map(Const).zip(&self.used).filter(|(user, _)| self.kind(*user) != "clause") {
            used.iter().for_each(|it| users[it.index()].push(user));
        }
        reached(&users, constant)
    }
}

fn reached(edges: &[Vec<Const>], start: Const) -> Vec<Const> {
    let (mut is_reached, mut pending) = (vec![false; edges.len()], vec![start]);
    while let Some(next) = pending.pop() {
        if !std::mem::replace(&mut is_reached[next.index()], true) {
            pending.extend(&edges[next.index()]);
        }
    }
    (0..edges.len() as u32).map(Const).filter(|&it| it != start && is_reached[it.index()]).collect()
}

fn final_head(mut term: TermRef<'_>) -> Option<Const> {
    loop {
        term = match term.view() {
            View::Pi { body, .. } | View::Lam { body, .. } => body,
            View::Apply { head: inner, .. } | View::Ascribe { term: inner, .. } => inner,
            View::Const { constant, .. } => return Some(constant),
            View::Var { .. } | View::Type => return None,
        }
    }
}

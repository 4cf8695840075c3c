//! Printing a case so that it can be read back: its variables get distinct names that no constant has.

use lf_core::Name;
use lf_core::packed::Term;
use lf_elab::{Names, Printer};
use lf_meta::coverage::{Part, Role, Sketch, Unknown};
use lf_syntax::Symbol;
use lf_unify::ShownTerm;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most nodes that a sentence or an exhibit shows of a term.
const EXCERPT: usize = 120;

/// The names of the unknowns of one case.
pub struct Naming<'a> {
    names: &'a Names,
    /// Outermost first, as the printer takes them.
    variables: Vec<String>,
}

impl<'a> Naming<'a> {
    /// Names that differ from each other and from all constants.
    pub fn new(names: &'a Names, sketch: &Sketch) -> Self {
        Naming::avoiding(names, sketch, &[])
    }

    /// The unknowns that the sketch itself does not show get none of the names of `others`.
    pub fn avoiding(names: &'a Names, sketch: &Sketch, others: &[Name]) -> Self {
        let unknowns = &sketch.unknowns;
        let stems: Vec<String> = unknowns.iter().map(|unknown| stem(names, unknown)).collect();
        let (mut taken, mut numbers) = (FxHashSet::default(), FxHashMap::<&str, usize>::default());
        taken.extend(unknowns.iter().zip(&stems).filter(|it| it.0.role == Role::Named).map(|it| it.1.clone()));
        let mut variables = Vec::with_capacity(unknowns.len());
        for (unknown, stem) in unknowns.iter().zip(&stems) {
            if variables.len() == sketch.written {
                taken.extend(
                    others
                        .iter()
                        .filter_map(|&name| hint(names, name))
                        .map(|name| names.symbols().text(name).to_owned()),
                );
            }
            let mut name = stem.clone();
            while !matches!(unknown.role, Role::Ignored | Role::Named)
                && (names.find(&name).is_some() || !taken.insert(name.clone()))
            {
                let number = numbers.entry(stem).or_default();
                *number += 1;
                name = format!("{stem}{number}");
            }
            variables.push(name);
        }
        variables.reverse();
        Naming { names, variables }
    }

    /// The name of the unknown with this index.
    pub fn unknown(&self, index: usize) -> &str {
        &self.variables[self.variables.len() - 1 - index]
    }

    /// A term over the unknowns, clipped if it is large.
    pub fn excerpt(&self, term: &Term) -> String {
        self.printer().print_in(&self.variables, term.root())
    }

    /// A part of the case, under its own binders.
    pub fn part(&self, part: &Part) -> String {
        let locals = self.printer().name_variables(&part.locals, &[part.term.root()]);
        self.printer().print_in(&[&self.variables[..], &locals].concat(), part.term.root())
    }

    /// A part of a clause, in the clause's own names.
    pub fn of_clause(&self, shown: &ShownTerm) -> String {
        self.printer().print(&shown.names, shown.term.root())
    }

    fn printer(&self) -> Printer<'a> {
        Printer::new(self.names).hide_implicit(true).clip(EXCERPT)
    }
}

fn hint(names: &Names, name: Name) -> Option<Symbol> {
    Some(Symbol(name.0)).filter(|symbol| (1..names.symbols().count()).contains(&symbol.index()))
}

/// A variable is called what `%name` asks, or after its binder, or after its family. An assumption keeps its own name.
fn stem(names: &Names, unknown: &Unknown) -> String {
    let symbols = names.symbols();
    let hint = hint(names, unknown.name);
    let preference = unknown.family.and_then(|family| names.preference(family));
    let initial = unknown.family.and_then(|family| names.text(family).chars().next()).filter(char::is_ascii_alphabetic);
    let without_number = |name| symbols.text(name).trim_end_matches(|last: char| last.is_ascii_digit()).to_owned();
    match unknown.role {
        Role::Ignored => "_".into(),
        Role::Named => hint.map_or("_", |name| symbols.text(name)).into(),
        Role::Assumption(_) => match hint.or_else(|| preference?.universal.first().copied()) {
            Some(name) => symbols.text(name).into(),
            None => initial.unwrap_or('x').to_ascii_lowercase().into(),
        },
        Role::Variable => {
            let mut candidates = preference.into_iter().flat_map(|it| it.existential.first().copied()).chain(hint);
            let is_fit = |&name: &Symbol| symbols.is_upper_case(name) && !symbols.text(name).starts_with('_');
            candidates.find(is_fit).map_or_else(|| initial.unwrap_or('X').to_ascii_uppercase().into(), without_number)
        }
    }
}

//! How the terms of a failed reconstruction are shown.

use std::ops::Range;

use lf_core::Name;
use lf_core::packed::TermRef;
use lf_elab::twelf::{Head, Legend, Quoted};
use lf_elab::{Names, Printer};
use lf_syntax::Symbol;
use rustc_hash::FxHashMap;

use crate::messages::SHOWN_NODES;

/// Prints terms without their implicit arguments. Variables keep the user's names, and what is still unknown is `?X`.
pub(crate) struct Display<'a> {
    printer: Printer<'a>,
    variables: Vec<String>,
}

impl<'a> Display<'a> {
    pub fn new(names: &'a Names, legend: &Legend, terms: &[TermRef<'_>]) -> Self {
        let printer = Printer::new(names).hide_implicit(true).clip(SHOWN_NODES);
        let is_open = |position: usize| matches!(legend.unknowns.get(position), Some(Head::Meta(_)));
        let hint = |(position, &name): (usize, &Name)| if is_open(position) { Name::NONE } else { name };
        let hints: Vec<Name> = legend.names.iter().enumerate().map(hint).collect();
        let mut variables = printer.name_variables(&hints, terms);
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        for position in (0..legend.unknowns.len()).rev() {
            let name = legend.names[position];
            if is_open(position) {
                let stem = unknown(names, name);
                let count = counts.entry(stem.clone()).or_default();
                variables[position] = format!("{stem}{}", "'".repeat(*count));
                *count += 1;
            } else if name == Name::NONE {
                variables[position] = "_".into();
            }
        }
        Display { printer, variables }
    }

    pub fn show(&self, term: TermRef<'_>) -> String {
        self.printer.print_in(&self.variables, term)
    }

    /// The text, and the bytes of the node at `position` unless it is hidden.
    pub fn mark(&self, term: TermRef<'_>, position: usize) -> (String, Option<Range<usize>>) {
        self.printer.print_marking(&self.variables, term, Some(position))
    }

    pub fn with_implicit(&self) -> Display<'a> {
        Display { printer: self.printer.hide_implicit(false), variables: self.variables.clone() }
    }
}

/// What a metavariable with this hint is called.
pub(super) fn unknown(names: &Names, hint: Name) -> String {
    format!("?{}", if hint == Name::NONE { "X" } else { names.symbols().text(Symbol(hint.0)) })
}

pub(super) fn show(names: &Names, quoted: &Quoted) -> String {
    Display::new(names, &quoted.legend, &[quoted.term.root()]).show(quoted.term.root())
}

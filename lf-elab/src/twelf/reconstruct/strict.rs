//! Strictness: a definition made with `=` must determine its arguments, so that unification need not unfold it.
//!
//! An occurrence of an argument is strict if it is applied to distinct locally bound variables, and lies below only
//! locally bound variables, and constants that are no operators of a domain.

use lf_core::{Limit, Name};
use lf_unify::{Args, Form, Head, OpenTerm, Store, View};
use rustc_hash::FxHashSet;

use crate::twelf::Reconstructed;

/// Why a definition is not strict.
pub(super) enum Lax {
    /// The argument at this position, implicit ones counted, has no strict occurrence.
    Argument(usize, Name),
    Head,
}

/// A body that has more nodes than this may share them.
const LARGEST_TREE: usize = 4096;

struct Search {
    visits: usize,
    visited: FxHashSet<(OpenTerm, u32)>,
    /// For each argument, outermost first, whether a strict occurrence has been seen.
    strict: Vec<bool>,
    /// For each implicit argument, whether it was a metavariable.
    inferred: Vec<bool>,
}

/// Makes an abbreviation of a definition that is not strict.
pub(crate) fn or_abbreviation(store: &mut Store<'_>, mut declaration: Reconstructed) -> Result<Reconstructed, Limit> {
    if check(store, &declaration)?.is_some() {
        declaration.form = Form::Abbreviation;
    }
    Ok(declaration)
}

/// Why a declaration that has to be strict is not.
pub(super) fn check(store: &mut Store<'_>, declaration: &Reconstructed) -> Result<Option<Lax>, Limit> {
    let Reconstructed { form: Form::Definition | Form::Clause, general: definition, .. } = declaration else {
        return Ok(None);
    };
    let mark = store.mark();
    let (variables, terms) = store.restore(definition);
    let mut names: Vec<Name> = definition.names().collect();
    let mut body = terms[1];
    while let View::Lam { name, body: inner } = store.view(body) {
        names.push(name);
        body = inner;
    }
    let inferred = variables.iter().map(|variable| matches!(variable.unknown, Head::Meta(_))).collect();
    let mut search = Search { visits: 0, visited: FxHashSet::default(), strict: vec![false; names.len()], inferred };
    // What a folded abbreviation does with its arguments is unknown.
    if store.abbreviation_at(body).is_some() && store.as_pi(terms[0])?.is_some() {
        return Err(Limit::Work);
    }
    search.visit(store, body, 0)?;
    let lax = match search.strict.iter().position(|&strict| !strict) {
        Some(position) => Some(Lax::Argument(position, names[position])),
        None => matches!(store.view(body), View::App(Head::Var(_), _)).then_some(Lax::Head),
    };
    store.undo(mark);
    Ok(lax)
}

impl Search {
    fn visit(&mut self, store: &mut Store<'_>, term: OpenTerm, depth: u32) -> Result<(), Limit> {
        if store.loose(term) <= depth {
            return Ok(());
        }
        self.visits += 1;
        if self.visits > LARGEST_TREE && !self.visited.insert((term, depth)) {
            return Ok(());
        }
        store.descend(|store| match store.view(term) {
            _ if store.abbreviation_at(term).is_some() => Err(Limit::Work),
            View::Type => Ok(()),
            View::Pi { domain, body, .. } => self.visit(store, domain, depth).and(self.visit(store, body, depth + 1)),
            View::Lam { body, .. } => self.visit(store, body, depth + 1),
            View::App(Head::Var(index), args) if index >= depth => {
                let position = self.strict.len() - 1 - (index - depth) as usize;
                self.strict[position] |=
                    is_local_pattern(store, args, depth, self.inferred.get(position) == Some(&true))?;
                Ok(())
            }
            View::App(Head::Const(constant), _) if store.signature().is_operator(constant) => Ok(()),
            View::App(_, args) => (0..args.len()).try_for_each(|at| self.visit(store, store.arg(args, at), depth)),
        })
    }
}

/// Twelf counts a variable of function type only among the arguments that a metavariable was raised over.
fn is_local_pattern(store: &mut Store<'_>, args: Args, depth: u32, up_to_eta: bool) -> Result<bool, Limit> {
    let plain = |arg: &OpenTerm| store.loose(*arg) <= depth && (up_to_eta || arg.as_var().is_some());
    Ok(store.args(args).iter().all(plain) && store.is_pattern(args)?)
}

//! Missing cases: those that need a clause, and those that need an assumption in a block.

use lf_core::Const;
use lf_core::packed::Tag;
use lf_elab::Place;
use lf_meta::internal::coverage::{Case, Missing, Role};
use lf_syntax::directive::Directive;
use lf_syntax::{DeclarationKind, Span};
use rustc_hash::FxHashSet;

use super::naming::Naming;
use super::{excuses, listing, named, near_miss, read_again};
use crate::diagnostic::Fix;
use crate::messages::quote;
use crate::summary::counted;
use crate::{Diagnostic, Session};

/// The most clauses that a message points at.
const MOST_NEAR_MISSES: usize = 3;

pub(super) fn diagnostics(
    session: &mut Session,
    directive: Place,
    family: Const,
    missing: &Missing,
) -> Vec<Diagnostic> {
    let cases = excuses::unexcused(session, family, &missing.cases);
    let (variable, constant): (Vec<&Case>, _) = cases.into_iter().partition(|case| assumptions(case).next().is_some());
    let mut diagnostics = Vec::new();
    if !constant.is_empty() {
        diagnostics.push(missing_clauses(session, directive, family, &constant, missing.complete));
    }
    if !variable.is_empty() {
        diagnostics.push(missing_assumptions(session, directive, family, &variable, missing.complete));
    }
    diagnostics
}

/// The index and the block of each assumption that a case mentions.
fn assumptions(case: &Case) -> impl Iterator<Item = (usize, Const)> {
    case.goal.unknowns.iter().enumerate().filter_map(|(index, unknown)| match unknown.role {
        Role::Assumption(block) => Some((index, block)),
        Role::Variable | Role::Ignored => None,
    })
}

fn count(cases: usize, noun: &str, complete: bool) -> String {
    format!("{}{}", if complete { "" } else { "at least " }, counted(cases, noun))
}

fn missing_clauses(
    session: &mut Session,
    directive: Place,
    family: Const,
    cases: &[&Case],
    complete: bool,
) -> Diagnostic {
    let mut seen = FxHashSet::default();
    let heads: Vec<String> =
        cases.iter().map(|case| clause_head(session, case)).filter(|head| seen.insert(head.clone())).collect();
    let clauses: Vec<String> = heads.iter().map(|head| format!("- : {head}.")).collect();
    let message = format!("{} has no clause for {}", named(session, family), count(heads.len(), "case", complete));
    let mut diagnostic = Diagnostic::error("missing-case", message)
        .recap(format!(": {}{}", quote(&heads[0]), if heads.len() > 1 { ", …" } else { "" }))
        .label(directive, "not covered")
        .note(listing("missing:", &clauses));

    let mut clauses_seen = FxHashSet::default();
    let is_new = |case: &&&Case| case.near_miss.as_ref().is_some_and(|near| clauses_seen.insert(near.place.owner));
    for case in cases.iter().filter(is_new).take(MOST_NEAR_MISSES) {
        diagnostic = near_miss::explain(session, diagnostic, case, "clause");
    }
    if let Some(case) = cases.iter().find(|case| !case.stuck.is_empty()) {
        diagnostic = near_miss::explain_stuck(session, diagnostic, case);
    }
    let is_narrowed = cases.iter().any(|case| case.near_miss.as_ref().is_some_and(|near| near.types.is_some()));
    diagnostic.fix = insertion_point(session, directive, family, cases).map(|place| Fix {
        title: format!(
            "Add the missing {} of {}",
            if heads.len() > 1 { "cases" } else { "case" },
            session.names.text(family)
        ),
        place,
        text: clauses.iter().flat_map(|clause| ["\n", clause]).collect(),
    });
    diagnostic.help(match (is_narrowed, clauses_seen.is_empty()) {
        (true, _) => {
            "the clause is well typed only in that special case: look for arguments in the wrong order, or for a\n\
             wrong variable in its outputs and premises; if it is meant to be special, add the missing clauses"
        }
        (false, false) => "make the clause more general, or add the missing clauses",
        (false, true) => "add the missing clauses; an output that is left as `_` is shown as a goal",
    })
}

/// The case in its short form if that can be reconstructed, or else with types.
fn clause_head(session: &mut Session, case: &Case) -> String {
    let naming = Naming::new(&session.names, &case.goal.unknowns);
    let (plain, annotated) = (naming.whole(&case.goal.term), naming.whole(&case.annotated));
    if plain != annotated && !is_well_typed(session, &plain) && is_well_typed(session, &annotated) {
        annotated
    } else {
        plain
    }
}

fn is_well_typed(session: &mut Session, head: &str) -> bool {
    let text = format!("- : {head}.");
    let Some(Ok(declaration)) = session.names.parse(&mut lf_syntax::Parser::new(&text)) else { return false };
    let DeclarationKind::Constant(constant) = &declaration.kind else { return false };
    session.twelf.ask(&session.names, &declaration.terms, |job| job.constant(constant).is_ok())
}

/// The end of the last declaration that new clauses should follow, if it lies before the directive in its file.
fn insertion_point(session: &mut Session, directive: Place, family: Const, cases: &[&Case]) -> Option<Place> {
    let is_before = |constant: &Const| {
        let place = session.names.entry(*constant).place;
        place.file != directive.file || place.span < directive.span
    };
    let tags = cases.iter().flat_map(|case| case.annotated.root().tags());
    let mentioned = tags.filter_map(|tag| if let Tag::Const(constant) = tag { Some(constant) } else { None });
    let mentioned = mentioned.filter(|constant| constant.index() < session.names.entries().len());
    let clauses = session.twelf.signature.clauses(family).iter().copied().filter(is_before);
    let last = session.names.entry(clauses.chain(mentioned).max()?);
    let end_of = |span: Span| Place { file: directive.file, span: Span { start: span.end, end: span.end } };
    let mut point = (last.place.file == directive.file).then(|| end_of(last.declaration))?;
    while let Some(next) = read_again(session, point)
        && matches!(
            next.kind,
            DeclarationKind::Fixity(..)
                | DeclarationKind::NamePreference(_)
                | DeclarationKind::Directive(Directive::Mode(_))
        )
    {
        point = end_of(next.span);
    }
    Some(point)
}

fn missing_assumptions(
    session: &Session,
    directive: Place,
    family: Const,
    cases: &[&Case],
    complete: bool,
) -> Diagnostic {
    let (mut lines, mut blocks) = (Vec::new(), Vec::new());
    for case in cases {
        let naming = Naming::new(&session.names, &case.goal.unknowns);
        let mut origins: Vec<String> = Vec::new();
        for (index, block) in assumptions(case) {
            origins.push(format!("{} from {}", naming.unknown(index), session.names.text(block)));
            if !blocks.contains(&block) {
                blocks.push(block);
            }
        }
        lines.push(format!("{}    % {}", naming.whole(&case.goal.term), origins.join(", ")));
    }
    let first = Naming::new(&session.names, &cases[0].goal.unknowns).excerpt(&cases[0].goal.term);
    let name = named(session, family);
    let message = format!("{name} does not cover {}", count(cases.len(), "variable case", complete));
    let mut diagnostic = Diagnostic::error("missing-variable-case", message)
        .recap(format!(": {}{}", quote(&first), if cases.len() > 1 { ", …" } else { "" }))
        .label(directive, "not covered")
        .note(listing("missing:", &lines));
    for &block in &blocks {
        diagnostic = diagnostic.label(session.names.entry(block).place, "the variable comes from this block");
    }
    if let Some(case) = cases.iter().find(|case| case.near_miss.is_some()) {
        diagnostic = near_miss::explain(session, diagnostic, case, "clause");
    }
    diagnostic.help(format!(
        "no clause can name a variable of the context: add an assumption such as `{{_ : {first}}}` to the block\n\
         {}, with its outputs filled in, and to each premise that binds the block's variables;\n\
         or cover the case with a clause that has a free variable there",
        named(session, blocks[0]),
    ))
}

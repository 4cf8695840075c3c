//! The implicit arguments that reconstruction has found, to be shown after their constants.

use std::path::Path;

use lf_core::Name;
use lf_driver::{Dialect, Session};
use lf_elab::twelf::TermDisplay;
use lf_report::escape;
use lf_syntax::{Declaration, Parser, Span, Symbol};

use crate::local::reconstruct;
use crate::project::Point;
use crate::workspace::Workspace;

/// The most characters of a hint.
const LONGEST: usize = 60;

/// A few words to show within a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// Where: just after the constant.
    pub offset: usize,
    /// As `{M = z, N = s P}`.
    pub text: String,
}

impl Workspace {
    /// The hints in a stretch of a file, in order. `None` if the work was cancelled.
    pub fn hints(&self, path: &Path, within: Span) -> Option<Vec<Hint>> {
        let (project, mut hints, mut starts) = (self.project(path), Vec::new(), Vec::new());
        let (mut boundary, is_twelf) = (0, project.file.is_some_and(|it| project.sources[it].dialect() != Dialect::Lf));
        let read = is_twelf.then(|| {
            project.read_own(|Declaration { span, .. }, _| {
                if span.start <= within.end && within.start <= span.end {
                    starts.push((boundary, span.start as usize));
                }
                boundary = span.end as usize;
            })
        });
        let (Some((file, _)), Some(&(offset, _))) = (read.flatten(), starts.first()) else { return Some(hints) };
        let mut run = self.approach(&project, Point { file, offset }, Point { file, offset })?;
        for (offset, start) in starts {
            run.advance(&project, Point { file, offset })?;
            if let Some(declaration) = parse_at(&mut run.session, project.sources[file].text(), start) {
                hints.extend(of_declaration(&run.session, &declaration));
            }
        }
        hints.retain(|hint| (within.start as usize..=within.end as usize).contains(&hint.offset));
        (!run.is_cancelled()).then_some(hints)
    }
}

/// The declaration that starts at an offset, with the session's symbols.
pub(crate) fn parse_at(session: &mut Session, text: &str, start: usize) -> Option<Declaration> {
    let mut parser = Parser::starting_at(text, start);
    std::iter::from_fn(|| session.parse(&mut parser)).take(2).find_map(Result::ok)
}

fn of_declaration(session: &Session, declaration: &Declaration) -> Vec<Hint> {
    let names = session.names();
    let mut found = session.reconstructor().ask(names, &declaration.terms, |job| {
        job.record_observations();
        reconstruct(job, declaration, declaration.span);
        let observations = job.observations().to_vec().into_iter();
        let found = observations.filter_map(|it| Some((it.span.end as usize, job.implicit_arguments(it).ok()?)));
        found.collect::<Vec<_>>()
    });
    found.retain(|(_, arguments)| !arguments.is_empty());
    found.sort_by_key(|&(offset, _)| offset);
    found.dedup_by_key(|&mut (offset, _)| offset);
    let mut display = TermDisplay::new(names);
    let hint = |(offset, arguments): (usize, Vec<_>)| {
        let argument = |(name, value): &(Name, _)| match *name {
            Name::NONE => display.term(value),
            name => format!("{} = {}", names.symbols().text(Symbol(name.0)), display.term(value)),
        };
        let all = arguments.iter().map(argument).collect::<Vec<_>>().join(", ");
        let shown: String = all.chars().take(LONGEST).collect();
        Hint { offset, text: format!("{{{}{}}}", escape(&shown), if shown.len() < all.len() { "…" } else { "" }) }
    };
    found.into_iter().map(hint).collect()
}

//! What is shown of the identifier or `_` under the cursor.

use std::path::Path;

use lf_core::{Const, Definition};
use lf_driver::Session;
use lf_elab::Printer;
use lf_report::escape;
use lf_syntax::directive::Directive;
use lf_syntax::{DeclarationKind, Place, Span};

use crate::comments::comment_above;
use crate::completion::word_at;
use crate::hints::parse_at;
use crate::local::Local;
use crate::mentions::{Referent, mentions};
use crate::navigation::identifier_at;
use crate::outline::one_line;
use crate::project::{Point, Project};
use crate::report::{Extent, Report};
use crate::scope::Scope;
use crate::workspace::Workspace;

/// A list of up to so many bytes is verified so soon that a hover waits for a theorem's status.
const VERIFIED_FOR_HOVER: usize = 32 << 10;
/// How many directives about a family are shown, and how many characters of each.
const SHOWN_DIRECTIVES: usize = 8;
const LONGEST_DIRECTIVE: usize = 300;
/// About how many nodes of one term are shown.
const SHOWN_NODES: usize = 400;

/// What is known of an identifier or a `_`.
#[derive(Clone, Debug)]
pub struct Hover {
    /// Where it is written.
    pub span: Span,
    /// Lines in the file's syntax, with comments for headings.
    pub text: String,
    /// The words of the comment above a constant's declaration.
    pub comment: Option<String>,
}

impl Workspace {
    /// Describes the word at `offset`. `None` if it has no meaning, or the work was cancelled.
    pub fn hover(&self, path: &Path, offset: usize) -> Option<Hover> {
        let project = self.project(path);
        let around = project.surroundings(offset)?;
        let (file, source) = (around.file, &project.sources[around.file]);
        let span = Some(word_at(source.text(), offset)).filter(|word| word.start < word.end)?;
        let before = Point { file, offset: around.boundary };
        let mut run = self.approach(&project, before, before)?;

        // The scope's symbols are its own, so the declaration is parsed again for the session.
        let start = around.declaration.map(|declaration| declaration.span.start as usize);
        let declaration = start.and_then(|start| parse_at(&mut run.session, source.text(), start));
        let local = declaration.as_ref().and_then(|it| Local::of(&run.session, it, span, source.dialect()));
        let word = &source.text()[span.range()];
        let is_hole = word == "_" || word.starts_with('?') && run.session.names().find(word).is_none();
        let goal = declaration.as_ref().filter(|_| is_hole).and_then(|declaration| {
            run.advance(&project, Point { file, offset: declaration.span.end as usize })?;
            Local::of_hole(&mut run.session, Place { file, span })
        });
        let local = goal.or(local);
        let constant = match identifier_at(source.text(), declaration.as_ref(), run.session.names(), offset) {
            Some((_, Referent::Constant(used))) if used.index() < run.session.names().entries().len() => Some(used),
            Some((_, Referent::Constant(_))) => {
                run.advance(&project, Point { file, offset: declaration?.span.end as usize })?;
                let is_here = |entry: &lf_elab::Entry| entry.place == Place { file, span };
                run.session.names().entries().iter().rposition(is_here).map(|number| Const(number as u32))
            }
            _ => None,
        };
        let is_family = |&it: &Const| run.session.checker().level(it) == Some(lf_check::Level::Family);
        let family = constant.filter(is_family).map(|family| run.session.names().entry(family).place);
        let (mut lines, later) = lines(&run.session, word, constant, local.unwrap_or_default())?;
        let comment = constant.and_then(|constant| comment(&run.session, constant));
        // A theorem's status may need a run of its own.
        drop(run);
        lines.extend(family.into_iter().flat_map(|family| self.claims(&project, family)).chain(later));
        Some(Hover { span, text: lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join("\n"), comment })
    }

    /// The directives about the family declared here, and its status.
    fn claims(&self, project: &Project, family: Place) -> Vec<String> {
        let (name, mut scope, mut lines) = (project.sources.text(family), Scope::default(), Vec::new());
        let is_meant =
            |scope: &Scope, it: Const| scope.names.entries().get(it.index()).is_some_and(|it| it.place == family);
        // The other names do not matter, so only the files that hold this one are read.
        for file in project.files().filter(|&file| file >= family.file && project.sources[file].text().contains(name)) {
            scope.read(file, project.sources[file].text(), project.sources[file].dialect(), |declaration, scope| {
                let text = project.sources.text(Place { file, span: declaration.span });
                if let DeclarationKind::Directive(directive) = &declaration.kind
                    && is_claim(directive)
                    && text.contains(name)
                    && mentions(declaration, &scope.names)
                        .iter()
                        .any(|it| matches!(it.1, Referent::Constant(it) if is_meant(scope, it)))
                {
                    lines.push(one_line(text, LONGEST_DIRECTIVE));
                }
            });
            if scope.names.find(name).is_none_or(|current| !is_meant(&scope, current)) {
                break;
            }
        }
        lines.truncate(SHOWN_DIRECTIVES);
        lines.extend(self.status(project, family).map(|status| format!("% theorem: {status}")));
        lines
    }

    /// `None` if the family is no theorem, or the whole list has not been checked as it stands.
    fn status(&self, project: &Project, family: Place) -> Option<String> {
        let status =
            |report: &Report| Some(report.summary.as_ref()?.theorems().iter().find(|it| it.place == family)?.status);
        let mut report = self.known(project, project.end(), Extent::List).filter(|report| status(report).is_some())?;
        if report.extent != Extent::Verified {
            if project.bytes_before(project.end()) > VERIFIED_FOR_HOVER {
                return Some("not yet verified".into());
            }
            report = self.check(&project.path, Extent::Verified)?;
        }
        Some(crate::status_name(status(&report)?).replace('-', " "))
    }
}

fn is_claim(directive: &Directive) -> bool {
    use Directive::*;
    matches!(directive, Mode(_) | Worlds(..) | Total(_) | Terminates(_) | Reduces(_) | Unique(_) | Covers(_))
        || matches!(directive, Prove(..) | Establish(..) | Assert(_))
}

fn comment(session: &Session, constant: Const) -> Option<String> {
    let (earlier, entry) = (&session.names().entries()[..constant.index()], session.names().entry(constant));
    let is_before =
        |it: &&lf_elab::Entry| it.place.file == entry.place.file && it.declaration.end <= entry.declaration.start;
    let from = earlier.last().filter(is_before).map_or(0, |last| last.declaration.end as usize);
    comment_above(session.sources()[entry.place.file].text(), from, entry.declaration.start as usize)
}

pub(crate) fn printer(session: &Session) -> Printer<'_> {
    Printer::new(session.names()).hide_implicit(true).clip(SHOWN_NODES)
}

/// The lines before the directives about a family, and those after them.
fn lines(session: &Session, word: &str, constant: Option<Const>, local: Local) -> Option<(Vec<String>, Vec<String>)> {
    let (mut lines, mut later) = (Vec::new(), Vec::new());
    if let Some(block) = constant.filter(|&it| session.names().is_block(it)) {
        lines.extend(session.block_text(block).lines().map(str::to_owned));
    } else if let Some(constant) = constant {
        let (signature, show) = (session.checker().signature(), |term| printer(session).print(&[], term));
        lines.push(format!("{word} : {}", show(signature.classifier(constant)?)));
        if let Definition::Body(body) = signature.definition(constant) {
            lines.push(format!("  = {}", show(body)));
        }
        later.extend(signature.is_irrelevant(constant).then(|| "% irrelevant".into()));
        let implicit = session.names().entry(constant).implicit as usize;
        if implicit > 0 {
            later.push(format!("% with {}", lf_report::counted(implicit, "implicit argument")));
            later.extend(local.classifier.into_iter().flat_map(|ty| ["% here".into(), format!("{word} : {ty}")]));
        }
    } else {
        lines.push(format!("{word} : {}", local.classifier?));
        lines.extend(local.value.map(|value| format!("  = {value}")));
        lines.extend((!local.choices.is_empty()).then(|| format!("% {} may be chosen", local.choices.join(", "))));
    }
    if !local.scope.is_empty() {
        later.push("% in scope".into());
        later.extend(local.scope);
    }
    Some((lines, later))
}

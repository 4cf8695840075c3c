//! The editor's questions, put to lf-ide.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lf_driver::files::Files;
use lf_driver::{Diagnostic, Options, Severity, Span, Verdict};
use lf_ide::{ActionError, Extent, OfferKind, TokenKind, Workspace};
use lf_report::LineIndex;

use crate::protocol::{Action, Change, Colour, Dialect, Fix, Message, Position, Range, Report, Source, TextAt};

/// Later words stay uncoloured, and later messages are only counted, so that the page stays quick.
const COLOURED_BYTES: usize = 256 << 10;
const MOST_MESSAGES: usize = 1000;

/// The one text, and the work that has been done on its earlier versions.
pub struct Buffer {
    workspace: Workspace,
    path: &'static Path,
    lines: LineIndex,
}

struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path, _: usize) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn files_in(&self, _: &Path) -> Option<Vec<PathBuf>> {
        None
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
}

impl Buffer {
    pub fn new() -> Buffer {
        let workspace = Workspace::with_files(Options::default(), Arc::new(NoFiles));
        Buffer { workspace, path: Path::new(""), lines: LineIndex::new("") }
    }

    pub fn holding(&mut self, source: &Source) -> &Buffer {
        // The dialect is the visitor's choice, whatever the file is called.
        self.path = Path::new(match source.dialect {
            Dialect::Lf => "source.lf",
            Dialect::Twelf => "source.elf",
        });
        self.workspace.set_buffer(self.path, &*source.text);
        self.lines = LineIndex::new(&source.text);
        self
    }

    pub fn colours(&self) -> Vec<Colour> {
        let tokens = self.workspace.project(self.path).tokens(Span::new(0, COLOURED_BYTES));
        let kind = |kind| match kind {
            TokenKind::Family | TokenKind::Block => "family",
            TokenKind::Object | TokenKind::Definition => "constant",
            TokenKind::BoundVariable | TokenKind::FreeVariable => "variable",
            TokenKind::Keyword => "keyword",
            TokenKind::Operator => "operator",
            TokenKind::Comment => "comment",
            TokenKind::String => "literal",
        };
        tokens.into_iter().map(|token| Colour { range: self.range(token.span), kind: kind(token.kind) }).collect()
    }

    pub fn check(&self) -> Report {
        let report = self.workspace.check(self.path, Extent::Verified).expect("nothing cancels a check");
        let summary = report.summary.as_ref().expect("the whole file is checked");
        Report {
            verdict: match summary.verdict() {
                Verdict::Accepted => "accepted",
                Verdict::Undecided => "undecided",
                Verdict::Rejected | Verdict::Unreadable => "rejected",
            },
            summary: summary.to_string(),
            messages: report.diagnostics.iter().take(MOST_MESSAGES).map(|message| self.message(message)).collect(),
        }
    }

    pub fn hover(&self, at: Position) -> Option<TextAt> {
        let hover = self.workspace.hover(self.path, self.offset(at))?;
        let text = std::iter::once(hover.text).chain(hover.comment).collect::<Vec<_>>().join("\n\n");
        Some(TextAt { range: self.range(hover.span), text })
    }

    pub fn act(&self, at: Position, action: Action) -> Change {
        let (kind, where_to_ask) = match action {
            Action::Split => (OfferKind::Split, "a variable among the inputs of a theorem's clause"),
            Action::Fill => (OfferKind::Fill, "a hole in a theorem's clause"),
            Action::Prove => (OfferKind::Prove, "a theorem that is not yet proved"),
        };
        let edits = self.workspace.perform_kind(self.path, self.offset(at), kind);
        let remark = edits.as_ref().err().map(|error| match error {
            ActionError::NotOffered => format!("Put the cursor on {where_to_ask}, in the Twelf dialect."),
            _ => format!("No change: {error}."),
        });
        let edits = edits.unwrap_or_default().into_iter().map(|(span, text)| TextAt { range: self.range(span), text });
        Change { edits: edits.collect(), remark }
    }

    fn message(&self, message: &Diagnostic) -> Message {
        let fix = message.fix.as_ref().map(|fix| Fix {
            title: fix.title.clone(),
            edits: vec![TextAt { range: self.range(fix.place.span), text: fix.text.clone() }],
        });
        let severity = match message.severity {
            _ if matches!(message.code, "named-hole" | "open-goal" | "hole") => "goal",
            Severity::Undecided => "undecided",
            Severity::Warning => "warning",
            Severity::Note => "note",
            _ => "error",
        };
        Message {
            range: message.place().map(|place| self.range(place.span)),
            severity,
            text: message.plain_text(),
            fix,
        }
    }

    fn offset(&self, (line, column): Position) -> usize {
        self.lines.utf16_offset(line, column)
    }

    fn range(&self, span: Span) -> Range {
        [span.start, span.end].map(|offset| self.lines.utf16_position(offset as usize))
    }
}

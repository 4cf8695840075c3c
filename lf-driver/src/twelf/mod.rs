//! Loads files of the Twelf dialect.
//!
//! Each declaration is reconstructed against those before it, and then queued for the kernel, which checks one batch
//! while the next is reconstructed. Batches are cut by the text alone, so no message depends on the number of threads.

mod declare;
mod dispatch;
mod kernel;
pub(crate) mod list;
mod messages;
mod state;
mod variables;

use lf_elab::{FileId, Place};
use lf_syntax::{Parser, Span};

use crate::Session;
pub(crate) use declare::{declare, declare_failed, lookup, report};
pub(crate) use dispatch::{keyword_place, not_checked};
pub(crate) use messages::{Display, describe, diagnostic};
pub(crate) use state::State;

/// A batch ends with the declaration that brings it to this many bytes of text.
const BATCH_BYTES: usize = 8 << 10;

/// Checks the declarations from the boundary `from` up to the first that ends at or after `until`. Gives its end.
pub(crate) fn load_part(session: &mut Session, file: FileId, from: usize, until: usize) -> usize {
    declare::import(session);
    let source = session.sources[file].clone();
    let mut reader = Reader {
        file,
        parser: crate::reading::parser(source.text(), from, &session.options),
        at: from,
        is_done: false,
    };
    if session.twelf.only_parses {
        reader.parser.allow_qualified_names();
    }
    // Which modules are open is known to this parser alone, so after a module directive it reads to the end.
    while !reader.is_done && (reader.at < until || session.twelf.only_parses) {
        let until = if session.twelf.only_parses { usize::MAX } else { until };
        session.progress(Place { file, span: Span::new(reader.at, reader.at) });
        kernel::check_beside(session, |session| reader.read(session, until.min(reader.at + BATCH_BYTES)));
    }
    if reader.is_done { source.text().len() } else { reader.at }
}

/// Brings the kernel's signature and the reconstructed one level, whichever is ahead.
pub(crate) fn settle(session: &mut Session) {
    kernel::catch_up(session);
    if session.twelf.is_used() {
        declare::import(session);
    }
}

/// Makes the constants of `.lf` files known to reconstruction, for a goal from outside any file.
pub(crate) fn begin_question(session: &mut Session) {
    declare::import(session);
    session.twelf.undeclared.clear();
}

struct Reader<'t> {
    file: FileId,
    parser: Parser<'t>,
    /// The end of the last declaration that parsed.
    at: usize,
    is_done: bool,
}

impl Reader<'_> {
    fn read(&mut self, session: &mut Session, until: usize) {
        while !self.is_done && self.at < until {
            if session.options.limits.cancel.is_raised() {
                let place = Place { file: self.file, span: Span::new(self.at, self.at) };
                session.report(crate::messages::limit(&session.options, lf_core::Limit::Cancelled, "checking", place));
                self.is_done = true;
                return;
            }
            let parsed = match session.twelf.only_parses {
                // Which names are operators is no longer known, and with none every term parses.
                true => self.parser.next(session.names.for_parsing().0, &()),
                false => session.names.parse(&mut self.parser),
            };
            match parsed {
                Some(Ok(declaration)) => {
                    self.at = declaration.span.end as usize;
                    dispatch::declaration(session, self.file, &declaration);
                }
                Some(Err(error)) => dispatch::syntax_error(session, self.file, &error),
                None => {
                    self.is_done = true;
                    if let Some(span) = self.parser.early_end() {
                        session.report(crate::messages::text_after_end(Place { file: self.file, span }));
                    }
                }
            }
        }
    }
}

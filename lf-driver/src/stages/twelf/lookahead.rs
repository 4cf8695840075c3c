//! Lexing on another thread, which takes a fifth of the work off the one that reconstructs.

use std::sync::Arc;

use lf_report::Source;
use lf_syntax::Parser;
use lf_syntax::lexical::Tokens;

use crate::stages::errand::Errand;
use crate::threads::has_threads;

/// How much is lexed at a time, and how far ahead of the parser that may start.
pub(super) const AHEAD_BYTES: usize = 32 << 10;

/// A text, where to start, and the tokens from there.
#[derive(Default)]
pub(super) struct Lookahead(Option<Errand<(Arc<Source>, usize, Option<Tokens>)>>);

impl Lookahead {
    /// Gives the parser the tokens that are ready, and asks for more if those end before `limit`. It never waits.
    pub fn advance(&mut self, source: &Arc<Source>, parser: &mut Parser<'_>, limit: usize) {
        if let Some((.., Some(tokens))) = self.0.take_if(|errand| errand.is_done()).map(Errand::recall) {
            parser.supply(tokens);
        }
        if self.0.is_none() && has_threads() && parser.lexed_until() < limit.min(source.text().len()) {
            self.0 = Some(Errand::start((source.clone(), parser.lexed_until(), None), |(source, start, tokens), _| {
                *tokens = Some(Tokens::lex(source.text(), *start, AHEAD_BYTES));
            }));
        }
    }
}

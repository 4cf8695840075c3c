//! Lexing on another thread, which takes up to a fifth of the work off the one that reconstructs.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lf_report::Source;
use lf_syntax::Parser;
use lf_syntax::lexical::Tokens;

use crate::stages::errand::Errand;
use crate::threads::has_threads;

/// How much is lexed at a time, and how far ahead of the parser that may start.
pub(super) const AHEAD_BYTES: usize = 32 << 10;

#[derive(Default)]
pub(super) struct Lookahead {
    errand: Option<Errand<Stretch>>,
    /// Where the parser's tokens end. It goes on lexing while the errand waits for a thread.
    start: Arc<AtomicUsize>,
}

struct Stretch(Arc<Source>, Arc<AtomicUsize>, Option<Tokens>);

impl Lookahead {
    /// Gives the parser the tokens that are ready, and asks for more if those end before `limit`. It never waits.
    pub fn advance(&mut self, source: &Arc<Source>, parser: &mut Parser<'_>, limit: usize) {
        if let Some(Stretch(.., Some(tokens))) = self.errand.take_if(|errand| errand.is_done()).map(Errand::recall) {
            parser.supply(tokens);
        }
        let start = parser.lexed_until();
        self.start.store(start, Ordering::Relaxed);
        if self.errand.is_none() && has_threads() && start < limit && start + AHEAD_BYTES / 2 < source.text().len() {
            self.errand = Some(Errand::start(Stretch(source.clone(), self.start.clone(), None), |it, _| {
                it.2 = Some(Tokens::lex(it.0.text(), it.1.load(Ordering::Relaxed), AHEAD_BYTES));
            }));
        }
    }
}

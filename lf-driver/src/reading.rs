//! Parsers for a session's texts, and lexing ahead of them.

use std::ops::Range;

use lf_syntax::Parser;
use lf_syntax::internal::Window;
use rayon::prelude::*;

use crate::Options;
use crate::session::has_threads;

/// A parser at `offset`, under the user's limits.
pub(crate) fn parser<'t>(text: &'t str, offset: usize, options: &Options) -> Parser<'t> {
    let mut parser = Parser::starting_at(text, offset);
    parser.limit_memory(options.limits.memory);
    parser
}

/// Runs `read`, which parses about `bytes` more of the text, and `check`. If there are threads, the two run side by
/// side, and whichever thread is done first lexes the text that comes after.
pub(crate) fn read_beside<A: Send, B: Send>(
    parser: &mut Parser<'_>,
    bytes: usize,
    read: impl FnOnce(&mut Parser<'_>) -> A + Send,
    check: impl FnOnce() -> B + Send,
) -> (A, B) {
    if !has_threads() {
        return (read(parser), check());
    }
    // The parser lexes for itself what it needs now and has not been given. It reads past `bytes` to end a declaration.
    let lexer = parser.lexer();
    lexer.share_long_declarations(lex_all);
    lexer.plan(bytes);
    let (text, later) = (lexer.text(), lexer.plan(bytes * 5 / 2));
    let lex = || lex_all(text, later);
    let (read, (checked, windows)) = rayon::join(|| read(parser), || rayon::join(check, lex));
    parser.lexer().supply(windows);
    (read, checked)
}

fn lex_all(text: &str, ranges: Vec<Range<usize>>) -> Vec<Window> {
    ranges.into_par_iter().map(|range| Window::lex(text, range)).collect()
}

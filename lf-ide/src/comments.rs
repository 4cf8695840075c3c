//! The comments of a text, which are what lies between its tokens.

use lf_syntax::Span;
use lf_syntax::lexical::Lexer;

/// The most lines of a comment that a hover shows.
const LONGEST_COMMENT: usize = 40;

#[derive(Clone, Copy)]
pub(crate) enum Piece {
    Token(Span),
    /// One or more, with the blanks between them.
    Comments(Span),
}

impl Piece {
    pub fn comments(self) -> Option<Span> {
        if let Piece::Comments(span) = self { Some(span) } else { None }
    }
}

/// All but the blanks of a text, from the start or the end of some token on.
pub(crate) fn pieces(text: &str, mut offset: usize) -> impl Iterator<Item = Piece> {
    Lexer::spans(text, offset).flat_map(move |token| {
        // A comment that is never closed is a token, and so is the `%.` that hides the rest.
        let is_end = ["%{", "%."].iter().any(|opener| text[token.range()].starts_with(opener));
        let gap = trimmed(text, offset, if is_end { text.len() } else { (token.start as usize).max(offset) });
        offset = if is_end { text.len() } else { (token.end as usize).max(offset) };
        gap.map(Piece::Comments).into_iter().chain((!is_end && token.start < token.end).then_some(Piece::Token(token)))
    })
}

/// What lies between two offsets, without the blanks around it.
pub(crate) fn trimmed(text: &str, start: usize, end: usize) -> Option<Span> {
    let rest = text[start..end].trim_start();
    (!rest.is_empty()).then(|| Span::new(end - rest.len(), end - rest.len() + rest.trim_end().len()))
}

/// The words of the comment on the lines just above `declaration`. `from` is the end of some token before it.
pub(crate) fn comment_above(text: &str, from: usize, declaration: usize) -> Option<String> {
    let span = pieces(&text[..declaration], from).last()?.comments()?;
    let (comments, gap) = (&text[span.range()], &text[span.end as usize..declaration]);
    let mut lines: Vec<&str> = Vec::new();
    let last = &text[Lexer::comments(text, span.range()).last()?.range()];
    if let Some(inside) = last.strip_prefix("%{").and_then(|rest| rest.strip_suffix("}%")) {
        lines.extend(inside.trim_matches(['!', '*']).trim().lines());
    } else {
        // The first may trail the declaration before, and then is about that.
        let is_trailing = !text[..span.start as usize].rsplit(['\n', '\r']).next()?.trim().is_empty();
        let all: Vec<&str> = comments.lines().skip(is_trailing.into()).map(str::trim).collect();
        let run = all.rsplit(|line| !line.starts_with('%') || line.ends_with("}%")).next()?;
        lines.extend(run.iter().map(|line| line.trim_matches('%')).map(|line| line.strip_prefix(' ').unwrap_or(line)));
    }
    let words = lines.into_iter().take(LONGEST_COMMENT).map(|line| lf_report::escape(&line.replace('\t', " ")));
    let words = words.collect::<Vec<_>>().join("\n").trim_matches('\n').trim_end().to_owned();
    (gap.matches('\n').count() <= 1 && !words.is_empty()).then_some(words)
}

//! The words for mistakes that both dialects have, and for those of explicit LF.

mod invisible;
mod limits;
mod scope;
mod syntax;
mod typing;

pub(crate) use invisible::blame_invisible;
pub(crate) use limits::{input_too_large, limit};
pub(crate) use scope::{not_a_family, redeclared, too_few_operands, twelf_directive, undeclared, unresolved};
pub(crate) use syntax::{syntax, text_after_end};
pub(crate) use typing::{SHOWN_NODES, Written, follow, inequality, rejected_declaration, rejected_term, rejection};

/// The most characters of the user's text that a sentence quotes.
const LONGEST_QUOTE: usize = 80;

/// The user's text between backquotes, on one line and clipped.
pub(crate) fn quote(text: &str) -> String {
    let end = text.char_indices().nth(LONGEST_QUOTE).map_or(text.len(), |(end, _)| end);
    let words: Vec<&str> = text[..end].split_ascii_whitespace().collect();
    format!("`{}{}`", words.join(" "), if end < text.len() { "…" } else { "" })
}

//! The words that can stand where one is being typed.

use lf_core::Const;
use lf_elab::Names;
use lf_syntax::Span;
use lf_syntax::lexical::{KEYWORDS, Lexer, is_identifier, is_identifier_byte};

use crate::{ItemKind, Project};
use lf_driver::Dialect;

/// The most candidates in one answer. The editor asks again as more is typed.
const MOST_CANDIDATES: usize = 200;
const EXPLICIT_KEYWORDS: [&str; 7] = ["abbrev", "infix", "irrelevant", "name", "postfix", "prefix", "use"];
/// How far on each side of the cursor variables are looked for.
const REACH: usize = 16 << 10;

/// One way to go on.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// The whole word.
    pub text: String,
    /// What it is.
    pub kind: ItemKind,
    /// The start of its declaration, if it has one.
    pub detail: Option<String>,
}

/// The candidates at one place, the likeliest first.
#[derive(Clone, Debug)]
pub struct Completions {
    /// What has been typed, which a candidate replaces.
    pub typed: Span,
    /// Those that start with it, then those that contain it.
    pub candidates: Vec<Candidate>,
    /// Whether there were more.
    pub is_cut: bool,
}

/// The run of identifier characters around `offset`.
pub(crate) fn word_at(text: &str, offset: usize) -> Span {
    let (before, after) = text.as_bytes().split_at(offset);
    let is_part = |byte: &&u8| is_identifier_byte(**byte);
    Span::new(
        offset - before.iter().rev().take_while(is_part).count(),
        offset + after.iter().take_while(is_part).count(),
    )
}

impl Project {
    /// Completes the word that ends at `offset`.
    pub fn complete(&self, offset: usize) -> Option<Completions> {
        let around = self.surroundings(offset)?;
        let (source, scope) = (&self.sources[around.file], &around.scope);
        let text = source.text();
        let start = text.floor_char_boundary(around.boundary.max(offset.saturating_sub(REACH)));
        let rest = &text[offset..text.floor_char_boundary(offset + REACH)];
        let end = offset + rest.find('.').unwrap_or(rest.len());
        let describe =
            |constant: Const| (scope.sorts[constant.index()].kind, Some(self.detail(scope.names.entry(constant))));
        let found =
            complete(&text[start..end], offset - start, &scope.names, source.dialect(), MOST_CANDIDATES, describe);
        Some(Completions { typed: Span::new(start + found.typed.start as usize, offset), ..found })
    }
}

/// Completes the word that ends at `offset` in an unfinished declaration or term.
pub fn complete_in(text: &str, offset: usize, names: &Names, dialect: Dialect) -> Completions {
    complete(text, offset, names, dialect, usize::MAX, |_| (ItemKind::Object, None))
}

fn complete(
    text: &str,
    offset: usize,
    names: &Names,
    dialect: Dialect,
    most: usize,
    describe: impl Fn(Const) -> (ItemKind, Option<String>),
) -> Completions {
    let word = word_at(text, offset);
    let start = word.start as usize;
    let mut words: Vec<(&str, Result<Const, ItemKind>)> = Vec::new();
    if text[..start].ends_with('%') {
        let keywords = KEYWORDS.iter().map(|keyword| keyword.trim_start_matches('%'));
        let allowed = keywords.filter(|keyword| {
            dialect == Dialect::Twelf && *keyword != "irrelevant"
                || dialect == Dialect::Lf && EXPLICIT_KEYWORDS.contains(keyword)
        });
        words.extend(allowed.map(|keyword| (keyword, Err(ItemKind::Keyword))));
    } else {
        let mut variables = variables(text, word, names, dialect);
        variables.sort_unstable();
        variables.dedup();
        let constants = (0..names.entries().len() as u32).rev().map(Const).map(|it| (names.text(it), it));
        let visible =
            constants.filter(|&(name, it)| names.find(name) == Some(it) && variables.binary_search(&name).is_err());
        words.extend(variables.iter().map(|&name| (name, Err(ItemKind::Variable))));
        words.extend(visible.map(|(name, constant)| (name, Ok(constant))));
        words.push(("type", Err(ItemKind::Keyword)));
    }
    let typed = &text[start..offset];
    words.retain(|(word, _)| word.contains(typed));
    words.sort_by_key(|(word, _)| !word.starts_with(typed));
    let candidate = |&(word, meaning): &(&str, Result<Const, ItemKind>)| {
        let (kind, detail) = meaning.map_or_else(|kind| (kind, None), &describe);
        Candidate { text: word.into(), kind, detail }
    };
    let candidates = words.iter().take(most).map(candidate).collect();
    Completions { typed: Span::new(start, offset), candidates, is_cut: words.len() > most }
}

/// The words that look like variables in a text that may not parse: those bound before `cursor`, and the free ones.
fn variables<'t>(text: &'t str, cursor: Span, names: &Names, dialect: Dialect) -> Vec<&'t str> {
    let mut last = "";
    let variable = |span: Span| {
        let word = &text[span.range()];
        let is_bound = matches!(std::mem::replace(&mut last, word), "[" | "{") && span.start < cursor.start;
        let is_free = word.starts_with(|first: char| first.is_ascii_uppercase()) && names.find(word).is_none();
        let is_variable = is_bound || is_free && dialect == Dialect::Twelf;
        (is_variable && is_identifier(word) && span.start != cursor.start).then_some(word)
    };
    Lexer::spans(text, 0).filter_map(variable).collect()
}

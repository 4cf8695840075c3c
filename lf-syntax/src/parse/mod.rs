//! The parser: one declaration a call, because each may change the operators of the next.

mod cursor;
mod declaration;
mod metatheory;
mod mistakes;
mod module;
mod term;

use crate::directive::Query;
use crate::lexer::{Lexer, Tokens};
use crate::token::{Kind, Token};
use crate::{Binder, Declaration, ErrorKind, Expected, Ident, Scope, Span, Symbols, SyntaxError, TermId, Terms};
use cursor::{Cursor, Parsed};
pub use declaration::KEYWORDS;
use module::Modules;

/// Reads the declarations of a text in order. After an error it goes on at the next declaration.
#[derive(Debug)]
pub struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    tokens: Vec<Token>,
    /// The next token.
    at: usize,
    /// No token from `at` up to this one ends a sentence.
    scanned: usize,
    modules: Modules,
    /// The declaration whose missing period has just been reported.
    mended: Option<Declaration>,
    most_tokens: usize,
    /// Whether the middle of the sentence at `at` has been dropped, for being too long.
    is_cut: bool,
    /// Where the last declaration ends, if it was right and nothing of it bears on the next.
    boundary: Option<usize>,
}

/// About the most memory that one token takes, on its way to the kernel.
const BYTES_PER_TOKEN: usize = 80;
const KEPT_TOKENS: usize = 1 << 16;

impl<'a> Parser<'a> {
    /// A parser at the start of `text`.
    ///
    /// # Panics
    /// If the text has 4 GiB or more.
    pub fn new(text: &'a str) -> Self {
        Self::starting_at(text, 0)
    }

    /// A parser at `offset`, which lies between two declarations of `text`.
    pub fn starting_at(text: &'a str, offset: usize) -> Self {
        let lexer = Lexer::new(text, offset);
        Parser {
            text,
            lexer,
            tokens: Vec::new(),
            at: 0,
            scanned: 0,
            modules: Modules::default(),
            mended: None,
            most_tokens: usize::MAX,
            is_cut: false,
            boundary: Some(offset),
        }
    }

    /// Makes it an error for one declaration to need more than about this many bytes.
    pub fn limit_memory(&mut self, bytes: usize) {
        self.most_tokens = bytes / BYTES_PER_TOKEN;
    }

    /// Reads `a.b` as one name, as the parser does by itself after a module directive. Otherwise it is an error.
    pub fn allow_qualified_names(&mut self) {
        self.modules.qualified_names = true;
    }

    /// The next declaration, read with the operators of `scope`; `None` at the end of the text.
    pub fn next(&mut self, symbols: &mut Symbols, scope: &impl Scope) -> Option<Result<Declaration, SyntaxError>> {
        self.boundary = None;
        if let Some(mended) = self.mended.take() {
            return Some(Ok(mended));
        }
        loop {
            let end = self.sentence_end();
            if self.tokens[self.at].kind == Kind::End {
                return self.modules.finish(self.tokens[self.at].span).map(Err);
            }
            if self.is_cut {
                let sentence = &self.tokens[self.at..=end];
                let name = sentence[..2].iter().find(|token| token.kind == Kind::Name).map(|token| token.span);
                let declares = name.map(|span| Ident { symbol: symbols.intern_at(self.text, span), span });
                let is_constant = sentence[0].kind == Kind::Name || &self.text[sentence[0].span.range()] == "%abbrev";
                let declares =
                    Vec::from_iter(declares.filter(|name| is_constant || !scope.may_be_declared(name.symbol)));
                let error = SyntaxError { kind: ErrorKind::TooLarge, span: name.unwrap_or(sentence[0].span), declares };
                self.skip_broken(false);
                return Some(Err(error));
            }
            let mut cursor = Cursor::new(self.text, &self.tokens[self.at..=end], symbols, scope, &mut self.modules);
            let (failure, mut declares) = match cursor.declaration() {
                Ok(declaration) => {
                    self.at += cursor.at;
                    let Some(declaration) = declaration else { continue };
                    self.boundary = (!self.modules.qualified_names).then_some(declaration.span.end as usize);
                    return Some(Ok(declaration));
                }
                Err(failure) => (failure, std::mem::take(&mut cursor.declares)),
            };
            if let Some((error, mended, length)) = cursor.mend_missing_period(&failure) {
                self.at += length;
                self.mended = mended;
                return Some(Err(error));
            }
            let swallowed = self.skip_broken(matches!(failure.kind, ErrorKind::BinderNotation { .. }));
            let named = |span: Span| Ident { symbol: symbols.intern_at(self.text, span), span };
            let is_new = |name: &Ident| name.span.start > failure.span.start && !scope.may_be_declared(name.symbol);
            declares.extend(swallowed.into_iter().map(named).filter(is_new));
            return Some(Err(SyntaxError { declares, ..*failure }));
        }
    }

    /// The `%.` that ended the text, if anything but blanks follows it. Known once [`Parser::next`] gives `None`.
    pub fn early_end(&self) -> Option<Span> {
        let end = self.tokens.get(self.at).filter(|token| token.kind == Kind::End)?;
        (!self.text[end.span.end as usize..].trim().is_empty()).then_some(end.span)
    }

    /// Takes tokens that have been lexed ahead. Unstable.
    #[doc(hidden)]
    pub fn supply(&mut self, ahead: Tokens) {
        self.tokens.drain(..self.at);
        (self.at, self.scanned) = (0, self.scanned.saturating_sub(self.at));
        ahead.follow(&mut self.lexer, &mut self.tokens);
    }

    /// Where the next [`Tokens`] should start. Unstable.
    #[doc(hidden)]
    pub fn lexed_until(&self) -> usize {
        self.lexer.position
    }

    /// Lets `scan` read the next declaration in the parser's place. Unstable.
    ///
    /// It gets as much of the text as the memory limit allows, and the offset at which to start. If it can read the
    /// declaration, it gives the offset after its period.
    #[doc(hidden)]
    pub fn delegate<T>(&mut self, scan: impl FnOnce(&str, usize) -> Option<(T, usize)>) -> Option<T> {
        let start = self.boundary?;
        let limit = self.text.floor_char_boundary(start.saturating_add(self.most_tokens));
        let (declaration, end) = scan(&self.text[..limit], start)?;
        self.at += self.tokens[self.at..].partition_point(|token| (token.span.start as usize) < end);
        self.lexer.position = self.lexer.position.max(end);
        self.boundary = Some(end);
        Some(declaration)
    }

    /// Lexes as far as the next period or the end, and gives that token's index.
    fn sentence_end(&mut self) -> usize {
        self.scanned = self.scanned.max(self.at);
        loop {
            let ends = |token: &Token| matches!(token.kind, Kind::Period | Kind::End);
            if let Some(distance) = self.tokens[self.scanned..].iter().position(ends) {
                self.scanned += distance;
                self.is_cut |= self.scanned - self.at > self.most_tokens.max(2);
                return self.scanned;
            }
            self.tokens.drain(..self.at);
            if self.tokens.len() > self.most_tokens.max(2) {
                self.tokens.truncate(2);
                self.is_cut = true;
            }
            if self.at > 0 {
                // A huge declaration must not leave its buffer behind.
                self.tokens.shrink_to(KEPT_TOKENS);
            }
            (self.at, self.scanned) = (0, self.tokens.len());
            self.lexer.refill(&mut self.tokens);
        }
    }

    /// Skips a broken declaration, and the pieces into which stray periods have cut it. Gives the names of what look
    /// like further declarations among them.
    fn skip_broken(&mut self, to_line_end: bool) -> Vec<Span> {
        let (mut end, mut swallowed) = (self.sentence_end(), Vec::new());
        while self.tokens[end].kind != Kind::End {
            // How much is left of a sentence that was cut depends on what had been lexed ahead.
            if !self.is_cut {
                swallowed.extend(mistakes::declared_at_margin(self.text, &self.tokens[self.at..=end]));
            }
            let period = self.tokens[end].span.end as usize;
            (self.at, self.is_cut) = (end + 1, false);
            end = self.sentence_end();
            let next = &self.tokens[self.at..=end];
            let new_line = self.text[period..next[0].span.start as usize].contains(['\n', '\r']);
            if (new_line || !to_line_end) && (mistakes::starts_declaration(next) || self.modules.is_open()) {
                return swallowed;
            }
        }
        (self.at, self.is_cut) = (end, false);
        swallowed
    }
}

/// Parses all of `text`, but for a final period, with `read`.
fn parse_whole<S: Scope, T>(
    text: &str,
    symbols: &mut Symbols,
    scope: &S,
    read: impl FnOnce(&mut Cursor<'_, S>) -> Parsed<T>,
) -> Result<(Terms, T), SyntaxError> {
    let (mut tokens, mut modules) = (Vec::new(), Modules::default());
    Lexer::new(text, 0).read_until(usize::MAX, &mut tokens);
    let mut cursor = Cursor::new(text, &tokens, symbols, scope, &mut modules);
    let result = read(&mut cursor).map_err(|error| *error)?;
    cursor.eat(Kind::Period);
    if cursor.peek().kind == Kind::End { Ok((cursor.terms, result)) } else { Err(*cursor.expected(Expected::End)) }
}

/// Parses a text that holds one term.
pub fn parse_term(text: &str, symbols: &mut Symbols, scope: &impl Scope) -> Result<(Terms, TermId), SyntaxError> {
    parse_whole(text, symbols, scope, |cursor| cursor.term())
}

/// Parses a text that holds a context `{x:A} {y:B} …`, which may be empty.
pub fn parse_context(
    text: &str,
    symbols: &mut Symbols,
    scope: &impl Scope,
) -> Result<(Terms, Vec<Binder>), SyntaxError> {
    parse_whole(text, symbols, scope, |cursor| match cursor.peek().kind {
        Kind::End => Ok(Vec::new()),
        _ => cursor.context(),
    })
}

/// Parses a text that holds a goal, `A` or `D : A`. The query has no counts.
#[doc(hidden)]
pub fn parse_query(text: &str, symbols: &mut Symbols, scope: &impl Scope) -> Result<(Terms, Query), SyntaxError> {
    parse_whole(text, symbols, scope, |cursor| cursor.query(None, None))
}

//! A place among the tokens of one sentence, and the smallest steps of parsing.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::module::Modules;
use crate::token::{Kind, Token, is_upper_case};
use crate::{ErrorKind, Expected, Ident, Scope, Span, Symbol, Symbols, SyntaxError, Terms};

/// The error is boxed, so that a small result stays in registers.
pub(super) type Parsed<T> = Result<T, Box<SyntaxError>>;

pub(super) struct Cursor<'a, S> {
    pub text: &'a str,
    /// The last token is a period or the end.
    pub tokens: &'a [Token],
    pub at: usize,
    pub symbols: &'a mut Symbols,
    pub scope: &'a S,
    pub modules: &'a mut Modules,
    pub terms: Terms,
    /// The constants that the sentence has set out to declare.
    pub declares: Vec<Ident>,
    /// Whether the term being read is the classifier of a constant.
    pub in_classifier: bool,
    /// How many tokens have been searched for binders, and the names that those bind.
    pub bound: RefCell<(usize, FxHashSet<&'a str>)>,
}

impl<'a, S: Scope> Cursor<'a, S> {
    pub fn new(
        text: &'a str,
        tokens: &'a [Token],
        symbols: &'a mut Symbols,
        scope: &'a S,
        modules: &'a mut Modules,
    ) -> Self {
        let terms = Terms::with_capacity((tokens.len() * 3 / 2).min(1 << 12));
        Cursor {
            text,
            tokens,
            at: 0,
            symbols,
            scope,
            modules,
            terms,
            declares: Vec::new(),
            in_classifier: false,
            bound: RefCell::default(),
        }
    }

    #[inline]
    pub fn peek(&self) -> Token {
        self.ahead(0)
    }

    #[inline]
    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens.get(self.at + distance).copied().unwrap_or_else(|| self.last())
    }

    #[cold]
    fn last(&self) -> Token {
        self.tokens[self.tokens.len() - 1]
    }

    /// The span of the token that was read last.
    pub fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    #[inline]
    pub fn spelling(&self, token: Token) -> &'a str {
        &self.text[token.span.range()]
    }

    #[inline]
    pub fn advance(&mut self) -> Token {
        let token = self.peek();
        self.at += 1;
        token
    }

    #[inline]
    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek().kind == kind;
        if found {
            self.at += 1;
        }
        found
    }

    /// Reads the next token if it is spelt so.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.spelling(self.peek()) == word;
        if found {
            self.at += 1;
        }
        found
    }

    /// Reads one of these tokens, and gives its index among them.
    pub fn one_of(&mut self, words: &'static [&'static str]) -> Parsed<usize> {
        words.iter().position(|word| self.eat_word(word)).ok_or_else(|| self.expected(Expected::OneOf(words)))
    }

    /// Reads the bracket that closes `opener`, and gives the span from one to the other.
    pub fn close(&mut self, opener: Token) -> Parsed<Span> {
        let (closer, spelling): (_, &[&str]) = match opener.kind {
            Kind::OpenParen => (Kind::CloseParen, &[")"]),
            Kind::OpenBracket => (Kind::CloseBracket, &["]"]),
            _ => (Kind::CloseBrace, &["}"]),
        };
        let next = self.peek();
        if self.eat(closer) {
            Ok(opener.span.join(next.span))
        } else if next.kind.is_closer() || matches!(next.kind, Kind::Period | Kind::End | Kind::Equal | Kind::Keyword) {
            Err(self.unclosed(opener))
        } else {
            Err(self.expected(Expected::OneOf(spelling)))
        }
    }

    pub fn open_paren(&mut self) -> Parsed<Token> {
        let opener = self.peek();
        self.one_of(&["("]).map(|_| opener)
    }

    pub fn name(&mut self) -> Parsed<Ident> {
        let token = self.peek();
        if !self.eat(Kind::Name) {
            return Err(self.expected(Expected::Name));
        }
        let span = if self.peek().kind == Kind::Dot { self.qualify(token.span)? } else { token.span };
        Ok(Ident { symbol: self.symbols.intern_at(self.text, span), span })
    }

    /// Reads the rest of a qualified name.
    #[cold]
    fn qualify(&mut self, mut span: Span) -> Parsed<Span> {
        let first = self.at - 1;
        while self.eat(Kind::Dot) {
            span = span.join(self.advance().span);
        }
        if self.modules.qualified_names {
            return Ok(span);
        }
        self.at = first;
        Err(self.binder_notation().unwrap_or(error(ErrorKind::QualifiedName, span)))
    }

    /// A name or `_`.
    pub fn optional_name(&mut self) -> Parsed<Ident> {
        let span = self.peek().span;
        if self.eat(Kind::Underscore) { Ok(Ident { symbol: Symbol::ANONYMOUS, span }) } else { self.name() }
    }

    pub fn at_upper_case_name(&self) -> bool {
        self.peek().kind == Kind::Name && is_upper_case(self.spelling(self.peek()))
    }

    pub fn upper_case_name(&mut self) -> Parsed<Ident> {
        if self.at_upper_case_name() { self.name() } else { Err(self.expected(Expected::UpperCaseName)) }
    }

    /// Reads items for as long as the next token is of one of these kinds.
    pub fn many<T>(&mut self, kinds: &[Kind], mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while kinds.contains(&self.peek().kind) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn number(&mut self, most: u64, expected: Expected) -> Parsed<u64> {
        let digits = self.spelling(self.peek());
        let number = digits.parse().ok().filter(|&number| number <= most && !digits.starts_with('+'));
        let number = number.ok_or_else(|| self.expected(expected))?;
        self.at += 1;
        Ok(number)
    }
}

#[cold]
pub(super) fn error(kind: ErrorKind, span: Span) -> Box<SyntaxError> {
    Box::new(SyntaxError { kind, span, declares: Vec::new() })
}

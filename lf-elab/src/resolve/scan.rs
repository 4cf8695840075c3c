//! The fast path for large explicit files: from bytes straight to packed terms, with no tokens and no surface tree.
//!
//! It reads `c : A.`, `c : A = M.` and `c = M.`, perhaps after `%abbrev`, in which terms are made of names, `type`,
//! brackets, binders and `->`. At anything else it gives up, and the parser reads that declaration. So it reports no
//! error, and what it does read is what the parser and [`Resolver::resolve`] would give: the fuzz target `scan` tests
//! that. It is several times as fast as they are; see docs/performance.md.

use lf_check::Declaration;
use lf_core::Name;
use lf_core::packed::{Tag, Term};
use lf_syntax::lexical::{is_blank, is_identifier_byte};
use lf_syntax::{Ident, Parser, Scope, Span, Symbol};

use super::{Resolver, hint};
use crate::Names;

/// A Π for `->`, or the application of a bracketed term, is put before nodes that have been written. Nesting could make
/// that quadratic, so only this many nodes may move for each byte that has been read.
const MOVES_PER_BYTE: usize = 16;

/// A declaration of a new name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scanned {
    /// The name.
    pub name: Ident,
    /// The whole declaration.
    pub span: Span,
    /// Its terms.
    pub declaration: Declaration,
}

/// What waits for the term on its right. The whole is an argument if an application was open where it began.
#[derive(Clone, Copy, Debug)]
pub(super) enum Frame {
    /// `(`
    Parenthesis { is_argument: bool },
    /// `{x:` or `[x:`, and the byte that ends it.
    Label { is_argument: bool, variable: Symbol, closer: u8 },
    /// `{x:A}`, `[x:A]`, `[x]` or `A ->`
    Body { is_argument: bool },
}

/// The term since the last frame.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Operand {
    None,
    /// An application whose node is open for more arguments.
    Open,
    /// A λ or a Π.
    Complete,
    Type,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Name(Symbol),
    Arrow,
    Type,
    /// `=`, `_`, `<` for `<-`, or a byte that starts no word.
    Mark(u8),
}

impl Resolver {
    /// Reads the parser's next declaration in its place, if that is plain. Nothing is declared. Unstable.
    #[doc(hidden)]
    pub fn scan(&mut self, names: &mut Names, parser: &mut Parser<'_>) -> Option<Scanned> {
        if names.uses_products() || !names.domains().is_empty() {
            return None;
        }
        self.depths.resize(names.symbols().count(), 0);
        let scanned = parser.delegate(|text, start| {
            let scanned = Scanner { resolver: self, names, text, start, at: start, moved: 0 }.declaration()?;
            let end = scanned.span.end as usize;
            Some((scanned, end))
        });
        self.reset();
        scanned
    }
}

struct Scanner<'a> {
    resolver: &'a mut Resolver,
    names: &'a mut Names,
    text: &'a str,
    start: usize,
    at: usize,
    moved: usize,
}

impl Scanner<'_> {
    fn declaration(&mut self) -> Option<Scanned> {
        self.skip_blanks()?;
        let start = self.at;
        self.at += if self.text[start..].starts_with("%abbrev ") { "%abbrev ".len() } else { 0 };
        self.skip_blanks()?;
        let name_start = self.at;
        let Token::Name(symbol) = self.token()? else { return None };
        let name = Ident { symbol, span: Span::new(name_start, self.at) };
        if self.names.lookup(symbol).is_some() {
            return None;
        }
        let (classifier, next) = match self.token()? {
            Token::Mark(b':') => self.term().map(|(classifier, next)| (Some(classifier), next))?,
            Token::Mark(b'=') => (None, b'='),
            _ => return None,
        };
        let (declaration, last) = match next {
            b'=' => self.term().map(|(body, last)| (Declaration::Definition { classifier, body }, last))?,
            _ => (Declaration::Constant { classifier: classifier? }, next),
        };
        let has_ended = last == b'.' && is_blank(*self.text.as_bytes().get(self.at)?);
        has_ended.then_some(Scanned { name, span: Span::new(start, self.at), declaration })
    }

    /// Reads a term, and the mark after it.
    fn term(&mut self) -> Option<(Term, u8)> {
        let mut operand = Operand::None;
        loop {
            operand = match self.token()? {
                Token::Name(name) => {
                    let head = self.resolver.head(self.names, name).filter(|_| self.names.fixity(name).is_none())?;
                    if self.expect_argument(operand)? {
                        self.resolver.builder.leaf(head);
                    } else {
                        self.resolver.builder.open(head);
                    }
                    Operand::Open
                }
                Token::Type if operand == Operand::None => {
                    self.resolver.builder.leaf(Tag::Type);
                    Operand::Type
                }
                Token::Type => return None,
                Token::Arrow => {
                    self.complete(operand)?;
                    self.open_around_last(Tag::Pi(Name::NONE))?;
                    self.start_body(Symbol::ANONYMOUS, false)
                }
                Token::Mark(b'(') => {
                    let is_argument = self.expect_argument(operand)?;
                    self.resolver.frames.push(Frame::Parenthesis { is_argument });
                    Operand::None
                }
                Token::Mark(opener @ (b'[' | b'{')) => self.binder(operand, opener)?,
                Token::Mark(mark) => {
                    while let Some(&Frame::Body { is_argument }) = self.resolver.frames.last() {
                        self.resolver.frames.pop();
                        self.complete(operand)?;
                        self.resolver.builder.close();
                        self.resolver.unbind();
                        operand = if is_argument { Operand::Open } else { Operand::Complete };
                    }
                    match self.resolver.frames.pop() {
                        Some(Frame::Parenthesis { is_argument: true }) if mark == b')' => {
                            self.complete(operand).map(|()| Operand::Open)?
                        }
                        Some(Frame::Parenthesis { .. }) if mark == b')' && operand != Operand::None => operand,
                        Some(Frame::Label { is_argument, variable, closer }) if mark == closer => {
                            self.complete(operand)?;
                            self.start_body(variable, is_argument)
                        }
                        Some(_) => return None,
                        None => return self.complete(operand).map(|()| (self.resolver.builder.finish(), mark)),
                    }
                }
            };
        }
    }

    /// Reads `x:` or `x]` after the opening bracket.
    #[inline(always)]
    fn binder(&mut self, operand: Operand, opener: u8) -> Option<Operand> {
        let is_argument = self.expect_argument(operand)?;
        let variable = match self.token()? {
            Token::Name(name) if self.names.fixity(name).is_none() => name,
            Token::Mark(b'_') => Symbol::ANONYMOUS,
            _ => return None,
        };
        let (tag, closer) = match (opener, self.token()?) {
            (b'{', Token::Mark(b':')) => (Tag::Pi(hint(variable)), b'}'),
            (b'[', Token::Mark(b':')) => (Tag::Lam(hint(variable)), b']'),
            (b'[', Token::Mark(b']')) => {
                self.resolver.builder.open(Tag::BareLam(hint(variable)));
                return Some(self.start_body(variable, is_argument));
            }
            _ => return None,
        };
        self.resolver.builder.open(tag);
        self.resolver.frames.push(Frame::Label { is_argument, variable, closer });
        Some(Operand::None)
    }

    #[inline(always)]
    fn start_body(&mut self, variable: Symbol, is_argument: bool) -> Operand {
        self.resolver.bind(variable);
        self.resolver.frames.push(Frame::Body { is_argument });
        Operand::None
    }

    /// Whether the next term is an argument of the operand, which is then open for it.
    #[inline(always)]
    fn expect_argument(&mut self, operand: Operand) -> Option<bool> {
        match operand {
            Operand::None => Some(false),
            Operand::Open => Some(true),
            Operand::Complete => self.open_around_last(Tag::Apply).map(|()| true),
            Operand::Type => None,
        }
    }

    /// Ends the operand, if there is one.
    #[inline(always)]
    fn complete(&mut self, operand: Operand) -> Option<()> {
        if operand == Operand::Open {
            self.resolver.builder.close();
        }
        (operand != Operand::None).then_some(())
    }

    fn open_around_last(&mut self, tag: Tag) -> Option<()> {
        self.moved += self.resolver.builder.open_around_last(tag);
        (self.moved / MOVES_PER_BYTE <= self.at - self.start).then_some(())
    }

    /// Goes to the next byte that is no blank, and gives it.
    #[inline(always)]
    fn skip_blanks(&mut self) -> Option<u8> {
        loop {
            let byte = *self.text.as_bytes().get(self.at)?;
            if !is_blank(byte) {
                return Some(byte);
            }
            self.at += 1;
        }
    }

    #[inline(always)]
    fn token(&mut self) -> Option<Token> {
        let (first, start, bytes) = (self.skip_blanks()?, self.at, self.text.as_bytes());
        self.at += 1;
        if !IS_LETTER[usize::from(first)] {
            return Some(Token::Mark(first));
        }
        self.at += bytes[self.at..].iter().position(|&byte| !IS_LETTER[usize::from(byte)])?;
        Some(match &bytes[start..self.at] {
            b"->" => Token::Arrow,
            b"type" => Token::Type,
            b"=" | b"_" | b"<-" => Token::Mark(first),
            _ => {
                let symbol = self.names.for_parsing().0.intern_at(self.text, Span::new(start, self.at));
                if symbol.index() == self.resolver.depths.len() {
                    self.resolver.depths.push(0);
                }
                Token::Name(symbol)
            }
        })
    }
}

static IS_LETTER: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = is_identifier_byte(byte as u8);
        byte += 1;
    }
    table
};

//! Tokens.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)] // Leaves a token without padding, which is copied piecemeal.
pub(crate) enum Kind {
    Name,
    Type,
    Underscore,
    Arrow,
    BackArrow,
    Equal,
    Colon,
    Period,
    /// A period between two identifiers, which joins them into a qualified name.
    Dot,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Keyword,
    String,
    /// The end of the text, or `%.`.
    End,
    // The rest are mistakes, which the parser reports when it comes to them.
    ControlCharacter,
    StrayPercent,
    UnclosedString,
    UnclosedComment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Kind {
    /// The kind of a word, or of a punctuation mark.
    #[inline]
    pub fn of_spelling(spelling: &[u8]) -> Kind {
        match spelling {
            b"(" => Kind::OpenParen,
            b")" => Kind::CloseParen,
            b"[" => Kind::OpenBracket,
            b"]" => Kind::CloseBracket,
            b"{" => Kind::OpenBrace,
            b"}" => Kind::CloseBrace,
            b":" => Kind::Colon,
            b"." => Kind::Period,
            b"->" => Kind::Arrow,
            b"<-" => Kind::BackArrow,
            b"=" => Kind::Equal,
            b"_" => Kind::Underscore,
            b"type" => Kind::Type,
            _ => Kind::Name,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace)
    }

    pub fn is_opener(self) -> bool {
        matches!(self, Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace)
    }
}

/// Whether the byte can be part of an identifier. Every byte of a non-ASCII character can.
pub const fn is_identifier_byte(byte: u8) -> bool {
    !matches!(byte, 0..=b' ' | 0x7f | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b':' | b'.' | b'%' | b'"')
}

/// Whether the byte only separates tokens.
pub const fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Whether `text` is read as one name, and not as a reserved word or as several tokens.
pub fn is_identifier(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(is_identifier_byte) && Kind::of_spelling(text.as_bytes()) == Kind::Name
}

/// Whether the character looks like a space or like nothing, and yet is read as part of a name.
pub fn is_invisible(character: char) -> bool {
    !character.is_ascii() && character.is_whitespace()
        || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

pub(crate) fn is_upper_case(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase() || first == '_')
}

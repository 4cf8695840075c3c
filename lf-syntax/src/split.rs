//! Cuts a stretch of words and punctuation into tokens, once pest has found the brackets and periods.
//!
//! A loop over the bytes of each word ends in a mispredicted branch. Here the bounds of all tokens are worked out as
//! bit sets, one bit for each byte, and then read off.

use std::ops::Range;

use crate::Span;
use crate::token::{Kind, Token, is_blank, is_identifier_byte, is_visible};

const BLOCK: usize = u64::BITS as usize;

/// The punctuation of the stretch that is being lexed.
pub(crate) struct Splitter {
    /// The bytes that are tokens by themselves, by their offset in the stretch.
    singles: Vec<u64>,
}

impl Splitter {
    /// A splitter for stretches of up to this many bytes.
    pub fn new(length: usize) -> Splitter {
        Splitter { singles: vec![0; length / BLOCK + 1] }
    }

    /// Notes a byte of punctuation. The offset of the stretch's end is allowed, and means nothing.
    #[inline]
    pub fn mark(&mut self, offset: usize) {
        self.singles[offset / BLOCK] |= 1 << (offset % BLOCK);
    }

    /// Adds the tokens of `text[stretch]`, and forgets its marks.
    pub fn split(&mut self, text: &[u8], stretch: Range<usize>, tokens: &mut Vec<Token>) {
        let bytes = &text[stretch.clone()];
        self.singles[bytes.len() / BLOCK] &= !(1 << (bytes.len() % BLOCK));
        let stands_alone = |byte: u8| (byte == b':') | (!is_visible(byte) & !is_blank(byte));
        // The start of a word that runs on from the block before.
        let mut open = None;
        for index in 0..=bytes.len() / BLOCK {
            let base = stretch.start + index * BLOCK;
            let block = &bytes[index * BLOCK..];
            let singles = std::mem::take(&mut self.singles[index]) | select(block, stands_alone);
            let letters = select(block, is_visible) & !singles;
            let after_letter = letters << 1 | u64::from(open.is_some());
            let (mut starts, ends) = (letters & !after_letter | singles, !letters);
            if let Some(start) = open.take_if(|_| ends != 0) {
                tokens.push(token(text, start, base + ends.trailing_zeros() as usize, tokens.last()));
            }
            while starts != 0 {
                let offset = starts.trailing_zeros() as usize;
                starts &= starts - 1;
                if ends >> offset == 0 {
                    open = Some(base + offset);
                    break;
                }
                let length = (ends >> offset).trailing_zeros().max(1) as usize;
                tokens.push(token(text, base + offset, base + offset + length, tokens.last()));
            }
        }
    }
}

/// Which of the first [`BLOCK`] bytes pass the test.
#[inline(always)]
fn select(bytes: &[u8], test: impl Fn(u8) -> bool) -> u64 {
    let mut flags = [0; BLOCK];
    let mut fill = |bytes: &[u8]| flags.iter_mut().zip(bytes).for_each(|(flag, &byte)| *flag = u8::from(test(byte)));
    // A known length lets the loop be vectorised whole.
    match bytes.first_chunk::<BLOCK>() {
        Some(block) => fill(block),
        None => fill(bytes),
    }
    // The product gathers the low bit of each of eight bytes in its top byte.
    let gather = |&eight: &[u8; 8]| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | gather(eight))
}

#[inline(always)]
fn token(text: &[u8], start: usize, end: usize, last: Option<&Token>) -> Token {
    let kind = Kind::of_first_byte(text[start]).unwrap_or_else(|| match &text[start..end] {
        b"." if last.is_some_and(|last| last.kind == Kind::Name && last.span.end as usize == start)
            && text.get(end).is_some_and(|&next| is_identifier_byte(next)) =>
        {
            Kind::Dot
        }
        b"." => Kind::Period,
        word => Kind::of_word(word),
    });
    Token { kind, span: Span::new(start, end) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_do_not_show_in_the_tokens() {
        for (padding, length) in (0..2 * BLOCK).flat_map(|padding| (1..3 * BLOCK).map(move |length| (padding, length)))
        {
            for (ending, kind) in [
                ("", None),
                (" ", None),
                (")", Some(Kind::CloseParen)),
                (":", Some(Kind::Colon)),
                ("\x7f", Some(Kind::ControlCharacter)),
            ] {
                let text = format!("({}{}{ending}", "\t".repeat(padding), "x".repeat(length));
                let (mut splitter, mut tokens) = (Splitter::new(text.len()), Vec::new());
                text.match_indices(['(', ')']).for_each(|(offset, _)| splitter.mark(offset));
                splitter.split(text.as_bytes(), 0..text.len(), &mut tokens);

                let at = |kind, start, length| Token { kind, span: Span::new(start, start + length) };
                let mut expected = vec![at(Kind::OpenParen, 0, 1), at(Kind::Name, 1 + padding, length)];
                expected.extend(kind.map(|kind| at(kind, text.len() - 1, 1)));
                assert_eq!(tokens, expected);
            }
        }
    }
}

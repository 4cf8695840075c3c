//! Identifiers, eight bytes at a time.
//!
//! Most identifiers are short, and a loop over the bytes of each ends in a mispredicted branch. So they are measured,
//! told from reserved words and looked up as integers.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES << 7;

/// A text of at most seven bytes, with its length in the eighth. The top bit is never set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ShortWord(pub u64);

impl ShortWord {
    pub const fn of(text: &[u8]) -> ShortWord {
        let mut bytes = [0; 8];
        bytes.split_at_mut(text.len()).0.copy_from_slice(text);
        bytes[7] = text.len() as u8;
        ShortWord(u64::from_le_bytes(bytes))
    }

    /// The `length` bytes from `start`, if they are few enough.
    #[inline]
    pub fn at(text: &[u8], start: usize, length: usize) -> Option<ShortWord> {
        (length < 8).then(|| ShortWord(eight_bytes(text, start) & ((1 << (8 * length)) - 1) | (length as u64) << 56))
    }
}

/// The bytes from `start`, the first one lowest, with zeros past the end of the text.
#[inline]
fn eight_bytes(text: &[u8], start: usize) -> u64 {
    let rest = &text[start..];
    rest.first_chunk().map_or_else(|| last_bytes(rest), |&bytes| u64::from_le_bytes(bytes))
}

#[cold]
fn last_bytes(rest: &[u8]) -> u64 {
    rest.iter().rev().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte))
}

/// How many bytes from `start`, up to `most`, come before a space or a control character.
#[inline]
pub(crate) fn visible_run(text: &[u8], start: usize, most: usize) -> usize {
    let mut length = 0;
    loop {
        // A byte below `bound` borrows in the subtraction. That can flag later bytes wrongly, but no earlier one.
        let below = |bytes: u64, bound: u8| bytes.wrapping_sub(ONES * u64::from(bound)) & !bytes & HIGH_BITS;
        let bytes = eight_bytes(text, start + length);
        let stops = below(bytes, b' ' + 1) | below(bytes ^ (ONES * 0x7f), 1);
        length += stops.trailing_zeros() as usize / 8;
        if stops != 0 || length >= most {
            return length.min(most);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_ends_at_the_first_invisible_byte() {
        for (filler, byte) in
            [b'!', b'~', 0x80, 0xff].into_iter().flat_map(|filler| (0..=255).map(move |b| (filler, b)))
        {
            for position in 0..18 {
                let mut text = [filler; 18];
                text[position] = byte;
                let expected = if byte <= b' ' || byte == 0x7f { position } else { text.len() };
                assert_eq!(visible_run(&text, 0, text.len()), expected);
                assert_eq!(visible_run(&text, 0, 9), expected.min(9));
            }
        }
    }

    #[test]
    fn a_short_word_is_the_same_wherever_it_stands() {
        for length in 0..8 {
            let (text, word) = (b"abcdefg and more", &b"abcdefg"[..length]);
            assert_eq!(ShortWord::at(text, 0, length), Some(ShortWord::of(word)));
            assert_eq!(ShortWord::at(word, 0, length), Some(ShortWord::of(word)));
        }
        assert_eq!(ShortWord::at(b"abcdefgh", 0, 8), None);
    }
}

//! Between byte offsets and the protocol's positions, whose columns count UTF-16 code units.

use std::ops::Range;

use lsp_types::Position;

/// Bytes between two marks, which bounds the cost of a position on a long line.
const STRIDE: usize = 1024;

/// A text, with the positions of some of its offsets. A line ends with `\n`, `\r\n` or `\r`.
pub struct Lines<'t> {
    text: &'t str,
    marks: Vec<(usize, Position)>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        let mut marks = vec![(0, Position::default())];
        let mut next = STRIDE;
        for (offset, position) in walk(text, marks[0]) {
            if offset >= next {
                marks.push((offset, position));
                next = offset + STRIDE;
            }
        }
        Lines { text, marks }
    }

    pub fn position(&self, offset: usize) -> Position {
        let mark = self.marks[self.marks.partition_point(|mark| mark.0 <= offset) - 1];
        walk(self.text, mark).take_while(|place| place.0 <= offset).last().unwrap_or(mark).1
    }

    pub fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A position beyond its line means the end of that line.
    pub fn offset(&self, position: Position) -> usize {
        let mark = self.marks[self.marks.partition_point(|mark| mark.1 <= position) - 1];
        walk(self.text, mark).take_while(|place| place.1 <= position).last().unwrap_or(mark).0
    }
}

/// Each place from `start` to the end of the text at which a cursor can stand.
fn walk(text: &str, start: (usize, Position)) -> impl Iterator<Item = (usize, Position)> {
    std::iter::successors(Some(start), |&(offset, Position { line, character })| {
        let rest = &text[offset..];
        Some(match rest.chars().next()? {
            '\r' if rest.starts_with("\r\n") => (offset + 2, Position::new(line + 1, 0)),
            '\r' | '\n' => (offset + 1, Position::new(line + 1, 0)),
            other => (offset + other.len_utf8(), Position::new(line, character + other.len_utf16() as u32)),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units_and_every_line_end_counts() {
        let text = format!("{}𝔸λ x\r\ny\rz\n", "é".repeat(2000));
        let lines = Lines::new(&text);
        for (offset, line, column) in [(4000, 0, 2000), (4004, 0, 2002), (4007, 0, 2004), (4010, 1, 0), (4012, 2, 0)] {
            assert_eq!(lines.position(offset), Position::new(line, column));
            assert_eq!(lines.offset(Position::new(line, column)), offset);
        }
    }

    #[test]
    fn positions_outside_the_text_are_clamped() {
        let lines = Lines::new("𝔸b\r\nc");
        assert_eq!(lines.offset(Position::new(0, 99)), 5);
        assert_eq!(lines.offset(Position::new(0, 1)), 0);
        assert_eq!(lines.offset(Position::new(7, 0)), 8);
        assert_eq!(lines.position(99), Position::new(1, 1));
    }
}

//! The texts that have been loaded, and positions in them.

use std::ops::{Index, Range};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lf_elab::{FileId, Place};

use crate::Dialect;

/// The distance in bytes between two landmarks.
const STRIDE: usize = 1 << 10;

/// A line and a column. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Position {
    fn after(mut self, bytes: &[u8]) -> Position {
        for &byte in bytes {
            match byte {
                b'\n' => self = Position { line: self.line + 1, column: 1 },
                0x80..0xc0 => {}
                _ => self.column += 1,
            }
        }
        self
    }
}

/// One loaded text.
#[derive(Debug)]
pub struct Source {
    path: PathBuf,
    text: String,
    dialect: Dialect,
    /// The position of every [`STRIDE`]th byte, so that finding one takes constant time however long the lines are.
    landmarks: OnceLock<Vec<Position>>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// The path or name that it was loaded under.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text, as UTF-8 without a byte order mark. Spans count its bytes.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The language that it was read in.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Where the byte at `offset` lies.
    pub fn position(&self, offset: usize) -> Position {
        let (bytes, offset) = (self.text.as_bytes(), offset.min(self.text.len()));
        let landmarks = self.landmarks.get_or_init(|| {
            let mut landmarks = vec![Position { line: 1, column: 1 }];
            for (index, chunk) in bytes.chunks(STRIDE).enumerate() {
                landmarks.push(landmarks[index].after(chunk));
            }
            landmarks
        });
        landmarks[offset / STRIDE].after(&bytes[offset - offset % STRIDE..offset])
    }

    /// The bytes of the line that a [`Position`] names, without its line end.
    pub(crate) fn line(&self, line: usize) -> Range<usize> {
        let later = || self.text.match_indices('\n').map(|(end, _)| end as u32 + 1);
        let starts = self.line_starts.get_or_init(|| [0].into_iter().chain(later()).collect());
        let (start, end) =
            (starts[line - 1] as usize, starts.get(line).map_or(self.text.len(), |&next| next as usize - 1));
        start..if self.text[start..end].ends_with('\r') { end - 1 } else { end }
    }

    /// The nearest range to a place's that can slice the text.
    pub(crate) fn range(&self, place: Place) -> Range<usize> {
        let start = self.text.floor_char_boundary(place.span.start as usize);
        start..self.text.ceil_char_boundary(place.span.end as usize).max(start)
    }
}

/// Every text of a session. Index it by a [`FileId`].
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<Source>>);

impl Sources {
    /// The texts in the order in which they were read.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (FileId, &Arc<Source>)> + ExactSizeIterator {
        self.0.iter().enumerate().map(|(index, source)| (FileId(index as u32), source))
    }

    /// What is written at a place.
    pub fn text(&self, place: Place) -> &str {
        let source = &self[place.file];
        &source.text[source.range(place)]
    }

    pub(crate) fn add(&mut self, path: PathBuf, text: String, dialect: Dialect) -> FileId {
        self.0.push(Arc::new(Source { path, text, dialect, landmarks: OnceLock::new(), line_starts: OnceLock::new() }));
        FileId(self.0.len() as u32 - 1)
    }
}

impl Index<FileId> for Sources {
    type Output = Arc<Source>;

    fn index(&self, file: FileId) -> &Arc<Source> {
        &self.0[file.0 as usize]
    }
}

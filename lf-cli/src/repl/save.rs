//! Appending to a file, in the way that it is written.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;

use lf_report::{decode, encode_like};

/// What is to be added to a file, and the text that it then has.
pub struct Addition {
    bytes: Vec<u8>,
    pub whole: String,
}

impl Addition {
    /// Keeps the file's encoding and line ends.
    pub fn new(path: &Path, lines: &str) -> Result<Addition, String> {
        let old = if path.is_file() { std::fs::read(path).map_err(|error| error.to_string())? } else { Vec::new() };
        let before = decode(old.clone());
        if !lf_ide::is_open_ended(&before) {
            return Err("it ends inside a declaration or a comment, or after `%.`".into());
        }
        let gap = if before.is_empty() { "" } else { "\n" };
        let added = format!("{gap}{lines}").replace('\n', if before.contains("\r\n") { "\r\n" } else { "\n" });
        let whole = format!("{before}{added}");
        let bytes = encode_like(&old, &before, &whole).filter(|bytes| decode(bytes.clone()) == whole);
        let bytes = bytes.ok_or("its encoding lacks a character that was entered, or it has bytes that are no text")?;
        Ok(Addition { bytes: bytes[old.len()..].to_vec(), whole })
    }

    pub fn append_to(&self, path: &Path) -> io::Result<()> {
        OpenOptions::new().create(true).append(true).open(path)?.write_all(&self.bytes)
    }
}

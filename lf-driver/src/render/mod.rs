//! Messages as text.

mod excerpt;
mod human;
mod json;

use crate::{Diagnostic, Severity, Sources};

/// The forms that a message can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// With excerpts of the source.
    Human,
    /// As [`Format::Human`], in a terminal's colours.
    Coloured,
    /// One line: `file:line:column: severity: message`.
    Short,
    /// One line: a JSON object.
    Json,
}

impl Diagnostic {
    /// The message as text that ends with a newline. It holds none of the input's control characters.
    pub fn render(&self, sources: &Sources, format: Format) -> String {
        match format {
            Format::Json => json::render(self, sources),
            Format::Human | Format::Coloured => human::render(self, sources, format == Format::Coloured),
            Format::Short => {
                let place = self.place().map_or("lf".into(), |place| sources.describe(place));
                format!("{}\n", escape(&format!("{place}: {}: {}", self.severity.class(), self.message)))
            }
        }
    }
}

impl Severity {
    /// The nearest of the three severities that tools know.
    fn class(self) -> &'static str {
        match self {
            Severity::Error | Severity::Unreadable => "error",
            Severity::Undecided | Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

impl Sources {
    /// `file:line:column`.
    pub fn describe(&self, place: crate::Place) -> String {
        let source = &self[place.file];
        let position = source.position(place.span.start as usize);
        format!("{}:{}:{}", source.path().display(), position.line, position.column)
    }
}

/// The text with a visible sign for each character that could command a terminal or reorder a line.
pub fn escape(text: &str) -> String {
    text.chars().map(visible).collect()
}

fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or_default(),
        '\u{7f}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

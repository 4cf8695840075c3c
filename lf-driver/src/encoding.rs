//! From a file's bytes to its text.

/// The text of a file, whose lines end with LF or CR LF.
pub fn decode(bytes: Vec<u8>) -> String {
    let text = characters(bytes);
    // Where most lines end with CR alone, a comment would otherwise hide the rest of the file.
    let lone_returns = text.match_indices('\r').filter(|&(at, _)| !text[at..].starts_with("\r\n")).count();
    if lone_returns > 0 && lone_returns > text.matches('\n').count() {
        return text.split("\r\n").map(|lines| lines.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n");
    }
    text
}

/// Reads UTF-8 or UTF-16, and drops a byte order mark. A byte that is not valid UTF-8 is read as Latin-1.
fn characters(mut bytes: Vec<u8>) -> String {
    match bytes[..] {
        [0xff, 0xfe, ..] => return utf16(&bytes[2..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => return utf16(&bytes[2..], u16::from_be_bytes),
        [1..=255, 0, 1..=255, 0, ..] => return utf16(&bytes, u16::from_le_bytes),
        [0, 1..=255, 0, 1..=255, ..] => return utf16(&bytes, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let mut text = String::with_capacity(error.as_bytes().len());
        for chunk in error.as_bytes().utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().copied().map(char::from));
        }
        text
    })
}

/// What is not UTF-16 becomes a control character, which only a comment may hold, so no two names become one.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    const SUBSTITUTE: char = '\u{1a}';
    let (pairs, odd) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit)).map(|read| read.unwrap_or(SUBSTITUTE));
    characters.chain(odd.iter().map(|_| SUBSTITUTE)).collect()
}

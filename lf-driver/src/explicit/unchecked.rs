//! Reads a file of explicit LF without the kernel, for the verifier.

use lf_elab::FileId;

use super::read::{Item, Reader};
use crate::{Session, reading};

/// Adds the file's declarations to the session's unchecked ones. Only syntax and scope can be found wrong.
pub(crate) fn load_unchecked(session: &mut Session, file: FileId) {
    let source = session.sources[file].clone();
    let (mut reader, mut parser) = (Reader::new(file), reading::parser(source.text(), 0, &session.options));
    loop {
        let batch = reader.batch(&mut parser, &mut session.names, &mut session.explicit, &session.sources);
        if batch.items.is_empty() {
            return;
        }
        session.unchecked.get_or_insert_default().extend(batch.declarations);
        for item in batch.items {
            if let Item::Message(diagnostic) = item {
                session.report(*diagnostic);
            }
        }
    }
}

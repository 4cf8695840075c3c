//! Loads files of the Twelf dialect, and `.cfg` lists.

use std::path::Path;

use lf_elab::FileId;

use crate::{Diagnostic, Session};

/// Checks a text of the Twelf dialect.
pub(crate) fn load(session: &mut Session, _file: FileId) {
    session.report(Diagnostic::undecided("not-checked", "the Twelf dialect is not checked"));
}

/// Checks the files of a `.cfg` list.
pub(crate) fn load_list(session: &mut Session, _list: &Path) {
    session.report(Diagnostic::undecided("not-checked", "`.cfg` lists are not checked"));
}

/// Checks the files that `list` names before `file`.
pub(crate) fn load_files_before(session: &mut Session, list: &Path, _file: &Path) {
    load_list(session, list);
}

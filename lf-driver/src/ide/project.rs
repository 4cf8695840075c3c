//! Finds the list that a file belongs to, and reads the files in its order.

use std::path::{Path, PathBuf};

use lf_elab::FileId;

use super::{Point, Report};
use crate::session::identity;
use crate::twelf::list::{self, expand, is_list, lists_in};
use crate::{Diagnostic, Dialect, Session, Source, Sources};

/// How many folders are searched for a list: the file's own, and those around it.
const FOLDERS_SEARCHED: usize = 4;

/// A file and the others that it is loaded with, as they are now.
pub struct Project {
    /// The lists, then the files of declarations in order.
    pub sources: Sources,
    /// The file that was asked for, unless reading stopped before it.
    pub file: Option<FileId>,
    /// The first file of declarations.
    pub(super) first: FileId,
    /// Why reading stopped.
    pub(super) unreadable: Vec<Diagnostic>,
}

impl Project {
    /// Reads what loading `path` with its list as `--config` would, and if asked the list's later files.
    pub(super) fn read(blank: &Session, path: &Path, with_later_files: bool) -> Project {
        let mut scout = blank.clone();
        let config = if is_list(path) { Some(path.into()) } else { list_for(blank, path) };
        let listed = config.as_ref().map(|config| expand(&mut scout, config)).unwrap_or_default();
        let usual = if config.is_some() { Dialect::Twelf } else { Dialect::of(path) };
        let dialect = blank.options.dialect.unwrap_or(usual);
        let first = FileId(scout.sources.iter().len() as u32);
        let mut file = Some(FileId(0)).filter(|_| is_list(path) && first.0 > 0);

        let unlisted = (!is_list(path)).then(|| (path.to_owned(), None));
        let mut reached = rustc_hash::FxHashSet::default();
        for (next, named) in listed.into_iter().map(|list::Listed { path, place }| (path, Some(place))).chain(unlisted)
        {
            let known_as = identity(&next);
            let is_wanted = known_as == path;
            if scout.is_cut_short || !reached.insert(known_as) {
                continue;
            }
            let read = scout.read(&next, dialect, named);
            if is_wanted {
                file = read;
                if !with_later_files {
                    break;
                }
            }
        }
        Project { unreadable: scout.take_diagnostics(), sources: scout.sources, file, first }
    }

    /// The files of declarations, in order.
    pub(super) fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (self.first.0..self.end().file.0).map(FileId)
    }

    /// The file that was asked for, if it holds declarations.
    pub(super) fn declaring_file(&self) -> Option<FileId> {
        self.file.filter(|&file| file >= self.first)
    }

    pub(super) fn end(&self) -> Point {
        Point::start_of(FileId(self.sources.iter().len() as u32))
    }

    /// Whether a session that has come to `point` in `old` is as it would be in this project's texts.
    pub(super) fn agrees_before(&self, old: &Sources, point: Point) -> bool {
        let alike = |old: &Source, new: &Source| old.path() == new.path() && old.dialect() == new.dialect();
        let mut pairs = old.iter().zip(self.sources.iter()).map(|((_, old), (_, new))| (old, new));
        // Whether a period ends a declaration depends on the byte after it.
        let read = ..point.offset + 1;
        (0..point.file.0).all(|_| pairs.next().is_some_and(|(old, new)| alike(old, new) && old.text() == new.text()))
            && (point.offset == 0
                || pairs.next().is_some_and(|(old, new)| {
                    alike(old, new) && old.text().as_bytes().get(read) == new.text().as_bytes().get(read)
                }))
    }

    pub(super) fn is_whole_and_same_as(&self, report: &Report) -> bool {
        self.unreadable.is_empty()
            && report.sources.iter().len() == self.sources.iter().len()
            && self.agrees_before(&report.sources, self.end())
    }
}

/// The nearest list that names the file. If other lists include that one, the outermost, which has all that it needs.
fn list_for(blank: &Session, path: &Path) -> Option<PathBuf> {
    if blank.options.config.is_some() {
        return blank.options.config.clone();
    }
    let mut found: Option<PathBuf> = None;
    for list in path.ancestors().skip(1).take(FOLDERS_SEARCHED).flat_map(lists_in) {
        let mut scout = blank.clone();
        let files = expand(&mut scout, &list);
        let is_better = match &found {
            None => files.iter().any(|file| identity(&file.path) == path),
            Some(inner) => scout.sources.iter().any(|(_, read)| identity(read.path()) == identity(inner)),
        };
        if is_better {
            found = Some(list);
        }
    }
    found
}

//! Finds the list that a file belongs to, and reads the files in its order.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use lf_driver::files::{Files, Listed, SourceReader, is_list, lists_in};
use lf_driver::{Diagnostic, Dialect, FileId, Source, Sources};
use lf_report::files::Stamp;
use rustc_hash::FxHashSet;

use crate::workspace::{Memory, Workspace, lock};

/// How many folders are searched for a list: the file's own, and those around it.
const FOLDERS_SEARCHED: usize = 4;

/// A place between two declarations. The end of a file is the start of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Point {
    pub file: FileId,
    pub offset: usize,
}

impl Point {
    pub fn start_of(file: FileId) -> Point {
        Point { file, offset: 0 }
    }

    pub fn end_of(file: FileId) -> Point {
        Point::start_of(FileId(file.0 + 1))
    }
}

/// A file and the others that it is loaded with, as they are now.
pub struct Project {
    /// The lists, then the files of declarations in order.
    pub sources: Sources,
    /// The file that was asked for, unless reading stopped before it.
    pub file: Option<FileId>,
    /// The [identity](Files::identity) of the path that was asked for.
    pub(crate) path: PathBuf,
    /// The first file of declarations.
    pub(crate) first: FileId,
    /// Why reading stopped.
    pub(crate) unreadable: Vec<Diagnostic>,
    pub(crate) memory: Arc<Memory>,
}

/// What was last found at a path. It holds for as long as the file has the same stamp.
#[derive(Clone, Default)]
pub(crate) struct KnownFile {
    stamp: Option<Stamp>,
    identity: PathBuf,
    /// Its text as it was last read, from a buffer or not.
    source: Weak<Source>,
    /// Whether that is the saved text that has this stamp.
    is_saved: bool,
}

impl Workspace {
    /// Reads the file and all the others of its list. One that `config` does not list comes after those that it does.
    pub fn project(&self, path: &Path) -> Project {
        let (files, options, path) = (&self.files, self.blank.options(), self.files.identity(path));
        let (mut read, mut sources) = (Sources::default(), Sources::default());
        let mut reader = SourceReader::new(files, options.max_input, &mut read);
        let config = if is_list(&path) { Some(path.clone()) } else { self.list_for(&path) };
        let listed = config.map(|config| reader.expand(&config)).unwrap_or_default();
        let first = FileId(reader.sources.iter().len() as u32);
        let mut file = Some(FileId(0)).filter(|_| is_list(&path) && first.0 > 0);

        // The reader keeps only the lists, since its messages quote them.
        let lists = reader.sources.clone();
        lists.iter().for_each(|(_, list)| _ = sources.push(list.clone()));
        let listed = listed.into_iter().map(|Listed { path, place }| (path, Dialect::Twelf, Some(place)));
        let unlisted = (!is_list(&path)).then(|| (path.clone(), Dialect::of(&path), None));
        let mut reached = FxHashSet::default();
        for (next, dialect, named) in listed.chain(unlisted) {
            let (known, dialect) = (self.look_up(&next), options.dialect.unwrap_or(dialect));
            if !reader.failures.is_empty() || !reached.insert(known.identity.clone().into_os_string()) {
                continue;
            }
            let is_wanted = known.identity == path;
            let read = || {
                let file = reader.read(&next, dialect, named)?;
                Some(std::mem::replace(reader.sources, lists.clone())[file].clone())
            };
            let pushed = self.current_text(&next, known, dialect, read).map(|source| sources.push(source));
            file = pushed.filter(|_| is_wanted).or(file);
        }
        Project { unreadable: reader.failures, sources, file, path, first, memory: self.memory.clone() }
    }

    fn look_up(&self, path: &Path) -> KnownFile {
        let (stamp, mut files) = (self.files.stamp(path), lock(&self.memory.files));
        let known = files.entry(path.into()).or_default();
        if stamp.is_none() || stamp != known.stamp {
            (known.stamp, known.identity, known.is_saved) = (stamp, self.files.identity(path), false);
        }
        known.clone()
    }

    /// The file is read only if it may have changed. Equal texts are one copy, so a long list is never held twice.
    fn current_text(
        &self,
        path: &Path,
        known: KnownFile,
        dialect: Dialect,
        read: impl FnOnce() -> Option<Arc<Source>>,
    ) -> Option<Arc<Source>> {
        let old = known.source.upgrade().filter(|old| old.dialect() == dialect);
        let is_saved = !self.files.has_text_for(&known.identity);
        if is_saved && known.is_saved && old.is_some() {
            return old;
        }
        let new = read()?;
        let source = old.filter(|old| old.text() == new.text()).unwrap_or(new);
        lock(&self.memory.files).insert(path.into(), KnownFile { source: Arc::downgrade(&source), is_saved, ..known });
        Some(source)
    }

    /// The nearest list that names the file. If other lists include that one, the outermost, which has all that it needs.
    fn list_for(&self, path: &Path) -> Option<PathBuf> {
        let (files, options) = (&self.files, self.blank.options());
        if options.config.is_some() {
            return options.config.clone();
        }
        let mut found: Option<PathBuf> = None;
        for list in path.ancestors().skip(1).take(FOLDERS_SEARCHED).flat_map(|folder| lists_in(files, folder)) {
            let mut sources = Sources::default();
            let listed = SourceReader::new(files, options.max_input, &mut sources).expand(&list);
            let is_better = match found.as_ref().map(|inner| files.identity(inner)) {
                None => listed.iter().any(|it| it.path == path) || listed.iter().any(|it| self.is(&it.path, path)),
                Some(inner) => sources.iter().any(|(_, read)| self.is(read.path(), &inner)),
            };
            if is_better {
                found = Some(list);
            }
        }
        found
    }

    fn is(&self, path: &Path, identity: &Path) -> bool {
        self.look_up(path).identity == identity
    }
}

impl Project {
    /// The files of declarations, in order.
    pub(crate) fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (self.first.0..self.end().file.0).map(FileId)
    }

    /// The file that was asked for, if it holds declarations.
    pub(crate) fn declaring_file(&self) -> Option<FileId> {
        self.file.filter(|&file| file >= self.first)
    }

    pub(crate) fn end(&self) -> Point {
        Point::start_of(FileId(self.sources.iter().len() as u32))
    }

    pub(crate) fn bytes_before(&self, point: Point) -> usize {
        (self.first.0..point.file.0).map(|file| self.sources[FileId(file)].text().len()).sum::<usize>() + point.offset
    }

    /// Whether a session that has come to `point` in `old` is as it would be in this project's texts.
    pub(crate) fn agrees_before(&self, old: &Sources, point: Point) -> bool {
        let alike = |old: &Source, new: &Source| old.path() == new.path() && old.dialect() == new.dialect();
        let same = |(old, new)| Arc::ptr_eq(old, new) || alike(old, new) && old.text() == new.text();
        let mut pairs = old.iter().zip(self.sources.iter()).map(|((_, old), (_, new))| (old, new));
        // Whether a period ends a declaration depends on the byte after it.
        let read = ..point.offset + 1;
        (0..point.file.0).all(|_| pairs.next().is_some_and(same))
            && (point.offset == 0
                || pairs.next().is_some_and(|(old, new)| {
                    alike(old, new) && old.text().as_bytes().get(read) == new.text().as_bytes().get(read)
                }))
    }

    pub(crate) fn is_same_as(&self, old: &Sources) -> bool {
        old.iter().len() == self.sources.iter().len() && self.agrees_before(old, self.end())
    }
}

//! Which files are loaded: `.cfg` lists, folders, and `--config`.

use std::path::{Component, Path, PathBuf};

use lf_elab::{FileId, Place};
use lf_syntax::Span;
use rustc_hash::FxHashSet;

use crate::session::identity;
use crate::{Diagnostic, Dialect, Session, Verdict};

/// The list that a folder stands for.
const DEFAULT_LIST: &str = "sources.cfg";
/// How many lists in one folder are searched for a file.
const LISTS_SEARCHED: usize = 64;

/// A file that a list names.
pub(crate) struct Listed {
    pub path: PathBuf,
    /// Where it is named.
    pub place: Place,
}

pub(crate) fn is_list(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "cfg")
}

/// Checks a file, a list or a folder, after the files that `--config` names before it.
pub(crate) fn load_path(session: &mut Session, path: &Path) {
    if !load_config(session, Some(path)) {
        return;
    }
    if path.is_dir() || is_list(path) {
        let files = expand(session, path);
        load_listed(session, &files);
        return;
    }
    let is_configured = session.options.config.is_some();
    let usual = if is_configured { Dialect::Twelf } else { Dialect::of(path) };
    let dialect = session.options.dialect.unwrap_or(usual);
    if dialect == Dialect::Twelf && !session.twelf.reached.insert(identity(path)) {
        return;
    }
    if let Some(file) = session.read(path, dialect, None) {
        session.twelf.alone = (!is_configured).then_some(file);
        session.check(file);
        session.twelf.alone = None;
    }
}

/// Checks the files of `--config` up to `path`, or all if it is not among them. Tells whether all could be read.
pub(crate) fn load_config(session: &mut Session, path: Option<&Path>) -> bool {
    let Some(config) = session.options.config.clone() else { return true };
    let (mut files, target) = (expand(session, &config), path.map(identity));
    files.truncate(files.iter().position(|file| Some(identity(&file.path)) == target).unwrap_or(files.len()));
    load_listed(session, &files)
}

/// Stops at a file that cannot be read, since the later ones build on it. Tells whether there was none.
fn load_listed(session: &mut Session, files: &[Listed]) -> bool {
    let dialect = session.options.dialect.unwrap_or(Dialect::Twelf);
    let load = |session: &mut Session, Listed { path, place }: &Listed| {
        !session.twelf.reached.insert(identity(path))
            || session.read(path, dialect, Some(*place)).map(|file| session.check(file)).is_some()
    };
    session.summary.verdict() != Verdict::Unreadable
        && session.with_threads(|session| {
            files.iter().all(|file| load(session, file) && !session.options.limits.cancel.is_raised())
        })
}

/// The files of a list or a folder in order, with those of the lists that it names. A list is read once.
pub(crate) fn expand(session: &mut Session, list: &Path) -> Vec<Listed> {
    let list = if list.is_dir() { list.join(DEFAULT_LIST) } else { list.into() };
    let mut lists = FxHashSet::from_iter([identity(&list)]);
    let (mut pending, mut files) = (entries(session, &list, None), Vec::new());
    while let Some(entry) = pending.pop() {
        if !is_list(&entry.path) {
            files.push(entry);
        } else if lists.insert(identity(&entry.path)) {
            pending.extend(entries(session, &entry.path, Some(entry.place)));
        }
    }
    files
}

/// What one list names, the last first: the first word of each line that is no comment.
fn entries(session: &mut Session, list: &Path, named: Option<Place>) -> Vec<Listed> {
    let Some(file) = session.read(list, Dialect::Twelf, named) else { return Vec::new() };
    let (text, folder) = (session.sources[file].text(), list.parent().unwrap_or(Path::new("")));
    let words = text.lines().rev().filter_map(|line| line.split_ascii_whitespace().next());
    let entry = |word: &str| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        Listed { path: tidy(&folder.join(word)), place: Place { file, span: Span::new(start, start + word.len()) } }
    };
    words.filter(|word| !word.starts_with('%')).map(entry).collect()
}

/// Resolves `.` and `..` in the text of a path, as Twelf does.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            _ => tidied.push(component),
        }
    }
    tidied
}

/// The lists in a folder, with `sources.cfg` first.
pub(crate) fn lists_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let paths = entries.map(|entry| folder.join(entry.file_name()));
    let mut lists: Vec<PathBuf> = paths.filter(|path| is_list(path) && path.is_file()).collect();
    lists.sort_by_key(|list| (!list.ends_with(DEFAULT_LIST), list.clone()));
    lists.truncate(LISTS_SEARCHED);
    lists
}

/// A list in the folder of `path` that names other files before it; `sources.cfg` if that does.
fn list_beside(session: &Session, path: &Path) -> Option<PathBuf> {
    let (mut quiet, target) = (Session::new(session.options.clone()), identity(path));
    lists_in(path.parent()?).into_iter().find(|list| {
        expand(&mut quiet, list).iter().position(|file| identity(&file.path) == target).is_some_and(|at| at > 0)
    })
}

/// Adds to the message on an undeclared name of `file` that it may be meant to follow other files.
pub(crate) fn suggest_config(session: &Session, file: FileId, mut diagnostic: Diagnostic) -> Diagnostic {
    let path = session.sources[file].path();
    let Some(list) = list_beside(session, path) else { return diagnostic };
    let (list, path) = (list.display(), path.display());
    let fact = diagnostic.message.split("; did you mean").next().unwrap_or_default();
    diagnostic.message = format!("{fact}; `{list}` lists this file after others, which `--config {list}` loads first");
    diagnostic.help(format!("run `lf check --config {list} {path}`, or check all of it with `lf check {list}`"))
}

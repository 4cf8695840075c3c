//! The texts that an editor has, and the work that has been done on them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lf_driver::files::{Disk, Files, Overlay, lists_in};
use lf_driver::{Options, Session};
use rustc_hash::FxHashMap;

use crate::lending::Runs;
use crate::project::KnownFile;
use crate::report::Report;
use crate::scope::KeptScope;

/// Options and buffers. A clone is a snapshot of the buffers, which another thread can ask; all clones share their work.
///
/// To stop the work of all, raise the flag in the options' limits. Lower it only when every call has returned.
#[derive(Clone)]
pub struct Workspace {
    /// Has the options, and has loaded nothing.
    pub(crate) blank: Arc<Session>,
    pub(crate) files: Overlay,
    pub(crate) memory: Arc<Memory>,
}

/// Each thing here carries the texts that it was made from, and serves whoever has the same. So nothing is ever
/// invalidated: what is stale is not chosen.
#[derive(Default)]
pub(crate) struct Memory {
    /// The runs of some lists, the latest last.
    pub runs: Mutex<Vec<(PathBuf, Arc<Runs>)>>,
    /// The last report on each of some files, the latest last.
    pub reports: Mutex<Vec<(PathBuf, Arc<Report>)>>,
    pub scope: Mutex<Option<KeptScope>>,
    pub files: Mutex<FxHashMap<OsString, KnownFile>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Workspace {
    /// Over the machine's files. Without `options.config`, each file's list is looked for.
    pub fn new(options: Options) -> Workspace {
        Workspace::with_files(options, Arc::new(Disk))
    }

    /// Over any files.
    pub fn with_files(options: Options, files: Arc<dyn Files>) -> Workspace {
        Workspace { blank: Arc::new(Session::new(options)), files: Overlay::new(files), memory: Arc::default() }
    }

    /// Has `text` stand for the file from now on.
    pub fn set_buffer(&mut self, path: &Path, text: impl Into<Arc<str>>) {
        self.files.insert(path, text.into());
    }

    /// Frees the memory of earlier checks.
    pub fn forget_work(&self) {
        lock(&self.memory.runs).clear();
        *lock(&self.memory.scope) = None;
        lock(&self.memory.reports).clear();
    }

    /// The list that the options name, or else those in a folder.
    pub fn lists_in(&self, folder: &Path) -> Vec<PathBuf> {
        self.blank.options().config.clone().map_or_else(|| lists_in(&self.files, folder), |config| vec![config])
    }
}

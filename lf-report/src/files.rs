//! Where texts come from: the disk, an editor's buffers, or whatever else implements [`Files`].

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

/// The coarsest times that a file system keeps. A file that is younger could change again and keep its stamp.
const TIME_GRAIN: Duration = Duration::from_secs(2);

/// All that a session asks of a file system.
pub trait Files: Send + Sync {
    /// The bytes of a file. If they are more than `limit`, the error is [`ErrorKind::FileTooLarge`].
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>>;

    /// The files in a folder, as paths that start with its own. `None` if it is no folder.
    fn files_in(&self, folder: &Path) -> Option<Vec<PathBuf>>;

    /// A path that is the same for all names of one file, whether or not it exists.
    fn identity(&self, path: &Path) -> PathBuf;

    /// Something that differs once the saved file at this path has changed. `None` if there is no telling.
    fn stamp(&self, _: &Path) -> Option<Stamp> {
        None
    }
}

/// A file's size, its times, and on Unix its inode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    size: u64,
    times: [Option<SystemTime>; 2],
    inode: Option<(u64, u64)>,
}

impl Stamp {
    /// That of a file on the [`Disk`], if it exists.
    pub fn of(path: &Path) -> Option<Stamp> {
        let file = path.metadata().ok()?;
        #[cfg(unix)]
        let (changed, inode) = {
            use std::os::unix::fs::MetadataExt;
            let changed = Duration::new(file.ctime().max(0) as u64, file.ctime_nsec() as u32);
            (SystemTime::UNIX_EPOCH.checked_add(changed), Some((file.dev(), file.ino())))
        };
        #[cfg(not(unix))]
        let (changed, inode) = (file.created().ok(), None);
        Some(Stamp { size: file.len(), times: [file.modified().ok(), changed], inode })
    }
}

/// The machine's file system.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        read_up_to(&file, usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX), limit)
    }

    fn files_in(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        let entries = Path::new(".").join(folder).read_dir().ok()?.flatten();
        let files = entries.filter(|it| it.file_type().is_ok_and(|kind| kind.is_file()) || it.path().is_file());
        Some(files.map(|file| folder.join(file.file_name())).collect())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let is_old = |time: SystemTime| time.elapsed().is_ok_and(|age| age > TIME_GRAIN);
        Stamp::of(path).filter(|stamp| stamp.times.into_iter().flatten().max().is_some_and(is_old))
    }
}

/// The [`Files::identity`] of a path on the [`Disk`].
pub fn identity(path: &Path) -> PathBuf {
    let unsaved = || Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(unsaved).or_else(|| std::path::absolute(path).ok()).unwrap_or_else(|| path.into())
}

/// All that `reader` gives, which is said to be `size` bytes, unless it is more than `limit`.
pub fn read_up_to(reader: impl Read, size: usize, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if size <= limit {
        bytes.reserve(size);
        reader.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len()) > limit { Err(ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

/// Texts that stand for some files, as an editor's unsaved buffers do, over other files.
#[derive(Clone)]
pub struct Overlay {
    below: Arc<dyn Files>,
    texts: FxHashMap<PathBuf, Arc<str>>,
}

impl Overlay {
    pub fn new(below: Arc<dyn Files>) -> Overlay {
        Overlay { below, texts: FxHashMap::default() }
    }

    /// Has `text` stand for the file from now on.
    pub fn insert(&mut self, path: &Path, text: Arc<str>) {
        self.texts.insert(self.identity(path), text);
    }

    /// Whether a text stands for the file that has this [identity](Files::identity).
    pub fn has_text_for(&self, identity: &Path) -> bool {
        self.texts.contains_key(identity)
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        match self.texts.get(&self.identity(path)) {
            Some(text) => read_up_to(text.as_bytes(), text.len(), limit),
            None => self.below.read(path, limit),
        }
    }

    fn files_in(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        self.below.files_in(folder)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.below.identity(path)
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        self.below.stamp(path)
    }
}

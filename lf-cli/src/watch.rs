//! `lf check --watch`.
//!
//! Files are polled by path. That costs little for one development, and needs no special case for a file that is
//! saved by renaming another, is missing for now, or lies on a network drive.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use lf_driver::files::{Disk, Files};
use lf_driver::{Cancel, Diagnostic, Listener, Session, Source, Sources, Verdict};
use lf_report::files::Stamp;

use crate::flags::Flags;
use crate::output::{self, MessageFormat, Output};
use crate::progress;

const INTERVAL: Duration = Duration::from_millis(100);
/// Saving can take several steps, between which the file is missing or cut short.
const SETTLING: Duration = Duration::from_millis(50);
const CLEAR_SCREEN: &str = "\x1b[H\x1b[2J";

/// One check, and the state of each file when it was read.
struct Round {
    output: Output,
    cancel: Cancel,
    files: Mutex<Vec<(PathBuf, Option<Stamp>)>>,
}

impl Round {
    fn files(&self) -> MutexGuard<'_, Vec<(PathBuf, Option<Stamp>)>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_for_change(&self) -> PathBuf {
        loop {
            thread::sleep(INTERVAL);
            if let Some((path, _)) = self.files().iter().find(|(path, stamp)| Stamp::of(path) != *stamp) {
                return path.clone();
            }
        }
    }
}

impl Listener for Round {
    fn diagnostic(&self, diagnostic: &Diagnostic, sources: &Sources) {
        if !self.cancel.is_raised() {
            self.output.diagnostic(diagnostic, sources);
        }
    }

    fn progress(&self, source: &Arc<Source>, offset: usize) {
        self.output.progress(source, offset);
    }
}

impl Files for Round {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        self.files().push((path.to_owned(), Stamp::of(path)));
        Disk.read(path, limit)
    }

    fn files_in(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        Disk.files_in(folder)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }
}

pub fn run(flags: &Flags, paths: &[PathBuf]) -> Verdict {
    if paths.iter().any(|path| path == Path::new("-")) {
        return output::misuse("standard input cannot be watched");
    }
    let is_screen = flags.message_format == MessageFormat::Human && progress::has_screen();
    let mut changed = None::<PathBuf>;
    loop {
        let news = changed.map(|path| format!("{} changed\n", lf_report::escape(&path.to_string_lossy())));
        output::remark(&format!("{}{}", if is_screen { CLEAR_SCREEN } else { "" }, news.unwrap_or_default()));
        let options = flags.options();
        let (output, cancel) = (Output::new(flags.message_format), options.limits.cancel.clone());
        let round = Arc::new(Round { output, cancel, files: Mutex::default() });
        let watcher = thread::spawn({
            let round = round.clone();
            move || {
                let path = round.wait_for_change();
                round.cancel.raise();
                path
            }
        });
        let mut session = Session::new(options);
        session.set_listener(round.clone());
        session.set_files(round.clone());
        flags.load_paths(&mut session, paths);
        if !round.cancel.is_raised() {
            round.output.timings(&session);
            round.output.summary(session.summary());
        }
        drop(session);
        changed = watcher.join().ok();
        thread::sleep(SETTLING);
    }
}

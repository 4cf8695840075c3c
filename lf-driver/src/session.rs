//! A signature that grows as files are loaded.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lf_check::Checker;
use lf_core::{Const, Definition};
use lf_elab::Names;
use lf_elab::twelf::Reconstructor;
use lf_report::{Diagnostic, Dialect, Sources};
use lf_syntax::{Declaration, FileId, Parser, Place, SyntaxError};
use rustc_hash::FxHashSet;

use crate::files::{Disk, Files, Listed, Overlay, SourceReader, is_list};
use crate::options::Options;
use crate::reporter::{Listener, LoneFile, Reporter};
use crate::stages::Loading;
use crate::stages::certify::Certified;
use crate::stages::explicit::{self, Explicit};
use crate::stages::twelf::{Twelf, TwelfLoader};
use crate::summary::{Summary, Timing, Verdict};
use crate::threads::{Threads, has_threads};
use crate::wording::View;

/// Less text than this is checked sooner than threads are started.
const SMALLEST_SHARED_TEXT: usize = 32 << 10;

/// One signature, with its sources and its messages.
///
/// Each load goes on from the one before. A clone is a checkpoint: it shares the texts, and nothing that changes.
#[derive(Clone)]
pub struct Session {
    pub(crate) options: Options,
    files: Overlay,
    threads: Threads,
    pub(crate) sources: Sources,
    /// The files that are loaded only once, and have been.
    reached: FxHashSet<PathBuf>,
    /// Whether some text could not be read.
    is_cut_short: bool,
    /// Numbers the constants as `checker` does, between loads.
    pub(crate) names: Names,
    pub(crate) checker: Checker,
    /// How many of its constants the summary has taken into account.
    judged: usize,
    pub(crate) explicit: Explicit,
    pub(crate) twelf: Twelf,
    certified: Certified,
    pub(crate) reporter: Reporter,
}

impl Session {
    /// An empty signature.
    pub fn new(options: Options) -> Session {
        let threads = Threads::new(options.jobs);
        Session {
            files: Overlay::new(Arc::new(Disk)),
            sources: Sources::default(),
            reached: FxHashSet::default(),
            is_cut_short: false,
            names: Names::new(),
            checker: options.checker(),
            judged: 0,
            explicit: Explicit::default(),
            twelf: Twelf::new(&options, threads.clone()),
            certified: Certified::default(),
            reporter: Reporter::new(&options),
            threads,
            options,
        }
    }

    /// Sends messages to `listener` as they arise, in place of keeping them.
    pub fn set_listener(&mut self, listener: Arc<dyn Listener>) {
        self.reporter.listener = Some(listener);
    }

    /// Has `text` stand for the file at `path` from now on, as an editor's unsaved buffer does.
    pub fn set_overlay(&mut self, path: &Path, text: &str) {
        self.files.insert(path, text.into());
    }

    /// Checks a file, a `.cfg` list of files, or a folder's `sources.cfg`.
    pub fn load_path(&mut self, path: &Path) {
        match self.load_config(Some(path)) {
            None => {}
            Some(_)
                if is_list(path)
                    || self.options.config.as_deref() == Some(path)
                    || self.files.files_in(path).is_some() =>
            {
                _ = self.load_list(path, None)
            }
            Some(is_listed) => {
                let Options { dialect, ref config, max_input, .. } = self.options;
                let lone_file = || LoneFile { path: path.into(), files: self.files.clone(), max_input };
                self.reporter.lone_file = config.is_none().then(lone_file);
                self.load_once(
                    path,
                    dialect.unwrap_or(if is_listed { Dialect::Twelf } else { Dialect::of(path) }),
                    None,
                );
                self.reporter.lone_file = None;
            }
        }
        self.finish_load();
    }

    /// Checks a text, which messages call `name`.
    pub fn load_text(&mut self, name: &str, text: &str, dialect: Dialect) {
        self.load_reader(name, text.as_bytes(), dialect);
    }

    /// Checks all that `reader` gives, which messages call `name`.
    pub fn load_reader(&mut self, name: &str, reader: impl Read, dialect: Dialect) {
        if self.load_config(None).is_some()
            && let Some(file) = self.read(|sources| sources.read_from(name, reader, dialect))
        {
            self.check(file);
        }
        self.finish_load();
    }

    /// The messages so far, unless a [`Listener`] has taken them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.reporter.diagnostics
    }

    /// Hands over the messages so far. The summary goes on counting them.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.reporter.diagnostics)
    }

    /// The texts that messages point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The counts and the verdict so far.
    pub fn summary(&self) -> &Summary {
        &self.reporter.summary
    }

    /// The kernel's signature.
    pub fn checker(&self) -> &Checker {
        &self.checker
    }

    /// The names of the signature's constants.
    pub fn names(&self) -> &Names {
        &self.names
    }
}

/// What the command and an editor need besides. Unstable.
///
/// An editor reads the texts itself, gives them to [`Session::set_sources`], checks them piece by piece with
/// [`Session::check_part`], cloning the session where it wants a checkpoint, and ends with [`Session::finish_load`].
#[doc(hidden)]
impl Session {
    /// Explicit LF is checked in batches of about so many bytes, so [`Session::check_part`] may overshoot by as much.
    pub const EXPLICIT_BATCH_BYTES: usize = explicit::BATCH_BYTES;

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Gives the kernel each later declaration as one tree, however large, so that no answer mentions a shared part.
    pub fn forgo_parts(&mut self) {
        self.twelf.reconstructor.spare_nodes = usize::MAX;
    }

    /// Reads from `files` from now on, with no overlay.
    pub fn set_files(&mut self, files: Arc<dyn Files>) {
        self.files = Overlay::new(files);
    }

    /// Replaces the texts. They must be the same as far as they have been checked.
    pub fn set_sources(&mut self, sources: Sources) {
        self.sources = sources;
    }

    /// The signature as reconstruction has it, which is empty until a text of the Twelf dialect is loaded.
    pub fn reconstructor(&self) -> &Reconstructor {
        &self.twelf.reconstructor
    }

    /// The parser's next declaration, read with the operators declared so far. Nothing is declared.
    pub fn parse(&mut self, parser: &mut Parser<'_>) -> Option<Result<Declaration, SyntaxError>> {
        self.names.parse(parser)
    }

    /// What [`Options::timings`] has recorded.
    pub fn timings(&self) -> &[Timing] {
        self.reporter.timings.as_deref().unwrap_or_default()
    }

    /// Counts a message and passes it on.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.reporter.report(&self.sources, diagnostic);
    }

    /// Checks from the boundary `from` to one at or after `until`, and gives that one. The text's end is the last.
    /// No check of a declaration or a directive is left pending.
    pub fn check_part(&mut self, file: FileId, from: usize, until: usize) -> usize {
        self.in_pool(|this| {
            let reached = this.load_part(file, from, until);
            this.check_pending();
            reached
        })
    }

    /// Does whatever a load has put off or does at its end, so that the summary is true.
    pub fn finish_load(&mut self) {
        self.check_pending();
        let (mut twelf, checker) = self.twelf_loader();
        twelf.metatheory.verify(&mut twelf.elab, checker);
        self.finish_unverified();
    }

    /// As [`Session::finish_load`], but leaves the proofs of new theorems to the next call of that. Until then these
    /// theorems are open and the verdict is undecided, though no message says so.
    pub fn finish_unverified(&mut self) {
        self.check_pending();
        let (mut twelf, _) = self.twelf_loader();
        twelf.metatheory.finish(&mut twelf.elab);
        self.reporter.summary.domains = self.names.domains().iter().map(|(domain, _)| domain.name()).collect();
        let (signature, count) = (self.checker.signature(), self.names.entries().len());
        let has_failed = |number| signature.definition(Const(number as u32)) == Definition::Failed;
        self.reporter.summary.lacks_constant |= self.explicit.unchecked.is_none()
            && (signature.len() != count || (std::mem::replace(&mut self.judged, count)..count).any(has_failed));
        if self.options.certify {
            self.free_scratch();
            let Session { options, sources, names, reporter, twelf, .. } = self;
            let mut loading =
                Loading { options, sources, names, reconstructed: &twelf.reconstructor.signature, reporter };
            self.certified.certify_new(&mut loading, self.checker.signature());
        }
    }

    /// The metatheory's claims, their statements and their proofs.
    pub fn proofs(&self) -> &lf_meta::proofs::Proofs {
        self.twelf.metatheory.development.proofs()
    }

    /// Whether every declaration has been read and is right, though some directive may be undecided.
    pub fn has_whole_signature(&self) -> bool {
        match self.summary().verdict() {
            Verdict::Accepted => true,
            Verdict::Undecided => {
                !self.is_cut_short && !self.twelf.progress.only_parses && !self.summary().lacks_constant
            }
            _ => false,
        }
    }
}

impl Session {
    pub(crate) fn view(&self) -> View<'_> {
        let Session { options, sources, names, twelf, .. } = self;
        View { options, sources, names, signature: &twelf.reconstructor.signature }
    }

    pub(crate) fn twelf_loader(&mut self) -> (TwelfLoader<'_>, &mut Checker) {
        (self.twelf.loader(&self.options, &self.sources, &mut self.names, &mut self.reporter), &mut self.checker)
    }

    /// What loading has kept would come on top of the memory limit of the next stage.
    pub(crate) fn free_scratch(&mut self) {
        self.checker.free_scratch();
        self.twelf.reconstructor.free_scratch();
    }

    /// Reads some texts, or reports why not.
    #[doc(hidden)]
    pub fn read<T>(&mut self, read: impl FnOnce(&mut SourceReader<'_>) -> Option<T>) -> Option<T> {
        let mut reader = SourceReader::new(&self.files, self.options.max_input, &mut self.sources);
        let (result, failures) = (read(&mut reader), reader.failures);
        if failures.is_empty() {
            return result;
        }
        self.is_cut_short = true;
        self.check_pending();
        failures.into_iter().for_each(|failure| self.report(failure));
        None
    }

    /// As [`Session::load_list`], for the list of `--config` if there is one.
    fn load_config(&mut self, before: Option<&Path>) -> Option<bool> {
        self.options.config.clone().map_or(Some(false), |config| self.load_list(&config, before))
    }

    /// Checks the files that a list names `before` one, or all, and tells whether that one is listed. Stops with
    /// `None` at a file that cannot be read, since the later ones build on it.
    fn load_list(&mut self, list: &Path, before: Option<&Path>) -> Option<bool> {
        let (end, files) = self.read(|reader| {
            let files = reader.expand(list);
            Some((before.and_then(|path| reader.position(&files, path)), files))
        })?;
        let (dialect, files) = (self.options.dialect.unwrap_or(Dialect::Twelf), &files[..end.unwrap_or(files.len())]);
        let load = |this: &mut Self, Listed { path, place }: &Listed| {
            this.load_once(path, dialect, Some(*place)) && !this.options.limits.cancel.is_raised()
        };
        self.in_pool(|this| files.iter().all(|file| load(this, file))).then_some(end.is_some())
    }

    /// Checks a file, unless it is listed or of the Twelf dialect, and has been loaded. Tells whether it was read.
    fn load_once(&mut self, path: &Path, dialect: Dialect, named: Option<Place>) -> bool {
        let known_as = (dialect == Dialect::Twelf || named.is_some()).then(|| self.files.identity(path));
        if known_as.as_ref().is_some_and(|path| self.reached.contains(path)) {
            return true;
        }
        let Some(file) = self.read(|reader| reader.read(path, dialect, named)) else { return false };
        self.reached.extend(known_as);
        self.check(file);
        true
    }

    /// Checks the declarations of a text that has been read.
    pub(crate) fn check(&mut self, file: FileId) {
        let check = |this: &mut Self| _ = this.load_part(file, 0, usize::MAX);
        if self.sources[file].text().len() < SMALLEST_SHARED_TEXT { check(self) } else { self.in_pool(check) }
    }

    /// Runs `work` in the pool. No errand outlives that, or its thread might take up the next work and wait for itself.
    fn in_pool<T: Send>(&mut self, work: impl FnOnce(&mut Self) -> T + Send) -> T {
        if has_threads() {
            return work(self);
        }
        self.threads.clone().install(|| {
            let result = work(self);
            let (mut twelf, checker) = self.twelf_loader();
            twelf.recall_errands(checker);
            result
        })
    }

    fn load_part(&mut self, file: FileId, from: usize, until: usize) -> usize {
        if from == 0 {
            self.reporter.summary.files += 1;
        }
        if self.sources[file].dialect() == Dialect::Twelf {
            let (mut twelf, checker) = self.twelf_loader();
            return twelf.load_part(checker, file, from, until);
        }
        self.check_pending();
        let Session { options, sources, names, reporter, twelf, .. } = self;
        let mut loading = Loading { options, sources, names, reconstructed: &twelf.reconstructor.signature, reporter };
        self.explicit.load_part(&mut loading, &mut self.checker, file, from, until)
    }

    /// Runs the kernel's checks that have been put off, and then the metatheory's.
    fn check_pending(&mut self) {
        let (mut twelf, checker) = self.twelf_loader();
        twelf.level_with(checker);
        twelf.check_pending_theorems();
    }
}

//! Loads files of the Twelf dialect.
//!
//! Each declaration is reconstructed against those before it, and then queued for the kernel. The kernel and the checks
//! of directives run beside the reconstruction, which never waits for them unless it has a message.

mod constants;
mod dispatch;
mod foreign;
mod kernel;
mod lookahead;

use lf_check::Checker;
use lf_core::{Const, Limit};
use lf_elab::Names;
use lf_elab::twelf::Reconstructor;
use lf_report::Sources;
use lf_syntax::{FileId, Parser, Place, Span};
use lf_unify::Meaning;
use rustc_hash::FxHashSet;

use super::elaborator::{Elaboration, Elaborator};
use super::metatheory::Metatheory;
use super::search::Searcher;
use crate::options::Options;
use crate::reporter::Reporter;
use crate::threads::Threads;
use crate::wording;
use lookahead::{AHEAD_BYTES, Lookahead};

/// The other threads are offered work after each declaration that completes so many bytes of text.
const BATCH_BYTES: usize = 4 << 10;

/// What one file of the Twelf dialect leaves to the next.
#[derive(Clone)]
pub(crate) struct Twelf {
    pub reconstructor: Reconstructor,
    elaboration: Elaboration,
    kernel: kernel::Kernel,
    pub metatheory: Metatheory,
    searcher: Searcher,
    pub progress: Progress,
}

/// What has been met so far.
#[derive(Clone, Default)]
pub(crate) struct Progress {
    /// A text of the Twelf dialect. From then on, the reconstructed signature has every constant.
    pub is_used: bool,
    /// A directive that has changed what the rest means.
    pub only_parses: bool,
    /// How many constants there were at the last directive that claims something of all the objects of a family.
    before_last_claim: usize,
    /// The directives that have been reported as not checked.
    unchecked: FxHashSet<&'static str>,
}

/// The stage at work.
pub(crate) struct TwelfLoader<'a> {
    pub elab: Elaborator<'a>,
    kernel: &'a mut kernel::Kernel,
    pub metatheory: &'a mut Metatheory,
    pub searcher: &'a mut Searcher,
    progress: &'a mut Progress,
}

impl Twelf {
    pub fn new(options: &Options, threads: Threads) -> Twelf {
        let (reconstructor, metatheory) =
            (Reconstructor::new(options.limits.clone()), Metatheory::new(options, threads));
        let (elaboration, kernel, searcher, progress) = Default::default();
        Twelf { reconstructor, elaboration, kernel, metatheory, searcher, progress }
    }

    pub fn loader<'a>(
        &'a mut self,
        options: &'a Options,
        sources: &'a Sources,
        names: &'a mut Names,
        reporter: &'a mut Reporter,
    ) -> TwelfLoader<'a> {
        let Twelf { reconstructor, elaboration: state, kernel, metatheory, searcher, progress } = self;
        let elab = Elaborator { options, sources, names, reconstructor, reporter, state };
        TwelfLoader { elab, kernel, metatheory, searcher, progress }
    }
}

/// How far a text has been read.
struct Cursor<'t> {
    file: FileId,
    parser: Parser<'t>,
    /// The end of the last declaration that parsed.
    at: usize,
    is_done: bool,
}

impl Cursor<'_> {
    fn place(&self) -> Place {
        Place { file: self.file, span: Span::new(self.at, self.at) }
    }
}

impl TwelfLoader<'_> {
    /// Checks the declarations from the boundary `from` up to the first that ends at or after `until`. Gives its end.
    pub fn load_part(&mut self, checker: &mut Checker, file: FileId, from: usize, until: usize) -> usize {
        self.elab.names.reserve_product_words(false);
        self.import(checker);
        let text = self.elab.sources[file].text();
        let mut cursor = Cursor { file, parser: self.elab.options.parser(text, from), at: from, is_done: false };
        let mut lookahead = Lookahead::default();
        if self.progress.only_parses {
            cursor.parser.allow_qualified_names();
        }
        // Which modules are open is known to this parser alone, so after a module directive it reads to the end.
        while !cursor.is_done && (cursor.at < until || self.progress.only_parses) {
            let end = if self.progress.only_parses { usize::MAX } else { until }.min(cursor.at + BATCH_BYTES);
            self.elab.reporter.progress(self.elab.sources, cursor.place());
            lookahead.advance(&self.elab.sources[file], &mut cursor.parser, until.min(cursor.at + AHEAD_BYTES));
            while !cursor.is_done && cursor.at < end {
                self.in_order(|this| this.load_next(&mut cursor));
            }
            self.feed_kernel(checker, until == usize::MAX);
            // A scout copies the signature, which a short part does not repay.
            if until == usize::MAX {
                self.metatheory.check_ahead(&self.elab);
            }
        }
        if cursor.is_done { text.len() } else { cursor.at }
    }

    fn load_next(&mut self, cursor: &mut Cursor<'_>) {
        let (elab, file) = (&mut self.elab, cursor.file);
        if elab.options.limits.cancel.is_raised() {
            cursor.is_done = true;
            return elab.report(wording::limit(elab.options, Limit::Cancelled, "checking", cursor.place()));
        }
        let parsed = match self.progress.only_parses {
            // Which names are operators is no longer known, and with none every term parses.
            true => cursor.parser.next(elab.names.for_parsing().0, &()),
            false => elab.names.parse(&mut cursor.parser),
        };
        match parsed {
            Some(Ok(declaration)) => {
                cursor.at = declaration.span.end as usize;
                self.declaration(file, &declaration);
            }
            Some(Err(error)) => self.syntax_error(file, &error),
            None => {
                cursor.is_done = true;
                if let Some(span) = cursor.parser.early_end() {
                    elab.report(wording::text_after_end(Place { file, span }));
                }
            }
        }
    }

    /// Runs the checks of earlier directives, which are put off so that many can run at once.
    pub fn check_pending_theorems(&mut self) {
        self.metatheory.check_pending(&mut self.elab, self.metatheory.pending());
    }

    /// Runs `work`. If it has messages, the checks that were pending before it run first, since theirs come first.
    fn in_order(&mut self, work: impl FnOnce(&mut Self)) {
        let earlier = self.metatheory.pending();
        self.elab.reporter.hold();
        work(self);
        let messages = self.elab.reporter.release();
        if !messages.is_empty() {
            self.metatheory.check_pending(&mut self.elab, earlier.min(self.metatheory.pending()));
            messages.into_iter().for_each(|message| self.elab.report(message));
        }
    }

    /// Shows the metatheory a new constant.
    fn admit(&mut self, constant: Const) {
        if !self.elab.options.types_only && self.elab.signature().entry(constant).meaning != Meaning::Failed {
            self.metatheory.admit(&mut self.elab, constant);
        }
    }
}

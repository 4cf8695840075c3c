//! A session that takes an input whole or not at all.
//!
//! A bookmark before each input would make a long run of inputs quadratic. So one is made only after some work has
//! been done, and a failure goes back to the last and enters again what came after it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lf_driver::bookmark::Bookmark;
use lf_driver::{Cancel, Diagnostic, Listener, Session, Sources};

/// The work between two bookmarks is so many times as long as making one.
const WORK_PER_BOOKMARK: u32 = 4;

pub struct Signature {
    pub session: Session,
    listener: Arc<dyn Listener>,
    cancel: Cancel,
    bookmark: Option<Bookmark>,
    /// The names and texts of the inputs since the bookmark.
    since: Vec<(String, String)>,
    /// How much more work there must be before the next bookmark.
    credit: Duration,
}

struct Deaf;

impl Listener for Deaf {
    fn diagnostic(&self, _: &Diagnostic, _: &Sources) {}
}

impl Signature {
    /// `cancel` is the flag that the session watches.
    pub fn new(mut session: Session, listener: Arc<dyn Listener>, cancel: Cancel) -> Signature {
        session.set_listener(listener.clone());
        Signature { session, listener, cancel, bookmark: None, since: Vec::new(), credit: Duration::ZERO }
    }

    /// Gives the new constants with their classifiers, if the text is accepted.
    pub fn enter(&mut self, name: &str, text: &str) -> Option<Vec<String>> {
        let declared = self.attempt(|session| session.enter(name, text))?;
        self.since.push((name.into(), text.into()));
        Some(declared)
    }

    /// Undoes `work` if it fails.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Session) -> Option<T>) -> Option<T> {
        let mut start = Instant::now();
        if self.credit.is_zero() {
            (self.bookmark, self.since) = (Some(self.session.bookmark()), Vec::new());
            (self.credit, start) = (start.elapsed() * WORK_PER_BOOKMARK, Instant::now());
        }
        let result = work(&mut self.session);
        self.credit = self.credit.saturating_sub(start.elapsed());
        if result.is_none() {
            self.go_back();
        }
        result
    }

    /// Ctrl-C must not leave this half done, so then it starts again.
    fn go_back(&mut self) {
        let mut was_cancelled = false;
        while let Some(bookmark) = &self.bookmark {
            was_cancelled |= self.cancel.is_raised();
            self.cancel.lower();
            self.session = bookmark.resume(self.session.take_signatures());
            self.session.set_listener(Arc::new(Deaf));
            for (name, text) in &self.since {
                self.session.enter(name, text);
            }
            if !self.cancel.is_raised() {
                break;
            }
        }
        self.session.set_listener(self.listener.clone());
        if was_cancelled {
            self.cancel.raise();
        }
    }
}

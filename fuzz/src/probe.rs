//! What a property tells about the case that it is running.

use lf_core::Limit;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;

/// A case that was given up at a limit. That is no finding, but it is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undecided {
    /// By the fast engine.
    Fast,
    /// By the reference engine or the verifier, which are far slower.
    Reference,
}

impl From<Limit> for Undecided {
    fn from(_: Limit) -> Self {
        Undecided::Reference
    }
}

/// How often each event occurred, by group and name.
pub type Counts = BTreeMap<&'static str, BTreeMap<String, u64>>;

/// Watches a property. The default one records nothing, and costs nothing.
#[derive(Debug, Default)]
pub struct Probe {
    /// Where events are counted.
    pub counts: Option<Counts>,
    /// Where the case is written, without the extension.
    pub exhibit: Option<PathBuf>,
}

impl Probe {
    /// Notes one event.
    pub fn count(&mut self, group: &'static str, name: impl Display) {
        if let Some(counts) = &mut self.counts {
            *counts.entry(group).or_default().entry(name.to_string()).or_default() += 1;
        }
    }

    /// Shows the case as a file. Call it before testing: the file must outlive a crash or a hang.
    pub fn exhibit<T: AsRef<[u8]>>(&mut self, extension: &str, contents: impl FnOnce() -> T) {
        if let Some(path) = &self.exhibit {
            std::fs::write(path.with_extension(extension), contents()).expect("the exhibit can be written");
        }
    }
}

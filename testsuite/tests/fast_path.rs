//! A large explicit file takes a fast path, which changes no message and no count.

use std::fs;
use std::path::Path;

use lf_driver::{Dialect, Options, Session};

/// The summary, and each message's code and offset, for the text after so many blanks.
fn outcome(blanks: usize, text: &str) -> (String, Vec<(&'static str, Option<usize>)>) {
    let mut options = Options::default();
    options.limits.work = 1_000_000;
    let mut session = Session::new(options);
    session.load_text("file.lf", &format!("{}\n{text}", " ".repeat(blanks)), Dialect::Lf);
    let messages = session.diagnostics().iter();
    let messages = messages.map(|it| (it.code, it.place().map(|place| place.span.start as usize - blanks)));
    (session.summary().to_string(), messages.collect())
}

#[test]
fn each_explicit_file_of_the_suite_has_the_same_outcome_when_it_is_large() {
    let mut pending = ["pass", "fail"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).to_vec();
    let mut compared = 0;
    while let Some(path) = pending.pop() {
        pending.extend(path.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()));
        if path.extension().is_some_and(|extension| extension == "lf") {
            let text = lf_report::decode(fs::read(&path).unwrap());
            assert_eq!(outcome(0, &text), outcome(64 << 10, &text), "{}", path.display());
            compared += 1;
        }
    }
    assert!(compared > 50, "only {compared} files were found");
}

//! `lf check`.

use std::path::PathBuf;

use lf_driver::Verdict;

use crate::flags::Flags;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, `.cfg` lists or folders; `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Check again whenever one of the files changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(arguments: &Arguments) -> Verdict {
    if arguments.watch {
        return crate::watch::run(&arguments.flags, &arguments.paths);
    }
    let (session, output) = arguments.flags.load(&arguments.paths);
    output.summary(session.summary());
    let verdict = session.summary().verdict();
    // The process is about to end, which frees a large signature faster.
    std::mem::forget(session);
    verdict
}

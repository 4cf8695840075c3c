//! The `lf` binary, end to end.

mod check;
mod client;
mod docs;
mod edits;
mod explain;
mod export;
mod folder;
mod lsp;
mod manual;
mod metatheory;
mod query;
mod repl;
mod scale;
mod theory;
mod twelf;
mod watch;

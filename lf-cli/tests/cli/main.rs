//! The `lf` binary, end to end.

mod client;
mod edits;
mod explain;
mod export;
mod folder;
mod lsp;
mod manual;
mod repl;
mod theory;
mod watch;

//! The `lf` binary, end to end.

mod check;
mod client;
mod docs;
mod explain;
mod export;
mod folder;
mod lsp;
mod lsp_play;
mod lsp_proof;
mod manual;
mod metatheory;
mod products;
mod protocol;
mod prove;
mod query;
mod repl;
mod scale;
mod sharing;
mod theorems;
mod theory;
mod twelf;
mod twelf_server;
mod watch;

//! `lf lsp`: the Language Server Protocol, around lf-ide.
//!
//! One thread reads the [`wire`]. The [`server`] takes each message at once, and never works itself: the
//! [`schedule`] gives each check and each request a thread, with a [`snapshot`] of the texts as they were then.

mod actions;
mod capabilities;
mod decorations;
mod diagnostics;
mod documents;
mod folders;
mod navigation;
mod requests;
mod schedule;
mod server;
mod settings;
mod snapshot;
mod wire;

use std::io::{self, IsTerminal};
use std::sync::mpsc;

use lf_cli::options::OptionFlags;
use lf_driver::Verdict;
use lsp_types::MessageType;

use crate::output;
use schedule::Event;
use server::Server;

#[derive(clap::Args)]
pub struct Arguments {
    /// Accepted for the clients that always pass it
    #[arg(long, hide = true)]
    stdio: bool,
    /// Likewise. The server ends when its input does
    #[arg(long = "clientProcessId", hide = true)]
    client_process: Option<u32>,
    #[command(flatten)]
    options: OptionFlags,
}

/// The exit status is the protocol's: 0 after a request to shut down, and otherwise 1.
pub fn run(_: &Arguments) -> Verdict {
    if io::stdin().is_terminal() {
        return output::misuse("`lf lsp` is to be started by an editor");
    }
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        usual(panic);
        server::show(MessageType::ERROR, &format!("this is a bug in lf, and its messages may be out of date: {panic}"));
    }));
    let (sender, events) = mpsc::channel();
    let server = Server::new(sender.clone());
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        let messages = std::iter::from_fn(|| wire::read(&mut input));
        messages.map(Event::Received).chain([Event::Closed]).try_for_each(|event| sender.send(event).ok())
    });
    if server.serve(&events) { Verdict::Accepted } else { Verdict::Rejected }
}

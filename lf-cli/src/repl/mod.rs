//! `lf repl`.
//!
//! The signature is always the files, then the entries that were accepted. Whatever fails or is interrupted leaves it
//! as it was.

mod command;
mod save;
mod signature;
mod terminal;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lf_driver::files::{identity, is_list};
use lf_driver::questions::{Choice, Finding, QueryOptions};
use lf_driver::{Cancel, Dialect, Format, Listener, Options, Session, Severity, Summary, Verdict};
use lf_report::{counted, escape};
use lf_theory::{Question, Request, TreeFormat};

use crate::flags::Flags;
use crate::output::{self, Output};
use command::Command;
use save::Addition;
use signature::Signature;
use terminal::Terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, `.cfg` lists or folders to load first
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

struct Repl<'a> {
    flags: &'a Flags,
    options: Options,
    output: Arc<Output>,
    terminal: Terminal,
    signature: Signature,
    paths: Vec<PathBuf>,
    /// The declarations that were accepted when they were entered.
    entries: Vec<EnteredText>,
    /// The free variables of the terms that are asked about.
    context: String,
}

struct EnteredText {
    text: String,
    /// Whether the last reload has left it out.
    has_failed: bool,
    /// The files that it has been appended to. Once one of them is loaded, it is an entry no more.
    saved_in: Vec<PathBuf>,
}

pub fn run(Arguments { paths, flags }: &Arguments) -> Verdict {
    let options = flags.options();
    let terminal = match Terminal::open(options.limits.cancel.clone()) {
        Ok(terminal) => terminal,
        Err(error) => return output::misuse(&format!("cannot use the terminal: {error}")),
    };
    let paths = if paths.is_empty() { options.config.iter().cloned().collect() } else { paths.clone() };
    let output = Arc::new(Output::new(flags.message_format));
    let signature = Signature::new(Session::new(options.clone()), output.clone(), options.limits.cancel.clone());
    let (entries, context) = Default::default();
    let mut repl = Repl { flags, options, output, terminal, signature, paths: paths.clone(), entries, context };
    if !paths.is_empty() && !repl.reload(paths) && !repl.cancel().is_raised() {
        return Verdict::Unreadable;
    }
    if repl.terminal.is_interactive() {
        output::print("Enter declarations, or :help for the commands.\n");
    }
    loop {
        if repl.cancel().is_raised() {
            repl.terminal.drop_ahead();
        }
        let line = match repl.terminal.read(&repl.signature.session) {
            Ok(Some(line)) => line,
            Ok(None) => return Verdict::Accepted,
            Err(error) => return output::misuse(&format!("cannot read the input: {error}")),
        };
        repl.cancel().lower();
        match Command::parse(&line) {
            Ok(Command::Quit) => return Verdict::Accepted,
            Ok(command) => repl.obey(command),
            Err(mistake) => _ = output::misuse(&mistake),
        }
    }
}

fn say(line: &str) {
    output::print(&format!("{line}\n"));
}

impl Repl<'_> {
    fn cancel(&self) -> &Cancel {
        &self.options.limits.cancel
    }

    fn obey(&mut self, command: Command<'_>) {
        match command {
            Command::Enter(text) => self.enter(text),
            Command::Ask(term, request) => _ = self.ask(term, request, None).map(|answer| output::print(&answer)),
            Command::Trace(term, request) => {
                _ = self.ask(term, request, Some(TreeFormat::Text)).map(|answer| output::print(&answer));
            }
            Command::Query(goal) => self.query(goal),
            Command::Context(context) => {
                let old = std::mem::replace(&mut self.context, context.into());
                if self.ask("type", Request::Infer, None).is_none() {
                    self.context = old;
                }
            }
            Command::Print(name) => self.print(name),
            Command::Load(path) => _ = self.reload([&self.paths[..], &[path.into()]].concat()),
            Command::Reload => _ = self.reload(self.paths.clone()),
            Command::Undo => match self.entries.pop() {
                Some(entry) if self.reload(self.paths.clone()) => say(&format!("forgot {}", escape(&entry.text))),
                Some(entry) => self.entries.push(entry),
                None => _ = output::misuse("nothing has been entered"),
            },
            Command::Entered => self.entries.iter().for_each(|it| _ = output::print(&output::escape_lines(&it.text))),
            Command::Save(path) => match self.save(Path::new(path)) {
                Ok(count) => say(&escape(&format!("appended {} to {path}", counted(count, "input")))),
                Err(reason) => _ = output::misuse(&format!("nothing was saved in `{path}`: {reason}")),
            },
            Command::Help => _ = output::print(&command::help()),
            Command::Nothing | Command::Quit => {}
        }
    }

    fn enter(&mut self, text: &str) {
        let Some(declared) = self.signature.enter(&entry_name(self.entries.len()), text) else {
            return output::remark("nothing was added\n");
        };
        self.entries.push(EnteredText { text: text.into(), has_failed: false, saved_in: Vec::new() });
        say(&if declared.is_empty() { "ok".into() } else { declared.join("\n") });
    }

    fn ask(&mut self, term: &str, request: Request<'_>, trace: Option<TreeFormat>) -> Option<String> {
        let session = &mut self.signature.session;
        let answer =
            lf_theory::ask(session, &Question { context: &self.context, term, request, explicit: false, trace });
        answer.diagnostics.iter().for_each(|diagnostic| self.output.diagnostic(diagnostic, session.sources()));
        (!answer.text.is_empty()).then(|| output::escape_lines(&answer.text))
    }

    fn print(&self, name: &str) {
        let session = &self.signature.session;
        let choices = [Choice::Family(name.into()), Choice::Name(name.into())];
        let [family, constant] = if name.is_empty() { [&[][..]; 2] } else { [&choices[..1], &choices[1..]] };
        match session.print(family, false).or_else(|_| session.print(constant, false)) {
            Ok(mut texts) => _ = texts.all(|text| output::print(&output::escape_lines(&text))),
            Err(diagnostic) => self.output.diagnostic(&diagnostic, session.sources()),
        }
    }

    /// At a terminal, asks before each further answer.
    fn query(&mut self, goal: &str) {
        let mut wants_all = !self.terminal.is_interactive();
        let listen = |finding: Finding<'_>| {
            let mut goes_on = output::print(&format!("{finding}\n"));
            if goes_on && !wants_all && matches!(finding, Finding::Answer(_)) {
                let reply = self.terminal.ask("more? [y]es, [a]ll, [N]o: ", &["yes", ";", "all", "no"]);
                (wants_all, goes_on) = (reply == Some("all"), reply.is_some_and(|reply| reply != "no"));
            }
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let ask = |session: &mut Session| session.query(goal, &QueryOptions::default(), listen);
        self.signature.attempt(|session| (ask(session) == Verdict::Accepted).then_some(()));
    }

    /// Starts again from these files, and tells whether they could be loaded. An entry that now fails is kept.
    fn reload(&mut self, paths: Vec<PathBuf>) -> bool {
        if paths.iter().any(|path| path == Path::new("-")) {
            output::misuse("standard input is for the commands, and cannot be loaded");
            return false;
        }
        let mut signature =
            Signature::new(Session::new(self.options.clone()), self.output.clone(), self.cancel().clone());
        self.flags.load_paths(&mut signature.session, &paths);
        let (is_read, files) =
            (signature.session.summary().verdict() != Verdict::Unreadable, files(&signature.session));
        let is_in_file = |entry: &EnteredText| files.iter().any(|file| entry.saved_in.contains(file));
        let entries = self.entries.iter().filter(|entry| !is_in_file(entry)).enumerate();
        let entries = entries.take_while(|_| is_read && !self.cancel().is_raised());
        let failed: Vec<bool> =
            entries.map(|(index, it)| signature.enter(&entry_name(index), &it.text).is_none()).collect();
        if !is_read || self.cancel().is_raised() {
            output::remark("nothing was loaded\n");
            return false;
        }
        if !paths.is_empty() {
            self.output.summary(signature.session.summary());
        }
        self.entries.retain(|entry| !is_in_file(entry));
        self.entries.iter_mut().zip(&failed).for_each(|(entry, &has_failed)| entry.has_failed = has_failed);
        if let failures @ 1.. = failed.iter().filter(|&&has_failed| has_failed).count() {
            output::remark(&format!("{} left out until the next :reload\n", counted(failures, "failing input")));
        }
        (self.signature, self.paths) = (signature, paths);
        true
    }

    /// Appends the entries that the file lacks, so that no text is lost to a slip, and tells how many there were.
    fn save(&mut self, path: &Path) -> Result<usize, String> {
        if is_list(path) {
            return Err("it is a list of files".into());
        }
        let (file, session) = (identity(path), &self.signature.session);
        let is_due = |entry: &EnteredText| !entry.has_failed && !entry.saved_in.contains(&file);
        let due: Vec<&str> = self.entries.iter().filter(|entry| is_due(entry)).map(|entry| &*entry.text).collect();
        let (count, lines) = (due.len(), due.join("\n") + "\n");
        if count == 0 {
            return Ok(0);
        }
        let addition = Addition::new(path, &lines)?;
        let is_loaded = files(session).contains(&file);
        if is_loaded || self.options.dialect.unwrap_or(Dialect::of(path)) != session.current_dialect() {
            self.rehearse(path, &addition.whole, is_loaded)?;
        }
        addition.append_to(path).map_err(|error| error.to_string())?;
        self.entries.iter_mut().filter(|entry| is_due(entry)).for_each(|entry| entry.saved_in.push(file.clone()));
        self.entries.retain(|entry| !is_loaded || entry.has_failed);
        Ok(count)
    }

    /// Fails if the entries do not check where they would stand: in the file's dialect, and before any later files.
    fn rehearse(&self, path: &Path, text: &str, is_loaded: bool) -> Result<(), String> {
        let load = |text: Option<&str>| {
            let mut session = Session::new(self.options.clone());
            text.into_iter().for_each(|text| session.set_overlay(path, text));
            self.flags.load_paths(&mut session, &self.paths);
            if !is_loaded && (text.is_some() || path.is_file()) {
                session.load_path(path);
            }
            let Summary { errors, undecided, skipped, .. } = *session.summary();
            let faults = session.diagnostics().iter().filter(|it| it.severity != Severity::Warning);
            let faults: Vec<String> = faults.map(|it| it.render(session.sources(), Format::Short)).collect();
            (errors + undecided + skipped, faults)
        };
        let ((before, known), (after, found)) = (load(None), load(Some(text)));
        let first = found.iter().find(|fault| !known.contains(fault)).map_or("", |fault| fault.trim_end());
        if after > before { Err(format!("it would not check there: {first}")) } else { Ok(()) }
    }
}

/// The files that have been loaded.
fn files(session: &Session) -> Vec<PathBuf> {
    let sources = session.sources().iter().map(|(_, source)| source).filter(|source| source.path().is_file());
    sources.map(|source| identity(source.path())).collect()
}

fn entry_name(index: usize) -> String {
    format!("<input {}>", index + 1)
}

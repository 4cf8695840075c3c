//! The server's life, and how each message changes its state.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

use lf_driver::files::identity;
use lf_report::escape;
use lsp_types::{MessageType, TextDocumentContentChangeEvent};
use serde::Deserialize;
use serde_json::{Value, from_value, json};

use super::capabilities::Client;
use super::diagnostics::Published;
use super::documents::{Document, Documents, Uri};
use super::folders::Folders;
use super::requests;
use super::schedule::{Event, Request, Schedule};
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::wire::{self, Message, Refusal, Reply};

#[derive(PartialEq)]
enum Phase {
    Starting,
    Serving,
    /// This request to shut down is answered after all others.
    ShuttingDown(Value),
    ShutDown,
}

pub struct Server {
    phase: Phase,
    is_leaving: bool,
    now: Snapshot,
    schedule: Schedule,
    published: Published,
    /// For the folders that have none of their own.
    settings: Settings,
    /// How many requests have gone to the client.
    asked: u32,
    /// The last request for settings, and the folders that it was about.
    settings_request: Option<(u32, Vec<Option<Uri>>)>,
}

#[derive(Deserialize)]
struct Named {
    uri: Uri,
}

/// The URIs in a list of folders or of changed files.
fn uris(list: &Value) -> Vec<Uri> {
    Vec::<Named>::deserialize(list).unwrap_or_default().into_iter().map(|named| named.uri).collect()
}

pub fn show(kind: MessageType, message: &str) {
    wire::notify("window/showMessage", json!({"type": kind, "message": escape(message)}));
}

impl Server {
    pub fn new(events: Sender<Event>) -> Server {
        Server {
            phase: Phase::Starting,
            is_leaving: false,
            now: Snapshot { client: Arc::default(), documents: Documents::default(), folders: Folders::new() },
            schedule: Schedule::new(events),
            published: Published::default(),
            settings: Settings::new(),
            asked: 0,
            settings_request: None,
        }
    }

    /// Works until the client leaves, and tells whether it had asked to shut down.
    pub fn serve(mut self, events: &Receiver<Event>) -> bool {
        while let Ok(first) = events.recv() {
            // Of several edits that have come at once, only the last is checked.
            std::iter::once(first).chain(events.try_iter().take(100)).for_each(|event| self.handle(event));
            self.schedule.advance(&self.now);
            if !self.schedule.has_requests() {
                if let Phase::ShuttingDown(id) = &self.phase {
                    wire::respond(id, Ok("null".into()));
                    self.phase = Phase::ShutDown;
                }
                if self.is_leaving {
                    break;
                }
            }
        }
        self.phase == Phase::ShutDown
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Received(_) if self.is_leaving => {}
            Event::Received(Message::Request { id, method, params }) => self.take_request(id, method, params),
            Event::Received(Message::Notification { method, .. }) if method == "exit" => self.leave(),
            Event::Received(Message::Notification { method, params }) if self.phase == Phase::Serving => {
                if let Err(error) = self.heed(&method, params) {
                    show(MessageType::ERROR, &format!("malformed {method}: {error}"));
                }
            }
            Event::Received(Message::Response { id, result }) if self.phase == Phase::Serving => {
                self.take_settings(&id, &result);
            }
            Event::Received(Message::Malformed { id, refusal }) => wire::respond(&id, Err(refusal)),
            Event::Received(_) => {}
            Event::Closed => self.leave(),
            Event::Answered(ticket, reply) => {
                self.schedule.answered(ticket).into_iter().zip([reply]).for_each(|(it, reply)| self.reply(&it, reply));
            }
            Event::Checked(findings) => {
                if let Some(findings) = self.schedule.checked(findings) {
                    self.published.update(findings, &self.now.documents);
                }
            }
        }
    }

    fn leave(&mut self) {
        self.is_leaving = true;
        self.stop_work();
    }

    fn stop_work(&mut self) {
        self.schedule.interrupt(|_| true);
        self.schedule.check_again(std::iter::empty());
    }

    fn take_request(&mut self, id: Value, method: String, params: Value) {
        let refuse = |code, why| wire::respond(&id, Err(Refusal::new(code, why)));
        match (&self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => self.initialize(&id, &params),
            (Phase::Starting, _) => refuse(wire::NOT_INITIALIZED, "the first request must be `initialize`"),
            (Phase::Serving, "initialize") => refuse(wire::INVALID_REQUEST, "the server is initialized already"),
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShuttingDown(id);
                self.stop_work();
            }
            (Phase::Serving, _) => match requests::prepare(id.clone(), method, params, &self.now) {
                Ok(request) => self.schedule.add(request),
                Err(refusal) => wire::respond(&id, Err(refusal)),
            },
            _ => refuse(wire::INVALID_REQUEST, "the server has been shut down"),
        }
    }

    /// The result of a command is an edit, which the client must be asked to apply.
    fn reply(&mut self, request: &Request, reply: Reply) {
        match reply {
            Ok(edit) if request.method == "workspace/executeCommand" => {
                let edit = serde_json::from_str::<Value>(&edit).ok().filter(Value::is_object);
                edit.into_iter().for_each(|edit| self.ask("workspace/applyEdit", Some(json!({"edit": edit}))));
                wire::respond(&request.id, Ok("null".into()));
            }
            reply => wire::respond(&request.id, reply),
        }
    }

    fn ask(&mut self, method: &str, params: Option<Value>) {
        self.asked += 1;
        wire::ask(self.asked, method, params);
    }

    fn initialize(&mut self, id: &Value, params: &Value) {
        (self.phase, self.now.client) = (Phase::Serving, Arc::new(Client::new(&params["capabilities"])));
        wire::respond(id, Ok(self.now.client.greeting().to_string()));
        let mut roots = uris(&params["workspaceFolders"]);
        if roots.is_empty() {
            let root_path = || Some(Uri::of(params["rootPath"].as_str()?.as_ref()));
            roots.extend(Uri::deserialize(&params["rootUri"]).ok().or_else(root_path));
        }
        roots.into_iter().for_each(|uri| self.now.folders.add(uri));
        let options = &params["initializationOptions"];
        self.settings = options.get("lf").unwrap_or(options).as_object().cloned().unwrap_or_default();
        self.configure();
    }

    fn heed(&mut self, method: &str, mut params: Value) -> serde_json::Result<()> {
        let mut take = |pointer| params.pointer_mut(pointer).map(Value::take).unwrap_or_default();
        match method {
            "initialized" => {
                let registrations = self.now.client.registrations();
                if !registrations.is_empty() {
                    self.ask("client/registerCapability", Some(json!({"registrations": registrations})));
                }
                self.ask_for_settings();
            }
            "$/cancelRequest" => self.schedule.withdraw(&take("/id")),
            "textDocument/didOpen" => self.put(Document::new(from_value(take("/textDocument"))?)),
            "textDocument/didChange" => {
                let changes: Vec<TextDocumentContentChangeEvent> = from_value(take("/contentChanges"))?;
                if let Some(document) = self.now.documents.get(&from_value(take("/textDocument/uri"))?) {
                    let version = from_value(take("/textDocument/version")).unwrap_or(document.version);
                    self.put(document.changed(version, &changes));
                }
            }
            "textDocument/didClose" => {
                if let Some(document) = self.now.documents.get(&from_value(take("/textDocument/uri"))?).cloned() {
                    self.now.documents.remove(&document.uri);
                    self.published.forget(&document.uri, &self.now.documents);
                    self.start_over(Some(&document.uri));
                    if self.now.documents.iter().next().is_none() {
                        self.now.folders.0.iter().for_each(|folder| folder.workspace.forget_work());
                    }
                }
            }
            // A client that watches no files has no other way to say that some may have changed.
            "textDocument/didSave" => {
                self.check_again();
                self.refresh();
            }
            "workspace/didChangeWatchedFiles" => {
                let changed = uris(&take("/changes"));
                let is_open =
                    |uri: &Uri| uri.path().is_some_and(|path| self.now.documents.at(&identity(&path)).is_some());
                if changed.is_empty() || !changed.iter().all(is_open) {
                    self.start_over(None);
                    self.refresh();
                }
            }
            "workspace/didChangeConfiguration" => {
                if let Value::Object(settings) = take("/settings/lf") {
                    self.settings = settings;
                    self.configure();
                }
                self.ask_for_settings();
            }
            "workspace/didChangeWorkspaceFolders" => {
                uris(&take("/event/removed")).iter().for_each(|uri| self.now.folders.remove(uri));
                uris(&take("/event/added")).into_iter().for_each(|uri| self.now.folders.add(uri));
                self.configure();
                self.ask_for_settings();
            }
            _ => {}
        }
        Ok(())
    }

    fn put(&mut self, document: Document) {
        let uri = document.uri.clone();
        let is_same = self.now.documents.get(&uri).is_some_and(|old| old.uri == uri && old.text == document.text);
        self.now.documents.put_last(Arc::new(document));
        if is_same { self.check_again() } else { self.start_over(Some(&uri)) }
    }

    fn start_over(&mut self, changed: Option<&Uri>) {
        self.schedule.interrupt(|uri| Some(uri) == changed);
        self.check_again();
    }

    /// Any file may be loaded before any other. One that nothing has touched is soon found to be the same.
    fn check_again(&mut self) {
        self.schedule.check_again(self.now.documents.iter().map(|document| document.uri.clone()));
    }

    fn refresh(&mut self) {
        self.now.client.clone().refreshes.iter().for_each(|method| self.ask(method, None));
    }

    fn ask_for_settings(&mut self) {
        if self.now.client.gives_settings {
            let scopes: Vec<Option<Uri>> = self.now.folders.0.iter().map(|folder| folder.uri.clone()).collect();
            let item = |scope: &Option<Uri>| match scope {
                Some(uri) => json!({"section": "lf", "scopeUri": uri}),
                None => json!({"section": "lf"}),
            };
            self.ask("workspace/configuration", Some(json!({"items": scopes.iter().map(item).collect::<Vec<_>>()})));
            self.settings_request = Some((self.asked, scopes));
        }
    }

    /// Where the client has none for a folder, those that it has sent by itself hold.
    fn take_settings(&mut self, id: &Value, result: &Value) {
        let Some((_, scopes)) = self.settings_request.take_if(|(asked, _)| id == asked) else { return };
        for folder in &mut self.now.folders.0 {
            let answer = scopes.iter().position(|scope| *scope == folder.uri).and_then(|at| result[at].as_object());
            folder.settings = answer.filter(|settings| !settings.is_empty()).cloned();
        }
        self.configure();
    }

    fn configure(&mut self) {
        let (mut complaints, mut shown) = (Vec::new(), BTreeSet::new());
        if self.now.folders.configure(&self.settings, &self.schedule.cancel, &mut complaints) {
            self.start_over(None);
        }
        complaints.iter().filter(|(_, text)| shown.insert(text)).for_each(|(kind, text)| show(*kind, text));
    }
}

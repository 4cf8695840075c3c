//! A client of the Language Server Protocol.

use std::io::BufReader;
use std::sync::mpsc::{self, Receiver};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::folder::{Folder, PATIENCE, Running};

pub struct Client {
    pub folder: Folder,
    server: Running,
    messages: Receiver<Message>,
    /// The notifications that came while something else was awaited.
    passed: Vec<Notification>,
    /// The last number given to a request or a version.
    count: i32,
}

impl Client {
    pub fn start(files: &[(&str, &str)], settings: Value) -> Client {
        let folder = Folder::with(files);
        let mut server = Running(folder.start(&["lsp"]));
        let (mut out, (sender, messages)) = (BufReader::new(server.0.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut out).ok()?).try_for_each(|it| sender.send(it).ok())
        });
        let mut client = Client { folder, server, messages, passed: Vec::new(), count: 0 };
        client.request("initialize", json!({"capabilities": {}, "initializationOptions": settings})).unwrap();
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display()).replace(' ', "%20").replace('é', "%C3%A9")
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.0.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params).into());
    }

    /// The result, or the error's code.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.count += 1;
        self.send(Request::new(self.count.into(), method.into(), params).into());
        loop {
            match self.messages.recv_timeout(PATIENCE).unwrap() {
                Message::Response(response) => return response.response_result.map_err(|error| error.code),
                Message::Notification(note) => self.passed.push(note),
                Message::Request(request) => panic!("{request:?}"),
            }
        }
    }

    /// The parameters of the next notification that is `wanted`.
    pub fn awaits(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(note) = self.passed.extract_if(.., |note| wanted(&note.params)).next() {
                return note.params;
            }
            let Message::Notification(note) = self.messages.recv_timeout(PATIENCE).unwrap() else { panic!() };
            self.passed.push(note);
        }
    }

    /// The next diagnostics of a file; of its last version, if it has just been opened or changed.
    pub fn diagnostics(&mut self, name: &str, version: Option<i32>) -> Vec<Value> {
        let uri = self.uri(name);
        let found = self.awaits(|it| it["uri"] == uri && version.is_none_or(|version| it["version"] == version));
        found["diagnostics"].as_array().unwrap().clone()
    }

    /// Opens a buffer, and gives its version.
    pub fn open_only(&mut self, name: &str, text: &str) -> i32 {
        self.count += 1;
        let document = json!({"uri": self.uri(name), "languageId": "twelf", "version": self.count, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.count
    }

    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        let version = self.open_only(name, text);
        self.diagnostics(name, Some(version))
    }

    /// Replaces a range, or all if it is null.
    pub fn change(&mut self, name: &str, range: Value, text: &str) -> Vec<Value> {
        self.count += 1;
        self.passed.clear();
        let (document, change) =
            (json!({"uri": self.uri(name), "version": self.count}), json!({"range": range, "text": text}));
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
        self.diagnostics(name, Some(self.count))
    }

    /// Asks about a position, with whatever else a request of that kind needs.
    pub fn ask(&mut self, method: &str, name: &str, position: Value) -> Value {
        let params = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
        });
        self.request(&format!("textDocument/{method}"), params).unwrap()
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.0.wait().unwrap().code()
    }
}

/// The position of the `|` in `marked`, which without it occurs once in `text`.
pub fn at(text: &str, marked: &str) -> Value {
    let excerpt = marked.replace('|', "");
    assert_eq!(text.matches(&excerpt).count(), 1, "{excerpt}");
    let before = &text[..text.find(&excerpt).unwrap() + marked.find('|').unwrap()];
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({"line": before.matches('\n').count(), "character": column})
}

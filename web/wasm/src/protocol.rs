//! What the page asks, and what it gets. web/src/protocol.ts is the other side, and has the comments.

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Request {
    Decode { bytes: Vec<u8> },
    Colours { source: Source },
    Check { source: Source },
    Hover { source: Source, at: Position },
    Act { source: Source, at: Position, action: Action },
    Compare { source: Source, question: Equation },
    Rules { source: Source },
}

#[derive(Deserialize)]
pub struct Source {
    pub name: String,
    pub dialect: Dialect,
    pub text: String,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    Lf,
    Twelf,
}

#[derive(Deserialize)]
pub struct Equation {
    pub context: String,
    pub left: String,
    pub right: String,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    Split,
    Fill,
    Prove,
}

pub type Position = (u32, u32);
pub type Range = [Position; 2];

#[derive(Serialize)]
pub struct Colour {
    pub range: Range,
    pub kind: &'static str,
}

/// An edit, or what is shown on hovering.
#[derive(Serialize)]
pub struct TextAt {
    pub range: Range,
    pub text: String,
}

#[derive(Serialize)]
pub struct Report {
    pub verdict: &'static str,
    pub summary: String,
    pub messages: Vec<Message>,
}

#[derive(Serialize)]
pub struct Message {
    pub range: Option<Range>,
    pub severity: &'static str,
    pub text: String,
    pub fix: Option<Fix>,
}

#[derive(Serialize)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<TextAt>,
}

#[derive(Serialize)]
pub struct Change {
    pub edits: Vec<TextAt>,
    pub remark: Option<String>,
}

#[derive(Serialize)]
pub struct Comparison {
    pub verdict: &'static str,
    pub messages: Vec<String>,
    pub run: Option<Vec<Node>>,
    pub derivation: Option<Vec<Node>>,
    pub forms: Vec<String>,
}

#[derive(Serialize)]
pub struct Node {
    pub conclusion: Vec<(&'static str, String)>,
    pub rule: Option<String>,
    pub premises: Vec<usize>,
    pub outcome: &'static str,
}

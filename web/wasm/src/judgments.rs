//! The panels beside the editor: the comparison of two terms, and the signature's rules.

use lf_draw::{Outcome, Token, Tree};
use lf_driver::{Options, Session, Verdict};
use lf_theory::{Request, TreeFormat};

use crate::protocol::{Comparison, Dialect, Equation, Node, Source};

/// Nobody reads a tree that needs more memory than this.
const MEMORY: usize = 64 << 20;
/// The most tokens of a formula, and the most characters of a canonical form, that are shown.
const MOST_TOKENS: usize = 600;
const LONGEST_FORM: usize = 20_000;
/// A larger page of rules would stall the browser.
const LONGEST_PAGE: usize = 2 << 20;

fn load(source: &Source) -> Session {
    let mut options = Options::default();
    options.limits.memory = MEMORY;
    let mut session = Session::new(options);
    let dialect = match source.dialect {
        Dialect::Lf => lf_driver::Dialect::Lf,
        Dialect::Twelf => lf_driver::Dialect::Twelf,
    };
    session.load_text(&source.name, &source.text, dialect);
    session
}

pub fn rules(source: &Source) -> String {
    let html = load(source).page(&source.name, &[]).map(|page| page.html()).unwrap_or_default();
    if html.len() <= LONGEST_PAGE { html } else { "<main>These rules are too many to draw here.</main>".into() }
}

pub fn compare(source: &Source, Equation { context, left, right }: &Equation) -> Comparison {
    let mut session = load(source);
    let mut found =
        Comparison { verdict: "unanswered", messages: Vec::new(), run: None, derivation: None, forms: Vec::new() };
    let is_whole = session.summary().verdict() == Verdict::Accepted;
    // A term that needs a failed declaration gets a message, so the rest of a broken signature can still be asked.
    let mut ask = |term: &str, request, trace| {
        let answer =
            lf_theory::ask(&mut session, &lf_theory::Question { context, term, request, explicit: false, trace });
        let is_unequal = answer.diagnostics.iter().any(|message| message.code == "not-equal");
        let others = answer.diagnostics.iter().filter(|message| message.code != "not-equal");
        for message in others.map(|message| message.plain_text()) {
            if !found.messages.contains(&message) {
                found.messages.push(message);
            }
        }
        (answer, is_unequal)
    };
    let (answer, is_unequal) = ask(left, Request::Equal { right }, None);
    let is_equal = !answer.text.is_empty();
    if is_equal || is_unequal {
        found.verdict = if is_equal { "equal" } else { "unequal" };
        found.run = ask(left, Request::Equal { right }, Some(TreeFormat::Description)).0.tree.as_ref().map(nodes);
        if is_equal {
            let request = Request::Derive { right: Some(right), format: TreeFormat::Description };
            found.derivation = ask(left, request, None).0.tree.as_ref().map(nodes);
        }
        let forms = ask(left, Request::CanonicalSides { right }, None).0.text;
        found.forms = forms.lines().map(clipped).collect();
    } else if !is_whole {
        found.messages.push("The signature is not accepted; see the messages under it.".into());
    }
    found
}

fn clipped(form: &str) -> String {
    match form.char_indices().nth(LONGEST_FORM) {
        Some((end, _)) => format!("{} …", &form[..end]),
        None => form.into(),
    }
}

fn nodes(tree: &Tree) -> Vec<Node> {
    let node = |node: &lf_draw::Node| {
        let tokens = node.conclusion.tokens();
        let ellipsis = (tokens.len() > MOST_TOKENS).then_some(Token::Word(" …"));
        Node {
            conclusion: tokens.into_iter().take(MOST_TOKENS).chain(ellipsis).map(token).collect(),
            rule: node.rule().map(str::to_owned),
            premises: node.premises.clone(),
            outcome: match node.outcome {
                Outcome::Holds => "holds",
                Outcome::Fails => "fails",
                Outcome::Clash => "clash",
            },
        }
    };
    tree.nodes().iter().map(node).collect()
}

fn token(token: Token<'_>) -> (&'static str, String) {
    let (kind, text) = match token {
        Token::Constant(name, _) => ("constant", name),
        Token::Variable(name) => ("variable", name),
        Token::Word(word) => ("word", word),
        Token::Sign(sign) => ("sign", sign.text()),
        Token::StartErased => ("start-erased", ""),
        Token::EndErased => ("end-erased", ""),
    };
    (kind, text.into())
}

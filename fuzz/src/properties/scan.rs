//! What the fast path for large explicit files reads is what pest, the parser and the resolver read.

use super::bytes::{PIECES, edit_text};
use crate::choices::{Choices, seeded_bytes};
use crate::probe::{Probe, Undecided};
use crate::specimen::Specimen;
use lf_elab::{Names, Place, Resolver, Scanned};
use lf_syntax::{Declaration, DeclarationKind, Modifier, Parser};

/// Names that resemble reserved words, or the notation that the parser's errors look for.
const NAMES: &[&str] = &["a", "b", "x", "types", "->>", "=>", "_x", "<", "λ", "\\x", "Π", "a-rather-long-name"];
const BLANKS: &[&str] = &[" ", " ", " ", "\n", "\r\n", "\t", "  "];

/// One parser is offered the fast path before each declaration, and the other is not.
pub fn property(input: &[u8], probe: &mut Probe) -> Result<(), Undecided> {
    probe.exhibit("lf", || input);
    let text = String::from_utf8_lossy(input);
    let (mut names, mut resolver) = (Names::new(), Resolver::new());
    let (mut fast, mut plain) = (Parser::new(&text), Parser::new(&text));
    loop {
        let scanned = resolver.scan(&mut names, &mut fast);
        probe.count("declaration", if scanned.is_some() { "Scanned" } else { "Handed back" });
        let parsed = names.parse(&mut plain);
        if scanned.is_some() {
            let parsed = parsed.as_ref().and_then(|parsed| parsed.as_ref().ok());
            assert_eq!(scanned, parsed.and_then(|parsed| resolve(&names, parsed)));
        } else {
            assert_eq!(format!("{:?}", names.parse(&mut fast)), format!("{parsed:?}"));
        }
        match parsed {
            None => break,
            Some(Ok(Declaration { kind: DeclarationKind::Constant(constant), span, .. })) => {
                names.declare(constant.name.symbol, Place::default(), span, 0);
            }
            Some(Ok(Declaration { kind: DeclarationKind::Fixity(name, fixity), .. })) => {
                names.lookup(name.symbol).into_iter().for_each(|constant| names.set_fixity(constant, fixity));
            }
            Some(_) => {}
        }
    }
    assert_eq!(fast.early_end(), plain.early_end());
    Ok(())
}

/// The declaration, if it is one of a new name that a `.lf` file may hold.
fn resolve(names: &Names, parsed: &Declaration) -> Option<Scanned> {
    let DeclarationKind::Constant(constant) = parsed.kind else { return None };
    let resolve = |term| Resolver::new().resolve(names, &[], &parsed.terms, term);
    let classifier = constant.classifier.map(resolve).transpose().ok()?;
    let declaration = match constant.definition {
        Some(body) => lf_check::Declaration::Definition { classifier, body: resolve(body).ok()? },
        None => lf_check::Declaration::Constant { classifier: classifier? },
    };
    let is_plain = parsed.trustme.is_none() && constant.modifier != Some(Modifier::Clause);
    let scanned = Scanned { name: constant.name, span: parsed.span, declaration };
    (is_plain && names.lookup(constant.name.symbol).is_none()).then_some(scanned)
}

/// A generated signature, or declarations whose terms have any shape, with a few edits.
pub fn sample(seed: u64) -> Vec<u8> {
    let decisions = seeded_bytes(seed, 1024);
    let choices = &mut Choices::new(&decisions);
    let text = if choices.one_in(4) {
        Specimen::passing(seed, false).text()
    } else {
        let constants = NAMES.iter().map(|name| format!("{name} : type.\n")).collect::<String>();
        (0..6).fold(constants, |text, number| {
            let (blank, classifier, body) = (pick(choices, BLANKS), term(choices, 4), term(choices, 4));
            text + &match choices.below(3) {
                0 => format!("c{number} : {classifier}.{blank}"),
                1 => format!("%abbrev c{number}:{classifier} ={blank}{body} .{blank}"),
                _ => format!("c{number} = {body}.{blank}"),
            }
        })
    };
    edit_text(text.into_bytes(), PIECES, choices)
}

fn pick(choices: &mut Choices<'_>, options: &[&'static str]) -> &'static str {
    choices.pick(options).unwrap_or_default()
}

fn term(choices: &mut Choices<'_>, depth: u32) -> String {
    let (name, blank) = (pick(choices, NAMES), pick(choices, BLANKS));
    let form = if depth == 0 { 0 } else { choices.below(16) };
    let mut part = || term(choices, depth.saturating_sub(1));
    match form {
        0 | 1 => name.to_string(),
        2..=5 => format!("{}{blank}{}", part(), part()),
        6..=8 => format!("({})", part()),
        9 | 10 => format!("{} ->{blank}{}", part(), part()),
        11 => format!("{{{name}:{}}}{}", part(), part()),
        12 => format!("[{name} :{blank}{}] {}", part(), part()),
        13 => format!("[{name}]{}", part()),
        14 => format!("[_:{}] {}", part(), part()),
        _ => "type".to_string(),
    }
}

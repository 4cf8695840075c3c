//! Arbitrary bytes never crash or hang the parser, the checker or the derivation reader, and printing then parsing is
//! the identity.

use crate::choices::{Choices, seeded_bytes};
use crate::engines::{limits, variant, verifier};
use crate::export::Export;
use crate::generate::Generator;
use crate::probe::{Probe, Undecided};
use crate::specimen::Specimen;
use lf_certify::json;
use lf_core::declarative::verify;
use lf_core::packed::{Builder, Tag, Term};
use lf_core::{Const, Name};
use lf_driver::{Dialect, Format, Options, Session};
use lf_elab::{Names, Place, Resolver};
use lf_syntax::{DeclarationKind, Parser, TermId, Terms, parse_term};

/// What an edit of a sample may insert.
pub const PIECES: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ".",
    ":",
    " = ",
    " -> ",
    " <- ",
    " _ ",
    " type ",
    "%",
    "%{",
    "}%",
    "%.",
    "\"",
    "\r\n",
    "λ",
    "\u{a0}",
    "\u{1b}",
    "\0",
    "%abbrev ",
    "%name a1 X x.\n",
    "%infix left 5 c2.\n",
    "%infix none 5 c3.\n",
    "%infix right 7 c4.\n",
    "%prefix 5 c2.\n",
    "%postfix 5 c3.\n",
    "0",
    "4294967295",
    ",",
    "null",
];

pub fn property(input: &[u8], probe: &mut Probe) -> Result<(), Undecided> {
    probe.exhibit("lf", || input);
    load(input, Dialect::Lf, probe);
    reprint(&String::from_utf8_lossy(input), probe);
    match json::read(input, limits(), &mut |name| Name(name.len() as u32)) {
        Ok(mut document) => {
            probe.count("derivation reader", "Read");
            verifier(verify(&mut document.store, &document.derivation), probe)?.ok();
        }
        Err(error) => probe.count("derivation reader", variant(&error)),
    }
    Ok(())
}

/// An empty signature under small limits.
pub fn session() -> Session {
    let mut options = Options::default();
    (options.limits, options.jobs, options.max_search) = (limits(), 1, 20_000);
    Session::new(options)
}

/// Checks the bytes as a file, and renders every message in every format.
pub fn load(input: &[u8], dialect: Dialect, probe: &mut Probe) -> Session {
    let mut session = session();
    session.load_reader("input", input, dialect);
    probe.count("file", variant(&session.summary().verdict()));
    for diagnostic in session.diagnostics() {
        for format in [Format::Human, Format::Short, Format::Json] {
            let text = diagnostic.render(session.sources(), format);
            assert!(!text.contains(|c: char| c.is_ascii_control() && c != '\n'), "a control character in {text:?}");
        }
    }
    session
}

/// A generated file or derivation, with a few edits. Random bytes would hardly get past the first token.
pub fn sample(seed: u64) -> Vec<u8> {
    let decisions = seeded_bytes(!seed, 256);
    let mut choices = Choices::new(&decisions);
    let text = match choices.below(4) {
        0 => derivation(&decisions[..24]),
        1 => Specimen::failing(seed, seed.is_multiple_of(5)).text(),
        _ => Specimen::passing(seed, seed.is_multiple_of(5)).text(),
    };
    edit_text(text.into_bytes(), PIECES, &mut choices)
}

/// Makes up to three edits, which may insert one of `pieces`.
pub fn edit_text(mut text: Vec<u8>, pieces: &[&str], choices: &mut Choices<'_>) -> Vec<u8> {
    for _ in 0..choices.below(4) {
        let at = choices.below(text.len() + 1);
        let line = text[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let end = text.len().min(at + choices.below(8));
        let piece = choices.pick(pieces).unwrap_or_default().as_bytes().to_vec();
        let (range, new) = match choices.below(6) {
            0 => (at..end, Vec::new()),
            1 => (at..at, text[at..end].to_vec()),
            2 => (at..at, vec![choices.below(256) as u8]),
            _ if piece.ends_with(b".\n") => (line..line, piece),
            _ => (at..at, piece),
        };
        text.splice(range, new);
    }
    text
}

fn derivation(input: &[u8]) -> String {
    struct Numbered;
    impl json::Names for Numbered {
        fn constant(&self, constant: Const) -> Option<String> {
            Some(format!("c{}", constant.0))
        }
        fn variable(&self, name: Name) -> Option<String> {
            Some(format!("x{}", name.0))
        }
    }
    let mut generator = Generator::new(input, false);
    let equal = generator.equation();
    let mut export = Export::new(&generator.signature);
    let derivation = export.derivation(&[], &equal);
    json::write(&mut export.store, &derivation, &Numbered).expect("it is small")
}

/// Prints every term that parses, by both printers, and reads it again.
fn reprint(text: &str, probe: &mut Probe) {
    let (mut parser, mut names) = (Parser::new(text), Names::new());
    while let Some(parsed) = names.parse(&mut parser) {
        probe.count("parser", if parsed.is_ok() { "Parsed" } else { "Rejected" });
        let Ok(declaration) = parsed else { continue };
        match declaration.kind {
            DeclarationKind::Constant(constant) if names.lookup(constant.name.symbol).is_none() => {
                for term in [constant.classifier, constant.definition].into_iter().flatten() {
                    reprint_term(&mut names, &declaration.terms, term);
                }
                names.declare(constant.name.symbol, Place::default(), declaration.span, 0);
            }
            DeclarationKind::Fixity(name, fixity) if let Some(constant) = names.lookup(name.symbol) => {
                names.set_fixity(constant, fixity);
            }
            _ => {}
        }
    }
}

fn reprint_term(names: &mut Names, terms: &Terms, term: TermId) {
    // The names of variables stay as they are, and then all become that of a constant, which would capture.
    let Ok(packed) = Resolver::new().resolve(names, &[], terms, term) else { return };
    let surface = lf_syntax::Printer::new(terms, names.symbols(), names).print(term);
    let clash = names.entries().last().map_or(Name::NONE, |entry| lf_elab::hint(entry.name));
    let printed = [&packed, &renamed(&packed, clash)].map(|term| lf_elab::Printer::new(names).print(&[], term.root()));
    for text in [surface].into_iter().chain(printed) {
        let (symbols, scope) = names.for_parsing();
        let (terms, term) = parse_term(&text, symbols, scope).unwrap_or_else(|error| panic!("{text}: {error:?}"));
        let again = Resolver::new().resolve(names, &[], &terms, term).unwrap_or_else(|e| panic!("{text}: {e:?}"));
        assert_eq!(renamed(&again, Name::NONE), renamed(&packed, Name::NONE), "{text} is read as another term");
    }
}

/// The term with one name for all its binders.
fn renamed(term: &Term, name: Name) -> Term {
    let (root, mut builder, mut ends) = (term.root(), Builder::new(), Vec::new());
    for (position, tag) in root.tags().enumerate() {
        builder.open(match tag {
            Tag::Pi(_) => Tag::Pi(name),
            Tag::Lam(_) => Tag::Lam(name),
            Tag::BareLam(_) => Tag::BareLam(name),
            tag => tag,
        });
        ends.push(position + root.at(position).expect("it is inside").size());
        while ends.pop_if(|end| *end == position + 1).is_some() {
            builder.close();
        }
    }
    builder.finish()
}

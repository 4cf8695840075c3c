//! What a source text has besides its constants: comments and directives.

use std::ops::Range;

use lf_syntax::directive::{Directive, Mode, ModeForm};
use lf_syntax::lexical::Lexer;
use lf_syntax::{Declaration, DeclarationKind, Parser, Symbols, Term};

/// A declaration, a directive, or a paragraph of comments.
pub(super) struct Passage<'a> {
    /// The byte after it. A comment counts as ending where it starts.
    pub end: u32,
    pub kind: PassageKind<'a>,
}

pub(super) enum PassageKind<'a> {
    /// `is_backward` if its type is written `P <- A <- B`.
    Constant { is_backward: bool },
    /// A fixity or a `%name`, which shows in how the rules are written.
    Notation,
    /// With the short modes and the blocks that it gives to families.
    Directive { text: &'a str, modes: Vec<(&'a str, Vec<(Mode, String)>)>, worlds: Vec<(&'a str, Vec<String>)> },
    /// `is_trailing` if it stands on the last line of a declaration.
    Comment { text: String, is_trailing: bool },
}

/// Operators are not needed to find the declarations. What does not parse is passed over.
pub(super) fn passages(text: &str) -> Vec<Passage<'_>> {
    let (mut parser, mut symbols, mut passages, mut end) = (Parser::new(text), Symbols::new(), Vec::new(), 0);
    while let Some(parsed) = parser.next(&mut symbols, &()) {
        let Ok(declaration) = parsed else { continue };
        let start = declaration.trustme.unwrap_or(declaration.span).start.max(end);
        comments(text, end..start, &mut passages);
        end = declaration.span.end.max(start);
        passages.push(Passage { end, kind: kind(text, &text[start as usize..end as usize], &declaration, &symbols) });
    }
    comments(text, end..text.len() as u32, &mut passages);
    passages
}

fn kind<'a>(source: &'a str, text: &'a str, declaration: &Declaration, symbols: &Symbols) -> PassageKind<'a> {
    let (mut modes, mut worlds) = (Vec::new(), Vec::new());
    match &declaration.kind {
        DeclarationKind::Constant(constant) => {
            let (terms, mut body) = (&declaration.terms, constant.classifier);
            while let Some(Term::Pi(_, inner)) = body.map(|body| terms[body]) {
                body = Some(inner);
            }
            let is_backward = matches!(body.map(|body| terms[body]), Some(Term::Arrow(domain, codomain))
                if terms.span(domain).start > terms.span(codomain).start);
            return PassageKind::Constant { is_backward };
        }
        DeclarationKind::Fixity(..) | DeclarationKind::NamePreference(_) => return PassageKind::Notation,
        DeclarationKind::Directive(Directive::Mode(specs)) => {
            for spec in specs {
                if let ModeForm::Short(family, arguments) = &spec.form {
                    let named = arguments.iter().map(|(mode, name)| (*mode, symbols.text(name.symbol).to_owned()));
                    modes.push((&source[family.span.range()], named.collect()));
                }
            }
        }
        DeclarationKind::Directive(Directive::Worlds(blocks, patterns)) => {
            let blocks: Vec<String> = blocks.iter().map(|block| symbols.text(block.symbol).to_owned()).collect();
            worlds.extend(patterns.iter().map(|pattern| (&source[pattern.family.span.range()], blocks.clone())));
        }
        DeclarationKind::Directive(_) => {}
    }
    PassageKind::Directive { text, modes, worlds }
}

/// Adds the comments in a gap between declarations. Line comments with no blank line between them are one.
fn comments(source: &str, gap: Range<u32>, passages: &mut Vec<Passage<'_>>) {
    let (mut end, mut is_trailing, mut continues) = (gap.start as usize, gap.start > 0, false);
    for comment in Lexer::comments(source, end..gap.end as usize) {
        let (before, written) = (&source[end..comment.start as usize], &source[comment.range()]);
        let breaks = before.matches('\n').count().max(before.matches('\r').count());
        let was_trailing = is_trailing;
        (end, is_trailing) = (comment.end as usize, is_trailing && breaks == 0);
        let line = written.trim_matches('%');
        let (text, is_line) = match written.strip_prefix("%{").and_then(|rest| rest.strip_suffix("}%")) {
            Some(inside) => (dedented(inside), false),
            None => (line.strip_prefix(' ').unwrap_or(line).trim_end().to_owned(), true),
        };
        match passages.last_mut() {
            Some(Passage { kind: PassageKind::Comment { text: so_far, .. }, .. })
                if continues && is_line && breaks == 1 && !was_trailing =>
            {
                so_far.extend(["\n", &text]);
            }
            _ if text.is_empty() => continues = false,
            _ => {
                passages.push(Passage { end: gap.start, kind: PassageKind::Comment { text, is_trailing } });
                continues = is_line;
            }
        }
    }
}

/// The lines of a block comment, without the indentation that all after the first share.
fn dedented(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared = text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<&str> = text.lines().map(|line| line[indent(line).min(shared)..].trim_end()).collect();
    lines.join("\n").trim().to_owned()
}

//! Twelf's module directives, which are parsed but not kept.
//!
//! Their braces hold whole sentences, so the nesting is a state of the parser and each piece is read on its own.

use super::cursor::{Cursor, Parsed, error};
use crate::directive::Directive;
use crate::token::Kind;
use crate::{ErrorKind, Scope, Span, SyntaxError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Body {
    /// `{ declarations }`.
    Signature,
    /// `%where { c := M. … }`.
    Instances,
}

#[derive(Debug, Default)]
pub(super) struct Modules {
    open: Vec<(Body, Span)>,
    pub qualified_names: bool,
}

impl Modules {
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// At the `end` of the text: the error for a brace that is still open.
    pub fn finish(&mut self, end: Span) -> Option<SyntaxError> {
        let (_, brace) = std::mem::take(&mut self.open).pop()?;
        Some(*error(ErrorKind::UnclosedBracket { before: end }, brace))
    }
}

impl<S: Scope> Cursor<'_, S> {
    /// Reads what follows `keyword`, up to its period or its first brace.
    pub fn module(&mut self, keyword: &'static str) -> Parsed<Directive> {
        self.modules.qualified_names = true;
        let names_structure = match keyword {
            "%sig" => self.optional_name().and_then(|_| self.one_of(&["="])).map(|_| false)?,
            "%struct" => self.optional_name().and_then(|_| self.one_of(&[":", "="]))? == 1,
            _ => keyword == "%open",
        };
        if names_structure {
            self.name()?;
            self.period()?;
        } else if self.eat(Kind::OpenBrace) {
            self.modules.open.push((Body::Signature, self.previous()));
        } else {
            self.name()?;
            self.after_signature()?;
        }
        Ok(Directive::Module(keyword))
    }

    fn after_signature(&mut self) -> Parsed<()> {
        if self.one_of(&["%where", "."])? == 0 {
            self.one_of(&["{"])?;
            self.modules.open.push((Body::Instances, self.previous()));
        }
        Ok(())
    }

    /// Reads the end of a module's body or an instantiation, if one is next.
    pub fn module_piece(&mut self) -> Parsed<bool> {
        let Some(&(body, _)) = self.modules.open.last() else { return Ok(false) };
        if self.eat(Kind::CloseBrace) {
            self.modules.open.pop();
            return self.after_signature().map(|()| true);
        }
        if body == Body::Instances {
            self.eat_word("%struct");
            self.name()?;
            self.one_of(&[":"])?;
            self.one_of(&["="])?;
            self.term()?;
            self.period()?;
        }
        Ok(body == Body::Instances)
    }
}

//! The declarations of a signature, or of a part of it, as text or as rules.

use std::path::PathBuf;

use lf_check::Level;
use lf_core::{Const, Definition};
use lf_draw::{Material, Page};
use lf_elab::Listing;
use lf_meta::TheoremStatus;
use lf_report::Diagnostic;

use crate::session::Session;
use crate::summary::Theorem;
use crate::wording::questions as words;

/// A part of a signature.
#[derive(Clone, Debug)]
pub enum Choice {
    /// Every constant of this name, shadowed or not.
    Name(String),
    /// Every type family of this name, with the constants whose types end in it.
    Family(String),
    /// What is declared on this line: of the file whose path ends so, or else of the last file.
    Line(Option<PathBuf>, usize),
}

#[doc(hidden)]
impl Session {
    /// The printer of this signature's declarations.
    pub fn listing(&self, explicit: bool) -> Listing<'_> {
        Listing::new(&self.checker, &self.names, self.view().signature, explicit)
    }

    /// The text of each chosen declaration, or of all if there is no choice. If `explicit`, they come with those that
    /// they need, and make a `.lf` file.
    pub fn print(&self, choices: &[Choice], explicit: bool) -> Result<impl Iterator<Item = String>, Box<Diagnostic>> {
        let (listing, constants) = (self.listing(explicit), || self.checker.signature().constants());
        let mut is_chosen = self.all_chosen(&listing, choices)?;
        for constant in constants().rev() {
            is_chosen[constant.index()] &= !(explicit && listing.is_block(constant));
            if explicit && is_chosen[constant.index()] {
                listing.mentions(constant).for_each(|needed| is_chosen[needed.index()] = true);
            }
        }
        let first_with_products = constants().find(|&it| is_chosen[it.index()] && listing.needs_products(it));
        Ok(constants().filter(move |constant| is_chosen[constant.index()]).map(move |constant| {
            if listing.is_block(constant) {
                return format!("{}\n", self.block_text(constant));
            }
            let text = listing
                .declaration(constant)
                .unwrap_or_else(|| words::unlisted(self.view(), constant, listing.name(constant)));
            if first_with_products == Some(constant) { format!("%use products.\n{text}") } else { text }
        }))
    }

    /// The directive that declares a block, as it is written.
    pub fn block_text(&self, block: Const) -> &str {
        let entry = self.names.entry(block);
        self.sources.text(lf_syntax::Place { span: entry.declaration, ..entry.place })
    }

    /// The chosen declarations as inference rules, or all if there is no choice.
    pub fn page(&self, title: &str, choices: &[Choice]) -> Result<Page, Box<Diagnostic>> {
        let (listing, signature) = (self.listing(false), self.checker.signature());
        let (is_chosen, families) = (self.all_chosen(&listing, choices)?, listing.families());
        let drawn = signature.constants().filter(|&it| is_chosen[it.index()] && !listing.is_block(it));
        let family = |it: Const| families[it.index()].filter(|_| signature.definition(it) != Definition::Failed);
        let theorems = self.summary().theorems().iter().map(|Theorem { family, status, .. }| {
            (*family, (words::status(*status).to_owned(), *status == TheoremStatus::Proved))
        });
        Ok(Page::new(&Material {
            title: title.into(),
            names: &self.names,
            signature,
            texts: self.sources.iter().map(|(file, source)| (file, source.text())).collect(),
            families: drawn.map(|constant| (constant, family(constant))).collect(),
            is_excerpt: !choices.is_empty(),
            theorems: theorems.collect(),
        }))
    }

    /// By constant, whether it is chosen.
    fn all_chosen(&self, listing: &Listing<'_>, choices: &[Choice]) -> Result<Vec<bool>, Box<Diagnostic>> {
        let mut is_chosen = vec![choices.is_empty(); self.checker.signature().len()];
        for choice in choices {
            self.chosen(listing, choice)?.into_iter().for_each(|constant| is_chosen[constant.index()] = true);
        }
        self.checker.signature().constants().for_each(|it| is_chosen[it.index()] &= !listing.hides(it));
        Ok(is_chosen)
    }

    /// Whether the signature is plain LF, as the export to Dedukti needs. If not, that is reported.
    pub fn require_plain_lf(&mut self) -> bool {
        let (signature, extensions) = (self.checker.signature(), self.checker.signature().extensions());
        let foreign = signature.constants().find(|&constant| !extensions.is_plain(constant));
        foreign.inspect(|&it| self.report(crate::wording::products::not_exported(&self.names, it))).is_none()
    }

    fn chosen(&self, listing: &Listing<'_>, choice: &Choice) -> Result<Vec<Const>, Box<Diagnostic>> {
        let (names, constants) = (&self.names, || self.checker.signature().constants());
        let (found, lack): (Vec<Const>, _) = match choice {
            Choice::Name(name) => {
                (constants().filter(|&it| names.text(it) == name).collect(), words::no_constant(name))
            }
            Choice::Family(name) => {
                let is_named = |&it: &Const| names.text(it) == name && self.checker.level(it) == Some(Level::Family);
                let (families, named) = (listing.families(), constants().filter(is_named).collect::<Vec<_>>());
                let is_wanted =
                    |it: &Const| named.iter().any(|family| families[family.index()] == families[it.index()]);
                (constants().filter(is_wanted).collect(), words::no_family(name))
            }
            Choice::Line(path, line) => {
                let last = self.sources.iter().next_back().map(|(file, _)| file);
                let is_there = |&constant: &Const| {
                    let entry = names.entry(constant);
                    let source = &self.sources[entry.place.file];
                    let [first, end] =
                        [entry.declaration.start, entry.declaration.end].map(|at| source.position(at as usize));
                    path.as_ref().map_or(Some(entry.place.file) == last, |path| source.path().ends_with(path))
                        && (first.line..=end.line).contains(line)
                };
                (constants().filter(is_there).collect(), words::nothing_on_line(path.as_deref(), *line))
            }
        };
        if found.is_empty() { Err(lack.into()) } else { Ok(found) }
    }
}

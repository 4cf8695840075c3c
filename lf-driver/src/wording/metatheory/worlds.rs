//! Assumptions that a callee's world does not allow.

use lf_core::packed::Tag;
use lf_core::{Const, Name};
use lf_elab::Place;
use lf_meta::Site;
use lf_meta::findings::{Misfit, Requirement};
use lf_report::Diagnostic;
use lf_syntax::Span;

use super::{Wording, call_pattern, locate, variable, with_directive};

/// The name in a suggested `%block`.
const NEW_BLOCK: &str = "extra";

impl Wording<'_> {
    pub(super) fn outside_world(&self, callee: Const, misfit: &Misfit, call: Place) -> Diagnostic {
        let message = format!("{} is called under an assumption that fits no block of its world", self.family(callee));
        let said = Diagnostic::error("outside-world", message)
            .label(self.text.locate(&misfit.assumption), "this assumption")
            .label(call, "the call");
        let said = self.with_world(said, callee).note("a block matches the same assumptions in the same order");
        if let Some(block) = misfit.declared {
            return self.widen(said, callee, block);
        }
        let names = [NEW_BLOCK.to_owned()].into_iter().chain((2..).map(|number| format!("{NEW_BLOCK}{number}")));
        let name = names.into_iter().find(|name| self.view.names.find(name).is_none()).unwrap_or_default();
        let (block, world) = (self.block_text(&name, misfit), self.wider_world(callee, &name));
        let said =
            said.help(format!("declare `{block}` and write `{world} {}.`", call_pattern(self.view, callee, None)));
        match self.blocks_place(callee).filter(|_| !block.contains('…')) {
            Some(place) => said.fix("Declare a block, and add it to the world", place, format!("{block}\n{world}")),
            None => said,
        }
    }

    pub(super) fn not_subsumed(&self, callee: Const, assumption: &Site, call: Place) -> Diagnostic {
        let (name, caller, block) = (self.family(callee), self.family(self.job.family), self.family(assumption.owner));
        let said =
            Diagnostic::error("outside-world", format!("{caller} calls {name}, whose world lacks the block {block}"))
                .label(call, "the call")
                .label(locate(self.view, assumption), "this assumption may be in scope there");
        let said = self
            .with_world(said, callee)
            .note(format!("the world of {caller} has {block}, and that assumption can matter to {name}"));
        self.widen(said, callee, assumption.owner)
    }

    /// Offers to add a declared block to the callee's world.
    fn widen(&self, said: Diagnostic, callee: Const, block: Const) -> Diagnostic {
        let (name, declared) = (self.view.names.text(block), self.view.names.entry(block).place);
        let (world, place) = (self.wider_world(callee, name), self.blocks_place(callee));
        let is_late = place.is_some_and(|place| place < declared);
        let first =
            if is_late { format!("declare the block {} earlier, and ", self.family(block)) } else { String::new() };
        let said = said.help(format!("{first}write `{world} {}.`", call_pattern(self.view, callee, None)));
        place
            .filter(|_| !is_late)
            .into_iter()
            .fold(said, |said, place| said.fix(format!("Add {name} to the world"), place, &world))
    }

    /// The callee's `%worlds`, up to the end of its blocks.
    fn blocks_place(&self, callee: Const) -> Option<Place> {
        let whole = self.view.development.stated_at(callee, Requirement::World)?;
        let end = self.view.sources.text(whole).strip_prefix("%worlds")?.find(')')? + "%worlds)".len();
        Some(Place { span: Span { end: whole.span.start + end as u32, ..whole.span }, ..whole })
    }

    /// Says so if a block would fit but for a value of its `some` variable `open`.
    pub(super) fn with_open_variable(&self, said: Diagnostic, open: Option<Name>) -> Diagnostic {
        let Some(name) = open else { return said };
        let name = variable(self.view, name).unwrap_or("a variable".into());
        said.note(format!(
            "Twelf would fit a block here, but the fit leaves its `some` variable {name} open, and that type may be empty;\n\
             a theorem over the world may assume that there is such an object"
        ))
        .help(format!("let an assumption of the block mention {name} by itself, or take it out of the block"))
    }

    fn with_world(&self, said: Diagnostic, callee: Const) -> Diagnostic {
        with_directive(self.view, said, callee, Requirement::World, "no block here allows it")
    }

    fn wider_world(&self, callee: Const, added: &str) -> String {
        let blocks = self.facts.world(callee).unwrap_or_default().iter().map(|block| self.view.names.text(block.name));
        let blocks = blocks.chain([added]).collect::<Vec<_>>().join(" | ");
        format!("%worlds ({blocks})")
    }

    fn block_text(&self, name: &str, misfit: &Misfit) -> String {
        let (mut hints, mut domains, mut rest) = (Vec::new(), Vec::new(), misfit.block.term.root());
        while let (Tag::Pi(name), [domain, body]) = (rest.tag(), &rest.children().take(2).collect::<Vec<_>>()[..]) {
            hints.push(name);
            domains.push(*domain);
            rest = *body;
        }
        let printer = self.printer();
        let names = printer.name_variables(&hints, &domains);
        let binder = |at: usize| format!(" {{{}:{}}}", names[at], printer.print_in(&names[..at], domains[at]));
        let count = misfit.some.min(names.len());
        let (some, assumptions): (String, String) =
            ((0..count).map(binder).collect(), (count..names.len()).map(binder).collect());
        format!("%block {name} :{}{some} block{assumptions}.", if count == 0 { "" } else { " some" })
    }
}

//! The stages of a load. Each has a state of its own, and is lent the parts of the session that it needs.
//!
//! [`explicit`] and [`twelf`] read the two dialects. The latter hands each directive to [`metatheory`] or to
//! [`search`], which add to the signature through the [`elaborator`]. [`certify`] runs last.

pub(crate) mod certify;
pub(crate) mod elaborator;
mod errand;
pub(crate) mod explicit;
pub(crate) mod metatheory;
pub(crate) mod search;
pub(crate) mod twelf;

use lf_core::packed::Term;
use lf_elab::Names;
use lf_elab::twelf::Domain;
use lf_report::{Diagnostic, Sources};
use lf_syntax::{Place, Span};
use lf_unify::Signature;

use crate::options::Options;
use crate::reporter::Reporter;
use crate::wording::View;
use crate::wording::twelf::domains;

/// What a stage that reconstructs nothing is lent.
pub(crate) struct Loading<'a> {
    pub options: &'a Options,
    pub sources: &'a Sources,
    pub names: &'a mut Names,
    pub reconstructed: &'a Signature,
    pub reporter: &'a mut Reporter,
}

impl Loading<'_> {
    fn view(&self) -> View<'_> {
        View { options: self.options, sources: self.sources, names: self.names, signature: self.reconstructed }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.reporter.report(self.sources, diagnostic);
    }
}

/// `%use`, in either dialect: names the constants of a domain, and gives the classifiers that they must be declared with.
fn use_domain(
    names: &mut Names,
    sources: &Sources,
    name: Place,
    directive: Span,
) -> Result<Vec<Term>, Box<Diagnostic>> {
    let text = sources.text(name);
    let domain = Domain::named(text).ok_or_else(|| domains::unknown_domain(text, name))?;
    let constants =
        names.use_domain(domain, name, directive).map_err(|rival| domains::rival_domain(domain, rival, name))?;
    Ok(constants.into_iter().map(|constant| constant.classifier).collect())
}

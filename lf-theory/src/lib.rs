//! The paper's judgments as questions about terms over a loaded signature. The interface is unstable.
//!
//! [`ask`] gives a term's type, erasure, canonical form or derivation, or tells whether two are equal. [`verify`] checks
//! a stored derivation, and [`theorem`] writes out what has been proved of a family.
//!
//! ```
//! use lf_driver::{Dialect, Options, Session};
//! use lf_theory::{Question, Request, ask};
//!
//! let mut session = Session::new(Options::default());
//! session.load_text("nat.lf", "nat : type.  s : nat -> nat.", Dialect::Lf);
//! let request = Request::Canonical { labels: true };
//! let answer = ask(&mut session, &Question { context: "", term: "s", request, explicit: false, trace: None });
//! assert_eq!(answer.text, "[x:nat] s x\n");
//! ```

mod excerpt;
mod read;
mod subject;
mod theorem;
mod trees;
mod verify;
mod workspace;

use lf_certify::{Certifier, Error, json};
use lf_check::{Inferred, Level};
use lf_core::packed;
use lf_core::terms::{Expr, Malformed, Term};
use lf_draw::{Notation, Tree};
use lf_equality::reference::{canonical, canonical_with_proofs};

use lf_driver::questions::{Inquiry, wording};
use lf_driver::{Diagnostic, Session};
use subject::AskedTerms;
pub use theorem::theorem;
pub use trees::TreeFormat;
pub use verify::verify;
use workspace::PaperTerms;

/// A question about terms that are written in the session's dialect.
#[derive(Clone, Copy, Debug)]
pub struct Question<'a> {
    /// `{x:A} {y:B}`, or nothing.
    pub context: &'a str,
    /// The term, or the left side of an equation.
    pub term: &'a str,
    /// What is asked.
    pub request: Request<'a>,
    /// Whether a printed term shows its implicit arguments. Traces and derivations always do.
    pub explicit: bool,
    /// How to write the run of the algorithm, if that is wanted. Only as text is it followed by the answer.
    pub trace: Option<TreeFormat>,
}

/// What is asked about a term.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are the commands' arguments")]
pub enum Request<'a> {
    /// Its type or kind.
    Infer,
    /// Its simple type or kind.
    Erase,
    /// Whether it equals another.
    Equal { right: &'a str },
    /// Its quasi-canonical form.
    Canonical { labels: bool },
    /// Its quasi-canonical form and that of another, which may need its type, on two lines.
    CanonicalSides { right: &'a str },
    /// The derivation of its type, or of its equality with another.
    Derive { right: Option<&'a str>, format: TreeFormat },
    /// The same in JSON, with the declarations that it needs, for [`verify`].
    Certify { right: Option<&'a str> },
}

/// The reply to a question. The session has not counted its messages.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    /// Whole lines, which are empty if there is no answer. Names in them are not escaped.
    pub text: String,
    /// The trace or the derivation, under [`TreeFormat::Description`].
    pub tree: Option<Tree>,
    /// Why there is no answer, or what to know about it.
    pub diagnostics: Vec<Diagnostic>,
}

/// A message that ends the work on a question.
type Stop = Box<Diagnostic>;

/// Answers a question. The signature and the summary stay as they are.
pub fn ask(session: &mut Session, question: &Question<'_>) -> Answer {
    let right = match question.request {
        Request::Equal { right } | Request::CanonicalSides { right } => Some(right),
        Request::Derive { right, .. } | Request::Certify { right } => right,
        _ => None,
    };
    let terms: Vec<&str> = std::iter::once(question.term).chain(right).collect();
    let mut answer = Answer::default();
    let inquiry = &mut session.inquiry();
    let subject = read::read(inquiry, question.context, &terms);
    let result = subject.and_then(|subject| respond(inquiry, question, &subject, &mut answer));
    answer.diagnostics.extend(result.err().map(|stop| *stop));
    answer
}

fn respond(
    inquiry: &Inquiry<'_>,
    question: &Question<'_>,
    subject: &AskedTerms,
    answer: &mut Answer,
) -> Result<(), Stop> {
    let is_tree_alone = question.trace.is_some_and(|format| format != TreeFormat::Text);
    let printer = lf_draw::printer(inquiry.names).hide_implicit(!question.explicit);
    let stopped = |doing| move |error| Box::new(wording::failure(inquiry.view(), error, doing, subject.place()));
    match question.request {
        Request::Infer => {
            let inferred = subject.infer(inquiry)?;
            if let Some(format) = question.trace {
                let traced = trees::inference(inquiry, &inferred, format, answer);
                traced.map_err(stopped("tracing the inference"))?;
            }
            match inferred.classifier.map(|classifier| workspace::simplified(inquiry, classifier)) {
                _ if is_tree_alone => {}
                Some(ty) => subject.show(inquiry, printer, &ty, answer).map_err(stopped("printing the type"))?,
                None => answer.text += "kind\n",
            }
        }
        Request::Erase => {
            let inferred = subject.infer(inquiry)?;
            if inferred.level == Level::Object {
                return Err(wording::cannot_erase(inquiry.view(), subject.place()).into());
            }
            let erased = PaperTerms::new(inquiry, &inferred, None).and_then(|workspace| erase(inquiry, workspace));
            answer.text = erased.map_err(stopped("erasing the term"))?;
        }
        Request::Canonical { labels } => {
            let inferred = subject.infer(inquiry)?;
            if let Some(format) = question.trace {
                let traced = trees::canonical(inquiry, &inferred, format, answer);
                traced.map_err(stopped("tracing the canonical form"))?;
            }
            if !is_tree_alone {
                PaperTerms::new(inquiry, &inferred, None)
                    .and_then(|workspace| canonical_form(workspace, labels))
                    .and_then(|form| subject.show(inquiry, printer, &form, answer))
                    .map_err(stopped("finding the canonical form"))?;
            }
        }
        Request::CanonicalSides { .. } => {
            let (left, right) = subject.sides(inquiry)?;
            let mut side = left.clone();
            for term in std::iter::once(left.term).chain(right) {
                side.term = term;
                PaperTerms::new(inquiry, &side, None)
                    .and_then(|workspace| canonical_form(workspace, false))
                    .and_then(|form| subject.show(inquiry, printer, &form, answer))
                    .map_err(stopped("finding the canonical form"))?;
            }
        }
        Request::Equal { right: _ } => {
            let difference = subject.difference(inquiry)?;
            let is_equal = difference.is_none();
            answer.diagnostics.extend(difference);
            if let Some(format) = question.trace {
                let (left, right) = subject.sides(inquiry)?;
                let traced = trees::equality(inquiry, (&left, right.as_ref()), is_equal, format, answer);
                traced.map_err(stopped("tracing the comparison"))?;
            }
            answer.text += if is_equal && !is_tree_alone { "equal\n" } else { "" };
        }
        Request::Derive { right, .. } | Request::Certify { right } => {
            if right.is_some()
                && let Some(difference) = subject.difference(inquiry)?
            {
                return Err(difference.into());
            }
            let (mut left, right) = subject.sides(inquiry)?;
            left.classifier = left.classifier.map(|classifier| workspace::simplified(inquiry, classifier));
            let derived = match question.request {
                Request::Derive { format, .. } => trees::derivation(inquiry, (&left, right.as_ref()), format, answer),
                _ => certificate(inquiry, &left, right.as_ref()).map(|json| answer.text = json),
            };
            derived.map_err(stopped("building the derivation"))?;
        }
    }
    Ok(())
}

fn erase(inquiry: &Inquiry<'_>, PaperTerms { mut store, left, .. }: PaperTerms) -> Result<String, Error> {
    let erased: Expr = match left {
        Term::Family(a) => store.erase_family(a)?.into(),
        Term::Kind(k) => store.erase_kind(k)?.into(),
        Term::Object(_) => return Err(Malformed::Level.into()),
    };
    Ok(Notation::new(inquiry.names).simple(&mut store, erased)? + "\n")
}

fn canonical_form(workspace: PaperTerms, labels: bool) -> Result<packed::Term, Error> {
    let PaperTerms { mut store, context, left, classifier, .. } = workspace;
    // An irrelevant proof has no canonical form, and is left out unless the answer must be a whole term.
    let normalize = if labels { canonical_with_proofs } else { canonical };
    let mut form = normalize(&mut store, context, left, classifier)?.ok_or(Error::Unequal(context, left, left))?;
    if labels {
        form = Certifier::new(&mut store).restore_labels(context, form, classifier)?.into();
    }
    Ok(store.pack(form)?)
}

fn certificate(inquiry: &Inquiry<'_>, left: &Inferred, right: Option<&packed::Term>) -> Result<String, Error> {
    let (mut workspace, excerpt) = PaperTerms::excerpted(inquiry, left, right)?;
    let (certifier, conclusion) = workspace.derive()?;
    let derivation = certifier.finish(conclusion)?;
    Ok(json::write(&mut workspace.store, &derivation, &Notation::of_excerpt(inquiry.names, &excerpt.0))?)
}

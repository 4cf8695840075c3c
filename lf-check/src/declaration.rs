//! The rules for signatures: `⊢ Σ, a:K sig`, `⊢ Σ, c:A sig`, and the same with a definition.

use crate::rules::Typing;
use crate::{Error, Fault, Level, Origin, Part, Rejection};
use lf_core::packed::{Tag, Term};
use std::borrow::Cow;

/// An unchecked declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration {
    /// `a : K` or `c : A`.
    Constant {
        /// The kind or type.
        classifier: Term,
    },
    /// `c : A = M` or `c = M`, for an object or a family.
    Definition {
        /// The type or kind, which is inferred if it is left out.
        classifier: Option<Term>,
        /// What the constant stands for.
        body: Term,
    },
    /// One that the caller has found wrong already. It takes a number, and never counts as an error again.
    Failed {
        /// If only the body was wrong: this is checked, and the constant can then be used but not unfolded.
        classifier: Option<Term>,
    },
}

/// What a declaration adds to the signature: those of its parts that have been checked, with all labels.
#[derive(Default)]
pub(crate) struct Entry<'d> {
    pub classifier: Option<Cow<'d, Term>>,
    pub body: Option<Cow<'d, Term>>,
}

impl Declaration {
    /// The terms as they were given.
    pub(crate) fn parts(&self) -> (Option<&Term>, Option<&Term>) {
        match self {
            Declaration::Constant { classifier } => (Some(classifier), None),
            Declaration::Definition { classifier, body } => (classifier.as_ref(), Some(body)),
            Declaration::Failed { classifier } => (classifier.as_ref(), None),
        }
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        let (classifier, body) = self.parts();
        classifier.into_iter().chain(body)
    }

    /// The number of nodes.
    pub(crate) fn size(&self) -> usize {
        self.terms().map(|term| term.root().size()).sum()
    }

    /// Whether it enters the signature just as it is written, if it is right.
    pub(crate) fn is_complete(&self) -> bool {
        let unlabelled = |term: &Term| term.root().tags().fold(false, |any, tag| any | matches!(tag, Tag::BareLam(_)));
        matches!(self, Declaration::Constant { .. } | Declaration::Definition { classifier: Some(_), .. })
            && !self.terms().any(unlabelled)
    }

    /// Checks the declaration, and puts each part in `entry` as it passes.
    pub(crate) fn check<'d>(&'d self, typing: &mut Typing<'_>, entry: &mut Entry<'d>) -> Result<(), Error> {
        let or_given = |completed: Option<Term>, given| Some(completed.map_or(Cow::Borrowed(given), Cow::Owned));
        match self.parts() {
            (None, None) => {}
            (Some(classifier), body) => {
                let (sort, completed) = typing.within(Part::Classifier, classifier, |typing, term| {
                    Ok((typing.classifier(term)?, typing.completed(term)?))
                })?;
                entry.classifier = or_given(completed, classifier);
                if let Some(body) = body {
                    let completed = typing.within(Part::Body, body, |typing, term| {
                        typing.check(term, sort)?;
                        typing.completed(term)
                    })?;
                    entry.body = or_given(completed, body);
                }
            }
            (None, Some(body)) => {
                let (classifier, completed) = typing.within(Part::Body, body, |typing, term| {
                    let sort = typing.infer(term)?;
                    Ok((typing.classifier_of(sort)?, typing.completed(term)?))
                })?;
                entry.classifier = Some(Cow::Owned(classifier.ok_or_else(defined_kind)?));
                entry.body = or_given(completed, body);
            }
        }
        Ok(())
    }
}

fn defined_kind() -> Error {
    let fault = Fault::WrongLevel { expected: Level::Family, found: Level::Kind };
    Box::new(Rejection { origin: Origin { part: Part::Body, node: 0 }, context: Vec::new(), fault })
}

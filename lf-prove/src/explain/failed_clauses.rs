//! A clause that failed has been reported once. The cases that it seems to be meant for are not reported again.

use lf_core::Const;
use lf_core::packed::{Tag, TermRef};
use lf_elab::{Names, Place};
use lf_meta::coverage::Case;
use lf_report::Sources;
use lf_syntax::{Constant, DeclarationKind, Parser, Term, TermId, Terms};
use lf_unify::{Meaning, Signature};

/// The cases that no failed clause of `family` stands for. One that fits none of them may be meant for any.
pub fn not_meant_for<'c>(
    names: &mut Names,
    signature: &Signature,
    sources: &Sources,
    directive: Place,
    family: Const,
    cases: &'c [Case],
) -> Vec<&'c Case> {
    let mut is_meant = vec![false; cases.len()];
    for constant in signature.constants().skip(family.index()) {
        let entry = names.entry(constant);
        if entry.place > directive {
            break;
        }
        if signature.entry(constant).meaning != Meaning::Failed || entry.is_part {
            continue;
        }
        let (text, start) = (sources[entry.place.file].text(), entry.declaration.start as usize);
        let Some(Ok(declaration)) = names.parse(&mut Parser::starting_at(text, start)) else {
            if mentions(text.get(start..).unwrap_or_default(), names.text(family)) {
                return Vec::new();
            }
            continue;
        };
        let DeclarationKind::Constant(Constant { classifier: Some(ty), .. }) = declaration.kind else { continue };
        let written = FailedClause { names, signature, terms: &declaration.terms };
        let head = written.conclusion(ty);
        if written.may_conclude(head, family) {
            let fitting: Vec<usize> =
                (0..cases.len()).filter(|&at| written.fits(head, cases[at].goal.term.root())).collect();
            if fitting.is_empty() {
                return Vec::new();
            }
            fitting.into_iter().for_each(|at| is_meant[at] = true);
        }
    }
    cases.iter().zip(is_meant).filter(|&(_, is_meant)| !is_meant).map(|(case, _)| case).collect()
}

/// Whether `name` stands in `rest` before the first period.
fn mentions(rest: &str, name: &str) -> bool {
    let text = rest.split_once('.').map_or(rest, |(text, _)| text);
    text.split(|letter: char| letter.is_whitespace() || ":()[]{}".contains(letter)).any(|word| word == name)
}

/// The terms of a clause that failed.
struct FailedClause<'a> {
    names: &'a Names,
    signature: &'a Signature,
    terms: &'a Terms,
}

impl FailedClause<'_> {
    fn conclusion(&self, mut ty: TermId) -> TermId {
        while let Term::Pi(_, next) | Term::Arrow(_, next) | Term::Ascription(next, _) = self.terms[ty] {
            ty = next;
        }
        ty
    }

    /// The constant at the head of a term, and the arguments.
    fn spine(&self, term: TermId) -> (Option<Const>, Vec<TermId>) {
        let (head, arguments) = self.terms.spine(term);
        (if let Term::Name(name) = self.terms[head] { self.names.lookup(name) } else { None }, arguments)
    }

    /// Whether the head is `family`, or a misspelling of it.
    fn may_conclude(&self, conclusion: TermId, family: Const) -> bool {
        let (names, signature) = (self.names, self.signature);
        let Term::Name(name) = self.terms[self.terms.spine(conclusion).0] else { return false };
        let head = names.lookup(name).or_else(|| names.lookup(names.suggest(name, &[])?));
        name == names.entry(family).name || head.is_some_and(|head| signature.entry(head).target == Some(family))
    }

    /// Whether there is no place at which the two have different constructors of one family.
    fn fits(&self, conclusion: TermId, case: TermRef<'_>) -> bool {
        let signature = self.signature;
        let mut pending = vec![(conclusion, case)];
        while let Some((written, wanted)) = pending.pop() {
            match (self.terms[written], wanted.tag()) {
                (Term::Ascription(inner, _), _) => pending.push((inner, wanted)),
                (_, Tag::Ascribe) => pending.extend(wanted.children().next().map(|inner| (written, inner))),
                (Term::Lambda(_, body), Tag::BareLam(_)) => {
                    pending.extend(wanted.children().map(|inner| (body, inner)))
                }
                (_, Tag::Const(constant)) if constant.index() < signature.len() => {
                    let (Some(head), arguments) = self.spine(written) else { continue };
                    let (entry, other) = (signature.entry(constant), signature.entry(head));
                    let explicit = wanted.children().skip(entry.implicit as usize);
                    if head == constant && arguments.len() == explicit.clone().count() {
                        pending.extend(arguments.into_iter().zip(explicit));
                    } else if head != constant && (other.meaning, other.target) == (Meaning::Declared, entry.target) {
                        return false;
                    }
                }
                _ => {}
            }
        }
        true
    }
}

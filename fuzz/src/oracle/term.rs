//! Terms in β-normal, η-short form, so that equal terms are identical.

use std::rc::Rc;

use lf_core::packed::{self, Tag};
use lf_core::{Const, Name};

/// Functions that are composed in a loop grow doubly exponentially, so no term is built with more nodes than this.
const LARGEST: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Type,
    Constant(usize),
    /// An assumption of the world's context, counted from the first.
    Parameter(usize),
    /// By de Bruijn index.
    Variable(usize),
    /// It stands for a term without loose variables.
    Unknown(usize),
    /// In place of a term that is too large. Whatever contains it is too large as well.
    Oversize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Form {
    App(Head, Vec<Term>),
    Lam(Term),
    Pi(Binder, Term),
}

#[derive(Clone, Debug, Eq)]
pub struct Binder {
    pub ty: Term,
    /// Whether it was declared as an arrow, and so is a premise or an assumption for search.
    pub is_arrow: bool,
}

impl PartialEq for Binder {
    fn eq(&self, other: &Self) -> bool {
        self.ty == other.ty
    }
}

impl std::hash::Hash for Binder {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.ty.hash(state);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Rc<Node>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Node {
    /// Every loose variable is below this.
    scope: usize,
    size: usize,
    has_unknowns: bool,
    form: Form,
}

impl Term {
    pub fn app(head: Head, args: Vec<Term>) -> Term {
        let mut scope = if let Head::Variable(index) = head { index + 1 } else { 0 };
        let (mut size, mut has_unknowns) = (1_usize, matches!(head, Head::Unknown(_)));
        for Term(arg) in &args {
            (scope, size) = (scope.max(arg.scope), size.saturating_add(arg.size));
            has_unknowns |= arg.has_unknowns;
        }
        if size > LARGEST || head == Head::Oversize {
            let form = Form::App(Head::Oversize, Vec::new());
            return Term(Rc::new(Node { scope: 0, size: usize::MAX, has_unknowns: true, form }));
        }
        Term(Rc::new(Node { scope, size, has_unknowns, form: Form::App(head, args) }))
    }

    pub fn leaf(head: Head) -> Term {
        Term::app(head, Vec::new())
    }

    pub fn variable(index: usize) -> Term {
        Term::leaf(Head::Variable(index))
    }

    /// The variables of the innermost `count` binders, outermost first.
    pub fn variables(count: usize) -> Vec<Term> {
        (0..count).rev().map(Term::variable).collect()
    }

    pub fn lam(body: Term) -> Term {
        if let Form::App(head, args) = body.form()
            && let [rest @ .., last] = &args[..]
            && last.as_variable() == Some(0)
            && *head != Head::Variable(0)
            && !rest.iter().any(|arg| arg.mentions(Head::Variable(0)))
        {
            return Term::app(*head, rest.to_vec()).substitute(&[Term::leaf(Head::Type)]);
        }
        let Node { scope, size, has_unknowns, .. } = *body.0;
        Term(Rc::new(Node { scope: scope.saturating_sub(1), size, has_unknowns, form: Form::Lam(body) }))
    }

    pub fn under_lams(self, count: usize) -> Term {
        (0..count).fold(self, |body, _| Term::lam(body))
    }

    pub fn pi(binder: Binder, body: Term) -> Term {
        let scope = binder.ty.0.scope.max(body.0.scope.saturating_sub(1));
        let (size, has_unknowns) =
            (binder.ty.0.size.saturating_add(body.0.size), !binder.ty.is_ground() || !body.is_ground());
        Term(Rc::new(Node { scope, size, has_unknowns, form: Form::Pi(binder, body) }))
    }

    pub fn under_pis(self, binders: &[Binder]) -> Term {
        binders.iter().rfold(self, |body, binder| Term::pi(binder.clone(), body))
    }

    pub fn form(&self) -> &Form {
        &self.0.form
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn is_oversize(&self) -> bool {
        self.0.size == usize::MAX
    }

    pub fn is_ground(&self) -> bool {
        !self.0.has_unknowns
    }

    /// The indices that may be loose in it.
    pub fn scope(&self) -> std::ops::Range<usize> {
        0..self.0.scope
    }

    pub fn head(&self) -> Option<Head> {
        if let Form::App(head, _) = self.form() { Some(*head) } else { None }
    }

    pub fn args(&self) -> &[Term] {
        if let Form::App(_, args) = self.form() { args } else { &[] }
    }

    pub fn as_variable(&self) -> Option<usize> {
        match self.form() {
            Form::App(Head::Variable(index), args) if args.is_empty() => Some(*index),
            _ => None,
        }
    }

    /// What stands under all its Πs.
    pub fn target(&self) -> &Term {
        if let Form::Pi(_, body) = self.form() { body.target() } else { self }
    }

    pub fn binders(&self) -> Vec<Binder> {
        let (mut binders, mut rest) = (Vec::new(), self);
        while let Form::Pi(binder, body) = rest.form() {
            binders.push(binder.clone());
            rest = body;
        }
        binders
    }

    /// The family of a type. A kind has none.
    pub fn family(&self) -> Option<usize> {
        if let Some(Head::Constant(family)) = self.target().head() { Some(family) } else { None }
    }

    pub fn mentions(&self, wanted: Head) -> bool {
        let inner = match wanted {
            Head::Variable(index) if index >= self.0.scope => return false,
            Head::Variable(index) => Head::Variable(index + 1),
            other => other,
        };
        match self.form() {
            Form::App(head, args) => *head == wanted || args.iter().any(|arg| arg.mentions(wanted)),
            Form::Lam(body) => body.mentions(inner),
            Form::Pi(binder, body) => binder.ty.mentions(wanted) || body.mentions(inner),
        }
    }

    /// Rebuilds each application, from the leaves up, but for the subterms that are `kept`. Both functions are told
    /// how many binders have been passed.
    pub fn rebuild(
        &self,
        depth: usize,
        kept: &impl Fn(&Term, usize) -> bool,
        app: &impl Fn(Head, Vec<Term>, usize) -> Term,
    ) -> Term {
        match self.form() {
            _ if kept(self, depth) => self.clone(),
            Form::App(head, args) => app(*head, args.iter().map(|arg| arg.rebuild(depth, kept, app)).collect(), depth),
            Form::Lam(body) => Term::lam(body.rebuild(depth + 1, kept, app)),
            Form::Pi(binder, body) => {
                let binder = Binder { ty: binder.ty.rebuild(depth, kept, app), ..*binder };
                Term::pi(binder, body.rebuild(depth + 1, kept, app))
            }
        }
    }

    pub fn shift(&self, by: usize) -> Term {
        self.rebuild(0, &|term, depth| by == 0 || term.0.scope <= depth, &|head, args, depth| match head {
            Head::Variable(index) if index >= depth => Term::app(Head::Variable(index + by), args),
            _ => Term::app(head, args),
        })
    }

    /// Hereditary substitution for the innermost variables. The last value is for index 0.
    pub fn substitute(&self, values: &[Term]) -> Term {
        self.rebuild(0, &|term, depth| values.is_empty() || term.0.scope <= depth, &|head, args, depth| match head {
            Head::Variable(index) if index >= depth + values.len() => {
                Term::app(Head::Variable(index - values.len()), args)
            }
            Head::Variable(index) if index >= depth => {
                values[values.len() - 1 - (index - depth)].shift(depth).apply(&args)
            }
            _ => Term::app(head, args),
        })
    }

    pub fn apply(&self, args: &[Term]) -> Term {
        let (mut body, mut count) = (self, 0);
        while let (Form::Lam(inner), true) = (body.form(), count < args.len()) {
            (body, count) = (inner, count + 1);
        }
        match self.form() {
            _ if args.is_empty() => self.clone(),
            Form::App(head, first) => Term::app(*head, [first, args].concat()),
            Form::Lam(_) => body.substitute(&args[..count]).apply(&args[count..]),
            Form::Pi(..) => panic!("a Π is applied"),
        }
    }

    /// The body of a function, which is η-expanded if it is no λ.
    pub fn body(&self) -> Term {
        if let Form::Lam(body) = self.form() { body.clone() } else { self.shift(1).apply(&[Term::variable(0)]) }
    }

    /// The types of the parameters, for the kernel.
    pub fn pack_context(context: &[Term]) -> Vec<(Name, packed::Term)> {
        context.iter().enumerate().map(|(level, ty)| (Name::NONE, ty.pack(level, 0))).collect()
    }

    /// A ground term for the kernel, under `depth` binders within a context of so many `parameters`.
    pub fn pack(&self, parameters: usize, depth: usize) -> packed::Term {
        let inner = |body: &Term| body.pack(parameters, depth + 1);
        match self.form() {
            Form::Lam(body) => packed::Term::new(Tag::BareLam(Name::NONE), [inner(body)]),
            Form::Pi(binder, body) => {
                packed::Term::new(Tag::Pi(Name::NONE), [binder.ty.pack(parameters, depth), inner(body)])
            }
            Form::App(head, args) => {
                let tag = match *head {
                    Head::Type => Tag::Type,
                    Head::Constant(constant) => Tag::Const(Const(constant as u32)),
                    Head::Parameter(level) => Tag::Var((depth + parameters - 1 - level) as u32),
                    Head::Variable(index) => Tag::Var(index as u32),
                    Head::Unknown(_) | Head::Oversize => panic!("the term is not ground"),
                };
                packed::Term::new(tag, args.iter().map(|arg| arg.pack(parameters, depth)))
            }
        }
    }
}

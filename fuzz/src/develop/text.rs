//! The Twelf text that is generated, and the simple types that guide it. Dependent types are left to reconstruction.

use std::fmt;

/// A simple type: `domains -> family`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub domains: Vec<Shape>,
    pub family: usize,
}

impl Shape {
    pub fn base(family: usize) -> Shape {
        Shape { domains: Vec::new(), family }
    }
}

/// Within one declaration, no two binders have the same name.
#[derive(Clone, Debug)]
pub enum Expr {
    App(String, Vec<Expr>),
    /// `(X : A) M …`
    Ascribed(String, Box<Expr>, Vec<Expr>),
    Lam(String, Box<Expr>),
    Pi(Box<Binding>, Box<Expr>),
}

/// `{x:A}`, or `A ->` if it has no name.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Option<String>,
    pub ty: Expr,
    pub shape: Shape,
}

impl Expr {
    pub fn name(name: &str) -> Expr {
        Expr::App(name.into(), Vec::new())
    }

    pub fn under_pis(self, bindings: Vec<Binding>) -> Expr {
        bindings.into_iter().rfold(self, |body, binding| Expr::Pi(binding.into(), body.into()))
    }

    pub fn under_lams(self, names: Vec<String>) -> Expr {
        names.into_iter().rfold(self, |body, name| Expr::Lam(name, body.into()))
    }

    /// Whether an object has this variable in it, outside its ascriptions.
    pub fn mentions(&self, name: &str) -> bool {
        match self {
            Expr::App(head, args) | Expr::Ascribed(head, _, args) => {
                head == name || args.iter().any(|arg| arg.mentions(name))
            }
            Expr::Lam(_, body) | Expr::Pi(_, body) => body.mentions(name),
        }
    }

    /// Whether it is this variable, at most under λs and applied to names.
    pub fn is_just(&self, name: &str) -> bool {
        match self {
            Expr::Lam(_, body) => body.is_just(name),
            Expr::App(head, args) => {
                head == name && args.iter().all(|arg| matches!(arg, Expr::App(_, args) if args.is_empty()))
            }
            _ => false,
        }
    }

    /// Adds the head of each application, but for those in the types of variables.
    fn heads<'e>(&'e self, heads: &mut Vec<&'e str>) {
        match self {
            Expr::App(head, args) | Expr::Ascribed(head, _, args) => {
                heads.push(head);
                args.iter().for_each(|arg| arg.heads(heads));
            }
            Expr::Lam(_, body) => body.heads(heads),
            Expr::Pi(binding, body) => {
                binding.name.is_none().then(|| binding.ty.heads(heads));
                body.heads(heads);
            }
        }
    }

    /// What stands under its Πs.
    pub fn atom(&self) -> (&str, &[Expr]) {
        match self {
            Expr::App(head, args) | Expr::Ascribed(head, _, args) => (head, args),
            Expr::Lam(_, body) | Expr::Pi(_, body) => body.atom(),
        }
    }

    /// An argument of the atom under its Πs, unless it mentions their variables.
    pub fn closed_argument(&self, position: usize) -> Option<&Expr> {
        let Expr::Pi(binding, body) = self else { return self.atom().1.get(position) };
        body.closed_argument(position).filter(|arg| !binding.name.as_ref().is_some_and(|name| arg.mentions(name)))
    }

    fn size(&self) -> usize {
        1 + match self {
            Expr::App(_, args) => args.iter().map(Expr::size).sum(),
            Expr::Ascribed(_, ty, args) => ty.size() + args.iter().map(Expr::size).sum::<usize>(),
            Expr::Lam(_, body) => body.size(),
            Expr::Pi(binding, body) => binding.ty.size() + body.size(),
        }
    }

    pub fn copy(&self, room: &mut Room) -> Expr {
        if room.take(self.size()) { self.clone() } else { Expr::name("_") }
    }

    /// Puts in a value and reduces, so that what the value discards is not written.
    pub fn substitute(&self, name: &str, value: &Expr, room: &mut Room) -> Expr {
        if !room.take(1) {
            return Expr::name("_");
        }
        let mut each = |args: &[Expr]| Vec::from_iter(args.iter().map(|arg| arg.substitute(name, value, room)));
        match self {
            Expr::App(head, args) | Expr::Ascribed(head, _, args) if head == name => {
                each(args).into_iter().fold(value.copy(room), |function, arg| function.apply(arg, room))
            }
            Expr::App(head, args) => Expr::App(head.clone(), each(args)),
            Expr::Ascribed(head, ty, args) => {
                let args = each(args);
                Expr::Ascribed(head.clone(), ty.substitute(name, value, room).into(), args)
            }
            Expr::Lam(bound, _) if bound == name => self.copy(room),
            Expr::Lam(bound, body) => Expr::Lam(bound.clone(), body.substitute(name, value, room).into()),
            Expr::Pi(binding, body) => {
                Expr::Pi(binding.substitute(name, value, room).into(), body.substitute(name, value, room).into())
            }
        }
    }

    fn apply(mut self, arg: Expr, room: &mut Room) -> Expr {
        match &mut self {
            Expr::App(_, args) | Expr::Ascribed(_, _, args) => args.push(arg),
            Expr::Lam(bound, body) => return body.substitute(bound, &arg, room),
            Expr::Pi(..) => unreachable!("a type is no function"),
        }
        self
    }
}

/// How many more nodes may be made for one declaration, by writing, copying or substituting. The types of new
/// variables have new variables, and copies are copied, so nothing else would bound that. The rest is written as `_`.
pub struct Room(usize);

impl Room {
    pub const OF_A_DECLARATION: Room = Room(2000);

    /// Whether there was room for so many nodes. After one refusal there is none at all.
    pub fn take(&mut self, nodes: usize) -> bool {
        let left = self.0.checked_sub(nodes);
        self.0 = left.unwrap_or(0);
        left.is_some()
    }
}

/// A clause that stands alone, and so can be assumed anywhere.
#[derive(Clone)]
pub struct Rule {
    pub family: usize,
    pub variables: Vec<Binding>,
    /// The first to run comes last.
    pub premises: Vec<Binding>,
    pub head: Expr,
}

impl Rule {
    pub fn cohesion(&self) -> isize {
        cohesion(self.premises.iter().map(|premise| &premise.ty).chain([&self.head]))
    }

    /// The rule with its head and its last premise exchanged, if that is of the same family.
    pub fn converse(&self) -> Option<Rule> {
        let mut rule = self.clone();
        let last = rule.premises.first_mut().filter(|premise| premise.shape.family == self.family)?;
        std::mem::swap(&mut last.ty, &mut rule.head);
        Some(rule)
    }

    pub fn assumption(self) -> Binding {
        let bindings = Vec::from_iter(self.variables.into_iter().chain(self.premises));
        let shape = Shape { domains: bindings.iter().map(|it| it.shape.clone()).collect(), family: self.family };
        Binding { name: None, ty: self.head.under_pis(bindings), shape }
    }
}

/// How closely the parts of a small declaration are tied together: by variables that occur again.
pub fn cohesion<'e>(parts: impl IntoIterator<Item = &'e Expr>) -> isize {
    let mut heads = Vec::new();
    parts.into_iter().for_each(|part| part.heads(&mut heads));
    let is_second =
        |&at: &usize| heads[at].starts_with('X') && heads[..at].iter().filter(|&&it| it == heads[at]).count() == 1;
    4 * (0..heads.len()).filter(is_second).count().min(2) as isize - heads.len() as isize / 3
}

impl Binding {
    pub fn substitute(&self, name: &str, value: &Expr, room: &mut Room) -> Binding {
        Binding { name: self.name.clone(), ty: self.ty.substitute(name, value, room), shape: self.shape.clone() }
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.name, &self.ty) {
            (Some(name), ty) => write!(f, "{{{name}:{ty}}} "),
            (None, ty @ Expr::Pi(..)) => write!(f, "({ty}) -> "),
            (None, ty) => write!(f, "{ty} -> "),
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let args = match self {
            Expr::Lam(name, body) => return write!(f, "[{name}] {body}"),
            Expr::Pi(binding, body) => return write!(f, "{binding}{body}"),
            Expr::App(head, args) => f.write_str(head).map(|()| args)?,
            Expr::Ascribed(head, ty, args) => write!(f, "({head} : {ty})").map(|()| args)?,
        };
        args.iter().try_for_each(|arg| match arg {
            Expr::App(_, args) | Expr::Ascribed(_, _, args) if args.is_empty() => write!(f, " {arg}"),
            _ => write!(f, " ({arg})"),
        })
    }
}

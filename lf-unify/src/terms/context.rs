//! Contexts: persistent lists of typed variables.

use lf_core::{Limit, Metered, Name};
use smallvec::SmallVec;

use super::store::Change;
use super::{Args, Head, OpenTerm, Store};

/// A context in a store. Extending it leaves it intact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context(u32);

impl Context {
    /// The context without variables.
    pub const EMPTY: Context = Context(u32::MAX);

    pub(crate) fn position(self) -> usize {
        self.0 as usize
    }
}

/// The innermost variable of a context.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    /// The context around it.
    pub outer: Context,
    /// Its name.
    pub name: Name,
    /// Its type, in `outer`.
    pub ty: OpenTerm,
    /// Whether metavariables may not depend on it, as on the variable of an arrow.
    pub hidden: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    binding: Binding,
    depth: u32,
    /// The innermost context around this one that ends in a visible variable.
    visible_outer: Context,
    /// The visible variables, outermost first and η-long. All metavariables made here share it.
    pub(crate) spine: Option<Args>,
}

impl Store<'_> {
    /// `context, name : ty`
    pub fn extend(&mut self, context: Context, name: Name, ty: OpenTerm) -> Context {
        self.bind(Binding { outer: context, name, ty, hidden: false })
    }

    /// `context` and a variable that takes an index, but that no type and no metavariable may mention.
    pub fn extend_hidden(&mut self, context: Context, name: Name, ty: OpenTerm) -> Context {
        self.bind(Binding { outer: context, name, ty, hidden: true })
    }

    fn bind(&mut self, binding: Binding) -> Context {
        let (depth, visible_outer) = (self.depth(binding.outer) + 1, self.visible(binding.outer));
        self.own.scopes.push(Scope { binding, depth, visible_outer, spine: None });
        Context(self.own.scopes.len() as u32 - 1)
    }

    #[inline]
    fn scope(&self, context: Context) -> Option<&Scope> {
        self.own.scopes.get(context.position())
    }

    /// The number of variables.
    #[inline]
    pub fn depth(&self, context: Context) -> u32 {
        self.scope(context).map_or(0, |scope| scope.depth)
    }

    /// The variables, innermost first: the position of each is its index.
    pub fn bindings(&self, context: Context) -> impl Iterator<Item = Binding> + '_ {
        let binding = |context| self.scope(context).map(|scope| scope.binding);
        std::iter::successors(binding(context), move |inner| binding(inner.outer))
    }

    /// The names of the variables, outermost first.
    pub fn names(&self, context: Context) -> Vec<Name> {
        let mut names: Vec<Name> = self.bindings(context).map(|binding| binding.name).collect();
        names.reverse();
        names
    }

    /// The longest part of `context` that ends in a visible variable.
    #[inline]
    fn visible(&self, context: Context) -> Context {
        self.scope(context).filter(|scope| scope.binding.hidden).map_or(context, |scope| scope.visible_outer)
    }

    /// The visible variables, outermost first, each with the number of variables around it.
    pub(crate) fn visible_bindings(&self, context: Context) -> SmallVec<[(u32, Binding); 8]> {
        let innermost = self.scope(self.visible(context));
        let scopes = std::iter::successors(innermost, |scope| self.scope(scope.visible_outer));
        let mut bindings: SmallVec<_> = scopes.map(|scope| (scope.depth - 1, scope.binding)).collect();
        bindings.reverse();
        bindings
    }

    /// The type of `head` in `context`. It takes time in proportion to a variable's index.
    ///
    /// # Panics
    /// If `head` is a variable that `context` lacks.
    pub fn head_type(&mut self, context: Context, head: Head) -> Result<OpenTerm, Limit> {
        match head {
            Head::Const(constant) => Ok(self.classifier(constant)),
            Head::Meta(meta) => self.meta_type(meta),
            Head::Param(param) => Ok(self.param_type(param)),
            Head::Var(index) => {
                self.meter().charge(u64::from(index) / 4)?;
                let binding = self.bindings(context).nth(index as usize).expect("the variable is in scope");
                self.shift(binding.ty, index + 1)
            }
        }
    }

    /// The visible variables as η-long arguments, outermost first.
    #[inline]
    pub fn spine(&mut self, context: Context) -> Result<Args, Limit> {
        match self.scope(context) {
            None => Ok(Args::NONE),
            Some(&Scope { spine: Some(spine), .. }) => Ok(spine),
            Some(_) => self.build_spine(context),
        }
    }

    fn build_spine(&mut self, context: Context) -> Result<Args, Limit> {
        let (depth, mut variables) = (self.depth(context), SmallVec::<[_; 16]>::new());
        let mut next = self.visible(context);
        while let Some(&scope) = self.scope(next) {
            self.meter().charge(1)?;
            let variable = self.expand(Head::Var(depth - scope.depth), Args::NONE, scope.binding.ty)?;
            variables.push(variable);
            next = scope.visible_outer;
        }
        variables.reverse();
        let spine = self.make_args(&variables);
        self.own.scopes[context.position()].spine = Some(spine);
        self.own.trail.push(Change::SpineCached(context));
        Ok(spine)
    }
}

//! Hereditary substitution, which keeps terms β-normal and η-long.

use lf_core::{Limit, Metered};

use super::{Args, Head, OpenTerm, Store, View, Walk};

/// The terms that replace the innermost variables, the last for index 0.
pub(crate) trait Values: Copy {
    fn count(self) -> u32;
    fn get(self, store: &Store<'_>, position: usize) -> OpenTerm;

    /// What tells these values from all others.
    fn identity(self, store: &Store<'_>) -> u64 {
        store.substitution
    }
}

impl Values for &[OpenTerm] {
    #[inline]
    fn count(self) -> u32 {
        self.len() as u32
    }

    #[inline]
    fn get(self, _: &Store<'_>, position: usize) -> OpenTerm {
        self[position]
    }
}

impl Values for Args {
    #[inline]
    fn count(self) -> u32 {
        self.len() as u32
    }

    #[inline]
    fn get(self, store: &Store<'_>, position: usize) -> OpenTerm {
        store.arg(self, position)
    }

    fn identity(self, _: &Store<'_>) -> u64 {
        Args::identity(self)
    }
}

impl Store<'_> {
    /// Moves `term` under `count` more binders.
    #[inline]
    pub fn shift(&mut self, term: OpenTerm, count: u32) -> Result<OpenTerm, Limit> {
        if count == 0 { Ok(term) } else { self.replace(term, 0, Args::NONE, count) }
    }

    /// `[values / x̄] term`, where `x̄` are the innermost variables and the last value is for index 0. The other
    /// indices go down by the number of values.
    #[inline]
    pub fn instantiate(&mut self, term: OpenTerm, values: &[OpenTerm]) -> Result<OpenTerm, Limit> {
        self.substitute(term, values, 0)
    }

    /// As [`Store::instantiate`], for values that stand under `lift` more binders than the other variables of `term`.
    #[inline]
    pub fn substitute(&mut self, term: OpenTerm, values: &[OpenTerm], lift: u32) -> Result<OpenTerm, Limit> {
        if !term.is_open() {
            return Ok(term);
        }
        self.substitution = self.serial();
        self.replace_unless_fixed(term, values, lift)
    }

    /// As [`Store::instantiate`], with stored values.
    #[inline]
    pub fn instantiate_args(&mut self, term: OpenTerm, values: Args) -> Result<OpenTerm, Limit> {
        self.replace_outermost(term, values, 0)
    }

    /// `function args`, reduced.
    pub fn apply(&mut self, function: OpenTerm, args: &[OpenTerm]) -> Result<OpenTerm, Limit> {
        let args = self.make_args(args);
        self.apply_lifted(function, 0, args)
    }

    /// `function args`, reduced, where `args` stand under `lift` more binders than `function`.
    pub fn apply_lifted(&mut self, function: OpenTerm, lift: u32, args: Args) -> Result<OpenTerm, Limit> {
        let (mut body, mut bound) = (function, 0);
        while bound < args.len()
            && let View::Lam { body: inner, .. } = self.view(body)
        {
            (body, bound) = (inner, bound + 1);
        }
        let reduced = self.replace_outermost(body, args.take(bound), lift)?;
        if bound == args.len() { Ok(reduced) } else { self.apply_short(reduced, args.skip(bound)) }
    }

    /// Applies a term that was not η-long.
    #[cold]
    fn apply_short(&mut self, function: OpenTerm, more: Args) -> Result<OpenTerm, Limit> {
        match self.view(function) {
            View::Lam { .. } => self.descend(|store| store.apply_lifted(function, 0, more)),
            View::App(head, args) => {
                let all = [self.args(args), self.args(more)].concat();
                Ok(self.app(head, &all))
            }
            View::Type | View::Pi { .. } => Ok(function),
        }
    }

    #[inline(always)]
    fn replace_outermost(&mut self, term: OpenTerm, values: impl Values, lift: u32) -> Result<OpenTerm, Limit> {
        if term.is_open() { self.replace_unless_fixed(term, values, lift) } else { Ok(term) }
    }

    /// Spares the copy when each variable that can occur in `term` is replaced by itself.
    fn replace_unless_fixed(&mut self, term: OpenTerm, values: impl Values, lift: u32) -> Result<OpenTerm, Limit> {
        let (loose, count) = (self.loose(term), values.count());
        let fixed = |index: u32| values.get(self, (count - 1 - index) as usize) == OpenTerm::var(index);
        if (loose <= count || lift == count) && (0..loose.min(count)).all(fixed) {
            self.meter().charge(u64::from(loose.min(count)) / 8)?;
            return Ok(term);
        }
        self.replace(term, 0, values, lift)
    }

    /// Under `depth` binders of `term`'s own: replaces the next variables by `values`, and lifts those beyond.
    #[inline(always)]
    fn replace(&mut self, term: OpenTerm, depth: u32, values: impl Values, lift: u32) -> Result<OpenTerm, Limit> {
        if self.loose(term) <= depth {
            return Ok(term);
        }
        let Some(index) = term.as_var() else { return self.replace_once(term, depth, values, lift) };
        let Some(position) = values.count().checked_sub(index - depth + 1) else {
            return Ok(OpenTerm::var(index - values.count() + lift));
        };
        let value = values.get(self, position as usize);
        if depth == 0 || !value.is_open() { Ok(value) } else { self.lift_value(value, depth) }
    }

    #[inline(never)]
    fn lift_value(&mut self, value: OpenTerm, count: u32) -> Result<OpenTerm, Limit> {
        self.replace(value, 0, Args::NONE, count)
    }

    #[inline(never)]
    fn replace_once(&mut self, term: OpenTerm, depth: u32, values: impl Values, lift: u32) -> Result<OpenTerm, Limit> {
        let walk = |store: &Self| Walk::Substitute { values: values.identity(store), depth, lift };
        self.once(term, walk, |store| store.replace_parts(term, depth, values, lift))
    }

    #[inline(always)]
    fn replace_parts(&mut self, term: OpenTerm, depth: u32, values: impl Values, lift: u32) -> Result<OpenTerm, Limit> {
        self.descend(
            #[inline(always)]
            |store| {
                let view = match store.view(term) {
                    View::Type => View::Type,
                    View::Pi { name, domain, body, dependent } => {
                        let domain = store.replace(domain, depth, values, lift)?;
                        View::Pi { name, domain, body: store.replace(body, depth + 1, values, lift)?, dependent }
                    }
                    View::Lam { name, body } => View::Lam { name, body: store.replace(body, depth + 1, values, lift)? },
                    View::App(head, args) => {
                        let args = store.map_args(
                            args,
                            #[inline(always)]
                            |store, arg| store.replace(arg, depth, values, lift),
                        )?;
                        match head {
                            Head::Var(index) if index >= depth => match values.count().checked_sub(index - depth + 1) {
                                Some(position) => {
                                    return store.apply_lifted(values.get(store, position as usize), depth, args);
                                }
                                None => View::App(Head::Var(index - values.count() + lift), args),
                            },
                            _ => View::App(head, args),
                        }
                    }
                };
                Ok(store.make(view))
            },
        )
    }

    /// Moves `term` from a context of `depth` variables to that of the variables at `levels`, which are ascending and
    /// include all that it mentions.
    pub fn strengthen(&mut self, term: OpenTerm, depth: u32, levels: &[u32]) -> Result<OpenTerm, Limit> {
        if levels.len() == depth as usize || self.loose(term) == 0 {
            return Ok(term);
        }
        self.substitution = self.serial();
        self.replace(term, 0, Kept { depth, levels }, 0)
    }
}

/// The renaming of [`Store::strengthen`].
#[derive(Clone, Copy)]
struct Kept<'a> {
    depth: u32,
    levels: &'a [u32],
}

impl Values for Kept<'_> {
    fn count(self) -> u32 {
        self.depth
    }

    fn get(self, _: &Store<'_>, level: usize) -> OpenTerm {
        OpenTerm::var((self.levels.len() - self.levels.partition_point(|&kept| kept as usize <= level)) as u32)
    }
}

//! The data that relations speak of: sorts, indexed types and definitions.

use lf_syntax::directive::Mode;

use super::Author;
use super::terms::Role;
use super::text::{Expr, Shape};
use super::theory::{Aim, Constant, Style};

impl Author {
    /// A few simple types and their constructors, and perhaps some indexed types.
    pub(super) fn sorts(&mut self) {
        let style = self.style;
        let inhabited = 1 + self.dice.weighted(&[if style.programs { 25 } else { 55 }, 40, 5]);
        let empty = if style.empty_types { 1 + self.dice.weighted(&[70, 30]) } else { 0 };
        for sort in 0..empty + inhabited {
            self.declare(Vec::new(), None);
            let copies = if sort < empty { 1 } else { 2 };
            self.state.theory.palette.extend(vec![Shape::base(sort); copies]);
        }
        for _ in 0..if style.functions { 1 + self.dice.below(2) } else { 0 } {
            let range = empty + self.dice.below(inhabited).max(self.dice.below(inhabited));
            let domain = if self.dice.percent(80) { range.max(1) } else { empty + inhabited };
            let domain = self.dice.below(domain);
            let domain = if self.dice.percent(25) { range } else { domain };
            let function = Shape { domains: vec![Shape::base(domain)], family: range };
            let higher = self.dice.percent(10).then(|| Shape { domains: vec![function.clone()], ..function });
            self.state.theory.palette.extend([function.clone(), higher.unwrap_or(function)]);
        }
        (empty..empty + inhabited).for_each(|sort| self.constructors(sort));
        for _ in 0..if style.indexed_types { 1 + self.dice.below(2) } else { 0 } {
            self.indexed_type();
        }
    }

    /// The first constructor needs no object of the sort, and the second mostly does.
    fn constructors(&mut self, sort: usize) {
        let mut shapes = self.state.theory.palette.clone();
        shapes.retain(|shape| !self.state.theory.is_empty(shape) || shape.family == sort || self.dice.percent(10));
        let is_earlier = |shape: &Shape| shape.family < sort && shape.domains.iter().all(|it| it.family <= sort);
        let earlier =
            Vec::from_iter(shapes.iter().filter(|it| is_earlier(it) && !self.state.theory.is_empty(it)).cloned());
        let any = if self.style.mutual_families { self.state.theory.palette.clone() } else { shapes };
        let binder = self.state.theory.palette.iter().find(|it| it.family == sort && !it.domains.is_empty());
        let binder = binder.filter(|_| self.dice.percent(if self.style.aim == Aim::Total { 25 } else { 60 })).cloned();
        let only_one = match self.style {
            Style { programs: true, .. } => 0,
            Style { applied_indices: true, .. } => 20,
            Style { aim: Aim::Total, .. } => 45,
            _ => 15,
        };
        for count in 0..1 + self.dice.weighted(&[only_one, 65, 18]) {
            let domains = match count {
                0 => Vec::from_iter(self.dice.pick(&earlier).filter(|_| self.dice.percent(75)).cloned()),
                1 if let Some(binder) = &binder => vec![binder.clone()],
                1 | 2 if self.dice.percent(70) => vec![Shape::base(sort)],
                _ => (0..self.dice.weighted(&[35, 50, 15])).filter_map(|_| self.dice.pick(&any).cloned()).collect(),
            };
            let ty = self.draft().ty(&Shape { domains: domains.clone(), family: sort }, Role::Match);
            self.constant(sort, domains, &ty);
        }
    }

    fn indexed_type(&mut self) {
        let function = self.state.theory.palette.iter().find(|shape| !shape.domains.is_empty());
        let function = function.filter(|_| self.style.applied_indices && self.dice.percent(40)).cloned();
        let sort = self.state.theory.palette.iter().find(|shape| !self.state.theory.is_empty(shape));
        let sort = sort.filter(|_| self.style.applied_indices && self.dice.percent(70)).cloned();
        let mut indices = vec![function.or(sort).unwrap_or_else(|| self.shape())];
        if self.dice.percent(if indices[0].domains.is_empty() { 20 } else { 70 }) {
            indices.push(self.related_shape(&indices, Mode::Output));
        }
        if let Some(family) = self.declare(indices.clone(), None) {
            let weights = if self.style.blocks { [40, 45, 30, 5] } else { [5, 30, 50, 15] };
            (0..self.dice.weighted(&weights)).for_each(|_| _ = self.clause(family, None));
            self.state.theory.palette.extend([Shape::base(family), Shape::base(family)]);
            // A function in an index can then take its objects.
            for sort in indices.iter().filter(|_| self.style.applied_indices && self.dice.percent(70)) {
                let families = &self.state.theory.families;
                self.state.add(&format!("%subord ({} {}).", families[family].name, families[sort.family].name));
            }
        }
    }

    pub(super) fn definition(&mut self) -> Option<()> {
        let mut sorts = self.state.theory.palette.clone();
        sorts.retain(|shape| shape.domains.is_empty() && self.state.theory.families[shape.family].indices.is_empty());
        let family = self.dice.pick(&sorts)?.family;
        let shape = Shape {
            domains: (0..self.dice.below(3)).filter_map(|_| self.dice.pick(&sorts).cloned()).collect(),
            family,
        };
        let name = format!("d{family}_{}", self.state.theory.families[family].constants.len());
        let (keyword, mut draft) = (self.keyword(), self.draft());
        let line =
            format!("{keyword}{name} : {} = {}.", draft.ty(&shape, Role::Build), draft.term(&shape, Role::Build, 3));
        (draft.scopes[0].variables.is_empty() && self.state.add(&line)).then_some(())?;
        self.state.theory.families[family].constants.push(Constant { name, domains: shape.domains, is_defined: true });
        Some(())
    }

    pub(super) fn equation(&mut self) -> Option<()> {
        let mut indices = Vec::from_iter((0..1 + self.dice.below(3)).map(|_| self.shape()));
        for index in &mut indices {
            index.domains.extend((0..self.dice.weighted(&[30, 35, 25, 10])).map(|_| self.shape()));
        }
        let family = self.declare(indices.clone(), None)?;
        let mut draft = self.draft();
        let [left, right] = [(); 2].map(|()| {
            let args = indices.iter().map(|index| draft.term(index, Role::Equate, 3)).collect();
            Expr::App(draft.theory.families[family].name.clone(), args)
        });
        self.state.add(&format!("equation : {left} -> {right}.")).then_some(())
    }
}

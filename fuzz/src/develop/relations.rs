//! Relations with random clauses, and the order of their directives.

use lf_syntax::directive::Mode;

use super::clauses::{Case, Composition};
use super::terms::Draft;
use super::text::{Expr, Shape, cohesion};
use super::theory::{Aim, Family};
use super::{ATTEMPTS, Author};

impl Author {
    /// One relation, or two that may call each other, with clauses and claims.
    pub(super) fn relations(&mut self, aim: Aim) -> Option<()> {
        let count = if self.style.mutual_families && self.dice.percent(60) { 2 } else { 1 };
        let group: Vec<usize> = (0..count).map(|_| self.signature(aim)).collect::<Option<_>>()?;
        self.prepare(&group, aim)?;
        let has_own_block = self.choose_world(&group);
        for &family in &group {
            let is_exhaustive = self.dice.percent(if matches!(aim, Aim::Total | Aim::Covers) { 55 } else { 40 });
            let cases = if is_exhaustive { self.cases(family) } else { None };
            let none = if has_own_block { 60 } else { 10 };
            for case in cases.unwrap_or_else(|| vec![None; self.dice.weighted(&[none, 70, 16, 4])]) {
                self.clause(family, case);
            }
        }
        // Most claims about a family without derivations are true.
        self.state.theory.families[group[0]].is_founded |= has_own_block;
        (self.state.theory.families[group[0]].is_founded
            || self.dice.percent(if aim == Aim::Reduces { 4 } else { 25 }))
        .then_some(())?;
        self.conclude(&group, aim)
    }

    /// Declares a relation, which is often like an earlier one.
    fn signature(&mut self, aim: Aim) -> Option<usize> {
        if let Some(&model) = self.dice.pick_recent(&self.state.theory.relations()).filter(|_| self.dice.percent(35)) {
            let Family { indices, modes, .. } = self.state.theory.families[model].clone();
            return self.declare(indices, modes);
        }
        let outputs = self.dice.weighted(&[if matches!(aim, Aim::Unique | Aim::Reduces) { 5 } else { 35 }, 70, 6]);
        let inputs = self.dice.weighted(&[if aim == Aim::Reduces { 1 } else { 6 }, 48, 40, 6]);
        let mut modes = [vec![Mode::Input; inputs], vec![Mode::Output; outputs]].concat();
        if self.style.unrestricted && self.dice.percent(50) {
            modes.iter_mut().filter(|_| self.dice.percent(80)).for_each(|mode| *mode = Mode::Unrestricted);
        }
        let mut indices = Vec::new();
        for &mode in &modes {
            // An input of an empty type makes every claim true, unless a block gives it objects.
            let may_be_empty =
                if mode == Mode::Input { self.style.blocks && indices.is_empty() } else { self.dice.percent(25) };
            let mut shape = self.related_shape(&indices, mode);
            for _ in 0..3 {
                if self.state.theory.is_empty(&shape) && !may_be_empty {
                    shape = self.shape();
                }
            }
            indices.push(shape);
        }
        self.declare(indices, Some(modes))
    }

    /// States the modes, and the subordination that later assumptions will need.
    pub(super) fn prepare(&mut self, group: &[usize], aim: Aim) -> Option<()> {
        for &family in group.iter().filter(|_| self.style.blocks || self.style.assumptions || self.style.programs) {
            let mut below = Vec::from_iter(Some(self.dice.below(family + 1)).filter(|_| self.dice.percent(30)));
            below.push(family);
            if self.style.programs {
                below = self.state.theory.relations();
            }
            let name = |family: usize| &self.state.theory.families[family].name;
            let pairs: String = below.into_iter().map(|it| format!(" ({} {})", name(it), name(family))).collect();
            self.state.add(&format!("%subord{pairs}."));
        }
        let directive = self.moded("%mode", group);
        let is_needed = matches!(aim, Aim::Total | Aim::Terminates);
        let is_stated = (is_needed || self.dice.percent(25)) && self.state.add(&directive);
        (is_stated || !is_needed).then_some(())
    }

    /// Some blocks of an earlier world, and some new ones. Gives whether there is a new one.
    fn choose_world(&mut self, group: &[usize]) -> bool {
        let earlier = self.state.theory.blocks.len();
        let model = self.dice.pick_recent(&Vec::from_iter(0..group[0])).copied().unwrap_or(0);
        let mut world = self.state.theory.families[model].world.clone();
        world.retain(|_| self.dice.percent(25));
        for _ in 0..if self.style.blocks { self.dice.weighted(&[15, 75, 10]) } else { 0 } {
            let (number, family) = (self.state.theory.blocks.len(), group[self.dice.below(group.len())]);
            let write = |this: &mut Self| {
                Draft::new(&this.state.theory, this.style, &mut this.dice, format!("{number}_")).block(family)
            };
            let block = self.best(write, |block| cohesion(block.assumptions.iter().map(|it| &it.ty)));
            if self.state.add(&format!("%block b{number} : {block}.")) {
                self.state.theory.blocks.push(block);
                world.push(number);
            }
        }
        group.iter().for_each(|&family| self.state.theory.families[family].world.clone_from(&world));
        self.state.theory.blocks.len() > earlier
    }

    /// Nearly every head that one input can have.
    fn cases(&mut self, family: usize) -> Option<Vec<Option<Case>>> {
        let Family { indices, modes, .. } = &self.state.theory.families[family];
        let inputs =
            Vec::from_iter((0..indices.len()).filter(|&at| modes.as_ref().is_some_and(|it| it[at] == Mode::Input)));
        let position = *inputs.first().filter(|_| self.dice.percent(60)).or_else(|| self.dice.pick(&inputs))?;
        let Shape { domains, family } = &indices[position];
        let constants = self.state.theory.families[*family].constants.iter().map(|constant| !constant.is_defined);
        let heads = constants.chain(domains.iter().map(|domain| domain.family == *family)).enumerate();
        Some(
            heads
                .filter(|&(_, fits)| fits && self.dice.percent(95))
                .map(|(head, _)| Some(Case { position, head }))
                .collect(),
        )
    }

    /// A relation with one clause, which calls earlier ones.
    pub(super) fn composition(&mut self, aim: Aim) -> Option<()> {
        // One that only renames its callee is seldom worth a step.
        let least = if self.dice.percent(if self.style.repeats { 35 } else { 10 }) { 0 } else { 1 };
        let is_wanted = |it: &Composition| it.arguments.len() <= 4 && it.novelty >= least;
        let composition = (0..ATTEMPTS).find_map(|_| self.draft().composition().filter(is_wanted))?;
        self.relation_for(composition, aim)
    }

    /// Declares a relation that has this clause alone.
    pub(super) fn relation_for(
        &mut self,
        Composition { premises, arguments, .. }: Composition,
        aim: Aim,
    ) -> Option<()> {
        let (modes, indices, args): (Vec<_>, Vec<_>, Vec<_>) = arguments.into_iter().collect();
        let family = self.declare(indices, Some(modes))?;
        self.prepare(&[family], aim)?;
        if let Some(premise) = premises.first().filter(|_| self.dice.percent(25)) {
            self.state.theory.families[family].world = self.state.theory.families[premise.shape.family].world.clone();
        }
        let domains = premises.iter().map(|premise| premise.shape.clone()).collect();
        let ty = Expr::App(self.state.theory.families[family].name.clone(), args).under_pis(premises);
        self.constant(family, domains, &ty).then_some(())?;
        self.conclude(&[family], aim)
    }

    /// States the world and some claims. It fails unless the one that is aimed at is accepted.
    fn conclude(&mut self, group: &[usize], aim: Aim) -> Option<()> {
        let needs_world = matches!(aim, Aim::Total | Aim::Unique | Aim::Covers);
        let blocks = Vec::from_iter(self.state.theory.families[group[0]].world.iter().map(|block| format!("b{block}")));
        let directive = format!("%worlds ({}){}.", blocks.join(" | "), self.patterns(group, ""));
        let has_world = (needs_world || self.dice.percent(30)) && self.state.add(&directive);
        let is_ordered = matches!(aim, Aim::Total | Aim::Terminates);
        (has_world || !needs_world).then_some(())?;
        let chance = if self.style.programs {
            90
        } else if aim == Aim::Total {
            30
        } else {
            60
        };
        if is_ordered && self.dice.percent(chance) {
            self.claim(Aim::Reduces, group);
        }
        self.claim(aim, group).then_some(())?;
        for (other, chance) in
            [(Aim::Unique, if self.style.derivations { 60 } else { 5 }), (Aim::Terminates, 5), (Aim::Total, 5)]
        {
            if other != aim && (has_world || other == Aim::Terminates) && self.dice.percent(chance) {
                self.claim(other, group);
            }
        }
        Some(())
    }

    /// A further claim about an earlier relation.
    pub(super) fn repeat(&mut self, aim: Aim, relations: &[usize]) -> Option<()> {
        let family = *self.dice.pick(relations)?;
        let aim = if aim != Aim::Unique && self.dice.percent(40) { Aim::Reduces } else { aim };
        self.claim(aim, &[family]).then_some(())
    }
}

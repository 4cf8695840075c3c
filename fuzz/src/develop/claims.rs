//! Random directives. Most are false, and those that `lf` accepts are kept.

use lf_syntax::directive::Mode;

use super::Author;
use super::theory::Aim;

impl Author {
    /// Tries a few claims of one kind about a group of families, until one is accepted.
    pub(super) fn claim(&mut self, aim: Aim, group: &[usize]) -> bool {
        let mut group = group.to_vec();
        if self.style.repeats && self.dice.percent(8) {
            group.extend(self.dice.pick_recent(&self.state.theory.relations()));
        }
        let mut candidates = match aim {
            Aim::Total => self.orders("%total", &group),
            Aim::Terminates => self.orders("%terminates", &group),
            Aim::Reduces => (0..3).map(|_| self.reductions(&group)).find(|it| !it.is_empty()).unwrap_or_default(),
            Aim::Unique => vec![self.moded("%unique", &group), self.moded("%unique", &group)],
            Aim::Covers => vec![self.moded("%covers", &group)],
        };
        candidates.retain(|directive| aim != Aim::Unique || directive.contains("-1"));
        candidates.dedup();
        candidates.iter().any(|directive| !self.state.text.contains(directive) && self.state.add(directive))
    }

    /// `%mode`, with the modes that the families were written for, or `%unique` or `%covers` with nearly those.
    pub(super) fn moded(&mut self, keyword: &str, group: &[usize]) -> String {
        let mut directive = String::from(keyword);
        for (count, &family) in group.iter().enumerate() {
            let entry = &self.state.theory.families[family];
            let chance = if group[..count].contains(&family) { 50 } else { 8 * usize::from(keyword != "%mode") };
            directive += &format!(" ({}", entry.name);
            for (position, &mode) in entry.modes.iter().flatten().enumerate() {
                let others = [Mode::Input, Mode::Output, Mode::Input, Mode::Output, Mode::Unrestricted];
                let sign = match *self.dice.pick(&others).filter(|_| self.dice.percent(chance)).unwrap_or(&mode) {
                    Mode::Input => "+",
                    Mode::Unrestricted => "*",
                    _ if keyword == "%unique" && self.dice.percent(90) => "-1",
                    _ => "-",
                };
                directive += &format!(" {sign}A{position}");
            }
            directive += ")";
        }
        directive + "."
    }

    /// `(a _ A0_1) (b _)`, with a name for each argument that `order` mentions.
    pub(super) fn patterns(&self, group: &[usize], order: &str) -> String {
        let pattern = |(count, &family): (usize, &usize)| {
            let entry = &self.state.theory.families[family];
            let names = (0..entry.indices.len()).map(|position| argument(count, position));
            let names: String =
                names.map(|name| if order.contains(&name) { format!(" {name}") } else { " _".into() }).collect();
            format!(" ({}{names})", entry.name)
        };
        group.iter().enumerate().map(pattern).collect()
    }

    pub(super) fn orders(&mut self, keyword: &str, group: &[usize]) -> Vec<String> {
        let is_recursive = group.iter().any(|&family| self.state.theory.families[family].is_recursive);
        let mut orders = Vec::new();
        for _ in 0..if is_recursive { 2 } else { usize::from(self.dice.percent(60)) } {
            let brackets = self.brackets();
            orders.extend(self.order(group, brackets, |mode| mode == Mode::Input, &mut Vec::new()));
        }
        if orders.is_empty() {
            orders.push("{}".into());
        }
        orders.iter().map(|order| format!("{keyword} {order}{}.", self.patterns(group, order))).collect()
    }

    /// One comparison, with each relation. The strongest mostly comes first, and none if the weakest is refused.
    fn reductions(&mut self, group: &[usize]) -> Vec<String> {
        let (brackets, mut used) = (self.brackets(), Vec::new());
        let is_free = self.dice.percent(20);
        let smaller = self.order(group, brackets, |mode| is_free || mode != Mode::Input, &mut used);
        let larger = self.order(group, brackets, |mode| is_free || mode != Mode::Output, &mut used);
        let (Some(smaller), Some(larger)) = (smaller, larger) else { return Vec::new() };
        if smaller.ends_with(['}', ']']) != larger.ends_with(['}', ']']) {
            return Vec::new();
        }
        let patterns = self.patterns(group, &format!("{smaller} {larger}"));
        let relations = &["<", "=", "<="][self.dice.weighted(&[85, 0, 15])..];
        let directive = |relation: &&str| format!("%reduces {smaller} {relation} {larger}{patterns}.");
        let is_hopeful = self.state.after(&directive(&"<=")).is_some();
        relations.iter().filter(|_| is_hopeful).map(directive).collect()
    }

    fn brackets(&mut self) -> Option<[char; 2]> {
        [None, Some(['{', '}']), Some(['[', ']'])][self.dice.weighted(&[80, 10, 10])]
    }

    /// One argument of each family, or two within `brackets`. None of them has been `used`.
    fn order(
        &mut self,
        group: &[usize],
        brackets: Option<[char; 2]>,
        is_wanted: impl Fn(Mode) -> bool,
        used: &mut Vec<String>,
    ) -> Option<String> {
        let mut part = || {
            let mut names = Vec::new();
            for (count, &family) in group.iter().enumerate() {
                let modes = self.state.theory.families[family].modes.iter().flatten().enumerate();
                let wanted = modes.filter(|&(_, &mode)| is_wanted(mode)).map(|(position, _)| argument(count, position));
                names.push(self.dice.pick(&Vec::from_iter(wanted.filter(|name| !used.contains(name))))?.clone());
            }
            used.extend(names.iter().cloned());
            Some(if let [name] = &names[..] { name.clone() } else { format!("({})", names.join(" ")) })
        };
        let first = part()?;
        Some(brackets.and_then(|[open, close]| Some(format!("{open}{first} {}{close}", part()?))).unwrap_or(first))
    }
}

fn argument(pattern: usize, position: usize) -> String {
    format!("A{pattern}_{position}")
}

//! Generates small Twelf developments that `lf` accepts.
//!
//! Each declaration and directive is random, and is kept if `lf` accepts it. Nothing here knows whether a claim is
//! true, so a development holds whatever `lf` can be led to believe.

mod claims;
mod clauses;
mod programs;
mod terms;
mod text;
mod theory;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use lf_driver::{Dialect, Options, Session, Severity};
use lf_syntax::directive::Mode;

use crate::choices::Choices;
use clauses::{Case, Composition};
use terms::{Draft, Role, Variable};
use text::{Expr, Shape, cohesion};
pub use theory::Dice;
use theory::{Aim, Constant, Family, Style, Theory};

/// The most steps after the sorts. Each adds a family or two, a definition or a directive.
const STEPS: usize = 10;
/// How often a step starts again if no claim is accepted.
const ATTEMPTS: usize = 5;
const AFTERTHOUGHTS: usize = 4;
/// A longer declaration is seldom well typed, and is costly to check and to examine.
const LONGEST_LINE: usize = 1000;
/// The bytes that one development takes: its style, and a seed for the sorts and for each step.
pub const INPUT_BYTES: usize = 17 + 4 * (1 + STEPS);

/// An empty signature, under limits that end a hopeless check at once.
pub fn session() -> Session {
    let mut options = Options::default();
    (options.limits.work, options.limits.memory, options.jobs) = (200_000, 64 << 20, 1);
    Session::new(options)
}

/// Loads a text, and gives whether it passes every check but the verifier's, which would hide the faults of lf-meta.
pub fn passes_checks(session: &mut Session, text: &str) -> bool {
    let file = session.read(|reader| Some(reader.sources.add("development".into(), text.into(), Dialect::Twelf)));
    session.check_part(file.expect("nothing is read from a file"), 0, usize::MAX);
    if std::env::var_os("SHOW").is_some() {
        println!(
            "TRY {} {text}",
            session.diagnostics().iter().find(|m| m.severity != Severity::Warning).map_or("ok", |m| m.code)
        );
    } // TEMP
    session.take_diagnostics().iter().all(|message| message.severity == Severity::Warning)
        && session.summary().skipped == 0
}

/// The text of a development, with one declaration on each line.
pub fn development(input: &[u8]) -> String {
    Author::finished(input).state.text
}

/// The same, and some more constants and blocks, which `lf` has not seen. They would make many of its claims false.
pub fn development_and_afterthoughts(input: &[u8]) -> (String, Vec<String>) {
    let mut author = Author::finished(input);
    let lines = (0..AFTERTHOUGHTS).map(|number| author.afterthought(number)).collect();
    (author.state.text, lines)
}

/// A signature whose last constant has the type `a M … -> a N …`, with free variables, if it comes out well typed.
pub fn equation(input: &[u8]) -> Option<String> {
    let mut choices = Choices::new(input);
    let mut author = Author::new(&mut choices);
    author.dice = Dice::new(choices.seed().unwrap_or(0));
    (0..if author.style.definitions { 4 } else { 0 }).for_each(|_| _ = author.definition());
    (0..ATTEMPTS).find_map(|_| author.equation()).map(|()| author.state.text)
}

/// What has been accepted so far.
#[derive(Clone)]
struct State {
    session: Rc<Session>,
    text: String,
    theory: Theory,
}

impl State {
    /// The session after a line, if that is accepted.
    fn after(&self, line: &str) -> Option<Session> {
        let mut session = (line.len() <= LONGEST_LINE).then(|| Session::clone(&self.session))?;
        let is_accepted = catch_unwind(AssertUnwindSafe(|| passes_checks(&mut session, line)))
            .unwrap_or_else(|_| panic!("lf crashes on the last line:\n{}{line}", self.text));
        is_accepted.then_some(session)
    }

    /// Keeps a line if it is accepted.
    fn add(&mut self, line: &str) -> bool {
        let Some(session) = self.after(line) else { return false };
        self.session = session.into();
        self.text.extend([line, "\n"]);
        true
    }
}

struct Author {
    style: Style,
    dice: Dice,
    state: State,
}

impl Author {
    fn finished(input: &[u8]) -> Author {
        let mut choices = Choices::new(input);
        let mut author = Author::new(&mut choices);
        for seed in std::iter::from_fn(|| choices.seed()).take(STEPS) {
            author.dice = Dice::new(seed);
            author.step();
        }
        author
    }

    fn afterthought(&mut self, number: usize) -> String {
        let (family, is_block) = (self.dice.below(self.state.theory.families.len()), self.dice.percent(40));
        let mut draft = self.draft();
        if is_block {
            return format!("%block later{number} : {}.\n", draft.block(family));
        }
        let (premises, head) = draft.clause(family, None);
        format!("later{number} : {}.\n", head.under_pis(premises))
    }

    /// Starts with a few simple types and their constructors.
    fn new(choices: &mut Choices<'_>) -> Author {
        let (style, dice) = (Style::new(choices), Dice::new(choices.seed().unwrap_or(0)));
        let state = State { session: session().into(), text: String::new(), theory: Theory::default() };
        let mut author = Author { style, dice, state };
        let inhabited = 1 + author.dice.weighted(&[if style.programs { 25 } else { 55 }, 40, 5]);
        let empty = if style.empty_types { 1 + author.dice.weighted(&[70, 30]) } else { 0 };
        for sort in 0..empty + inhabited {
            author.declare(Vec::new(), None);
            let copies = if sort < empty { 1 } else { 2 };
            author.state.theory.palette.extend(vec![Shape::base(sort); copies]);
        }
        for _ in 0..if style.functions { 1 + author.dice.below(2) } else { 0 } {
            let range = empty + author.dice.below(inhabited).max(author.dice.below(inhabited));
            let domain = if author.dice.percent(80) { range.max(1) } else { empty + inhabited };
            let domain = author.dice.below(domain);
            let domain = if author.dice.percent(25) { range } else { domain };
            let function = Shape { domains: vec![Shape::base(domain)], family: range };
            let higher = author.dice.percent(10).then(|| Shape { domains: vec![function.clone()], ..function });
            author.state.theory.palette.extend([function.clone(), higher.unwrap_or(function)]);
        }
        (empty..empty + inhabited).for_each(|sort| author.constructors(sort));
        for _ in 0..if style.indexed_types { 1 + author.dice.below(2) } else { 0 } {
            author.indexed_type();
        }
        author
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

    fn step(&mut self) {
        let (style, relations) = (self.style, self.state.theory.relations());
        let later = relations.len().min(1);
        let weights = [40, 60 * later, 35 * later * usize::from(style.repeats), 10 * usize::from(style.definitions)];
        let aim = *self.dice.pick(&Aim::ALL).filter(|_| self.dice.percent(15)).unwrap_or(&style.aim);
        let step = self.dice.weighted(&weights);
        for _ in 0..ATTEMPTS {
            let before = self.state.clone();
            let is_done = match step {
                _ if style.programs => self.program_part(style.aim),
                0 => self.relations(aim),
                1 => self.composition(aim),
                2 => self.repeat(aim, &relations),
                _ => self.definition(),
            };
            if is_done.is_some() {
                return;
            }
            self.state = before;
        }
    }

    fn draft(&mut self) -> Draft<'_> {
        Draft::new(&self.state.theory, self.style, &mut self.dice, String::new())
    }

    /// The most cohesive of some drafts.
    fn best<T>(&mut self, mut write: impl FnMut(&mut Self) -> T, cohesion: impl Fn(&T) -> isize) -> T {
        (0..self.style.drafts).map(|_| write(self)).max_by_key(cohesion).expect("there is a draft")
    }

    fn shape(&mut self) -> Shape {
        match self.dice.pick_recent(&self.state.theory.relations()) {
            Some(&family) if self.style.derivations && self.dice.percent(40) => Shape::base(family),
            _ if self.style.applied_indices && self.dice.percent(50) => {
                self.state.theory.palette.last().expect("there is a sort").clone()
            }
            _ => self.dice.pick(&self.state.theory.palette).expect("there is a sort").clone(),
        }
    }

    /// Declares a family, whose arguments' indices become implicit arguments. Data has no modes.
    fn declare(&mut self, indices: Vec<Shape>, modes: Option<Vec<Mode>>) -> Option<usize> {
        let family = self.state.theory.families.len();
        let name = format!("{}{family}", if modes.is_some() { 'r' } else { 't' });
        let mut draft = self.draft();
        let kind: String = indices
            .iter()
            .map(|index| {
                let role = if draft.dice.percent(if draft.style.applied_indices { 65 } else { 40 })
                    && !draft.scopes[0].variables.is_empty()
                {
                    Role::Build
                } else {
                    Role::Match
                };
                draft.arrow(index, role).to_string()
            })
            .collect();
        self.state.add(&format!("{name} : {kind}type.")).then_some(())?;
        let mut entry = Family { name, indices, modes, ..Family::default() };
        if self.style.definitions && entry.modes.is_some() && self.dice.percent(40) {
            let names = Vec::from_iter((0..entry.indices.len()).map(|position| format!("x{position}")));
            let body = Expr::App(entry.name.clone(), names.iter().map(|name| Expr::name(name)).collect());
            let (alias, keyword) = (format!("{}'", entry.name), self.keyword());
            let line = format!("{keyword}{alias} : {kind}type = {}.", body.under_lams(names));
            entry.alias = self.state.add(&line).then_some(alias);
        }
        self.state.theory.families.push(entry);
        Some(family)
    }

    fn keyword(&mut self) -> &'static str {
        if self.dice.percent(25) { "%abbrev " } else { "" }
    }

    fn constant(&mut self, family: usize, domains: Vec<Shape>, ty: &Expr) -> bool {
        let name = format!("c{family}_{}", self.state.theory.families[family].constants.len());
        let is_accepted = self.state.add(&format!("{name} : {ty}."));
        let is_founded = is_accepted && domains.iter().all(|it| self.state.theory.families[it.family].is_founded);
        self.state.theory.families[family].is_founded |= is_founded;
        let constant = is_accepted.then_some(Constant { name, domains, is_defined: false });
        self.state.theory.families[family].constants.extend(constant);
        is_accepted
    }

    fn clause(&mut self, family: usize, case: Option<Case>) -> bool {
        let write = |this: &mut Self| {
            let mut draft = this.draft();
            let (mut bindings, head) = draft.clause(family, case);
            if draft.dice.percent(6) {
                bindings.splice(0..0, draft.scopes.remove(0).variables.into_iter().map(Variable::binding));
            }
            (Vec::from_iter(bindings.iter().map(|binding| binding.shape.clone())), head.under_pis(bindings))
        };
        (0..3).any(|_| {
            let (domains, ty) = self.best(write, |(_, ty)| cohesion([ty]));
            let is_recursive = domains.iter().any(|it| it.family + usize::from(self.style.mutual_families) >= family);
            let is_accepted = self.constant(family, domains, &ty);
            self.state.theory.families[family].is_recursive |= is_accepted && is_recursive;
            is_accepted
        })
    }

    fn definition(&mut self) -> Option<()> {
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

    fn equation(&mut self) -> Option<()> {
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

    /// One relation, or two that may call each other, with clauses and claims.
    fn relations(&mut self, aim: Aim) -> Option<()> {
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

    /// A type for an argument. Often an `earlier` argument takes or gives objects of it.
    fn related_shape(&mut self, earlier: &[Shape], mode: Mode) -> Shape {
        let function = earlier.iter().rfind(|shape| !shape.domains.is_empty()).filter(|_| self.dice.percent(50));
        match function
            .or_else(|| self.dice.pick(earlier))
            .filter(|_| self.dice.percent(if mode == Mode::Input && function.is_none() { 35 } else { 65 }))
        {
            Some(model) if mode == Mode::Input && self.dice.percent(25) => {
                model.domains.first().unwrap_or(model).clone()
            }
            Some(model) => Shape::base(model.family),
            None => self.shape(),
        }
    }

    /// States the modes, and the subordination that later assumptions will need.
    fn prepare(&mut self, group: &[usize], aim: Aim) -> Option<()> {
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
    fn composition(&mut self, aim: Aim) -> Option<()> {
        // One that only renames its callee is seldom worth a step.
        let least = if self.dice.percent(if self.style.repeats { 35 } else { 10 }) { 0 } else { 1 };
        let is_wanted = |it: &Composition| it.arguments.len() <= 4 && it.novelty >= least;
        let composition = (0..ATTEMPTS).find_map(|_| self.draft().composition().filter(is_wanted))?;
        self.relation_for(composition, aim)
    }

    /// Declares a relation that has this clause alone.
    fn relation_for(&mut self, Composition { premises, arguments, .. }: Composition, aim: Aim) -> Option<()> {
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
    fn repeat(&mut self, aim: Aim, relations: &[usize]) -> Option<()> {
        let family = *self.dice.pick(relations)?;
        let aim = if aim != Aim::Unique && self.dice.percent(40) { Aim::Reduces } else { aim };
        self.claim(aim, &[family]).then_some(())
    }
}

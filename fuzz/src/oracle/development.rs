//! Reads what a Twelf text declares and what its directives claim.

use lf_driver::{Dialect, Session, Verdict};
use lf_elab::Names;
use lf_syntax::directive::{self, CallPattern, Directive, Mode, ModeForm, ModeSpec, OrderKind, Relation};
use lf_syntax::{Declaration, DeclarationKind, Ident, Parser};
use rustc_hash::FxHashMap;

use super::signature::Signature;
use super::term::{Binder, Head};

pub struct Development {
    /// It has been given no directive.
    pub session: Session,
    pub signature: Signature,
    pub claims: Vec<Claim>,
    pub blocks: Vec<Block>,
}

/// What one directive says of one family.
pub struct Claim {
    pub directive: String,
    pub family: usize,
    pub world: Vec<Block>,
    /// For every argument. An implicit one is an input if the type of an input needs it, and otherwise unrestricted.
    pub modes: Vec<Mode>,
    pub statement: Statement,
    /// The pairs `a ≼ b` for which a part of `b` counts towards a height in `a`. A directive has none.
    pub subordination: Vec<(usize, usize)>,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Mode,
    Terminates,
    Reduces(Order, Relation, Order),
    Covers,
    Unique,
    Total,
}

/// Over the positions of a family's arguments.
#[derive(Clone, Debug)]
pub enum Order {
    Argument(usize),
    Lexicographic(Vec<Order>),
    Simultaneous(Vec<Order>),
}

#[derive(Clone)]
pub struct Block {
    pub some: Vec<Binder>,
    pub assumptions: Vec<Binder>,
}

impl Development {
    /// `None` if the declarations are ill typed. Names must not be declared twice, and modes have the short form.
    pub fn read(text: &str, mut session: Session) -> Option<Development> {
        let (mut parser, mut names) = (Parser::new(text), Names::new());
        let declarations: Vec<Declaration> =
            std::iter::from_fn(|| names.parse(&mut parser)).collect::<Result<_, _>>().ok()?;
        let plain: String =
            declarations.iter().map(|declaration| without_directive(text, declaration) + "\n").collect();
        session.load_text("declarations", &plain, Dialect::Twelf);
        if session.summary().verdict() != Verdict::Accepted {
            return None;
        }
        let signature = Signature::of(&session);
        let mut reader = Reader { text, signature: &signature, stated: Stated::default(), claims: Vec::new() };
        for declaration in declarations.iter().filter(|declaration| declaration.trustme.is_none()) {
            if let DeclarationKind::Directive(directive) = &declaration.kind {
                reader.directive(&text[declaration.span.range()], directive);
            }
        }
        let Reader { claims, stated, .. } = reader;
        Some(Development { claims, blocks: stated.blocks.into_values().flatten().collect(), session, signature })
    }
}

/// A block becomes a family whose kind has the block's binders, so that they are reconstructed.
fn without_directive(text: &str, declaration: &Declaration) -> String {
    match &declaration.kind {
        DeclarationKind::Directive(Directive::Block(name, block)) => {
            let binders: String =
                block.some.iter().chain(&block.block).map(|binder| &text[binder.span.range()]).collect();
            format!("{} : {binders} type.", &text[name.span.range()])
        }
        DeclarationKind::Directive(_) => String::new(),
        _ => text[declaration.span.range()].into(),
    }
}

/// What is in force so far, by the name of a block or the number of a family.
#[derive(Default)]
struct Stated<'r> {
    blocks: FxHashMap<&'r str, Vec<Block>>,
    worlds: FxHashMap<usize, Vec<Block>>,
    modes: FxHashMap<usize, Vec<Mode>>,
}

struct Reader<'r> {
    text: &'r str,
    signature: &'r Signature,
    stated: Stated<'r>,
    claims: Vec<Claim>,
}

impl<'r> Reader<'r> {
    fn directive(&mut self, text: &str, directive: &Directive) -> Option<()> {
        match directive {
            Directive::Block(name, block) => {
                let mut some = self.signature.constants[self.family(*name)?].classifier.binders();
                let assumptions = some.split_off(some.len() - block.block.len());
                self.stated.blocks.insert(self.name(*name), vec![Block { some, assumptions }]);
            }
            Directive::BlockUnion(name, parts) => _ = self.stated.blocks.insert(self.name(*name), self.blocks(parts)?),
            Directive::Worlds(blocks, patterns) => {
                for pattern in patterns {
                    self.stated.worlds.insert(self.family(pattern.family)?, self.blocks(blocks)?);
                }
            }
            Directive::Mode(specs) => self.moded(text, specs, &Statement::Mode)?,
            Directive::Unique(specs) => self.moded(text, specs, &Statement::Unique)?,
            Directive::Covers(specs) => self.moded(text, specs, &Statement::Covers)?,
            Directive::Terminates(termination) | Directive::Total(termination) => {
                let is_total = matches!(directive, Directive::Total(_));
                for pattern in &termination.patterns {
                    let family = self.family(pattern.family)?;
                    let modes = self.stated.modes.get(&family)?.clone();
                    self.claim(text, family, modes, if is_total { Statement::Total } else { Statement::Terminates });
                }
            }
            Directive::Reduces(reduction) => {
                for pattern in &reduction.patterns {
                    let [smaller, larger] =
                        [&reduction.smaller, &reduction.larger].map(|side| self.order(side, pattern));
                    let statement = Statement::Reduces(smaller?, reduction.relation, larger?);
                    self.claim(text, self.family(pattern.family)?, Vec::new(), statement);
                }
            }
            _ => {}
        }
        Some(())
    }

    fn moded(&mut self, text: &str, specs: &[ModeSpec], statement: &Statement) -> Option<()> {
        for spec in specs {
            let ModeForm::Short(name, written) = &spec.form else { return None };
            let family = self.family(*name)?;
            let binders = self.signature.constants[family].classifier.binders();
            let mut modes = vec![Mode::Unrestricted; binders.len().checked_sub(written.len())?];
            modes.extend(written.iter().map(|&(mode, _)| mode));
            for user in (0..binders.len()).rev() {
                for used in 0..user {
                    if modes[user] == Mode::Input && binders[user].ty.mentions(Head::Variable(user - 1 - used)) {
                        modes[used] = Mode::Input;
                    }
                }
            }
            if let Statement::Mode = statement {
                self.stated.modes.insert(family, modes.clone());
            }
            self.claim(text, family, modes, statement.clone());
        }
        Some(())
    }

    fn claim(&mut self, directive: &str, family: usize, modes: Vec<Mode>, statement: Statement) {
        let world = self.stated.worlds.get(&family).cloned().unwrap_or_default();
        self.claims.push(Claim {
            directive: directive.into(),
            family,
            world,
            modes,
            statement,
            subordination: Vec::new(),
        });
    }

    fn order(&self, order: &directive::Order, pattern: &CallPattern) -> Option<Order> {
        let each =
            |parts: &[directive::Order]| parts.iter().map(|part| self.order(part, pattern)).collect::<Option<_>>();
        Some(match &order.kind {
            OrderKind::Subterm(names) => {
                let is_named = |argument: &Ident| names.iter().any(|name| name.symbol == argument.symbol);
                let implicit = self.signature.constants[self.family(pattern.family)?].implicit;
                Order::Argument(implicit + pattern.arguments.iter().position(is_named)?)
            }
            OrderKind::Lexicographic(parts) => Order::Lexicographic(each(parts)?),
            OrderKind::Simultaneous(parts) => Order::Simultaneous(each(parts)?),
        })
    }

    fn blocks(&self, names: &[Ident]) -> Option<Vec<Block>> {
        let blocks = names.iter().map(|&name| self.stated.blocks.get(self.name(name)).cloned());
        Some(blocks.collect::<Option<Vec<_>>>()?.concat())
    }

    fn family(&self, name: Ident) -> Option<usize> {
        self.signature.find(self.name(name)).filter(|&family| self.signature.constants[family].definition.is_none())
    }

    fn name(&self, name: Ident) -> &'r str {
        &self.text[name.span.range()]
    }
}

//! What is known of a signature: its constants in canonical form, its blocks, and its theorems.

mod read;
mod subordination;
mod worlds;

use lf_check::Checker;
use lf_core::{Const, Limit, Meter, packed};

use crate::refusal::{Checked, require};
use crate::tables::Set;
use crate::terms::{Arena, Term, Terms};
use crate::{Claim, Proof, Refusal, Statement};
use read::Reader;
pub(crate) use read::{Constant, head_of};
use subordination::Families;
use worlds::Blocks;
pub use worlds::{Block, BlockId, World};

/// A statement of a [`Theory`]. Later ones are greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TheoremId(usize);

/// What has become of a statement, from the worst to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// It, or one that it cites, has no proof, or has one about a family that has changed since.
    Open,
    /// It is an axiom, or cites one.
    Assumed,
    /// It holds.
    Proved,
}

/// The evidence that a proof has been verified. Only [`Theory::verify`] makes one.
#[derive(Clone, Debug)]
pub struct Verified {
    theorem: TheoremId,
    cited: Vec<TheoremId>,
    time: u64,
}

#[derive(Clone, Debug)]
struct Theorem {
    statement: Statement,
    /// The statements that are proved together with it.
    group: std::ops::Range<usize>,
    is_axiom: bool,
    proof: Option<Verified>,
    standing: Standing,
}

/// The verifier's own record of one growing signature. Every call takes the same checker, which may only grow.
#[derive(Clone, Debug, Default)]
pub struct Theory {
    pub(crate) arena: Arena,
    constants: Vec<Option<Constant>>,
    pub(crate) families: Families,
    blocks: Blocks,
    theorems: Vec<Theorem>,
    /// The numbers of the families of which a `Reduces` has been stated.
    pub(crate) reducing: Set,
}

impl Theory {
    fn with_reader<T>(&mut self, checker: &Checker, meter: &mut Meter, read: impl FnOnce(&mut Reader<'_>) -> T) -> T {
        // No proof has been verified since the last changes, unless the relation has been closed.
        if self.families.is_closed() {
            self.families.now += 1;
        }
        let empty = Arena::default();
        let terms = Terms::new(&empty, std::mem::take(&mut self.arena), meter);
        let mut reader = Reader { checker, terms, constants: &mut self.constants, families: &mut self.families };
        let result = read(&mut reader);
        self.arena = reader.terms.into_arena();
        result
    }

    fn reading<T, E: From<Limit>>(
        &mut self,
        checker: &Checker,
        meter: &mut Meter,
        read: impl FnOnce(&mut Reader<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let result = self.with_reader(checker, meter, read);
        if self.families.last_change == self.families.now {
            self.review();
        }
        self.families.close(meter.limits().memory)?;
        result
    }

    /// Reads the declarations that are new. A theorem about a family that they change becomes open.
    pub fn follow(&mut self, checker: &Checker, meter: &mut Meter) -> Result<(), Limit> {
        self.reading(checker, meter, |reader| reader.declare_new())
    }

    /// Does a part of the next [`Theory::follow`] now, unless there are statements, whose standings it might change.
    pub fn read_ahead(&mut self, checker: &Checker, meter: &mut Meter) -> Result<(), Limit> {
        if self.theorems.is_empty() { self.with_reader(checker, meter, |reader| reader.declare_new()) } else { Ok(()) }
    }

    /// Reads a defined constant, so that proofs can mention it.
    pub fn add_definition(&mut self, checker: &Checker, constant: Const, meter: &mut Meter) -> Checked {
        self.reading(checker, meter, |reader| reader.constant(constant).map(drop))
    }

    /// Adds the block `{some…} {assumptions…} type`, which has so many `some` variables.
    pub fn add_block(
        &mut self,
        checker: &Checker,
        kind: &packed::Term,
        some: usize,
        meter: &mut Meter,
    ) -> Checked<BlockId> {
        let labelled = checker.infer(&[], kind).map_err(|_| Refusal::IllTyped)?.term;
        let (binders, families) = self.reading(checker, meter, |reader| {
            let (kind, _) = reader.read(&mut Vec::new(), labelled.root(), None)?;
            let (binders, end) = reader.terms.telescope(kind);
            require(end == Term::TYPE && some <= binders.len(), Refusal::BadStatement)?;
            let families = Vec::from_iter(binders[some..].iter().filter_map(|it| reader.terms.family(it.ty)));
            reader.subordinate(kind, None).map(|()| (binders, families))
        })?;
        Ok(self.push_block(binders, some, &families))
    }

    /// Adds statements that are proved together. Their proofs may cite all earlier ones, and each other by induction.
    pub fn state(&mut self, statements: Vec<Statement>) -> Vec<TheoremId> {
        let group = self.theorems.len()..self.theorems.len() + statements.len();
        let reducing = statements.iter().filter(|it| matches!(it.claim, Claim::Reduces { .. }));
        reducing.filter_map(|it| self.families.number(it.family)).for_each(|family| self.reducing.insert(family));
        let open = |statement| Theorem {
            statement,
            group: group.clone(),
            is_axiom: false,
            proof: None,
            standing: Standing::Open,
        };
        self.theorems.extend(statements.into_iter().map(open));
        group.map(TheoremId).collect()
    }

    /// Makes a statement an axiom. This shows in the standings after the next [`Theory::record`].
    pub fn assume(&mut self, theorem: TheoremId) {
        self.theorems[theorem.0].is_axiom = true;
    }

    /// Lets `prove` apply steps to the statement, and confirms that they leave no case open.
    pub fn verify<E: From<Refusal>>(
        &self,
        checker: &Checker,
        theorem: TheoremId,
        meter: &mut Meter,
        prove: impl FnOnce(&mut Proof<'_>) -> Result<(), E>,
    ) -> Result<Verified, E> {
        require(checker.signature().len() == self.constants.len() && self.families.is_closed(), Refusal::OutOfDate)?;
        let mut proof = Proof::begin(self, checker, theorem, meter)?;
        prove(&mut proof)?;
        Ok(Verified { theorem, cited: proof.end()?, time: self.families.now })
    }

    /// Records proofs, and brings every standing up to date.
    pub fn record(&mut self, proofs: impl IntoIterator<Item = Verified>) {
        for proof in proofs {
            let number = proof.theorem.0;
            self.theorems[number].proof = Some(proof);
        }
        self.review();
    }

    /// A theorem stands no better than its own proof, and than all that it cites.
    fn review(&mut self) {
        for theorem in &mut self.theorems {
            theorem.standing = match &theorem.proof {
                _ if theorem.is_axiom => Standing::Assumed,
                Some(proof) if proof.time >= self.families.changed(theorem.statement.family) => Standing::Proved,
                _ => Standing::Open,
            };
        }
        let mut users = vec![Vec::new(); self.theorems.len()];
        for proof in self.theorems.iter().filter(|it| !it.is_axiom).filter_map(|it| it.proof.as_ref()) {
            proof.cited.iter().for_each(|cited| users[cited.0].push(proof.theorem.0));
        }
        let mut pending: Vec<usize> = (0..self.theorems.len()).collect();
        while let Some(cited) = pending.pop() {
            for &user in &users[cited] {
                if self.theorems[user].standing > self.theorems[cited].standing {
                    self.theorems[user].standing = self.theorems[cited].standing;
                    pending.push(user);
                }
            }
        }
    }

    /// What has become of a statement.
    pub fn standing(&self, theorem: TheoremId) -> Standing {
        self.theorems[theorem.0].standing
    }

    /// Every statement, in order.
    pub fn theorems(&self) -> impl ExactSizeIterator<Item = TheoremId> + use<> {
        (0..self.theorems.len()).map(TheoremId)
    }

    /// What a theorem says.
    pub fn statement(&self, theorem: TheoremId) -> &Statement {
        &self.theorems[theorem.0].statement
    }

    /// Whether the two are proved together.
    pub fn are_mutual(&self, one: TheoremId, other: TheoremId) -> bool {
        self.theorems[one.0].group.contains(&other.0)
    }

    /// Whether a proof of `own` may cite `other`.
    pub fn is_citable(&self, own: TheoremId, other: TheoremId) -> bool {
        other < own || self.are_mutual(own, other)
    }

    pub(crate) fn is_axiom(&self, theorem: TheoremId) -> bool {
        self.theorems[theorem.0].is_axiom
    }

    /// The declared constants whose types end in `family`.
    pub fn constants(&self, family: Const) -> &[Const] {
        self.families.constants(family)
    }

    /// `lower ≼ upper`
    #[inline]
    pub fn is_below(&self, lower: Const, upper: Const) -> bool {
        self.families.is_below(lower, upper)
    }

    /// The type or kind of a constant that has been read.
    #[inline]
    pub fn classifier(&self, constant: Const) -> Checked<Term> {
        self.constant(constant).map(|constant| constant.classifier)
    }

    #[inline]
    pub(crate) fn constant(&self, constant: Const) -> Checked<Constant> {
        self.constants.get(constant.index()).copied().flatten().ok_or(Refusal::Unreadable(constant))
    }
}

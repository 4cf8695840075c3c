//! The proofs are the same at each level, but for the names of the rules. This file picks the name.

use lf_core::declarative::Rule::{self, *};
use lf_core::terms::Term;

/// A rule at the levels of objects, families and kinds, where it exists.
#[derive(Clone, Copy)]
pub(crate) struct Rules([Option<Rule>; 3]);

impl Rules {
    /// The rule that concludes something about `subject`.
    pub fn about(self, subject: Term) -> Option<Rule> {
        let [object, family, kind] = self.0;
        match subject {
            Term::Object(_) => object,
            Term::Family(_) => family,
            Term::Kind(_) => kind,
        }
    }
}

const fn functions(object: Rule, family: Rule) -> Rules {
    Rules([Some(object), Some(family), None])
}

const fn products(family: Rule, kind: Rule) -> Rules {
    Rules([None, Some(family), Some(kind)])
}

const fn all(object: Rule, family: Rule, kind: Rule) -> Rules {
    Rules([Some(object), Some(family), Some(kind)])
}

pub(crate) const CONST: Rules = functions(ObjConst, FamConst);
pub(crate) const APP: Rules = functions(ObjApp, FamApp);
pub(crate) const LAM: Rules = functions(ObjLam, FamLam);
pub(crate) const PI: Rules = products(FamPi, KindPi);
pub(crate) const CONV: Rules = functions(ObjConv, FamConv);

pub(crate) const EQ_CONST: Rules = functions(ObjEqConst, FamEqConst);
pub(crate) const EQ_APP: Rules = functions(ObjEqApp, FamEqApp);
pub(crate) const EQ_PI: Rules = products(FamEqPi, KindEqPi);
pub(crate) const EQ_EXT: Rules = functions(ObjEqExt, FamEqExt);
pub(crate) const EQ_BETA: Rules = functions(ObjEqBeta, FamEqBeta);
pub(crate) const EQ_UNFOLD: Rules = functions(ObjEqUnfold, FamEqUnfold);
pub(crate) const EQ_CONV: Rules = functions(ObjEqConv, FamEqConv);
pub(crate) const EQ_REFL: Rules = all(ObjEqRefl, FamEqRefl, KindEqRefl);
pub(crate) const EQ_SYM: Rules = all(ObjEqSym, FamEqSym, KindEqSym);
pub(crate) const EQ_TRANS: Rules = all(ObjEqTrans, FamEqTrans, KindEqTrans);

//! Twelf's term reconstruction, and the terms and unifier that the metatheory and search share with it.
//!
//! Nothing here is trusted for typing: whatever it produces goes through the kernel.

mod import;
mod reconstruct;
mod terms;
mod unify;

pub use reconstruct::{
    Callee, Description, Details, Equation, Error, Expectation, Fault, Goal, Legend, Mismatch, Observation, Question,
    Quoted, Reconstructed, Reconstruction, Role, Subject, Vocabulary,
};
pub use terms::{
    Args, Binding, BlockInstance, Context, Entry, Exhibit, Form, General, GeneralizeError, Head, Mark, Meaning, Meta,
    Param, Scratch, Shown, Signature, Sort, Source, Store, Term, Variable, View, Walk,
};
pub use unify::{Clash, Constraint, Failure};

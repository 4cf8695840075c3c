//! Terms, signatures and the declarative rules of the LF logical framework.

pub mod declarative;
pub mod terms;

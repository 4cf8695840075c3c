//! Harper and Pfenning's type-directed equality algorithm for LF.

pub mod reference;

//! A bidirectional type checker for LF.

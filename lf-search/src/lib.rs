//! Proof search over LF signatures read as logic programs.

//! Declarative derivations built from runs of the LF algorithms.

//! Conformance tests for lf, as data files.

//! The `lf` binary, end to end.

mod theory;

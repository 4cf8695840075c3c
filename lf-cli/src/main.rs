//! The `lf` command.

fn main() {}

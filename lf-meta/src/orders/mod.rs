//! `%terminates` and `%reduces`.

mod declare;

pub use declare::*;

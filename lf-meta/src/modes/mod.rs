//! `%mode`.

mod declare;

pub use declare::*;

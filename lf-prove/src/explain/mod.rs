//! What a message needs in order to tie the metatheory's findings to the text. No words are chosen here.

mod failed_clauses;
mod naming;
mod sites;

pub use failed_clauses::not_meant_for;
pub use naming::Naming;
pub use sites::Reread;

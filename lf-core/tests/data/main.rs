//! The meter, packed terms and the store. The paper's rules are tested in lf-certify, which can read text.

mod meter;
mod packed;
mod store;

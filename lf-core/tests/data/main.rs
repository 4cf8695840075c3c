//! The meter, packed terms and signatures. The paper's syntax and rules are tested in lf-certify, which can read text.

mod meter;
mod packed;

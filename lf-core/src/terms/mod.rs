//! Kinds, families and objects (section 2.1).

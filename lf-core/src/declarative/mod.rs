//! The declarative rules (section 2).

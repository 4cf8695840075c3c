//! Coverage and uniqueness.

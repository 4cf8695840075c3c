//! Twelf's concrete syntax for LF: parsing and printing.

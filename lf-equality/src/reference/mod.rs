//! The algorithm of section 3, rule by rule.

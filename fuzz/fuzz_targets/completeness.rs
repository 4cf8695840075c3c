//! The libFuzzer target for [`lf_fuzz::COMPLETENESS`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::COMPLETENESS.fuzz(input));

//! The libFuzzer target for [`lf_fuzz::SOUNDNESS`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::SOUNDNESS.fuzz(input));

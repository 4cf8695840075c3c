//! The libFuzzer target for [`lf_fuzz::RECONSTRUCTION`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::RECONSTRUCTION.fuzz(input));

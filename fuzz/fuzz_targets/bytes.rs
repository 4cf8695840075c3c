//! The libFuzzer target for [`lf_fuzz::BYTES`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::BYTES.fuzz(input));

//! The libFuzzer target for [`lf_fuzz::TWELF`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::TWELF.fuzz(input));

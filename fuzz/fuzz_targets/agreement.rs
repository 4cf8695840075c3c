//! The libFuzzer target for [`lf_fuzz::AGREEMENT`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::AGREEMENT.fuzz(input));

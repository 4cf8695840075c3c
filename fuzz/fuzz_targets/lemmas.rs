//! The libFuzzer target for [`lf_fuzz::LEMMAS`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::LEMMAS.fuzz(input));

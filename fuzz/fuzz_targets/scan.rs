//! The libFuzzer target for [`lf_fuzz::SCAN`].
#![cfg_attr(fuzzing, no_main)]

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::SCAN.fuzz(input));
#[cfg(not(fuzzing))]
include!("plain_build.rs");

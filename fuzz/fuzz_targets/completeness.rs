//! The libFuzzer target for [`lf_fuzz::COMPLETENESS`].
#![cfg_attr(fuzzing, no_main)]

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|input: &[u8]| lf_fuzz::COMPLETENESS.fuzz(input));
#[cfg(not(fuzzing))]
include!("plain_build.rs");

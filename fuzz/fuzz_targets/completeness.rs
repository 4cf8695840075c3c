//! The libFuzzer target for [`lf_fuzz::COMPLETENESS`].
#![cfg_attr(fuzzing, no_main)]

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|input: &[u8]| -> libfuzzer_sys::Corpus { lf_fuzz::COMPLETENESS.fuzz_thriftily(input) });
#[cfg(not(fuzzing))]
include!("plain_build.rs");

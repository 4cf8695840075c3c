//! Generators, properties and fuzz targets for lf. `docs/fuzzing.md` is the guide.
//!
//! A [`Target`] is a property of bytes. libFuzzer drives it in a campaign, and seeds drive it in the tests. The bytes
//! are the decisions of a generator, which builds derivations by the declarative rules and never runs the algorithm.
//!
//! ```
//! let counts = lf_fuzz::COMPLETENESS.run_seeds(0..3);
//! assert_eq!(counts["equality"]["Equal"], 3);
//! ```

mod choices;
mod damage;
#[cfg(feature = "text")]
mod develop;
mod engines;
mod export;
mod generate;
#[cfg(feature = "text")]
mod hide;
mod lower;
#[cfg(feature = "text")]
mod oracle;
mod probe;
#[cfg(feature = "text")]
mod proofs;
mod properties;
mod rules;
mod specimen;

pub use probe::{Counts, Probe};
#[cfg(feature = "text")]
pub use properties::metatheory::refute;
pub use specimen::Specimen;

use probe::Undecided;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// More decisions than a generator takes for one case.
const INPUT_BYTES: usize = 2048;

/// A property, and a source of inputs for it.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The name of its file in `fuzz_targets/`.
    pub name: &'static str,
    /// The input that a seed stands for.
    pub sample: fn(u64) -> Vec<u8>,
    property: fn(&[u8], &mut Probe) -> Result<(), Undecided>,
}

/// What the declarative rules derive, both engines accept.
pub const COMPLETENESS: Target = Target::generated("completeness", properties::completeness::property);
/// What the algorithm accepts has a derivation, and no derivation proves what it denies.
pub const SOUNDNESS: Target = Target::generated("soundness", properties::soundness::property);
/// The engines agree, on near misses too.
pub const AGREEMENT: Target = Target::generated("agreement", properties::agreement::property);
/// The paper's lemmas hold.
pub const LEMMAS: Target = Target::generated("lemmas", properties::lemmas::property);
/// No text is a crash or a hang, and printing then parsing is the identity.
#[cfg(feature = "text")]
pub const BYTES: Target =
    Target { name: "bytes", sample: properties::bytes::sample, property: properties::bytes::property };
/// The fast path for large explicit files reads what pest does.
#[cfg(feature = "text")]
pub const SCAN: Target =
    Target { name: "scan", sample: properties::scan::sample, property: properties::scan::property };
/// What is reconstructed from terms with hidden parts passes the kernel.
#[cfg(feature = "text")]
pub const RECONSTRUCTION: Target = Target::generated("reconstruction", properties::reconstruction::property);
/// No text is a crash or a hang in the Twelf dialect.
#[cfg(feature = "text")]
pub const TWELF: Target =
    Target { name: "twelf", sample: properties::twelf::sample, property: properties::twelf::property };
/// No claim about a family that is accepted has a small counterexample.
#[cfg(feature = "text")]
pub const METATHEORY: Target =
    Target { name: "metatheory", sample: properties::metatheory::sample, property: properties::metatheory::property };
/// The unifier's solutions are right and most general, and it refutes only what has no solution.
#[cfg(feature = "text")]
pub const UNIFIER: Target =
    Target { name: "unifier", sample: properties::metatheory::sample, property: properties::unifier::property };
/// A verified proof runs, and a forged proof that still verifies proves something true.
#[cfg(feature = "text")]
pub const PROOFS: Target =
    Target { name: "proofs", sample: properties::metatheory::sample, property: properties::proofs::property };

/// Every target.
pub const TARGETS: &[Target] = &[
    COMPLETENESS,
    SOUNDNESS,
    AGREEMENT,
    LEMMAS,
    #[cfg(feature = "text")]
    BYTES,
    #[cfg(feature = "text")]
    SCAN,
    #[cfg(feature = "text")]
    RECONSTRUCTION,
    #[cfg(feature = "text")]
    TWELF,
    #[cfg(feature = "text")]
    METATHEORY,
    #[cfg(feature = "text")]
    UNIFIER,
    #[cfg(feature = "text")]
    PROOFS,
];

impl Target {
    /// A target whose input is the decisions of a generator.
    const fn generated(name: &'static str, property: fn(&[u8], &mut Probe) -> Result<(), Undecided>) -> Self {
        Self { name, sample: |seed| choices::seeded_bytes(seed, INPUT_BYTES), property }
    }

    /// Runs the property, which panics if it does not hold.
    pub fn run(self, input: &[u8], probe: &mut Probe) {
        match (self.property)(input, probe) {
            Ok(()) => probe.count("case", "Decided"),
            Err(Undecided::Fast) => probe.count("case", "Limit of the fast engine"),
            Err(Undecided::Reference) => probe.count("case", "Limit of the reference engine"),
        }
    }

    /// Runs the property for libFuzzer.
    pub fn fuzz(self, input: &[u8]) {
        self.run(input, &mut Probe::default());
    }

    /// As [`Target::fuzz`], but keeps an input that takes over twice the mean time out of the corpus. A few such inputs
    /// and their mutants would otherwise take most of a campaign.
    #[cfg(fuzzing)]
    pub fn fuzz_thriftily(self, input: &[u8]) -> libfuzzer_sys::Corpus {
        thread_local!(static SPENT: std::cell::Cell<(f64, f64)> = const { std::cell::Cell::new((0.0, 0.0)) });
        let start = std::time::Instant::now();
        self.fuzz(input);
        let (seconds, (total, runs)) = (start.elapsed().as_secs_f64(), SPENT.get());
        SPENT.set((total + seconds, runs + 1.0));
        if seconds * runs > 2.0 * total { libfuzzer_sys::Corpus::Reject } else { libfuzzer_sys::Corpus::Keep }
    }

    /// Runs the property on these seeds, and counts what occurs.
    ///
    /// # Panics
    /// At the first seed on which it does not hold, with the command that shrinks the case.
    pub fn run_seeds(self, seeds: Range<u64>) -> Counts {
        let mut probe = Probe { counts: Some(Counts::new()), exhibit: None };
        for seed in seeds {
            if catch_unwind(AssertUnwindSafe(|| self.run(&(self.sample)(seed), &mut probe))).is_err() {
                panic!("to shrink this finding: cargo run --bin lf-fuzz -- shrink {} --seed {seed}", self.name);
            }
        }
        probe.counts.unwrap_or_default()
    }
}

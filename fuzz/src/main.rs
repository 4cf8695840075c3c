//! The tool around the targets: it counts what they reach, starts a corpus, and shrinks a finding.

mod shrink;

use clap::Parser;
use lf_fuzz::{Counts, Probe, TARGETS, Target};
// `cargo fuzz build` instruments this binary too, and libFuzzer has the symbols for that.
#[cfg(fuzzing)]
use libfuzzer_sys as _;
use std::path::PathBuf;
use std::{fs, io};

#[derive(Parser)]
#[command(about = "Runs, counts and shrinks the fuzz properties of lf")]
enum Command {
    /// Print the name of every target
    List,
    /// Run targets on seeds, and print how often each rule and each verdict occurs
    Count {
        /// The targets [default: all]
        #[arg(value_parser = target)]
        targets: Vec<Target>,
        /// The first seed
        #[arg(long, default_value_t = 0)]
        from: u32,
        /// How many seeds each target gets
        #[arg(long, default_value_t = 1000)]
        cases: u32,
    },
    /// Write seeded inputs for a campaign to start from
    Corpus {
        #[arg(value_parser = target)]
        target: Target,
        folder: PathBuf,
    },
    /// Shrink an input on which a target fails, and write it as a file for testsuite/
    Shrink {
        #[arg(value_parser = target)]
        target: Target,
        /// The input, as libFuzzer saved it
        #[arg(required_unless_present = "seed")]
        input: Option<PathBuf>,
        /// The input of this seed
        #[arg(long, conflicts_with = "input")]
        seed: Option<u64>,
        /// Where to write
        #[arg(long, default_value = "fuzz/artifacts")]
        folder: PathBuf,
    },
    /// Run a target on one input
    Replay {
        #[arg(value_parser = target)]
        target: Target,
        input: PathBuf,
        /// Write the case beside the input, as a file for testsuite/
        #[arg(long)]
        exhibit: bool,
    },
}

const CORPUS_SEEDS: u64 = 200;

fn target(name: &str) -> Result<Target, String> {
    let names = || Vec::from_iter(TARGETS.iter().map(|target| target.name)).join(", ");
    TARGETS.iter().copied().find(|target| target.name == name).ok_or_else(|| format!("the targets are {}", names()))
}

fn main() -> std::process::ExitCode {
    let result = run(Command::parse()).inspect_err(|error| eprintln!("error: {error}"));
    if result.is_ok() { std::process::ExitCode::SUCCESS } else { std::process::ExitCode::from(2) }
}

fn run(command: Command) -> io::Result<()> {
    match command {
        Command::List => TARGETS.iter().for_each(|target| println!("{}", target.name)),
        Command::Count { targets, from, cases } => {
            let seeds = u64::from(from)..u64::from(from) + u64::from(cases);
            let targets = if targets.is_empty() { TARGETS } else { &targets };
            print_counts(targets.iter().map(|target| target.run_seeds(seeds.clone())));
        }
        Command::Corpus { target, folder } => {
            fs::create_dir_all(&folder)?;
            for seed in 0..CORPUS_SEEDS {
                fs::write(folder.join(format!("seed-{seed}")), (target.sample)(seed))?;
            }
        }
        Command::Shrink { target, input, seed, folder } => {
            let input = input.map_or_else(|| Ok((target.sample)(seed.unwrap_or_default())), fs::read)?;
            shrink::write_finding(target, input, &folder)?;
        }
        Command::Replay { target, input, exhibit } => {
            target.run(&fs::read(&input)?, &mut Probe { counts: None, exhibit: exhibit.then_some(input) });
        }
    }
    Ok(())
}

/// Prints the sums as a Markdown table.
fn print_counts(all: impl Iterator<Item = Counts>) {
    let mut total = Counts::new();
    for (group, events) in all.flatten() {
        events.into_iter().for_each(|(name, count)| *total.entry(group).or_default().entry(name).or_default() += count);
    }
    println!("| group | occurrences |\n| --- | --- |");
    for (group, events) in total {
        println!("| {group} | {} |", Vec::from_iter(events.iter().map(|(name, n)| format!("{name} {n}"))).join(", "));
    }
}

//! Holds `%total` and search to each other: a relation that is total has, for every ground input, a ground answer whose
//! proof the kernel accepts. `TOTALITY_SEEDS=N` runs more seeds.

mod program;

use fastrand::Rng;
use lf_driver::{Dialect, Options, Session, Verdict};
use program::Program;

const SEEDS: u64 = 300;
const INPUTS: usize = 8;

fn load(session: &mut Session, text: &str) -> Verdict {
    session.load_text("generated.elf", text, Dialect::Twelf);
    session.summary().verdict()
}

/// Runs a goal that lacks its output, and says what is wrong if it gives no checked, ground answer.
fn run(session: &Session, goal: &str) -> Result<(), String> {
    let mut session = session.clone();
    let before = session.summary().declarations;
    if load(&mut session, &format!("%define output = Output %solve proof : {goal} Output.")) != Verdict::Accepted {
        return Err(format!("{goal}: {:?}", session.diagnostics().last().map(|last| &last.message)));
    }
    assert_eq!(session.summary().declarations, before + 2, "the kernel has checked the output and the proof");
    let output = session.names().find("output").expect("it has been defined");
    if session.names().entry(output).implicit > 0 { Err(format!("{goal}: the output is not ground")) } else { Ok(()) }
}

#[test]
fn total_relations_answer_every_ground_input() {
    let seeds = std::env::var("TOTALITY_SEEDS").map_or(SEEDS, |seeds| seeds.parse().expect("a number"));
    let (mut total, mut partial) = (0, 0);
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let program = Program::generate(rng);
        let mut options = Options::default();
        options.max_search = 2_000_000;
        let mut session = Session::new(options);
        let source = program.clauses();
        assert_eq!(load(&mut session, &source), Verdict::Accepted, "seed {seed}\n{source}{:?}", session.diagnostics());
        let mut proved = session.clone();
        let is_total = load(&mut proved, &program.theorems()) == Verdict::Accepted;
        let ran = (0..INPUTS).try_for_each(|_| run(if is_total { &proved } else { &session }, &program.goal(rng)));
        match ran {
            Ok(()) if is_total => total += 1,
            Err(fault) if is_total => panic!("seed {seed}: {fault}\n{source}{}", program.theorems()),
            Ok(()) => {}
            Err(_) => partial += 1,
        }
    }
    // The generator must make programs on both sides, or the property says little.
    assert!(total > seeds / 4 && partial > seeds / 20, "{total} total programs, {partial} seen to be partial");
}

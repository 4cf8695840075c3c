//! Large developments take steps of work in proportion to their size, in the checks and in the verifier.
//!
//! In the texts of `scale.txt`, `«…»` is repeated as often as the size says, `‹…›` as its root does, and `⟨…⟩` once for
//! each of its bits. `$` is the size and `#` the number of the repetition; `#+` is the next, `#/` and `#%` are its
//! quotient and remainder by the root, and `#b` its bits.

use lf_core::Meter;
use lf_driver::{Dialect, Options, Session, Verdict};

fn expand(template: &str, size: usize) -> String {
    let (root, bits, mut text) = (size.isqrt(), size.ilog2() as usize, template.replace('$', &size.to_string()));
    for (open, close, count) in [('«', '»', size), ('‹', '›', root), ('⟨', '⟩', bits)] {
        while let Some((before, (part, after))) =
            text.split_once(open).and_then(|(a, b)| Some((a, b.split_once(close)?)))
        {
            let repetition = |k: usize| {
                let binary = format!("{k:0bits$b}").replace('0', "o ").replace('1', "i ");
                let numbers = [("#+", k + 1), ("#/", k / root), ("#%", k % root), ("#", k)];
                numbers.iter().fold(part.replace("#b", &binary), |text, (sign, it)| text.replace(sign, &it.to_string()))
            };
            text = format!("{before}{}{after}", String::from_iter((0..count).map(repetition)));
        }
    }
    text
}

/// The steps of the checks and of the proofs, and the summary.
fn work(text: &str, jobs: usize) -> ([u64; 2], String) {
    let mut options = Options::default();
    (options.timings, options.jobs) = (true, jobs);
    let mut session = Session::new(options);
    session.load_text("generated", text, Dialect::Twelf);
    assert_eq!(session.summary().verdict(), Verdict::Accepted, "{:?}", session.diagnostics().first());
    let is_constant = |place| session.names().entries().binary_search_by_key(&place, |entry| entry.place).is_ok();
    let checks = session.timings().iter().filter(|timing| !is_constant(timing.place)).map(|timing| timing.work).sum();
    let (proofs, mut meter) = (session.proofs(), Meter::default());
    for theorem in proofs.theory().theorems() {
        proofs.replay(session.checker(), theorem, &mut meter, &mut |proof, step| proof.apply(&step)).unwrap();
    }
    ([checks, meter.work()], session.summary().to_string())
}

fn templates() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("scale.txt").split("== ").filter_map(|part| part.split_once('\n'))
}

#[test]
fn four_times_the_text_takes_about_four_times_the_work() {
    let mut steep = Vec::new();
    for (name, template) in templates() {
        let [small, large] = [256, 1024].map(|size| expand(template, size));
        let ((before, _), (after, _)) = (work(&small, 1), work(&large, 1));
        let most = 1.3 * large.len() as f64 / small.len() as f64;
        if before.iter().zip(after).any(|(&before, after)| after as f64 > most * before as f64) {
            steep.push(format!("{name}: {before:?} and then {after:?}"));
        }
    }
    assert!(steep.is_empty(), "{steep:#?}");
}

#[test]
fn no_count_depends_on_the_threads() {
    for (name, template) in templates().filter(|(name, _)| name.starts_with("a-chain")) {
        let text = expand(template, 1024);
        assert_eq!(work(&text, 1), work(&text, 3), "{name}");
    }
}

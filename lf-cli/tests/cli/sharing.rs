//! Terms of the Twelf dialect that are far larger than their text.

use lf_driver::{Dialect, Options, Session, Verdict};

use crate::check::lf;

const PRELUDE: &str = "nat : type. z : nat. s : nat -> nat. g : nat -> nat -> nat.
    even : nat -> type. ez : even z. es : even N -> even (s (s N)). dup : even N -> even (g N N).
    both : even N -> even N -> type. same : both D D. q : type.
    list : type. nil : list. cons : nat -> list -> list.
    size : list -> nat -> type. - : size nil z. - : size (cons X L) (s N) <- size L N.\n";

fn nest(function: &str, count: usize, core: &str) -> String {
    format!("{}{core}{}", format!("({function} ").repeat(count), ")".repeat(count))
}

/// `([x1:nat] … ([xn:nat] body) (value x(n-1)) …) (value x0)`, with `@` for the variable in `body` and `value`.
fn lets(count: usize, body: &str, value: &str) -> String {
    let at = |text: &str, number| text.replace('@', &format!("x{number}"));
    let opening: String = (1..=count).map(|number| format!("([x{number}:nat] ")).collect();
    let closing: String = (0..count).rev().map(|number| format!(") ({})", at(value, number))).collect();
    format!("{opening}{}{closing}", at(body, count))
}

fn load(text: &str) -> Session {
    let mut options = Options::default();
    options.timings = true;
    let mut session = Session::new(options);
    session.load_text("shared.elf", &format!("{PRELUDE}{text}"), Dialect::Twelf);
    session
}

#[track_caller]
fn assert_verdict(text: &str, verdict: Verdict) -> Session {
    let session = load(text);
    let messages: Vec<_> = session.diagnostics().iter().map(|it| &it.message).collect();
    assert_eq!(session.summary().verdict(), verdict, "{text:.60}: {:.600}", format!("{messages:?}"));
    session
}

/// Compares the steps of reconstruction and search, and the nodes that the kernel gets, at two sizes.
#[track_caller]
fn assert_linear(text: impl Fn(usize) -> String) {
    let [small, large] = [750, 3000].map(|size| {
        let session = assert_verdict(&text(size), Verdict::Accepted);
        let steps: u64 = session.timings().iter().map(|timing| timing.work).sum();
        [steps, session.checker().signature().nodes().len() as u64]
    });
    assert!(small.iter().zip(large).all(|(small, large)| large < 5 * small), "{small:?} {large:?}: {}", text(2));
}

#[test]
fn implicit_indices_cost_no_more_than_their_text() {
    for step in ["es", "dup"] {
        assert_linear(|n| format!("d : even _ = {}.", nest(step, n, "ez")));
        assert_linear(|n| format!("d : {{x}} even x -> even _ = [x] [h] {}.", nest(step, n, "h")));
        assert_linear(|n| {
            format!("%abbrev d : {{f:nat -> nat}} even (f z) -> even _ = [f] [h] {}.", nest(step, n, "h"))
        });
        assert_linear(|n| format!("any : even N. d = {}.", nest(step, n, "any")));
        assert_linear(|n| format!("c : both {0} {0}.", nest(step, n, "D")));
        assert_linear(|n| format!("c : {{x}} {{h:even x}} q -> both {} _.", nest(step, n, "h")));
        assert_linear(|n| {
            format!(
                "d = [h] {0}. e = [h] dup (d h). f : both (d H) {1} = same.",
                nest(step, n, "h"),
                nest(step, n, "H")
            )
        });
    }
}

#[test]
fn an_index_may_grow_at_its_far_end() {
    let add = "add : nat -> nat -> nat -> type. az : add z N N. as : add M (s N) P -> add (s M) N P.";
    assert_linear(|n| format!("{add} d : add _ z _ = {}.", nest("as", n, "az")));
    let eq = "eq : nat -> nat -> type. tr : eq A B -> eq B C -> eq A C. st : eq A (s A).";
    assert_linear(|n| format!("{eq} d : eq z _ = {}.", nest("tr st", n, "st")));
    // The far end is still found when it is what is being solved.
    let query = |end| format!("{eq} loop : eq A A -> type. - : loop D. %query 1 * loop {}.", nest("tr st", 900, end));
    assert_verdict(&query("(D : eq _ z)"), Verdict::Accepted);
    assert_verdict(&query("st"), Verdict::Rejected);
}

#[test]
fn later_declarations_reuse_what_earlier_ones_share() {
    let steps = |count| (0..count).map(|k| format!("d{} : even _ = dup (es d{k}).\n", k + 1)).collect::<String>();
    assert_linear(|n| format!("d0 = ez. {}", steps(n)));
}

#[test]
fn search_keeps_what_its_proof_shares() {
    assert_linear(|n| format!("%define k = N %solve d : size {} N.", nest("cons z", n, "nil")));
    assert_linear(|n| format!("%solve d : size {} N.", nest("cons X", n, "nil")));
    assert_linear(|n| format!("%solve d : {{l}} size l z -> size {} _.", nest("cons z", n, "l")));
    assert_linear(|n| format!("%query 1 * both {} E.", nest("dup", n, "D")));
}

#[test]
fn local_definitions_are_substituted_once() {
    assert_linear(|n| format!("x0 : nat. d = {}.", lets(n, "@", "s @")));
    assert_linear(|n| format!("d : nat -> nat = [x0] {}.", lets(n, "g x0 @", "g @ @")));
    assert_linear(|n| {
        format!("x0 : nat. any : {{n}} even n. d : even {} = {}.", nest("s", n, "x0"), lets(n, "any @", "s @"))
    });
}

#[test]
fn a_local_definition_is_opaque_in_its_scope() {
    assert_verdict(
        "d = ([x] [h:even x] ([y] [k:even y] es k) (s (s x)) (es h)) z ez. e : even (s (s (s (s z)))) = d.",
        Verdict::Accepted,
    );
    assert_verdict("d = ([x:nat] ([y:nat] (ez : even y)) x) z.", Verdict::Rejected);
    assert_verdict("d = ([x:nat] ([h:even x] h) ez) z.", Verdict::Rejected);
}

#[test]
fn a_difference_below_shared_terms_is_found() {
    let (left, right) = (nest("dup", 300, "ez"), nest("dup", 300, "(es ez)"));
    assert_verdict(&format!("c : both {left} {right}."), Verdict::Rejected);
    // The occurs check must look through a term that it has passed before.
    let query = |index| {
        let open = nest("dup", 2000, "(D : even X)");
        format!("index : even N -> nat -> type. - : index (D : even N) N. %query 1 * index {open} {index}.")
    };
    assert_verdict(&query("Y"), Verdict::Accepted);
    assert_verdict(&query("X"), Verdict::Rejected);
}

#[test]
fn an_equation_that_waits_below_shared_terms_is_not_forgotten() {
    let (left, right) = (nest("s", 2000, "(F z)"), nest("s", 2000, "z"));
    let query = |value| {
        format!(
            "eq : nat -> nat -> type. - : eq X X. is : (nat -> nat) -> type. - : is [x] {value}.
        goal : type. - : goal <- eq {left} {right} <- is F. %query 1 * goal."
        )
    };
    assert_verdict(&query("x"), Verdict::Accepted);
    assert_verdict(&query("s x"), Verdict::Rejected);
}

#[test]
fn parts_are_shown_only_where_every_argument_is() {
    let text = format!(
        "{PRELUDE}ok : even N -> type. %mode ok +D. c : ok {}. - : ok D. %worlds () (ok _). %total {{}} (ok _).",
        nest("es", 600, "ez")
    );
    let run = |words: &[&str], text: &str| lf(&[words, &["-"]].concat(), text);
    let checked = run(&["check", "--dialect=twelf", "--certify"], &text);
    assert!(
        checked.status == 0
            && checked.out.contains("20 declarations")
            && checked.out.contains("20 derivations")
            && checked.out.contains("1 theorem proved"),
        "{checked:?}"
    );
    let plain = run(&["print", "--dialect=twelf"], &text).out;
    assert!(plain.lines().count() == 20 && plain.contains(&format!("c : ok {}.", nest("es", 600, "ez"))), "{plain}");
    let explicit = run(&["print", "--dialect=twelf", "--explicit"], &text).out;
    assert!(explicit.contains("%abbrev part#1 : nat = s (s ") && explicit.len() < 120_000, "{explicit}");
    assert_eq!(run(&["check"], &explicit).status, 0);
}

#[test]
fn an_explicit_declaration_whose_type_has_a_part_counts_for_search_and_the_metatheory() {
    let (index, proof) = (nest("s", 1200, "z"), nest("es", 600, "ez"));
    let shared = format!("d : even _ = {proof}. ok : even N -> type. loop : nat -> type. %abbrev n = {index}.");
    for (claim, code) in [
        ("%query 1 * ok d. f = e.", None),
        ("%query 0 * ok d.", Some("wrong-answer-count")),
        ("%mode ok +D. %mode loop +X. %terminates {} (ok _). %terminates X (loop X).", Some("no-decrease")),
    ] {
        let mut session = load(&shared);
        assert!(session.names().entries().iter().any(|entry| entry.is_part));
        session.load_text("b.lf", "e = d. yes : ok n e. again : {x:nat} ok n e -> loop x -> loop x.", Dialect::Lf);
        session.load_text("c.elf", claim, Dialect::Twelf);
        assert_eq!(session.diagnostics().first().map(|it| it.code), code, "{claim}");
        assert_eq!(session.summary().verdict(), code.map_or(Verdict::Accepted, |_| Verdict::Rejected));
    }
}

#[test]
fn a_part_is_not_taken_for_a_clause_that_failed() {
    let text = format!("ok : even N -> type. %mode ok +D. c : ok {}.", nest("es", 600, "ez"));
    let session = assert_verdict(&format!("{text} %worlds () (ok _). %total {{}} (ok _)."), Verdict::Rejected);
    assert_eq!(session.diagnostics()[0].code, "missing-case");
}

#[test]
fn no_answer_and_no_stored_derivation_has_a_part() {
    let text = format!("{PRELUDE}ok : even N -> type. c : ok {}.", nest("es", 600, "ez"));
    let answer = lf(&["infer", "--dialect=twelf", "-", "c"], &text);
    assert!(answer.status == 0 && answer.out.matches("es ").count() == 600, "{answer:?}");
    let stored = lf(&["derive", "--dialect=twelf", "--format=json", "-", "c"], &text);
    let stored: serde_json::Value = serde_json::from_str(&stored.out).unwrap();
    let names = stored["signature"].as_array().unwrap().iter().map(|row| row["name"].as_str().unwrap());
    assert_eq!(names.collect::<Vec<_>>(), ["nat", "z", "s", "even", "ez", "es", "ok", "c"]);
    let uses = lf(&["uses", "--dialect=twelf", "--name=c", "-"], &text).out;
    assert!(uses.contains(" es ") && !uses.contains('_'), "{uses}");
}

/// `two4 two3 two2 two1 two0` applies a function 2^65536 times.
fn tower() -> String {
    let types = (0..6).map(|k| format!("%abbrev t{} = t{k} -> t{k}.\n", k + 1));
    let twos = (0..5).map(|k| format!("%abbrev two{k} : t{} = [f] [x] f (f x).\n", k + 2));
    let text: String = types.chain(twos).collect();
    format!(
        "%abbrev t0 = nat. {text} %abbrev tower = two4 two3 two2 two1 two0. %abbrev first = [x:nat] [y:nat] x.
        given : even (first (tower s z) (tower s (s z))).\n"
    )
}

#[test]
fn an_abbreviation_without_a_feasible_normal_form_stays_folded() {
    assert_verdict(&format!("{} d : even (first (tower s z) z) = given. e = es d.", tower()), Verdict::Accepted);
    for claim in ["%query * 1 even (tower s z).", "%mode size +L -N.", "%solve d : q."] {
        let session = assert_verdict(&format!("{} {claim}", tower()), Verdict::Undecided);
        assert_eq!(session.diagnostics()[0].code, "not-checked");
    }
}

#[test]
fn a_function_without_a_feasible_eta_expansion_stays_short() {
    let types: String = (0..60).map(|k| format!("%abbrev t{} = t{k} -> t{k}.\n", k + 1)).collect();
    let text = format!("%abbrev t0 = nat. {types} f : t60. h : t60. is : t60 -> type. given : is f.");
    assert_verdict(&format!("{text} d : is ([x] f x) = given."), Verdict::Accepted);
}

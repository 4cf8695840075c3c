//! `lf query` and `lf check --answers`, through the binary.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::Value;

const SUMS: &str = "
nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s K) <- plus M N K.
even : nat -> type.
even/i : even K <- plus N N K.
again : type.
again/now : again.
again/later : again <- never.
";

const LOOPS: &str = "
never : type.  never/i : never <- never.
tree : type.  leaf : tree.  node : tree -> tree -> tree.
";

fn start(source: &str, arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lf"));
    let piped = command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // After a usage error nobody reads.
    let _ = child.stdin.take().unwrap().write_all(source.as_bytes());
    child
}

/// The exit status, the output and the messages of a command that reads `source`.
fn run(source: &str, arguments: &[&str]) -> (i32, String, String) {
    let output = start(source, arguments).wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn query_in(more: &str, arguments: &[&str]) -> (i32, String, String) {
    run(&format!("{LOOPS}{SUMS}{more}"), &[&["query", "--dialect=twelf", "-"], arguments].concat())
}

fn query(arguments: &[&str]) -> (i32, String, String) {
    query_in("", arguments)
}

fn answers(arguments: &[&str]) -> String {
    let (status, output, messages) = query(arguments);
    assert_eq!((status, messages.as_str()), (0, ""));
    output
}

#[test]
fn all_answers_come_in_order() {
    let expected = "answer 1:\n  M = z\n  N = s z\nanswer 2:\n  M = s z\n  N = z\nno more answers\n";
    assert_eq!(answers(&["plus M N (s z)"]), expected);
    assert_eq!(answers(&["plus M N (s z)", "--solutions=5"]), expected);
    assert_eq!(answers(&["plus z z z."]), "answer 1: yes\nno more answers\n");
}

#[test]
fn unknowns_are_called_after_the_goals_variables() {
    assert_eq!(
        answers(&["plus M B C", "--solutions=2"]),
        "answer 1:\n  M = z\n  C = B\nanswer 2:\n  M = s z\n  C = s B\n"
    );
}

#[test]
fn proofs_are_shown_on_request_or_by_name() {
    assert_eq!(answers(&["plus (s z) z _", "--proof", "--solutions=1"]), "answer 1:\n  proof = plus/s plus/z\n");
    assert_eq!(answers(&["D : {n} even n -> even n", "--solutions=1"]), "answer 1:\n  D = [n] [x] x\n");
}

#[test]
fn parameters_are_called_after_the_variables_that_they_stand_for() {
    let binders = "bind : (tree -> tree -> tree) -> tree.  ok : tree -> type.
                   ok/bind : ok (bind T) <- {x} ok x -> {y} ok (T y x).";
    let (_, _, messages) = query_in(binders, &["ok (bind [a] [b] node a b)"]);
    assert!(
        messages.contains("no clause matches: ok (node a b)\n") && messages.contains("assuming: ok b\n"),
        "{messages}"
    );
}

#[test]
fn clauses_of_one_name_are_told_apart() {
    let source = "a : type.  b : type.\n- : a.\n- : b <- a.";
    let (_, output, _) = run(source, &["query", "--dialect=twelf", "-", "b", "--proof", "--trace=a"]);
    assert!(output.contains("by     -@2\n") && output.contains("proof = - -@2\n"), "{output}");
}

#[test]
fn constraints_are_shown() {
    assert_eq!(answers(&["plus z (F z) z"]), "answer 1:\n  provided F z = z\nno more answers\n");
}

#[test]
fn no_answer_is_status_1_and_names_the_deepest_goal() {
    let (status, output, messages) = query(&["plus (s (s z)) N (s z)", "--message-format=short"]);
    assert_eq!((status, output.as_str()), (1, ""));
    assert!(messages.ends_with("has no answer: no clause matches `plus (s z) N z`\n"), "{messages}");
}

#[test]
fn explicit_files_can_be_queried() {
    let source = "n : type.  z : n.  s : n -> n.  odd : n -> type.
                  one : odd (s z).  more : {k:n} odd k -> odd (s (s k)).  three = s (s (s z)).";
    let (status, output, _) = run(source, &["query", "-", "odd three", "--proof"]);
    assert_eq!((status, output.as_str()), (0, "answer 1:\n  proof = more (s z) one\nno more answers\n"));
}

#[test]
fn bad_goals_and_flags_are_refused() {
    for (arguments, status, words) in [
        (&["plus z (z"][..], 1, "<goal>:1:8"),
        (&["plus z z plus/z"], 1, "<goal>:1:10"),
        (&["evn z"], 1, "`even`"),
        (&[""], 1, "<goal>:1:1"),
        (&["nat", "--trace=minus"], 2, "cannot trace `minus`"),
        (&["nat", "--solutions=0"], 2, "--solutions"),
    ] {
        let (found, output, messages) = query(arguments);
        assert_eq!((found, output.as_str()), (status, ""), "{arguments:?}");
        assert!(messages.contains(words), "{arguments:?}: {messages}");
    }
}

#[test]
fn a_wrong_file_is_queried_but_not_accepted() {
    let (status, output, messages) = query_in("bad : plus z.", &["even z", "--solutions=1"]);
    assert_eq!((status, output.as_str()), (1, "answer 1: yes\n"));
    assert!(messages.starts_with("error"));
    let (status, _, messages) = query_in("bad : plus z.", &["even bad"]);
    assert!(status == 1 && messages.contains("has failed"), "{messages}");
}

#[test]
fn an_endless_search_is_undecided_after_the_answers_that_it_found() {
    let (status, output, messages) = query(&["again", "--max-search=5M"]);
    assert_eq!((status, output.as_str()), (3, "answer 1: yes\n"));
    assert!(messages.contains("last goal: never") && messages.contains("--max-search"), "{messages}");
}

#[test]
fn an_answer_is_printed_before_the_search_goes_on() {
    let spin = "bits : nat -> type.  - : bits z.  - : bits (s N) <- bits N <- bits N.  - : bits (s N) <- bits N.
                wait : type.  - : wait.  - : wait <- bits (s (s (s (s (s (s (s (s (s z))))))))) <- plus z z (s z).";
    let mut child =
        start(&format!("{LOOPS}{SUMS}{spin}"), &["query", "--dialect=twelf", "--max-search=1T", "-", "wait"]);
    let mut line = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    let is_searching = child.try_wait().unwrap().is_none();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((line.as_str(), is_searching), ("answer 1: yes\n", true));
}

#[test]
fn a_closed_pipe_ends_the_search() {
    let mut child =
        start(&format!("{LOOPS}{SUMS}"), &["query", "--dialect=twelf", "--max-search=1T", "-", "plus M N K"]);
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn printing_is_not_charged_as_search() {
    let digits: String = (0..10).map(|digit| format!("d{digit} : digit. - : is d{digit}. ")).collect();
    let more = format!(
        "digit : type. is : digit -> type. {digits} four : digit -> digit -> digit -> digit -> type.
         - : four A B C D <- is A <- is B <- is C <- is D."
    );
    let (status, output, _) = query_in(&more, &["four A B C D", "--max-search=1M"]);
    assert!(
        status == 0 && output.ends_with("answer 10000:\n  A = d9\n  B = d9\n  C = d9\n  D = d9\nno more answers\n")
    );
    let (status, _, messages) = query_in(&more, &["four A B C D", "--max-work=1M"]);
    assert!(status == 3 && messages.contains("--max-work"), "{messages}");
}

#[test]
fn output_is_bounded() {
    let (status, output, _) = query(&["plus M N K", "--max-search=5M"]);
    assert!(status == 3 && (50_000..200_000).contains(&output.len()), "{}", output.len());

    // The answer is a tree of 2^64 leaves, which sharing makes cheap to find.
    let full = "full : nat -> tree -> tree -> type.  - : full z T T.  - : full (s N) T U <- full N (node T T) U.
                four = [n] s (s (s (s n))).  sixteen = [n] four (four (four (four n))).";
    let goal = "full (sixteen (sixteen (sixteen (sixteen z)))) leaf T";
    let (_, output, _) = query_in(full, &[goal, "--max-search=5M", "--solutions=1"]);
    assert!(output.contains('…') && output.len() < 400_000, "{}", output.len());

    let source = format!("{LOOPS}{SUMS} %query * 3000 D : again -> nat -> nat.");
    let (status, _, notes) = run(&source, &["check", "--dialect=twelf", "--answers", "--message-format=short", "-"]);
    assert!(status == 0 && notes.lines().count() <= 1001 && notes.ends_with("`lf query` shows more\n"));
}

#[test]
fn a_trace_shows_backtracking_and_can_keep_to_one_family() {
    let expected = "\
[0] goal   even (s z)
[0] by     even/i
  [1] goal   plus N N (s z)
  [1] by     plus/s
    [2] goal   plus M (s M) z
    [2] failed plus M (s M) z
";
    assert_eq!(query(&["even (s z)", "--trace"]).1, expected);
    assert_eq!(query(&["--trace=even", "even (s z)"]).1, "[0] goal   even (s z)\n[0] by     even/i\n");
    assert!(answers(&["plus M N (s z)", "--trace"]).contains("  N = s z\n[0] retry  plus M N (s z)\n"));
}

#[test]
fn a_trace_is_bounded() {
    let (status, output, _) = query(&["never", "--trace", "--max-search=1M"]);
    assert_eq!((status, output.lines().count()), (3, 1001));
    assert!(output.lines().all(|line| line.len() < 80) && output.ends_with("the search goes on\n"));
}

#[test]
fn json_holds_nothing_but_objects() {
    let output = answers(&["plus z z K", "--trace", "--message-format=json"]);
    let objects: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let codes: Vec<_> = objects.iter().map(|object| object["code"].as_str().unwrap()).collect();
    assert_eq!(codes, ["trace", "trace", "trace", "answer", "no-more-answers"]);
    assert_eq!(objects[3]["message"], "answer 1: K = z.");
}

#[test]
fn names_cannot_command_the_terminal() {
    let (_, output, _) =
        query_in("p : nat -> type.  a\u{9b}b : nat.  c\u{9b}d : p a\u{9b}b.", &["p X", "--trace", "--proof"]);
    assert!(output.contains("X = a\u{fffd}b") && !output.contains('\u{9b}'), "{output}");
}

#[test]
fn check_shows_answers_only_when_asked() {
    let source = format!("{LOOPS}{SUMS}%query 1 * plus z z K.");
    let check =
        |flags: &[&str]| run(&source, &[&["check", "--dialect=twelf", "--message-format=short", "-"], flags].concat());
    let (status, summary, notes) = check(&[]);
    assert!(status == 0 && notes.is_empty() && summary.lines().count() == 1 && summary.contains("1 query passed"));
    assert!(check(&["--answers"]).2.ends_with("note: answer 1: K = z.\n"));
}

//! `lf check`: exit statuses, formats and streams.

use std::io::Write;

use crate::folder::{Folder, Ran};

const NAT: &str = "nat : type. z : nat. s : nat -> nat.\n";

/// Runs `lf` beside copies of the examples.
pub fn lf(arguments: &[&str], input: impl AsRef<str>) -> Ran {
    let logic = ("examples/logic.lf", include_str!("../../../examples/logic.lf"));
    let lambda = ("examples/lambda.lf", include_str!("../../../examples/lambda.lf"));
    Folder::with(&[logic, lambda]).run(arguments, input.as_ref())
}

#[test]
fn the_examples_are_accepted() {
    for example in ["examples/logic.lf", "examples/lambda.lf"] {
        let run = lf(&["check", "--deny-warnings", example], "");
        assert_eq!((run.status, run.err.as_str(), run.out.lines().count()), (0, "", 1), "{example}");
    }
}

#[test]
fn rejected_wins_over_undecided() {
    let status = |text: &str| lf(&["check", "-"], format!("{NAT}{text}")).status;
    assert_eq!(status(""), 0);
    assert_eq!(status("%freeze nat."), 3);
    assert_eq!(status("%freeze nat. c : z."), 1);
    assert_eq!(status("c : z. %freeze nat."), 1);
}

#[test]
fn bad_usage_and_unreadable_files_give_status_2() {
    for arguments in [&["check"][..], &["check", "--jobs", "0", "-"], &["check", "--max-work", "lots", "-"]] {
        assert_eq!(lf(arguments, "").status, 2, "{arguments:?}");
    }
    let run = lf(&["check", "--message-format", "short", "absent.lf", "-"], "c : nat.");
    assert_eq!(run.status, 2);
    assert!(run.err.starts_with("lf: error: cannot read `absent.lf`") && run.err.lines().count() == 1, "{run:?}");
}

#[test]
fn an_error_can_point_into_an_earlier_file() {
    let run = lf(&["check", "examples/lambda.lf", "-"], "tp : type.");
    assert!(run.err.contains("[<stdin>:1:1]") && run.err.contains("[examples/lambda.lf:"), "{run:?}");
}

#[test]
fn json_counts_characters_and_escapes_the_input() {
    let run = lf(&["check", "--message-format", "json", "-"], "λ : type.\r\n\tλ' : λ -> \\é.");
    let place = r#""file":"<stdin>","line":2,"column":12,"end_line":2,"end_column":14,"#;
    assert!(run.out.contains(place) && run.out.contains(r"`\\é`"), "{run:?}");
    assert_eq!(run.out.lines().count(), 1);
}

#[test]
fn a_pipe_gets_no_control_characters() {
    for format in ["human", "short", "json"] {
        let run = lf(&["check", "--message-format", format, "-"], "c : \x1b[2J. % \x07\r \x1b\nd : \u{9b}2J.");
        let output = run.out + &run.err;
        assert!(!output.contains(|character: char| character.is_control() && character != '\n'), "{output:?}");
    }
}

#[test]
fn a_closed_pipe_leaves_the_status_alone() {
    let folder = Folder::with(&[]);
    for (format, text, status) in [("human", NAT, 0), ("human", "c : d.", 1), ("json", "c : d.", 1)] {
        let mut child = folder.start(&["check", "--message-format", format, "-"]);
        drop((child.stdout.take(), child.stderr.take()));
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn timings_name_the_declarations() {
    let run = lf(&["check", "--timings", "-"], NAT);
    assert_eq!(run.err.lines().filter(|line| line.contains(" steps ")).count(), 3);
    assert!(run.err.contains("<stdin>:1:22: s\n"), "{run:?}");
}

#[test]
fn a_declaration_too_large_to_read_is_undecided() {
    let text = format!("{NAT}big = {}z{}.\nuse = s big.\nafter = s z.", "(".repeat(50_000), ")".repeat(50_000));
    let run = lf(&["check", "--message-format", "short", "--max-memory", "2M", "-"], text);
    assert_eq!(run.err, "<stdin>:2:1: warning: reading `big` reached the memory limit; raise it with --max-memory\n");
    assert_eq!(
        run.out,
        "undecided: 4 declarations checked in 1 file, 1 undecided, 1 skipped that depends on a failure\n"
    );
    assert_eq!(run.status, 3);
}

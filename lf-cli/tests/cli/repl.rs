//! `lf repl`, through pipes. The script `.ci/terminal` tries it at a terminal.

use std::io::Write;

use crate::folder::{Folder, PATIENCE, Running, lines};

const NAT: &str = "nat : type. z : nat. s : nat -> nat.\n";

#[test]
fn a_failed_input_adds_nothing_and_loses_nothing() {
    let input =
        "one : nat =\n\n  s z. % so far\ntwo = s one. bad : nta.\n:type two\n:nonsense\ntwo = s one.\n:entered\n";
    let ran = Folder::with(&[("nat.lf", NAT)]).run(&["repl", "nat.lf", "--message-format", "short"], input);
    let said = "one : nat.\ntwo : nat.\none : nat =\n\n  s z. % so far\ntwo = s one.\n";
    assert_eq!(ran.out, format!("accepted: 3 declarations checked in 1 file\n{said}"));
    let complaints = ["`nta`", "nothing was added", "`two`", "no command `:nonsense`"];
    assert_eq!(ran.err.lines().count(), complaints.len(), "{}", ran.err);
    assert!(ran.err.lines().zip(complaints).all(|(line, part)| line.contains(part)), "{}", ran.err);
}

#[test]
fn an_input_that_a_reload_breaks_comes_back_when_the_file_is_mended() {
    let folder = Folder::with(&[("nat.lf", NAT)]);
    let mut repl = Running(folder.start(&["repl", "nat.lf"]));
    let (mut keyboard, screen) = (repl.0.stdin.take().unwrap(), lines(repl.0.stdout.take().unwrap()));
    let mut exchange = |input: &str, expected: &[&str]| {
        writeln!(keyboard, "{input}").unwrap();
        expected.iter().for_each(|line| assert_eq!(screen.recv_timeout(PATIENCE).unwrap(), *line));
    };
    exchange("one = s z.", &["accepted: 3 declarations checked in 1 file", "one : nat."]);
    folder.write("nat.lf", "nat : type. z : nat.");
    exchange(":reload\n:type one\n:type z", &["accepted: 2 declarations checked in 1 file", "nat"]);
    folder.write("nat.lf", NAT);
    exchange(":r\n:canonical one", &["accepted: 3 declarations checked in 1 file", "s z"]);
    exchange(":load absent.lf\n:save nat.lf", &["appended 1 input to nat.lf"]);
    exchange(":undo", &["accepted: 4 declarations checked in 1 file", "forgot one = s z."]);
}

#[test]
fn with_a_config_the_later_files_stay_out() {
    let folder = Folder::with(&[("sources.cfg", "a.elf\nb.elf\nc.elf"), ("a.elf", NAT), ("b.elf", ""), ("c.elf", "?")]);
    let ran = folder.run(&["repl", "--config", "sources.cfg", "b.elf"], "p : nat -> type. - : p N.\n");
    assert!(ran.out.ends_with("p : nat -> type.\n- : {N:nat} p N.\n"), "{}{}", ran.out, ran.err);
}

//! `lf completions` and `lf man`.
#![cfg(unix)]

use std::os::unix::process::CommandExt;
use std::process::Command;

fn run_as_lfc(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_lf")).arg0("/usr/bin/lfc").args(arguments).output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn completions_are_for_the_called_name_and_know_the_codes() {
    for (shell, start) in [("bash", "_lfc()"), ("zsh", "#compdef lfc\n"), ("fish", "# Print an optspec")] {
        let script = run_as_lfc(&["completions", shell]);
        assert!(script.starts_with(start) && script.contains("lfc") && script.contains("max-work"), "{script}");
    }
    assert!(run_as_lfc(&["completions", "bash"]).contains("type-mismatch"));
}

#[test]
fn the_man_page_has_the_called_name_and_every_command() {
    let page = run_as_lfc(&["man"]);
    for part in [".TH lfc 1", r"\fBlfc check\fR", r"\fBlfc lsp\fR", r"\-\-watch", r"\-\-max\-work"] {
        assert!(page.contains(part), "{part} is not in {page}");
    }
}

//! Which Twelf files are loaded, `lf print`, and input of any size.

use crate::folder::{Folder, Ran};

const NUMBERS: &str = "num : type.\nz : num.\ns : num -> num.\neven : num -> type.\n";
const RULES: &str = "- : even z.\n- : even (s (s N))\n    <- even N.\n";

fn project() -> Folder {
    Folder::with(&[
        ("proof/sources.cfg", "../base/numbers.cfg\r\n  rules.lf % a comment\r\n"),
        ("proof/rules.lf", RULES),
        ("base/numbers.cfg", "numbers.elf"),
        ("base/numbers.elf", NUMBERS),
    ])
}

fn run(folder: &Folder, words: &str) -> Ran {
    folder.run(&words.split(' ').collect::<Vec<_>>(), "")
}

fn on(text: &str, words: &str) -> Ran {
    run(&Folder::with(&[("a.elf", text)]), &format!("{words} --message-format short a.elf"))
}

#[test]
fn a_folder_means_its_list_and_a_file_is_loaded_once() {
    let ran = run(&project(), "check base/numbers.elf proof proof/sources.cfg");
    assert_eq!(ran.out, "accepted: 6 declarations checked in 2 files\n");
    let ran = run(&project(), "check base");
    assert!(ran.status == 2 && ran.err.contains("cannot read `base/sources.cfg`"), "{}", ran.err);
}

#[test]
fn an_extension_may_be_in_upper_case() {
    let folder = Folder::with(&[("A.ELF", NUMBERS), ("B.Thm", "any : even N."), ("ALL.CFG", "A.ELF\nB.Thm")]);
    for command in ["check A.ELF B.Thm", "check ALL.CFG"] {
        assert_eq!(run(&folder, command).out, "accepted: 5 declarations checked in 2 files\n");
    }
}

#[test]
fn a_listed_file_is_told_to_use_its_list() {
    let ran = run(&project(), "check proof/rules.lf");
    assert!(ran.status == 1 && ran.err.contains("--config proof/sources.cfg"), "{}", ran.err);
    assert_eq!(run(&project(), "check --config proof/sources.cfg proof/rules.lf").status, 0);
    assert_eq!(run(&project(), "print --config proof --line 1 proof/rules.lf").out, "- : even z.\n");
}

#[test]
fn standard_input_is_explicit_unless_the_dialect_is_given() {
    let status =
        |flags: &[&str]| project().run(&[&["check", "--config", "proof", "-"], flags].concat(), "c : even N.").status;
    assert_eq!((status(&[]), status(&["--dialect", "twelf"])), (1, 0));
}

#[test]
fn the_dialects_build_on_each_other() {
    let folder = Folder::with(&[
        ("a.lf", NUMBERS),
        ("b.elf", "any : even N."),
        ("c.lf", "zero : even z = any z."),
        ("d.elf", "_ : even (s z) = any.  _ : even _ = zero."),
    ]);
    assert_eq!(run(&folder, "check a.lf b.elf c.lf d.elf").out, "accepted: 8 declarations checked in 4 files\n");
}

#[test]
fn types_only_counts_what_it_skips() {
    let ran = on(&format!("{NUMBERS}%mode even +N. %total N (even N)."), "check --types-only");
    assert_eq!(ran.out, "accepted: 4 declarations checked in 1 file, 2 directives skipped by --types-only\n");
}

#[test]
fn print_chooses_by_name_family_and_line() {
    let (first, second) = ("- : even z.\n", "- : {N:num} even N -> even (s (s N)).\n");
    let print = |choice: &str| run(&project(), &format!("print {choice} proof")).out;
    assert_eq!(print("--name -"), format!("{first}{second}"));
    assert_eq!(print("--family even --name z"), format!("z : num.\neven : num -> type.\n{first}{second}"));
    assert_eq!(print("--line 3"), second);
    assert_eq!(print("--line numbers.elf:3"), "s : num -> num.\n");
    for choice in ["--name odd", "--family z", "--line 9", "--line other.elf:1"] {
        assert_eq!(run(&project(), &format!("print {choice} proof")).status, 2, "{choice}");
    }
}

#[test]
fn print_keeps_the_users_names_beside_inferred_ones() {
    let ran = on(&format!("{NUMBERS}half : even N -> type. c : half D <- half (E : even N)."), "print --name c");
    assert_eq!(ran.out, "c : {N:num} {E:even N} {N1:num} {D:even N1} half E -> half D.\n");
}

#[test]
fn an_explicit_listing_of_a_rejected_file_is_accepted() {
    let text = format!(
        "{NUMBERS}+ : num -> num -> num. %infix left 5 +. old : even (z + z). + : even N -> even N -> even N. \
         %infix left 5 +. +#1 : num. wrong : even even. after = wrong. new = old + old."
    );
    let ran = on(&text, "print --explicit");
    assert_eq!(ran.status, 1);
    assert!(ran.out.contains("old : even (z +#2 z).\n") && ran.out.contains("% `after` at line 5"), "{}", ran.out);
    let checked = Folder::with(&[]).run(&["check", "-"], &ran.out);
    assert_eq!(checked.out, "accepted: 9 declarations checked in 1 file\n", "{}", checked.err);
}

#[test]
fn depth_overflows_no_stack() {
    const DEPTH: usize = 50_000;
    let nested = |leaf| format!("{}{leaf}{}", "(s ".repeat(DEPTH), ")".repeat(DEPTH));
    let deep = format!("{NUMBERS}c : even {}. _ : even {} = c.", nested("N"), nested("z"));
    assert_eq!(on(&deep, "print --explicit").status, 0);
    assert_eq!(on(&format!("{deep} _ : even {} = c.", nested("s")), "check").status, 1);
    assert_eq!(on(&format!("{NUMBERS}c : even z{}.", " <- even _".repeat(DEPTH)), "check").status, 0);
}

#[test]
fn shared_types_and_chains_of_aliases_cost_little() {
    let types = (0..100).map(|n| format!("%abbrev t{} = t{n} -> t{n}.\n", n + 1));
    let aliases = (0..5000).map(|n| format!("a{} = a{n}. _ : even a{n} = zero.\n", n + 1));
    let text: String = types.chain(aliases).collect();
    let ran =
        on(&format!("{NUMBERS}zero : even z. a0 = z. %abbrev t0 = num. {text} f : t100."), "check --max-work 100K");
    assert_eq!(ran.status, 0, "{}", ran.err);
}

#[test]
fn normal_forms_that_are_kept_count_towards_the_memory_limit() {
    let double = |n| format!("%abbrev d{} = [x] d{n} (d{n} x).\n", n + 1);
    let doubling: String = (0..12).map(double).collect();
    let text = |uses| format!("{NUMBERS}%abbrev d0 = s.\n{doubling}{}", "- : even (d12 z).\n".repeat(uses));
    assert_eq!(on(&text(1), "check --max-memory 32M").status, 0);
    let ran = on(&text(150), "check --max-memory 32M");
    assert!(ran.status == 3 && ran.err.contains("--max-memory"), "{}", ran.err);
}

#[test]
fn a_listing_marks_a_constant_only_where_its_name_has_been_taken() {
    let text =
        "t : type.  p : t -> t -> type.  a : t.  b : t.  x : p a b.  %abbrev old = a.  a : t.  y : p old b.  b : t.";
    let printed = Folder::with(&[("a.elf", text)]).run(&["print", "a.elf", "--name", "x", "--name", "y"], "").out;
    assert_eq!(printed, "x : p a b.\ny : p %a% b.\n");
}

#[test]
fn a_list_of_any_name_can_be_the_configuration() {
    let folder = Folder::with(&[("FILES", "a.elf\nb.elf\n"), ("a.elf", "t : type."), ("b.elf", "c : t.")]);
    for arguments in [&["check", "--config", "FILES", "b.elf"][..], &["check", "--config", "FILES"]] {
        assert_eq!(folder.run(arguments, "").out, "accepted: 2 declarations checked in 2 files\n");
    }
}

#[test]
fn a_term_may_start_with_a_dash() {
    let folder = Folder::with(&[("a.elf", "t : type.  - : t -> t.  -1 : t.  --c : t.")]);
    assert_eq!(folder.run(&["infer", "a.elf", "--c"], "").status, 2);
    assert_eq!(folder.run(&["infer", "a.elf", "--", "--c"], "").out, "t\n");
    assert_eq!(folder.run(&["infer", "a.elf", "- -1", "--explicit"], "").out, "t\n");
    assert_eq!(folder.run(&["equal", "a.elf", "-1", "-1"], "").out, "equal\n");
    assert_eq!(folder.run(&["derive", "a.elf", "-1", "-1", "--format", "json"], "").status, 0);
}

#[test]
fn a_wrong_fixity_leaves_a_listing_with_the_operators_of_its_domain() {
    let text = "%use equality/integers. is : integer -> type. two : is (1 + 1). %infix none 5 two.";
    let folder = Folder::with(&[("a.elf", text)]);
    let listing = folder.run(&["print", "--explicit", "a.elf"], "").out;
    assert!(listing.contains("two : is (1 + 1).") && !listing.contains("%infix"), "{listing}");
    assert_eq!(folder.run(&["check", "-"], &listing).status, 0);
}

#[test]
fn a_limit_beside_a_domain_leaves_what_follows_undecided() {
    let explicit =
        "%use equality/integers.\nis : integer -> type.\nsum : is (1 + 1) -> is 3 -> is (2 + 2) -> is 5.\nx = sum.\n";
    let folder = Folder::with(&[("a.lf", explicit), ("b.elf", "seven : is 7. eight = 8.")]);
    for limit in ["--max-work=1", "--max-memory=1K"] {
        let ran = folder.run(&["check", limit, "a.lf", "b.elf"], "");
        assert_eq!(ran.status, 3, "{}", ran.err);
    }
}

//! Long and deep input.

use lf_driver::{Dialect, Format, Options, Session};

use crate::check::lf;

const PRELUDE: &str = "i : type. o : type. a : i. s : i -> i. p : i -> type. + : i -> i -> i. %infix left 5 +.\n";

#[test]
fn messages_do_not_depend_on_the_threads() {
    let mut text = format!("{PRELUDE}c0 = a.\n");
    for n in 1..12_000 {
        text += &match n % 1500 {
            100 => format!("c{n} : i = s s.\n"),
            400 => format!("c{n} : i = missing{n}.\n"),
            700 => format!("c{n} : i = a\n"),
            1000 => format!("%{{ {} }}% c{n} = a.\n", "(x : y.\n".repeat(2000)),
            _ => format!("c{n} : i = s c{} + ([x:i] x) a. % %{{\n", n - 1),
        };
    }
    let run = |jobs| lf(&["check", "--message-format", "json", "--jobs", jobs, "-"], &text);
    let alone = run("1");
    assert_eq!((alone.status, alone.out.lines().count()), (1, 24));
    assert_eq!(run("2"), alone);
    assert_eq!(run("5"), alone);
}

/// The other threads lex, check and read ahead. What they leave when a list ends must not hold up the next file.
#[test]
fn nothing_that_runs_ahead_of_a_twelf_file_changes_its_messages() {
    let theorem = |n: usize| {
        let premise = if n % 400 == 399 { "(s X)" } else { "X" };
        format!(
            "f{n} : i -> i -> type. %mode f{n} +X -Y. - : f{n} a a. - : f{n} (s X) (s Y) <- f{n} {premise} Y. %{{ . }}%
            %worlds () (f{n} _ _). %total X (f{n} X _).\n"
        )
    };
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();
    write("sources.cfg", "first.elf\nlast.elf\n".into());
    write("first.elf", format!("i : type. a : i. s : i -> i. {}", String::from_iter((0..600).map(theorem))));
    write("last.elf", format!("%name i N. {}", String::from_iter((600..900).map(theorem))));
    let run = |jobs| {
        let mut options = Options::default();
        (options.jobs, options.config) = (jobs, Some(folder.path().join("sources.cfg")));
        let mut session = Session::new(options);
        session.load_path(&folder.path().join("last.elf"));
        let messages = session.diagnostics().iter().map(|it| it.render(session.sources(), Format::Human));
        (Vec::from_iter(messages), session.summary().clone())
    };
    let alone = run(1);
    assert_eq!((alone.0.len(), alone.1.theorems().len()), (2, 900));
    for jobs in [2, 2, 2, 3, 4].repeat(4) {
        assert_eq!(run(jobs), alone);
    }
}

#[test]
fn a_table_that_loses_clauses_to_the_memory_limit_is_undecided() {
    let rows = String::from_iter((0..400).map(|n| format!("c{n} : t. - : f c{n}.\n")));
    let text = format!("t : type. f : t -> type. %mode f +X. {rows} %worlds () (f _). %total {{}} (f _).");
    let status =
        |kilobytes| lf(&["check", "--dialect=twelf", &format!("--max-memory={kilobytes}K"), "-"], &text).status;
    let statuses = Vec::from_iter((20..200).step_by(9).chain([100_000]).map(status));
    assert!(statuses.contains(&3) && statuses.contains(&0) && !statuses.contains(&1), "{statuses:?}");
}

/// Far more levels than the thread's stack could hold, at one frame each.
#[test]
fn nesting_of_any_kind_is_checked_reported_and_freed_on_a_small_stack() {
    const DEPTH: usize = 50_000;
    let nest = |before: &str, core: &str, after: &str| format!("{}{core}{}", before.repeat(DEPTH), after.repeat(DEPTH));
    let objects = [
        nest("(", "a", ")"),
        nest("s (", "a", ")"),
        nest("a + ", "a", ""),
        nest("(", "a", " : i)"),
        nest("[x:i] ", "x", ""),
        format!("{}[λ:i] {}", "[x:i] ".repeat(DEPTH), nest("(λ : i) + ", "a", "")),
        nest("([x:i] ", "x", ") a"),
    ];
    let types = [nest("i -> ", "i", ""), nest("(", "i", " -> i)"), nest("{x:i} ", "p x", ""), nest("", "i", " <- i")];
    let definitions = objects.iter().map(|object| format!("c = {object}.\nwrong : o = {object}."));
    let declarations = types.iter().map(|ty| format!("c : {ty}.\nwrong : {ty} -> o = c."));
    let texts: Vec<String> = definitions.chain(declarations).collect();
    let check = move || {
        for text in texts {
            let mut options = Options::default();
            options.jobs = 1;
            let mut session = Session::new(options);
            session.load_text("deep.lf", &format!("{PRELUDE}{} {text}", nest("%{", "", "}%")), Dialect::Lf);
            let [error] = session.diagnostics() else { panic!("{text:.40}: {}", session.summary()) };
            let message = error.render(session.sources(), Format::Human);
            assert!(message.contains("[deep.lf:3:") && message.len() < 4000, "{message:.4000}");
        }
    };
    std::thread::Builder::new().stack_size(48 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_misspelling_is_found_among_many_names() {
    let names: String = (0..60_000).map(|number| format!("Item{number} : nat.\n")).collect();
    let slips: String = (0..60).map(|number| format!("c{number} : even succesor{number}.\n")).collect();
    let known: String = (0..60).map(|number| format!("successor{number} : nat.\n")).collect();
    let mut session = Session::new(Options::default());
    let text = format!("nat : type. even : nat -> type. {known}{names}{slips}last : even Itme59000.");
    session.load_text("many.elf", &text, Dialect::Twelf);
    let messages: Vec<_> = session.diagnostics().iter().map(|it| &it.message).collect();
    assert_eq!(messages.len(), 61);
    for (number, message) in messages[..60].iter().enumerate() {
        assert!(message.contains(&format!("`successor{number}`")), "{message}");
    }
    assert!(messages[60].contains("did you mean `Item59000`"), "{}", messages[60]);
}

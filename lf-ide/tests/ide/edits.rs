//! After any series of edits, the work that an editor reuses gives the messages of a fresh check.
//!
//! `EDITED_LIST=path/to/sources.cfg EDITS=1000` runs the same on another development, whose files stay as they are.

use std::path::{Path, PathBuf};

use lf_driver::files::identity;
use lf_driver::{Diagnostic, Format, Options, Session, Sources, Span};
use lf_ide::{Extent, Workspace};

/// What is typed, besides words of the text itself.
const SNIPPETS: [&str; 16] = [
    ".",
    ". ",
    "(",
    ")",
    " _ ",
    "%{",
    "}%",
    "% ",
    "\n",
    "λ𝔸",
    " -> ",
    " X ",
    "%.",
    "\nnew : type.\n",
    "%sig s = {",
    "[x]",
];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound.max(1)
    }

    fn edit(&mut self, text: &mut String) {
        let at = text.floor_char_boundary(self.below(text.len() + 1));
        let line =
            text[..at].rfind('\n').map_or(0, |end| end + 1)..text[at..].find('\n').map_or(text.len(), |end| at + end);
        let words: Vec<&str> = text.split_whitespace().chain(["type"]).collect();
        let word = words[self.below(words.len())].trim_matches(['(', ')', '.']).to_owned();
        match self.below(7) {
            0 => text.insert_str(at, SNIPPETS[self.below(SNIPPETS.len())]),
            1 => text.replace_range(at..text.ceil_char_boundary(at + 1 + self.below(4)), ""),
            2 => text.replace_range(line, ""),
            3 => text.insert_str(line.start, &format!("{word} : type.\n")),
            4 => text.insert_str(line.start, &format!("%infix left 3 {word}.\n")),
            5 => text.insert_str(at, &format!(" {word} ")),
            _ => text.push_str(&format!("\n{}", text[line].to_owned())),
        }
    }
}

fn rendered(diagnostics: &[Diagnostic], sources: &Sources) -> Vec<String> {
    let render = |it: &Diagnostic| format!("{}{:?}", it.render(sources, Format::Json), it.fix);
    // The verifier's messages come last in an editor.
    let (refusals, others): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|it| it.code == "unverified");
    others.into_iter().chain(refusals).map(render).collect()
}

/// Gives the bytes that were checked, and those that fresh checks read.
fn edit_at_random(files: &[PathBuf], list: Option<&Path>, edits: usize) -> (usize, usize) {
    let read = |path| lf_report::decode(std::fs::read(path).unwrap());
    let originals: Vec<String> = files.iter().map(read).collect();
    let (mut texts, mut workspace, mut random) = (originals.clone(), Workspace::new(Options::default()), Random(1));
    let (mut checked, mut loaded, mut with_messages, mut edited) = (0, 0, 0, 0);
    for round in 0..edits {
        if random.below(3) == 0 {
            texts.clone_from(&originals);
            edited = random.below(files.len());
        }
        random.edit(&mut texts[edited]);
        let asked = &files[if random.below(4) == 0 { random.below(files.len()) } else { edited }];
        let mut fresh = Session::new(Options::default());
        for (file, text) in files.iter().zip(&texts) {
            workspace.set_buffer(file, &**text);
            fresh.set_overlay(file, text);
        }
        fresh.load_path(list.unwrap_or(asked));

        // Questions leave bookmarks of their own.
        let (path, offset) = (&files[edited], random.below(texts[edited].len()));
        let (project, near) = (workspace.project(path), Span::new(offset, offset + 200));
        let _ = (workspace.hover(path, offset), workspace.hints(path, near), project.complete(offset));
        let _ = (project.rename(offset, "N"), project.tokens(near), project.folds(), project.outline());

        checked += workspace.check(asked, Extent::File).unwrap().checked;
        let report = workspace.check(asked, Extent::Verified).unwrap();
        let (reused, expected) =
            (rendered(&report.diagnostics, &report.sources), rendered(fresh.diagnostics(), fresh.sources()));
        let difference =
            (0..reused.len().max(expected.len())).map(|at| (reused.get(at), expected.get(at))).find(|(a, b)| a != b);
        assert_eq!(difference, None, "in round {round}");
        checked += report.checked;
        loaded += report.sources.iter().map(|(_, source)| source.text().len()).sum::<usize>();
        with_messages += expected.len().min(1);
    }
    assert!(with_messages > edits / 4, "the edits should often break something");
    (checked, loaded)
}

fn edit_list(list: &Path, edits: usize) {
    let project = Workspace::new(Options::default()).project(list);
    let files = project.sources.iter().map(|(_, source)| identity(source.path()));
    let files: Vec<PathBuf> = files.filter(|path| path.extension().is_none_or(|it| it != "cfg")).collect();
    let (checked, loaded) = edit_at_random(&files, Some(list), edits);
    assert!(checked < loaded * 3 / 4, "{checked} of {loaded} bytes were checked again");
}

fn written(folder: &Path, name: &str, text: &str) -> PathBuf {
    std::fs::write(folder.join(name), text).unwrap();
    identity(&folder.join(name))
}

fn example(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)).unwrap()
}

#[test]
fn in_a_list_of_twelf_files() {
    if let (Some(list), Ok(edits)) = (std::env::var_os("EDITED_LIST"), std::env::var("EDITS")) {
        return edit_list(&identity(Path::new(&list)), edits.parse().unwrap());
    }
    let proof = example("safety.elf");
    let cut = |share: usize| proof[..proof.len() * share / 3].rfind("\n\n").unwrap();
    let (a, b, c) = (&proof[..cut(1)], &proof[cut(1)..cut(2)], &proof[cut(2)..]);
    let folder = tempfile::tempdir().unwrap();
    let files = [("a.elf", a), ("b.elf", b), ("c.elf", c), ("sources.cfg", "a.elf\nb.elf\nc.elf")];
    edit_list(&files.map(|(name, text)| written(folder.path(), name, text))[3], 300);
}

#[test]
fn in_an_explicit_file_of_several_batches() {
    let padding = format!("%{{ {} }}%\n", " ".repeat(200));
    let block =
        |n| format!("t{n} : type.\nc{n} : t{n}.\nf{n} : t{n} -> t{n} -> t{n}.\nd{n} = f{n} c{n} c{n}.\n{padding}");
    let folder = tempfile::tempdir().unwrap();
    let file = written(folder.path(), "a.lf", &(0..1400).map(block).collect::<String>());
    let (checked, loaded) = edit_at_random(&[file], None, 40);
    assert!(checked < loaded, "nothing was reused");
}

#[test]
fn what_follows_a_failed_theorem_does_not_change_its_message() {
    let theorem = "n : type. z : n. + : n -> n -> n. p : n -> type. %mode p +N. - : p z. %worlds () (p _).";
    let messages = |rest: &str| {
        let mut session = Session::new(Options::default());
        session.load_text("a.elf", &format!("{theorem} %total N (p N). {rest}"), lf_driver::Dialect::Twelf);
        rendered(session.diagnostics(), session.sources())
    };
    assert_eq!(messages("").len(), 1);
    for rest in ["%infix left 1 +.", "%name n Q.", "+ : type.", "N : type. N1 : type. X : type. X1 : type."] {
        assert_eq!(messages(rest), messages(""));
    }
}

#[test]
fn typing_in_one_place_checks_only_what_is_near_or_after_it() {
    for (name, most) in [("a.elf", 200), ("a.lf", 200_000)] {
        let (path, mut workspace) = (Path::new("/nowhere").join(name), Workspace::new(Options::default()));
        let before: String = (0..5000).map(|n| format!("t{n} : type.{:100}\n", "")).collect();
        let mut checked = |typed| {
            workspace.set_buffer(&path, format!("{before}c : {typed}.\nd : t0.\n"));
            workspace.check(&path, Extent::File).unwrap().checked
        };
        assert!(checked("t") > before.len());
        checked("t1");
        assert!(checked("t12") < most);
    }
}

#[test]
fn a_domain_is_gone_once_its_directive_is() {
    let (path, mut workspace) = (Path::new("/nowhere/a.elf"), Workspace::new(Options::default()));
    let mut codes = |rest: &str| {
        workspace.set_buffer(path, format!("n : type.\n{rest}"));
        Vec::from_iter(workspace.check(path, Extent::Verified).unwrap().diagnostics.iter().map(|it| it.code))
    };
    let plain = "i : type. + : i -> i -> i. p : i -> type. a : i. b : i. c : p (+ a b). d : p (+ b a) = c.";
    let with_numbers = "%use equality/integers. p : integer -> type. c : p (1 + 2). d : p 3 = c.";
    for _ in 0..3 {
        assert_eq!(codes(with_numbers), [""; 0]);
        assert_eq!(codes(plain), ["type-mismatch"]);
    }
}

#[test]
fn a_saved_file_is_read_again_when_it_changes_however_soon() {
    let folder = tempfile::tempdir().unwrap();
    let (list, workspace) = (written(folder.path(), "sources.cfg", "a.elf"), Workspace::new(Options::default()));
    let messages = || workspace.check(&list, Extent::List).unwrap().diagnostics.len();
    written(folder.path(), "a.elf", "t : type. c : t.");
    // Only a file that has been at rest is remembered.
    std::thread::sleep(std::time::Duration::from_millis(2100));
    assert_eq!([messages(), messages()], [0, 0]);
    for (text, expected) in [("t : type. c : u.", 1), ("t : type. d : t.", 0), ("t : type. d : v.", 1)] {
        written(folder.path(), "a.elf", text);
        assert_eq!(messages(), expected);
    }
}

#[test]
fn more_questions_at_once_than_there_are_runs_are_all_answered() {
    let (path, mut workspace) = (Path::new("/nowhere/a.elf"), Workspace::new(Options::default()));
    let theorem = |n| format!("t{n} : type. %mode t{n}. - : t{n}. %worlds () (t{n}). %total {{}} (t{n}).\n");
    let text: String = (0..200).map(theorem).collect();
    workspace.set_buffer(path, &*text);
    workspace.check(path, Extent::List).unwrap();
    std::thread::scope(|scope| {
        for n in (0..200).step_by(25) {
            let (workspace, offset) = (&workspace, text.find(&format!("t{n} :")).unwrap());
            scope.spawn(move || assert!(workspace.hover(path, offset).unwrap().text.ends_with("theorem: proved")));
        }
    });
}

//! `lf infer`, `erase`, `equal`, `canonical`, `derive`, `verify` and `check --certify`, through the binary.

use serde_json::{Value, json};

use crate::folder::{Folder, Ran};

const VECTORS: &str = "
nat : type.  z : nat.  s : nat -> nat.
+ : nat -> nat -> nat.  %infix left 5 +.
== : nat -> nat -> type.  %infix none 1 ==.
vec : nat -> type.  nil : vec z.  cons : {n:nat} nat -> vec n -> vec (s n).
at : {p:nat -> nat} {x:nat} vec (p x).
all : {x:nat} {y:nat} x == y.
twice : (nat -> nat) -> nat -> nat = [f] [x] f (f x).
pair = vec (s (s z)).
_ : nat = (z : nat).
";

const SUMS: &str = "
nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
some : plus M N P -> nat.
one : nat.  fact : plus z one one.  one : nat.
";

fn signatures() -> Folder {
    Folder::with(&[("v.lf", VECTORS), ("p.elf", SUMS)])
}

impl Folder {
    /// The exit status, the output and the messages, which are of one line each.
    fn outcome(&self, arguments: &[&str]) -> (i32, String, String) {
        let Ran { status, out, err } = self.run(&[arguments, &["--message-format", "short"]].concat(), "");
        (status, out, err)
    }

    /// The output of a command that succeeds without a message.
    #[track_caller]
    fn answer(&self, arguments: &[&str]) -> String {
        let (status, output, messages) = self.outcome(arguments);
        assert_eq!((status, &*messages), (0, ""), "{arguments:?}");
        output.trim_end().to_owned()
    }

    /// Checks that a command has this status and no output, and that its message has these words.
    #[track_caller]
    fn fails(&self, arguments: &[&str], status: i32, words: &str) {
        let (actual, output, messages) = self.outcome(arguments);
        assert_eq!((actual, &*output), (status, ""), "{arguments:?}: {messages}");
        assert!(messages.contains(words), "{arguments:?}: {messages}");
    }

    /// Writes `d.json`, and returns it.
    fn derivation(&self, arguments: &[&str]) -> Value {
        let text = self.answer(&[&["derive", "--format", "json"], arguments].concat());
        self.write("d.json", &text);
        serde_json::from_str(&text).unwrap()
    }
}

#[test]
fn infer_and_erase_answer_at_every_level() {
    let folder = signatures();
    for (command, term, expected) in [
        ("infer", "cons z z nil", "vec (s z)"),
        ("infer", "at ([x] x + x) z", "vec (z + z)"),
        ("infer", "[n:nat] cons n z", "{n:nat} vec n -> vec (s n)"),
        ("infer", "(cons (s z) z (cons z z nil) : pair)", "pair"),
        ("infer", "vec", "nat -> type"),
        ("infer", "+", "nat -> nat -> nat"),
        ("infer", "nat -> type", "kind"),
        ("erase", "{n:nat} pair -> n == z", "nat -> vec -> =="),
        ("erase", "{n:nat} vec n -> type", "nat -> vec -> type"),
    ] {
        assert_eq!(folder.answer(&[command, "v.lf", term]), expected);
    }
    folder.fails(&["erase", "v.lf", "z"], 1, "`z` is an object");
}

#[test]
fn every_command_has_the_statuses_and_messages_of_check() {
    let folder = signatures();
    folder.write("bad.lf", "nat : type.\nz : natt.");
    for command in [&["infer"][..], &["erase"], &["canonical"], &["derive"], &["equal", "nat"], &["derive", "nat"]] {
        let fails = |file, term, flags: &[&str], status, words| {
            folder.fails(&[&[command[0], file, term], &command[1..], flags].concat(), status, words);
        };
        fails("absent.lf", "nat", &[], 2, "cannot read `absent.lf`");
        fails("bad.lf", "nat", &[], 1, "bad.lf:2:5: error: `natt` is not declared");
        fails("v.lf", "vec nil", &[], 1, "<arguments>:1:5: error: type mismatch: expected `nat`, found `vec z`");
        fails("v.lf", "vec (z", &[], 1, "<arguments>:1:5: error: unclosed bracket");
        fails("v.lf", "vec n", &["--context", "{m:nat}"], 1, "<arguments>:2:5: error: `n` is not declared");
        fails("v.lf", "nat", &["--context", "{m:nat} {v:vec}"], 1, "<arguments>:1:12: error: too few arguments");
        fails("v.lf", "nat", &["--context", "{m}"], 1, "needs a type");
        fails("v.lf", "nat", &["--max-input", "10"], 3, "--max-input");
        fails("v.lf", "nat", &["--no-such-flag"], 2, "--no-such-flag");
    }
}

#[test]
fn an_unchecked_directive_leaves_the_answer_undecided() {
    let folder = signatures();
    folder.write("tabled.elf", "nat : type.  z : nat.  %tabled nat.");
    let (status, output, _) = folder.outcome(&["infer", "tabled.elf", "z"]);
    assert_eq!((status, &*output), (3, "nat\n"));
    folder.write("domain.elf", "%use equality/reals.  z : real.");
    folder.fails(&["infer", "domain.elf", "z"], 3, "equality/reals");
}

#[test]
fn equal_checks_both_sides_and_shows_the_first_difference() {
    let folder = signatures();
    for [left, right] in [["twice s", "[x] s (s x)"], ["[x] s x", "s"], ["pair", "vec (twice s z)"], ["type", "type"]] {
        assert_eq!(folder.answer(&["equal", "v.lf", left, right]), "equal");
    }
    folder.fails(&["equal", "v.lf", "z + s z", "z + z"], 1, "not equal: left `z + s z`, right `z + z`");
    folder.fails(&["equal", "v.lf", "z", "([x:nat] z) nil"], 1, "<arguments>:2:13: error: type mismatch");
    folder.fails(&["equal", "v.lf", "z", "nil"], 1, "type mismatch");
    folder.fails(&["equal", "v.lf", "[x] x", "[x] x"], 1, "not known here");
    folder.fails(&["derive", "v.lf", "z", "s z"], 1, "not equal");
}

#[test]
fn a_failing_trace_ends_where_no_rule_applies() {
    let (status, trace, _) = signatures().outcome(&["equal", "v.lf", "[x:nat] x + x", "[y] y + z", "--trace"]);
    assert_eq!(status, 1);
    assert!(trace.starts_with("⊢ [x:nat] x + x ⟺ [y:nat] y + z : nat -> nat   (extensionality)\n"), "{trace}");
    assert!(trace.contains("{x:nat} ⊢ (+) x ⟷ (+) x : nat -> nat   (application)\n"), "{trace}");
    assert!(trace.ends_with("{x:nat} ⊢ x ⟷ z   (no rule applies)\n"), "{trace}");
}

#[test]
fn canonical_forms_parse_back_to_equal_terms() {
    let folder = signatures();
    for (term, bare, labelled) in [
        ("twice", "[f] [x] f (f x)", "[f:nat -> nat] [x:nat] f (f x)"),
        ("at", "[p] [x] at ([x1] p x1) x", "[p:nat -> nat] [x:nat] at ([x1:nat] p x1) x"),
        ("[v:pair] v", "[v] v", "[v:vec (s (s z))] v"),
        ("vec", "[x] vec x", "[x:nat] vec x"),
        ("pair -> type", "vec (s (s z)) -> type", "vec (s (s z)) -> type"),
        // The bound variable would capture a free one, and then a constant.
        ("([x:nat] [y:nat] x + y) y", "[y1] y + y1", "[y1:nat] y + y1"),
        ("([x:nat] [z:nat] x + z) z", "[z1] z + z1", "[z1:nat] z + z1"),
    ] {
        for (flags, expected) in [(&[][..], bare), (&["--labels"], labelled)] {
            assert_eq!(
                folder.answer(&[&["canonical", "v.lf", term, "--context", "{y:nat}"], flags].concat()),
                expected
            );
            folder.answer(&["equal", "v.lf", term, expected, "--context", "{y:nat}"]);
        }
    }
}

#[test]
fn no_name_in_an_answer_is_captured() {
    let folder = signatures();
    assert_eq!(folder.answer(&["infer", "v.lf", "all y", "--context", "{y:nat}"]), "{y1:nat} y == y1");
    assert_eq!(folder.answer(&["infer", "v.lf", "all z z", "--context", "{z:nat}"]), "z == z");
    assert_eq!(folder.answer(&["infer", "p.elf", "fact"]), "plus z %one% %one%");

    let (status, output, note) = folder.outcome(&["infer", "v.lf", "nil", "--context", "{z:nat}"]);
    assert_eq!((status, &*output), (0, "vec z\n"));
    assert!(note.contains("calls this variable `z1`"), "{note}");

    let derivation = folder.answer(&["derive", "v.lf", "v", "--context", "{x:nat} {v:vec x} {x:nat}"]);
    assert_eq!(derivation, "1  obj-var  {x:nat} {v:vec x} {x1:nat} ⊢ v : vec x");
}

#[test]
fn twelf_terms_have_implicit_arguments() {
    let folder = signatures();
    assert_eq!(folder.answer(&["infer", "p.elf", "plus/s plus/z"]), "plus (s z) N (s N)");
    assert_eq!(folder.answer(&["infer", "p.elf", "d", "--context", "{d:plus z _ X}"]), "plus z X1 X");
    assert_eq!(folder.answer(&["erase", "p.elf", "plus z N N -> nat"]), "plus -> nat");
    assert_eq!(folder.answer(&["canonical", "p.elf", "plus/s"]), "[x] plus/s x");
    assert_eq!(folder.answer(&["canonical", "p.elf", "(plus/z : plus z z z)", "--explicit"]), "plus/z z");
    assert_eq!(folder.answer(&["equal", "p.elf", "[d] plus/s d", "plus/s"]), "equal");
    folder.fails(&["equal", "p.elf", "some D", "some (plus/s D)"], 1, "left `some M N P D`");
    assert!(folder.answer(&["derive", "p.elf", "([x:nat] x) z", "z"]).contains("obj-eq-beta"));

    folder.derivation(&["p.elf", "plus/s (plus/z : plus z z z)"]);
    assert_eq!(folder.answer(&["verify", "p.elf", "d.json"]), "⊢ plus/s z z z (plus/z z) : plus (s z) z (s z)");
    folder.write("p.elf", &SUMS.replace("plus z N N", "plus N z N"));
    folder.fails(&["verify", "p.elf", "d.json"], 1, "gives `plus/z` another type");
}

#[test]
fn a_stored_derivation_verifies() {
    let folder = signatures();
    folder.derivation(&["v.lf", "twice f", "[x] f (f x)", "--context", "{f:nat -> nat}"]);
    let proved = "{f:nat -> nat} ⊢ twice f = [x:nat] f (f x) : nat -> nat";
    assert_eq!(folder.answer(&["verify", "v.lf", "d.json"]), proved);
    assert_eq!(folder.answer(&["verify", "v.lf", "d.json", "--context", "{g:nat -> nat}"]), proved);
    for other in ["", "{f:nat}", "{x:nat} {f:nat -> nat}"] {
        folder.fails(&["verify", "v.lf", "d.json", "--context", other], 1, "in another context");
    }
    folder.fails(&["verify", "v.lf", "absent.json"], 2, "cannot read");
    folder.fails(&["verify", "v.lf", "v.lf"], 1, "v.lf:2:2: error: not a derivation");
    folder.fails(&["verify", "v.lf", "-"], 1, "<stdin>:1:1: error: not a derivation");
}

#[test]
fn the_signature_must_be_the_files_as_syntax() {
    let folder = signatures();
    folder.derivation(&["v.lf", "nil", "--context", "{p:pair} {v:vec (twice s z)}"]);
    let verify_with = |old, new| {
        assert!(VECTORS.contains(old), "{old}");
        folder.write("edited.lf", &VECTORS.replacen(old, new, 1));
        ["verify", "edited.lf", "d.json"]
    };
    for (old, new) in [
        ("[f] [x] f (f x)", "[g:nat -> nat] [y] g (g y)"),
        ("pair =", "pair : type ="),
        ("_ : nat = (z : nat).", ""),
        ("nil :", "more : type. nil :"),
    ] {
        assert!(folder.answer(&verify_with(old, new)).ends_with("{v:vec (twice s z)} ⊢ nil : vec z"));
    }
    for (old, new, words) in [
        ("nil : vec z", "nil : vec (s z)", "gives `nil` another type or kind"),
        ("nil : vec z", "nil : vec (([x:nat] x) z)", "gives `nil` another type or kind"),
        ("nil : vec z", "zero : nat. nil : vec zero", "gives `nil` another type or kind"),
        ("nil :", "empty :", "declares `nil`, and the file does not"),
        (" = [f] [x] f (f x)", "", "gives `twice` another definition"),
        ("s : nat -> nat", "s : nat -> nat = [x] x", "gives `s` another definition"),
        ("[f] [x]", "[f] [x:vec z]", "gives `twice` another definition"),
        ("(z : nat)", "(s : nat)", "type mismatch"),
    ] {
        folder.fails(&verify_with(old, new), 1, words);
    }
}

#[test]
fn a_derivation_carries_only_what_its_judgment_needs() {
    let folder = signatures();
    let carried = |file, term| {
        let derivation = folder.derivation(&[file, term]);
        let rows = derivation["signature"].as_array().unwrap().iter();
        rows.map(|row| row["name"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    folder.write("f.lf", "o : type.  i : type.  a : i.  b : i.  p : i -> type.  c : i = b.  d : p c.  e : o.");
    assert_eq!(carried("f.lf", "d"), "i b p c d");
    assert_eq!(folder.answer(&["verify", "f.lf", "d.json"]), "⊢ d : p c");
    folder.write("f.lf", "i : type.  p : i -> type.  b : i.  c : i = b.  d : p c.");
    folder.fails(&["verify", "f.lf", "d.json"], 1, "gives `p` another place in the order");

    folder.write("f.elf", "o : type.  i : type.  a : i.  i : type.  b : i.  a : i.  i : type.");
    assert_eq!(carried("f.elf", "a"), "i a i a");
    assert_eq!(folder.answer(&["verify", "f.elf", "d.json"]), "⊢ a : %i%");
    folder.write("f.elf", "i : type.  a : i.  j : i.  i : type.  i : type.  a : i.");
    folder.fails(&["verify", "f.elf", "d.json"], 1, "gives `a` another type or kind");
}

#[test]
fn a_forgery_is_refused_at_its_first_bad_step() {
    let folder = signatures();
    let sound = folder.derivation(&["v.lf", "s z"]);
    let last = sound["proves"]["conclusion"].as_u64().unwrap();
    let step = format!("/steps/{last}");
    for (pointer, value, words) in [
        (
            format!("{step}/rule"),
            json!("obj-conv"),
            format!("step {last} (obj-conv) is wrong: the rule does not apply"),
        ),
        (format!("{step}/premises/0"), json!(last), "not an earlier step".into()),
        (format!("{step}/claim/has/1"), sound["signature"][2]["classifier"].clone(), "another judgment".into()),
        (format!("{step}/rule"), json!("\u{1b}[2J"), "names the rule `␛[2J`".into()),
        ("/proves/signature".into(), json!(last), "the whole signature is valid".into()),
        ("/proves/context".into(), json!(last), "the final context is valid".into()),
        ("/proves/conclusion".into(), json!(1_000_000), "ends in step 1000000".into()),
        ("/version".into(), json!(99), "it has version 99".into()),
    ] {
        let mut forged = sound.clone();
        *forged.pointer_mut(&pointer).unwrap() = value;
        folder.write("d.json", &forged.to_string());
        folder.fails(&["verify", "v.lf", "d.json"], 1, &words);
    }
}

/// The file and the derivation agree on an ill-typed declaration. It is the verifier that objects, and not the checker.
#[test]
fn the_verifier_decides_without_the_checker() {
    let folder = signatures();
    folder.write("f.lf", "i : type.  o : type.  a : i.  b : i = a.");
    let mut forged = folder.derivation(&["f.lf", "b", "--context", "{x:o}"]);
    let terms = forged["terms"].as_array_mut().unwrap();
    terms.push(json!({"const": 1}));
    forged["signature"][3]["classifier"] = json!(terms.len() - 1);
    folder.write("d.json", &forged.to_string());
    folder.write("f.lf", "i : type.  o : type.  a : i.  b : o = a.");
    folder.fails(&["verify", "f.lf", "d.json"], 1, "d.json:1:");
    assert_eq!(folder.outcome(&["verify", "f.lf", "d.json"]).2.lines().count(), 1);
}

/// `.ci/latex` compiles such documents.
#[test]
fn latex_holds_no_name_as_it_is_written() {
    let folder = signatures();
    folder.write("odd.lf", "\\bye : type.  $#&_^~ : \\bye.  α∀字 : \\bye -> \\bye.");
    let document = folder.answer(&["derive", "odd.lf", "α∀字 $#&_^~", "--format", "latex"]);
    let body = document.split_once("\\begin{document}").unwrap().1;
    assert!(body.is_ascii() && !body.contains("\\bye") && !body.contains(['#', '&', '^', '~', '%']), "{body}");
    assert!(body.contains(r"\lfname{\ensuremath{\alpha}\ensuremath{\forall}{\char60}U+5B57{\char62}}"), "{body}");
}

#[test]
fn certify_counts_every_declaration() {
    let folder = signatures();
    let summary = folder.answer(&["check", "--certify", "v.lf", "p.elf"]);
    assert_eq!(summary, "accepted: 23 declarations checked in 2 files, 23 derivations verified");

    folder.write("bad.lf", "i : type.  a : i.  b : i = (a : i -> i).");
    let (status, summary, messages) = folder.outcome(&["check", "--certify", "bad.lf"]);
    assert_eq!((status, messages.lines().count()), (1, 1));
    assert!(summary.contains("2 derivations verified"), "{summary}");
}

#[test]
fn certifying_stops_at_the_same_place_on_any_number_of_threads() {
    let folder = signatures();
    let claim = |n: usize| {
        let (applied, numeral) = ("twice s (".repeat(n), "s (s (".repeat(n));
        format!("c{n} : vec ({applied}z{}).  d{n} : vec ({numeral}z{}) = c{n}.\n", ")".repeat(n), "))".repeat(n))
    };
    folder.write("many.lf", &(VECTORS.to_owned() + &(1..60).map(claim).collect::<String>()));
    for (work, status) in [("20K", 3), ("100K", 3), ("500M", 0)] {
        let on = |jobs| folder.outcome(&["check", "--certify", "many.lf", "--max-work", work, "--jobs", jobs]);
        let alone = on("1");
        assert!(alone.0 == status && (status == 0 || alone.2.contains("certifying `")), "{alone:?}");
        assert_eq!([on("2"), on("5")], [alone.clone(), alone]);
    }
}

#[test]
fn what_is_infeasible_is_undecided() {
    let folder = signatures();
    let levels = (0..60).map(|n| format!("d{m} = d{n} + d{n}.  t{m} = t{n} -> t{n}.  f{m} = twice f{n}.\n", m = n + 1));
    folder.write("huge.lf", &format!("{VECTORS} d0 = z.  t0 = nat.  f0 = s.\n{}", levels.collect::<String>()));
    for (flag, limit) in [("--max-work", "1M"), ("--max-memory", "20M")] {
        for command in [
            &["canonical", "huge.lf", "d60"][..],
            &["canonical", "huge.lf", "f60", "--labels"],
            &["erase", "huge.lf", "t60"],
            &["equal", "huge.lf", "f60", "f60", "--trace"],
        ] {
            folder.fails(&[command, &[flag, limit]].concat(), 3, flag);
        }
    }
    folder.fails(&["derive", "huge.lf", "f60 (s z)", "s (f60 z)", "--max-work", "1M"], 3, "--max-work");
    // A shared term has a small derivation.
    assert_eq!(folder.answer(&["derive", "huge.lf", "d60", "d59 + d59"]).lines().count(), 1);

    // The kernel's check takes few steps, and writing it down takes more.
    let (status, _, messages) = folder.outcome(&["check", "--certify", "v.lf", "--max-work", "500"]);
    assert!(status == 3 && messages.contains("certifying `"), "{messages}");
}

#[test]
fn deep_terms_do_not_overflow_the_stack() {
    const DEPTH: usize = 50_000;
    let folder = signatures();
    let numeral = format!("{}s z{}", "s (".repeat(DEPTH), ")".repeat(DEPTH));
    let (arrows, binders) = ("nat -> ".repeat(DEPTH) + "nat", "[x] ".repeat(DEPTH));
    folder.write("deep.lf", &format!("{VECTORS} n = {numeral}.  c : vec ({numeral}).  k : {arrows} = {binders} z."));
    assert!(folder.answer(&["canonical", "deep.lf", "n", "--labels"]) == numeral);
    assert!(folder.answer(&["canonical", "deep.lf", "k"]).ends_with(" z"));
    assert!(folder.answer(&["infer", "deep.lf", "k"]) == arrows);
    folder.derivation(&["deep.lf", "c"]);
    assert!(folder.answer(&["verify", "deep.lf", "d.json"]) == format!("⊢ c : vec ({numeral})"));
}

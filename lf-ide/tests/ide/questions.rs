//! What an editor asks, over files that exist only in memory.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lf_driver::files::Files;
use lf_driver::{Options, Span, Verdict};
use lf_ide::{Extent, RenameError, TokenKind, Workspace};

const NAT: &str = "\
%% Numbers

% The natural numbers,
% in unary.
nat : type.  % not about zero
z : nat.
%{ The %{ only }% successor. }%
s : nat -> nat.
";
const PLUS: &str = "\
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
- : plus z N N.
plus/s : plus (s M) N (s P)
  <- plus M N P.
%worlds () (plus _ _ _).
%total M (plus M _ _).
";
const LATER: &str = "one = s z.\nz = one.\ntwo = [x] s (s x).\nmore : plus one z X -> plus X Y z -> type.\n";

struct Memory(Vec<(PathBuf, String)>);

impl Files for Memory {
    fn read(&self, path: &Path, _: usize) -> io::Result<Vec<u8>> {
        Ok(self.0.iter().find(|file| file.0 == path).ok_or(io::ErrorKind::NotFound)?.1.clone().into())
    }

    fn files_in(&self, folder: &Path) -> Option<Vec<PathBuf>> {
        (folder == "/").then(|| self.0.iter().map(|file| file.0.clone()).collect())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Path::new("/").join(path)
    }
}

fn workspace(options: Options, files: &[(&str, &str)]) -> Workspace {
    let files = files.iter().map(|(name, text)| (Path::new("/").join(name), (*text).into()));
    Workspace::with_files(options, Arc::new(Memory(files.collect())))
}

fn list() -> Workspace {
    let files =
        [("sources.cfg", "nat.elf\nplus.elf\nlater.elf"), ("nat.elf", NAT), ("plus.elf", PLUS), ("later.elf", LATER)];
    workspace(Options::default(), &files)
}

fn path(name: &str) -> &Path {
    Path::new(name)
}

/// The offset of the `|` in `marked`.
fn at(text: &str, marked: &str) -> usize {
    text.find(&marked.replace('|', "")).unwrap() + marked.find('|').unwrap()
}

fn all(text: &str) -> Span {
    Span::new(0, text.len())
}

/// The text of a lone file after a rename.
fn renamed(name: &str, marked: &str, new: &str) -> Result<String, RenameError> {
    let mut text = marked.replace('|', "");
    let project = workspace(Options::default(), &[(name, &text)]).project(path(name));
    for (place, new) in project.rename(marked.find('|').unwrap(), new)?.iter().rev() {
        text.replace_range(place.span.range(), new);
    }
    Ok(text)
}

#[test]
fn each_extent_goes_on_from_the_one_before() {
    let mut workspace = list();
    let broken = NAT.replace("z :", "zero :");
    workspace.set_buffer(path("nat.elf"), &*broken);
    let near = workspace.check(path("nat.elf"), Extent::File).unwrap();
    assert_eq!((near.extent, near.diagnostics.len(), near.checked), (Extent::File, 0, broken.len()));
    let far = workspace.check(path("nat.elf"), Extent::List).unwrap();
    assert_eq!((far.diagnostics[0].code, far.checked), ("undeclared-name", PLUS.len() + LATER.len()));
    assert_eq!(workspace.check(path("plus.elf"), Extent::File).unwrap().checked, 0);

    let snapshot = workspace.clone();
    workspace.set_buffer(path("nat.elf"), NAT);
    assert_eq!(workspace.check(path("plus.elf"), Extent::Verified).unwrap().diagnostics, []);
    assert_eq!(snapshot.check(path("plus.elf"), Extent::Verified).unwrap().diagnostics, far.diagnostics);
}

#[test]
fn a_cancelled_check_leaves_nothing_wrong_behind() {
    let options = Options::default();
    let (cancel, workspace) = (options.limits.cancel.clone(), workspace(options, &[("nat.elf", NAT)]));
    cancel.raise();
    assert!(workspace.check(path("nat.elf"), Extent::File).is_none());
    assert!(workspace.hover(path("nat.elf"), at(NAT, "|z :")).is_none());
    cancel.lower();
    assert_eq!(workspace.check(path("nat.elf"), Extent::Verified).unwrap().diagnostics, []);
}

#[test]
fn hover_has_the_comment_above_and_a_theorems_claims() {
    let workspace = list();
    let hover = |marked| workspace.hover(path("plus.elf"), at(PLUS, marked)).unwrap();
    assert_eq!(hover(": |nat").comment.unwrap(), "The natural numbers,\nin unary.");
    assert_eq!(hover("(|s M").comment.unwrap(), "The %{ only }% successor.");
    assert_eq!(hover("plus |z").comment, None);
    let claims =
        "plus : nat -> nat -> nat -> type\n%mode plus +M +N -P.\n%worlds () (plus _ _ _).\n%total M (plus M _ _).";
    assert_eq!(hover("|plus :").text, claims);
    let unverified = workspace.check(path("plus.elf"), Extent::List).unwrap().summary.unwrap();
    assert_eq!(unverified.verdict(), Verdict::Undecided);
    assert_eq!(hover("|plus :").text, format!("{claims}\n% theorem: proved"));
}

#[test]
fn rename_goes_across_files_and_stops_at_a_new_declaration() {
    let project = list().project(path("plus.elf"));
    let edits = project.rename(at(PLUS, "plus |z"), "zero").unwrap();
    let places: Vec<String> = edits.iter().map(|(place, _)| project.sources.describe(*place)).collect();
    assert_eq!(places, ["/nat.elf:6:1", "/plus.elf:3:10", "/later.elf:1:9"]);
    assert_eq!(project.rename(at(PLUS, "(|s M"), "x"), Err(RenameError::Capture("/later.elf:3:11".into())));
}

#[test]
fn rename_respects_binders_operators_and_directives() {
    let rename = |marked, new| renamed("a.elf", marked, new).unwrap();
    assert_eq!(rename("|a : type. f = [a:a] a. % a", "b"), "b : type. f = [a:b] a. % a");
    assert_eq!(rename("t : type. f = [|x:t] [y:t] ([x:t] x) x.", "z"), "t : type. f = [z:t] [y:t] ([x:t] x) z.");
    assert_eq!(
        rename("|+ : t -> t -> t. %infix left 1 +. d = a + b.", "&"),
        "& : t -> t -> t. %infix left 1 &. d = a & b."
    );
    assert_eq!(rename("p : t -> type. %total |N (p N). - : p N.", "M"), "p : t -> type. %total M (p M). - : p N.");
    assert_eq!(rename("|b : t. b : t. c = b.", "-"), "- : t. b : t. c = b.");
}

#[test]
fn rename_refuses_to_change_a_meaning() {
    for (marked, new) in [
        ("f = [x] [|y] x.", "x"),
        ("f = [|x] [y] x.", "y"),
        ("c : t. f = [|x] c.", "c"),
        ("c : t. |d : t. e = c.", "c"),
        ("|c : t. d : t. e = c.", "d"),
        ("|c : t. - : p X.", "X"),
        ("|c : t. - : p undeclared.", "undeclared"),
        ("- : p |X Y.", "Y"),
        ("C : t. - : p |X.", "C"),
        ("- : {Y} p |X.", "Y"),
        ("+ : t. %infix left 1 +. f = [|x] g x h.", "+"),
        ("%query 1 1 D : p |X.", "D"),
    ] {
        assert!(matches!(renamed("a.elf", marked, new), Err(RenameError::Capture(_))), "{marked} to {new}");
    }
    assert_eq!(renamed("a.elf", "- : p |X.", "x"), Err(RenameError::NotUpperCase));
    assert_eq!(renamed("a.lf", "|a : type. b : type.", "b"), Err(RenameError::Taken("/a.lf:1:11".into())));
    assert_eq!(renamed("a.lf", "|a : type. b : (a.", "c"), Err(RenameError::Unparsed("/a.lf:1:16".into())));
    assert_eq!(renamed("a.lf", "a : |type.", "c"), Err(RenameError::NoName));
    for new in ["", "a b", "a.b", "type", "->", "_", "%a"] {
        assert_eq!(renamed("a.lf", "|a : type.", new), Err(RenameError::NotAnIdentifier));
    }
}

#[test]
fn the_outline_has_clauses_under_their_family_and_symbols_span_the_list() {
    let project = list().project(path("plus.elf"));
    let [plus] = &project.outline()[..] else { panic!("one family") };
    assert_eq!(plus.clauses.iter().map(|it| &*it.title).collect::<Vec<_>>(), ["plus z N N", "plus/s"]);
    assert!(PLUS[plus.extent.range()].ends_with("<- plus M N P."));
    assert_eq!(project.symbols("S").iter().map(|it| &*it.title).collect::<Vec<_>>(), ["s", "plus", "plus/s"]);
}

#[test]
fn folds_are_comments_families_and_long_declarations() {
    let folded = |name, text: &'static str| {
        let folds = list().project(path(name)).folds();
        folds.iter().map(|fold| (&text[fold.span.range()], fold.is_comment)).collect::<Vec<_>>()
    };
    assert_eq!(
        folded("plus.elf", PLUS),
        [(PLUS.trim_end(), false), ("plus/s : plus (s M) N (s P)\n  <- plus M N P.", false)]
    );
    assert_eq!(folded("nat.elf", NAT)[0], ("%% Numbers\n\n% The natural numbers,\n% in unary.", true));
}

#[test]
fn tokens_follow_scope_and_keep_to_their_lines() {
    use TokenKind::*;
    let text = "t : type. %{ a\r\n b }% C : t.\n%abbrev d = [t] C t X _ nope. %. C";
    let tokens = workspace(Options::default(), &[("a.elf", text)]).project(path("a.elf")).tokens(all(text));
    let expected = [
        ("t", Family),
        ("type", Keyword),
        ("%{ a", Comment),
        ("b }%", Comment),
        ("C", Object),
        ("t", Family),
        ("%abbrev", Keyword),
        ("d", Definition),
        ("=", Operator),
        ("t", BoundVariable),
        ("C", Object),
        ("t", BoundVariable),
        ("X", FreeVariable),
        ("_", Operator),
        ("%. C", Comment),
    ];
    assert_eq!(tokens.iter().map(|it| (&text[it.span.range()], it.kind)).collect::<Vec<_>>(), expected);
    assert_eq!(tokens.iter().filter(|it| it.is_declaration).count(), 4);
}

#[test]
fn hints_show_the_implicit_arguments() {
    let mut workspace = list();
    let text = "base : plus z N N.\nsum : plus (s z) Y (s Y) = plus/s base.\n";
    workspace.set_buffer(path("later.elf"), text);
    let hints = workspace.hints(path("later.elf"), all(text)).unwrap();
    let expected = [(at(text, "plus/s|"), "{M = z, N = Y, P = Y}"), (at(text, "base|."), "{N = Y}")];
    assert_eq!(hints.iter().map(|hint| (hint.offset, &*hint.text)).collect::<Vec<_>>(), expected);
    assert_eq!(workspace.hints(path("later.elf"), Span::new(0, 20)).unwrap(), []);
}

#[test]
fn an_entry_awaits_what_would_end_it() {
    let texts = ["a : type.", "a :", "a : (b", "%{ a.", "a : b ) .", "a : type. %."];
    assert_eq!(texts.map(lf_ide::awaited), [None, Some("."), Some("."), Some("}%"), None, None]);
    assert_eq!(texts.map(lf_ide::is_open_ended), [true, false, false, false, true, false]);
}

#[test]
fn hover_knows_products() {
    let text = "%use products.\nbit : type.\n%irrelevant < : bit -> bit -> type.\n%infix none 1 <.\n\
                same : {a:bit} a < a -> {b:bit} & b < b & b < a = [a] [less] a , less , less.";
    let workspace = workspace(Options::default(), &[("a.lf", text)]);
    let hover = |marked| workspace.hover(path("a.lf"), at(text, marked)).unwrap().text;
    assert_eq!(hover("%irrelevant |<"), "< : bit -> bit -> type\n% irrelevant");
    assert!(hover(", |less.").starts_with("less : a < a\n"));
    assert!(hover("& |b < a").starts_with("b : bit\n"));
}

#[test]
fn a_domain_brings_operators_and_literals() {
    let text = "%use equality/integers.\np : integer -> type.\nc : p (~ 12 + 1).\n";
    let workspace = workspace(Options::default(), &[("sum.elf", text)]);
    let hover = |marked| workspace.hover(path("sum.elf"), at(text, marked)).unwrap().text;
    assert_eq!([hover("|+ 1"), hover("1|2")], ["+ : integer -> integer -> integer", "12 : integer"]);
    let project = workspace.project(path("sum.elf"));
    assert_eq!(&text[project.definition(at(text, "|+ 1")).unwrap().span.range()], "equality/integers");
    assert_eq!(project.outline().iter().map(|item| &item.title).collect::<Vec<_>>(), ["p"]);
    assert!(project.complete(at(text, ": inte|ger")).unwrap().candidates.iter().any(|it| it.text == "integer"));
    assert!(project.rename(at(text, "|+ 1"), "plus").is_err());
}

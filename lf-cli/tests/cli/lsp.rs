//! `lf lsp`.

use serde_json::{Value, json};

use crate::client::{Client, at, column};

const NAT: &str = "nat : type.  %name nat N.\nz : nat.\ns : nat -> nat.\n";
const PLUS: &str = "\
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).
%total M (plus M _ _).
";
const LATER: &str = "early = s z.\nz : nat.\nlate = [s] s z : nat.\n";

/// The list is in the folder above `plus.elf`.
fn project() -> Client {
    let list = "é nat.cfg";
    let files =
        [(list, "é.elf\nsub/plus.elf\nlater.elf\n"), ("é.elf", NAT), ("sub/plus.elf", PLUS), ("later.elf", LATER)];
    Client::start(&files, Value::Null)
}

fn hover(name: &str, text: &str, marked: &str) -> Value {
    let mut client = Client::start(&[], Value::Null);
    client.open_only(name, text);
    client.ask("hover", name, at(text, marked))["contents"]["value"].clone()
}

#[test]
fn positions_count_utf16_units_in_both_dialects() {
    for name in ["a.lf", "a.elf"] {
        let (mut client, text) = (Client::start(&[], Value::Null), "𝔹 : type.\r\n⊤ : 𝔹.  ¬ : 𝔹 -> 𝔹.  𝕩 = ¬ ¬.\r\n");
        let found = client.open(name, text);
        let range = json!({"start": at(text, "¬ |¬"), "end": at(text, "¬ ¬|")});
        assert_eq!((found.len(), &found[0]["range"], &found[0]["severity"]), (1, &range, &json!(1)));
        assert_eq!(client.change(name, range, "⊤"), [0; 0]);
        assert_eq!(client.ask("definition", name, at(text, "¬ |¬"))["range"]["start"], at(text, "|⊤"));
    }
}

#[test]
fn an_unsaved_buffer_stands_for_its_file_until_it_is_closed() {
    let mut client = project();
    assert_eq!(client.open("sub/plus.elf", PLUS), [0; 0]);
    assert_eq!(client.open("é.elf", &NAT.replace("z :", "zero :")), [0; 0]);
    client.awaits_codes("sub/plus.elf", &["undeclared-name"]);
    client.close("é.elf");
    client.awaits_codes("sub/plus.elf", &[]);
}

#[test]
fn an_error_in_an_earlier_file_is_shown_there_and_pointed_to() {
    let mut client = project();
    client.folder.write("é.elf", &NAT.replace("z : nat", "z : nta"));
    let found = client.open("sub/plus.elf", PLUS);
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], client.uri("é.elf"));
    assert_eq!(column(&client.diagnostics("é.elf", None), "code"), ["undeclared-name"]);

    client.folder.write("é.elf", NAT);
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(client.diagnostics("é.elf", None), [0; 0]);
    std::fs::remove_file(client.folder.path("é.elf")).unwrap();
    assert!(column(&client.change("sub/plus.elf", Value::Null, PLUS), "message")[0].contains("cannot read"));
}

#[test]
fn a_list_that_another_includes_is_loaded_as_part_of_that() {
    let files = [("all.cfg", "nat.elf\nsub/sources.cfg"), ("nat.elf", NAT), ("sub/sources.cfg", "plus.elf")];
    assert_eq!(Client::start(&files, Value::Null).open("sub/plus.elf", PLUS), [0; 0]);
}

#[test]
fn hover_shows_reconstructed_types_and_the_scope() {
    let text = format!(
        "{NAT}{PLUS}is : plus M N P -> type. %mode is -D.\n- : {{d:plus (s z) z _}} is (plus/s plus/z) -> is d.\nz : type."
    );
    let shown = |marked| hover("a.elf", &text, marked);
    assert_eq!(shown("plus M N |P.\n%w"), "P : nat\n% in scope\nM : nat\nN : nat\nP : nat");
    assert_eq!(shown("|plus/z :"), "plus/z : {N:nat} plus z N N\n% with 1 implicit argument");
    assert_eq!(shown("%total |M"), "M : nat");
    assert_eq!(shown("%mode is |-D"), "-D : plus M N P");
    assert_eq!(shown("%|worlds"), Value::Null);
    assert_eq!(shown("%mode |plus").as_str().unwrap().lines().next(), Some("plus : nat -> nat -> nat -> type"));
    assert_eq!(shown("(s |z) z"), "z : nat");
    assert_eq!(shown("|z : type"), "z : type");
    let instance = "% here\nplus/z : plus z (N1 d) (N1 d)\n% in scope\nd : plus (s z) z P";
    assert_eq!(shown("plus/s |plus/z").as_str().unwrap().split_once("argument\n").unwrap().1, instance);
}

#[test]
fn hover_shows_what_a_hole_stands_for_though_a_later_part_is_wrong() {
    let text = format!("{NAT}eq : nat -> nat -> type. refl : eq N N. is : eq M N -> type.");
    let text = text + "- : {n} is (refl : eq (s n) _) -> is (refl : eq z (s z)).";
    assert_eq!(hover("a.elf", &text, "n) |_"), "_ : nat\n  = s n\n% in scope\nn : nat");
}

#[test]
fn hover_in_explicit_files_restores_labels() {
    let text = format!("{NAT}p : nat -> type.\nk : {{n:nat}} p n -> p n = [m] [d] d.\n");
    assert_eq!(hover("a.lf", &text, "] |d."), "d : p m\n% in scope\nm : nat\nd : p m");
    assert_eq!(hover("a.lf", &text, "[|m]"), "m : nat\n% in scope\nm : nat");
    assert_eq!(hover("a.lf", &text, "-> |p n"), "p : nat -> type\n% in scope\nn : nat");
    assert_eq!(hover("a.lf", &text, "|k :"), "k : {n:nat} p n -> p n\n  = [m:nat] [d:p m] d");
}

#[test]
fn definitions_and_references_go_across_files_and_through_shadowing() {
    let mut client = project();
    client.open_only("later.elf", LATER);
    client.open_only("sub/plus.elf", PLUS);
    let place = |location: &Value| (location["uri"].as_str().unwrap().to_owned(), location["range"]["start"].clone());
    let (nat, plus, later) = (client.uri("é.elf"), client.uri("sub/plus.elf"), client.uri("later.elf"));
    let first_z = (nat, at(NAT, "|z :"));
    let mut definition = |marked| place(&client.ask("definition", "later.elf", at(LATER, marked)));
    assert_eq!(definition("= s z|"), first_z);
    assert_eq!(definition("] s |z"), (later.clone(), at(LATER, "\n|z :")));
    assert_eq!(definition("] |s z"), (later.clone(), at(LATER, "[|s]")));

    let mut references = |marked| {
        client
            .ask("references", "sub/plus.elf", at(PLUS, marked))
            .as_array()
            .unwrap()
            .iter()
            .map(place)
            .collect::<Vec<_>>()
    };
    let here = |marked| (plus.clone(), at(PLUS, marked));
    assert_eq!(references("plus |z"), [first_z, here("plus |z"), (later, at(LATER, "= s |z"))]);
    assert_eq!(references("(s |P)"), [here("(s |P)"), here("N |P.")]);
    assert_eq!(references("%mode |plus").len(), 7);
}

#[test]
fn symbols_and_completions_work_in_text_that_does_not_parse() {
    let (mut client, text) =
        (project(), format!("{PLUS}%to.\n- : {{plum}} plus Plu (plu\nafter : type.\nplush : type."));
    client.open_only("sub/plus.elf", &text);
    let symbols = client.ask("documentSymbol", "sub/plus.elf", Value::Null);
    assert_eq!(column(symbols.as_array().unwrap(), "name")[..3], ["plus", "plus/z", "plus/s"]);
    let mut complete = |marked| client.ask("completion", "sub/plus.elf", at(&text, marked))["items"].clone();
    let items = complete("(plu|\n");
    assert_eq!(column(items.as_array().unwrap(), "label"), ["plum", "plus/s", "plus/z", "plus"]);
    assert_eq!(items[2]["detail"], "plus z N N");
    assert_eq!(items[2]["textEdit"]["range"]["start"], at(&text, "(|plu\n"));
    assert_eq!(complete("%to|.")[0]["label"], "total");
}

#[test]
fn the_code_action_inserts_missing_cases_whose_holes_show_their_goals() {
    let (mut client, text) = (project(), PLUS.replace("plus/z : plus z N N.\n", ""));
    let found = client.open("sub/plus.elf", &text);
    assert_eq!(column(&found, "code"), ["missing-case"]);
    assert_eq!(client.ask("codeAction", "sub/plus.elf", at(&text, "|%mode")), json!([]));
    let actions = client.ask("codeAction", "sub/plus.elf", at(&text, "|%total"));
    let edit = &actions[0]["edit"]["changes"][client.uri("sub/plus.elf")][0];
    let found = client.change("sub/plus.elf", edit["range"].clone(), edit["newText"].as_str().unwrap());
    assert_eq!(column(&found, "code"), ["open-goal"]);
    assert!(column(&found, "message")[0].contains("nat"), "{found:?}");
}

#[test]
fn an_edit_that_breaks_a_later_file_shows_there() {
    let mut client = project();
    client.folder.write("later.elf", "early = s z.");
    assert_eq!(client.open("é.elf", &NAT.replace("z :", "zero :")), [0; 0]);
    client.awaits_codes("sub/plus.elf", &["undeclared-name"]);
    client.change("é.elf", Value::Null, NAT);
    client.awaits_codes("sub/plus.elf", &[]);
}

#[test]
fn rename_edits_every_file_or_says_why_not() {
    let mut client = project();
    client.open_only("sub/plus.elf", PLUS);
    let changes = client.ask("rename", "sub/plus.elf", at(PLUS, "plus |z"))["changes"].take();
    let edit =
        |text, from, to| json!([{"range": {"start": at(text, from), "end": at(text, to)}, "newText": "renamed"}]);
    assert_eq!(changes[client.uri("é.elf")], edit(NAT, "|z :", "z| :"));
    assert_eq!(changes[client.uri("later.elf")], edit(LATER, "= s |z", "= s z|"));
    let mut capturing = client.about("sub/plus.elf", at(PLUS, "(s |P)"));
    capturing["newName"] = "N".into();
    assert_eq!(client.request("textDocument/rename", capturing), Err(-32803));
}

#[test]
fn tokens_hints_folds_and_symbols_count_as_the_protocol_does() {
    let text = "𝔹 : type. % 𝔹\nis : 𝔹 -> type.\nall : is B.\n⊤ : 𝔹.\n_ : is ⊤\n  = all.";
    let mut client = Client::start_with(&[("w/sources.cfg", "n.elf"), ("w/n.elf", NAT)], |client| {
        let nesting = json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}});
        json!({"capabilities": {"textDocument": nesting}, "rootUri": client.uri("w")})
    });
    client.open_only("a.elf", text);
    let tokens = client.ask("semanticTokens/full", "a.elf", Value::Null)["data"].take();
    let expected = json!([0, 0, 2, 0, 1, 0, 5, 4, 6, 0, 0, 6, 4, 8, 0, 1, 0, 2, 0, 1]);
    assert_eq!(json!(tokens.as_array().unwrap()[..20]), expected);
    let hint = client.ask("inlayHint", "a.elf", at(text, "= all|"))[0].take();
    assert_eq!((&hint["label"], &hint["position"]), (&json!("{B = ⊤}"), &at(text, "= all|")));
    let folds = json!([{"startLine": 1, "endLine": 2}, {"startLine": 4, "endLine": 5}]);
    assert_eq!(client.ask("foldingRange", "a.elf", Value::Null), folds);
    assert_eq!(client.ask("documentSymbol", "a.elf", Value::Null)[1]["children"][0]["name"], "all");
    let found = client.request("workspace/symbol", json!({"query": "NAT"})).unwrap();
    assert_eq!((&found[0]["name"], &found[0]["location"]["uri"]), (&json!("nat"), &json!(client.uri("w/n.elf"))));
}

#[test]
fn a_refusal_of_the_verifier_follows_the_other_messages() {
    let text = "nat : type.  z : nat.  tm : type.  lam : (tm -> tm) -> tm.
        mark : tm -> nat -> type.  size : tm -> nat -> type.
        - : size (lam F) K <- {x} mark x N -> size x z -> size (F x) K.
        %block var : some {N:nat} block {x:tm} {m:mark x N} {u:size x z}.
        %worlds (var) (mark _ _) (size _ _).
        %unique (mark +M +N) (size +M -1K).";
    let mut client = Client::start(&[], Value::Null);
    assert_eq!(client.open("a.elf", text), [0; 0]);
    client.awaits_codes("a.elf", &["unverified"]);
}

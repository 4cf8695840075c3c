//! `lf lsp`.

use serde_json::{Value, json};

use crate::client::{Client, at};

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

fn column(items: &[Value], key: &str) -> Vec<String> {
    items.iter().map(|item| item[key].as_str().unwrap_or_default().into()).collect()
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
    assert_eq!(column(&client.diagnostics("sub/plus.elf", None), "code"), ["undeclared-name"]);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri("é.elf")}}));
    assert_eq!(client.diagnostics("sub/plus.elf", None), [0; 0]);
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
    assert_eq!(shown("%mode |plus"), "plus : nat -> nat -> nat -> type");
    assert_eq!(shown("(s |z) z"), "z : nat");
    assert_eq!(shown("|z : type"), "z : type");
    let instance = "% here\nplus/z : plus z (?N d) (?N d)\n% in scope\nd : plus (s z) z ?X";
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
fn settings_are_the_flags_and_a_wrong_one_is_named() {
    let text = "a : type. %mode a. %worlds () (a). %trustme %total {} (a).";
    let mut client = Client::start(&[], json!({"unsafe": true}));
    assert!(!column(&client.open("a.elf", text), "code").contains(&"needs-unsafe".into()));
    let configure = |client: &mut Client, lf: Value| {
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"lf": lf}}));
    };
    configure(&mut client, json!({"unsafe": false}));
    assert!(column(&client.diagnostics("a.elf", None), "code").contains(&"needs-unsafe".into()));
    configure(&mut client, json!({"maxInput": 8}));
    assert_eq!(column(&client.diagnostics("a.elf", None), "code"), ["input-limit"]);
    configure(&mut client, json!({"maxWrok": 1}));
    assert!(client.awaits(|it| it["type"] == 1)["message"].as_str().unwrap().contains("`maxWrok`"));
}

#[test]
fn an_endless_check_gives_way_to_requests_and_edits() {
    let text = "a : type. - : a <- a. b : type.\n%solve _ : a.";
    let mut client = Client::start(&[], json!({"maxSearch": "1000T", "maxWork": "1000T"}));
    client.open_only("a.elf", text);
    assert_eq!(client.ask("hover", "a.elf", at(text, "|b :"))["contents"]["value"], "b : type");
    assert_eq!(column(&client.change("a.elf", Value::Null, "a : b."), "code"), ["undeclared-name"]);
}

#[test]
fn bad_messages_are_answered_and_the_exit_status_is_the_protocols() {
    let mut client = project();
    assert_eq!(client.request("textDocument/unheardOf", json!({})), Err(-32601));
    assert_eq!(client.request("textDocument/hover", json!({"position": 3})), Err(-32602));
    client.notify("textDocument/didOpen", json!({}));
    assert_eq!(client.ask("hover", "unopened.elf", at("a", "|a")), Value::Null);
    client.open_only("a.elf", "\u{feff}a : type.");
    assert_eq!(client.ask("hover", "a.elf", json!({"line": 9, "character": 9})), Value::Null);
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(client.request("shutdown", Value::Null), Err(-32600));
    assert_eq!(client.exit(), Some(0));
    assert_eq!(project().exit(), Some(1));
}

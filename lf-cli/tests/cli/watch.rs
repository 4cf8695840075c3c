//! `lf check --watch`.

use std::fs;

use crate::folder::{Folder, PATIENCE, Running, lines};

#[test]
fn each_kind_of_change_to_a_listed_file_is_checked() {
    let folder = Folder::with(&[("sources.cfg", "a.elf\n"), ("a.elf", "a : type.")]);
    let mut watch = Running(folder.start(&["check", "--watch", "."]));
    let summaries = lines(watch.0.stdout.take().unwrap());
    let save = |name, text| {
        folder.write("swap", text);
        fs::rename(folder.path("swap"), folder.path(name)).unwrap();
    };
    let awaits = |start| while !summaries.recv_timeout(PATIENCE).expect(start).starts_with(start) {};

    awaits("accepted: 1 declaration");
    folder.write("a.elf", "a : type. b : a.");
    awaits("accepted: 2 declarations");
    save("a.elf", "a : type. b : c.");
    awaits("rejected");
    save("a.elf", "a : type. b : a.");
    awaits("accepted: 2 declarations");
    save("sources.cfg", "a.elf\nlater.elf\n");
    awaits("failed");
    save("later.elf", "c : a.");
    awaits("accepted: 3 declarations");
    fs::remove_file(folder.path("a.elf")).unwrap();
    awaits("failed");
}

#[test]
fn standard_input_cannot_be_watched() {
    assert_eq!(Folder::with(&[]).run(&["check", "--watch", "-"], "").status, 2);
}

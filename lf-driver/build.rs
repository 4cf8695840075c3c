//! Lists the pages in `explain/`, so that adding a file adds a page.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=explain");
    let mut codes = Vec::new();
    for entry in fs::read_dir("explain")? {
        codes.extend(entry?.file_name().to_str().and_then(|name| name.strip_suffix(".md")).map(str::to_owned));
    }
    codes.sort();
    let page =
        |code| format!(r#"("{code}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/explain/{code}.md"))),"#);
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    fs::write(Path::new(&out).join("pages.rs"), format!("&[{}]", codes.iter().map(page).collect::<String>()))
}

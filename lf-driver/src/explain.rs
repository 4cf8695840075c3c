//! The explanation of each message code.
//!
//! A page is `explain/CODE.md`: a `# title`, prose, and fenced examples. A fence's opening line gives the example's
//! extension, `wrong` or `right`, and any flags of `lf check` that it needs. Where one checked file cannot show the
//! code, the page has shell sessions as the manual does.

const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

/// The page of one code.
#[derive(Clone, Copy, Debug)]
pub struct Explanation {
    /// The code.
    pub code: &'static str,
    page: &'static str,
}

/// An input that has the mistake, or its repair.
#[derive(Clone, Copy, Debug)]
pub struct Example {
    /// The extension of its file.
    pub extension: &'static str,
    /// Whether it gives a message of the page's code.
    pub is_wrong: bool,
    /// The flags that it is checked with.
    pub flags: &'static str,
    /// The text of its file.
    pub text: &'static str,
}

impl Example {
    /// Reads what lies between two fence marks.
    fn parse(fenced: &'static str) -> Option<Example> {
        let (opening, text) = fenced.split_once('\n')?;
        let mut words = opening.splitn(3, ' ');
        let (extension, role) = (words.next()?, words.next().filter(|role| ["wrong", "right"].contains(role))?);
        Some(Example { extension, is_wrong: role == "wrong", flags: words.next().unwrap_or_default(), text })
    }
}

impl Explanation {
    /// Every page, in the order of the codes.
    pub fn all() -> impl Iterator<Item = Explanation> {
        PAGES.iter().map(|&(code, page)| Explanation { code, page })
    }

    /// The page whose code is most like `code`, if any is near.
    pub fn nearest(code: &str) -> Option<Explanation> {
        let scored = Self::all().map(|page| (strsim::normalized_damerau_levenshtein(code, page.code), page));
        let near = scored.filter(|(likeness, page)| *likeness > 0.6 || page.code.contains(code));
        near.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, page)| page)
    }

    /// What the code means, in a line.
    pub fn title(self) -> &'static str {
        self.page.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// Its examples, in order.
    pub fn examples(self) -> impl Iterator<Item = Example> {
        self.page.split("```").skip(1).step_by(2).filter_map(Example::parse)
    }

    /// The page as plain text.
    pub fn text(self) -> String {
        let mut text = format!("{}: {}\n", self.code, self.title());
        let body = self.page.split_once('\n').unwrap_or_default().1;
        for (index, part) in body.split("```").enumerate() {
            if index % 2 == 0 {
                text.extend(Some(part.trim()).filter(|prose| !prose.is_empty()).map(|prose| format!("\n{prose}\n")));
                continue;
            }
            if let Some(Example { extension, is_wrong, flags, .. }) = Example::parse(part) {
                let role = if is_wrong { "Wrong" } else { "Repaired" };
                let with = if flags.is_empty() { "" } else { ", with " };
                text += &format!("\n{role} (.{extension}{with}{flags}):\n");
            }
            let name = part.lines().next().and_then(|opening| opening.split_once("file="));
            text.extend(name.map(|(_, name)| format!("\n{name}:\n")));
            text.push('\n');
            text.extend(part.lines().skip(1).map(|line| format!("    {line}").trim_end().to_owned() + "\n"));
        }
        text
    }
}

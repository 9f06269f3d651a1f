//! The function reference, made from the declarations.

use crate::eval::LibraryEntry;
use crate::{assist, builtins};

const INTRODUCTION: &str = "# Function reference

`ser reference` writes this page from the functions' declarations. In the REPL, `?name` shows one entry and
`??word` searches them. A parameter marked `?` may be left out, `...` stands for any number of arguments, and the
names after a `;` are options, given as `name = value`.

| topic | names |
|---|---|
";

pub fn markdown() -> String {
    // The Maple and Maxima modules are described in the porting guide.
    let mut entries = builtins::library().entries();
    entries.retain(assist::is_general);
    let topics = LibraryEntry::by_topic(entries.iter());
    let mut page = INTRODUCTION.to_owned();
    for (title, members) in &topics {
        let links: Vec<_> =
            members.iter().map(|entry| format!("[`{}`](#{})", entry.name, entry.name.to_lowercase())).collect();
        page += &format!("| {title} | {} |\n", links.join(" "));
    }
    for (title, members) in &topics {
        page += &format!("\n## {title}\n");
        page.extend(members.iter().map(|entry| section(entry)));
    }
    page
}

fn section(entry: &LibraryEntry) -> String {
    let LibraryEntry { name, signature, doc, example, .. } = entry;
    let needs = entry.needs.map_or(String::new(), |module| format!("use {module}\n"));
    let example = if example.is_empty() { String::new() } else { format!("\n```ser\n{needs}{example}\n```\n") };
    format!("\n### {name}\n\n`{signature}`\n\n{doc}\n{example}")
}

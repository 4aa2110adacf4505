//! `MPC.cfg`, and the `base.cfg` that says which of them holds in a directory.

use crate::Language;
use crate::files::Files;
use crate::syntax::{Line, Lines};
use crate::text::{comma_list, is_word_character};
use std::collections::BTreeMap;
use xcpp_source::Result;
use xcpp_tree::{Disk, Location};

const SETTINGS: [&str; 7] = [
    "command_line",
    "default_type",
    "dynamic_types",
    "includes",
    "logging",
    "main_functions",
    "verbose_ordering",
];

/// The `MPC.cfg` that the `base.cfg` of the installation at `root` gives the directory `start`.
pub(crate) fn for_code_base(files: &Files, root: &str, start: &str) -> Result<Option<Location>> {
    let list = files.locate(root, "config/base.cfg");
    if !files.is_file(&list) {
        return Ok(None);
    }
    let mut fitting = Vec::new();
    for line in Lines::new(&files.tree.read(&list)?) {
        let (code_base, directory) = sides(&line, files.tree.disk())?;
        // MPC compares text, so `/src/a` also covers `/src/ab`.
        if !code_base.is_empty() && start.starts_with(&code_base.replace('\\', "/")) {
            let file = files.locate(start, &format!("{directory}/MPC.cfg"));
            if files.is_file(&file) {
                fitting.push((code_base.len(), file));
            }
        }
    }
    let longest = fitting.into_iter().max_by_key(|(length, _)| *length);
    Ok(longest.map(|(_, file)| file))
}

/// The settings of an `MPC.cfg`, by their names in lower case.
pub(crate) fn read(files: &Files, file: &Location) -> Result<BTreeMap<String, String>> {
    let mut settings = BTreeMap::new();
    for line in Lines::new(&files.tree.read(file)?) {
        let (name, value) = sides(&line, files.tree.disk())?;
        let name = name.to_ascii_lowercase();
        if !SETTINGS.contains(&name.as_str()) {
            let error = line.error(format!("unknown setting `{name}`"));
            return Err(error.suggest(&name, SETTINGS));
        }
        if name == "main_functions" {
            let functions = comma_list(&value).into_iter();
            for (language, _) in functions.filter_map(|function| function.split_once(':')) {
                Language::named(language).map_err(|error| error.at(&line.place))?;
            }
        }
        settings.insert(name, value);
    }
    Ok(settings)
}

/// What is left and right of the `=`, with variables replaced.
fn sides(line: &Line, disk: &Disk) -> Result<(String, String)> {
    let sides = line.text.split_once('=');
    let (left, right) = sides.ok_or_else(|| line.unexpected("`NAME = VALUE`"))?;
    let expand = |text| {
        with_variables(text, |name| disk.env(name))
            .trim()
            .to_owned()
    };
    Ok((expand(left), expand(right)))
}

/// Replaces `$NAME`, in which parentheses may stand anywhere. If the variable of a `$?NAME` is not
/// set, the rest of that word goes too.
fn with_variables(text: &str, value_of: impl Fn(&str) -> Option<String>) -> String {
    let mut pieces = text.split('$');
    let mut result = pieces.next().unwrap_or("").to_owned();
    while let Some(piece) = pieces.next() {
        let Some(reference) = Reference::at_start_of(piece) else {
            result.extend(["$", piece]);
            continue;
        };
        match value_of(&reference.name) {
            Some(value) => result.extend([&value, reference.rest]),
            None if reference.guards_its_word => {
                let mut onward = std::iter::once(reference.rest).chain(&mut pieces);
                result
                    .extend(onward.find_map(|text| Some(&text[text.find(char::is_whitespace)?..])));
            }
            None => result.push_str(reference.rest),
        }
    }
    result
}

/// What follows a `$`, up to the next one.
struct Reference<'a> {
    name: String,
    guards_its_word: bool,
    rest: &'a str,
}

impl<'a> Reference<'a> {
    fn at_start_of(piece: &'a str) -> Option<Self> {
        let guarded = piece.strip_prefix('?');
        let text = guarded.unwrap_or(piece);
        let rest = text.trim_start_matches(|c| is_word_character(c) || c == '(' || c == ')');
        let written = &text[..text.len() - rest.len()];
        (!written.is_empty()).then(|| Self {
            name: written.matches(is_word_character).collect(),
            guards_its_word: guarded.is_some(),
            rest,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_have_three_spellings() {
        let expand = |text| with_variables(text, |name| (name == "V").then(|| "$v".to_owned()));
        assert_eq!(expand("$V/a $(V)/b $?V/c $?(V)/d"), "$v/a $v/b $v/c $v/d");
        assert_eq!(expand("x$W/a, x$?W/b, c"), "x/a, x c");
        assert_eq!(expand("x$.y$? $"), "x$.y$? $");
    }
}

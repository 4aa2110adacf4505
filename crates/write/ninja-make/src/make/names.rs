//! How a makefile spells the names of files.

use xcpp_source::{Diagnostic, Result};

/// Where in a makefile a name stands. Each place has its own special characters.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Target,
    Prerequisite,
    /// In `include` or `$(wildcard)`.
    Lookup,
}

/// For a path from the build directory. Sources are outside it, or linked in a merged tree.
fn is_source(path: &str) -> bool {
    xcpp_tree::paths::is_absolute(path) || xcpp_model::Layout::is_in_merged_tree(path)
}

/// `None` for what Make cannot name.
fn escaped(path: &str, position: Position) -> Option<String> {
    if path.contains(['\n', '\r', '\t', '\\', '|']) || (path.ends_with(')') && path.contains('(')) {
        return None;
    }
    let is_in_rule = position != Position::Lookup;
    let mut text = String::with_capacity(path.len());
    for character in path.chars() {
        match character {
            '$' => text.push_str("$$"),
            '=' => text.push_str("$(EQUALS)"),
            ';' if is_in_rule => text.push_str("\\$(SEMICOLON)"),
            ' ' | '#' => text.extend(['\\', character]),
            ':' if is_in_rule => text.push_str("\\:"),
            '%' if position == Position::Target => text.push_str("\\%"),
            // Make undoes the escape of a wildcard only if the file exists.
            '[' | '*' | '?' if !is_in_rule || is_source(path) => text.extend(['\\', character]),
            _ => text.push(character),
        }
    }
    Some(text)
}

/// The paths, with spaces between them.
pub fn names<'a>(paths: impl IntoIterator<Item = &'a str>, position: Position) -> Result<String> {
    let name = |path| {
        escaped(path, position).ok_or_else(|| {
            Diagnostic::error(format!("Make cannot express the name `{path}`"))
                .note("it has no escape for `|`, `\\`, a tab, a line break or a final `(...)`")
        })
    };
    let names = paths.into_iter().map(name).collect::<Result<Vec<_>>>()?;
    Ok(names.join(" "))
}

/// Rules by which `target` depends on files that may vanish.
pub fn optional_prerequisites<'a>(
    target: &str,
    files: impl Iterator<Item = &'a str> + Clone,
) -> String {
    let spelled = |position| Vec::from_iter(files.clone().flat_map(|file| escaped(file, position)));
    let (needed, vanishing) = (spelled(Position::Prerequisite), spelled(Position::Target));
    let rules: String = vanishing.iter().map(|file| format!("{file} :\n")).collect();
    format!("{target} : {}\n{rules}", needed.join(" "))
}

/// Compilers escape too little for Make, so each step has xcpp rewrite its list of headers.
pub fn dependency_rules(target: &str, files: &[String]) -> String {
    let target = escaped(target, Position::Target).unwrap_or_default();
    let is_unnameable = files
        .iter()
        .any(|file| escaped(file, Position::Target).is_none());
    let always = if is_unnameable {
        format!("{target} : FORCE\n")
    } else {
        String::new()
    };
    optional_prerequisites(&target, files.iter().map(String::as_str)) + &always
}

//! How MPC splits values into words and takes file names apart. All of it is purely textual.

mod stars;
mod words;

pub(crate) use stars::fill_stars;
pub use words::words;

pub fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_word_character)
}

/// The leading letters, digits and underscores, and the rest.
pub fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !is_word_character(c)).unwrap_or(text.len()))
}

pub(crate) fn has_space(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_whitespace())
}

/// The parts of a comma-separated list, trimmed, without the empty ones at its end.
pub fn comma_list(text: &str) -> Vec<&str> {
    let mut parts: Vec<_> = text.split(',').map(str::trim).collect();
    while parts.last() == Some(&"") {
        parts.pop();
    }
    parts
}

pub(crate) fn strip_pair(text: &str, quote: char) -> &str {
    let inside = text.strip_prefix(quote).and_then(|t| t.strip_suffix(quote));
    inside.unwrap_or(text)
}

/// What follows the last `/`.
pub fn base_name(path: &str) -> &str {
    path.rfind('/').map_or(path, |at| &path[at + 1..])
}

/// What comes before the last name, as `dirname` has it.
pub fn directory_name(path: &str) -> &str {
    match path.trim_end_matches('/').rsplit_once('/') {
        Some((directory, _)) if !directory.trim_end_matches('/').is_empty() => {
            directory.trim_end_matches('/')
        }
        _ if path.starts_with('/') => "/",
        _ => ".",
    }
}

/// Splits before the last dot that has something after it, even if that includes a `/`.
pub fn split_extension(path: &str) -> (&str, &str) {
    match path.rfind('.') {
        Some(at) if at + 1 < path.len() => path.split_at(at),
        _ => (path, ""),
    }
}

/// `directory/name`, or the bare name if the directory is `.`.
pub fn join(directory: &str, name: &str) -> String {
    match directory {
        "." => name.to_owned(),
        _ => [directory, "/", name].concat(),
    }
}

/// Whether the path starts with neither a root nor a `$(VARIABLE)`.
pub fn is_relative(path: &str) -> bool {
    let after_variable = path.strip_prefix("$(").map(split_word);
    let is_variable =
        after_variable.is_some_and(|(n, rest)| !n.is_empty() && rest.starts_with(')'));
    !is_variable && !xcpp_tree::paths::is_absolute(path)
}

/// Replaces the characters that MPC keeps out of the names of projects and generated files.
pub fn file_safe(name: &str) -> String {
    name.replace(|c: char| c == '-' || c.is_ascii_whitespace(), "_")
}

/// A name that files are called by has to be UTF-8, so its other bytes count as Windows-1252.
pub(crate) fn as_unicode(name: &str) -> String {
    match xcpp_source::restore_bytes(name) {
        bytes if *bytes == *name.as_bytes() => name.to_owned(),
        bytes => xcpp_source::decode(bytes.into_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directory_names() {
        for (path, directory) in [("a", "."), ("a//b/", "a"), ("/a", "/"), ("", ".")] {
            assert_eq!(directory_name(path), directory);
        }
    }
}

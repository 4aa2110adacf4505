//! How MPC splits values into words and takes file names apart. All of it is purely textual.

use std::borrow::Cow;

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

/// Each escape that protects a character from [`words`], a control character that stands in for it
/// meanwhile, and what it ends up as. The order decides between overlapping escapes.
const WORD_ESCAPES: [(&str, &str, &str); 6] = [
    ("\\\\\"", "\x01", "\\\""),
    ("\\'", "\x02", "'"),
    ("\\ ", "\x03", " "),
    ("\\\t", "\x04", "\t"),
    ("\\\"", "\x05", "\""),
    ("\\\\", "\x06", "\\"),
];

/// Splits at white space. Quoted text is a word of its own, even if it touches other text.
pub fn words(text: &str) -> Vec<Cow<'_, str>> {
    let is_escape = |pair: &[u8]| pair[0] == b'\\' && b"\\\"' \t".contains(&pair[1]);
    if !text.contains('\\') || !text.as_bytes().windows(2).any(is_escape) {
        return split_quoted(text).into_iter().map(Cow::Borrowed).collect();
    }
    let hide = |text: String, &(escape, mark, _): &_| text.replace(escape, mark);
    let restore = |text: String, &(_, mark, meaning): &_| text.replace(mark, meaning);
    let hidden = WORD_ESCAPES.iter().fold(text.to_owned(), hide);
    let restored = |word: &str| WORD_ESCAPES.iter().fold(word.to_owned(), restore).into();
    split_quoted(&hidden).into_iter().map(restored).collect()
}

fn split_quoted(text: &str) -> Vec<&str> {
    let bytes = text.as_bytes();
    let mut words = Vec::new();
    let (mut start, mut at) = (0, 0);
    let mut push = |range: std::ops::Range<usize>| {
        if !range.is_empty() {
            words.push(strip_pair(strip_pair(&text[range], '"'), '\''));
        }
    };
    while let Some(&byte) = bytes.get(at) {
        if byte.is_ascii_whitespace() {
            push(start..at);
            start = at + 1;
        } else if matches!(byte, b'"' | b'\'')
            && let Some(length @ 1..) = memchr::memchr(byte, &bytes[at + 1..])
        {
            push(start..at);
            push(at..at + length + 2);
            at += length + 1;
            start = at + 1;
        }
        at += 1;
    }
    push(start..at);
    words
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

/// Puts `default` for each `*` in a list of names. If a name then has a capitalized word, its other
/// words are capitalized too.
pub(crate) fn fill_stars(names: &str, default: &str) -> String {
    let fill = |name: &Cow<str>| {
        if !name.contains('*') {
            return name.to_string();
        }
        let mut name = match name.strip_prefix('*') {
            Some(rest) => format!("{default}_{rest}"),
            None => name.to_string(),
        };
        if let Some(rest) = name.strip_suffix('*') {
            name = format!("{rest}_{default}");
        }
        name = name.replace('*', &format!("_{default}_"));
        let name = name.strip_suffix('_').unwrap_or(&name);
        capitalize_alike(name.replace("_ ", " ").replace(" _", " "))
    };
    let filled: Vec<_> = match has_space(names) {
        true => words(names).iter().map(fill).collect(),
        false => vec![fill(&names.into())],
    };
    filled.join(" ")
}

fn capitalize_alike(name: String) -> String {
    let continues = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_';
    let mut pairs = name.as_bytes().windows(2);
    if !pairs.any(|pair| pair[0].is_ascii_uppercase() && continues(pair[1])) {
        return name;
    }
    let capitalize = |word: &str| {
        let mut word = word.to_owned();
        if word.len() > 1 && word.is_char_boundary(1) {
            word[..1].make_ascii_uppercase();
        }
        word
    };
    let words: Vec<_> = name.split('_').map(capitalize).collect();
    words.join("_")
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
    fn quotes_and_escapes_keep_words_together() {
        assert_eq!(words(r#" a "b c" 'd e'  "" "#), ["a", "b c", "d e", ""]);
        assert_eq!(words(r#"-DX="a b" it's"#), ["-DX=", "a b", "it's"]);
        assert_eq!(words(r#"a\ b \"c\" d\\e"#), ["a b", "\"c\"", r"d\e"]);
    }

    #[test]
    fn stars_take_the_default_name_and_its_capitals() {
        assert_eq!(fill_stars("*client", "example"), "example_client");
        assert_eq!(fill_stars("*client", "Example"), "Example_Client");
        assert_eq!(fill_stars("a*b * lib*", "x"), "a_x_b x lib_x");
    }

    #[test]
    fn directory_names() {
        for (path, directory) in [("a", "."), ("a//b/", "a"), ("/a", "/"), ("", ".")] {
            assert_eq!(directory_name(path), directory);
        }
    }
}

//! `$(NAME)` as other tools write it.

/// The text before the first `$(NAME)`, its name, and the text after it.
pub(super) fn next_reference(text: &str) -> Option<(&str, &str, &str)> {
    let mut starts = text.match_indices("$(").map(|(start, _)| start);
    let start = starts.find(|start| !text[start + 2..].starts_with(')'))?;
    let (name, after) = text[start + 2..].split_once(')')?;
    Some((&text[..start], name, after))
}

fn enclosed(mut text: &str, opening: &str, closing: &str) -> String {
    let mut result = String::with_capacity(text.len());
    while let Some((before, name, after)) = next_reference(text) {
        result.extend([before, opening, name, closing]);
        text = after;
    }
    result + text
}

/// For a POSIX shell or CMake.
pub(super) fn with_braces(text: &str) -> String {
    enclosed(text, "${", "}")
}

pub(super) fn with_bare_names(text: &str) -> String {
    enclosed(text, "", "")
}

/// For `cmd.exe`. A path that starts with a reference gets backslashes too.
pub(super) fn with_percent_signs(mut text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    while let Some((before, name, after)) = next_reference(text) {
        let end = after.find(|c: char| c == '$' || c.is_ascii_whitespace());
        let (path, rest) = after.split_at(end.unwrap_or(after.len()));
        result.extend([before, "%", name, "%", &path.replace('/', "\\")]);
        text = rest;
    }
    result + text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shell_gets_its_own_spelling() {
        let text = "a/b $(Y)$(Z)/g$i/j $() $(a b)/k $(open";
        assert_eq!(with_braces(text), "a/b ${Y}${Z}/g$i/j $() ${a b}/k $(open");
        assert_eq!(
            with_percent_signs(text),
            r"a/b %Y%%Z%\g$i/j $() %a b%\k $(open"
        );
    }
}

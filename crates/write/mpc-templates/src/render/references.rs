//! `$(NAME)` and quoted strings in the values that a template reads.

use super::{Renderer, Value};

impl<'a> Renderer<'a> {
    /// The value with its references replaced, and with each series of quoted strings made words.
    pub(super) fn resolved(&mut self, value: Value<'a>) -> Value<'a> {
        let is_plain = |text: &str| !text.starts_with('"') && !text.contains('$');
        match value {
            Value::Text(text) if is_plain(text) => value,
            Value::List(words) if words.iter().all(|word| is_plain(word)) => value,
            Value::Text(text) => {
                let text = self.expanded(text);
                quoted_series(text).map_or(Value::Text(text), |words| Value::List(self.list(words)))
            }
            Value::List(words) => {
                let mut result = Vec::with_capacity(words.len());
                for word in words {
                    let word = self.expanded(word);
                    match quoted_series(word) {
                        Some(words) => result.extend(words),
                        None => result.push(word),
                    }
                }
                Value::List(self.list(result))
            }
        }
    }

    pub(super) fn expanded(&mut self, text: &'a str) -> &'a str {
        if !text.contains('$') {
            return text;
        }
        if let Some(known) = self.variables.expansions.get(text) {
            return known;
        }
        let expanded = self
            .project
            .expand_with(text, &|name| self.referenced(name));
        let expanded = self.keep_cow(expanded);
        self.variables.expansions.insert(text, expanded);
        expanded
    }

    /// A reference sees the template input and the edits, but not the values of scopes or loops.
    fn referenced(&self, name: &str) -> Option<String> {
        let name = name.to_ascii_lowercase();
        let edits = self.in_force(self.edits.of_variable(&name));
        let value = match self.inputs.value(&name) {
            Some(words) => self.edited(edits, Value::List(words))?,
            None => self.made_by(edits)?,
        };
        let words = self.split(value);
        (!words.is_empty()).then(|| words.join(" "))
    }
}

/// The strings of a text such as `"a b" "c"`: two or more, none empty, with only space between.
fn quoted_series(mut text: &str) -> Option<Vec<&str>> {
    let mut strings = Vec::new();
    loop {
        let (string, rest) = text.strip_prefix('"')?.split_once('"')?;
        strings.push(Some(string).filter(|string| !string.is_empty())?);
        if rest.is_empty() {
            return (strings.len() > 1).then_some(strings);
        }
        text = rest.strip_prefix([' ', '\t'])?.trim_ascii_start();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_series_of_quoted_strings_is_split() {
        assert_eq!(quoted_series(r#""a b"  "c""#), Some(vec!["a b", "c"]));
        for text in [r#""a b""#, r#""a b" c"#, r#""a""b""#, r#""a" "" "b""#] {
            assert_eq!(quoted_series(text), None, "{text}");
        }
    }
}

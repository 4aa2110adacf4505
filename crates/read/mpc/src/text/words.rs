//! Splitting a value into words. This is not a shell's syntax: a quoted stretch is always a word of
//! its own, a quote without a partner is text, and a backslash cannot be kept from escaping.

use std::borrow::Cow;
use std::ops::Range;

/// The words of a value. Quotes and backslashes can keep white space within a word.
pub fn words(text: &str) -> Vec<Cow<'_, str>> {
    let bytes = text.as_bytes();
    if memchr::memchr3(b'"', b'\'', b'\\', bytes).is_none() {
        return text.split_ascii_whitespace().map(Cow::Borrowed).collect();
    }
    let mut words = Vec::new();
    let mut add = |range: Range<usize>| {
        if !range.is_empty() {
            words.push(unescaped(unquoted(unquoted(&text[range], '"'), '\'')));
        }
    };
    let (mut start, mut at) = (0, 0);
    while at < bytes.len() {
        if let Some(end) = quotation_end(bytes, at) {
            add(start..at);
            add(at..end);
            (start, at) = (end, end);
        } else if bytes[at].is_ascii_whitespace() && !is_escaped(bytes, at) {
            add(start..at);
            (start, at) = (at + 1, at + 1);
        } else {
            at += 1;
        }
    }
    add(start..text.len());
    words
}

fn is_escaped(bytes: &[u8], at: usize) -> bool {
    matches!(bytes[at], b'"' | b'\'' | b' ' | b'\t') && bytes[..at].ends_with(b"\\")
}

/// Where the quoted stretch that opens at `start` ends, if one does and it is not empty.
fn quotation_end(bytes: &[u8], start: usize) -> Option<usize> {
    let quote = bytes[start];
    if !matches!(quote, b'"' | b'\'') || is_escaped(bytes, start) {
        return None;
    }
    let closing = (start + 1..bytes.len()).find(|&at| bytes[at] == quote && !is_escaped(bytes, at));
    closing.filter(|&at| at > start + 1).map(|at| at + 1)
}

fn unquoted(word: &str, quote: char) -> &str {
    let inside = word.strip_prefix(quote).and_then(|w| w.strip_suffix(quote));
    inside.filter(|w| !w.ends_with('\\')).unwrap_or(word)
}

/// Halves each run of backslashes, rounding up, after the last has been spent on an escape.
fn unescaped(word: &str) -> Cow<'_, str> {
    let mut result = String::new();
    let (mut copied, mut at) = (0, 0);
    while let Some(offset) = word[at..].find('\\') {
        let start = at + offset;
        let after = word[start..].trim_start_matches('\\');
        at = word.len() - after.len();
        let kept = match (at - start, after.bytes().next()) {
            (count, Some(b'\'' | b' ' | b'\t')) | (count @ 1, Some(b'"')) => count / 2,
            (count, _) => count.div_ceil(2),
        };
        if start + kept < at {
            result.push_str(&word[copied..start + kept]);
            copied = at;
        }
    }
    if copied == 0 {
        return Cow::Borrowed(word);
    }
    Cow::Owned(result + &word[copied..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn quotes_and_escapes_keep_words_together() {
        assert_eq!(words(r#" a "b c" 'd e'  "" "#), ["a", "b c", "d e", ""]);
        assert_eq!(words(r#"-DX="a b" it's"#), ["-DX=", "a b", "it's"]);
        assert_eq!(words(r#"a\ b \"c\" d\\e"#), ["a b", "\"c\"", r"d\e"]);
    }

    #[test]
    fn empty_quotes_open_nothing() {
        assert_eq!(words(r#"a""b"#), [r#"a""b"#]);
        assert_eq!(words(r#""" """#), ["\"", " ", "\""]);
        assert_eq!(words(r#""'a'""#), ["a"]);
    }

    #[test]
    fn the_last_backslash_of_a_run_escapes() {
        assert_eq!(words(r"a\\ b c\\\ d"), [r"a\ b", r"c\ d"]);
        assert_eq!(words(r#"\\\"a b"#), [r#"\\"a"#, "b"]);
        assert_eq!(words("a\\\nb"), ["a\\", "b"]);
        assert!(matches!(words(r"c:\dir")[..], [Cow::Borrowed(r"c:\dir")]));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn escaped_words_come_back(list in prop::collection::vec("[aé \t\"']{1,6}", 0..5)) {
            let escape = |word: &String| {
                let special = [" ", "\t", "\"", "'"].iter();
                special.fold(word.clone(), |word, c| word.replace(c, &format!("\\{c}")))
            };
            let text = Vec::from_iter(list.iter().map(escape)).join(" ");
            prop_assert_eq!(words(&text), list);
        }
    }
}

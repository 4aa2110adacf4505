//! Shell patterns with `*`, `?`, `[...]` and `{a,b}`.

use crate::files::Files;
use crate::target::compare_ignoring_case;
use crate::text::words;
use xcpp_source::{Diagnostic, Result};

/// How many patterns the braces of one pattern may stand for.
const MAX_ALTERNATIVES: usize = 4096;
/// How many paths one component of a pattern may match. Each `*/..` multiplies them.
const MAX_PATHS: usize = 500_000;

pub(crate) fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?', '[', ']'])
}

/// The paths that match any of the space-separated patterns. Those of each pattern are in
/// alphabetical order, and one without wildcards stands for itself.
pub(crate) fn expand(files: &Files, directory: &str, patterns: &str) -> Result<Vec<String>> {
    let mut found = Vec::new();
    for pattern in words(patterns).iter().flat_map(|word| alternatives(word)) {
        if !is_pattern(&pattern) {
            found.push(pattern);
            continue;
        }
        let mut matching = expand_one(files, directory, &pattern)?;
        matching.sort_by(|a, b| compare_ignoring_case(a, b).then_with(|| a.cmp(b)));
        found.extend(matching);
    }
    Ok(found)
}

fn alternatives(pattern: &str) -> Vec<String> {
    let mut done = Vec::new();
    let mut pending = vec![pattern.to_owned()];
    while let Some(pattern) = pending.pop() {
        let braces = pattern.split_once('}').and_then(|(left, after)| {
            let (before, inside) = left.rsplit_once('{')?;
            Some((before, inside, after))
        });
        match braces.filter(|_| done.len() + pending.len() < MAX_ALTERNATIVES) {
            Some((before, inside, after)) => {
                pending.extend(inside.rsplit(',').map(|one| [before, one, after].concat()));
            }
            None => done.push(pattern),
        }
    }
    done
}

fn expand_one(files: &Files, directory: &str, pattern: &str) -> Result<Vec<String>> {
    let mut paths = vec![String::new()];
    for segment in pattern.split_inclusive('/') {
        let name = segment.trim_end_matches('/');
        let slash = &segment[name.len()..];
        if !is_pattern(name) {
            paths.iter_mut().for_each(|path| path.push_str(segment));
            paths.retain(|path| files.exists(directory, path));
            continue;
        }
        let children = |path: &String| {
            let mut items = files.list(&files.locate(directory, path));
            items.retain(|item| {
                let is_visible = !item.name.starts_with('.') || name.starts_with('.');
                is_visible && (slash.is_empty() || item.is_directory) && matches(name, &item.name)
            });
            Vec::from_iter(items.iter().map(|item| [path, &*item.name, slash].concat()))
        };
        paths = paths
            .iter()
            .flat_map(children)
            .take(MAX_PATHS + 1)
            .collect();
        if paths.len() > MAX_PATHS {
            return Err(Diagnostic::error(format!(
                "`{pattern}` leads to more than {MAX_PATHS} paths"
            )));
        }
    }
    Ok(paths)
}

/// Whether all of `text` matches. `/` and `.` are ordinary characters here.
pub(crate) fn matches(mut pattern: &str, mut text: &str) -> bool {
    let mut retry = None;
    loop {
        if let Some(rest) = pattern.strip_prefix('*') {
            pattern = rest;
            retry = Some((pattern, text));
            continue;
        }
        let Some(next) = text.chars().next() else {
            return pattern.is_empty();
        };
        if let Some(rest) = match_one(pattern, next) {
            (pattern, text) = (rest, &text[next.len_utf8()..]);
            continue;
        }
        let Some((after_star, from)) = retry else {
            return false;
        };
        let mut from = from.chars();
        from.next();
        (pattern, text) = (after_star, from.as_str());
        retry = Some((pattern, text));
    }
}

/// The rest of the pattern, if its first element matches the character.
fn match_one(pattern: &str, wanted: char) -> Option<&str> {
    let class = pattern.strip_prefix('[').and_then(|p| p.split_once(']'));
    let Some((class, rest)) = class else {
        return pattern.strip_prefix([wanted, '?']);
    };
    let members: Vec<char> = class.strip_prefix('!').unwrap_or(class).chars().collect();
    let (mut members, mut is_member) = (&members[..], false);
    while let [low, '-', high, more @ ..] | [low @ high, more @ ..] = members {
        is_member |= (*low..=*high).contains(&wanted);
        members = more;
    }
    (is_member != class.starts_with('!')).then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn classes_and_braces() {
        assert!(matches("[a-c]*[!x].cpp", "bay.cpp"));
        assert!(!matches("[a-c]*[!x].cpp", "bax.cpp"));
        assert_eq!(alternatives("{a,b}.{c,h}"), ["a.c", "a.h", "b.c", "b.h"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn agrees_with_plain_wildcards(pattern in "[ab*?]{0,6}", text in "[abé]{0,6}") {
            prop_assert_eq!(matches(&pattern, &text), xcpp_tree::wildcard_match(&pattern, &text));
        }
    }
}

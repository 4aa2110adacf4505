//! Guesses at what the user meant.

/// The candidate that `name` is most likely a misspelling of, if any is close.
pub fn nearest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    // Edit distance is quadratic, and nothing this long is a typing slip.
    if name.len() > 512 {
        return None;
    }
    let wanted = name.to_lowercase();
    let tolerance = (wanted.chars().count() / 3).max(1);
    candidates
        .into_iter()
        .filter(|candidate| {
            let candidate = candidate.as_ref();
            candidate != name && candidate.len().abs_diff(name.len()) <= tolerance * 4
        })
        .map(|candidate| {
            let distance = strsim::osa_distance(&wanted, &candidate.as_ref().to_lowercase());
            (distance, candidate)
        })
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())))
        .map(|(_, candidate)| candidate)
}

/// Advice for a character that word processors put in place of an ASCII one.
pub fn lookalike_hint(character: char) -> Option<&'static str> {
    match character {
        '“' | '”' | '„' => Some("this is a curly quote; write a straight `\"`"),
        '‘' | '’' => Some("this is a curly quote; write a straight `'` or `\"`"),
        '–' | '—' | '−' => Some("this is a typographic dash; write a plain `-`"),
        '\u{a0}' | '\u{202f}' => Some("this is a no-break space; write a plain space"),
        '\u{200b}' | '\u{feff}' => Some("this is an invisible character; delete it"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn slips_are_matched_and_strangers_are_not() {
        let names = ["subproj", "config", "general"];
        assert_eq!(nearest("subporj", names), Some("subproj"));
        assert_eq!(nearest("CONFIG", names), Some("config"));
        assert_eq!(nearest("banana", names), None);
    }
}

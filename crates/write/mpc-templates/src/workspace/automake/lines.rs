//! The lines that a project adds to a `Makefile.am`.

use rustc_hash::FxHashSet;
use std::borrow::Cow;
use xcpp_mpc::text::is_word_character;

pub(super) type Lines<'a> = Vec<Cow<'a, str>>;

/// The lines of each text, without comments and without a second rule for the same targets.
pub(super) fn without_repeated_rules<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<Lines<'a>> {
    let mut known = FxHashSet::default();
    let of_text = |text: &'a str| {
        let mut kept = Lines::new();
        let mut lines = text
            .lines()
            .filter(|line| !line.starts_with('#'))
            .peekable();
        while let Some(line) = lines.next() {
            let is_continued = kept.last().is_some_and(|last| last.ends_with('\\'));
            if is_continued || targets(line).is_none_or(|targets| known.insert(targets)) {
                kept.push(line.into());
                continue;
            }
            while lines.next_if(|command| command.starts_with('\t')).is_some() {}
            // MPC keeps the line behind a dropped rule unread, even if that is another rule.
            kept.extend(lines.next().map(Cow::from));
        }
        kept
    };
    texts.map(of_text).collect()
}

/// What stands before the colon, if that is only plain file names.
fn targets(line: &str) -> Option<&str> {
    let is_plain = |c: char| is_word_character(c) || matches!(c, '/' | '.' | '-' | ' ' | '\t');
    let end = line.find(|c| !is_plain(c))?;
    (end > 0 && line[end..].starts_with(':')).then(|| line[..end].trim_ascii())
}

/// Adds the lines and an empty one. Automake rejects a backslash before an empty line, so that goes.
pub(super) fn append(text: &mut String, lines: &Lines) {
    for (number, line) in lines.iter().enumerate() {
        let is_last = lines
            .get(number + 1)
            .is_none_or(|next| next.trim_ascii().is_empty());
        let open = line.trim_ascii_end().strip_suffix('\\').filter(|_| is_last);
        text.extend([open.map_or(line.as_ref(), str::trim_ascii_end), "\n"]);
    }
    text.push('\n');
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merged(texts: &[&str]) -> String {
        let mut text = String::new();
        for lines in without_repeated_rules(texts.iter().copied()) {
            append(&mut text, &lines);
        }
        text
    }

    #[test]
    fn a_second_rule_goes_with_its_commands() {
        let texts = ["r: 1\n\tone\n", "r : 2\n\ttwo\n# note\n\tthree\nv = 1\n"];
        assert_eq!(merged(&texts), "r: 1\n\tone\n\nv = 1\n\n");
    }

    #[test]
    fn a_continued_line_is_no_rule() {
        assert_eq!(
            merged(&["r: 1\nv = \\\nr: 1 \\\n"]),
            "r: 1\nv = \\\nr: 1\n\n"
        );
    }
}

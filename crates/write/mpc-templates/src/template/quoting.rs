//! Quotes and backslashes in default values and `verbatim` lines.

use xcpp_mpc::Edition;
use xcpp_mpc::text::is_word_character;

/// Variables of Perl that a makefile can mention by chance, and that are always empty.
const EMPTY_IN_PERL: [&str; 2] = ["$@", "@'"];

pub(crate) struct Unquoted {
    pub text: String,
    /// Something that MPC takes for a variable of Perl, and so leaves out.
    pub lost: Option<&'static str>,
}

pub(crate) fn unquote(text: &str, edition: Edition) -> Unquoted {
    let literally = |keeps_backslashes| Unquoted {
        text: without_quotes(text, keeps_backslashes),
        lost: None,
    };
    let has_other_escapes = || text.replace(r"\\", "").replace("\\\"", "").contains('\\');
    match edition {
        Edition::Five if has_other_escapes() => {
            as_perl_string(text).unwrap_or_else(|| literally(true))
        }
        _ => literally(false),
    }
}

fn without_quotes(text: &str, keeps_backslashes: bool) -> String {
    let mut result = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => {}
            '\\' => {
                let escaped = characters.next().unwrap_or('\\');
                if keeps_backslashes && !matches!(escaped, '\\' | '"') {
                    result.push('\\');
                }
                result.push(escaped);
            }
            _ => result.push(character),
        }
    }
    result
}

/// `None` if it names a variable, because Perl then fails and MPC keeps the text. What depends on
/// the process, such as `$$`, stays as written.
fn as_perl_string(mut rest: &str) -> Option<Unquoted> {
    let (mut text, mut lost) = (String::new(), None);
    while let Some(character) = rest.chars().next() {
        if let Some(empty) = EMPTY_IN_PERL.into_iter().find(|v| rest.starts_with(v)) {
            (lost, rest) = (Some(empty), &rest[empty.len()..]);
            continue;
        }
        rest = &rest[character.len_utf8()..];
        let starts_name = |c: char| is_word_character(c) && !c.is_ascii_digit();
        match character {
            '"' => {}
            '$' | '@' if rest.trim_start_matches('{').starts_with(starts_name) => return None,
            '\\' => {
                let mut characters = rest.chars();
                text.push(control_character(characters.next().unwrap_or('\\')));
                rest = characters.as_str();
            }
            _ => text.push(character),
        }
    }
    Some(Unquoted { text, lost })
}

fn control_character(escaped: char) -> char {
    match escaped {
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ => escaped,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_edition_reads_backslashes_in_its_own_way() {
        for (written, four, five) in [
            (
                r#""say \"a\\b\" $@ $x""#,
                r#"say "a\b" $@ $x"#,
                r#"say "a\b" $@ $x"#,
            ),
            (r"a\.b\tc", "a.btc", "a.b\tc"),
            (r"\/\/ $$I''d$$ \\", r"// $$I''d$$ \", r"\/\/ $$I''d$$ \"),
            (r"\t@echo ${x}", "t@echo ${x}", r"\t@echo ${x}"),
            (r"'s@a\.h@b@' $@.", "'s@a.h@b@' $@.", r"'s@a\.h@b@' $@."),
            (r"'s@#\.h@#@' $@.", "'s@#.h@#@' $@.", "'s@#.h@# ."),
            (r"\$@ \$x $$\/", "$@ $x $$/", "$@ $x $$/"),
        ] {
            assert_eq!(unquote(written, Edition::Four).text, four);
            assert_eq!(unquote(written, Edition::Five).text, five);
        }
    }
}

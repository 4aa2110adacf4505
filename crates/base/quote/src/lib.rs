//! Makes text one word, for each kind of command line.

use std::borrow::Cow;

/// The variable that holds a `%` for `cmd`.
const PERCENT: &str = "XCPP_PERCENT";

fn is_plain(word: &str) -> bool {
    let harmless = |byte: u8| byte.is_ascii_alphanumeric() || b"_-+=/.,:@%".contains(&byte);
    !word.is_empty() && word.bytes().all(harmless)
}

/// For `sh`.
pub fn posix(word: &str) -> Cow<'_, str> {
    if is_plain(word) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''")).into()
}

/// For the `@file` of GCC, Clang and binutils.
pub fn gnu_response(word: &str) -> Cow<'_, str> {
    if is_plain(word) {
        return word.into();
    }
    format!("\"{}\"", word.replace('\\', r"\\").replace('"', "\\\"")).into()
}

/// For a Windows program's command line or response file.
pub fn windows(word: &str) -> Cow<'_, str> {
    if is_plain(word) {
        return word.into();
    }
    let mut quoted = String::from('"');
    let mut backslashes = 0;
    for character in word.chars() {
        if character == '"' {
            // Backslashes are special only before a quote.
            quoted.extend(std::iter::repeat_n('\\', backslashes + 1));
        }
        backslashes = if character == '\\' {
            backslashes + 1
        } else {
            0
        };
        quoted.push(character);
    }
    quoted.extend(std::iter::repeat_n('\\', backslashes));
    quoted.push('"');
    quoted.into()
}

/// For a batch file. The program gets the word as it is, whatever `cmd` would make of it.
pub fn batch(word: &str) -> Cow<'_, str> {
    if is_plain(word) && !word.contains(['%', '=', ',', '+', '@']) {
        return word.into();
    }
    // `cmd` takes every quote for one, so a quote inside is doubled and not escaped.
    let quoted = windows(word).into_owned();
    let inside = quoted
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(&quoted);
    format!("\"{}\"", inside.replace("\\\"", "\"\"").replace('%', "%%")).into()
}

/// For the shell that runs events on this host.
pub fn host_word(word: &str) -> Cow<'_, str> {
    if cfg!(windows) {
        batch(word)
    } else {
        posix(word)
    }
}

/// The same for a path. `cmd` takes a `/` for the start of an option.
pub fn host_shell(path: &str) -> Cow<'_, str> {
    if cfg!(windows) {
        batch(&path.replace('/', "\\")).into_owned().into()
    } else {
        posix(path)
    }
}

/// A command line as Ninja starts it on this host: through `sh`, or on Windows with no shell.
pub fn host_line<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> String {
    let quote = if cfg!(windows) { windows } else { posix };
    Vec::from_iter(
        words
            .into_iter()
            .map(|word| quote(word.as_ref()).into_owned()),
    )
    .join(" ")
}

/// Gives `%%` the meaning that it has in a batch file. A command line has no such escape, but
/// what a variable expands to is not expanded again.
fn with_percent_variable(script: &str) -> String {
    let (mut result, mut rest) = (String::new(), script);
    while let Some((before, after)) = rest.split_once('%') {
        let name = after
            .split_once('%')
            .map(|(name, _)| name)
            .filter(|name| !name.contains([' ', '"']));
        result.extend([before, "%"]);
        result.extend(
            name.into_iter()
                .flat_map(|name| [if name.is_empty() { PERCENT } else { name }, "%"]),
        );
        rest = &after[name.map_or(0, |name| name.len() + 1)..];
    }
    result + rest
}

/// For `echo` in a batch file, also inside parentheses.
pub fn batch_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars().filter(|&c| c != '`') {
        match character {
            '^' | '&' | '|' | '<' | '>' | '(' | ')' => escaped.push('^'),
            '%' => escaped.push('%'),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}

/// The command that gives a script to the shell of this host.
pub fn shell_command(script: &str) -> std::process::Command {
    let mut command = std::process::Command::new(if cfg!(windows) { "cmd" } else { "/bin/sh" });
    if cfg!(windows) {
        let line = format!(
            "/d /s /c \"{}\"",
            with_percent_variable(script).replace('\n', " && ")
        );
        #[cfg(windows)]
        std::os::windows::process::CommandExt::raw_arg(&mut command, &line);
        #[cfg(not(windows))]
        command.arg(line);
        command.env(PERCENT, "%");
    } else {
        command.args(["-c", script]);
    }
    command
}

/// The quotes that are open at some point of a shell script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenQuotes {
    None,
    Single,
    Double,
}

impl OpenQuotes {
    /// Those at the end of `script`, for the shell that runs events on this host.
    pub fn after(script: &str) -> Self {
        // Each `$(` starts afresh, until its `)`.
        let (mut open, mut outer) = (Self::None, Vec::new());
        let mut characters = script.chars().peekable();
        while let Some(character) = characters.next() {
            match (open, character) {
                (Self::None, '"') => open = Self::Double,
                (Self::Double, '"') | (Self::Single, '\'') => open = Self::None,
                _ if open == Self::Single || cfg!(windows) => {}
                (Self::None, '\'') => open = Self::Single,
                (_, '\\') => _ = characters.next(),
                (_, '$') if characters.next_if_eq(&'(').is_some() => {
                    outer.push(std::mem::replace(&mut open, Self::None));
                }
                (Self::None, ')') => open = outer.pop().unwrap_or(open),
                _ => {}
            }
        }
        open
    }

    /// What closes these quotes, and opens them again.
    pub fn mark(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Single => "'",
            Self::Double => "\"",
        }
    }
}

/// A command for `sh` that fails with a message unless a file exists. The path is quoted already.
pub fn posix_requirement(path: &str, message: &str) -> String {
    format!(
        "{{ test -e {path} || {{ printf '%s\\n' {} >&2; exit 1; }}; }}",
        posix(&format!("error: {message}"))
    )
}

/// A whole command line for `sh`.
pub fn posix_line<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> String {
    let quoted = words.into_iter().map(|w| posix(w.as_ref()).into_owned());
    quoted.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    /// Wine's `cmd` expands what a variable gave again, so this cannot be run there.
    #[test]
    fn a_percent_sign_in_a_word_starts_no_variable() {
        let script = format!("echo %OS% {}", batch("%OS%"));
        assert_eq!(
            with_percent_variable(&script),
            r#"echo %OS% "%XCPP_PERCENT%OS%XCPP_PERCENT%""#
        );
    }

    #[test]
    fn windows_doubles_only_the_backslashes_before_a_quote() {
        assert_eq!(windows(r#"a\b "c\" d\"#), r#""a\b \"c\\\" d\\""#);
    }

    #[cfg(unix)]
    #[test]
    fn open_quotes_are_followed_through_escapes_and_substitutions() {
        for (script, mark) in [
            (r#"echo "it's" \" "#, ""),
            (r#"echo 'a\' "b "#, "\""),
            (r#"echo "$(cat "#, ""),
            (r#"echo "$(cat 'a)') "#, "\""),
            ("sh -c 'cd a; ", "'"),
        ] {
            assert_eq!(OpenQuotes::after(script).mark(), mark, "{script}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            cases: 20,
            failure_persistence: None,
            ..Default::default()
        })]

        #[cfg(unix)]
        #[test]
        fn a_real_shell_gives_the_words_back(words in prop::collection::vec("[ -~\né]{0,8}", 1..20)) {
            let script = format!("printf '%s\\0' {}", posix_line(&words));
            let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
            prop_assert_eq!(String::from_utf8(output.stdout).unwrap(), words.join("\0") + "\0");
        }
    }
}

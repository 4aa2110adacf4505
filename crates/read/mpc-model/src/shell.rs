//! As much of a shell's syntax as it takes to find the paths in a command, and to put the names
//! of files into one without their being read as syntax.

/// Where the private-use characters start that stand in for ASCII ones in a file's name.
const PROTECTED: u32 = 0xF_0000;

/// Starts the name of a file. It stands for no character.
const FILE_NAME: char = '\u{F0000}';

fn is_plain(c: char) -> bool {
    !c.is_ascii() || c.is_ascii_alphanumeric() || "/._-+,:@".contains(c)
}

/// Hides the characters of a name that a shell would act on. MPC can still take the result apart
/// into directory, stem and extension, and [`Word::script`] brings them back safely.
pub fn protect(name: &str) -> String {
    let hidden = |c: char| char::from_u32(PROTECTED + c as u32).filter(|_| !is_plain(c));
    let protected = name.chars().map(|c| hidden(c).unwrap_or(c));
    std::iter::once(FILE_NAME).chain(protected).collect()
}

fn revealed(c: char) -> Option<char> {
    u8::try_from((c as u32).checked_sub(PROTECTED)?)
        .ok()
        .map(char::from)
}

/// Undoes [`protect`].
pub fn reveal(text: &str) -> String {
    let characters = text.chars().filter(|c| *c != FILE_NAME);
    characters.map(|c| revealed(c).unwrap_or(c)).collect()
}

/// A word of a command, or the blanks and operators between two words.
#[derive(Debug, Default, PartialEq)]
pub struct Word {
    /// As the shell is to read it.
    pub script: String,
    /// As the program gets it. Empty between words.
    pub text: String,
    /// Whether it stands where the name of a program does.
    pub is_program: bool,
    /// Whether it holds a [protected](protect) name.
    pub has_file_name: bool,
}

/// Splits a command of a POSIX shell, or with `is_windows` of `cmd.exe`.
pub fn split(command: &str, is_windows: bool) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let (mut quote, mut in_word, mut expects_program) = (None, false, true);
    let mut characters = command.chars();
    while let Some(c) = characters.next() {
        let is_between = quote.is_none() && (c.is_ascii_whitespace() || ";&|<>()".contains(c));
        if words.is_empty() || is_between == in_word {
            in_word = !is_between;
            let is_program = in_word && std::mem::take(&mut expects_program);
            words.push(Word {
                is_program,
                ..Word::default()
            });
        }
        let last = words.len() - 1;
        let word = &mut words[last];
        if c == FILE_NAME {
            word.has_file_name = true;
            continue;
        }
        if let Some(hidden) = revealed(c) {
            word.text.push(hidden);
            word.script.push_str(&escaped(hidden, quote, is_windows));
            continue;
        }
        word.script.push(c);
        match c {
            _ if is_between => expects_program |= ";&|(".contains(c),
            _ if quote == Some(c) => quote = None,
            '"' | '\'' if quote.is_none() && (c == '"' || !is_windows) => quote = Some(c),
            '\\' if !is_windows && quote != Some('\'') => {
                let next = characters
                    .find(|next| *next != FILE_NAME)
                    .map(|next| revealed(next).unwrap_or(next));
                word.script.extend(next);
                word.text.extend(next);
            }
            _ => word.text.push(c),
        }
    }
    words
}

fn escaped(c: char, quote: Option<char>, is_windows: bool) -> String {
    match (c, quote) {
        ('%', _) if is_windows => "%%".to_owned(),
        (_, None) if is_windows => format!("\"{c}\""),
        (_, None) => format!("\\{c}"),
        ('\'', Some('\'')) => r"'\''".to_owned(),
        ('$' | '`' | '"' | '\\', Some('"')) if !is_windows => format!("\\{c}"),
        _ => c.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::{protect, split};

    #[test]
    fn programs_follow_operators() {
        let words = split(r#"a "b c">d && ./e\ f 'g'"#, false);
        let found = words.iter().filter(|word| !word.text.is_empty());
        assert_eq!(
            Vec::from_iter(found.map(|word| (word.text.as_str(), word.is_program))),
            [
                ("a", true),
                ("b c", false),
                ("d", false),
                ("./e f", true),
                ("g", false)
            ]
        );
    }

    #[cfg(unix)]
    #[test]
    fn a_name_survives_in_any_quotes() {
        let name = r#"a b#$x&';%[é]`id`"\.idl"#;
        let command = format!(r#"printf '%s\n' {0} "{0}" '{0}'"#, protect(name));
        let script = String::from_iter(split(&command, false).into_iter().map(|word| word.script));
        let output = std::process::Command::new("sh")
            .args(["-c", &script])
            .output()
            .unwrap();
        assert_eq!(
            String::from_utf8(output.stdout).unwrap(),
            format!("{name}\n").repeat(3)
        );
    }
}

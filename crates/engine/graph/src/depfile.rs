//! The makefile fragments in which tools list the files that they read.

/// The prerequisites of the first rule, with the escapes of GCC and Clang undone.
pub fn parse(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut past_targets = false;
    let mut characters = text.chars().filter(|&c| c != '\r').chain(['\n']).peekable();
    while let Some(character) = characters.next() {
        let next = characters.peek().copied();
        let continues_line = character == '\\' && next == Some('\n');
        match (character, next) {
            ('\\', Some(' ' | '\t' | '#')) | ('$', Some('$')) => word.extend(characters.next()),
            _ if continues_line || matches!(character, ' ' | '\t' | '\n') => {
                if past_targets && !word.is_empty() {
                    words.push(word.clone());
                }
                past_targets |= word.ends_with(':');
                word.clear();
                if continues_line {
                    characters.next();
                } else if character == '\n' && past_targets {
                    break;
                }
            }
            _ => word.push(character),
        }
    }
    words
}

/// The prerequisites of every rule. Other tools than compilers may write one for each file.
pub fn parse_all(text: &str) -> Vec<String> {
    let joined = text.replace("\\\r\n", " ").replace("\\\n", " ");
    joined
        .lines()
        .filter(|line| !line.starts_with('#'))
        .flat_map(|line| parse(&with_blank_after_targets(line)))
        .collect()
}

/// `out:in` is a rule too, but `C:/in` is a path.
fn with_blank_after_targets(line: &str) -> String {
    let colon = line.match_indices(':').map(|(at, _)| at + 1).find(|&end| {
        !(line[end..].starts_with(['/', '\\'])
            && line[..end]
                .rsplit(' ')
                .next()
                .is_some_and(|word| word.len() == 2))
    });
    colon.map_or(line.to_owned(), |end| {
        [&line[..end], " ", &line[end..]].concat()
    })
}

/// A depfile as a compiler would write it.
pub fn format<S: AsRef<str>>(target: &str, prerequisites: &[S]) -> String {
    let escaped = |path: &str| {
        path.replace(' ', "\\ ")
            .replace('#', "\\#")
            .replace('$', "$$")
    };
    let words = prerequisites
        .iter()
        .map(|path| format!(" {}", escaped(path.as_ref())));
    format!("{}:{}\n", escaped(target), words.collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_gcc_writes() {
        let text = "o/a\\ b.o: a\\ b.c \\\r\n /r/$$x\\#1;&.h c:\\inc\\w.h\n\n/r/z.h:\n";
        assert_eq!(parse(text), ["a b.c", "/r/$x#1;&.h", "c:\\inc\\w.h"]);
    }

    #[test]
    fn reads_what_it_writes() {
        let files = ["a b", "$#", "é:x"];
        assert_eq!(parse(&format("t t", &files)), files);
    }
}

//! Names of files in source text. A name too many costs little, so comments are not skipped.

use memchr::memmem::find_iter;

/// The name in `"name"` or `<name>` at the start of the text, after any blanks.
fn quoted(text: &[u8]) -> Option<String> {
    let (&open, rest) = text.trim_ascii_start().split_first()?;
    let close = match open {
        b'"' => b'"',
        b'<' => b'>',
        _ => return None,
    };
    let length = rest
        .iter()
        .take(1024)
        .position(|&byte| byte == close || byte == b'\n' || byte == 0)?;
    let name = std::str::from_utf8(&rest[..length]).ok()?;
    (rest[length] == close && !name.is_empty()).then(|| name.to_owned())
}

/// The text after each use of a word that does not end a longer one.
fn after<'t>(text: &'t [u8], word: &'t str) -> impl Iterator<Item = &'t [u8]> {
    // In a C string, a directive may follow `\n` or `\t`.
    let is_start = |&at: &usize| match text[..at] {
        [.., b'\\', _] | [] => true,
        [.., last] => !last.is_ascii_alphanumeric() && last != b'_',
    };
    find_iter(text, word)
        .filter(is_start)
        .map(move |at| &text[at + word.len()..])
}

/// The headers that `__has_include` and `__has_include_next` ask for.
pub fn probed_headers(text: &[u8]) -> Vec<String> {
    let name = |rest: &[u8]| {
        quoted(
            rest.strip_prefix(b"_next")
                .unwrap_or(rest)
                .trim_ascii_start()
                .strip_prefix(b"(")?,
        )
    };
    after(text, "__has_include").filter_map(name).collect()
}

/// Whether assembly, also within a C string, may make the assembler read a file.
pub fn has_assembler_input(text: &[u8]) -> bool {
    after(text, ".incbin").next().is_some()
        || after(text, ".include")
            .any(|rest| matches!(rest.trim_ascii_start().first(), Some(b'"' | b'\\')))
}

/// The files that this directive of the assembler names.
pub fn assembler_inputs(text: &[u8], directive: &str) -> Vec<String> {
    after(text, directive).filter_map(quoted).collect()
}

/// The files that lines such as `#include "a.idl"` and `import "a.proto";` name.
pub fn included_files(text: &[u8]) -> Vec<String> {
    let name = |line: &[u8]| {
        let line = line.trim_ascii_start();
        let line = if matches!(line.first(), Some(b'#' | b'%' | b'@')) {
            line[1..].trim_ascii_start()
        } else {
            line
        };
        let starts: [&[u8]; 3] = [b"include", b"import public", b"import"];
        quoted(starts.iter().find_map(|start| line.strip_prefix(*start))?)
    };
    text.split(|&byte| byte == b'\n').filter_map(name).collect()
}

/// Whether the text names a macro for the date or the time.
pub fn uses_clock(text: &[u8]) -> bool {
    ["__DATE__", "__TIME__", "__TIMESTAMP__"]
        .iter()
        .any(|name| find_iter(text, name).next().is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_found_in_each_spelling() {
        assert_eq!(probed_headers(b"#if __has_include ( <a/b.h> ) || __has_include_next(\"c\") || my__has_include(<d>)"), ["a/b.h", "c"]);
        assert_eq!(
            included_files(b" # include <a>\nimport public \"b\";\nincludes \"c\"\n%include \"d\n"),
            ["a", "b"]
        );
        assert!(has_assembler_input(br#"asm("a:\n.include \"b\"");"#));
        assert!(!has_assembler_input(
            b"options.include \"a\"; x->.include(y)"
        ));
    }
}

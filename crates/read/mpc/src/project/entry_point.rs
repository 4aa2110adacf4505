//! Finds the source that makes a project a program.

use super::Project;
use crate::Language;
use crate::language::SOURCES;
use crate::text::{base_name, split_extension};
use memchr::memmem::{find, find_iter, rfind};
use std::borrow::Cow;

impl Project<'_> {
    /// The first source file that defines `main` or its like, without directory and extension.
    pub fn source_with_entry_point(&self) -> Option<String> {
        let (tree, language) = (self.session.tree(), self.options().language);
        let names = self.session.installation().entry_points(language);
        let is_program = |file: &&String| {
            let path = tree.find_file(&self.locate(file));
            let source = path.and_then(|path| tree.disk().read_bytes(&path).ok());
            source.is_some_and(|source| has_entry_point(&source, &names, language))
        };
        let sources = self.ordered_files(self.component(SOURCES)?);
        let file = sources.iter().find(is_program)?;
        Some(split_extension(base_name(file)).0.to_owned())
    }
}

/// Goes by lines and knows nothing of strings, so as to be wrong exactly where MPC is.
fn has_entry_point(source: &[u8], names: &[&str], language: Language) -> bool {
    if !names.iter().any(|name| contains(source, name.as_bytes())) {
        return false;
    }
    let (mut comments, mut disabled) = (Comments::Outside, Disabled::default());
    let lines = source.split(|&byte| byte == b'\n');
    lines.filter_map(|line| comments.code_of(line)).any(|code| {
        if language == Language::Cplusplus {
            disabled.follow(&code);
        }
        disabled.depth == 0 && names.iter().any(|name| has_call(&code, name))
    })
}

/// Whether the name stands at the start or after white space, with a `(` after it.
fn has_call(code: &[u8], name: &str) -> bool {
    find_iter(code, name).any(|at| {
        let after = code[at + name.len()..].trim_ascii_start();
        code[..at].last().is_none_or(u8::is_ascii_whitespace) && after.starts_with(b"(")
    })
}

fn contains(text: &[u8], part: &[u8]) -> bool {
    find(text, part).is_some()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Comments {
    Outside,
    Inside,
}

impl Comments {
    /// A line that opens a comment does not count at all, and one that closes it counts as a whole.
    fn code_of<'l>(&mut self, mut line: &'l [u8]) -> Option<Cow<'l, [u8]>> {
        if *self == Self::Outside {
            line = &line[..find(line, b"//").unwrap_or(line.len())];
        }
        let code = match (find(line, b"/*"), rfind(line, b"*/")) {
            (Some(start), Some(end)) if start + 2 <= end => {
                Cow::from([&line[..start], &line[end + 2..]].concat())
            }
            _ => Cow::from(line),
        };
        *self = match *self {
            Self::Outside if contains(&code, b"/*") => Self::Inside,
            Self::Inside if contains(&code, b"*/") => Self::Outside,
            unchanged => unchanged,
        };
        (*self == Self::Outside).then_some(code)
    }
}

/// How many `#if` are open, counted from an `#if 0`. An `#else` changes nothing.
#[derive(Default)]
struct Disabled {
    depth: usize,
}

impl Disabled {
    fn follow(&mut self, code: &[u8]) {
        let Some(sign) = memchr::memchr(b'#', code) else {
            return;
        };
        let directive = code[sign + 1..].trim_ascii_start();
        if let Some(condition) = directive.strip_prefix(b"if") {
            let is_zero =
                !condition.starts_with(b"0") && condition.trim_ascii_start().starts_with(b"0");
            self.depth += usize::from(self.depth > 0 || is_zero);
        } else if directive.starts_with(b"endif") {
            self.depth = self.depth.saturating_sub(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_program(source: &str) -> bool {
        has_entry_point(source.as_bytes(), &["main"], Language::Cplusplus)
    }

    #[test]
    fn the_name_needs_space_before_it_and_a_parenthesis_on_its_line() {
        assert!(is_program("int\nmain (void)"));
        assert!(!is_program("int main\n()"));
        assert!(!is_program("int *main(); int domain();"));
    }

    #[test]
    fn comments_are_taken_by_lines() {
        assert!(is_program("int /* c */ main()"));
        assert!(is_program("/*\n main() */"));
        assert!(!is_program("int main() /* a\n*/"));
        assert!(!is_program("/* a */ int main() /* b */"));
        assert!(!is_program("// main()"));
    }

    #[test]
    fn if_0_hides_all_up_to_its_endif() {
        assert!(!is_program(
            "#if 0\n#ifdef A\n#endif\n#else\nint main()\n#endif"
        ));
        assert!(is_program("#if 0\n#ifdef A\n#endif\n#endif\nint main()"));
    }
}

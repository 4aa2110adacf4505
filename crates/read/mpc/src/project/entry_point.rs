//! Finds the source that makes a project a program.

use super::Project;
use crate::Language;
use crate::language::SOURCES;
use crate::text::{base_name, split_extension};
use memchr::memchr_iter;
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
    let mut code = CodeLines {
        rest: source,
        is_in_comment: false,
    };
    // The number of `#endif` that must pass before code counts again.
    let mut awaited = 0_usize;
    code.any(|line| {
        let directive = Directive::of(&line).filter(|_| language == Language::Cplusplus);
        awaited = match (awaited, directive) {
            (0, Some(Directive::IfZero)) => 1,
            (0, _) => 0,
            (_, Some(Directive::IfZero | Directive::If)) => awaited + 1,
            (_, Some(Directive::Endif)) => awaited - 1,
            (_, None) => awaited,
        };
        awaited == 0 && has_function(&line, names)
    })
}

/// Whether one of the names is the whole word before a `(`.
fn has_function(line: &[u8], names: &[&str]) -> bool {
    memchr_iter(b'(', line).any(|at| {
        let head = line[..at].trim_ascii_end();
        let mut fronts = names
            .iter()
            .filter_map(|name| head.strip_suffix(name.as_bytes()));
        fronts.any(|front| front.last().is_none_or(u8::is_ascii_whitespace))
    })
}

enum Directive {
    IfZero,
    If,
    Endif,
}

impl Directive {
    /// The first in the line, wherever it stands.
    fn of(line: &[u8]) -> Option<Self> {
        let directive = |at: usize| match line[at + 1..].trim_ascii_start() {
            [b'i', b'f', gap, rest @ ..]
                if gap.is_ascii_whitespace() && rest.trim_ascii_start().starts_with(b"0") =>
            {
                Some(Self::IfZero)
            }
            [b'i', b'f', ..] => Some(Self::If),
            word => word.starts_with(b"endif").then_some(Self::Endif),
        };
        memchr_iter(b'#', line).find_map(directive)
    }
}

/// The lines that end outside a block comment, without the comments that lie within them.
struct CodeLines<'a> {
    rest: &'a [u8],
    is_in_comment: bool,
}

impl<'a> Iterator for CodeLines<'a> {
    type Item = Cow<'a, [u8]>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let end = memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |at| at + 1);
            let (line, rest) = self.rest.split_at(end);
            self.rest = rest;
            let marks = Marks::of(line, self.is_in_comment);
            let code = match (marks.first_opening, marks.last_closing) {
                (Some(start), Some(close)) if start + 2 <= close => {
                    Cow::Owned([&line[..start], &line[close + 2..marks.end]].concat())
                }
                _ => Cow::Borrowed(&line[..marks.end]),
            };
            let unpaired = match &code {
                Cow::Owned(code) => Marks::of(code, true),
                Cow::Borrowed(_) => marks,
            };
            self.is_in_comment = match self.is_in_comment {
                true => unpaired.last_closing.is_none(),
                false => unpaired.first_opening.is_some(),
            };
            if !self.is_in_comment {
                return Some(code);
            }
        }
        None
    }
}

/// Where the signs of comments are in a line.
struct Marks {
    first_opening: Option<usize>,
    last_closing: Option<usize>,
    /// At its `//`, if that starts a comment.
    end: usize,
}

impl Marks {
    fn of(line: &[u8], is_in_comment: bool) -> Self {
        let mut marks = Self {
            first_opening: None,
            last_closing: None,
            end: line.len(),
        };
        for at in memchr_iter(b'/', line) {
            match line.get(at + 1) {
                Some(b'/') if !is_in_comment => return Self { end: at, ..marks },
                Some(b'*') => _ = marks.first_opening.get_or_insert(at),
                _ => {}
            }
            if line[..at].ends_with(b"*") {
                marks.last_closing = Some(at - 1);
            }
        }
        marks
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

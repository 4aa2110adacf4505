//! CMake's escaping, and the layout of its commands.

use xcpp_source::{Diagnostic, Result};

/// A command longer than this gets a line for each argument.
const LINE_WIDTH: usize = 100;

/// The inside of a quoted argument.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Text {
    plain: String,
    /// For use inside a generator expression, which a `>` would end.
    nested: String,
}

impl Text {
    /// CMake's own syntax.
    pub fn code(code: impl Into<String>) -> Self {
        let plain = code.into();
        Self {
            nested: plain.clone(),
            plain,
        }
    }

    /// A user's text, where CMake expands generator expressions but does not split lists.
    pub fn literal(text: &str) -> Self {
        if !text.contains(['\\', '"', '$', '>']) {
            return Self::code(text);
        }
        let escaped = escape(text);
        Self {
            nested: escaped
                .replace('>', "$<ANGLE-R>")
                .replace("\\$<", "$<1:$><"),
            plain: escaped.replace("\\$<", "$<1:$><"),
        }
    }

    /// A user's text as one element of a list.
    pub fn element(text: &str) -> Self {
        let Self { plain, nested } = Self::literal(text);
        Self {
            plain: plain.replace(';', "\\;"),
            nested: nested.replace(';', "\\;"),
        }
    }

    pub fn then(mut self, next: &Self) -> Self {
        self.plain += &next.plain;
        self.nested += &next.nested;
        self
    }

    /// Itself where the condition holds, and otherwise nothing.
    pub fn only_if(self, condition: Option<&str>) -> Self {
        match condition {
            Some(condition) => Self::code(format!("$<{condition}:{}>", self.nested)),
            None => self,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.plain.len()
    }

    pub fn as_str(&self) -> &str {
        &self.plain
    }

    /// As an argument, quoted unless it is a plain word.
    pub fn argument(&self) -> String {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_-+=/.,:".contains(&byte);
        if !self.plain.is_empty() && self.plain.bytes().all(is_plain) {
            self.plain.clone()
        } else {
            format!("\"{}\"", self.plain)
        }
    }
}

/// For a quoted argument that is not searched for generator expressions.
pub fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('$', "\\$")
}

/// Like [`escape`], for one element of a list.
pub fn escape_element(text: &str) -> String {
    escape(text).replace(';', "\\;")
}

/// Whether CMake finds the end of this text in a list. It splits nothing inside square brackets.
pub fn fits_in_list(text: &str) -> bool {
    text.matches('[').count() == text.matches(']').count() && !text.ends_with('\\')
}

/// A user's text as one element of a list, if CMake can keep it as that.
pub fn element(text: &str) -> Result<Text> {
    fits_in_list(text)
        .then(|| Text::element(text))
        .ok_or_else(|| {
            Diagnostic::error(format!("CMake cannot pass `{text}` to a tool"))
                .note("an unmatched square bracket or a final backslash breaks its lists")
        })
}

/// A path, which may come from a variable, as one word for this host's shell.
pub fn shell_quoted(text: &Text) -> Text {
    let quote = Text::literal(if cfg!(windows) { "\"" } else { "'" });
    quote.clone().then(text).then(&quote)
}

/// Commands, one after another.
#[derive(Default)]
pub struct Listing(pub String);

impl Listing {
    pub fn line(&mut self, line: impl AsRef<str>) {
        self.0.extend([line.as_ref(), "\n"]);
    }

    /// `head` stays beside the name. Each of `rest` gets a line if they do not all fit on one.
    pub fn command(&mut self, name: &str, head: &str, rest: &[String]) {
        let length =
            name.len() + head.len() + rest.iter().map(|part| part.len() + 1).sum::<usize>();
        let fits = length + 2 <= LINE_WIDTH;
        self.0.extend([name, "(", head]);
        for (index, part) in rest.iter().enumerate() {
            let gap = if head.is_empty() && index == 0 {
                ""
            } else {
                " "
            };
            self.0.extend([if fits { gap } else { "\n  " }, part]);
        }
        self.0 += if fits { ")\n" } else { "\n)\n" };
    }

    /// A command such as `target_link_libraries`, unless there is nothing to give it.
    pub fn add_to(&mut self, name: &str, target: &str, scope: &str, items: &[String]) {
        if !items.is_empty() {
            self.command(name, format!("{target} {scope}").trim_end(), items);
        }
    }
}

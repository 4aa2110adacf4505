//! Tokens of preprocessed text, taken on demand: a `/` or `-` means different things in
//! different blocks.

use std::borrow::Cow;
use xcpp_preprocessor::{Expansion, source_tokens, unescape};
use xcpp_source::{Diagnostic, Place, Result, lookalike_hint};

/// How deep braces may nest.
const MAX_NESTING: usize = 200;

/// A string or a word, with its escapes decoded.
#[derive(Clone, Debug)]
pub struct Literal {
    pub text: String,
    pub place: Place,
}

pub struct Scanner<'a> {
    expansion: &'a Expansion,
    text: &'a str,
    /// Always at the start of a token, or at the end.
    position: usize,
    /// Where the previous token ended.
    token_end: usize,
    nesting: usize,
    pub warnings: Vec<Diagnostic>,
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

impl<'a> Scanner<'a> {
    pub fn new(expansion: &'a Expansion) -> Self {
        let mut scanner = Self {
            expansion,
            text: &expansion.text,
            position: 0,
            token_end: 0,
            nesting: 0,
            warnings: Vec::new(),
        };
        scanner.advance(0);
        scanner
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// Steps over a token, and then over white space, comments and `#` lines.
    fn advance(&mut self, length: usize) {
        self.token_end = self.position + length;
        let mut rest = &self.text[self.token_end..];
        loop {
            rest = rest.trim_ascii_start();
            let before = &self.text[..self.text.len() - rest.len()];
            let starts_line = || {
                let before = before.trim_end_matches([' ', '\t']);
                before.is_empty() || before.ends_with('\n')
            };
            let terminator = match rest.as_bytes() {
                [b'/', b'/', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                [b'#', ..] if starts_line() => {
                    rest = &rest[hash_line_length(rest)..];
                    continue;
                }
                _ => break,
            };
            let body = &rest[terminator.len()..];
            rest = body.split_once(terminator).map_or("", |(_, after)| after);
        }
        self.position = self.text.len() - rest.len();
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// From `start` to the end of the previous token.
    pub fn place_from(&self, start: usize) -> Place {
        self.expansion.place(start..self.token_end)
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn at_string(&self) -> bool {
        matches!(self.peek(), Some('"' | '\''))
    }

    /// Whether the next token follows the previous one with nothing between them.
    pub fn is_adjacent(&self) -> bool {
        self.position == self.token_end
    }

    pub fn eat(&mut self, character: char) -> bool {
        let found = self.peek() == Some(character);
        if found {
            self.advance(character.len_utf8());
        }
        found
    }

    pub fn eat_text(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.advance(text.len());
        }
        found
    }

    pub fn expect(&mut self, character: char) -> Result<()> {
        if self.eat(character) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{character}`")))
        }
    }

    pub fn expect_end(&self, after: &str) -> Result<()> {
        match self.peek() {
            None => Ok(()),
            Some(_) => Err(self.expected(&format!("the end of the file after {after}"))),
        }
    }

    /// The name at the cursor; empty if there is none.
    pub fn peek_name(&self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|c| !is_name_character(c)).unwrap_or(rest.len())]
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.peek_name() == keyword;
        if found {
            self.advance(keyword.len());
        }
        found
    }

    pub fn name(&mut self, what: &str) -> Result<Literal> {
        self.take(self.peek_name().len(), what)
    }

    /// A name that may have a qualifier and a dot before it.
    pub fn qualified_name(&mut self, what: &str) -> Result<Literal> {
        let rest = self.rest();
        let word = &rest[..rest
            .find(|c: char| !c.is_alphanumeric() && !"_-+.".contains(c))
            .unwrap_or(rest.len())];
        if word.contains('.') {
            self.take(word.len(), what)
        } else {
            self.name(what)
        }
    }

    /// The value of whichever choice is at the cursor.
    pub fn keyword<T: Copy>(&mut self, what: &str, choices: &[(T, &str)]) -> Result<T> {
        if let Some((value, _)) = choices.iter().find(|(_, name)| self.eat_keyword(name)) {
            return Ok(*value);
        }
        let names: Vec<_> = choices.iter().map(|(_, name)| *name).collect();
        let error = self.expected_among(what, names.iter().copied());
        let is_explained = !error.help.is_empty() || names.iter().all(|name| what.contains(name));
        Err(match is_explained {
            true => error,
            false => error.note(format!("the keywords here are {}", names.join(", "))),
        })
    }

    /// A run of characters up to white space, a quote, a brace or a comment.
    pub fn word(&mut self, what: &str) -> Result<Literal> {
        let rest = self.rest();
        let ends_word = |(at, character): &(usize, char)| {
            character.is_ascii_whitespace()
                || matches!(character, '"' | '\'' | '{' | '}')
                || lookalike_hint(*character).is_some()
                || rest[*at..].starts_with("//")
                || rest[*at..].starts_with("/*")
        };
        let end = rest.char_indices().find(ends_word);
        self.take(end.map_or(rest.len(), |(at, _)| at), what)
    }

    fn take(&mut self, length: usize, what: &str) -> Result<Literal> {
        if length == 0 {
            return Err(self.expected(what));
        }
        let (start, text) = (self.position, self.rest()[..length].to_owned());
        self.advance(length);
        let place = self.place_from(start);
        Ok(Literal { text, place })
    }

    pub fn string(&mut self, what: &str) -> Result<Literal> {
        let (raw, place) = self.raw_string(what)?;
        let text = unescape(&raw).into_owned();
        if text.contains('\0') {
            return Err(Diagnostic::error("a string cannot hold a NUL character").at(&place));
        }
        Ok(Literal { text, place })
    }

    pub fn string_or_word(&mut self, what: &str) -> Result<Literal> {
        if self.at_string() {
            self.string(what)
        } else {
            self.word(what)
        }
    }

    /// A string that names a file or directory. `"a\b"` would otherwise hold a backspace.
    pub fn path(&mut self, what: &str) -> Result<Literal> {
        let (raw, place) = self.raw_string(what)?;
        let text = raw.replace("\\'", "'").replace("\\\"", "\"");
        if text.contains('\\') {
            let corrected = text.replace("\\\\", "/").replace('\\', "/");
            return Err(Diagnostic::error("a path must use `/`, not a backslash")
                .at(&place)
                .help(format!("write \"{corrected}\"")));
        }
        Ok(Literal { text, place })
    }

    /// The content with its escapes as written, and without line breaks or the space around them.
    fn raw_string(&mut self, what: &str) -> Result<(Cow<'a, str>, Place)> {
        if !self.at_string() {
            let error = self.expected(&format!("{what} in double quotes"));
            return Err(error.suggest(self.peek_name(), self.expansion.macro_names()));
        }
        let (start, rest) = (self.position, self.rest());
        let bytes = rest.as_bytes();
        let mut end = 1;
        while bytes.get(end).is_some_and(|&byte| byte != bytes[0]) {
            end += if bytes[end] == b'\\' { 2 } else { 1 };
        }
        if end >= bytes.len() {
            let place = self.expansion.place(start..start + 1);
            return Err(Diagnostic::error("this string is never closed").at(&place));
        }
        self.advance(end + 1);
        let (content, place) = (&rest[1..end], self.place_from(start));
        if let Some(joined) = content
            .contains('\n')
            .then(|| words_that_join(content))
            .flatten()
        {
            let warning = Diagnostic::warning(format!(
                "the line break in this string is dropped, which gives `{joined}`"
            ))
            .at(&place);
            self.warnings
                .push(warning.help("if a blank belongs there, break the line elsewhere"));
        }
        Ok((without_line_breaks(content), place))
    }

    /// Reads `open`, then items until `close`.
    pub fn list<T>(
        &mut self,
        [open, close]: [char; 2],
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let start = self.position;
        self.expect(open)?;
        let opening = |scanner: &Self| scanner.expansion.place(start..start + 1);
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let message = format!("braces nest deeper than the limit of {MAX_NESTING}");
            return Err(Diagnostic::error(message).at(&opening(self)));
        }
        let mut items = Vec::new();
        while !self.eat(close) {
            if self.peek().is_none() {
                return Err(Diagnostic::error(format!("this `{open}` is never closed"))
                    .at(&opening(self))
                    .help(format!("add the missing `{close}`")));
            }
            items.push(item(self)?);
        }
        self.nesting -= 1;
        Ok(items)
    }

    /// Strings in parentheses, parted by commas. None if no parenthesis follows.
    pub fn arguments(&mut self, what: &str) -> Result<Vec<Literal>> {
        if self.peek() != Some('(') {
            return Ok(Vec::new());
        }
        self.list(['(', ')'], |scanner| {
            let argument = scanner.string(what)?;
            if !scanner.eat(',') && scanner.peek().is_some_and(|next| next != ')') {
                return Err(scanner.expected("`,` or `)`"));
            }
            Ok(argument)
        })
    }

    pub fn braced<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.list(['{', '}'], item)
    }

    /// An error at the next token.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let Some(next) = self.peek() else {
            let end = self.text.trim_ascii_end().len();
            let place = self.expansion.place(end.saturating_sub(1)..end);
            return Diagnostic::error(format!("expected {what}, but the file ends")).at(&place);
        };
        let length = self.peek_name().len().max(next.len_utf8());
        let found = match next {
            '"' | '\'' => "a string".to_owned(),
            _ if next.is_control() => format!("the character {}", next.escape_unicode()),
            _ => format!("`{}`", &self.rest()[..length]),
        };
        let place = self.expansion.place(self.position..self.position + length);
        let error = Diagnostic::error(format!("expected {what}, found {found}")).at(&place);
        match lookalike_hint(next) {
            Some(hint) => error.help(hint),
            None => error,
        }
    }

    /// An error at the next token, which suggests the nearest keyword or macro.
    pub fn expected_among<'k>(
        &self,
        what: &str,
        keywords: impl IntoIterator<Item = &'k str>,
    ) -> Diagnostic {
        let keywords = keywords.into_iter().map(str::to_owned);
        let candidates = keywords.chain(self.expansion.macro_names());
        match self.peek_name() {
            "" => self.expected(what),
            name => self.expected(what).suggest(name, candidates),
        }
    }
}

/// The length of the line of the C preprocessor that `text` starts with, continuations included.
fn hash_line_length(text: &str) -> usize {
    source_tokens(text.as_bytes())
        .next()
        .map_or(text.len(), <[u8]>::len)
}

/// In `"c:\boost"` the `\b` is a backspace, which nobody means in a path or a name.
pub fn refuse_control_characters(text: &str, place: &Place) -> Result<()> {
    let Some(control) = text.chars().find(char::is_ascii_control) else {
        return Ok(());
    };
    let message = format!(
        "this holds the control character {}",
        control.escape_unicode()
    );
    let help = "a backslash starts an escape; write `/` in a path";
    Err(Diagnostic::error(message).at(place).help(help))
}

fn without_line_breaks(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once('\n') else {
        return text.into();
    };
    let (middle, last) = rest.rsplit_once('\n').unwrap_or(("", rest));
    let middle: String = middle.split('\n').map(str::trim_ascii).collect();
    [first.trim_ascii_end(), &middle, last.trim_ascii_start()]
        .concat()
        .into()
}

/// The first two words that only a line break parts, as one.
fn words_that_join(text: &str) -> Option<String> {
    let lines = || {
        text.lines()
            .map(str::trim_ascii)
            .filter(|line| !line.is_empty())
    };
    lines().zip(lines().skip(1)).find_map(|(line, next)| {
        let is_other = |c: char| !c.is_alphanumeric();
        let (end, start) = (line.rsplit(is_other).next()?, next.split(is_other).next()?);
        // The `n` of `\n` is no word.
        let is_escape = end.len() == 1 && line[..line.len() - 1].ends_with('\\');
        (!end.is_empty() && !start.is_empty() && !is_escape).then(|| [end, start].concat())
    })
}

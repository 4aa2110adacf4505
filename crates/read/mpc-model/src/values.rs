//! The values of a project, with the `$(NAME)` that MPC leaves to the build tool filled in.

use crate::project::Lowering;
use std::borrow::Cow;
use xcpp_model::{Configuration, Os, ide_macros};
use xcpp_mpc::text::{is_word, words};
use xcpp_options::OptionWord;
use xcpp_source::{Diagnostic, Place};
use xcpp_tree::Location;

/// What make, or the makefile that MPC writes, defines when the environment does not.
const MAKE_VARIABLES: [(&str, &str); 11] = [
    ("AR", "ar"),
    ("CAT", "cat"),
    ("CC", "cc"),
    ("CP", "cp -p"),
    ("CXX", "c++"),
    ("MAKE", "make"),
    ("MKDIR", "mkdir -p"),
    ("MV", "mv -f"),
    ("NUL", "/dev/null"),
    ("RM", "rm -rf"),
    ("TOUCH", "touch"),
];

/// Stands between the words of a list while it is expanded.
const SEPARATOR: char = '\n';

/// What a text is, which decides what becomes of the things in it that only a shell can do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// The value of a variable stays one word.
    Paths,
    /// The value of a variable may hold several words.
    Words,
    Command,
}

/// The text up to the `)` that closes an open parenthesis, and the text after it.
fn split_reference(text: &str) -> Option<(&str, &str)> {
    let mut depth = 1;
    let end = text.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    })?;
    Some((&text[..end], &text[end + 1..]))
}

impl Lowering<'_> {
    /// Replaces `$(NAME)` as MPC does, then what is left and `$$` as make would.
    pub fn expand(&self, text: &str, usage: Usage, place: &Place) -> String {
        let text = self.source.expand(text);
        let (mut result, mut rest) = (String::new(), &*text);
        while let Some((before, after)) = rest.split_once('$') {
            result.push_str(before);
            rest = match after.strip_prefix('(').and_then(split_reference) {
                Some((reference, after)) => {
                    result.push_str(&self.reference(reference, usage, place));
                    after
                }
                None => {
                    result.push('$');
                    after.strip_prefix('$').unwrap_or(after)
                }
            };
        }
        result + rest
    }

    fn reference(&self, name: &str, usage: Usage, place: &Place) -> String {
        if ide_macros::is_ide_macro(name) {
            return format!("$({name})");
        }
        if !is_word(name) {
            if let Some(command) = name
                .strip_prefix("shell ")
                .filter(|_| usage == Usage::Command)
            {
                return format!("$({command})");
            }
            let function = name.split_whitespace().next().unwrap_or("");
            let message = format!("the make expression `$({function} ...)` is left out");
            self.warn(Diagnostic::warning(message).at(place));
            return String::new();
        }
        let defined = self.source.options().relative.get(name).cloned();
        let value = defined
            .or_else(|| self.tree().disk().env(name))
            .or_else(|| {
                let known = MAKE_VARIABLES.iter().find(|(known, _)| *known == name);
                known.map(|(_, value)| value.to_string())
            });
        match value {
            Some(value) if usage == Usage::Words => value.replace([' ', '\t'], "\n"),
            Some(value) => value,
            None => {
                let message = format!("`$({name})` is not set, and stands for nothing");
                let help = format!("set it in the environment, or give `-relative {name}=PATH`");
                self.warn(Diagnostic::warning(message).at(place).help(help));
                String::new()
            }
        }
    }

    /// The name under which a variable is set for a configuration, such as `debug::macros`.
    fn scoped_name(&self, name: &str, configuration: &Configuration) -> Option<String> {
        let platform = match configuration.os() {
            Some(Os::MacOs) => "macosx",
            _ => &configuration.platform,
        };
        let scopes = [&configuration.name, platform, self.compiler.name()];
        let mut names = scopes
            .iter()
            .map(|scope| format!("{}::{name}", scope.to_lowercase()));
        names.find(|scoped| {
            self.source
                .template_edits()
                .any(|(known, _)| known == scoped)
        })
    }

    /// A scoped variable starts with the words of the plain one.
    fn place_of(&self, name: &str, word: &str) -> &Place {
        let plain = name.rsplit("::").next().unwrap_or(name);
        let places = [name, plain].map(|name| self.source.place_of(name, word));
        let mentions = |place: &&Place| text_at(place).contains(word);
        places.into_iter().find(mentions).unwrap_or(places[0])
    }

    /// The name under which a variable is set for a configuration, and its words as written.
    fn written(&self, name: &str, configuration: &Configuration) -> (String, Vec<String>) {
        let scoped = self.scoped_name(name, configuration);
        let keyword = self
            .source
            .variable(name)
            .filter(|_| scoped.is_none())
            .unwrap_or("");
        let name = scoped.unwrap_or_else(|| name.to_owned());
        let all = words(keyword)
            .into_iter()
            .chain(self.source.template_words(&name));
        let is_written =
            |text: &str, word: &str| text_at(self.place_of(&name, word)).contains(text);
        let kept = keeping_quoted_values(all, &is_written);
        (name, kept)
    }

    /// The words of a keyword or a template variable in one configuration.
    pub fn list(&self, name: &str, usage: Usage, configuration: &Configuration) -> Vec<OptionWord> {
        let (name, written) = self.written(name, configuration);
        let mut list = Vec::new();
        let mut written = written.into_iter();
        while let Some(mut word) = written.next() {
            let place = self.place_of(&name, &word);
            // The words of a make function or of a command in backticks belong together.
            while is_open(&word)
                && let Some(next) = written.next()
            {
                word = format!("{word} {next}");
            }
            if word.starts_with('`') {
                let warning =
                    Diagnostic::warning("commands in backticks are not run, and are left out");
                self.warn(
                    warning
                        .at(place)
                        .help("put the output in an environment variable"),
                );
                continue;
            }
            let expanded = self.expand(&word, usage, place);
            let texts = expanded.split(SEPARATOR).filter(|text| !text.is_empty());
            list.extend(texts.map(|text| OptionWord {
                // What is left of the escapes was meant for a shell.
                text: text.replace("\\\"", "\""),
                place: place.clone(),
            }));
        }
        list
    }

    /// A keyword that holds one name or path.
    pub fn text(&self, name: &str) -> Option<String> {
        let value = self.source.variable(name)?.trim_matches('"');
        let text = self.expand(value, Usage::Paths, self.source.place_of(name, ""));
        Some(text).filter(|text| !text.is_empty())
    }

    /// Where a path leads, once it is expanded.
    pub fn locate(&self, path: &str) -> Location {
        self.source.locate(&path.replace('\\', "/"))
    }
}

fn text_at(place: &Place) -> &str {
    &place.file().text[place.range()]
}

fn is_open(word: &str) -> bool {
    let reference = word.split_once("$(");
    reference.is_some_and(|(_, rest)| split_reference(rest).is_none())
        || (word.starts_with('`') && word.matches('`').count() == 1)
}

/// MPC makes two words of `NAME="a b"`. If it was written so, it is one again, quotes and all.
fn keeping_quoted_values<'a>(
    words: impl Iterator<Item = Cow<'a, str>>,
    is_written: &dyn Fn(&str, &str) -> bool,
) -> Vec<String> {
    let mut kept: Vec<String> = Vec::new();
    for word in words {
        match kept.last_mut() {
            Some(last)
                if last.ends_with('=') && is_written(&format!("{last}\"{word}\""), &word) =>
            {
                *last += &format!("\"{word}\"");
            }
            _ => kept.push(word.into_owned()),
        }
    }
    kept
}

//! The values of `cmdline` and `implicit`, in a whole workspace and in its blocks.

use crate::text::{is_word_character, strip_pair};
use crate::{Assignment, Operator};
use xcpp_source::Place;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ScopeId(usize);

impl ScopeId {
    pub const WHOLE: Self = Self(0);
}

#[derive(Clone, Copy)]
pub(super) enum Keyword {
    Cmdline,
    Implicit,
}

impl Keyword {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "cmdline" => Some(Self::Cmdline),
            "implicit" => Some(Self::Implicit),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(super) struct Setting {
    pub text: String,
    /// The last assignment.
    pub place: Place,
}

#[derive(Clone, Default)]
struct Scope {
    cmdline: Option<Setting>,
    implicit: Option<Setting>,
}

/// Scopes outlive their blocks, because a project gets the values that its scope has in the end.
pub(super) struct Scopes(Vec<Scope>);

impl Scopes {
    pub fn new() -> Self {
        Self(vec![Scope::default()])
    }

    /// A new scope, with the values that `outer` has now.
    pub fn open(&mut self, outer: ScopeId) -> ScopeId {
        self.0.push(self.0[outer.0].clone());
        ScopeId(self.0.len() - 1)
    }

    pub fn assign(&mut self, scope: ScopeId, keyword: Keyword, assignment: &Assignment) {
        let setting = match keyword {
            Keyword::Cmdline => &mut self.0[scope.0].cmdline,
            Keyword::Implicit => &mut self.0[scope.0].implicit,
        };
        let value = &assignment.value;
        let text = match (assignment.operator, setting.take()) {
            (Operator::Subtract, None) => return,
            (Operator::Subtract, Some(old)) => without_words(&old.text, value),
            (Operator::Add, Some(old)) if !old.text.is_empty() => old.text + " " + value,
            (Operator::Add | Operator::Set, _) => value.clone(),
        };
        let place = assignment.place.clone();
        *setting = Some(Setting { text, place });
    }

    /// Puts `directory` in place of each `$PWD` that the scope's `cmdline` has so far.
    pub fn replace_pwd(&mut self, scope: ScopeId, directory: &str) {
        let cmdline = self.0[scope.0].cmdline.as_mut();
        let Some(cmdline) = cmdline.filter(|cmdline| cmdline.text.contains("$PWD")) else {
            return;
        };
        let mut pieces = cmdline.text.split("$PWD");
        let mut text = pieces.next().unwrap_or("").to_owned();
        for piece in pieces {
            let is_longer_name = piece.starts_with(is_word_character);
            text.extend([if is_longer_name { "$PWD" } else { directory }, piece]);
        }
        cmdline.text = text;
    }

    /// The scope's own `cmdline`, unless that is empty.
    pub fn cmdline(&self, scope: ScopeId) -> Option<&Setting> {
        let cmdline = self.0[scope.0].cmdline.as_ref();
        cmdline.filter(|cmdline| !cmdline.text.is_empty())
    }

    /// Whether the scope's own `implicit` is on.
    pub fn has_implicit(&self, scope: ScopeId) -> bool {
        self.0[scope.0].implicit.is_some() && self.implicit_bases(scope).is_some()
    }

    /// The bases of the scope's implicit projects, or `None` if it has no such projects. Without an
    /// `implicit` of its own, it follows the whole workspace.
    pub fn implicit_bases(&self, scope: ScopeId) -> Option<Vec<String>> {
        let own = self.0[scope.0].implicit.as_ref();
        let setting = own.or(self.0[ScopeId::WHOLE.0].implicit.as_ref())?;
        match setting.text.as_str() {
            "" | "0" => None,
            number if number.bytes().all(|byte| byte.is_ascii_digit()) => Some(Vec::new()),
            names => Some(names.split_ascii_whitespace().map(str::to_owned).collect()),
        }
    }
}

/// Takes away the first occurrence of each word.
fn without_words(text: &str, words: &str) -> String {
    let mut kept = Vec::from_iter(text.split_inclusive(|c: char| c.is_ascii_whitespace()));
    for word in strip_pair(words, '"').split_ascii_whitespace() {
        if let Some(at) = kept.iter().position(|kept| kept.trim_ascii_end() == word) {
            kept.remove(at);
        }
    }
    kept.concat().trim_ascii().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subtraction_takes_whole_words_once() {
        assert_eq!(without_words("-a x -a xy", "-a x"), "-a xy");
        assert_eq!(without_words("-a \"x  y\" -b", "\"-b -c\""), "-a \"x  y\"");
    }
}

//! Files such as `default.rel`, which say what environment variables count as `-relative`.

use crate::Options;
use crate::syntax::Lines;
use crate::text::{is_word_character, split_word};
use std::collections::BTreeMap;
use std::sync::Arc;
use xcpp_source::{Result, SourceFile};
use xcpp_tree::Disk;

pub(crate) struct RelativeFile {
    /// Names, which may have a `*`.
    patterns: Vec<String>,
    /// The names that come with a value for when the environment has none.
    fallbacks: Vec<(String, String)>,
}

/// What holds without any file.
impl Default for RelativeFile {
    fn default() -> Self {
        Self {
            patterns: vec!["*_ROOT".to_owned()],
            fallbacks: Vec::new(),
        }
    }
}

impl RelativeFile {
    pub fn parse(file: &Arc<SourceFile>) -> Result<Self> {
        let (mut patterns, mut fallbacks) = (Vec::new(), Vec::new());
        for line in Lines::new(file) {
            let (name, value) = line.text.split_once(',').unwrap_or((&line.text, ""));
            let (name, value) = (name.trim(), value.trim());
            if name.is_empty() || !name.chars().all(|c| is_word_character(c) || c == '*') {
                return Err(line.unexpected("`NAME` or `NAME, VALUE`"));
            }
            if value.is_empty() || name.contains('*') {
                patterns.push(name.to_owned());
            } else {
                fallbacks.push((name.to_owned(), value.to_owned()));
            }
        }
        Ok(Self {
            patterns,
            fallbacks,
        })
    }

    /// Adds the definitions that `-relative` has not given.
    pub fn define(self, options: &mut Options, disk: &Disk) {
        let given = options.relative.clone();
        let mut define = |name: &str, path: &dyn Fn(&BTreeMap<_, _>) -> Option<String>| {
            let path = (!given.contains_key(name)).then(|| path(&options.relative));
            if let Some(path) = path.flatten() {
                (options.relative).insert(name.to_owned(), without_extra_slashes(&path));
            }
        };
        for name in self
            .patterns
            .iter()
            .flat_map(|pattern| disk.variables_matching(pattern))
        {
            define(&name, &|_| disk.env(&name));
        }
        for (name, value) in &self.fallbacks {
            define(name, &|known| {
                disk.env(name).or_else(|| Some(derived(value, known)))
            });
        }
        // MPC leaves `$(MPC_ROOT)` to the build tool, even against a `-relative`.
        options.relative.remove("MPC_ROOT");
        options.relative_patterns = self.patterns;
        (options.relative_patterns).extend(self.fallbacks.into_iter().map(|(name, _)| name));
    }
}

/// The first `$NAME` of a value stands for an earlier definition, and the path starts there.
fn derived(value: &str, known: &BTreeMap<String, String>) -> String {
    let mut references = (value.match_indices('$')).map(|(at, _)| split_word(&value[at + 1..]));
    match references.find(|(name, _)| !name.is_empty()) {
        Some((name, rest)) => known.get(name).cloned().unwrap_or_default() + rest,
        None => value.to_owned(),
    }
}

fn without_extra_slashes(path: &str) -> String {
    let mut characters = Vec::from_iter(path.trim_end_matches('/').chars());
    characters.dedup_by(|a, b| (*a, *b) == ('/', '/'));
    characters.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_build_on_earlier_and_given_definitions() {
        let text = "REL_A, /lost\nREL_B, $REL_A/b/\nREL_C, $REL_D/c\nREL_D, /one\nREL_D, /two";
        let file = RelativeFile::parse(&SourceFile::new("own.rel", text)).unwrap();
        let mut options = Options::default();
        options.apply(&["-relative", "REL_A=/a"], "/").unwrap();
        file.define(&mut options, &Disk::default());
        let paths = Vec::from_iter(options.relative.values());
        assert_eq!(paths, ["/a", "/a/b", "/c", "/two"]);
    }
}

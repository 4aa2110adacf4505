//! An option that is passed on as it is may name a file that is generated, or that another root hides.

use super::Lowering;
use crate::graph::{Target, TargetKey};
use crate::target_type::Class;
use xcpp_model::Switch;
use xcpp_model::ide_macros::VIRTUAL_TREE;
use xcpp_tree::{Location, paths};

const SEARCH_OPTIONS: [&str; 3] = ["-isystem", "-iquote", "-idirafter"];

impl Lowering<'_, '_> {
    /// The words with what `spell` makes of each absolute path in them. Commas and `=` end a path.
    fn respelled(
        &self,
        words: &[String],
        directory: &Location,
        spell: impl Fn(&Location) -> Option<String>,
    ) -> Switch {
        let respelled = |piece: &str| {
            let (text, end) = piece.split_at(piece.trim_end_matches([',', '=']).len());
            let start =
                (0..text.len()).find(|&at| text.get(at..).is_some_and(paths::is_absolute))?;
            Some(
                [
                    &text[..start],
                    &spell(&self.reader.resolve(directory, &text[start..]))?,
                    end,
                ]
                .concat(),
            )
        };
        let word = |word: &String| {
            word.split_inclusive([',', '='])
                .map(|piece| respelled(piece).unwrap_or_else(|| piece.to_owned()))
                .collect()
        };
        Switch::Gnu(words.iter().map(word).collect())
    }

    fn in_merged_tree(&self, path: &Location) -> Option<String> {
        Some(format!("{VIRTUAL_TREE}/{}", self.generated_path(path)?))
    }

    fn has_template(&self, path: &Location) -> bool {
        let graph = &self.reader.graph;
        let makes_it = |(key, target): (&TargetKey, &Target)| {
            target
                .prerequisites
                .iter()
                .any(|input| input.key.class() == Class::Template)
                && graph.path_of(key).is_ok_and(|own| own == *path)
        };
        graph.targets.iter().any(makes_it)
    }

    pub(super) fn with_winning_files(&self, switch: Switch, directory: &Location) -> Switch {
        let Switch::Gnu(words) = &switch else {
            return switch;
        };
        self.respelled(words, directory, |path| {
            if self.has_template(path) {
                self.in_merged_tree(path)
            } else {
                path.logical()
                    .and(self.reader.tree.find_file(path))
                    .map(String::from)
            }
        })
    }

    /// For a directory of headers, the same in the merged tree. That is searched first, if the build has one.
    pub(super) fn merged_twin(&self, switch: &Switch, directory: &Location) -> Option<Switch> {
        let Switch::Gnu(words) = switch else {
            return None;
        };
        let is_search_path = SEARCH_OPTIONS
            .iter()
            .any(|option| words[0].starts_with(option));
        is_search_path
            .then(|| self.respelled(words, directory, |path| self.in_merged_tree(path)))
            .filter(|twin| twin != switch)
    }
}

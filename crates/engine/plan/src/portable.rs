//! Keeps the place of the checkout out of commands and their results, so that others can share them.

use crate::compile::CommandLine;
use crate::planner::Planner;
use xcpp_model::Language;
use xcpp_tree::Location;

impl Planner<'_> {
    /// Whether its results can serve another checkout. If not, they may as well name the real files.
    pub fn is_portable(&self, line: &CommandLine) -> bool {
        self.graph.is_portable
            && xcpp_reads::obstacle_to_sharing(line.words.iter().map(String::as_str)).is_none()
    }

    /// These give sources their logical paths in `__FILE__` and in debug information.
    pub fn portable_words(&self, language: Language) -> Vec<String> {
        let is_gcc = !self.resolved.dialect.gnu_target(language).is_clang;
        let links = self
            .graph
            .link_directory
            .iter()
            .map(|links| format!("-ffile-prefix-map={links}/="));
        // GCC would follow the links to headers of `-isystem`.
        let as_named = is_gcc.then(|| "-fno-canonical-system-headers".to_owned());
        links
            .chain(self.graph.debug_directory_option())
            .chain(as_named)
            .collect()
    }

    /// Leads the paths in GCC's own options, such as `-isystem`, through the merged tree.
    pub fn name_through_links(&self, words: &mut [String]) {
        let written = words.to_vec();
        for (index, word) in words.iter_mut().enumerate() {
            // These are for the program or the debugger, which do not run in the build directory.
            let is_kept = |word: &String| {
                word.starts_with("-D") || word.contains("-rpath") || word.contains("-prefix-map")
            };
            let is_argument_of_kept = written[..index].last().is_some_and(|option| {
                ["-D", "-Xlinker", "-rpath", "-Wl,-rpath"].contains(&option.as_str())
            });
            if !is_kept(word)
                && !is_argument_of_kept
                && let Some(linked) = self.through_links(word, &written)
            {
                *word = linked;
            }
        }
    }

    /// `None` unless the word ends with a path whose link leads to the same, among all these words.
    fn through_links(&self, word: &str, all: &[String]) -> Option<String> {
        let (view, tree) = (self.resolved.view, self.resolved.view.tree);
        let start = word.find('/')?;
        let (option, path) = word.split_at(start);
        if self.resolved.layout.contains(path.into()) {
            return Some(option.to_owned() + &self.spell(path.into()));
        }
        let logical = tree.logical_path_of(path.into())?;
        let is_same = match tree.find_file(&Location::from(logical.clone())) {
            Some(winner) => winner == path,
            None => {
                tree.is_directory(&logical.clone().into())
                    && tree
                        .find_directories(&logical)
                        .iter()
                        .all(|part| all.contains(&format!("{option}{part}")))
            }
        };
        is_same.then(|| option.to_owned() + &self.spell(&view.merged_path(&logical)))
    }
}

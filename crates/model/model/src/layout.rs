//! Where a build writes.

use camino::{Utf8Path, Utf8PathBuf};

/// All paths are absolute and normalized. The three export folders are one unless a
/// configuration file parts them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// Generated projects and objects. Commands run here.
    pub build: Utf8PathBuf,
    /// Public files as written, with project and workspace files: a root for later builds.
    pub export: Utf8PathBuf,
    /// Public headers as plain C++.
    pub include: Utf8PathBuf,
    /// Binaries, under `platform/configuration`.
    pub lib: Utf8PathBuf,
}

impl Layout {
    /// The name of the directory that [`state`](Self::state) gives.
    pub const STATE: &str = ".xcpp";

    /// The merged tree while nothing is generated, so that all configurations can share it.
    /// Otherwise a link to the tree of the configuration that was last built.
    pub fn shared_tree(&self) -> Utf8PathBuf {
        xcpp_tree::paths::child(&self.build, "source")
    }

    /// The merged tree that holds the generated files of one configuration.
    pub fn tree_of(&self, configuration: &crate::Configuration) -> Utf8PathBuf {
        xcpp_tree::paths::child(&self.build, &(configuration.directory() + "/.source"))
    }

    /// Whether a path from the build directory lies in one of the merged trees.
    pub fn is_in_merged_tree(path: &str) -> bool {
        path.starts_with("source/") || path.split('/').nth(2) == Some(".source")
    }

    /// xcpp's own records.
    pub fn state(&self) -> Utf8PathBuf {
        xcpp_tree::paths::child(&self.build, Self::STATE)
    }

    /// Whether `path` is in one of these folders.
    pub fn contains(&self, path: &Utf8Path) -> bool {
        let folders = [&self.build, &self.export, &self.include, &self.lib];
        folders
            .iter()
            .any(|folder| xcpp_tree::paths::within(folder, path).is_some())
    }

    /// How a command that runs in the build directory names an absolute path: relatively if
    /// xcpp writes there, so that the artefacts can be moved, and absolutely otherwise.
    pub fn spell(&self, path: &Utf8Path) -> Utf8PathBuf {
        if self.contains(path) {
            xcpp_tree::paths::relative(&self.build, path)
        } else {
            path.to_owned()
        }
    }
}

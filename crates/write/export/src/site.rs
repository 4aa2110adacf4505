//! What an export and an installation have in common: each holds libraries, and files that describe them.

use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexSet;
use xcpp_model::{Binaries, Configuration, Project, ProjectFile, ProjectId, Workspace};
use xcpp_resolve::{Resolved, Unit};
use xcpp_tree::LogicalPath;

/// Where things are in an export or in an installation. Paths are absolute.
pub trait Site: Sync {
    /// Whether the files that describe other projects may name this one.
    fn has(&self, id: ProjectId) -> bool;

    /// `None` for a utility.
    fn binaries(&self, resolved: &Resolved, unit: &Unit) -> Option<Binaries>;

    /// The files of a project that are here under their logical paths.
    fn public_files<'p>(&self, resolved: &Resolved, project: &'p Project) -> Vec<&'p ProjectFile>;

    /// The include directories that stand for these of the virtual tree.
    fn include_directories(
        &self,
        resolved: &Resolved,
        project: &Project,
        logical: &[LogicalPath],
    ) -> Vec<Utf8PathBuf>;

    /// The directory that has a project's headers as plain C++, under their logical paths.
    fn headers(&self, resolved: &Resolved, project: &Project) -> Utf8PathBuf;

    /// The directory that serves later builds as a root.
    fn root(&self) -> Utf8PathBuf;

    /// Where a file that the build knows by this path is found here.
    fn place_of(&self, path: &Utf8Path) -> Utf8PathBuf;

    /// Whether a path moves with the site, and so has to be named relatively.
    fn holds(&self, path: &Utf8Path) -> bool;

    /// The prefix and its library directory, for an installation.
    fn prefix(&self) -> Option<(&Utf8Path, Utf8PathBuf)>;
}

/// The projects that the users of one get too. One that the site lacks passes on its own.
pub fn required(
    site: &dyn Site,
    workspace: &Workspace,
    id: ProjectId,
    configuration: &Configuration,
) -> Vec<ProjectId> {
    let (mut seen, mut next) = (
        IndexSet::<_>::from_iter(workspace.linked(id, configuration)),
        0,
    );
    while let Some(&other) = seen.get_index(next) {
        seen.extend(
            workspace
                .linked(other, configuration)
                .filter(|_| !site.has(other)),
        );
        next += 1;
    }
    seen.into_iter().filter(|&other| site.has(other)).collect()
}

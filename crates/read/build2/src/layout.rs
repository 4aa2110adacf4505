//! Where projects start, and what their files are called.

use crate::locations::{self, ancestors};
use crate::version::manifest_values;
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_source::Result;
use xcpp_tree::{Disk, EntryKind, Location, VirtualTree};

/// The file that lists the packages of a repository.
pub const PACKAGES: &str = "packages.manifest";

/// build2 has two sets of file names; a project uses one of them throughout.
pub struct Naming {
    pub buildfile: &'static str,
    pub bootstrap: &'static str,
    pub root: &'static str,
    pub export: &'static str,
}

const NAMINGS: [Naming; 2] = [
    Naming {
        buildfile: "buildfile",
        bootstrap: "build/bootstrap.build",
        root: "build/root.build",
        export: "build/export.build",
    },
    Naming {
        buildfile: "build2file",
        bootstrap: "build2/bootstrap.build2",
        root: "build2/root.build2",
        export: "build2/export.build2",
    },
];

/// The naming of the project whose root is `directory`, if it is one.
pub fn project_at(tree: &VirtualTree, directory: &Location) -> Option<&'static Naming> {
    let is_used =
        |naming: &&Naming| tree.is_file(&locations::resolve(tree, directory, naming.bootstrap));
    NAMINGS.iter().find(is_used)
}

/// The roots of the projects that `directory` lies in, the innermost first.
pub fn enclosing_projects(
    tree: &VirtualTree,
    directory: &Location,
) -> Vec<(Location, &'static Naming)> {
    let root = |directory: Location| project_at(tree, &directory).map(|naming| (directory, naming));
    ancestors(directory).filter_map(root).collect()
}

pub fn is_buildfile_name(name: &str) -> bool {
    NAMINGS.iter().any(|naming| naming.buildfile == name)
}

pub fn buildfile_in(tree: &VirtualTree, directory: &Location) -> Option<Location> {
    let mut files = NAMINGS
        .iter()
        .map(|naming| directory.child(naming.buildfile));
    files.find(|file| tree.is_file(file))
}

/// The `location:` values of a repository's list of packages.
pub fn package_locations(tree: &VirtualTree, manifest: &Location) -> Result<Vec<String>> {
    let file = tree.read(manifest)?;
    let values = manifest_values(&file, "location").into_iter();
    Ok(values.map(|(location, _)| location.to_owned()).collect())
}

/// The physical root that a buildfile implies: its outermost enclosing project or package
/// repository, else its directory.
pub fn implied_root(disk: &Disk, buildfile: &Utf8Path) -> Utf8PathBuf {
    let has =
        |directory: &Utf8Path, file| disk.probe(&directory.join(file)) == Some(EntryKind::File);
    let is_project = |directory: &&Utf8Path| NAMINGS.iter().any(|n| has(directory, n.bootstrap));
    let directory = buildfile.parent().unwrap_or(buildfile);
    let outermost = directory.ancestors().filter(is_project).last();
    let Some(project) = outermost else {
        return directory.to_owned();
    };
    // A repository need not list its packages, if a buildfile just above them does.
    let glue = (project.parent()).filter(|above| NAMINGS.iter().any(|n| has(above, n.buildfile)));
    let listed = project.ancestors().find(|above| has(above, PACKAGES));
    listed.or(glue).unwrap_or(project).to_owned()
}

//! Which reader a path is for.

use xcpp_build2::is_buildfile_name;
use xcpp_tree::{Location, LogicalPath, Root, VirtualTree};

pub enum Input {
    /// A `.mwc` or `.mpc` file.
    Mpc(LogicalPath),
    /// A directory that holds a buildfile.
    Build2(LogicalPath),
}

impl Input {
    /// A directory stands for its buildfile, else for its only `.mwc`, else for its only `.mpc`.
    pub fn at(tree: &VirtualTree, path: &LogicalPath) -> Option<Self> {
        let location = Location::from(path.clone());
        if tree.is_file(&location) {
            return match location.extension() {
                "mwc" | "mpc" => Some(Self::Mpc(path.clone())),
                _ => path
                    .parent()
                    .filter(|_| is_buildfile_name(path.name()))
                    .map(Self::Build2),
            };
        }
        let entries = tree.list(&location);
        let files = || entries.iter().filter(|entry| entry.is_file());
        if files().any(|file| is_buildfile_name(&file.name)) {
            return Some(Self::Build2(path.clone()));
        }
        let ending_in = |end| Vec::from_iter(files().filter(|file| file.name.ends_with(end)));
        match (&ending_in(".mwc")[..], &ending_in(".mpc")[..]) {
            ([only], _) | ([], [only]) => Some(Self::Mpc(path.child(&only.name))),
            _ => None,
        }
    }
}

/// The root of the MPC file or buildfile that a path is, or that a directory stands for.
pub fn foreign_root(tree: &VirtualTree, path: &LogicalPath) -> Option<Root> {
    match Input::at(tree, path)? {
        Input::Mpc(file) => Some(tree.entry(&file.into())?.root),
        Input::Build2(directory) => {
            let entries = tree.list(&directory.into());
            let buildfiles = entries
                .iter()
                .filter(|entry| is_buildfile_name(&entry.name));
            buildfiles.map(|entry| entry.root).min()
        }
    }
}

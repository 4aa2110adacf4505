//! What workspace files are called.

use crate::project_type::Family;
use rustc_hash::FxHashSet;
use xcpp_mpc::Options;
use xcpp_mpc::text::file_safe;

/// The rule for the file names of one type.
#[derive(Clone, Copy)]
pub(super) struct Naming<'a> {
    pub family: Family,
    /// Those of the command line: a `cmdline` in the workspace renames only project files.
    pub options: &'a Options,
}

impl Naming<'_> {
    /// The name that a tool looks for by itself, without its suffix.
    fn fixed_stem(self) -> Option<&'static str> {
        match self.family {
            Family::GnuAce => Some("GNUmakefile"),
            Family::Make | Family::Nmake | Family::Bmake | Family::Automake => Some("Makefile"),
            Family::Cmake | Family::Html | Family::Vc6 | Family::VisualStudio(_) => None,
        }
    }

    fn suffix(self) -> &'static str {
        match self.family {
            Family::Nmake if self.options.make_coexistence => ".mak",
            Family::GnuAce | Family::Make | Family::Nmake => "",
            Family::Bmake => ".bmak",
            Family::Automake => ".am",
            Family::Cmake => ".txt",
            Family::Html => "_workspace.html",
            Family::Vc6 => ".dsw",
            Family::VisualStudio(_) => ".sln",
        }
    }

    fn stem(self, workspace: &str) -> String {
        if self.family == Family::Cmake {
            return "CMakeLists".to_owned();
        }
        let name = self.fixed_stem().unwrap_or(workspace);
        file_safe(&self.options.modified_name(name))
    }

    /// The name for a workspace that is the first in its directory.
    pub fn usual(self, workspace: &str) -> String {
        self.candidate(workspace, 0)
    }

    /// The name for a workspace after so many failed attempts at one that is still free.
    fn candidate(self, workspace: &str, attempts: usize) -> String {
        let (mut stem, mut number) = (self.stem(workspace), attempts);
        if attempts > 0 && self.fixed_stem().is_some_and(|fixed| fixed != workspace) {
            stem = format!("{stem}.{}", file_safe(workspace));
            number -= 1;
        }
        match number {
            0 => stem + self.suffix(),
            _ => format!("{stem}.{number}{}", self.suffix()),
        }
    }
}

/// The files that the workspaces of a run have taken for themselves so far.
#[derive(Default)]
pub(crate) struct Names {
    taken: FxHashSet<String>,
    /// The directories whose plain makefile name went to a workspace without projects.
    reserved: FxHashSet<String>,
}

impl Names {
    pub(super) fn is_taken(&self, directory: &str, name: &str) -> bool {
        self.taken.contains(&format!("{directory}/{name}"))
    }

    /// For a workspace that has nothing to list, and so no file.
    pub(super) fn reserve(&mut self, naming: Naming, directory: &str) {
        if naming.fixed_stem().is_some() {
            self.reserved.insert(directory.to_owned());
        }
    }

    /// A name that no earlier workspace has in the directory. CMake knows only one, so there the
    /// last workspace wins.
    pub(super) fn take(&mut self, naming: Naming, directory: &str, workspace: &str) -> String {
        let mut attempts = usize::from(self.reserved.contains(directory));
        let mut name = naming.candidate(workspace, attempts);
        while naming.family != Family::Cmake && self.is_taken(directory, &name) {
            attempts += 1;
            name = naming.candidate(workspace, attempts);
        }
        self.taken.insert(format!("{directory}/{name}"));
        name
    }
}

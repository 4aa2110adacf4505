//! An installation: libraries, programs and headers in the usual directories of a prefix.
//!
//! Beside them it has the packages for other tools, and an export in `share/xcpp` that describes
//! them to xcpp. Everything names the rest by relative paths, so the prefix can be moved.

mod choice;
mod contents;
mod run_path;
mod writing;

use camino::{Utf8Path, Utf8PathBuf};
use choice::Extent;
use rustc_hash::FxHashMap;
use xcpp_model::{
    Binaries, FileKind, InstallPath, Installation, Prebuilt, Project, ProjectFile, ProjectId,
    ReleasedIn, Role, Value, Variant,
};
use xcpp_resolve::{Resolved, Unit};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{LogicalPath, paths};

/// Where to install.
pub struct Prefix {
    /// Absolute: where the files will be used.
    pub directory: Utf8PathBuf,
    /// What takes the place of `lib`.
    pub libdir: InstallPath,
    /// Absolute: where they are written, which differs if `DESTDIR` is set.
    pub staged: Utf8PathBuf,
    /// The program that strips binaries, if they are to be stripped.
    pub strip: Option<Vec<String>>,
}

/// What an installation did.
pub struct Installed {
    /// Every file, from the prefix down.
    pub files: Vec<Utf8PathBuf>,
    pub warnings: Vec<Diagnostic>,
}

/// Installs one configuration that has been built.
pub struct Installer<'a> {
    resolved: &'a Resolved<'a>,
    prefix: &'a Prefix,
    extents: FxHashMap<ProjectId, Extent>,
}

impl<'a> Installer<'a> {
    /// Writes nothing.
    pub fn new(resolved: &'a Resolved<'a>, prefix: &'a Prefix) -> Self {
        Self {
            resolved,
            prefix,
            extents: choice::extents(resolved),
        }
    }

    /// Either every file is replaced, or none is.
    pub fn install(&self) -> Result<Installed> {
        let (entries, mut warnings) = self.entries()?;
        warnings.extend(writing::write(&entries, self.prefix)?);
        Ok(Installed {
            files: entries.into_keys().collect(),
            warnings,
        })
    }

    /// The absolute path of one in the prefix. A `lib` at its start is the library directory.
    fn at(&self, path: &str) -> Utf8PathBuf {
        let prefix = self.prefix;
        match paths::within("lib".into(), path.into()) {
            Some(rest) => paths::resolve(
                &paths::resolve(&prefix.directory, prefix.libdir.as_str()),
                rest,
            ),
            None => paths::resolve(&prefix.directory, path),
        }
    }

    fn directories_of(&self, unit: &Unit) -> ReleasedIn {
        let is_dll = unit
            .binaries
            .as_ref()
            .is_some_and(|binaries| binaries.import_library.is_some());
        let usual = if unit.project.kind.is_program() || is_dll {
            "bin"
        } else {
            "lib"
        };
        let own = match &unit.project.installation {
            Installation::Into(directory) => directory.as_str(),
            _ => usual,
        };
        ReleasedIn {
            file: self.at(own),
            import_library: self.at("lib"),
        }
    }

    /// Each file of a project that is installed, with its path in the prefix.
    fn files_of<'p>(&self, project: &'p Project) -> Vec<(&'p ProjectFile, InstallPath)> {
        let Resolved {
            workspace,
            view,
            configuration,
            ..
        } = *self.resolved;
        let is_whole = workspace
            .find(&project.name)
            .and_then(|id| self.extents.get(&id))
            == Some(&Extent::Whole);
        let Some(index) = project.variant_index(configuration).filter(|_| is_whole) else {
            return Vec::new();
        };
        let files = project
            .files
            .iter()
            .filter(|file| !file.is_excluded(index) && view.has_file(&file.path));
        if project.places_its_files {
            return files
                .flat_map(|file| {
                    file.installed_as
                        .iter()
                        .map(move |path| (file, path.clone()))
                })
                .collect();
        }
        // A header keeps the path by which its users name it.
        let bases = public_directories(&project.variants[index]);
        let headers = files.filter(|file| {
            file.is_public && file.kind == FileKind::Header && !project.kind.is_program()
        });
        let place = |path: &LogicalPath| {
            let longest = bases
                .iter()
                .filter_map(|base| path.strip_prefix(base))
                .max_by_key(|rest| rest.len());
            InstallPath::new(&format!("include/{}", longest.unwrap_or(path.as_str())))
        };
        headers
            .filter_map(|file| Some((file, place(file.path.logical()?)?)))
            .collect()
    }
}

impl crate::site::Site for Installer<'_> {
    fn has(&self, id: ProjectId) -> bool {
        let is_described = |extent: &Extent| *extent != Extent::Runtime;
        self.extents.get(&id).is_some_and(is_described)
    }

    fn binaries(&self, _: &Resolved, unit: &Unit) -> Option<Binaries> {
        Some(
            unit.binaries
                .as_ref()?
                .moved_into(&self.directories_of(unit)),
        )
    }

    fn public_files<'p>(&self, _: &Resolved, project: &'p Project) -> Vec<&'p ProjectFile> {
        let for_compilers = self.files_of(project).into_iter().filter(|(file, path)| {
            file.path.logical().is_some()
                && (file.kind == FileKind::Header || path.as_str().starts_with("include/"))
        });
        let mut files = Vec::from_iter(for_compilers.map(|(file, _)| file));
        files.dedup_by_key(|file| &file.path);
        files
    }

    /// Whatever `#include` names a header from one of those directories also does so from one of these.
    fn include_directories(
        &self,
        _: &Resolved,
        project: &Project,
        logical: &[LogicalPath],
    ) -> Vec<Utf8PathBuf> {
        // Where a project places its headers, its own directories say nothing about how they are named.
        let public = project
            .variant(self.resolved.configuration)
            .map_or(Vec::new(), public_directories);
        let logical = Vec::from_iter(
            logical
                .iter()
                .filter(|directory| !project.places_its_files || public.contains(directory)),
        );
        let mut directories = indexmap::IndexSet::new();
        for (file, installed) in self
            .files_of(project)
            .into_iter()
            .filter(|(_, path)| path.as_str().starts_with("include/"))
        {
            let spellings = logical
                .iter()
                .filter_map(|directory| file.path.logical()?.strip_prefix(directory));
            let above = spellings.filter_map(|spelling| {
                installed.as_str().strip_suffix(spelling)?.strip_suffix('/')
            });
            directories.extend(
                above
                    .filter(|above| above.starts_with("include"))
                    .chain(["include"])
                    .map(|above| self.at(above)),
            );
        }
        directories.into_iter().collect()
    }

    fn headers(&self, _: &Resolved, _: &Project) -> Utf8PathBuf {
        self.root()
    }

    fn root(&self) -> Utf8PathBuf {
        self.at(Prebuilt::INSTALLED)
    }

    fn place_of(&self, path: &Utf8Path) -> Utf8PathBuf {
        let is_binary =
            self.resolved.layout.contains(path) && paths::within(&self.root(), path).is_none();
        if is_binary {
            paths::child(&self.at("lib"), path.file_name().unwrap_or(""))
        } else {
            path.to_owned()
        }
    }

    /// Much else may lie in a prefix such as `/usr`, but it then moves with the rest.
    fn holds(&self, path: &Utf8Path) -> bool {
        paths::within(&self.prefix.directory, path).is_some()
    }

    fn prefix(&self) -> Option<(&Utf8Path, Utf8PathBuf)> {
        Some((&self.prefix.directory, self.at("lib")))
    }
}

/// The directories of the tree that a project's users search.
fn public_directories(variant: &Variant) -> Vec<&LogicalPath> {
    let settings = [&variant.public_compiler, &variant.exported_compiler]
        .into_iter()
        .flat_map(|list| list.with_role(Role::Include));
    let directories = settings.filter_map(|setting| match setting.switch.value()? {
        Value::Logical(directory) => Some(directory),
        Value::Text(_) => None,
    });
    directories.collect()
}

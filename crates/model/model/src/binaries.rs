//! The names and places of the files that a project makes.

use crate::{Layout, Os, Project, Role, TargetKind, Value, Variant, ide_macros};
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{EntryKind, LogicalPath, VirtualTree, paths};

/// A version in the name of a shared library. The plain name becomes a link to it. Ignored on Windows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LibraryVersion {
    /// `-2.5` gives `libx-2.5.so`. It may be empty.
    pub suffix: String,
    /// `2.4.1` gives `libx.so.2.4.1`.
    pub number: Option<String>,
    /// `2` gives `libx.so.2` as the name that programs load. Default: the file's own.
    pub abi: Option<String>,
}

/// The directories of an installed project's binaries. Absolute.
#[derive(Clone, Debug)]
pub struct ReleasedIn {
    pub file: Utf8PathBuf,
    pub import_library: Utf8PathBuf,
}

/// How a binary is named when no `/OUT` switch says so.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct OutputName {
    /// Without prefix or extension. Default: the project's name.
    pub stem: Option<String>,
    pub directory: OutputDirectory,
    pub version: Option<LibraryVersion>,
}

/// Where a binary goes when no `/OUT` switch says so.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum OutputDirectory {
    /// `platform/configuration`, in the folder for binaries.
    #[default]
    Standard,
    /// The binary has a logical path, in this directory. Commands see it there. It lies at that
    /// path below the standard directory, and the last one built has it in the folder itself too.
    Logical(LogicalPath),
    /// Absolute or from the build directory, perhaps with IDE macros.
    Written(String),
    /// With its objects, and so outside the export.
    WithObjects,
}

/// What a project makes in one configuration. Paths are absolute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binaries {
    pub file: Utf8PathBuf,
    /// What users of a Windows DLL link.
    pub import_library: Option<Utf8PathBuf>,
    /// The unversioned name of a versioned shared library, a symbolic link beside it.
    pub plain_link: Option<Utf8PathBuf>,
    /// The name by which programs load it, if that is another link.
    pub abi_link: Option<Utf8PathBuf>,
}

impl Binaries {
    /// The file that a dependent project passes to the linker.
    pub fn linkable(&self) -> &Utf8Path {
        self.import_library.as_ref().unwrap_or(&self.file)
    }

    /// The name by which programs load a shared library.
    pub fn soname(&self) -> &str {
        self.abi_link
            .as_ref()
            .unwrap_or(&self.file)
            .file_name()
            .unwrap_or("")
    }

    /// Each symbolic link with the name that it holds, after any link that it leads to.
    pub fn links(&self) -> impl Iterator<Item = (&Utf8PathBuf, &str)> {
        let abi = self
            .abi_link
            .iter()
            .map(|link| (link, self.file.file_name().unwrap_or("")));
        abi.chain(self.plain_link.iter().map(|link| (link, self.soname())))
    }

    /// Where Microsoft's linker puts debug information, unless it is told otherwise.
    pub fn debug_database(&self) -> Utf8PathBuf {
        self.file.with_extension("pdb")
    }

    /// Those that are no links.
    pub fn files(&self) -> impl Iterator<Item = &Utf8PathBuf> {
        std::iter::once(&self.file).chain(&self.import_library)
    }

    /// The files, and then the links.
    pub fn all(&self) -> impl Iterator<Item = &Utf8PathBuf> {
        self.files().chain(&self.abi_link).chain(&self.plain_link)
    }

    /// The same files in the directories of an installation.
    pub fn moved_into(&self, directories: &ReleasedIn) -> Self {
        Self {
            import_library: self.moved_to(&directories.import_library).import_library,
            ..self.moved_to(&directories.file)
        }
    }

    /// The same files in another directory.
    pub fn moved_to(&self, directory: &Utf8Path) -> Self {
        let moved = |path: &Utf8PathBuf| paths::child(directory, path.file_name().unwrap_or(""));
        Self {
            file: moved(&self.file),
            import_library: self.import_library.as_ref().map(moved),
            plain_link: self.plain_link.as_ref().map(moved),
            abi_link: self.abi_link.as_ref().map(moved),
        }
    }
}

impl Project {
    /// Where this build puts the project's binaries; `None` for a utility.
    /// For a prebuilt project, that is where they are repackaged.
    pub fn binaries(&self, variant: &Variant, os: Os, layout: &Layout) -> Option<Binaries> {
        if self.kind == TargetKind::Utility {
            return None;
        }
        let macros = ide_macros::Values {
            workspace: "",
            project: self,
            configuration: &variant.configuration,
            binaries: None,
            build_directory: &layout.build,
        };
        let expanded = |text: &str| {
            let text = text.replace('\\', "/");
            ide_macros::expand(&text, &macros).map_or_else(|_| text.clone(), String::from)
        };
        let standard = || paths::child(&layout.lib, &variant.configuration.directory());
        let directory = match &variant.output.directory {
            OutputDirectory::Standard => standard(),
            OutputDirectory::WithObjects => paths::child(
                &layout.build,
                &self.object_directory(&variant.configuration),
            ),
            OutputDirectory::Logical(directory) => directory.under(&standard()),
            OutputDirectory::Written(text) => paths::resolve(&layout.build, expanded(text)),
        };
        let written = |role| {
            let text = variant.linker.value_of(role).and_then(Value::text)?;
            let text = text.replace("$(OutDir)", &format!("{directory}/"));
            Some(paths::resolve(&layout.build, expanded(&text)))
        };
        let windows_name = written(Role::Output).unwrap_or_else(|| {
            let stem = variant.output.stem.as_ref().unwrap_or(&self.name);
            paths::child(&directory, &format!("{stem}.{}", self.kind.extension()))
        });
        if os != Os::Windows {
            let version = variant.output.version.as_ref();
            let version = version.filter(|_| self.kind == TargetKind::SharedLibrary);
            return Some(unix_binaries(&windows_name, os, version));
        }
        let import_library = (self.kind == TargetKind::SharedLibrary).then(|| {
            written(Role::ImportLibrary).unwrap_or_else(|| windows_name.with_extension("lib"))
        });
        Some(Binaries {
            file: windows_name,
            import_library,
            plain_link: None,
            abi_link: None,
        })
    }

    /// Where the export has the binaries: where they are linked, unless that is outside it.
    pub fn exported_binaries(
        &self,
        variant: &Variant,
        os: Os,
        layout: &Layout,
    ) -> Option<Binaries> {
        let binaries = self.binaries(variant, os, layout)?;
        if binaries
            .all()
            .all(|file| paths::within(&layout.lib, file).is_some())
        {
            return Some(binaries);
        }
        Some(binaries.moved_to(&paths::child(
            &layout.lib,
            &variant.configuration.directory(),
        )))
    }

    /// Where the binaries are to be linked from: those of [`binaries`](Self::binaries), or for a
    /// prebuilt project the ones in its release. It is an error if the release lacks them.
    pub fn existing_binaries(
        &self,
        variant: &Variant,
        os: Os,
        layout: &Layout,
        tree: &VirtualTree,
    ) -> Result<Option<Binaries>> {
        let Some(prebuilt) = &self.prebuilt else {
            return Ok(self.binaries(variant, os, layout));
        };
        if self.kind == TargetKind::Utility {
            return Ok(None);
        }
        let found = self.find_released(variant, os, layout, tree);
        found.map(Some).ok_or_else(|| {
            let roots: Vec<_> = prebuilt.binary_roots.iter().map(|r| r.as_str()).collect();
            self.not_released(&variant.configuration, layout, tree)
                .note(format!("searched in {}", roots.join(", ")))
        })
    }

    /// The error for a prebuilt project that has no binaries for `wanted`.
    pub fn not_released(
        &self,
        wanted: &crate::Configuration,
        layout: &Layout,
        tree: &VirtualTree,
    ) -> Diagnostic {
        let released = self.variants.iter().filter(|variant| {
            let os = variant.configuration.os().unwrap_or(Os::Linux);
            self.find_released(variant, os, layout, tree).is_some()
        });
        let released: Vec<_> = released.map(|v| v.configuration.to_string()).collect();
        let name = &self.name;
        Diagnostic::error(format!(
            "the release of `{name}` has no binary for `{wanted}`"
        ))
        .at(&self.place)
        .help(match released.as_slice() {
            [] => "it has no binaries at all; build it before using its export".to_owned(),
            _ => format!("it has: {}", released.join(", ")),
        })
    }

    fn find_released(
        &self,
        variant: &Variant,
        os: Os,
        layout: &Layout,
        tree: &VirtualTree,
    ) -> Option<Binaries> {
        let own = self.binaries(variant, os, layout)?;
        let exists = |there: &Binaries| tree.disk().probe(&there.file) == Some(EntryKind::File);
        if let Some(directories) = &variant.released_in {
            return Some(own.moved_into(directories)).filter(exists);
        }
        let standard = variant.configuration.directory();
        let within = own.file.parent()?.strip_prefix(&layout.lib);
        let within = within.map_or(standard.as_str(), Utf8Path::as_str);
        let roots = &self.prebuilt.as_ref()?.binary_roots;
        variant
            .configuration
            .release_directories()
            .iter()
            .find_map(|directory| {
                let within = within.replacen(&standard, directory, 1);
                roots
                    .iter()
                    .map(|root| own.moved_to(&paths::resolve(root, &within)))
                    .find(exists)
            })
    }
}

/// `x.exe`, `x.dll` and `x.lib` become `x`, `libx.so` and `libx.a`. Any other name stays.
fn unix_binaries(windows_name: &Utf8Path, os: Os, version: Option<&LibraryVersion>) -> Binaries {
    let stem = windows_name.file_stem().unwrap_or("");
    let shared = if os == Os::MacOs { "dylib" } else { "so" };
    let extension = windows_name.extension().map(str::to_ascii_lowercase);
    let plain = match extension.as_deref() {
        Some("exe") => windows_name.with_file_name(stem),
        Some("lib") => windows_name.with_file_name(format!("lib{stem}.a")),
        Some("dll") => windows_name.with_file_name(format!("lib{stem}.{shared}")),
        _ => windows_name.to_owned(),
    };
    let name = plain.file_name().unwrap_or("");
    let base = name
        .strip_suffix(shared)
        .and_then(|base| base.strip_suffix('.'));
    let Some((version, base)) = version.zip(base) else {
        return Binaries {
            file: plain,
            import_library: None,
            plain_link: None,
            abi_link: None,
        };
    };
    let suffix = &version.suffix;
    let numbered = |number: Option<&String>| {
        plain.with_file_name(match number {
            None => format!("{base}{suffix}.{shared}"),
            Some(number) if os == Os::MacOs => format!("{base}{suffix}.{number}.dylib"),
            Some(number) => format!("{base}{suffix}.so.{number}"),
        })
    };
    let file = numbered(version.number.as_ref().or(version.abi.as_ref()));
    Binaries {
        abi_link: version
            .abi
            .as_ref()
            .map(|abi| numbered(Some(abi)))
            .filter(|link| *link != file),
        plain_link: Some(plain).filter(|link| *link != file),
        file,
        import_library: None,
    }
}

//! The names and places of a target's binaries.

use crate::cases::Case;
use crate::preamble::origin;
use crate::syntax::{Listing, Text};
use crate::target::Target;
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_model::{Binaries, LibraryVersion, Os, TargetKind};
use xcpp_source::Result;
use xcpp_tree::paths;

/// For Ninja, CMake makes a target of each binary's file name, which must not be one of these.
const NINJAS_OWN: [&str; 6] = [
    "all",
    "clean",
    "help",
    "edit_cache",
    "rebuild_cache",
    "build.ninja",
];

/// Properties, each with its value as an argument.
type Properties = Vec<String>;

fn set(properties: &mut Properties, name: &str, value: &Text) {
    properties.push(format!("{name} {}", value.argument()));
}

impl Target<'_> {
    pub fn write_outputs(&self, listing: &mut Listing) -> Result<()> {
        let mut properties = Properties::new();
        let os = self.context.request.os;
        let is_shared = self.project.kind == TargetKind::SharedLibrary;
        let kind = match self.project.kind {
            TargetKind::StaticLibrary => "ARCHIVE",
            _ if is_shared && os != Os::Windows => "LIBRARY",
            _ => "RUNTIME",
        };
        let version = self
            .variant_in(self.cases.configurations[0])
            .output
            .version
            .as_ref();
        let version = version.filter(|_| is_shared && os != Os::Windows);
        let is_reserved = |binaries: Binaries| {
            binaries
                .file
                .file_name()
                .is_some_and(|name| NINJAS_OWN.contains(&name))
        };
        let is_renamed = self
            .cases
            .configurations
            .iter()
            .flat_map(|&index| self.binaries(index))
            .any(is_reserved);
        let file = |binaries: Binaries| match version {
            Some(LibraryVersion::AfterExtension(_)) => binaries.plain_link,
            _ if is_renamed => Some(format!("{}.linked", binaries.file).into()),
            _ => Some(binaries.file),
        };
        self.name_file(&mut properties, "", file)?;
        self.place_file(&mut properties, kind, file)?;
        if is_shared {
            // CMake would define a macro of its own for the library's exports.
            set(&mut properties, "DEFINE_SYMBOL", &Text::default());
        }
        if is_shared && os == Os::Windows {
            self.name_file(&mut properties, "IMPORT_", |binaries| {
                binaries.import_library
            })?;
            self.place_file(&mut properties, "ARCHIVE", |binaries| {
                binaries.import_library
            })?;
        }
        if let Some(LibraryVersion::AfterExtension(number)) = version {
            set(&mut properties, "VERSION", &Text::literal(number));
        }
        if self.project.kind != TargetKind::StaticLibrary {
            self.follow_libraries(&mut properties)?;
        }
        listing.add_to(
            "set_target_properties",
            self.name,
            "PROPERTIES",
            &properties,
        );
        if let Some(LibraryVersion::BeforeExtension(_)) = version {
            self.write_second_name(listing, "create_symlink", "TARGET_FILE_NAME", |binaries| {
                binaries.plain_link
            })?;
        }
        if is_renamed {
            self.write_second_name(listing, "copy", "TARGET_FILE", |binaries| {
                Some(binaries.file)
            })?;
        }
        Ok(())
    }

    fn for_each_file(
        &self,
        file: impl Fn(Binaries) -> Option<Utf8PathBuf>,
        text: impl Fn(&Utf8Path) -> Text,
    ) -> Result<Text> {
        let of = |case: Case| {
            Ok(self
                .binaries(case.configuration)
                .and_then(&file)
                .map(|path| text(&path)))
        };
        self.cases.by_configuration().text(of)
    }

    /// `import` starts the names of the properties, for an import library.
    fn name_file(
        &self,
        properties: &mut Properties,
        import: &str,
        file: impl Fn(Binaries) -> Option<Utf8PathBuf>,
    ) -> Result<()> {
        let os = self.context.request.os;
        let (prefix, suffix) = match (self.project.kind, os) {
            (TargetKind::SharedLibrary, Os::Windows) if import.is_empty() => ("", ".dll"),
            (kind, Os::Windows) if kind.is_library() => ("", ".lib"),
            (_, Os::Windows) => ("", ".exe"),
            (TargetKind::StaticLibrary, _) => ("lib", ".a"),
            (TargetKind::SharedLibrary, Os::MacOs) => ("lib", ".dylib"),
            (TargetKind::SharedLibrary, _) => ("lib", ".so"),
            _ => ("", ""),
        };
        let stem = |path: &Utf8Path| {
            Some(
                path.file_name()?
                    .strip_prefix(prefix)?
                    .strip_suffix(suffix)?
                    .to_owned(),
            )
        };
        let mut files = self
            .cases
            .configurations
            .iter()
            .flat_map(|&index| file(self.binaries(index)?));
        let is_usual = files.all(|path| stem(&path).is_some());
        let name = self.for_each_file(&file, |path| {
            Text::literal(
                stem(path)
                    .filter(|_| is_usual)
                    .as_deref()
                    .or(path.file_name())
                    .unwrap_or(""),
            )
        })?;
        if name.as_str() != self.name || !import.is_empty() {
            set(
                properties,
                if import.is_empty() {
                    "OUTPUT_NAME"
                } else {
                    "ARCHIVE_OUTPUT_NAME"
                },
                &name,
            );
        }
        // MinGW has other habits than Microsoft's tools, and an export has Microsoft's names.
        if !is_usual || (os == Os::Windows && self.project.kind.is_library()) {
            set(properties, &format!("{import}PREFIX"), &Text::default());
            set(
                properties,
                &format!("{import}SUFFIX"),
                &Text::code(if is_usual { suffix } else { "" }),
            );
        }
        Ok(())
    }

    fn place_file(
        &self,
        properties: &mut Properties,
        kind: &str,
        file: impl Fn(Binaries) -> Option<Utf8PathBuf>,
    ) -> Result<()> {
        let request = self.context.request;
        let is_standard = |&index: &usize| {
            let standard = paths::child(
                &request.layout.lib,
                &request.configurations[index].directory(),
            );
            self.binaries(index)
                .and_then(&file)
                .is_none_or(|path| path.parent() == Some(&standard))
        };
        if !self.cases.configurations.iter().all(is_standard) {
            let directory = self.for_each_file(&file, |path| {
                self.context.paths.in_text(path.parent().unwrap_or(path))
            })?;
            set(properties, &format!("{kind}_OUTPUT_DIRECTORY"), &directory);
        }
        Ok(())
    }

    /// What follows from the libraries that are linked: the language of the link, and the way to
    /// those that are loaded from another directory of the export.
    fn follow_libraries(&self, properties: &mut Properties) -> Result<()> {
        let crate::Request {
            workspace,
            os,
            configurations,
            ..
        } = *self.context.request;
        let closure = workspace.link_closure(self.id);
        let has_cxx = |id: &xcpp_model::ProjectId| {
            let variants = configurations
                .iter()
                .flat_map(|c| workspace[*id].variant_index(c));
            { variants }.any(|variant| workspace[*id].has_cxx(variant))
        };
        let has_rules = self.project.files.iter().any(|file| !file.rules.is_empty());
        if (has_rules || !has_cxx(&self.id)) && [self.id].iter().chain(&closure).any(has_cxx) {
            set(properties, "LINKER_LANGUAGE", &Text::code("CXX"));
        }
        let mut ways = indexmap::IndexSet::from([".".to_owned()]);
        for &index in self
            .cases
            .configurations
            .iter()
            .filter(|_| os != Os::Windows)
        {
            let Some(own) = self.binaries(index) else {
                continue;
            };
            let loaded = closure
                .iter()
                .flat_map(|id| &self.context.library_directories[id.0][index]);
            let loaded: indexmap::IndexSet<_> =
                loaded.map(|directory| directory.as_str()).collect();
            ways.extend(
                loaded.into_iter().flat_map(|there| {
                    Some(paths::relative(own.file.parent()?, there.into()).into())
                }),
            );
        }
        if ways.len() > 1 {
            let run_paths: Vec<_> = ways
                .iter()
                .map(|way| format!("{}/{way}", origin(os)))
                .collect();
            set(
                properties,
                "BUILD_RPATH",
                &Text::literal(&run_paths.join(";")),
            );
        }
        Ok(())
    }

    /// After the link, makes `file` from the binary with one of CMake's portable commands.
    fn write_second_name(
        &self,
        listing: &mut Listing,
        verb: &str,
        binary: &str,
        file: impl Fn(Binaries) -> Option<Utf8PathBuf>,
    ) -> Result<()> {
        let path = self.for_each_file(file, |path| self.context.paths.in_text(path))?;
        let name = self.name;
        let command = format!("COMMAND \"${{CMAKE_COMMAND}}\" -E {verb} \"$<{binary}:{name}>\"");
        let rest = [command, path.argument(), "VERBATIM".to_owned()];
        listing.command(
            "add_custom_command",
            &format!("TARGET {name} POST_BUILD"),
            &rest,
        );
        Ok(())
    }
}

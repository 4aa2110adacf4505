//! The names and places of a target's binaries.

use crate::cases::Case;
use crate::linking::Links;
use crate::preamble::origin;
use crate::syntax::{Listing, Text};
use crate::target::Target;
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_model::{Binaries, Language, LibraryVersion, Os, TargetKind};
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
    pub fn write_outputs(&self, listing: &mut Listing, links: &Links) -> Result<()> {
        let mut properties = Properties::new();
        let os = self.context.request.os;
        let is_shared = self.project.kind == TargetKind::SharedLibrary;
        let kind = match self.project.kind {
            TargetKind::StaticLibrary => "ARCHIVE",
            _ if is_shared && os != Os::Windows => "LIBRARY",
            _ => "RUNTIME",
        };
        let version = self
            .units()
            .next()
            .and_then(|(_, unit)| unit.variant.output.version.as_ref());
        let version = version.filter(|_| is_shared && os != Os::Windows);
        let is_reserved = |binaries: Binaries| {
            binaries
                .file
                .file_name()
                .is_some_and(|name| NINJAS_OWN.contains(&name))
        };
        let is_renamed = self.all_binaries().any(is_reserved);
        let file = |binaries: Binaries| match version {
            // CMake adds the numbers itself.
            Some(LibraryVersion { suffix, .. }) => {
                let plain = binaries.plain_link.unwrap_or(binaries.file);
                Some(plain.with_file_name(format!(
                    "{}{suffix}.{}",
                    plain.file_stem()?,
                    plain.extension()?
                )))
            }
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
        for (name, number) in version
            .iter()
            .flat_map(|version| [("VERSION", &version.number), ("SOVERSION", &version.abi)])
        {
            number
                .iter()
                .for_each(|number| set(&mut properties, name, &Text::literal(number)));
        }
        self.follow_libraries(&mut properties, links)?;
        listing.add_to(
            "set_target_properties",
            self.name,
            "PROPERTIES",
            &properties,
        );
        if version.is_some_and(|version| !version.suffix.is_empty()) {
            self.write_second_name(listing, "create_symlink", "TARGET_FILE_NAME", |binaries| {
                binaries.plain_link
            })?;
        }
        if is_renamed {
            self.write_second_name(listing, "copy", "TARGET_FILE", |binaries| {
                Some(binaries.file)
            })?;
        }
        self.write_aliases(listing)
    }

    fn all_binaries(&self) -> impl Iterator<Item = Binaries> {
        self.units().filter_map(|(_, unit)| unit.binaries.clone())
    }

    fn write_aliases(&self, listing: &mut Listing) -> Result<()> {
        let paths = &self.context.paths;
        let count = self
            .units()
            .map(|(resolved, unit)| resolved.aliases(unit).len())
            .min();
        for index in 0..count.unwrap_or(0) {
            let argument = |part: &dyn Fn(&xcpp_resolve::Alias) -> Text| {
                let text = self.cases.by_configuration().text(|case| {
                    let (resolved, unit) = self.at(case);
                    Ok(Some(part(&resolved.aliases(unit)[index])))
                });
                text.map(|text| text.argument())
            };
            let arguments = [
                argument(&|alias| paths.in_text(alias.path.parent().unwrap_or(&alias.path)))?,
                argument(&|alias| paths.in_text(&alias.path))?,
                argument(&|alias| {
                    if cfg!(windows) {
                        paths.in_text(&alias.binary)
                    } else {
                        Text::literal(alias.link_text.as_str())
                    }
                })?,
            ];
            listing.command("xcpp_alias", self.name, &arguments);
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
                .at(case)
                .1
                .binaries
                .clone()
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
        let is_usual = self
            .all_binaries()
            .filter_map(&file)
            .all(|path| stem(&path).is_some());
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
        let is_standard = self.units().all(|(resolved, unit)| {
            let standard = paths::child(&resolved.layout.lib, &resolved.configuration.directory());
            unit.binaries
                .clone()
                .and_then(&file)
                .is_none_or(|path| path.parent() == Some(&standard))
        });
        if !is_standard {
            let directory = self.for_each_file(&file, |path| {
                self.context.paths.in_text(path.parent().unwrap_or(path))
            })?;
            set(properties, &format!("{kind}_OUTPUT_DIRECTORY"), &directory);
        }
        Ok(())
    }

    /// What follows from what is linked: the language of the link, the files that it reads, and
    /// the way to the libraries that are loaded from other directories.
    fn follow_libraries(&self, properties: &mut Properties, links: &Links) -> Result<()> {
        let (layout, os) = (self.context.request.layout, self.context.request.os);
        if links.iter().any(|(_, link)| link.language == Language::Cxx) {
            set(properties, "LINKER_LANGUAGE", &Text::code("CXX"));
        }
        let mut set_list = |name, lists: Vec<Vec<Text>>| {
            let elements = self.cases.merge_texts(lists).into_iter();
            if let Some(list) = elements.reduce(|all, next| all.then(&Text::code(";")).then(&next))
            {
                set(properties, name, &list);
            }
        };
        // A binary is a dependency through its target, and a repackaged one is made later.
        let reads = links.iter().map(|(_, link)| {
            let files = link
                .reads
                .iter()
                .filter(|file| paths::within(&layout.lib, file).is_none());
            files.map(|file| self.context.paths.listed(file)).collect()
        });
        set_list("LINK_DEPENDS", reads.collect::<Result<_>>()?);
        if links
            .iter()
            .flat_map(|(_, link)| &link.run_paths)
            .any(|path| path != origin(os))
        {
            let run_paths = links.iter().map(|(_, link)| {
                link.run_paths
                    .iter()
                    .map(|path| Text::element(path))
                    .collect()
            });
            set_list("BUILD_RPATH", run_paths.collect());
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

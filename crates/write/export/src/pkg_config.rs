//! Relocatable `.pc` files.

use crate::package::{Package, module_name};
use camino::Utf8Path;
use std::fmt::Write;
use xcpp_model::{Binaries, Language, Os, Role, TargetKind};
use xcpp_model::{PackageQuery, Requirement, Switch, Visibility};
use xcpp_resolve::Unit;
use xcpp_resolve::{Flag, Library, LinkItem, Objects};
use xcpp_tree::paths;

fn escaped(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_whitespace() || "\\\"'#{".contains(character) {
            result.push('\\');
        }
        result.push(character);
    }
    result
}

/// Spells the fields of one file.
struct Fields<'a> {
    package: &'a Package<'a>,
    directory: &'a Utf8Path,
}

/// The text of a file in `directory`. `None` for a utility that gives its users nothing.
pub fn file(package: &Package, directory: &Utf8Path) -> Option<String> {
    let (resolved, project, fields) = (
        package.resolved,
        package.unit.project,
        Fields { package, directory },
    );
    if package.is_empty() {
        return None;
    }
    let mut text = String::new();
    if let Some((prefix, libdir)) = package.site.prefix() {
        let (up, libdir) = (
            paths::relative(directory, prefix),
            escaped(paths::relative(prefix, &libdir).as_str()),
        );
        text = format!(
            "prefix=${{pcfiledir}}/{up}\nexec_prefix=${{prefix}}\nlibdir=${{prefix}}/{libdir}\nincludedir=${{prefix}}/include\n\n"
        );
    }
    let (name, release) = (
        module_name(&project.name),
        project.release.as_deref().cloned().unwrap_or_default(),
    );
    let or = |text: String, otherwise: String| {
        if text.is_empty() {
            otherwise
        } else {
            text.replace('#', "\\#").replace("${", "$ {")
        }
    };
    let requires = fields.requires();
    // With `--static`, a library of both kinds is the static one.
    let twin = resolved
        .workspace
        .twin_of(package.unit.id)
        .filter(|&id| project.kind == TargetKind::SharedLibrary && package.site.has(id));
    let twin = twin.and_then(|id| Package::of(package.site, resolved, resolved.unit(id)?));
    let private = package
        .unit
        .variant
        .requirements
        .iter()
        .filter(|requirement| requirement.visibility == Visibility::Private);
    let lines = [
        (
            "Description",
            or(
                release.description,
                format!("The library {name}, exported by xcpp"),
            ),
        ),
        ("URL", or(release.url, String::new())),
        ("Version", or(release.version, "0".to_owned())),
        (
            "Requires",
            requires.join(if package.requirements().next().is_some() {
                ", "
            } else {
                " "
            }),
        ),
        (
            "Requires.private",
            Vec::from_iter(private.filter_map(module_of)).join(", "),
        ),
        ("Cflags", fields.cflags().join(" ")),
        (
            "Libs",
            [fields.own_words(), fields.other_libs()].concat().join(" "),
        ),
        (
            "Libs.private",
            twin.map_or(String::new(), |twin| {
                Fields {
                    package: &twin,
                    directory,
                }
                .other_libs()
                .join(" ")
            }),
        ),
    ];
    _ = writeln!(text, "Name: {name}");
    for (field, value) in lines {
        if !value.is_empty() || !(field == "URL" || field.ends_with(".private")) {
            _ = writeln!(text, "{field}: {value}");
        }
    }
    Some(text)
}

fn module_of(requirement: &Requirement) -> Option<&str> {
    match &requirement.query {
        PackageQuery::PkgConfig(modules) => Some(modules),
        PackageQuery::Cmake { .. } => None,
    }
}

/// A package that has no `.pc` file can only be named by its libraries, without this machine's paths.
fn library_words(requirement: &Requirement) -> impl Iterator<Item = String> {
    requirement
        .link
        .iter()
        .filter(|_| module_of(requirement).is_none())
        .filter_map(|switch| match switch {
            Switch::Library(name) => {
                let path = Utf8Path::new(name.text()?);
                let file = path.file_name()?;
                let stem = [".so", ".dll.a", ".dylib", ".lib", ".a"]
                    .iter()
                    .find_map(|end| Some(&file[..file.rfind(end)?]))
                    .filter(|_| path.as_str().contains('/'));
                Some(format!(
                    "-l{}",
                    escaped(stem.map_or(file, |stem| stem.strip_prefix("lib").unwrap_or(stem)))
                ))
            }
            Switch::Gnu(words) if !words.concat().contains('/') => Some(words.join(" ")),
            _ => None,
        })
}

impl Fields<'_> {
    fn requires(&self) -> Vec<String> {
        let Package {
            site,
            resolved,
            usage,
            ..
        } = self.package;
        let has_file = |unit: &&Unit| {
            unit.binaries.is_some()
                || Package::of(*site, resolved, unit).is_some_and(|other| !other.is_empty())
        };
        let projects = usage
            .requires
            .iter()
            .filter_map(|&id| resolved.unit(id))
            .filter(has_file);
        let packages = self
            .package
            .requirements()
            .filter_map(module_of)
            .map(str::to_owned);
        projects
            .map(|unit| module_name(&unit.project.name))
            .chain(packages)
            .collect()
    }

    fn path(&self, path: &Utf8Path) -> String {
        if let Some((prefix, libdir)) = self.package.site.prefix() {
            let bases = [
                ("libdir", libdir),
                ("includedir", prefix.join("include")),
                ("prefix", prefix.to_owned()),
            ];
            let found = bases
                .iter()
                .filter(|_| self.package.site.holds(path))
                .find_map(|(variable, base)| Some((variable, paths::within(base, path)?)));
            if let Some((variable, rest)) = found {
                return format!(
                    "${{{variable}}}{}{}",
                    if rest.is_empty() { "" } else { "/" },
                    escaped(rest)
                );
            }
        } else if self.package.site.holds(path) {
            return format!(
                "${{pcfiledir}}/{}",
                escaped(paths::relative(self.directory, path).as_str())
            );
        }
        escaped(path.as_str())
    }

    /// Users of pkg-config know directories and macros only by GCC's options, which every compiler takes.
    fn words(&self, flag: &Flag) -> Vec<String> {
        let mut words = Vec::new();
        match flag.role() {
            Role::Include if flag.name() == Some("/I") => words.push("-I".to_owned()),
            Role::Define => words.push("-D".to_owned()),
            Role::LibraryPath => words.push("-L".to_owned()),
            _ => flag.push_words_before_argument(&mut words),
        }
        words.iter_mut().for_each(|word| *word = escaped(word));
        if let (Some(argument), Some(last)) = (flag.argument(), words.last_mut()) {
            let text = || escaped(&argument.spell(self.package.resolved.layout));
            *last += &self
                .package
                .path(argument)
                .map_or_else(text, |path| self.path(&path));
        }
        words
    }

    /// There is one field for both languages, and a compiler takes only one standard.
    fn cflags(&self) -> Vec<String> {
        let (package, compile) = (self.package, &self.package.usage.compile);
        let own = if package.unit.has_cxx || package.binaries.is_none() {
            Language::Cxx
        } else {
            Language::C
        };
        let standard_of = |(flag, _): &(Flag, _)| flag.standard().map(|(language, _)| language);
        let has_own_standard = compile.iter().any(|entry| standard_of(entry) == Some(own));
        let flags = compile.iter().filter(|entry| {
            !has_own_standard || standard_of(entry).is_none_or(|language| language == own)
        });
        let includes = package
            .include_directories
            .iter()
            .map(|path| format!("-I{}", self.path(path)));
        includes
            .chain(flags.flat_map(|(flag, _)| self.words(flag)))
            .collect()
    }

    /// The words that link the library itself.
    fn own_words(&self) -> Vec<String> {
        let (package, usage) = (self.package, &self.package.usage);
        let mut words = Vec::from_iter(
            package
                .binaries
                .iter()
                .flat_map(|binaries| self.own_library(binaries)),
        );
        if let Some(file) = &usage.linked_whole {
            words = self.item(&LinkItem::Library(
                Library::File(file.clone()),
                Objects::All,
            ));
            if !package.resolved.dialect.is_msvc_style() {
                words = joined_for_linker(words.into_iter());
            }
        }
        words
    }

    fn other_libs(&self) -> Vec<String> {
        let (package, usage) = (self.package, &self.package.usage);
        let mut words = Vec::from_iter(usage.link_flags.iter().flat_map(|flag| self.words(flag)));
        let items = usage.items.iter().flat_map(|item| self.item(item));
        if usage.is_order_significant && !package.resolved.dialect.is_msvc_style() {
            words.extend(joined_for_linker(items));
        } else {
            words.extend(items);
        }
        words.extend(package.requirements().flat_map(library_words));
        if package.needs_cxx_runtime() {
            let is_macos = package.resolved.dialect.os == Os::MacOs;
            words.push(if is_macos { "-lc++" } else { "-lstdc++ -lm" }.to_owned());
        }
        words
    }

    fn own_library(&self, binaries: &Binaries) -> Vec<String> {
        let file = binaries
            .plain_link
            .as_deref()
            .unwrap_or(binaries.linkable());
        let (name, holder) = (
            file.file_name().unwrap_or(""),
            self.path(file.parent().unwrap_or(file)),
        );
        let stem = name.strip_prefix("lib").and_then(|rest| {
            [".a", ".so", ".dylib"]
                .iter()
                .find_map(|end| rest.strip_suffix(end))
        });
        // Beside its shared twin, `-l` would not find a static library.
        let project = self.package.unit.project;
        let is_hidden = project.kind == TargetKind::StaticLibrary && project.twin.is_some();
        let mut words = match stem.filter(|_| !is_hidden) {
            Some(stem) => vec![format!("-L{holder}"), format!("-l{}", escaped(stem))],
            None => vec![self.path(file)],
        };
        if self.package.unit.project.kind == TargetKind::SharedLibrary
            && binaries.import_library.is_none()
            && !self
                .package
                .site
                .prefix()
                .is_some_and(|(prefix, _)| ["/", "/usr"].contains(&prefix.as_str()))
        {
            words.push(format!("-Wl,-rpath,{holder}"));
        }
        words
    }

    fn item(&self, item: &LinkItem) -> Vec<String> {
        let dialect = self.package.resolved.dialect;
        let (library, objects) = match item {
            LinkItem::Library(library, objects) => (library, objects),
            LinkItem::Flag(flag) => return self.words(flag),
        };
        let word = match library {
            Library::File(file) => self.package.path(file).map(|path| self.path(&path)),
            Library::FileName(name) if dialect.is_msvc_style() => Some(escaped(
                &name
                    .strip_suffix(".lib")
                    .map_or(name.clone(), |stem| format!("-l{stem}")),
            )),
            searched => searched.gnu_word().map(|word| escaped(&word)),
        };
        if dialect.is_msvc_style() && *objects == Objects::All {
            let name = match library {
                Library::FileName(name) => Some(escaped(name)),
                _ => word.clone(),
            };
            return word
                .into_iter()
                .chain(name.map(|name| format!("/WHOLEARCHIVE:{name}")))
                .collect();
        }
        let (before, after) = objects.gnu_brackets(dialect.os);
        before
            .map(str::to_owned)
            .into_iter()
            .chain(word)
            .chain(after.map(str::to_owned))
            .collect()
    }
}

/// pkg-config drops repeats and moves libraries, but never looks into a word. So each run of words
/// that the linker itself takes becomes one `-Wl,` word.
fn joined_for_linker(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    let mut is_argument = false;
    for word in words {
        let is_library = word.starts_with("-l") || !(word.starts_with('-') || is_argument);
        let for_linker = word
            .strip_prefix("-Wl,")
            .or((is_library && !word.contains(',')).then_some(&word));
        is_argument = for_linker.is_none() && !is_library && !is_argument && word != "-pthread";
        match (
            for_linker,
            joined.last_mut().filter(|last| last.starts_with("-Wl,")),
        ) {
            (Some(part), Some(last)) => last.extend([",", part]),
            (Some(part), None) => joined.push(format!("-Wl,{part}")),
            (None, _) => joined.push(word),
        }
    }
    joined
}

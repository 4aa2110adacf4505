//! `*.poptions`, `*.coptions`, `*.loptions`, `*.libs` and `*.std` as switches.

use super::Lowering;
use super::contents::{Compilation, Contents, is_archive};
use crate::graph::TargetKey;
use crate::target_type::Class;
use crate::value::Name;
use indexmap::IndexMap;
use std::sync::Arc;
use xcpp_model::{Edit, FileKind, FileRule, Language, Project, Setting, Switch, Tool, Value};
use xcpp_options::{OptionReader, OptionWord};
use xcpp_source::Result;
use xcpp_tree::Location;

/// Sources that are compiled with the same options.
struct Batch {
    options: Vec<Name>,
    directory: Location,
    /// Positions among the project's files.
    files: Vec<usize>,
}

/// For one language, by the text of the options.
type Batches = IndexMap<Vec<String>, Batch>;

fn module(language: Language) -> &'static str {
    match language {
        Language::C => "c",
        Language::Cxx => "cxx",
    }
}

/// The option for a value of `c.std` or `cxx.std`, if the compiler has one.
fn standard_option(language: Language, standard: &str, is_msvc: bool) -> Option<String> {
    let (is_gnu, year) = (
        standard.starts_with("gnu"),
        standard.trim_start_matches(['c', 'g', 'n', 'u', '+']),
    );
    let is_newest = matches!(year, "latest" | "experimental");
    Some(match (language, is_msvc) {
        (Language::Cxx, true) if matches!(year, "98" | "03" | "11" | "0x") => return None,
        (Language::Cxx, true) if matches!(year, "14" | "17" | "20") => format!("/std:c++{year}"),
        (Language::Cxx, true) => "/std:c++latest".to_owned(),
        (Language::C, true) if matches!(year, "89" | "90" | "99") => return None,
        (Language::C, true) => format!("/std:c{}", if year == "11" { "11" } else { "17" }),
        // Compilers keep the working names of standards, and older ones know only those.
        (Language::Cxx, false) => {
            let year = if is_newest || year == "23" {
                "2b"
            } else {
                year
            };
            format!("-std={}++{year}", if is_gnu { "gnu" } else { "c" })
        }
        (Language::C, false) => {
            let year = if is_newest || year == "23" {
                "2x"
            } else {
                year
            };
            format!("-std={}{year}", if is_gnu { "gnu" } else { "c" })
        }
    })
}

/// Turns `common` into `own`: by appending if that is enough, and otherwise from scratch.
fn edits(common: &[Arc<Setting>], own: Vec<Arc<Setting>>) -> Vec<FileRule> {
    let shared = common
        .iter()
        .zip(&own)
        .take_while(|(a, b)| a.switch == b.switch);
    let kept = Some(shared.count())
        .filter(|count| *count == common.len())
        .unwrap_or(0);
    let removed = common[kept..].iter().cloned().map(Edit::Remove);
    let edits = removed.chain(own.into_iter().skip(kept).map(Edit::Add));
    edits
        .map(|edit| FileRule::Edit(Tool::Compiler, edit))
        .collect()
}

impl Lowering<'_, '_> {
    fn settings(
        &self,
        tool: Tool,
        options: &[Name],
        directory: &Location,
        language: Option<Language>,
    ) -> Vec<Arc<Setting>> {
        let words = options.iter().map(|name| OptionWord {
            text: name.to_string(),
            place: name.place.clone(),
        });
        let reader = OptionReader {
            compiler: self.reader.compiler,
            locate: &|path| self.reader.resolve(directory, path),
        };
        let mut settings = Vec::new();
        for (switch, place) in reader.read(tool, &words.collect::<Vec<_>>()) {
            let generated = self
                .generated_twin(&switch)
                .or_else(|| self.merged_twin(&switch, directory));
            let switch = self.with_winning_files(switch, directory);
            for switch in generated.into_iter().chain([switch]) {
                settings.push(Setting::for_language(switch, &place, language));
            }
        }
        settings
    }

    /// For an include directory outside the tree, the one that holds its generated files.
    fn generated_twin(&self, switch: &Switch) -> Option<Switch> {
        let Switch::Known(def, Some(Value::Text(path))) = switch else {
            return None;
        };
        let twin = self
            .generated_path(&Location::Physical(path.into()))
            .filter(|_| def.takes_path())?;
        Some(Switch::Known(def, Some(Value::Logical(twin))))
    }

    fn compile_options(&self, how: &Compilation, language: Language) -> Result<Vec<Name>> {
        let graph = &self.reader.graph;
        let own = module(language);
        let mut projects = crate::locations::ancestors(&how.object.directory);
        let standard = projects
            .find_map(|root| self.reader.standards.get(&(root, own.to_owned())))
            .cloned()
            .unwrap_or_default();
        let is_msvc = self.reader.compiler.is_msvc_style();
        let mut options = Vec::from_iter(standard.names.first().and_then(|name| {
            let option = standard_option(language, &name.value, is_msvc)?;
            Some(Name::plain(option, &name.place))
        }));
        for (module, kind) in [
            (own, "poptions"),
            ("cc", "poptions"),
            ("cc", "coptions"),
            (own, "coptions"),
        ] {
            let variable = format!("{module}.{kind}");
            let binary = how.binary.as_ref();
            let binary = binary.filter(|_| graph.set_on_target(&how.object, &variable).is_none());
            options.extend(
                match binary.map(|b| graph.trace(b, &variable)).transpose()? {
                    Some((value, true)) => value.names,
                    _ => graph.on_target(&how.object, &variable)?.names,
                },
            );
        }
        Ok(options)
    }

    /// The options that most sources of a language have become the project's. The other sources
    /// get rules of their own.
    pub(super) fn add_compile_switches(
        &self,
        project: &mut Project,
        sources: &[(usize, &Compilation)],
    ) -> Result<()> {
        let mut by_language: IndexMap<Language, Batches> = IndexMap::new();
        for &(file, how) in sources {
            let language = match project.files[file].kind {
                FileKind::Source(language) => language,
                _ => Language::C,
            };
            let options = self.compile_options(how, language)?;
            let texts = options.iter().map(Name::to_string).collect();
            let batch = by_language
                .entry(language)
                .or_default()
                .entry(texts)
                .or_insert(Batch {
                    options,
                    directory: how.object.directory.clone(),
                    files: Vec::new(),
                });
            batch.files.push(file);
        }
        let is_mixed = by_language.len() > 1;
        for (language, mut batches) in by_language {
            batches.sort_by(|_, a, _, b| b.files.len().cmp(&a.files.len()));
            let only = is_mixed.then_some(language);
            let settings =
                |b: &Batch| self.settings(Tool::Compiler, &b.options, &b.directory, only);
            let common = settings(&batches[0]);
            for variant in &mut project.variants {
                common.iter().for_each(|s| variant.compiler.add(s.clone()));
            }
            for batch in batches.values().skip(1) {
                let rules: Arc<[_]> =
                    vec![edits(&common, settings(batch)); project.variants.len()].into();
                for &file in &batch.files {
                    project.files[file].rules.push(rules.clone());
                }
            }
        }
        Ok(())
    }

    /// As in build2, a binary is linked as C only if all its own sources are C.
    fn link_module(&self, unit: &TargetKey, project: &Project) -> &'static str {
        let has = |language| {
            project
                .files
                .iter()
                .any(|f| f.kind == FileKind::Source(language))
        };
        let uses_cxx = self
            .reader
            .graph
            .in_scope(&unit.directory, "cxx.class")
            .is_some();
        match has(Language::Cxx) || (uses_cxx && !has(Language::C)) {
            true => "cxx",
            false => "c",
        }
    }

    pub(super) fn add_link_switches(
        &self,
        project: &mut Project,
        unit: &TargetKey,
        contents: &Contents,
    ) -> Result<()> {
        let own = self.link_module(unit, project);
        let is_linked = contents.has_code && !is_archive(unit.class());
        // A GCC-style driver needs options such as `-pthread` and `-fsanitize` for linking too.
        let with_compile_options = is_linked && !self.reader.compiler.is_msvc_style();
        let mut options = Vec::new();
        for (kind, modules, is_wanted) in [
            ("coptions", ["cc", own], with_compile_options),
            ("loptions", [own, "cc"], true),
            ("libs", [own, "cc"], true),
        ] {
            for module in modules.iter().filter(|_| is_wanted) {
                let value = self
                    .reader
                    .graph
                    .on_target(unit, &format!("{module}.{kind}"))?;
                // The users of an archive need its library directories, but no other option.
                let is_needed = |name: &Name| match kind {
                    "coptions" => !name.path().starts_with("-W") || name.path().starts_with("-Wl,"),
                    "loptions" => {
                        is_linked || (name.path().starts_with("-L") && name.value != "-L")
                    }
                    _ => true,
                };
                options.extend(value.names.into_iter().filter(is_needed));
            }
        }
        for (variable, option) in [("bin.rpath", "-rpath"), ("bin.rpath_link", "-rpath-link")]
            .into_iter()
            .filter(|_| is_linked && self.os() != xcpp_model::Os::Windows)
        {
            let directories = self.reader.graph.on_target(unit, variable)?.names;
            options.extend(
                directories
                    .iter()
                    .map(|name| Name::plain(format!("-Wl,{option},{}", name.path()), &name.place)),
            );
        }
        for module in ["cc", own].into_iter().filter(|_| is_archive(unit.class())) {
            let words = self
                .reader
                .graph
                .on_target(unit, &format!("{module}.aoptions"))?
                .names;
            project
                .variants
                .iter_mut()
                .for_each(|variant| variant.archiver.extend(words.iter().map(Name::path)));
        }
        for setting in self.settings(Tool::Linker, &options, &unit.directory, None) {
            project
                .variants
                .iter_mut()
                .for_each(|v| v.linker.add(setting.clone()));
        }
        Ok(())
    }

    /// `*.export.KIND` of a library, whichever of the languages it was set for.
    pub(super) fn exported(&self, unit: &TargetKey, kind: &str) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        for module in ["cxx", "c", "cc"]
            .iter()
            .filter(|_| unit.class() != Class::Program)
        {
            let variable = format!("{module}.export.{kind}");
            names.extend(self.reader.graph.on_target(unit, &variable)?.names);
        }
        Ok(names)
    }

    pub(super) fn add_exported_switches(
        &self,
        project: &mut Project,
        unit: &TargetKey,
    ) -> Result<()> {
        let for_compiler = [
            self.exported(unit, "poptions")?,
            self.exported(unit, "coptions")?,
        ];
        let mut for_linker = [
            self.exported(unit, "loptions")?,
            self.exported(unit, "libs")?,
            if is_archive(unit.class()) {
                self.exported(unit, "impl_libs")?
            } else {
                Vec::new()
            },
        ]
        .concat();
        for_linker.retain(|name| name.target_type.is_none());
        let compiler = self.settings(
            Tool::Compiler,
            &for_compiler.concat(),
            &unit.directory,
            None,
        );
        let linker = self.settings(Tool::Linker, &for_linker, &unit.directory, None);
        for variant in &mut project.variants {
            compiler
                .iter()
                .for_each(|s| variant.public_compiler.add(s.clone()));
            linker
                .iter()
                .for_each(|s| variant.public_linker.add(s.clone()));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Language::*, standard_option};

    #[test]
    fn standards_are_spelled_for_the_compiler() {
        for (language, standard, gnu, msvc) in [
            (Cxx, "latest", "-std=c++2b", Some("/std:c++latest")),
            (Cxx, "17", "-std=c++17", Some("/std:c++17")),
            (Cxx, "gnu++11", "-std=gnu++11", None),
            (C, "99", "-std=c99", None),
            (C, "c11", "-std=c11", Some("/std:c11")),
        ] {
            assert_eq!(standard_option(language, standard, false).unwrap(), gnu);
            assert_eq!(standard_option(language, standard, true).as_deref(), msvc);
        }
    }
}

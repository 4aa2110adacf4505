//! A project's files, and what each changes.

use super::Lowering;
use crate::format::Syntax;
use crate::outline::{FileSettings, Item, ItemKind, Settings, Word};
use crate::text::{backslashed, check_path};
use rustc_hash::FxHashMap;
use xcpp_model::{FileKind, GeneralKey, Language, ProjectFile, Role, SwitchList, TargetKind, Tool};
use xcpp_source::{Diagnostic, Result};

/// What the files of a project have in common in one configuration.
struct Shared<'a> {
    variant: usize,
    settings: &'a Settings<'a>,
    main_language: Language,
    /// The languages for which some file creates a precompiled header.
    precompiled: Vec<Language>,
}

impl Lowering<'_> {
    pub(super) fn items(
        &self,
        settings: &[Settings],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Item>> {
        let main_language = self.main_language();
        let shared = self
            .variants
            .iter()
            .zip(settings)
            .map(|(&variant, settings)| Shared {
                variant,
                settings,
                main_language,
                precompiled: self.precompiled_languages(variant),
            });
        let shared: Vec<_> = shared.collect();
        let compiles = self.member.kind != TargetKind::Utility;
        let files = self.project.files.iter().zip(self.distinct_object_names());
        let items = files.map(|(file, object)| {
            check_path(file.path.as_str()).map_err(|error| error.at(&file.place))?;
            let kind = match (file.kind, file.kind.tool()) {
                (FileKind::Header, _) => ItemKind::Header,
                (FileKind::Assembly, _) => {
                    if self
                        .variants
                        .iter()
                        .any(|&v| self.project.compiles(file, v))
                    {
                        let message = format!("Visual Studio cannot assemble `{}`", file.path);
                        warnings.push(Diagnostic::warning(message).at(&file.place));
                    }
                    ItemKind::Shown { is_source: false }
                }
                (_, Some(tool)) if compiles => {
                    let each = shared
                        .iter()
                        .map(|shared| self.file_settings(file, tool, object.as_deref(), shared));
                    ItemKind::Compiled(tool, each.collect())
                }
                (_, tool) => ItemKind::Shown {
                    is_source: tool.is_some(),
                },
            };
            Ok(Item {
                path: self.item_path(file),
                folder: backslashed(&file.folder),
                kind,
            })
        });
        items.collect()
    }

    fn item_path(&self, file: &ProjectFile) -> String {
        let is_merged = |path| self.context.merged.contains(path);
        match &file.source {
            Some(source) if !file.path.logical().is_some_and(is_merged) => {
                self.context.spell(source)
            }
            _ => self.context.location(&file.path),
        }
    }

    /// For each file, a name for its object if the usual one, the file's stem, could clash.
    fn distinct_object_names(&self) -> Vec<Option<String>> {
        let keys = |file: &ProjectFile| {
            let name = file.path.name().to_lowercase();
            let stem = name
                .rsplit_once('.')
                .map_or("", |(stem, _)| stem)
                .to_owned();
            Some([stem, name].map(|key| (file.kind.tool(), key)))
                .filter(|_| file.kind.tool().is_some())
        };
        let mut uses: FxHashMap<_, usize> = FxHashMap::default();
        for key in self.project.files.iter().flat_map(keys).flatten() {
            *uses.entry(key).or_default() += 1;
        }
        if uses.values().all(|&count| count == 1) {
            return vec![None; self.project.files.len()];
        }
        let files = self.project.files.iter().zip(self.project.object_names());
        let clashes = |file| keys(file).is_some_and(|[stem, _]| uses[&stem] > 1);
        files
            .map(|(file, name)| clashes(file).then(|| name.into()))
            .collect()
    }

    fn precompiled_languages(&self, variant: usize) -> Vec<Language> {
        let has_rules =
            |file: &&ProjectFile| !file.rules.is_empty() && self.project.compiles(file, variant);
        let languages = self
            .project
            .files
            .iter()
            .filter(has_rules)
            .filter_map(|file| {
                let switches = self.project.switches_for(file, variant);
                switches.with_role(Role::CreatePch).next()?;
                file.language(&switches)
            });
        languages.collect()
    }

    fn file_settings(
        &self,
        file: &ProjectFile,
        tool: Tool,
        object: Option<&str>,
        shared: &Shared,
    ) -> FileSettings {
        let excluded = file.is_excluded(shared.variant);
        let is_plain = file.rules.is_empty()
            && object.is_none()
            && file.kind == FileKind::Source(shared.main_language)
            && usual_language(file) == Some(shared.main_language)
            && shared
                .precompiled
                .iter()
                .all(|&language| language == shared.main_language);
        if is_plain || excluded {
            return FileSettings {
                excluded,
                words: None,
            };
        }
        let switches = self.project.switches_for(file, shared.variant);
        let mut words = match file.language(&switches) {
            Some(language) => self.source_words(file, &switches, language, shared),
            None => self.words(tool, switches.iter()),
        };
        if let Some(name) = object {
            self.rename_object(&mut words, tool, name, shared.settings);
        }
        let words = Some(words).filter(|words| words != shared.settings.words(tool));
        FileSettings { excluded, words }
    }

    fn source_words(
        &self,
        file: &ProjectFile,
        switches: &SwitchList,
        language: Language,
        shared: &Shared,
    ) -> Vec<Word> {
        let mut words = self.compiler_words(switches, language);
        // A header precompiled for C++ is of no use to C, nor the other way round.
        if !shared.precompiled.is_empty() && !shared.precompiled.contains(&language) {
            words.retain(|word| word.role() != Role::UsePch);
        }
        let compile_as = Word::Known(
            xcpp_switches::with_role(Tool::Compiler, Role::CompileAs(language)),
            None,
        );
        if usual_language(file) != Some(language) && !words.contains(&compile_as) {
            words.push(compile_as);
        }
        words
    }

    fn rename_object(&self, words: &mut Vec<Word>, tool: Tool, name: &str, settings: &Settings) {
        let (switch, extension) = if tool == Tool::Compiler {
            ("/Fo", "obj")
        } else {
            ("/fo", "res")
        };
        let (def, _) = xcpp_switches::lookup(tool, switch).expect("a switch of the table");
        let directory = match words.extract_if(.., |word| word.name() == switch).last() {
            Some(Word::Known(_, Some(directory))) if directory.ends_with('\\') => directory,
            // A file may name its own object.
            Some(own) if !settings.words(tool).contains(&own) => return words.push(own),
            _ => settings.general[&GeneralKey::IntermediateDirectory].clone(),
        };
        let path = match self.context.format.syntax() {
            // Visual C++ 6 lets a file choose only the directory.
            Syntax::Dsp => format!("{directory}{name}\\"),
            _ => format!("{directory}{name}.{extension}"),
        };
        words.push(Word::Known(def, Some(path)));
    }
}

/// The language that `cl.exe` infers. To it `.C` is C, and `.c++` is nothing.
fn usual_language(file: &ProjectFile) -> Option<Language> {
    let is = |extension| file.path.extension().eq_ignore_ascii_case(extension);
    if is("c") {
        Some(Language::C)
    } else {
        ["cpp", "cxx", "cc"]
            .into_iter()
            .any(is)
            .then_some(Language::Cxx)
    }
}

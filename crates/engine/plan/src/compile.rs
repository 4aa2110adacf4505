//! The steps that turn sources into objects.

use crate::planner::{Planned, Planner, Unit};
use crate::precompiled::Precompiled;
use std::borrow::Cow;
use xcpp_graph::{
    Command, Discovery, FileId, Program, ResponseStyle, Rule, RuleId, RuleKind, Word,
};
use xcpp_model::{Compiler, FileKind, Language, Os, ProjectFile, Role, SwitchList, Tool};
use xcpp_source::{Diagnostic, Result};

/// How one compiler run is set up, apart from its files and precompiled header.
#[derive(Clone, PartialEq)]
pub struct Flags {
    pub language: Language,
    pub words: Vec<String>,
    /// Apart, because they come after a precompiled header.
    pub forced_includes: Vec<String>,
    pub search_path: Vec<String>,
}

/// What the compiles of one project share.
pub struct Compiles<'a> {
    pub unit: Unit<'a>,
    pub after: Vec<FileId>,
    pub precompiled: Vec<Precompiled>,
    /// By the flags, and the words that use a precompiled header or name the language.
    rules: Vec<(Flags, Vec<String>, RuleId)>,
}

/// Whether a GCC-style driver would guess this language from the file's name.
fn is_known_by_name(file: &ProjectFile, language: Language) -> bool {
    match language {
        Language::C => file.path.extension() == "c",
        Language::Cxx => matches!(file.path.extension(), "cpp" | "cc" | "cxx"),
    }
}

impl<'a> Planner<'a> {
    /// Returns the objects.
    pub fn add_compiles(&mut self, unit: Unit<'a>, planned: &Planned) -> Result<Vec<FileId>> {
        let Unit { project, index, .. } = unit;
        let mut compiles = Compiles {
            unit,
            after: planned
                .headers_ready
                .into_iter()
                .chain(self.translations)
                .collect(),
            precompiled: Vec::new(),
            rules: Vec::new(),
        };
        let directory = self.object_directory(unit);
        let extension = if self.request.toolchain.is_msvc_style() {
            ".obj"
        } else {
            ".o"
        };
        let names = project.object_names();
        let files = project.files.iter().zip(&names);
        let files: Vec<_> = files
            .filter(|(file, _)| project.compiles(file, index))
            .collect();
        let object = |name: &str| [&directory, "/", name, extension].concat();
        self.add_msvc_precompiled(
            &mut compiles,
            files.iter().map(|(file, name)| (*file, object(name))),
        )?;
        // Most files have no switches of their own, and only their extension tells them apart.
        let mut plain_rules: Vec<((FileKind, &str), RuleId)> = Vec::new();
        let mut objects = Vec::with_capacity(files.len());
        for (file, name) in files {
            let switches = project.switches_for(file, index);
            if file.kind == FileKind::Resource {
                let stem = format!("{directory}/{name}");
                objects.extend(self.add_resource(&compiles, file, &switches, &stem)?);
                continue;
            }
            let key =
                matches!(switches, Cow::Borrowed(_)).then(|| (file.kind, file.path.extension()));
            let known = plain_rules.iter().find(|(known, _)| Some(*known) == key);
            let object = self.graph.file(object(name));
            objects.push(object);
            let rule = match known {
                Some((_, rule)) => *rule,
                None if compiles
                    .precompiled
                    .iter()
                    .any(|p| p.object == Some(object)) =>
                {
                    continue;
                }
                None => {
                    let rule = self.rule_for(&mut compiles, file, &switches)?;
                    plain_rules.extend(key.map(|key| (key, rule)));
                    rule
                }
            };
            self.add_compile(rule, file, vec![object]);
        }
        Ok(objects)
    }

    pub fn add_compile(&mut self, rule: RuleId, file: &ProjectFile, outputs: Vec<FileId>) {
        let path = self.view.project_file(file);
        let origin = file
            .source
            .as_ref()
            .filter(|source| source.as_str() != path.as_str());
        let input = self.file(&path);
        let option = match self.request.toolchain.is_msvc_style() {
            true => "/clang:-ffile-prefix-map",
            false => "-ffile-prefix-map",
        };
        // Debug information and `__FILE__` name the real file. Compilers disagree on a second `=`.
        let is_link = self.graph.link_directory.is_some() && !self.graph[input].contains('=');
        let mapped = origin.filter(|real| is_link && !real.as_str().contains('='));
        let extra = mapped.map(|real| format!("{option}={}={real}", &self.graph[input]));
        let step = self
            .graph
            .add_step(rule, file.path.as_str(), vec![input], outputs);
        step.extra = extra;
        step.origin = origin.map(|real| real.to_string());
    }

    fn rule_for(
        &mut self,
        compiles: &mut Compiles,
        file: &ProjectFile,
        switches: &SwitchList,
    ) -> Result<RuleId> {
        let language = file.language(switches);
        let is_msvc_style = self.request.toolchain.is_msvc_style();
        if language.is_none() && is_msvc_style {
            let message = format!("`{}` is assembly for GCC or Clang", file.path);
            let error = Diagnostic::error(message).at(&file.place);
            return Err(error.help("leave it out for this compiler with `: exclude(\"msvc\")`"));
        }
        let mut flags = self.flags(compiles.unit, file, switches)?;
        let (mut words, input) = match language {
            Some(_) => self.use_precompiled(compiles, file, switches, &mut flags)?,
            None => (Vec::new(), None),
        };
        if let Some(language) = language.filter(|&l| !is_msvc_style && !is_known_by_name(file, l)) {
            let name = if language == Language::C { "c" } else { "c++" };
            words.extend(["-x".to_owned(), name.to_owned()]);
        }
        // Plain assembly is not preprocessed, so no list of headers is written for it.
        let discovers = file.path.extension() != "s";
        let mut known = compiles.rules.iter().filter(|_| discovers);
        if let Some((.., rule)) = known.find(|known| (&known.0, &known.1) == (&flags, &words)) {
            return Ok(*rule);
        }
        let mut rule = self.compile_rule(&flags, &words, &compiles.after)?;
        rule.inputs.extend(input);
        if !discovers {
            rule.discovery = Discovery::None;
        }
        let rule = self.graph.add_rule(rule);
        compiles
            .rules
            .extend(discovers.then_some((flags, words, rule)));
        Ok(rule)
    }

    pub fn flags(
        &mut self,
        unit: Unit,
        file: &ProjectFile,
        switches: &SwitchList,
    ) -> Result<Flags> {
        let toolchain = self.request.toolchain;
        let language = file.language(switches).unwrap_or(Language::C);
        let mut flags = Flags {
            language,
            words: Vec::new(),
            forced_includes: Vec::new(),
            search_path: Vec::new(),
        };
        // Any static library may end up in a shared one, in this build or in a later one.
        if unit.project.kind.is_library() && toolchain.os != Os::Windows {
            flags.words.push("-fPIC".to_owned());
        }
        for setting in switches
            .iter()
            .filter(|setting| setting.applies_to(language))
        {
            match setting.switch.role() {
                Role::CreatePch | Role::UsePch | Role::CompileAs(_) | Role::Intermediate => {
                    continue;
                }
                Role::ForcedInclude => {
                    flags.forced_includes.extend(self.arguments(unit, setting)?);
                    continue;
                }
                Role::Include => flags.search_path.extend(self.arguments(unit, setting)?),
                _ => {}
            }
            self.push_words(unit, Tool::Compiler, setting, language, &mut flags.words)?;
        }
        if self.graph.link_directory.is_none() && self.request.tree.roots().len() > 1 {
            let siblings = self.sibling_directories(unit, &flags.search_path);
            flags
                .words
                .extend(siblings.iter().map(|directory| format!("-I{directory}")));
        }
        flags
            .words
            .extend_from_slice(toolchain.compiler_for(language).1);
        let gnu_includes = flags
            .words
            .iter()
            .filter_map(|word| word.strip_prefix("-I"));
        let others =
            gnu_includes.filter(|path| !flags.search_path.iter().any(|known| known == path));
        let others: Vec<_> = others
            .filter(|path| !path.is_empty())
            .map(str::to_owned)
            .collect();
        flags.search_path.extend(others);
        Ok(flags)
    }

    /// Without a merged tree, a source's siblings in other roots are found only on the include path.
    fn sibling_directories(&self, unit: Unit, known: &[String]) -> Vec<String> {
        let files = unit
            .project
            .files
            .iter()
            .flat_map(|file| file.path.logical()?.parent());
        let logical: indexmap::IndexSet<_> = files.collect();
        let physical = logical
            .iter()
            .map(|directory| self.request.tree.find_directories(directory));
        let split = physical
            .filter(|parts| parts.len() > 1)
            .flatten()
            .map(String::from);
        split
            .filter(|directory| !known.contains(directory))
            .collect()
    }

    /// `special` are the words for a precompiled header or the language.
    pub fn compile_rule(
        &mut self,
        flags: &Flags,
        special: &[String],
        after: &[FileId],
    ) -> Result<Rule> {
        let toolchain = self.request.toolchain;
        let mut rule = Rule::new(RuleKind::Compile, "compile", Vec::new());
        let start = self.use_program(toolchain.compiler_for(flags.language).0, &mut rule)?;
        let mut arguments: Vec<_> = flags.words.iter().chain(special).map(Word::from).collect();
        let forced = flags.forced_includes.iter();
        let output = |before: &str, after: &str| Word::Output(before.into(), after.into());
        let response = if toolchain.is_msvc_style() {
            arguments.extend(forced.map(|name| format!("/FI{name}").into()));
            arguments.extend(self.msvc_ending(flags.language));
            rule.discovery = Discovery::ShowIncludes;
            ResponseStyle::Windows
        } else {
            arguments.extend(forced.flat_map(|name| ["-include".into(), name.into()]));
            arguments.extend(["-MD".into(), "-MF".into(), output("", ".d")]);
            arguments.extend(["-c".into(), Word::Inputs, "-o".into(), Word::output()]);
            // Last, because distcc takes the first word that ends like a source for the source.
            arguments.push(Word::Extra);
            rule.discovery = Discovery::Depfile;
            rule.color_option = Some("-fdiagnostics-color=always".to_owned());
            ResponseStyle::Gnu
        };
        rule.commands.push(Command::Run(Program {
            start,
            arguments,
            response,
        }));
        rule.search_path = flags.search_path.clone();
        rule.after = after.to_vec();
        Ok(rule)
    }

    /// On Unix a source's absolute path looks like a switch, unless something marks it as a file.
    fn msvc_ending(&self, language: Language) -> Vec<Word> {
        let is_c = language == Language::C;
        let mut words = vec![Word::from("/showIncludes"), "/c".into()];
        words.push(Word::Output("/Fo".into(), String::new()));
        if self.request.toolchain.compiler == Compiler::ClangCl {
            words.extend([
                Word::Extra,
                if is_c { "/TC" } else { "/TP" }.into(),
                "--".into(),
            ]);
        } else {
            // Parallel compiles share one debug database, which `/FS` makes safe.
            words.extend(["/FS".into(), if is_c { "/Tc" } else { "/Tp" }.into()]);
        }
        words.push(Word::Inputs);
        words
    }
}

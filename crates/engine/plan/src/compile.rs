//! The steps that turn sources into objects.

use crate::planner::Planner;
use crate::precompiled::PrecompiledFile;

use xcpp_graph::{
    Command, Discovery, FileId, Program, ResponseStyle, Rule, RuleId, RuleKind, Word,
};
use xcpp_model::{Language, ProjectFile, Role};
use xcpp_resolve::{Flag, Group, SourceKind, Unit};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::{Family, PrefixMaps};

/// How one compiler run is set up, apart from its files and precompiled header.
#[derive(Clone, PartialEq)]
pub struct CommandLine {
    pub language: Language,
    /// What GCC's `-x` calls the sources.
    pub language_name: &'static str,
    pub words: Vec<String>,
    /// Apart, because they come after a precompiled header, or go into it.
    pub forced_includes: Vec<String>,
    pub search_path: Vec<String>,
}

/// How the sources of one group differ in their command, by their names.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    /// The compiler knows what to do with it.
    Usual,
    NeedsLanguage,
    /// Assembly that is not preprocessed, so that no list of headers is written for it.
    PlainAssembly,
}

impl<'a> Planner<'a> {
    /// Returns the objects. `after` is what has to exist before any source is compiled.
    pub fn add_compiles(&mut self, unit: &Unit<'a>, after: &[FileId]) -> Result<Vec<FileId>> {
        let compilation = self.resolved.compilation(unit)?;
        let lines = Vec::from_iter(
            compilation
                .groups
                .iter()
                .map(|group| self.command_line(unit, group)),
        );
        let maps = Vec::from_iter(lines.iter().map(|line| {
            self.graph
                .link_directory
                .as_ref()
                .filter(|_| !self.is_portable(line) && !self.graph.has_copies)
                .map(|_| PrefixMaps::among(&line.words))
        }));
        let (directory, names) = (self.object_directory(unit), unit.project.object_names());
        let extension = self.object_extension();
        let object_at = |position: usize| [&directory, "/", &names[position], extension].concat();
        let mut precompiled = Vec::new();
        // With Microsoft's switches, the source that has `/Yc` makes the file that the others use.
        let is_msvc_style = self.is_msvc_style();
        let created_by = |group: usize| {
            compilation.groups[group]
                .precompiled
                .as_ref()
                .filter(|header| header.is_created_here && is_msvc_style)
        };
        for source in &compilation.sources {
            if let Some(header) = created_by(source.group) {
                let object = object_at(source.position);
                let (rule, file) =
                    self.rule_that_creates(header, &lines[source.group], &object, after)?;
                let outputs = vec![self.graph.file(object), file.file];
                self.add_compile(rule, source.file, maps[source.group].as_ref(), outputs);
                precompiled.push(file);
            }
        }
        let mut rules: Vec<((usize, Naming), RuleId)> = Vec::new();
        let mut objects = Vec::with_capacity(compilation.sources.len());
        for source in &compilation.sources {
            let (file, group) = (source.file, &compilation.groups[source.group]);
            if group.kind == SourceKind::Resource {
                let stem = format!("{directory}/{}", names[source.position]);
                objects.extend(self.add_resource(file, group, &stem, after)?);
                continue;
            }
            let object = self.graph.file(object_at(source.position));
            objects.push(object);
            if created_by(source.group).is_some() {
                continue;
            }
            let key = (source.group, self.naming(unit, file, group.kind)?);
            let rule = match rules.iter().rfind(|(known, _)| *known == key) {
                Some((_, rule)) => *rule,
                None => {
                    let line = &lines[source.group];
                    let used = self.precompiled_for(unit, group, line, &mut precompiled, after)?;
                    let rule = self.rule_for(line, used, key.1, after)?;
                    rules.push((key, rule));
                    rule
                }
            };
            self.add_compile(rule, file, maps[source.group].as_ref(), vec![object]);
        }
        Ok(objects)
    }

    /// An object with nothing in it, for a librarian that needs one.
    pub fn add_empty_object(&mut self, unit: &Unit) -> Result<FileId> {
        let path = format!("{}/empty.c", self.object_directory(unit));
        let line = CommandLine {
            language: Language::C,
            language_name: "c",
            words: self.request.toolchain.compiler_for(Language::C).1.to_vec(),
            forced_includes: Vec::new(),
            search_path: Vec::new(),
        };
        let rule = self.rule_for(&line, None, Naming::Usual, &[])?;
        let input = self.add_text(&path, "typedef int empty;\n".to_owned());
        let object = self.graph.file([&path, self.object_extension()].concat());
        self.graph.add_step(rule, path, vec![input], vec![object]);
        Ok(object)
    }

    fn object_extension(&self) -> &'static str {
        if self.is_msvc_style() { ".obj" } else { ".o" }
    }

    fn naming(&self, unit: &Unit, file: &ProjectFile, kind: SourceKind) -> Result<Naming> {
        Ok(match kind {
            SourceKind::Assembly if self.is_msvc_style() => {
                let error =
                    Diagnostic::error(format!("`{}` is assembly for GCC or Clang", file.path));
                return Err(error
                    .at(&file.place)
                    .help(unit.project.advice.leave_file_out));
            }
            SourceKind::Assembly if file.path.extension() == "s" => Naming::PlainAssembly,
            SourceKind::Assembly if file.path.extension() != "S" => Naming::NeedsLanguage,
            SourceKind::Code(language)
                if !self.is_msvc_style() && !file.has_extension_of(language) =>
            {
                Naming::NeedsLanguage
            }
            _ => Naming::Usual,
        })
    }

    /// `maps` are the user's renamings of files, if sources are compiled through links.
    fn add_compile(
        &mut self,
        rule: RuleId,
        file: &ProjectFile,
        maps: Option<&PrefixMaps>,
        outputs: Vec<FileId>,
    ) {
        let path = self.resolved.view.project_file(file);
        let origin = file
            .source
            .as_ref()
            .filter(|source| source.as_str() != path.as_str());
        let input = self.file(&path);
        // Debug information and `__FILE__` name the real file.
        let mut extra = (maps.zip(origin)).map_or(Vec::new(), |(maps, real)| {
            maps.options_for(&self.graph[input], real.as_str())
        });
        if self.is_msvc_style() {
            extra
                .iter_mut()
                .for_each(|option| option.insert_str(0, "/clang:"));
        }
        let step = self
            .graph
            .add_step(rule, file.path.as_str(), vec![input], outputs);
        step.extra = extra;
        step.origin = origin.map(|real| real.to_string());
    }

    fn rule_for(
        &mut self,
        line: &CommandLine,
        precompiled: Option<&PrecompiledFile>,
        naming: Naming,
        after: &[FileId],
    ) -> Result<RuleId> {
        let mut special =
            precompiled.map_or_else(|| line.forced_includes.clone(), |file| file.words.clone());
        if naming == Naming::NeedsLanguage {
            special.extend(["-x", line.language_name].map(str::to_owned));
        }
        let mut rule = self.compile_rule(line, &special, after)?;
        // Compilers do not report the headers inside it, so it must be an input.
        rule.inputs
            .extend(precompiled.map(|precompiled| precompiled.file));
        rule.precompiled = precompiled.map(|precompiled| precompiled.file);
        if self.graph.is_portable {
            rule.shareable = xcpp_graph::Shareable::Compile;
        }
        if naming == Naming::PlainAssembly {
            rule.discovery = Discovery::None;
        }
        Ok(self.graph.add_rule(rule))
    }

    fn command_line(&self, unit: &Unit, group: &Group) -> CommandLine {
        let (layout, language) = (self.resolved.layout, group.kind.language());
        let is_forced = |flag: &&Flag| flag.role() == Role::ForcedInclude;
        let includes = group
            .flags
            .iter()
            .filter(|flag| flag.role() == Role::Include);
        let mut search_path = Vec::from_iter(
            includes.filter_map(|flag| Some(flag.argument()?.spell(layout).into_owned())),
        );
        let mut words = self.words(group.ordinary_flags().filter(|flag| !is_forced(flag)));
        search_path.extend(
            words
                .iter()
                .filter_map(|word| word.strip_prefix("-idirafter"))
                .filter(|path| !path.is_empty())
                .map(str::to_owned),
        );
        // Any static library may end up in a shared one, in this build or in a later one.
        if unit.project.kind.is_library() && self.resolved.dialect.os != xcpp_model::Os::Windows {
            words.insert(0, "-fPIC".to_owned());
        }
        if self.resolved.dialect.family == Family::Msvc {
            self.keep_debug_information_apart(unit, &mut words);
        }
        let own = words.len();

        words.extend_from_slice(self.request.toolchain.compiler_for(language).1);
        let more = words[own..]
            .iter()
            .filter_map(|word| word.strip_prefix("-I"));
        search_path.extend(more.filter(|path| !path.is_empty()).map(str::to_owned));
        CommandLine {
            language,
            language_name: match group.kind {
                SourceKind::Code(Language::C) => "c",
                SourceKind::Code(Language::Cxx) => "c++",
                _ => "assembler-with-cpp",
            },
            words,
            forced_includes: self.words(group.flags.iter().filter(is_forced)),
            search_path,
        }
    }

    /// With `/Zi`, all compiles would write one database, and a library could not be debugged without
    /// it. `/Z7` puts the same into the objects. Edit and Continue needs a database, so it gets its own.
    fn keep_debug_information_apart(&self, unit: &Unit, words: &mut Vec<String>) {
        words
            .iter_mut()
            .filter(|word| *word == "/Zi")
            .for_each(|word| *word = "/Z7".to_owned());
        if words.iter().any(|word| word == "/ZI") {
            words.push(format!("/Fd{}/objects.pdb", self.object_directory(unit)));
        }
    }

    /// `special` are the words for forced includes, a precompiled header or the language.
    pub fn compile_rule(
        &mut self,
        line: &CommandLine,
        special: &[String],
        after: &[FileId],
    ) -> Result<Rule> {
        let mut rule = Rule::new(RuleKind::Compile, "compile", Vec::new());
        rule.tool = Some(xcpp_graph::Tool::Compiler);
        let start = self.use_program(
            self.request.toolchain.compiler_for(line.language).0,
            &mut rule,
        )?;
        let mut arguments: Vec<_> = self
            .without_dependency_options(&line.words)
            .chain(special)
            .map(Word::from)
            .collect();
        if self.is_portable(line) {
            arguments.extend(
                self.portable_words(line.language)
                    .into_iter()
                    .map(Word::from),
            );
        }
        let response = if self.is_msvc_style() {
            arguments.extend(self.msvc_ending(line.language));
            rule.discovery = Discovery::ShowIncludes;
            ResponseStyle::Windows
        } else {
            arguments.extend([
                "-MD".into(),
                "-MF".into(),
                Word::Output(String::new(), ".d".into()),
            ]);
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
        rule.search_path = line.search_path.clone();
        rule.is_assembly = line.language_name.starts_with("assembler");
        rule.after = after.to_vec();
        Ok(rule)
    }

    /// A compiler writes only one list of headers, and that has to be ours, and whole.
    fn without_dependency_options<'w>(
        &mut self,
        words: &'w [String],
    ) -> impl Iterator<Item = &'w String> + use<'w> {
        let takes_argument = |word: &str| matches!(word, "-MF" | "-MT" | "-MQ");
        let is_gnu = !self.is_msvc_style();
        let is_dropped = move |&(index, word): &(usize, &String)| {
            let is_option = word.contains("-M")
                && [
                    "-MD",
                    "-MMD",
                    "-MP",
                    "-MF",
                    "-MT",
                    "-MQ",
                    "-Wp,-MD,",
                    "-Wp,-MMD,",
                ]
                .iter()
                .any(|start| word.starts_with(start));
            is_gnu && (is_option || (index > 0 && takes_argument(&words[index - 1])))
        };
        if let Some((_, word)) = words.iter().enumerate().find(is_dropped) {
            let warning = Diagnostic::warning(format!(
                "`{word}` is left out, with any other option for a list of headers"
            ));
            self.diagnostics
                .push(warning.note("xcpp asks the compiler for that list itself"));
        }
        words
            .iter()
            .enumerate()
            .filter(move |pair| !is_dropped(pair))
            .map(|(_, word)| word)
    }

    /// On Unix a source's absolute path looks like a switch, unless something marks it as a file.
    fn msvc_ending(&self, language: Language) -> Vec<Word> {
        let is_c = language == Language::C;
        let mut words = vec![Word::from("/showIncludes"), "/c".into()];
        words.push(Word::Output("/Fo".into(), String::new()));
        if self.resolved.dialect.family == Family::ClangCl {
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

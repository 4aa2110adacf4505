//! Sources and their switches.
//!
//! CMake can add a switch to one source but not take one away. So sources whose switches differ
//! from the project's form object libraries, which list all of theirs.

use crate::cases::{Case, Cases, Driver};
use crate::context::Context;
use crate::syntax::{Listing, Text};
use crate::target::Target;
use std::borrow::Cow;
use xcpp_model::{
    FileKind, Language, Os, ProjectFile, ProjectId, Role, Setting, Switch, SwitchList, TargetKind,
    Tool, Value,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, paths};

/// Makes GCC and Clang skip the source's own `#include` of a header that has no guard, as MSVC does.
const ONCE_ONLY: &str = "#ifdef _MSC_VER\n#include PATH\n#else\n#import PATH\n#endif\n";

/// Sources that share their switches.
struct Group<'a> {
    tool: Tool,
    /// For each variant of the project.
    switches: Vec<Cow<'a, SwitchList>>,
    files: Vec<&'a ProjectFile>,
}

/// The first group is for the project's own target. It is empty only if there is no source.
fn groups<'a>(context: &Context<'a>, id: ProjectId) -> Vec<Group<'a>> {
    let project = &context.request.workspace[id];
    let configurations = context.request.configurations.iter();
    let written: Vec<_> = configurations
        .flat_map(|c| project.variant_index(c))
        .collect();
    let is_same = |variant: usize, a: &SwitchList, b: &SwitchList| {
        let is_kept = |setting: &&std::sync::Arc<Setting>| {
            !matches!(setting.switch.role(), Role::CreatePch | Role::UsePch)
        };
        let [left, right] =
            [a, b].map(|list| list.iter().filter(is_kept).map(|s| (&s.switch, s.language)));
        left.eq(right)
            && project.precompiled_header(variant, a) == project.precompiled_header(variant, b)
    };
    let own = project
        .variants
        .iter()
        .map(|variant| Cow::Borrowed(&variant.compiler));
    let mut groups = vec![Group {
        tool: Tool::Compiler,
        switches: own.collect(),
        files: Vec::new(),
    }];
    for file in project
        .files
        .iter()
        .filter(|file| written.iter().any(|&v| project.compiles(file, v)))
    {
        let tool = file.kind.tool().unwrap_or(Tool::Compiler);
        if tool == Tool::Compiler && file.rules.is_empty() {
            groups[0].files.push(file);
        } else if tool == Tool::Compiler || context.request.os == Os::Windows {
            let switches: Vec<_> = (0..project.variants.len())
                .map(|v| project.switches_for(file, v))
                .collect();
            let fits = |group: &&mut Group| {
                group.tool == tool
                    && written
                        .iter()
                        .all(|&v| is_same(v, &group.switches[v], &switches[v]))
            };
            match groups.iter_mut().find(fits) {
                Some(group) => group.files.push(file),
                None => groups.push(Group {
                    tool,
                    switches,
                    files: vec![file],
                }),
            }
        }
    }
    if groups[0].files.is_empty() {
        let sizes = groups
            .iter()
            .map(|group| group.files.len() * usize::from(group.tool == Tool::Compiler));
        if let Some((_, largest)) = sizes.zip(0..).filter(|(size, _)| *size > 0).max() {
            groups[0] = groups.remove(largest);
        }
    }
    groups
}

/// The name of each group's target.
fn group_names(context: &Context, id: ProjectId, count: usize) -> Vec<String> {
    let name = context.targets.of(id);
    let parts = (1..count).map(|number| format!("{name}.part{number}"));
    [name.to_owned()].into_iter().chain(parts).collect()
}

/// What one compile is given, by the command that takes it.
#[derive(Default)]
struct Flags {
    includes: Vec<Text>,
    definitions: Vec<Text>,
    options: Vec<Text>,
    precompiled: Vec<Text>,
}

impl Target<'_> {
    /// `own_steps` is the target that makes the project's generated files.
    pub fn write_compiled(&self, listing: &mut Listing, own_steps: Option<String>) -> Result<()> {
        let (context, workspace) = (self.context, self.context.request.workspace);
        let own = groups(context, self.id);
        let names = group_names(context, self.id, own.len());
        let whole = workspace
            .linked_whole(self.id)
            .into_iter()
            .filter(|&id| context.is_written(id) && workspace[id].prebuilt.is_none());
        let borrowed = whole.flat_map(|id| group_names(context, id, groups(context, id).len()));
        let objects = names[1..]
            .iter()
            .cloned()
            .chain(borrowed)
            .map(|name| format!("\"$<TARGET_OBJECTS:{name}>\""));
        let mut sources = self.sources(&own[0])?;
        self.warn_of_misread_name();
        let is_always_compiled =
            |file: &&ProjectFile| self.variants().all(|variant| !file.is_excluded(variant));
        if !own
            .iter()
            .flat_map(|group| &group.files)
            .any(is_always_compiled)
        {
            let has_cxx = context.languages.iter().any(|name| name == "CXX");
            sources.push(
                context
                    .paths
                    .empty_source(if has_cxx { "cpp" } else { "c" })
                    .argument(),
            );
        }
        sources.extend(self.uncompiled_files()?.into_iter().chain(objects));
        let (command, kind) = match self.project.kind {
            TargetKind::StaticLibrary => ("add_library", " STATIC"),
            TargetKind::SharedLibrary => ("add_library", " SHARED"),
            _ => ("add_executable", ""),
        };
        listing.command(command, &format!("{}{kind}", self.name), &sources);
        for (index, (group, name)) in own.iter().zip(&names).enumerate() {
            if index > 0 {
                listing.command(
                    "add_library",
                    &format!("{name} OBJECT EXCLUDE_FROM_ALL"),
                    &self.sources(group)?,
                );
            }
            self.write_switches(listing, name, group)?;
            let before = own_steps
                .clone()
                .map_or_else(|| self.prerequisites(index > 0), |steps| vec![steps]);
            listing.add_to("add_dependencies", name, "", &before);
        }
        Ok(())
    }

    /// Compilers list such a file among an object's headers, and no stand-in can change its name there.
    fn warn_of_misread_name(&self) {
        let is_code =
            |file: &&ProjectFile| matches!(file.kind, FileKind::Header | FileKind::Source(_));
        let mut code = self.project.files.iter().filter(is_code);
        if let Some(file) = code.find(|file| file.path.name().contains(['&', '\'', ';'])) {
            let warning = Diagnostic::warning(format!(
                "the tools that CMake drives may misread the name `{}`",
                file.path
            ))
            .note("Ninja before 1.12 then compiles again on every run, and so does Make for a `;`");
            self.warnings.borrow_mut().push(warning.at(&file.place));
        }
    }

    pub fn variants(&self) -> impl Iterator<Item = usize> {
        self.cases
            .configurations
            .iter()
            .map(|&configuration| self.variant_index(configuration))
    }

    fn source_path(&self, file: &ProjectFile) -> Result<Text> {
        let path = self.context.request.view.project_file(file);
        self.context
            .paths
            .source(&path)
            .map_err(|error| error.at(&file.place))
    }

    fn sources(&self, group: &Group) -> Result<Vec<String>> {
        let paths = group
            .files
            .iter()
            .map(|file| self.source_path(file))
            .collect::<Result<Vec<_>>>()?;
        self.cases.by_configuration().list(|case| {
            let variant = self.variant_index(case.configuration);
            let compiled = group
                .files
                .iter()
                .zip(&paths)
                .filter(|(file, _)| !file.is_excluded(variant));
            Ok(compiled.map(|(_, path)| path.clone()).collect())
        })
    }

    /// Headers, for IDEs to show, and the `.def` files that Windows linkers read.
    fn uncompiled_files(&self) -> Result<Vec<String>> {
        let request = self.context.request;
        let is_listed = |file: &&ProjectFile| match file.kind {
            FileKind::Header => file.source.is_some() && file.path.extension() != "ixx",
            FileKind::ModuleDefinition => {
                request.os == Os::Windows && self.variants().all(|v| !file.is_excluded(v))
            }
            _ => false,
        };
        let files = self.project.files.iter().filter(is_listed);
        files
            .map(|file| {
                Ok(self
                    .context
                    .paths
                    .listed(&request.view.project_file(file))?
                    .argument())
            })
            .collect()
    }

    fn write_switches(&self, listing: &mut Listing, name: &str, group: &Group) -> Result<()> {
        let first = &group.switches[self.variant_index(self.cases.configurations[0])];
        let mut languages = Vec::new();
        for file in &group.files {
            let language = file.language(first);
            let is_known = matches!(
                (language, file.path.extension()),
                (None, _) | (Some(Language::C), "c") | (Some(Language::Cxx), "cpp" | "cc" | "cxx")
            );
            if !is_known {
                let language = if language == Some(Language::C) {
                    "C"
                } else {
                    "CXX"
                };
                listing.line(format!(
                    "set_property(SOURCE {} PROPERTY LANGUAGE {language})",
                    self.source_path(file)?.argument()
                ));
            }
            languages.push(language.unwrap_or(Language::C));
        }
        let languages: Vec<_> = [Language::C, Language::Cxx]
            .into_iter()
            .filter(|l| languages.contains(l))
            .collect();
        if languages.is_empty() {
            return Ok(());
        }
        let cases = Cases {
            languages: &languages,
            ..self.cases
        };
        let all = cases.all().into_iter().map(|case| self.flags(group, case));
        let mut all = all.collect::<Result<Vec<_>>>()?;
        let mut write = |command, part: fn(&mut Flags) -> &mut Vec<Text>| {
            let lists = all.iter_mut().map(|flags| std::mem::take(part(flags)));
            listing.add_to(command, name, "PRIVATE", &cases.merge(lists.collect()));
        };
        write("target_include_directories", |flags| &mut flags.includes);
        write("target_compile_definitions", |flags| &mut flags.definitions);
        write("target_compile_options", |flags| &mut flags.options);
        write("target_precompile_headers", |flags| &mut flags.precompiled);
        Ok(())
    }

    fn flags(&self, group: &Group, case: Case) -> Result<Flags> {
        let variant = self.variant_index(case.configuration);
        let switches = &group.switches[variant];
        let precompiled = self.precompiled(group, variant, case.language)?;
        let mut flags = Flags::default();
        for setting in switches
            .iter()
            .filter(|setting| setting.applies_to(case.language))
        {
            match setting.switch.role() {
                Role::CreatePch | Role::UsePch | Role::CompileAs(_) | Role::Intermediate => {}
                // A precompiled header is used only if it comes first, so these go into it.
                Role::ForcedInclude if precompiled.is_some() => flags
                    .precompiled
                    .push(self.forced_header(setting, group, variant)?),
                _ => self.add_flag(&mut flags, group.tool, setting, case)?,
            }
        }
        flags.precompiled.extend(precompiled);
        Ok(flags)
    }

    fn add_flag(&self, flags: &mut Flags, tool: Tool, setting: &Setting, case: Case) -> Result<()> {
        // CMake drops a macro with parameters or a `#`, and lets Make expand a `$(`.
        let is_plain_macro = |text: &str| {
            !text.contains('#')
                && !text.contains("$(")
                && !text.split('=').next().unwrap_or("").contains('(')
        };
        match &setting.switch {
            Switch::Known(def, _) if def.name == "/I" => {
                flags.includes.extend(self.arguments(setting, case)?)
            }
            Switch::Known(def, Some(Value::Text(text)))
                if def.role == Role::Define && is_plain_macro(text) =>
            {
                flags.definitions.extend(self.arguments(setting, case)?);
            }
            Switch::Known(def, None) if def.name == "/nologo" && case.driver == Driver::Msvc => {}
            _ => flags.options.extend(self.options(tool, setting, case)?),
        }
        Ok(())
    }

    /// The header to precompile for the group's sources of one language.
    fn precompiled(
        &self,
        group: &Group,
        variant: usize,
        language: Language,
    ) -> Result<Option<Text>> {
        let (view, switches) = (self.context.request.view, &group.switches[variant]);
        let Some(header) = self.project.precompiled_header(variant, switches) else {
            return Ok(None);
        };
        let creator = self.project.precompiling_source(variant, &header);
        let (source, wanted) = creator.unwrap_or((group.files[0], Language::Cxx));
        if wanted != language {
            return Ok(None);
        }
        let spell = &self.context.paths;
        Ok(match view.find_header(&header, &source.path, switches) {
            Some(path) if view.lacks_guard(&path) => {
                Some(spell.including("once", &view.file(&path), ONCE_ONLY)?)
            }
            Some(path) => Some(spell.source(&view.file(&path))?),
            None => creator.map(|_| searched_for(&header)),
        })
    }

    fn forced_header(&self, setting: &Setting, group: &Group, variant: usize) -> Result<Text> {
        let view = self.context.request.view;
        let found = match setting.switch.value() {
            Some(Value::Logical(path)) => Some(Location::from(path.clone())),
            Some(Value::Text(path)) if paths::is_absolute(path) => {
                Some(Location::Physical(path.into()))
            }
            Some(Value::Text(name)) => {
                view.find_header(name, &group.files[0].path, &group.switches[variant])
            }
            None => None,
        };
        match found {
            Some(path) => self.context.paths.source(&view.file(&path)),
            None => Ok(searched_for(
                setting.switch.value().and_then(Value::text).unwrap_or(""),
            )),
        }
    }

    /// What an outer project needs in order to include the library's headers.
    pub fn write_usage(&self, listing: &mut Listing) -> Result<()> {
        let (view, spell) = (self.context.request.view, &self.context.paths);
        let directories = [self.project.directory.clone(), Default::default()];
        let directories = directories.iter().flat_map(|path| view.directories(path));
        let standard = directories
            .map(|path| spell.listed(&path))
            .collect::<Result<Vec<_>>>()?;
        let cases = self.cases.by_configuration();
        let mut all = Vec::new();
        for case in cases.all() {
            let mut flags = Flags::default();
            for setting in self
                .variant_in(case.configuration)
                .public_compiler
                .iter()
                .filter(|s| s.language.is_none())
            {
                self.add_flag(&mut flags, Tool::Compiler, setting, case)?;
            }
            let is_new = |path: &&Text| !flags.includes.contains(path);
            let more: indexmap::IndexSet<_> = standard.iter().filter(is_new).cloned().collect();
            flags.includes.extend(more);
            all.push((flags.includes, flags.definitions));
        }
        let for_outer = |list: Vec<Text>| {
            Vec::from_iter(
                list.into_iter()
                    .map(|text| text.only_if(Some("${XCPP_OUTER}"))),
            )
        };
        let (includes, definitions) = all
            .into_iter()
            .map(|(i, d)| (for_outer(i), for_outer(d)))
            .unzip();
        listing.add_to(
            "target_include_directories",
            self.name,
            "INTERFACE",
            &cases.merge(includes),
        );
        listing.add_to(
            "target_compile_definitions",
            self.name,
            "INTERFACE",
            &cases.merge(definitions),
        );
        Ok(())
    }
}

/// A header that the compiler has to find on its include path.
fn searched_for(name: &str) -> Text {
    Text::literal(&format!("\"{name}\""))
}

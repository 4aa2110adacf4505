//! Include paths, definitions, options and precompiled headers.

use crate::cases::{Case, Cases, Driver};
use crate::groups::Group;
use crate::syntax::{Listing, Text};
use crate::target::Target;
use xcpp_model::{Language, Role, Setting, Switch, Tool, Value};
use xcpp_source::Result;
use xcpp_tree::{Location, paths};

/// Makes GCC and Clang skip the source's own `#include` of a header that has no guard, as MSVC does.
const ONCE_ONLY: &str = "#ifdef _MSC_VER\n#include PATH\n#else\n#import PATH\n#endif\n";

/// What one compile is given, by the command that takes it.
#[derive(Default)]
struct Flags {
    includes: Vec<Text>,
    definitions: Vec<Text>,
    options: Vec<Text>,
    precompiled: Vec<Text>,
}

impl Target<'_> {
    pub fn write_switches(&self, listing: &mut Listing, name: &str, group: &Group) -> Result<()> {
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

//! The targets that compile, with their sources and flags.

use crate::cases::{Case, Cases};
use crate::context::language_name;
use crate::linking::{Links, write_lists};
use crate::parts::Part;
use crate::settings::Speller;
use crate::syntax::{Listing, Text};
use crate::target::{Prerequisites, Target};
use indexmap::IndexSet;
use xcpp_model::{FileKind, Language, ProjectFile, ProjectId, Role, TargetKind};
use xcpp_resolve::{Group, Header, SourceKind};
use xcpp_source::{Diagnostic, Result};

/// Makes GCC and Clang skip the source's own `#include` of a header that has no guard, as MSVC does.
const ONCE_ONLY: &str = "#ifdef _MSC_VER\n#include PATH\n#else\n#import PATH\n#endif\n";

impl Target<'_> {
    /// `own_steps` is the target that makes the project's generated files.
    pub fn write_compiled(
        &self,
        listing: &mut Listing,
        links: &Links,
        own_steps: Option<String>,
    ) -> Result<()> {
        let (context, parts) = (self.context, &self.context.parts[self.id.0].list);
        let names = self.part_names(self.id);
        let mut sources = self.sources(&parts[0])?;
        let is_always_compiled = |kinds: &[Option<SourceKind>]| {
            self.cases
                .configurations
                .iter()
                .all(|&index| kinds[index].is_some())
        };
        if !parts
            .iter()
            .flat_map(|part| &part.files)
            .any(|(_, kinds)| is_always_compiled(kinds))
        {
            let has_cxx = context.languages.iter().any(|name| name == "CXX");
            sources.push(
                context
                    .paths
                    .empty_source(if has_cxx { "cpp" } else { "c" })
                    .argument(),
            );
        }
        sources.extend(self.headers()?);
        let borrowed = self
            .projects_with_borrowed_objects(links)?
            .into_iter()
            .flat_map(|id| self.part_names(id));
        let objects = names[1..].iter().cloned().chain(borrowed);
        sources.extend(objects.map(|name| format!("\"$<TARGET_OBJECTS:{name}>\"")));
        let (command, kind) = match self.project.kind {
            TargetKind::StaticLibrary => ("add_library", " STATIC"),
            TargetKind::SharedLibrary => ("add_library", " SHARED"),
            _ => ("add_executable", ""),
        };
        listing.command(command, &format!("{}{kind}", self.name), &sources);
        for (index, (part, name)) in parts.iter().zip(&names).enumerate() {
            if index > 0 {
                listing.command(
                    "add_library",
                    &format!("{name} OBJECT EXCLUDE_FROM_ALL"),
                    &self.sources(part)?,
                );
            }
            self.write_languages(listing, part)?;
            self.write_flags(listing, name, part)?;
            let which = if index == 0 && !links.is_empty() {
                Prerequisites::NotLinked
            } else {
                Prerequisites::All
            };
            let before = own_steps
                .clone()
                .map_or_else(|| self.prerequisites(which), |steps| vec![steps]);
            listing.add_to("add_dependencies", name, "", &before);
        }
        Ok(())
    }

    /// The name of each part's target.
    fn part_names(&self, id: ProjectId) -> Vec<String> {
        let name = self.context.targets.of(id);
        let others =
            (1..self.context.parts[id.0].list.len()).map(|number| format!("{name}.part{number}"));
        [name.to_owned()].into_iter().chain(others).collect()
    }

    fn projects_with_borrowed_objects(&self, links: &Links) -> Result<IndexSet<ProjectId>> {
        let mut projects =
            IndexSet::from_iter(links.iter().flat_map(|(_, link)| &link.objects_of).copied());
        for (resolved, unit) in self.units().filter(|_| links.is_empty()) {
            projects.extend(resolved.archive(unit)?.objects_of);
        }
        Ok(projects)
    }

    fn source_path(&self, file: &ProjectFile, case: Case) -> Result<Text> {
        let path = self.context.resolved(case).view.project_file(file);
        self.context
            .paths
            .source(&path)
            .map_err(|error| error.at(&file.place))
    }

    fn sources(&self, part: &Part) -> Result<Vec<String>> {
        self.cases.by_configuration().list(|case| {
            let compiled = part
                .files
                .iter()
                .filter(|(_, kinds)| kinds[case.configuration].is_some());
            compiled
                .map(|(position, _)| self.source_path(&self.project.files[*position], case))
                .collect()
        })
    }

    /// For IDEs to show.
    fn headers(&self) -> Result<Vec<String>> {
        self.cases.by_configuration().list(|case| {
            let is_shown = |file: &&ProjectFile| {
                file.kind == FileKind::Header
                    && file.source.is_some()
                    && file.path.extension() != "ixx"
            };
            let view = self.context.resolved(case).view;
            let files = self.project.files.iter().filter(is_shown);
            files
                .map(|file| self.context.paths.listed(&view.project_file(file)))
                .collect()
        })
    }

    /// For the sources whose language CMake would not guess.
    fn write_languages(&self, listing: &mut Listing, part: &Part) -> Result<()> {
        for (position, kinds) in &part.files {
            let file = &self.project.files[*position];
            let mut distinct = IndexSet::<_>::from_iter(kinds.iter().flatten()).into_iter();
            let is_guessed = |kind: &&SourceKind| match kind {
                SourceKind::Code(language) => file.has_extension_of(*language),
                SourceKind::Assembly => file.path.extension() != "sx",
                SourceKind::Resource => true,
            };
            if distinct.len() > 1 {
                let message = format!(
                    "CMake cannot compile `{}` as C in one configuration and as C++ in another",
                    file.path
                );
                return Err(Diagnostic::error(message).at(&file.place));
            }
            let Some(&kind) = distinct.find(|kind| !is_guessed(kind)) else {
                continue;
            };
            let paths = self
                .cases
                .by_configuration()
                .all()
                .into_iter()
                .map(|case| self.source_path(file, case));
            for path in paths.collect::<Result<IndexSet<_>>>()? {
                listing.line(format!(
                    "xcpp_set_language({} {})",
                    path.argument(),
                    language_name(kind)
                ));
            }
        }
        Ok(())
    }

    fn write_flags(&self, listing: &mut Listing, name: &str, part: &Part) -> Result<()> {
        let is_used = |language: &Language| {
            part.files
                .iter()
                .flat_map(|(_, kinds)| kinds)
                .flatten()
                .any(|kind| kind.language() == *language)
        };
        let languages = Vec::from_iter([Language::C, Language::Cxx].into_iter().filter(is_used));
        let cases = Cases {
            languages: &languages,
            ..self.cases
        };
        let lists = cases.all().into_iter().map(|case| {
            let group = self.context.parts[self.id.0].group(part, case);
            self.spelled(case, |speller| {
                group.map_or(Ok(()), |group| self.add_group(speller, group))
            })
        });
        write_lists(
            listing,
            name,
            "PRIVATE",
            cases,
            lists.collect::<Result<_>>()?,
        );
        Ok(())
    }

    fn add_group(&self, speller: &mut Speller, group: &Group) -> Result<()> {
        let is_precompiled = |role| role == Role::ForcedInclude && group.precompiled.is_some();
        for flag in group
            .ordinary_flags()
            .filter(|flag| !is_precompiled(flag.role()))
        {
            speller.add_compile_flag(flag, None)?;
        }
        let paths = &self.context.paths;
        let spell = |header: &Header| match header {
            Header::File(path) => paths.source(path),
            Header::Searched(name) => Ok(Text::literal(&format!("\"{name}\""))),
        };
        if let Some(precompiled) = &group.precompiled {
            let last = match &precompiled.header {
                Header::File(path) if precompiled.lacks_guard => {
                    paths.including("once", path, ONCE_ONLY)
                }
                header => spell(header),
            };
            speller.lists.precompile_headers = precompiled
                .forced
                .iter()
                .map(spell)
                .chain([last])
                .collect::<Result<_>>()?;
        }
        Ok(())
    }
}

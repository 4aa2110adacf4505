//! The targets that compile, and their sources.

use crate::groups::{Group, group_names, groups};
use crate::syntax::{Listing, Text};
use crate::target::Target;
use xcpp_model::{FileKind, Os, ProjectFile, TargetKind};
use xcpp_source::{Diagnostic, Result};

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

    pub fn source_path(&self, file: &ProjectFile) -> Result<Text> {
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
}

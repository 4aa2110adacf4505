//! Libraries and linker switches. CMake passes on what a library needs, so each target names only
//! its own.

use crate::cases::{Case, Driver};
use crate::syntax::{Listing, Text};
use crate::target::{Target, element};
use xcpp_graph::quote;
use xcpp_model::{ProjectId, Role, Setting, Switch, TargetKind, Tool, Value};
use xcpp_source::Result;
use xcpp_tree::paths;

/// What one link is given, by the command that takes it.
#[derive(Default)]
struct Inputs {
    libraries: Vec<Text>,
    directories: Vec<Text>,
    options: Vec<Text>,
}

impl Target<'_> {
    /// The target to link in order to get what a project passes on. A utility has a second one
    /// for that, if it passes on anything.
    pub fn linkable_name(&self, id: ProjectId) -> Option<String> {
        let (context, workspace) = (self.context, self.context.request.workspace);
        let name = Some(context.targets.of(id)).filter(|_| context.is_written(id))?;
        if workspace[id].kind != TargetKind::Utility || workspace[id].prebuilt.is_some() {
            return Some(name.to_owned());
        }
        let mut settings = context
            .request
            .configurations
            .iter()
            .flat_map(|c| workspace.passed_on_linker_settings(id, c));
        (workspace.linked(id).next().is_some() || settings.next().is_some())
            .then(|| format!("{name}.usage"))
    }

    pub fn write_linking(&self, listing: &mut Listing, name: &str) -> Result<()> {
        let (workspace, kind) = (self.context.request.workspace, self.project.kind);
        let is_built = self.project.prebuilt.is_none() && kind != TargetKind::Utility;
        let shared_scope = match kind {
            _ if !is_built => "INTERFACE",
            _ if kind.is_program() => "PRIVATE",
            _ => "PUBLIC",
        };
        let released = self
            .cases
            .by_configuration()
            .list(|case| self.released_library(case))?;
        let linked = workspace
            .linked(self.id)
            .flat_map(|id| self.linkable_name(id));
        let linked: indexmap::IndexSet<_> = released.into_iter().chain(linked).collect();
        listing.add_to(
            "target_link_libraries",
            name,
            shared_scope,
            &Vec::from_iter(linked),
        );
        let for_compiled_code = self
            .cases
            .list(|case| Ok(self.options_for_compiled_code(case)))?;
        listing.add_to(
            "target_link_options",
            name,
            shared_scope,
            &for_compiled_code,
        );
        if is_built && kind != TargetKind::StaticLibrary {
            self.write_inputs(listing, name, "PRIVATE", |case| {
                Vec::from_iter(
                    self.variant_in(case.configuration)
                        .linker
                        .iter()
                        .map(|s| &**s),
                )
            })?;
        }
        if !kind.is_program() {
            self.write_inputs(listing, name, "INTERFACE", |case| {
                let configuration = self.context.request.configurations[case.configuration];
                workspace
                    .passed_on_linker_settings(self.id, configuration)
                    .map(|s| &**s)
                    .collect()
            })?;
        }
        Ok(())
    }

    fn released_library(&self, case: Case) -> Result<Vec<Text>> {
        let crate::Request {
            os, layout, tree, ..
        } = *self.context.request;
        let is_released = self.project.prebuilt.is_some() && self.project.kind.is_library();
        let binaries =
            self.project
                .existing_binaries(self.variant_in(case.configuration), os, layout, tree);
        let binaries = binaries.ok().flatten().filter(|_| is_released);
        binaries
            .iter()
            .map(|binaries| self.context.paths.listed(binaries.linkable()))
            .collect()
    }

    /// Code that was compiled for OpenMP or a sanitizer needs that at the link as well.
    fn options_for_compiled_code(&self, case: Case) -> Vec<Text> {
        let settings = self.variant_in(case.configuration).compiler.iter();
        let words = settings.flat_map(|setting| match setting.switch {
            Switch::Known(def, _) if case.driver != Driver::Msvc => {
                def.gnu_link_words(self.gnu_target(case))
            }
            _ => Vec::new(),
        });
        words.map(|word| Text::literal(&word)).collect()
    }

    fn write_inputs<'s>(
        &self,
        listing: &mut Listing,
        name: &str,
        scope: &str,
        settings: impl Fn(Case) -> Vec<&'s Setting>,
    ) -> Result<()> {
        let (mut libraries, mut directories, mut options) = (Vec::new(), Vec::new(), Vec::new());
        for case in self.cases.all() {
            let mut inputs = Inputs::default();
            for setting in settings(case) {
                self.add_input(&mut inputs, setting, case)
                    .map_err(|error| error.at(&setting.place))?;
            }
            libraries.push(inputs.libraries);
            directories.push(inputs.directories);
            options.push(inputs.options);
        }
        listing.add_to(
            "target_link_directories",
            name,
            scope,
            &self.cases.merge(directories),
        );
        listing.add_to(
            "target_link_libraries",
            name,
            scope,
            &self.cases.merge(libraries),
        );
        listing.add_to(
            "target_link_options",
            name,
            scope,
            &self.cases.merge(options),
        );
        Ok(())
    }

    fn add_input(&self, inputs: &mut Inputs, setting: &Setting, case: Case) -> Result<()> {
        let is_msvc = case.driver == Driver::Msvc;
        match &setting.switch {
            switch if matches!(switch.role(), Role::Output | Role::ImportLibrary) => {}
            switch if switch.role() == Role::LibraryPath => {
                inputs.directories.extend(self.arguments(setting, case)?)
            }
            Switch::Library(Value::Logical(_)) => {
                inputs.libraries.extend(self.arguments(setting, case)?)
            }
            Switch::Library(Value::Text(name)) => {
                let name = self.expand(name, case.configuration, &setting.place)?;
                inputs
                    .libraries
                    .push(self.library(&name.replace('\\', "/"), is_msvc)?);
            }
            // Their place among the libraries can matter. CMake does not quote them there.
            Switch::Gnu(words)
                if !is_msvc
                    && words[0].starts_with('-')
                    && words.iter().all(|word| quote::posix(word) == *word) =>
            {
                inputs.libraries.push(element(&words.join(" "))?);
            }
            _ => inputs
                .options
                .extend(self.options(Tool::Linker, setting, case)?),
        }
        Ok(())
    }

    /// Never a bare name, which CMake would take for a target if there were one.
    fn library(&self, name: &str, is_msvc: bool) -> Result<Text> {
        let request = self.context.request;
        if name.contains('/') {
            self.context
                .paths
                .listed(&paths::resolve(&request.layout.build, name))
        } else if is_msvc {
            element(&if name.contains('.') {
                name.to_owned()
            } else {
                format!("{name}.lib")
            })
        } else {
            element(&xcpp_switches::gnu_library_word(name, request.os))
        }
    }
}

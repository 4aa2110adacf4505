//! Visual Studio solutions. All of the export but the binaries is written at once.

use super::{Destination, Request};
use crate::console::{self, Outcome};
use crate::session::Session;
use crate::{artefacts, planning, translation};
use xcpp_export::Exporter;
use xcpp_merge::{Strategy, View};
use xcpp_model::{Os, Project};
use xcpp_source::{Diagnostic, Result};
use xcpp_visual_studio::{Format, Options};

/// Without this, the projects name the roots themselves, and work on a machine without links.
fn needs_merged_tree(project: &Project) -> bool {
    use xcpp_model::StepAction::Run;
    let mut events = project.variants.iter().flat_map(|variant| &variant.events);
    let mut steps = project.custom_steps.iter();
    project.translated
        || events.any(|event| event.command.directory.is_some())
        || steps.any(|step| matches!(&step.action, Run(command) if command.directory.is_some()))
}

pub fn generate(name: &str, request: &Request, destination: &mut Destination) -> Outcome<()> {
    let format = Format::from_name(name)
        .ok_or_else(|| Diagnostic::error(format!("unknown format `{name}`")))?;
    let session = Session::open(&request.selection, super::visual_studio_named(name))?;
    let Session {
        tree,
        layout,
        settings,
        ..
    } = &session;
    let mut loaded = session.load()?;
    let workspace = &loaded.workspace;
    console::print(&(loaded.printed.clone() + &session.summary(workspace)));
    let configurations = workspace.configurations().iter();
    for configuration in configurations.filter(|c| c.suits(Os::Windows)) {
        workspace.check_destinations(configuration, Os::Windows, layout, tree)?;
    }
    destination.open(&session)?;
    let view = View::new(
        tree,
        workspace,
        layout,
        workspace.projects().iter().any(needs_merged_tree),
    );
    planning::synchronize(&session, &view)?;
    translation::Job::translate_all(&session, workspace)?;
    if !settings.flags.translate_only {
        let options = Options {
            show_prebuilt: settings.flags.solution_contains_prepackaged_projects,
            repackage: settings.flags.repackage_executable_targets,
            merged_tree: view.strategy() == Strategy::Merged,
        };
        let exporter = Exporter {
            tree,
            workspace,
            layout,
            options: &session.export_options(),
            view: &view,
            target: None,
        };
        let warnings = &mut loaded.warnings;
        // Files in one directory are created one at a time, so the two overlap well.
        let (generated, exported) = rayon::join(
            || xcpp_visual_studio::generate(format, workspace, tree, layout, &options, warnings),
            || export(&exporter),
        );
        generated.and(exported)?;
        console::print(&format!(
            "wrote the {name} solution {} in {}\n",
            workspace.name, layout.build
        ));
    }
    console::show_all(&loaded.warnings);
    Ok(())
}

fn export(exporter: &Exporter) -> Result<()> {
    let build = &exporter.layout.build;
    let manifests = [exporter.repackaged_binaries(), exporter.public_files()];
    for manifest in manifests.iter().filter(|manifest| !manifest.is_empty()) {
        artefacts::add_to_ledger(build, manifest.outputs().map(String::from))?;
        manifest.apply(build)?;
    }
    Ok(())
}

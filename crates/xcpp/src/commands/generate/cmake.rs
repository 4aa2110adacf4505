//! CMake projects. Each time CMake configures one, it runs this again.

use super::{Destination, Request, regeneration};
use crate::console::{self, Outcome};
use crate::session::Session;
use crate::{artefacts, planning, translation};
use xcpp_cmake::{Export, FILE_NAME, SUPPORT_DIRECTORY};
use xcpp_export::Exporter;
use xcpp_merge::View;
use xcpp_model::{Configuration, Workspace};
use xcpp_source::Result;
use xcpp_tree::{paths, write_if_changed};

pub fn generate(request: &Request, destination: &mut Destination) -> Outcome<()> {
    let session = Session::open(&request.selection, None)?;
    let Session { tree, layout, .. } = &session;
    let mut loaded = session.load()?;
    let (workspace, os) = (&loaded.workspace, session.compiler.target_os());
    let chosen = session.configuration(workspace, true)?;
    let others = workspace.configurations().iter();
    let others = others.filter(|other| other.platform == chosen.platform && **other != chosen);
    let configurations: Vec<_> = std::iter::once(&chosen).chain(others).collect();
    for configuration in &configurations {
        workspace.check_destinations(configuration, os, layout, tree)?;
    }
    let launcher = session.launcher(request.launcher.as_deref())?;
    console::print(&(loaded.printed.clone() + &session.summary(workspace)));

    let mut view = View::new(tree, workspace, layout, !cfg!(windows));
    view.add_binaries(workspace, &chosen, os);
    if cfg!(windows) {
        loaded
            .warnings
            .extend(view.hidden_files().first().map(|(loser, winner)| {
                xcpp_source::Diagnostic::warning(format!(
                    "the compiler may read `{loser}`, although `{winner}` wins"
                ))
                .note("an exact overlay needs symbolic links")
            }));
    }
    destination.open(&session)?;
    let links = planning::synchronize(&session, &view)?;
    translation::Job::translate_all(&session, workspace)?;
    let exports = configurations
        .iter()
        .map(|configuration| export(&session, workspace, &view, configuration));
    let exports = exports.collect::<Result<Vec<_>>>()?;
    tree.disk().depend_on(&planning::own_path()?);
    let record = tree.disk().record();
    let again = Request {
        formats: vec!["cmake".to_owned()],
        ..request.clone()
    };
    let job = xcpp_cmake::Request {
        workspace,
        tree,
        layout,
        view: &view,
        links: &links,
        os,
        configurations: &configurations,
        exports: &exports,
        launcher: &launcher,
        regenerate: &regeneration::save("cmake", &again, &session, &record)?,
        watched: &Vec::from_iter(record.watched_paths()),
    };
    artefacts::add_to_ledger(&layout.build, [format!("{SUPPORT_DIRECTORY}/")])?;
    xcpp_cmake::generate(&job, &mut loaded.warnings)?;
    console::show_all(&loaded.warnings);
    console::print(&format!("wrote {}\n", layout.build.join(FILE_NAME)));
    Ok(())
}

/// Writes the manifests of one configuration, and tells `clean` what its build makes.
fn export(
    session: &Session,
    workspace: &Workspace,
    view: &View,
    configuration: &Configuration,
) -> Result<Export> {
    let Session { tree, layout, .. } = session;
    let os = session.compiler.target_os();
    let exporter = Exporter {
        tree,
        workspace,
        layout,
        options: &session.export_options(),
        view,
        target: Some((configuration, os)),
    };
    let built = workspace
        .projects()
        .iter()
        .filter(|project| project.prebuilt.is_none());
    let binaries: Vec<_> = built
        .flat_map(|project| project.binaries(project.variant(configuration)?, os, layout))
        .collect();
    let binaries = binaries
        .iter()
        .flat_map(|binaries| binaries.all())
        .filter(|file| layout.contains(file));
    let mut made: Vec<String> = binaries.map(|file| layout.spell(file).into()).collect();
    let mut export = Export {
        commands: Vec::new(),
        inputs: Vec::new(),
    };
    let shared = [exporter.repackaged_binaries(), exporter.source_files()];
    let manifests = shared
        .into_iter()
        .chain(workspace.ids().flat_map(|id| exporter.built_files(id)));
    for (number, manifest) in manifests
        .filter(|manifest| !manifest.is_empty())
        .enumerate()
    {
        let path = format!(
            "{SUPPORT_DIRECTORY}/{}/export{number}.json",
            configuration.directory()
        );
        write_if_changed(&layout.build.join(&path), manifest.to_json().as_bytes())?;
        let command =
            [planning::own_path()?.as_str(), "internal", "export", &path].map(String::from);
        export.commands.push(command.into());
        let inputs = manifest.inputs().chain([path.as_str()]);
        export
            .inputs
            .extend(inputs.map(|input| paths::resolve(&layout.build, input)));
        made.extend(manifest.outputs().map(String::from));
    }
    artefacts::add_to_ledger(&layout.build, made)?;
    Ok(export)
}

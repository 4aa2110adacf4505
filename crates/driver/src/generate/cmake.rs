//! CMake projects. Each time CMake configures one, it runs this again.

use super::{Format, Request, regeneration};
use crate::artefacts::Destination;
use crate::host_tool;
use crate::session::Wanted;
use crate::{Console, Outcome, Session, aliases, input, ledger, planning};
use xcpp_cmake::{Export, FILE_NAME, SUPPORT_DIRECTORY};
use xcpp_export::Exporter;
use xcpp_resolve::{Resolved, Strategy, View};
use xcpp_source::Result;
use xcpp_toolchains::{Dialect, Family};
use xcpp_tree::{paths, write_if_changed};

pub fn generate(
    request: &Request,
    destination: &mut Destination,
    console: &dyn Console,
) -> Outcome {
    let session = Session::open(&request.selection)?;
    let Session { tree, layout, .. } = &session;
    let mut loaded = session.load(Wanted::OfPlatform)?;
    let workspace = &loaded.workspace;
    let (os, family) = (session.compiler.target_os(), Family::of(session.compiler));
    let chosen = session.configuration_to_build(workspace)?;
    let others = workspace.configurations().iter();
    let others = others.filter(|other| other.platform == chosen.platform && **other != chosen);

    let view = |configuration| {
        View::new(
            tree,
            workspace,
            layout,
            (configuration, os),
            Strategy::Merged,
        )
    };
    let views = Vec::from_iter(std::iter::once(&chosen).chain(others).map(view));
    let resolved = views.iter().map(|view| {
        let dialect = Dialect::new(family, os, view.configuration);
        Resolved::new(workspace, view, dialect, session.releases())
    });
    let resolved = resolved.collect::<Result<Vec<_>>>()?;
    let launcher = session.launcher(request.launcher.as_deref())?;
    console.print(&session.introduction(&loaded));

    destination.open(&session)?;
    let links = planning::fill_trees(&session, &resolved, console)?;
    for resolved in resolved
        .iter()
        .filter(|resolved| resolved.host_tools().next().is_some())
    {
        let (directory, settings) = (
            resolved.configuration.directory(),
            host_tool::settings(&session, resolved.configuration)?,
        );
        write_if_changed(
            &layout
                .build
                .join(directory)
                .join(xcpp_resolve::HostTool::SETTINGS),
            settings.as_bytes(),
        )?;
    }
    let facts = workspace
        .projects()
        .iter()
        .flat_map(|project| &project.variants)
        .flat_map(|variant| &variant.facts);
    let needs_toolchain = chosen.target().is_some() || { facts }
        .any(|fact| fact.kind != xcpp_model::FactKind::Option);
    let toolchain = needs_toolchain
        .then(|| planning::find_toolchain(&session, &chosen))
        .transpose()?;
    let exports = resolved.iter().map(|resolved| export(&session, resolved));
    let exports = exports.collect::<Result<Vec<_>>>()?;
    tree.disk().depend_on(&input::own_path()?);
    let record = tree.disk().record();
    let again = Request {
        formats: vec![Format::Cmake],
        ..request.clone()
    };
    let job = xcpp_cmake::Request {
        workspace,
        layout,
        views: &views,
        links: &links,
        os,
        family,
        releases: session.releases(),
        exports: &exports,
        launcher: &launcher,
        toolchain: toolchain.as_ref(),
        regenerate: &regeneration::save(&again, layout, &record)?,
        watched: &Vec::from_iter(record.watched_paths()),
    };
    ledger::add(&layout.build, [format!("{SUPPORT_DIRECTORY}/")])?;
    xcpp_cmake::generate(&job, &mut loaded.warnings)?;
    console.show_all(&loaded.warnings);
    console.print(&format!(
        "wrote {}\n",
        paths::child(&layout.build, FILE_NAME)
    ));
    Ok(())
}

/// Writes the manifests of one configuration, and tells `clean` what its build makes.
fn export(session: &Session, resolved: &Resolved) -> Result<Export> {
    let (layout, options) = (&session.layout, session.export_options());
    let exporter = Exporter::of_build(resolved, &options);
    let built = resolved.units().filter(|unit| unit.is_built());
    let binaries = built
        .flat_map(|unit| &unit.binaries)
        .flat_map(|binaries| binaries.all().cloned());
    let aliases = aliases::of(resolved).into_iter().map(|alias| alias.path);
    let own = binaries.chain(aliases).filter(|file| layout.contains(file));
    let mut made: Vec<String> = own.map(|file| layout.spell(&file).into()).collect();
    // Tests and generators are built here too.
    made.push(format!("{}/", resolved.configuration.directory()));
    let mut export = Export {
        commands: Vec::new(),
        inputs: Vec::new(),
    };
    let shared = [exporter.repackaged_binaries(), exporter.source_files()];
    let of_projects = resolved
        .workspace
        .ids()
        .flat_map(|id| exporter.built_files(id));
    let manifests = shared
        .into_iter()
        .chain(of_projects)
        .filter(|manifest| !manifest.is_empty());
    let (directory, xcpp) = (resolved.configuration.directory(), input::own_path()?);
    for (number, manifest) in manifests.enumerate() {
        let path = format!("{SUPPORT_DIRECTORY}/{directory}/export{number}.json");
        write_if_changed(&layout.build.join(&path), manifest.to_json().as_bytes())?;
        let command = [xcpp.as_str(), "internal", "export", &path].map(String::from);
        export.commands.push(command.into());
        let inputs = manifest.inputs().chain([path.as_str()]);
        export
            .inputs
            .extend(inputs.map(|input| paths::resolve(&layout.build, input)));
        made.extend(manifest.outputs().map(String::from));
    }
    ledger::add(&layout.build, made)?;
    Ok(export)
}

//! Visual Studio solutions. All of the export but the binaries is written at once.

use super::Request;
use super::solution_update::{self, Sources};
use crate::artefacts::Destination;
use crate::session::Wanted;
use crate::{Console, Outcome, Session, ledger, planning};
use xcpp_export::Exporter;
use xcpp_model::{Compiler, Os};
use xcpp_resolve::{Resolved, Strategy, View};
use xcpp_source::{Diagnostic, Result};
use xcpp_toolchains::{Dialect, Family};
use xcpp_visual_studio::Format;

pub fn generate(
    name: &'static str,
    request: &Request,
    destination: &mut Destination,
    console: &dyn Console,
) -> Outcome {
    let format = Format::from_name(name)
        .ok_or_else(|| Diagnostic::error(format!("unknown format `{name}`")))?;
    let session = Session::open_for(&request.selection, Some(Compiler::VisualStudio(name)))?;
    let Session {
        tree,
        layout,
        settings,
        ..
    } = &session;
    let mut loaded = session.load(Wanted::OfWindows)?;
    console.print(&session.introduction(&loaded));
    let workspace = &loaded.workspace;
    let configurations = workspace
        .configurations()
        .iter()
        .filter(|c| c.suits(Os::Windows));
    let view = |configuration| {
        View::new(
            tree,
            workspace,
            layout,
            (configuration, Os::Windows),
            Strategy::RootsBesideMerged,
        )
    };
    let views = Vec::from_iter(configurations.map(view));
    // The users of an export have no IDE to fill in its macros.
    let for_export = views.iter().map(|view| {
        let dialect = Dialect::new(Family::Msvc, Os::Windows, view.configuration);
        Resolved::new(workspace, view, dialect, session.releases())
    });
    let for_export = for_export.collect::<Result<Vec<_>>>()?;
    destination.open(&session)?;
    planning::fill_trees(&session, &for_export, console)?;
    if !settings.flags.translate_only {
        let options = session.export_options();
        let exporter = Exporter::of_solution(&for_export, &options);
        let job = xcpp_visual_studio::Request {
            format,
            workspace,
            tree,
            layout,
            views: &views,
            releases: session.releases(),
            show_prebuilt: settings.flags.solution_contains_prepackaged_projects,
            exported_later: &|configuration, id| {
                exporter.as_ref().map_or(Vec::new(), |exporter| {
                    exporter.generated_later(configuration, id)
                })
            },
        };
        let warnings = &mut loaded.warnings;
        // Files in one directory are created one at a time, so the two overlap well.
        let (generated, exported) = rayon::join(
            || xcpp_visual_studio::generate(&job, warnings),
            || {
                exporter
                    .as_ref()
                    .map_or(Ok(()), |exporter| export(exporter, &session))
            },
        );
        generated.and(exported)?;
        let is_copied =
            views.iter().any(View::has_copies) || !workspace.translated_files().is_empty();
        let again = Request {
            formats: vec![super::Format::VisualStudio(name)],
            ..request.clone()
        };
        solution_update::prepare(
            &session,
            &again,
            if is_copied {
                Sources::CopiedOrTranslated
            } else {
                Sources::CompiledInPlace
            },
        )?;
        console.print(&format!(
            "wrote the {name} solution {} in {}\n",
            workspace.name, layout.build
        ));
    }
    console.show_all(&loaded.warnings);
    // Freeing all this would take a good part of the run.
    std::mem::forget(for_export);
    std::mem::forget((views, loaded.warnings));
    std::mem::forget(loaded.workspace);
    std::mem::forget(session);
    Ok(())
}

fn export(exporter: &Exporter, session: &Session) -> Result<()> {
    let build = &session.layout.build;
    let manifests = [exporter.repackaged_binaries(), exporter.source_files()];
    for manifest in manifests.iter().filter(|manifest| !manifest.is_empty()) {
        ledger::add(build, manifest.outputs().map(String::from))?;
        // A build in the IDE then renews the copy of an edited header.
        manifest
            .inputs()
            .filter(|path| xcpp_tree::paths::is_absolute(path))
            .for_each(|path| session.tree.disk().depend_on(path.into()));
        manifest.apply(build)?;
    }
    Ok(())
}

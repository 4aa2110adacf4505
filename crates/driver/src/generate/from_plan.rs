//! Ninja files, makefiles and compilation databases, which share the direct build's plan.

use super::snapshot::Snapshot;
use super::{Format, Request, regeneration};
use crate::artefacts::Destination;
use crate::planning::{self, Plan};
use crate::session::Wanted;
use crate::{Console, Outcome, Session, aliases, input};
use std::hash::{Hash, Hasher};
use xcpp_graph::{Graph, RuleKind};
use xcpp_merge::Link;
use xcpp_model::{FileKind, Workspace};
use xcpp_ninja_make::{Regeneration, compdb, make, ninja, stale_objects};
use xcpp_resolve::View;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::cores;

pub fn generate(
    formats: &[Format],
    request: &Request,
    destination: &mut Destination,
    console: &dyn Console,
) -> Outcome {
    if cfg!(windows) && formats.contains(&Format::Make) {
        let error = Diagnostic::error("the makefiles of xcpp need a Unix shell");
        return Err(error
            .help("on Windows use `xcpp build`, `-G ninja`, `-G cmake` or `-G vs2022`")
            .into());
    }
    let session = Session::open(&request.selection)?;
    let mut loaded = session.load(Wanted::ToBuild)?;
    let configuration = session.configuration_to_build(&loaded.workspace)?;
    let launcher = request.launcher.as_deref();
    let mut plan = planning::plan(
        &session,
        &loaded.workspace,
        &configuration,
        launcher,
        &mut loaded.warnings,
    )?;
    xcpp_ninja_make::depend_on_events(&mut plan.graph);
    xcpp_ninja_make::choose_observed(&mut plan.graph, session.tree.disk());
    let mut files_of_tools: &[&str] = &[];
    if formats.contains(&Format::Ninja) {
        files_of_tools = &ninja::OWN_FILES;
        loaded
            .warnings
            .extend(name_that_ninja_misreads(&plan.view, &loaded.workspace));
    }
    console.print(&session.introduction(&loaded));
    console.show_all(&loaded.warnings);
    destination.open(&session)?;
    let links = planning::synchronize(&plan.view)?;
    planning::depend_on_originals(&plan.view, &links);
    let write = |&format: &Format| {
        let file = match format {
            Format::Compdb => compdb::write_with_inputs(&plan.graph).map(|()| compdb::FILE_NAME)?,
            _ => write_script(format, request, &plan, &links)?,
        };
        console.print(&format!(
            "wrote {}\n",
            xcpp_tree::paths::child(&plan.graph.directory, file)
        ));
        Ok(())
    };
    let (written, recorded): (Result<()>, _) = rayon::join(
        || formats.iter().try_for_each(write),
        || planning::record_outputs(&plan.graph, &plan.view, &plan.aliases, files_of_tools),
    );
    written.and(recorded)?;
    // Freeing all this would take a good part of the run.
    std::mem::forget((plan, loaded, links));
    std::mem::forget(session);
    Ok(())
}

/// Writes for Ninja or for Make, and returns the name of the file.
fn write_script(
    format: Format,
    request: &Request,
    plan: &Plan,
    links: &[Link],
) -> Result<&'static str> {
    let Plan { graph, view, .. } = plan;
    let (steps, record) = rayon::join(
        || {
            (format == Format::Ninja)
                .then(|| ninja::Steps::of(graph))
                .transpose()
        },
        || view.tree.disk().record(),
    );
    let steps = steps?;
    // A compilation database that was asked for with the script is kept current by it.
    let with_compdb = request
        .formats
        .iter()
        .filter(|&&other| other == Format::Compdb);
    let formats = std::iter::once(format)
        .chain(with_compdb.copied())
        .collect();
    let again = Request {
        formats,
        ..request.clone()
    };
    let command = regeneration::save(&again, view.layout, &record)?;
    let regeneration = Regeneration {
        command: &command,
        test: regeneration::other_job(&command, "test"),
        install: regeneration::other_job(&command, "install"),
        watched: record.watched_paths().map(|path| path.as_str()).collect(),
    };
    aliases::refresh(&plan.aliases)?;
    let mut snapshot = Snapshot::load(view, format);
    let changed = snapshot.changed_links(view, links);
    let file = if let Some(steps) = steps {
        stale_objects::remove_for_ninja(graph, &changed);
        ninja::write(graph, steps, &regeneration, cores())?;
        ninja::FILE_NAME
    } else {
        stale_objects::remove_for_make(graph, &changed);
        remove_outputs_of_new_commands(graph, &mut snapshot);
        make::write(graph, &regeneration, cores(), &input::own_path()?)?;
        make::FILE_NAME
    };
    snapshot.save()?;
    Ok(file)
}

/// Make does not notice that a command has changed.
fn remove_outputs_of_new_commands(graph: &Graph, snapshot: &mut Snapshot) {
    for (step, signature) in graph.steps.iter().zip(graph.signatures()) {
        let mut hasher = xxhash_rust::xxh3::Xxh3Default::new();
        signature.hash(&mut hasher);
        let files = graph.inputs_of(step).chain(step.outputs.iter().copied());
        files.for_each(|file| graph[file].hash(&mut hasher));
        if snapshot.is_new(hasher.finish()) && graph[step.rule].kind != RuleKind::Alias {
            _ = std::fs::remove_file(graph.directory.join(make::stamp_of(graph, step)));
        }
    }
}

fn name_that_ninja_misreads(view: &View, workspace: &Workspace) -> Option<Diagnostic> {
    let files = workspace
        .projects()
        .iter()
        .flat_map(|project| &project.files);
    let mut code = files.filter(|file| matches!(file.kind, FileKind::Header | FileKind::Source(_)));
    let file = code.find(|file| {
        let named_by_commands = file.source.as_ref().filter(|_| !view.has_links());
        let path = named_by_commands.map_or(file.path.as_str(), |source| source.as_str());
        path.contains(ninja::MISREAD_IN_HEADERS)
    })?;
    let message = format!(
        "Ninja before 1.12 misreads the name `{}`",
        view.real_file(&file.path)
    );
    let consequence =
        "with `&`, `'` or `;` in the path of a source or header, it compiles again on every run";
    Some(
        Diagnostic::warning(message)
            .at(&file.place)
            .note(consequence),
    )
}

//! Ninja files, makefiles and compilation databases, which share the direct build's plan.

use super::regeneration::{self, Snapshot};
use super::{Destination, Request};
use crate::console::{self, Outcome};
use crate::planning::{self, Planned};
use crate::session::{Loaded, Session};
use crate::threads::cores;
use std::hash::{Hash, Hasher};
use xcpp_graph::{Graph, RuleKind};
use xcpp_merge::{Link, View};
use xcpp_model::FileKind;
use xcpp_ninja_make::{Regeneration, compdb, make, ninja, stale_objects};
use xcpp_source::{Diagnostic, Result};

pub fn generate(formats: &[&str], request: &Request, destination: &mut Destination) -> Outcome<()> {
    if cfg!(windows) && formats.iter().any(|format| *format != "compdb") {
        let error = Diagnostic::error("the Ninja files and makefiles of xcpp need a Unix shell");
        return Err(error
            .help("on Windows use `xcpp build`, `-G cmake` or `-G vs2022`")
            .into());
    }
    let session = Session::open(&request.selection, None)?;
    let mut loaded = session.load()?;
    let Planned {
        mut graph,
        view,
        configuration,
    } = planning::plan(&session, &mut loaded, request.launcher.as_deref())?;
    xcpp_ninja_make::depend_on_events(&mut graph);
    if formats.contains(&"ninja") {
        warn_of_misread_headers(&view, &mut loaded);
    }
    console::print(&(loaded.printed.clone() + &session.summary(&loaded.workspace)));
    console::show_all(&loaded.warnings);
    destination.open(&session)?;
    let links = planning::synchronize(&session, &view)?;
    let write = |&format: &&str| {
        let file = match format {
            "compdb" => compdb::write_with_inputs(&graph).map(|()| compdb::FILE_NAME)?,
            _ => write_script(format, request, &session, &graph, &links)?,
        };
        console::print(&format!("wrote {}\n", graph.directory.join(file)));
        Ok(())
    };
    let of_ninja = ninja::OWN_FILES
        .iter()
        .filter(|_| formats.contains(&"ninja"));
    let (written, recorded): (Result<()>, _) = rayon::join(
        || formats.iter().try_for_each(write),
        || planning::record_outputs(&graph, &configuration, of_ninja.copied()),
    );
    written.and(recorded)?;
    // Freeing all this would take a good part of the run.
    std::mem::forget((graph, view, loaded, links));
    std::mem::forget(session);
    Ok(())
}

fn write_script(
    format: &str,
    request: &Request,
    session: &Session,
    graph: &Graph,
    links: &[Link],
) -> Result<&'static str> {
    let record = session.tree.disk().record();
    // A compilation database that was asked for with the script is kept current by it.
    let with_compdb = request.formats.iter().filter(|name| *name == "compdb");
    let formats = std::iter::once(format.to_owned())
        .chain(with_compdb.cloned())
        .collect();
    let regeneration = Regeneration {
        command: &regeneration::save(
            format,
            &Request {
                formats,
                ..request.clone()
            },
            session,
            &record,
        )?,
        watched: record.watched_paths().map(|path| path.as_str()).collect(),
    };
    let mut snapshot = Snapshot::load(session, format);
    let changed = snapshot.changed_links(session, links);
    let file = if format == "ninja" {
        stale_objects::remove_for_ninja(graph, &changed);
        ninja::write(graph, &regeneration, cores()).map(|()| ninja::FILE_NAME)?
    } else {
        stale_objects::remove_for_make(graph, &changed);
        remove_outputs_of_new_commands(graph, &mut snapshot);
        make::write(graph, &regeneration, cores(), &planning::own_path()?)
            .map(|()| make::FILE_NAME)?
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

fn warn_of_misread_headers(view: &View, loaded: &mut Loaded) {
    let files = loaded
        .workspace
        .projects()
        .iter()
        .flat_map(|project| &project.files);
    let mut code = files.filter(|file| matches!(file.kind, FileKind::Header | FileKind::Source(_)));
    let is_misread = |path: &str| path.contains(ninja::MISREAD_IN_HEADERS);
    let found = code.find(|file| match (&file.source, view.strategy()) {
        (Some(source), xcpp_merge::Strategy::Roots) => is_misread(source.as_str()),
        _ => is_misread(file.path.as_str()),
    });
    loaded.warnings.extend(found.map(|file| {
        Diagnostic::warning(format!("Ninja before 1.12 misreads the name `{}`", view.real_file(&file.path)))
            .at(&file.place)
            .note("with `&`, `'` or `;` in the path of a source or header, it compiles again on every run")
    }));
}

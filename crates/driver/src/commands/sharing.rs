//! What `xcpp explain` says about caches and workers.

use std::fmt::Write;
use xcpp_graph::{Graph, RuleKind, Shareable, Step};
use xcpp_model::{Configuration, Project};
use xcpp_sharing::{Origin, Report};

/// What became of these steps when they last had to be brought up to date.
pub fn explain<'g>(text: &mut String, graph: &'g Graph, steps: impl Iterator<Item = &'g Step>) {
    let reports = xcpp_sharing::reports(&graph.directory);
    for step in steps.filter(|_| graph.is_portable) {
        let (rule, what) = (&graph[step.rule], graph.description(step));
        if rule.shareable == Shareable::No && matches!(rule.kind, RuleKind::Tool | RuleKind::Script)
        {
            _ = writeln!(
                text,
                "never shared: {what}, because its commands may use files that they do not declare"
            );
        }
        let Some(Report {
            origin,
            missed,
            not_sent,
            not_stored,
        }) = reports.get(&graph[step.outputs[0]])
        else {
            continue;
        };
        let place = match origin {
            Origin::Here => None,
            Origin::Cache => Some("came from the cache"),
            Origin::RemoteCache => Some("came from the remote cache"),
            Origin::Worker => Some("ran on a worker"),
        };
        place
            .iter()
            .for_each(|place| _ = writeln!(text, "{place}: {what}"));
        for (verdict, reason) in [
            ("missed the cache", missed),
            ("ran here", not_sent),
            ("was not stored", not_stored),
        ] {
            reason
                .iter()
                .for_each(|reason| _ = writeln!(text, "{verdict}: {what}, because {reason}"));
        }
    }
}

/// For the steps that make its objects, and those that take them.
pub fn explain_project(
    text: &mut String,
    graph: &Graph,
    project: &Project,
    configuration: &Configuration,
) {
    let directory = project.object_directory(configuration) + "/";
    let is_own = |step: &&Step| {
        step.outputs[..1]
            .iter()
            .chain(step.inputs.first())
            .any(|&file| graph[file].starts_with(&directory))
    };
    explain(text, graph, graph.steps.iter().filter(is_own));
}

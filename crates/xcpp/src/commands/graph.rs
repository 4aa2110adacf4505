//! `xcpp graph`.

use crate::arguments::Selection;
use crate::console::{self, Outcome};
use crate::session::Session;
use clap::{Args, ValueEnum};
use std::collections::BTreeMap;
use std::fmt::Write;
use std::process::ExitCode;
use xcpp_model::{DependencyKind, ProjectId, Workspace};

/// Print the projects and their dependencies. A dashed arrow only orders the build
#[derive(Args)]
#[command(
    after_help = "Examples:\n  xcpp graph | dot -Tsvg > projects.svg\n  xcpp graph --format mermaid"
)]
pub struct Arguments {
    #[arg(long, value_enum, default_value = "dot")]
    format: Format,

    #[command(flatten)]
    selection: Selection,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For Graphviz
    #[value(alias = "graphviz")]
    Dot,
    Mermaid,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let workspace = Session::open(&arguments.selection, None)?.load_quietly()?;
    console::print(&match arguments.format {
        Format::Dot => dot(&workspace),
        Format::Mermaid => mermaid(&workspace),
    });
    Ok(ExitCode::SUCCESS)
}

/// Each pair of projects once, with whether the first links the second.
fn edges(workspace: &Workspace) -> BTreeMap<(ProjectId, ProjectId), bool> {
    let mut edges = BTreeMap::new();
    for from in workspace.ids() {
        for (to, dependency) in workspace.dependencies(from) {
            *edges.entry((from, to)).or_default() |= dependency.kind != DependencyKind::Order;
        }
    }
    edges
}

fn dot(workspace: &Workspace) -> String {
    let quoted = |name: &str| format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""));
    let mut text = format!("digraph {} {{\n", quoted(&workspace.name));
    for project in workspace.projects() {
        let shape = if project.kind.is_program() {
            "box"
        } else {
            "ellipse"
        };
        let style = if project.prebuilt.is_some() {
            ", style=filled"
        } else {
            ""
        };
        _ = writeln!(text, "  {} [shape={shape}{style}];", quoted(&project.name));
    }
    for ((from, to), links) in edges(workspace) {
        let style = if links { "" } else { " [style=dashed]" };
        _ = writeln!(
            text,
            "  {} -> {}{style};",
            quoted(&workspace[from].name),
            quoted(&workspace[to].name)
        );
    }
    text + "}\n"
}

fn mermaid(workspace: &Workspace) -> String {
    let mut text = String::from("graph TD\n");
    for (number, project) in workspace.projects().iter().enumerate() {
        let escape = |c: char| match "\"#&<>`".contains(c) {
            true => format!("#{};", u32::from(c)),
            false => c.to_string(),
        };
        let (open, close) = if project.kind.is_program() {
            ('[', ']')
        } else {
            ('(', ')')
        };
        _ = writeln!(
            text,
            "  p{number}{open}\"{}\"{close}",
            String::from_iter(project.name.chars().map(escape))
        );
    }
    for ((from, to), links) in edges(workspace) {
        _ = writeln!(
            text,
            "  p{} {} p{}",
            from.0,
            if links { "-->" } else { "-.->" },
            to.0
        );
    }
    text
}

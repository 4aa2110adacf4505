//! `xcpp graph`.

use crate::{Console, Outcome, Selection, Session};
use std::collections::BTreeMap;
use std::fmt::Write;
use xcpp_model::{DependencyKind, ProjectId, Workspace};

/// A language for diagrams.
#[derive(Clone, Copy)]
pub enum Notation {
    Dot,
    Mermaid,
}

/// Prints the projects and their dependencies.
pub fn run(selection: &Selection, notation: Notation, console: &dyn Console) -> Outcome {
    let workspace = Session::open(selection)?.load_quietly(console)?;
    console.print(&match notation {
        Notation::Dot => dot(&workspace),
        Notation::Mermaid => mermaid(&workspace),
    });
    Ok(())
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
        let escape = |c: char| {
            if "\"#&<>`".contains(c) {
                format!("#{};", u32::from(c))
            } else {
                c.to_string()
            }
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

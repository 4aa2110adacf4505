//! Steps that Ninja runs through `xcpp internal step`. On Windows it has no shell, and elsewhere
//! it understands `/showIncludes` only in English.

use crate::recipe::{Piece, Recipe};
use serde::{Deserialize, Serialize};
use xcpp_graph::{Discovery, FileId, Graph, Rule, RuleId, RuleKind, Step};
use xcpp_source::Result;

/// It is read only by the xcpp that wrote it: a new one generates the build again.
#[derive(Serialize, Deserialize)]
pub struct PackedStep {
    /// Has that one step.
    pub graph: Graph,
}

pub fn is_packed(rule: &Rule) -> bool {
    cfg!(windows) || rule.discovery == Discovery::ShowIncludes
}

/// Whether the steps of its rule share one file, and are given their source and object as arguments.
pub fn takes_arguments(graph: &Graph, step: &Step) -> bool {
    graph[step.rule].kind == RuleKind::Compile && step.outputs.len() == 1 && step.extra.is_empty()
}

impl PackedStep {
    fn of(whole: &Graph, step: &Step) -> Self {
        let mut graph = Graph {
            directory: whole.directory.clone(),
            environment: whole.environment.clone(),
            launcher: whole.launcher.clone(),
            link_directory: whole.link_directory.clone(),
            has_copies: whole.has_copies,
            roots: whole.roots.clone(),
            other_folders: whole.other_folders.clone(),
            by_products: whole.by_products.clone(),
            ..Graph::default()
        };
        let mut own =
            |files: &[FileId]| Vec::from_iter(files.iter().map(|&file| graph.file(&whole[file])));
        let rule = Rule {
            inputs: own(&whole[step.rule].inputs),
            after: Vec::new(),
            precompiled: None,
            // A linker that cannot write a list is no failure.
            discovery: if whole[step.rule].is_link() {
                Discovery::None
            } else {
                whole[step.rule].discovery
            },
            ..whole[step.rule].clone()
        };
        let (inputs, outputs) = if takes_arguments(whole, step) {
            Default::default()
        } else {
            (own(&step.inputs), own(&step.outputs))
        };
        graph.add_rule(rule);
        graph.add_step(RuleId(0), "", inputs, outputs).extra = step.extra.clone();
        Self { graph }
    }

    /// Gives a compile its files.
    pub fn complete(&mut self, object: &str, source: &str) {
        let [object, source] =
            [object, source].map(|path| self.graph.file(path.replace('\\', "/")));
        (self.graph.steps[0].outputs, self.graph.steps[0].inputs) = (vec![object], vec![source]);
    }
}

/// The file is named after what it holds, so that Ninja sees a new command as one.
pub fn recipe(graph: &Graph, step: &Step) -> Result<Recipe> {
    let text = serde_json::to_vec(&PackedStep::of(graph, step)).expect("plain data");
    let path = format!(
        ".xcpp/steps/{:016x}.json",
        xxhash_rust::xxh3::xxh3_64(&text)
    );
    xcpp_tree::write_if_changed(&graph.directory.join(&path), &text)?;
    let mut pieces = vec![Piece::Text(xcpp_quote::host_line([
        &graph.xcpp,
        "internal",
        "step",
        &path,
    ]))];
    if takes_arguments(graph, step) {
        pieces.extend([
            Piece::Text(" ".to_owned()),
            Piece::Output,
            Piece::Text(" ".to_owned()),
            Piece::Inputs,
        ]);
    }
    Ok(Recipe {
        pieces,
        side_files: Vec::new(),
    })
}

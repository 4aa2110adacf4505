//! The steps whose tool runs through `xcpp internal observe`, because its own list of what it read
//! would not do. That costs a process, so ordinary compiles go without.

use rayon::prelude::*;
use xcpp_graph::{Command, Discovery, Graph, Rule, Tool, Word};

/// Leaves a `tool` only to the rules that are observed. Each of those then writes a depfile.
pub fn choose_observed(graph: &mut Graph, disk: &xcpp_tree::Disk) {
    let (directory, roots) = (&graph.directory, &graph.roots);
    graph.rules.par_iter_mut().for_each(|rule| {
        let is_link = |path: &String| {
            !roots.iter().any(|root| root.as_str() == path) && disk.is_link(&directory.join(path))
        };
        let is_observed = match (rule.tool, rule.discovery) {
            (None, _) | (_, Discovery::ShowIncludes) => false,
            (Some(Tool::Compiler), Discovery::Depfile) => {
                rule.is_assembly || names_option_file(rule) || rule.search_path.iter().any(is_link)
            }
            _ => true,
        };
        if is_observed {
            rule.discovery = Discovery::Depfile
        } else {
            rule.tool = None
        }
    });
}

fn names_option_file(rule: &Rule) -> bool {
    let is_option_file =
        |word: &Word| matches!(word, Word::Text(text) if xcpp_reads::names_option_file(text));
    rule.commands.iter().any(|command| matches!(command, Command::Run(program) if program.arguments.iter().any(is_option_file)))
}

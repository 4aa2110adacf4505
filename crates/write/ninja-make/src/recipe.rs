//! A step's commands as one line of POSIX shell.

use xcpp_graph::Tool;
use xcpp_graph::{Command, Graph, Program, Rule, RuleKind, Step, Word};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::write_if_changed;

/// The parts of a line. A writer escapes the text, and puts its own variables for the rest.
#[derive(Clone, PartialEq)]
pub enum Piece {
    Text(String),
    Inputs,
    Output,
    Extra,
}

pub struct Recipe {
    pub pieces: Vec<Piece>,
    /// Response files and scripts that the line names, already written.
    pub side_files: Vec<String>,
}

/// Whether a writer has to run the rule's steps. Known texts are written beforehand.
pub fn has_commands(rule: &Rule) -> bool {
    !matches!(rule.commands.as_slice(), [] | [Command::Write(_)])
}

/// Whether the step's line differs from those of the other steps of its rule by more than
/// [`Piece`] can express.
pub fn is_special(graph: &Graph, step: &Step) -> bool {
    let rule = &graph[step.rule];
    let is_long =
        |command: &Command| matches!(command, Command::Run(p) if p.is_too_long(graph, step));
    (step.outputs.len() > 1 && removes_outputs(rule)) || rule.commands.iter().any(is_long)
}

/// An archiver adds to what is there, and an output may be a link to a source.
fn removes_outputs(rule: &Rule) -> bool {
    matches!(rule.kind, RuleKind::Tool | RuleKind::Script)
}

impl Recipe {
    pub fn new(graph: &Graph, step: &Step) -> Result<Self> {
        let rule = &graph[step.rule];
        let mut recipe = Self {
            pieces: Vec::new(),
            side_files: Vec::new(),
        };
        for (name, value) in &graph.environment {
            recipe.text(&format!("export {name}={} && ", xcpp_quote::posix(value)));
        }
        if removes_outputs(rule) {
            recipe.text("rm -f ");
            recipe.pieces.push(Piece::Output);
            step.outputs[1..]
                .iter()
                .for_each(|&file| recipe.word(&graph[file]));
            recipe.text(" && ");
        }
        for (index, command) in rule.commands.iter().enumerate() {
            recipe.text(if index == 0 { "" } else { " && " });
            recipe.command(graph, step, command)?;
        }
        let breaks_line =
            |piece: &Piece| matches!(piece, Piece::Text(text) if text.contains(['\n', '\r']));
        if recipe.pieces.iter().any(breaks_line) {
            let what = graph.description(step);
            return Err(Diagnostic::error(format!(
                "a switch or path of `{what}` holds a line break"
            ))
            .note("neither Ninja nor Make can express that; `xcpp build` can"));
        }
        Ok(recipe)
    }

    fn text(&mut self, text: &str) {
        match self.pieces.last_mut() {
            Some(Piece::Text(last)) => last.push_str(text),
            _ => self.pieces.push(Piece::Text(text.to_owned())),
        }
    }

    fn word(&mut self, word: &str) {
        self.text(" ");
        self.text(&xcpp_quote::posix(word));
    }

    fn side_file(&mut self, graph: &Graph, path: String, contents: &str) -> Result<()> {
        write_if_changed(&graph.directory.join(&path), contents.as_bytes())?;
        self.side_files.push(path);
        Ok(())
    }

    fn command(&mut self, graph: &Graph, step: &Step, command: &Command) -> Result<()> {
        match command {
            Command::Run(program) => return self.program(graph, step, program),
            Command::Shell { script, directory } if script.contains(['\n', '\r']) => {
                let digest = xxhash_rust::xxh3::xxh3_64(script.as_bytes());
                let path = format!(".xcpp/{digest:016x}.sh");
                let directory = directory.as_deref().map_or(".".into(), xcpp_quote::posix);
                self.text(&format!("sh {path}"));
                self.side_file(graph, path, &format!("cd {directory} || exit\n{script}\n"))?;
            }
            Command::Touch => {
                self.text("touch ");
                self.pieces.push(Piece::Output);
            }
            other => self.text(&other.as_shell("").unwrap_or_default()),
        }
        Ok(())
    }

    fn program(&mut self, graph: &Graph, step: &Step, program: &Program) -> Result<()> {
        let rule = &graph[step.rule];
        if let Some((_, name)) = Tool::NAMES
            .iter()
            .find(|(tool, _)| rule.tool == Some(*tool))
        {
            self.text(&format!(
                "{} internal observe {name} ",
                xcpp_quote::posix(&graph.xcpp)
            ));
            if rule.is_link() {
                self.text(&graph.depfile(step));
            } else {
                self.pieces.push(Piece::Output);
                self.text(".d");
            }
            self.text(" -- ");
        }
        self.text(&xcpp_quote::posix_line(
            graph.launcher_for(step).iter().chain(&program.start),
        ));
        if let Some(response) = program.response_file(graph, step) {
            self.word(&format!("@{}", response.path));
            return self.side_file(graph, response.path, &response.contents);
        }
        let affix = |text: &str| {
            if text.is_empty() {
                String::new()
            } else {
                xcpp_quote::posix(text).into()
            }
        };
        for word in &program.arguments {
            let (before, piece, after) = match word {
                Word::Text(text) => {
                    self.word(text);
                    continue;
                }
                Word::Inputs => ("", Piece::Inputs, ""),
                Word::Extra => ("", Piece::Extra, ""),
                Word::Output(before, after) => (before.as_str(), Piece::Output, after.as_str()),
            };
            self.text(&format!(" {}", affix(before)));
            self.pieces.push(piece);
            self.text(&affix(after));
        }
        Ok(())
    }
}

//! Commands, as templates that a step fills in.

use crate::{Graph, Step};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Longer command lines go through a response file. Windows allows 32,767 characters.
const LONGEST_COMMAND_LINE: usize = 30_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Word {
    Text(String),
    /// One word for each of the step's inputs.
    Inputs,
    /// The step's first output, between two texts.
    Output(String, String),
    /// The step's own words.
    Extra,
}

impl Word {
    pub fn output() -> Self {
        Self::Output(String::new(), String::new())
    }
}

impl<T: Into<String>> From<T> for Word {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

/// How a program wants the words of an `@file` quoted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ResponseStyle {
    Unsupported,
    Gnu,
    Windows,
}

/// A program that runs without a shell.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Program {
    /// The words that stay on the command line when the rest go into a response file.
    pub start: Vec<String>,
    pub arguments: Vec<Word>,
    pub response: ResponseStyle,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Command {
    Run(Program),
    Shell {
        script: String,
        /// Relative to the graph's directory.
        directory: Option<String>,
    },
    /// Gives the first output these bytes.
    Write(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Creates the first output as an empty file.
    Touch,
    /// This and the next make the directory, and replace what has that name.
    Copy {
        from: String,
        to: String,
    },
    SymbolicLink {
        target: String,
        link: String,
    },
    /// Fails with the message unless the file exists.
    Require {
        path: String,
        message: String,
    },
    /// Does nothing, but makes the step another when its text changes.
    Note(String),
}

pub struct ResponseFile {
    pub path: String,
    pub contents: String,
}

impl Program {
    /// The arguments for one step.
    pub fn arguments_for<'a>(
        &'a self,
        graph: &'a Graph,
        step: &'a Step,
    ) -> impl Iterator<Item = Cow<'a, str>> {
        self.arguments.iter().flat_map(move |word| {
            let (single, files) = match word {
                Word::Text(text) => (Some(Cow::from(text)), &[][..]),
                Word::Inputs => (None, &step.inputs[..]),
                Word::Output(before, after) => {
                    let word = [before, &graph[step.outputs[0]], after].concat();
                    (Some(word.into()), &[][..])
                }
                Word::Extra => (None, &[][..]),
            };
            let files = files.iter().map(move |&file| Cow::from(&graph[file]));
            let extra = step
                .extra
                .iter()
                .filter(move |_| matches!(word, Word::Extra));
            single.into_iter().chain(files).chain(extra.map(Cow::from))
        })
    }

    /// The whole command line for one step.
    pub fn words_for(&self, graph: &Graph, step: &Step) -> Vec<String> {
        self.start
            .iter()
            .cloned()
            .chain(self.arguments_for(graph, step).map(Into::into))
            .collect()
    }

    /// Whether the arguments go into a response file.
    pub fn is_too_long(&self, graph: &Graph, step: &Step) -> bool {
        let length = |word: &Word| match word {
            Word::Text(text) => text.len() + 3,
            Word::Inputs => step.inputs.iter().map(|&file| graph[file].len() + 3).sum(),
            Word::Output(..) => graph[step.outputs[0]].len(),
            Word::Extra => step.extra.iter().map(String::len).sum(),
        };
        self.response != ResponseStyle::Unsupported
            && self.arguments.iter().map(length).sum::<usize>() > LONGEST_COMMAND_LINE
    }

    /// The file that replaces the arguments, if they are too long for a command line.
    pub fn response_file(&self, graph: &Graph, step: &Step) -> Option<ResponseFile> {
        if !self.is_too_long(graph, step) {
            return None;
        }
        // Without the mark, Microsoft's tools read the file in the system's code page.
        let (mark, quote): (_, fn(&str) -> Cow<str>) = match self.response {
            ResponseStyle::Windows => ("\u{feff}", xcpp_quote::windows),
            _ => ("", xcpp_quote::gnu_response),
        };
        let output = &graph[step.outputs[0]];
        // `cl` wants an option and its argument on one line.
        let lines = self.arguments_for(graph, step).map(|word| {
            quote(&word).into_owned()
                + if matches!(&*word, "/Tc" | "/Tp") {
                    " "
                } else {
                    "\n"
                }
        });
        // Not beside the output, which may be in an export.
        let digest = xxhash_rust::xxh3::xxh3_64(output.as_bytes());
        Some(ResponseFile {
            path: format!(".xcpp/{digest:016x}.rsp"),
            contents: [mark.to_owned()].into_iter().chain(lines).collect(),
        })
    }
}

impl Command {
    /// The same effect as POSIX shell text, for a step with this first output.
    /// `None` for [`Run`](Self::Run) and [`Write`](Self::Write), which each consumer spells itself.
    pub fn as_shell(&self, output: &str) -> Option<String> {
        let q = xcpp_quote::posix;
        let make_parent = |path: &str| {
            format!(
                "mkdir -p {}",
                q(path.rsplit_once('/').map_or(".", |(parent, _)| parent))
            )
        };
        Some(match self {
            Self::Run(_) | Self::Write(_) => return None,
            Self::Shell { script, directory } => {
                let script = format!("sh -c {}", q(script));
                match directory {
                    Some(directory) => format!("(cd {} && {script})", q(directory)),
                    None => script,
                }
            }
            Self::Touch => format!("touch {}", q(output)),
            Self::Note(text) => format!(": {}", q(text)),
            Self::Require { path, message } => xcpp_quote::posix_requirement(&q(path), message),
            Self::Copy { from, to } => {
                format!("{} && cp -f {} {}", make_parent(to), q(from), q(to))
            }
            Self::SymbolicLink { target, link } => {
                format!("{} && ln -sf {} {}", make_parent(link), q(target), q(link))
            }
        })
    }
}

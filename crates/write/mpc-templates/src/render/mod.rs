//! Runs a template for one project.
//!
//! All text that comes up while rendering lives in one arena, so a value is a pair of pointers.

mod actions;
mod ancestry;
mod computed;
mod edits;
mod file_lists;
mod functions;
mod identifiers;
mod loops;
mod members;
mod paths;
mod references;
mod rules;
mod spelling;
mod variables;

use crate::inputs::Inputs;
use crate::library::Library;
use crate::template::{Argument, Block, Condition, Function, Node, Template};
use bumpalo::Bump;
use std::borrow::Cow;
use xcpp_mpc::Project;
use xcpp_mpc::text::words;
use xcpp_source::Result;

type List<'a> = &'a [Cow<'a, str>];

#[derive(Clone, Copy)]
enum Value<'a> {
    Text(&'a str),
    List(List<'a>),
}

impl Value<'_> {
    fn is_true(self) -> bool {
        match self {
            Self::Text(text) => !text.is_empty(),
            Self::List(words) => words.iter().any(|word| !word.is_empty()),
        }
    }
}

impl From<bool> for Value<'_> {
    fn from(value: bool) -> Self {
        Self::Text(if value { "1" } else { "" })
    }
}

#[derive(Default)]
pub(crate) struct Rendered {
    pub text: String,
    /// What `create_aux_file` wrote, by name.
    pub other_files: Vec<(String, String)>,
    /// Each `configuration|platform` that the template went through.
    pub configurations: Vec<String>,
    /// The `verbatim` locations that the template has.
    pub markers: Vec<String>,
}

pub(crate) struct Renderer<'a> {
    project: &'a Project<'a>,
    library: &'a Library,
    inputs: &'a Inputs,
    arena: &'a Bump,
    output_name: &'a str,
    result: Rendered,
    line_start: usize,
    rounds: usize,
    state: actions::State<'a>,
    edits: edits::Edits<'a>,
    variables: variables::Variables<'a>,
    loops: loops::Loops<'a>,
    rules: rules::Rules<'a>,
    removals: file_lists::Removals<'a>,
}

impl<'a> Renderer<'a> {
    pub fn new(
        project: &'a Project<'a>,
        library: &'a Library,
        inputs: &'a Inputs,
        arena: &'a Bump,
        output_name: &'a str,
    ) -> Self {
        Self {
            project,
            library,
            inputs,
            arena,
            output_name,
            result: Rendered::default(),
            line_start: 0,
            rounds: 0,
            state: actions::State::default(),
            edits: edits::Edits::of(project, arena),
            variables: variables::Variables::default(),
            loops: loops::Loops::default(),
            rules: rules::Rules::default(),
            removals: file_lists::Removals::default(),
        }
    }

    pub fn render(mut self, template: &Template) -> Result<Rendered> {
        self.block(&template.body)?;
        self.close_open_scopes()?;
        Ok(self.result)
    }

    /// The value of a variable outside any loop.
    pub fn variable(&mut self, name: &str) -> &'a str {
        self.text(&self.library.symbols.name(name))
    }

    fn block(&mut self, block: &Block) -> Result<()> {
        for node in &block.nodes {
            match node {
                Node::Text(text) => self.write(text),
                Node::LineEnd { keeps_blank } => self.end_line(*keeps_blank),
                Node::Variable(name, default) => {
                    if let Some(default) = default {
                        self.set_default(name, default);
                    }
                    let text = self.text(name);
                    self.write(text);
                }
                Node::AtPosition(name, text) => {
                    if self.lookup(name).is_some_and(Value::is_true) {
                        self.write(text);
                    }
                }
                Node::Call(call, place) => self.perform(call).map_err(|error| error.at(place))?,
                Node::If(node) => {
                    let holds = self
                        .holds(&node.condition)
                        .map_err(|error| error.at(&node.place))?;
                    for (branch, is_taken) in [(&node.then, holds), (&node.otherwise, !holds)] {
                        if is_taken {
                            self.block(branch)?;
                        } else if branch.ends_line {
                            self.end_line(false);
                        }
                    }
                }
                Node::Loop(header, body, place) => {
                    self.run_loop(header, body)
                        .map_err(|error| error.at(place))?;
                }
            }
        }
        Ok(())
    }

    fn write(&mut self, text: &str) {
        self.result.text.push_str(text);
    }

    fn end_line(&mut self, keeps_blank: bool) {
        let (text, newline) = (
            &mut self.result.text,
            self.project.target().commands.newline,
        );
        if !keeps_blank && text.get(self.line_start..) == Some(newline) && !self.state.is_diverted()
        {
            text.truncate(self.line_start);
        }
        self.line_start = text.len();
    }

    /// Whether the condition of an `if` is true.
    fn holds(&mut self, condition: &Condition) -> Result<bool> {
        'alternatives: for tests in &condition.0 {
            for test in tests {
                if self.is_true(&test.subject)? == test.negated {
                    continue 'alternatives;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn is_true(&mut self, subject: &Argument) -> Result<bool> {
        let Some(call) = &subject.call else {
            return Ok(self.lookup(&subject.name).is_some_and(Value::is_true));
        };
        let value = self.call(call)?;
        Ok(match call.function {
            // For these `.` is false, and MPC applies `dirname` twice.
            Function::Basename => self.joined(value) != ".",
            Function::Dirname => {
                paths::directory_name(self.project.target(), self.joined(value)) != "."
            }
            _ => value.is_true(),
        })
    }

    fn keep(&self, text: &str) -> &'a str {
        self.arena.alloc_str(text)
    }

    fn keep_cow(&self, text: Cow<'a, str>) -> &'a str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.keep(&text),
        }
    }

    fn list(
        &self,
        words: impl IntoIterator<Item = &'a str, IntoIter: ExactSizeIterator>,
    ) -> List<'a> {
        self.arena
            .alloc_slice_fill_iter(words.into_iter().map(Cow::Borrowed))
    }

    fn keep_words(&self, words: &[impl AsRef<str>]) -> List<'a> {
        self.list(words.iter().map(|word| self.keep(word.as_ref())))
    }

    fn keep_list(&self, words: &[impl AsRef<str>]) -> Value<'a> {
        Value::List(self.keep_words(words))
    }

    fn keep_text(&self, text: &str) -> Value<'a> {
        Value::Text(self.keep(text))
    }

    fn joined(&self, value: Value<'a>) -> &'a str {
        match value {
            Value::Text(text) => text,
            Value::List([]) => "",
            Value::List([word]) => word,
            Value::List(words) => self.keep(&words.join(" ")),
        }
    }

    fn split(&self, value: Value<'a>) -> List<'a> {
        match value {
            Value::Text(text) => self.list(words(text).into_iter().map(|word| self.keep_cow(word))),
            Value::List(words) => words,
        }
    }
}

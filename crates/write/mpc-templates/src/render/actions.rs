//! The template functions that write something or remember something.

use super::{Renderer, Value, paths};
use crate::pattern;
use crate::template::{Argument, Call, Function, Template, unquote};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use xcpp_source::{Diagnostic, Result, SourceFile};

/// How deeply the text of one `eval` may use another.
const MAX_EVAL_DEPTH: usize = 16;

#[derive(Default)]
pub(super) struct State<'a> {
    /// For `keyname_used`: how often each value was seen under each key.
    uses: FxHashMap<(&'a str, String), usize>,
    /// For `scope`: where the text to escape starts, and the pattern of what gets a backslash.
    escapes: Vec<(usize, String)>,
    /// For `create_aux_file`: where its text starts, and its name.
    diversion: Option<(usize, String)>,
    evaluated: FxHashMap<&'a str, Rc<Template>>,
    eval_depth: usize,
    /// For `duplicate_index`, by base name in lower case.
    namesakes: FxHashMap<String, Namesakes<'a>>,
}

/// The files seen so far that have one base name.
struct Namesakes<'a> {
    first_directory: &'a str,
    /// With their number, once they have come up twice.
    other_directories: FxHashMap<&'a str, Option<usize>>,
    repeated: usize,
}

impl State<'_> {
    pub fn is_diverted(&self) -> bool {
        self.diversion.is_some()
    }
}

impl<'a> Renderer<'a> {
    /// Carries out a call that is a tag by itself.
    pub(super) fn perform(&mut self, call: &Call) -> Result<()> {
        let first = &call.arguments[0];
        match call.function {
            Function::Eval => self.eval(first)?,
            Function::Marker => self.marker(&first.text),
            Function::Scope => self.scope(&call.arguments)?,
            Function::CreateAuxFile => self.divert(&call.arguments)?,
            Function::EndAuxFile => {
                let unopened =
                    || Diagnostic::error("`end_aux_file` comes before `create_aux_file`");
                let (start, name) = self.state.diversion.take().ok_or_else(unopened)?;
                let text = self.take_from(start);
                self.result.other_files.push((name, text));
            }
            Function::Set => self.set(&first.name, &call.arguments[1].text),
            Function::KeynameUsed => {
                let key = (self.argument(first)?, call.arguments[1].text.clone());
                let earlier = *self
                    .state
                    .uses
                    .entry(key)
                    .and_modify(|count| *count += 1)
                    .or_default();
                if earlier > 0 {
                    self.write(&earlier.to_string());
                }
            }
            Function::Multiple => {
                let count = self.count_words(first)?;
                self.write(&count.to_string());
            }
            Function::IsRelative | Function::IsCustomInput => {
                let is_true = self.call(call)?.is_true();
                self.write(if is_true { "1" } else { "0" });
            }
            _ => {
                let value = self.call(call)?;
                self.write(self.joined(value));
            }
        }
        Ok(())
    }

    fn take_from(&mut self, start: usize) -> String {
        match self.result.text.is_char_boundary(start) {
            true => self.result.text.split_off(start),
            false => String::new(),
        }
    }

    fn eval(&mut self, argument: &Argument) -> Result<()> {
        let text = self.argument(argument)?;
        if !text.contains("<%") {
            self.write(text);
            return Ok(());
        }
        let assignment = self.project.place_of(&argument.name.text, "");
        if self.state.eval_depth == MAX_EVAL_DEPTH {
            let message = format!("`{}` is evaluated inside itself", argument.text);
            return Err(Diagnostic::error(message).at(assignment));
        }
        self.count_round()?;
        let template = match self.state.evaluated.get(text) {
            Some(template) => template.clone(),
            None => {
                let file = SourceFile::new(format!("<value of {}>", argument.text), text);
                let parsed =
                    Template::parse_value(&file, self.project.session(), &self.library.symbols);
                Rc::new(parsed.map_err(|error| error.note_at("it is set here", assignment))?)
            }
        };
        self.state.evaluated.insert(text, template.clone());
        self.state.eval_depth += 1;
        self.block(&template.body)?;
        self.state.eval_depth -= 1;
        Ok(())
    }

    fn marker(&mut self, marker: &str) {
        let (project, target) = (self.project, self.project.target());
        let mut blocks = project.verbatim().iter();
        let Some(block) = blocks.find(|b| b.marker == marker && b.project_type == target.name())
        else {
            return;
        };
        self.result.markers.push(marker.to_owned());
        for line in &block.lines {
            let unquoted = unquote(line, project.session().installation().edition());
            if let Some(lost) = unquoted.lost {
                let message = format!("MPC 5 drops `{lost}` from the line `{line}`");
                let warning = Diagnostic::warning(message)
                    .at(&block.place)
                    .note("it reads a line with a backslash as a string of Perl")
                    .help(format!("write `\\{lost}` to keep it"));
                project.session().report(warning);
            }
            self.write(&unquoted.text);
            self.write(target.commands.newline);
        }
        if !block.lines.is_empty() {
            self.write(target.commands.newline);
        }
    }

    fn scope(&mut self, arguments: &[Argument]) -> Result<()> {
        match Vec::from_iter(arguments.iter().map(|argument| argument.text.as_str()))[..] {
            ["enter", "escape", pattern] => {
                let pattern = unquote(pattern, self.project.session().installation().edition());
                self.state
                    .escapes
                    .push((self.result.text.len(), pattern.text));
                Ok(())
            }
            ["leave", ..] => self.leave_scope(),
            _ => Err(Diagnostic::error(
                "expected `scope(enter, escape, PATTERN)` or `scope(leave)`",
            )),
        }
    }

    fn leave_scope(&mut self) -> Result<()> {
        if let Some((start, pattern)) = self.state.escapes.pop() {
            let text = self.take_from(start);
            let pattern = if pattern == "\\" { r"\\" } else { &pattern };
            let escaped = |found: &str| format!("\\{found}");
            self.write(&pattern::replace_all(pattern, &text, escaped)?);
        }
        Ok(())
    }

    pub(super) fn close_open_scopes(&mut self) -> Result<()> {
        if let Some((start, _)) = self.state.diversion.take() {
            self.take_from(start);
        }
        (0..self.state.escapes.len()).try_for_each(|_| self.leave_scope())
    }

    /// Writes the name of the other file here, and what follows there.
    fn divert(&mut self, arguments: &[Argument]) -> Result<()> {
        if self.state.is_diverted() {
            return Err(Diagnostic::error("`create_aux_file` cannot be nested"));
        }
        let mut name = String::new();
        for argument in arguments {
            match self.variable_or_text(argument)? {
                Value::Text(text) => name.push_str(text),
                Value::List(words) => name.push_str(&words.join("_")),
            }
        }
        self.write(&name);
        self.state.diversion = Some((self.result.text.len(), name));
        Ok(())
    }

    /// The value of `duplicate_index` for a file: nothing for the first of its name, and then 1.
    /// A directory other than the first gets a number of its own when it comes up again.
    pub(super) fn duplicate_index(&mut self, file: &'a str) -> &'a str {
        let target = self.project.target();
        let directory = paths::directory_of_namesake(target, file);
        let name = paths::base_name(target, file).to_ascii_lowercase();
        let Some(seen) = self.state.namesakes.get_mut(&name) else {
            let first = Namesakes {
                first_directory: directory,
                other_directories: FxHashMap::default(),
                repeated: 0,
            };
            self.state.namesakes.insert(name, first);
            return "";
        };
        if directory == seen.first_directory {
            return "1";
        }
        let Some(number) = seen.other_directories.get_mut(directory) else {
            seen.other_directories.insert(directory, None);
            return "1";
        };
        let index = *number.get_or_insert_with(|| {
            seen.repeated += 1;
            seen.repeated + 1
        });
        self.keep(&index.to_string())
    }
}

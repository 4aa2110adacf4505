//! The template functions that give a value.

use super::{Renderer, Value, identifiers, paths, spelling};
use crate::pattern::{self, Anchor};
use crate::template::{Argument, Call, Function};
use xcpp_mpc::text::{is_relative, is_word, split_extension};
use xcpp_source::{Diagnostic, Result};

impl<'a> Renderer<'a> {
    pub(super) fn argument(&mut self, argument: &Argument) -> Result<&'a str> {
        Ok(match &argument.call {
            Some(call) => {
                let value = self.call(call)?;
                self.joined(value)
            }
            None => self.text(&argument.name),
        })
    }

    /// The value of the variable, or the argument itself if there is no such variable.
    pub(super) fn variable_or_text(&mut self, argument: &Argument) -> Result<Value<'a>> {
        Ok(match &argument.call {
            Some(call) => self.call(call)?,
            None => (self.lookup(&argument.name))
                .unwrap_or_else(|| Value::Text(self.keep(&argument.text))),
        })
    }

    pub(super) fn call(&mut self, call: &Call) -> Result<Value<'a>> {
        let arguments = &call.arguments[..];
        let first = &arguments[0];
        Ok(match call.function {
            Function::FileSetting => self
                .file_setting(&first.name, &arguments[1].text)
                .unwrap_or(Value::Text("")),
            Function::Compares => (self.argument(first)? == arguments[1].text).into(),
            Function::VarsEqual => (self.argument(first)? == self.argument(&arguments[1])?).into(),
            Function::StartsWith => {
                pattern::is_match(&arguments[1].text, Anchor::Start, self.argument(first)?)?.into()
            }
            Function::EndsWith => {
                pattern::is_match(&arguments[1].text, Anchor::End, self.argument(first)?)?.into()
            }
            Function::Contains => {
                let (text, pattern) = (self.argument(first)?, &arguments[1]);
                let may_be_variable = self.library.releases.looks_up_patterns;
                match self.lookup(&pattern.name).filter(|_| may_be_variable) {
                    Some(Value::List(_)) => false.into(),
                    Some(Value::Text(pattern)) => {
                        pattern::is_match(pattern, Anchor::None, text)?.into()
                    }
                    None => pattern::is_match(&pattern.text, Anchor::None, text)?.into(),
                }
            }
            Function::Subst => {
                let (text, replacement) =
                    (self.argument(first)?, |_: &_| arguments[2].text.clone());
                Value::Text(self.keep(&pattern::replace_all(
                    &arguments[1].text,
                    text,
                    replacement,
                )?))
            }
            // What a call gives is a single word to these.
            Function::Sort | Function::Reverse | Function::Uniq if first.call.is_some() => {
                Value::Text(self.argument(first)?)
            }
            Function::Sort | Function::Reverse | Function::Uniq => {
                let text = self.argument(first)?;
                let mut words =
                    Vec::from_iter(self.split(Value::Text(text)).iter().map(|word| &**word));
                self.transform_all(call.function, &mut words)?;
                Value::List(self.list(words))
            }
            Function::Multiple => (self.count_words(first)? > 1).into(),
            Function::Extensions => {
                let lists = arguments
                    .iter()
                    .filter_map(|tag| self.project.component(&tag.text));
                let suffixes = lists.flat_map(|list| &list.suffixes);
                self.keep_list(&Vec::from_iter(
                    suffixes.map(|suffix| suffix.replacen('.', "", 1)),
                ))
            }
            Function::RemoveFrom => self.remove_from(arguments)?,
            Function::ConvertSlashes | Function::TranslateVars => {
                Value::Text(self.for_system(call)?)
            }
            Function::NewGuid => {
                let text = self.argument(first)?;
                let seed = if matches!(text, "" | "0") {
                    &first.text
                } else {
                    text
                };
                Value::Text(self.keep(&identifiers::guid(self.project, seed)))
            }
            function => {
                let text = self.argument(first)?;
                Value::Text(self.transform(function, text)?)
            }
        })
    }

    pub(super) fn count_words(&mut self, argument: &Argument) -> Result<usize> {
        Ok(xcpp_mpc::text::words(self.argument(argument)?).len())
    }

    /// Applies a function to a list as a whole if it can, and else to each word.
    pub(super) fn transform_all(
        &mut self,
        function: Function,
        words: &mut Vec<&'a str>,
    ) -> Result<()> {
        match function {
            Function::Reverse => words.reverse(),
            Function::Sort | Function::Uniq => words.sort_unstable(),
            _ => {
                for word in words.iter_mut() {
                    *word = self.transform(function, word)?;
                }
            }
        }
        if function == Function::Uniq {
            words.dedup();
        }
        Ok(())
    }

    pub(super) fn transform(&mut self, function: Function, text: &'a str) -> Result<&'a str> {
        let (project, target) = (self.project, self.project.target());
        let flag = |is_true: bool| if is_true { "1" } else { "" };
        Ok(match function {
            Function::Uppercase => self.keep(&text.to_ascii_uppercase()),
            Function::Lowercase => self.keep(&text.to_ascii_lowercase()),
            Function::CapitalizeWords => self.keep(&capitalize_words(text)),
            Function::Normalize => self.keep(&paths::normalize(text)),
            Function::Basename => paths::base_name(target, text),
            Function::Dirname => paths::directory_name(target, text),
            Function::WithoutExtension => paths::before_last_dot(text),
            Function::BasenameWithoutExtension => {
                paths::before_last_dot(paths::base_name(target, text))
            }
            Function::Extension => split_extension(text).1,
            Function::HasExtension => flag(paths::base_name(target, text).contains('.')),
            Function::IsRelative => flag(is_relative(text)),
            Function::IsCustomInput => flag(self.is_custom_input(text)),
            Function::FullPath => self.keep(&paths::full_path(project, text)?),
            Function::Transdir => self.keep(&paths::object_directory(project, text)),
            Function::DuplicateIndex => self.duplicate_index(text),
            Function::Deref => self.variable(text),
            Function::CmakeMacro => {
                let name = text
                    .strip_prefix("${")
                    .and_then(|text| text.strip_suffix('}'));
                name.filter(|name| is_word(name)).unwrap_or("")
            }
            _ => {
                return Err(Diagnostic::error(
                    "a function here cannot be applied to a value",
                ));
            }
        })
    }

    /// The value of a call of `convert_slashes` or `translate_vars`.
    fn for_system(&mut self, call: &Call) -> Result<&'a str> {
        let value = self.variable_or_text(&call.arguments[0])?;
        let text = self.joined(value);
        let is_windows = match call.arguments.get(1) {
            Some(system) => system.text == "win32",
            None => self.project.target().commands.windows,
        };
        Ok(match (call.function, is_windows) {
            (Function::ConvertSlashes, true) => self.keep(&text.replace('/', "\\")),
            (Function::ConvertSlashes, false) => text,
            (_, true) => self.keep(&spelling::with_percent_signs(text)),
            (_, false) => self.keep(&spelling::with_braces(text)),
        })
    }
}

fn capitalize_words(text: &str) -> String {
    let mut result = String::new();
    for character in text.chars() {
        let starts_word = result.ends_with(['_', ' ', '\t']) && character.is_ascii_lowercase();
        if starts_word {
            result.pop();
            result.push(' ');
        }
        let is_capital = starts_word || result.is_empty();
        result.push(if is_capital {
            character.to_ascii_uppercase()
        } else {
            character
        });
    }
    result
}

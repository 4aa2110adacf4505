//! Fills in the templates of `generate`.
//!
//! That waits for the end of the file, so that a check below the rule is not left undefined.

use super::Evaluator;
use crate::template::{self, Dialect, Filled, Mistake, Request, Value};
use crate::variables::Variables;
use xcpp_model::{CustomStep, FactValue, StepAction};
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::{Location, LogicalPath};

/// A generated file, in one variant.
pub(super) struct Template<'a> {
    pub output: LogicalPath,
    pub input: Location,
    pub dialect: Option<Dialect>,
    pub variant: usize,
    /// The position of its step in the project.
    pub step: usize,
    /// As they were at its line.
    pub variables: Variables<'a>,
}

impl Evaluator<'_> {
    pub(super) fn fill_templates(&mut self) -> Result<()> {
        let mut done = vec![Vec::new(); self.project.variants.len()];
        for template in std::mem::take(&mut self.templates) {
            let Filled {
                bytes,
                mut undefined,
            } = self.fill(&template, &done[template.variant])?;
            done[template.variant].push((template.output.clone(), bytes.clone()));
            self.project.custom_steps[template.step].action = StepAction::Write(bytes);
            undefined.sort();
            undefined.dedup();
            let listed = (!undefined.is_empty()).then_some((template.output, undefined));
            self.project.variants[template.variant]
                .undefined
                .extend(listed);
        }
        Ok(())
    }

    /// The templates above this line, filled in with the facts so far, for a check to include.
    pub(super) fn templates_so_far(&self, variant: usize) -> Vec<(LogicalPath, Vec<u8>)> {
        let mut done = Vec::new();
        for template in self
            .templates
            .iter()
            .filter(|template| template.variant == variant)
        {
            // A check that includes it then fails, and does not read the file that it will hide.
            let unfinished = |error: Diagnostic| {
                format!("#error {}\n", error.message.replace('`', "")).into_bytes()
            };
            done.push((
                template.output.clone(),
                self.fill(template, &done)
                    .map_or_else(unfinished, |filled| filled.bytes),
            ));
        }
        done
    }

    /// `done` has the outputs of the earlier templates.
    fn fill(&self, template: &Template, done: &[(LogicalPath, Vec<u8>)]) -> Result<Filled> {
        let (name, mut bytes) = self.text_of(template, done)?;
        let is_utf16 = bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF");
        if is_utf16 && template.dialect != Some(Dialect::Copy) {
            bytes = xcpp_source::decode(bytes).into_bytes();
        }
        let rule = &self.project.custom_steps[template.step].place;
        let request = Request {
            template: &bytes,
            dialect: template.dialect.unwrap_or_else(|| Dialect::of(&bytes)),
            lookup: &|name| self.value_in(template, name, rule),
            output_name: &self.way_to(&template.output.clone().into()),
            template_name: template.input.name(),
        };
        template::fill(&request).map_err(|mistake| {
            // Each byte that is no text becomes one character, so that positions stay.
            let chunks = bytes
                .utf8_chunks()
                .map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len()));
            let source = SourceFile::new(name, String::from_iter(chunks));
            let error = match mistake {
                Mistake::UnknownName(name, range) => {
                    let error = Diagnostic::error(format!("nothing gives `{name}` a value"))
                        .at(&Place::new(&source, range));
                    let error = error.suggest(&name, self.variables.names());
                    if error.help.is_empty() {
                        error.help(format!(
                            "set it with `${name} = \"...\"`, or make it an option or a check"
                        ))
                    } else {
                        error
                    }
                }
                Mistake::MalformedDefine(range) => {
                    Diagnostic::error("`#mesondefine` takes one name, and nothing after it")
                        .at(&Place::new(&source, range))
                }
            };
            error.note_at("it is a template here", rule)
        })
    }

    /// The name of the input for messages, and its bytes.
    fn text_of(
        &self,
        template: &Template,
        done: &[(LogicalPath, Vec<u8>)],
    ) -> Result<(String, Vec<u8>)> {
        let (input, place) = (
            &template.input,
            &self.project.custom_steps[template.step].place,
        );
        if let Some((_, bytes)) = done.iter().find(|(path, _)| Some(path) == input.logical()) {
            return Ok((input.to_string(), bytes.clone()));
        }
        let configuration = &self.project.variants[template.variant].configuration;
        let steps = input
            .logical()
            .and_then(|path| self.steps_for(path))
            .unwrap_or_default();
        let error = |message: String| Diagnostic::error(message).at(place);
        match steps.iter().find(|step| step.scope.includes(configuration)) {
            None => {
                let file = self
                    .context
                    .tree
                    .find_file(input)
                    .ok_or_else(|| self.context.tree.not_found("file", input).at(place))?;
                Ok((
                    file.to_string(),
                    self.context
                        .tree
                        .disk()
                        .read_bytes(&file)
                        .map_err(|error| error.at(place))?,
                ))
            }
            Some(step)
                if step.outputs.contains(&template.output)
                    || step.inputs.contains(&template.output.clone().into()) =>
            {
                let way = if input.logical() == Some(&template.output) {
                    String::new()
                } else {
                    format!("{input} -> ")
                };
                Err(error(format!(
                    "files are made from each other: {0} -> {way}{0}",
                    template.output
                )))
            }
            Some(CustomStep {
                action: StepAction::Write(bytes),
                owner,
                ..
            }) if owner.as_ref() != Some(&self.project.name) => {
                Ok((input.to_string(), bytes.clone()))
            }
            Some(CustomStep {
                action: StepAction::Write(_),
                place: later,
                ..
            }) => Err(
                error(format!("the template `{input}` is generated only later"))
                    .note_at("by this rule", later)
                    .help("move that rule above this one"),
            ),
            Some(step) => Err(error(format!(
                "`{input}` cannot be a template, because a command makes it"
            ))
            .note_at("the command is here", &step.place)
            .note("templates are filled in before anything is built")),
        }
    }

    fn value_in(&self, template: &Template, name: &str, place: &Place) -> Option<Value> {
        self.context.settings.definitions.note_asked(name);
        let variant = &self.project.variants[template.variant];
        if let Some(position) = self.variables.facts.get_index_of(name) {
            return Some(Value {
                value: variant.facts[position].value.clone(),
                is_string: false,
            });
        }
        let late = matches!(name, "CONFIG" | "PLATFORM").then(|| format!("$({name})").into());
        let text = late
            .or_else(|| template.variables.value(name))
            .or_else(|| self.variables.value(name))?;
        Some(Value {
            value: FactValue::Text(self.variables.for_variant(&text, variant, place).ok()?),
            is_string: self.project.release.is_some()
                && matches!(name, "VERSION" | "DESCRIPTION" | "URL"),
        })
    }
}

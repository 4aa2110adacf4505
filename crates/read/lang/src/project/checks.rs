//! `check`.

use super::Evaluator;
use crate::syntax::facts::{CheckEntry, CheckKind};
use crate::syntax::switches::Selector;
use crate::variables::references;
use xcpp_model::{Asker, Check, Code, FactKind, FactValue, FileKind, Language, Role};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::Location;

/// A check that has not run yet.
pub(super) struct Waiting<'a> {
    entry: &'a CheckEntry,
    variant: usize,
    position: usize,
    check: Check,
}

/// The entry as `describe` shows it.
fn question(entry: &CheckEntry) -> String {
    let arguments = Vec::from_iter(
        entry
            .arguments
            .iter()
            .map(|argument| format!("{:?}", argument.text)),
    );
    match entry.kind {
        CheckKind::BigEndian => entry.kind.name().to_owned(),
        kind => format!("{}({})", kind.name(), arguments.join(", ")),
    }
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit())
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

impl<'a> Evaluator<'a> {
    pub(super) fn add_checks(
        &mut self,
        selector: &Selector,
        entries: &'a [CheckEntry],
    ) -> Result<()> {
        if !selector.is_empty() {
            self.answer_waiting_checks()?;
        }
        let chosen = self.select_wanted(selector)?;
        for entry in entries {
            let expanded = entry
                .arguments
                .iter()
                .map(|argument| self.variables.expand(&argument.text, &argument.place));
            let expanded = expanded.collect::<Result<Vec<_>>>()?;
            if expanded
                .iter()
                .any(|text| references(text).any(|name| self.variables.facts.contains(name)))
            {
                self.answer_waiting_checks()?;
            }
            let position =
                self.declare_fact(&entry.name, FactKind::Check, &question(entry), &chosen)?;
            for &variant in &chosen {
                if self.repeat_fact((variant, position)) {
                    continue;
                }
                if let Some(given) = self.given(&entry.name, variant)? {
                    let value = match (entry.kind, given.text.parse::<u64>()) {
                        (CheckKind::SizeOf, Ok(1..)) => FactValue::Text(given.text.clone()),
                        (CheckKind::SizeOf, _)
                            if FactValue::parse_truth(&given.text) != Some(false) =>
                        {
                            return Err(given.refuse(&entry.name, "a size in bytes or `false`"));
                        }
                        _ => given.truth(&entry.name)?,
                    };
                    self.set_fact((variant, position), value, &given.origin);
                    continue;
                }
                let arguments = expanded.iter().map(|text| {
                    self.variables
                        .for_variant(text, &self.project.variants[variant], &entry.place)
                });
                let check = self.check(entry, arguments.collect::<Result<_>>()?)?;
                self.waiting_checks.push(Waiting {
                    entry,
                    variant,
                    position,
                    check,
                });
            }
        }
        Ok(())
    }

    /// The parser has counted the arguments.
    fn check(&self, entry: &CheckEntry, mut arguments: Vec<String>) -> Result<Check> {
        use CheckKind::*;
        // A slip here would otherwise only make the answer false.
        for (position, text) in arguments.iter().enumerate() {
            let expected = match (entry.kind, position) {
                (CompilesCode | LinksCode, _) => continue,
                _ if text.trim().is_empty() || text.contains(char::is_control) => {
                    "one line of text"
                }
                (Function, 0) | (Library, 1) if !is_identifier(text) => "the name of a function",
                (Symbol, 0) if !text.split("::").all(is_identifier) => "the name of a symbol",
                (Header, _) | (Symbol | Type | SizeOf, 1..) | (Member, 2..)
                    if text.contains(['<', '>', '"', ';', ',']) =>
                {
                    "the name of one header, without brackets or quotes"
                }
                _ => continue,
            };
            return Err(Diagnostic::error(format!("expected {expected}"))
                .at(&entry.arguments[position].place));
        }
        if entry.kind == BigEndian {
            return Ok(Check::BigEndian);
        }
        let name = arguments.remove(0);
        Ok(match entry.kind {
            Header => Check::Header(arguments.into_iter().chain([name]).collect()),
            Symbol => Check::Symbol {
                name,
                headers: arguments,
            },
            Function => Check::Function(name),
            Type => Check::Type {
                name,
                headers: arguments,
            },
            Member => Check::Member {
                of: name,
                name: arguments.remove(0),
                headers: arguments,
            },
            SizeOf => Check::SizeOf {
                name,
                headers: arguments,
            },
            Library => Check::Library {
                name,
                function: arguments.pop(),
            },
            Switch => Check::Switch(name),
            LinkSwitch => Check::LinkSwitch(name),
            Compiles => Check::Compiles(self.file_to_try(&name, entry)?),
            Links => Check::Links(self.file_to_try(&name, entry)?),
            CompilesCode => Check::Compiles(Code::Text(name)),
            LinksCode => Check::Links(Code::Text(name)),
            BigEndian => Check::BigEndian,
        })
    }

    fn file_to_try(&self, name: &str, entry: &CheckEntry) -> Result<Code> {
        let place = &entry.arguments[0].place;
        let path =
            super::files::follow(&Location::from(self.project.directory.clone()), name, place)?;
        if !self.context.tree.is_file(&path)
            && !self
                .templates
                .iter()
                .any(|template| path.logical() == Some(&template.output))
        {
            let error = self.context.tree.not_found("file", &path).at(place);
            return Err(if name.contains(['(', ';']) {
                error.help(format!(
                    "for code in a string, use `{}Code`",
                    entry.kind.name()
                ))
            } else {
                error
            });
        }
        Ok(Code::File(path))
    }

    /// Runs the checks that have gathered, all at once.
    pub(super) fn answer_waiting_checks(&mut self) -> Result<()> {
        if self.waiting_checks.is_empty() {
            return Ok(());
        }
        let (waiting, probe) = (
            std::mem::take(&mut self.waiting_checks),
            self.context.surroundings.probe,
        );
        for index in self.wanted_variants() {
            let own = Vec::from_iter(waiting.iter().filter(|waiting| waiting.variant == index));
            let Some(first) = own.first() else { continue };
            let (language, generated) =
                (self.language_of_checks(index), self.templates_so_far(index));
            let asker = Asker {
                project: &self.project,
                variant: &self.project.variants[index],
                language,
                generated: &generated,
            };
            if let Some(reason) = probe.missing_compiler(asker) {
                let (_, checks) = self
                    .unanswered
                    .get_or_insert((reason.at(&first.entry.name.place), Default::default()));
                checks.extend(own.iter().map(|Waiting { entry, .. }| {
                    format!("{} = {}", entry.name.text, question(entry))
                }));
                continue;
            }
            let answers = probe.check(
                asker,
                &Vec::from_iter(own.iter().map(|waiting| &waiting.check)),
            );
            for (waiting, answer) in own
                .iter()
                .zip(answers.map_err(|error| error.at(&first.entry.name.place))?)
            {
                self.set_fact((index, waiting.position), answer.value, "the compiler");
                self.project.variants[index].facts[waiting.position].trial = answer.trial;
            }
        }
        Ok(())
    }

    /// One error for all of them, so that they can be answered in one go.
    pub(super) fn refuse_unanswered_checks(&mut self) -> Result<()> {
        let Some((reason, checks)) = self.unanswered.take() else {
            return Ok(());
        };
        let example = checks[0].split(' ').next().unwrap_or("");
        let mut error = Diagnostic::error(format!(
            "the checks of `{}` cannot run here",
            self.project.name
        ))
        .note(&reason.message);
        error.place = reason.place.clone();
        Err(error.note(format!("they are:\n{}", Vec::from_iter(checks.iter().map(String::as_str)).join("\n")))
            .help(format!("answer each in a configuration file, as in `${example} = \"1\"`, or with `-D {example}=1`"))
            .help(format!("`$x64.{example}` is the answer for one platform")))
    }

    /// C, unless the project has only C++.
    fn language_of_checks(&mut self, variant: usize) -> Language {
        if self.project.variants[variant]
            .compiler
            .has(Role::CompileAs(Language::Cxx))
        {
            return Language::Cxx;
        }
        let language = self.check_language.unwrap_or_else(|| {
            let files = self.preview_files();
            let has = |language| {
                files
                    .iter()
                    .any(|file| file.kind == FileKind::Source(language))
            };
            let has_cxx_header = || {
                files
                    .iter()
                    .any(|file| file.kind == FileKind::Header && file.path.extension() != "h")
            };
            if !has(Language::C) && (has(Language::Cxx) || has_cxx_header()) {
                Language::Cxx
            } else {
                Language::C
            }
        });
        *self.check_language.insert(language)
    }
}

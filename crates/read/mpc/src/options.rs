//! MPC's command-line options, which a workspace can also give with `cmdline`.

use crate::text::split_word;
use crate::{Assignment, Language};
use std::collections::BTreeMap;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::paths;

/// The template input files named by `-ti`, without their extension.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TemplateInputs {
    pub dll: Option<String>,
    pub lib: Option<String>,
    pub dll_exe: Option<String>,
    pub lib_exe: Option<String>,
}

/// Each field is the option of the same name, unless it says otherwise.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The arguments that are not options.
    pub inputs: Vec<String>,
    /// `-type`, in lower case and without repeats.
    pub types: Vec<String>,
    /// Where base projects, templates and feature files are looked for, in order. Absolute.
    pub include: Vec<String>,
    pub base: Vec<String>,
    pub global: Option<String>,
    pub template: Option<String>,
    pub ti: TemplateInputs,
    pub features: Vec<String>,
    pub feature_file: Option<String>,
    pub gfeature_file: Option<String>,
    pub relative_file: Option<String>,
    /// The `-gfeature_file` and `-relative_file` that do not exist. The default ones stand in.
    pub(crate) missing_files: Vec<String>,
    /// The directory that each `$(NAME)` stands for.
    pub relative: BTreeMap<String, String>,
    /// The patterns, such as `*_ROOT`, of the environment variables that count as `-relative`.
    pub(crate) relative_patterns: Vec<String>,
    pub value_template: Vec<Assignment>,
    pub value_project: Vec<Assignment>,
    pub exclude: Vec<String>,
    pub name_modifier: Option<String>,
    pub into: Option<String>,
    pub language: Language,
    /// `-static`.
    pub is_static: bool,
    pub apply_project: bool,
    pub expand_vars: bool,
    pub for_eclipse: bool,
    pub gendot: bool,
    pub genins: bool,
    pub hierarchy: bool,
    pub make_coexistence: bool,
    pub nocomments: bool,
    pub noreldefs: bool,
    pub notoplevel: bool,
    pub recurse: bool,
    pub use_env: bool,
    pub help: bool,
    pub version: bool,
    pub complete: bool,
}

impl Options {
    /// The name of every option, without its dash.
    pub const NAMES: &str = "apply_project base complete exclude expand_vars feature_file features \
        for_eclipse gendot genins gfeature_file global help hierarchy include into language \
        make_coexistence name_modifier nocomments noreldefs notoplevel recurse relative \
        relative_file static template ti type use_env value_project value_template version workers \
        workers_dir workers_port";

    /// Adds arguments to those already taken. Paths in them are relative to `directory`.
    pub fn apply(&mut self, arguments: &[impl AsRef<str>], directory: &str) -> Result<()> {
        let mistakes = self.apply_valid(arguments, directory);
        mistakes.into_iter().next().map_or(Ok(()), Err)
    }

    /// Like [`apply`](Self::apply), but goes on after a mistake. Returns them all.
    pub(crate) fn apply_valid(
        &mut self,
        arguments: &[impl AsRef<str>],
        directory: &str,
    ) -> Vec<Diagnostic> {
        let mut arguments = arguments.iter().map(AsRef::as_ref);
        let mut mistakes = Vec::new();
        while let Some(argument) = arguments.next() {
            mistakes.extend(self.take(argument, &mut arguments, directory).err());
        }
        mistakes
    }

    fn take<'a>(
        &mut self,
        argument: &str,
        rest: &mut impl Iterator<Item = &'a str>,
        directory: &str,
    ) -> Result<()> {
        let Some(name) = argument.strip_prefix('-') else {
            self.inputs.push(tidy_path(argument));
            return Ok(());
        };
        let name = name.strip_prefix('-').unwrap_or(name);
        if let Some(flag) = self.flag(name) {
            *flag = true;
            Ok(())
        } else if let Some(excluded) = name.strip_prefix("recurse=") {
            self.recurse = true;
            self.set("exclude", excluded, directory)
        } else if Self::NAMES.split(' ').any(|known| known == name) {
            let missing = || Diagnostic::error(format!("`-{name}` needs a value"));
            self.set(name, rest.next().ok_or_else(missing)?, directory)
        } else {
            let known = Self::NAMES.split(' ').map(|name| format!("-{name}"));
            let error = Diagnostic::error(format!("unknown option `{argument}`"));
            Err(error.suggest(argument, known))
        }
    }

    fn flag(&mut self, name: &str) -> Option<&mut bool> {
        Some(match name {
            "apply_project" => &mut self.apply_project,
            "complete" => &mut self.complete,
            "expand_vars" => &mut self.expand_vars,
            "for_eclipse" => &mut self.for_eclipse,
            "gendot" => &mut self.gendot,
            "genins" => &mut self.genins,
            "help" | "h" => &mut self.help,
            "hierarchy" => &mut self.hierarchy,
            "make_coexistence" => &mut self.make_coexistence,
            "nocomments" => &mut self.nocomments,
            "noreldefs" => &mut self.noreldefs,
            "notoplevel" => &mut self.notoplevel,
            "recurse" => &mut self.recurse,
            "static" => &mut self.is_static,
            "use_env" => &mut self.use_env,
            "version" => &mut self.version,
            _ => return None,
        })
    }

    fn set(&mut self, name: &str, value: &str, directory: &str) -> Result<()> {
        let text = Some(value.to_owned());
        let list = value.split(',').filter(|item| !item.is_empty());
        let expected = |form| Diagnostic::error(format!("`-{name}` takes {form}, not `{value}`"));
        match name {
            "base" => self.base.extend(text),
            "exclude" => self.exclude.extend(list.map(str::to_owned)),
            "feature_file" => self.feature_file = text,
            "features" => self.features.extend(list.map(str::to_owned)),
            "gfeature_file" => self.gfeature_file = Some(absolute(directory, value)),
            "global" => self.global = text,
            "include" => self.include.push(absolute(directory, value)),
            "into" => self.into = Some(absolute(directory, value)),
            "language" => self.language = Language::named(value)?,
            "name_modifier" => self.name_modifier = text,
            "relative" => {
                let (variable, rest) = split_word(value.trim_start());
                let path = rest.trim_start().strip_prefix('=');
                let path = path.filter(|_| !variable.is_empty());
                let path = absolute(directory, path.ok_or_else(|| expected("NAME=PATH"))?.trim());
                self.relative.insert(variable.to_owned(), tidy_path(&path));
            }
            "relative_file" => self.relative_file = Some(absolute(directory, value)),
            "template" => self.template = text,
            "ti" => self.ti.set(value),
            "type" if self.types.contains(&value.to_ascii_lowercase()) => {}
            "type" => self.types.push(value.to_ascii_lowercase()),
            "value_project" | "value_template" => {
                let assignment = Assignment::parse(value, &argument_place(name, value));
                let assignment = assignment.ok_or_else(|| expected("NAME=VALUE, += or -="))?;
                match name {
                    "value_project" => self.value_project.push(assignment),
                    _ => self.value_template.push(assignment),
                }
            }
            "workers" | "workers_port" if value.parse::<u16>().is_err() => {
                return Err(expected("a number up to 65535"));
            }
            // What is left are the `-workers` options. Every run is parallel without them.
            _ => {}
        }
        Ok(())
    }

    /// The name with `-name_modifier` applied.
    pub fn modified_name(&self, name: &str) -> String {
        match &self.name_modifier {
            Some(pattern) => pattern.replace('*', name),
            None => name.to_owned(),
        }
    }
}

impl TemplateInputs {
    fn set(&mut self, value: &str) {
        let (slots, file) = match value.split_once(':') {
            Some(("dll", file)) => (vec![&mut self.dll], file),
            Some(("lib", file)) => (vec![&mut self.lib], file),
            Some(("dll_exe", file)) => (vec![&mut self.dll_exe], file),
            Some(("lib_exe", file)) => (vec![&mut self.lib_exe], file),
            _ => {
                let libraries = [&mut self.dll, &mut self.lib].into_iter();
                let all = libraries.chain([&mut self.dll_exe, &mut self.lib_exe]);
                (all.collect(), value)
            }
        };
        for slot in slots {
            *slot = Some(file.to_owned());
        }
    }
}

/// The place of an option's value, for messages.
pub(crate) fn argument_place(option: &str, value: &str) -> Place {
    let file = SourceFile::new("<command line>", format!("-{option} {value}"));
    Place::new(&file, option.len() + 2..file.text.len())
}

fn absolute(directory: &str, path: &str) -> String {
    match paths::is_absolute(path) || path.starts_with('\\') {
        true => path.to_owned(),
        false => format!("{directory}/{path}"),
    }
}

/// Drops empty and `.` segments. `..` stays, because it may follow a symbolic link.
pub(crate) fn tidy_path(path: &str) -> String {
    let path = path.replace('\\', "/");
    let segments = path.split('/').filter(|name| !matches!(*name, "" | "."));
    let joined = segments.collect::<Vec<_>>().join("/");
    match (path.starts_with('/'), joined.is_empty()) {
        (true, _) => format!("/{joined}"),
        (false, true) => ".".to_owned(),
        (false, false) => joined,
    }
}

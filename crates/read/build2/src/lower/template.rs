//! Files that are made from `in{}` templates, such as version headers.

use super::Lowering;
use crate::eval::as_variable;
use crate::graph::{Prerequisite, TargetKey};
use crate::locations::below;
use crate::syntax::unsupported;
use crate::target_type::Class;
use crate::value::{MAX_TEXT, Value, too_large};
use std::sync::Arc;
use xcpp_model::{CustomStep, FileKind, StepAction};
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::{Location, LogicalPath};

/// The logical directory for the generated files of projects that lie outside the tree.
const IMPORTED: &str = "imported";

fn is_variable_name(text: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
    !text.is_empty()
        && !text.starts_with('.')
        && !text.ends_with('.')
        && text.chars().all(is_allowed)
}

impl Lowering<'_, '_> {
    /// Where the file at `path` goes if it is generated. `None` outside the tree and any project.
    pub(super) fn generated_path(&self, path: &Location) -> Option<LogicalPath> {
        path.logical().cloned().or_else(|| {
            let (root, _) = self.reader.project_of(path)?;
            let own = LogicalPath::root().child(IMPORTED).child(root.name());
            own.join(below(path, root)?)
        })
    }

    /// The step that makes a file, if the file has a template.
    pub(super) fn generating_step(&mut self, key: &TargetKey) -> Result<Option<CustomStep>> {
        let graph = &self.reader.graph;
        let is_template = |p: &&Prerequisite| p.key.class() == Class::Template && p.is_normal();
        let Some(template) = graph.prerequisites(key).find(is_template).cloned() else {
            return match (key.class(), graph.prerequisites(key).next()) {
                (Class::File(FileKind::ModuleDefinition), Some(input)) => {
                    Err(unsupported("exporting symbols automatically", &input.place))
                }
                _ => Ok(None),
            };
        };
        let (path, place) = (graph.path_of(key)?, &template.place);
        let output = self.generated_path(&path).ok_or_else(|| {
            Diagnostic::error(format!(
                "cannot generate `{path}`, which is outside the tree"
            ))
            .at(place)
        })?;
        let input = self.template_path(&template, &path)?;
        let source = self
            .reader
            .tree
            .read(&input)
            .map_err(|error| error.at(place))?;
        let action = StepAction::Write(self.substitute(&source, key)?.into_bytes());
        Ok(Some(CustomStep {
            inputs: vec![input],
            ..CustomStep::new(output.to_string(), action, vec![output], place)
        }))
    }

    /// For `hxx{version}`, `in{version}` is `version.hxx.in`.
    fn template_path(&self, template: &Prerequisite, target: &Location) -> Result<Location> {
        let key = &template.key;
        let extension = self.reader.graph.default_extension(key)?;
        Ok(key
            .directory
            .child(&key.name.on_disk(&match target.extension() {
                "" => extension,
                own => format!("{own}.{extension}"),
            })))
    }

    fn substitute(&mut self, source: &Arc<SourceFile>, target: &TargetKey) -> Result<String> {
        let setting = |name| {
            self.reader
                .graph
                .on_target(target, name)
                .map(|value| value.to_text())
        };
        let symbol = setting("in.symbol")?.chars().next().unwrap_or('$');
        let is_lax = setting("in.mode")? == "lax" || setting("in.substitution")? == "lax";
        let (text, width) = (source.text.as_str(), symbol.len_utf8());
        let mut result = String::with_capacity(text.len());
        let mut done = 0;
        while let Some(start) = text[done..].find(symbol).map(|offset| done + offset) {
            result.push_str(&text[done..start]);
            let after = &text[start + width..];
            let name = after.split([symbol, '\n']).next().unwrap_or("");
            let is_closed = after[name.len()..].starts_with(symbol);
            done = start + name.len() + 2 * width;
            let place = Place::new(source, start..done);
            if is_lax && !(is_closed && is_variable_name(name)) {
                result.push(symbol);
                done = start + width;
            } else if !is_closed {
                return Err(
                    Diagnostic::error(format!("this `{symbol}` is never closed"))
                        .at(&place)
                        .help(format!("write `{symbol}{symbol}` for the character itself")),
                );
            } else if name.is_empty() {
                result.push(symbol);
            } else {
                result.push_str(&self.replacement(name, target, &place)?);
            }
            if result.len() > MAX_TEXT {
                return Err(too_large(&place));
            }
        }
        Ok(result + &text[done..])
    }

    fn replacement(&mut self, name: &str, target: &TargetKey, place: &Place) -> Result<String> {
        let graph = &self.reader.graph;
        let listed = graph.on_target(target, "in.substitutions")?.names;
        if let Some(pair) = listed.iter().rfind(|pair| pair.value == name) {
            return Ok(pair.second.iter().map(ToString::to_string).collect());
        }
        // `libx.version.major` is the `version.major` of the project `libx`.
        let project = graph
            .in_scope(&target.directory, "project")
            .map(Value::to_text);
        let prefix = format!("{}.", as_variable(&project.unwrap_or_default()));
        let own = name
            .strip_prefix(&prefix)
            .filter(|rest| rest.starts_with("version"));
        let variable = own.unwrap_or(name);
        let fallback = graph.on_target(target, "in.null")?;
        let mut value = graph.on_target(target, variable)?;
        if value.is_null {
            value = self
                .reader
                .variable_in(&target.directory, variable, place)?;
        }
        let found = [value, fallback].into_iter().find(|value| !value.is_null);
        found.map(|value| value.to_text()).ok_or_else(|| {
            let scopes = self.reader.graph.scopes.values();
            let known = scopes.flat_map(|scope| scope.variables.keys());
            Diagnostic::error(format!("the variable `{name}` is not set for `{target}`"))
                .at(place)
                .suggest(
                    name,
                    known.flat_map(|name| [name.clone(), format!("{prefix}{name}")]),
                )
        })
    }
}

//! Files that are made from `in{}` templates, such as version headers.

use super::Lowering;
use crate::eval::as_variable;
use crate::graph::{Operation, Prerequisite, TargetKey};
use crate::locations::below;

use crate::target_type::Class;
use crate::value::{MAX_TEXT, Value, too_large};
use std::sync::Arc;
use xcpp_model::{CustomStep, StepAction};
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::{Location, LogicalPath};

/// The logical directory for the generated files of projects that lie outside the tree.
const IMPORTED: &str = "imported";

/// How a template marks what is replaced.
#[derive(Clone, Copy)]
pub struct Notation {
    pub symbol: char,
    /// Whether anything that does not look like a variable is left alone.
    pub is_lax: bool,
}

impl Notation {
    const OF_IN: Self = Self {
        symbol: '$',
        is_lax: false,
    };
}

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
        if let Some(making) = graph.recipe(key, Operation::Update) {
            return Err(making.refusal(key));
        }
        let Some(template) = graph.prerequisites(key).find(is_template).cloned() else {
            return self.refuse_other_making(key).map(|()| None);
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
        let action = StepAction::Write(match self.configured_header(&source, key, &output)? {
            // Its text is filled in when the compiler has answered.
            Some(header) => {
                if self.headers.iter().all(|known| known.output != output) {
                    self.headers.push(header);
                }
                Vec::new()
            }
            None => self
                .substitute(
                    &source,
                    0..source.text.len(),
                    key,
                    self.notation(key, Notation::OF_IN)?,
                )?
                .into_bytes(),
        });
        Ok(Some(CustomStep {
            inputs: vec![input],
            ..CustomStep::new(output.to_string(), action, vec![output], place)
        }))
    }

    /// For a file without a template: it is an error if something else has to make it.
    fn refuse_other_making(&self, key: &TargetKey) -> Result<()> {
        let graph = &self.reader.graph;
        // `cli.cxx{x}` is a group that makes each file of that name.
        let group = graph
            .find_type(&key.directory, "cli.cxx")
            .map(|target_type| TargetKey {
                target_type,
                ..key.clone()
            });
        let inputs = graph
            .prerequisites(key)
            .chain(group.iter().flat_map(|group| graph.prerequisites(group)));
        let inputs = Vec::from_iter(inputs.filter(|input| input.is_normal()));
        for input in &inputs {
            if let Class::Unsupported(feature) = input.key.class() {
                return Err(key.refusal(feature, &input.place));
            }
        }
        let is_missing = !self.reader.tree.is_file(&graph.path_of(key)?);
        if let Some(making) = graph
            .rule(key, Operation::Update)
            .filter(|_| is_missing || !inputs.is_empty())
        {
            return Err(making.refusal(key));
        }
        match graph
            .targets
            .get(key)
            .and_then(|target| target.as_member.as_ref())
            .filter(|_| is_missing)
        {
            Some(place) => Err(key.refusal("ad hoc groups", place)),
            None => Ok(()),
        }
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

    /// `usual`, with what the target's variables change.
    pub(super) fn notation(&self, target: &TargetKey, usual: Notation) -> Result<Notation> {
        let setting = |name| {
            self.reader
                .graph
                .on_target(target, name)
                .map(|value| value.to_text())
        };
        let mode = setting("in.mode")? + &setting("in.substitution")?;
        Ok(Notation {
            symbol: setting("in.symbol")?.chars().next().unwrap_or(usual.symbol),
            is_lax: if mode.is_empty() {
                usual.is_lax
            } else {
                mode.starts_with("lax")
            },
        })
    }

    pub(super) fn substitute(
        &mut self,
        source: &Arc<SourceFile>,
        part: std::ops::Range<usize>,
        target: &TargetKey,
        Notation { symbol, is_lax }: Notation,
    ) -> Result<String> {
        let (text, width) = (&source.text[..part.end], symbol.len_utf8());
        let mut result = String::with_capacity(part.len());
        let mut done = part.start;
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

    /// Its entry in `in.substitutions`. One without a value gives null.
    pub(super) fn listed_substitution(
        &self,
        name: &str,
        target: &TargetKey,
    ) -> Result<Option<Value>> {
        let [own, alias] = ["in.substitutions", "autoconf.substitutions"]
            .map(|list| self.reader.graph.on_target(target, list));
        let pair = own?
            .names
            .into_iter()
            .chain(alias?.names)
            .rfind(|pair| pair.value == name);
        Ok(pair.map(|pair| pair.second.map_or(Value::null(), |name| vec![*name].into())))
    }

    /// `$dependency.check(MACRO)$` and the like.
    fn of_dependency(
        &self,
        name: &str,
        target: &TargetKey,
        place: &Place,
    ) -> Result<Option<String>> {
        let manifest = self
            .reader
            .project_of(&target.directory)
            .map(|(root, _)| root.child("manifest"));
        match manifest.filter(|manifest| name.contains('.') && self.reader.tree.is_file(manifest)) {
            Some(manifest) => {
                crate::constraint::substitution(&self.reader.tree.read(&manifest)?, name, place)
            }
            None => Ok(None),
        }
    }

    fn replacement(&mut self, name: &str, target: &TargetKey, place: &Place) -> Result<String> {
        let listed = self.listed_substitution(name, target)?;
        if let Some(text) = self
            .of_dependency(name, target, place)?
            .filter(|_| listed.is_none())
        {
            return Ok(text);
        }
        let graph = &self.reader.graph;
        // `libx.version.major` is the `version.major` of the project `libx`.
        let project = graph
            .in_scope(&target.directory, "project")
            .map(Value::to_text);
        let prefix = format!("{}.", as_variable(&project.unwrap_or_default()));
        let own = name.strip_prefix(&prefix).filter(|_| {
            graph
                .on_target(target, name)
                .is_ok_and(|value| value.is_null)
        });
        let variable = own.unwrap_or(name);
        let fallback = graph.on_target(target, "in.null")?;
        let mut value = graph.on_target(target, variable)?;
        if value.is_null {
            value = self
                .reader
                .variable_in(&target.directory, variable, place)?;
        }
        let found = [listed.unwrap_or(value), fallback]
            .into_iter()
            .find(|value| !value.is_null);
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

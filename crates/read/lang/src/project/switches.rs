//! Turns switch blocks into edits of each configuration's lists.

use super::Evaluator;
use crate::syntax::refuse_control_characters;
use crate::syntax::switches::{SwitchBlock, Target};
use crate::variables::VIRTUAL_TREE;
use std::sync::Arc;
use xcpp_model::{Edit, Role, Setting, Switch, SwitchList, Tool, Value};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::{Location, LogicalPath, paths};

/// Each addition is compared with the whole list.
const MAX_SWITCHES: usize = 20_000;
/// The most of those comparisons in one project, which full lists in eight configurations need.
const MAX_COMPARISONS: usize = 8 * MAX_SWITCHES * MAX_SWITCHES / 2;
/// The most switches, events and file rules in one project, counted in each configuration.
const MAX_EDITS: usize = 2_000_000;

fn texts(switch: &Switch) -> &[String] {
    match switch {
        Switch::Known(_, Some(Value::Text(text)))
        | Switch::Library(Value::Text(text))
        | Switch::Msvc(text) => std::slice::from_ref(text),
        Switch::Gnu(words) => words,
        _ => &[],
    }
}

fn map_texts(switch: &Switch, mut change: impl FnMut(&str) -> Result<String>) -> Result<Switch> {
    Ok(match switch {
        Switch::Known(def, Some(Value::Text(text))) => {
            Switch::Known(def, Some(Value::Text(change(text)?)))
        }
        Switch::Library(Value::Text(text)) => Switch::Library(Value::Text(change(text)?)),
        Switch::Msvc(text) => Switch::Msvc(change(text)?),
        Switch::Gnu(words) => Switch::Gnu(words.iter().map(|w| change(w)).collect::<Result<_>>()?),
        other => other.clone(),
    })
}

pub(super) fn removes_nothing(removal: &Setting, list: &SwitchList) -> Diagnostic {
    /// A longer list is not searched for a near miss, because every removal would search it.
    const LONGEST_SEARCHED: usize = 200;
    let name = removal.switch.to_string();
    let present = list
        .iter()
        .take(LONGEST_SEARCHED)
        .map(|setting| setting.switch.to_string());
    Diagnostic::warning(format!("`{name}` is not there to be removed")).suggest(&name, present)
}

fn check_paths(switch: &Switch, place: &Place) -> Result<()> {
    let is_path = matches!(switch, Switch::Library(_))
        || !matches!(switch.role(), Role::Plain | Role::Define);
    let mut paths = texts(switch).iter().filter(|_| is_path);
    paths.try_for_each(|path| refuse_control_characters(path, place))
}

impl Evaluator<'_> {
    pub(super) fn apply_switches(&mut self, block: &SwitchBlock) -> Result<()> {
        for (index, edit) in self.edits(block)? {
            let variant = &mut self.project.variants[index];
            let list = match block.target {
                Target::Own(tool) => variant.switches_mut(tool),
                Target::Public(Tool::Linker) => &mut variant.public_linker,
                Target::Public(_) => &mut variant.public_compiler,
            };
            let (Edit::Add(setting) | Edit::Remove(setting)) = &edit;
            self.comparisons += list.len();
            if self.comparisons > MAX_COMPARISONS {
                let message = format!(
                    "more switches in all configurations than the limit of 8 times {MAX_SWITCHES}"
                );
                return Err(Diagnostic::error(message).at(&setting.place));
            }
            let had_effect = list.apply(&edit);
            match &edit {
                Edit::Remove(removal) => {
                    let warning = || removes_nothing(removal, list);
                    (self.messages.lints).judge(&removal.place, had_effect, warning);
                }
                Edit::Add(setting) if list.len() + list.dropped().len() > MAX_SWITCHES => {
                    let message = format!("more switches than the limit of {MAX_SWITCHES}");
                    return Err(Diagnostic::error(message).at(&setting.place));
                }
                Edit::Add(_) => {}
            }
        }
        Ok(())
    }

    pub(super) fn count_edits(&mut self, count: usize, place: &Place) -> Result<()> {
        self.edit_count += count;
        if self.edit_count <= MAX_EDITS {
            return Ok(());
        }
        let message = format!("more settings in all configurations than the limit of {MAX_EDITS}");
        Err(Diagnostic::error(message).at(place))
    }

    /// The edits that a block makes, in order, each with the index of its variant.
    pub(super) fn edits(&mut self, block: &SwitchBlock) -> Result<Vec<(usize, Edit)>> {
        let chosen = self.select(&block.selector)?;
        let edit = if block.adds { Edit::Add } else { Edit::Remove };
        let mut edits = Vec::with_capacity(chosen.len() * block.switches.len().min(64));
        let mut add = |variants: &[usize], settings: &[Arc<Setting>]| {
            for &index in variants {
                edits.extend(
                    settings
                        .iter()
                        .map(|setting| (index, edit(setting.clone()))),
                );
            }
        };
        for written in &block.switches {
            let (place, tool) = (&written.place, block.target.tool());
            self.count_edits(chosen.len(), place)?;
            check_paths(&written.switch, place)?;
            self.warn_of_relative_include(written);
            if !texts(&written.switch).iter().any(|t| t.contains("$(")) {
                add(&chosen, std::slice::from_ref(written));
                continue;
            }
            let switch = map_texts(&written.switch, |text| {
                Ok(self.variables.expand(text, place)?.into_owned())
            })?;
            check_paths(&switch, place)?;
            if !texts(&switch)
                .iter()
                .any(|t| self.variables.depends_on_configuration(t))
            {
                add(&chosen, &self.resolve_tree(switch, tool, place)?);
                continue;
            }
            for &index in &chosen {
                let variant = &self.project.variants[index];
                let switch = map_texts(&switch, |text| {
                    self.variables.for_variant(text, variant, place)
                })?;
                add(&[index], &self.resolve_tree(switch, tool, place)?);
            }
        }
        Ok(edits)
    }

    /// People expect `/I "include"` to start at the project; it starts at the build directory.
    fn warn_of_relative_include(&mut self, setting: &Setting) {
        if let (Role::Include, [text]) = (setting.switch.role(), texts(&setting.switch))
            && !text.starts_with(['.', '$'])
            && let Some(meant) = self.project.directory.join(text)
            && !paths::is_absolute(text)
            && self.context.tree.is_directory(&meant.clone().into())
        {
            let message =
                format!("`{text}` is relative to the build directory, not to the project");
            let warning = Diagnostic::warning(message).at(&setting.place);
            let help = format!("did you mean \"{VIRTUAL_TREE}/{meant}\"?");
            self.messages.diagnostics.push(warning.help(help));
        }
    }

    /// Gives `$(VIRTUAL_TREE)` its meaning. Where the model has no room for a logical path, a file
    /// becomes the winning one and a directory repeats the switch for each root.
    fn resolve_tree(&self, switch: Switch, tool: Tool, place: &Place) -> Result<Vec<Arc<Setting>>> {
        let found = texts(&switch)
            .iter()
            .find_map(|t| t.split_once(VIRTUAL_TREE));
        let Some((before, after)) = found else {
            return Ok(vec![Setting::new(switch, place)]);
        };
        let logical = LogicalPath::new(&after.replace('\\', "/"));
        let value = logical.clone().map(Value::Logical);
        let typed = match (&switch, before, value) {
            (Switch::Known(def, _), "", Some(value)) if def.takes_path() => {
                Some(Switch::Known(def, Some(value)))
            }
            (Switch::Library(_), "", Some(value)) => Some(Switch::Library(value)),
            (Switch::Gnu(words), _, Some(value))
                if tool != Tool::Linker && words[0].starts_with("-I") =>
            {
                Some(Switch::with_role(tool, Role::Include, value))
            }
            _ => None,
        };
        if let Some(typed) = typed {
            return Ok(vec![Setting::new(typed, place)]);
        }
        // Each configuration has a generated file of its own, so resolving one fills that in.
        if logical
            .as_ref()
            .is_some_and(|path| self.steps_for(path).is_some())
        {
            return Ok(vec![Setting::new(switch, place)]);
        }
        let tree = self.context.tree;
        let winner = logical.and_then(|path| tree.entry(&Location::from(path)));
        let roots = match winner.filter(|entry| entry.is_file()) {
            Some(entry) => std::slice::from_ref(&tree.roots()[usize::from(entry.root)]),
            None => tree.roots(),
        };
        let in_root = |root: &camino::Utf8PathBuf| {
            let switch = map_texts(
                &switch,
                |text| Ok(text.replace(VIRTUAL_TREE, root.as_str())),
            )?;
            Ok(Setting::new(switch, place))
        };
        // A later definition of a macro replaces an earlier one, and the first root must win.
        let count = if switch.role() == Role::Define {
            1
        } else {
            roots.len()
        };
        roots.iter().take(count).map(in_root).collect()
    }
}

//! What command helpers say about the inputs of a project.

use super::outputs::Cut;
use super::{Component, Project, Settings};
use crate::helper::Helper;
use std::sync::Arc;
use xcpp_source::Result;

/// Where the output that other inputs wait for is looked for, unless the helper names its list.
const AWAITED_KINDS: [&str; 6] = [
    "source",
    "template",
    "resource",
    "inline",
    "header",
    "documentation",
];

impl Project<'_> {
    /// The helper of a rule, else of the nearest rule that it inherits from.
    fn helper(&self, list: &Component) -> Result<Option<Arc<Helper>>> {
        let Some(rule) = &list.rule else {
            return Ok(None);
        };
        let tags = std::iter::once(&list.tag).chain(&rule.ancestors);
        let mut helpers = tags.map(|tag| self.session.helpers.find(tag, self));
        helpers.find_map(Result::transpose).transpose()
    }

    /// `None` for a rule without inputs, so that its project needs no Perl.
    pub(super) fn helper_in_use(&self, list: &Component) -> Result<Option<Arc<Helper>>> {
        // A rule whose inputs have moved to a merged one still names their outputs.
        if list.has_files() || !list.named_outputs.is_empty() {
            self.helper(list)
        } else {
            Ok(None)
        }
    }

    /// Loads every command helper that naming an output of this project may need.
    pub(crate) fn load_helpers(&self) -> Result<()> {
        let mut lists = self.components.iter();
        lists.try_for_each(|list| self.helper_in_use(list).map(drop))
    }

    /// Adds what the helper says about one input. `flags` replace the rule's `commandflags`.
    pub(super) fn ask_helper(
        &mut self,
        index: usize,
        input: &str,
        flags: Option<String>,
    ) -> Result<()> {
        let list = &self.components[index];
        let Some(helper) = self.helper(list)? else {
            return Ok(());
        };
        let flags = flags.as_deref().or(list.rule_setting("commandflags"));
        let prediction =
            (self.session.helpers).predict(&helper, input, flags.unwrap_or(""), self)?;
        if !prediction.outputs.is_empty() {
            let named = self.components[index].named_outputs.entry(input.to_owned());
            named.or_default().extend(prediction.outputs);
        }
        for [tag, input, file] in prediction.needs {
            if let Some(index) = self.index_of(&tag) {
                self.components[index].add_needs(&input, [file]);
            }
        }
        Ok(())
    }

    /// Covers the inputs that no line names. Like MPC, it also asks again about those of a line.
    pub(super) fn ask_helper_about_new_inputs(&mut self, index: usize) -> Result<()> {
        let list = &self.components[index];
        if !list.takes_files_by_itself() || self.helper_in_use(list)?.is_none() {
            return Ok(());
        }
        let new = list
            .files()
            .filter(|input| !list.predicted.contains(*input));
        for input in Vec::from_iter(new.cloned()) {
            let list = &mut self.components[index];
            list.predicted.insert(input.clone());
            let flags = list.setting_of(&input, "commandflags").map(str::to_owned);
            self.ask_helper(index, &input, flags)?;
        }
        Ok(())
    }

    /// Makes inputs depend on the output of another input, where the helper says so.
    pub(super) fn tie_inputs(&mut self, index: usize) -> Result<()> {
        let list = &self.components[index];
        let Some(helper) = self.helper_in_use(list)?.filter(|h| h.orders_inputs) else {
            return Ok(());
        };
        let inputs = Vec::from_iter(list.files().cloned());
        for input in &inputs {
            let (waiting, tag) =
                (self.session.helpers).waiting_for(&helper, input, &inputs, self)?;
            if waiting.is_empty() {
                continue;
            }
            if let Some(output) = self.awaited_output(index, input, tag.as_deref()) {
                for file in waiting {
                    self.components[index].add_dependent(file, &output);
                }
            }
        }
        Ok(())
    }

    fn awaited_output(&self, index: usize, input: &str, tag: Option<&str>) -> Option<String> {
        let input = self.input(&self.components[index], input)?;
        let first = |kind: &str| {
            let outputs = input.outputs(kind, self.list_of_kind(kind), Cut::InputEnding);
            outputs.into_iter().next().map(|output| output.name)
        };
        match tag {
            Some(tag) => first(tag.strip_suffix("_files")?),
            None => AWAITED_KINDS.into_iter().find_map(first),
        }
    }
}

impl Component {
    fn add_dependent(&mut self, input: String, output: &str) {
        let mut settings = match self.file_settings.get(&input) {
            Some(shared) => (**shared).clone(),
            None => {
                let inherited = self.rule_setting("dependent");
                Settings::from_iter(inherited.map(|value| ("dependent".into(), value.into())))
            }
        };
        let dependent = settings.entry("dependent".to_owned()).or_default();
        if !dependent
            .split_ascii_whitespace()
            .any(|known| known == output)
        {
            dependent.extend([" ", output]);
            self.file_settings.insert(input, Arc::new(settings));
        }
    }
}

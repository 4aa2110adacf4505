//! `Define_Custom` and `Modify_Custom`.

use super::assign::Scope;
use super::{Alias, Component, Project, Settings};
use crate::helper::Helper;
use crate::syntax::project::{CustomBlock, CustomItem, Optional};
use crate::text::comma_list;
use crate::{Assignment, Operator, keywords};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result};

#[derive(Clone, Default)]
pub(crate) struct Rule {
    pub texts: Settings,
    /// The lists such as `source_outputext` that output names are made from.
    pub name_parts: Vec<(String, Vec<String>)>,
    /// Sorted.
    pub optionals: Vec<Optional>,
    /// The rule whose command helper serves if this one has none.
    pub parent: Option<usize>,
    pub merged_from: Vec<usize>,
}

impl Rule {
    pub fn name_part(&self, is_wanted: impl Fn(&str) -> bool) -> Option<&[String]> {
        let found = self.name_parts.iter().find(|(name, _)| is_wanted(name));
        found.map(|(_, values)| values.as_slice())
    }

    fn change_name_part(&mut self, name: &str, operator: Operator, values: Vec<String>) {
        match self.name_parts.iter_mut().find(|(known, _)| known == name) {
            Some((_, list)) => change_list(list, operator, values),
            None if operator == Operator::Subtract => {}
            None => self.name_parts.push((name.to_owned(), values)),
        }
    }

    fn add_optional(&mut self, optional: &Optional, operator: Operator) {
        let found = self.optionals.binary_search_by(|known| {
            let wanted = (&optional.part, &optional.setting, &optional.condition);
            (&known.part, &known.setting, &known.condition).cmp(&wanted)
        });
        match found {
            Ok(at) => change_list(
                &mut self.optionals[at].values,
                operator,
                optional.values.clone(),
            ),
            Err(at) => self.optionals.insert(at, optional.clone()),
        }
    }

    fn add_defaults(&mut self) {
        for name in ["pre_filename", "pre_dirname", "pre_extension"] {
            if self.name_part(|known| known == name).is_none() {
                self.name_parts.push((name.to_owned(), vec![String::new()]));
            }
        }
        for name in ["automatic_in", "automatic_out", "output_follows_input"] {
            self.texts
                .entry(name.to_owned())
                .or_insert_with(|| "1".to_owned());
        }
    }
}

fn change_list<T: PartialEq>(list: &mut Vec<T>, operator: Operator, values: Vec<T>) {
    match operator {
        Operator::Set => *list = values,
        Operator::Add => list.extend(values),
        Operator::Subtract => list.retain(|value| !values.contains(value)),
    }
}

impl Project<'_> {
    pub(super) fn define_rule(&mut self, block: &CustomBlock) -> Result<()> {
        let index = self
            .open_rule(block)
            .map_err(|error| error.at(&block.place))?;
        for item in &block.items {
            match item {
                CustomItem::Assign(assignment) if assignment.name == "automatic" => {
                    self.assign_in_rule(index, "automatic_in", assignment)?;
                    self.assign_in_rule(index, "automatic_out", assignment)?;
                }
                CustomItem::Assign(assignment) => {
                    self.assign_in_rule(index, &assignment.name, assignment)?;
                }
                CustomItem::Keyword {
                    name,
                    setting,
                    place,
                } => {
                    self.declare_keyword(index, name, setting.as_deref(), place)?;
                }
                CustomItem::Optional(optional, operator) => {
                    self.rule_mut(index).add_optional(optional, *operator);
                }
            }
        }
        // MPC refreshes the project's copy of every declared keyword from this rule, whichever
        // rule the keyword belongs to, and templates read those copies.
        for (name, alias) in self.declared.clone() {
            let value = alias.and_then(|alias| self.components[index].rule_setting(&alias.setting));
            if let Some(value) = value {
                self.store(Scope::Project, &name, value.to_owned());
            }
        }
        self.rule_mut(index).add_defaults();
        Ok(())
    }

    /// The positions of the lists that have a rule.
    pub(crate) fn rules(&self) -> Vec<usize> {
        let all = 0..self.components.len();
        all.filter(|&index| self.components[index].rule.is_some())
            .collect()
    }

    pub(crate) fn rule_mut(&mut self, index: usize) -> &mut Rule {
        self.components[index].rule.get_or_insert_default()
    }

    fn open_rule(&mut self, block: &CustomBlock) -> Result<usize> {
        let name = block.tag.trim_end_matches("_files");
        match (self.index_of(&block.tag), block.modifies) {
            _ if name == "generic" => {
                return Err(Diagnostic::error("the name `generic` is reserved"));
            }
            (Some(index), true) => return Ok(index),
            (None, true) => return Err(self.unknown_rule(name)),
            (Some(_), false) => {
                let error = Diagnostic::error(format!("the rule `{name}` is already defined"));
                return Err(error.help("`Modify_Custom` changes a rule"));
            }
            (None, false) => {}
        }
        let mut component = Component::custom(&block.tag, &block.place);
        if let Some(parent) = &block.parent {
            let name = parent.name.to_ascii_lowercase();
            let index = self.index_of(&format!("{name}_files"));
            let index = index.ok_or_else(|| self.unknown_rule(&name).at(&parent.place))?;
            let parent = &self.components[index];
            component.suffixes = parent.suffixes.clone();
            component.settings = parent.settings;
            component
                .rule
                .insert(parent.rule.clone().unwrap_or_default())
                .parent = Some(index);
        }
        self.components.push(component);
        self.add("custom_types", &block.tag);
        Ok(self.components.len() - 1)
    }

    fn unknown_rule(&self, name: &str) -> Diagnostic {
        let known = self
            .components
            .iter()
            .map(|c| c.tag.trim_end_matches("_files"));
        Diagnostic::error(format!("no rule `{name}` is defined at this point")).suggest(name, known)
    }

    fn assign_in_rule(&mut self, index: usize, name: &str, assignment: &Assignment) -> Result<()> {
        let operator = assignment.operator;
        if name == "inputext" {
            let suffixes = comma_list(&assignment.value).into_iter();
            let suffixes = suffixes.map(|suffix| suffix.to_owned().into()).collect();
            change_list(&mut self.components[index].suffixes, operator, suffixes);
            return Ok(());
        }
        let value = self.expand(&assignment.value);
        if keywords::RULE_TEXTS.contains(&name) {
            self.apply(Scope::Rule(index), name, operator, &value);
        } else if keywords::is_name_part(name) {
            let mut values = Vec::from_iter(comma_list(&value).into_iter().map(str::to_owned));
            values.resize(values.len().max(1), String::new());
            self.rule_mut(index)
                .change_name_part(name, operator, values);
        } else {
            return Err(unknown_setting(name).at(&assignment.place));
        }
        Ok(())
    }

    fn declare_keyword(
        &mut self,
        component: usize,
        name: &str,
        setting: Option<&str>,
        place: &Place,
    ) -> Result<()> {
        if self.is_keyword(name) || setting == Some(name) {
            return Err(Diagnostic::error(format!("`{name}` is already a keyword")).at(place));
        }
        if let Some(setting) = setting.filter(|setting| !keywords::is_rule_setting(setting)) {
            return Err(unknown_setting(setting).at(place));
        }
        let alias = setting
            .map(str::to_owned)
            .map(|setting| Alias { component, setting });
        self.declared.push((name.to_owned(), alias));
        Ok(())
    }

    /// The command helper of a rule, or of the rule that it inherits from.
    pub(crate) fn helper(&self, component: &Component) -> Result<Option<Arc<Helper>>> {
        let parent = |c: &&Component| Some(&self.components[c.rule.as_ref()?.parent?]);
        for component in std::iter::successors(Some(component), parent) {
            if let Some(helper) = self.session.helpers.find(&component.tag, self)? {
                return Ok(Some(helper));
            }
        }
        Ok(None)
    }

    /// Loads the helper of each rule that has inputs.
    pub(crate) fn load_helpers(&self) -> Result<()> {
        let mut used = self.components.iter().filter(|list| list.is_used_rule());
        used.try_for_each(|rule| self.helper(rule).map(drop))
    }

    /// Records what the rule's command helper, if it has one, says about an input.
    pub(crate) fn consult_helper(&mut self, index: usize, input: &str, flags: &str) -> Result<()> {
        let Some(helper) = self.helper(&self.components[index])? else {
            return Ok(());
        };
        let prediction = self.session.helpers.predict(&helper, input, flags, self)?;
        let outputs = self.components[index].named_outputs.entry(input.to_owned());
        outputs.or_default().extend(prediction.outputs);
        for [tag, input, needed] in prediction.needs {
            self.add_need(&tag, &input, &needed);
        }
        Ok(())
    }

    pub(super) fn add_need(&mut self, tag: &str, input: &str, needed: &str) {
        let needed = self.target().native_path(needed);
        let needs = self
            .needs
            .entry((tag.to_owned(), input.to_owned()))
            .or_default();
        if !needs.contains(&needed) {
            needs.push(needed);
        }
    }
}

fn unknown_setting(name: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("a custom rule has no setting `{name}`"));
    error.suggest(name, keywords::rule_settings())
}

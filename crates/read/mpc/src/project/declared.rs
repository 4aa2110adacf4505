//! The keywords that custom rules declare with `keyword NAME = SETTING`.

use super::Project;
use super::operators::{Change, Search, check_length};
use super::statements::unknown_setting;
use crate::{Assignment, keywords};
use xcpp_source::{Diagnostic, Place, Result};

pub(super) struct DeclaredKeyword {
    /// The position of the rule among the components.
    pub rule: usize,
    pub setting: Option<String>,
    /// From then on, each block of the rule's inputs keeps the settings of its time.
    pub was_assigned: bool,
}

impl DeclaredKeyword {
    /// The setting that an assignment to the keyword changes. With any other setting, the keyword
    /// only starts out with that one's value.
    pub fn changed_setting(&self) -> Option<&str> {
        let setting = self.setting.as_deref();
        setting.filter(|setting| keywords::INPUT_SETTINGS.contains(setting))
    }
}

impl Project<'_> {
    /// Whether it is one of MPC's keywords, or one that a custom rule has declared.
    pub fn is_keyword(&self, name: &str) -> bool {
        keywords::project_keyword(name).is_some() || self.declared.contains_key(name)
    }

    /// The tag of the custom rule for whose setting a declared keyword stands.
    pub fn rule_of_keyword(&self, name: &str) -> Option<&str> {
        let keyword = self.declared.get(name).filter(|k| k.setting.is_some())?;
        Some(&self.components[keyword.rule].tag)
    }

    pub(super) fn declare_keyword(
        &mut self,
        rule: usize,
        name: &str,
        setting: Option<&str>,
        place: &Place,
    ) -> Result<()> {
        if self.is_keyword(name) || setting == Some(name) {
            return Err(Diagnostic::error(format!("`{name}` is already a keyword")).at(place));
        }
        if let Some(unknown) = setting.filter(|setting| !keywords::is_rule_setting(setting)) {
            return Err(unknown_setting(unknown).at(place));
        }
        let keyword = DeclaredKeyword {
            rule,
            setting: setting.map(str::to_owned),
            was_assigned: false,
        };
        self.declared.insert(name.to_owned(), keyword);
        Ok(())
    }

    /// Changes the keyword's value, and gives the result to its rule.
    pub(super) fn assign_declared(&mut self, assignment: &Assignment) -> Result<()> {
        let name = &assignment.name;
        let mut change = Change::of(assignment, Search::AlsoExpanded);
        let setting = self.declared[name].changed_setting().map(str::to_owned);
        match &setting {
            Some(setting) => change.name = setting,
            None => self.pass_on_to_scopes(change),
        }
        let Some(value) = self.changed_setting(self.variable(name), change) else {
            return Ok(());
        };
        let keyword = &mut self.declared[name];
        keyword.was_assigned = true;
        check_length(&value, assignment)?;
        if let (Some(setting), Some(rule)) = (setting, &mut self.components[keyword.rule].rule) {
            rule.texts.insert(setting, value.clone());
        }
        self.set_variable(name, value);
        Ok(())
    }

    /// Before an assignment in the body of the project, which starts from the rule's own value.
    pub(super) fn read_setting_into_keyword(&mut self, name: &str) {
        let keyword = &self.declared[name];
        let Some(setting) = keyword.changed_setting() else {
            return;
        };
        match self.components[keyword.rule].rule_setting(setting) {
            Some(value) => self.set_variable(name, value.to_owned()),
            None => drop(self.variables.remove(name)),
        }
    }

    /// After a rule was defined or modified.
    pub(super) fn read_settings_into_keywords(&mut self, rule: usize) {
        for (name, keyword) in self.declared.iter().filter(|(_, k)| k.rule == rule) {
            let setting = keyword.setting.as_deref();
            if let Some(value) = setting.and_then(|s| self.components[rule].rule_setting(s)) {
                self.variables.insert(name.clone(), value.to_owned());
            }
        }
    }

    /// In `specific`, MPC gives each keyword the value of the last rule that has its setting,
    /// even if another rule declared it.
    pub(super) fn read_last_settings_into_keywords(&mut self) {
        for (name, keyword) in &self.declared {
            let mut rules = self.components.iter().rev();
            let last = |setting| rules.find_map(|rule| rule.rule_setting(setting));
            let value = keyword.setting.as_deref().and_then(last);
            if let Some(value) = value.filter(|value| self.variable(name) != Some(value)) {
                self.variables.insert(name.clone(), value.to_owned());
            }
        }
    }
}

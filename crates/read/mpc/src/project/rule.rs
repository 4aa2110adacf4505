//! `Define_Custom` and `Modify_Custom`.

use super::operators::{Change, Search, check_length};
use super::statements::unknown_setting;
use super::{Component, Project, Settings, is_true};
use crate::syntax::project::{CustomBlock, CustomItem, Optional};
use crate::text::comma_list;
use crate::{Assignment, Operator, keywords};
use rustc_hash::FxHashMap;
use xcpp_source::{Diagnostic, Result};

/// How the files of a list are turned into others.
#[derive(Clone)]
pub(super) struct Rule {
    /// `command` and the other settings that hold one text.
    pub texts: Settings,
    /// `pre_extension`, `source_outputext` and the like.
    pub name_parts: FxHashMap<String, Vec<String>>,
    /// Sorted by their conditions.
    pub optionals: Vec<Optional>,
    /// The tags of the rules that it inherits from, nearest first.
    pub ancestors: Vec<String>,
}

impl Default for Rule {
    fn default() -> Self {
        let switches = ["automatic_in", "automatic_out", "output_follows_input"];
        Self {
            texts: Settings::from_iter(switches.map(|name| (name.to_owned(), "1".to_owned()))),
            name_parts: FxHashMap::default(),
            optionals: Vec::new(),
            ancestors: Vec::new(),
        }
    }
}

impl Rule {
    pub fn is_on(&self, switch: &str) -> bool {
        is_true(self.texts.get(switch).map(String::as_str))
    }

    fn change_name_part(&mut self, assignment: &Assignment) {
        let parts = self.name_parts.entry(assignment.name.clone()).or_default();
        change_list(parts, assignment.operator, &list_items(&assignment.value));
    }

    /// An affix that a definition leaves open is empty. So a later `+=` keeps the plain names.
    fn add_empty_affixes(&mut self) {
        for affix in keywords::AFFIXES {
            (self.name_parts.entry(affix.to_owned())).or_insert_with(|| vec![String::new()]);
        }
    }

    fn change_optional(&mut self, change: &Optional, operator: Operator) {
        let key = |o: &Optional| (o.part.clone(), o.setting.clone(), o.condition.join(" "));
        let position = self.optionals.binary_search_by_key(&key(change), key);
        let position = position.unwrap_or_else(|position| {
            let values = Vec::new();
            let empty = Optional {
                values,
                ..change.clone()
            };
            self.optionals.insert(position, empty);
            position
        });
        let items = Vec::from_iter(change.values.iter().map(String::as_str));
        change_list(&mut self.optionals[position].values, operator, &items);
    }
}

/// An empty value is one empty item.
fn list_items(value: &str) -> Vec<&str> {
    if value.is_empty() {
        vec![""]
    } else {
        comma_list(value)
    }
}

fn change_list<T: AsRef<str> + From<String>>(
    list: &mut Vec<T>,
    operator: Operator,
    items: &[&str],
) {
    if operator == Operator::Subtract {
        return list.retain(|item| !items.contains(&item.as_ref()));
    }
    if operator == Operator::Set {
        list.clear();
    }
    list.extend(items.iter().map(|item| T::from(item.to_string())));
}

impl Project<'_> {
    /// `Define_Custom` or `Modify_Custom`.
    pub(super) fn define_rule(&mut self, block: &CustomBlock) -> Result<()> {
        let index = self.open_rule(block)?;
        let mut rule = self.components[index].rule.clone().unwrap_or_default();
        for item in &block.items {
            match item {
                CustomItem::Assign(assignment) if assignment.name == "inputext" => {
                    let suffixes = &mut self.components[index].suffixes;
                    let items = list_items(&assignment.value);
                    change_list(suffixes, assignment.operator, &items);
                }
                CustomItem::Assign(assignment) => self.change_rule(&mut rule, assignment)?,
                CustomItem::Optional(change, operator) => rule.change_optional(change, *operator),
                CustomItem::Keyword {
                    name,
                    setting,
                    place,
                } => self.declare_keyword(index, name, setting.as_deref(), place)?,
            }
        }
        rule.add_empty_affixes();
        if self.target().tracks_custom_outputs {
            rule.texts.insert("automatic_out".into(), "0".into());
        }
        self.components[index].rule = Some(rule);
        self.read_settings_into_keywords(index);
        Ok(())
    }

    /// The position of the block's list, which is added if the block defines it.
    fn open_rule(&mut self, block: &CustomBlock) -> Result<usize> {
        let name = block.tag.strip_suffix("_files").unwrap_or(&block.tag);
        let error = |message: String| Diagnostic::error(message).at(&block.place);
        match self.index_of(&block.tag) {
            _ if name == "generic" => Err(error(format!("the name `{name}` is reserved"))),
            Some(index) if block.modifies => Ok(index),
            None if block.modifies => Err(self.unknown_rule(name).at(&block.place)),
            Some(_) => Err(error(format!("the rule `{name}` is already defined"))
                .help("`Modify_Custom` changes a rule")),
            None => {
                let component = self.new_rule(block)?;
                self.components.push(component);
                Ok(self.components.len() - 1)
            }
        }
    }

    fn new_rule(&self, block: &CustomBlock) -> Result<Component> {
        let mut component = Component::custom(&block.tag, &block.place);
        if let Some(parent) = &block.parent {
            let name = parent.name.to_ascii_lowercase();
            let unknown = || self.unknown_rule(&name).at(&parent.place);
            let base = (self.component(&format!("{name}_files"))).ok_or_else(unknown)?;
            let mut rule = base.rule.clone().unwrap_or_default();
            rule.ancestors.insert(0, base.tag.clone());
            component.suffixes = base.suffixes.clone();
            component.rule = Some(rule);
        }
        Ok(component)
    }

    fn change_rule(&self, rule: &mut Rule, assignment: &Assignment) -> Result<()> {
        let names = match assignment.name.as_str() {
            "automatic" => &["automatic_in", "automatic_out"][..],
            name if keywords::RULE_TEXTS.contains(&name) => &[name],
            name if keywords::is_name_part(name) => {
                rule.change_name_part(assignment);
                return Ok(());
            }
            name => return Err(unknown_setting(name).at(&assignment.place)),
        };
        let text = self.expand(&assignment.value);
        for &name in names {
            let change = Change {
                name,
                text: &text,
                ..Change::of(assignment, Search::AlsoExpanded)
            };
            let old = rule.texts.get(name).map(String::as_str);
            if let Some(value) = self.changed_setting(old, change) {
                check_length(&value, assignment)?;
                rule.texts.insert(name.to_owned(), value);
            }
        }
        Ok(())
    }
}

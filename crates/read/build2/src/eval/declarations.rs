//! Dependencies, and variables on targets, patterns and prerequisites.

use super::names::Wildcards;
use super::{Frame, Reader};

use crate::graph::{PatternVariable, Prerequisite, TargetKey};

use crate::syntax::{Assignment, Content, Declaration, Item, Operator};
use crate::value::{Name, Value};
use std::ops::Range;
use xcpp_source::{Diagnostic, Place, Result};

/// The most prerequisites that all targets may have together.
const MAX_PREREQUISITES: usize = 2_000_000;

/// What a variable is set on.
pub enum Holder {
    Target(TargetKey),
    /// `type{*}`
    Pattern(Name),
    /// Some of the prerequisites of a target.
    Prerequisites(TargetKey, Range<usize>),
}

/// `~'/regex/'` and `^'/substitution/'`, also inside braces.
fn find_regex(items: &[Item]) -> Option<&Place> {
    items.iter().find_map(|item| match item.word.as_slice() {
        [first, second, ..]
            if second.is_quoted
                && matches!(&first.content, Content::Text(text) if text == "~" || text == "^") =>
        {
            Some(&item.place)
        }
        _ => item.groups.iter().find_map(|group| find_regex(group)),
    })
}

impl Reader<'_> {
    pub(super) fn declare(&mut self, declaration: &Declaration, frame: &mut Frame) -> Result<()> {
        let (first, links) = (&declaration.chain[0], &declaration.chain[1..]);
        let mut targets = self.target_names(first, frame)?;
        let mut members = Vec::new();
        for group in &declaration.groups {
            let mut names = self.target_names(group, frame)?.into_iter();
            targets.extend(names.next());
            members.extend(names);
        }
        self.note_how_made(declaration, &targets, &members, frame)?;
        // That of a pattern rule says what the rule would need.
        match targets.iter().find(|name| name.is_pattern) {
            Some(_) if !declaration.recipes.is_empty() => return Ok(()),
            Some(name) if !links.is_empty() || declaration.variables.is_none() => {
                return Err(Diagnostic::error(
                    "a pattern with prerequisites is a rule, and needs a recipe",
                )
                .at(&name.place));
            }
            _ => {}
        }
        let mut holders = Vec::new();
        if links.is_empty() && (declaration.variables.is_none() || !declaration.recipes.is_empty())
        {
            self.depend(&targets, &[], frame)?;
        }
        if links.is_empty() {
            for name in targets.drain(..) {
                holders.push(match name.is_pattern {
                    true => Holder::Pattern(name),
                    false => Holder::Target(self.graph.key_of(self.tree, &frame.scope, &name)?),
                });
            }
        }
        for link in links {
            let prerequisites = self.items(link, Wildcards::Search, frame)?;
            let prerequisites = self.import(prerequisites, false, frame)?.names;
            let added = self.depend(&targets, &prerequisites, frame)?.into_iter();
            holders = Vec::from_iter(added.map(|(key, range)| match declaration.ends_with_colon {
                true => Holder::Prerequisites(key, range),
                false => Holder::Target(key),
            }));
            targets = prerequisites;
        }
        let variables = declaration.variables.as_deref().unwrap_or_default();
        frame.holders = Some(holders.into());
        let outcome = self.run_block(variables, frame);
        frame.holders = None;
        outcome
    }

    fn target_names(&mut self, items: &[Item], frame: &Frame) -> Result<Vec<Name>> {
        let mut names = self.items(items, Wildcards::Keep, frame)?.names;
        if find_regex(items).is_some() {
            names
                .iter_mut()
                .for_each(|name| name.is_pattern |= name.value.starts_with(['~', '^']));
        }
        Ok(names)
    }

    /// Returns each target with the positions of its new prerequisites.
    fn depend(
        &mut self,
        targets: &[Name],
        prerequisites: &[Name],
        frame: &mut Frame,
    ) -> Result<Vec<(TargetKey, Range<usize>)>> {
        let prerequisites = prerequisites.iter().map(|name| {
            Ok(Prerequisite {
                key: self.graph.key_of(self.tree, &frame.scope, name)?,
                project: name.project.clone(),
                variables: Default::default(),
                place: name.place.clone(),
            })
        });
        let prerequisites = prerequisites.collect::<Result<Vec<_>>>()?;
        let mut added = Vec::new();
        for name in targets {
            self.prerequisites += prerequisites.len();
            if self.prerequisites > MAX_PREREQUISITES {
                let message = format!("there are more than {MAX_PREREQUISITES} prerequisites");
                return Err(Diagnostic::error(message).at(&name.place));
            }
            let key = self.graph.key_of(self.tree, &frame.scope, name)?;
            (frame.first_target).get_or_insert_with(|| (key.clone(), name.place.clone()));
            let target = self.graph.target_mut(&key);
            target.declared.get_or_insert_with(|| name.place.clone());
            let start = target.prerequisites.len();
            target.prerequisites.extend_from_slice(&prerequisites);
            added.push((key, start..start + prerequisites.len()));
        }
        Ok(added)
    }

    pub(super) fn assign_on_holders(
        &mut self,
        assignment: &Assignment,
        place: &Place,
        frame: &Frame,
    ) -> Result<()> {
        for holder in frame.holders.iter().flat_map(|holders| holders.iter()) {
            self.count_statement(place)?;
            self.assign_on(holder, assignment, place, frame)?;
        }
        Ok(())
    }

    fn assign_on(
        &mut self,
        holder: &Holder,
        assignment: &Assignment,
        place: &Place,
        frame: &Frame,
    ) -> Result<()> {
        let variable =
            self.one_word(&assignment.variable, "the name of a variable", place, frame)?;
        self.warn_if_without_effect(&variable, &frame.scope, place);
        let operator = assignment.operator;
        match holder {
            Holder::Target(key) => {
                // The value sees the variables that were set on the target before it.
                let mut on_target = Frame::new(&frame.scope);
                let own = key
                    .with_group()
                    .into_iter()
                    .rev()
                    .filter_map(|key| self.graph.targets.get(&key));
                on_target.locals = Some(
                    frame
                        .locals
                        .iter()
                        .chain(own.map(|target| &target.variables))
                        .flat_map(Clone::clone)
                        .collect(),
                );
                let value = self.assigned_value(assignment, &on_target)?;
                let value = self
                    .graph
                    .on_target(key, &variable)?
                    .combined(operator, value, place)?;
                self.graph.target_mut(key).variables.insert(variable, value);
            }
            Holder::Pattern(pattern) => {
                let value = self.assigned_value(assignment, frame)?;
                self.assign_on_pattern(pattern, variable, operator, value, frame)?;
            }
            Holder::Prerequisites(key, range) => {
                let value = self.assigned_value(assignment, frame)?;
                for prerequisite in &mut self.graph.target_mut(key).prerequisites[range.clone()] {
                    let old = prerequisite.variables.remove(&variable);
                    let new =
                        old.unwrap_or(Value::null())
                            .combined(operator, value.clone(), place)?;
                    prerequisite.variables.insert(variable.clone(), new);
                }
            }
        }
        Ok(())
    }

    fn assign_on_pattern(
        &mut self,
        name: &Name,
        variable: String,
        operator: Operator,
        value: Value,
        frame: &Frame,
    ) -> Result<()> {
        let (scope, targets) = self.target_pattern(name, frame)?;
        let entry = PatternVariable {
            targets,
            operator,
            value,
            place: name.place.clone(),
        };
        let by_pattern = &mut self.graph.scope_mut(&scope).by_pattern;
        by_pattern.entry(variable).or_default().push(entry);
        Ok(())
    }
}

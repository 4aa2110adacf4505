//! Lines that start with names: assignments, scopes, and dependencies with their recipes.

use super::cursor::Cursor;
use super::words::Mode;
use super::{Declaration, Item, Recipe, Statement, StatementKind};
use xcpp_source::{Diagnostic, Result};

impl Cursor<'_> {
    /// How many braces open a recipe here.
    fn recipe_braces(&self) -> Option<usize> {
        let line = self.line();
        let after = line.trim_start_matches('{');
        let braces = line.len() - after.len();
        (braces > 1 && (after.is_empty() || after.starts_with([' ', '\t'])) && !after.contains('}'))
            .then_some(braces)
    }

    /// Skips the text of a recipe, if one starts here.
    pub fn recipe_body(&mut self) -> Result<bool> {
        let Some(braces) = self.recipe_braces() else {
            return Ok(false);
        };
        let (start, closing) = (self.at, "}".repeat(braces));
        self.at += self.line().len();
        let opening = self.place_from(start);
        while self.eat("\n") {
            let line = self.line();
            self.at += line.len();
            if line.trim() == closing {
                return Ok(true);
            }
        }
        Err(Diagnostic::error("this recipe is never closed").at(&opening))
    }

    fn recipes(&mut self) -> Result<Vec<Recipe>> {
        let mut recipes = Vec::new();
        loop {
            let end = self.at;
            self.skip_blank_lines();
            let mut operations = Vec::new();
            if self.eat("%") {
                self.attributes()?;
                let line = self.line().split('#').next().unwrap_or("");
                let words = line.split_whitespace().map(|word| {
                    word.strip_prefix("perform(")
                        .map_or(word, |rest| rest.trim_end_matches(')'))
                });
                operations.extend(words.map(str::to_owned));
                self.abandon_line();
                self.skip_blank_lines();
            } else if self.recipe_braces().is_none() && !self.is_at_recipe_directive() {
                self.at = end;
                return Ok(recipes);
            }
            if operations.is_empty() {
                operations.push("update".to_owned());
            }
            recipes.push(Recipe {
                operations,
                choice: self.statement(),
            });
        }
    }

    fn is_at_recipe_directive(&mut self) -> bool {
        let start = self.at;
        let found = self.keyword() == Some("recipe");
        self.at = start;
        found
    }

    /// Names, of which those in angle brackets go to `groups`.
    fn targets(&mut self, groups: &mut Vec<Vec<Item>>) -> Result<Vec<Item>> {
        let mut items = self.items(Mode::Line)?;
        while self.eat("<") {
            self.attributes()?;
            groups.push(self.items(Mode::Line)?);
            self.expect(">")?;
            items.extend(self.items(Mode::Line)?);
        }
        Ok(items)
    }

    pub fn assignment_or_declaration(&mut self) -> Result<StatementKind> {
        let (mut chain, mut groups, mut first_attributes) = (Vec::new(), Vec::new(), None);
        let (items, variables) = loop {
            let attributes = self.attributes()?;
            let start = self.at;
            let items = if chain.is_empty() {
                self.targets(&mut groups)?
            } else {
                self.items(Mode::Line)?
            };
            if let Some(operator) = self.operator() {
                let kind = StatementKind::Assign(self.assignment(attributes, items, operator)?);
                if chain.is_empty() {
                    return Ok(kind);
                }
                let place = self.place_from(start);
                break (Vec::new(), Some(vec![Statement { kind, place }]));
            }
            first_attributes.get_or_insert(attributes);
            if items.is_empty() && (groups.is_empty() || !chain.is_empty()) && !self.at_line_end() {
                return Err(self.expected("a name"));
            }
            if !self.eat(":") {
                self.expect_line_end()?;
                break (items, self.block()?);
            }
            chain.push(items);
        };
        if chain.is_empty() {
            let block = variables.ok_or_else(|| self.expected("`:` or `=`"))?;
            return Ok(StatementKind::Scope(items, block));
        }
        let ends_with_colon = items.is_empty();
        chain.extend((!ends_with_colon).then_some(items));
        let attributes = first_attributes.unwrap_or_default();
        Ok(StatementKind::Declare(Declaration {
            chain,
            ends_with_colon,
            variables,
            groups,
            attributes,
            recipes: self.recipes()?,
        }))
    }
}

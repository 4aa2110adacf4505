//! Lines and blocks.

use super::cursor::{Cursor, Via};
use super::words::Mode;
use super::{
    Assignment, Attributes, Block, Case, Condition, Directive, Item, Jump, Operator, Statement,
    StatementKind, Subject, Test, unsupported,
};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result, SourceFile};

const DIRECTIVES: [(&str, Directive); 11] = [
    ("include", Directive::Include),
    ("source", Directive::Source),
    ("export", Directive::Export),
    ("using", Directive::Using),
    ("using?", Directive::UsingIfPresent),
    ("print", Directive::Print),
    ("text", Directive::Print),
    ("info", Directive::Info),
    ("warn", Directive::Warn),
    ("fail", Directive::Fail),
    ("config.environment", Directive::Report),
];

const OPERATORS: [(&str, Operator); 4] = [
    ("+=", Operator::Append),
    ("=+", Operator::Prepend),
    ("?=", Operator::Default),
    ("=", Operator::Assign),
];

/// `via` is the step that led to the file. Mistakes become [`StatementKind::Invalid`].
pub fn parse_buildfile(file: &Arc<SourceFile>, via: Via) -> Block {
    let mut cursor = Cursor::new(file, via);
    let mut block = Vec::new();
    cursor.skip_blank_lines();
    while cursor.peek().is_some() {
        block.push(cursor.statement());
        cursor.skip_blank_lines();
    }
    block
}

/// The test and its expected outcome in `if`, `elif!`, `ifn` and the like.
fn branch_test(keyword: &str, stem: &str) -> Option<(Test, bool)> {
    let suffix = keyword.strip_prefix(stem)?;
    let test = match suffix.strip_suffix('!').unwrap_or(suffix) {
        "" => Test::True,
        "n" => Test::Null,
        "e" => Test::Empty,
        _ => return None,
    };
    Some((test, !suffix.ends_with('!')))
}

impl<'a> Cursor<'a> {
    pub fn statement(&mut self) -> Statement {
        let start = self.at;
        let kind = self.nested(Self::statement_kind).unwrap_or_else(|error| {
            self.abandon_statement(start);
            StatementKind::Invalid(error)
        });
        let place = self.place_from(start);
        Statement { kind, place }
    }

    /// Skips a line that cannot be read with the block that belongs to it, so that the braces
    /// around it still match.
    fn abandon_statement(&mut self, start: usize) {
        let reached = std::mem::replace(&mut self.at, start);
        self.abandon_line();
        let mut depth = usize::from(self.eat_line("{"));
        while depth > 0 && self.peek().is_some() {
            if self.eat_line("{") {
                depth += 1;
            } else if self.eat_line("}") {
                depth -= 1;
            } else {
                self.skip_blank_lines();
                if !matches!(self.recipe_body(), Ok(true)) {
                    self.abandon_line();
                }
            }
        }
        if self.at < reached {
            self.at = reached;
            self.abandon_line();
        }
    }

    /// The first word of the next line, if it stands where a keyword would: `include = x` sets a
    /// variable.
    pub fn keyword(&mut self) -> Option<&'a str> {
        self.skip_blank_lines();
        let is_end = |c: char| !c.is_ascii_lowercase() && !"!?.".contains(c);
        let word = self.rest().split(is_end).next()?;
        self.at += word.len();
        let is_separated = matches!(self.peek(), None | Some(' ' | '\t' | '\n' | '('));
        self.skip_spaces();
        (is_separated && self.operator().is_none()).then_some(word)
    }

    fn eat_keyword(&mut self, wanted: &str) -> bool {
        let found = self.attempt(|cursor| cursor.keyword().filter(|word| *word == wanted));
        found.is_some()
    }

    pub fn operator(&mut self) -> Option<Operator> {
        let found = OPERATORS.iter().find(|(text, _)| self.eat(text));
        found.map(|(_, operator)| *operator)
    }

    fn statement_kind(&mut self) -> Result<StatementKind> {
        let start = self.at;
        let keyword = self.attempt(Self::keyword).unwrap_or("");
        if let Some(test) = branch_test(keyword, "if") {
            return self.if_chain(test);
        }
        if let Some((_, directive)) = DIRECTIVES.iter().find(|(name, _)| *name == keyword) {
            return Ok(StatementKind::Directive(*directive, self.value_line()?));
        }
        match keyword {
            "switch" => self.switch(),
            "for" => self.for_loop(),
            "import" | "import!" | "import?" => self.import(keyword == "import?", start),
            "config" => self.config(),
            "define" => self.define(),
            "assert" | "assert!" => self.assertion(keyword == "assert"),
            "while" | "while!" => {
                let condition = Condition {
                    test: Test::True,
                    expected: keyword == "while",
                    value: self.value_line()?,
                };
                Ok(StatementKind::While(condition, self.body()?))
            }
            "break" | "continue" if self.at_line_end() => {
                Ok(StatementKind::Jump(if keyword == "break" {
                    Jump::Break
                } else {
                    Jump::Continue
                }))
            }
            "recipe" => self.value_line().map(|_| StatementKind::RecipeBody),
            "run" | "dump" | "update" => {
                let feature = format!("the `{keyword}` directive");
                Err(unsupported(&feature, &self.place_from(start)))
            }
            "else" | "elif" | "elif!" | "case" | "default" => {
                let message = format!("this `{keyword}` belongs to no `if` or `switch`");
                Err(Diagnostic::error(message).at(&self.place_from(start)))
            }
            _ => {
                self.at = start;
                if self.recipe_body()? {
                    return Ok(StatementKind::RecipeBody);
                }
                self.assignment_or_declaration()
            }
        }
    }

    /// A block in braces, if one starts on the next line.
    pub fn block(&mut self) -> Result<Option<Block>> {
        if !self.eat_line("{") {
            return Ok(None);
        }
        let opening = self.place_from(self.at);
        let mut block = Vec::new();
        while !self.eat_line("}") {
            self.skip_blank_lines();
            if self.peek().is_none() {
                return Err(Diagnostic::error("this block is never closed").at(&opening));
            }
            block.push(self.statement());
        }
        Ok(Some(block))
    }

    /// A block, or the one statement on the next line.
    fn body(&mut self) -> Result<Block> {
        self.expect_line_end()?;
        if let Some(block) = self.block()? {
            return Ok(block);
        }
        self.skip_blank_lines();
        match self.peek() {
            None | Some('}') => Err(self.expected("a line or a block")),
            _ => Ok(vec![self.statement()]),
        }
    }

    fn if_chain(&mut self, first: (Test, bool)) -> Result<StatementKind> {
        let mut branches = Vec::new();
        let mut next = Some(first);
        while let Some((test, expected)) = next {
            let condition = Condition {
                test,
                expected,
                value: self.value_line()?,
            };
            branches.push((Some(condition), self.body()?));
            next = self.attempt(|cursor| branch_test(cursor.keyword()?, "elif"));
        }
        if self.eat_keyword("else") {
            branches.push((None, self.body()?));
        }
        Ok(StatementKind::If(branches))
    }

    fn switch(&mut self) -> Result<StatementKind> {
        let values = self.separated(",", |cursor| {
            let value = cursor.names(Mode::Case)?;
            let matcher = cursor
                .eat(":")
                .then(|| cursor.names(Mode::Case))
                .transpose()?;
            Ok(Subject { value, matcher })
        })?;
        if !self.eat_line("{") {
            return Err(self.expected("a block of cases on the next line"));
        }
        let mut cases = Vec::new();
        while !self.eat_line("}") {
            cases.push(self.case()?);
        }
        Ok(StatementKind::Switch(values, cases))
    }

    fn case(&mut self) -> Result<Case> {
        let alternatives = |cursor: &mut Self| cursor.separated("|", |c| c.names(Mode::Case));
        let mut lines = Vec::new();
        while self.eat_keyword("case") {
            lines.push(self.separated(",", alternatives)?);
        }
        if self.eat_keyword("default") {
            lines.push(Vec::new());
        }
        if lines.is_empty() {
            self.skip_blank_lines();
            return Err(self.expected("`case`, `default` or `}`"));
        }
        let end = self.at;
        let is_empty = self.eat_line("}");
        self.at = end;
        let body = if is_empty { Vec::new() } else { self.body()? };
        Ok(Case { lines, body })
    }

    fn for_loop(&mut self) -> Result<StatementKind> {
        let mut attributes = self.attributes()?;
        let variable = Vec::from_iter(self.next_item(Mode::Line)?);
        attributes.extend(self.attributes()?);
        self.expect(":")?;
        let list = self.value_line()?;
        Ok(StatementKind::For {
            attributes,
            variable,
            list,
            body: self.body()?,
        })
    }

    fn import(&mut self, is_optional: bool, start: usize) -> Result<StatementKind> {
        // They ask for metadata or choose a rule, and a library read from its source needs neither.
        self.attributes()?;
        let variable = self.items(Mode::Line)?;
        let Some(operator) = self.operator() else {
            return Err(unsupported("importing buildfiles", &self.place_from(start)));
        };
        Ok(StatementKind::Import {
            is_optional,
            assignment: self.assignment(Vec::new(), variable, operator)?,
        })
    }

    fn config(&mut self) -> Result<StatementKind> {
        let attributes = self.attributes()?;
        let variable = self.items(Mode::Line)?;
        let default = self.eat("?=").then(|| self.value_line()).transpose()?;
        self.expect_line_end()?;
        Ok(StatementKind::Config {
            attributes,
            variable,
            default,
        })
    }

    fn define(&mut self) -> Result<StatementKind> {
        self.attributes()?;
        let derived = self.items(Mode::Line)?;
        self.expect(":")?;
        let base = self.items(Mode::Line)?;
        self.expect_line_end()?;
        Ok(StatementKind::Define(derived, base))
    }

    fn assertion(&mut self, expected: bool) -> Result<StatementKind> {
        let start = self.at;
        let first = Vec::from_iter(self.next_item(Mode::Value)?);
        let condition = Condition {
            test: Test::True,
            expected,
            value: self.expression_from(start, super::ExpressionKind::Names(Vec::new(), first)),
        };
        Ok(StatementKind::Assert(condition, self.value_line()?))
    }

    pub fn assignment(
        &mut self,
        attributes: Attributes,
        variable: Vec<Item>,
        operator: Operator,
    ) -> Result<Assignment> {
        Ok(Assignment {
            attributes,
            variable,
            operator,
            value: self.value_line()?,
        })
    }
}

//! Lines and blocks.

use super::cursor::{Cursor, Via};
use super::words::Mode;
use super::{
    Assignment, Attributes, Block, Case, Condition, Declaration, Directive, Item, Operator,
    Statement, StatementKind, Test, unsupported,
};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result, SourceFile};

const DIRECTIVES: [(&str, Directive); 10] = [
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
    fn statement(&mut self) -> Statement {
        let start = self.at;
        let kind = self.nested(Self::statement_kind).unwrap_or_else(|error| {
            self.abandon_line();
            StatementKind::Invalid(error)
        });
        let place = self.place_from(start);
        Statement { kind, place }
    }

    /// The first word of the next line, if it stands where a keyword would: `include = x` sets a
    /// variable.
    fn keyword(&mut self) -> Option<&'a str> {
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

    fn operator(&mut self) -> Option<Operator> {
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
            "run" | "dump" | "while" | "update" | "config.environment" => {
                let feature = format!("the `{keyword}` directive");
                Err(unsupported(&feature, &self.place_from(start)))
            }
            "else" | "elif" | "elif!" | "case" | "default" => {
                let message = format!("this `{keyword}` belongs to no `if` or `switch`");
                Err(Diagnostic::error(message).at(&self.place_from(start)))
            }
            _ => {
                self.at = start;
                self.refuse_recipe(keyword)?;
                self.assignment_or_declaration()
            }
        }
    }

    /// Skips the recipe too, because it is written in another language.
    fn refuse_recipe(&mut self, keyword: &str) -> Result<()> {
        let braces = self.rest().bytes().take_while(|&byte| byte == b'{').count();
        let after = &self.rest()[braces..];
        let is_body = braces > 1 && after.starts_with([' ', '\n']);
        if !is_body && keyword != "recipe" && self.peek() != Some('%') {
            return Ok(());
        }
        let start = self.at;
        self.abandon_line();
        let error = unsupported("ad hoc recipes", &self.place_from(start));
        let closing = "}".repeat(braces);
        while is_body && self.eat("\n") && self.line().trim() != closing {
            self.at += self.line().len();
        }
        Err(error)
    }

    /// A block in braces, if one starts on the next line.
    fn block(&mut self) -> Result<Option<Block>> {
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
        let values = self.separated(",", |cursor| cursor.names(Mode::Case))?;
        if self.peek() == Some(':') {
            let place = self.place_from(self.at);
            return Err(unsupported("match functions in `switch`", &place));
        }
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
        let body = self.body()?;
        Ok(Case { lines, body })
    }

    fn for_loop(&mut self) -> Result<StatementKind> {
        self.attributes()?;
        let variable = self.items(Mode::Line)?;
        self.expect(":")?;
        let list = self.value_line()?;
        Ok(StatementKind::For(variable, list, self.body()?))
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

    fn assignment(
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

    fn assignment_or_declaration(&mut self) -> Result<StatementKind> {
        let mut chain = Vec::new();
        let (items, variables) = loop {
            let attributes = self.attributes()?;
            let start = self.at;
            let items = self.items(Mode::Line)?;
            if let Some(operator) = self.operator() {
                let kind = StatementKind::Assign(self.assignment(attributes, items, operator)?);
                if chain.is_empty() {
                    return Ok(kind);
                }
                let place = self.place_from(start);
                break (Vec::new(), Some(vec![Statement { kind, place }]));
            }
            if self.peek() == Some('<') {
                return Err(unsupported("ad hoc groups", &self.place_from(self.at)));
            }
            if items.is_empty() && !self.at_line_end() {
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
        Ok(StatementKind::Declare(Declaration {
            chain,
            ends_with_colon,
            variables,
        }))
    }
}

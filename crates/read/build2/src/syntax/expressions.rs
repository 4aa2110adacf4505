//! Values, and what stands in parentheses or after `$`.

use super::cursor::Cursor;
use super::words::Mode;
use super::{Expression, ExpressionKind, Infix};
use std::sync::Arc;
use xcpp_source::{Result, SourceFile};

/// From the loosest to the tightest. Within a level, longer spellings come first.
const PRECEDENCE: [&[(&str, Infix)]; 3] = [
    &[("||", Infix::Or)],
    &[("&&", Infix::And)],
    &[
        ("==", Infix::Equal),
        ("!=", Infix::NotEqual),
        ("<=", Infix::LessOrEqual),
        (">=", Infix::GreaterOrEqual),
        ("<", Infix::Less),
        (">", Infix::Greater),
    ],
];

/// Reads a whole text as the right side of an assignment.
pub fn parse_value(file: &Arc<SourceFile>) -> Result<Expression> {
    let mut cursor = Cursor::new(file, None);
    let value = cursor.value_line()?;
    cursor.skip_blank_lines();
    cursor.expect_line_end()?;
    Ok(value)
}

impl Cursor<'_> {
    pub fn expression_from(&self, start: usize, kind: ExpressionKind) -> Expression {
        let place = self.place_from(start);
        Expression { kind, place }
    }

    pub fn names(&mut self, mode: Mode) -> Result<Expression> {
        self.skip_spaces();
        let start = self.at;
        let names = ExpressionKind::Names(self.attributes()?, self.items(mode)?);
        Ok(self.expression_from(start, names))
    }

    /// A value that runs to the end of the line.
    pub fn value_line(&mut self) -> Result<Expression> {
        let value = self.names(Mode::Value)?;
        self.expect_line_end()?;
        Ok(value)
    }

    /// One or more of something, with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        parse: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut list = vec![parse(self)?];
        while self.eat(separator) {
            list.push(parse(self)?);
        }
        Ok(list)
    }

    /// `(...)`, `$name`, `$name(...)` or `$(...)`.
    pub fn expansion(&mut self) -> Result<Expression> {
        let start = self.at;
        let kind = self.nested(|cursor| {
            let kind = if cursor.eat("(") {
                cursor.choice()?.kind
            } else if cursor.eat("$(") {
                cursor.lookup()?
            } else {
                cursor.bump();
                let name = cursor.variable_name()?;
                if !cursor.eat("(") {
                    return Ok(ExpressionKind::Variable(name));
                }
                ExpressionKind::Call(name, cursor.separated(",", Self::choice)?)
            };
            cursor.expect(")")?;
            Ok(kind)
        })?;
        Ok(self.expression_from(start, kind))
    }

    /// A dot belongs to the name only if a letter or `_` follows it.
    fn variable_name(&mut self) -> Result<String> {
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let rest = self.rest().as_bytes();
        let in_name = |&at: &usize| match rest[at] {
            b'.' => {
                at > 0
                    && rest
                        .get(at + 1)
                        .is_some_and(|next| is_letter(next) && !next.is_ascii_digit())
            }
            byte => is_letter(&byte),
        };
        let name = &self.rest()[..(0..rest.len()).take_while(in_name).count()];
        if name.is_empty() {
            let error = self.expected("the name of a variable after `$`");
            return Err(error.help("write `\\$` for a dollar sign"));
        }
        self.at += name.len();
        Ok(name.to_owned())
    }

    fn lookup(&mut self) -> Result<ExpressionKind> {
        let first = self.items(Mode::Eval)?;
        let (target, variable) = match self.eat(":") {
            true => (Some(first), self.items(Mode::Eval)?),
            false => (None, first),
        };
        Ok(ExpressionKind::Lookup { target, variable })
    }

    fn choice(&mut self) -> Result<Expression> {
        let start = self.at;
        let condition = self.chain(0)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let then = self.nested(Self::choice)?;
        self.expect(":")?;
        let otherwise = self.nested(Self::choice)?;
        let parts = Box::new([condition, then, otherwise]);
        Ok(self.expression_from(start, ExpressionKind::Choice(parts)))
    }

    fn chain(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = PRECEDENCE.get(level) else {
            return self.operand();
        };
        let start = self.at;
        let first = self.chain(level + 1)?;
        let mut rest = Vec::new();
        while let Some((_, infix)) = operators.iter().find(|(text, _)| self.eat(text)) {
            rest.push((*infix, self.chain(level + 1)?));
        }
        Ok(match rest.is_empty() {
            true => first,
            false => self.expression_from(start, ExpressionKind::Chain(Box::new(first), rest)),
        })
    }

    fn operand(&mut self) -> Result<Expression> {
        self.skip_spaces();
        let start = self.at;
        if self.rest().starts_with("!=") || !self.eat("!") {
            return self.names(Mode::Eval);
        }
        let operand = Box::new(self.nested(Self::operand)?);
        Ok(self.expression_from(start, ExpressionKind::Not(operand)))
    }
}

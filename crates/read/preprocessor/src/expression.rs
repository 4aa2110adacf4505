//! Parses and evaluates expressions, after their macros have been expanded.

use crate::cursor::Cursor;
use crate::lexer::{self, Bracket, Kind};
use crate::limits::{self, MAX_DEPTH};
use crate::literal;
use crate::operator::{Function, Operator, apply_unary};
use crate::text::Span;
use crate::value::{Value, overflow};
use xcpp_source::{Diagnostic, Result};

/// Words an error about a name that is neither a macro nor part of the expression language.
pub type UnknownName<'a> = &'a dyn Fn(Span) -> Diagnostic;

pub fn evaluate(cursor: Cursor, unknown_name: UnknownName) -> Result<Value> {
    let mut parser = Parser {
        cursor,
        unknown_name,
        is_needed: true,
        depth: 0,
    };
    let value = parser.conditional()?;
    if parser.cursor.is_finished() {
        Ok(value)
    } else {
        Err(parser.cursor.expected("an operator"))
    }
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    unknown_name: UnknownName<'a>,
    /// False inside an operand that is only parsed. Its value is then arbitrary.
    is_needed: bool,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn nested(
        &mut self,
        is_needed: bool,
        parse: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        if self.depth == MAX_DEPTH {
            let error = limits::exceeded(format!("{MAX_DEPTH} nested levels in an expression"));
            return Err(error.at(&self.cursor.take(0).place()));
        }
        let was_needed = self.is_needed;
        self.is_needed &= is_needed;
        self.depth += 1;
        let value = parse(self);
        self.depth -= 1;
        self.is_needed = was_needed;
        value
    }

    fn compute(&self, at: Span, operation: impl FnOnce() -> Result<Value>) -> Result<Value> {
        if !self.is_needed {
            return Ok(Value::Bool(false));
        }
        operation().map_err(|error| error.at(&at.place()))
    }

    fn conditional(&mut self) -> Result<Value> {
        let condition = self.binary(0)?;
        self.cursor.skip_trivia();
        if self.cursor.rest.as_str().starts_with('?') {
            self.choice(condition)
        } else {
            Ok(condition)
        }
    }

    fn choice(&mut self, condition: Value) -> Result<Value> {
        let mark = self.cursor.take(1);
        let truth = self.compute(mark, || condition.to_bool().map(Value::Bool))?;
        let truth = truth == Value::Bool(true);
        let first = self.nested(truth, Self::conditional)?;
        self.cursor.expect(":")?;
        let second = self.nested(!truth, Self::conditional)?;
        Ok(if truth { first } else { second })
    }

    /// Operands joined by operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Result<Value> {
        let mut left = self.unary()?;
        while let Some((operator, at)) = self.operator_above(floor) {
            left = self.operation(left, operator, at)?;
        }
        Ok(left)
    }

    fn operator_above(&mut self, floor: u8) -> Option<(Operator, Span<'a>)> {
        self.cursor.skip_trivia();
        let (operator, length) = Operator::at_start_of(self.cursor.rest.as_str())?;
        (operator.precedence() > floor).then(|| (operator, self.cursor.take(length)))
    }

    fn operation(&mut self, left: Value, operator: Operator, at: Span) -> Result<Value> {
        let is_decided = operator.is_decided_by(&left);
        let right = self.nested(!is_decided, |parser| parser.binary(operator.precedence()))?;
        if is_decided {
            return Ok(left);
        }
        self.compute(at, || operator.apply(left, right))
    }

    fn unary(&mut self) -> Result<Value> {
        let kind = self.cursor.skip_trivia().map(|token| token.kind);
        match (kind, self.cursor.rest.as_str().as_bytes()) {
            // The sign is read with the digits, because the least `int` has no positive twin.
            (_, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] | [b'-', b'1'..=b'9', ..]) => {
                self.number()
            }
            (_, [b'!' | b'~' | b'-' | b'+', ..]) => self.signed(),
            (Some(Kind::Open(Bracket::Round)), _) => self.parenthesized(),
            (Some(Kind::Identifier), _) => self.named(),
            _ => self.string(),
        }
    }

    fn signed(&mut self) -> Result<Value> {
        let sign = self.cursor.take(1);
        let operand = self.nested(true, Self::unary)?;
        self.compute(sign, || apply_unary(sign.as_str(), operand))
    }

    fn parenthesized(&mut self) -> Result<Value> {
        self.cursor.expect("(")?;
        let value = self.nested(true, Self::conditional)?;
        self.cursor.expect(")")?;
        Ok(value)
    }

    fn named(&mut self) -> Result<Value> {
        let name = self.cursor.identifier("a value")?;
        if let Ok(truth) = name.as_str().parse() {
            return Ok(Value::Bool(truth));
        }
        let function = Function::named(name.as_str()).ok_or_else(|| (self.unknown_name)(name))?;
        let argument = self.parenthesized()?;
        self.compute(name, || function.apply(argument))
    }

    fn string(&mut self) -> Result<Value> {
        let content = literal::content(self.cursor.literal("a value")?.as_str());
        let unescape = if self.cursor.dialect == lexer::Dialect::Source {
            literal::unescape_source
        } else {
            literal::unescape
        };
        Ok(Value::String(unescape(content).into_owned()))
    }

    fn number(&mut self) -> Result<Value> {
        let span = self.cursor.take(number_length(self.cursor.rest.as_str()));
        match parse_number(span.as_str()) {
            Some(value) => self.compute(span, || value),
            None => Err(span.error(format!("`{}` is not a number", span.as_str()))),
        }
    }
}

fn hex_digits(number: &str) -> Option<&str> {
    number.strip_prefix("0x").or(number.strip_prefix("0X"))
}

fn number_length(text: &str) -> usize {
    let is_decimal = hex_digits(text).is_none();
    let pairs = text.as_bytes().windows(2);
    let rest = pairs.take_while(|pair| match **pair {
        [b'e' | b'E', b'+' | b'-'] => is_decimal,
        _ => lexer::is_word_byte(pair[1]) || pair[1] == b'.',
    });
    1 + rest.count()
}

/// `None` if the text is malformed, and an error if it is out of range.
fn parse_number(text: &str) -> Option<Result<Value>> {
    let all = |digits: &str, radix| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    if let Some(digits) = hex_digits(text).filter(|digits| all(digits, 16)) {
        let pattern = u32::from_str_radix(digits, 16).map_err(|_| overflow());
        Some(pattern.map(|bits| Value::Int(bits as i32)))
    } else if all(text.trim_start_matches('-'), 10) {
        Some(text.parse().map(Value::Int).map_err(|_| overflow()))
    } else {
        text.parse().ok().map(Value::double)
    }
}

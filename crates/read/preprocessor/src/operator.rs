//! What the operators and functions of expressions compute.

use crate::value::{Type, Value, overflow};
use std::cmp::Ordering;
use xcpp_source::{Diagnostic, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Power,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

use Operator::*;

/// Longer spellings come first, so that the first match is the right one.
const SPELLINGS: [(&str, Operator); 19] = [
    ("^^", Power),
    ("<<", ShiftLeft),
    (">>", ShiftRight),
    ("<=", LessOrEqual),
    (">=", GreaterOrEqual),
    ("==", Equal),
    ("!=", NotEqual),
    ("&&", And),
    ("||", Or),
    ("*", Multiply),
    ("/", Divide),
    ("%", Remainder),
    ("+", Add),
    ("-", Subtract),
    ("<", Less),
    (">", Greater),
    ("&", BitAnd),
    ("^", BitXor),
    ("|", BitOr),
];

impl Operator {
    /// The binary operator that `text` starts with, and the length of its spelling.
    pub fn at_start_of(text: &str) -> Option<(Self, usize)> {
        let first = *text.as_bytes().first()?;
        let mut candidates = SPELLINGS.iter().filter(|(s, _)| s.as_bytes()[0] == first);
        let (spelling, operator) = candidates.find(|(spelling, _)| text.starts_with(spelling))?;
        Some((*operator, spelling.len()))
    }

    /// Higher binds tighter.
    pub fn precedence(self) -> u8 {
        match self {
            Or => 1,
            And => 2,
            BitOr => 3,
            BitXor => 4,
            BitAnd => 5,
            Equal | NotEqual => 6,
            Less | LessOrEqual | Greater | GreaterOrEqual => 7,
            ShiftLeft | ShiftRight => 8,
            Add | Subtract => 9,
            Multiply | Divide | Remainder => 10,
            Power => 11,
        }
    }

    pub fn is_comparison(self) -> bool {
        self.compare(Ordering::Equal).is_some()
    }

    /// Whether `left` is the result whatever the right operand is.
    pub fn is_decided_by(self, left: &Value) -> bool {
        matches!(
            (self, left),
            (And, Value::Bool(false)) | (Or, Value::Bool(true))
        )
    }

    pub fn apply(self, left: Value, right: Value) -> Result<Value> {
        let is_text = |value: &Value| matches!(value.kind(), Type::Char | Type::String);
        if is_text(&left) && is_text(&right) && (self == Add || self.is_comparison()) {
            let (left, right) = (left.into_string()?, right.into_string()?);
            return Ok(
                (self.compare(left.cmp(&right))).unwrap_or_else(|| Value::String(left + &right))
            );
        }
        let result = match (&left, &right) {
            (&Value::Bool(a), &Value::Bool(b)) => self.on_bools(a, b).map(Ok),
            (&Value::Int(a), &Value::Int(b)) => self.on_ints(a.into(), b.into()),
            _ => (left.to_number().zip(right.to_number())).and_then(|(a, b)| self.on_doubles(a, b)),
        };
        result.unwrap_or_else(|| {
            let found = SPELLINGS.iter().find(|(_, operator)| *operator == self);
            let spelling = found.map_or("", |(spelling, _)| spelling);
            let (left, right) = (left.described(), right.described());
            let message = format!("`{spelling}` cannot be applied to {left} and {right}");
            Err(Diagnostic::error(message))
        })
    }

    fn compare(self, order: Ordering) -> Option<Value> {
        Some(Value::Bool(match self {
            Less => order.is_lt(),
            LessOrEqual => order.is_le(),
            Greater => order.is_gt(),
            GreaterOrEqual => order.is_ge(),
            Equal => order.is_eq(),
            NotEqual => order.is_ne(),
            _ => return None,
        }))
    }

    fn on_bools(self, a: bool, b: bool) -> Option<Value> {
        match self {
            And => Some(Value::Bool(a && b)),
            Or => Some(Value::Bool(a || b)),
            Equal | NotEqual => self.compare(a.cmp(&b)),
            _ => None,
        }
    }

    /// The operands are widened, so that only a power can overflow before the result is checked.
    fn on_ints(self, a: i64, b: i64) -> Option<Result<Value>> {
        let refuse = |message: String| Some(Err(Diagnostic::error(message)));
        Some(Value::int(match self {
            Divide | Remainder if b == 0 => return Some(Err(division_by_zero())),
            ShiftLeft | ShiftRight if !(0..32).contains(&b) => {
                return refuse(format!("the shift count {b} is not between 0 and 31"));
            }
            Power if b < 0 => return refuse(format!("the integer exponent {b} is negative")),
            Power => match a.checked_pow(b as u32) {
                Some(power) => power,
                None => return Some(Err(overflow())),
            },
            Multiply => a * b,
            Divide => a / b,
            Remainder => a % b,
            Add => a + b,
            Subtract => a - b,
            ShiftLeft => a << b,
            ShiftRight => a >> b,
            BitAnd => a & b,
            BitXor => a ^ b,
            BitOr => a | b,
            _ => return self.compare(a.cmp(&b)).map(Ok),
        }))
    }

    fn on_doubles(self, a: f64, b: f64) -> Option<Result<Value>> {
        Some(Value::double(match self {
            Divide if b == 0.0 => return Some(Err(division_by_zero())),
            Power => a.powf(b),
            Multiply => a * b,
            Divide => a / b,
            Add => a + b,
            Subtract => a - b,
            _ => return self.compare(a.partial_cmp(&b)?).map(Ok),
        }))
    }
}

fn division_by_zero() -> Diagnostic {
    Diagnostic::error("division by zero")
}

pub fn apply_unary(sign: &str, operand: Value) -> Result<Value> {
    match (sign, &operand) {
        ("!", &Value::Bool(truth)) => Ok(Value::Bool(!truth)),
        ("~", &Value::Int(number)) => Ok(Value::Int(!number)),
        ("-", &Value::Int(number)) => Value::int(-i64::from(number)),
        ("-", &Value::Double(number)) => Ok(Value::Double(-number)),
        ("+", Value::Int(_) | Value::Double(_)) => Ok(operand),
        _ => {
            let message = format!("`{sign}` cannot be applied to {}", operand.described());
            Err(Diagnostic::error(message))
        }
    }
}

#[derive(Clone, Copy)]
pub enum Function {
    Cast(Type),
    Logarithm,
    Real(fn(f64) -> f64),
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "sin" => Self::Real(f64::sin),
            "cos" => Self::Real(f64::cos),
            "tan" => Self::Real(f64::tan),
            "exp" => Self::Real(f64::exp),
            "log" => Self::Logarithm,
            _ => Self::Cast(Type::named(name)?),
        })
    }

    pub fn apply(self, argument: Value) -> Result<Value> {
        match (self, argument.to_number()) {
            (Self::Cast(wanted), _) => argument.cast(wanted),
            (_, None) => Err(argument.is_no(Type::Double)),
            (Self::Real(function), Some(number)) => Value::double(function(number)),
            (Self::Logarithm, Some(number)) if number > 0.0 => Value::double(number.ln()),
            (Self::Logarithm, Some(_)) => Err(Diagnostic::error("`log` needs a positive argument")),
        }
    }
}

//! The values of expressions, their conversions, and how they are emitted.

use crate::literal;
use serde::{Deserialize, Serialize};
use std::fmt;
use xcpp_source::{Diagnostic, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Type {
    Bool,
    Int,
    Double,
    Char,
    String,
}

impl Type {
    pub const NAMES: [&str; 5] = ["bool", "int", "double", "char", "string"];
    const ALL: [Self; 5] = [
        Self::Bool,
        Self::Int,
        Self::Double,
        Self::Char,
        Self::String,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i32),
    /// Finite.
    Double(f64),
    Char(char),
    String(String),
}

impl Value {
    pub fn int(number: i64) -> Result<Self> {
        i32::try_from(number).map(Self::Int).map_err(|_| overflow())
    }

    pub fn double(number: f64) -> Result<Self> {
        if !number.is_finite() {
            return Err(Diagnostic::error("the result is not a finite number"));
        }
        Ok(Self::Double(number))
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Bool(_) => Type::Bool,
            Self::Int(_) => Type::Int,
            Self::Double(_) => Type::Double,
            Self::Char(_) => Type::Char,
            Self::String(_) => Type::String,
        }
    }

    pub fn to_bool(&self) -> Result<bool> {
        match self {
            Self::Bool(truth) => Ok(*truth),
            Self::Int(_) => Err(self.is_no(Type::Bool).help("compare it, as in `n != 0`")),
            _ => Err(self.is_no(Type::Bool)),
        }
    }

    pub fn to_number(&self) -> Option<f64> {
        match *self {
            Self::Int(number) => Some(number.into()),
            Self::Double(number) => Some(number),
            _ => None,
        }
    }

    pub fn into_string(self) -> Result<String> {
        match self {
            Self::String(text) => Ok(text),
            Self::Char(character) => Ok(character.into()),
            _ => Err(self.is_no(Type::String)),
        }
    }

    /// The conversions that happen by themselves.
    pub fn convert(self, wanted: Type) -> Result<Self> {
        match (&self, wanted) {
            _ if self.kind() == wanted => Ok(self),
            (_, Type::Bool) => self.to_bool().map(Self::Bool),
            (_, Type::String) => self.into_string().map(Self::String),
            (&Self::Int(number), Type::Double) => Ok(Self::Double(number.into())),
            (Self::String(text), Type::Char) => {
                text.parse().map(Self::Char).map_err(|_| self.is_no(wanted))
            }
            _ => Err(self.is_no(wanted)),
        }
    }

    /// The conversions that are written as calls.
    pub fn cast(self, wanted: Type) -> Result<Self> {
        match (&self, wanted) {
            (_, Type::String) => Ok(Self::String(self.to_string())),
            (&Self::Double(number), Type::Int) => Self::int(number as i64),
            (&Self::Bool(truth), Type::Int) => Ok(Self::Int(truth.into())),
            (&Self::Char(character), Type::Int) => Ok(Self::Int(
                crate::translation::encoding::byte_of(character)
                    .map_or(character as i32, i32::from),
            )),
            (&Self::Int(number), Type::Bool) => Ok(Self::Bool(number != 0)),
            (&Self::Int(number), Type::Char) => {
                let character = char::from_u32(number as u32).map(Self::Char);
                character.ok_or_else(|| self.is_no(wanted))
            }
            _ => self.convert(wanted),
        }
    }

    pub fn is_no(&self, wanted: Type) -> Diagnostic {
        let (wanted, found) = (wanted.name(), self.described());
        Diagnostic::error(format!(
            "expected a value of type `{wanted}`, found {found}"
        ))
    }

    /// Such as "the int `3`".
    pub fn described(&self) -> String {
        const SHOWN_CHARACTERS: usize = 60;
        let shown = match self {
            Self::String(text) => {
                literal::quote(&text.chars().take(SHOWN_CHARACTERS).collect::<String>())
            }
            _ => self.to_string(),
        };
        format!("the {} `{shown}`", self.kind().name())
    }
}

pub fn overflow() -> Diagnostic {
    Diagnostic::error("overflow: the value does not fit in a 32-bit `int`")
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(truth) => truth.fmt(f),
            Self::Int(number) => number.fmt(f),
            Self::Double(number) => f.write_str(&general_format(*number)),
            Self::Char(character) => character.fmt(f),
            Self::String(text) => text.fmt(f),
        }
    }
}

/// C's `%.17g`.
fn general_format(number: f64) -> String {
    const DIGITS: i32 = 17;
    let without_zeros = |digits: &str| match digits.contains('.') {
        true => digits
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned(),
        false => digits.to_owned(),
    };
    let scientific = format!("{number:.*e}", DIGITS as usize - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if (-4..DIGITS).contains(&exponent) {
        without_zeros(&format!("{number:.*}", (DIGITS - 1 - exponent) as usize))
    } else {
        format!("{}e{exponent:+03}", without_zeros(mantissa))
    }
}

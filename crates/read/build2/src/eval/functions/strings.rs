//! Functions of strings and numbers.

use super::{Call, Flags};
use crate::value::{MAX_TEXT, Value, ValueType, too_large};
use std::cmp::Ordering;
use xcpp_source::Result;

pub const COMPARISONS: &str = "icase contains contains_once starts_with ends_with";

fn folded(text: &str, flags: &Flags) -> String {
    if flags.has("icase") {
        text.to_ascii_lowercase()
    } else {
        text.to_owned()
    }
}

/// As `$string.compare()`: with a flag that asks for a part, `Equal` means that it is there.
pub fn compare(text: &str, other: &str, flags: &Flags) -> Ordering {
    let (text, other) = (folded(text, flags), folded(other, flags));
    let tests = [
        ("contains", text.contains(&other)),
        (
            "contains_once",
            text.contains(&other) && text.find(&other) == text.rfind(&other),
        ),
        ("starts_with", text.starts_with(&other)),
        ("ends_with", text.ends_with(&other)),
    ];
    let asked = tests
        .iter()
        .filter(|(flag, _)| flags.has(flag))
        .map(|(_, holds)| *holds)
        .reduce(|a, b| a && b);
    asked.map_or(text.cmp(&other), |holds| {
        if holds {
            Ordering::Equal
        } else {
            Ordering::Greater
        }
    })
}

fn part(call: &Call) -> Result<String> {
    Some(call.text(1)?)
        .filter(|part| !part.is_empty())
        .ok_or_else(|| call.error("the second argument is empty".into()))
}

fn replace(call: &Call) -> Result<String> {
    let (mut text, from, to) = (call.text(0)?, part(call)?, call.text(2)?);
    let flags = call.flags(3, "icase first_only last_only")?;
    let (haystack, needle) = (folded(&text, &flags), folded(&from, &flags));
    let (first, last) = (haystack.find(&needle), haystack.rfind(&needle));
    let starts = match (flags.has("first_only"), flags.has("last_only")) {
        (true, true) => Vec::from_iter(first.filter(|_| first == last)),
        (true, false) => Vec::from_iter(first),
        (false, true) => Vec::from_iter(last),
        (false, false) => haystack.match_indices(&needle).map(|(at, _)| at).collect(),
    };
    if starts.len().saturating_mul(to.len()) > MAX_TEXT {
        return Err(too_large(call.place));
    }
    let mut pieces = Vec::new();
    for start in starts.into_iter().rev() {
        pieces.extend([text.split_off(start + from.len()), to.clone()]);
        text.truncate(start);
    }
    Ok(text + &pieces.into_iter().rev().collect::<String>())
}

fn number_as_text(call: &Call) -> Result<String> {
    let number = call.arguments[0].to_integer(call.place)?;
    let (sign, size) = (if number < 0 { "-" } else { "" }, number.unsigned_abs());
    let width = call
        .optional(2, Value::to_integer)?
        .unwrap_or(0)
        .clamp(0, 4096) as usize;
    match call.optional(1, Value::to_integer)?.unwrap_or(10) {
        10 => Ok(format!("{sign}{size:0width$}")),
        16 => Ok(format!("{sign}0x{size:0width$x}")),
        base => Err(call.error(format!("the base is 10 or 16, not {base}"))),
    }
}

fn sequence(call: &Call) -> Result<Value> {
    let [begin, end] = [0, 1].map(|position| call.arguments[position].to_integer(call.place));
    let step = usize::try_from(call.optional(2, Value::to_integer)?.unwrap_or(1))
        .ok()
        .filter(|step| *step > 0);
    let numbers =
        (begin?..end?).step_by(step.ok_or_else(|| call.error("the step must be positive".into()))?);
    if numbers.size_hint().0 > MAX_TEXT / 8 {
        return Err(too_large(call.place));
    }
    Ok(Value::list_of(
        ValueType::Integer,
        numbers.map(|number| Value::string(number, call.place)),
    ))
}

fn quoted(word: String, escapes: bool) -> String {
    let mark = if escapes { "\\" } else { "" };
    if !word.is_empty()
        && !word.contains(|c: char| c.is_whitespace() || "{}[]$()#%@*?\\\"'".contains(c))
    {
        word
    } else if !word.contains('\'') {
        format!("{mark}'{word}{mark}'")
    } else {
        let escaped = word
            .chars()
            .flat_map(|c| "\\$(\"".contains(c).then_some('\\').into_iter().chain([c]));
        format!("{mark}\"{}{mark}\"", String::from_iter(escaped))
    }
}

pub fn apply(call: &Call) -> Result<Option<Value>> {
    let first = &call.arguments[0];
    // A result has no type if the argument had none, which matters to `+=`.
    let same = if first.value_type == ValueType::Untyped {
        ValueType::Untyped
    } else {
        ValueType::String
    };
    let string = |text: String| Value::string(text, call.place);
    Ok(Some(match call.name {
        "ucase" => call.each(same, |one| Ok(one.to_text().to_ascii_uppercase()))?,
        "lcase" => call.each(same, |one| Ok(one.to_text().to_ascii_lowercase()))?,
        "trim" => call.each(same, |one| Ok(one.to_text().trim().into()))?,
        "icasecmp" => call.truth(call.text(0)?.eq_ignore_ascii_case(&call.text(1)?)),
        "contains" | "starts_with" | "ends_with" => {
            let mut flags = call.flags(
                2,
                if call.name == "contains" {
                    "icase once"
                } else {
                    "icase"
                },
            )?;
            flags.0.push(
                if flags.has("once") {
                    "contains_once"
                } else {
                    call.name
                }
                .to_owned(),
            );
            call.truth(compare(&call.text(0)?, &part(call)?, &flags).is_eq())
        }
        "compare" => Value::typed(
            ValueType::Integer,
            compare(&call.text(0)?, &call.text(1)?, &call.flags(2, COMPARISONS)?) as i8,
            call.place,
        ),
        "replace" => Value::typed(same, replace(call)?, call.place),
        "concat" => string(call.text(0)? + &call.text(1)?),
        "variable" => string(crate::eval::as_variable(&call.text(0)?)),
        "string" if call.arguments.len() > 1 => string(number_as_text(call)?),
        "string" if first.names.len() > 1 && first.value_type != ValueType::Untyped => {
            call.each(ValueType::String, |one| Ok(one.to_text()))?
        }
        "string" => first.clone().converted(ValueType::String, call.place)?,
        "integer_sequence" => sequence(call)?,
        "quote" => {
            let escapes = call.optional(1, Value::to_bool)?.unwrap_or(false);
            let words = first.names.iter().map(|name| {
                if name.target_type.is_some() || name.second.is_some() {
                    name.to_string()
                } else {
                    quoted(name.path(), escapes)
                }
            });
            string(Vec::from_iter(words).join(" "))
        }
        _ => return Ok(None),
    }))
}

//! Functions of any value, and of lists.

use super::Call;
use super::strings::{COMPARISONS, compare};
use crate::value::{Name, Value, ValueType};
use xcpp_source::Result;

fn type_name(value: &Value) -> &'static str {
    match value.value_type {
        ValueType::Untyped => "",
        ValueType::Bool => "bool",
        ValueType::Integer if value.to_text().starts_with('-') => "int64",
        ValueType::Integer => "uint64",
        ValueType::String => "string",
        ValueType::Path => "path",
        ValueType::Directory => "dir_path",
        ValueType::Strings => "strings",
        ValueType::Integers => "uint64s",
        ValueType::Paths => "paths",
        ValueType::Directories => "dir_paths",
        ValueType::Set => "string_set",
        ValueType::Map => "string_map",
    }
}

fn halves(call: &Call) -> Result<Value> {
    let keeps_others = call.optional(1, Value::to_bool)?.unwrap_or(false);
    let half = |name: &Name| match &name.second {
        Some(second) if call.name == "second" => Some((**second).clone()),
        Some(_) => Some(Name {
            second: None,
            ..name.clone()
        }),
        None => keeps_others.then(|| name.clone()),
    };
    let names = &call.arguments[0].names;
    let halves = Vec::from_iter(names.iter().filter_map(half));
    Ok(if halves.is_empty() && names.len() <= 1 {
        Value::null()
    } else {
        halves.into()
    })
}

fn sorted(call: &Call) -> Result<Value> {
    let (mut list, flags) = (call.arguments[0].clone(), call.flags(1, "icase dedup")?);
    let is_numeric = list.value_type == ValueType::Integers;
    let key = |name: &Name| {
        let text = name.to_string();
        (
            text.parse::<i128>().ok().filter(|_| is_numeric),
            if flags.has("icase") {
                text.to_ascii_lowercase()
            } else {
                text
            },
        )
    };
    list.names.sort_by_cached_key(key);
    if flags.has("dedup") {
        list.names.dedup_by_key(|name| key(name));
    }
    Ok(list)
}

/// Whether each element is the second argument.
fn hits(call: &Call) -> Result<Vec<bool>> {
    let (list, flags) = (&call.arguments[0], call.flags(2, COMPARISONS)?);
    let wanted = call.arguments[1]
        .clone()
        .converted(list.value_type.element().unwrap_or_default(), call.place)?
        .to_text();
    Ok(list
        .elements()
        .map(|one| compare(&one.to_text(), &wanted, &flags).is_eq())
        .collect())
}

pub fn apply(call: &Call) -> Result<Option<Value>> {
    let list = &call.arguments[0];
    let count = |number: usize| Value::integer(number as u64, call.place);
    let end = |found: Option<Value>| found.ok_or_else(|| call.error("the list is empty".into()));
    Ok(Some(match call.name {
        "null" => call.truth(list.is_null),
        "empty" => call.truth(list.is_empty()),
        "type" => Value::string(type_name(list), call.place),
        "first" | "second" => halves(call)?,
        "size" if list.value_type == ValueType::String || list.value_type.is_path() => {
            count(list.to_text().len())
        }
        "size" => count(list.names.len()),
        "front" => end(list.elements().next())?,
        "back" => end(list.elements().next_back())?,
        "keys" => Value::list_of(
            ValueType::String,
            list.names
                .iter()
                .map(|pair| Value::string(pair.path(), &pair.place)),
        ),
        "sort" => sorted(call)?,
        "find" => call.truth(hits(call)?.contains(&true)),
        "find_index" => count(hits(call)?.iter().take_while(|hit| !**hit).count()),
        "filter" | "filter_out" => {
            let kept = list
                .elements()
                .zip(hits(call)?)
                .filter(|(_, hit)| *hit == (call.name == "filter"));
            Value::list_of(list.value_type, kept.map(|(one, _)| one))
        }
        _ => return Ok(None),
    }))
}

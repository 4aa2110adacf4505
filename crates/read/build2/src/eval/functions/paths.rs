//! Functions that compute with paths, and never look at the disk.

use super::Call;
use crate::file_name::{has_extension, split_leaf};
use crate::pattern::{PathPattern, Wildcard};
use crate::value::{Value, ValueType, with_final_slash};
use xcpp_source::Result;
use xcpp_tree::paths::is_absolute;

/// With the final slash of a directory.
fn spelling(path: &Value) -> String {
    path.names.iter().map(|name| name.path()).collect()
}

/// An absolute path starts with an empty one.
fn components(path: &str) -> Vec<&str> {
    let parts = path.split('/').enumerate();
    parts
        .filter(|(at, part)| !part.is_empty() || (*at == 0 && !path.is_empty()))
        .map(|(_, part)| part)
        .collect()
}

/// The path of these components, which is a directory if `like` is.
fn joined(components: &[&str], like: &str) -> String {
    match components {
        [""] => "/".to_owned(),
        _ if like.ends_with('/') => with_final_slash(&components.join("/")),
        _ => components.join("/"),
    }
}

/// `None` if it leads above the root.
fn normalized(path: &str) -> Option<String> {
    let mut kept = Vec::new();
    for component in components(path) {
        match (component, kept.last().copied()) {
            (".", _) => {}
            ("..", Some("")) => return None,
            ("..", Some(last)) if last != ".." => _ = kept.pop(),
            _ => kept.push(component),
        }
    }
    let is_directory = matches!(components(path).last(), Some(&("." | "..")));
    Some(if kept.is_empty() && !path.is_empty() {
        if path.ends_with('/') { "./" } else { "." }.to_owned()
    } else {
        joined(&kept, if is_directory { "/" } else { path })
    })
}

fn relative(path: &str, start: &str) -> Option<String> {
    let (own, other) = (components(path), components(start));
    let shared = own.iter().zip(&other).take_while(|(a, b)| a == b).count();
    (is_absolute(path) == is_absolute(start)).then(|| {
        joined(
            &[&vec![".."; other.len() - shared], &own[shared..]].concat(),
            path,
        )
    })
}

/// The path without its extension, and that.
fn split_extension(path: &str) -> (String, &str) {
    let bare = path.trim_end_matches('/');
    match bare
        .rsplit_once('.')
        .filter(|(_, end)| has_extension(split_leaf(bare).1) && !end.is_empty())
    {
        Some((base, extension)) => ([base, &path[bare.len()..]].concat(), extension),
        None => (path.to_owned(), ""),
    }
}

fn matches(call: &Call) -> bool {
    let [entry, pattern] = [0, 1].map(|position| spelling(&call.arguments[position]));

    let start = call.arguments.get(2).map(spelling);
    if start.is_none() && !entry.contains('/') && !pattern.contains('/') {
        return Wildcard::new(&pattern).matches(&entry);
    }
    let start = start.unwrap_or_default();
    let [whole_entry, whole_pattern] = [&entry, &pattern].map(|path| {
        if is_absolute(path) {
            path.clone()
        } else {
            with_final_slash(&start) + path
        }
    });
    let (entry, pattern) = if is_absolute(&entry) == is_absolute(&pattern) {
        (entry, pattern)
    } else {
        (whole_entry, whole_pattern)
    };
    PathPattern::new(&pattern).matches(&entry, components(&start).last().unwrap_or(&""))
}

pub fn apply(call: &Call) -> Result<Option<Value>> {
    let given = call.arguments[0].value_type;
    let element = given.element().unwrap_or(given);
    let same = if element.is_path() || element == ValueType::String {
        element
    } else {
        ValueType::Path
    };
    let each = |result, map: &dyn Fn(&str) -> Option<String>| {
        call.each(result, |one| {
            map(&spelling(one))
                .ok_or_else(|| call.error(format!("there is no such path for `{one}`")))
        })
    };
    let [path, other] = [0, 1].map(|position| {
        call.arguments
            .get(position)
            .map(spelling)
            .unwrap_or_default()
    });
    Ok(Some(match call.name {
        "posix_string" => each(ValueType::String, &|path| {
            Some(joined(&components(path), ""))
        })?,
        "representation" | "posix_representation" => {
            each(ValueType::String, &|path| Some(path.into()))?
        }
        "absolute" => call.truth(is_absolute(&path)),
        "simple" => call.truth(components(&path).len() <= 1),
        "sub_path" => call.truth(components(&path).starts_with(&components(&other))),
        "super_path" => call.truth(components(&path).ends_with(&components(&other))),
        "match" => call.truth(matches(call)),
        "directory" => each(ValueType::Directory, &|path| {
            Some(split_leaf(path.trim_end_matches('/')).0.into())
        })?,
        "root_directory" => each(ValueType::Directory, &|path| {
            Some(
                path.split_inclusive('/')
                    .take(is_absolute(path).into())
                    .collect(),
            )
        })?,
        "leaf" if call.arguments.len() == 1 => each(same, &|path| {
            Some(path.split_inclusive('/').next_back().unwrap_or("").into())
        })?,
        "leaf" => each(same, &|path| {
            Some(joined(
                components(path).strip_prefix(&*components(&other))?,
                path,
            ))
        })?,
        "relative" => each(same, &|path| relative(path, &other))?,
        "base" => each(same, &|path| {
            let (base, extension) = split_extension(path);
            Some(
                if other.is_empty() || other.eq_ignore_ascii_case(extension) {
                    base
                } else {
                    path.into()
                },
            )
        })?,
        "extension" => each(ValueType::String, &|path| {
            Some(split_extension(path).1.into())
        })?,
        "canonicalize" => each(same, &|path| Some(path.into()))?,
        "normalize" | "actualize" => each(same, &normalized)?,
        "try_normalize" | "try_actualize" => each(same, &normalized).unwrap_or(Value::null()),
        _ => return Ok(None),
    }))
}

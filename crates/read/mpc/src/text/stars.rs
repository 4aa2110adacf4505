//! Names with a `*` in place of the default name.

use crate::text::{has_space, words};

/// The list of names with `default` in place of each `*`.
pub(crate) fn fill_stars(names: &str, default: &str) -> String {
    if !has_space(names) {
        return fill(names, default);
    }
    Vec::from_iter(words(names).iter().map(|name| fill(name, default))).join(" ")
}

/// Underscores set the default off from the rest of the name.
fn fill(name: &str, default: &str) -> String {
    if !name.contains('*') {
        return name.to_owned();
    }
    let mut name = match name.strip_prefix('*') {
        Some(rest) => format!("{default}_{rest}"),
        None => name.to_owned(),
    };
    if let Some(rest) = name.strip_suffix('*') {
        name = format!("{rest}_{default}");
    }
    let name = name.replace('*', &format!("_{default}_"));
    let name = name.strip_suffix('_').unwrap_or(&name);
    let name = name.replace("_ ", " ").replace(" _", " ");
    if has_capitalized_part(&name) {
        capitalized(&name)
    } else {
        name
    }
}

fn has_capitalized_part(name: &str) -> bool {
    let mut pairs = name.as_bytes().windows(2);
    pairs.any(|pair| matches!(pair, [b'A'..=b'Z', b'a'..=b'z' | b'0'..=b'9' | b'_']))
}

/// Each part between underscores starts with a capital, unless it is a single letter.
fn capitalized(name: &str) -> String {
    let mut result = String::with_capacity(name.len());
    for part in name.split_inclusive('_') {
        let start = result.len();
        result.push_str(part);
        if let (Some(first), 2..) = (
            result.get_mut(start..=start),
            part.trim_end_matches('_').len(),
        ) {
            first.make_ascii_uppercase();
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stars_take_the_default_name_and_its_capitals() {
        assert_eq!(fill_stars("*client", "example"), "example_client");
        assert_eq!(fill_stars("*client", "Example"), "Example_Client");
        assert_eq!(fill_stars("a*b * lib*", "x"), "a_x_b x lib_x");
        assert_eq!(fill_stars("ab*c", "Dir"), "Ab_Dir_c");
        assert_eq!(fill_stars("*CLIENT", "dir"), "dir_CLIENT");
    }

    #[test]
    fn no_underscore_is_left_at_the_end_or_beside_a_space() {
        assert_eq!(fill_stars("*a_", "dir"), "dir_a");
        assert_eq!(fill_stars("\"a_ *b\"", "dir"), "a dir_b");
        assert_eq!(fill_stars("a_ *", "dir"), "a_ dir");
    }
}

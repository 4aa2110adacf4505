//! Names with a `*` in place of the default name.

use crate::text::{has_space, words};

/// The list of names with `default` in place of each `*`.
pub(crate) fn fill_stars(names: &str, default: &str) -> String {
    let fill = |name: &str| match name.contains('*') {
        true => spelled(&parts(name, default)),
        false => name.to_owned(),
    };
    if has_space(names) {
        Vec::from_iter(words(names).iter().map(|name| fill(name))).join(" ")
    } else {
        fill(names)
    }
}

/// What stands between the underscores of the filled name. A `*` separates parts as they do.
fn parts<'a>(name: &'a str, default: &'a str) -> Vec<&'a str> {
    let around_default = |text: &'a str| {
        let pieces = text.split('*').flat_map(move |piece| [default, piece]);
        pieces.skip(1)
    };
    let pieces = Vec::from_iter(name.split('*'));
    let last = pieces.len() - 1;
    let mut stretches = Vec::new();
    for (at, piece) in pieces.iter().enumerate() {
        let opens = at == 1 && name.starts_with('*');
        let closes = at == last && piece.is_empty() && !opens;
        match at {
            0 => {}
            // At either end of a name, the stars of the default count too.
            _ if opens || closes => stretches.extend(around_default(default)),
            _ => stretches.push(default),
        }
        if !(closes || at == 0 && piece.is_empty()) {
            stretches.push(piece);
        }
    }
    let mut parts = Vec::from_iter(stretches.iter().flat_map(|text| text.split('_')));
    parts.pop_if(|part| part.is_empty());
    parts
}

/// Joins the parts. If one looks capitalized, all that are longer than a letter get a capital.
fn spelled(parts: &[&str]) -> String {
    let is_space = |c: char| c.is_ascii_whitespace();
    let mut name = parts.first().copied().unwrap_or("").to_owned();
    for pair in parts.windows(2) {
        let is_spaced = pair[0].ends_with(is_space) || pair[1].starts_with(is_space);
        name.extend([if is_spaced { "" } else { "_" }, pair[1]]);
    }
    let looks_capitalized =
        |pair: &[u8]| matches!(pair, [b'A'..=b'Z', b'a'..=b'z' | b'0'..=b'9' | b'_']);
    if !name.as_bytes().windows(2).any(looks_capitalized) {
        return name;
    }
    let capitalized = |part: &str| match part.as_bytes() {
        [first @ b'a'..=b'z', _, ..] => {
            format!("{}{}", char::from(first.to_ascii_uppercase()), &part[1..])
        }
        _ => part.to_owned(),
    };
    Vec::from_iter(name.split('_').map(capitalized)).join("_")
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

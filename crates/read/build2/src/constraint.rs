//! The `depends:` lines of a manifest, as conditions for the preprocessor.

use crate::eval::as_variable;
use crate::version::{manifest_values, numbers, rank};
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};

const OPERATORS: [char; 7] = ['=', '<', '>', '~', '^', '[', '('];

/// The constraint on `package` in one line, such as `* { a b } ^1.0 | c ? ($x) ; why`. It may be empty.
fn constraint_in<'a>(line: &'a str, package: &str) -> Option<(&'a str, &'a str)> {
    let mut alternatives = line.split(';').next()?.split('|');
    alternatives.find_map(|alternative| {
        let text = alternative
            .trim_start_matches(['*', '?', ' '])
            .split('?')
            .next()?;
        let (members, shared) = text
            .strip_prefix('{')
            .and_then(|group| group.split_once('}'))
            .unwrap_or((text, ""));
        let words = members.split(|c: char| c.is_whitespace() || OPERATORS.contains(&c));
        let name = words
            .into_iter()
            .find(|word| as_variable(word).eq_ignore_ascii_case(package))?;
        let after =
            members[name.as_ptr() as usize - members.as_ptr() as usize + name.len()..].trim();
        let own = after
            .strip_prefix(OPERATORS)
            .map(|_| after)
            .unwrap_or(shared.trim());
        // It ends with its bracket, or with the version after its operator.
        let version = own.trim_start_matches(OPERATORS).trim_start();
        let end = if own.starts_with(['[', '(']) {
            own.find([']', ')']).map(|at| at + 1)
        } else {
            version.find(' ').map(|at| own.len() - version.len() + at)
        };
        Some((name, &own[..end.unwrap_or(own.len())]))
    })
}

/// `$` stands for the package's own version. After `^` and `~`, it is the first of its series.
fn completed(constraint: &str, own: &str) -> Option<String> {
    let own = own
        .rsplit_once('+')
        .filter(|(before, _)| !before.is_empty())
        .map_or(own, |(before, _)| before);
    let ([major, minor, _], end) = (
        numbers(own)?,
        if rank(own)?.0 % 10_000 == 0 { "" } else { "-" },
    );
    Some(match constraint.strip_suffix('$').map(str::trim) {
        Some("^") if major > 0 && (minor > 0 || end.is_empty()) => format!("^{major}.0.0"),
        Some(operator @ ("^" | "~")) => format!("{operator}{major}.{minor}.0{end}"),
        _ => constraint.replace('$', own),
    })
}

/// Each operator with its version.
fn bounds(constraint: &str) -> Option<Vec<(&str, String)>> {
    let version = constraint.trim_start_matches(OPERATORS).trim();
    Some(
        match constraint[..constraint.len() - constraint.trim_start_matches(OPERATORS).len()].trim()
        {
            operator @ ("^" | "~") => {
                let [major, minor, _] = numbers(version)?;
                let next = if operator == "^" && major > 0 {
                    format!("{}.0.0-", major + 1)
                } else {
                    format!("{major}.{}.0-", minor + 1)
                };
                vec![(">=", version.to_owned()), ("<", next)]
            }
            bracket @ ("[" | "(") => {
                let (least, most) = version.trim_end_matches([']', ')']).split_once(' ')?;
                vec![
                    (if bracket == "[" { ">=" } else { ">" }, least.to_owned()),
                    (
                        if version.ends_with(']') { "<=" } else { "<" },
                        most.trim().to_owned(),
                    ),
                ]
            }
            operator @ ("==" | "<" | "<=" | ">" | ">=") => vec![(operator, version.to_owned())],
            _ => return None,
        },
    )
}

fn condition(
    constraint: &str,
    version_macro: &str,
    snapshot_macro: Option<&str>,
) -> Option<String> {
    let comparisons = bounds(constraint)?.into_iter().map(|(operator, version)| {
        let (number, snapshot) = rank(&version)?;
        Some(match snapshot.zip(snapshot_macro) {
            None => format!("{version_macro} {operator} {number}ULL"),
            Some((serial, name)) => {
                let tie =
                    format!("({version_macro} == {number}ULL && {name} {operator} {serial}ULL)");
                if operator == "==" {
                    tie
                } else {
                    format!("({version_macro} {} {number}ULL || {tie})", &operator[..1])
                }
            }
        })
    });
    Some(comparisons.collect::<Option<Vec<_>>>()?.join(" && "))
}

/// What `package.version`, `package.condition(...)` or `package.check(...)` stands for.
/// `None` if `name` is none of those, or the manifest does not depend on the package.
pub fn substitution(
    manifest: &Arc<SourceFile>,
    name: &str,
    place: &Place,
) -> Result<Option<String>> {
    let (call, arguments) = name
        .trim_end_matches(')')
        .split_once('(')
        .unwrap_or((name, ""));
    let Some((package, field @ ("version" | "condition" | "check"))) = call.rsplit_once('.') else {
        return Ok(None);
    };
    let mut lines = manifest_values(manifest, "depends").into_iter();
    let Some(((package, written), line)) =
        lines.find_map(|(line, place)| Some((constraint_in(line, &as_variable(package))?, place)))
    else {
        return Ok(None);
    };
    let unfit = || {
        Diagnostic::error(format!(
            "`{package}` has no version constraint that `{name}` could use"
        ))
        .at(&line)
        .note(format!("used at {place}"))
    };
    let own = manifest_values(manifest, "version")
        .first()
        .map_or("", |(version, _)| version);
    let constraint = completed(written, own)
        .filter(|text| !text.is_empty())
        .ok_or_else(unfit)?;
    if field == "version" {
        return Ok(Some(constraint));
    }
    let mut macros = arguments
        .split(',')
        .map(str::trim)
        .filter(|name| !name.is_empty());
    let version_macro = macros.next().ok_or_else(|| {
        Diagnostic::error(format!("`{field}` needs the name of a macro")).at(place)
    })?;
    let condition = condition(&constraint, version_macro, macros.next()).ok_or_else(unfit)?;
    Ok(Some(match field {
        "condition" => condition,
        _ => format!(
            "#ifdef {version_macro}\n#  if !({condition})\n#    error this version of {package} does not satisfy {constraint}\n#  endif\n#endif"
        ),
    }))
}

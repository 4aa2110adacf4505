//! The version in a package's manifest, and the variables that `using version` makes of it.

use crate::value::Value;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Place, Result, SourceFile};

/// Each value of `name: value` lines with this name, and its place.
pub fn manifest_values<'a>(file: &'a Arc<SourceFile>, name: &str) -> Vec<(&'a str, Place)> {
    let mut values = Vec::new();
    let (mut offset, mut in_long_value) = (0, false);
    for line in file.text.split_inclusive('\n') {
        let place = Place::new(file, offset..offset + line.trim_end().len());
        offset += line.len();
        match line
            .split_once(':')
            .map(|(key, value)| (key.trim(), value.trim()))
        {
            _ if line.trim_end() == "\\" => in_long_value = !in_long_value,
            _ if in_long_value => {}
            Some((_, "\\")) => in_long_value = true,
            Some((key, value)) if key == name => values.push((value, place)),
            _ => {}
        }
    }
    values
}

/// `[+epoch-]major.minor.patch[-(a|b).number[.snapshot[.id]]][+revision]`
struct Version<'a> {
    epoch: u64,
    /// Without the epoch and the revision.
    project: &'a str,
    numbers: [u64; 3],
    pre_release: Option<PreRelease<'a>>,
    revision: u64,
}

struct PreRelease<'a> {
    is_beta: bool,
    number: u64,
    /// The serial number and the identifier.
    snapshot: Option<(u64, &'a str)>,
}

fn number(text: &str, limit: u64) -> Option<u64> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|n| is_plain && *n <= limit)
}

impl<'a> PreRelease<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let mut parts = text.splitn(4, '.');
        let is_beta = ["a", "b"]
            .iter()
            .position(|s| Some(*s) == parts.clone().next())?
            == 1;
        let count = number(parts.nth(1)?, 499)?;
        let snapshot = match parts.next() {
            None => None,
            Some("z") => Some((u64::MAX, "")),
            Some(serial) => Some((number(serial, u64::MAX)?, parts.next().unwrap_or(""))),
        };
        Some(Self {
            is_beta,
            number: count,
            snapshot,
        })
    }
}

impl<'a> Version<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (epoch, rest) = match text.strip_prefix('+') {
            Some(marked) => marked.split_once('-')?,
            None => ("1", text),
        };
        let (project, revision) = rest.split_once('+').unwrap_or((rest, "0"));
        let (release, pre_release) = match project.split_once('-') {
            Some((release, suffix)) => (release, Some(PreRelease::parse(suffix)?)),
            None => (project, None),
        };
        let numbers = release.split('.').map(|part| number(part, 99_999));
        let numbers: [u64; 3] = numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?;
        (numbers != [0; 3]).then_some(Self {
            epoch: number(epoch, u64::MAX)?,
            project,
            numbers,
            pre_release,
            revision: number(revision, u64::MAX)?,
        })
    }

    /// The digits `AAAAABBBBBCCCCCDDDE`, which order versions.
    fn project_number(&self) -> u64 {
        let release = self.numbers.iter().fold(0, |sum, n| sum * 100_000 + n) * 10_000;
        self.pre_release.as_ref().map_or(release, |pre| {
            let stage = pre.number + if pre.is_beta { 500 } else { 0 };
            release - 10_000 + stage * 10 + u64::from(pre.snapshot.is_some())
        })
    }

    /// A snapshot that has an identifier goes by that alone.
    fn project_id(&self) -> String {
        match self.pre_release.as_ref().and_then(|pre| pre.snapshot) {
            Some((serial, id)) if !id.is_empty() => {
                self.project.replace(&format!("{serial}.{id}"), id)
            }
            _ => self.project.to_owned(),
        }
    }

    fn fields(&self, place: &Place) -> Vec<(&'static str, Value)> {
        let text = |text: &str| Value::string(text, place);
        let integer = |number| Value::integer(number, place);
        let truth = |truth| Value::boolean(truth, place);
        let pre = self.pre_release.as_ref();
        let snapshot = pre.and_then(|pre| pre.snapshot);
        let stage =
            pre.map(|pre| format!("{}.{}", if pre.is_beta { 'b' } else { 'a' }, pre.number));
        vec![
            ("project", text(self.project)),
            ("project_id", text(&self.project_id())),
            ("project_number", integer(self.project_number())),
            ("epoch", integer(self.epoch)),
            ("major", integer(self.numbers[0])),
            ("minor", integer(self.numbers[1])),
            ("patch", integer(self.numbers[2])),
            ("revision", integer(self.revision)),
            ("stub", truth(false)),
            ("alpha", truth(pre.is_some_and(|pre| !pre.is_beta))),
            ("beta", truth(pre.is_some_and(|pre| pre.is_beta))),
            ("pre_release", truth(pre.is_some())),
            ("pre_release_string", text(&stage.unwrap_or_default())),
            ("pre_release_number", integer(pre.map_or(0, |p| p.number))),
            ("snapshot", truth(snapshot.is_some())),
            ("snapshot_sn", integer(snapshot.map_or(0, |s| s.0))),
            ("snapshot_id", text(snapshot.map_or("", |s| s.1))),
            (
                "snapshot_string",
                text(self.project.splitn(5, '.').nth(4).unwrap_or("")),
            ),
        ]
    }
}

/// `version`, `version.major` and the rest, with `project.summary` and `project.url`.
pub fn variables(manifest: &Arc<SourceFile>) -> Result<Vec<(String, Value)>> {
    let first = |name| manifest_values(manifest, name).into_iter().next();
    let (text, place) = first("version").ok_or_else(|| {
        Diagnostic::error("the manifest has no `version:` line").at(&Place::new(manifest, 0..0))
    })?;
    let version = Version::parse(text).ok_or_else(|| {
        Diagnostic::error(format!("`{text}` is not a standard version"))
            .at(&place)
            .help("versions look like `1.2.3`, `1.2.3-b.1` or `1.2.3-a.0.z`")
    })?;
    let fields = version.fields(&place).into_iter();
    let mut variables: Vec<_> = fields.map(|(f, v)| (format!("version.{f}"), v)).collect();
    variables.push(("version".to_owned(), Value::string(text, &place)));
    for name in ["summary", "url"] {
        let value = first(name).map(|(text, place)| Value::string(text, &place));
        variables.extend(value.map(|value| (format!("project.{name}"), value)));
    }
    Ok(variables)
}

/// A version's number and the serial number of its snapshot. `1.2.3-` is the earliest pre-release of `1.2.3`.
pub fn rank(text: &str) -> Option<(u64, Option<u64>)> {
    let Some(release) = text.strip_suffix('-') else {
        let version = Version::parse(text)?;
        return Some((
            version.project_number(),
            version
                .pre_release
                .and_then(|pre| pre.snapshot)
                .map(|(serial, _)| serial),
        ));
    };
    Some((
        Version::parse(release)?
            .project_number()
            .checked_sub(9_999)?,
        None,
    ))
}

/// The major, minor and patch numbers.
pub fn numbers(text: &str) -> Option<[u64; 3]> {
    Some(Version::parse(text.trim_end_matches('-'))?.numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(version: &str, names: &str) -> Result<String> {
        let variables = variables(&SourceFile::new(
            "manifest",
            format!(": 1\nversion: {version}\n"),
        ))?;
        let find = |field| {
            variables
                .iter()
                .find(|(name, _)| *name == format!("version.{field}"))
        };
        let values = names
            .split(' ')
            .map(|field| find(field).unwrap().1.to_text());
        Ok(values.collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn numbers_order_releases_and_their_previews() {
        for (version, expected) in [
            ("2.5.1", "200005000010000 false 0 2.5.1"),
            ("+2-2.5.1+7", "200005000010000 false 0 2.5.1"),
            ("1.2.0-b.3", "100001999995030 true 0 1.2.0-b.3"),
            (
                "0.1.0-a.0.z",
                "999990001 true 18446744073709551615 0.1.0-a.0.z",
            ),
            ("0.1.0-a.1.77.c0de", "999990011 true 77 0.1.0-a.1.c0de"),
        ] {
            let names = "project_number pre_release snapshot_sn project_id";
            assert_eq!(fields(version, names).unwrap(), expected);
        }
    }

    #[test]
    fn other_versions_are_refused() {
        for version in ["1.2", "1.2.3-rc1", "0.0.0-a.1", "100000.0.0", "1.2.+3", ""] {
            assert!(fields(version, "major").is_err(), "{version}");
        }
    }
}

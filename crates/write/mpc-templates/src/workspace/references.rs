//! From 2005 on, a project file names the projects that it depends on. Templates mark the place.

use super::Layout;
use super::layout::File;
use super::order::{Entry, Listing};
use crate::Generator;
use crate::project_type::Family;
use crate::summary::Summary;
use rustc_hash::FxHashMap;
use xcpp_tree::paths;

const MARKER: &str = "<!-- MPC ADD DEPENDENCIES";

/// The lines that take the place of the marker in one project's file.
pub(crate) struct References(String);

impl References {
    /// The text of a project file with these lines at each marker, indented like it.
    pub fn insert_into(&self, text: &str) -> String {
        let mut result = String::with_capacity(text.len() + self.0.len());
        for line in text.split_inclusive('\n') {
            let content = line.trim_ascii_start();
            if content.starts_with(MARKER) {
                let indent = &line[..line.len() - content.len()];
                result.extend(self.0.lines().flat_map(|own| [indent, own, "\r\n"]));
            } else {
                result.push_str(line);
            }
        }
        result
    }
}

/// What `after += project:name=value` says about a project. It holds for all who refer to that.
#[derive(Clone, Copy, Default)]
struct Attributes<'a> {
    copy_local: Option<&'a str>,
    forbids_reference: bool,
}

impl<'a> Attributes<'a> {
    fn parse(text: &'a str) -> Self {
        let mut attributes = Self::default();
        for (name, value) in text.split(',').filter_map(|pair| pair.split_once('=')) {
            if name.eq_ignore_ascii_case("CopyLocal") {
                attributes.copy_local = Some(value);
            } else if name.eq_ignore_ascii_case("ProjectReference") {
                attributes.forbids_reference = value.eq_ignore_ascii_case("false");
            }
        }
        attributes
    }
}

impl Layout<'_> {
    /// The references of each project in `all`. They are those of the innermost solution that has
    /// anything for the project to wait for. If there is none, its marker stays.
    pub fn references(&self, generator: &Generator, all: &[Summary]) -> Vec<Option<References>> {
        let mut found = Vec::from_iter(all.iter().map(|_| None));
        let Family::VisualStudio(year @ 2005..) = generator.family() else {
            return found;
        };
        let given = all.iter().flat_map(|s| s.project.after_attributes());
        let attributes: FxHashMap<_, _> = given
            .map(|(name, text)| (name.as_str(), Attributes::parse(text)))
            .collect();
        for file in self.files.iter().rev() {
            let entries = Listing::new(generator, all, &file.members).entries;
            for entry in entries.iter().filter(|entry| !entry.after.is_empty()) {
                found[entry.index].get_or_insert_with(|| {
                    let start = spelled_directory(generator, file, entry);
                    let refer = |&position: &usize| {
                        let to = entries[position].summary;
                        let given = attributes.get(to.name.as_str()).copied();
                        let path = way(&file.directory, &start, to.project.directory());
                        element(entry.summary, to, &path, given.unwrap_or_default(), year)
                    };
                    References(entry.after.iter().filter_map(refer).collect())
                });
            }
        }
        found
    }
}

/// The XML for one reference, unless `from` cannot use `to`.
fn element(
    from: &Summary,
    to: &Summary,
    way: &str,
    given: Attributes,
    year: u16,
) -> Option<String> {
    let is_cplusplus = |summary: &Summary| summary.language == "cplusplus";
    let is_dot_net = |summary: &Summary| summary.is_managed || !is_cplusplus(summary);
    if is_dot_net(from) && (to.is_custom_only || !is_dot_net(to)) {
        return None;
    }
    let (guid, name, file) = (&to.guid, &to.name, &to.file_name);
    let copy_local = |before: &str, after: &str| {
        let line = |value| [before, value, after].concat();
        given.copy_local.map(line).unwrap_or_default()
    };
    if !is_cplusplus(from) {
        (!given.forbids_reference).then(|| {
            format!(
                "<ProjectReference Include=\"{way}{file}\">\n  \
                 <Project>{{{guid}}}</Project>\n  \
                 <Name>{name}</Name>\n\
                 </ProjectReference>\n"
            )
        })
    } else if year < 2010 {
        Some(format!(
            "<ProjectReference\n\
             \tReferencedProjectIdentifier=\"{{{guid}}}\"\n\
             {}\
             \tRelativePathToProject=\"{way}{file}\"\n\
             />\n",
            copy_local("\tCopyLocal=\"", "\"\n")
        ))
    } else {
        Some(format!(
            "<ProjectReference Include=\"{way}{file}\">\n\
             \t<Project>{{{guid}}}</Project>\n\
             {}\
             </ProjectReference>\n",
            copy_local("\t<Private>", "</Private>\n")
        ))
    }
}

/// Where a project's file is written, with any `.` and `..` of its entry still in the path.
fn spelled_directory(generator: &Generator, file: &File, entry: &Entry) -> String {
    let solution = generator.output_directory(&file.directory);
    match entry.split_path().0 {
        None => solution,
        Some(directory) if paths::is_absolute(directory) => directory.to_owned(),
        Some(directory) => format!("{solution}/{directory}"),
    }
}

/// The way from `start` to the directory `end`, with a backslash after each step.
///
/// MPC takes `.` and `..` in `start` for directories to climb out of, so its way can lead nowhere.
/// It leaves out only a detour into the directory of the solution and straight back.
fn way(solution: &str, start: &str, end: &str) -> String {
    let [solution, start, end] = [solution, start, end]
        .map(|path| Vec::from_iter(path.split('/').filter(|name| !name.is_empty())));
    let shared = start.iter().zip(&end).take_while(|(a, b)| a == b).count();
    let climb = &start[shared..];
    let is_detour = |&depth: &usize| {
        let (down, rest) = climb.split_at(depth);
        solution.ends_with(down) && rest[..depth].iter().all(|&name| name == "..")
    };
    let detour = (1..=climb.len() / 2).find(is_detour).unwrap_or(0);
    let mut way = "..\\".repeat(climb.len() - 2 * detour);
    way.extend(end[shared..].iter().flat_map(|&name| [name, "\\"]));
    way
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ways_are_those_of_mpc() {
        for (start, end, expected) in [
            ("/a/b", "/a/b", ""),
            ("/a/b/c/d", "/a/b/e", r"..\..\e\"),
            ("/a/b/./c", "/a/b/c", r"..\..\c\"),
            ("/a/b/c/../e", "/a/b", r"..\..\..\"),
            ("/a/b/..", "/a/x", r"x\"),
            ("/a/b/..", "/q", r"..\..\..\q\"),
            ("/a/b/../../a", "/q", r"..\q\"),
            ("/a/b/b/../c", "/a/b/e", r"..\e\"),
        ] {
            assert_eq!(way("/a/b", start, end), expected, "{start} to {end}");
        }
    }

    #[test]
    fn each_marker_gets_the_lines_with_its_own_indent() {
        let text = format!("{MARKER} -->\r\nmiddle\r\n  {MARKER} -->\r\n");
        let result = References("a\n\tb\n".to_owned()).insert_into(&text);
        assert_eq!(result, "a\r\n\tb\r\nmiddle\r\n  a\r\n  \tb\r\n");
    }
}

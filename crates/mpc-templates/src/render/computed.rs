//! The template variables that no file sets, because they follow from the project.

use super::{Renderer, Value};
use crate::project_type::Family;
use crate::symbol::Name;
use std::collections::BTreeSet;
use xcpp_mpc::text::{base_name, directory_name, split_extension, words};
use xcpp_mpc::{Language, Project};

pub(super) fn is_static_only(project: &Project) -> bool {
    project.variable("sharedname").is_none() && project.variable("staticname").is_some()
}

impl<'a> Renderer<'a> {
    pub(super) fn computed(&mut self, name: &Name) -> Option<Value<'a>> {
        if let Some(known) = self.slot(name).computed {
            return known;
        }
        let value = self
            .compute(&name.text)
            .or_else(|| self.compute_for_type(&name.text));
        *self.slot(name).computed.insert(value)
    }

    fn owned(&self, text: String) -> Option<Value<'a>> {
        Some(Value::Text(self.keep(&text)))
    }

    fn compute(&self, name: &str) -> Option<Value<'a>> {
        let (project, options) = (self.project, self.project.options());
        let has = |keyword| project.variable(keyword).is_some();
        let when = |is_true: bool| is_true.then_some(true.into());
        match name {
            "cwd" => self.owned(project.target().native_path(project.directory())),
            "temporary" => self.owned(project.temporary_name("")),
            "type_is_static" => when(is_static_only(project)),
            "need_staticflags" => when(is_static_only(project) || options.is_static),
            "type_is_dynamic" => when(has("sharedname") && !options.is_static),
            "type_is_binary" => when(has("sharedname") || has("exename")),
            "make_coexistence" => when(options.make_coexistence),
            "win_version" => self.owned(windows_version(project.variable("version")?)),
            "features" => {
                let required = project
                    .variable("requires")
                    .unwrap_or("")
                    .to_ascii_lowercase();
                let names = project
                    .setup()
                    .features
                    .names()
                    .chain(required.split_whitespace());
                Some(self.keep_list(&Vec::from_iter(BTreeSet::from_iter(names))))
            }
            _ if name.ends_with("_files") => Some(project.files(name))
                .filter(|files| !files.is_empty())
                .map(|files| self.keep_list(&files)),
            _ => None,
        }
    }

    fn compute_for_type(&self, name: &str) -> Option<Value<'a>> {
        let (project, project_type) = (self.project, self.library.project_type);
        let language = project.options().language;
        let text = |text| Some(Value::Text(text));
        match (project_type.family, name) {
            (Family::VisualStudio(_), "guid") => {
                self.owned(guid(project, &project_type.output_name(project, "")))
            }
            (Family::VisualStudio(_), "language") if project.is_set("webapp") => text("website"),
            (Family::VisualStudio(_) | Family::Make, "language") => text(language.name()),
            (Family::VisualStudio(_), _) => project_type.constant(name).map(Value::Text),
            (Family::Make, "compilers") => text(match language {
                Language::Java => "java",
                Language::Csharp => "gmcs",
                _ => "gcc",
            }),
            (Family::Make, "main") => self.owned(project.source_with_entry_point()?),
            (Family::GnuAce, "vpath") => self.owned(search_path(project)?),
            (Family::GnuAce, "genins") => self.owned(crate::install::description(project, "#")),
            (Family::GnuAce, "tao" | "ciao" | "dance")
                if self.library.releases.detects_frameworks =>
            {
                let mut paths = ["includes", "libpaths"]
                    .into_iter()
                    .filter_map(|k| project.variable(k));
                Some(
                    paths
                        .any(|paths| paths.to_ascii_lowercase().contains(name))
                        .into(),
                )
            }
            (Family::Bmake, "cppdir") => self.owned(directories(project, "source_files")),
            (Family::Bmake, "rcdir") => self.owned(directories(project, "resource_files")),
            (Family::Automake, "am_version") => {
                let version = project.variable("version")?;
                self.owned(
                    version.replace('.', ":")
                        + if version.matches('.').count() < 2 {
                            ":0"
                        } else {
                            ""
                        },
                )
            }
            (Family::Cmake, "language") if language == Language::Cplusplus => text("CXX"),
            (Family::Cmake, _) => self.owned(for_cmake(project, name.strip_prefix("env_")?)?),
            (Family::Html, "inheritance_nodes") => Some(self.keep_list(&ancestry_links(project))),
            (Family::Html, "tree_styles") => Some(self.keep_list(&ancestry_styles(project))),
            _ => None,
        }
    }
}

/// MPC's GUIDs are three hashes: of a name, of the `.mpc` file's name, and of its directory.
pub(super) fn guid(project: &Project, name: &str) -> String {
    let hash = |text: &str| {
        text.bytes()
            .fold(0_u32, |hash, byte| hash.rotate_left(4) ^ u32::from(byte))
    };
    let directory =
        xcpp_tree::paths::relative(project.session().start().into(), project.directory().into());
    let (name, file, directory) = (
        hash(name),
        hash(project.file_name()),
        hash(directory.as_str()),
    );
    format!(
        "{name:08X}-FECA-1BAD-{:04X}-{:04X}{directory:08X}",
        file >> 16,
        file & 0xffff
    )
}

/// A linker takes only `major.minor`, so the rest of a version becomes more digits of the minor.
fn windows_version(version: &str) -> String {
    let is_digit = |c: char| c.is_ascii_digit();
    let parts = version.split_once('.').filter(|(major, rest)| {
        !major.is_empty()
            && major.chars().all(is_digit)
            && rest.starts_with(is_digit)
            && !rest.chars().all(is_digit)
    });
    let Some((major, rest)) = parts else {
        return version.to_owned();
    };
    let digits = rest.chars().map(|c| {
        c.to_digit(36)
            .map_or(0, |d| if d < 10 { d } else { d - 10 })
    });
    let mut minor = String::from_iter(digits.map(|digits| digits.to_string()));
    while minor.parse::<u16>().is_err() && minor.pop().is_some() {}
    format!("{major}.{minor}")
}

fn search_path(project: &Project) -> Option<String> {
    let sources = project.component("source_files")?.files();
    let directories = sources.map(|file| project.expand(directory_name(file)));
    let directories = BTreeSet::from_iter(directories.filter(|directory| directory != "."));
    (!directories.is_empty())
        .then(|| format!("VPATH = .:{}\n", Vec::from_iter(directories).join(":")))
}

fn directories(project: &Project, tag: &str) -> String {
    let files = project
        .component(tag)
        .into_iter()
        .flat_map(|list| list.files());
    let directories = files.map(|file| directory_name(file)).chain(["."]);
    let sorted = BTreeSet::from_iter(directories.map(|path| project.target().native_path(path)));
    Vec::from_iter(sorted).join(";")
}

fn for_cmake(project: &Project, keyword: &str) -> Option<String> {
    let convert = |word: &str| match (word, keyword) {
        (".", "libpaths") => "${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}".to_owned(),
        (".", _) => "${CMAKE_CURRENT_SOURCE_DIR}".to_owned(),
        _ => {
            let mut pieces = word.split("$(");
            let start = pieces.next().unwrap_or("").to_owned();
            pieces.fold(start, |text, piece| match piece.split_once(')') {
                Some((name, rest)) => format!("{text}${{{name}}}{rest}"),
                None => format!("{text}$({piece}"),
            })
        }
    };
    Some(
        Vec::from_iter(
            words(project.variable(keyword)?)
                .iter()
                .map(|word| convert(word)),
        )
        .join(" "),
    )
}

/// The project and its bases as a tree, with the children of each sorted by path.
fn ancestry_links(project: &Project) -> Vec<String> {
    let mut trail = Vec::new();
    let mut trails = BTreeSet::new();
    for ancestor in project.ancestors() {
        trail.truncate(ancestor.depth);
        trail.push(ancestor.path.as_str());
        trails.extend([Vec::new(), trail.clone()]);
    }
    let link = |trail: &Vec<&str>| {
        let (path, name) = match trail.last() {
            Some(path) => (*path, split_extension(base_name(path)).0),
            None => (project.file_name(), project.name()),
        };
        let path = match directory_name(path) {
            "." => format!("{}/{}", project.directory(), base_name(path)),
            _ => path.to_owned(),
        };
        let (level, action) = (
            trail.len(),
            "onClick=\"return popup(this, 'Project File')\" target=_blank",
        );
        format!("<a href=\"file://{path}\" {action}><div class=\"tree{level}\">{name}</div></a>")
    };
    trails.iter().map(link).collect()
}

fn ancestry_styles(project: &Project) -> Vec<String> {
    let levels = project
        .ancestors()
        .iter()
        .map(|ancestor| ancestor.depth + 2)
        .max()
        .unwrap_or(0);
    let style = |level: usize| {
        let shade = 100 + level * (155 / levels);
        let margin = match level {
            0 => String::new(),
            _ => format!(" margin-left: {}in;", level as f32 / 2.0),
        };
        format!(".tree{level} {{ background-color: #00{shade:02x}{shade:02x};{margin} }}")
    };
    (0..levels).map(style).collect()
}

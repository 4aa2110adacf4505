//! The template variables that no file sets, because they follow from the project.

use super::{Renderer, Value, ancestry, identifiers, spelling};
use crate::project_type::Family;
use std::collections::BTreeSet;
use xcpp_mpc::text::{directory_name, words};
use xcpp_mpc::{Language, Project};

pub(super) fn is_static_only(project: &Project) -> bool {
    project.variable("sharedname").is_none() && project.variable("staticname").is_some()
}

impl<'a> Renderer<'a> {
    fn owned(&self, text: String) -> Option<Value<'a>> {
        Some(self.keep_text(&text))
    }

    pub(super) fn compute(&self, name: &str) -> Option<Value<'a>> {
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
            "win_version" => self.owned(identifiers::windows_version(project.variable("version")?)),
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
            _ if name.ends_with("_files") => self.files(name),
            _ => self.compute_for_type(name),
        }
    }

    fn compute_for_type(&self, name: &str) -> Option<Value<'a>> {
        let (project, project_type) = (self.project, self.library.project_type);
        let language = project.options().language;
        let text = |text| Some(Value::Text(text));
        match (project_type.family, name) {
            (Family::VisualStudio(_), "guid") => self.owned(identifiers::guid(
                project,
                &project_type.output_name(project, ""),
            )),
            (Family::VisualStudio(_), "language") if project.is_set("webapp") => text("website"),
            (Family::VisualStudio(_) | Family::Make, "language") => text(language.name()),
            (Family::VisualStudio(_), _) => project_type.constant(name).map(Value::Text),
            (Family::Make, "compilers") => text(match language {
                Language::Java => "java",
                Language::Csharp => "gmcs",
                _ => "gcc",
            }),
            (Family::Make, "main") => self.owned(project.source_with_entry_point()?),
            (Family::GnuAce, "vpath") => {
                let files = project.files("source_files");
                let mut directories =
                    self.directories_of(files.iter().map(|file| project.expand(file)));
                directories.retain(|directory| directory != ".");
                let directories = Some(directories).filter(|others| !others.is_empty())?;
                self.owned(format!("VPATH = .:{}\n", directories.join(":")))
            }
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
            (Family::Bmake, "cppdir") => {
                self.owned(self.directories_of(project.files("source_files")).join(";"))
            }
            (Family::Bmake, "rcdir") => self.owned(
                self.directories_of(project.files("resource_files"))
                    .join(";"),
            ),
            (Family::Automake, "am_version") => {
                self.owned(identifiers::libtool_version(project.variable("version")?))
            }
            (Family::Cmake, "language") if language == Language::Cplusplus => text("CXX"),
            (Family::Cmake, _) => self.owned(for_cmake(project, name.strip_prefix("env_")?)?),
            (Family::Html, "inheritance_nodes") => Some(self.keep_list(&ancestry::nodes(project))),
            (Family::Html, "tree_styles") => Some(self.keep_list(&ancestry::styles(project))),
            _ => None,
        }
    }

    /// The project's own directory and those of the files, sorted.
    fn directories_of(&self, files: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
        let mut directories = BTreeSet::from([".".to_owned()]);
        for file in files {
            let file = self.as_listed(file.as_ref());
            directories.insert(self.project.target().native_path(directory_name(&file)));
        }
        Vec::from_iter(directories)
    }
}

/// A keyword's value with CMake's names for variables and for the project's directory.
fn for_cmake(project: &Project, keyword: &str) -> Option<String> {
    let here = match keyword {
        "libpaths" => "${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}",
        _ => "${CMAKE_CURRENT_SOURCE_DIR}",
    };
    let value = spelling::with_braces(project.variable(keyword)?);
    let words = words(&value);
    let words = words
        .iter()
        .map(|word| if word == "." { here } else { word });
    Some(Vec::from_iter(words).join(" "))
}

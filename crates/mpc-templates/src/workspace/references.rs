//! From 2005 on, a project file names the projects that it depends on. Templates mark the place.

use super::Layout;
use crate::Generator;
use crate::project_type::Family;
use crate::summary::Summary;
use rustc_hash::FxHashMap;

const MARKER: &str = "<!-- MPC ADD DEPENDENCIES";

pub(crate) struct Reference {
    /// With backslashes, from the referring project.
    path: String,
    guid: String,
    name: String,
    form: Form,
}

enum Form {
    Native {
        copy_local: Option<String>,
    },
    Managed,
    /// Managed code cannot refer to native code. The marker goes all the same.
    Omitted,
}

impl Layout<'_> {
    /// For each project, those that it waits for in the innermost workspace file that has any.
    pub fn references(&self, generator: &Generator, all: &[Summary]) -> Vec<Vec<Reference>> {
        let mut references = Vec::from_iter(all.iter().map(|_| Vec::new()));
        if !matches!(generator.family(), Family::VisualStudio(2005..)) {
            return references;
        }
        // As in MPC, what one project says about a dependency holds for every project.
        let attributes = all
            .iter()
            .flat_map(|summary| summary.project.after_attributes());
        let attributes: FxHashMap<_, _> = attributes
            .map(|(name, text)| (name, text.as_str()))
            .collect();
        for file in &self.files {
            let page = self.page(generator, all, file);
            for entry in &page.listing.entries {
                let from = match xcpp_mpc::text::is_relative(entry.path) {
                    true => format!("{}/{}", page.output_directory(), entry.path),
                    false => entry.path.to_owned(),
                };
                let reference = |&position: &usize| {
                    let to = page.listing.entries[position].summary;
                    let way = way_between(&from, to.project.directory(), &file.directory);
                    Reference {
                        path: (way + &to.file_name).replace('/', "\\"),
                        guid: to.guid.clone(),
                        name: to.name.clone(),
                        form: form(entry.summary, to, attributes.get(&to.name).unwrap_or(&"")),
                    }
                };
                if references[entry.index].is_empty() {
                    references[entry.index].extend(entry.after.iter().map(reference));
                }
            }
        }
        references
    }
}

fn form(from: &Summary, to: &Summary, attributes: &str) -> Form {
    let attribute = |wanted: &str| {
        let mut pairs = attributes
            .split(',')
            .filter_map(|pair| pair.split_once('='));
        pairs
            .rfind(|(name, _)| name.eq_ignore_ascii_case(wanted))
            .map(|(_, value)| value)
    };
    let is_assembly = !to.is_custom_only && (to.is_managed || to.language != "cplusplus");
    let is_refused =
        attribute("ProjectReference").is_some_and(|value| value.eq_ignore_ascii_case("false"));
    match from.language.as_str() {
        "cplusplus" if is_assembly || !from.is_managed => Form::Native {
            copy_local: attribute("copylocal").map(str::to_owned),
        },
        "cplusplus" => Form::Omitted,
        _ if is_assembly && !is_refused => Form::Managed,
        _ => Form::Omitted,
    }
}

/// The way from a file to a directory, ending in a slash unless it is empty. The file's path may
/// go down into the workspace's directory and back up, which does not count.
fn way_between(file: &str, directory: &str, workspace: &str) -> String {
    let mut from = Vec::from_iter(file.split('/').filter(|name| !name.is_empty()));
    from.pop();
    let to = Vec::from_iter(directory.split('/').filter(|name| !name.is_empty()));
    let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return format!("{directory}/");
    }
    let from = &from[shared..];
    let detour = from.iter().position(|name| *name == "..").filter(|&down| {
        workspace.ends_with(&format!("/{}", from[..down].join("/")))
            && from
                .get(down..2 * down)
                .is_some_and(|up| up.iter().all(|name| *name == ".."))
    });
    let up = "../".repeat(from.len() - 2 * detour.unwrap_or(0));
    to[shared..].iter().fold(up, |way, name| way + name + "/")
}

/// Puts the references in place of the marker's line.
pub(crate) fn with_references(
    mut text: String,
    references: &[Reference],
    family: Family,
) -> String {
    let Some(at) = text.rfind(MARKER).filter(|_| !references.is_empty()) else {
        return text;
    };
    let start = text[..at].rfind('\n').map_or(0, |before| before + 1);
    let end = text[at..]
        .find('\n')
        .map_or(text.len(), |after| at + after + 1);
    let indent = &text[start..at];
    let lines = references
        .iter()
        .flat_map(|reference| reference.lines(family));
    let lines = String::from_iter(lines.map(|line| format!("{indent}{line}\r\n")));
    text.replace_range(start..end, &lines);
    text
}

impl Reference {
    fn lines(&self, family: Family) -> Vec<String> {
        let Self {
            path,
            guid,
            name,
            form,
        } = self;
        let element = |inside: [Option<String>; 2]| {
            let open = format!("<ProjectReference Include=\"{path}\">");
            let inside = inside.into_iter().flatten();
            [open]
                .into_iter()
                .chain(inside)
                .chain(["</ProjectReference>".to_owned()])
                .collect()
        };
        match (form, family) {
            (Form::Omitted, _) => Vec::new(),
            (Form::Managed, _) => element([
                Some(format!("  <Project>{{{guid}}}</Project>")),
                Some(format!("  <Name>{name}</Name>")),
            ]),
            (Form::Native { copy_local }, Family::VisualStudio(2010..)) => element([
                Some(format!("\t<Project>{{{guid}}}</Project>")),
                copy_local
                    .as_ref()
                    .map(|value| format!("\t<Private>{value}</Private>")),
            ]),
            (Form::Native { copy_local }, _) => {
                let mut lines = vec!["<ProjectReference".to_owned()];
                lines.push(format!("\tReferencedProjectIdentifier=\"{{{guid}}}\""));
                lines.extend(
                    copy_local
                        .iter()
                        .map(|value| format!("\tCopyLocal=\"{value}\"")),
                );
                lines.extend([
                    format!("\tRelativePathToProject=\"{path}\""),
                    "/>".to_owned(),
                ]);
                lines
            }
        }
    }
}

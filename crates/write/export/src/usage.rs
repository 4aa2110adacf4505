//! What someone without xcpp needs in order to use an exported library.

use crate::{Exporter, exported_binaries};
use camino::Utf8PathBuf;
use indexmap::IndexSet;
use xcpp_model::{
    Binaries, Configuration, FileKind, Os, ProjectId, Role, Switch, TargetKind, Value, Workspace,
};
use xcpp_tree::{LogicalPath, paths};

pub enum LinkItem {
    /// A system library, without prefix or extension.
    Name(String),
    File(Utf8PathBuf),
    Directory(Utf8PathBuf),
    GnuOption(Vec<String>),
}

/// Paths are absolute.
pub struct Usage<'a> {
    pub name: &'a str,
    pub kind: TargetKind,
    /// `None` for a library of headers only.
    pub binaries: Option<Binaries>,
    pub has_cxx: bool,
    pub includes: IndexSet<Utf8PathBuf>,
    pub defines: Vec<&'a str>,
    pub link: Vec<LinkItem>,
    pub requires: IndexSet<&'a str>,
}

fn library_name(written: &str) -> &str {
    written.strip_suffix(".lib").unwrap_or(written)
}

/// `None` for a program, and for a project that this configuration does not export.
pub fn of<'a>(
    exporter: &Exporter<'a>,
    id: ProjectId,
    configuration: &Configuration,
    os: Os,
) -> Option<Usage<'a>> {
    let Exporter {
        workspace, layout, ..
    } = *exporter;
    let project = &workspace[id];
    let index = project
        .variant_index(configuration)
        .filter(|_| !project.kind.is_program())?;
    let variant = &project.variants[index];
    let in_export = |value: &Value| match value {
        Value::Logical(path) => Some(path.under(&layout.export)),
        Value::Text(path) => paths::is_absolute(path).then(|| path.into()),
    };
    let link = workspace
        .passed_on_linker_settings(id, configuration)
        .filter_map(|setting| {
            Some(match &setting.switch {
                Switch::Library(Value::Text(name)) if !name.contains('/') => {
                    LinkItem::Name(library_name(name).to_owned())
                }
                Switch::Library(path) => LinkItem::File(in_export(path)?),
                Switch::Gnu(words) => LinkItem::GnuOption(words.clone()),
                other if other.role() == Role::LibraryPath => {
                    LinkItem::Directory(in_export(other.value()?)?)
                }
                _ => return None,
            })
        });
    // A header may be named from any include directory of its project that holds it.
    let headers = exporter
        .public(project)
        .filter(|file| file.kind == FileKind::Header);
    let headers: Vec<_> = headers.flat_map(|file| file.path.logical()).collect();
    let holds_header =
        |directory: &&LogicalPath| headers.iter().any(|h| h.strip_prefix(directory).is_some());
    let public = variant.public_compiler.with_role(Role::Include);
    let logical = public
        .clone()
        .chain(variant.compiler.with_role(Role::Include));
    let logical = logical.filter_map(|setting| match setting.switch.value()? {
        Value::Logical(directory) => Some(directory),
        Value::Text(_) => None,
    });
    let (top, root) = (exporter.plain_headers(project), LogicalPath::root());
    let own = logical
        .chain([&root])
        .filter(holds_header)
        .map(|directory| directory.under(&top));
    let outside = public.flat_map(|setting| setting.switch.value()?.text());
    let outside = outside
        .filter(|path| paths::is_absolute(path))
        .map(Utf8PathBuf::from);
    let defines = variant.public_compiler.with_role(Role::Define);
    let required = workspace.linked(id).map(|to| &workspace[to]);
    let required = required.filter(|other| other.variant(configuration).is_some());
    Some(Usage {
        name: &project.name,
        kind: project.kind,
        binaries: exported_binaries(project, variant, os, layout),
        has_cxx: project.has_cxx(index),
        includes: own.chain(outside).collect(),
        defines: defines
            .flat_map(|setting| setting.switch.value()?.text())
            .collect(),
        link: link.collect(),
        requires: required.map(|other| other.name.as_str()).collect(),
    })
}

/// The logical paths at which the libraries that a project passes on may be.
pub fn library_candidates(
    workspace: &Workspace,
    id: ProjectId,
    configuration: &Configuration,
) -> Vec<LogicalPath> {
    let (mut paths, mut directories, mut names) = (Vec::new(), Vec::new(), Vec::new());
    for setting in workspace.passed_on_linker_settings(id, configuration) {
        match &setting.switch {
            Switch::Library(Value::Logical(path)) => paths.push(path.clone()),
            Switch::Library(Value::Text(name)) => names.push(library_name(name)),
            Switch::Known(_, Some(Value::Logical(directory))) => directories.push(directory),
            _ => {}
        }
    }
    for name in names.into_iter().filter(|name| !name.contains('/')) {
        let spellings = [name.into(), format!("{name}.lib")].into_iter();
        let spellings = spellings.chain(["a", "so", "dylib"].map(|end| format!("lib{name}.{end}")));
        paths
            .extend(spellings.flat_map(|file| directories.iter().map(move |dir| dir.child(&file))));
    }
    paths
}

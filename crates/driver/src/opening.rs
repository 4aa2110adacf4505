//! Finds the virtual tree, the input in it and the settings, from what a command line says.

use crate::readers::InputKind;
use crate::{Selection, input};
use camino::{Utf8Path, Utf8PathBuf};
use std::sync::Arc;
use xcpp_lang::{Literal, Settings};
use xcpp_source::{Diagnostic, Place, Result, SourceFile};
use xcpp_tree::{Disk, Location, LogicalPath, VirtualTree, paths};

pub struct Opened {
    pub tree: VirtualTree,
    /// Never a configuration file, but what that names.
    pub input: LogicalPath,
    pub kind: InputKind,
    pub settings: Settings,
}

/// A tree whose roots may still change.
struct Roots {
    tree: VirtualTree,
    /// If the user named them, an input outside them is an error. Otherwise it brings its own.
    are_named: bool,
}

pub fn open(selection: &Selection, build: &Utf8Path) -> Result<Opened> {
    let mut roots = Roots::of_command_line(selection)?;
    let (mut found, mut kind) = input::find(&roots.tree, selection.input.as_deref())?;
    let files = match kind {
        InputKind::Configuration => configuration_files(&roots.tree, &found, selection)?,
        _ => Vec::new(),
    };
    let mut settings = Settings::read(&roots.tree, &files, &selection.options.definitions)?;
    if let Some(for_host) = &selection.for_host {
        let input = LogicalPath::new(&for_host.input).unwrap_or_default();
        let kind = InputKind::of(input.name()).unwrap_or(kind);
        crate::host_tool::forget_target(&mut settings, roots.tree.disk());
        return Ok(Opened {
            tree: roots.tree,
            input,
            kind,
            settings,
        });
    }
    if let Some(file) = files.first() {
        let directory = Utf8Path::new(&file.name).parent().unwrap_or(build);
        let bases: &[&Utf8Path] = if selection.builds_in_place() {
            &[build]
        } else {
            &[directory, build]
        };
        roots = roots.or_of_settings(&settings, bases)?;
        (found, kind) = named_workspace(&roots.tree, &settings, file, directory)?;
    }
    let (tree, input) = roots.around(found, kind)?;
    Ok(Opened {
        tree,
        input,
        kind,
        settings,
    })
}

impl Roots {
    /// Those of `--root`, or else the marked directory above the input, if there is one.
    fn of_command_line(selection: &Selection) -> Result<Self> {
        let disk = Disk::default();
        let mut roots = input::roots(&disk, &selection.options.roots)?;
        let are_named = !roots.is_empty();
        if !are_named {
            let named = selection.input.as_deref().map(Utf8Path::new);
            let start = named.filter(|path| path.exists()).unwrap_or(".".into());
            roots.extend(input::marked_root(&disk, &input::absolute_file(start)?));
        }
        let tree = VirtualTree::on_disk(roots, disk);
        Ok(Self { tree, are_named })
    }

    /// The roots of a configuration file count unless the command line names some.
    fn or_of_settings(self, settings: &Settings, bases: &[&Utf8Path]) -> Result<Self> {
        if self.are_named || settings.virtual_tree.is_empty() {
            return Ok(self);
        }
        let written = settings.virtual_tree.iter();
        let roots = written.map(|root| root_at(self.tree.disk(), root, bases));
        let roots = input::distinct(roots.collect::<Result<_>>()?);
        Ok(Self {
            tree: self.tree.with_roots(roots),
            are_named: true,
        })
    }

    /// The final tree, and the path of the input in it.
    fn around(self, found: Location, kind: InputKind) -> Result<(VirtualTree, LogicalPath)> {
        let file = match found {
            Location::Logical(path) => return Ok((self.tree, path)),
            Location::Physical(file) => file,
        };
        if self.are_named {
            let roots = Vec::from_iter(self.tree.roots().iter().map(|root| root.as_str()));
            return Err(
                Diagnostic::error(format!("`{file}` is in none of the roots"))
                    .note(format!("the roots are {}", roots.join(", ")))
                    .help("add its tree with `--root`"),
            );
        }
        let (disk, directory) = (self.tree.disk(), file.parent().unwrap_or(&file));
        let root = input::marked_root(disk, directory);
        let root = root.unwrap_or_else(|| kind.implied_root(disk, &file));
        let path = LogicalPath::new(paths::relative(&root, &file).as_str());
        Ok((self.tree.with_roots(vec![root]), path.unwrap_or_default()))
    }
}

fn configuration_files(
    tree: &VirtualTree,
    path: &Location,
    selection: &Selection,
) -> Result<Vec<Arc<SourceFile>>> {
    let words = selection
        .appended
        .as_ref()
        .filter(|words| !words.is_empty());
    let appended = words.map(|words| SourceFile::new("<command line>", words.join(" ")));
    Ok(std::iter::once(tree.read(path)?).chain(appended).collect())
}

/// A relative root starts at the first of `bases` from which it exists.
fn root_at(disk: &Disk, written: &Literal, bases: &[&Utf8Path]) -> Result<Utf8PathBuf> {
    let mut candidates = bases.iter().map(|base| paths::resolve(base, &written.text));
    let first = paths::resolve(bases[0], &written.text);
    let path = candidates
        .find(|path| disk.probe(path).is_some())
        .unwrap_or(first);
    input::root(disk, &path).map_err(|error| error.at(&written.place))
}

fn named_workspace(
    tree: &VirtualTree,
    settings: &Settings,
    file: &Arc<SourceFile>,
    directory: &Utf8Path,
) -> Result<(Location, InputKind)> {
    let Some(Literal { text, place }) = &settings.workspace else {
        return Err(
            Diagnostic::error(format!("`{}` does not say what to build", file.name))
                .at(&Place::new(file, 0..1))
                .help("add `workspace = \"logical/path.xcws\"`"),
        );
    };
    // With no tree known, the path can only be meant from the file that holds it.
    let beside = tree
        .roots()
        .is_empty()
        .then(|| paths::resolve(directory, text));
    let written = beside.as_ref().map_or(text.as_str(), |path| path.as_str());
    match input::find(tree, Some(written)).map_err(|error| error.at(place))? {
        (_, InputKind::Configuration) => Err(Diagnostic::error(
            "this is a configuration file, not a workspace",
        )
        .at(place)
        .help("to inherit its settings, `#include` it")),
        found => Ok(found),
    }
}

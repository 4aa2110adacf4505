//! How files and directories are named to CMake.
//!
//! CMake splits a path at `;` and loses its way at `[`. It also names an object after its source,
//! and with `#`, `$`, `%` or `&` in that name it silently stops tracking the object's headers. So
//! a directory with an awkward name is reached through a link, and such a source through a proxy.

use crate::syntax::{Text, fits_in_list, shell_quoted};
use crate::{Request, SUPPORT_DIRECTORY};
use camino::{Utf8Path, Utf8PathBuf};
use std::collections::BTreeMap;
use std::fs;
use std::sync::{Mutex, MutexGuard, PoisonError};
use xcpp_resolve::Strategy;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{LogicalPath, paths, symbolic_link, write_if_changed};

enum StandIn {
    Link(Utf8PathBuf),
    File(String),
}

pub struct Paths<'a> {
    request: &'a Request<'a>,
    /// What `${tree}` stands for in each configuration.
    pub trees: Vec<Utf8PathBuf>,
    stand_ins: Mutex<BTreeMap<String, StandIn>>,
}

fn is_awkward(c: char) -> bool {
    c.is_ascii() && !c.is_ascii_alphanumeric() && !"/_-+.=,@~ ".contains(c)
}

impl<'a> Paths<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        let trees = request.views.iter().map(|view| match view.strategy {
            Strategy::Merged => view.directory.clone(),
            _ => view.tree.in_root(0, &LogicalPath::root()),
        });
        Self {
            request,
            trees: trees.collect(),
            stand_ins: Mutex::default(),
        }
    }

    /// The variable that an absolute path starts with, and the rest.
    fn split<'p>(&self, path: &'p Utf8Path) -> (&'static str, &'p str) {
        let layout = self.request.layout;
        let trees = self.trees.iter().map(|tree| ("${tree}", tree));
        let folders = [
            ("${binaries}", &layout.lib),
            ("${CMAKE_CURRENT_SOURCE_DIR}", &layout.build),
        ];
        // A merged tree lies in the build directory, and a root may hold the artefacts.
        let bases = (trees.clone().filter(|(_, tree)| layout.contains(tree)))
            .chain(folders)
            .chain(trees);
        let mut rests = bases.filter_map(|(variable, base)| {
            let rest = path.as_str().strip_prefix(base.as_str())?;
            (rest.is_empty() || rest.starts_with('/')).then_some((variable, rest))
        });
        rests.next().unwrap_or(("", path.as_str()))
    }

    /// A path for a list, of directories or of files to depend on.
    pub fn listed(&self, path: &Utf8Path) -> Result<Text> {
        let (variable, rest) = self.split(path);
        self.listed_as(path, variable, rest)
    }

    /// Like [`listed`](Self::listed), using no variable of ours.
    pub fn absolute(&self, path: &Utf8Path) -> Result<Text> {
        match path.strip_prefix(&self.request.layout.build) {
            Ok(rest) => self.listed_as(path, "${CMAKE_CURRENT_SOURCE_DIR}", &format!("/{rest}")),
            Err(_) => self.listed_as(path, "", path.as_str()),
        }
    }

    fn listed_as(&self, path: &Utf8Path, variable: &str, rest: &str) -> Result<Text> {
        match self.through_link(path, rest) {
            Some(way) => Ok(in_support_directory(&way)),
            None => Self::unaided(variable, rest),
        }
    }

    /// If `rest`, the end of `path`, is awkward, a way there from the support directory that is not.
    fn through_link(&self, path: &Utf8Path, rest: &str) -> Option<String> {
        let last = rest.rfind(is_awkward).filter(|_| cfg!(unix))?;
        let after = rest[last..]
            .find('/')
            .map_or("", |slash| &rest[last + slash..]);
        let target = Utf8Path::new(&path.as_str()[..path.as_str().len() - after.len()]);
        Some(self.stand_in("link", target, StandIn::Link(target.to_owned())) + after)
    }

    fn unaided(variable: &str, rest: &str) -> Result<Text> {
        if rest.contains(';') || !fits_in_list(rest) {
            return Err(Diagnostic::error(format!(
                "CMake cannot name `{}`",
                rest.trim_start_matches('/')
            ))
            .note("it reads `;` and square brackets as the syntax of a list"));
        }
        Ok(Text::code(variable).then(&Text::literal(rest)))
    }

    /// The name of a file that a command makes, which no link can stand for.
    pub fn output(&self, path: &Utf8Path) -> Result<Text> {
        let name = path.file_name().unwrap_or("");
        if name.contains(['#', '<', '>']) {
            return Err(
                Diagnostic::error(format!("CMake cannot have a command make `{name}`"))
                    .note("it allows no `#`, `<` or `>` in an output"),
            );
        }
        Ok(self
            .listed(path.parent().unwrap_or(path))?
            .then(&Self::unaided("/", name)?))
    }

    /// A file to compile.
    pub fn source(&self, path: &Utf8Path) -> Result<Text> {
        if !path
            .file_name()
            .is_some_and(|name| name.contains(is_awkward))
        {
            return self.listed(path);
        }
        self.including("source", path, "#include PATH\n")
    }

    /// A file of our own with this text, in which `PATH` stands for the quoted path.
    pub fn including(&self, kind: &str, path: &Utf8Path, text: &str) -> Result<Text> {
        if path.as_str().contains(['"', '\n']) {
            return Err(Diagnostic::error(format!(
                "CMake cannot compile `{}`",
                path.as_str().escape_debug()
            )));
        }
        let (directory, name) = (
            path.parent().unwrap_or(path),
            path.file_name().unwrap_or(""),
        );
        let directory = self
            .through_link(directory, directory.as_str())
            .unwrap_or_else(|| directory.to_string());
        let text = text.replace("PATH", &format!("\"{directory}/{name}\""));
        Ok(in_support_directory(&self.stand_in(
            kind,
            path,
            StandIn::File(text),
        )))
    }

    /// For a target with nothing of its own to compile, which CMake does not allow.
    pub fn empty_source(&self, extension: &str) -> Text {
        let name = format!("empty.{extension}");
        self.stand_ins().insert(
            name.clone(),
            StandIn::File("typedef int empty;\n".to_owned()),
        );
        in_support_directory(&name)
    }

    /// A path inside a script or an option, where nothing is a list.
    pub fn in_text(&self, path: &Utf8Path) -> Text {
        let (variable, rest) = self.split(path);
        Text::code(variable).then(&Text::literal(rest))
    }

    /// A path as one word of a shell script.
    pub fn in_script(&self, path: &Utf8Path) -> Text {
        if cfg!(unix) && path.as_str().contains('\'') {
            return Text::literal(&xcpp_quote::posix(path.as_str()));
        }
        shell_quoted(&self.in_text(path))
    }

    /// Returns its name.
    fn stand_in(&self, kind: &str, path: &Utf8Path, what: StandIn) -> String {
        let digest = xxhash_rust::xxh3::xxh3_64(path.as_str().as_bytes()) >> 16;
        let name = path
            .file_name()
            .unwrap_or("")
            .replace(|c| c == ' ' || is_awkward(c), "_");
        let name = format!("{kind}-{digest:012x}-{name}");
        self.stand_ins().insert(name.clone(), what);
        name
    }

    fn stand_ins(&self) -> MutexGuard<'_, BTreeMap<String, StandIn>> {
        self.stand_ins
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes the links and files that were named so far.
    pub fn write_stand_ins(&self, directory: &Utf8Path) -> Result<()> {
        for (name, what) in self.stand_ins().iter() {
            let path = paths::child(directory, name);
            match what {
                StandIn::File(text) => _ = write_if_changed(&path, text.as_bytes())?,
                // The name is a digest of the target, so a link that exists is right.
                StandIn::Link(_) if fs::symlink_metadata(&path).is_ok() => {}
                StandIn::Link(target) => {
                    symbolic_link(target, &path)
                        .map_err(|error| Diagnostic::io("create", &path, &error))?;
                }
            }
        }
        Ok(())
    }
}

fn in_support_directory(way: &str) -> Text {
    Text::code(format!(
        "${{CMAKE_CURRENT_SOURCE_DIR}}/{SUPPORT_DIRECTORY}/{way}"
    ))
}

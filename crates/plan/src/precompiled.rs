//! Precompiled headers, from `/Yc` and `/Yu`.
//!
//! A precompiled header fits only the flags that it was built with. GCC and Clang get one for
//! each set of flags. With MSVC-style tools, a source with other flags reads the header as text.

use crate::compile::{Compiles, Flags};
use crate::planner::{Planner, Unit};
use camino::Utf8PathBuf;
use xcpp_graph::{FileId, RuleKind};
use xcpp_model::{Language, ProjectFile, Role, SwitchList, Value};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, paths};

pub struct Precompiled {
    header: String,
    flags: Flags,
    /// The words that use it.
    words: Vec<String>,
    file: FileId,
    /// With MSVC-style tools, the object of the source that creates it.
    pub object: Option<FileId>,
}

fn has(switches: &SwitchList, role: Role) -> bool {
    switches.with_role(role).next().is_some()
}

/// The header that a source creates or uses. A bare `/Yc` means the one that the project uses.
fn header_of(unit: Unit, switches: &SwitchList) -> Option<String> {
    let named = |list: &SwitchList| {
        let value = (list.value_of(Role::CreatePch)).or_else(|| list.value_of(Role::UsePch));
        value
            .and_then(Value::text)
            .map(|name| name.replace('\\', "/"))
    };
    let takes_part = has(switches, Role::CreatePch) || has(switches, Role::UsePch);
    takes_part.then(|| named(switches).or_else(|| named(&unit.variant.compiler)))?
}

/// The source that has `/Yc` for this header, and its language.
fn creator<'a>(unit: Unit<'a>, header: &str) -> Option<(&'a ProjectFile, Language)> {
    let compiled = unit
        .project
        .files
        .iter()
        .filter(|f| unit.project.compiles(f, unit.index));
    { compiled }.find_map(|file| {
        let switches = unit.project.switches_for(file, unit.index);
        let creates = has(&switches, Role::CreatePch) && header_of(unit, &switches)? == header;
        Some((file, file.language(&switches).filter(|_| creates)?))
    })
}

impl Planner<'_> {
    /// Adds the step of each source that has `/Yc`, if the tools are MSVC-style.
    pub fn add_msvc_precompiled<'f>(
        &mut self,
        compiles: &mut Compiles,
        sources: impl Iterator<Item = (&'f ProjectFile, String)>,
    ) -> Result<()> {
        let unit = compiles.unit;
        for (file, object) in sources.take_while(|_| self.request.toolchain.is_msvc_style()) {
            let switches = unit.project.switches_for(file, unit.index);
            let header = header_of(unit, &switches).filter(|_| has(&switches, Role::CreatePch));
            let Some(header) = header else { continue };
            let flags = self.flags(unit, file, &switches)?;
            let path = format!("{object}.pch");
            let with = |switch: &str| vec![format!("{switch}{header}"), format!("/Fp{path}")];
            let rule = self.compile_rule(&flags, &with("/Yc"), &compiles.after)?;
            let (rule, words) = (self.graph.add_rule(rule), with("/Yu"));
            let (object, precompiled) = (self.graph.file(object), self.graph.file(&path));
            self.add_compile(rule, file, vec![object, precompiled]);
            compiles.precompiled.push(Precompiled {
                header,
                flags,
                words,
                file: precompiled,
                object: Some(object),
            });
        }
        Ok(())
    }

    /// The words with which a source uses its precompiled header, and that file. Compilers do not
    /// report the headers inside it, so it must be an input.
    pub fn use_precompiled(
        &mut self,
        compiles: &mut Compiles,
        file: &ProjectFile,
        switches: &SwitchList,
        flags: &mut Flags,
    ) -> Result<(Vec<String>, Option<FileId>)> {
        let Some(header) = header_of(compiles.unit, switches) else {
            return Ok((Vec::new(), None));
        };
        let is_msvc_style = self.request.toolchain.is_msvc_style();
        let fits = |known: &&Precompiled| known.header == header && known.flags == *flags;
        if !is_msvc_style && !compiles.precompiled.iter().any(|known| fits(&known)) {
            let made = self.add_gnu_precompiled(compiles, file, switches, &header, flags)?;
            compiles.precompiled.extend(made);
        }
        let Some(precompiled) = compiles.precompiled.iter().find(fits) else {
            return Ok((Vec::new(), None));
        };
        if !is_msvc_style {
            flags.forced_includes.clear();
        }
        Ok((precompiled.words.clone(), Some(precompiled.file)))
    }

    /// GCC and Clang use `x.h.gch` in place of `-include x.h`, and the source tree is not ours to
    /// write in. So what is precompiled is a small header of our own that includes the real one.
    fn add_gnu_precompiled(
        &mut self,
        compiles: &Compiles,
        user: &ProjectFile,
        switches: &SwitchList,
        header: &str,
        flags: &Flags,
    ) -> Result<Option<Precompiled>> {
        let unit = compiles.unit;
        let created = creator(unit, header);
        let (source, language) = created.unwrap_or((user, Language::Cxx));
        if language != flags.language {
            return Ok(None);
        }
        let found = self.find_header(header, &source.path, switches);
        if found.is_none() && created.is_none() {
            let message = format!("no source has `/Yc` for `{header}`, and it is not in the tree");
            let mut warning = Diagnostic::warning(message).note("it is not precompiled");
            warning.place = switches
                .with_role(Role::UsePch)
                .next()
                .map(|s| s.place.clone());
            self.diagnostics.push(warning);
            return Ok(None);
        }
        let serial = compiles.precompiled.len() + 1;
        let directory = format!("{}/pch{serial}", self.object_directory(unit));
        let from_stub = |path: &str| {
            let build = &self.request.layout.build;
            match paths::is_absolute(path) || !path.contains('/') {
                true => Utf8PathBuf::from(path),
                false => paths::relative(&build.join(&directory), &paths::resolve(build, path)),
            }
        };
        let mut text = String::new();
        for forced in &flags.forced_includes {
            let in_tree = self
                .graph
                .link_directory
                .iter()
                .any(|top| forced.starts_with(&format!("{top}/")));
            let path = if in_tree {
                from_stub(forced)
            } else {
                forced.into()
            };
            text += &format!("#include \"{path}\"\n");
        }
        let language_name = if language == Language::C {
            "c-header"
        } else {
            "c++-header"
        };
        let mut special = vec!["-x".to_owned(), language_name.to_owned()];
        let mut directive = "include";
        if found.as_ref().is_some_and(|path| self.lacks_guard(path)) {
            // MSVC skips the source's own `#include`. Here it would define everything again.
            directive = "import";
            special.extend(["-Wno-deprecated", "-Wno-pedantic"].map(str::to_owned));
        }
        let real = found.map(|path| from_stub(&self.spell(&self.view.file(&path))));
        text += &format!("#{directive} \"{}\"\n", real.unwrap_or(header.into()));
        let stub = format!("{directory}/precompiled.h");
        let input = self.add_text(&stub, text);
        let plain = Flags {
            forced_includes: Vec::new(),
            ..flags.clone()
        };
        let mut rule = self.compile_rule(&plain, &special, &compiles.after)?;
        (rule.kind, rule.verb) = (RuleKind::Tool, "precompile".to_owned());
        let (rule, file) = (
            self.graph.add_rule(rule),
            self.graph.file(format!("{stub}.gch")),
        );
        let subject = format!("{header} of {}", unit.project.name);
        self.graph.add_step(rule, subject, vec![input], vec![file]);
        Ok(Some(Precompiled {
            header: header.to_owned(),
            flags: flags.clone(),
            words: vec!["-Winvalid-pch".to_owned(), "-include".to_owned(), stub],
            file,
            object: None,
        }))
    }

    /// Where `#include "name"` in `includer` leads, as far as the tree can tell.
    pub fn find_header(
        &self,
        name: &str,
        includer: &Location,
        switches: &SwitchList,
    ) -> Option<Location> {
        let directories =
            switches
                .with_role(Role::Include)
                .flat_map(|s| match s.switch.value()? {
                    Value::Logical(path) => Some(Location::from(path.clone())),
                    Value::Text(path) => {
                        paths::is_absolute(path).then(|| Location::Physical(path.into()))
                    }
                });
        let directories = includer.parent().into_iter().chain(directories);
        directories
            .flat_map(|directory| directory.join(name))
            .find(|path| self.view.has_file(path))
    }

    fn lacks_guard(&self, header: &Location) -> bool {
        let Ok(source) = self.request.tree.read(header) else {
            return false;
        };
        let mut directives = source
            .text
            .lines()
            .flat_map(|line| line.trim().strip_prefix('#'));
        let first = directives.clone().next().unwrap_or("").trim_start();
        let last = directives.clone().next_back().unwrap_or("").trim_start();
        let opens_guard = first.starts_with("ifndef") || first.contains("!defined");
        let has_once =
            directives.any(|line| line.split_whitespace().take(2).eq(["pragma", "once"]));
        !(has_once || (opens_guard && last.starts_with("endif")))
    }
}

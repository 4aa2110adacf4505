//! Precompiled headers, from `/Yc` and `/Yu`.
//!
//! A precompiled header fits only the flags that it was built with. GCC and Clang get one for
//! each set of flags. With MSVC-style tools, a source with other flags reads the header as text.

use crate::compile::{Compiles, Flags};
use crate::planner::{Planner, Unit};
use camino::Utf8PathBuf;
use xcpp_graph::{FileId, RuleKind};
use xcpp_model::{Language, ProjectFile, Role, SwitchList};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::paths;

pub struct Precompiled {
    header: String,
    flags: Flags,
    /// The words that use it.
    words: Vec<String>,
    file: FileId,
    /// With MSVC-style tools, the object of the source that creates it.
    pub object: Option<FileId>,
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
            let header = unit
                .project
                .precompiled_header(unit.index, &switches)
                .filter(|_| switches.has(Role::CreatePch));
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
        let Unit { project, index, .. } = compiles.unit;
        let Some(header) = project.precompiled_header(index, switches) else {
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
        let created = unit.project.precompiling_source(unit.index, header);
        let (source, language) = created.unwrap_or((user, Language::Cxx));
        if language != flags.language {
            return Ok(None);
        }
        let found = self.view.find_header(header, &source.path, switches);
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
        if found
            .as_ref()
            .is_some_and(|path| self.view.lacks_guard(path))
        {
            // MSVC skips the source's own `#include`. Here it would define everything again.
            directive = "import";
            let is_clang = self.request.toolchain.gnu_target(language).is_clang;
            // GCC warns of `#import`. Silencing that drops a macro, which must match its users'.
            special.extend((!is_clang).then(|| "-Wno-deprecated".to_owned()));
            special.extend(
                (!is_clang && language == Language::Cxx).then(|| "-D__DEPRECATED".to_owned()),
            );
            special.push("-Wno-pedantic".to_owned());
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
}

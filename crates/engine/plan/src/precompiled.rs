//! The steps that precompile a header.
//!
//! A precompiled header fits only the command line that it was built with. GCC and Clang get one
//! for each command line. With MSVC-style tools, a source whose command line is not that of the
//! `/Yc` source reads the header as text.

use crate::compile::CommandLine;
use crate::planner::Planner;
use xcpp_graph::{FileId, RuleId, RuleKind};
use xcpp_model::Language;
use xcpp_resolve::{Group, Header, Precompiled, Unit};
use xcpp_source::Result;
use xcpp_tree::paths;

/// A header that has been precompiled for one command line.
pub struct PrecompiledFile {
    header: String,
    line: CommandLine,
    pub file: FileId,
    /// The words that use it, and that force the includes which are not in it.
    pub words: Vec<String>,
}

impl Planner<'_> {
    /// For MSVC-style tools: the rule of the source that has `/Yc`, and what it makes beside `object`.
    pub fn rule_that_creates(
        &mut self,
        header: &Precompiled,
        line: &CommandLine,
        object: &str,
        after: &[FileId],
    ) -> Result<(RuleId, PrecompiledFile)> {
        let path = format!("{object}.pch");
        let words = |switch: &str| {
            [
                &[format!("{switch}{}", header.name), format!("/Fp{path}")],
                &line.forced_includes[..],
            ]
            .concat()
        };
        let rule = self.compile_rule(line, &words("/Yc"), after)?;
        let file = PrecompiledFile {
            header: header.name.clone(),
            line: line.clone(),
            file: self.graph.file(&path),
            words: words("/Yu"),
        };
        Ok((self.graph.add_rule(rule), file))
    }

    /// The one among those `made` for the project that the group uses. For GCC and Clang, it is
    /// added if it is not there yet.
    pub fn precompiled_for<'m>(
        &mut self,
        unit: &Unit,
        group: &Group,
        line: &CommandLine,
        made: &'m mut Vec<PrecompiledFile>,
        after: &[FileId],
    ) -> Result<Option<&'m PrecompiledFile>> {
        let Some(header) = &group.precompiled else {
            return Ok(None);
        };
        let fits = |file: &PrecompiledFile| file.header == header.name && file.line == *line;
        if !self.is_msvc_style() && !made.iter().any(fits) {
            let directory = format!("{}/pch{}", self.object_directory(unit), made.len() + 1);
            let subject = format!("{} of {}", header.name, unit.project.name);
            made.push(self.add_gnu_precompiled(header, line, &directory, subject, after)?);
        }
        Ok(made.iter().find(|file| fits(file)))
    }

    /// GCC and Clang use `x.h.gch` in place of `-include x.h`, and the source tree is not ours to
    /// write in. So what is precompiled is a small header of our own that includes the real one.
    fn add_gnu_precompiled(
        &mut self,
        header: &Precompiled,
        line: &CommandLine,
        directory: &str,
        subject: String,
        after: &[FileId],
    ) -> Result<PrecompiledFile> {
        let stub = format!("{directory}/precompiled.h");
        let input = self.add_text(&stub, self.stub_text(header, directory));
        let mut special = vec!["-x".to_owned(), format!("{}-header", line.language_name)];
        if header.lacks_guard {
            special.extend(
                self.words_that_allow_import(line.language)
                    .iter()
                    .map(|word| (*word).to_owned()),
            );
        }
        let mut rule = self.compile_rule(line, &special, after)?;
        (rule.kind, rule.verb) = (RuleKind::Tool, "precompile".to_owned());
        let (rule, file) = (
            self.graph.add_rule(rule),
            self.graph.file(format!("{stub}.gch")),
        );
        self.graph.add_step(rule, subject, vec![input], vec![file]);
        Ok(PrecompiledFile {
            header: header.name.clone(),
            line: line.clone(),
            file,
            words: vec!["-Winvalid-pch".to_owned(), "-include".to_owned(), stub],
        })
    }

    /// `#import` keeps a header that has no guard from being read a second time.
    fn stub_text(&self, precompiled: &Precompiled, directory: &str) -> String {
        let layout = self.resolved.layout;
        let line = |directive: &str, header: &Header| {
            let name = match header {
                Header::File(path) if layout.contains(path) => {
                    paths::relative(&layout.build.join(directory), path).into()
                }
                Header::File(path) => path.to_string(),
                Header::Searched(name) => name.clone(),
            };
            format!("#{directive} \"{name}\"\n")
        };
        let forced = precompiled
            .forced
            .iter()
            .map(|header| line("include", header));
        let directive = if precompiled.lacks_guard {
            "import"
        } else {
            "include"
        };
        forced
            .chain([line(directive, &precompiled.header)])
            .collect()
    }

    /// GCC warns of `#import`. In C++, silencing that undefines a macro, which has to be as it is
    /// in the sources that use the header.
    fn words_that_allow_import(&self, language: Language) -> &'static [&'static str] {
        match language {
            _ if self.resolved.dialect.gnu_target(language).is_clang => &["-Wno-pedantic"],
            Language::C => &["-Wno-deprecated", "-Wno-pedantic"],
            Language::Cxx => &["-Wno-deprecated", "-D__DEPRECATED", "-Wno-pedantic"],
        }
    }
}

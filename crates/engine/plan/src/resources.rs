//! The steps that compile `.rc` files, for Windows only.

use crate::planner::Planner;
use indexmap::IndexSet;
use xcpp_graph::{Command, FileId, Program, ResponseStyle, Rule, RuleKind, Word};
use xcpp_model::ProjectFile;
use xcpp_resolve::{Flag, Group};
use xcpp_source::Result;
use xcpp_tree::Location;

impl Planner<'_> {
    /// Returns the object, whose path is `stem` and an extension.
    pub fn add_resource(
        &mut self,
        file: &ProjectFile,
        group: &Group,
        stem: &str,
        after: &[FileId],
    ) -> Result<Option<FileId>> {
        let (view, Some(program)) = (
            self.resolved.view,
            &self.request.toolchain.resource_compiler,
        ) else {
            return Ok(None);
        };
        let mut rule = Rule::new(RuleKind::Tool, "compile", Vec::new());
        let start = self.use_program(program, &mut rule)?;
        let source = view.project_file(file);
        let beside = self.spell(source.parent().unwrap_or(&source));
        let (include, mut ending, extension) = if self.is_msvc_style() {
            ("/I", vec!["/fo".into(), Word::output()], "res")
        } else {
            (
                "-I",
                vec![
                    "-O".into(),
                    "coff".into(),
                    "-o".into(),
                    Word::output(),
                    "-i".into(),
                ],
                "o",
            )
        };
        // As for the compiler, a Unix path would look like a switch.
        ending.extend((self.is_msvc_style() && !cfg!(windows)).then(|| "--".into()));
        let mut arguments = vec![Word::from(format!("{include}{beside}"))];
        arguments.extend(
            self.words(group.ordinary_flags())
                .into_iter()
                .map(Word::from),
        );
        arguments.extend(ending.into_iter().chain([Word::Inputs]));
        rule.commands.push(Command::Run(Program {
            start,
            arguments,
            response: ResponseStyle::Unsupported,
        }));
        for named in self.files_named_in(&file.path, &group.flags).iter().skip(1) {
            rule.inputs.push(self.file(&view.file(named)));
        }
        rule.after = after.to_vec();
        let (input, object) = (
            self.file(&source),
            self.graph.file(format!("{stem}.{extension}")),
        );
        let rule = self.graph.add_rule(rule);
        self.graph
            .add_step(rule, file.path.as_str(), vec![input], vec![object]);
        Ok(Some(object))
    }

    /// The script, and each file that it may include or embed. Resource compilers do not report
    /// what they read, so every line that ends with the name of a file counts.
    fn files_named_in(&self, script: &Location, flags: &[Flag]) -> IndexSet<Location> {
        let mut found = IndexSet::from([script.clone()]);
        let mut pending = vec![script.clone()];
        while let Some(includer) = pending.pop() {
            let Ok(source) = self.resolved.view.tree.read(&includer) else {
                continue;
            };
            for line in source.text.lines() {
                let name = last_name(line).filter(|name| name.contains('.'));
                let name = name.map(|name| name.replace("\\\\", "/").replace('\\', "/"));
                let find = |name: &String| {
                    [&includer, script]
                        .iter()
                        .find_map(|from| self.resolved.view.find_header(name, from, flags))
                };
                if let Some(path) = name.as_ref().and_then(find)
                    && found.insert(path.clone())
                    && line.contains("include")
                {
                    pending.push(path);
                }
            }
        }
        found
    }
}

/// The last quoted or bracketed text of a line, or else its last word.
fn last_name(line: &str) -> Option<&str> {
    let code = line.split("//").next()?.split("/*").next()?.trim_end();
    match code.strip_suffix(['"', '>']) {
        Some(inner) => inner.rsplit(['"', '<']).next(),
        None => code.split_whitespace().next_back(),
    }
}

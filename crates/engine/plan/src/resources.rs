//! The steps that compile `.rc` files, for Windows only.

use crate::compile::Compiles;
use crate::planner::Planner;
use indexmap::IndexSet;
use xcpp_graph::{Command, FileId, Program, ResponseStyle, Rule, RuleKind, Word};
use xcpp_model::{Language, ProjectFile, Role, SwitchList, Tool};
use xcpp_source::Result;
use xcpp_tree::Location;

impl Planner<'_> {
    /// Returns the object, whose path is `stem` and an extension.
    pub fn add_resource(
        &mut self,
        compiles: &Compiles,
        file: &ProjectFile,
        switches: &SwitchList,
        stem: &str,
    ) -> Result<Option<FileId>> {
        let toolchain = self.request.toolchain;
        let Some(program) = &toolchain.resource_compiler else {
            return Ok(None);
        };
        let mut rule = Rule::new(RuleKind::Tool, "compile", Vec::new());
        let start = self.use_program(program, &mut rule)?;
        let mut words = Vec::new();
        for setting in switches
            .iter()
            .filter(|s| s.switch.role() != Role::Intermediate)
        {
            self.push_words(
                compiles.unit,
                Tool::ResourceCompiler,
                setting,
                Language::C,
                &mut words,
            )?;
        }
        let source = self.view.project_file(file);
        let beside = self.spell(source.parent().unwrap_or(&source));
        let (include, ending, extension) = match toolchain.is_msvc_style() {
            // As for the compiler, a Unix path would look like a switch.
            true if !cfg!(windows) => ("/I", &["/fo", "", "--"][..], "res"),
            true => ("/I", &["/fo", ""][..], "res"),
            false => ("-I", &["-O", "coff", "-o", "", "-i"][..], "o"),
        };
        let mut arguments = vec![Word::from(format!("{include}{beside}"))];
        arguments.extend(words.into_iter().map(Word::from));
        let word = |text: &&str| {
            if text.is_empty() {
                Word::output()
            } else {
                Word::from(*text)
            }
        };
        arguments.extend(ending.iter().map(word).chain([Word::Inputs]));
        rule.commands.push(Command::Run(Program {
            start,
            arguments,
            response: ResponseStyle::Unsupported,
        }));
        for named in self.files_named_in(&file.path, switches).iter().skip(1) {
            rule.inputs.push(self.file(&self.view.file(named)));
        }
        rule.after = compiles.after.clone();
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
    fn files_named_in(&self, script: &Location, switches: &SwitchList) -> IndexSet<Location> {
        let mut found = IndexSet::from([script.clone()]);
        let mut pending = vec![script.clone()];
        while let Some(includer) = pending.pop() {
            let Ok(source) = self.request.tree.read(&includer) else {
                continue;
            };
            for line in source.text.lines() {
                let name = last_name(line).filter(|name| name.contains('.'));
                let name = name.map(|name| name.replace("\\\\", "/").replace('\\', "/"));
                let find = |name: &String| {
                    [&includer, script]
                        .iter()
                        .find_map(|from| self.view.find_header(name, from, switches))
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

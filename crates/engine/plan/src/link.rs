//! The step that makes a project's binary. Its pre-link and post-build events are part of that
//! step, so an event may change the binary, and a failed event runs again.

use crate::planner::{Planned, Planner};
use xcpp_graph::Shareable;
use xcpp_graph::{Command, FileId, Program, ResponseStyle, Rule, RuleKind, Word};
use xcpp_model::{Binaries, EventStage, Os, ProjectId, TargetKind};
use xcpp_resolve::{Archive, Flag, Library, Link, LinkItem, Objects, Unit};
use xcpp_source::Result;

/// `-Wl,` would split an argument at its commas.
fn for_linker(option: &str, argument: &str) -> Vec<String> {
    if argument.contains(',') {
        return ["-Xlinker", option, "-Xlinker", argument]
            .map(str::to_owned)
            .into();
    }
    vec![format!("-Wl,{option},{argument}")]
}

/// A program whose arguments are `head`, the output, the objects and `tail`.
fn program(
    start: Vec<String>,
    head: Vec<String>,
    tail: Vec<String>,
    response: ResponseStyle,
) -> Program {
    let mut arguments: Vec<_> = head.into_iter().map(Word::from).collect();
    match response {
        ResponseStyle::Windows => arguments.push(Word::Output("/OUT:".into(), String::new())),
        _ => arguments.extend(["-o".into(), Word::output()]),
    }
    arguments.push(Word::Inputs);
    arguments.extend(tail.into_iter().map(Word::from));
    Program {
        start,
        arguments,
        response,
    }
}

impl<'a> Planner<'a> {
    pub fn add_link(&mut self, unit: &Unit<'a>, planned: &Planned) -> Result<()> {
        let binaries = self.binaries_of(unit.id);
        let is_archive = unit.project.kind == TargetKind::StaticLibrary;
        let mut rule = Rule::new(
            RuleKind::Tool,
            if is_archive { "archive" } else { "link" },
            Vec::new(),
        );
        rule.after.extend(planned.headers_ready);
        // An event may need the shared libraries of releases, and this binary may take the place
        // of a repackaged one, which that step removes.
        rule.after.extend(self.repackaged);
        let mut subject = vec![binaries.file.file_name().unwrap_or("")];
        subject.extend(self.push_events(unit, EventStage::PreLink, &mut rule)?);
        let mut objects = planned.objects.clone();
        let mut outputs = Vec::from_iter(binaries.all().map(|file| self.file(file)));
        let program = if is_archive {
            let archive = self.resolved.archive(unit)?;
            objects.extend(self.objects_of(&archive.objects_of));
            if archive.needs_empty_object {
                objects.push(self.add_empty_object(unit)?);
            }
            self.archive_program(&archive, &mut rule)?
        } else {
            self.resolved.nothing_to_link(unit).map_or(Ok(()), Err)?;
            let link = self.resolved.link(unit)?;
            objects.extend(self.objects_of(&link.objects_of));
            outputs.extend(link.writes.iter().map(|file| self.file(file)));
            rule.inputs
                .extend(link.reads.iter().map(|file| self.file(file)));
            if self.is_msvc_style() {
                rule.tool = Some(xcpp_graph::Tool::MicrosoftLinker);
                self.msvc_link(binaries, &link, &mut rule)?
            } else {
                rule.tool = Some(xcpp_graph::Tool::GnuLinker);
                self.gnu_link(unit, &link, &mut rule)?
            }
        };
        rule.commands.push(Command::Run(program));
        rule.commands.extend(self.second_names(unit));
        subject.extend(self.push_events(unit, EventStage::PostBuild, &mut rule)?);
        // An event makes it a script.
        if self.graph.is_portable && rule.kind == RuleKind::Tool {
            rule.shareable = if is_archive {
                Shareable::Archive
            } else {
                Shareable::Link
            };
        }
        let rule = self.graph.add_rule(rule);
        self.graph
            .add_step(rule, subject.join(", "), objects, outputs);
        Ok(())
    }

    fn objects_of(&self, projects: &[ProjectId]) -> impl Iterator<Item = FileId> {
        projects
            .iter()
            .flat_map(|id| &self.planned[id.0].objects)
            .copied()
    }

    fn second_names(&self, unit: &Unit) -> Vec<Command> {
        let binaries = self.binaries_of(unit.id);
        let plain = binaries
            .links()
            .map(|(link, target)| Command::SymbolicLink {
                target: target.to_owned(),
                link: self.spell(link),
            });
        let aliases = self.resolved.aliases(unit).into_iter().map(|alias| {
            let path = self.spell(&alias.path);
            if cfg!(windows) {
                Command::Copy {
                    from: self.spell(&alias.binary),
                    to: path,
                }
            } else {
                Command::SymbolicLink {
                    target: alias.link_text.into(),
                    link: path,
                }
            }
        });
        plain.chain(aliases).collect()
    }

    fn archive_program(&mut self, archive: &Archive, rule: &mut Rule) -> Result<Program> {
        let mut start = self.use_program(&self.request.toolchain.archiver, rule)?;
        if self.is_msvc_style() {
            // It may stand in for Microsoft's librarian, and knows fewer switches.
            let is_llvm = start[0].contains("llvm-lib");
            let is_taken = |flag: &&Flag| {
                !is_llvm || !matches!(flag, Flag::Known { def, .. } if !def.for_llvm_librarian())
            };
            let mut words = self.words(archive.flags.iter().filter(is_taken));
            self.name_machine(&mut words);
            return Ok(program(start, words, Vec::new(), ResponseStyle::Windows));
        }
        // `q` keeps members of the same name, and `D` leaves out dates. Apple's `ar` lacks `D` and `@`.
        let (letters, response) = match self.resolved.dialect.os {
            Os::MacOs => ("qcs", ResponseStyle::Unsupported),
            _ => ("qcsD", ResponseStyle::Gnu),
        };
        start.push(letters.to_owned());
        start.extend(self.words(&archive.flags));
        Ok(Program {
            start,
            arguments: vec![Word::output(), Word::Inputs],
            response,
        })
    }

    /// The file that stands for a library of the workspace, which becomes an input.
    fn project_library(&mut self, id: ProjectId, rule: &mut Rule) -> String {
        let word = self.spell(self.binaries_of(id).linkable());
        rule.inputs.push(self.graph.file(&word));
        word
    }

    fn library_word(&self, library: &Library) -> String {
        match library {
            Library::File(path) => path.spell(self.resolved.layout).into(),
            Library::FileName(name) if self.is_msvc_style() => name.clone(),
            searched => searched.gnu_word().unwrap_or_default(),
        }
    }

    fn msvc_link(&mut self, binaries: &Binaries, link: &Link, rule: &mut Rule) -> Result<Program> {
        let toolchain = self.request.toolchain;
        let linker = toolchain
            .linker
            .as_ref()
            .expect("MSVC-style tools include a linker");
        let start = self.use_program(linker, rule)?;
        let mut head = toolchain.link_flags.clone();
        let mut libraries = Vec::from_iter(
            link.projects
                .iter()
                .map(|&(id, objects)| (self.project_library(id, rule), objects)),
        );
        for item in &link.items {
            match item {
                LinkItem::Library(library, objects) => {
                    libraries.push((self.library_word(library), *objects))
                }
                LinkItem::Flag(flag) => head.extend(self.words([flag])),
            }
        }
        if let Some(path) = &binaries.import_library {
            head.extend((!head.iter().any(|word| word == "/DLL")).then(|| "/DLL".to_owned()));
            head.push(format!("/IMPLIB:{}", self.spell(path)));
        }
        head.extend(self.words(&link.flags));
        self.name_machine(&mut head);
        libraries.extend(
            self.usual_libraries(&head)
                .into_iter()
                .map(|name| (name, Objects::Used)),
        );
        let whole = libraries
            .iter()
            .filter(|(_, objects)| *objects == Objects::All);
        head.extend(whole.map(|(name, _)| format!("/WHOLEARCHIVE:{name}")));
        Ok(program(
            start,
            head,
            libraries.into_iter().map(|(name, _)| name).collect(),
            ResponseStyle::Windows,
        ))
    }

    fn gnu_link(&mut self, unit: &Unit, link: &Link, rule: &mut Rule) -> Result<Program> {
        let (toolchain, os) = (self.request.toolchain, self.resolved.dialect.os);
        let (driver, compile_flags) = toolchain.compiler_for(link.language);
        let start = self.use_program(driver, rule)?;
        let mut head = Vec::from_iter(
            link.run_paths
                .iter()
                .flat_map(|path| for_linker("-rpath", path)),
        );
        // As in Make's own rules, `CXXFLAGS=-fsanitize=address` reaches the link too.
        head.extend(compile_flags.iter().chain(&toolchain.link_flags).cloned());
        if unit.project.kind == TargetKind::SharedLibrary {
            head.extend(self.words_for_shared_library(self.binaries_of(unit.id)));
        }
        head.extend(self.words(&link.flags));
        let bracketed = |word: String, objects: Objects| {
            let (before, after) = objects.gnu_brackets(os);
            before
                .map(str::to_owned)
                .into_iter()
                .chain([word])
                .chain(after.map(str::to_owned))
        };
        let mut tail = Vec::from_iter(link.needs_group.then(|| "-Wl,--start-group".to_owned()));
        for &(id, objects) in &link.projects {
            tail.extend(bracketed(self.project_library(id, rule), objects));
        }
        tail.extend(link.needs_group.then(|| "-Wl,--end-group".to_owned()));
        for item in &link.items {
            match item {
                LinkItem::Library(library, objects) => {
                    tail.extend(bracketed(self.library_word(library), *objects))
                }
                LinkItem::Flag(flag) => tail.extend(self.words([flag])),
            }
        }
        tail.extend(self.usual_libraries(&head));
        Ok(program(start, head, tail, ResponseStyle::Gnu))
    }

    fn words_for_shared_library(&self, binaries: &Binaries) -> Vec<String> {
        let name = binaries.soname();
        let (kind, naming) = match (&binaries.import_library, self.resolved.dialect.os) {
            (Some(library), _) => ("-shared", for_linker("--out-implib", &self.spell(library))),
            (None, Os::MacOs) => (
                "-dynamiclib",
                for_linker("-install_name", &format!("@rpath/{name}")),
            ),
            (None, _) => ("-shared", for_linker("-soname", name)),
        };
        [vec![kind.to_owned()], naming].concat()
    }
}

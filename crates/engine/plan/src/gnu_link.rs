//! Archive and link commands for GCC and Clang.

use crate::link::Link;
use crate::planner::{Planner, Unit};
use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexSet;
use xcpp_graph::{Program, ResponseStyle, Word};
use xcpp_model::{Language, Os, Role, Setting, Switch, TargetKind, Tool};
use xcpp_source::Result;
use xcpp_switches::gnu_library_word;
use xcpp_tree::paths;

/// `-Wl,` would split an argument at its commas.
fn for_linker(option: &str, argument: &str) -> Vec<String> {
    match argument.contains(',') {
        true => ["-Xlinker", option, "-Xlinker", argument]
            .map(str::to_owned)
            .into(),
        false => vec![format!("-Wl,{option},{argument}")],
    }
}

/// The words after the objects, and the directories in which the program finds shared libraries.
#[derive(Default)]
struct Tail {
    words: Vec<String>,
    run_paths: IndexSet<Utf8PathBuf>,
}

impl<'a> Planner<'a> {
    pub fn gnu_archive(&mut self, link: &mut Link) -> Result<Program> {
        let toolchain = self.request.toolchain;
        let mut start = self.use_program(&toolchain.archiver, &mut link.rule)?;
        // `q` keeps members of the same name, and `D` leaves out dates. Apple's `ar` lacks `D` and `@`.
        let (letters, response) = match toolchain.os {
            Os::MacOs => ("qcs", ResponseStyle::Unsupported),
            _ => ("qcsD", ResponseStyle::Gnu),
        };
        start.push(letters.to_owned());
        Ok(Program {
            start,
            arguments: vec![Word::output(), Word::Inputs],
            response,
        })
    }

    pub fn gnu_link(&mut self, link: &mut Link<'a, '_>) -> Result<Program> {
        let toolchain = self.request.toolchain;
        let language = if link.has_cxx {
            Language::Cxx
        } else {
            Language::C
        };
        let (driver, compile_flags) = toolchain.compiler_for(language);
        let start = self.use_program(driver, &mut link.rule)?;
        // As in Make's own rules, `CXXFLAGS=-fsanitize=address` reaches the link too.
        let mut head = [compile_flags, &toolchain.link_flags].concat();
        head.extend(self.words_for_kind(link));
        head.extend(self.words_for_compiled_code(link, language));
        let mut tail = Tail {
            words: self.module_definitions(link),
            ..Tail::default()
        };
        let libraries = self.workspace_libraries(link);
        // Within a group, static libraries may call each other. Apple's linker always allows that.
        let grouped = libraries.len() > 1 && toolchain.os != Os::MacOs;
        tail.words
            .extend(grouped.then(|| "-Wl,--start-group".to_owned()));
        tail.words.extend(libraries);
        tail.words
            .extend(grouped.then(|| "-Wl,--end-group".to_owned()));
        tail.run_paths
            .extend(link.closure.iter().flat_map(|&id| self.run_directory(id)));
        let settings = self.link_settings(link);
        let directories = self.library_directories(&settings)?;
        for (unit, setting) in settings {
            self.push_link_setting(link, (unit, setting), &directories, &mut tail)?;
        }
        for directory in tail
            .run_paths
            .iter()
            .filter(|_| toolchain.os != Os::Windows)
        {
            tail.words
                .extend(for_linker("-rpath", &self.run_path(link, directory)));
        }
        let mut arguments: Vec<_> = head.into_iter().map(Word::from).collect();
        arguments.extend(["-o".into(), Word::output(), Word::Inputs]);
        arguments.extend(tail.words.into_iter().map(Word::from));
        Ok(Program {
            start,
            arguments,
            response: ResponseStyle::Gnu,
        })
    }

    fn words_for_kind(&self, link: &Link) -> Vec<String> {
        let os = self.request.toolchain.os;
        let mut words = Vec::new();
        if link.unit.project.kind == TargetKind::SharedLibrary {
            let name = link.binaries.file.file_name().unwrap_or("");
            words.push(
                if os == Os::MacOs {
                    "-dynamiclib"
                } else {
                    "-shared"
                }
                .to_owned(),
            );
            words.extend(match &link.binaries.import_library {
                Some(library) => for_linker("--out-implib", &self.spell(library)),
                None if os == Os::MacOs => for_linker("-install_name", &format!("@rpath/{name}")),
                None => for_linker("-soname", name),
            });
        }
        if os == Os::Windows {
            // Windows has neither of these, and a program must run with no environment set.
            words.extend(["-static-libgcc", "-static-libstdc++"].map(str::to_owned));
        }
        words
    }

    /// Code that was compiled for OpenMP or a sanitizer needs that at the link as well.
    fn words_for_compiled_code(&self, link: &Link, language: Language) -> IndexSet<String> {
        let target = self.request.toolchain.gnu_target(language);
        let units = link
            .closure
            .iter()
            .flat_map(|&id| self.unit(id))
            .chain([link.unit]);
        let settings = units.flat_map(|unit| unit.variant.compiler.iter());
        let known = settings.flat_map(|setting| match setting.switch {
            Switch::Known(def, _) => Some(def),
            _ => None,
        });
        known.flat_map(|def| def.gnu_link_words(target)).collect()
    }

    fn push_link_setting(
        &mut self,
        link: &mut Link,
        (unit, setting): (Unit, &Setting),
        directories: &IndexSet<String>,
        tail: &mut Tail,
    ) -> Result<()> {
        let os = self.request.toolchain.os;
        let first_new = tail.words.len();
        match &setting.switch {
            switch if matches!(switch.role(), Role::Output | Role::ImportLibrary) => {}
            Switch::Library(_) => {
                for name in self.arguments(unit, setting)? {
                    let word = gnu_library_word(&name, os);
                    let mut own = self.files_behind(&word, directories).into_iter();
                    // Windows ignores letter case, and MinGW's own libraries are in lower case.
                    let is_system = os == Os::Windows
                        && word.starts_with("-l")
                        && name.to_lowercase().ends_with(".lib")
                        && !own.any(|path| self.depend_if_present(link, &path).is_some());
                    tail.words
                        .push(if is_system { word.to_lowercase() } else { word });
                }
            }
            _ => self.push_words(unit, Tool::Linker, setting, Language::Cxx, &mut tail.words)?,
        }
        if tail.words.len() > first_new {
            self.declare_files(link, unit, setting)?;
        }
        if matches!(setting.switch, Switch::Known(..)) {
            return Ok(());
        }
        for word in &tail.words[first_new..] {
            let mut candidates = self.files_behind(word, directories).into_iter();
            let found = candidates.find_map(|path| self.depend_if_present(link, &path));
            let is_shared = |path: &Utf8PathBuf| matches!(path.extension(), Some("so" | "dylib"));
            let directory = found
                .as_ref()
                .filter(|path| is_shared(path))
                .and_then(|path| path.parent());
            tail.run_paths.extend(directory.map(Utf8Path::to_owned));
        }
        Ok(())
    }

    /// The files that a word may make the linker read, in the order in which it looks.
    fn files_behind(&self, word: &str, directories: &IndexSet<String>) -> Vec<String> {
        let Some(name) = word.strip_prefix("-l") else {
            let last = if word.starts_with('-') {
                word.rsplit([',', '=']).next()
            } else {
                Some(word)
            };
            return Vec::from_iter(last.filter(|path| path.contains('/')).map(str::to_owned));
        };
        let names = match (name.strip_prefix(':'), self.request.toolchain.os) {
            (Some(exact), _) => vec![exact.to_owned()],
            (None, Os::Linux) => vec![format!("lib{name}.so"), format!("lib{name}.a")],
            (None, Os::MacOs) => vec![format!("lib{name}.dylib"), format!("lib{name}.a")],
            (None, Os::Windows) => {
                vec![
                    format!("lib{name}.dll.a"),
                    format!("lib{name}.a"),
                    format!("{name}.lib"),
                ]
            }
        };
        let in_directory = |directory| names.iter().map(move |name| format!("{directory}/{name}"));
        directories.iter().flat_map(in_directory).collect()
    }

    /// Where a shared library of the workspace is when programs run.
    fn run_directory(&self, id: xcpp_model::ProjectId) -> Option<Utf8PathBuf> {
        let Unit {
            project, variant, ..
        } = self.unit(id)?;
        let crate::Request {
            layout,
            export,
            toolchain,
            ..
        } = *self.request;
        if project.kind != TargetKind::SharedLibrary {
            return None;
        }
        let binaries = match project.prebuilt.is_some() && export.repackage {
            true => xcpp_export::exported_binaries(project, variant, toolchain.os, layout)?,
            false => self.planned[id.0].binaries.clone()?,
        };
        binaries.file.parent().map(Utf8Path::to_owned)
    }

    /// Relative within the artefacts, so that an export can be moved.
    fn run_path(&self, link: &Link, directory: &Utf8Path) -> String {
        let origin = if self.request.toolchain.os == Os::MacOs {
            "@loader_path"
        } else {
            "$ORIGIN"
        };
        let own = link.binaries.file.parent().unwrap_or(directory);
        match paths::relative(own, directory).as_str() {
            "." => origin.to_owned(),
            way if self.request.layout.contains(directory) => format!("{origin}/{way}"),
            _ => directory.to_string(),
        }
    }
}

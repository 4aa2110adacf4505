//! Includes, macros, libraries, and the template variables that hold a tool's own options.

use crate::catalog::Catalog;
use crate::project::{Lowering, depend};
use crate::values::Usage;
use std::sync::Arc;
use xcpp_model::{
    Configuration, DependencyKind, Language, Os, Project, Role, Setting, Switch, TargetKind, Tool,
    Value, Variant,
};
use xcpp_options::{OptionReader, OptionWord};
use xcpp_tree::Location;

/// A template variable that holds options, and the one language that it is for.
type Flags = (&'static str, Option<Language>);

const GNU_COMPILE: [Flags; 6] = [
    ("genflags", None),
    ("compile_flags", None),
    ("compilerflags", None),
    ("extracppflags", None),
    ("cflags", Some(Language::C)),
    ("ccflags", Some(Language::Cxx)),
];

/// Template variables that turn options on: for the compiler, and for the linker.
const GNU_TOGGLES: [(&str, &str, &str); 3] = [
    ("visibility", "-fvisibility=hidden", ""),
    ("profile", "-pg -DCOMPILER_PROFILING", "-pg"),
    ("coverage", "--coverage -DCOMPILER_COVERAGE", "--coverage"),
];

/// Template variables for Visual Studio: what each word of one becomes, and for which tool.
const MICROSOFT_SETTINGS: [(&str, &str, Tool); 7] = [
    ("compile_flags", "", Tool::Compiler),
    ("disablespecificwarnings", "/wd", Tool::Compiler),
    ("warning_level", "/W", Tool::Compiler),
    ("languagestandard", "/std:", Tool::Compiler),
    ("link_options", "", Tool::Linker),
    ("stackreservesize", "/STACK:", Tool::Linker),
    ("subsystem", "/SUBSYSTEM:", Tool::Linker),
];

/// The work on one variant.
struct Switches<'a> {
    lowering: &'a Lowering<'a>,
    configuration: Configuration,
    variant: &'a mut Variant,
}

impl Lowering<'_> {
    pub fn add_switches(&self, project: &mut Project, catalog: &Catalog) {
        if self.product.kind == TargetKind::Utility {
            return;
        }
        let mut links = Vec::new();
        for variant in &mut project.variants {
            let mut switches = Switches {
                lowering: self,
                configuration: variant.configuration.clone(),
                variant,
            };
            switches.add_includes_and_macros();
            match self.compiler.is_msvc_style() {
                true => switches.add_microsoft_options(),
                false => switches.add_gnu_options(),
            }
            links.extend(switches.add_libraries(catalog));
        }
        for library in links {
            depend(project, &library.text, DependencyKind::Link, &library.place);
        }
    }

    pub fn static_macros(&self) -> Vec<Arc<Setting>> {
        if self.product.kind != TargetKind::StaticLibrary {
            return Vec::new();
        }
        let unscoped = Configuration::new("", "");
        let words = self
            .list("staticflags", Usage::Words, &unscoped)
            .into_iter();
        words
            .map(|word| Setting::new(Switch::define(word.text), &word.place))
            .collect()
    }

    /// The switches for options as the compiler spells them.
    pub fn read_options(
        &self,
        tool: Tool,
        words: &[OptionWord],
        language: Option<Language>,
    ) -> Vec<Arc<Setting>> {
        let reader = OptionReader {
            compiler: self.compiler,
            locate: &|path| self.locate(path),
        };
        let switches = reader.read(tool, words).into_iter();
        switches
            .map(|(switch, place)| Setting::for_language(switch, &place, language))
            .collect()
    }
}

impl Switches<'_> {
    fn list(&self, name: &str, usage: Usage) -> Vec<OptionWord> {
        self.lowering.list(name, usage, &self.configuration)
    }

    fn add(&mut self, tool: Tool, switch: Switch, word: &OptionWord) {
        self.variant
            .switches_mut(tool)
            .add(Setting::new(switch, &word.place));
    }

    fn add_options(&mut self, tool: Tool, words: &[OptionWord], language: Option<Language>) {
        for setting in self.lowering.read_options(tool, words, language) {
            self.variant.switches_mut(tool).add(setting);
        }
    }

    /// Options that no line of the project spells out.
    fn implied(&self, text: &str) -> Vec<OptionWord> {
        let word = |text: &str| OptionWord {
            text: text.to_owned(),
            place: self.lowering.source.place().clone(),
        };
        text.split_whitespace().map(word).collect()
    }

    /// An archive passes its linker options on, so only a linked binary may have any.
    fn is_linked(&self) -> bool {
        self.lowering.product.kind != TargetKind::StaticLibrary
    }

    fn add_includes_and_macros(&mut self) {
        let lowering = self.lowering;
        let tools = match lowering.os() {
            Os::Windows => &[Tool::Compiler, Tool::ResourceCompiler][..],
            _ => &[Tool::Compiler],
        };
        let by_kind = match lowering.product.kind {
            TargetKind::SharedLibrary => Some("dynamicflags"),
            TargetKind::StaticLibrary => Some("staticflags"),
            _ => lowering.source.options().is_static.then_some("staticflags"),
        };
        let for_pch = lowering
            .source
            .variable("pch_source")
            .map(|_| "pch_defines");
        let names = ["macros"].into_iter().chain(by_kind).chain(for_pch);
        let macros: Vec<_> = names
            .flat_map(|name| self.list(name, Usage::Words))
            .collect();
        for &tool in tools {
            for word in self.list("includes", Usage::Paths) {
                self.add(
                    tool,
                    Switch::with_role(tool, Role::Include, lowering.locate(&word.text)),
                    &word,
                );
            }
            for word in &macros {
                self.add(
                    tool,
                    Switch::with_role(tool, Role::Define, Value::Text(word.text.clone())),
                    word,
                );
            }
        }
    }

    fn add_gnu_options(&mut self) {
        if self.lowering.os() == Os::Linux {
            self.add_options(Tool::Compiler, &self.implied("-D_REENTRANT"), None);
        }
        for (name, language) in GNU_COMPILE {
            self.add_options(Tool::Compiler, &self.list(name, Usage::Words), language);
        }
        let own = if self.lowering.product.kind.is_program() {
            "exe_linkflags"
        } else {
            "shflags"
        };
        let mut for_link = [
            self.list("linkflags", Usage::Words),
            self.list(own, Usage::Words),
        ]
        .concat();
        for (name, compile, link) in GNU_TOGGLES {
            if self
                .list(name, Usage::Words)
                .iter()
                .any(|word| word.text != "0")
            {
                self.add_options(Tool::Compiler, &self.implied(compile), None);
                for_link.extend(self.implied(link));
            }
        }
        if self.is_linked() {
            self.add_options(Tool::Linker, &for_link, None);
        }
    }

    fn add_microsoft_options(&mut self) {
        let macros = match self.configuration.name.as_str() {
            "Debug" => "/DWIN32 /D_DEBUG",
            _ => "/DWIN32 /DNDEBUG",
        };
        self.add_options(Tool::Compiler, &self.implied(macros), None);
        if self
            .list("unicode", Usage::Words)
            .iter()
            .any(|word| word.text != "0")
        {
            self.add_options(Tool::Compiler, &self.implied("/DUNICODE /D_UNICODE"), None);
        }
        for (name, prefix, tool) in MICROSOFT_SETTINGS {
            let mut words = self.list(name, Usage::Words);
            for word in &mut words {
                word.text = [prefix, &word.text.replace("stdcpp", "c++")].concat();
            }
            if tool == Tool::Compiler || self.is_linked() {
                self.add_options(tool, &words, None);
            }
        }
    }

    /// Returns the projects among the libraries, which become dependencies instead of switches.
    fn add_libraries(&mut self, catalog: &Catalog) -> Vec<OptionWord> {
        let lowering = self.lowering;
        let mut search_path: Vec<Location> = Vec::new();
        for word in self.list("libpaths", Usage::Paths) {
            let directory = lowering.locate(&word.text);
            search_path.push(directory.clone());
            // What the build itself puts there is linked by its path.
            if lowering.tree().is_directory(&directory) {
                self.add(
                    Tool::Linker,
                    Switch::with_role(Tool::Linker, Role::LibraryPath, directory),
                    &word,
                );
            }
        }
        search_path.push(lowering.source.locate("."));
        let mut projects = Vec::new();
        let mut take = |project: Option<&str>, word: &OptionWord| {
            let place = word.place.clone();
            projects.extend(project.map(|name| OptionWord {
                text: name.to_owned(),
                place,
            }));
            project.is_some()
        };
        for word in [
            self.list("libs", Usage::Words),
            self.list("lit_libs", Usage::Words),
        ]
        .concat()
        {
            if !take(catalog.library(&word.text, &search_path), &word) {
                self.add(
                    Tool::Linker,
                    Switch::Library(Value::Text(word.text.clone())),
                    &word,
                );
            }
        }
        let mut rest = self.list("pure_libs", Usage::Words);
        rest.retain(|word| match word.text.strip_prefix("-l") {
            Some(stem) => !take(catalog.library(stem, &search_path), word),
            None => !take(catalog.library_at(&lowering.locate(&word.text)), word),
        });
        if !lowering.compiler.is_msvc_style() {
            rest.extend(self.list("ldlibs", Usage::Words));
        }
        // MPC's makefiles link these, and the maths library by way of the C++ driver.
        if lowering.os() == Os::Linux && self.is_linked() {
            rest.extend(self.implied("-ldl -lpthread -lm"));
        }
        self.add_options(Tool::Linker, &rest, None);
        projects
    }
}

//! Makes a random workspace, and works out what its program must print.

use crate::ways::{self, outside_archive};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::fmt::Write;
use xcpp_testkit::Sandbox;

const NAMES: [&str; 5] = ["ash", "birch", "cedar", "elm", "fir"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Language {
    Xcpp,
    Mpc,
    Build2,
}

/// A use of archives that no project makes. Each gives a wrong program, or none, if it is mangled.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Outside {
    Plain,
    /// Two archives call each other, and the first is named twice.
    Repeat,
    /// The same, between `--start-group` and `--end-group`.
    Group,
    /// Nothing calls the archive, whose constructor must run.
    Whole,
    /// A shared library of the same name gives another value.
    StaticOnly,
}

#[derive(Debug)]
struct Library {
    name: &'static str,
    language: Language,
    is_shared: bool,
    /// Positions of earlier libraries.
    uses: Vec<usize>,
    outside: Vec<Outside>,
    /// A macro for its users.
    public_value: Option<u32>,
    /// A macro for one of its files.
    file_value: u32,
    /// Whether that file is compiled for OpenMP, which the link must then know.
    uses_openmp: bool,
}

#[derive(Debug)]
pub struct Workspace {
    libraries: Vec<Library>,
    /// The libraries that the program names. The others come with them.
    direct: Vec<usize>,
}

impl Workspace {
    pub fn random(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let libraries = Vec::from_iter(
            (0..random.usize(3..=NAMES.len())).map(|at| Library::random(&mut random, at)),
        );
        let is_used = |at: &usize| libraries.iter().any(|library| library.uses.contains(at));
        let mut direct =
            Vec::from_iter((0..libraries.len()).filter(|at| !is_used(at) || random.bool()));
        random.shuffle(&mut direct);
        Self { libraries, direct }
    }

    /// The projects that the program names.
    pub fn direct_projects(&self) -> Vec<String> {
        self.direct
            .iter()
            .map(|&at| self.libraries[at].project())
            .collect()
    }

    pub fn write(&self, sandbox: &Sandbox) {
        for library in &self.libraries {
            let uses = Vec::from_iter(library.uses.iter().map(|&at| &self.libraries[at]));
            library.write_sources(sandbox, &uses);
            match library.language {
                Language::Xcpp => library.write_xcpp(sandbox, &uses),
                Language::Mpc => library.write_mpc(sandbox, &uses),
                Language::Build2 => library.write_build2(sandbox, &uses),
            }
        }
        let direct = Vec::from_iter(self.direct.iter().map(|&at| self.libraries[at].name));
        ways::program_using(sandbox, &direct, "");
        // MPC and build2 find a library only if the workspace holds it.
        let all = String::from_iter(
            self.libraries
                .iter()
                .map(|library| format!("\"{}\" ", library.name)),
        );
        sandbox.write("r/Sdk.xcws", format!("\"Sdk\" {{ {all}}}\n"));
        sandbox.write("r/All.xcws", format!("\"All\" {{ {all}\"app\" }}\n"));
        let mut main = String::from("#include <stdio.h>\n#include <stdlib.h>\nint main(void) {\n");
        for name in direct {
            _ = writeln!(
                main,
                "  int {name}(void); printf(\"{name} %d\\n\", {name}());"
            );
        }
        for Library { name, .. } in &self.libraries {
            _ = writeln!(
                main,
                "#ifdef PUBLIC_{name}\n  printf(\"{name} gives %d\\n\", PUBLIC_{name});\n#endif"
            );
            _ = writeln!(
                main,
                "  if (getenv(\"WHOLE_{name}\")) puts(\"{name} is registered\");"
            );
        }
        sandbox.write("r/app/main.c", main + "  return 0;\n}\n");
    }

    pub fn expected_output(&self) -> String {
        let mut text = String::new();
        for &at in &self.direct {
            _ = writeln!(text, "{} {}", self.libraries[at].name, self.value(at));
        }
        for library in &self.libraries {
            if let Some(value) = library.public_value {
                _ = writeln!(text, "{} gives {value}", library.name);
            }
            if library.outside.contains(&Outside::Whole) {
                _ = writeln!(text, "{} is registered", library.name);
            }
        }
        text
    }

    /// What the function of a library returns.
    fn value(&self, at: usize) -> u32 {
        let library = &self.libraries[at];
        let of_others: u32 = library.uses.iter().map(|&other| self.value(other)).sum();
        let of_outside: u32 = library.outside.iter().map(|outside| outside.value()).sum();
        library.file_value + of_others + of_outside
    }
}

impl Outside {
    fn value(self) -> u32 {
        match self {
            Self::Plain => 1000,
            Self::Repeat | Self::Group => 20_000,
            Self::Whole => 0,
            Self::StaticOnly => 300_000,
        }
    }

    /// The name of its first archive, and of the function that gives its value.
    fn stem(self, owner: &str) -> String {
        format!("{owner}_{self:?}").to_lowercase()
    }

    fn make(self, sandbox: &Sandbox, owner: &str) {
        let (stem, value) = (self.stem(owner), self.value());
        let giving = |name: &str, value: &str| format!("int {name}(void) {{ return {value}; }}\n");
        let calling = |name: &str, next: &str| {
            format!("int {next}(void);\n") + &giving(name, &format!("{next}()"))
        };
        match self {
            Self::Plain | Self::StaticOnly => {
                outside_archive(sandbox, &stem, &[giving(&stem, &value.to_string())])
            }
            Self::Repeat | Self::Group => {
                let [second, third] = ["2", "3"].map(|number| format!("{stem}{number}"));
                outside_archive(
                    sandbox,
                    &stem,
                    &[calling(&stem, &second), giving(&third, &value.to_string())],
                );
                outside_archive(sandbox, &second, &[calling(&second, &third)]);
            }
            Self::Whole => {
                // The variable would be defined twice if the archive were linked whole twice.
                let source = format!(
                    "#include <stdlib.h>\nint {stem} = 1;\n__attribute__((constructor)) static void start(void) {{ setenv(\"WHOLE_{owner}\", \"1\", 1); }}\n"
                );
                outside_archive(sandbox, &stem, &[source]);
            }
        }
        if self == Self::StaticOnly {
            sandbox.write("made/other.c", giving(&stem, "-1"));
            sandbox
                .run(&format!(
                    "cc -shared -fPIC made/other.c -o r/outside/lib{stem}.so"
                ))
                .succeeds();
        }
    }

    /// Its words on a link line. `library` spells the name of an archive.
    fn words(self, owner: &str, library: impl Fn(&str) -> String) -> String {
        let stem = self.stem(owner);
        let (first, second) = (library(&stem), library(&format!("{stem}2")));
        match self {
            Self::Plain => first,
            Self::Repeat => format!("{first} {second} {first}"),
            Self::Group => format!("-Wl,--start-group {first} {second} -Wl,--end-group"),
            Self::Whole => format!("-Wl,--whole-archive {first} -Wl,--no-whole-archive"),
            Self::StaticOnly => format!("-Wl,-Bstatic {first} -Wl,-Bdynamic"),
        }
    }
}

impl Library {
    fn random(random: &mut Rng, at: usize) -> Self {
        use Outside::*;
        let language = [Language::Xcpp, Language::Mpc, Language::Build2][random.usize(..3)];
        // MPC has no brackets among its libraries, and nothing for a library's users.
        let is_mpc = language == Language::Mpc;
        let possible: &[Outside] = if is_mpc {
            &[Plain, Repeat]
        } else {
            &[Plain, Repeat, Group, Whole, StaticOnly]
        };
        let mut outside = Vec::from_iter(possible.iter().copied().filter(|_| random.u8(..3) == 0));
        random.shuffle(&mut outside);
        let uses = BTreeSet::from_iter((0..at).filter(|_| random.bool()));
        Self {
            name: NAMES[at],
            language,
            is_shared: random.u8(..3) == 0,
            uses: uses.into_iter().collect(),
            outside,
            public_value: (!is_mpc && random.bool()).then(|| random.u32(1..100)),
            file_value: random.u32(1..100),
            uses_openmp: random.u8(..4) == 0,
        }
    }

    fn project(&self) -> String {
        match (self.language, self.is_shared) {
            (Language::Build2, true) => format!("lib{}", self.name),
            (Language::Build2, false) => format!("lib{}-static", self.name),
            _ => self.name.to_owned(),
        }
    }

    fn write_sources(&self, sandbox: &Sandbox, uses: &[&Library]) {
        let name = self.name;
        self.outside
            .iter()
            .for_each(|outside| outside.make(sandbox, name));
        let called = self.outside.iter().filter(|outside| outside.value() > 0);
        let of_outside = called.map(|outside| outside.stem(name));
        let functions = Vec::from_iter(
            uses.iter()
                .map(|other| other.name.to_owned())
                .chain(of_outside)
                .chain([format!("{name}_special")]),
        );
        let declarations = String::from_iter(
            functions
                .iter()
                .map(|function| format!("int {function}(void);\n")),
        );
        let sum = functions.join("() + ");
        let source = format!(
            "#ifdef SPECIAL\n#error\n#endif\n{declarations}int {name}(void) {{ return {sum}(); }}\n"
        );
        sandbox.write(&format!("r/{name}/usual.c"), source);
        let (header, factor) = if self.uses_openmp {
            (
                "#include <omp.h>\n",
                " * (omp_get_max_threads() > 0 && _OPENMP)",
            )
        } else {
            ("", "")
        };
        sandbox.write(
            &format!("r/{name}/special.c"),
            format!("{header}int {name}_special(void) {{ return SPECIAL{factor}; }}\n"),
        );
    }

    fn link_words(&self, library: impl Fn(&str) -> String) -> String {
        Vec::from_iter(
            self.outside
                .iter()
                .map(|outside| outside.words(self.name, &library)),
        )
        .join(" ")
    }

    fn file_options(&self) -> String {
        format!(
            "-DSPECIAL={}{}",
            self.file_value,
            if self.uses_openmp { " -fopenmp" } else { "" }
        )
    }

    fn write_xcpp(&self, sandbox: &Sandbox, uses: &[&Library]) {
        let name = self.name;
        let mut directives = String::from_iter(
            uses.iter()
                .map(|other| format!("subproj {{ \"{}\" }}\n", other.name)),
        );
        if !self.outside.is_empty() {
            let words = self.link_words(|stem| format!("\"{stem}\""));
            _ = writeln!(
                directives,
                "+link {{ /LIBPATH:\"$(VIRTUAL_TREE)/outside\" {words} }}"
            );
        }
        if let Some(value) = self.public_value {
            _ = writeln!(directives, "+publiccpp {{ /D \"PUBLIC_{name}={value}\" }}");
        }
        let openmp = if self.uses_openmp { "/openmp" } else { "" };
        let files = format!(
            "\"usual.c\" \"special.c\" : +cpp {{ /D \"SPECIAL={}\" {openmp} }}",
            self.file_value
        );
        let kind = if self.is_shared {
            ways::SHARED
        } else {
            ways::STATIC
        };
        ways::project_with_files(sandbox, name, kind, &directives, &files);
    }

    fn write_mpc(&self, sandbox: &Sandbox, uses: &[&Library]) {
        let name = self.name;
        let mut text = format!(
            "project({name}) {{\n  sharedname = {}\n  staticname = {name}\n",
            if self.is_shared { name } else { "" }
        );
        for Library { name, .. } in uses {
            _ = writeln!(
                text,
                "  after += {name}\n  libs += {name}\n  libpaths += ../{name}"
            );
        }
        if !self.outside.is_empty() {
            _ = writeln!(
                text,
                "  libpaths += ../outside\n  lit_libs = {}",
                self.link_words(str::to_owned)
            );
        }
        let options = self.file_options();
        _ = writeln!(
            text,
            "  Source_Files {{\n    usual.c\n  }}\n  Source_Files {{\n    buildflags = {options}\n    special.c\n  }}\n}}"
        );
        sandbox.write(&format!("r/{name}/{name}.mpc"), text);
    }

    fn write_build2(&self, sandbox: &Sandbox, uses: &[&Library]) {
        let name = self.name;
        let members = if self.is_shared { "shared" } else { "static" };
        let mut text = format!("using c\nbin.lib = {members}\nlibs =\n");
        for Library { name, .. } in uses {
            _ = writeln!(text, "import libs += {name}%lib{{{name}}}");
        }
        _ = writeln!(text, "lib{{{name}}}: c{{usual special}} $libs");
        _ = writeln!(
            text,
            "{{obja objs}}{{special}}: c.coptions += {}",
            self.file_options()
        );
        if !self.outside.is_empty() {
            let words = self.link_words(|stem| format!("-l{stem}"));
            _ = writeln!(
                text,
                "c.loptions += \"-L$src_base/../outside\"\nc.libs += {words}"
            );
        }
        if let Some(value) = self.public_value {
            _ = writeln!(
                text,
                "lib{{{name}}}: c.export.poptions = -DPUBLIC_{name}={value}"
            );
        }
        sandbox.write(&format!("r/{name}/buildfile"), text);
        sandbox.write(
            &format!("r/{name}/build/bootstrap.build"),
            format!("project = {name}\n"),
        );
        sandbox.write(
            &format!("r/{name}/build/export.build"),
            "$out_root/\n{\n  include ./\n}\nexport $out_root/$import.target\n",
        );
    }
}

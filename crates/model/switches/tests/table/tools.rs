//! Every equivalent is given to the real tools, which must take it without a word.

use std::collections::BTreeSet;
use xcpp_switches::{Argument, GnuTarget, Language, Os, Processor, Role, SwitchDef, Tool, all};
use xcpp_testkit::{Outcome, Sandbox};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new("");
    sandbox.files(
        "--- a.c
         int main(void) { return 0; }
         --- a.cpp
         int main() { return 0; }
         --- a.h
         --- a.rc
         STRINGTABLE { 1 \"one\" }
         --- a.def
         EXPORTS
         --- a.order
         main
         --- a.xml
         <assembly xmlns=\"urn:schemas-microsoft-com:asm.v1\" manifestVersion=\"1.0\"/>",
    );
    sandbox
}

fn sample_argument(def: &SwitchDef) -> Option<&'static str> {
    Some(match (def.name, def.argument, def.role) {
        (_, Argument::None, _) => return None,
        ("/MAP", ..) => "a.map",
        (_, Argument::Optional, _) => return None,
        (_, _, Role::Include | Role::LibraryPath) => ".",
        (_, _, Role::ForcedInclude) => "a.h",
        ("/DEF", ..) => "a.def",
        ("/ORDER", ..) => "a.order",
        ("/MANIFESTINPUT" | "/NATVIS", ..) => "a.xml",
        ("/MANIFESTDEPENDENCY", ..) => "name='a'",
        ("/D" | "/d" | "/U" | "/u", ..) => "NAME",
        ("/INCLUDE" | "/ENTRY" | "/EXPORT", ..) => "main",
        ("/DEFAULTLIB" | "/WHOLEARCHIVE", ..) => "empty.lib",
        ("/STACK" | "/HEAP", ..) => "65536,4096",
        ("/BASE", ..) => "0x10000000",
        ("/MERGE", ..) => ".a=.b",
        ("/SECTION", ..) => ".a,R",
        ("/source-charset:" | "/execution-charset:", ..) => "utf-8",
        ("/l", ..) => "0xc09",
        ("/c", ..) => "1252",
        _ => "4096",
    })
}

fn is_silent(outcome: &Outcome) -> bool {
    outcome.status == Some(0) && outcome.stderr.is_empty()
}

fn check_gnu(c: &str, cxx: &str, os: Os) {
    let sandbox = sandbox();
    let is_clang = c.starts_with("clang");
    let runs = |program, fixed: &[&str], words: &[String]| {
        let outcome = Outcome::of(sandbox.command(program).args(fixed).args(words));
        assert!(is_silent(&outcome), "{outcome}");
    };
    for (driver, source, language) in [(c, "a.c", Language::C), (cxx, "a.cpp", Language::Cxx)] {
        let target = GnuTarget {
            os,
            processor: if cfg!(target_arch = "x86_64") || os == Os::Windows {
                Processor::X64
            } else {
                Processor::Other
            },
            language,
            is_clang,
        };
        let distinct = |tool| -> BTreeSet<_> {
            all(tool)
                .map(|def| crate::gnu_words(def, sample_argument(def), target))
                .collect()
        };
        for words in distinct(Tool::Compiler) {
            runs(driver, &["-c", source, "-o", "b.o"], &words);
        }
        runs(driver, &["-c", source], &[]);
        for words in distinct(Tool::Linker) {
            runs(driver, &["a.o"], &words);
        }
    }
}

#[test]
fn gcc_takes_every_equivalent() {
    check_gnu("gcc", "g++", Os::Linux);
}

#[test]
#[ignore = "needs clang-19"]
fn clang_takes_every_equivalent() {
    check_gnu("clang-19", "clang++-19", Os::Linux);
}

#[test]
#[ignore = "needs MinGW"]
fn mingw_and_windres_take_every_equivalent() {
    let os = Os::Windows;
    check_gnu("x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-g++", os);
    let target = GnuTarget {
        os,
        processor: Processor::X64,
        language: Language::C,
        is_clang: false,
    };
    let words = all(Tool::ResourceCompiler)
        .flat_map(|def| crate::gnu_words(def, sample_argument(def), target));
    let sandbox = sandbox();
    let mut windres = sandbox.command_line("x86_64-w64-mingw32-windres a.rc a.res");
    let outcome = Outcome::of(windres.args(words));
    assert!(is_silent(&outcome), "{outcome}");
}

/// The tools' complaints about an option itself, as opposed to its effect on these tiny inputs.
const REFUSALS: [&str; 10] = [
    "argument unused",
    "no such file",
    "could not open",
    "unknown",
    "ignoring",
    "only allowed with",
    "not yet supported",
    "not supported",
    "invalid",
    "unsupported",
];

#[test]
#[ignore = "needs clang-19, lld-19 and llvm-19"]
fn the_llvm_tools_refuse_what_the_table_says() {
    let sandbox = sandbox();
    sandbox
        .run("clang-cl-19 /c /Zl /GS- /Gy a.c /Folinked.obj")
        .succeeds();
    sandbox
        .run("llvm-lib-19 /llvmlibempty /OUT:empty.lib")
        .succeeds();
    let refuses = |line: &str, def: &SwitchDef| {
        let word = def.msvc_word(sample_argument(def));
        let outcome = Outcome::of(sandbox.command_line(line).arg(word));
        let said = outcome.stderr.to_lowercase();
        REFUSALS.iter().any(|refusal| said.contains(refusal))
    };
    let mut wrong = Vec::new();
    for def in crate::TOOLS.into_iter().flat_map(all) {
        let line = match def.tool {
            // These mean nothing without their companions.
            _ if matches!(def.role, Role::CreatePch | Role::UsePch) || def.name == "/Fp" => {
                continue;
            }
            Tool::Compiler if def.name.starts_with("/std:c1") => "clang-cl-19 -### /c a.c",
            Tool::Compiler => "clang-cl-19 -### /Z7 /c a.cpp",
            Tool::ResourceCompiler => "llvm-rc-19 /no-preprocess a.rc",
            Tool::Linker => {
                "lld-link-19 /OPT:NOREF,NOICF /ENTRY:main /SUBSYSTEM:CONSOLE linked.obj"
            }
        };
        if refuses(line, def) != def.llvm_refuses {
            wrong.push(def.name);
        }
        if def.for_llvm_librarian() && refuses("llvm-lib-19 /OUT:a.lib linked.obj", def) {
            wrong.push(def.name);
        }
    }
    assert_eq!(wrong, [""; 0]);
}

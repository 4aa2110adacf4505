//! The tables of docs/switches.md are made here. `UPDATE_DOCS=1` rewrites them.

use std::fmt::Write;
use xcpp_switches::{
    Argument, GnuTarget, Language, Os, Processor, Properties, Role, SwitchDef, Tool, all,
};

const MARKER: &str = "<!-- The rest is made by `UPDATE_DOCS=1 cargo test -p xcpp-switches`. -->\n";

fn argument(def: &SwitchDef) -> Option<&'static str> {
    (def.argument != Argument::None).then_some("X")
}

fn properties(def: &SwitchDef, versions: std::ops::RangeInclusive<u8>) -> String {
    let found = versions.rev().find_map(|version| def.properties(version));
    let Some(Properties {
        fixed,
        argument,
        after_comma,
    }) = found
    else {
        return String::new();
    };
    let fixed = fixed.map(|(name, value)| format!("{name}={value}"));
    let filled = argument.into_iter().chain(after_comma).map(str::to_owned);
    Vec::from_iter(fixed.into_iter().chain(filled)).join(", ")
}

fn equivalent(def: &SwitchDef) -> String {
    use Role::*;
    if matches!(
        def.role,
        CreatePch | UsePch | CompileAs(_) | Output | ImportLibrary | WholeArchive
    ) {
        return "done by xcpp".to_owned();
    }
    let words = |os, language, is_clang| {
        crate::gnu_words(
            def,
            argument(def),
            GnuTarget {
                os,
                processor: Processor::X64,
                language,
                is_clang,
            },
        )
        .join(" ")
    };
    let systems = [
        ("Linux GCC", Os::Linux, false),
        ("Linux Clang", Os::Linux, true),
        ("macOS", Os::MacOs, true),
        ("MinGW", Os::Windows, false),
    ];
    let mut uses: Vec<(String, Vec<&str>)> = Vec::new();
    for (system, os, is_clang) in systems {
        let text = match (
            words(os, Language::C, is_clang),
            words(os, Language::Cxx, is_clang),
        ) {
            (c, cxx) if c.is_empty() && cxx.is_empty() => continue,
            (c, cxx) if c == cxx => format!("`{c}`"),
            (c, cxx) if c.is_empty() => format!("`{cxx}` for C++"),
            (c, _) => format!("`{c}` for C"),
        };
        match uses.iter_mut().find(|(known, _)| *known == text) {
            Some((_, users)) => users.push(system),
            None => uses.push((text, vec![system])),
        }
    }
    let described = uses.into_iter().map(|(text, users)| {
        if users.len() == systems.len() {
            text
        } else {
            format!("{text} ({})", users.join(", "))
        }
    });
    Vec::from_iter(described).join("; ")
}

fn notes(def: &SwitchDef) -> String {
    let members = all(def.tool).filter(|other| !def.group.is_empty() && other.group == def.group);
    let has_property = members.clone().any(|other| other.properties(17).is_some());
    let group = format!("group {}", def.group);
    let is_warned_of = |os| {
        let target = GnuTarget {
            os,
            processor: Processor::X64,
            language: Language::Cxx,
            is_clang: false,
        };
        let has_none = def.gnu_template(target).is_none();
        def.gnu_caution().is_some() || (has_none && def.matters_for(argument(def), target))
    };
    let notes = [
        (
            members.count() > 1 && (!has_property || def.properties(17).is_none()),
            &*group,
        ),
        (def.argument == Argument::Optional, "X optional"),
        (def.argument == Argument::List, "repeats"),
        (def.for_librarian, "lib"),
        (def.llvm_refuses, "not LLVM"),
        (def.also_reaches_link(), "links"),
        (
            is_warned_of(Os::Linux) || is_warned_of(Os::Windows),
            "warns",
        ),
    ];
    Vec::from_iter(
        notes
            .iter()
            .filter(|(holds, _)| *holds)
            .map(|(_, note)| *note),
    )
    .join(", ")
}

fn tables() -> String {
    let mut text = String::new();
    for (tool, title) in [
        (Tool::Compiler, "Compiler: `+cpp`"),
        (Tool::ResourceCompiler, "Resource compiler: `+rc`"),
        (Tool::Linker, "Linker: `+link`"),
    ] {
        _ = writeln!(text, "\n## {title}\n");
        text += "| Switch | GCC and Clang | .vcxproj | .vcproj | Notes |\n";
        text += "| --- | --- | --- | --- | --- |\n";
        for def in all(tool) {
            let cells = [
                format!("`{}`", def.msvc_word(argument(def))),
                equivalent(def),
                properties(def, 10..=18),
                properties(def, 8..=9),
                notes(def),
            ];
            _ = writeln!(text, "| {} |", cells.join(" | "));
        }
    }
    text
}

#[test]
fn the_reference_page_is_current() {
    let path = xcpp_testkit::repository().join("docs/switches.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let (introduction, written) = page.split_once(MARKER).unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, [introduction, MARKER, &tables()].concat()).unwrap();
    } else {
        assert!(written == tables(), "run again with UPDATE_DOCS=1");
    }
}

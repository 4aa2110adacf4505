//! Workspaces in which a tool can save work by knowing more, or by choosing a better order.

use crate::workload::write;
use anyhow::Result;
use camino::Utf8Path;

const USERS: usize = 100;
const LOOSE_SOURCES: usize = 200;
const CHAIN_LENGTH: usize = 12;

fn project(root: &Utf8Path, name: &str, kind: &str, text: &str) -> Result<()> {
    let header = format!("$TARGET_TYPE = \"{kind}\" $ROOT_TO_PROJDIR = \"{name}\"");
    write(
        &root.join(format!("{name}/{name}.xcpj")),
        &format!("{header}\n{text}\n"),
    )
}

pub fn shared_source(value: usize) -> String {
    format!("int shared(void) {{ return {value}; }}\n")
}

/// A shared library with 100 programs, for xcpp and CMake.
pub fn write_shared_library(root: &Utf8Path) -> Result<()> {
    write(&root.join("shared/src/shared.c"), &shared_source(0))?;
    project(
        root,
        "shared",
        "Dynamic-Link Library",
        r#"programs { "src/user*.c" } { "src/shared.c" }"#,
    )?;
    let mut cmake = "cmake_minimum_required(VERSION 3.16)\nproject(p C)\nadd_library(shared SHARED shared/src/shared.c)\n".to_owned();
    for name in (0..USERS).map(|number| format!("user{number}")) {
        write(
            &root.join(format!("shared/src/{name}.c")),
            "int shared(void);\nint main(void) { return shared(); }\n",
        )?;
        cmake += &format!(
            "add_executable({name} shared/src/{name}.c)\ntarget_link_libraries({name} shared)\n"
        );
    }
    write(&root.join("CMakeLists.txt"), &cmake)
}

/// A library of many sources, and after it a chain of generators that each wait a fifth of a second.
pub fn write_chain(root: &Utf8Path) -> Result<()> {
    for number in 0..LOOSE_SOURCES {
        write(
            &root.join(format!("many/src/f{number}.c")),
            &format!("#include <stdio.h>\nint f{number}(void) {{ return puts(\"\"); }}\n"),
        )?;
    }
    project(root, "many", "Static Library", r#"{ "src" { "*.c" } }"#)?;
    write(
        &root.join("tool/src/tool.c"),
        "#include <unistd.h>\nint main(void) { return usleep(200000); }\n",
    )?;
    project(
        root,
        "tool",
        "Console Application",
        r#"{ "src" { "*.c" } }"#,
    )?;
    write(&root.join("zchain/src/0.txt"), "text\n")?;
    let rule = |number: usize| {
        format!(
            "\"src/{}.txt\" from \"src/{number}.txt\" by \"$(PROGRAM:tool) && cp $(INPUT) $(OUTPUT)\"\n",
            number + 1
        )
    };
    project(
        root,
        "zchain",
        "Utility Project",
        &format!(
            "generate {{\n{}}} {{}}",
            String::from_iter((0..CHAIN_LENGTH).map(rule))
        ),
    )?;
    write(
        &root.join("All.xcws"),
        r#""All" { "many" "tool" "zchain" }"#,
    )
}

/// Gives each file under a directory the bytes that it has.
pub fn rewrite_all(directory: &Utf8Path) -> Result<()> {
    for entry in directory.read_dir_utf8()? {
        let path = entry?.into_path();
        if path.is_dir() {
            rewrite_all(&path)?;
        } else {
            std::fs::write(&path, std::fs::read(&path)?)?;
        }
    }
    Ok(())
}

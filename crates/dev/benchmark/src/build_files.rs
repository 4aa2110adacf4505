//! The same workspace in the language of each tool. Only xcpp and MPC get to use wildcards,
//! because the others have none or advise against them.

use crate::workload::{Target, write};
use anyhow::Result;
use camino::Utf8Path;
use std::collections::BTreeSet;

fn list(items: impl IntoIterator<Item = impl AsRef<str>>, before: &str, after: &str) -> String {
    items
        .into_iter()
        .map(|item| format!("{before}{}{after}", item.as_ref()))
        .collect()
}

fn names(targets: &[Target]) -> impl Iterator<Item = &String> {
    targets.iter().map(|target| &target.name)
}

pub fn xcpp(root: &Utf8Path, targets: &[Target]) -> Result<()> {
    for Target {
        name,
        is_program,
        uses,
        ..
    } in targets
    {
        let kind = if *is_program {
            "Console Application"
        } else {
            "Static Library"
        };
        let uses = list(uses, "\"", "\" ");
        let text = format!(
            "$TARGET_TYPE = \"{kind}\"\n$ROOT_TO_PROJDIR = \"{name}\"\n@import \"Common.xcpjh\"\n\
             subproj {{ {uses}}}\n{{ \"src\" {{ \"*.c\" }} \"*.h\" }}\n"
        );
        write(&root.join(format!("{name}/src/{name}.xcpj")), &text)?;
    }
    write(
        &root.join("Common.xcpjh"),
        "@import \"xcpp/Defaults.xcpjh\"\n",
    )?;
    write(
        &root.join("All.xcws"),
        &format!("\"All\"\n{{\n{}}}\n", list(names(targets), "\"", "\"\n")),
    )
}

/// With the flags that xcpp's defaults give.
pub fn gn(root: &Utf8Path, targets: &[Target]) -> Result<()> {
    const TOOLCHAIN: &str = r#"declare_args() {
  cc = "gcc"
  ar = "ar"
}
toolchain("gcc") {
  tool("cc") {
    depfile = "{{output}}.d"
    depsformat = "gcc"
    command = "$cc -fPIC {{include_dirs}} -Wall -O0 -g -D_DEBUG -MD -MF $depfile -c {{source}} -o {{output}}"
    outputs = [ "{{source_out_dir}}/{{source_name_part}}.o" ]
  }
  tool("alink") {
    command = "rm -f {{output}} && $ar qcsD {{output}} {{inputs}}"
    outputs = [ "{{target_out_dir}}/lib{{target_output_name}}.a" ]
  }
  tool("link") {
    command = "$cc -o {{output}} -Wl,--start-group {{inputs}} -Wl,--end-group"
    outputs = [ "{{root_out_dir}}/{{target_output_name}}" ]
  }
  tool("stamp") {
    command = "touch {{output}}"
  }
}
"#;
    for target in targets {
        let (name, kind) = (
            &target.name,
            if target.is_program {
                "executable"
            } else {
                "static_library"
            },
        );
        let (sources, uses) = (
            list(target.source_names(), "\"", "\", "),
            list(&target.uses, "\"//", "\", "),
        );
        let text = format!(
            "{kind}(\"{name}\") {{\n  sources = [ {sources}\"{name}.h\" ]\n  \
             include_dirs = [ \".\", \"src\", \"//\" ]\n  deps = [ {uses}]\n}}\n"
        );
        write(&root.join(name).join("BUILD.gn"), &text)?;
    }
    write(&root.join(".gn"), "buildconfig = \"//gn/BUILDCONFIG.gn\"\n")?;
    write(
        &root.join("gn/BUILDCONFIG.gn"),
        "set_default_toolchain(\"//gn:gcc\")\n",
    )?;
    write(&root.join("gn/BUILD.gn"), TOOLCHAIN)?;
    let everything = list(names(targets), "\"//", "\",\n");
    write(
        &root.join("BUILD.gn"),
        &format!("group(\"default\") {{\n  deps = [\n{everything}]\n}}\n"),
    )
}

pub fn cmake(root: &Utf8Path, targets: &[Target]) -> Result<()> {
    for target in targets {
        let name = &target.name;
        let (command, kind) = if target.is_program {
            ("add_executable", "")
        } else {
            ("add_library", " STATIC")
        };
        let (sources, uses) = (
            list(target.source_names(), " ", ""),
            list(&target.uses, " ", ""),
        );
        let text = format!(
            "{command}({name}{kind}{sources})\ntarget_link_libraries({name} PRIVATE{uses})\n"
        );
        write(&root.join(name).join("CMakeLists.txt"), &text)?;
    }
    let directories = list(names(targets), "add_subdirectory(", ")\n");
    let text = format!(
        "cmake_minimum_required(VERSION 3.16)\nproject(All C)\ninclude_directories(.)\n{directories}"
    );
    write(&root.join("CMakeLists.txt"), &text)
}

pub fn meson(root: &Utf8Path, targets: &[Target]) -> Result<()> {
    for target in targets {
        let (name, kind) = (
            &target.name,
            if target.is_program {
                "executable"
            } else {
                "static_library"
            },
        );
        let (sources, uses) = (
            list(target.source_names(), "'", "', "),
            list(&target.uses, "", ", "),
        );
        let text = format!(
            "{name} = {kind}('{name}', {sources}include_directories: top, link_with: [{uses}])\n"
        );
        write(&root.join(name).join("meson.build"), &text)?;
    }
    let directories = list(names(targets), "subdir('", "')\n");
    write(
        &root.join("meson.build"),
        &format!("project('All', 'c')\ntop = include_directories('.')\n{directories}"),
    )
}

/// In MPC a program names every library that it needs, directly or not.
pub fn mpc(root: &Utf8Path, targets: &[Target]) -> Result<()> {
    for target in targets {
        let mut needed: BTreeSet<_> = target.uses.iter().collect();
        let mut ordered = Vec::new();
        for library in targets.iter().rev() {
            if needed.contains(&library.name) {
                ordered.push(&library.name);
                needed.extend(library.uses.iter().filter(|_| target.is_program));
            }
        }
        let (name, keyword) = (
            &target.name,
            if target.is_program {
                "exename"
            } else {
                "staticname"
            },
        );
        let uses = list(ordered, " ", "");
        let text = format!(
            "project({name}) {{\n  {keyword} = {name}\n  includes += ..\n  libout = ../lib\n  libpaths += ../lib\n  \
             after +={uses}\n  libs +={uses}\n  Source_Files {{\n    src/*.c\n  }}\n}}\n"
        );
        write(&root.join(format!("{name}/{name}.mpc")), &text)?;
    }
    write(
        &root.join("All.mwc"),
        &format!(
            "workspace(All) {{\n{}}}\n",
            list(names(targets), "  ", "\n")
        ),
    )
}

//! After any edits, an incremental build equals a clean one, and a second build does nothing.

use crate::support::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use xcpp_testkit::{Sandbox, sandbox};

with_each_builder!(incremental_equals_clean);

const ROOTS: [&str; 3] = ["top", "middle", "bottom"];
const ARGUMENTS: &str = "app --root top --root middle --root bottom";

/// First a template, the input of a command, and a header that a check reads. Each of the others is
/// included in another way. The last two are one name in two directories of the include path.
const HEADERS: [(&str, &str); 8] = [
    (
        "lib/src/filled.in",
        "FILLED @OPTION@ + @HAVE_OPTIONAL@ * 1000 + @HAVE_ODD@ * 2000 +",
    ),
    ("lib/src/made.txt", "MADE"),
    ("lib/src/odd.h", "ODD"),
    ("lib/src/sibling.h", "SIBLING"),
    ("lib/parent.h", "PARENT"),
    ("common/logical.h", "LOGICAL"),
    ("searched.h", "SEARCHED"),
    ("lib/searched.h", "SEARCHED"),
];
const SOURCES: [&str; 5] = [
    "lib/src/a.c",
    "lib/src/b.c",
    "lib/src/new/a.c",
    "app/src/extra.c",
    // No source, but a check looks for it.
    "lib/optional.h",
];

/// A linker script, the source of an archive, a file of options, and what a generator's input includes.
const OUTSIDE: [(&str, &str); 4] = [
    (
        "outside/value.ld",
        "SECTIONS { .own : { scripted = .; LONG(%) } } INSERT AFTER .data;",
    ),
    ("outside/archived.c", "int archived = %;"),
    ("outside/own.specs", "*cpp:\n+ -DSPECIFIED=%\n\n"),
    ("bottom/app/src/inner.idl", "#define INCLUDED %"),
];

fn write_outside(sandbox: &Sandbox, file: usize, value: u8) {
    let (path, text) = OUTSIDE[file];
    sandbox.write(path, text.replace('%', &value.to_string()));
    if path.ends_with(".c") {
        sandbox.shell("cd outside; gcc -c archived.c; rm -f libarchived.a; ar rcD libarchived.a archived.o").succeeds();
    }
}

/// Writes each file of the snapshots again, and removes all others.
fn restore(sandbox: &Sandbox, trees: &[Snapshot; 3]) {
    for (root, files) in ROOTS.iter().zip(trees) {
        for path in sandbox
            .snapshot(root)
            .keys()
            .filter(|path| !files.contains_key(*path))
        {
            sandbox.remove(&format!("{root}/{path}"));
        }
        files
            .iter()
            .for_each(|(path, bytes)| _ = sandbox.write(&format!("{root}/{path}"), bytes));
    }
}

type Snapshot = std::collections::BTreeMap<String, Vec<u8>>;

/// The launcher is a child of xcpp, and changing it rebuilds nothing.
fn kill_a_build(
    &Build {
        sandbox, arguments, ..
    }: &Build,
    after: u8,
) {
    sandbox.write("out/build/compiles", "");
    let launcher = sandbox.path("killer");
    sandbox.run(&format!(
        "xcpp build {arguments} --launcher '{launcher} {after}'"
    ));
}

#[derive(Clone, Debug)]
enum Edit {
    /// Edits, adds or shadows, depending on what is there.
    Write {
        root: usize,
        file: usize,
        value: u8,
        is_old: bool,
    },
    /// Deletes or unshadows.
    Delete {
        root: usize,
        file: usize,
    },
    Switch {
        root: usize,
        value: u8,
    },
    /// One of the files that only a tool knows of.
    Outside {
        file: usize,
        value: u8,
    },
    /// Gives every file of the tree the bytes that it has.
    RewriteAll,
    /// Puts the tree back as it was at the start of the round before.
    Revert,
    /// Kills a build when one of its compilers has finished.
    Kill {
        after: u8,
    },
}

fn edit() -> impl Strategy<Value = Edit> {
    let (root, file) = (0..ROOTS.len(), 0..HEADERS.len() + SOURCES.len());
    prop_oneof![
        2 => (0..OUTSIDE.len(), any::<u8>()).prop_map(|(file, value)| Edit::Outside { file, value }),
        1 => prop_oneof![Just(Edit::RewriteAll), Just(Edit::Revert)],
        1 => (0..4u8).prop_map(|after| Edit::Kill { after }),
        4 => (root.clone(), file.clone(), any::<u8>(), any::<bool>())
            .prop_map(|(root, file, value, is_old)| Edit::Write { root, file, value, is_old }),
        3 => (root.clone(), file).prop_map(|(root, file)| Edit::Delete { root, file }),
        1 => (root, any::<u8>()).prop_map(|(root, value)| Edit::Switch { root, value }),
    ]
}

fn path(root: usize, file: usize) -> String {
    let all = HEADERS.iter().map(|(path, _)| path).chain(&SOURCES);
    format!("{}/{}", ROOTS[root], { all }.nth(file).unwrap())
}

/// Each source announces itself with the values that it was compiled with.
fn text(file: usize, value: u8) -> String {
    let Some(source) = file.checked_sub(HEADERS.len()) else {
        return format!("#define {} {value}\n", HEADERS[file].1);
    };
    let (includes, values) = match source {
        0 => (
            "#include \"sibling.h\"\n#include <searched.h>",
            "SIBLING, SEARCHED",
        ),
        4 => return String::new(),
        1 => ("#include \"../parent.h\"", "PARENT, SWITCH"),
        2 => (
            "#include \"../sibling.h\"\n#include \"common/logical.h\"",
            "SIBLING, LOGICAL",
        ),
        _ => ("#include <common/logical.h>", "LOGICAL, 0"),
    };
    format!(
        "{includes}\nint printf(const char *, ...);\n__attribute__((constructor)) static void announce(void) {{ printf(\"{source}.{value} %d %d\\n\", {values}); }}\n"
    )
}

fn apply(build: &Build, edit: &Edit, earlier: &[Snapshot; 3]) {
    let Build {
        sandbox, builder, ..
    } = *build;
    match *edit {
        Edit::Outside { file, value } => write_outside(sandbox, file, value),
        Edit::RewriteAll => restore(sandbox, &ROOTS.map(|root| sandbox.snapshot(root))),
        Edit::Revert => restore(sandbox, earlier),
        Edit::Kill { after } if builder == Builder::Direct => kill_a_build(build, after),
        Edit::Kill { .. } => {}
        Edit::Write {
            root,
            file,
            value,
            is_old,
        } => {
            let (path, text) = (path(root, file), text(file, value));
            // Ninja and Make cannot notice that a file was rewritten in place and dated back.
            let may_be_old = builder == Builder::Direct || !sandbox.exists(&path);
            _ = if is_old && may_be_old {
                sandbox.write_old(&path, &text)
            } else {
                sandbox.write(&path, text)
            };
        }
        Edit::Delete { root, file } => {
            let is_needed = ROOTS[root] == "bottom" && file < HEADERS.len() - 1;
            let moved_away = format!("trash/{file}");
            if !is_needed && sandbox.exists(&path(root, file)) {
                sandbox.rename(&path(root, file), &moved_away);
            }
        }
        Edit::Switch { root, value } => write_library(sandbox, ROOTS[root], value),
    }
}

/// The value is that of a switch and the default of an option.
fn write_library(sandbox: &Sandbox, root: &str, value: u8) {
    let directives = format!(
        r#"option {{ OPTION = "{value}" }}
        check
        {{
            HAVE_OPTIONAL = header("optional.h")
            HAVE_ODD = symbol("IS_ODD", "parity.h")
        }}
        generate
        {{
            "filled.h" from "src/filled.in"
            "src/made.h" from "src/made.txt" by "cp $(INPUT) $(OUTPUT)"
        }}
        +cpp {{ /D "SWITCH={value}" }}"#
    );
    project(sandbox, &format!("{root}/lib"), SHARED, &directives);
}

fn workspace() -> Sandbox {
    let sandbox = sandbox!(
        "
        --- top/README
        --- middle/README
        --- trash/README
        --- bottom/lib/src/parity.h
        #include <odd.h>
        #if ODD % 2
        #define IS_ODD
        #endif
        --- bottom/lib/src/anchor.c
        #include <filled.h>
        #include <made.h>
        int printf(const char *, ...);
        int anchor(void) { return printf(\"%d %d\\n\", FILLED, MADE) < 0; }
        --- bottom/app/src/outer.idl
        #include \"inner.idl\"
        enum { included = INCLUDED };
        --- bottom/app/src/main.c
        #include \"outer.h\"
        int anchor(void), printf(const char *, ...);
        extern int scripted, archived;
        int main(void) { printf(\"%d %d %d %d\\n\", scripted, archived, SPECIFIED, included); return anchor(); }
        "
    );
    for file in (0..HEADERS.len() + 2).filter(|&file| file != HEADERS.len() - 1) {
        sandbox.write_old(&path(2, file), &text(file, 0));
    }
    write_library(&sandbox, "bottom", 0);
    (0..OUTSIDE.len()).for_each(|file| write_outside(&sandbox, file, 0));
    let outside = sandbox.path("outside");
    let directives = format!(
        r#"subproj {{ "lib" }}
        +cpp {{ -specs={outside}/own.specs }}
        +link {{ -L{outside} -Wl,-T,value.ld "archived" }}
        generate {{ "src/outer.h" from "src/outer.idl" by "gcc -E -P -xc $(INPUT) -o $(OUTPUT)" }}"#
    );
    project(&sandbox, "bottom/app", PROGRAM, &directives);
    sandbox.script("killer", r#"most=$1; shift; "$@" || exit; echo >>compiles; test $(wc -l <compiles) -le $most || kill -KILL $PPID"#);
    sandbox
}

/// The whole export, binaries included, and what the program prints.
fn result(sandbox: &Sandbox) -> impl PartialEq + use<> {
    (
        sandbox.snapshot("out/export"),
        sandbox.run(APP).succeeds().stdout,
    )
}

fn incremental_equals_clean(builder: Builder) {
    compare_with_clean_builds(builder, None);
}

/// The first build, the later ones, the killed ones and the clean ones all have the same cache.
#[test]
fn incremental_equals_clean_with_one_cache() {
    compare_with_clean_builds(Builder::Direct, Some("cache"));
}

fn compare_with_clean_builds(builder: Builder, cache: Option<&str>) {
    let with_cache = |name: &str| format!("{ARGUMENTS} --cache {name}");
    let arguments = cache.map_or(ARGUMENTS.to_owned(), with_cache);
    // A build that starts with an empty cache takes nothing from it, but has the same commands.
    let of_clean_builds = [Some(arguments.clone()), cache.map(|_| with_cache("empty"))];
    let mut runner = TestRunner::new(Config {
        // Each has 20 edits on average.
        cases: std::env::var("XCPP_CASES").map_or(4, |count| count.parse().unwrap()),
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(builder as u64 + cache.map_or(0, |_| 10)),
        failure_persistence: None,
        ..Config::default()
    });
    let rounds = prop::collection::vec(prop::collection::vec(edit(), 1..5), 8);
    let check = |rounds: Vec<Vec<Edit>>| {
        let sandbox = workspace();
        let build = builder.of(&sandbox, &arguments);
        build.run().succeeds();
        let mut earlier = ROOTS.map(|root| sandbox.snapshot(root));
        for (number, edits) in rounds.iter().enumerate() {
            let before = ROOTS.map(|root| sandbox.snapshot(root));
            edits.iter().for_each(|edit| apply(&build, edit, &earlier));
            earlier = before;
            build.run().succeeds();
            build.is_idle();
            let incremental = result(&sandbox);
            // At the same path, because debug information holds it.
            sandbox.rename("out", "kept");
            for arguments in of_clean_builds.iter().flatten() {
                Builder::Direct.of(&sandbox, arguments).run().succeeds();
                prop_assert!(
                    result(&sandbox) == incremental,
                    "the builds differ after round {number}: {arguments}"
                );
                sandbox.shell("rm -rf out empty").succeeds();
            }
            sandbox.rename("kept", "out");
        }
        Ok(())
    };
    runner.run(&rounds, check).unwrap();
}

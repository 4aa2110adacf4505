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
}

fn edit() -> impl Strategy<Value = Edit> {
    let (root, file) = (0..ROOTS.len(), 0..HEADERS.len() + SOURCES.len());
    prop_oneof![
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

fn apply(sandbox: &Sandbox, edit: &Edit, builder: Builder) {
    match *edit {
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
        --- bottom/app/src/main.c
        int anchor(void);
        int main(void) { return anchor(); }
        "
    );
    for file in (0..HEADERS.len() + 2).filter(|&file| file != HEADERS.len() - 1) {
        sandbox.write_old(&path(2, file), &text(file, 0));
    }
    write_library(&sandbox, "bottom", 0);
    project(&sandbox, "bottom/app", PROGRAM, r#"subproj { "lib" }"#);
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
    let mut runner = TestRunner::new(Config {
        cases: 4,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(builder as u64),
        failure_persistence: None,
        ..Config::default()
    });
    let rounds = prop::collection::vec(prop::collection::vec(edit(), 1..5), 8);
    let check = |rounds: Vec<Vec<Edit>>| {
        let sandbox = workspace();
        let build = builder.of(&sandbox, ARGUMENTS);
        build.run().succeeds();
        for (number, edits) in rounds.iter().enumerate() {
            edits.iter().for_each(|edit| apply(&sandbox, edit, builder));
            build.run().succeeds();
            build.is_idle();
            let incremental = result(&sandbox);
            // At the same path, because debug information holds it.
            sandbox.rename("out", "kept");
            Builder::Direct.of(&sandbox, ARGUMENTS).run().succeeds();
            prop_assert!(
                result(&sandbox) == incremental,
                "the builds differ after round {number}"
            );
            sandbox.remove("out").rename("kept", "out");
        }
        Ok(())
    };
    runner.run(&rounds, check).unwrap();
}

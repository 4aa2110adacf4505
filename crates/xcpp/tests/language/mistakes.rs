//! Each row is a line with a mistake, in which `»` marks where the error points, and what the
//! message must say.

use crate::support::*;
use xcpp_testkit::Outcome;

fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    let rows = table.lines().map(str::trim).filter(|row| !row.is_empty());
    rows.map(|row| row.split_once(" => ").unwrap())
}

fn unmarked(line: &str) -> String {
    line.replace('»', "")
}

/// The error has the file, the line and the column, shows the line, and says each part of `said`.
#[track_caller]
fn points_at(outcome: Outcome, file: &str, number: usize, line: &str, said: &str) -> Outcome {
    let column = line.chars().position(|c| c == '»').unwrap() + 1;
    let outcome = outcome.fails().says(&format!("{file}:{number}:{column}\n"));
    let outcome = outcome.says(&format!("{number} | {}\n", unmarked(line)));
    said.split(" & ")
        .fold(outcome, |outcome, part| outcome.says(part))
}

fn furnished(tree: Tree) -> Tree {
    tree.touch("mixer.cpp tests/a.cpp")
        .library("Acme/base", "")
        .add("--- lower/Acme/All.xcws\n\"All\" {}")
}

/// Each mistake stands in a macro that an imported file invokes, so that it has a chain.
#[test]
fn in_directives() {
    let table = r#"
        »subporj { "Acme/base" } => expected a directive & did you mean `subproj`?
        »WITH_ZILB => did you mean `WITH_ZLIB`?
        »cpp { /O2 } => write `+cpp`
        +»cp { /O2 } => did you mean `cpp`?
        +cpp { »O2 } => a switch that starts with `/` or `-`
        +cpp { »/D } => `/D` needs an argument
        +cpp("Debug" »"Release") {} => expected `,` or `)`
        +cpp(»Debug) {} => in double quotes
        +cpp { »/D "$(PROJNAM)" } => `PROJNAM` is not defined & did you mean `PROJNAME`?
        +cpp { »/I "c:\dev\boost" } => backslash
        +link { »kernel32.lib } => a library goes in double quotes
        +link { »"libs\net.lib" } => backslash
        config { »"Debug" } => lacks a platform
        config { »"a/b|Linux" } => cannot name a configuration
        config { "A|B" [»tag] } => expected a tag
        $»PROJDIR_TO_ROOT = "x" => cannot be set here
        $Name = »value => in double quotes
        $Name »"value" => expected `=`
        subproj { »"Acme/bsae" } => cannot find the project & did you mean `Acme/base`?
        subproj { »"/Acme/base" } => cannot be absolute
        subproj { »"Acme/base/" } => end with a slash
        subproj { »"../base" } => leads out of the virtual tree
        subproj { »"Acme/Audio" } => holds no project
        subproj { »"Acme/All.xcws" } => a workspace cannot be a subproject
        subproj { »"Acme/Audio/mixer" } => cycle: mixer -> mixer
        subproj { »"Acme/$(CONFIG)" } => has no value here
        subproj »"Acme/base" => expected `{`
        general { »CharSet = "1" } => a general setting & CharacterSet
        postbuildevent { "only one" »} => expected a command
        directories »bin => in double quotes
        @import »"Acme/Al.xcws" => cannot find the imported file & did you mean `Acme/All.xcws`?
        »@iff (true) {} => did you mean `@if`?
        @if (»WITH_ZILB) {} => did you mean `WITH_ZLIB`?
    "#;
    for (line, said) in rows(table) {
        let tree = furnished(Tree::new("@import \"shared.xcpjh\"\n{}"));
        let text = format!(
            "@def WITH_ZLIB = {{}}\n@def Wrong = {{\n{}\n}}\nWrong\n",
            unmarked(line)
        );
        tree.0.write("lower/shared.xcpjh", text);
        let invoked = format!(
            "in macro `Wrong`, invoked at {}:5:1",
            tree.0.path("lower/shared.xcpjh")
        );
        let imported = format!("imported at {}:3:1", tree.0.path(PROJECT_FILE));
        points_at(tree.describe(""), "shared.xcpjh", 3, line, said)
            .says(&invoked)
            .says(&imported);
    }
}

#[test]
fn in_the_tree_of_files() {
    let table = r#"
        { »"mixr.cpp" } => cannot find the file & did you mean `Acme/Audio/mixer/mixer.cpp`?
        { »"test" { "*.cpp" } } => cannot find the directory & did you mean `Acme/Audio/mixer/tests`?
        { »"tests" } => is a directory, not a file
        { »"tests/" { "*.cpp" } } => cannot end with a slash
        { »"tests/*.cpp" } => cannot contain a slash & "tests" { "*.cpp" }
        { »"tests/**/*.cpp" } => to recurse
        { »"../../../.." {} } => leads out of the virtual tree
        { "*.cpp" »falt * } => did you mean `flat`?
        { "*.cpp" flat »} => expected `*`
        { "*.cpp" : »exlcude } => did you mean `exclude`?
        { "*.cpp" : +»link { /DEBUG } } => one of `cpp`, `rc`
        { "tests" as »{ } } => expected a folder name
        { »*.cpp } => in double quotes
        { "a.cpp"», "b.cpp" } => found `,`
        »{ "tests" { "*.cpp" } => never closed
        { »"mixer.cpp } => never closed
        {} »+cpp { /O2 } => directives go before the list of files
        +cpp { /O2 »} => expected the list of files
    "#;
    for (line, said) in rows(table) {
        let tree = furnished(Tree::new(&unmarked(line)));
        points_at(tree.describe(""), "mixer.xcpj", 3, line, said);
    }
}

#[test]
fn in_the_header() {
    let table = r#"
        $TARGET_TYPE = »"Static library" {} => did you mean `Static Library`?
        $»TARGET_TYP = "Application" {} => did you mean `TARGET_TYPE`?
        »xcpp $TARGET_TYPE = "Application" {} => must begin by setting `$TARGET_TYPE`
        $TARGET_TYPE = "Library" »xcpp {} => $ROOT_TO_PROJDIR = "Acme/Audio/mixer"
        $TARGET_TYPE = "Library" $ROOT_TO_PROJDIR = »"Acme/mixer" {} => did you mean `Acme/Audio/mixer`?
        $TARGET_TYPE = "Library" $ROOT_TO_PROJDIR = »"/Acme/Audio/mixer" {} => cannot be absolute
        $TARGET_TYPE = "Library" $ROOT_TO_PROJDIR = "" $PROJNAME = »"a/b" {} => the name of a project
        $TARGET_TYPE = "Library" $ROOT_TO_PROJDIR = »"" config {} {} => has no configuration
    "#;
    for (line, said) in rows(table) {
        let tree = Tree::empty();
        tree.0.write(PROJECT_FILE, unmarked(line));
        points_at(tree.describe(""), "mixer.xcpj", 1, line, said);
    }
}

#[test]
fn in_a_workspace() {
    let table = r#"
        »{ "Acme/base" } => expected the name of the workspace
        »"a/b" {} => cannot name a workspace
        "W" { »"Acme/Al.xcws" } => did you mean `Acme/All.xcws`?
        "W" { »"acme/base" } => letter case matters
        "W" { »Acme/base } => in double quotes
        "W" { »"ws.xcws" } => cycle: ws.xcws -> ws.xcws
        "W" { "Acme/base" { »"Acme/Audio/mixer" } } => cycle: & base -> mixer
        "W" {} »"X" {} => expected the end of the file
    "#;
    for (line, said) in rows(table) {
        let tree = furnished(Tree::new("subproj { \"Acme/base\" } {}"));
        tree.0.write("upper/ws.xcws", unmarked(line));
        points_at(tree.run("describe ws.xcws"), "ws.xcws", 1, line, said);
    }
}

#[test]
fn two_projects_of_one_name_are_both_shown() {
    let tree = Tree::new("subproj { \"Other/Mixer\" } {}").library("Other/Mixer", "");
    tree.describe("")
        .fails()
        .says("two projects")
        .says("/mixer.xcpj:2:")
        .says("/Mixer.xcpj:1:");
}

#[test]
fn in_a_configuration_file() {
    let table = r#"
        »virtualtree = { "upper" } => did you mean `virtualTree`?
        virtualTree = »"upper" => expected `{`
        virtualTree = { »"../uper" } => cannot find the root directory & upper`?
        virtualTree = { »"..\tree" } => backslash
        compiler = »vc7 => is not a compiler & vc9
        @$COMPILER = »"gc" => did you mean `gcc`?
        $COMPILER = »"clng" => did you mean `clang`?
        mode = »generate => `gen` and `build`
        diagnostics = »ture => did you mean `true`?
        $A = "1" $B = »"$(a)" => did you mean `A`?
        workspace = »"Acme/Al.xcws" => did you mean `Acme/All.xcws`?
        workspace »"x" => expected `=`
    "#;
    let start = "virtualTree = { \"../upper\" \"../lower\" } workspace = \"Acme/All.xcws\"\n";
    for (line, said) in rows(table) {
        let tree = furnished(Tree::empty());
        tree.0.write("shared.xcpp", unmarked(line));
        tree.0
            .write("local.xcpp", format!("{start}#include \"shared.xcpp\""));
        let outcome = tree.0.run_in("build", "xcpp ../local.xcpp");
        points_at(outcome, "shared.xcpp", 1, line, said).says("local.xcpp:2:1");
    }
}

#[test]
fn on_the_command_line() {
    let tree = Tree::empty().add("--- local.xcpp\nmode = gen");
    let outcome = tree
        .0
        .run_in("build", "xcpp ../local.xcpp mode = gen compilr = vc9");
    points_at(
        outcome,
        "<command line>",
        1,
        "mode = gen »compilr = vc9",
        "did you mean `compiler`?",
    );
}

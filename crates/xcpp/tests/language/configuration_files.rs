//! Configuration files, and the form of the command line that runs one.

use crate::support::*;
use xcpp_testkit::Outcome;

const BASE: &str = r#"virtualTree = { "../upper" "../lower" }
    workspace = "Studio.xcws"
    $EXPORT = "../release"
    $Edition = "base"
    "#;

/// The program prints its `$Edition`. `local` follows an `#include` of [`BASE`].
fn tree(local: &str) -> Tree {
    let tree = Tree::new(r#"+cpp { /D "EDITION=\"$(Edition)\"" } { "main.c" "mixer.h" }"#)
        .touch("mixer.h")
        .add(
            r#"
            --- lower/Studio.xcws
            "Studio" { "Acme/Audio/mixer" }
            --- lower/Acme/Audio/mixer/main.c
            #include <stdio.h>
            int main(void) { puts(EDITION); }
            "#,
        );
    tree.0.write("config/base.xcpp", BASE);
    tree.0.write(
        "config/local.xcpp",
        format!("#include \"base.xcpp\"\n{local}\n"),
    );
    tree
}

fn run(tree: &Tree, words: &str) -> Outcome {
    tree.0
        .run_in("build", &format!("xcpp ../config/local.xcpp {words}"))
}

#[track_caller]
fn prints(tree: &Tree, expected: &str) {
    tree.0.run("release/Linux/Debug/mixer").prints(expected);
}

#[cfg(target_os = "linux")]
#[test]
fn the_last_assignment_wins_and_the_command_line_comes_last() {
    let tree = tree("mode = gen\n$Edition = \"$(Edition)+local\"\nmode = build // at last");
    run(&tree, "").succeeds();
    prints(&tree, "base+local");
    run(&tree, "'$Edition = \"two words\"'").succeeds();
    prints(&tree, "two words");
    run(&tree, "'$Edition' = bare").succeeds();
    prints(&tree, "bare");
}

#[test]
fn the_compiler_decides_what_is_generated_in_the_working_directory() {
    for (setting, file, text) in [
        ("compiler = vc6", "mixer.dsp", "Format Version 6.00"),
        ("compiler = vc8", "mixer.vcproj", "Version=\"8.00\""),
        ("compiler = VC9", "Studio.sln", "Visual Studio 2008"),
        ("@$COMPILER = \"vc14\"", "mixer.vcxproj", "v140"),
        (
            "@$COMPILER = \"vc14\"\ncompiler = vc10",
            "Studio.sln",
            "Visual Studio 2010",
        ),
    ] {
        let tree = tree(setting);
        run(&tree, "mode=gen").succeeds();
        let generated = tree.0.read(&format!("build/{file}"));
        assert!(generated.contains(text), "{setting}: {generated}");
    }
}

#[test]
fn the_roots_are_in_the_order_written() {
    let tree = tree("");
    let roots = |expected: [&str; 2]| {
        let description = tree.0.run("xcpp describe config/local.xcpp --json").json();
        assert_eq!(
            strings(&description["roots"]),
            expected.map(|root| tree.0.path(root))
        );
    };
    roots(["upper", "lower"]);
    let lower = tree.0.path("lower");
    let reversed = format!("#include \"base.xcpp\"\nvirtualTree = {{ \"{lower}\" \"../upper\" }}");
    tree.0.write("config/local.xcpp", reversed);
    roots(["lower", "upper"]);
}

#[cfg(target_os = "linux")]
#[test]
fn path_include_and_lib_reach_the_tools() {
    let tree = tree(
        r#"$Sdk = "../sdk" PATH = { "$(Sdk)/bin" } INCLUDE = { "$(Sdk)/inc" } LIB = { "$(Sdk)/lib" }"#,
    );
    tree.0.write("sdk/inc/sdk.h", "const char *sdk(void);");
    tree.0.write(
        "sdk/sdk.c",
        "const char *sdk(void) { return \"from the sdk\"; }",
    );
    tree.0
        .shell("cd sdk; mkdir lib; gcc -c sdk.c; ar rc lib/libsdk.a sdk.o")
        .succeeds();
    tree.0.script("sdk/bin/announce", "echo announced");
    let main = "#include <stdio.h>\n#include <sdk.h>\nint main(void) { puts(sdk()); }";
    tree.0.write("upper/Acme/Audio/mixer/main.c", main);
    let directives = "+link { \"sdk.lib\" } postbuildevent { \"After\" \"announce\" } +cpp";
    tree.0.edit(PROJECT_FILE, "+cpp", directives);
    run(&tree, "mode = build").succeeds().says("announced");
    prints(&tree, "from the sdk");
}

#[test]
fn every_flag_is_accepted_and_diagnostics_says_more() {
    let tree = tree(
        "diagnostics = false exportPublicHeaders = true repackageExecutableTargets = true
        solutionContainsPrepackagedProjects = true makeExportedHeaderFilesReadOnly = true
        translateOnly = false rebuildAll = false writeTokenEquivalent = false
        makeTranslatedFilesReadOnly = true defaultToDll = false compiler = vc9 mode = gen",
    );
    run(&tree, "").succeeds().never_says("root: ");
    run(&tree, "diagnostics = true").succeeds().says("root: ");
}

#[test]
fn layers_pass_flags_and_variables_on_to_projects() {
    let tree = tree("").add(
        r#"
        --- lower/.xcwsroot
        --- lower/Build/shared.xcpp
        @$Edition = (IsLite ? "lite" : "full")
        workspace = "Studio.xcws"
        virtualTree = { "$(PATH_TO_ROOT)/../upper" "$(PATH_TO_ROOT)" }
        --- lower/machine.xcpp
        @def+ bool IsLite = true
        @importpath "$(PATH_TO_ROOT)/Build"
        @import "shared.xcpp"
        "#,
    );
    tree.0.edit(
        PROJECT_FILE,
        "+cpp {",
        "+cpp { @if (IsLite && !IsExpressCompilerVersion) {/O1}",
    );
    let description = tree.0.run("xcpp describe lower/machine.xcpp --json").json();
    let switches = own_switches(&named(&description, "mixer")["cpp"]);
    assert!(
        switches.ends_with(r#"/O1 /D"EDITION="lite"""#),
        "{switches}"
    );
}

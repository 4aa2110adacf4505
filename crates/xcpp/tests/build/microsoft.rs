//! What Microsoft documents of its tools, with a stand-in for `cl` that insists on it.

use crate::support::*;
use crate::windows::{PROGRAM_FILE, arguments, workspace};
use xcpp_testkit::Sandbox;

const GERMAN: (&str, &str) = ("Hinweis: Einlesen der Datei:", "CP850");
const JAPANESE: (&str, &str) = ("メモ: インクルード ファイル:", "CP932//TRANSLIT");

/// It gives the work to clang-cl, and speaks with this note and in this code page.
fn stand_in(sandbox: &Sandbox, path: &str, (note, code_page): (&str, &str)) {
    let body = r#"
        refuse() { echo "cl : Command line error $1"; exit 2; }
        words=$*
        case $1 in @*)
            file=${1#@}; touch RESPONDED
            [ "$(head -c 3 "$file")" = "$(printf '\357\273\277')" ] || refuse "D8022 : read in the system's code page"
            grep -qxE '/T[cp]' "$file" && refuse "D8004 : '/Tp' requires an argument"
            words=$(tr '\n' ' ' <"$file")
        esac
        case $words in *std:c++*std:c1* | *std:c1*std:c++*) refuse "D8016 : options are incompatible"; esac
        case " $words " in *' /Zi '*) refuse "C1041 : cannot open program database"; esac
        said=$(LC_ALL=C.UTF-8 clang-cl-19 "$@" 2>&1); status=$?
        printf '%s\n' "$said" | sed 's/^Note: including file:/NOTE/; s,/,\\,g; s/$/\r/' | LC_ALL=C.UTF-8 iconv -f UTF-8 -t CODE_PAGE
        exit $status"#;
    let body = body.replace("RESPONDED", sandbox.path("responded").as_str());
    sandbox.script(
        path,
        &body.replace("NOTE", note).replace("CODE_PAGE", code_page),
    );
    sandbox
        .script("bin/lib", "exec llvm-lib-19 \"$@\"")
        .script("bin/rc", "exec llvm-rc-19 \"$@\"");
}

fn with_switches(switches: &str) -> Sandbox {
    let sandbox = workspace();
    sandbox.edit("lower/Common.xcpjh", "/GS-", &format!("/GS- {switches}"));
    stand_in(&sandbox, "bin/cl", GERMAN);
    sandbox
}

fn build(sandbox: &Sandbox) -> xcpp_testkit::Outcome {
    sandbox.run(&format!("xcpp build {}", arguments("msvc", "app", "lower")))
}

#[test]
#[ignore = "needs clang-cl, Wine and ninja"]
fn headers_are_tracked_in_any_language_and_code_page() {
    for (builder, speech) in [
        (Builder::Direct, GERMAN),
        (Builder::Direct, JAPANESE),
        (Builder::Ninja, GERMAN),
    ] {
        let sandbox = workspace();
        stand_in(&sandbox, "bin/cl", speech);
        let header = if speech == GERMAN { "grün.h" } else { "緑.h" };
        sandbox.write(&format!("lower/app/src/{header}"), "#define THREE 3\n");
        sandbox.write(
            "lower/app/src/plain.c",
            format!("#include \"{header}\"\nint plain(void) {{ return THREE; }}\n"),
        );
        let arguments = arguments("msvc", "app", "upper --root lower");
        let build = builder.of(&sandbox, &arguments);
        build
            .run()
            .succeeds()
            .never_says(header)
            .never_says("Hinweis");
        build.is_idle();
        sandbox.edit(&format!("lower/app/src/{header}"), "3", "44");
        build.compiles(&["app/src/plain.c"]);
        sandbox.wine(&[PROGRAM_FILE]).prints("debug 42 1 44");
    }
}

#[test]
#[ignore = "needs clang-cl"]
fn each_language_gets_only_its_own_standard() {
    let sandbox = with_switches("/std:c++20 /std:c17");
    sandbox.edit(
        "lower/app/src/plain.c",
        "int plain",
        "_Static_assert(__STDC_VERSION__ == 201710, \"\"); int plain",
    );
    sandbox.edit(
        "lower/util/src/util.cpp",
        "int util_add",
        "static_assert(__cplusplus == 202002); int util_add",
    );
    build(&sandbox).succeeds();
}

#[test]
#[ignore = "needs clang-cl"]
fn a_response_file_has_a_mark_and_keeps_an_option_with_its_file() {
    let defines: String = (0..3000)
        .map(|n| format!("/D \"A_RATHER_LONG_NAME_FOR_A_MACRO_THAT_NOTHING_USES_{n}\" "))
        .collect();
    let sandbox = with_switches(&defines);
    build(&sandbox).succeeds();
    assert!(sandbox.exists("responded"));
}

#[test]
#[ignore = "needs clang-cl"]
fn an_export_can_be_debugged() {
    let sandbox = with_switches("/Zi");
    build(&sandbox).succeeds();
    sandbox
        .remove("out/build")
        .run("llvm-pdbutil-19 dump -globals out/export/x64/Debug/core.pdb")
        .says("util_add");
}

#[test]
#[ignore = "needs clang-cl"]
fn a_compiler_for_another_processor_is_refused() {
    let sandbox = workspace();
    stand_in(&sandbox, "Hostx64/x86/cl", GERMAN);
    let line = format!(
        "xcpp build {} -c 'Debug|x64'",
        arguments("msvc", "util", "lower")
    );
    sandbox
        .shell(&format!("PATH=$PWD/Hostx64/x86:$PATH {line}"))
        .fails()
        .says("builds for another processor");
    // Elsewhere its place does not tell, but the librarian does.
    sandbox.script("bin/cl", "exec clang-cl-19 -m32 \"$@\"");
    sandbox
        .run(&line)
        .fails()
        .says("conflicts with library machine type x64");
}

#[test]
#[ignore = "needs MinGW"]
fn the_usual_windows_libraries_are_linked() {
    let sandbox = xcpp_testkit::sandbox!(
        "--- r/app/main.c\n#include <windows.h>\nint main(void) { CoUninitialize(); return MessageBox(0, 0, 0, 0) + DeleteDC(0); }"
    );
    project(&sandbox, "r/app", PROGRAM, "");
    sandbox.run("xcpp build r/app --compiler mingw").succeeds();
}

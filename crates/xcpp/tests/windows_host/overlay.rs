//! The overlay without symbolic links.

use crate::{hello, project, save};
use xcpp_testkit::{Sandbox, repository, sandbox};

const RUN: &str = "xcpp run hello --root patches --root vendor";
const BUILD: &str = "xcpp build hello --root patches --root vendor";

/// `run` builds and starts the program of [`hello`].
pub fn add_edit_and_delete(sandbox: &Sandbox, run: &str) {
    let prints = |text| sandbox.on_windows(run).never_says("warning").prints(text);
    prints("vendor");
    save(
        sandbox,
        "patches/hello/src/text.h",
        "#define TEXT \"added\"",
    );
    prints("added");
    save(
        sandbox,
        "patches/hello/src/text.h",
        "#define TEXT \"saved\"",
    );
    prints("saved");
    sandbox.write("patches/hello/src/text.h", "#define TEXT \"in place\"");
    prints("in place");
    sandbox.remove("patches/hello");
    prints("vendor");
}

#[test]
#[ignore = "needs Wine"]
fn a_patch_is_added_edited_and_deleted() {
    let sandbox = hello("");
    add_edit_and_delete(&sandbox, RUN);
    sandbox.on_windows(BUILD).is_idle();
}

#[test]
#[ignore = "needs Wine"]
fn a_root_may_be_on_another_drive_or_a_share() {
    let sandbox = hello("");
    sandbox.write("patches/hello/src/text.h", "#define TEXT \"far\"");
    let devices = repository().join("target/test-tools/wine/dosdevices");
    let mount = format!(
        "mkdir -p {devices}/unc/server; ln -sfn $PWD/patches {devices}/p:; ln -sfn $PWD/vendor {devices}/unc/server/share"
    );
    sandbox.on_windows(&mount).succeeds();
    let built = sandbox.on_windows(r"xcpp run hello --root 'P:\' --root '\\server\share'");
    sandbox
        .shell(&format!("rm {devices}/p: {devices}/unc/server/share"))
        .succeeds();
    built.prints("far");
}

#[test]
#[ignore = "needs Wine"]
fn a_patch_wins_whatever_its_letter_case() {
    let sandbox = hello("");
    sandbox.write("patches/Hello/SRC/Text.H", "#define TEXT \"patch\"");
    sandbox.on_windows(RUN).prints("patch");
    sandbox.write(
        "patches/Hello/SRC/MAIN.c",
        "int puts(const char *); int main(void) { puts(\"own\"); }",
    );
    sandbox.on_windows(RUN).prints("own");
}

#[test]
#[ignore = "needs Wine"]
fn long_and_accented_paths_work() {
    let sandbox = hello("");
    let deep = format!("grün ü/{}", ["a_long_directory_name"; 13].join("/"));
    sandbox.write(&format!("{deep}/hello/src/text.h"), "#define TEXT \"deep\"");
    let options = format!("hello --root '{deep}' --root vendor -o 'aus ü'");
    sandbox
        .on_windows(&format!("xcpp run {options}"))
        .prints("deep");
    sandbox
        .on_windows(&format!("xcpp build {options}"))
        .is_idle();
}

#[test]
#[ignore = "needs Wine"]
fn messages_and_debug_information_name_the_real_source() {
    let sandbox = hello("");
    sandbox.write("patches/hello/src/text.h", "\n#error broken\n");
    sandbox
        .on_windows(BUILD)
        .fails()
        .says("patches/hello/src/text.h:2:")
        .says("vendor/hello/src/main.c:2");
    sandbox.write("patches/hello/src/text.h", "#define TEXT __FILE__\n");
    sandbox
        .on_windows(RUN)
        .succeeds()
        .says("vendor/hello/src/main.c");
    let lines = sandbox.run("llvm-dwarfdump-19 --show-sources out/export/x64/Debug/hello.exe");
    assert!(
        lines
            .stdout
            .replace('\\', "/")
            .contains("vendor/hello/src/main.c"),
        "{lines}"
    );
}

#[test]
#[ignore = "needs Wine"]
fn a_write_to_the_merged_tree_reaches_no_root_and_is_undone() {
    let sandbox = hello("");
    sandbox.write("patches/hello/src/text.h", "#define TEXT \"patch\"");
    sandbox.on_windows(RUN).prints("patch");
    let copy = sandbox.shell("find out/build -name text.h").stdout;
    sandbox
        .shell(&format!("chmod u+w {0}; echo '#error' >{0}", copy.trim()))
        .succeeds();
    assert_eq!(
        sandbox.read("patches/hello/src/text.h"),
        "#define TEXT \"patch\""
    );
    sandbox.on_windows(RUN).prints("patch");
}

#[test]
#[ignore = "needs Wine"]
fn a_source_is_translated_again_after_an_edit() {
    let sandbox = sandbox!();
    project(
        &sandbox,
        "tree/tool",
        "Console Application",
        r#"xcpp { "src" { "go.cpp" } }"#,
    );
    for answer in [3, 4] {
        save(
            &sandbox,
            "tree/tool/src/go.cpp",
            &format!("@def Answer = {answer}\nint main() {{ return Answer; }}\n"),
        );
        sandbox.on_windows("xcpp run tree/tool").exits(answer);
    }
}

#[test]
#[ignore = "needs Wine"]
fn a_custom_rule_of_mpc_reads_the_patched_input() {
    let sandbox = sandbox!(
        "
        --- vendor/app.mpc
        project {
          exename = app
          Define_Custom(Text) {
            command = cmd /c type
            inputext = .txt
            source_outputext = .c
            output_option = >
          }
          Text_Files {
            data/number.txt
          }
          Source_Files {
            main.c
            data/number.c
          }
        }
        --- vendor/main.c
        extern int number;
        int main(void) { return number; }
        --- vendor/data/number.txt
        int number = 3;
        --- patches/README
        "
    );
    let run = "xcpp run app.mpc --root patches --root vendor";
    sandbox.on_windows(run).exits(3);
    for number in [4, 5] {
        save(
            &sandbox,
            "patches/data/number.txt",
            &format!("int number = {number};\n"),
        );
        sandbox.on_windows(run).exits(number);
    }
    assert!(!sandbox.exists("vendor/data/number.c"));
}

//! What earlier releases wrote and offered, which every later one must keep working.
//!
//! Each release has a directory here with what it made of `sources.txt`. To add one, name it in
//! [`RELEASES`], make its directory, and run these tests once with `XCPP_TEST_RELEASE=NAME=BINARY`.
#![cfg(unix)]

mod archive;

use archive::Archive;
use serde_json::Value;
use xcpp_testkit::{Sandbox, sandbox};

const RELEASES: [&str; 1] = ["b8a7b93"];

const VENDOR: &str = "all.mwc --root patch --root vendor";
const TOOL: &str = "out/export/tool/tool";
const COMMANDS: &str =
    "init build run gen clean describe explain graph preprocess glob completions";

fn sources() -> Sandbox {
    let sandbox = sandbox!(include_str!("sources.txt"));
    sandbox.wait_for_clock_tick();
    sandbox
}

/// What each release left in `out` after a script, in which `$X` is the release.
fn written(name: &'static str, script: &str) -> impl Iterator<Item = Archive> + use<> {
    if let Ok(recording) = std::env::var("XCPP_TEST_RELEASE") {
        let ((release, xcpp), sandbox) = (recording.split_once('=').unwrap(), sources());
        let plain = format!("X='env -i PATH=/usr/bin:/bin MPC_ROOT=/none {xcpp}'");
        sandbox.shell(&format!("{plain}\n{script}")).succeeds();
        Archive::of(&sandbox, "out", xcpp).save(release, name);
    }
    RELEASES
        .into_iter()
        .map(move |release| Archive::load(release, name))
}

fn sdk_builds() -> impl Iterator<Item = Archive> {
    written("sdk", "$X build sdk/Sdk.xcws")
}

fn vendor_builds() -> impl Iterator<Item = Archive> {
    written("vendor", &format!("$X build {VENDOR}"))
}

/// The export in `release`, with no sources of it. Its binaries are made as the release made them.
fn with_export(archive: &Archive) -> Sandbox {
    let sandbox = sources();
    archive.unpack(&sandbox);
    let script = "mv out/export release; B=release/Linux/Debug; rm -r out $B/lib*
        gcc -fPIC -c sdk/base/src/base.c; ar qcsD $B/libbase.a base.o
        g++ -fPIC -shared -Wl,-soname,libmixer.so -Isdk sdk/mixer/src/mixer.cpp $B/libbase.a -o $B/libmixer.so
        mv sdk hidden";
    sandbox.shell(script).succeeds();
    sandbox
}

#[test]
fn an_export_is_linked_as_a_root_and_exported_again() {
    for sandbox in sdk_builds().map(|archive| with_export(&archive)) {
        sandbox
            .run("xcpp run app --root user --root release")
            .prints("104 3");
        sandbox.remove("release").rename("out/export", "again");
        sandbox
            .run("xcpp run app --root user --root again")
            .prints("104 3");
    }
}

#[test]
#[ignore = "needs cmake and pkg-config"]
fn an_export_serves_other_tools_also_after_another_configuration_is_added() {
    for sandbox in sdk_builds().map(|archive| with_export(&archive)) {
        let flags =
            "PKG_CONFIG_PATH=$PWD/release/Linux/Debug/pkgconfig pkg-config --cflags --libs mixer";
        sandbox
            .shell(&format!("g++ user/app/main.cpp $({flags}); ./a.out"))
            .prints("104 3");
        sandbox.edit("hidden/mixer/src/mixer.cpp", "100", "200");
        let add = format!(
            "xcpp build hidden/Sdk.xcws -c Release -D EXPORT={}",
            sandbox.path("release")
        );
        sandbox.run(&add).succeeds();
        for (build_type, expected) in [("Debug", "104 3"), ("Release", "204 3")] {
            let script = format!(
                "cmake -S user -B {build_type} -DCMAKE_BUILD_TYPE={build_type} -DCMAKE_PREFIX_PATH=$PWD/release >&2
                 cmake --build {build_type} >&2; {build_type}/app"
            );
            sandbox.shell(&script).prints(expected);
        }
    }
}

#[test]
fn an_artefacts_folder_is_built_on_and_cleaned() {
    for archive in vendor_builds() {
        let sandbox = sources();
        archive.unpack(&sandbox);
        sandbox.run("xcpp clean").succeeds();
        assert!(!sandbox.exists("out"));
        archive.unpack(&sandbox);
        sandbox.edit("vendor/table/rows.def", "5", "6");
        let build = format!("MPC_ROOT=/none xcpp build {VENDOR}");
        sandbox.run(&build).succeeds();
        sandbox.run(TOOL).prints("patch 6 0");
        sandbox.run(&build).is_idle();
        sandbox.run("xcpp clean").succeeds();
        assert!(!sandbox.exists("out"));
        assert!(sandbox.read("vendor/tool/name.h").contains("vendor"));
    }
}

fn regenerates(format: &'static str, build: &str) {
    for archive in written(format, &format!("$X gen -G {format} {VENDOR}")) {
        let sandbox = sources();
        archive.unpack(&sandbox);
        sandbox.write("patch/tool/more.c", "int more = 7;\n");
        sandbox.edit(
            "vendor/tool/tool.c",
            "rows(void), more",
            "rows(void); extern int more",
        );
        sandbox.shell(build).succeeds();
        sandbox.run(TOOL).prints("patch 5 7");
    }
}

#[test]
#[ignore = "needs ninja"]
fn a_ninja_file_regenerates() {
    regenerates("ninja", "ninja -C out/build");
}

#[test]
#[ignore = "needs make"]
fn a_makefile_regenerates() {
    regenerates("make", "make -C out/build");
}

#[test]
#[ignore = "needs cmake"]
fn cmake_files_regenerate() {
    regenerates("cmake", "cmake -S out/build -B made; cmake --build made");
}

#[test]
fn a_build_has_the_same_output_paths() {
    let sdk = sdk_builds().map(|archive| (archive, "sdk/Sdk.xcws"));
    for (archive, input) in sdk.chain(vendor_builds().map(|archive| (archive, VENDOR))) {
        let sandbox = sources();
        sandbox
            .run(&format!("MPC_ROOT=/none xcpp build {input}"))
            .succeeds();
        let outputs = archive
            .paths()
            .filter(|path| !path.contains("/.xcpp/") && !path.ends_with(".d"));
        let missing = Vec::from_iter(outputs.filter(|path| !sandbox.exists(path)));
        assert_eq!(missing, [""; 0]);
    }
}

fn options_in(help: &str) -> Vec<&str> {
    let lines = help
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with('-'));
    let heads = lines.map(|line| line.split("  ").next().unwrap());
    let words = heads.flat_map(|head| head.split([' ', ',']));
    words
        .filter(|word| word.len() > 1 && word.starts_with('-'))
        .collect()
}

#[test]
fn each_command_has_its_options() {
    let script = format!("mkdir out; for c in {COMMANDS} mwc mpc; do $X $c --help > out/$c; done");
    for archive in written("help", &script) {
        let sandbox = sandbox!();
        for path in archive.paths() {
            let help = sandbox.run(&format!("xcpp {} --help", &path["out/".len()..]));
            let (before, now) = (archive.text_of(&sandbox, path), help.succeeds().stdout);
            let (mut gone, now) = (options_in(&before), options_in(&now));
            assert!(!gone.is_empty());
            gone.retain(|option| !now.contains(option));
            assert_eq!(gone, [""; 0], "{path}");
        }
    }
}

#[track_caller]
fn assert_includes(now: &Value, before: &Value) {
    match (now, before) {
        (Value::Object(_), Value::Object(fields)) => {
            for (name, value) in fields {
                assert_includes(
                    now.get(name).unwrap_or_else(|| panic!("no `{name}`")),
                    value,
                );
            }
        }
        (Value::Array(now), Value::Array(before)) if now.len() == before.len() => {
            (now.iter().zip(before)).for_each(|(now, before)| assert_includes(now, before));
        }
        _ => assert_eq!(now, before),
    }
}

#[test]
fn a_description_has_its_fields_and_values() {
    for archive in written(
        "describe",
        "mkdir out; $X describe --json sdk/Sdk.xcws > out/json",
    ) {
        let sandbox = sources();
        let before = serde_json::from_str(&archive.text_of(&sandbox, "out/json")).unwrap();
        assert_includes(
            &sandbox.run("xcpp describe --json sdk/Sdk.xcws").json(),
            &before,
        );
    }
}

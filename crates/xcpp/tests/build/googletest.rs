//! A real code base: the sources in Debian's `googletest` package, under an overlay that holds
//! only project files.

use crate::exports::release;
use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

const SOURCES: &str = "/usr/src/googletest";

fn overlay() -> Sandbox {
    let sandbox = sandbox!();
    sandbox.copy_directory(example("googletest"), "overlay");
    sandbox
}

fn arguments(more: &str) -> String {
    format!("GoogleTest.xcws --root overlay --root {SOURCES} {more}")
}

fn the_samples_pass(build: &Build) {
    build.run().succeeds();
    build.is_idle();
    let run = |program: &str| {
        build
            .sandbox
            .run(&format!("{BINARIES}/{program}"))
            .succeeds()
    };
    run("samples").says("[  PASSED  ] 48 tests.");
    // This one shows how to ignore a test that fails on purpose.
    run("sample9").says("[  PASSED  ] 2 tests.");
    run("sample10").says("[  PASSED  ] 2 tests.");
    run("gmock_test").says("[  PASSED  ]").never_says("FAILED");
}

#[test]
#[ignore = "needs googletest and junitparser"]
fn static_with_gcc_and_a_header_that_comes_and_goes() {
    let (sandbox, arguments) = (overlay(), arguments("-D defaultToDll=false"));
    let before = sandbox.snapshot(SOURCES);
    let build = Builder::Direct.of(&sandbox, &arguments);
    the_samples_pass(&build);
    assert!(sandbox.exists(&format!("{BINARIES}/libgmock.a")));
    let header = "googletest/samples/sample3-inl.h";
    sandbox.write_old(
        &format!("overlay/{header}"),
        &sandbox
            .read(&format!("{SOURCES}/{header}"))
            .replace("return size_;", "return size_ + 1;"),
    );
    build.compiles(&[
        "googletest/samples/sample3_unittest.cc",
        "googletest/samples/sample5_unittest.cc",
    ]);
    sandbox
        .run(&format!("{BINARIES}/samples"))
        .fails()
        .says("[  FAILED  ] QueueTestSmpl3.DefaultConstructor");
    let test = || sandbox.run(&format!("xcpp test {arguments} --junit report.xml"));
    test()
        .fails()
        .says("[  FAILED  ] QueueTestSmpl3")
        .says("3 passed, 1 failed");
    assert!(sandbox.read_junit("report.xml").contains("all: Failure"));
    sandbox.remove("overlay/googletest");
    the_samples_pass(&build);
    test().succeeds().says("tests: 4 passed");
    assert_eq!(sandbox.read_junit("report.xml"), "all:\n".repeat(4));
    assert!(sandbox.snapshot(SOURCES) == before);
    is_usable_without_xcpp(&sandbox);
}

#[test]
#[ignore = "needs googletest and ninja"]
fn shared_with_gcc_through_ninja() {
    let sandbox = overlay();
    the_samples_pass(&Builder::Ninja.of(&sandbox, &arguments("")));
    assert!(sandbox.exists(&format!("{BINARIES}/libgmock.so")));
    sandbox
        .run("ninja -C out/build -t missingdeps")
        .succeeds()
        .says("No missing dependencies");
}

#[test]
#[ignore = "needs googletest, clang and make"]
fn static_with_clang_through_make() {
    the_samples_pass(&Builder::Make.of(
        &overlay(),
        &arguments("--compiler clang -D defaultToDll=false"),
    ));
}

#[test]
#[ignore = "needs googletest and clang"]
fn shared_with_clang_and_translated() {
    let sandbox = overlay();
    sandbox.edit("overlay/Projects/Common.xcpjh", "+cpp", "xcpp\n+cpp");
    the_samples_pass(&Builder::Direct.of(&sandbox, &arguments("--compiler clang")));
    assert!(
        sandbox
            .read("out/build/source/googletest/src/gtest.cc")
            .starts_with("#line 1")
    );
}

fn is_usable_without_xcpp(sandbox: &Sandbox) {
    release(sandbox, "sdk");
    sandbox.files(
        "
        --- user/check.cc
        #include <gtest/gtest.h>
        TEST(Export, Works) { EXPECT_EQ(1 + 1, 2); }
        --- user/CMakeLists.txt
        cmake_minimum_required(VERSION 3.16)
        project(user CXX)
        find_package(GoogleTest CONFIG REQUIRED)
        add_executable(check check.cc)
        target_link_libraries(check GoogleTest::gtest_main)
        ",
    );
    let with_cmake =
        r#"cmake -S user -B b -DCMAKE_PREFIX_PATH="$PWD/sdk" && cmake --build b && b/check"#;
    let with_pkg_config = "g++ user/check.cc $(PKG_CONFIG_PATH=sdk/Linux/Debug/pkgconfig pkg-config --cflags --libs gtest_main) && ./a.out";
    for script in [with_cmake, with_pkg_config] {
        sandbox
            .shell(script)
            .succeeds()
            .says("[  PASSED  ] 1 test.");
    }
}

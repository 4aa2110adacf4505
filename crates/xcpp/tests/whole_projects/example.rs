//! `examples/reckon`, which uses every directive.

use crate::in_every_way;
use crate::support::*;
use xcpp_testkit::{Sandbox, repository};

const ARGUMENTS: &str = "Reckon.xcws --root r";
const BOTH: &str = "Reckon.xcws --root r -D bothLibraryKinds=true";

in_every_way!(
    #[ignore = "needs bison, pkg-config and zlib"]
    is_built_tested_and_installed,
    #[ignore = "needs bison, qemu, and the compiler and zlib for aarch64"]
    runs_on_aarch64_with_a_generator_for_this_machine,
);

fn is_built_tested_and_installed(way: Way) {
    let sandbox = reckon();
    sandbox.write(
        "upper/reckon/numbers.words",
        "dozen 12\ngross 144\nscore 20\nlakh 100000\n",
    );
    let sources = sandbox.snapshot("r");
    let arguments = "Reckon.xcws --root upper --root r -D bothLibraryKinds=true";
    way.build(&sandbox, arguments)
        .succeeds()
        .never_says("warning");
    sandbox
        .run("out/export/Linux/Debug/calc lakh+1")
        .prints("100001");
    let passed = if way == Way::Cmake {
        "0 tests failed out of 5"
    } else {
        "tests: 5 passed"
    };
    way.test(&sandbox, arguments).succeeds().says(passed);
    way.install(&sandbox, arguments).succeeds();
    let mut installed = listing(&sandbox, "stage/usr");
    installed.retain(|path| {
        !path.starts_with("share/xcpp/") && !path.starts_with("lib/cmake/Reckon/Reckon/")
    });
    let expected = "bin/calc
        include/reckon.h
        include/reckon_config.h
        lib/cmake/Reckon/ReckonConfig.cmake
        lib/cmake/Reckon/ReckonConfigVersion.cmake
        lib/libreckon.a
        lib/libreckon.so -> libreckon.so.1
        lib/libreckon.so.1 -> libreckon.so.1.4.2
        lib/libreckon.so.1.4.2
        lib/pkgconfig/reckon-static.pc
        lib/pkgconfig/reckon.pc
        share/man/man3/reckon.3";
    assert_eq!(installed, Vec::from_iter(expected.lines().map(str::trim)));
    assert!(sandbox.snapshot("r") == sources);
    sandbox
        .remove("out")
        .run("stage/usr/bin/calc lakh-1")
        .prints("99999");
}

fn runs_on_aarch64_with_a_generator_for_this_machine(way: Way) {
    let sandbox = reckon();
    let root = repository().join("target/test-tools/arm64/root");
    assert!(root.exists(), "run scripts/setup/arm64-zlib.sh");
    let qemu = format!(
        "qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH={root}/lib/aarch64-linux-gnu"
    );
    let arguments = format!("{ARGUMENTS} --target aarch64-linux-gnu");
    let script = match way {
        Way::Direct => format!("xcpp test {arguments} --runner '{qemu}'"),
        Way::Ninja | Way::Make => {
            let tool = format!("{way:?}").to_lowercase();
            format!("xcpp gen -G {tool} {arguments}; RUNNER='{qemu}' {tool} -C out/build test")
        }
        Way::Cmake => format!(
            "xcpp gen -G cmake {arguments}; cmake -G Ninja -S out/build -B tree '-DCMAKE_CROSSCOMPILING_EMULATOR={}'
            cmake --build tree; ctest --test-dir tree --output-on-failure", qemu.replace(' ', ";")),
    };
    let variables = format!(
        "export PKG_CONFIG_SYSROOT_DIR={root} PKG_CONFIG_LIBDIR={root}/usr/lib/aarch64-linux-gnu/pkgconfig"
    );
    let passed = if way == Way::Cmake {
        "0 tests failed out of 5"
    } else {
        "tests: 5 passed"
    };
    sandbox
        .shell(&format!("{variables}; {script}"))
        .succeeds()
        .says(passed)
        .never_says("1 skipped")
        .never_says("Skipped");
    sandbox
        .run(&format!("{qemu} out/export/Linux-aarch64/Debug/calc gross"))
        .prints("144");
    assert!(!sandbox.exists("out/export/Linux"));
}

#[test]
#[ignore = "needs bison"]
fn does_without_zlib_and_with_its_own_strndup() {
    let sandbox = reckon();
    let outcome = sandbox.run(&format!(
        "xcpp test {ARGUMENTS} -D WITH_ZLIB=false -D HAVE_STRNDUP=0"
    ));
    outcome
        .succeeds()
        .says("compile reckon/compat/strndup.c")
        .says("4 passed, 1 skipped");
}

/// A program that needs the library, and through it zlib.
fn write_user(sandbox: &Sandbox) {
    sandbox.files(
        r#"
        --- user/app/main.c
        #include <reckon.h>
        #include <stdio.h>
        int main(void) { long value; reckon("score", &value); printf("%ld %d\n", value, gzclose(NULL)); return 0; }
        --- user/CMakeLists.txt
        cmake_minimum_required(VERSION 3.20)
        project(user C)
        find_package(Reckon 2 CONFIG QUIET)
        if(Reckon_FOUND)
          message(FATAL_ERROR "the version was not compared")
        endif()
        find_package(Reckon 1.3 CONFIG REQUIRED)
        foreach(library reckon reckon-static)
          add_executable(with-${library} app/main.c)
          target_link_libraries(with-${library} Reckon::${library})
        endforeach()
        "#,
    );
    project(
        sandbox,
        "user/app",
        PROGRAM,
        r#"subproj { "reckon" } { "main.c" }"#,
    );
}

const PRINTED: &str = "20 -2";

/// Installs, moves the prefix to `moved sdk`, and removes all else.
fn install_and_move(arguments: &str) -> Sandbox {
    let sandbox = reckon();
    sandbox
        .run(&format!(
            "xcpp install {BOTH} {arguments} --prefix first --strip"
        ))
        .succeeds();
    sandbox
        .rename("first", "moved sdk")
        .remove("out")
        .remove("r");
    let own = sandbox.root().as_str().as_bytes();
    for (path, bytes) in sandbox.snapshot("moved sdk") {
        assert!(
            !bytes.windows(own.len()).any(|part| part == own),
            "{path} names the sandbox"
        );
    }
    write_user(&sandbox);
    sandbox
}

#[test]
#[ignore = "needs bison, pkg-config, zlib, cmake and ninja"]
fn a_moved_installation_serves_pkg_config_cmake_and_xcpp() {
    let sandbox = install_and_move("");
    let find = "export PKG_CONFIG_PATH=\"$PWD/moved sdk/lib/pkgconfig\"";
    sandbox
        .shell(&format!(
            "{find}; pkg-config --modversion reckon; pkg-config --print-requires reckon"
        ))
        .prints("1.4.2\nzlib >= 1.2");
    for (module, loads_it) in [("reckon", true), ("reckon-static", false)] {
        let script = format!(
            "{find}; eval cc user/app/main.c $(pkg-config --cflags --libs {module}); LD_LIBRARY_PATH='moved sdk/lib' ./a.out"
        );
        sandbox.shell(&script).prints(PRINTED);
        assert_eq!(
            sandbox.run("readelf -d a.out").contains("[libreckon.so.1]"),
            loads_it
        );
    }
    sandbox.shell("cmake -G Ninja -S user -B tree -DCMAKE_PREFIX_PATH=\"$PWD/moved sdk\"; cmake --build tree").succeeds();
    sandbox.run("tree/with-reckon").prints(PRINTED);
    sandbox.run("tree/with-reckon-static").prints(PRINTED);
    sandbox
        .run("xcpp build app --root user --root 'moved sdk'")
        .succeeds()
        .never_says("warning");
    sandbox.run(APP).prints(PRINTED);
    sandbox.run("'moved sdk/bin/calc' 2*3").prints("6");
}

#[test]
#[ignore = "needs bison, pkg-config, MinGW with zlib, Wine, cmake and ninja"]
fn so_does_one_for_mingw() {
    let sandbox = install_and_move("--compiler mingw");
    let prints = |directory: &str, program: &str| {
        let script = format!(
            "cp -n 'moved sdk/bin/'*.dll /usr/x86_64-w64-mingw32/lib/zlib1.dll {directory}"
        );
        sandbox.shell(&script).succeeds();
        sandbox
            .wine(&[&format!("{directory}/{program}.exe")])
            .prints(PRINTED);
    };
    let find = "export PKG_CONFIG_LIBDIR=\"$PWD/moved sdk/lib/pkgconfig:/usr/x86_64-w64-mingw32/lib/pkgconfig\"";
    for module in ["reckon", "reckon-static"] {
        let script = format!(
            "{find}; eval x86_64-w64-mingw32-gcc user/app/main.c $(pkg-config --cflags --libs {module})"
        );
        sandbox.shell(&script).succeeds();
        prints(".", "a");
    }
    let script = format!(
        "{find}; cmake -G Ninja -S user -B tree -DCMAKE_PREFIX_PATH=\"$PWD/moved sdk\" \
        -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc; cmake --build tree"
    );
    sandbox.shell(&script).succeeds();
    prints("tree", "with-reckon");
    prints("tree", "with-reckon-static");
    sandbox
        .run("xcpp build app --root user --root 'moved sdk' --compiler mingw")
        .succeeds();
    prints("out/export/x64/Debug", "app");
}

#[test]
#[ignore = "needs bison, pkg-config, MinGW with zlib, and Wine"]
fn its_tests_pass_under_wine() {
    let sandbox = reckon();
    let script = format!(
        "{}; xcpp test {ARGUMENTS} --compiler mingw --runner wine",
        sandbox.wine_exports()
    );
    sandbox
        .shell(&script)
        .succeeds()
        .says("compile reckon/compat/strndup.c")
        .says("tests: 5 passed");
}

#[test]
#[ignore = "needs bison, pkg-config, zlib and dpkg-dev"]
fn debians_tools_accept_the_staged_library() {
    let sandbox = reckon();
    sandbox.files(
        "
        --- debian/control
        Source: reckon

        Package: libreckon1
        Architecture: any
        ",
    );
    let script = format!(
        "DESTDIR=$PWD/debian/libreckon1 xcpp install {ARGUMENTS} -c Release --prefix /usr --libdir lib/x86_64-linux-gnu
        cd debian/libreckon1; mkdir DEBIAN; cd ../..
        dpkg-gensymbols -q -plibreckon1 -v1.4.2 -Pdebian/libreckon1 -c0; cat debian/libreckon1/DEBIAN/symbols
        dpkg-shlibdeps -O debian/libreckon1/usr/bin/calc debian/libreckon1/usr/lib/*/libreckon.so.1.4.2
        readelf -d debian/libreckon1/usr/bin/calc"
    );
    let outcome = sandbox.shell(&script).succeeds().never_says("warning");
    outcome
        .says("libreckon.so.1 libreckon1 #MINVER#\n reckon@Base 1.4.2")
        .says("libreckon1 (>= 1.4.2), zlib1g")
        .says("[$ORIGIN/../lib/x86_64-linux-gnu]");
}

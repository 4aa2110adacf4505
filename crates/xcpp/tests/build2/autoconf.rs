//! The `autoconf` module, with the real compiler.

use crate::demo;
use xcpp_testkit::Sandbox;

fn configured(template: &str, text: &str, variables: &str) -> Sandbox {
    let sandbox = demo(
        "--- main.c\n#include \"config.h\"\n#include <stdlib.h>\nint main(void) { return 0; }",
    );
    let buildfile = format!(
        "using autoconf\nexe{{demo}}: c{{main}} h{{config}}\nh{{config}}: in{{{template}}}\n{{\n{variables}\n}}"
    );
    sandbox.write("buildfile", buildfile).write(template, text);
    sandbox
}

fn header(sandbox: &Sandbox) -> String {
    sandbox.run("xcpp run").succeeds();
    sandbox.read("out/build/source/config.h")
}

#[test]
fn the_compiler_answers_each_kind_of_name() {
    let answers = "HAVE_SYS_STAT_H 1, HAVE_NO_SUCH_H, HAVE_STRNLEN 1, HAVE_KQUEUE, HAVE_TIMERADD 1, HAVE_EPOLL 1, HAVE_UINT8_T 1, \
        HAVE_STRUCT_SOCKADDR_IN6 1, HAVE_STRUCT_SOCKADDR_IN6_SIN6_PORT 1, HAVE_STRUCT_SOCKADDR_IN_SIN_LEN, HAVE_DECL_EINTR 1, \
        HAVE_DECL_KERN_ARND 0, HAVE_GETHOSTBYNAME_R_6_ARG 1, HAVE_GETHOSTBYNAME_R_3_ARG, HAVE_LIBM 1, HAVE___func__ 1, \
        SIZEOF_LONG_LONG 8, SIZEOF_VOID_P 8, SIZEOF_SIZE_T 8, WORDS_BIGENDIAN";
    let lines = |line: fn(&str) -> String| String::from_iter(answers.split(", ").map(line));
    let template = lines(|answer| format!("#undef {}\n", answer.split(' ').next().unwrap()));
    let expected = lines(|answer| {
        format!(
            "#{} {answer}\n",
            if answer.contains(' ') {
                "define"
            } else {
                "undef"
            }
        )
    });
    assert_eq!(
        header(&configured(
            "config.h.in",
            &(template + "#undef ssize_t\n#undef inline\n"),
            ""
        )),
        expected
    );
    let order = configured(
        "config.h.in",
        "#undef BYTE_ORDER\n#if BYTE_ORDER != LITTLE_ENDIAN\n#error\n#endif\n",
        "",
    );
    assert!(header(&order).contains("BYTE_ORDER"));
}

#[test]
fn variables_prefixes_aliases_and_a_project_s_own_checks_come_first() {
    let template = "#define NAME \"@project@\"\n#cmakedefine ON yes\n#  cmakedefine OFF 1\n#cmakedefine01 ZERO\n#cmakedefine _HIDDEN\n\
        #cmakedefine MY_HAVE_STDIO_H 1\n#cmakedefine MY_HAVE_UNISTD_H\n#cmakedefine MY_size\n#cmakedefine MY_OWN\n#cmakedefine ON\n";
    let variables = "ON = true\nOFF = 0\nZERO = false\nMY_HAVE_UNISTD_H = false\nautoconf.prefix = MY_\n\
        autoconf.substitutions = _HIDDEN@5\nautoconf.aliases = MY_size@size_t";
    let sandbox = configured("config.h.cmake", template, variables);
    sandbox.write(
        "build/autoconf/checks/OWN.h",
        "// OWN : HAVE_TIME_H\n// A remark.\n#define OWN HAVE_TIME_H\n",
    );
    assert_eq!(
        header(&sandbox),
        "#define NAME \"demo\"\n#define ON yes\n#undef OFF\n#define ZERO 0\n#define _HIDDEN 5\n#define MY_HAVE_STDIO_H 1\n\
        #undef MY_HAVE_UNISTD_H\n#define MY_size size_t\n#define MY_HAVE_TIME_H 1\n#define MY_OWN MY_HAVE_TIME_H\n"
    );
    assert_eq!(
        header(&configured(
            "config.h.meson",
            "#mesondefine HAVE_STDIO_H\n",
            ""
        )),
        "#define HAVE_STDIO_H 1\n"
    );
}

#[test]
fn a_name_that_cannot_be_worked_out_is_refused() {
    for name in ["HAVE_WORKING_THINGS", "USE_THINGS"] {
        let sandbox = configured("config.h.in", &format!("\n#undef {name}\n"), "");
        sandbox
            .run("xcpp build")
            .fails()
            .says(&format!("cannot work out `{name}`"))
            .says("config.h.in:2");
    }
}

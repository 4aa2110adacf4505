//! The same 100 checks, and the same 1,000 tests, for xcpp, CMake and Meson.

use crate::workload::write;
use anyhow::Result;
use camino::Utf8Path;

// What portable projects ask. On Linux about a quarter of the answers are no.
const HEADERS: &str = "assert.h ctype.h dirent.h dlfcn.h errno.h fcntl.h inttypes.h limits.h locale.h \
    malloc.h math.h netdb.h poll.h pthread.h pwd.h signal.h stdint.h strings.h termios.h unistd.h \
    arpa/inet.h netinet/in.h sys/epoll.h sys/mman.h sys/socket.h sys/stat.h sys/time.h sys/wait.h \
    direct.h io.h port.h process.h sys/event.h windows.h winsock2.h";
const SYMBOLS: [(&str, &str); 6] = [
    (
        "string.h",
        "strdup strndup strnlen strerror_r strtok_r strlcpy strcpy_s",
    ),
    (
        "stdlib.h",
        "getenv setenv mkstemp realpath posix_memalign getprogname",
    ),
    ("unistd.h", "fork pipe pread fsync readlink issetugid"),
    ("stdio.h", "snprintf fseeko getline fopen_s"),
    ("time.h", "clock_gettime gmtime_r nanosleep gethrtime"),
    ("fcntl.h", "O_CLOEXEC O_NONBLOCK O_BINARY"),
];
const FUNCTIONS: &str = "accept4 eventfd getrandom getrlimit memmem mmap sendfile sigaction socketpair \
    sysconf utimensat kqueue pledge setproctitle _aligned_malloc";
const TYPES: &str = "char,short,int,long,long long,void *,float,double,long double,__int64";
const MEMBERS: &str = "st_blocks st_rdev st_mtim st_mtimespec st_birthtime";
const SWITCHES: &str = "-Wshadow -Wformat=2 -fvisibility=hidden -fstack-protector -Wthread-safety";

const TESTS: usize = 1000;
pub const XCPP_PASSED: &str = "1000 passed";

/// Each check for xcpp, for CMake with `%` as its variable, and for Meson.
fn checks() -> Vec<[String; 3]> {
    let mut all = Vec::new();
    all.extend(HEADERS.split(' ').map(|name| {
        [
            format!("header(\"{name}\")"),
            format!("check_include_file({name} %)"),
            format!("cc.check_header('{name}')"),
        ]
    }));
    for (header, names) in SYMBOLS {
        all.extend(names.split(' ').map(|name| {
            [
                format!("symbol(\"{name}\", \"{header}\")"),
                format!("check_symbol_exists({name} {header} %)"),
                format!("cc.has_header_symbol('{header}', '{name}')"),
            ]
        }));
    }
    all.extend(FUNCTIONS.split(' ').map(|name| {
        [
            format!("function(\"{name}\")"),
            format!("check_function_exists({name} %)"),
            format!("cc.has_function('{name}')"),
        ]
    }));
    all.extend(TYPES.split(',').map(|name| {
        [
            format!("sizeof(\"{name}\")"),
            format!("check_type_size(\"{name}\" % BUILTIN_TYPES_ONLY)"),
            format!("cc.sizeof('{name}')"),
        ]
    }));
    all.extend(MEMBERS.split(' ').map(|name| {
        [
            format!("member(\"struct stat\", \"{name}\", \"sys/stat.h\")"),
            format!("check_struct_has_member(\"struct stat\" {name} sys/stat.h %)"),
            format!("cc.has_member('struct stat', '{name}', prefix: '#include <sys/stat.h>')"),
        ]
    }));
    all.extend(SWITCHES.split(' ').map(|name| {
        [
            format!("switch(\"{name}\")"),
            format!("check_c_compiler_flag({name} %)"),
            format!("cc.has_argument('{name}')"),
        ]
    }));
    assert_eq!(all.len(), 100);
    all
}

/// Writes the project `p` for each tool, with these lines in it.
fn write_project(root: &Utf8Path, [xcpp, cmake, meson]: [String; 3]) -> Result<()> {
    write(&root.join("main.c"), "int main(void) { return 0; }\n")?;
    let header = "$TARGET_TYPE = \"Console Application\" $ROOT_TO_PROJDIR = \"\" $PROJNAME = \"p\"";
    write(
        &root.join("p.xcpj"),
        &format!("{header}\n{xcpp}\n{{ \"main.c\" }}\n"),
    )?;
    write(
        &root.join("CMakeLists.txt"),
        &format!(
            "cmake_minimum_required(VERSION 3.16)\nproject(p C)\nadd_executable(p main.c)\n{cmake}"
        ),
    )?;
    write(
        &root.join("meson.build"),
        &format!("project('p', 'c')\np = executable('p', 'main.c')\n{meson}"),
    )
}

/// xcpp and CMake each write the answers into `config.h`.
pub fn write_checks(root: &Utf8Path) -> Result<()> {
    let modules =
        "IncludeFile SymbolExists FunctionExists TypeSize StructHasMember CCompilerFlag".split(' ');
    let mut cmake = String::from_iter(modules.map(|name| format!("include(Check{name})\n")));
    let mut meson = "cc = meson.get_compiler('c')\n".to_owned();
    let (mut xcpp, mut template) = (String::new(), String::new());
    for (number, [ours, for_cmake, for_meson]) in checks().iter().enumerate() {
        let name = format!("C{number}");
        xcpp += &format!("{name} = {ours}\n");
        cmake += &format!("{}\n", for_cmake.replace('%', &name));
        meson += &format!("{name} = {for_meson}\n");
        template += &format!("#cmakedefine {name} @{name}@\n");
    }
    write(&root.join("config.h.in"), &template)?;
    let xcpp = format!("check {{\n{xcpp}}}\ngenerate {{ \"config.h\" from \"config.h.in\" }}");
    write_project(
        root,
        [
            xcpp,
            cmake + "configure_file(config.h.in config.h)\n",
            meson,
        ],
    )
}

/// Each test runs one program, which does nothing.
pub fn write_tests(root: &Utf8Path) -> Result<()> {
    let lines = |line: &str| {
        String::from_iter((0..TESTS).map(|number| line.replace('%', &number.to_string()) + "\n"))
    };
    write_project(
        root,
        [
            format!("test {{\n{}}}", lines("\"t%\" \"$(PROGRAM:p)\"")),
            format!("enable_testing()\n{}", lines("add_test(NAME t% COMMAND p)")),
            lines("test('t%', p)"),
        ],
    )
}

//! Past each limit comes a short error, within a cap on memory and processor time.

use xcpp_testkit::{Sandbox, sandbox};

/// The processor time allows for an unoptimised build.
const CAPS: &str = "ulimit -d 1048576; ulimit -t 60";
const HEADER: &str = "$TARGET_TYPE = \"Static Library\"\n$ROOT_TO_PROJDIR = \"\"\n";

#[track_caller]
fn refused(sandbox: &Sandbox, input: &str, message: &str) {
    capped(sandbox, &format!("describe {input} --root ."), message);
}

#[track_caller]
fn capped(sandbox: &Sandbox, arguments: &str, message: &str) {
    let outcome = sandbox.shell(&format!("{CAPS}; exec xcpp {arguments}"));
    assert!(
        outcome.stderr.len() < 8000,
        "{} bytes of message",
        outcome.stderr.len()
    );
    outcome.fails().says(message);
}

#[track_caller]
fn project(directives: &str, message: &str) {
    let text = format!("{HEADER}{directives}\n{{}}");
    refused(sandbox!().write("a.xcpj", text), "a.xcpj", message);
}

#[track_caller]
fn mpc(body: &str, message: &str) {
    let text = format!("project {{\n{body}\n}}\n");
    refused(sandbox!().write("a.mpc", text), "a.mpc", message);
}

#[track_caller]
fn buildfile(text: &str, message: &str) {
    let sandbox = sandbox!();
    sandbox.write("build/bootstrap.build", "project = a\n");
    refused(sandbox.write("buildfile", text), "buildfile", message);
}

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|n| line(n, n + 1) + "\n").collect()
}

/// Files that each lead to the next.
fn chain(count: usize, extension: &str, text: impl Fn(usize) -> String) -> Sandbox {
    let sandbox = sandbox!();
    for n in 0..count {
        sandbox.write(&format!("f{n}.{extension}"), text(n + 1));
    }
    sandbox
}

#[test]
fn file_size() {
    for input in ["a.xcpj", "a.xcws", "a.xcpp", "a.mpc", "a.mwc", "buildfile"] {
        let sandbox = sandbox!();
        let file = std::fs::File::create(sandbox.path(input)).unwrap();
        file.set_len(8 << 30).unwrap();
        refused(&sandbox, input, "limit of 64 MiB");
    }
}

#[test]
fn devices_and_pipes_are_not_read() {
    let sandbox = sandbox!();
    sandbox.run("mkfifo pipe").succeeds();
    sandbox.write("a.xcpj", "@import \"./pipe\"");
    refused(&sandbox, "a.xcpj", "cannot find");
}

#[test]
fn macro_depth() {
    project("@def a = a\na", "500 nested expansions");
    let nested = "@scope {".repeat(1000) + &"}".repeat(1000);
    project(&nested, "500 nested expansions");
    let imports = chain(600, "xcpj", |next| format!("@import \"f{next}.xcpj\""));
    refused(&imports, "f0.xcpj", "500 nested expansions");
}

#[test]
fn macro_invocations() {
    let tens = lines(9, |n, next| {
        format!("@def m{n} = {}", format!("m{next} ").repeat(10))
    });
    project(&(tens + "m0"), "1000000 loop passes and macro invocations");
}

#[test]
fn macro_text() {
    project(
        "@let string s = 'x'\n@while (true) @let s := s@@s@@s@@s",
        "64 MiB of expanded text",
    );
}

#[test]
fn macro_memory() {
    let twice = format!("{}{}{}", "d(".repeat(12), "x".repeat(4096), ")".repeat(12));
    project(
        &format!("@def d(t) = t@@t\n@def r(t) = r(t)\nr({twice})"),
        "256 MiB in macros",
    );
}

#[test]
fn macro_work() {
    project(
        "@while (true) @import \"xcpp/Defaults.xcpjh\"",
        "1 GiB of text scanned",
    );
}

#[test]
fn xcpp_variables() {
    let doubling = lines(40, |n, next| format!("$V{next} = \"$(V{n})$(V{n})\""));
    project(&format!("$V0 = \"x\"\n{doubling}"), "too much text");
}

#[test]
fn xcpp_nesting() {
    let braces = format!("{HEADER}{{ {}", "\".\" {".repeat(100_000));
    refused(sandbox!().write("a.xcpj", braces), "a.xcpj", "limit of 200");
    let workspaces = chain(300, "xcws", |next| format!("\"w\" {{ \"f{next}.xcws\" }}"));
    refused(
        workspaces.write("f300.xcws", "\"w\" {}"),
        "f0.xcws",
        "limit of 200",
    );
}

#[test]
fn xcpp_configurations() {
    let configurations = lines(1001, |n, _| format!("\"C{n}|Linux\""));
    project(&format!("config {{ {configurations} }}"), "limit of 1000");
    let most = format!(
        "config {{ {} }}",
        lines(1000, |n, _| format!("\"C{n}|Linux\""))
    );
    project(
        &format!("{most} +cpp {{ {} }}", "/O1 ".repeat(3000)),
        "limit of 2000000",
    );
}

#[test]
fn xcpp_dependencies() {
    let sandbox = sandbox!();
    for n in 0..50 {
        sandbox.write(
            &format!("p{n}.xcpj"),
            format!("{HEADER}config {{ \"A|Linux\" }} {{}}"),
        );
    }
    sandbox.write(
        "all.xcws",
        format!(
            "\"all\" {{ {} }}",
            lines(50, |n, _| format!("\"p{n}.xcpj\""))
        ),
    );
    sandbox.write(
        "a.xcws",
        format!(
            "\"a\" {{ {} }}",
            "\"all.xcws\" { \"all.xcws\" }\n".repeat(1000)
        ),
    );
    refused(&sandbox, "a.xcws", "more dependencies than the limit");
}

#[test]
fn mpc_inheritance() {
    let bases = chain(200, "mpb", |next| format!("project : f{next} {{\n}}\n"));
    refused(
        bases.write("a.mpc", "project : f0 {\n}\n"),
        "a.mpc",
        "more than 128 deep",
    );
    let workspaces = chain(100, "mwc", |next| {
        format!("workspace {{\nf{next}.mwc\n}}\n")
    });
    refused(&workspaces, "f0.mwc", "more than 64 deep");
}

#[test]
fn mpc_nesting() {
    let blocks = "workspace {\n".to_owned() + &"scope {\n".repeat(100_000);
    refused(
        sandbox!().write("a.mwc", blocks),
        "a.mwc",
        "more than 64 deep",
    );
}

#[test]
fn mpc_values() {
    let doubling = "macros = <%macros%><%macros%>\n".repeat(40);
    mpc(&format!("macros = x\n{doubling}"), "does not end");
    let words = format!("macros += {}\n", "x".repeat(1 << 20));
    mpc(&format!("{words}macros += y"), "grows beyond");
}

#[test]
fn buildfile_nesting() {
    buildfile(
        &format!("x = {}", "(".repeat(100_000)),
        "more than 48 levels",
    );
    buildfile("source buildfile\n", "more than 4000 levels");
    let types = lines(100, |n, next| format!("define t{next}: t{n}"));
    buildfile(&format!("define t0: file\n{types}"), "more than 64 times");
}

#[test]
fn buildfile_values() {
    buildfile(
        &format!("x = a\n{}", "x = $x $x\n".repeat(40)),
        "larger than the limit",
    );
    buildfile(
        &format!("x = a\n{}", "x = \"$x$x\"\n".repeat(40)),
        "larger than the limit",
    );
}

#[test]
fn mpc_templates() {
    let many = lines(1000, |n, _| format!("w{n} \\")) + "last";
    let nested = |open: &str, count, inside: &str, close: &str| {
        [&open.repeat(count), inside, &close.repeat(count)].concat()
    };
    for (template, message) in [
        (
            nested("<%if(exename)%>", 100_000, "", "<%endif%>"),
            "more than 200",
        ),
        (
            nested("<%foreach(libs)%>", 3, &"x".repeat(1 << 16), "<%endfor%>"),
            "512 MiB",
        ),
        (
            format!("<%{}%>", nested("uc(", 100_000, "exename", ")")),
            "more than 64",
        ),
        ("<%eval(again)%>".to_owned(), "inside itself"),
    ] {
        let sandbox = sandbox!();
        sandbox.write(
            "a.mpc",
            format!("project {{\nexename = a\nlibs = {many}\n}}\n"),
        );
        sandbox.write("a.cpp", "").write("t.mpd", template);
        sandbox.write("t.mpt", "again = <%eval(again)%>\n");
        capped(
            &sandbox,
            "mpc -type make -include . -template t -ti t a.mpc",
            message,
        );
    }
}

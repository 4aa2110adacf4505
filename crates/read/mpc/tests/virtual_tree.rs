//! Evaluation over several roots, with no MPC installed.

use camino::Utf8PathBuf;
use proptest::prelude::*;
use xcpp_mpc::{Installation, Invocation, Session, Target, Workspace};
use xcpp_source::Diagnostics;
use xcpp_tree::VirtualTree;

/// Writes the files, whose paths start with `upper/` or `lower/`, and reads `all.mwc`.
fn read<T>(
    files: &[(&str, &str)],
    check: impl FnOnce(Result<Vec<Workspace>, Diagnostics>) -> T,
) -> T {
    let scratch = tempfile::tempdir().unwrap();
    let top = Utf8PathBuf::try_from(scratch.path().canonicalize().unwrap()).unwrap();
    for (path, text) in files {
        xcpp_tree::write_if_changed(&top.join(path), text.as_bytes()).unwrap();
    }
    let tree = VirtualTree::new(vec![top.join("upper"), top.join("lower")]);
    let installation = Installation::default();
    let start = top.join("upper").into_string();
    let arguments = ["-relative", &format!("TOP={start}"), "-features", "ssl=0"].map(String::from);
    let options = installation.options(&tree, &start, &arguments).unwrap();
    let target = Target {
        names: vec!["native"],
        ..Target::default()
    };
    let session = Session::new(&tree, &installation, &start, target, options);
    check(session.read_workspaces("all.mwc"))
}

#[test]
fn projects_see_the_files_and_bases_of_every_root() {
    let files = [
        ("lower/all.mwc", "workspace {\n app\n}"),
        ("lower/common.mpb", "project {\n macros += OLD\n}"),
        (
            "upper/common.mpb",
            "project {\n macros += NEW\n includes += $(TOP)/inc\n}",
        ),
        (
            "lower/app/app.mpc",
            "project : common {\n specific(native) {\n libs += m\n}\n}",
        ),
        ("lower/app/b.cpp", ""),
        ("upper/app/a.cpp", "int main() {}"),
    ];
    read(&files, |workspaces| {
        let project = &workspaces.unwrap()[0].projects[0];
        assert_eq!(project.files("source_files"), ["a.cpp", "b.cpp"]);
        assert_eq!(project.variable("exename"), Some("a"));
        assert_eq!(project.words("macros"), ["NEW"]);
        assert_eq!(project.words("libs"), ["m"]);
        let include = project.locate(&project.words("includes")[0]);
        assert_eq!(include.logical().unwrap().as_str(), "inc");
        let place = project.place_of("macros", "NEW").to_string();
        assert!(place.ends_with("upper/common.mpb:2:2"), "{place}");
    });
}

#[test]
fn custom_rules_give_steps_and_sources() {
    let project = "project {
        Define_Custom(Gen) {
            command = gen <%input_noext%> <%source_file%>
            inputext = .def
            source_outputext = .cpp
            header_outputext = .h
        }
        Gen_Files {
            gendir = made
            a.def << b.txt
        }
    }";
    read(
        &[
            ("lower/all.mwc", "workspace {\n}"),
            ("upper/p.mpc", project),
        ],
        |workspaces| {
            let project = &workspaces.unwrap()[0].projects[0];
            assert_eq!(project.files("source_files"), ["made/a.cpp"]);
            let rule = project.component("gen_files").unwrap();
            let step = &project.custom_steps(rule)[0];
            assert_eq!(step.outputs, ["made/a.cpp", "made/a.h"]);
            assert_eq!(step.needs, ["b.txt"]);
            let run = Invocation {
                input: Some(&step.input),
                outputs: Some(&step.outputs),
            };
            let command = project.fill_in_command(rule, rule.rule_setting("command").unwrap(), run);
            assert_eq!(command.unwrap(), "gen a made/a.cpp");
        },
    );
}

#[test]
fn a_skipped_project_says_why() {
    let files = [
        ("lower/all.mwc", "workspace {\n}"),
        ("lower/p.mpc", "project {\n requires += ssl\n}"),
    ];
    let text = read(&files, |workspaces| {
        workspaces.unwrap()[0].skipped[0].explanation.to_string()
    });
    for part in [
        "it requires `ssl`",
        "p.mpc:2:2",
        "turned off at <command line>",
        "-features ssl=1",
    ] {
        assert!(text.contains(part), "{text}");
    }
}

const LINES: &[&str] = &[
    "}",
    "}",
    "}",
    "} else {",
    "project : p {",
    "feature(!ssl) {",
    "specific(!x, prop:y) {",
    "Source_Files {",
    "g {",
    "conditional(native) {",
    "Define_Custom(A) {",
    "A_Files {",
    "optional(pre_extension) {",
    "command(&&) += é",
    "keyword k = command",
    "k += <%k%>",
    "inputext = .a, ",
    "generic_outputext = .a",
    "a.a >> é << b",
    "!*.[a",
    "^{a,b}*",
    "libs += *",
    "macros = <%macros%> $(",
    "abc::k -= \"",
    "expand(A) {",
    "$(A)$",
    "verbatim(a, b, 1) {",
    "recursive_includes += .",
    "after += a:b:",
    "x = \\n {",
    "exename = é*\\",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: prop::test_runner::RngSeed::Fixed(5),
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_mixture_of_lines_gives_projects_or_a_placed_error(
        lines in prop::collection::vec(prop::sample::select(LINES), 0..7),
        closings in 1..4_usize,
    ) {
        let project = format!("project {{\n{}\n{}", lines.join("\n"), "}\n".repeat(closings));
        let files = [("lower/all.mwc", "workspace {\n}"), ("lower/p.mpc", &project), ("upper/a.a", "")];
        let errors = read(&files, |workspaces| workspaces.err().unwrap_or_default());
        prop_assert!(errors.distinct().all(|error| error.place.is_some()), "{errors}");
    }
}

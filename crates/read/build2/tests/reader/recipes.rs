//! What xcpp cannot make is refused when a wanted target needs it, and not before.

use crate::{error_of, project, read};

/// Each declares `hxx{made}`, with a part of its refusal.
const WAYS: [(&str, &str); 9] = [
    (
        "hxx{made}: file{a.txt}\n{{\n  cp $< $>\n  }\n}}",
        "ad hoc recipes",
    ),
    (
        "hxx{made}:\n% [diag=make] update clean\n{{{ c++ 1\n}}\n}}}",
        "ad hoc recipes",
    ),
    (
        "<hxx{other} hxx{made}>: file{a.txt}\n%\nif true\n{{\n}}\nelse\n{{\n}}",
        "ad hoc recipes",
    ),
    (
        "hxx{made}: file{a.txt}\nrecipe buildscript make.buildscript",
        "ad hoc recipes",
    ),
    ("<hxx{other} hxx{made}>: file{a.txt}", "ad hoc groups"),
    (
        "[rule_name=copy] hxx{~'/(m.+)/'}: file{^'/\\1/'}\n{{\n}}",
        "pattern rules",
    ),
    (
        "using cli\ncli.cxx{made}: cli{made}",
        "the build2 module `cli`",
    ),
    (
        "using qt.moc\nhxx{made}: moc{made}",
        "the build2 module `qt`",
    ),
    (
        "using cxx.predefs\n[rule_hint=cxx.predefs] hxx{made}:",
        "the rule `cxx.predefs`",
    ),
];

#[test]
fn a_way_of_making_matters_only_if_its_target_is_needed() {
    let sandbox = project("--- a.cxx\n--- a.txt");
    for (way, refusal) in WAYS {
        let buildfile = |is_needed| {
            format!("./: exe{{a}}: cxx{{a}}\nexe{{a}}: hxx{{made}}: include = {is_needed}\n{way}\n")
        };
        assert_eq!(
            read(sandbox.write("buildfile", buildfile(false)))
                .projects
                .len(),
            1
        );
        let error = error_of(sandbox.write("buildfile", buildfile(true)));
        assert!(
            error.contains(refusal) && error.contains("the build needs `hxx{made}`"),
            "{error}"
        );
        assert_eq!(error.matches("error:").count(), 1, "{error}");
    }
}

#[test]
fn an_old_file_does_not_stand_in_for_a_recipe_unless_that_is_off() {
    let sandbox = project("--- a.cxx\n--- a.txt\n--- made.hxx");
    let buildfile = |is_on| {
        format!(
            "exe{{a}}: cxx{{a}} hxx{{made}}\nhxx{{made}}: file{{a.txt}}\n%\nif {is_on}\n{{{{\n}}}}\n"
        )
    };
    assert_eq!(
        read(sandbox.write("buildfile", buildfile(false)))
            .projects
            .len(),
        1
    );
    assert!(error_of(sandbox.write("buildfile", buildfile(true))).contains("ad hoc recipes"));
}

#[test]
fn tools_languages_and_recipes_for_other_operations_stop_no_build() {
    let buildfile = "using c.objc\nimport! tool = absent%exe{tool}\nexe{a}: cxx{a}\n% test\n{{\n}}\nexe{a}: m{mac} $tool: include = false";
    let loaded = read(project("--- a.cxx").write("buildfile", buildfile));
    assert!(matches!(
        loaded.projects[0].variants[0].tests[0].action,
        xcpp_model::TestAction::NotRun(_)
    ));
    assert!(
        error_of(project("--- a.cxx").write("buildfile", buildfile.replace("false", "true")))
            .contains("Objective-C")
    );
}

//! The tests of the workspace, for CTest. Each is a script, so that it can differ between configurations.

use crate::cases::Case;
use crate::context::Context;
use crate::scripts::{Versions, script_text};
use crate::syntax::{Listing, Text, escape};
use indexmap::IndexMap;
use xcpp_resolve::{ScriptPart, Test, TestCommand};
use xcpp_source::Result;

/// Nothing for a workspace without tests.
pub fn text(context: &Context) -> Result<String> {
    let all = Vec::from_iter(0..context.request.views.len());
    let cases = context.cases(&all).by_configuration();
    let mut tests = IndexMap::<String, Versions<Test>>::new();
    for case in cases.all() {
        let resolved = context.resolved(case);
        for unit in resolved.units() {
            for test in resolved.tests(unit)? {
                let title = xcpp_model::test_title(unit.project.owner(), &test.written.name);
                tests
                    .entry(title)
                    .or_insert(Versions(Vec::new()))
                    .0
                    .push((case.configuration, test));
            }
        }
    }
    if tests.is_empty() {
        return Ok(String::new());
    }
    let mut listing = Listing("\nif(XCPP_TESTS)\nenable_testing()\n".to_owned());
    listing.line("list(JOIN CMAKE_CROSSCOMPILING_EMULATOR \" \" emulator)");
    for (title, test) in &tests {
        let script = cases.text(|case| {
            Ok(Some(test.at(case).map_or(Text::code("exit 77"), |test| {
                script(context, test, case)
            })))
        })?;
        let directory = cases.text(|case| {
            Ok(Some(
                context
                    .paths
                    .in_text(&test.at(case).unwrap_or(test.first()).directory),
            ))
        })?;
        let mut arguments = vec![
            format!("\"{}\"", script.as_str()),
            format!("WORKING_DIRECTORY {}", directory.argument()),
        ];
        let written = test.first().written;
        arguments.extend(
            written
                .timeout
                .map(|limit| format!("TIMEOUT {}", limit.as_secs_f64())),
        );
        arguments.extend(written.expects_failure.then(|| "WILL_FAIL ON".to_owned()));
        arguments.extend(
            matches!(test.first().command, TestCommand::NotRun(_))
                .then(|| "DISABLED ON".to_owned()),
        );
        listing.command("xcpp_test", &format!("\"{}\"", escape(title)), &arguments);
    }
    listing.line("endif()");
    Ok(listing.0)
}

fn script(context: &Context, test: &Test, case: Case) -> Text {
    let (text, word) = (
        |text: &str| ScriptPart::Text(text.to_owned()),
        ScriptPart::Word,
    );
    let mut parts = Vec::new();
    for (name, value) in &test.written.environment {
        parts.extend([
            text(if cfg!(windows) { "set " } else { "export " }),
            word(format!("{name}={value}")),
            text("\n"),
        ]);
    }
    for directory in context.resolved(case).dll_directories() {
        let (start, end) = if cfg!(windows) {
            ("set PATH=", ";%PATH%\n")
        } else {
            ("export WINEPATH=", "\";$WINEPATH\"\n")
        };
        parts.extend([text(start), ScriptPart::Path(directory), text(end)]);
    }
    match &test.command {
        TestCommand::Program(id, arguments) => {
            parts.push(ScriptPart::Binary(*id));
            parts.extend(
                arguments
                    .iter()
                    .flat_map(|argument| [text(" "), word(argument.clone())]),
            );
        }
        TestCommand::Script(own) => parts.extend(own.iter().cloned()),
        TestCommand::NotRun(_) => {}
    }
    parts.extend(
        test.input
            .iter()
            .flat_map(|file| [text(" < "), ScriptPart::Path(file.clone())]),
    );
    let pieces = parts.iter().map(|part| {
        let is_program = matches!(part, ScriptPart::Binary(id) if context.request.workspace[*id].kind.is_program());
        Text::code(if is_program { "${emulator} " } else { "" }).then(&script_text(context, std::slice::from_ref(part), case))
    });
    let script = pieces.fold(Text::default(), |all, piece| all.then(&piece));
    let Some(expected) = &test.expected_output else {
        return script;
    };
    let printed = Text::literal(if cfg!(windows) {
        "\"%~f0.out\""
    } else {
        "\"$0.out\""
    });
    let compare = Text::code(" && \\\"${CMAKE_COMMAND}\\\" -E compare_files --ignore-eol ")
        .then(&printed)
        .then(&Text::code(" "));
    script
        .then(&Text::literal(" > "))
        .then(&printed)
        .then(&compare)
        .then(&context.paths.in_script(expected))
        .then(&Text::literal(if cfg!(windows) {
            ""
        } else {
            " || { echo it failed, or its output differs from what is expected; exit 1; }"
        }))
}

//! The report that CI services read.

use crate::capture::printable;
use crate::{Outcome, Verdict};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use std::io;
use xcpp_graph::Test;

type Case<'a> = (&'a Test, &'a Outcome);
type Attributes = Vec<(&'static str, String)>;

fn seconds(cases: &[Case]) -> String {
    format!(
        "{:.3}",
        cases
            .iter()
            .map(|(_, outcome)| outcome.duration)
            .sum::<std::time::Duration>()
            .as_secs_f64()
    )
}

/// The element that says what became of a test that did not pass, and its message.
fn remark(verdict: &Verdict) -> Option<(&'static str, &str)> {
    match verdict {
        Verdict::Passed => None,
        Verdict::Skipped => Some(("skipped", "exit status 77")),
        Verdict::NotRun(reason) => Some(("skipped", reason)),
        Verdict::Failed(reason) => Some(("failure", reason)),
        Verdict::NotBuilt => Some(("error", "the build failed")),
    }
}

fn totals(name: &str, cases: &[Case]) -> Attributes {
    let count = |element| {
        cases
            .iter()
            .filter(|(_, outcome)| remark(&outcome.verdict).is_some_and(|(own, _)| own == element))
            .count()
            .to_string()
    };
    vec![
        ("name", printable(name)),
        ("tests", cases.len().to_string()),
        ("failures", count("failure")),
        ("errors", count("error")),
        ("skipped", count("skipped")),
        ("time", seconds(cases)),
    ]
}

fn element<'w>(
    writer: &'w mut Writer<Vec<u8>>,
    name: &'static str,
    attributes: &Attributes,
) -> quick_xml::writer::ElementWriter<'w, Vec<u8>> {
    writer.create_element(name).with_attributes(
        attributes
            .iter()
            .map(|(name, value)| (*name, value.as_str())),
    )
}

fn write_case(writer: &mut Writer<Vec<u8>>, case: &Case) -> io::Result<()> {
    let (test, outcome) = case;
    let attributes = vec![
        ("name", printable(&test.name)),
        ("classname", printable(&test.suite)),
        ("time", seconds(std::slice::from_ref(case))),
    ];
    let Some((kind, message)) = remark(&outcome.verdict) else {
        return element(writer, "testcase", &attributes)
            .write_empty()
            .map(drop);
    };
    let contents = |writer: &mut Writer<Vec<u8>>| {
        // Some services show only this text, and others only the output.
        element(writer, kind, &vec![("message", printable(message))])
            .write_text_content(BytesText::new(&outcome.output))?;
        writer
            .create_element("system-out")
            .write_text_content(BytesText::new(&outcome.output))
            .map(drop)
    };
    element(writer, "testcase", &attributes)
        .write_inner_content(contents)
        .map(drop)
}

/// One suite for each project. The tests of a project stand together in `cases`.
pub fn report(workspace: &str, cases: &[Case]) -> Vec<u8> {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    let suites = |writer: &mut Writer<Vec<u8>>| {
        cases
            .chunk_by(|a, b| a.0.suite == b.0.suite)
            .try_for_each(|suite| {
                let contents = |writer: &mut Writer<Vec<u8>>| {
                    suite.iter().try_for_each(|case| write_case(writer, case))
                };
                element(writer, "testsuite", &totals(&suite[0].0.suite, suite))
                    .write_inner_content(contents)
                    .map(drop)
            })
    };
    let written = writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
    written
        .and_then(|()| {
            element(&mut writer, "testsuites", &totals(workspace, cases))
                .write_inner_content(suites)
                .map(drop)
        })
        .expect("memory takes any bytes");
    [writer.into_inner(), vec![b'\n']].concat()
}

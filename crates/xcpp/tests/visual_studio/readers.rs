//! gyp reads `.vcproj` settings, solv reads solutions, and winemaker reads the old formats.

use crate::document::ProjectFile;
use crate::{demo, project, test_tool};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use xcpp_switches::{Argument, Role, SwitchDef, Tool};
use xcpp_testkit::{Outcome, Sandbox};

/// Calls a function of gyp's `MSVSSettings` on the tools of a `.vcproj` file.
fn gyp(sandbox: &Sandbox, function: &str, tools: &[Value]) -> Outcome {
    let script = format!(
        "import json; from gyp.MSVSSettings import {function} as f; \
         print(json.dumps([f(tools) for tools in json.load(open('tools.json'))]))"
    );
    sandbox.write("tools.json", json!(tools).to_string());
    let mut python = sandbox.command("python3");
    Outcome::of(
        python
            .env("PYTHONPATH", test_tool("gyp"))
            .args(["-c", &script]),
    )
    .succeeds()
}

/// The settings of each configuration and each file, by tool. gyp has no list for the events.
fn tools_in(sandbox: &Sandbox, name: &str) -> Vec<Value> {
    let text = sandbox.read(&format!("out/build/{name}.vcproj"));
    let document = roxmltree::Document::parse(&text).unwrap();
    let tools = document
        .descendants()
        .filter(|node| node.has_tag_name("Tool"));
    let tools = tools.filter_map(|tool| {
        let mut settings: BTreeMap<_, _> =
            tool.attributes().map(|a| (a.name(), a.value())).collect();
        let name = settings.remove("Name")?;
        (!settings.is_empty() && !name.ends_with("EventTool")).then(|| json!({ name: settings }))
    });
    tools.collect()
}

#[test]
#[ignore = "needs gyp"]
fn gyp_accepts_every_attribute_and_refuses_a_wrong_one() {
    for format in ["vc8", "vc9"] {
        let sandbox = demo::generated(format);
        let complaints = || {
            let tools = ["app", "core", "util", "notes"].map(|name| tools_in(&sandbox, name));
            gyp(&sandbox, "ValidateMSVSSettings", &tools.concat()).stderr
        };
        assert_eq!(complaints(), "");
        sandbox.edit(
            "out/build/app.vcproj",
            "WarningLevel=\"3\"",
            "WarningLevel=\"7\"",
        );
        sandbox.edit("out/build/util.vcproj", "OutputFile=", "Output=");
        assert!(complaints().contains("VCCLCompilerTool/WarningLevel"));
        assert!(complaints().contains("VCLibrarianTool/Output"));
    }
}

/// gyp knows neither Windows CE nor the processors that Visual Studio 2010 dropped.
fn is_known_to_gyp(def: &&SwitchDef) -> bool {
    let unknown = ["/QR", ":AM33", ":M32R", ":MIPSR41XX", ":SH3", ":SH5"];
    !unknown.iter().any(|part| def.name.contains(part))
}

/// A project with one configuration for each switch of the table.
fn every_switch(kind: &str) -> (Sandbox, Vec<&'static SwitchDef>) {
    let tools = [Tool::Compiler, Tool::ResourceCompiler, Tool::Linker];
    let defs: Vec<_> = tools
        .into_iter()
        .flat_map(xcpp_switches::all)
        .filter(is_known_to_gyp)
        // These old linkers lack it, which is a warning.
        .filter(|def| def.role != Role::WholeArchive)
        .collect();
    let lines = defs.iter().enumerate().map(|(index, def)| {
        let argument = match (def.argument, def.role) {
            (Argument::None, _) => None,
            (_, Role::Plain) => Some("16"),
            _ => Some("\"a\""),
        };
        let block = ["cpp", "rc", "link"][def.tool as usize];
        format!(
            "config {{ \"C{index}|Win32\" }} +{block}(\"C{index}\") {{ {} }}\n",
            def.msvc_word(argument).replace('@', "")
        )
    });
    let sandbox = project(
        kind,
        &(lines.collect::<String>() + "{ \"a.cpp\" }"),
        &["p/a.cpp"],
    );
    sandbox
        .run("xcpp gen W.xcws -G vc9 -G vc10")
        .succeeds()
        .never_says("warning");
    (sandbox, defs)
}

#[test]
#[ignore = "needs gyp"]
fn gyp_accepts_the_attributes_of_every_switch() {
    for kind in ["Dynamic-Link Library", "Static Library"] {
        let (sandbox, _) = every_switch(kind);
        assert_eq!(
            gyp(&sandbox, "ValidateMSVSSettings", &tools_in(&sandbox, "p")).stderr,
            ""
        );
    }
}

/// The numbers in the table's `.vcproj` column mean what its `.vcxproj` column says.
#[test]
#[ignore = "needs gyp"]
fn gyp_converts_each_old_value_to_the_modern_one() {
    let tools = [
        (Tool::Compiler, "VCCLCompilerTool"),
        (Tool::Linker, "VCLinkerTool"),
    ];
    let rows = tools.into_iter().flat_map(|(tool, name)| {
        xcpp_switches::all(tool).filter_map(move |def| {
            let ((old, number), modern) = (def.properties(9)?.fixed?, def.properties(10)?.fixed?);
            (old != "ManagedExtensions").then(|| (json!({ name: { old: number } }), modern))
        })
    });
    let (old, modern): (Vec<_>, Vec<_>) = rows.unzip();
    let converted = gyp(&Sandbox::new(""), "ConvertToMSBuildSettings", &old).json();
    assert!(modern.len() > 150);
    for (tools, (name, value)) in converted.as_array().unwrap().iter().zip(modern) {
        // CMake's tables, which are newer, have the longer name.
        let name = name.replace("LinkDelaySign", "DelaySign");
        let mut found = tools.as_object().unwrap().values().map(|tool| &tool[&name]);
        assert!(found.any(|found| found == value), "{name}={value}: {tools}");
    }
}

#[test]
fn a_switch_is_an_additional_option_only_if_it_has_no_property() {
    let (sandbox, defs) = every_switch("Dynamic-Link Library");
    let text = sandbox.read("out/build/p.vcxproj");
    let without = defs
        .iter()
        .filter(|def| def.properties(10).is_none())
        .count();
    assert_eq!(text.matches("<AdditionalOptions>").count(), without);
    let index = defs.iter().position(|def| def.name == "/Zm").unwrap();
    (ProjectFile::read(&sandbox, "p.vcxproj").project(&format!("C{index}|Win32")))
        .has("ClCompile.AdditionalOptions = /Zm16 %(AdditionalOptions)");
}

fn solv(sandbox: &Sandbox, command: &str, file: &str) -> Outcome {
    let mut solv = sandbox.command(&test_tool("solv/bin/solv"));
    Outcome::of(solv.args([command, &format!("out/build/{file}")]))
}

#[test]
#[ignore = "needs solv"]
fn solv_reads_back_projects_dependencies_and_configurations() {
    for (format, file) in [
        ("vc8", "Demo.sln"),
        ("vc9", "Demo.sln"),
        ("vs2022", "Demo.sln"),
        ("vs2026", "Demo.slnx"),
    ] {
        let sandbox = demo::generated(format);
        solv(&sandbox, "validate", file).says("No problems found");
        let solution = solv(&sandbox, "json", file).json();
        let projects = solution["projects"].as_array().unwrap();
        let name_of = |key: &Value| {
            let found = projects
                .iter()
                .find(|p| p["id"] == *key || p["path_or_uri"] == *key);
            found.unwrap()["name"].as_str().unwrap()
        };
        let summaries = projects.iter().map(|project| {
            let list = |key: &str| project[key].as_array().into_iter().flatten();
            let built = list("configurations").filter(|c| c["tags"].to_string().contains("Build"));
            let mut needs: Vec<_> = list("depends_from").map(name_of).collect();
            needs.sort();
            format!("{} {needs:?} {}", name_of(&project["id"]), built.count())
        });
        let mut summaries: Vec<_> = summaries.collect();
        summaries.sort();
        let expected = [
            r#"app ["core", "plugin"] 3"#,
            r#"core ["util"] 3"#,
            "notes [] 3",
            "plugin [] 1",
            "util [] 3",
        ];
        assert_eq!(summaries, expected, "{format}");
        sandbox.edit(&format!("out/build/{file}"), "\"util.", "\"utl.");
        solv(&sandbox, "validate", file).never_says("No problems found");
    }
}

#[test]
#[ignore = "needs winemaker"]
fn winemaker_reads_back_the_old_formats() {
    for (format, project, solution) in [("vc6", "dsp", "dsw"), ("vc9", "vcproj", "sln")] {
        let sandbox = demo::generated(format);
        let winemaker = |file: &str| {
            sandbox.run_in(
                "out/build",
                &format!("winemaker --nobanner --nosource-fix --nobackup --lower-none {file}"),
            )
        };
        let makefile = |file: &str| {
            winemaker(file).succeeds();
            let text = sandbox.read("out/build/Makefile").replace("\\\n", "");
            Vec::from_iter(text.split_whitespace()).join(" ")
        };
        let app = makefile(&format!("app.{project}"));
        for part in [
            "EXES = app.exe",
            "../../app/src/main.cpp",
            "../../app/src/app.rc",
            "-D_DEBUG",
            "-I../../app/src",
        ] {
            assert!(app.contains(part), "{part} in {app}");
        }
        let all = makefile(&format!("Demo.{solution}"));
        for part in ["core.dll", "plugin.dll", "LIBS = libutil.a"] {
            assert!(all.contains(part), "{part} in {all}");
        }
        sandbox.edit(&format!("out/build/app.{project}"), "main.cpp", "mian.cpp");
        assert!(!makefile(&format!("app.{project}")).contains("main.cpp"));
        sandbox.remove(&format!("out/build/core.{project}"));
        assert_ne!(winemaker(&format!("Demo.{solution}")).status, Some(0));
    }
}
